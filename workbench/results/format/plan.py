"""A plan of purchases by year."""

from typing import NotRequired

from typing_extensions import TypedDict

from workbench.results.format.design import DesignRecord
from workbench.results.format.money import Purchase
from workbench.results.format.simulated import Simulated


class PlanYear(TypedDict):
    """Year 1 is at today's demand. What it `adds` is bought as it starts, for the `capital`.

    `purchases` lists all that is then there, and `running` is what that costs in the year. A design
    that is `confirmed` is `good_for` so much demand, and beyond that the next purchase is `due`.
    """

    year: int
    demand: float
    design: DesignRecord
    equipment: str
    pattern: NotRequired[str]
    adds: list[Purchase]
    capital: float
    purchases: list[Purchase]
    running: float
    confirmed: bool
    due: NotRequired[float]
    good_for: NotRequired[float]
    simulated: NotRequired[Simulated]


class PlanTotals(TypedDict):
    """The plan has fewer than the `years` that were asked for if no design was found for the next.

    `at_once` is the present cost of having the last year's equipment from the start. Both costs run
    to the `horizon`. `exhausted` says that the search left no neighbour of the plan untried.
    """

    years: int
    horizon: int
    capital: float
    present_cost: float
    at_once: NotRequired[float]
    exhausted: bool
