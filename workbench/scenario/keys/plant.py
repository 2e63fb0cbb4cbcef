"""The tables of a scenario file, under the file's own key names.

None means that the file leaves a key out. Defaults and inheritance are applied in `resolve`, so
that a saved scenario follows a changed key just as its file would.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Keys
from workbench.scenario.keys.distribution import Distribution, mean_of
from workbench.scenario.keys.values import (
    ColumnUnit,
    Cost,
    Fewest,
    GroupCount,
    KeyFault,
    LayoutUnit,
    Limit,
    Lot,
    Most,
    Name,
    Places,
    Positive,
    PositiveTime,
    Probability,
    Share,
    Speed,
    Text,
    Time,
    TimePerBatch,
    TimePerGroup,
    TimeUnit,
    Tools,
    one_of,
    whole,
    whole_or_unlimited,
)

Kind = Literal["agv", "conveyor"]
Dispatch = Literal["fifo", "nearest"]


def _optional(description: str) -> Any:
    return Field(default=None, description=description)


def _several(most: int) -> BeforeValidator:
    """Checks a list's length before its tables, so that a huge one is refused at once."""

    def check(given: object) -> object:
        if isinstance(given, dict):
            raise ValueError("must be a list of tables. In TOML, head each with [[two brackets]].")
        return given and values.each(lambda item: item, given, most)

    return BeforeValidator(check)


def _require_mean(workload: float | None, time: Distribution | None, meaning: str) -> None:
    if mean_of(workload, time) is None:
        raise KeyFault("workload", f"is missing. Add it: {meaning}")


class Demand(Keys):
    """What must be made."""

    parts: Positive = Field(description="Parts to make in a period.")
    period: PositiveTime = Field(description="Working time in a period.")


class Failures(Keys):
    """Breakdowns. The time to a failure runs only while the machine or vehicle works."""

    mtbf: PositiveTime | None = _optional("Mean working time between failures.")
    mttr: Time | None = _optional("Mean time to repair. 0 switches failures off.")
    up: Distribution | None = _optional("The shape of the time between failures.")
    repair: Distribution | None = _optional("The shape of the repair time.")


class GroupRange(Keys):
    """Numbers of groups to search."""

    min: GroupCount | None = _optional("The fewest groups. Default: as the tools need.")
    max: GroupCount = Field(description="The most groups.")


def _groups(given: object) -> object:
    if isinstance(given, dict | GroupRange):
        return GroupRange.model_validate(given)
    return values.count(given, 1, limits.GROUPS)


class MachineAlternative(Keys):
    """Another make for a machine's role. It inherits every key that it leaves out."""

    name: Name = Field(description="A name of its own.")
    workload: Time | None = _optional("Mean time for one part, over all groups of this type.")
    cost: Cost | None = _optional("Yearly cost of one machine.")
    groups: Annotated[GroupCount | GroupRange, BeforeValidator(_groups)] | None = _optional(
        "Groups that share the work, or a range to search. Default: tools / magazine, else 1."
    )
    tools: Tools | None = _optional("Tools that all the work needs.")
    magazine: Tools | None = _optional("Tools that one machine holds.")
    min_workload: TimePerGroup | None = _optional("Least time per part that a group may take.")
    max_workload: TimePerGroup | None = _optional("Most time per part that a group may take.")
    min_count: Fewest | None = _optional("Fewest machines to buy.")
    max_count: Most | None = _optional("Most machines to buy.")
    available: PositiveTime | None = _optional("Time that one machine can work in a period.")
    time: Distribution | None = _optional("The shape of its times. Default: exponential.")
    failures: Failures | None = _optional("Breakdowns. Default: none.")
    input_buffer: Places | None = _optional("Places before each group. Default: unlimited.")
    output_buffer: Places | None = _optional("Places after each group. Default: unlimited.")


class Machine(MachineAlternative):
    """A machine type."""

    cost: Cost = Field(description="Yearly cost of one machine.")
    alternative: Annotated[tuple[MachineAlternative, ...], _several(limits.ALTERNATIVES)] = Field(
        default=(), description="Other makes that could fill this role."
    )


class LoadUnload(Machine):
    """The stations where pallets are unloaded and loaded again."""

    name: Name = Field(default="Load/unload", description="A name of its own.")
    workload: Time | None = _optional("Mean time to unload and load one part. May be 0.")
    cost: Cost = Field(default=0.0, description="Yearly cost of one station.")

    @model_validator(mode="after")
    def _has_a_mean(self) -> Self:
        _require_mean(self.workload, self.time, "mean time to unload and load one part. May be 0.")
        return self


