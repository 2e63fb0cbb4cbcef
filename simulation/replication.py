"""Running one replication on either engine."""

import operator
from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np

from simulation.engine import Engine, Totals
from simulation.measurement.deliveries import DeliveryTally
from simulation.measurement.lead_times import with_waits
from simulation.measurement.periodic import exact_rate
from simulation.measurement.tally import Tally
from simulation.model.arrivals import loops_per_order, parts_per_order
from simulation.model.codes import BLOCKED, BUSY, DOWN, EMPTY, IDLE, WAITING_FOR_CREW
from simulation.model.deadlock import Deadlock, explain
from simulation.model.flat_plant import FlatPlant, flatten
from simulation.model.loads import loads, planned_capacity
from simulation.model.orders import Book, Stream
from simulation.model.plant import Plant
from simulation.model.routes import routes
from simulation.model.timetable import timetable
from simulation.results import FleetUse, GroupUse, Run, StorageUse
from simulation.settings import RunLength
from simulation.usage import (
    OFF_SHIFT,
    fixture_uses,
    luck,
    resource_uses,
    state_shares,
    typical_week,
)

Job = tuple[Plant, RunLength, int]
ShouldStop = Callable[[], bool]

_PATIENCE = 100  # times as long as the book's loads would take one after another


class Stopped(Exception):
    """It was told to stop before the replication ended."""


def effort(plant: Plant, length: RunLength) -> float:
    """About how many events one replication takes."""
    load, length, orders = loads(plant), length.in_whole_weeks(plant), plant.dated_orders
    loops = (length.warmup + length.periods) * plant.period * load.rate
    if plant.orders:
        count = loops * routes(plant).made_per_loop / parts_per_order(plant)
        if isinstance(orders, Stream):
            count *= min(orders.parts / planned_capacity(plant), 1.0)
        loops = (len(orders.parts) if isinstance(orders, Book) else count) * loops_per_order(plant)
    return loops * load.events + plant.pallets


def book_length(plant: Plant, book: Book) -> RunLength:
    """Until its first release, and then until its last order is due. Runs do not keep to it."""
    first = min(book.releases) / plant.period
    return RunLength(first, max(book.dues) / plant.period - first or 1.0)


def build(name: str, flat: FlatPlant, seed: int, replication: int, *, traced: bool) -> Engine:
    # Imported here so that a process which only runs SimPy never loads numba.
    if name == "compiled" and not flat.plant.has_own_rule:
        from simulation.kernel.driver import Kernel

        return Kernel(flat, seed, replication, traced)
    from simulation.shop.driver import Shop

    return Shop(flat, seed, replication, traced)


def run(job: Job, seed: int, engine_name: str, should_stop: ShouldStop = lambda: False) -> Run:
    plant, length, replication = job
    flat, book = flatten(plant), plant.dated_orders
    length = (book_length(plant, book) if isinstance(book, Book) else length).in_whole_weeks(plant)
    cut, end = length.warmup * plant.period, (length.warmup + length.periods) * plant.period
    if week := flat.timetable.week:  # exactly, for the sake of events at midnight
        cut, end = round(cut / week) * week, round(end / week) * week
    cut = min(book.releases) if isinstance(book, Book) else cut
    engine = build(engine_name, flat, seed, replication, traced=False)
    weigh = routes(plant).scraps or plant.orders is not None
    tally = Tally(len(plant.parts), cut, end, not (flat.random or weigh), week, weigh)
    deliveries = DeliveryTally(plant, cut) if plant.dated_orders else None

    def advance(until: float) -> Totals:
        done = False
        while not done:
            if should_stop():
                raise Stopped
            done = engine.advance(until)
            tally.add(engine.take_loops())
            orders = engine.take_orders() if plant.orders else None
            if deliveries and orders is not None:
                deliveries.add(orders)
        return engine.totals(until if engine.end_time is None else engine.end_time)

    before = advance(cut)
    if isinstance(book, Book):
        end = _patience(plant, book)
        after = _without_closed_dates(book, cut, end, advance)
    else:
        after = advance(end)
    tally.close()
    deadlock = None
    if (locked := engine.deadlock_time) is not None:
        deadlock = explain(plant, replication, locked, engine.waits(), engine.idle_pallets)
    totals = after if deadlock else after - before
    if isinstance(book, Book):
        length = RunLength(0, float(totals.pallet_time.sum()) / plant.pallets / plant.period or 1.0)
    found = _report(flat, length, tally, totals, deadlock)
    if not deliveries:
        return found
    return replace(found, delivery=deliveries.result(replication, locked or end, bool(deadlock)))


