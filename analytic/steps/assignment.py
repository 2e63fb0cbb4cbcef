"""An assignment of steps to groups: its loads, its tools, and whether it fits."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analytic.problem import TOLERANCE, UNDECIDED, Assignment, Make, Problem, Steps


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


def tool_costs(make: Make, assignment: Assignment) -> tuple[float, ...]:
    """Of one machine in each group."""
    costs = steps_of(make).costs
    return tuple(math.fsum(costs[tool] for tool in held) for held in magazines(make, assignment))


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
    work, tooling = loads(make, assignment), tool_costs(make, assignment)
    return replace(make, lows=work, highs=work, assignment=assignment, tooling=tooling)


def apportioned(count: int, workloads: Sequence[float]) -> tuple[int, ...]:
    """One machine for each group, and each further one for the group that is then the busiest."""
    machines = [1] * len(workloads)
    for _ in range(count - len(machines)):
        machines[max(range(len(machines)), key=lambda at: workloads[at] / machines[at])] += 1
    return tuple(machines)


def offered(problem: Problem, role: int, make: Make) -> Make:
    """The make as the problem offers it, before its steps were assigned."""
    makes = problem.roles[role].makes
    return next(each for each in makes if (each.name, each.groups) == (make.name, make.groups))


def by_name(makes: Sequence[Make]) -> list[list[Make]]:
    """Each kind of machine in its numbers of groups, which rise."""
    names = dict.fromkeys(make.name for make in makes)
    return [[make for make in makes if make.name == name] for name in names]
