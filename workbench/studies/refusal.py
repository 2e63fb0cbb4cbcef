"""Why stage 1 has no design: the limit that binds, in the keys of a result."""

from collections.abc import Sequence
from dataclasses import replace

import analytic
from analytic.case import Catalogue
from analytic.choice.making_do import AtTheLimits, Binding
from analytic.demands import Demands
from analytic.obstacles import Limit, Shortfall, limits_reached
from analytic.search import at_a_glance
from analytic.shortfall import shortfall
from analytic.steps.packing import packable
from analytic.steps.relaxation import relaxed
from sizing_core.requirements import Metric
from workbench.models.machine_types import on_offer
from workbench.models.problem import problem_of
from workbench.models.requirements import requirements_of
from workbench.results import format as keys
from workbench.results.view import REFINED, Model, ResultView
from workbench.scenario import Scenario
from workbench.scenario.keys.plant import USUAL
from workbench.scenario.resolved.defaults import keeping
from workbench.studies.records import sentences
from workbench.studies.records.misfit import of_misfit
from workbench.studies.records.peak import beyond_the_limits
from workbench.tables.cells import quoted

Reason = tuple[keys.Shortfall | None, str]

_NO_SHARES_FIT = (
    "No way was found to share the steps among the machine types so that their tools fit in the"
    " magazines. Raise a magazine or a max_count."
)


def enter_refusal(
    scenario: Scenario,
    outcome: analytic.Outcome,
    alone: Sequence[analytic.Outcome],
    batches: list[int],
    batch: int | None,
    result: keys.ResultData,
) -> None:
    """`alone` has each case's own search, with no limit on lead time."""
    result["summary"] = sentences.SEARCH_ENDED
    if outcome.stopped:
        return
    model = ResultView(result).model
    if miss := outcome.nearest:
        reached = _limits(limits_reached(miss.design))
        result["summary"] = sentences.of_nearest(
            scenario, model, miss.requirement, miss.margin, reached
        )
    elif scenario.demand.case:
        result["summary"] = sentences.of_no_cover(scenario, model, outcome.proven)
    pairs = sorted(zip(scenario.cases, alone, strict=True), key=lambda pair: bool(pair[1].designs))
    for case, own in pairs:
        if reason := (_too_slow if own.designs else _too_much)(case, model, own, batches, batch):
            limits, result["summary"] = reason
            if limits:
                result["shortfall"] = limits
            if scenario.demand.case:
                name = USUAL if case is scenario else case.name
                result["summary"] = f"{name}: {result['summary']}"
            if limits and scenario.has_cases:
                limits["demand"] = case.demand.parts
            return


def has_room(problem: analytic.Problem, batches: Sequence[int]) -> bool:
    """Whether the limits on counts allow the machines that the demand keeps busy."""
    if problem.choices:
        shares = AtTheLimits(problem, max(batches)).shares()
        return bool(shares and has_room(problem.routed(shares), batches))
    return any(Catalogue(relaxed(packable(problem) or problem)).cases(batches))


def _too_much(
    case: Scenario, model: Model, outcome: analytic.Outcome, batches: list[int], batch: int | None
) -> Reason | None:
    """None if a design may exist all the same."""
    if only_at_peak := beyond_the_limits(case, model, batches):
        return None, only_at_peak
    problem = problem_of(case, model is REFINED)
    full = AtTheLimits(problem, max(batches)) if problem.choices else None
    if full:
        if not (shares := full.shares()):
            return None, _NO_SHARES_FIT
        problem = problem.routed(shares)
    is_proven = outcome.proven or not has_room(problem, batches)
    if misfit := of_misfit(problem, batches, is_proven and (outcome.proven or not full)):
        return misfit
    demands = Demands([relaxed(problem)])
    if demands.is_plain and not outcome.proven:
        exact = at_a_glance(demands.usual, batches)
        if exact.designs or not exact.proven:
            return None
    if (found := shortfall(demands, batches)) is None:
        return None
    record = _record(_with_any_shares(found, case, full.binding()) if full else found)
    return record, sentences.of_shortfall(case, model, record, batch) + _beside(case, record)


def _beside(case: Scenario, found: keys.Shortfall) -> str:
    """An owned make at its limit keeps the other makes of its type out."""
    limited = {limit["name"] for limit in found["limits"]}
    for role in (each for each in case.roles if not each.is_load_unload):
        kept = keeping(role.makes)
        if kept[0].name in limited and (
            new := next((m for m in role.makes if m not in kept), None)
        ):
            factor = new.workload / (role.makes[0].workload or 1.0)
            return (
                f" To buy {quoted(new.name)} beside what is owned, make it a [[machine]] of its own"
                f' with also_does = {{"{role.name}" = {factor or 1:.3g}}} and no workload.'
            )
    return ""


def _too_slow(
    case: Scenario, model: Model, outcome: analytic.Outcome, batches: list[int], batch: int | None
) -> Reason | None:
    """The weekly estimate does not always favour more machines, so the cheapest may be quicker."""
    required = [each for each in requirements_of(case) if each.case == 0]
    required = [each for each in required if each.metric is not Metric.ON_TIME]
    if all(each.metric is Metric.THROUGHPUT for each in required):
        return None
    problem = problem_of(case, model is REFINED)
    if problem.choices:
        shares = AtTheLimits(problem, max(batches)).shares()
        problem = problem.routed(shares or outcome.designs[0].shares)
    if (found := shortfall(Demands([relaxed(problem)], required), batches)) is None:
        return None
    found = _with_any_shares(found, case, []) if case.choices else found
    quickest = min(found.lead_time, analytic.evaluate(outcome.designs[0]).lead_time)
    record = _record(found)
    record["most"], record["lead_time"] = case.demand.parts, quickest * case.demand.period
    if record["lead_time"] <= (case.demand.max_lead_time or 0):
        return None
    return record, sentences.of_too_slow(case, model, record, batch)


def _with_any_shares(found: Shortfall, case: Scenario, binding: Sequence[Binding]) -> Shortfall:
    """It was found with one set of shares. Others could move the work, and so the counts needed."""
    types = on_offer(case)
    moved = {make.name for role in case.roles if role.name in types for make in role.makes}
    fixed = {make.name for role in case.roles for make in role.makes} - moved
    others = (
        each if each.make in fixed else replace(each, needed=None)
        for each in found.limits
        if not (binding and each.make in moved)
    )
    return replace(found, limits=(*(Limit(*each) for each in binding), *others))


def _record(found: Shortfall) -> keys.Shortfall:
    record: keys.Shortfall = {"limits": _limits(found.limits), "most": found.most}
    if found.hours:
        record["hours"] = [*found.hours]
    return record


def _limits(limits: Sequence[Limit]) -> list[keys.Limit]:
    return [{"name": each.name, "allowed": each.allowed, "needed": each.needed} for each in limits]
