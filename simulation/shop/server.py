"""What machines and vehicles have in common: they work, wear out and account for their time."""

from collections.abc import Callable, Iterator

import simpy

from simulation.model.codes import DOWN, IDLE, NO_LEG, NOBODY, STATES, UNATTENDED
from simulation.shop.alarm import Alarm
from simulation.shop.resource import ResourcePool
from simulation.shop.week import OpenHours, Week


class Server:
    open_hours: OpenHours
    # Only for one that can fail:
    up_times: Iterator[float]
    repair_times: Iterator[float]
    repairers: ResourcePool
    repair_hours: int

    def __init__(self, env: simpy.Environment, number: int, life: float) -> None:
        self.env = env
        self.week: Week | None = None  # only in a plant with hours
        self.hours, self.row = NOBODY, 0  # its own, and where the week counts its station's states
        self.own_hours = NOBODY  # in which it runs unattended
        self.crew: ResourcePool | None = None
        self.tended = False  # whether it holds one of them
        self.number = number
        self.life = life  # busy time until the next failure
        self.unfinished = 0.0  # work that the failure will leave undone
        self.state = self.state_before_failure = IDLE
        self.since = 0.0
        self.time_in = [0.0] * STATES
        self.repair_time = 0.0  # without the waits for a repairer or a shift
        self.ends_about = self.always_left = 0.0  # what balanced routing expects of its visit
        # Only for one that fails by the calendar:
        self.fails_at: float | None = None
        self.interrupted: tuple[Alarm, float] | None = None  # the work left for after the repair
        self.when_tended: Callable[[], None] | None = None  # the repair, by the person called

    def switch(self, state: int) -> None:
        now = self.env.now
        self.time_in[self.state] += now - self.since
        if self.week:
            self.week.count(self.row + self.state, -1)
            self.week.count(self.row + state, 1)
        self.state, self.since = state, now

    def work(self, alarm: Alarm, state: int, duration: float) -> None:
        """Ring the alarm when the work is done, or sooner if this server fails."""
        if self.fails_at is not None:
            self._work_until(self.fails_at, alarm, state, duration)
            return
        if state != self.state:
            self.switch(state)
        if duration > self.life:
            self.unfinished, duration = duration - self.life, self.life
        self.life -= duration
        if self.hours != NOBODY:
            hours = self.own_hours if state == UNATTENDED else self.hours
            duration = self.open_hours.stretch(hours, self.env.now, duration)
        alarm.set(duration)

    def _work_until(self, failure: float, alarm: Alarm, state: int, duration: float) -> None:
        """The pallet sleeps through a breakdown by the calendar, which has a process of its own."""
        if self.state == DOWN:
            self.state_before_failure, self.interrupted = state, (alarm, duration)
            if repair := self.when_tended:
                self.when_tended = None
                repair()
            return
        if state != self.state:
            self.switch(state)
        now, hours = self.env.now, self.own_hours if state == UNATTENDED else self.hours
        delay = self.open_hours.stretch(hours, now, duration)
        if now + delay < failure:
            alarm.set(delay)
        else:
            done = self.open_hours.between(hours, now, failure)
            self.interrupted = alarm, max(duration - done, 0.0)

    def fail(self) -> None:
        self.state_before_failure = self.state
        self.switch(DOWN)

    def repair(self, alarm: Alarm) -> None:
        duration = next(self.repair_times)
        self.repair_time += duration
        alarm.set(self.open_hours.stretch(self.repair_hours, self.env.now, duration))

    def resume(self, alarm: Alarm) -> None:
        self.life = next(self.up_times)
        duration, self.unfinished = self.unfinished, 0.0
        self.work(alarm, self.state_before_failure, duration)


class Vehicle(Server):
    position = 0
    leg = NO_LEG
