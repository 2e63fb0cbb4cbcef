"""Whether the tools fit so many groups, and what it would take if they do not."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from analytic.problem import Assignment, Make, Problem
from analytic.steps.annealing import packed
from analytic.steps.assignment import by_name, slots_used, steps_of
from analytic.steps.program import fewest_machines

_MOST_GROUPS = 100
"""The advice on tools that do not fit looks no further."""


class Packing(NamedTuple):
    """With no assignment it is `impossible` only if that is proven."""

    assignment: Assignment | None
    impossible: bool = False


class Need(NamedTuple):
    """Less than `least` cannot do, and `found` does. It is 0 if nothing was found."""

    least: int
    found: int


def pack(make: Make) -> Packing:
    if _least_magazine(make) > make.magazine or make.groups > len(steps_of(make).shares):
        return Packing(None, impossible=True)
    if assignment := packed(make):
        return Packing(assignment)
    answer = fewest_machines(make, 0.0)
    return Packing(answer.assignment, math.isinf(answer.machines))


def possible(makes: list[Make]) -> list[Make]:
    """One make's numbers of groups, from the first that is not proven to be too few."""
    first = next((at for at, make in enumerate(makes) if not pack(make).impossible), len(makes))
    return makes[first:]


def packable(problem: Problem) -> Problem:
    """Without the numbers of groups that are too few, unless that would leave a role nothing."""
    roles = list(problem.roles)
    for at in problem.open_roles:
        makes = tuple(make for some in by_name(roles[at].makes) for make in possible(some))
        roles[at] = replace(roles[at], makes=makes or roles[at].makes)
    return replace(problem, roles=tuple(roles))


def misfitting(problem: Problem) -> Iterator[Make]:
    """Of each role whose tools fit no make, the makes in their most groups. Work is left aside."""
    for at in problem.open_roles:
        makes = [regrouped(some[-1], some[-1].groups) for some in by_name(problem.roles[at].makes)]
        if not any(pack(make).assignment for make in makes):
            yield from (make for make in makes if _largest_step(make) <= make.magazine)


def groups_needed(make: Make) -> Need:
    least = 1
    for groups in range(1, min(len(steps_of(make).shares), _MOST_GROUPS) + 1):
        packing = pack(regrouped(make, groups))
        if packing.assignment:
            return Need(least, groups)
        least = groups + 1 if packing.impossible else least
    return Need(least, 0)


def magazine_needed(make: Make) -> Need:
    """By bisection on the slots."""
    least = low = _least_magazine(make)
    high = sum(steps_of(make).slots)
    while low < high:
        middle = (low + high) // 2
        packing = pack(replace(regrouped(make, make.groups), magazine=middle))
        if packing.assignment:
            high = max(slots_used(make, packing.assignment))
        else:
            low, least = middle + 1, middle + 1 if packing.impossible else least
    return Need(least, high)


def regrouped(make: Make, groups: int) -> Make:
    """In so many groups, with no bounds on their work."""
    return replace(make, lows=(0.0,) * groups, highs=(make.workload,) * groups)


def _least_magazine(make: Make) -> int:
    return max(_largest_step(make), math.ceil(sum(steps_of(make).slots) / make.groups))


def _largest_step(make: Make) -> int:
    steps = steps_of(make)
    return max(sum(steps.slots[tool] for tool in tools) for tools in steps.tools)
