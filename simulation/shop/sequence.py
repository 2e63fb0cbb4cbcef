"""The loop sequence of a plant with fixtures or clampings: which loop a free pallet takes.

Loops are opened in turn, and each then asks for its fixture. A fixture that comes free comes with
a free pallet, and both go to the oldest loop that waits for it. Otherwise a pallet opens loops
until one can start, but never more than `open_orders` from the oldest that still waits. So a
scarce fixture stops all parts, and the mix that is made is the mix that was ordered.
"""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Protocol

import simpy

from simulation.model.plant import Plant
from simulation.shop.alarm import Alarm
from simulation.shop.group import Visit
from simulation.shop.resource import ResourcePool

Loop = tuple[int, Iterator[Visit], float, float]  # a part, its visits, its size, and the good parts


class FreePallet(Protocol):
    """What the sequence knows of a pallet."""

    alarm: Alarm

    def start_loop(self, loop: Loop) -> None: ...


class Clamping:
    def __init__(self, fixture: ResourcePool | None, batch: float, follows: bool) -> None:
        self.fixture, self.batch, self.follows = fixture, batch, follows
        self.stock = 0.0  # parts that the clamping before has done, and that no loop has claimed
        self.held: deque[Loop] = deque()  # until their parts are in stock
        self.between = 0.0  # parts that the clamping before has done, and that are on no pallet
        self.between_time = 0.0  # the times at which such parts left, less those at which they came

    def count_between(self, parts: float, now: float) -> None:
        self.between += parts
        self.between_time -= parts * now

    def claim_parts(self) -> bool:
        if self.stock < self.batch:
            return False
        self.stock -= self.batch
        return True


class LoopSequence:
    def __init__(self, env: simpy.Environment, plant: Plant, loops: Iterator[Loop]) -> None:
        self.env, self.loops, self.open_orders = env, loops, plant.open_orders
        pools = [ResourcePool(env, fixture.count, None, 0) for fixture in plant.fixtures]
        self.clampings = [
            Clamping(
                None if p.fixture is None else pools[p.fixture], p.batch or plant.batch, p.follows
            )
            for p in plant.parts
        ]
        self.due: deque[Loop] = deque()  # were held, and are opened before any new loop
        self.waiting: dict[int, Loop] = {}  # for a fixture, by their turns
        self.turns = 0
        self.granted: Loop | None = None  # has its fixture, and is about to get a pallet
        self.idle: deque[FreePallet] = deque()
        self.idle_time = dict.fromkeys(pools, 0.0)  # by the fixture that was wanted longest
        self.since = 0.0

    def give_loop(self, pallet: FreePallet) -> bool:
        """Start the pallet's next loop, or else keep it until `recall_pallets` can."""
        if loop := self._next_to_start():
            pallet.start_loop(loop)
        else:
            self.idle.append(pallet)
        return loop is not None

    def recall_pallets(self) -> None:
        while self.idle and (loop := self._next_to_start()):
            pallet = self.idle.popleft()
            pallet.start_loop(loop)
            pallet.alarm.set(0.0)

    def close(self, part: int, good: float) -> None:
        """A loop has ended. Its fixture comes free, and its parts go on to their next clamping."""
        if self.idle:
            self.idle_time[self._wanted_longest()] += len(self.idle) * (self.env.now - self.since)
        self.since = self.env.now
        done, *others = self.clampings[part : part + 2]
        if done.fixture:
            done.fixture.release()
        if others and (following := others[0]).follows:
            following.stock += good
            following.count_between(good, self.env.now)
            while following.held and following.claim_parts():
                self.due.append(following.held.popleft())

    def _next_to_start(self) -> Loop | None:
        while self.granted is None:
            if self.turns - next(iter(self.waiting), self.turns) >= self.open_orders:
                return None
            turn, self.turns = self.turns, self.turns + 1
            part, *_ = self.waiting[turn] = self.due.popleft() if self.due else self._read_on()
            if fixture := self.clampings[part].fixture:
                fixture.request(partial(self._grant, turn))
            else:
                self._grant(turn)
        loop, self.granted = self.granted, None
        if (clamping := self.clampings[loop[0]]).follows:
            clamping.count_between(-clamping.batch, self.env.now)
        return loop

    def _grant(self, turn: int) -> None:
        self.granted = self.waiting.pop(turn)

    def _read_on(self) -> Loop:
        """The next loop whose parts are there."""
        while True:
            part, *_ = loop = next(self.loops)
            clamping = self.clampings[part]
            if not clamping.follows or clamping.claim_parts():
                return loop
            clamping.held.append(loop)

    def _wanted_longest(self) -> ResourcePool:
        part, *_ = next(iter(self.waiting.values()))
        fixture = self.clampings[part].fixture
        assert fixture is not None
        return fixture

    def between_times(self, now: float) -> list[float]:
        return [each.between_time + each.between * now for each in self.clampings]

    def times(self, now: float) -> list[tuple[float, ...]]:
        """A row of `Totals.fixture_time` for each fixture."""
        idle = dict(self.idle_time)
        if self.idle:
            idle[self._wanted_longest()] += len(self.idle) * (now - self.since)
        return [(*pool.times(now), pool.requests, time) for pool, time in idle.items()]
