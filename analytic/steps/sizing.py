"""The cheapest equipment for given assignments, with their real loads, tools and moves."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analytic.design import Cell, Design
from analytic.effort import Effort
from analytic.estimate import throughput_curve
from analytic.problem import TOLERANCE, Assignment, Make, Problem
from analytic.steps.assignment import assigned, offered
from analytic.steps.relaxation import bounding, moved, relaxed, with_makes

Choice = Mapping[int, tuple[Make, Assignment]]
"""For some of the roles with whole steps, a make as it is on offer and an assignment for it."""

_MORE_PALLETS = 4
"""A move that takes over this many times the pallets is dropped: it has no capacity to spare."""


class Solved(NamedTuple):
    """No design costs less than `bound`."""

    designs: Sequence[Design]
    bound: float


Solve = Callable[[Problem, int, float, int | None], Solved]
"""A search with no steps to assign: for so many designs below a cost, perhaps at one batch size."""


class Found(NamedTuple):
    design: Design
    throughput: float

    def rank(self) -> tuple[float, int, float]:
        """At the same cost, less of what is free comes first, and then more throughput."""
        design = self.design
        bought = sum(cell.count for cell in design.cells) + design.vehicles + design.pallets
        return design.cost, bought, -round(self.throughput, 9)


class Sizer:
    """It keeps the cheapest design of each kind that a buyer would tell apart."""

    def __init__(self, problem: Problem, effort: Effort, solve: Solve) -> None:
        self.problem, self.effort, self._solve = problem, effort, solve
        self._best: dict[Hashable, Found] = {}
        self._sized: dict[Hashable, Solved] = {}

    def found(self) -> list[Design]:
        return [each.design for each in sorted(self._best.values(), key=Found.rank)]

    @property
    def target(self) -> float:
        """A design must cost less than this to be better than the best."""
        least = min((each.design.cost for each in self._best.values()), default=math.inf)
        return least * (1 - TOLERANCE / 2)

    def keep(self, design: Design) -> None:
        roles = zip(self.problem.roles, design.cells, strict=True)
        machines = tuple((c.make.name, c.count * (not role.support)) for role, c in roles)
        key = machines, design.transport.name, design.batch, design.shifts
        found = Found(design, float(throughput_curve(design, design.pallets)[-1]))
        self._best[key] = min(self._best.get(key, found), found, key=Found.rank)

    def choice_of(self, design: Design, cells: Mapping[int, Cell] | None = None) -> Choice:
        makes = {at: (cells or design.cells)[at].make for at in self.problem.open_roles}
        return {at: (offered(self.problem, at, m), m.assignment) for at, m in makes.items()}

    def bound(self, choice: Choice, below: float = math.inf) -> Solved:
        """With whatever the choice leaves undecided split freely."""
        return self.search(self.problem_for(choice), 1, below)

    def size(
        self, choice: Choice, top: int = 1, below: float = math.inf, batch: int | None = None
    ) -> Solved:
        """Find and keep the designs for a complete choice.

        The plain search knows one price for a make, so it takes a spare machine's tools to be the
        cheapest group's. What is kept has its real cost.
        """
        key = tuple(sorted(choice.items())), top, below, batch
        if key not in self._sized:
            real = {at: assigned(*pair) for at, pair in choice.items()}
            problem = self.problem_for(choice, real if self.problem.week else None)
            self._sized[key] = self.search(problem, top, below, batch)
            for design in self._sized[key].designs:
                cells = list(design.cells)
                for at, make in real.items():
                    cells[at] = Cell(make, cells[at].machines, make.lows)
                self.keep(replace(design, cells=tuple(cells)))
        return self._sized[key]

    def with_cells(self, design: Design, cells: Mapping[int, Cell]) -> Found | None:
        """The design with other cells, their moves, and the fewest pallets that meet demand."""
        self.effort.check_time()
        self.effort.throughput += 1
        every = tuple(cells.get(at, cell) for at, cell in enumerate(design.cells))
        plans = {at: (cell.make.groups, cell.make.assignment) for at, cell in enumerate(every)}
        design = replace(design, cells=every, transport=moved(design.transport, plans))
        curve = throughput_curve(design, min(_MORE_PALLETS * design.pallets, design.most_pallets))
        enough = np.flatnonzero(curve >= self.problem.demand * (1 - TOLERANCE))
        if not len(enough):
            return None
        return Found(replace(design, pallets=int(enough[0]) + 1), float(curve[enough[0]]))

    def problem_for(self, choice: Choice, makes: Mapping[int, Make] | None = None) -> Problem:
        """With no steps to assign, and with these `makes` or else those that bound the choice."""
        demand = self.problem.demand
        makes = makes or {at: bounding(*pair, demand) for at, pair in choice.items()}
        assignments = {at: assignment for at, (_, assignment) in choice.items()}
        return relaxed(with_makes(self.problem, makes, assignments))

    def search(self, problem: Problem, top: int, below: float, batch: int | None = None) -> Solved:
        solved = self._solve(problem, top, below, batch)
        self.effort.check_time()  # a stop that ended that search must end this one too
        return solved
