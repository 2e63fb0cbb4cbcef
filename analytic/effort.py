"""The work that a search has done, and the time it has left."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from analytic.jit import Floats
from analytic.queueing.work_split import allocate


class OutOfTimeError(Exception):
    """Unwinds a search whose time limit has passed."""


@dataclass
class Effort:
    """Counts of (P2) solves, (P4)' solves and throughput evaluations."""

    deadline: float = math.inf
    heartbeat: Callable[[], None] | None = None
    p2: int = 0
    p4: int = 0
    throughput: int = 0
    nodes: int = 0

    def check_time(self) -> None:
        if self.heartbeat:
            self.heartbeat()
        if time.monotonic() > self.deadline:
            raise OutOfTimeError

    def allocate(
        self, table: Floats, background: Floats, pallets: int, enough: float = math.inf
    ) -> float:
        """One counted solve of (P4)'. Returns log(throughput / demand)."""
        value, evaluations = allocate(table, background, pallets, enough, 1e-13)
        self.p4 += 1
        self.throughput += evaluations
        return value
