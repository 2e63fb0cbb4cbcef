"""What a simulation reports. Every number is finite, or None where nothing was observed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import mul
from typing import Literal

from simulation.measurement.deliveries import RunDelivery, notice_needed
from simulation.measurement.lead_times import LeadTimes
from simulation.model.deadlock import Deadlock

Verdict = Literal["meets", "short", "marginal", "deadlock"]


@dataclass(frozen=True)
class GroupUse:
    """Shares of the machines' time, which add up to 1, and the mean number of pallets.

    All time outside the hours of the group or its crew is `off_shift`, even if down or blocked.
    """

    name: str
    busy: float
    blocked: float
    down: float
    idle: float
    pallets: float
    off_shift: float = 0.0
    waiting_for_crew: float = 0.0


@dataclass(frozen=True)
class FleetUse:
    """Shares of the vehicles' time, and the mean pallets on a vehicle or waiting for one.

    Handling counts as loaded. A conveyor's shares are those of one carrier per pallet.
    """

    loaded: float
    empty: float
    down: float
    idle: float
    pallets: float
    off_shift: float = 0.0


@dataclass(frozen=True)
class StorageUse:
    places: int
    pallets: float  # mean number waiting in the store for room at a group
    peak: int  # most places taken or reserved at once, warm-up included
    visits: float  # per period


@dataclass(frozen=True)
class ResourceUse:
    """A crew or the repairers, in their own hours only. `units` None is unlimited."""

    name: str
    units: int | None
    in_use: float  # mean number of units
    waiting: float  # mean number of requests
    requests: float  # per period
    mean_wait: float  # of a request

    @property
    def utilization(self) -> float | None:
        return self.in_use / self.units if self.units else None


@dataclass(frozen=True)
class FixtureUse:
    """`orders` are loops. One waits from when a free pallet passes it over until it starts."""

    name: str
    count: int
    in_use: float  # mean number
    orders: float  # per period
    mean_wait: float  # of all its orders, in clock time
    idle_pallets: float  # mean number without a loop, while the first in line waited for this


@dataclass(frozen=True)
class TypicalWeek:
    """Means for each of the 168 hours from Monday 00:00, and machine time in a week.

    A pallet is in stock from the end of one step to the start of the next in its loop, unless the
    next is back at the group where the loop began. The shop is staffed while any crew is present
    or, if it has none, while a group at which loops begin is open.
    """

    working: tuple[tuple[float, ...], ...]  # machines at work, by group and hour
    stock: tuple[float, ...]  # loaded pallets that wait for work
    staffed: tuple[float, ...]  # the share of the hour that is staffed
    staffed_work: tuple[float, ...]  # by group, while the shop is staffed
    unmanned_work: tuple[float, ...]  # and while it is not
    staffed_spans: tuple[tuple[float, ...], ...]  # (start, end), in hours
    open_spans: tuple[tuple[tuple[float, ...], ...], ...]  # the same, of each group's open hours


@dataclass(frozen=True)
class PartFlow:
    """Parts per period, and the time from the start of a part's first loop to the end of its last.

    Both are of the good parts. With several clampings the percentile is not known.
    """

    name: str
    throughput: float
    lead_time: float | None
    lead_time_p95: float | None
    started: float = 0.0  # parts per period, the scrap included


@dataclass(frozen=True)
class OptionUse:
    """The option that begins at `plant.parts[part].steps[step]`, and its share of the operation."""

    part: int
    step: int
    planned: float
    taken: float | None
    visits: float  # pallets per period


@dataclass(frozen=True)
class OrderFlow:
    """Means for one order of a book, or for all the orders of one part.

    An order is done `flow_time` after its release. Its loads waited to start `for_pallet`, which
    includes the time behind its own earlier loads, or `for_fixture` while a pallet stood idle. Its
    last load then spent `for_transport` on the move or waiting for a vehicle, and lost `at_groups`
    beyond its work: in queues, for a person, in breakdowns and in closed hours. With several
    clampings those of each one's last load are added up.
    """

    orders: float  # in one replication
    on_time: float
    flow_time: float
    tardiness: float
    for_pallet: float
    for_fixture: float
    for_transport: float
    at_groups: tuple[float, ...]


@dataclass(frozen=True)
class Delivery:
    """The share of the orders that are done by their due time, between `low` and `high`.

    The `verdict` is against the share required, and None without one. `keeps_up` is the verdict of
    the plant flat out against a stream's rate, and None for a book. If it is short, the backlog
    grows for ever: the share is 0, and there are no details. In a large book the details are those
    of the first replications.
    """

    on_time: float
    low: float
    high: float
    verdict: Verdict | None
    keeps_up: Verdict | None
    flow_time: float | None = None  # the mean, from release to done
    tardiness: float | None = None  # the mean time past due, where an order on time counts as 0
    samples: tuple[float, ...] = ()  # each replication's share
    parts: tuple[OrderFlow | None, ...] = ()  # as in `Estimate.parts`; None where it had no order
    orders: tuple[OrderFlow, ...] = ()  # by row of a book
    backlog: tuple[tuple[float, float, float], ...] = ()  # a book's: (time, open orders, overdue)
    notices: LeadTimes = field(default=LeadTimes(), repr=False)

    def notice_needed(self, share: float) -> float:
        """As for one run, over the orders of them all."""
        return notice_needed(self.notices, share)


@dataclass(frozen=True)
class Run:
    """One replication, after its warm-up.

    After a deadlock the throughput is 0, and the rest describes the time up to it. A book is
    measured from its first release until its last order is done, without the closed dates.
    """

    throughput: float  # parts per period
    operations: int  # visits and moves, warm-up included
    deadlock: Deadlock | None
    groups: tuple[GroupUse, ...]
    fleet: FleetUse | None
    storage: StorageUse | None
    exact: bool  # the plant has no randomness, and this is its long-run throughput
    part_throughputs: tuple[float, ...]  # through each of the plant's parts, or clampings
    lead_times: Sequence[LeadTimes]  # by part
    curve: tuple[int, ...]  # loops ended in equal slices of the run, warm-up included
    batches: tuple[int, ...]  # loops ended in equal slices of the measured time
    resources: tuple[ResourceUse, ...] = ()
    week: TypicalWeek | None = None  # None for a plant that never closes
    fixtures: tuple[FixtureUse, ...] = ()
    luck: tuple[float, ...] = ()  # by group, in parts per period; see `usage.luck`
    lead_time: float | None = None  # a part's mean time through all its clampings
    between: tuple[float, ...] = ()  # by clamping: the mean parts that wait for it after another
    part_starts: tuple[float, ...] = ()  # as `part_throughputs`, with the parts that were lost
    options: tuple[float, ...] = ()  # pallets per period, for each of `Estimate.options`
    delivery: RunDelivery | None = None  # with orders, unless flat out

    def corrected(self, weights: Sequence[float]) -> "Run":
        """With so much of each group's luck taken out of the throughputs."""
        if not (self.throughput and any(weights)):
            return self
        made = self.throughput - math.fsum(map(mul, weights, self.luck))
        parts, starts = (
            tuple(each * made / self.throughput for each in rates)
            for rates in (self.part_throughputs, self.part_starts)
        )
        return replace(self, throughput=made, part_throughputs=parts, part_starts=starts)