def _patience(plant: Plant, book: Book) -> float:
    """A book is given up at this time. Breakdowns by the calendar could keep it open for ever."""
    one_by_one = sum(book.quantities) * plant.pallets * plant.period / planned_capacity(plant)
    last = max([*book.dues, *(end for _, end in book.closed)])
    return last + _PATIENCE * (one_by_one * plant.batch + (timetable(plant).week or 0))


def _without_closed_dates(
    book: Book, cut: float, end: float, advance: Callable[[float], Totals]
) -> Totals:
    closed = []
    for start, stop in (span for span in book.closed if span[1] > cut):
        before = advance(max(start, cut))
        closed.append(advance(stop) - before)
    return reduce(operator.sub, closed, advance(end))


def _report(
    flat: FlatPlant, length: RunLength, tally: Tally, totals: Totals, deadlock: Deadlock | None
) -> Run:
    plant, table = flat.plant, routes(flat.plant)
    shares = state_shares(flat, totals)
    pallet_time = np.maximum(totals.pallet_time, 0)
    duration = float(pallet_time.sum()) / plant.pallets or 1.0
    pallets = (pallet_time / duration).tolist()
    throughputs = starts = tally.loops * table.batch / length.periods
    if tally.weighs:
        throughputs, starts = tally.good / length.periods, tally.started / length.periods
    rate = None
    if deadlock:
        throughputs[:] = starts[:] = 0
    elif not (flat.random or plant.orders):
        terms = loads(plant), plant.pallets, flat.timetable.week, table.balanced
        rate = exact_rate(tally.last_ends, shares, *terms)
    if rate is not None:
        throughputs = starts = rate * plant.period * table.batch * table.share
    visits = totals.stored * plant.period / duration
    storage = StorageUse(plant.storage, pallets[flat.store], totals.store_peak, visits)
    *machines, fleet = shares.tolist()
    made, lead_times = float(throughputs[table.is_last].sum()), tally.lead_times.result()
    on_pallets = lead_times.on_pallets(table.good, table.clampings_per_part)
    between = np.maximum(totals.between_time, 0) / duration
    staying = between * table.onward[: len(between)]  # those that will be good
    options = totals.option_time[table.heads, 0] * plant.period / duration
    return Run(
        throughput=made,
        operations=totals.operations,
        deadlock=deadlock,
        groups=tuple(
            _group_use(group.name, row, count)
            for group, row, count in zip(plant.groups, machines, pallets, strict=False)
        ),
        fleet=_fleet_use(fleet, pallets[-2]) if plant.transport else None,
        storage=storage if plant.storage else None,
        exact=rate is not None,
        part_throughputs=tuple(throughputs.tolist()),
        lead_times=lead_times,
        curve=tuple(tally.curve.tolist()),
        batches=tuple(tally.batches.tolist()),
        resources=resource_uses(flat, totals, duration),
        week=typical_week(flat, totals),
        fixtures=fixture_uses(flat, totals, duration) if plant.fixtures else (),
        luck=tuple(luck(flat, totals, shares, length.periods, made).tolist()),
        lead_time=with_waits(on_pallets, float(staying.sum()), made / plant.period),
        between=tuple(between.tolist()),
        part_starts=tuple(starts.tolist()),
        options=tuple(options.tolist()),
    )


def _group_use(name: str, shares: list[float], pallets: float) -> GroupUse:
    states = shares[BUSY], shares[BLOCKED], shares[DOWN], shares[IDLE]
    return GroupUse(name, *states, pallets, shares[OFF_SHIFT], shares[WAITING_FOR_CREW])


def _fleet_use(shares: list[float], pallets: float) -> FleetUse:
    states = shares[BUSY], shares[EMPTY], shares[DOWN], shares[IDLE]
    return FleetUse(*states, pallets, shares[OFF_SHIFT])
