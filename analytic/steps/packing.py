"""Whether the tools fit so many groups, and what it would take if they do not."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from analytic.groupings import Duty
from analytic.network import balanced_cell
from analytic.problem import Assignment, Make, Problem
from analytic.steps.annealing import packed, towards
from analytic.steps.assignment import apportioned, assigned, by_name, slots_used, steps_of
from analytic.steps.program import Packing, fewest_machines

_MOST_GROUPS = 100
"""The advice on tools that do not fit looks no further."""


class Need(NamedTuple):
    """Less than `least` cannot do, and `found` does. It is 0 if nothing was found."""

    least: int
    found: int


def pack(make: Make) -> Packing:
    """Any assignment that fits."""
    if _least_magazine(make) > make.magazine or make.groups > len(steps_of(make).shares):
        return Packing(None, impossible=True)
    if assignment := packed(make):
        return Packing(assignment)
    return fewest_machines(make, 0.0)


def leanest(make: Make, demand: float) -> Assignment | None:
    """The assignment found that needs the fewest machines, queues aside."""
    if (start := pack(make).assignment) is None:
        return None

    def machines(assignment: Assignment) -> int:
        return Duty(assigned(make, assignment), demand).fewest

    fewest = Duty(make, demand).fewest
    even = towards(balanced_cell(make, apportioned(fewest, make.highs)), start, demand)
    if machines(even) == fewest:
        return even
    return min(even, fewest_machines(make, demand).assignment or start, key=machines)


def packable(problem: Problem, check_time: Callable[[], None] = lambda: None) -> Problem | None:
    """Without the numbers of groups that are proven too few. None if a role has no others."""

    def is_too_few(make: Make) -> bool:
        check_time()
        return pack(make).impossible

    roles = list(problem.roles)
    for at in problem.open_roles:
        makes = [make for some in by_name(roles[at].makes) for make in dropwhile(is_too_few, some)]
        if not makes:
            return None
        roles[at] = replace(roles[at], makes=tuple(makes))
    return replace(problem, roles=tuple(roles))


def misfitting(problem: Problem) -> Iterator[Make]:
    """Of each role whose tools fit no make, the makes in their most groups. Work is left aside."""
    for at in problem.open_roles:
        makes = [_in_groups(some[-1], some[-1].groups) for some in by_name(problem.roles[at].makes)]
        if not any(pack(make).assignment for make in makes):
            yield from (make for make in makes if _largest_step(make) <= make.magazine)


def groups_needed(make: Make) -> Need:
    least = 1
    for groups in range(1, min(len(steps_of(make).shares), _MOST_GROUPS) + 1):
        packing = pack(_in_groups(make, groups))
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
        packing = pack(replace(_in_groups(make, make.groups), magazine=middle))
        if packing.assignment:
            high = max(slots_used(make, packing.assignment))
        else:
            low, least = middle + 1, middle + 1 if packing.impossible else least
    return Need(least, high)


def _in_groups(make: Make, groups: int) -> Make:
    """With no bounds on their work."""
    return replace(make, lows=(0.0,) * groups, highs=(make.workload,) * groups)


def _least_magazine(make: Make) -> int:
    return max(_largest_step(make), math.ceil(sum(steps_of(make).slots) / make.groups))


def _largest_step(make: Make) -> int:
    steps = steps_of(make)
    return max(sum(steps.slots[tool] for tool in tools) for tools in steps.tools)
