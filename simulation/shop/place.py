"""Somewhere a pallet can be."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Protocol

from simulation.model.rules import WaitingOrder
from simulation.shop.alarm import Alarm
from simulation.shop.server import Server, Vehicle


class Visitor(Protocol):
    """What places, machines and vehicles know of a pallet."""

    number: int
    alarm: Alarm
    place: Place
    target: Place
    duration: float
    rest: float
    mean: float
    always_left: float
    expected: bool
    machine: Server
    vehicle: Vehicle
    in_stock: bool
    next_part: int
    since: float
    urgency: float
    order: WaitingOrder | None

    @property
    def group(self) -> Place: ...

    def grant(self, target: Place) -> None: ...

    def count_as_stock(self, in_stock: bool) -> None: ...

    def note(self, what: int, place: Place, server: Server | None = None) -> None: ...


class Place:
    def __init__(self, number: int, room: int = 0, exits: int = 0) -> None:
        self.number = number
        self.room = room  # places neither taken nor reserved
        self.waiting: dict[Visitor, None] = {}  # for room here, longest first
        self.exits = exits  # places from which a pallet can leave
        self.stuck = 0  # pallets here that are waiting for room elsewhere
        self.pallet_time = 0.0
        self.pick: Callable[[Collection[Visitor]], Visitor] | None = None  # if not the first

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
            (self.pick(self.waiting) if self.pick else next(iter(self.waiting))).grant(self)
        else:
            self.room += 1

    def hand_over(self, pallet: Visitor) -> None:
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
