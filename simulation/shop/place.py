"""Somewhere a pallet can be."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simulation.shop.pallet import Pallet


class Place:
    def __init__(self, number: int, room: int = 0, exits: int = 0) -> None:
        self.number = number
        self.room = room  # places neither taken nor reserved
        self.waiting: dict[Pallet, None] = {}  # for room here, longest first
        self.exits = exits  # places from which a pallet can leave
        self.stuck = 0  # pallets here that are waiting for room elsewhere
        self.pallet_time = 0.0

    @property
    def jammed(self) -> bool:
        """No room will come free here until there is room somewhere else."""
        return self.stuck == self.exits

    def reserve(self) -> bool:
        if not self.room:
            return False
        self.room -= 1
        return True

    def free_place(self) -> None:
        if self.waiting:
            next(iter(self.waiting)).grant(self)
        else:
            self.room += 1

    def hand_over(self, pallet: Pallet) -> None:
        """Let go of a pallet that has been picked up."""
        self.free_place()


class Store(Place):
    """The central store, for pallets whose next group is full."""

    arrivals = 0
    peak = 0

    def reserve(self) -> bool:
        reserved = super().reserve()
        self.peak = max(self.peak, self.exits - self.room)
        return reserved
