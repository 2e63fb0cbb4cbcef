"""Running one replication on either engine."""

from collections.abc import Callable

import numpy as np

from simulation.engine import Engine, Totals
from simulation.measurement.lead_times import with_waits
from simulation.measurement.periodic import exact_rate
from simulation.measurement.tally import Tally
from simulation.model.codes import BLOCKED, BUSY, DOWN, EMPTY, IDLE, WAITING_FOR_CREW
from simulation.model.deadlock import Deadlock, explain
from simulation.model.flat_plant import FlatPlant, flatten
from simulation.model.loads import loads
from simulation.model.plant import Plant
from simulation.model.routes import routes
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


class Stopped(Exception):
    """It was told to stop before the replication ended."""


def effort(plant: Plant, length: RunLength) -> float:
    """About how many events one replication takes."""
    load, length = loads(plant), length.in_whole_weeks(plant)
    loops = (length.warmup + length.periods) * plant.period * load.rate
    return loops * load.events + plant.pallets


def build(name: str, flat: FlatPlant, seed: int, replication: int, *, traced: bool) -> Engine:
    # Imported here so that a process which only runs SimPy never loads numba.
    if name == "compiled":
        from simulation.kernel.driver import Kernel

        return Kernel(flat, seed, replication, traced)
    from simulation.shop.driver import Shop

    return Shop(flat, seed, replication, traced)


def run(job: Job, seed: int, engine_name: str, should_stop: ShouldStop = lambda: False) -> Run:
    plant, length, replication = job
    flat, length = flatten(plant), length.in_whole_weeks(plant)
    cut, end = length.warmup * plant.period, (length.warmup + length.periods) * plant.period
    if week := flat.timetable.week:  # exactly, for the sake of events at midnight
        cut, end = round(cut / week) * week, round(end / week) * week
    engine = build(engine_name, flat, seed, replication, traced=False)
    tally = Tally(len(plant.parts), cut, end, not flat.random, week, routes(plant).scraps)
    before = _advance(engine, cut, tally, should_stop)
    after = _advance(engine, end, tally, should_stop)
    tally.close()
    if engine.deadlock_time is None:
        return _report(flat, length, tally, after - before, deadlock=None)
    deadlock = explain(
        plant, replication, engine.deadlock_time, engine.waits(), engine.idle_pallets
    )
    return _report(flat, length, tally, after, deadlock)


def _advance(engine: Engine, until: float, tally: Tally, should_stop: ShouldStop) -> Totals:
    done = False
    while not done:
        if should_stop():
            raise Stopped
        done = engine.advance(until)
        tally.add(engine.take_loops())
    return engine.totals(until if engine.deadlock_time is None else engine.deadlock_time)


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
    elif not flat.random:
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
