"""Which load a free pallet takes, in a plant with orders, and when an order is done.

A lane's next load is ready once its parts are there: from the order itself, from the clamping
before, or as scrap to be made again. The ready lanes wait in a heap for each fixture. While one
waits and a pallet is idle, it is the fixture that it lacks, and otherwise a pallet.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import simpy

from simulation.model.arrivals import Block, most_open
from simulation.model.codes import AT_GROUPS, FOR_PALLET, FOR_TRANSPORT
from simulation.model.loops import Loops
from simulation.model.orders import Book
from simulation.model.plant import Plant
from simulation.model.rules import WaitingOrder, ask
from simulation.shop.dispatcher import Clamping, Dispatcher, FreePallet, Loop
from simulation.shop.resource import ResourcePool

Unpack = Callable[[Loops], Iterator[Loop]]


class Order:
    def __init__(self, facts: WaitingOrder, part: int, loops: int, groups: int) -> None:
        self.facts, self.part, self.loops_left = facts, part, loops
        self.lanes: list[Lane] = []
        self.ready = 0  # of its lanes, since such a time, and such an `any_idle_time`
        self.since = self.idle_before = 0.0
        self.waits = [0.0] * (AT_GROUPS - FOR_PALLET + groups)


class Lane:
    def __init__(self, order: Order, clamping: Clamping, key: int, loops: Iterator[Loop]) -> None:
        self.order, self.clamping, self.key, self.later = order, clamping, key, loops
        self.next: Loop | None = None
        self.stock, self.running = 0.0, 0
        self.is_ready, self.idle_before = False, 0.0

    def __lt__(self, other: Lane) -> bool:
        return self.key < other.key

    @property
    def has_parts(self) -> bool:
        return self.next is not None and self.stock >= self.next[2][0]


class OrderDesk(Dispatcher):
    def __init__(
        self,
        env: simpy.Environment,
        plant: Plant,
        blocks: Iterator[Block],
        unpack: Unpack,
        stop: Callable[[], None],
    ) -> None:
        super().__init__(env, plant)
        self.plant, self.stop, self.most_open = plant, stop, most_open(plant)
        self.later = (order for block in blocks for order in self._one_by_one(block, unpack))
        self.coming = next(self.later, None)
        self.expects = False  # whether it will wake when that one is released
        self.open = 0
        self.ready: dict[ResourcePool | None, list[Lane]] = {k: [] for k in (None, *self.fixtures)}
        self.lanes: dict[int, Lane] = {}  # by the number of the pallet
        self.done: list[tuple[float, ...]] = []

    def start_loop(self, pallet: FreePallet) -> bool:
        self._admit()
        if (lane := self._take_first()) is None or (loop := lane.next) is None:
            return False
        order, clamping, size = lane.order, lane.clamping, loop[2][0]
        lane.next, lane.stock, lane.running = (
            next(lane.later, None),
            lane.stock - size,
            lane.running + 1,
        )
        if clamping.fixture:
            clamping.fixture.request(lambda: None)
            clamping.fixture.wait_time += self.any_idle_time - lane.idle_before
        lane.idle_before = self.any_idle_time
        if clamping.follows:
            clamping.count_between(-size, self.env.now)
        if lane.has_parts:
            heapq.heappush(self.ready[clamping.fixture], lane)
        else:
            self._withdraw(lane)
        self.lanes[pallet.number], pallet.order = lane, order.facts
        pallet.urgency = order.facts.due if self.plant.queues == "due" else order.facts.priority
        pallet.waits = [0.0] * (1 + len(self.plant.groups))
        pallet.start_loop(loop)
        return True

    def close(self, pallet: FreePallet) -> None:
        self.count_idle_time()
        lane, (size, good), now = self.lanes.pop(pallet.number), pallet.load, self.env.now
        order = lane.order
        if lane.clamping.fixture:
            lane.clamping.fixture.release()
        self._supply(order.lanes[0], size - good, now)
        for following in order.lanes[pallet.part - order.part + 1 :][:1]:
            following.clamping.count_between(good, now)
            self._supply(following, good, now)
        lane.running, order.loops_left = lane.running - 1, order.loops_left - 1
        if not (lane.running or lane.next):
            for column, wait in enumerate(pallet.waits, FOR_TRANSPORT - FOR_PALLET):
                order.waits[column] += wait
        if not order.loops_left:
            pallet.note_delivery()
            self._deliver(order)

    def _deliver(self, order: Order) -> None:
        facts = order.facts
        times = facts.release, facts.due, self.env.now
        self.done.append((facts.number, order.part, *times, self.open, *order.waits))
        self.open -= 1
        order.lanes.clear()
        if isinstance(self.plant.dated_orders, Book) and not (self.open or self.coming):
            self.stop()

    def _admit(self) -> None:
        """Take in all that have been released, so that a pallet chooses among them all."""
        while (order := self.coming) is not None:
            if (release := order.facts.release) > self.env.now:
                if not self.expects:
                    self.expects = True
                    self.env.timeout(release - self.env.now).callbacks.append(self._wake)
                return
            if self.open == self.most_open:
                return
            self.open, self.coming = self.open + 1, next(self.later, None)
            self._supply(order.lanes[0], order.facts.quantity, release)

    def _wake(self, _: simpy.Event) -> None:
        self.expects = False
        self.count_idle_time()
        self._admit()
        self.recall_pallets()

    def _supply(self, lane: Lane, parts: float, since: float) -> None:
        lane.stock += parts
        if lane.is_ready or not lane.has_parts:
            return
        lane.is_ready, lane.idle_before, order = True, self.any_idle_time, lane.order
        heapq.heappush(self.ready[lane.clamping.fixture], lane)
        if not order.ready:
            order.since, order.idle_before = since, self.any_idle_time
        order.ready += 1

    def _withdraw(self, lane: Lane) -> None:
        order = lane.order
        lane.is_ready, order.ready = False, order.ready - 1
        if not order.ready:
            for_fixture = self.any_idle_time - order.idle_before
            order.waits[0] += max(self.env.now - order.since - for_fixture, 0.0)
            order.waits[1] += for_fixture

    def _take_first(self) -> Lane | None:
        """Of the lanes whose fixture is free."""
        heaps = {fixture: heap for fixture, heap in self.ready.items() if heap}
        free = [heap for kind, heap in heaps.items() if not kind or kind.in_use < kind.units]
        if not free:
            self.wanted = min(heaps, key=lambda fixture: heaps[fixture][0], default=None)
            return None
        if not callable(self.plant.release):
            return heapq.heappop(min(free, key=lambda heap: heap[0]))
        lanes = sorted(lane for heap in free for lane in heap)
        orders = list({lane.order: lane.order.facts for lane in lanes}.values())
        picked = orders[ask("release", self.plant.release, orders, self.env.now)]
        lane = next(lane for lane in lanes if lane.order.facts is picked)
        self.ready[lane.clamping.fixture].remove(lane)
        heapq.heapify(self.ready[lane.clamping.fixture])
        return lane

    def _one_by_one(self, block: Block, unpack: Unpack) -> Iterator[Order]:
        loops, width = unpack(block.loops), np.shape(block.lanes)[1]
        columns = (column.tolist() for column in (*block.orders, block.lanes))
        for number, part, quantity, release, due, priority, rank, counts in zip(
            *columns, strict=True
        ):
            facts = WaitingOrder(
                number, self.plant.parts[part].name, quantity, release, due, priority
            )
            order = Order(facts, part, sum(counts), len(self.plant.groups))
            for at, count in enumerate(filter(None, counts)):  # later clampings go first
                own = iter(list(islice(loops, count)))
                order.lanes.append(
                    lane := Lane(order, self.clampings[part + at], rank * width - at, own)
                )
                lane.next = next(own)
            yield order
