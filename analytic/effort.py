"""The work that a search has done, and the time it has left."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from analytic.jit import Floats
from analytic.queueing.work_split import allocate


class OutOfTimeError(Exception):
    """Unwinds a search whose time limit has passed."""


class StopRequestedError(Exception):
    """Unwinds a search that has been told to stop."""


def after_steps(steps: int) -> Callable[[], bool]:
    """A `should_stop` that bounds a search by its work, which is the same on every computer."""
    taken = count()
    return lambda: next(taken) >= steps


@dataclass
class Effort:
    """Counts of (P2) solves, (P4)' solves and throughput evaluations."""

    deadline: float = math.inf
    heartbeat: Callable[[], None] | None = None
    should_stop: Callable[[], bool] = lambda: False
    p2: int = 0
    p4: int = 0
    throughput: int = 0
    nodes: int = 0

    @property
    def counts(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in ("p2", "p4", "throughput", "nodes")}

    def add(self, other: "Effort") -> None:
        for name, done in other.counts.items():
            setattr(self, name, getattr(self, name) + done)

    def check_time(self) -> None:
        if self.heartbeat:
            self.heartbeat()
        if self.should_stop():
            raise StopRequestedError
        if time.monotonic() > self.deadline:
            raise OutOfTimeError

    @contextmanager
    def unhurried(self) -> Iterator[None]:
        """For a moment, the deadline does not count."""
        deadline, self.deadline = self.deadline, math.inf
        try:
            yield
        finally:
            self.deadline = deadline

    def allocate(
        self, table: Floats, background: Floats, pallets: int, enough: float = math.inf
    ) -> float:
        """One counted solve of (P4)'. Returns log(throughput / demand)."""
        value, evaluations = allocate(table, background, pallets, enough, 1e-13)
        self.p4 += 1
        self.throughput += evaluations
        return value
