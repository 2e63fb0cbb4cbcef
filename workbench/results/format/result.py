"""The top level of a result."""

from typing import Any, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.analytic import Load
from workbench.results.format.audit import AuditFinding, AuditStep
from workbench.results.format.candidate import Candidate, SweepPoint
from workbench.results.format.charts import Gantt, PalletCurve, Replay
from workbench.results.format.orders import Capacity, Hopeless, Month, Order, Past
from workbench.results.format.plan import PlanTotals, PlanYear
from workbench.results.format.quote import QuoteCheck, QuoteLine
from workbench.results.format.search import (
    BatchCost,
    CaseAlone,
    Headroom,
    PatternCost,
    Peak,
    Search,
    Shortfall,
    TypeCost,
)
from workbench.results.format.simulated import CrossCheck
from workbench.results.format.stress import Margin, Stress
from workbench.results.format.terms import Command, Engine, Estimate, Step, Stopped
from workbench.results.format.tuning import RoughSaving, Tuning

FORMAT = 1


class OpenQuestion(TypedDict):
    """The lines that settle it stand in its `message`, between backticks."""

    place: str
    message: str


class ResultData(TypedDict):
    """`summary` is the answer in a sentence or two. `settings` are the options in force.

    The *chosen* design, to which `pallet_curve`, `gantt` and `replay` belong, is `tuned` if there
    is one, else the `recommended` candidate, else the first. `engines` says which ran each step.
    `cut_short` has the steps that were ended early or left out, and is absent if none was.
    """

    format: int
    version: str
    command: Command
    summary: str
    notes: list[str]
    questions: NotRequired[list[OpenQuestion]]
    scenario: NotRequired[dict[str, Any]]
    demand: NotRequired[float]
    model: NotRequired[Estimate]  # what sized the candidates, where it is not the plain CQN
    seed: NotRequired[int]
    settings: NotRequired[dict[str, Any]]
    search: NotRequired[Search]
    candidates: NotRequired[list[Candidate]]
    refined: NotRequired[Candidate | None]  # that estimate's cheapest, one of the `candidates`
    recommended: NotRequired[int | None]
    batches: NotRequired[list[BatchCost]]
    peak: NotRequired[list[Peak]]
    patterns: NotRequired[list[PatternCost]]
    alone: NotRequired[list[CaseAlone]]
    type_costs: NotRequired[list[TypeCost]]
    shortfall: NotRequired[Shortfall]
    headroom: NotRequired[Headroom]
    pallet_curve: NotRequired[PalletCurve]
    gantt: NotRequired[Gantt]
    replay: NotRequired[Replay]
    orders: NotRequired[list[Order]]
    months: NotRequired[list[Month]]
    capacity: NotRequired[list[Capacity]]
    backlog: NotRequired[list[list[float]]]  # time, and the mean of the orders open and overdue
    hopeless: NotRequired[Hopeless]
    past: NotRequired[Past]
    audit: NotRequired[list[AuditStep]]
    audit_finding: NotRequired[AuditFinding]
    margins: NotRequired[list[Margin]]
    stress: NotRequired[Stress]
    tuned: NotRequired[Candidate | None]
    tuning: NotRequired[Tuning]
    quoted: NotRequired[Candidate]
    against: NotRequired[list[QuoteLine]]  # empty unless `tuned` is confirmed
    quote: NotRequired[QuoteCheck]
    rough_saving: NotRequired[RoughSaving]
    plan: NotRequired[list[PlanYear]]  # its first year's design is the one candidate
    plan_totals: NotRequired[PlanTotals]
    engines: NotRequired[dict[Step, Engine]]
    cross_check: NotRequired[CrossCheck]
    cut_short: NotRequired[dict[Step, Stopped]]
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
