"""A design file, and what it means in a scenario."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Keys, key
from workbench.scenario.keys.values import Limit, Name, whole


def _machines(given: object) -> tuple[int, ...]:
    most = limits.MACHINES_OF_A_TYPE
    listed = given if isinstance(given, list | tuple) else [given]
    counts = values.each(lambda count: values.count(count, 1, most), listed, limits.GROUPS)
    if sum(counts) > most:
        raise ValueError(f"add up to {sum(counts):,}, past the limit of {most} of one type.")
    return counts


def _workloads(given: object, info: ValidationInfo) -> tuple[float, ...]:
    times = given if isinstance(given, list | tuple) else [given]
    return values.each(lambda time: values.duration(time, info), times, limits.GROUPS)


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
    machines: Annotated[tuple[int, ...], BeforeValidator(_machines)] = key(
        "Machines in each group, such as [2, 1].", ..., example=[1]
    )
    workloads: Annotated[tuple[float, ...], BeforeValidator(_workloads), Holds("times")] | None = (
        key("Each group's time for one part.", otherwise="the best split")
    )
    equipment: Name | None = key("The name of an alternative.", otherwise="the type's own make")
    input_buffer: BufferPlaces | None = _BUFFER
    output_buffer: BufferPlaces | None = _BUFFER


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
        "One entry for each machine type, and for load/unload.", ...
    )


@dataclass(frozen=True)
class Station:
    """What fills one role. `make` indexes the role's makes, and each tuple has an entry per group.

    `workloads` sum to the make's workload, or are None if the file leaves the split open. `lows`
    and `highs` always allow a split: they are the make's bounds, unless those rule out this number
    of groups. The buffers are the design's where it gives them, else the make's.
    """

    name: str
    make: int
    machines: tuple[int, ...]
    workloads: tuple[float, ...] | None
    lows: tuple[float, ...]
    highs: tuple[float, ...]
    input_buffers: tuple[int | None, ...]
    output_buffers: tuple[int | None, ...]


@dataclass(frozen=True)
class DesignFile:
    """A checked design, with its stations in the order of the scenario's roles.

    `transport` indexes the scenario's transports, and is None if it has none. `notes` say where
    the design goes beyond what the scenario allows.
    """

    batch: int
    pallets: int
    vehicles: int
    transport: int | None
    stations: tuple[Station, ...]
    notes: tuple[str, ...]
