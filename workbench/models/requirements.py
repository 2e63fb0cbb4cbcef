"""What a scenario requires of a design."""

from collections.abc import Sequence

import analytic
from analytic.demands import Demands
from sizing_core.requirements import Metric, Requirement
from workbench.models.orders.hopeless import required_share
from workbench.models.orders.peak import at_peak
from workbench.models.problem import problem_of
from workbench.scenario import Scenario


def requirements_of(scenario: Scenario) -> list[Requirement]:
    """For each of its cases. Times are in periods."""
    required = _required(scenario, [case.demand.parts for case in scenario.cases])
    if share := required_share(scenario.unrouted):
        required += [Requirement(Metric.ON_TIME, share, at) for at in range(len(scenario.cases))]
    return required


def demands_of(scenario: Scenario, refined: bool = False) -> Demands:
    """What stage 1 can judge of them: to keep up with the demand, within the lead time."""
    return _demands(scenario, [problem_of(case, refined) for case in scenario.cases])


def peak_demands(scenario: Scenario, refined: bool = False) -> Demands:
    """What stage 1 sizes for. To be on time, it takes a design to keep up with the orders' peak."""
    return _demands(scenario, [at_peak(case, refined) for case in scenario.cases])


def _demands(scenario: Scenario, problems: Sequence[analytic.Problem]) -> Demands:
    return Demands(problems, _required(scenario, [each.demand for each in problems]))


def _required(scenario: Scenario, demands: Sequence[float]) -> list[Requirement]:
    required, longest = [], scenario.demand.max_lead_time
    for at, parts in enumerate(demands):
        required.append(Requirement(Metric.THROUGHPUT, parts, at))
        if longest:
            required.append(Requirement(Metric.LEAD_TIME, longest / scenario.demand.period, at))
    return required