class Pallet(Keys):
    """The pallets, each with its fixture."""

    cost: Cost | None = _optional("Yearly cost of one pallet.")
    wip_cost: Cost | None = _optional("Yearly cost of holding one part on a pallet.")
    max_batch: Annotated[int, whole(1, limits.BATCH)] | None = _optional(
        "Most parts on one pallet. Default: 1."
    )
    max_count: Annotated[Limit, whole_or_unlimited(1, limits.PALLETS)] | None = _optional(
        "Most pallets to buy."
    )


def _places(given: object) -> tuple[str, ...]:
    return values.each(values.name, given, limits.LAYOUT_PLACES)


def _matrix_row(given: object, info: ValidationInfo) -> tuple[float, ...]:
    """Under a unit of the layout's own, the entries are plain numbers."""

    def entry(value: object) -> float:
        return values.workload(values.number(value) if info.data.get("unit") else value, info)

    return values.each(entry, given, limits.LAYOUT_PLACES)


_Row = Annotated[
    tuple[float, ...], BeforeValidator(_matrix_row), WithJsonSchema(values.TIMES_SCHEMA)
]


class Layout(Keys):
    """A from-to matrix of times, or of distances when the transport has a speed."""

    places: Annotated[tuple[str, ...], BeforeValidator(_places)] = Field(
        description='Machine types or groups ("Mill 2"), L/UL, and optionally "Storage".'
    )
    unit: LayoutUnit | None = _optional('The unit of the matrix, such as "m", "ft" or "s".')
    matrix: Annotated[tuple[_Row, ...], _several(limits.LAYOUT_PLACES)] = Field(
        description="A row for each place that trips start from, in the order of `places`."
    )

    @field_validator("matrix")
    @classmethod
    def _square(cls, matrix: tuple[_Row, ...], info: ValidationInfo) -> tuple[_Row, ...]:
        size = len(info.data.get("places", ()))
        if size and [len(row) for row in matrix] != [size] * size:
            raise ValueError(f"must have {size} rows of {size} values, one for each place.")
        return matrix


class TableFile(Keys):
    file: str = Field(description="A CSV, TSV or .xlsx file, from the scenario's folder.")
    sheet: str | None = _optional("The sheet, if the file is a workbook with several.")


class LayoutFile(TableFile):
    """A from-to matrix in a file."""

    places: Annotated[tuple[str, ...], BeforeValidator(_places)] = Field(
        default=(), description="The names of its rows and columns, if it has none."
    )
    unit: LayoutUnit | None = _optional("Its unit, whatever the file says.")


class MixColumns(Keys):
    """The heading of each column whose name is not recognised."""

    part: Name | None = None
    mix: Name | None = None
    lot: Name | None = None


class RoutingColumns(MixColumns):
    """The heading of each column whose name is not recognised."""

    step: Name | None = None
    machine: Name | None = None
    workload: Name | None = None
    unit: Name | None = _optional("Each row's unit of the workload.")
    per: Name | None = _optional("The parts that each row's workload is for: its base quantity.")
    setup: Name | None = None
    setup_unit: Name | None = _optional("Each row's unit of the set-up time.")
    probability: Name | None = None
    distribution: Name | None = None
    cv: Name | None = None


class RoutingUnits(Keys):
    """The units of a routing table's times, whatever the file says."""

    workload: ColumnUnit | None = None
    setup: ColumnUnit | None = None


def _headings(given: object) -> tuple[str, ...]:
    listed = [given] if isinstance(given, str) else given
    return values.each(values.name, listed, limits.ROUTING_ROWS) if listed != [] else ()


class Export(TableFile):
    ignore: Annotated[tuple[str, ...], BeforeValidator(_headings)] = Field(
        default=(), description="Columns to leave unread, though they could change the answer."
    )


class MixFile(Export):
    """A table with each part's quantity, and perhaps its lot."""

    columns: MixColumns = MixColumns()


class RoutingFile(Export):
    """A routing table, in place of [[part]]."""

    columns: RoutingColumns = RoutingColumns()
    units: RoutingUnits = RoutingUnits()


