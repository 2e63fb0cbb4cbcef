"""The design problem, (P1) in the paper: what can be bought and what must be made."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from analytic.choices import Choices, Shares
from analytic.fixtures import FixtureMix
from analytic.jit import Floats
from sizing_core.requirements import TOLERANCE as TOLERANCE

MOST_PALLETS = 10_000
"""No search looks at designs with more pallets than this."""

UNLIMITED = 10**6
"""A server count that no queue ever forms at: a conveyor's."""


Hours = tuple[tuple[float, float], ...]
"""The spans of a week in which something is open, in order, as shares of the week."""

ALWAYS: Hours = ((0.0, 1.0),)


class Visit(NamedTuple):
    """A pallet's visit for one of a role's steps, which comes so `often` in a loop.

    Of its mean `time` the first is `attended`, and so is its mean `setup`. All are in periods. The
    spreads are the squared cvs of the time with a person, and of the rest.
    """

    step: int
    often: float
    time: float
    attended: float
    setup: float
    call_spread: float
    rest_spread: float


@dataclass(frozen=True)
class Running:
    """What a make needs in order to work. It counts only in a problem that has a `week`.

    `crew` indexes the problem's crews. `mtbf` and `mttr` are in periods, and the make's `available`
    already allows for them. `cv` is that of a part's time, for want of a transport's `traffic`.
    `places` are those of its buffers, and every loop starts at a make that `loads`.

    One that `fails_idle` has its `mtbf` in clock time. `visits` are given for each batch size
    where a person is needed for only a part of some.
    """

    hours: Hours = ALWAYS
    crew: int | None = None
    cv: float = 1.0
    mtbf: float = math.inf
    mttr: float = 0.0
    places: float = math.inf
    loads: bool = False
    fails_idle: bool = False
    visits: tuple[tuple[Visit, ...], ...] = field(default=(), hash=False)

    @property
    def availability(self) -> float:
        return 1 / (1 + self.mttr / self.mtbf)


@dataclass(frozen=True)
class Shift:
    """One pattern that a crew could work. `cost` is for one person in all its hours."""

    name: str
    hours: Hours
    cost: float
    min_count: int = 1
    max_count: int | None = None

    @property
    def share(self) -> float:
        return sum(end - start for start, end in self.hours)


@dataclass(frozen=True)
class Crew:
    name: str
    shifts: tuple[Shift, ...]
    repairs: bool = False


@dataclass(frozen=True)
class Week:
    """A week is so many `periods`. The `store` holds pallets beyond the machines and buffers."""

    periods: float
    store: float = math.inf


Assignment = tuple[int, ...]
"""The group of each of a role's steps, from 0."""

UNDECIDED = -1


@dataclass(frozen=True)
class Steps:
    """A role's operations, each of which runs whole at one group.

    Each has its share of the workload and its `tools`, which index `slots` and `costs`. `follows`
    is the share of pallets that come to it straight from the step listed before it. Groups with
    the same entry in `places` are the same to the transport.
    """

    shares: tuple[float, ...]
    tools: tuple[tuple[int, ...], ...] = field(hash=False)
    slots: tuple[int, ...] = field(hash=False)
    costs: tuple[float, ...] = field(hash=False)
    follows: tuple[float, ...] = field(hash=False)
    places: tuple[int, ...] = field(hash=False)


@dataclass(frozen=True)
class Make:
    """One kind of machine, arranged in a given number of groups.

    `workload` is TW_c, per part. `lows` and `highs` are L_ci and U_ci, one per group.
    `available` is P_c, the time that one machine can work in a period. `fixed_cost` is paid
    whatever the number of machines: the groups' buffers, less what owned machines save.

    With `steps`, the search chooses an `assignment` that fits the `magazine`. A make that has one
    is held to its loads by its bounds, and `tooling` is the cost of one machine's tools, by group.
    """

    name: str
    workload: float
    cost: float
    available: float
    lows: tuple[float, ...]
    highs: tuple[float, ...]
    min_count: int = 1
    max_count: int | None = None
    fixed_cost: float = 0.0
    running: Running = Running()
    steps: Steps | None = None
    magazine: float = math.inf
    assignment: Assignment = ()
    tooling: tuple[float, ...] = ()

    @property
    def groups(self) -> int:
        return len(self.lows)


