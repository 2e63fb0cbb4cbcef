"""The people that a design's work needs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from analytic.design import Design, Team
from analytic.problem import Problem, Shift
from analytic.shifts import week


def staffed(problem: Problem, design: Design, shifts: Sequence[Shift]) -> Design:
    """On these shifts, with each crew as large as its work needs, and none without work."""
    teams = [
        Team(shift, 0, crew.repairs) for shift, crew in zip(shifts, problem.crews, strict=True)
    ]
    had = [team.people for team in design.teams]
    design = replace(design, teams=tuple(teams), week=problem.week)
    working = week.people_needed(design, problem.demand) if shifts else []
    for at, (shift, mean) in enumerate(zip(shifts, working, strict=True)):
        if mean or any(cell.make.running.crew == at for cell in design.cells):
            needed = math.floor(mean) + 1
            people = max(needed, shift.min_count, *had[at : at + 1])
            teams[at] = replace(teams[at], people=min(people, shift.max_count or people))
    return replace(design, teams=tuple(teams))
