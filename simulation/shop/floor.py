"""The whole shop: builds its things from a blueprint, runs the clock and watches for deadlock."""

import math
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import TypeVar

import numpy as np
import simpy

from simulation.blueprint import Blueprint, Pool
from simulation.codes import DEADLOCK, END, NOBODY
from simulation.engine import LogEntry, Totals
from simulation.shapes import Floats
from simulation.shop.crew import Crew
from simulation.shop.fleet import Fleet, Vehicle
from simulation.shop.group import MachineGroup
from simulation.shop.pallet import Pallet, RouteStep
from simulation.shop.place import Place
from simulation.shop.server import Server, Wear
from simulation.shop.store import Store
from simulation.start import start
from simulation.streams import draws

_EVENTS_PER_ADVANCE = 20_000

Kind = TypeVar("Kind", bound=Server)


class Floor:
    def __init__(self, layout: Blueprint, seed: int, replication: int, traced: bool) -> None:
        self.env = simpy.Environment()
        self.log: list[LogEntry] | None = [] if traced else None
        self.loops: list[tuple[float, float, int]] = []
        self.operations = 0
        self.deadlock_time: float | None = None
        self._horizon = 0.0
        self._streams = [draws(source, seed, replication) for source in layout.sources]
        self._mix = self._streams[layout.mix]
        first = start(layout, seed, replication)
        self._furnish(layout, enumerate(first.lives.tolist()))
        self._steps = self._link_routes(layout)
        self.pallets = [
            Pallet(self, number, self._steps[visit], -1.0 if first.spread else 0.0)
            for number, visit in enumerate(first.visits.tolist())
        ]
        for pallet in self.pallets:
            self.env.process(pallet.circulate())

    def _furnish(self, layout: Blueprint, lives: Iterator[tuple[int, float]]) -> None:
        machines = [self._servers(Server, pool, lives) for pool in layout.pools[:-1]]
        vehicles = self._servers(Vehicle, layout.pools[-1], lives)
        self._all_servers = [*chain(*machines), *vehicles]
        self.groups = [MachineGroup(i, layout.pools[i], some) for i, some in enumerate(machines)]
        self.store = Store(layout.store, layout.plant.storage)
        fleet = Fleet(layout.store + 1, layout, vehicles, self._streams[layout.legs])
        self.fleet = fleet if layout.plant.transport else None
        self.outside = Place(layout.store + 2)
        self._places = [*self.groups, self.store, fleet, self.outside]
        self.crew = Crew(layout.repairers)

    def _servers(
        self, kind: type[Kind], pool: Pool, lives: Iterator[tuple[int, float]]
    ) -> list[Kind]:
        up, repair = (iter(()) if i == NOBODY else self._streams[i] for i in (pool.up, pool.repair))
        wear = Wear(up, repair)
        return [kind(self.env, number, life, wear) for number, life in islice(lives, pool.servers)]

    def _link_routes(self, layout: Blueprint) -> list[RouteStep]:
        steps = [
            RouteStep(visit.part, self.groups[visit.group], self._streams[visit.source])
            for visit in layout.visits
        ]
        by_number: dict[float, RouteStep | None] = {END: None, **dict(enumerate(steps))}
        for step, visit in zip(steps, layout.visits, strict=True):
            if visit.branch == NOBODY:
                step.following = repeat(by_number[visit.following])
            else:
                step.following = map(by_number.get, self._streams[visit.branch])
        return steps

    def next_route(self) -> RouteStep:
        """The first step of a part type drawn from the mix."""
        return self._steps[int(next(self._mix))]

    def check_for_deadlock(self, pallet: Pallet) -> None:
        """Stop if every place that could make room for this pallet's place is jammed too."""
        if not (pallet.place.jammed and self.store.jammed):
            return
        reached = [pallet.place, self.store]
        for place in reached:
            for group in self.groups:
                if group not in reached and any(other.place is place for other in group.waiting):
                    if not group.jammed:
                        return
                    reached.append(group)
        pallet.note(DEADLOCK, pallet.place)
        self.deadlock_time, self._horizon = float(self.env.now), -math.inf

    def advance(self, until: float) -> bool:
        if self.deadlock_time is None:
            self._horizon = until
        peek, step = self.env.peek, self.env.step
        for _ in range(_EVENTS_PER_ADVANCE):
            if peek() >= self._horizon:
                return True
            step()
        return False

    def take_loops(self) -> Floats:
        loops, self.loops = self.loops, []
        return np.array(loops, dtype=float).reshape(-1, 3)

    def take_log(self) -> list[LogEntry]:
        if self.log is None:
            return []
        entries = self.log.copy()
        self.log.clear()
        return entries

    def totals(self, now: float) -> Totals:
        server_time = np.array([server.time_in for server in self._all_servers])
        for row, server in zip(server_time, self._all_servers, strict=True):
            row[server.state] += now - server.since
        pallet_time = np.zeros(len(self._places))
        for pallet in self.pallets:
            pallet_time[pallet.counted_at.number] += now - pallet.since
        pallet_time += [place.pallet_time for place in self._places]
        store = self.store
        return Totals(server_time, pallet_time, self.operations, store.arrivals, store.peak)

    def waits(self) -> list[tuple[int, int, int]]:
        return [(p.number, p.place.number, g.number) for g in self.groups for p in g.waiting]
