"""A study's candidates: the cheapest design, others that differ in kind, and the refined design."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import analytic
from analytic.demands import Demands
from analytic.exact import GLANCE
from sizing_core.requirements import TOLERANCE, Metric
from workbench.models.design import Design, from_network
from workbench.models.requirements import peak_demands, requirements_of
from workbench.models.variations import adds_only_spares, other_machines, variations
from workbench.results import format as keys
from workbench.scenario import Scenario
from workbench.studies.control import Control, mark_cut_short
from workbench.studies.machine_types import OtherTypes
from workbench.studies.options import Searching
from workbench.studies.records.candidate import candidate_record
from workbench.studies.searches import Searches
from workbench.studies.stage_one import enter_search

_NO_REFINED = "By the refined estimate, no design was found that meets all that is asked."


class Candidates(NamedTuple):
    """The `designs` of the result's candidates. The `reserve` is left out, as no different."""

    designs: list[Design]
    reserve: list[Design]


def study_candidates(
    scenario: Scenario, searching: Searching, control: Control, result: keys.ResultData
) -> Candidates:
    """Run stage 1 by each model, and enter its findings in the result."""
    demands = peak_demands(scenario)
    searches = Searches(demands.usual, searching, control)
    outcome, alone = searches.with_each_case(demands, batch_table=True)
    if demands.usual.is_cqn and not (outcome.designs or outcome.stopped):
        other = peak_demands(scenario, refined=True)
        if (found := searches.with_each_case(other, batch_table=True))[0].designs:
            demands, (outcome, alone) = other, found
            result["model"] = "refined estimate"
            result["notes"].append(
                "The queueing network (CQN) has no design within the limits, so all the candidates"
                " are the refined estimate's."
            )
    other_types = OtherTypes(scenario, demands, searches)
    outcome = other_types.improved(outcome)
    cheapest = sorted((from_network(scenario, each) for each in outcome.designs), key=_cost)
    if outcome.designs and not outcome.stopped:
        outcome = _of_each_kind(scenario, demands, searches, outcome, other_types.networks)
    designs = sorted((from_network(scenario, each) for each in outcome.designs), key=_cost)
    refined = designs[0] if designs else None
    if designs and demands.usual.is_cqn:
        refined = _refined(searches, designs)
        result["notes"] += [] if refined or searches.stopped else [_NO_REFINED]
    if refined and refined not in designs:  # it takes one of the places, but never the first's
        outcome = replace(outcome, designs=outcome.designs[: max(searching.top - 1, 1)])
    designs = enter_search(scenario, searching, outcome, alone, result)
    other_types.enter(result)
    if refined and refined not in designs:
        designs.append(refined)
        result["candidates"].append(candidate_record(refined, len(designs), refined=True))
        result["search"]["ranked"] = False
    result["refined"] = result["candidates"][designs.index(refined)] if refined else None
    reserve = [each for each in cheapest if each not in designs]
    result["search"]["left_out"] = len(reserve)
    mark_cut_short(result, "search", searches.stopped)
    return Candidates(designs, reserve)


def _of_each_kind(
    scenario: Scenario,
    demands: Demands,
    searches: Searches,
    outcome: analytic.Outcome,
    with_fewer_types: Sequence[analytic.Design],
) -> analytic.Outcome:
    """With the cheapest design, and the cheapest found of each other kind, up to `top` in all.

    A kind that the search has not come across takes a brief search of its own, with the
    first design's shares.
    """
    first, top = outcome.designs[0], searches.searching.top
    alike = [each for each in outcome.designs if each.shifts == first.shifts]
    batches = (row.design for row in outcome.batches if row.design and row.batch != first.batch)
    found, tries = [first, *outcome.by_shifts, *sorted(batches, key=_cost)[:1]], top - 1
    if first.shares:
        found += other_machines(first, sorted([*alike, *with_fewer_types], key=_cost))
    demands = demands.routed(first.shares)
    for holds, narrow in variations(demands.usual, first):
        if not (own := [*filter(holds, alike)]) and tries:
            narrowed = Demands([*map(narrow, demands.cases)], demands.requirements)
            own, tries = [*searches.cheapest(narrowed, steps=GLANCE).designs], tries - 1
            own = [replace(each, shares=first.shares) for each in own]
        found += own[:1]
    kept: dict[Design, analytic.Design] = {}
    for network in sorted(found, key=_cost):
        design = from_network(scenario, network)
        if len(kept) < top and not any(adds_only_spares(design, other) for other in kept):
            kept[design] = network
    designs = tuple(kept.values())
    is_ranked = outcome.ranked and designs == outcome.designs[: len(designs)]
    return replace(outcome, designs=designs, ranked=is_ranked)


def _refined(searches: Searches, designs: Sequence[Design]) -> Design | None:
    """That estimate's cheapest design. Where one of these does as well, it is that one."""
    scenario = designs[0].scenario.unrouted
    if searches.stopped == "interrupted":
        return None
    if _is_the_cqn(designs[0]):
        return designs[0]
    found = searches.cheapest(peak_demands(scenario, refined=True)).designs
    every = [*filter(_passes_refined, designs), *(from_network(scenario, each) for each in found)]
    return min(every, key=_cost, default=None)


def _is_the_cqn(design: Design) -> bool:
    """Whether the two models agree on it, and no other type, make or batch size could part them."""
    scenario = design.scenario
    choices = [*(role.makes for role in scenario.roles), scenario.transports]
    has_choice = any(each[1:] for each in choices) or design.network.transport.workloads[1:]
    pairs = ((case.network, case.refined) for case in design.cases)
    made = ([analytic.evaluate(each).throughput for each in pair] for pair in pairs)
    return not (has_choice or design.shares) and all(math.isclose(*pair) for pair in made)


def _passes_refined(design: Design) -> bool:
    found = [analytic.evaluate(case.refined) for case in design.cases]
    values = [{Metric.THROUGHPUT: f.throughput, Metric.LEAD_TIME: f.lead_time} for f in found]
    required = requirements_of(design.scenario)
    if any(each.metric is Metric.ON_TIME for each in required):  # that takes the orders' peak
        return False
    return all(each.margin(values[each.case][each.metric]) >= -TOLERANCE for each in required)


def _cost(design: Design | analytic.Design) -> float:
    """Rounded, so that ties keep their order."""
    return round(design.cost, 4)
