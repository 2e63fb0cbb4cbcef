"""How much faster than on average each machine type must work, to deliver the orders on time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

import analytic
from analytic.choices import Shares
from analytic.jit import Floats
from analytic.peak import bounding_rate, least_rate
from workbench.models.orders.arrivals import arrivals_of, varied, work_of
from workbench.models.orders.clocks import Clock, open_share, usual_hours
from workbench.models.orders.hopeless import earliest, hopeless
from workbench.models.per_scenario import per_scenario
from workbench.models.problem import problem_of
from workbench.scenario import Make, Scenario, Transporter
from workbench.scenario.keys.distribution import squared_cv

Factors = tuple[float, ...]
"""For each role and then the transport: a rate of work, over that of the average demand."""


@per_scenario
def peak_factors(scenario: Scenario) -> Factors:
    """The least steady rates that serve the orders in due order. Each type is taken alone."""
    return tuple(_rates(scenario, least_rate))


def bounding_factors(scenario: Scenario) -> Factors:
    """Rates that no design can do without, at mean times. A choice may spare any one type."""
    if scenario.choices or not scenario.book:
        return (1.0,) * (len(scenario.roles) + 1)
    return tuple(_rates(scenario, bounding_rate))


def peak_demand(scenario: Scenario) -> float:
    """The parts in a period that stage 1 sizes for."""
    return scenario.demand.parts * max(peak_factors(scenario.unrouted))


def at_peak(scenario: Scenario, refined: bool = False) -> analytic.Problem:
    """Stage 1's problem, in which each type must keep up with its own peak."""
    problem = problem_of(scenario, refined)
    if not scenario.demand.on_time:
        return problem

    def route(shares: Shares) -> analytic.Problem:
        return at_peak(scenario.routed(shares), refined)

    problem = paced(problem, peak_demand(scenario), peak_factors(scenario))
    return replace(problem, route=route) if problem.route else problem


def paced(problem: analytic.Problem, demand: float, factors: Factors) -> analytic.Problem:
    """At this demand. What has a lower factor than the demand has is made that much quicker."""
    *of_roles, of_fleet = (demand / problem.demand / factor for factor in factors)
    roles = tuple(
        replace(role, makes=tuple(replace(m, available=pace * m.available) for m in role.makes))
        for role, pace in zip(problem.roles, of_roles, strict=True)
    )
    transports = tuple(replace(t, available=of_fleet * t.available) for t in problem.transports)
    return replace(problem, demand=demand, roles=roles, transports=transports)


def _rates(
    scenario: Scenario, rate: Callable[[Floats, Floats, Floats, float], float]
) -> Iterator[float]:
    """Times are counted in each type's own hours. An order is due there before its other steps."""
    orders, demand, random = arrivals_of(scenario), scenario.demand, np.random.default_rng(0)
    kept = np.delete(np.arange(len(orders.due)), hopeless(scenario))
    kept = kept[orders.release[kept].argsort(kind="stable")]
    work, horizon = work_of(scenario, orders), float(orders.due.max())
    span = orders.quantity.sum() / demand.parts * demand.period
    equipment: list[Make | Transporter | None] = [role.makes[0] for role in scenario.roles]
    for each, own in zip((*equipment, *(scenario.transports[:1] or [None])), work.T, strict=True):
        if each is None or not (demand.on_time and len(kept) and own[kept].any()):
            yield 1.0
            continue
        clock = Clock(scenario, [hours := usual_hours(scenario, each)], horizon)
        times = own[kept] * span * open_share(hours) / own.sum()
        if scenario.stream:
            times *= varied(random, squared_cv(each.time) / orders.quantity[kept])
        release, due = clock.at(orders.release[kept]), clock.at(orders.due[kept])
        if rate is least_rate:
            elsewhere = clock.at(earliest(scenario.unrouted)[kept]) - release
            due -= elsewhere * (1 - own[kept] / work[kept, :-1].sum(axis=1)).clip(0.0, 1.0)
        has_time = (due > release) & (times > 0)
        share = 1 - (1 - demand.on_time) * len(kept) / max(has_time.sum(), 1)
        found = release[has_time], due[has_time], times[has_time]
        yield rate(*found, max(share, 0.0)) if has_time.any() else 1.0
