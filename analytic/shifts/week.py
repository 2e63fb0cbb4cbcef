"""What a design makes in a week: its pallets are followed as a fluid, hour by hour.

While the load station is closed the machines work off the loaded pallets, and then stand. Pallets
that queue elsewhere, or whose routes lead to something that is closed, do not help to bridge such a
gap. docs/hours.md explains it, and docs/benchmarks.md gives the accuracy.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analytic.design import Design
from analytic.jit import Floats
from analytic.problem import ALWAYS, Hours, Running, Traffic
from analytic.refined import between_stops
from analytic.shifts import attendance, fluid
from analytic.shifts.attendance import Calls, attended_work, calls_at, run_on
from analytic.shifts.bound import most_made
from analytic.shifts.hours import gaps, hours_of, is_open, spans

_STEPS = (8 / 168, 3 / 168)
"""The longest, in a week that only spreads the pallets and in the one that is then measured.

Steps of a quarter of an hour come no closer to simulation."""

_GROWTH = 1.2
"""The week is followed for counts of pallets in this ratio, and the rest are interpolated."""

_INSTANT = 1e-9
"""Weeks for a visit that takes no time. It must still wait while its station is closed."""


class _Station(NamedTuple):
    """One group, or the fleet. It is open when both its `hours` are.

    `work` is for one loop, in weeks and without repairs. `up` is a machine's most in one week.
    It has `calls` if it also runs unattended.
    """

    work: float
    servers: int
    running: Running
    hours: tuple[Hours, Hours]
    up: float
    machines: int
    calls: Calls | None

    @property
    def most_loops(self) -> float:
        return self.servers * self.up / self.work if self.work else math.inf


def throughput_curve(design: Design, pallets: int) -> Floats:
    """Parts per period with 1, 2, ... up to `pallets` pallets."""
    assert design.week is not None
    counts = _counts(pallets)
    loops = _followed(design, counts)[:, -1]
    made = np.minimum(loops * design.made / design.week.periods, most_made(design, counts))
    made = np.maximum.accumulate(np.minimum(made, capacity(design)))
    curve = np.interp(np.arange(1, pallets + 1), counts, made)
    if not np.any((traffic := _traffic(design)).idle):
        return curve
    loops, machines = np.array([(s.most_loops, s.machines) for s in _stations(design)]).T
    rates = loops * design.made / design.week.periods
    most = between_stops(traffic, rates, machines, design.made, pallets)
    return np.asarray(np.minimum(curve, most), float)


def waiting_machines(design: Design, pallets: float) -> Floats:
    """The mean number at each group that hold a pallet and wait for a person, over all the week."""
    counts, stations = _counts(math.ceil(pallets)), _stations(design)
    *waits, loops = (np.interp(pallets, counts, each) for each in _followed(design, counts).T)
    working = np.array([loops * each.work / (each.up or 1.0) for each in stations])
    every: Floats = np.maximum(waits + working * _opening(design, stations)[1], 0.0)
    return every[:-1]


def capacity(design: Design) -> float:
    """The throughput that no number of pallets goes beyond."""
    assert design.week is not None
    most = min(each.most_loops for each in _stations(design)) / design.week.periods
    teams = zip(design.teams, crew_work(design), strict=True)
    limits = (team.people * team.shift.share / work for team, work in teams if work)
    return min([most * design.made, *limits])


def crew_work(design: Design) -> list[float]:
    """Each crew's periods of work for one part: at its stations, and on the repairs it brings."""
    work = [0.0] * len(design.teams)
    for cell in (*design.cells, design.fleet):
        running, time = cell.make.running, cell.make.workload / cell.make.available
        attended = attended_work(cell, design.batch) / cell.make.available
        for crew, team in enumerate(design.teams):
            own = attended if running.crew == crew else 0.0
            repairs = team.repairs and not running.fails_idle
            work[crew] += own + (time - own) * (1 - running.availability) * repairs
    return work


