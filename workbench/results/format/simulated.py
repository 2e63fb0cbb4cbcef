"""The simulation's figures for one design."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.analytic import CaseFigures
from workbench.results.format.orders import Delivery
from workbench.results.format.terms import Kind, Verdict
from workbench.results.labels import Label
from workbench.results.states import TimeShares


class SimulatedStation(TimeShares):
    """`utilization` is `busy` + `down`. The transport's busy time is `loaded` + `empty`."""

    name: str
    group: int
    label: str
    kind: Kind
    utilization: Annotated[float, Label("Utilisation", "share")]
    loaded: NotRequired[float]
    pallets: Annotated[float, Label("Pallets", "number")]


class PartFlow(TypedDict):
    """With several clampings the lead time includes the waits between, and has no percentile."""

    name: Annotated[str, Label("Part", "text")]
    throughput: Annotated[float, Label("Parts a period", "rate")]
    started: NotRequired[Annotated[float, Label("Started a period", "rate")]]  # with scrap
    lead_time: Annotated[float | None, Label("Mean lead time", "time")]
    lead_time_p95: Annotated[float | None, Label("95th percentile", "time")]


class StorageUse(TypedDict):
    places: Annotated[int, Label("Places in the store", "count")]
    pallets: Annotated[float, Label("Pallets in the store, mean", "number")]
    peak: Annotated[int, Label("Pallets in the store, most", "count")]
    visits: float


class CrewUse(TypedDict):
    """A crew or the repairers, in their own hours. `people` is null for as many as are needed."""

    name: Annotated[str, Label("Crew", "text")]
    people: Annotated[int | None, Label("People", "count")]
    in_use: Annotated[float, Label("At work, mean", "number")]
    utilization: Annotated[float | None, Label("Utilisation", "share")]
    calls: Annotated[float, Label("Calls a period", "number")]
    mean_wait: Annotated[float, Label("Mean wait of a call", "time")]
    machines_waiting: NotRequired[Annotated[float, Label("Machines waiting", "number")]]


class FixtureUse(TypedDict):
    """`idle_pallets` had no order to start while the oldest open order waited for this fixture."""

    name: str
    in_use: float
    utilization: Annotated[float, Label("In use", "share")]
    orders: Annotated[float, Label("Orders a period", "number")]
    mean_wait: Annotated[float, Label("Mean wait", "time")]
    idle_pallets: Annotated[float, Label("Idle pallets", "ratio")]


class SpindleHours(TypedDict):
    """The hours in a week for which a group's machines are busy, all together."""

    label: Annotated[str, Label("Group", "text")]
    machines: Annotated[int, Label("Machines", "count")]
    staffed: Annotated[float, Label("Staffed", "number")]
    unmanned: Annotated[float, Label("Unmanned", "number")]
    total: Annotated[float, Label("Total", "number")]


class Gap(TypedDict):
    """A time for which the load station is closed, in hours from Monday 00:00. It may pass 168.

    `dry` starts the first hour with a machine on shift and a mean of under one pallet in stock.
    `stalled` starts the first in which the machines on shift stand although there is stock.
    """

    start: float
    end: float
    stock: Annotated[float, Label("Loaded pallets, first hour", "number")]
    cutting: Annotated[float, Label("Machines cutting, last hour", "number")]
    dry: float | None
    stalled: NotRequired[float]


class Week(TypedDict):
    """`cutting`, `stock` and the share `staffed` are means for each hour from Monday 00:00.

    `staffed_spans` are [start, end] in hours. Load stations do not count as machines.
    """

    cutting: list[float]
    stock: list[float]
    staffed: list[float]
    staffed_spans: list[list[float]]
    spindle_hours: list[SpindleHours]
    gaps: list[Gap]


class Wait(TypedDict):
    at: str
    wants: str
    pallets: list[int]


class Deadlock(TypedDict):
    """`replication` numbers the run that locked: from 0, or below 0 for a pilot run."""

    replication: int
    time: float
    partial: bool
    waits: list[Wait]
    description: str
    cure: str


class Simulated(TypedDict):
    """`difference` is simulated less analytic throughput, in % of the analytic.

    `warmup` and `periods` are per replication, in periods. `curve` is throughput against time in
    periods, averaged over the replications, from time zero.

    With `cases`, the figures are those of the `usual` demand, and `verdict` is for all together.
    With orders the throughput is the plant's flat out, and the rest describes it with its orders.
    """

    throughput: float
    low: float
    high: float
    confidence: float
    verdict: Verdict
    difference: float
    engine: Annotated[str, Label("Engine", "text")]
    replications: Annotated[int, Label("Replications", "count")]
    operations: int
    warmup: Annotated[float, Label("Warm-up, in periods", "number")]
    periods: Annotated[float, Label("Run length, in periods", "number")]
    uncorrected: NotRequired[Annotated[float, Label("Parts a period, known luck left in", "rate")]]
    lead_time: Annotated[float | None, Label("Lead time", "time")]
    bottleneck: Annotated[str, Label("Bottleneck", "text")]
    stations: list[SimulatedStation]
    parts: list[PartFlow]
    storage: StorageUse | None
    crews: NotRequired[list[CrewUse]]
    fixtures: NotRequired[list[FixtureUse]]
    shares: NotRequired[dict[str, dict[str, float]]]  # of the steps that the design splits
    week: NotRequired[Week]
    delivery: NotRequired[Delivery]
    deadlock: Deadlock | None
    curve: list[list[float]]
    notes: list[str]
    usual: NotRequired[CaseFigures]
    cases: NotRequired[list[CaseFigures]]


class CrossCheck(TypedDict):
    """A replication of the chosen design that both engines made, with the same figures.

    A long one has its warm-up and its length cut to this `share`.
    """

    seed: int
    replication: int
    share: float
    operations: int
