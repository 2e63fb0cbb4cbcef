"""A design's figures in each demand case, in the keys of a result."""

import math
from collections.abc import Sequence

import analytic
from workbench.models.design import Design, from_network
from workbench.results import format as keys
from workbench.scenario import Scenario
from workbench.scenario.keys.plant import USUAL


def enter_analytic_cases(design: Design, record: keys.Analytic, refined: bool = False) -> None:
    if design.scenario.has_cases:
        found = [analytic.evaluate(c.refined if refined else c.network) for c in design.cases]
        period = design.scenario.demand.period
        record["usual"], *record["cases"] = (
            case_figures(design, at, each.throughput, each.lead_time * period)
            for at, each in enumerate(found)
        )


def alone_records(
    scenario: Scenario, outcomes: Sequence[analytic.Outcome], covering: analytic.Outcome
) -> list[keys.CaseAlone]:
    """A design that covers every case will do for each, should its own search find none better."""
    records: list[keys.CaseAlone] = []
    for at, (case, outcome) in enumerate(zip(scenario.cases, outcomes, strict=True)):
        found = (
            from_network(case.alone, each) for each in outcome.designs[:1] + covering.designs[:1]
        )
        best = min(found, key=lambda design: design.cost, default=None)
        none = "There is none" if outcome.proven else "None was found"
        records.append(
            {
                "name": case.name if at else USUAL,
                "cost": best.cost if best else None,
                "equipment": best.equipment if best else none,
                "proven": outcome.proven and not scenario.demand.on_time,
            }
        )
    return records


def case_figures(
    design: Design, at: int, throughput: float, lead_time: float | None
) -> keys.CaseFigures:
    case, longest = design.cases[at], design.scenario.demand.max_lead_time or math.inf
    return {
        "name": case.scenario.name if at else USUAL,
        "demand": case.scenario.demand.parts,
        "needed": max(case.scenario.demand.parts, throughput * (lead_time or 0.0) / longest),
        "throughput": throughput,
        "lead_time": lead_time,
    }
