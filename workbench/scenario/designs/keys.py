"""A design file, and what it means in a scenario."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Keys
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


class StationKeys(Keys):
    name: Name = Field(description="The machine type, as the scenario names it.")
    machines: Annotated[tuple[int, ...], BeforeValidator(_machines)] = Field(
        description="Machines in each group, such as [2, 1]."
    )
    workloads: Annotated[tuple[float, ...], BeforeValidator(_workloads)] | None = None
    equipment: Name | None = None
    input_buffer: BufferPlaces | None = None
    output_buffer: BufferPlaces | None = None


class DesignKeys(Keys):
    batch: Annotated[int, whole(1, limits.BATCH)] = 1
    pallets: Annotated[int, whole(1, limits.PALLETS)] = Field(description="Pallets in the plant.")
    vehicles: Annotated[int, whole(0, limits.MACHINES_OF_A_TYPE)] | None = None
    transport: Name | None = None
    stations: tuple[StationKeys, ...] = Field(
        description="One entry for each machine type, and for load/unload.",
        max_length=limits.MACHINE_TYPES + 1,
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
