"""Problems with no steps left to assign: their work split freely, or held to given assignments."""

import math
from collections.abc import Mapping
from dataclasses import replace

from analytic.problem import TOLERANCE, UNDECIDED, Assignment, Make, Problem, Transport
from analytic.steps.assignment import by_name, loads, magazines, steps_of, tool_costs, undecided


def relaxed(problem: Problem) -> Problem:
    """The problem with its work split freely, which no design of whole steps can beat.

    Pooling two groups never lowers throughput, so a make's fewest groups stand for all its others.
    """
    roles = list(problem.roles)
    for at in problem.open_roles:
        makes = []
        for first, *others in by_name(roles[at].makes):
            pooled = replace(first, highs=(first.workload,) * first.groups) if others else first
            makes.append(bounding(pooled, undecided(pooled), problem.demand))
        roles[at] = replace(roles[at], makes=tuple(makes))
    return replace(problem, roles=tuple(roles))


def bounding(make: Make, assignment: Assignment, demand: float) -> Make:
    """A make with a free split that is at least as good as any way to finish the assignment.

    Its price counts the tools of the machines that each group must have, and for every further
    machine the cheapest group's. A tool that is not yet placed counts once for each machine that
    its steps keep busy.
    """
    steps, work, costs = steps_of(make), loads(make, assignment), tool_costs(make, assignment)
    left = [step for step, group in enumerate(assignment) if group == UNDECIDED]
    lows = highs = work
    if left:
        least = make.workload * min(steps.shares[step] for step in left)
        lows = tuple(max(low, load or least) for low, load in zip(make.lows, work, strict=True))
        shrink = min(1.0, make.workload / sum(lows))
        lows = tuple(low * shrink for low in lows)
        highs = tuple(max(pair) for pair in zip(lows, make.highs, strict=True))

    def machines(workload: float) -> int:
        return math.ceil(demand * workload / make.available * (1 - TOLERANCE))

    busy = [0.0] * len(steps.costs)
    for step in left if any(steps.costs) else ():
        for tool in steps.tools[step]:
            busy[tool] += make.workload * steps.shares[step]
    placed = set().union(*magazines(make, assignment))
    fixed = sum(machines(low) * (cost - min(costs)) for low, cost in zip(lows, costs, strict=True))
    fixed += sum(steps.costs[t] * machines(w) for t, w in enumerate(busy) if w and t not in placed)
    priced = replace(make, cost=make.cost + min(costs), fixed_cost=make.fixed_cost + fixed)
    return replace(priced, lows=lows, highs=highs, steps=None, assignment=(), tooling=())


def with_makes(
    problem: Problem, makes: Mapping[int, Make], assignments: Mapping[int, Assignment]
) -> Problem:
    """With only these makes for these roles, and the moves that their assignments call for."""
    roles, plans = list(problem.roles), {}
    for at in problem.open_roles:
        if at in makes:
            roles[at] = replace(roles[at], makes=(makes[at],))
            plans[at] = makes[at].groups, assignments[at]
        else:
            plans[at] = max(make.groups for make in roles[at].makes), undecided(roles[at].makes[0])
    transports = tuple(moved(each, plans) for each in problem.transports)
    return replace(problem, roles=tuple(roles), transports=transports)


def moved(transport: Transport, plans: Mapping[int, tuple[int, Assignment]]) -> Transport:
    """With the travel on its layout when these roles have so many groups and these assignments."""
    if transport.travel is None or transport.groups is None:
        return transport
    every = [plans.get(at, (tied, ())) for at, tied in enumerate(transport.groups)]
    workload = transport.travel([groups for groups, _ in every], [steps for _, steps in every])
    return replace(transport, workloads=(workload,) * len(transport.workloads))
