"""The closed queueing network of one design, and its performance."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytic.design import Cell, Design
from analytic.groupings import rows_for
from analytic.jit import Floats
from analytic.problem import Make
from analytic.queueing import mva
from analytic.queueing.convolution import LOAD, ratio_and_queues, weights_of
from analytic.queueing.work_split import allocate, balance

Solver = Literal["convolution", "mva"]

EXACTLY = 1e-14
"""A share of the throughput that is lost in rounding."""

_VANISHING = 1e-200
"""Of the largest weight. Smaller ones may have passed through an underflow."""


@dataclass(frozen=True)
class StationFigures:
    """`busy` is the mean number of servers at work; `pallets` includes those waiting."""

    busy: float
    utilization: float
    pallets: float


@dataclass(frozen=True)
class Performance:
    """Throughput is in parts per period and lead time, a part's mean, in periods."""

    throughput: float
    lead_time: float
    groups: tuple[StationFigures, ...]
    fleet: StationFigures


def evaluate(design: Design, solver: Solver = "convolution") -> Performance:
    stations = stations_of(design)
    solve = by_convolution if solver == "convolution" else _by_mva
    throughput, queues = solve(stations, design.pallets)
    figures = [
        StationFigures(throughput * time, throughput * time / servers, queue)
        for (time, servers), queue in zip(stations, queues, strict=True)
    ]
    lead_time = design.lead_time(design.pallets, throughput)
    return Performance(throughput, lead_time, tuple(figures[:-1]), figures[-1])


def throughput_with(design: Design, pallets: int) -> float:
    return by_convolution(stations_of(design), pallets)[0]


def throughput_curve(design: Design, pallets: int) -> Floats:
    """The design's throughput with 1, 2, ... up to `pallets` pallets."""
    return _curve_by_mva(stations_of(design), pallets)


def quick_curve(stations: list[tuple[float, int]], pallets: int) -> Floats:
    """The same by one convolution. Its weights vanish far below the mode, where MVA steps in."""
    reference, table = _scaled(stations, pallets)
    weights = weights_of(table, pallets + 1)
    few = int(np.argmax(weights > _VANISHING))
    return np.append(_curve_by_mva(stations, few), reference * weights[few:-1] / weights[few + 1 :])


def _curve_by_mva(stations: list[tuple[float, int]], pallets: int) -> Floats:
    return 1.0 / mva.cycle_times(np.zeros(pallets + 1), stations)[1:] if pallets else np.empty(0)


def balanced_cell(make: Make, machines: tuple[int, ...]) -> Cell:
    """These machines with the split that gives them the most capacity."""
    rows = rows_for(machines, make.lows, make.highs)
    balance(rows, make.workload)
    return Cell(make, machines, tuple(rows[:, LOAD].tolist()))


def best_split(design: Design, tolerance: float = EXACTLY) -> Design:
    """The design with its work split for the most throughput, within each make's bounds."""
    reference = throughput_with(design, design.pallets)
    cells = (*design.cells, design.fleet)
    table = np.concatenate([_rows_at(cell, reference) for cell in cells])
    allocate(table, np.ones(1), design.pallets, math.inf, tolerance)
    loads = iter(table[:, LOAD].tolist())
    split = [
        cell_of(cell.make, cell.machines, [next(loads) for _ in cell.machines])
        for cell in design.cells
    ]
    return replace(design, cells=tuple(split))


def cell_of(make: Make, machines: tuple[int, ...], loads: list[float]) -> Cell:
    """The cell whose work is split in proportion to `loads`."""
    scale = make.workload / (sum(loads) or 1.0)
    workloads = (
        min(max(load * scale, low), high)
        for load, low, high in zip(loads, make.lows, make.highs, strict=True)
    )
    return Cell(make, machines, tuple(workloads))


def _rows_at(cell: Cell, reference: float) -> Floats:
    scale = reference / cell.make.available
    lows = [low * scale for low in cell.make.lows]
    # No better split loads a group beyond its servers at a throughput already reached.
    highs = [
        max(min(high * scale, servers), workload * scale)
        for high, servers, workload in zip(
            cell.make.highs, cell.machines, cell.workloads, strict=True
        )
    ]
    rows = rows_for(cell.machines, lows, highs)
    rows[:, LOAD] = np.multiply(cell.workloads, scale)
    return rows


def stations_of(design: Design) -> list[tuple[float, int]]:
    """Periods of work per part, and servers, for each group and then the fleet."""
    return [
        (workload / cell.make.available, servers)
        for cell in (*design.cells, design.fleet)
        for workload, servers in zip(cell.workloads, cell.machines, strict=True)
    ]


def by_convolution(stations: list[tuple[float, int]], pallets: int) -> tuple[float, list[float]]:
    reference, table = _scaled(stations, pallets)
    ratio, queues = ratio_and_queues(table, pallets)
    return reference * ratio, (queues + 0.0).tolist()


def _scaled(stations: list[tuple[float, int]], pallets: int) -> tuple[float, Floats]:
    """The asymptotic bound on throughput, which puts N among the weights that are well scaled."""
    reference = min(
        pallets / sum(time for time, _ in stations),
        *(servers / time for time, servers in stations if time > 0),
    )
    loads = [time * reference for time, _ in stations]
    return reference, rows_for([servers for _, servers in stations], loads, loads)


def _by_mva(stations: list[tuple[float, int]], pallets: int) -> tuple[float, list[float]]:
    empty = np.zeros(pallets + 1)
    return 1.0 / float(mva.cycle_times(empty, stations)[-1]), mva.mean_pallets(empty, stations)
