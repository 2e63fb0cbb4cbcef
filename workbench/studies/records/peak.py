"""What stage 1 sized for where orders must be on time, and what it can then prove."""

import math
from collections.abc import Sequence
from dataclasses import replace

import analytic
from analytic.groupings import Duty
from analytic.search import at_a_glance, least_by_capacity
from workbench.models.design import Design
from workbench.models.orders.peak import at_peak, bounding_factors, paced, peak_factors
from workbench.models.problem import problem_of
from workbench.results import format as keys
from workbench.results.phrases import joined
from workbench.results.view import Model
from workbench.scenario import Scenario


def for_orders(
    scenario: Scenario, outcome: analytic.Outcome, batches: Sequence[int]
) -> analytic.Outcome:
    """The peak is only an estimate of what is needed. What is proven is the capacity for it."""
    if not (scenario.demand.on_time and outcome.designs):
        return outcome
    bounds = []
    for case in scenario.cases:
        factors, problem = bounding_factors(case), problem_of(case)
        bounds.append(
            least_by_capacity(paced(problem, problem.demand * max(factors), factors), batches)
        )
    rows = tuple(replace(each, proven=False) for each in outcome.batches)
    outcome = replace(outcome, lower_bound=max(bounds), batches=rows, bound="capacity")
    return replace(outcome, proven=False, ranked=False, doubt=outcome.stopped or "orders")


def peak_records(design: Design) -> list[keys.Peak]:
    """For the usual demand, with this design's makes and shares."""
    network, demand = design.network, design.scenario.demand.parts
    cells = (*network.cells, *([network.fleet] if design.vehicles else []))
    return [
        {"name": cell.make.name, "parts": demand * factor}
        for cell, factor in zip(cells, peak_factors(design.scenario), strict=False)
        if cell.make.workload
    ]


def of_peak(peaks: Sequence[keys.Peak], demand: float) -> str:
    most = max(peaks, key=lambda each: each["parts"])
    if (extra := most["parts"] / demand - 1) < 0.005:
        return " Its orders have no peak to speak of, so it is sized for their average."
    return (
        f" It is sized for the orders' peak, in which {most['name']} must work {100 * extra:.0f} %"
        " faster than on average."
    )


def beyond_the_limits(case: Scenario, model: Model, batches: Sequence[int]) -> str | None:
    """Where the limits allow a design that keeps up on average, but none for the peak."""
    if not (case.demand.on_time and at_a_glance(problem_of(case), batches).designs):
        return None
    problem = at_peak(case)
    full = [
        f"{needed} of {make.name}, where {make.max_count} may be had"
        for role in problem.roles
        for make in role.makes[:1]
        if not problem.choices
        and (needed := Duty(make, problem.demand).fewest) > (make.max_count or math.inf)
    ]
    why = f" That takes {joined(full)}." if full else ""
    return (
        f"By {model.name}, the limits allow a design that keeps up with the average demand, but"
        f" none for the orders' peak.{why} Only simulation can tell whether less will do."
    )
