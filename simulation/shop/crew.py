"""The repairers, who serve machines and vehicles in the order in which they failed."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from simulation.codes import REPAIR

if TYPE_CHECKING:
    from simulation.shop.pallet import Pallet
    from simulation.shop.server import Server


class Crew:
    def __init__(self, repairers: int) -> None:
        self.free = repairers
        self.calls: deque[tuple[Server, Pallet]] = deque()

    def call(self, server: Server, pallet: Pallet) -> None:
        """Wake the pallet when its server has been repaired."""
        if self.free:
            self.free -= 1
            self._repair(server, pallet)
        else:
            self.calls.append((server, pallet))

    def dismiss(self) -> None:
        if self.calls:
            self._repair(*self.calls.popleft())
        else:
            self.free += 1

    def _repair(self, server: Server, pallet: Pallet) -> None:
        pallet.note(REPAIR, pallet.place, server)
        pallet.alarm.set(next(server.wear.repair_times))
