"""A scenario as the two stages need it: every default filled in, every inheritance applied.

A `cost` is for a new one in a year, and holds the annuity of the price in its `quote`.
Times are in the scenario's unit. None stands for "unlimited" or "there is none".
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple, TypeAlias

from workbench.scenario.keys.distribution import Distribution
from workbench.scenario.keys.hours import ALWAYS, Spans
from workbench.scenario.keys.transport import Dispatch, TransportKind
from workbench.scenario.resolved.quotes import NO_QUOTE, Quote

Place: TypeAlias = tuple[str, int]
"""A role's name and the number of one of its groups, from 1."""

STORAGE: Place = ("", 0)
"""The central store, as a place in a layout."""

Bounds: TypeAlias = tuple[tuple[float, ...], tuple[float, ...]]

_SLACK = 1e-9


@dataclass(frozen=True)
class Breakdowns:
    mtbf: float
    mttr: float
    up: Distribution
    repair: Distribution
    clock: Literal["working", "calendar"] = "working"

    @property
    def availability(self) -> float:
        return self.mtbf / (self.mtbf + self.mttr)


class Tool(NamedTuple):
    name: str
    slots: int = 1
    cost: float = 0.0
    quote: Quote = NO_QUOTE


class RoleStep(NamedTuple):
    """An operation as its machine type has it. `load` is its time for each part of the mix.

    `follows` is the share of pallets that come to it straight from the type's step before it.
    """

    name: str
    load: float
    tools: tuple[Tool, ...]
    follows: float


def tools_of(steps: Iterable[RoleStep]) -> list[Tool]:
    """What one magazine must hold for these steps. A tool that they share is there once."""
    return list(dict.fromkeys(tool for step in steps for tool in step.tools))


def slots_of(steps: Iterable[RoleStep]) -> int:
    return sum(tool.slots for tool in tools_of(steps))


@dataclass(frozen=True)
class Make:
    """One kind of machine that can fill a role.

    `workload` is TW_c per part. With routes, each step at this role takes `scale` times its own
    workload. `group_counts` are the allowed M_c, rising; the tools need `fewest_groups`.
    `crew` indexes the scenario's crews. At load/unload, `loading` is a part's time in each
    clamping, unless that has a load of its own, which then takes `scale` times as long.
    `attended` is the part of a pallet's visit that needs a person, if that is not all of it.
    """

    name: str
    workload: float
    scale: float
    cost: float
    group_counts: tuple[int, ...]
    fewest_groups: int
    min_workload: float | tuple[float, ...]
    max_workload: float | tuple[float, ...]
    min_count: int
    max_count: int | None
    available: float
    time: Distribution
    failures: Breakdowns | None
    input_buffer: int | None
    output_buffer: int | None
    crew: int | None = None
    hours: Spans = ALWAYS
    magazine: int | None = None
    loading: float = 0.0
    quote: Quote = NO_QUOTE
    attended: float | None = None

    def bounds(self, groups: int) -> Bounds:
        """L_ci and U_ci. A list for another number of groups says nothing about this one."""
        return (
            _per_group(self.min_workload, groups, 0.0),
            _per_group(self.max_workload, groups, self.workload),
        )

    def can_split(self, groups: int) -> bool:
        """Whether some split of the workload among so many groups keeps within the bounds."""
        lows, highs = self.bounds(groups)
        slack = _SLACK * self.workload
        ordered = all(low <= high + slack for low, high in zip(lows, highs, strict=True))
        return ordered and sum(lows) - slack <= self.workload <= sum(highs) + slack


@dataclass(frozen=True)
class Role:
    """A machine type, or load/unload. `makes` holds the base first, then each alternative."""

    name: str
    is_load_unload: bool
    makes: tuple[Make, ...]
    steps: tuple[RoleStep, ...] = ()
    whole_steps: bool = False

    @property
    def lists_tools(self) -> bool:
        return any(step.tools for step in self.steps)

    def steps_at(self, group: int, assignment: Iterable[int]) -> list[RoleStep]:
        return [step for step, at in zip(self.steps, assignment, strict=False) if at == group]


@dataclass(frozen=True)
class Shift:
    """One pattern that a crew could work. `cost` is for one person in all its hours."""

    name: str
    hours: Spans
    cost: float
    min_count: int
    max_count: int | None


@dataclass(frozen=True)
class Crew:
    """`shifts` holds its own pattern first, then each alternative."""

    name: str
    shifts: tuple[Shift, ...]
    repairs: bool


@dataclass(frozen=True)
class Fixture:
    name: str
    cost: float
    min_count: int
    max_count: int | None
    quote: Quote = NO_QUOTE


