"""A design file, and what it means in a scenario."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Keys, key
from workbench.scenario.keys.plant import Question
from workbench.scenario.keys.values import Limit, Name, whole
from workbench.scenario.resolved.choices import Shares
from workbench.scenario.scenario import Scenario


def machine_groups(given: object) -> tuple[int, ...]:
    most = limits.MACHINES_OF_A_TYPE
    listed = given if isinstance(given, list | tuple) else [given]
    counts = values.each(lambda count: values.count(count, 1, most), listed, limits.GROUPS)
    if sum(counts) > most:
        raise ValueError(f"add up to {sum(counts):,}, past the limit of {most} of one type.")
    return counts


def _workloads(given: object, info: ValidationInfo) -> tuple[float, ...]:
    times = given if isinstance(given, list | tuple) else [given]
    return values.each(lambda time: values.duration(time, info), times, limits.GROUPS)


def _steps(given: object) -> tuple[tuple[str, ...], ...]:
    def of_a_group(names: object) -> tuple[str, ...]:
        try:
            return values.each(values.name, names, limits.ROUTING_ROWS)
        except ValueError:
            raise ValueError(
                'must list a group\'s steps, as in ["Housing.1", "Cover.2"].'
            ) from None

    return values.each(of_a_group, given, limits.GROUPS)


def _by_name(given: object) -> object:
    if not isinstance(given, dict):
        raise ValueError('must give a count for each name, as in {"Housing A": 6}.')
    return given


def _shares(given: object) -> dict[str, dict[str, float]]:
    if not (isinstance(given, dict) and all(isinstance(each, dict) for each in given.values())):
        raise ValueError('must give shares for each step, as in {"Housing.1": {"Mill": 1}}.')
    found: dict[str, dict[str, float]] = {}
    for step, own in given.items():
        for machine, share in own.items():
            try:
                amount = share if type(share) is float and 0 <= share <= 1 else values.share(share)
            except ValueError as error:
                raise ValueError(
                    f"has {values.shown(machine)} under {values.shown(step)}, which {error}"
                ) from None
            found.setdefault(step, {})[machine] = amount
    return found


def _buffer(given: object) -> Any:
    return values.one_or_each(
        lambda places: values.count_or_unlimited(places, 0, limits.PLACES), given, limits.GROUPS
    )


BufferPlaces = Annotated[Limit | tuple[Limit, ...], BeforeValidator(_buffer)]


_BUFFER = key(
    'A number or "unlimited", or a list with one for each group.',
    otherwise="the scenario's",
    unit="places",
)


class StationKeys(Keys):
    name: Name = key("The machine type, as the scenario names it.", ...)
    machines: Annotated[tuple[int, ...], BeforeValidator(machine_groups)] = key(
        "Machines in each group, such as [2, 1].", ..., example=[1]
    )
    workloads: Annotated[tuple[float, ...], BeforeValidator(_workloads), Holds("times")] | None = (
        key("Each group's time for one part.", otherwise="the best split")
    )
    steps: Annotated[tuple[tuple[str, ...], ...], BeforeValidator(_steps)] | None = key(
        'Each group\'s whole steps, such as [["Housing.1", "Cover.2"], ["Housing.3"]].',
        otherwise="with `whole_steps`, the best found",
    )
    equipment: Name | None = key("The name of an alternative.", otherwise="the type's own make")
    input_buffer: BufferPlaces | None = _BUFFER
    output_buffer: BufferPlaces | None = _BUFFER


class CrewKeys(Keys):
    name: Name = key("The crew, as the scenario names it.", ...)
    people: Annotated[int, whole(0, limits.MACHINES)] = key(
        "People present at a time.", ..., unit="people", example=1
    )
    alternative: Name | None = key("The name of a shift pattern.", otherwise="the crew's own")


class DesignKeys(Keys):
    batch: Annotated[int, whole(1, limits.BATCH)] = key(
        "Parts on one pallet, up to `max_batch`.", 1
    )
    pallets: Annotated[int, whole(1, limits.PALLETS)] = key("Pallets in the plant.", ..., example=1)
    vehicles: Annotated[int, whole(0, limits.MACHINES_OF_A_TYPE)] | None = key(
        "1 or more for a fleet, and otherwise 0.", otherwise="0"
    )
    transport: Name | None = key("The name of an alternative.", otherwise="the first")
    stations: Annotated[tuple[StationKeys, ...], Field(max_length=limits.MACHINE_TYPES + 1)] = key(
        "One entry for each machine type that is bought, and for load/unload.", ...
    )
    crews: Annotated[tuple[CrewKeys, ...], Field(max_length=limits.CREWS)] = key(
        "One entry for each crew that has work.", ()
    )
    fixtures: (
        Annotated[dict[str, Annotated[int, whole(1, limits.PALLETS)]], BeforeValidator(_by_name)]
        | None
    ) = key(
        'The count of each kind, such as {"Housing A": 6}.',
        otherwise="stage 1's, for these pallets",
    )
    shares: Annotated[dict[str, dict[str, float]], BeforeValidator(_shares)] | None = key(
        "For each step with a choice, each type's share, such as"
        ' {"Housing.1": {"Four-axis": 0.75, "Five-axis": 0.25}}.',
        otherwise="the CQN's best for these machines",
    )
    storage: Annotated[int, whole(0, limits.PLACES)] | None = key(
        "Places in the store.",
        otherwise="the scenario's; if it is priced, one a pallet",
        unit="places",
    )


@dataclass(frozen=True)
class Station:
    """What fills one role. `make` indexes the role's makes, and each tuple has an entry per group.

    `workloads` sum to the make's workload, or are None if the file leaves the split open. `lows`
    and `highs` always allow a split: they are the make's bounds, unless those rule out this number
    of groups. The buffers are the design's where it gives them, else the make's.
    `assignment` is the group of each of the role's steps, if the file lists them.
    While it `is_ungrouped`, one group stands in for those that are yet to be chosen.
    """

    name: str
    make: int
    machines: tuple[int, ...]
    workloads: tuple[float, ...] | None
    lows: tuple[float, ...]
    highs: tuple[float, ...]
    input_buffers: tuple[int | None, ...]
    output_buffers: tuple[int | None, ...]
    assignment: tuple[int, ...] = ()
    is_ungrouped: bool = False


@dataclass(frozen=True)
class DesignFile:
    """A checked design, with its stations in the order of the scenario's roles.

    `transport` indexes the scenario's transports, and is None if it has none. `notes` say where
    the design goes beyond what the scenario allows.

    Where steps have a choice of types, the roles are those of its own `scenario`. If the file
    leaves the shares open they are equal there, and `with_shares` gives it for any others.
    """

    batch: int
    pallets: int
    vehicles: int
    transport: int | None
    stations: tuple[Station, ...]
    notes: tuple[str, ...]
    crews: tuple[tuple[int, int], ...] = ()  # the pattern and the people of each of the scenario's
    storage: int | None = None
    fixtures: tuple[int | None, ...] = ()  # for each of the scenario's, if the file gives it
    scenario: Scenario | None = None
    with_shares: "Callable[[Shares], DesignFile] | None" = None
    questions: tuple[Question, ...] = ()
