"""Stage 1's figures for one design."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.terms import Kind, Verdict
from workbench.results.labels import Label


class AnalyticStation(TypedDict):
    """One group. The transport, if any, comes last: its `machines` are the vehicles.

    `workload` is per part, but per pallet for the transport. `utilization` includes repair time; a
    conveyor's is the share of the pallets that are on it. With hours, `pallets` is the plain CQN's.
    """

    name: str
    group: int
    label: Annotated[str, Label("Group", "text")]
    kind: Kind
    machines: Annotated[int, Label("Number", "count")]
    workload: Annotated[float, Label("Work", "time")]
    utilization: Annotated[float, Label("Utilisation", "share")]
    pallets: Annotated[float, Label("Pallets", "number")]
    off_shift: NotRequired[float]


class CaseFigures(TypedDict):
    """`needed` is the `demand`, or more where the limit on lead time takes more."""

    name: Annotated[str, Label("Case", "text")]
    demand: Annotated[float, Label("Demand", "exact")]
    needed: float
    throughput: Annotated[float, Label("Parts", "rate")]
    low: NotRequired[Annotated[float, Label("Low", "rate")]]
    high: NotRequired[Annotated[float, Label("High", "rate")]]
    lead_time: Annotated[float | None, Label("Lead time", "time")]
    on_time: NotRequired[Annotated[float, Label("On time", "share")]]
    required: NotRequired[float]  # the share on time
    verdict: NotRequired[Annotated[Verdict, Label("Verdict", "verdict")]]


class PartYield(TypedDict):
    """So many must be `started` in a period, for the `good` ones of the usual demand."""

    name: str
    good: float
    started: float


class CrewLoad(TypedDict):
    """A crew that attends these `groups`, in its own hours: the share `on_shift` of the week."""

    name: Annotated[str, Label("Crew", "text")]
    people: Annotated[int, Label("People", "count")]
    utilization: Annotated[float, Label("Utilisation", "share")]
    machines_waiting: Annotated[float, Label("Machines waiting", "number")]
    groups: list[str]
    on_shift: float


class Analytic(TypedDict):
    """With hours or crews these are the weekly estimate's figures, and `plain_cqn` is there too.

    So it is with fixtures, for which these figures allow approximately: `idle_pallets` lack one,
    and one more of the `scarcest_fixture` would help more than any other.

    `refined` is the throughput by the refined estimate, or by the weekly one where that applies.
    It does not allow for what is `left_out`.
    """

    throughput: float
    refined: NotRequired[float]
    left_out: NotRequired[list[str]]
    plain_cqn: NotRequired[float]
    lead_time: Annotated[float, Label("Lead time", "time")]
    capacity: float
    bottleneck: Annotated[str, Label("Bottleneck", "text")]
    stations: list[AnalyticStation]
    idle_pallets: NotRequired[float]
    scarcest_fixture: NotRequired[str]
    yields: NotRequired[list[PartYield]]  # with scrap
    crews: NotRequired[list[CrewLoad]]  # with attended times
    usual: NotRequired[CaseFigures]
    cases: NotRequired[list[CaseFigures]]


class Load(TypedDict):
    """`load` is the number of machines that demand keeps busy, `fewest` the count that needs.

    Where that depends on a choice of shifts, they are for this `pattern`, the crew's first. Where
    it depends on a choice of types, they are for the shares that need the cheapest machines. Other
    shares keep from the `least` to the `most` busy.
    """

    name: Annotated[str, Label("Equipment", "text")]
    pattern: NotRequired[Annotated[str, Label("Shift pattern", "text")]]
    workload: Annotated[float, Label("Work", "time")]
    available: Annotated[float, Label("Available", "time")]
    groups: Annotated[int, Label("Groups", "count")]
    load: Annotated[float, Label("Kept busy", "number")]
    fewest: Annotated[int, Label("Fewest", "count")]
    least: NotRequired[Annotated[float, Label("Busy, least", "number")]]
    most: NotRequired[Annotated[float, Label("Busy, most", "number")]]
