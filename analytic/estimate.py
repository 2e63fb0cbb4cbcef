"""A design's figures: the CQN's, or the weekly estimate where it has hours or crews.

With fixtures they are those of the pallets that the fixtures keep in circulation.
"""

import math
from dataclasses import replace

import numpy as np

from analytic import network
from analytic.design import Design
from analytic.jit import Floats
from analytic.network import Performance, Solver, StationFigures
from analytic.problem import MOST_PALLETS
from analytic.shifts import week
from analytic.shifts.hours import plain


def evaluate(design: Design, solver: Solver = "convolution") -> Performance:
    """With hours, utilisation is a share of clock time, and the queues are the plain CQN's."""
    if design.fixtures:
        return _evaluate_between(design, design.fixtures.circulating(design.pallets), solver)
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
    return Performance(throughput, design.pallets * design.held / throughput, tuple(groups), fleet)


def throughput_curve(design: Design, pallets: int) -> Floats:
    """The design's throughput with 1, 2, ... up to `pallets` pallets."""
    if design.fixtures:
        return _between(design, [design.fixtures.circulating(n) for n in range(1, pallets + 1)])
    model = network if design.week is None else week
    return model.throughput_curve(design, pallets)  # type: ignore[no-any-return]


def capacity(design: Design) -> float:
    """The throughput that more and more pallets approach."""
    if design.fixtures:
        counts = (design.pallets, 2 * design.pallets, MOST_PALLETS)
        return float(_between(design, [*map(design.fixtures.circulating, counts)]).max())
    return design.capacity if design.week is None else week.capacity(design)


def _between(design: Design, pallets: list[float]) -> Floats:
    """The throughputs with numbers of pallets that need not be whole."""
    curve = throughput_curve(replace(design, fixtures=None), math.ceil(max(pallets)))
    return np.interp(pallets, np.arange(1, len(curve) + 1), curve)


def _evaluate_between(design: Design, pallets: float, solver: Solver) -> Performance:
    whole = replace(design, pallets=math.ceil(pallets), fixtures=None)
    above, throughput = evaluate(whole, solver), float(_between(design, [pallets])[0])
    pace, present = throughput / above.throughput, pallets / whole.pallets
    *groups, fleet = (
        StationFigures(each.busy * pace, each.utilization * pace, each.pallets * present)
        for each in (*above.groups, above.fleet)
    )
    return Performance(throughput, pallets * design.held / throughput, tuple(groups), fleet)
