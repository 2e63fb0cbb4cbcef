"""A pallet's life: be worked on, find room at the next group, ride there, and so on for ever."""

from collections.abc import Generator, Iterator

import simpy

from simulation.engine import LogEntry
from simulation.measurement.week import STOCK
from simulation.model.codes import (
    ARRIVE,
    DELIVER,
    DEPART,
    FAIL,
    FINISH,
    LEAVE,
    MADE,
    NOBODY,
    REPAIR,
    RESUME,
    WAIT,
)
from simulation.model.rules import WaitingOrder
from simulation.shop.alarm import Alarm
from simulation.shop.dispatcher import Dispatcher, Loop
from simulation.shop.fleet import Fleet
from simulation.shop.floor import Floor
from simulation.shop.group import MachineGroup, Visit
from simulation.shop.place import Place
from simulation.shop.routing import Router
from simulation.shop.server import Server, Vehicle

Story = Generator[simpy.Event, None, None]


class Pallet:
    group: MachineGroup  # of the step under way, or the next one
    duration: float
    visits: Iterator[Visit]  # those after it
    load: tuple[float, float]  # the parts that its loop starts and ends with
    target: Place  # where it holds a reservation
    machine: Server
    vehicle: Vehicle

    def __init__(self, floor: Floor, number: int, loop_start: float) -> None:
        self.floor = floor
        self.env = floor.env
        self.traced = floor.traced
        self.number = number
        self.alarm = Alarm(floor.env)
        self.in_stock = False
        self.dispatcher, self.router = floor.dispatcher, floor.router
        self.rest = self.mean = self.always_left = 0.0  # of that step, if there is a router
        self.expected = bool(self.router and self.router.balanced)  # by the group it is bound for
        self.order: WaitingOrder | None = None
        self.urgency = 0.0  # the lowest is first in a queue
        # For its order: the time on the move, and that lost at each group. It is counted up to
        # `counted`, and the visit under way is not lost for as long as its `work` takes.
        self.waits: list[float] = []
        self.counted = self.work = 0.0
        self.is_plain = not (self.router or floor.plant.orders)
        self.loop_start = loop_start
        self.place: Place = floor.outside  # where it stands, or stood before its ride
        self.counted_at: Place = floor.outside
        self.since = 0.0

    def circulate(self) -> Story:
        floor = self.floor
        if self.dispatcher is None:  # only now, so that its choice sees the pallets before it
            self._take_loop(next(floor.loops))
            # The next loop is taken first, before the move that closes this one.
            self.part, self.load = self.next_part, self.next_load
        elif not self.dispatcher.give_loop(self):
            yield self.alarm.rings()
        yield from self._enter()
        while True:
            group = self.group
            self._arrive(group)
            group.admit(self)
            while True:
                yield self.alarm.rings()
                if self.machine.unfinished:
                    yield from self._sit_out_breakdowns(self.machine)
                if not (self.is_plain or self._ends_visit(group)):
                    continue
                self.note(FINISH, group, self.machine)
                floor.operations += 1
                if following := next(self.visits, None):
                    self.group, self.duration, _ = following
                    if self.router:
                        self._choose(self.router, following, holds=group)
                elif self.dispatcher:  # its next loop is chosen back where this one began
                    self.group, self.mean = self.first_group, 0.0
                    if floor.plant.queues == "shortest":
                        self.urgency = 0.0
                else:
                    self._take_loop(next(floor.loops))
                if following is None or self.group is not group:
                    break
                group.occupy(self, self.machine)
            if floor.week and self.group is not self.first_group:
                self.count_as_stock(True)
            group.put_out(self)
            yield from self._travel(self.group)
            if following is None:
                self._end_loop()
                if self.dispatcher:
                    yield from self._change_loop(self.dispatcher)

    def _ends_visit(self, group: MachineGroup) -> bool:
        """False if only the attended stretch is over."""
        if self.rest:
            group.dismiss(self.machine)
            group.run_unattended(self)
            return False
        self.machine.ends_about = self.machine.always_left = 0.0
        if self.order:
            self._count_wait(group, self.work if self.router else self.duration)
        return True

    def _count_wait(self, group: Place, work: float) -> None:
        self.waits[1 + group.number] += max(self.env.now - self.counted - work, 0.0)
        self.counted = self.env.now

    def _enter(self) -> Story:
        self.target = self.group
        if not self.group.reserve():
            yield self._wait_for_room()

    def _take_loop(self, loop: Loop) -> None:
        self.next_part, self.visits, self.next_load = loop
        self.group, self.duration, _ = first = next(self.visits)
        if self.router:
            self._choose(self.router, first, holds=None)
        self.first_group = self.group

    def _choose(self, router: Router, visit: Visit, holds: MachineGroup | None) -> None:
        visit, self.visits = router.choose(visit, self.visits, holds)
        self.group, self.duration, (step, self.rest, self.mean) = visit
        self.work = self.duration + self.rest
        if self.floor.plant.queues == "shortest":
            self.urgency = self.mean
        if self.expected:
            self.always_left = self.mean * router.always_left[step]
            self.group.bound += 1
            self.group.bound_work += self.mean

    def start_loop(self, loop: Loop) -> None:
        self._take_loop(loop)
        self.part, self.load, self.loop_start = self.next_part, self.next_load, self.env.now
        self.counted = self.env.now

    def note_delivery(self) -> None:
        self.note(DELIVER, self.target)

    def _change_loop(self, dispatcher: Dispatcher) -> Story:
        """With no loop that begins here, it leaves the floor, and so stands in nobody's way."""
        if self.order:
            self._count_wait(self.target, 0.0)
        dispatcher.close(self)
        has_loop = dispatcher.give_loop(self)
        leaves = not has_loop or self.group is not self.target
        if leaves:
            self.note(LEAVE, self.target)
            self.target.free_place()
            self.place = self.floor.outside
            self._count_at(self.place)
            if has_loop:
                self.alarm.set(0.0)
        dispatcher.recall_pallets()
        if leaves:
            yield self.alarm.rings()
            yield from self._enter()

    def count_as_stock(self, in_stock: bool) -> None:
        if week := self.floor.week:
            week.count(STOCK, 1 if in_stock else -1)
            self.in_stock = in_stock

    def _travel(self, destination: MachineGroup) -> Story:
        """Move to the destination, by way of the store if the destination is full."""
        store, fleet = self.floor.store, self.floor.fleet
        while True:
            if destination is self.place or destination.reserve():
                self.target = destination
            elif self.place is not store and store.reserve():
                self.target = store
            else:
                yield self._wait_for_room()
            if fleet is None:
                self.place.hand_over(self)
            else:
                yield from self._ride(fleet)
            if self.target is destination:
                return
            store.arrivals += 1
            self._arrive(store)

    def _ride(self, fleet: Fleet) -> Story:
        self._count_at(fleet)
        fleet.call(self)
        while True:
            yield self.alarm.rings()
            vehicle = self.vehicle
            if vehicle.unfinished:
                yield from self._sit_out_breakdowns(vehicle)
            if vehicle.leg == DEPART:
                break
            fleet.drive(vehicle, self)
        self.floor.operations += 1
        if self.order:
            self.waits[0] += self.env.now - self.since
            self.counted += self.env.now - self.since
        fleet.drop(vehicle, self)

    def _sit_out_breakdowns(self, server: Server) -> Story:
        def repair() -> None:
            self.note(REPAIR, self.place, server)
            server.repair(self.alarm)

        # An operator of the repair crew would else wait for himself.
        by_operator = server.tended and server.repairers is server.crew
        while server.unfinished:
            self.note(FAIL, self.place, server)
            server.fail()
            if by_operator:
                repair()
            else:
                server.repairers.request(repair)
            yield self.alarm.rings()
            self.note(RESUME, self.place, server)
            if not by_operator:
                server.repairers.release()
            server.resume(self.alarm)
            yield self.alarm.rings()

    def _wait_for_room(self) -> simpy.Event:
        """Queue for the next group and, from a group, for the store too: the first one wins."""
        self.note(WAIT, self.group)
        self.group.waiting[self] = None
        if isinstance(self.place, MachineGroup):
            self.floor.store.waiting[self] = None
        self.place.stuck += 1
        self.floor.check_for_deadlock(self)
        return self.alarm.rings()

    def grant(self, target: Place) -> None:
        """End the wait for room with a reservation at `target`."""
        del self.group.waiting[self]
        self.floor.store.waiting.pop(self, None)
        self.place.stuck -= 1
        self.target = target
        self.alarm.set(0.0)

    def _arrive(self, place: Place) -> None:
        self.place = place
        self._count_at(place)
        self.note(ARRIVE, place)

    def _end_loop(self) -> None:
        now = self.env.now
        self.note(MADE, self.target)
        self.floor.ended.append((now, self.loop_start, self.part, *self.load))
        self.part, self.load, self.loop_start = self.next_part, self.next_load, now

    def _count_at(self, place: Place) -> None:
        now = self.env.now
        self.counted_at.pallet_time += now - self.since
        self.counted_at, self.since = place, now

    def note(self, what: int, place: Place, server: Server | None = None) -> None:
        if self.traced:
            unit = server.number if server else NOBODY
            order = self.order.number if self.order else NOBODY
            entry = LogEntry(self.env.now, self.number, self.part, what, place.number, unit, order)
            self.floor.log.append(entry)
