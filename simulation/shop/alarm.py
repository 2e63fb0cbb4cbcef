"""What a pallet sleeps on."""

import simpy


class Alarm:
    """A timeout that can be waited for before anyone knows how long it will be.

    Each sleep takes one `set` and one `rings`, in either loop.
    """

    def __init__(self, env: simpy.Environment) -> None:
        self._env = env
        self._first: simpy.Event | None = None  # made by whichever of the two came first

    def set(self, delay: float) -> None:
        timeout = simpy.Timeout(self._env, delay)
        if self._first is None:
            self._first = timeout
        else:  # the sleeper waits on a stand-in, whose callbacks the timeout takes over
            timeout.callbacks, self._first = self._first.callbacks, None

    def rings(self) -> simpy.Event:
        """The event to yield."""
        event, self._first = self._first, None
        if event is None:
            event = self._first = simpy.Event(self._env)
        return event
