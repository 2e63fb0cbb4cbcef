"""The keys of a result. Saved results must open in every later release: add, never rename.

Throughputs are in parts per period, times in the scenario's unit, costs per year, and shares
between 0 and 1. A key that does not apply to a command is left out.
"""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict  # pydantic can check this one on Python 3.11

FORMAT = 1

Command = Literal[
    "study", "design", "evaluate", "simulate", "audit", "tune", "sweep", "fit", "check"
]
Kind = Literal["machine", "load_unload", "agv", "conveyor"]
Verdict = Literal["meets", "short", "marginal", "deadlock"]
Stopped = Literal["time limit", "interrupted", "effort limit"]


class StationDesign(TypedDict):
    name: str
    machines: list[int]
    workloads: list[float]
    equipment: NotRequired[str]
    input_buffer: NotRequired[list[int | str]]
    output_buffer: NotRequired[list[int | str]]


class DesignRecord(TypedDict):
    """A valid design file."""

    batch: int
    pallets: int
    vehicles: int
    transport: NotRequired[str]
    stations: list[StationDesign]


class Purchase(TypedDict):
    item: str
    kind: Kind | Literal["pallet", "wip", "buffer"]
    count: int
    unit_cost: float
    cost: float


class AnalyticStation(TypedDict):
    """One group. The transport, if any, comes last: its `machines` are the vehicles.

    `workload` is per part, but per pallet for the transport. `utilization` includes repair time; a
    conveyor's is the share of the pallets that are on it.
    """

    name: str
    group: int
    label: str
    kind: Kind
    machines: int
    workload: float
    utilization: float
    pallets: float


class Analytic(TypedDict):
    throughput: float
    lead_time: float
    capacity: float
    bottleneck: str
    stations: list[AnalyticStation]


class SimulatedStation(TypedDict):
    """busy + blocked + down + idle = 1. The transport's busy time is `loaded` + `empty`."""

    name: str
    group: int
    label: str
    kind: Kind
    utilization: float
    busy: float
    blocked: float
    down: float
    idle: float
    loaded: NotRequired[float]
    empty: NotRequired[float]
    pallets: float


class PartFlow(TypedDict):
    name: str
    throughput: float
    lead_time: float | None
    lead_time_p95: float | None


class StorageUse(TypedDict):
    places: int
    pallets: float
    peak: int
    visits: float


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
    """

    throughput: float
    low: float
    high: float
    confidence: float
    verdict: Verdict
    difference: float
    engine: str
    replications: int
    operations: int
    warmup: float
    periods: float
    lead_time: float | None
    bottleneck: str
    stations: list[SimulatedStation]
    parts: list[PartFlow]
    storage: StorageUse | None
    deadlock: Deadlock | None
    curve: list[list[float]]
    notes: list[str]


class Candidate(TypedDict):
    """`equipment` is a line for people, such as "3 Mill, 4 Drill, 2 AGV, 92 pallets"."""

    rank: int
    cost: float
    equipment: str
    design: DesignRecord
    purchases: list[Purchase]
    analytic: Analytic
    simulated: NotRequired[Simulated]


class Search(TypedDict):
    """`proven` is about the first candidate, `ranked` about the whole list. `gap` is a share."""

    method: str
    proven: bool
    ranked: bool
    lower_bound: float | None
    gap: float | None
    stopped: Stopped | None
    counts: dict[str, int]


class BatchCost(TypedDict):
    batch: int
    cost: float | None
    proven: bool


class Limit(TypedDict):
    name: str
    allowed: int
    needed: int | None


class Shortfall(TypedDict):
    limits: list[Limit]
    most: float


class Rung(TypedDict):
    pallets: int
    throughput: float
    extra_cost: float


class Headroom(TypedDict):
    """By the CQN, for the candidate of this `rank`."""

    rank: int
    ceiling: float
    rungs: list[Rung]
    next: list[Purchase]
    next_ceiling: float
    summary: str


class PalletPoint(TypedDict):
    pallets: int
    throughput: float
    low: float
    high: float
    lead_time: float | None
    deadlock: bool


class PalletCurve(TypedDict):
    """The chosen design with other numbers of pallets: the CQN's curve, and simulated points."""

    pallets: list[int]
    throughput: list[float]
    lead_time: list[float]
    simulated: list[PalletPoint]


