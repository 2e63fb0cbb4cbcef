"""What the rest of the package asks of an engine."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from simulation.blueprint import Blueprint
from simulation.shapes import Floats


class LogEntry(NamedTuple):
    time: float
    pallet: int
    part: int
    what: int
    place: int
    server: int  # numbered through all the pools, or NOBODY


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums since time zero. The difference of two covers the time between them."""

    server_time: Floats  # by server and state
    pallet_time: Floats  # by place
    operations: int
    stored: int  # arrivals at the store
    store_peak: int  # most places taken or reserved at once


class Engine(Protocol):
    """One replication in progress."""

    @property
    def deadlock_time(self) -> float | None: ...

    def advance(self, until: float) -> bool:
        """Work briefly on the events before `until`. True when none is left, or at a deadlock."""

    def take_loops(self) -> Floats:
        """Rows of (end, start, part) for loops ended since the last call; start < 0 if unknown."""

    def take_log(self) -> list[LogEntry]:
        """The events since the last call, if the engine was asked to trace."""

    def totals(self, now: float) -> Totals: ...

    def waits(self) -> list[tuple[int, int, int]]:
        """(pallet, place, destination) of each pallet that is waiting for room."""


def build(name: str, layout: Blueprint, seed: int, replication: int, *, traced: bool) -> Engine:
    # Imported here so that a process which only runs SimPy never loads numba.
    if name == "compiled":
        from simulation.kernel.driver import Kernel

        return Kernel(layout, seed, replication, traced)
    from simulation.shop.floor import Floor

    return Floor(layout, seed, replication, traced)