@dataclass(frozen=True)
class Estimate:
    """A plant's long-run throughput in parts per period, between `low` and `high`.

    With no `replications` at all, because time ran out, only `low` and `high` mean anything.

    With orders, the throughput, its interval, verdict and samples are those of the plant flat out:
    what it could make. Everything else describes it with its orders, if it can keep up with them.
    """

    throughput: float
    low: float
    high: float
    verdict: Verdict
    replications: int
    operations: int
    warmup: float  # periods cut from each replication
    periods: float  # periods measured in each
    lead_time: float | None  # a part's mean time through all its clampings, and between them
    parts: tuple[PartFlow, ...]
    groups: tuple[GroupUse, ...]
    fleet: FleetUse | None
    storage: StorageUse | None
    deadlock: Deadlock | None
    notes: tuple[str, ...]
    samples: tuple[float, ...]  # each replication's throughput
    curve: tuple[tuple[float, float], ...]  # (time in periods, mean throughput), from time zero
    resources: tuple[ResourceUse, ...] = ()
    cut_short: bool = False  # by the deadline or by `should_stop`
    week: TypicalWeek | None = None  # None for a plant that never closes
    fixtures: tuple[FixtureUse, ...] = ()
    weights: tuple[float, ...] = ()  # how much of each group's luck was taken out of the runs
    uncorrected: tuple[float, ...] = ()  # the samples before that
    lead_times: tuple[float | None, ...] = ()  # each replication's mean
    lead_time_range: tuple[float, float] | None = None  # its interval, if the throughput has one
    options: tuple[OptionUse, ...] = ()  # of every operation that has several
    delivery: Delivery | None = None  # with orders, unless flat out
