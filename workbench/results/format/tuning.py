"""What tuning tried, and how far its answer can be trusted."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.terms import Stopped
from workbench.results.labels import Label


class Trial(TypedDict):
    """A design that tuning simulated. `passed` is the search's own view, not a verdict."""

    cost: Annotated[float, Label("Cost a year", "money")]
    equipment: Annotated[str, Label("Equipment", "prose")]
    throughput: Annotated[float, Label("Simulated", "rate")]
    low: Annotated[float, Label("Low", "rate")]
    high: Annotated[float, Label("High", "rate")]
    on_time: NotRequired[Annotated[float, Label("On time", "share")]]
    on_time_low: NotRequired[Annotated[float, Label("On time, low", "share")]]
    on_time_high: NotRequired[Annotated[float, Label("On time, high", "share")]]
    passed: bool
    deadlock: bool
    pattern: NotRequired[str]


class ShareCost(TypedDict):
    """The cheapest design found for a `share` of orders on time. With no `cost`, none was."""

    share: Annotated[float, Label("Asked", "share")]
    cost: Annotated[float | None, Label("Cost a year", "money")]
    on_time: Annotated[float | None, Label("Simulated", "share")]
    equipment: Annotated[str | None, Label("Equipment", "prose")]
    confirmed: bool


class Settled(TypedDict):
    """How far a confirmed design can be trusted to be the cheapest.

    The search is `exhausted` if it ran out of changes to try, and not out of effort. The `doubtful`
    designs are cheaper ones whose intervals reach demand, and the cheapest would save `at_stake`.
    """

    exhausted: bool
    doubtful: int
    at_stake: float


class Tuning(TypedDict):
    """`saving` is against the candidate of rank `baseline`, the cheapest that meets demand.

    `changes` lead from that candidate, or from the first if none meets demand. `tuned` is not
    `confirmed` when the run was stopped before its confirmation. `designs` were simulated; the
    equipment that capacity or cost `ruled_out` was not. `rivals` are the search's best on the other
    shift patterns.
    """

    baseline: int | None
    refuted: NotRequired[bool]  # a confirmation found that candidate short
    saving: float | None
    confirmed: bool
    changes: list[str]
    near_misses: list[Trial]
    tried: list[Trial]
    rivals: NotRequired[list[Trial]]
    by_share: NotRequired[list[ShareCost]]
    settled: NotRequired[Settled]
    designs: Annotated[int, Label("Designs simulated", "count")]
    ruled_out: Annotated[int, Label("Choices ruled out by capacity or cost", "count")]
    replications: Annotated[int, Label("Runs", "count")]
    operations: Annotated[int, Label("Operations", "count")]
    confirmations: Annotated[int, Label("Confirmations", "count")]
    stopped: Stopped | None


class RoughSaving(TypedDict):
    """What the chosen design would save a year with only `pallets`. It is not confirmed."""

    pallets: int
    saving: float
