"""When tuning must end early: at its time limit, or because its caller says so."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

Reason = Literal["time limit", "interrupted"]


class StoppedError(Exception):
    """Unwinds the work in hand. What has been found so far is kept."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


@dataclass
class Stopper:
    """`deadline` is a value of `time.monotonic()`."""

    should_stop: Callable[[], bool] = lambda: False
    deadline: float = math.inf

    def check(self) -> None:
        if self.should_stop():
            raise StoppedError("interrupted")
        if time.monotonic() >= self.deadline:
            raise StoppedError("time limit")

    @contextmanager
    def within(self, share: float) -> Iterator[None]:
        """For a step that may take only this share of the time that is left."""
        deadline, now = self.deadline, time.monotonic()
        self.deadline = now + share * (deadline - now)
        try:
            yield
        finally:
            self.deadline = deadline
