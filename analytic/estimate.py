"""A design's figures: the CQN's, or the weekly estimate where it has hours or crews."""

from dataclasses import replace

from analytic import network
from analytic.design import Design
from analytic.jit import Floats
from analytic.network import Performance, Solver, StationFigures
from analytic.shifts import week
from analytic.shifts.hours import plain


def evaluate(design: Design, solver: Solver = "convolution") -> Performance:
    """With hours, utilisation is a share of clock time, and the queues are the plain CQN's."""
    if design.week is None:
        return network.evaluate(design, solver)
    cqn = network.evaluate(plain(design), solver)
    throughput = float(week.throughput_curve(design, design.pallets)[-1])
    groups = [
        StationFigures(busy := throughput * work / cell.make.available, busy / servers, 0.0)
        for cell in (*design.cells, design.fleet)
        for work, servers in zip(cell.workloads, cell.machines, strict=True)
    ]
    pairs = zip(groups, (*cqn.groups, cqn.fleet), strict=True)
    *groups, fleet = (replace(ours, pallets=theirs.pallets) for ours, theirs in pairs)
    return Performance(throughput, design.pallets * design.batch / throughput, tuple(groups), fleet)


def throughput_curve(design: Design, pallets: int) -> Floats:
    """The design's throughput with 1, 2, ... up to `pallets` pallets."""
    model = network if design.week is None else week
    return model.throughput_curve(design, pallets)  # type: ignore[no-any-return]


def capacity(design: Design) -> float:
    """The throughput that more and more pallets approach."""
    return design.capacity if design.week is None else week.capacity(design)
