"""Counting the orders of one replication as they are done."""

from dataclasses import dataclass, field

import numpy as np

from simulation.measurement.lead_times import LeadTimes
from simulation.model.arrivals import book_rows
from simulation.model.codes import AT_GROUPS, DONE, DUE, FOR_PALLET, NUMBER, OPEN, PART, RELEASED
from simulation.model.distributions import Floats
from simulation.model.hours import SAME_INSTANT
from simulation.model.orders import Book
from simulation.model.plant import Plant
from simulation.model.routes import routes

# The sums that are kept for each order of a book, or each part of a stream.
ORDERS, ON_TIME, FLOW_TIME, TARDINESS, WAITS = range(5)

_HELD = 1 << 13
_MOST_NOTICE = 1e12  # stands for infinity, where an order had no notice at all
# Only the first replications bring their details: those that fill so many cells, or so many runs.
_DETAILED_CELLS, _DETAILED_RUNS = 4_000_000, 10


@dataclass(frozen=True)
class RunDelivery:
    """The `orders` of one replication: a book's, or those of a stream done in the measured time.

    `tardiness` is the mean time past due, where an order on time counts as 0. After a deadlock no
    order is on time.
    """

    orders: int
    on_time: float  # as a share
    flow_time: float  # the mean, from release to done
    tardiness: float
    most_open: int  # at once
    notices: LeadTimes = field(repr=False)  # each order's flow time, as a share of its notice
    details: bytes = field(repr=False)  # see `details_of`

    def notice_needed(self, share: float) -> float:
        """The multiple of each order's notice at which this share would have been on time.

        It is at most 1 just when the share is met. Unlike the share it changes smoothly with the
        design, however far from the target, so a search can steer by it.
        """
        return notice_needed(self.notices, share)


def notice_needed(notices: LeadTimes, share: float) -> float:
    found = notices.quantile(share * (1 - SAME_INSTANT))
    return _MOST_NOTICE if found is None else found


def details_of(plant: Plant, run: RunDelivery) -> Floats:
    """Its rows of sums, which travel and are kept as bytes."""
    return np.frombuffer(run.details, np.float32).astype(float).reshape(-1, _columns(plant))


def _columns(plant: Plant) -> int:
    return WAITS + AT_GROUPS - FOR_PALLET + len(plant.groups)


class DeliveryTally:
    """Orders are summed up in chunks of a fixed size, as loops are."""

    def __init__(self, plant: Plant, cut: float) -> None:
        self._plant, self._cut = plant, cut
        self._is_book = isinstance(plant.orders, Book)
        rows = book_rows(plant).numbers if self._is_book else routes(plant).products
        self._sums = np.zeros((len(rows), _columns(plant)))
        self._held = np.empty((0, AT_GROUPS + len(plant.groups)))
        self._notices, self._most_open = LeadTimes(), 0

    def add(self, orders: Floats) -> None:
        self._held = np.concatenate([self._held, orders[orders[:, DONE] >= self._cut]])
        while len(self._held) >= _HELD:
            self._sum_up(self._held[:_HELD])
            self._held = self._held[_HELD:]

    def result(self, replication: int, end: float, locked: bool) -> RunDelivery:
        self._sum_up(self._held)
        if self._is_book:
            self._count_unfinished(end)
        if locked:
            self._sums[:, ON_TIME] = 0
        orders, *sums = self._sums[:, :WAITS].sum(axis=0).tolist()
        on_time, flow_time, tardiness = (each / (orders or 1) for each in sums)
        is_detailed = replication < max(_DETAILED_CELLS / self._sums.size, _DETAILED_RUNS)
        details = self._sums.astype(np.float32).tobytes() if is_detailed else b""
        notices = LeadTimes() if locked else self._notices
        return RunDelivery(
            int(orders), on_time, flow_time, tardiness, self._most_open, notices, details
        )

    def _sum_up(self, orders: Floats) -> None:
        done, due, released = orders[:, DONE], orders[:, DUE], orders[:, RELEASED]
        just_before = done * (1 - SAME_INSTANT)
        on_time, notice = just_before <= due, due - released
        used = np.divide(
            just_before - released, notice, out=~on_time * _MOST_NOTICE, where=notice > 0
        )
        self._notices += LeadTimes.of(used.clip(0, _MOST_NOTICE))
        self._most_open = int(orders[:, OPEN].max(initial=self._most_open))
        rows = orders[:, NUMBER if self._is_book else PART].astype(int)
        rows = rows if self._is_book else routes(self._plant).product[rows]
        figures = np.ones(len(rows)), on_time, done - released, np.where(on_time, 0, done - due)
        for sums, column in zip(self._sums.T, (*figures, *orders.T[FOR_PALLET:]), strict=True):
            sums += np.bincount(rows, column, len(sums))

    def _count_unfinished(self, end: float) -> None:
        """They are late, by at least the time until the run ended."""
        rows = book_rows(self._plant).take(np.flatnonzero(self._sums[:, ORDERS] == 0))
        self._sums[rows.numbers, ORDERS] = 1
        self._sums[rows.numbers, FLOW_TIME] = np.maximum(end - rows.releases, 0)
        self._sums[rows.numbers, TARDINESS] = np.maximum(end - rows.dues, 0)
        self._notices += LeadTimes.of(np.full(len(rows.numbers), _MOST_NOTICE))
