"""What machines and vehicles have in common: they work, wear out and account for their time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import simpy

from simulation.codes import DOWN, IDLE, STATES

if TYPE_CHECKING:
    from simulation.shop.pallet import Pallet


@dataclass(frozen=True)
class Wear:
    up_times: Iterator[float]
    repair_times: Iterator[float]


class Server:
    def __init__(self, env: simpy.Environment, number: int, life: float, wear: Wear) -> None:
        self.env = env
        self.number = number
        self.wear = wear
        self.life = life  # busy time until the next failure
        self.unfinished = 0.0  # work that the failure will leave undone
        self.state = self.state_before_failure = IDLE
        self.since = 0.0
        self.time_in = [0.0] * STATES

    def switch(self, state: int) -> None:
        now = self.env.now
        self.time_in[self.state] += now - self.since
        self.state, self.since = state, now

    def work(self, pallet: Pallet, state: int, duration: float) -> None:
        """Wake the pallet when the work is done, or sooner if this server fails."""
        if state != self.state:
            self.switch(state)
        if duration > self.life:
            self.unfinished, duration = duration - self.life, self.life
        self.life -= duration
        pallet.alarm.set(duration)

    def fail(self) -> None:
        self.state_before_failure = self.state
        self.switch(DOWN)

    def resume(self, pallet: Pallet) -> None:
        self.life = next(self.wear.up_times)
        duration, self.unfinished = self.unfinished, 0.0
        self.work(pallet, self.state_before_failure, duration)
