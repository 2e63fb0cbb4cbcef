"""A pool of counted resources, such as repairers: first come, first served."""

from collections import deque
from collections.abc import Callable

import simpy


class ResourcePool:
    def __init__(self, env: simpy.Environment, units: float) -> None:
        self.env, self.units, self.in_use = env, units, 0
        self.queue: deque[Callable[[], None]] = deque()
        self.since = self.use_time = self.wait_time = 0.0

    def request(self, then: Callable[[], None]) -> None:
        """Call `then` at the moment that a unit is granted, which may be now."""
        self._account()
        if self.in_use < self.units:
            self.in_use += 1
            then()
        else:
            self.queue.append(then)

    def release(self) -> None:
        self._account()
        if self.queue:
            self.queue.popleft()()
        else:
            self.in_use -= 1

    def times(self, now: float) -> tuple[float, float]:
        """The time that units have been in use, and that requests have waited."""
        span = now - self.since
        return self.use_time + self.in_use * span, self.wait_time + len(self.queue) * span

    def _account(self) -> None:
        self.use_time, self.wait_time = self.times(self.env.now)
        self.since = self.env.now
