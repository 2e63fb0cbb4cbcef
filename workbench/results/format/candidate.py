"""A design together with its figures."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.analytic import Analytic
from workbench.results.format.design import DesignRecord, FixturePlan, GroupPlan, TypePlan
from workbench.results.format.money import Investment, Purchase
from workbench.results.format.simulated import Simulated
from workbench.results.labels import Label


class Candidate(TypedDict):
    """`equipment` is a line for people, such as "3 Mill, 4 Drill, 2 AGV, 92 pallets".

    It has `refined_figures` if the refined estimate sized it. `analytic` is the same either way.
    """

    rank: int
    cost: float
    capital: NotRequired[Annotated[float, Label("Capital", "money")]]
    cost_per_part: NotRequired[float]
    investment: NotRequired[Investment]
    equipment: str
    pattern: NotRequired[str]  # as in `patterns`
    design: DesignRecord
    purchases: list[Purchase]
    fixtures: NotRequired[list[FixturePlan]]
    analytic: Analytic
    refined_figures: NotRequired[Analytic]
    simulated: NotRequired[Simulated]
    groups: NotRequired[list[GroupPlan]]
    types: NotRequired[list[TypePlan]]


class SweepPoint(TypedDict):
    """The best design at one value. Where there is none, `cost` is null and `reason` says why."""

    value: float
    cost: float | None
    proven: bool
    demand: NotRequired[float]
    rank: NotRequired[int]
    equipment: NotRequired[str]
    pattern: NotRequired[str]
    design: NotRequired[DesignRecord]
    purchases: NotRequired[list[Purchase]]
    capital: NotRequired[float]
    cost_per_part: NotRequired[float]
    investment: NotRequired[Investment]
    analytic: NotRequired[Analytic]
    refined_figures: NotRequired[Analytic]
    groups: NotRequired[list[GroupPlan]]
    types: NotRequired[list[TypePlan]]
    reason: NotRequired[str]
