"""The SimPy engine: puts the pallets on the floor, runs the clock and reads off the totals."""

import numpy as np

from simulation.engine import LogEntry, Totals
from simulation.measurement.week import time_by_segment
from simulation.model.codes import AT_GROUPS
from simulation.model.distributions import Floats
from simulation.model.flat_plant import FlatPlant
from simulation.model.loops import LOOP_COLUMNS
from simulation.shop.floor import Floor
from simulation.shop.orders import OrderDesk
from simulation.shop.pallet import Pallet

_EVENTS_PER_ADVANCE = 20_000


class Shop:
    def __init__(self, flat: FlatPlant, seed: int, replication: int, traced: bool) -> None:
        self._flat = flat
        self._floor = floor = Floor(flat, seed, replication, traced)
        loop_start = -1.0 if floor.starts_spread else 0.0
        self._pallets = [Pallet(floor, number, loop_start) for number in range(flat.plant.pallets)]
        for pallet in self._pallets:
            floor.env.process(pallet.circulate())

    @property
    def deadlock_time(self) -> float | None:
        return self._floor.deadlock_time

    @property
    def end_time(self) -> float | None:
        return self._floor.end_time

    @property
    def idle_pallets(self) -> int:
        return len(self._floor.dispatcher.idle) if self._floor.dispatcher else 0

    def advance(self, until: float) -> bool:
        floor = self._floor
        if floor.end_time is None:
            floor.horizon = until
        peek, step = floor.env.peek, floor.env.step
        for _ in range(_EVENTS_PER_ADVANCE):
            if peek() >= floor.horizon:
                return True
            step()
        return False

    def take_loops(self) -> Floats:
        loops, self._floor.ended = self._floor.ended, []
        return np.array(loops, dtype=float).reshape(-1, LOOP_COLUMNS)

    def take_orders(self) -> Floats:
        desk, done = self._floor.dispatcher, []
        if isinstance(desk, OrderDesk):
            done, desk.done = desk.done, []
        return np.array(done, dtype=float).reshape(-1, AT_GROUPS + self._flat.store)

    def take_log(self) -> list[LogEntry]:
        entries, self._floor.log = self._floor.log, []
        return entries

    def totals(self, now: float) -> Totals:
        floor, week = self._floor, self._floor.week
        server_time = np.array([server.time_in for server in floor.servers])
        for row, server in zip(server_time, floor.servers, strict=True):
            row[server.state] += now - server.since
        pallet_time = np.zeros(len(floor.places))
        for pallet in self._pallets:
            pallet_time[pallet.counted_at.number] += now - pallet.since
        pallet_time += [place.pallet_time for place in floor.places]
        resource_time = np.array([(*pool.times(now), pool.requests) for pool in floor.resources])
        fixture_time = np.reshape(floor.dispatcher.times(now) if floor.dispatcher else [], (-1, 4))
        between_time = np.array(floor.dispatcher.between_times(now) if floor.dispatcher else [])
        week_time = time_by_segment(self._flat, np.array(week.sums if week else []), now)
        repair_time = np.array([server.repair_time for server in floor.servers])
        times = server_time, repair_time, pallet_time, resource_time, fixture_time, between_time
        option_time = np.reshape(floor.router.taken if floor.router else [], (-1, 2))
        counts = floor.operations, floor.store.arrivals, floor.store.peak
        return Totals(*times, week_time, option_time, *counts)

    def waits(self) -> list[tuple[int, int, int]]:
        return [(p.number, p.place.number, g.number) for g in self._floor.groups for p in g.waiting]