@dataclass(frozen=True)
class Pallets:
    cost: float
    wip_cost: float
    max_batch: int
    max_count: int | None
    quote: Quote = NO_QUOTE

    def price(self, parts: float) -> float:
        """Of one that holds so many."""
        return self.cost + self.wip_cost * parts


@dataclass(frozen=True)
class Travel:
    """A layout as times: `times[i][j]` is from `places[i]` to `places[j]`, without handling."""

    places: tuple[str, ...]
    times: tuple[tuple[float, ...], ...]
    positions: Mapping[tuple[str, int | None], int]  # group None: all of a role's other groups

    def covers(self, place: Place) -> bool:
        return place in self.positions or (place[0], None) in self.positions

    def index(self, place: Place) -> int:
        """The row and column of a group, or of `STORAGE`."""
        return self.positions[place if place in self.positions else (place[0], None)]

    def time(self, origin: Place, destination: Place) -> float:
        return self.times[self.index(origin)][self.index(destination)]


@dataclass(frozen=True)
class Transporter:
    """A fleet or a conveyor, with the pallets that it carries.

    `cost` is per vehicle, or for a conveyor as a whole. It has either a `layout` or `workloads`:
    W_0 per pallet for each batch size from 1 to `pallet.max_batch`.
    """

    name: str
    kind: TransportKind
    cost: float
    workloads: tuple[float, ...]
    min_count: int
    max_count: int | None
    available: float
    time: Distribution
    failures: Breakdowns | None
    layout: Travel | None
    handling: float
    dispatch: Dispatch
    pallet: Pallets
    hours: Spans = ALWAYS
    quote: Quote = NO_QUOTE

    def workload(self, batch: int) -> float:
        """W_0 per pallet. On a layout it follows from the flows, so this raises ValueError."""
        if self.layout is not None:
            raise ValueError(f"{self.name} has a layout, so its workload depends on the design.")
        return self.workloads[batch - 1]


@dataclass(frozen=True)
class Operation:
    """A step at `roles[role]`, timed for the base make. With no `time`, the make's applies.

    `workload` is one part's time without set-ups, and `probability` the share of pallets that stop.
    `name` is the part's with the step's number from 1, as in "Housing.2".

    Where the step has a choice of types, this is the option that takes a `share` of those pallets.
    So many parts are `started` at the step for each that comes out good at the end of the route.
    With `per_order`, an order's first load carries the set-up, and `lot` is the mean order's size.
    """

    role: int
    machine: str
    workload: float
    time: Distribution | None
    setup: float = 0.0
    lot: float = 1.0
    probability: float = 1.0
    name: str = ""
    tools: tuple[Tool, ...] = ()
    share: float = 1.0
    scrap: float = 0.0
    started: float = 1.0
    attended: float | None = None
    per_order: bool = False

    @property
    def taken(self) -> float:
        """The share of the pallets that reach the step, and stop at this type."""
        return self.probability * self.share

    @property
    def load(self) -> float:
        """The mean time that it adds for each good part."""
        return self.taken * self.started * (self.workload + self.setup / self.lot)

    def attended_on(self, make: Make) -> float | None:
        """For one pallet, and without set-ups. None if a person stays throughout, or none comes."""
        if make.crew is None:
            return None
        return make.attended if self.attended is None else self.attended * make.scale


@dataclass(frozen=True)
class Clamping:
    """One loop. `fixture` indexes the scenario's fixtures. None leaves the other two as usual.

    The options of a step stand side by side in the `route`, and have the same name.
    """

    route: tuple[Operation, ...]
    fixture: int | None = None
    per_pallet: int | None = None
    load: float | None = None

    @cached_property
    def steps(self) -> tuple[tuple[Operation, ...], ...]:
        """The options of each step, of which a pallet takes one at most."""
        return tuple(tuple(options) for _, options in groupby(self.route, attrgetter("name")))

    @property
    def started(self) -> float:
        """The parts that are loaded for each good one."""
        return self.route[0].started if self.route else 1.0

    def loading(self, make: Make) -> float:
        """A part's time at this make of load/unload."""
        return make.loading if self.load is None else self.load * make.scale


@dataclass(frozen=True)
class Product:
    """A part type with a share above 0. The shares sum to 1; the route leaves out load/unload."""

    name: str
    share: float
    clampings: tuple[Clamping, ...]

    @property
    def route(self) -> tuple[Operation, ...]:
        """The steps of all its clampings."""
        return tuple(step for clamping in self.clampings for step in clamping.route)

    @property
    def steps(self) -> tuple[tuple[Operation, ...], ...]:
        return tuple(options for clamping in self.clampings for options in clamping.steps)


def _per_group(bound: float | tuple[float, ...], groups: int, default: float) -> tuple[float, ...]:
    if isinstance(bound, tuple):
        return bound if len(bound) == groups else (default,) * groups
    return (bound,) * groups
