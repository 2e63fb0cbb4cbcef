"""The life of a machine or a vehicle that fails by the calendar, whatever it is doing."""

from collections.abc import Callable, Generator
from typing import Any, Protocol

import simpy

from simulation.model.codes import FAIL, IDLE, REPAIR, RESUME, WAITING_FOR_CREW
from simulation.shop.alarm import Alarm
from simulation.shop.server import Server


class Owner(Protocol):
    """A group or the fleet."""

    idle: Any

    def offer(self, server: Any) -> None: ...


class CalendarFailures:
    def __init__(self, server: Server, owner: Owner, note: Callable[[int], None]) -> None:
        self.server, self.owner, self.note = server, owner, note
        self.alarm = Alarm(server.env)
        self._run_for(server.life)

    def recur(self) -> Generator[simpy.Event, None, None]:
        server = self.server
        while True:
            yield self.alarm.rings()
            self.note(FAIL)
            if server.state == IDLE:
                self.owner.idle.remove(server)
            has_operator = server.tended or server.state == WAITING_FOR_CREW
            by_operator = has_operator and server.repairers is server.crew
            server.fail()
            if not by_operator:
                server.repairers.request(self._repair)
            elif server.tended:
                self._repair()
            else:
                server.when_tended = self._repair
            yield self.alarm.rings()
            self.note(RESUME)
            if not by_operator:
                server.repairers.release()
            self._run_for(next(server.up_times))
            server.switch(server.state_before_failure)
            if server.interrupted:
                (alarm, duration), server.interrupted = server.interrupted, None
                server.work(alarm, server.state, duration)
            elif server.state == IDLE:
                self.owner.offer(server)

    def _repair(self) -> None:
        self.note(REPAIR)
        self.server.repair(self.alarm)

    def _run_for(self, life: float) -> None:
        self.server.fails_at = self.server.env.now + life
        self.alarm.set(life)
