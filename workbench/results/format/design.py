"""A design, and what its groups and fixtures are for."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.labels import Label


class StationDesign(TypedDict):
    name: str
    machines: list[int]
    workloads: list[float]
    steps: NotRequired[list[list[str]]]
    equipment: NotRequired[str]
    input_buffer: NotRequired[list[int | str]]
    output_buffer: NotRequired[list[int | str]]


class CrewDesign(TypedDict):
    name: str
    people: int
    alternative: NotRequired[str]


class DesignRecord(TypedDict):
    """A valid design file."""

    batch: Annotated[int, Label("Parts on a pallet", "count")]
    pallets: int
    vehicles: int
    transport: NotRequired[str]
    stations: list[StationDesign]
    crews: NotRequired[list[CrewDesign]]
    fixtures: NotRequired[dict[str, int]]
    storage: NotRequired[int]
    shares: NotRequired[dict[str, dict[str, float]]]


class FixturePlan(TypedDict):
    """One kind of fixture. `parts` are the parts, or their clampings, that need it."""

    name: Annotated[str, Label("Fixture", "text")]
    count: Annotated[int, Label("Number", "count")]
    owned: NotRequired[Annotated[int, Label("Owned", "count")]]
    unit_cost: float
    cost: Annotated[float, Label("Cost a year", "money")]
    parts: list[str]


class PlannedStep(TypedDict):
    """`workload` is its time for each part of the whole mix."""

    step: Annotated[str, Label("Operation", "text")]
    workload: Annotated[float, Label("Work", "time")]


class PlannedTool(TypedDict):
    tool: Annotated[str, Label("Tool", "text")]
    slots: Annotated[int, Label("Slots", "count")]


class GroupPlan(TypedDict):
    """A group that runs whole steps. Each of its machines holds all its `tools`."""

    label: Annotated[str, Label("Group", "text")]
    machines: Annotated[int, Label("Machines", "count")]
    workload: Annotated[float, Label("Work", "time")]
    slots: Annotated[int | None, Label("Slots used", "count")]
    magazine: Annotated[int | None, Label("Magazine", "count")]
    steps: list[PlannedStep]
    tools: list[PlannedTool]


class SharedStep(TypedDict):
    """A type's `share` of a step that others can do too, and its time there for one part.

    On `standby` it has no planned work there, but balanced routing may send it some.
    """

    step: str
    workload: float
    setup: NotRequired[float]
    share: float
    quickest: bool
    standby: bool


class TypePlan(TypedDict):
    """A type that is on offer for a step with a choice. With no `machines` it is not bought.

    An `optional` one may go unbought. Its `sole` steps are those that no other type can do.
    """

    name: str
    machines: int
    owned: int
    optional: bool
    sole: list[str]
    steps: list[SharedStep]