@dataclass(frozen=True)
class Role:
    """A machine type and the makes that could fill it.

    Designs that differ only in the count of a `support` role, such as load/unload stations, are
    the same candidate.
    """

    name: str
    makes: tuple[Make, ...]
    support: bool = False


@dataclass(frozen=True)
class Pallet:
    """`kept` has a count and a unit cost for the pallets, and the places, that are owned."""

    cost: float = 0.0
    wip_cost: float = 0.0
    max_count: int | None = None
    place_cost: float = 0.0  # of its place in the store
    carries: tuple[tuple[float, float], ...] = ()  # `made` and `held`, where they are not the batch
    kept: tuple[tuple[int, float], ...] = ()
    skews: tuple[tuple[float, ...], ...] = ()  # by batch size and role; see `Design.lag`
    stocks: tuple[float, ...] = ()  # by batch size: the parts that wait for a full load
    peaks: tuple[tuple[float, ...], ...] = ()  # by batch size and role; see `most_work`
    yields: tuple[float, ...] = ()  # by batch size, where there is scrap; see `good`
    survivors: tuple[tuple[tuple[float, float], ...], ...] = ()  # see `Design.scrap_lag`

    def made(self, batch: int) -> float:
        """The parts that a loop finishes on average. Each may have taken several clampings."""
        return self.carries[batch - 1][0] if self.carries else batch

    def held(self, batch: int) -> float:
        """The parts on a pallet, on average."""
        return self.carries[batch - 1][1] if self.carries else batch

    def good(self, batch: int) -> float:
        """Those of them that will not be scrapped."""
        return self.held(batch) * (self.yields[batch - 1] if self.yields else 1.0)

    def in_process(self, batch: int, circulating: float) -> float:
        """The good parts on so many pallets, and those that wait between clampings for a load."""
        return circulating * self.good(batch) + (self.stocks[batch - 1] if self.stocks else 0.0)

    def most_work(self, batch: int, role: int) -> float:
        """The most that one pallet can have for a role, in average parts. The fleet comes last."""
        return self.made(batch) * (self.peaks[batch - 1][role] if self.peaks else 1.0)

    def fewest_good(self, batch: int) -> float:
        """The least mean that pallets have anywhere in the plant."""
        ratios = (r for role in self.survivors[batch - 1 : batch] for pair in role for r in pair)
        return self.good(batch) * min(ratios, default=1.0)

    def price(self, batch: int) -> float:
        return self.cost + self.wip_cost * self.held(batch) + self.place_cost

    def unused(self, pallets: float) -> float:
        """The cost of what is kept though so many pallets do not need it."""
        return sum(cost * max(count - pallets, 0) for count, cost in self.kept)

    @property
    def most(self) -> int:
        return min(self.max_count or MOST_PALLETS, MOST_PALLETS)


class Traffic(NamedTuple):
    """How pallets go round one design. `flows` are the moves in a loop, from each group to each.

    A pallet that finds a group's `places` taken, which are those of its input buffer, goes by way
    of the store.

    The others have an entry for each group, and then one for the fleet. `spreads` are the squared
    cvs of a visit. A machine is `down` for a share of its busy time, in `repairs` of so many
    periods. `irregularity` is the sum of the squared cvs of a repair and of the time up to it.
    For one that fails while `idle` too, that is 1 more than the squared cv of a repair, and else 0.
    """

    flows: Floats
    places: Floats
    spreads: Floats
    down: Floats
    repairs: Floats
    irregularity: Floats
    idle: Floats | float = 0.0

    def unevenness(self, busy: Floats) -> Floats:
        """The `irregularity` at these loads. The visits also bear the repairs in the idle time."""
        idle: Floats = self.idle * (1 / busy.clip(1e-9, 1) - 1)
        return self.irregularity + idle


