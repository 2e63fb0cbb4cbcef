"""A pool of counted resources, such as a crew: first come, first served."""

from collections import deque
from collections.abc import Callable

import simpy

from simulation.shop.week import Week


class ResourcePool:
    def __init__(self, env: simpy.Environment, units: float, week: Week | None, row: int) -> None:
        self.env, self.units, self.in_use = env, units, 0
        self.queue: deque[Callable[[], None]] = deque()
        self.since = self.use_time = self.wait_time = 0.0
        self.requests = 0
        self.week, self.row = week, row  # counts units in use; the next row counts the queue

    def request(self, then: Callable[[], None]) -> bool:
        """Call `then` at the moment that a unit is granted. True if that is now."""
        granted = self.in_use < self.units
        self._account(self.row if granted else self.row + 1, 1)
        self.requests += 1
        if granted:
            self.in_use += 1
            then()
        else:
            self.queue.append(then)
        return granted

    def release(self) -> None:
        self._account(self.row + 1 if self.queue else self.row, -1)
        if self.queue:
            self.queue.popleft()()
        else:
            self.in_use -= 1

    def times(self, now: float) -> tuple[float, float]:
        """The time that units have been in use, and that requests have waited."""
        span = now - self.since
        return self.use_time + self.in_use * span, self.wait_time + len(self.queue) * span

    def _account(self, row: int, change: int) -> None:
        if self.week:
            self.week.count(row, change)
        self.use_time, self.wait_time = self.times(self.env.now)
        self.since = self.env.now
