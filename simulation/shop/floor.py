"""All that pallets move among: built from a flat plant, and watched for deadlock."""

import math
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import TypeVar

import simpy

from simulation.engine import LogEntry
from simulation.measurement.week import resource_row, station_row
from simulation.model.codes import DEADLOCK, NOBODY
from simulation.model.flat_plant import FlatPlant
from simulation.model.initial_state import initial_state
from simulation.model.loops import Loops
from simulation.model.routes import routes
from simulation.model.rules import WaitingPallet, ask
from simulation.model.streams import BLOCK
from simulation.shop.calendar_failures import CalendarFailures
from simulation.shop.dispatcher import Dispatcher, Loop
from simulation.shop.fleet import Fleet
from simulation.shop.group import MachineGroup
from simulation.shop.orders import OrderDesk
from simulation.shop.place import Place, Store, Visitor
from simulation.shop.resource import ResourcePool
from simulation.shop.routing import Router
from simulation.shop.sequence import LoopSequence
from simulation.shop.server import Server, Vehicle
from simulation.shop.week import OpenHours, Week

Kind = TypeVar("Kind", bound=Server)


class Floor:
    def __init__(self, flat: FlatPlant, seed: int, replication: int, traced: bool) -> None:
        self.env = simpy.Environment()
        self.traced = traced
        self._flat = flat
        self.week = Week(self.env, flat, flat.timetable.week) if flat.timetable.week else None
        self.open_hours = OpenHours(flat)
        self.router = (
            Router(self.env, flat, self.open_hours) if routes(flat.plant).detailed else None
        )
        self.log: list[LogEntry] = []
        self.ended: list[tuple[float, float, int, float, float]] = []
        self.operations = 0
        self.deadlock_time: float | None = None
        self.end_time: float | None = None
        self.horizon = 0.0  # events before this time may run
        self._streams = [source.draws(seed, replication) for source in flat.sources]
        first = initial_state(flat, seed, replication)
        self._furnish(flat, enumerate(first.lives.tolist()))
        later = map(first.later_loops, repeat(BLOCK))
        self.loops = chain.from_iterable(map(self._one_by_one, chain([first.loops], later)))
        self.dispatcher: Dispatcher | None = None
        if first.orders:
            self.dispatcher = OrderDesk(
                self.env, flat.plant, first.orders, self._one_by_one, self._stop
            )
        elif flat.sequenced:
            self.dispatcher = LoopSequence(self.env, flat.plant, self.loops)
        self.plant = flat.plant
        self.starts_spread = first.spread

    def _furnish(self, flat: FlatPlant, lives: Iterator[tuple[int, float]]) -> None:
        self.resources = [
            ResourcePool(self.env, pool.units or math.inf, self.week, resource_row(flat, index))
            for index, pool in enumerate(flat.resources)
        ]
        machines = [self._servers(Server, index, lives) for index in range(flat.store)]
        vehicles = self._servers(Vehicle, flat.store, lives)
        self.servers = [*chain(*machines), *vehicles]
        self.groups = [MachineGroup(i, flat.stations[i], some) for i, some in enumerate(machines)]
        for group in self.groups if flat.plant.queues != "fifo" else ():
            group.pick = self._first_by_rule
        self.store = Store(flat.store, room=flat.plant.storage, exits=flat.plant.storage)
        fleet = Fleet(flat.store + 1, flat, vehicles, self._streams[flat.legs])
        self.fleet = fleet if flat.plant.transport else None
        self.outside = Place(flat.store + 2)
        self.places = [*self.groups, self.store, fleet, self.outside]
        owners: list[MachineGroup | Fleet] = [*self.groups, fleet]
        for station, owner in zip(flat.stations, owners, strict=True):
            for server in owner.idle if station.by_calendar else ():
                failures = CalendarFailures(server, owner, partial(self._note, owner, server))
                self.env.process(failures.recur())

    def _note(self, owner: Place, server: Server, what: int) -> None:
        """What befalls a server with no pallet."""
        if self.traced:
            place = server.position if isinstance(server, Vehicle) else owner.number
            self.log.append(
                LogEntry(self.env.now, NOBODY, NOBODY, what, place, server.number, NOBODY)
            )

    def _servers(
        self, kind: type[Kind], index: int, lives: Iterator[tuple[int, float]]
    ) -> list[Kind]:
        station = self._flat.stations[index]
        servers = [kind(self.env, number, life) for number, life in islice(lives, station.servers)]
        for server in servers:
            server.week, server.hours, server.row = self.week, station.hours, station_row(index)
            server.open_hours, server.own_hours = self.open_hours, station.own_hours
            if station.crew != NOBODY:
                server.crew = self.resources[station.crew]
            if station.up != NOBODY:
                server.repair_hours = self._flat.repair_hours
                server.up_times = self._streams[station.up]
                server.repair_times = self._streams[station.repair]
                server.repairers = self.resources[station.repairers]
        return servers

    def _one_by_one(self, loops: Loops) -> Iterator[Loop]:
        parts, lengths, sizes, good, groups, times, *details = (c.tolist() for c in loops)
        more = zip(*details, strict=True) if self.router else repeat((NOBODY, 0.0, 0.0))
        visits = zip(map(self.groups.__getitem__, groups), times, more, strict=False)
        routes = map(iter, map(list, map(islice, repeat(visits), lengths)))
        return zip(parts, routes, zip(sizes, good, strict=True), strict=True)

    def _first_by_rule(self, waiting: Collection[Visitor]) -> Visitor:
        plant = self._flat.plant
        if not callable(plant.queues):
            return min(waiting, key=attrgetter("urgency"))
        views = [
            WaitingPallet(
                p.number,
                plant.parts[p.next_part].name,
                plant.groups[p.group.number].name,
                p.mean,
                float(p.since),
                p.order,
            )
            for p in waiting
        ]
        return list(waiting)[ask("queues", plant.queues, views, self.env.now)]

    def _stop(self) -> None:
        self.end_time, self.horizon = float(self.env.now), -math.inf

    def check_for_deadlock(self, pallet: Visitor) -> None:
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
        self.deadlock_time = float(self.env.now)
        self._stop()
