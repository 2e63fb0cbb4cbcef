"""Running one replication on either engine."""

import time

import numpy as np

from simulation.blueprint import Blueprint, blueprint
from simulation.codes import BLOCKED, BUSY, DOWN, EMPTY, IDLE
from simulation.deadlock import Deadlock, explain
from simulation.engine import Engine, Totals, build
from simulation.loads import loads
from simulation.periodic import exact_rate
from simulation.plant import Plant
from simulation.results import FleetUse, GroupUse, Run, StorageUse
from simulation.settings import RunLength
from simulation.shapes import Floats
from simulation.tally import Tally

Job = tuple[Plant, RunLength, int]


class OutOfTime(Exception):
    """The deadline passed before the replication ended."""


def effort(plant: Plant, length: RunLength) -> float:
    """About how many events one replication takes."""
    load = loads(plant)
    loops = (length.warmup + length.periods) * plant.period * load.rate
    return loops * load.events + plant.pallets


def run(job: Job, seed: int, engine_name: str, deadline: float | None = None) -> Run:
    plant, length, replication = job
    layout = blueprint(plant)
    cut, end = length.warmup * plant.period, (length.warmup + length.periods) * plant.period
    engine = build(engine_name, layout, seed, replication, traced=False)
    tally = Tally(len(plant.parts), cut, end, keep_ends=not layout.random)
    before = _advance(engine, cut, tally, deadline)
    after = _advance(engine, end, tally, deadline)
    tally.close()
    if engine.deadlock_time is None:
        return _report(layout, length, tally, before, after, deadlock=None)
    deadlock = explain(plant, replication, engine.deadlock_time, engine.waits())
    at_start = Totals(0 * after.server_time, 0 * after.pallet_time, 0, 0, 0)
    return _report(layout, length, tally, at_start, after, deadlock)


def _advance(engine: Engine, until: float, tally: Tally, deadline: float | None) -> Totals:
    done = False
    while not done:
        if deadline is not None and time.monotonic() >= deadline:
            raise OutOfTime
        done = engine.advance(until)
        tally.add(engine.take_loops())
    return engine.totals(until if engine.deadlock_time is None else engine.deadlock_time)


def _report(
    layout: Blueprint,
    length: RunLength,
    tally: Tally,
    before: Totals,
    after: Totals,
    deadlock: Deadlock | None,
) -> Run:
    plant = layout.plant
    shares = _shares(layout, after.server_time - before.server_time)
    pallet_time = np.maximum(after.pallet_time - before.pallet_time, 0)
    duration = float(pallet_time.sum()) / plant.pallets or 1.0
    pallets = (pallet_time / duration).tolist()
    throughputs = [loops * plant.batch / length.periods for loops in tally.loops]
    rate = None
    if deadlock:
        throughputs = [0.0] * len(throughputs)
    elif not layout.random:
        rate = exact_rate(tally.last_ends, shares, loads(plant), plant.pallets)
    if rate is not None:
        throughputs = [rate * plant.period * plant.batch * share for share in loads(plant).shares]
    visits = (after.stored - before.stored) * plant.period / duration
    storage = StorageUse(plant.storage, pallets[layout.store], after.store_peak, visits)
    *machines, fleet = shares.tolist()
    return Run(
        throughput=sum(throughputs),
        operations=after.operations,
        deadlock=deadlock,
        groups=tuple(
            GroupUse(group.name, row[BUSY], row[BLOCKED], row[DOWN], row[IDLE], count)
            for group, row, count in zip(plant.groups, machines, pallets, strict=False)
        ),
        fleet=FleetUse(fleet[BUSY], fleet[EMPTY], fleet[DOWN], fleet[IDLE], pallets[-2])
        if plant.transport
        else None,
        storage=storage if plant.storage else None,
        exact=rate is not None,
        part_throughputs=tuple(throughputs),
        lead_times=tuple(tally.lead_times),
        curve=tuple(tally.curve.tolist()),
        batches=tuple(tally.batches.tolist()),
    )


def _shares(layout: Blueprint, server_time: Floats) -> Floats:
    """Of each pool's time, by state."""
    firsts = np.cumsum([0, *(pool.servers for pool in layout.pools[:-1])])
    times = np.maximum(np.add.reduceat(server_time, firsts), 0)
    times[~times.any(axis=1), IDLE] = 1  # no time passed at all
    return np.asarray(times / times.sum(axis=1, keepdims=True))
