"""An assignment of steps to groups: its loads and tools, its bounds, and those next to it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from analytic.problem import TOLERANCE, UNDECIDED, Assignment, Make, Problem, Steps

_MOST_PAIRS = 200
"""Swaps are drawn from this many steps at most, since their number is its square."""


def steps_of(make: Make) -> Steps:
    assert make.steps is not None
    return make.steps


def undecided(make: Make) -> Assignment:
    return (UNDECIDED,) * len(steps_of(make).shares)


def loads(make: Make, assignment: Assignment) -> tuple[float, ...]:
    """Each group's work for one part."""
    shares = list(zip(steps_of(make).shares, assignment, strict=True))
    return tuple(
        make.workload * math.fsum(share for share, at in shares if at == group)
        for group in range(make.groups)
    )


def magazines(make: Make, assignment: Assignment) -> list[set[int]]:
    held: list[set[int]] = [set() for _ in range(make.groups)]
    for tools, group in zip(steps_of(make).tools, assignment, strict=True):
        if group != UNDECIDED:
            held[group].update(tools)
    return held


def slots_used(make: Make, assignment: Assignment) -> list[int]:
    slots = steps_of(make).slots
    return [sum(slots[tool] for tool in held) for held in magazines(make, assignment)]


def fits(make: Make, assignment: Assignment) -> bool:
    """Whether it keeps to the magazine and the workload bounds, with a step for every group.

    Of one with undecided steps, whether nothing is yet against that.
    """
    work, slack = loads(make, assignment), TOLERANCE * make.workload
    lacking = sum(max(low - load, 0.0) for low, load in zip(make.lows, work, strict=True))
    return (
        work.count(0.0) <= assignment.count(UNDECIDED)
        and lacking <= make.workload - sum(work) + slack
        and all(load <= high + slack for load, high in zip(work, make.highs, strict=True))
        and max(slots_used(make, assignment)) <= make.magazine
    )


def assigned(make: Make, assignment: Assignment) -> Make:
    work = loads(make, assignment)
    tooling = tuple(_tool_costs(make, assignment))
    return replace(make, lows=work, highs=work, assignment=assignment, tooling=tooling)


def bounding(make: Make, assignment: Assignment, demand: float) -> Make:
    """A make with a free split that is at least as good as any way to finish the assignment.

    Its price counts the tools of the machines that each group must have, and for every further
    machine the cheapest group's. A tool that is not yet placed counts once for each machine that
    its steps keep busy.
    """
    steps, work, costs = steps_of(make), loads(make, assignment), _tool_costs(make, assignment)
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


def relaxed(problem: Problem) -> Problem:
    """The problem with its work split freely, which no design of whole steps can beat.

    Pooling two groups never lowers throughput, so a make's fewest groups stand for all its others.
    """
    roles = list(problem.roles)
    for at in problem.open_roles:
        makes = []
        for first, *others in by_name(roles[at].makes):
            if others:
                fewest = min(each.min_count for each in (first, *others))
                first = replace(first, highs=(first.workload,) * first.groups, min_count=fewest)
            makes.append(bounding(first, undecided(first), problem.demand))
        roles[at] = replace(roles[at], makes=tuple(makes))
    return replace(problem, roles=tuple(roles))


def by_name(makes: Sequence[Make]) -> list[list[Make]]:
    """Each kind of machine in its numbers of groups, which rise."""
    names = dict.fromkeys(make.name for make in makes)
    return [[make for make in makes if make.name == name] for name in names]


def nearby(make: Make, start: Assignment, targets: Sequence[float], most: int) -> list[Make]:
    """Those that fit with one step moved or two swapped, the nearest to the target loads first."""
    tried = islice(_exchanges(make, start, targets), 20 * most)
    return [assigned(make, each) for each in islice((a for a in tried if fits(make, a)), most)]


def _exchanges(make: Make, start: Assignment, targets: Sequence[float]) -> Iterator[Assignment]:
    """A move is a swap with an imaginary step of no work, of which each group has one."""
    count = len(start)
    work = np.append(make.workload * np.array(steps_of(make).shares), np.zeros(make.groups))
    groups = np.append(start, np.arange(make.groups))
    drawn = np.append(np.arange(0, count, -(-count // _MOST_PAIRS)), count + np.arange(make.groups))
    one, other = (drawn[each] for each in np.triu_indices(len(drawn), 1))
    apart = (groups[one] != groups[other]) & (one < count)
    one, other = one[apart], other[apart]
    excess, shifted = np.subtract(loads(make, start), targets), work[one] - work[other]
    change = shifted * (shifted + excess[groups[other]] - excess[groups[one]])  # in squared error
    for at in np.argsort(change, kind="stable"):
        swapped = groups.copy()
        swapped[[one[at], other[at]]] = groups[[other[at], one[at]]]
        yield tuple(swapped[:count].tolist())


def _tool_costs(make: Make, assignment: Assignment) -> list[float]:
    costs = steps_of(make).costs
    return [math.fsum(costs[tool] for tool in held) for held in magazines(make, assignment)]
