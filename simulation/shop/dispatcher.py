"""What gives free pallets their loops, in a plant with fixtures, clampings or orders."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from typing import Protocol

import simpy

from simulation.model.plant import Plant
from simulation.model.rules import WaitingOrder
from simulation.shop.alarm import Alarm
from simulation.shop.group import Visit
from simulation.shop.resource import ResourcePool

Loop = tuple[int, Iterator[Visit], tuple[float, float]]  # a part; its size and its good parts


class FreePallet(Protocol):
    """What a dispatcher knows of a pallet."""

    number: int
    alarm: Alarm
    part: int
    load: tuple[float, float]
    order: WaitingOrder | None
    urgency: float
    waits: list[float]

    def start_loop(self, loop: Loop) -> None: ...

    def note_delivery(self) -> None: ...


class Clamping:
    def __init__(self, fixture: ResourcePool | None, batch: float, follows: bool) -> None:
        self.fixture, self.batch, self.follows = fixture, batch, follows
        self.between = 0.0  # parts that the clamping before has done, and that are on no pallet
        self.between_time = 0.0  # the times at which such parts left, less those at which they came

    def count_between(self, parts: float, now: float) -> None:
        self.between += parts
        self.between_time -= parts * now


class Dispatcher(ABC):
    def __init__(self, env: simpy.Environment, plant: Plant) -> None:
        self.env = env
        self.fixtures = [ResourcePool(env, fixture.count, None, 0) for fixture in plant.fixtures]
        self.clampings = [
            Clamping(
                None if p.fixture is None else self.fixtures[p.fixture],
                p.batch or plant.batch,
                p.follows,
            )
            for p in plant.parts
        ]
        self.idle: deque[FreePallet] = deque()
        self.wanted: ResourcePool | None = None  # the fixture for want of which they are idle
        self.idle_time = dict.fromkeys(self.fixtures, 0.0)
        self.any_idle_time = self.since = 0.0

    @abstractmethod
    def start_loop(self, pallet: FreePallet) -> bool:
        """False if none can start, and then `wanted` says why."""

    @abstractmethod
    def close(self, pallet: FreePallet) -> None:
        """Its loop has ended."""

    def give_loop(self, pallet: FreePallet) -> bool:
        """Start the pallet's next loop, or else keep it until `recall_pallets` can."""
        if not (started := self.start_loop(pallet)):
            self.idle.append(pallet)
        return started

    def recall_pallets(self) -> None:
        while self.idle and self.start_loop(self.idle[0]):
            self.idle.popleft().alarm.set(0.0)

    def count_idle_time(self) -> None:
        """Before anything that may change which pallets are idle."""
        span, self.since = self.env.now - self.since, self.env.now
        if self.idle:
            self.any_idle_time += span
            if self.wanted:
                self.idle_time[self.wanted] += len(self.idle) * span

    def between_times(self, now: float) -> list[float]:
        return [each.between_time + each.between * now for each in self.clampings]

    def times(self, now: float) -> list[tuple[float, ...]]:
        """A row of `Totals.fixture_time` for each fixture."""
        idle = dict(self.idle_time)
        if self.idle and self.wanted:
            idle[self.wanted] += len(self.idle) * (now - self.since)
        return [(*pool.times(now), pool.requests, time) for pool, time in idle.items()]
