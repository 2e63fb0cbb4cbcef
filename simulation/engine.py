"""What the rest of the package asks of an engine."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Protocol

from simulation.model.distributions import Floats


class LogEntry(NamedTuple):
    time: float
    pallet: int  # or NOBODY, and then there is no part either
    part: int
    what: int
    place: int
    server: int  # numbered through all the stations, or NOBODY
    order: int  # or NOBODY


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums since time zero."""

    server_time: Floats  # by server and state
    repair_time: Floats  # by server: the work of the repairs that were begun
    pallet_time: Floats  # by place
    resource_time: Floats  # by resource: that units were in use, that requests waited, requests
    fixture_time: Floats  # likewise by fixture, and that pallets stood idle for want of it
    between_time: Floats  # by clamping: that parts waited for it, after the one before
    week_time: Floats  # by count and segment of the week; see `measurement.week`
    option_time: Floats  # by step of an option: the visits chosen, and their mean work
    operations: int
    stored: int  # arrivals at the store
    store_peak: int  # most places taken or reserved at once

    def __sub__(self, earlier: "Totals") -> "Totals":
        """The time between the two. The operations and the peak still count from time zero."""
        sums = [field.name for field in fields(self) if field.name.endswith("_time")] + ["stored"]
        return replace(self, **{s: getattr(self, s) - getattr(earlier, s) for s in sums})


class Engine(Protocol):
    """One replication in progress."""

    @property
    def deadlock_time(self) -> float | None: ...

    @property
    def end_time(self) -> float | None:
        """When it stopped for good: at a deadlock, or when the last order of a book was done."""

    @property
    def idle_pallets(self) -> int:
        """Those that have no loop, for want of a fixture or of an order."""

    def advance(self, until: float) -> bool:
        """Work briefly on the events before `until`. True when none is left, or at its end."""

    def take_loops(self) -> Floats:
        """The loops ended since the last call: (end, start or else < 0, part, size, good parts)."""

    def take_orders(self) -> Floats:
        """The orders done since the last call, in the columns that `codes` names."""

    def take_log(self) -> list[LogEntry]:
        """The events since the last call, if the engine was asked to trace."""

    def totals(self, now: float) -> Totals: ...

    def waits(self) -> list[tuple[int, int, int]]:
        """(pallet, place, destination) of each pallet that is waiting for room."""
