"""The keys of a result. Saved results must open in every later release: add, never rename.

Throughputs are in parts per period, times in the scenario's unit, costs per year, and shares
between 0 and 1. A key that does not apply to a command is left out.

A key with a `Label` is reported under that heading, in every rendering and in this order.

Records derive from the `TypedDict` of `typing_extensions`, which pydantic can check on Python 3.11.
"""

from workbench.results.format.analytic import (
    Analytic,
    AnalyticStation,
    CaseFigures,
    CrewLoad,
    Load,
    PartYield,
)
from workbench.results.format.audit import AuditFinding, AuditStep
from workbench.results.format.candidate import Candidate, SweepPoint
from workbench.results.format.charts import (
    Gantt,
    GanttRow,
    PalletCurve,
    PalletPoint,
    Replay,
    ReplayStation,
)
from workbench.results.format.design import (
    CrewDesign,
    DesignRecord,
    FixturePlan,
    GroupPlan,
    PlannedStep,
    PlannedTool,
    SharedStep,
    StationDesign,
    TypePlan,
)
from workbench.results.format.money import (
    Baseline,
    BaselineItem,
    Growth,
    Investment,
    Purchase,
    Year,
)
from workbench.results.format.quote import QuoteCheck, QuoteLine, Spare
from workbench.results.format.result import FORMAT, OpenQuestion, ResultData, chosen
from workbench.results.format.search import (
    BatchCost,
    CaseAlone,
    Doubt,
    Headroom,
    Limit,
    PatternCost,
    Peak,
    Rung,
    Search,
    Shortfall,
    TypeCost,
)
from workbench.results.format.simulated import (
    CrewUse,
    CrossCheck,
    Deadlock,
    FixtureUse,
    Gap,
    PartFlow,
    Simulated,
    SimulatedStation,
    SpindleHours,
    StorageUse,
    Wait,
    Week,
)
from workbench.results.format.stress import WANTED, Margin, Remedy, Stress
from workbench.results.format.terms import (
    Command,
    Engine,
    Estimate,
    Kind,
    PurchaseKind,
    Step,
    Stopped,
    Verdict,
)
from workbench.results.format.tuning import RoughSaving, Settled, Trial, Tuning

__all__ = [
    "FORMAT",
    "WANTED",
    "Analytic",
    "AnalyticStation",
    "AuditFinding",
    "AuditStep",
    "Baseline",
    "BaselineItem",
    "BatchCost",
    "Candidate",
    "CaseAlone",
    "CaseFigures",
    "Command",
    "CrewDesign",
    "CrewLoad",
    "CrewUse",
    "CrossCheck",
    "Deadlock",
    "DesignRecord",
    "Doubt",
    "Engine",
    "Estimate",
    "FixturePlan",
    "FixtureUse",
    "Gantt",
    "GanttRow",
    "Gap",
    "GroupPlan",
    "Growth",
    "Headroom",
    "Investment",
    "Kind",
    "Limit",
    "Load",
    "Margin",
    "OpenQuestion",
    "PalletCurve",
    "PalletPoint",
    "PartFlow",
    "PartYield",
    "PatternCost",
    "Peak",
    "PlannedStep",
    "PlannedTool",
    "Purchase",
    "PurchaseKind",
    "QuoteCheck",
    "QuoteLine",
    "Remedy",
    "Replay",
    "ReplayStation",
    "ResultData",
    "RoughSaving",
    "Rung",
    "Search",
    "Settled",
    "SharedStep",
    "Shortfall",
    "Simulated",
    "SimulatedStation",
    "Spare",
    "SpindleHours",
    "StationDesign",
    "Step",
    "Stopped",
    "StorageUse",
    "Stress",
    "SweepPoint",
    "Trial",
    "Tuning",
    "TypeCost",
    "TypePlan",
    "Verdict",
    "Wait",
    "Week",
    "Year",
    "chosen",
]