def people_needed(design: Design, demand: float) -> list[float]:
    """The mean number at work in each crew's hours, for so many parts in a period.

    Machines that fail by the calendar need their repairs whatever they make.
    """
    assert design.week is not None
    standing, repairs = 0.0, _repair_hours(design)
    for cell in (each for each in (*design.cells, design.fleet) if each.make.running.fails_idle):
        running = cell.make.running
        up = _up(running, (ALWAYS, ALWAYS), repairs, design.week.periods, None)
        standing += cell.count * up * running.mttr / running.mtbf
    pairs = zip(design.teams, crew_work(design), strict=True)
    return [(demand * work + standing * team.repairs) / team.shift.share for team, work in pairs]


def _followed(design: Design, counts: Floats) -> Floats:
    """The fluid's totals, with the loops of a week in place of one station's visits."""
    traffic = _traffic(design)
    stations, flows = _stations(design), _with_fleet(traffic.flows)
    plant = _plant(design, stations, flows, traffic)
    variability = _variability(design, stations, plant.stations, traffic, counts)
    slowest = int(np.argmin([each.most_loops for each in stations]))
    totals = fluid.weekly_totals(plant, counts, variability, slowest)
    totals[:, -1] /= flows[slowest].sum()
    return totals


def _traffic(design: Design) -> Traffic:
    source, makes = design.transport.traffic, [cell.make for cell in design.cells]
    return source(makes, design.batch) if source else _one_loop(design)


def _one_loop(design: Design) -> Traffic:
    """For a problem that says nothing of routes. Failures and repairs are exponential."""
    every = [cell.make.running for cell in (*design.cells, design.fleet) for _ in cell.machines]
    rows = ((each.cv**2 / design.held, 1 - each.availability, each.mttr, 2.0) for each in every)
    flows = np.roll(np.eye(len(every) - 1), 1, axis=1)
    return Traffic(flows, np.full(len(flows), np.inf), *np.array([*rows]).T)


def _counts(pallets: int) -> Floats:
    counts = [1]
    while counts[-1] < pallets:
        counts.append(max(counts[-1] + 1, round(counts[-1] * _GROWTH)))
    return np.array(counts, dtype=float)


def _repair_hours(design: Design) -> Hours:
    return next((team.shift.hours for team in design.teams if team.repairs), ALWAYS)


def _stations(design: Design) -> list[_Station]:
    """The groups, and then the fleet. A machine that has nobody to work it is left out."""
    assert design.week is not None
    stations, week = [], design.week.periods
    for cell in (*design.cells, design.fleet):
        running, hours = cell.make.running, hours_of(cell.make, design.shifts)
        is_held = running.crew is not None and not running.visits
        people = design.teams[running.crew or 0].people if is_held else cell.count
        scale = design.made * running.availability / cell.make.available / week
        every = calls_at(cell, design.batch) if running.visits else [None] * len(cell.machines)
        for machines, workload, calls in zip(cell.machines, cell.workloads, every, strict=True):
            up = _up(running, hours, _repair_hours(design), week, calls)
            servers = min(machines, people)
            stations.append(
                _Station(workload * scale, servers, running, hours, up, machines, calls)
            )
    return stations


@lru_cache(256)
def _up(
    running: Running, hours: tuple[Hours, Hours], repairs: Hours, week: float, calls: Calls | None
) -> float:
    """The share of the week for which a machine works, if it never lacks a pallet or a person."""
    edges = spans((*hours, repairs))
    lengths = np.diff(edges)
    working, own, repairing = (lengths * is_open(edges, *h) for h in (hours, hours[:1], [repairs]))
    if calls:
        working = working + run_on(calls, own - working, working, week)
    if not running.mttr:
        return float(working.sum())
    failures = (lengths if running.fails_idle else working) * week / running.mtbf
    mendings = repairing * week / running.mttr
    changes = np.maximum(failures + mendings, 1e-12)
    level, gone = mendings / changes, -np.expm1(-changes)
    later = np.exp(np.cumsum(changes) - changes.sum())
    up, total = level * gone @ later / -math.expm1(-changes.sum()), 0.0  # the same every Monday
    for span, length in enumerate(working):
        total += length * (level[span] + (up - level[span]) * gone[span] / changes[span])
        up += (level[span] - up) * gone[span]
    return float(total)