class GanttRow(TypedDict):
    """One machine or vehicle. A bar is [start, end, index into the chart's `states`]."""

    label: str
    bars: list[list[float]]


class Gantt(TypedDict):
    """Times count from `start` in one replication. `omitted` machines and vehicles have no row."""

    start: float
    length: float
    states: list[str]
    rows: list[GanttRow]
    omitted: int


class AuditStep(TypedDict):
    """`change` is from the step before. The first step is the CQN itself, with no verdict."""

    step: str
    throughput: float
    low: float
    high: float
    change: float
    change_low: float
    change_high: float
    verdict: Verdict | None


class AuditFinding(TypedDict):
    """`skipped` are the features that this plant does not have."""

    rank: int
    cqn: Literal["safe", "pessimistic", "optimistic", "unclear"]
    check_passed: bool
    matters_most: str | None
    skipped: list[str]
    summary: str


class Trial(TypedDict):
    """A design that tuning simulated. `passed` is the search's own view, not a verdict."""

    cost: float
    equipment: str
    throughput: float
    low: float
    high: float
    passed: bool
    deadlock: bool


class Tuning(TypedDict):
    """`saving` is against the candidate of rank `baseline`, the cheapest that meets demand.

    `changes` lead from that candidate, or from the first if none meets demand. `tuned` is not
    `confirmed` when the run was stopped before its confirmation. `designs` were simulated; the
    equipment that capacity or cost `ruled_out` was not.
    """

    baseline: int | None
    saving: float | None
    confirmed: bool
    changes: list[str]
    near_misses: list[Trial]
    tried: list[Trial]
    designs: int
    ruled_out: int
    replications: int
    operations: int
    confirmations: int
    stopped: Stopped | None


class SweepPoint(TypedDict):
    """The best design at one value. Where there is none, `cost` is null and `reason` says why."""

    value: float
    cost: float | None
    proven: bool
    rank: NotRequired[int]
    equipment: NotRequired[str]
    design: NotRequired[DesignRecord]
    purchases: NotRequired[list[Purchase]]
    analytic: NotRequired[Analytic]
    reason: NotRequired[str]


class Load(TypedDict):
    """`load` is the number of machines that demand keeps busy, `fewest` the count that needs."""

    name: str
    workload: float
    available: float
    groups: int
    load: float
    fewest: int


class ResultData(TypedDict):
    """`summary` is the answer in a sentence or two. `settings` are the options in force.

    The *chosen* design, to which `pallet_curve` and `gantt` belong, is `tuned` if there is one,
    else the `recommended` candidate, else the first.
    """

    format: int
    version: str
    command: Command
    summary: str
    notes: list[str]
    scenario: NotRequired[dict[str, Any]]
    demand: NotRequired[float]
    seed: NotRequired[int]
    settings: NotRequired[dict[str, Any]]
    search: NotRequired[Search]
    candidates: NotRequired[list[Candidate]]
    recommended: NotRequired[int | None]
    batches: NotRequired[list[BatchCost]]
    shortfall: NotRequired[Shortfall]
    headroom: NotRequired[Headroom]
    pallet_curve: NotRequired[PalletCurve]
    gantt: NotRequired[Gantt]
    audit: NotRequired[list[AuditStep]]
    audit_finding: NotRequired[AuditFinding]
    tuned: NotRequired[Candidate | None]
    tuning: NotRequired[Tuning]
    vary: NotRequired[str]
    points: NotRequired[list[SweepPoint]]
    loads: NotRequired[list[Load]]
    fits: NotRequired[list[dict[str, Any]]]
    rows: NotRequired[dict[str, Any]]
    source: NotRequired[dict[str, Any]]


def chosen(result: ResultData) -> Candidate | None:
    candidates = result.get("candidates", [])
    recommended = [each for each in candidates if each["rank"] == result.get("recommended")]
    return result.get("tuned") or next(iter(recommended or candidates), None)