class TransportKeys(Keys):
    kind: Annotated[Kind, one_of("agv", "conveyor")] | None = _optional(
        "A fleet of vehicles (agv, the default), or a conveyor: a delay with no queue."
    )
    name: Name | None = _optional("A name of its own.")
    workload: TimePerBatch | None = _optional(
        "Time for all of one pallet's moves in a loop, or a list with one per batch size."
    )
    cost: Cost | None = _optional("Yearly cost of one vehicle, or of the whole conveyor.")
    min_count: Fewest | None = _optional("Fewest vehicles to buy.")
    max_count: Most | None = _optional("Most vehicles to buy.")
    available: PositiveTime | None = _optional("Time that one vehicle can work in a period.")
    time: Distribution | None = _optional("The shape of a move's time. Default: exponential.")
    failures: Failures | None = _optional("Breakdowns of vehicles. Default: none.")
    layout: Layout | None = _optional("A from-to matrix, in place of workload.")
    speed: Speed | None = _optional('Such as "1.2 m/s", when the layout holds distances.')
    handling: Time | None = _optional("Time for each pick-up and each drop-off, on a layout.")
    dispatch: Annotated[Dispatch, one_of("fifo", "nearest")] | None = _optional(
        "Which pallet a free vehicle takes, on a layout: fifo (the default) or nearest."
    )


class TransportAlternative(TransportKeys):
    """Another way to move pallets. It inherits every key that it leaves out."""

    name: Name = Field(description="A name of its own.")
    pallet: Pallet | None = _optional("Its own pallets. Keys left out come from [pallet].")


class Transport(TransportKeys):
    """What moves the pallets. Without it, moves take no time."""

    alternative: Annotated[tuple[TransportAlternative, ...], _several(limits.ALTERNATIVES)] = Field(
        default=(), description="Other ways to move the pallets."
    )


class Step(Keys):
    """One operation of a route."""

    machine: Name = Field(description="The machine type that does it.")
    workload: Time | None = _optional("Mean time for one part.")
    setup: Time | None = _optional("Mean time to set up, once for each lot.")
    lot: Lot | None = _optional("Parts made between set-ups. Default: the part's.")
    probability: Probability | None = _optional("The share of pallets that take it. Default: 1.")
    time: Distribution | None = _optional("The shape of its time. Default: the machine's.")

    @model_validator(mode="after")
    def _takes_time(self) -> Self:
        _require_mean(self.workload, self.time, "mean time for one part.")
        if self.workload == 0 and not self.setup:
            raise KeyFault("workload", "must be more than 0, not 0.")
        return self


class Part(Keys):
    """A part type and its route."""

    name: Name = Field(description="A name of its own.")
    mix: Share | None = _optional('Its share of demand: 0.3, "30 %" or a count. Default: equal.')
    lot: Lot | None = _optional("Parts made between set-ups, for each step that gives none.")
    route: Annotated[tuple[Step, ...], _several(limits.STEPS)] = Field(
        description="Its operations in order, without loading and unloading.", min_length=1
    )


class Storage(Keys):
    """A central store for pallets whose next buffer is full."""

    places: Annotated[int, whole(0, limits.PLACES)] = Field(description="Pallets that it holds.")


class Buffers(Keys):
    """The price of buffer places."""

    cost: Cost = Field(description="Yearly cost of one buffer place. Lets tuning size them.")


class Maintenance(Keys):
    """Who repairs machines and vehicles."""

    repairers: Most | None = _optional("Repairs that can go on at once. Default: unlimited.")


class ScenarioKeys(Keys):
    """A plant to design: its demand, and the equipment that could be bought."""

    format: Annotated[int, whole(1, limits.FORMAT)] = Field(
        default=limits.FORMAT, description="The version of this file format."
    )
    name: Name = Field(default="Unnamed plant", description="The title of reports.")
    time_unit: TimeUnit = Field(
        default="min", description="The unit of every time that names none."
    )
    currency: Text = Field(default="$", description="A label for costs, which are all per year.")
    demand: Demand
    machine: Annotated[tuple[Machine, ...], _several(limits.MACHINE_TYPES)] = Field(
        description="The machine types, in the order that pallets visit them.", min_length=1
    )
    load_unload: LoadUnload | None = None
    transport: Transport | None = None
    pallet: Pallet = Pallet()
    part: Annotated[tuple[Part, ...], _several(limits.PARTS)] = Field(
        default=(), description="Part types with their routes. Default: one average part."
    )
    # Loading puts what these two files hold in `part`, and leaves the keys out.
    parts: RoutingFile | None = None
    mix: MixFile | None = None
    storage: Storage | None = None
    buffers: Buffers | None = None
    maintenance: Maintenance | None = None