def _with_fleet(flows: Floats) -> Floats:
    """A loop's moves are taken as one. It follows loading, or else the most visited group."""
    every = np.zeros((len(flows) + 1,) * 2)
    every[:-1, :-1], visits = flows, flows.sum(axis=1).round(9)
    last = len(flows) - 1 if visits[-1] >= 1 else int(np.argmax(visits))
    every[-1], every[last] = every[last], 0.0
    every[last, -1] = every[-1].sum()
    return every


def _plant(
    design: Design, stations: list[_Station], flows: Floats, traffic: Traffic
) -> fluid.Plant:
    assert design.week is not None
    visits, week = np.maximum(flows.sum(axis=1), _INSTANT), design.week.periods
    repairer = next((at for at, team in enumerate(design.teams) if team.repairs), fluid.NO_CREW)
    table = np.zeros((len(stations), fluid.REPAIRER + 1))
    table[:, fluid.TIME] = np.maximum([each.work for each in stations] / visits, _INSTANT)
    table[:, fluid.HEAD_START] = np.maximum(1 - traffic.spreads, 0.0) / 2
    for row, station in zip(table, stations, strict=True):
        running = station.running
        row[fluid.MACHINES], row[fluid.SERVERS] = station.machines, station.servers
        row[fluid.CREW] = fluid.NO_CREW if running.crew is None else running.crew
        row[fluid.ATTENDED] = station.calls.share if station.calls else 1.0
        row[fluid.REPAIRER] = fluid.NO_CREW
        if running.mttr:
            row[fluid.FAILING], row[fluid.MENDING] = week / running.mtbf, week / running.mttr
            row[fluid.EXPOSED] = station.machines * running.fails_idle
            is_there = running.crew == repairer and not (station.calls or running.fails_idle)
            row[fluid.REPAIRER] = fluid.NO_CREW if is_there else repairer
    people = np.array([team.people for team in design.teams], dtype=float)
    queues = _crew_queues(design, stations, table, traffic)
    opening, _ = _opening(design, stations)
    _, repairing, lengths, warm_up = _steps(_all_hours(stations), _repair_hours(design))
    routing = flows / visits[:, None]
    return fluid.Plant(table, routing, people, queues, opening, repairing, lengths, warm_up)


def _all_hours(stations: list[_Station]) -> tuple[tuple[Hours, Hours], ...]:
    """Each station's with its crew, and then each one's own."""
    return (*(each.hours for each in stations), *((each.hours[0], ALWAYS) for each in stations))


def _opening(design: Design, stations: list[_Station]) -> tuple[Floats, Floats]:
    """The time for which each station can work in each step, and the share of the week that its
    machines lose in the rush when their crew is back."""
    assert design.week is not None
    every, *_, warm_up = _steps(_all_hours(stations), _repair_hours(design))
    staffed, own = np.hsplit(every, 2)
    opening, lost, week = staffed.copy(), np.zeros(len(stations)), design.week.periods
    for crew in {each.running.crew or 0 for each in stations if each.calls}:
        found = {at: s.calls for at, s in enumerate(stations) if s.calls and s.running.crew == crew}
        callers = (_loads(design, stations) * [each.machines for each in stations])[[*found]]
        wait = attendance.wait_in_a_rush([*found.values()], callers, design.teams[crew].people)
        for at, calls in found.items():
            times = calls, own[:, at] - staffed[:, at], staffed[:, at], week
            rush = attendance.rush(*times, wait)
            opening[:, at] += run_on(*times) - rush
            lost[at] = rush[warm_up:].sum()
    return opening, lost


