"""What machines and vehicles have in common: they work, wear out and account for their time."""

from collections.abc import Iterator

import simpy

from simulation.model.codes import DOWN, IDLE, STATES
from simulation.shop.alarm import Alarm
from simulation.shop.resource import ResourcePool


class Server:
    # Only for one that can fail:
    up_times: Iterator[float]
    repair_times: Iterator[float]
    repairers: ResourcePool

    def __init__(self, env: simpy.Environment, number: int, life: float) -> None:
        self.env = env
        self.number = number
        self.life = life  # busy time until the next failure
        self.unfinished = 0.0  # work that the failure will leave undone
        self.state = self.state_before_failure = IDLE
        self.since = 0.0
        self.time_in = [0.0] * STATES

    def switch(self, state: int) -> None:
        now = self.env.now
        self.time_in[self.state] += now - self.since
        self.state, self.since = state, now

    def work(self, alarm: Alarm, state: int, duration: float) -> None:
        """Ring the alarm when the work is done, or sooner if this server fails."""
        if state != self.state:
            self.switch(state)
        if duration > self.life:
            self.unfinished, duration = duration - self.life, self.life
        self.life -= duration
        alarm.set(duration)

    def fail(self) -> None:
        self.state_before_failure = self.state
        self.switch(DOWN)

    def resume(self, alarm: Alarm) -> None:
        self.life = next(self.up_times)
        duration, self.unfinished = self.unfinished, 0.0
        self.work(alarm, self.state_before_failure, duration)
