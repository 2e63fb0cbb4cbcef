"""What is simulated. All times are in one unit, whichever the caller likes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile
from typing import TypeVar

from simulation.model.checks import check_amount, check_choice, check_count
from simulation.model.distributions import Shape
from simulation.model.hours import Hours
from simulation.model.orders import Book, Stream
from simulation.model.rules import QueueRule, ReleaseRule

EXPONENTIAL = Shape()
OPEN_ORDERS = 100

Derived = TypeVar("Derived")


@dataclass(frozen=True)
class Failures:
    """Breakdowns: `mtbf` is the mean time from a repair to the next, `mttr` that of a repair.

    By the "working" `clock` only busy time counts. By the "calendar" all time does.
    """

    mtbf: float
    mttr: float
    up: Shape = EXPONENTIAL
    repair: Shape = EXPONENTIAL
    clock: str = "working"

    @property
    def by_calendar(self) -> bool:
        return self.clock == "calendar"

    def __post_init__(self) -> None:
        check_choice("clock", self.clock, ("working", "calendar"))
        check_amount("mtbf", self.mtbf, positive=True)
        check_amount("mttr", self.mttr)


@dataclass(frozen=True)
class Crew:
    """People who are all present in the same hours. None is as many as needed, or always."""

    name: str
    people: int | None
    hours: Hours | None = None

    def __post_init__(self) -> None:
        check_count(f"{self.name}: people", self.people, 1)


@dataclass(frozen=True)
class Fixture:
    """One kind of fixture. A loop that needs it holds one from its start to its end."""

    name: str
    count: int

    def __post_init__(self) -> None:
        check_count(f"{self.name}: count", self.count, 1)


@dataclass(frozen=True)
class Group:
    """Identical machines that share an input and an output buffer; None is unlimited.

    `stream` names the random numbers of its breakdowns. A visit takes one person of
    `plant.crews[crew]`, and goes on only in both the crew's hours and the group's own.
    """

    name: str
    machines: int
    input_buffer: int | None = None
    output_buffer: int | None = None
    failures: Failures | None = None
    stream: str = ""
    crew: int | None = None
    hours: Hours | None = None

    def __post_init__(self) -> None:
        check_count(f"{self.name}: crew", self.crew, 0)
        check_count(f"{self.name}: machines", self.machines, 1)
        check_count(f"{self.name}: input_buffer", self.input_buffer, 0)
        check_count(f"{self.name}: output_buffer", self.output_buffer, 0)


@dataclass(frozen=True)
class Step:
    """One visit to `plant.groups[group]`, lasting the sum of `draws` draws of mean `mean`.

    Each draw carries, with chance 1 / `lot`, a whole set-up of mean `setup` and the same shape.
    If the lot is None, each order's first load carries one set-up.
    A step that `continues` is taken exactly when the step before it is, and together they are one
    option. A step that is done `instead` begins another option for the same operation, and each
    option has its relative `share` of the pallets. A pallet takes the operation with its
    `probability`, and at its end each part is lost with chance `scrap`. All steps of an operation
    repeat those two, and all steps of an option its share.

    The draws are for a full pallet. One with fewer parts takes that share of them.
    With `attended`, the group's crew is needed only for set-ups and for a first stretch of that
    mean, which is part of the visit's mean time. The rest goes on in the group's own hours.

    Steps of different plants with the same `stream` get common random numbers; without one, steps
    at the same group number do. Steps of one plant may share a name, and their times are still
    independent. With many parts they should, since each name has a cost in every replication.
    """

    group: int
    mean: float
    shape: Shape = EXPONENTIAL
    draws: int = 1
    stream: str = ""
    setup: float = 0.0
    lot: float | None = 1.0
    probability: float = 1.0
    continues: bool = False
    instead: bool = False
    share: float = 1.0
    scrap: float = 0.0
    attended: float | None = None

    def __post_init__(self) -> None:
        if self.instead or self.share != 1 or self.scrap or self.attended:
            self._check_options()
        check_count("a step's group", self.group, 0)
        check_amount("a step's mean", self.mean)
        check_count("a step's draws", self.draws, 1)
        check_amount("a step's setup", self.setup)
        if self.lot is not None and not 1 <= self.lot < math.inf:
            raise ValueError(f"a step's lot must be a finite number, 1 or more, not {self.lot}")
        if not 0 < self.probability <= 1:
            raise ValueError(
                f"a step's probability must be above 0 and at most 1, not {self.probability}"
            )

    def _check_options(self) -> None:
        check_amount("a step's share", self.share, positive=True)
        check_amount("a step's attended time", self.attended)
        if not 0 <= self.scrap < 1:
            raise ValueError(f"a step's scrap must be 0 or more and below 1, not {self.scrap}")
        if self.instead and self.continues:
            raise ValueError("a step either continues the one before or is done instead of it")


@dataclass(frozen=True)
class Part:
    """A part type and its route. Shares are of the good parts, and need not add up to 1.

    Each loop holds one of `plant.fixtures[fixture]`, and carries `batch` parts if not the plant's.
    One that `follows` is a further clamping of the part before it, and repeats its share. It works
    on the parts that the one before has done, and only the last clamping counts them as made.
    """

    name: str
    share: float
    steps: tuple[Step, ...]
    fixture: int | None = None
    batch: float | None = None
    follows: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", tuple(self.steps))
        check_amount(f"{self.name}: share", self.share)
        check_count(f"{self.name}: fixture", self.fixture, 0)
        check_amount(f"{self.name}: batch", self.batch, positive=True)
        if not any(step.probability == 1 for step in self.steps):
            raise ValueError(f"{self.name}: a route needs at least one step with probability 1")
        for before, step in zip((None, *self.steps), self.steps, strict=False):
            if not (step.continues or step.instead):
                continue
            if not before or (step.probability, step.scrap) != (before.probability, before.scrap):
                raise ValueError(
                    f"{self.name}: a step that continues must follow one with the same probability"
                    " and scrap, and so must one that is done instead"
                )
            if step.continues and step.share != before.share:
                raise ValueError(f"{self.name}: a step that continues must repeat the share")
        if any(step.scrap for step in self.steps):
            check_count(f"{self.name}: with scrap, batch", self.batch, 1)


@dataclass(frozen=True)
class Transport:
    """A fleet of vehicles, or a conveyor when `vehicles` is None.

    A move takes `move` on average, or `travel[origin][destination]` with a layout, and `handling`
    at each end. An extra last row and column of `travel` place the central store.
    """

    vehicles: int | None
    move: float = 0.0
    travel: tuple[tuple[float, ...], ...] | None = None
    handling: float = 0.0
    shape: Shape = EXPONENTIAL
    dispatch: str = "fifo"
    failures: Failures | None = None
    hours: Hours | None = None

    def __post_init__(self) -> None:
        check_count("vehicles", self.vehicles, 1)
        check_amount("move", self.move)
        check_amount("handling", self.handling)
        check_choice("dispatch", self.dispatch, ("fifo", "nearest"))
        if self.travel is None:
            return
        travel = tuple(tuple(map(float, row)) for row in self.travel)
        object.__setattr__(self, "travel", travel)
        if self.move:
            raise ValueError("give the transport either move or travel, not both")
        for row in travel:
            if len(row) != len(travel):
                raise ValueError("travel must be a square matrix")
            for time in row:
                check_amount("a travel time", time)


@dataclass(frozen=True)
class Plant:
    """A shop in which `pallets` pallets circulate, each carrying `batch` parts.

    `period` is the time over which throughput is stated. Without `transport`, moves take no time.
    `storage` is the number of places in the central store; `repairers` None is unlimited.
    In their place, `crews[repair_crew]` may do the repairs.
    While a loop waits for a fixture, only the next `open_orders` - 1 may start before it.
    By "planned" `routing` a pallet draws its option by the shares. By "balanced" it takes the one
    where it should finish soonest.

    Without `orders`, work is always waiting. With them, a free pallet takes the next load of the
    first order by `release`: "due", "fifo" or "priority". A free machine or place takes the first
    pallet by `queues`: "fifo", "due", "priority" or "shortest". Either may be a function of those
    that wait and the time, which returns one of them. Such a plant runs on SimPy, in this process.
    If `flat_out`, orders like these are always waiting, and no dates are closed.
    """

    groups: tuple[Group, ...]
    parts: tuple[Part, ...]
    pallets: int
    period: float
    batch: int = 1
    transport: Transport | None = None
    storage: int = 0
    repairers: int | None = None
    crews: tuple[Crew, ...] = ()
    repair_crew: int | None = None
    fixtures: tuple[Fixture, ...] = ()
    open_orders: int = OPEN_ORDERS
    routing: str = "planned"
    orders: Stream | Book | None = None
    release: str | ReleaseRule = "due"
    queues: str | QueueRule = "fifo"
    flat_out: bool = False

    def __post_init__(self) -> None:
        check_choice("routing", self.routing, ("planned", "balanced"))
        object.__setattr__(self, "groups", tuple(self.groups))
        object.__setattr__(self, "parts", tuple(self.parts))
        object.__setattr__(self, "crews", tuple(self.crews))
        object.__setattr__(self, "fixtures", tuple(self.fixtures))
        check_count("pallets", self.pallets, 1)
        check_count("open_orders", self.open_orders, 1)
        check_amount("period", self.period, positive=True)
        check_count("batch", self.batch, 1)
        check_count("storage", self.storage, 0)
        check_count("repairers", self.repairers, 1)
        check_count("repair_crew", self.repair_crew, 0)
        _check_routes(self)
        _check_crews(self)
        _check_clampings(self)
        _check_orders(self)
        travel = self.transport.travel if self.transport else None
        if travel is not None and len(travel) - len(self.groups) not in (0, 1):
            raise ValueError("travel needs one row per group, and at most one more for the store")

    @property
    def keeps_order_book(self) -> bool:
        """Whether a loop may have to wait, for a fixture or for the clamping before it."""
        return bool(self.fixtures) or any(part.follows for part in self.parts)

    @property
    def has_own_rule(self) -> bool:
        return callable(self.release) or callable(self.queues)

    @property
    def dated_orders(self) -> Stream | Book | None:
        """Its orders, if they come at their own times."""
        return None if self.flat_out else self.orders

    def all_hours(self) -> list[Hours]:
        owners = (*self.crews, *self.groups, self.transport)
        return [owner.hours for owner in owners if owner and owner.hours]


def per_plant(derive: Callable[[Plant], Derived]) -> Callable[[Plant], Derived]:
    """Cache by identity. To hash or compare a large plant takes longer than to simulate it."""
    cached = lru_cache(maxsize=64)(lambda key: derive(key.plant))
    return lambda plant: cached(_Identity(plant))


class _Identity:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    def __hash__(self) -> int:
        return id(self.plant)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.plant is self.plant


def _check_routes(plant: Plant) -> None:
    made = [part for part in plant.parts if part.share > 0]
    if not made:
        raise ValueError("a plant needs a part with a share above zero")
    for part in plant.parts:
        if any(step.group >= len(plant.groups) for step in part.steps):
            raise ValueError(f"{part.name}: a step names a group that the plant does not have")
    moves_take_time = plant.transport and (plant.transport.move or plant.transport.handling)
    if not (moves_take_time or any(s.mean or s.setup for part in made for s in part.steps)):
        raise ValueError("no step takes any time, so throughput has no limit")


def _check_crews(plant: Plant) -> None:
    if len({hours.week for hours in plant.all_hours()}) > 1:
        raise ValueError("all the hours of a plant must have the same week")
    if plant.repair_crew is not None:
        if plant.repairers is not None:
            raise ValueError("give the plant either repairers or a repair_crew, not both")
        if plant.repair_crew >= len(plant.crews):
            raise ValueError("repair_crew names a crew that the plant does not have")
    for group in plant.groups:
        if group.crew is None:
            continue
        if group.crew >= len(plant.crews):
            raise ValueError(f"{group.name} names a crew that the plant does not have")
        crew = plant.crews[group.crew]
        if group.hours and crew.hours and not group.hours.overlaps(crew.hours):
            raise ValueError(f"the hours of {group.name} and of its crew {crew.name} never overlap")


def _check_clampings(plant: Plant) -> None:
    if not plant.keeps_order_book and all(part.fixture is None for part in plant.parts):
        return
    for before, part in zip((None, *plant.parts), plant.parts, strict=False):
        if part.fixture is not None and part.fixture >= len(plant.fixtures):
            raise ValueError(f"{part.name} names a fixture that the plant does not have")
        if not part.follows:
            continue
        if before is None or before.share != part.share:
            raise ValueError(f"{part.name} must follow a part with the same share")
        for each in (before, part):
            check_count(f"{each.name}: batch", each.batch, 1)
    travels = plant.transport and plant.transport.travel
    if travels and not (plant.orders or _begin_together(plant)):
        raise ValueError(
            "with travel, and fixtures or clampings, all loops must begin at one group"
        )


def _check_orders(plant: Plant) -> None:
    if not callable(plant.release):
        check_choice("release", plant.release, ("due", "fifo", "priority"))
    if not callable(plant.queues):
        check_choice("queues", plant.queues, ("fifo", "due", "priority", "shortest"))
    if (orders := plant.orders) is None:
        if plant.release != "due" or plant.queues in ("due", "priority"):
            raise ValueError("a rule for release, and queues by due or priority, need orders")
        if any(step.lot is None for part in plant.parts for step in part.steps):
            raise ValueError("a step needs a lot, unless the plant has orders")
        return
    for part in plant.parts:
        check_count(f"{part.name}: with orders, batch", part.batch, 1)
    count = sum(not part.follows for part in plant.parts)
    if isinstance(orders, Book) and max(orders.parts) >= count:
        raise ValueError("an order names a part that the plant does not have")
    if isinstance(orders, Stream) and len(orders.sizes) not in (0, count):
        raise ValueError("a stream's sizes need one entry for each part")


def _begin_together(plant: Plant) -> bool:
    firsts = set()
    for part in (part for part in plant.parts if part.share):
        later = takewhile(lambda step: step.continues or step.instead, part.steps[1:])
        firsts |= {(s.group, s.probability) for s in (part.steps[0], *later) if not s.continues}
    return firsts == {(min(firsts)[0], 1)}