def _loads(design: Design, stations: list[_Station]) -> Floats:
    """The share of its hours for which each station works, when the plant is at its capacity."""
    assert design.week is not None
    loops = capacity(design) * design.week.periods / design.made
    return np.array([loops / each.most_loops if each.most_loops else 1.0 for each in stations])


def _crew_queues(
    design: Design, stations: list[_Station], table: Floats, traffic: Traffic
) -> Floats:
    """Of the crews whose machines also run unattended. Their stations' `CALLS` are filled in."""
    assert design.week is not None
    queues, week = np.zeros((len(design.teams), attendance.POINTS, 3)), design.week.periods
    for crew in {each.running.crew or 0 for each in stations if each.calls}:
        own = [at for at, each in enumerate(stations) if each.running.crew == crew]
        times = table[:, fluid.TIME] * week
        held = [Calls(1.0, t, t**2 * (1 + s)) for t, s in zip(times, traffic.spreads, strict=True)]
        calls = [stations[at].calls or held[at] for at in own]
        busy = _loads(design, stations)[own]
        machines, people = [stations[at].servers for at in own], design.teams[crew].people
        queues[crew], table[own, fluid.CALLS] = attendance.crew_queue(calls, machines, busy, people)
        queues[crew, :, 2] *= week
    return queues


@lru_cache(256)
def _steps(
    hours: tuple[tuple[Hours, Hours], ...], repairs: Hours
) -> tuple[Floats, Floats, Floats, int]:
    """The open time of each in each step, that for repairs, all of it, and the warm-up steps."""
    changes, weeks = spans([repairs, *(each for both in hours for each in both)]), []
    for longest in _STEPS:
        ends = (
            np.linspace(a, b, math.ceil((b - a) / longest) + 1)[1:] for a, b in pairwise(changes)
        )
        edges = np.concatenate([[0.0], *ends])
        flags = [is_open(edges, *both) for both in (*hours, (repairs, ALWAYS), (ALWAYS, ALWAYS))]
        weeks.append(np.diff(edges)[:, None] * np.column_stack(flags))
    every = np.concatenate(weeks)
    return every[:, :-2], every[:, -2].copy(), every[:, -1].copy(), len(weeks[0])


def _variability(
    design: Design, stations: list[_Station], table: Floats, traffic: Traffic, counts: Floats
) -> Floats:
    """Kingman's factor, (ca² + cs²) / 2, for each count of pallets and each station.

    Arrivals are as regular as the visits before them, less what splitting and merging take away.
    """
    assert design.week is not None
    most = np.array([each.most_loops for each in stations])
    busy = np.where(np.isinf(most), 1.0, most.min() / np.maximum(most, _INSTANT))
    stops = traffic.unevenness(busy) * traffic.down * traffic.repairs / design.week.periods
    stops *= (1 - traffic.down) / table[:, fluid.TIME]
    visits = np.tile(traffic.spreads + stops, (len(counts), 1))
    for at, (station, row) in enumerate(zip(stations, table, strict=True)):
        if failing := row[fluid.FAILING]:
            variance = _unattended(station, _repair_hours(design), failing, counts)
            visits[:, at] += variance / (station.up * row[fluid.TIME])
    flows, arrivals = traffic.flows, np.ones_like(visits)
    arriving = np.maximum(flows.sum(axis=0), _INSTANT)
    arrivals[:, :-1] += (visits[:, :-1] - 1) @ (flows / arriving * flows / arriving[:, None])
    return np.maximum(arrivals + visits, 0.0) / 2


def _unattended(station: _Station, repairs: Hours, failing: float, counts: Floats) -> Floats:
    """The variance of a machine's working time in a week's hours without repairs, for each count.

    In each such gap it works until it fails, or until it has worked off all the pallets.
    """
    stock = counts[:, None] * station.work / station.servers
    failures = failing * np.minimum(gaps(station.hours, ((repairs, ALWAYS),))[1], stock)
    each = -np.expm1(-2 * failures) - 2 * failures * np.exp(-failures)
    return np.asarray(each.sum(axis=1) / failing**2)