@dataclass(frozen=True)
class Transport:
    """A way to move pallets, with the pallets that it carries.

    `workloads` is W_0(Q), per pallet, for each batch size from 1 to Q_U. `cost` is per vehicle,
    or for the whole of a conveyor. On a layout W_0 depends on the number of groups, so `groups`
    ties these workloads to one group count per role, or to any where it has 0.

    With whole steps W_0 also depends on the assignments, and `workloads` are the least it can be.
    `travel` gives it for each role's groups and assignment, or its least while some are undecided.

    With `traffic`, which is given the makes and the batch size, the refined estimate takes the
    CQN's place.
    """

    name: str
    kind: Literal["agv", "conveyor", "none"]
    workloads: tuple[float, ...]
    cost: float
    available: float
    pallet: Pallet
    min_count: int = 1
    max_count: int | None = None
    groups: tuple[int, ...] | None = None
    running: Running = Running()
    credit: float = field(default=0.0, kw_only=True)  # what owned vehicles and pallets save
    travel: Callable[[Sequence[int], Sequence[Assignment]], float] | None = field(
        default=None, compare=False
    )
    traffic: Callable[[Sequence[Make], int], Traffic] | None = field(default=None, kw_only=True)

    def suits(self, groups: Sequence[int]) -> bool:
        return all(tied in (0, own) for tied, own in zip(self.groups or (), groups, strict=False))

    @property
    def fixed_cost(self) -> float:
        return (self.cost if self.kind == "conveyor" else 0.0) - self.credit

    def as_make(self, batch: int) -> Make:
        """The fleet as one more machine group, with its work counted per part."""
        work = self.workloads[batch - 1] / self.pallet.made(batch)
        if self.kind == "agv":
            cost, fewest, most = self.cost, self.min_count, self.max_count
        else:
            cost, fewest, most = 0.0, UNLIMITED, UNLIMITED
        bounds = (work,)
        return Make(
            self.name, work, cost, self.available, bounds, bounds, fewest, most, 0.0, self.running
        )


@dataclass(frozen=True)
class Problem:
    """`demand` is d, in parts per period.

    With a `week`, the period is clock time, and each `available` is as if open round the clock.
    With `choices`, its workloads are those of equal shares, and `route` states it for any others.
    """

    demand: float
    roles: tuple[Role, ...]
    transports: tuple[Transport, ...]
    crews: tuple[Crew, ...] = ()
    week: Week | None = None
    fixtures: tuple[FixtureMix, ...] = ()  # for each batch size
    choices: Choices | None = None
    route: "Callable[[Shares], Problem] | None" = field(default=None, compare=False)

    @property
    def batches(self) -> range:
        return range(1, max(len(transport.workloads) for transport in self.transports) + 1)

    @property
    def is_cqn(self) -> bool:
        """Whether the CQN judges its designs, and neither the weekly nor the refined estimate."""
        return self.week is None and not any(each.traffic for each in self.transports)

    @property
    def open_roles(self) -> list[int]:
        """Those whose steps are still to be assigned."""
        firsts = enumerate(role.makes[0] for role in self.roles)
        return [at for at, make in firsts if make.steps and not make.assignment]

    def routed(self, shares: Shares) -> "Problem":
        """With fixed routes, and without the roles that are not bought.

        It keeps this problem's demand, crews and limits, and offers no make that this does not.
        """
        if self.route is None:
            return self
        own = self.route(shares)
        makes = {(m.name, m.groups): m for role in self.roles for m in role.makes}
        fleets = {each.name: each for each in self.transports}

        def limited(role: Role) -> Role:
            pairs = (
                (m, makes[m.name, m.groups]) for m in role.makes if (m.name, m.groups) in makes
            )
            found = (replace(m, min_count=o.min_count, max_count=o.max_count) for m, o in pairs)
            return replace(role, makes=tuple(found))

        def limited_fleet(fleet: Transport, like: Transport) -> Transport:
            pallet = replace(fleet.pallet, max_count=like.pallet.max_count)
            return replace(fleet, min_count=like.min_count, max_count=like.max_count, pallet=pallet)

        transports = (limited_fleet(t, fleets[t.name]) for t in own.transports if t.name in fleets)
        roles = tuple(map(limited, own.roles))
        return replace(
            own, demand=self.demand, roles=roles, transports=(*transports,), crews=self.crews
        )

    def roles_with(self, transport: Transport) -> tuple[Role, ...]:
        """The roles, less the makes whose group count this transport is not tied to."""
        if transport.groups is None:
            return self.roles
        return tuple(
            Role(role.name, tuple(m for m in role.makes if tied in (0, m.groups)), role.support)
            for role, tied in zip(self.roles, transport.groups, strict=True)
        )
