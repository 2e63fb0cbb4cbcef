"""The event that a pallet sleeps on."""

import simpy
from simpy.events import NORMAL


class Alarm(simpy.Event):
    """A timeout that can be waited for before anyone knows when it will ring, and used again."""

    def __init__(self, env: simpy.Environment) -> None:
        super().__init__(env)
        self._ok, self._value = True, None  # as in simpy.Timeout, success is settled in advance

    def set(self, delay: float) -> None:
        self.env.schedule(self, NORMAL, delay)

    def rings(self) -> "Alarm":
        """The event to yield. SimPy drops an event's callbacks each time it processes it."""
        self.callbacks = []
        return self
