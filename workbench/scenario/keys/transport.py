"""The keys of a fleet or a conveyor, and of its layout."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema, field_validator

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Keys, key
from workbench.scenario.keys.distribution import Distribution, shape
from workbench.scenario.keys.hours import Hours
from workbench.scenario.keys.machines import Failures, Shared
from workbench.scenario.keys.money import Ownable
from workbench.scenario.keys.parts import TableFile
from workbench.scenario.keys.resources import Pallet
from workbench.scenario.keys.values import (
    Cost,
    Fewest,
    LayoutUnit,
    Most,
    Name,
    Positive,
    PositiveTime,
    Speed,
    Time,
    TimePerBatch,
    one_of,
    several,
)

TransportKind = Literal["agv", "conveyor"]
Dispatch = Literal["fifo", "nearest"]


def _matrix_row(given: object, info: ValidationInfo) -> tuple[float, ...]:
    """Under a unit of the layout's own, the entries are plain numbers."""

    def entry(value: object) -> float:
        return values.workload(values.number(value) if info.data.get("unit") else value, info)

    return values.each(entry, given, limits.LAYOUT_PLACES)


_Row = Annotated[
    tuple[float, ...], BeforeValidator(_matrix_row), WithJsonSchema(values.TIMES_SCHEMA)
]
_Places = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda given: values.each(values.name, given, limits.LAYOUT_PLACES)),
    Holds("names"),
]


class Layout(Keys):
    """A from-to matrix of times, or of distances when the transport has a speed."""

    places: _Places = key('Machine types or groups ("Mill 2"), L/UL, and perhaps "Storage".', ...)
    unit: LayoutUnit | None = key('The unit of the matrix, such as "m", "ft" or "s".')
    matrix: Annotated[tuple[_Row, ...], several(limits.LAYOUT_PLACES)] = key(
        "A row for each place that trips start from, in the order of `places`.", ...
    )

    @field_validator("matrix")
    @classmethod
    def _square(cls, matrix: tuple[_Row, ...], info: ValidationInfo) -> tuple[_Row, ...]:
        size = len(info.data.get("places", ()))
        if size and [len(row) for row in matrix] != [size] * size:
            raise ValueError(f"must have {size} rows of {size} values, one for each place.")
        return matrix


class LayoutFile(TableFile):
    """A from-to matrix in a file."""

    places: _Places = key("The names of its rows and columns, if it has none.", ())
    unit: LayoutUnit | None = key("Its unit, whatever the file says.")


class TransportKeys(Ownable):
    kind: Annotated[TransportKind, one_of("agv", "conveyor")] | None = key(
        "`agv` is a fleet to size; `conveyor` is a delay with no queue.", otherwise="`agv`"
    )
    name: Name | None = key("A name of its own.", otherwise="AGV or Conveyor")
    workload: TimePerBatch | None = key(
        "All of one pallet's moves in a loop, or a list with one for each batch size.",
        hint="All of one pallet's moves in a loop: 5, or by batch size 5; 6; 7. Or give a layout.",
    )
    cost: Cost | None = key("Yearly cost of one vehicle, or of the whole conveyor.", otherwise="0")
    min_count: Fewest | None = Shared.min_count
    max_count: Most | None = Shared.max_count
    available: PositiveTime | None = Shared.available
    time_factor: Positive | None = Shared.time_factor
    hours: Hours | None = Shared.hours
    time: Distribution | None = shape("The shape of a move's time.", "exponential")
    failures: Failures | None = Shared.failures
    layout: Annotated[Layout, Holds("text")] | None = key(
        "In place of `workload`: a from-to matrix with a row for each machine type and L/UL.",
        hint="In place of workload: the name of a sheet, such as Layout.",
        example="travel.csv",
        conditional=True,
    )
    speed: Speed | None = key(
        'For a layout of distances: "1.2 m/s", or a number in its unit per `time_unit`.',
        example="1.2 m/s",
        conditional=True,
    )
    handling: Time | None = key(
        "Time for each pick-up and each drop-off, on a layout.",
        otherwise="0",
        example=0.25,
        conditional=True,
    )
    dispatch: Annotated[Dispatch, one_of("fifo", "nearest")] | None = key(
        "Which pallet a free vehicle takes, on a layout: `fifo` or `nearest`.",
        otherwise="`fifo`",
        example="nearest",
        conditional=True,
        simulation_only="the dispatch rule",
    )


class TransportAlternative(TransportKeys):
    """Another way to move pallets. It inherits every key that it leaves out."""

    name: Name = key("A name of its own.", ...)
    pallet: Pallet | None = key(
        "An alternative's own pallets.",
        otherwise="the usual ones",
        hint="Only for an alternative with its own pallets.",
    )


class Transport(TransportKeys):
    """What moves the pallets. Without it, moves take no time."""

    alternative: Annotated[tuple[TransportAlternative, ...], several(limits.ALTERNATIVES)] = key(
        "Other ways to move the pallets. Each inherits the keys that it leaves out.",
        (),
        example=[{"name": "Belt", "kind": "conveyor", "cost": 20000}],
        conditional=True,
    )
