"""The cheapest equipment for given assignments, with their real loads, tools and moves."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from analytic.design import Cell, Design
from analytic.effort import Effort
from analytic.estimate import throughput_curve
from analytic.problem import TOLERANCE, Assignment, Make, Problem, Role, Transport
from analytic.steps.assignment import assigned, bounding, relaxed, undecided

Choice = Mapping[int, tuple[Make, Assignment]]
"""For some of the roles with whole steps, a make as it is on offer and an assignment for it."""

_Limits = tuple[tuple[int, int | None], ...]


class Solved(NamedTuple):
    """No design costs less than `bound`."""

    designs: Sequence[Design]
    bound: float


Solve = Callable[[Problem, int, float, int | None], Solved]
"""A search with no steps to assign: for so many designs below a cost, perhaps at one batch size."""


class Sizer:
    def __init__(self, problem: Problem, effort: Effort, solve: Solve) -> None:
        self.effort, self._solve = effort, solve
        self.restrict(problem)
        self._best: dict[Hashable, Design] = {}

    def restrict(self, problem: Problem) -> None:
        """From now on, look only at what this problem offers."""
        self.problem, self._relaxed = problem, relaxed(problem)

    def found(self) -> list[Design]:
        """The cheapest design of each kind that a buyer would tell apart, cheapest first."""
        return sorted(self._best.values(), key=_rank)

    def cost(self, rank: int = 1) -> float:
        """That of the design of this rank, or infinity while there are fewer."""
        found = self.found()
        return found[rank - 1].cost if len(found) >= rank else math.inf

    def bound(self, choice: Choice, below: float = math.inf) -> Solved:
        """With whatever the choice leaves undecided split freely."""
        demand = self.problem.demand
        makes = {at: bounding(make, its, demand) for at, (make, its) in choice.items()}
        return self._search(self._problem_with(choice, makes), 1, below)

    def size(
        self, choice: Choice, top: int = 1, below: float = math.inf, batch: int | None = None
    ) -> Solved:
        """Find and keep the designs for a complete choice. Spare machines' tools are estimated."""
        real = {at: assigned(*pair) for at, pair in choice.items()}
        priced = {at: bounding(*pair, self.problem.demand) for at, pair in choice.items()}
        problem = self._problem_with(choice, real if self.problem.week else priced)
        designs, bound = self._search(problem, top, below, batch)
        kept = []
        for design in designs:
            cells = (
                Cell(real[at], cell.machines, real[at].lows) if at in real else cell
                for at, cell in enumerate(design.cells)
            )
            kept.append(self.keep(replace(design, cells=tuple(cells))))
        return Solved(sorted(kept, key=_rank), bound)

    def size_exactly(self, choice: Choice) -> float:
        """Find its cheapest design if that beats the best. Returns a cost that it cannot beat."""
        bound = self.size(choice, below=self.target).bound
        if bound >= self.target:
            return bound
        groups = sum(make.groups for make, _ in choice.values())
        return max(bound, self._group_by_group(choice, ((1, None),) * groups, set()))

    @property
    def target(self) -> float:
        """A design must cost less than this to be better than the best."""
        return self.cost() * (1 - TOLERANCE / 2)

    def with_makes(self, design: Design, cells: Mapping[int, Cell]) -> tuple[Design, float] | None:
        """With other assignments, the fewest pallets for them, and its throughput.

        None if that takes many more pallets than it had.
        """
        self.effort.check_time()
        self.effort.throughput += 1
        every = tuple(cells.get(at, cell) for at, cell in enumerate(design.cells))
        groups, assignments = [c.make.groups for c in every], [c.make.assignment for c in every]
        design = replace(
            design, cells=every, transport=_moved(design.transport, groups, assignments)
        )
        curve = throughput_curve(design, min(2 * design.pallets, design.most_pallets))
        enough = np.flatnonzero(curve >= self.problem.demand * (1 - TOLERANCE))
        if not len(enough):
            return None
        return replace(design, pallets=int(enough[0]) + 1), float(curve[enough[0]])

    def keep(self, design: Design) -> Design:
        roles = zip(self.problem.roles, design.cells, strict=True)
        machines = tuple((c.make.name, c.count * (not role.support)) for role, c in roles)
        key = machines, design.transport.name, design.batch, design.shifts
        self._best[key] = min(self._best.get(key, design), design, key=_rank)
        return design

    def _search(self, problem: Problem, top: int, below: float, batch: int | None = None) -> Solved:
        solved = self._solve(problem, top, below, batch)
        self.effort.check_time()  # a stop that ended that search must end this one too
        return solved

    def _problem_with(self, choice: Choice, makes: Mapping[int, Make]) -> Problem:
        roles = tuple(
            replace(role, makes=(makes[at],)) if at in makes else role
            for at, role in enumerate(self._relaxed.roles)
        )
        decided = {at: (make.groups, its) for at, (make, its) in choice.items()}
        for at in set(self.problem.open_roles) - set(choice):
            offered = self.problem.roles[at].makes
            decided[at] = max(make.groups for make in offered), undecided(offered[0])
        transports = []
        for each in self.problem.transports:
            plans = [decided.get(at, (tied, ())) for at, tied in enumerate(each.groups or ())]
            transports.append(_moved(each, [n for n, _ in plans], [its for _, its in plans]))
        return replace(self._relaxed, roles=roles, transports=tuple(transports))

    def _group_by_group(self, choice: Choice, limits: _Limits, seen: set[_Limits]) -> float:
        """Each group is sized as a machine type of its own, at the price with its own tools.

        Where the groups together break their make's count limits, some group must have fewer
        machines than it got, or more. Each of those cases is then searched.
        """
        if limits in seen:
            return math.inf
        seen.add(limits)
        real = {at: assigned(*pair) for at, pair in sorted(choice.items())}
        designs, bound = self._search(self._apart(choice, real, limits), 1, self.target)
        if not designs:
            return bound
        flat, cells, first = iter(designs[0].cells), [], 0
        for at in range(len(self.problem.roles)):
            if (make := real.get(at)) is None:
                cells.append(next(flat))
                continue
            cell = Cell(make, tuple(c.count for c in islice(flat, make.groups)), make.lows)
            if not make.min_count <= cell.count <= (make.max_count or cell.count):
                cases = _narrowed(limits, first, cell)
                searched = (self._group_by_group(choice, each, seen) for each in cases)
                return max(bound, min(searched, default=math.inf))
            cells.append(cell)
            first += make.groups
        transport = replace(designs[0].transport, groups=None)
        self.keep(replace(designs[0], cells=tuple(cells), transport=transport))
        return bound

    def _apart(self, choice: Choice, real: Mapping[int, Make], limits: _Limits) -> Problem:
        problem, counts = self._problem_with(choice, real), iter(limits)
        roles: list[tuple[int, Role]] = []
        for at, role in enumerate(problem.roles):
            if (make := real.get(at)) is None:
                roles.append((at, role))
                continue
            for work, tools in zip(make.lows, make.tooling, strict=True):
                fixed, bounds = make.fixed_cost / make.groups, (work,)
                cost, available = make.cost + tools, make.available
                own = Make(make.name, work, cost, available, bounds, bounds, *next(counts), fixed)
                roles.append((at, Role(role.name, (own,))))
        transports = tuple(
            replace(each, groups=tied and tuple(tied[at] for at, _ in roles))
            for each in problem.transports
            for tied in [each.groups]
        )
        return replace(problem, roles=tuple(role for _, role in roles), transports=transports)


def _narrowed(limits: _Limits, first: int, cell: Cell) -> list[_Limits]:
    cases = []
    for at, machines in enumerate(cell.machines, first):
        fewest, most = limits[at]
        if cell.count < cell.make.min_count:
            fewest = machines + 1
        else:
            most = machines - 1
        if most is None or fewest <= most:
            cases.append((*limits[:at], (fewest, most), *limits[at + 1 :]))
    return cases


def _moved(
    transport: Transport, groups: Sequence[int], assignments: Sequence[Assignment]
) -> Transport:
    if transport.travel is None:
        return transport
    workload = transport.travel(groups, assignments)
    return replace(transport, workloads=(workload,) * len(transport.workloads))


def _rank(design: Design) -> tuple[float, int]:
    """Of two designs with the same cost, the one with less of what is free."""
    return design.cost, sum(cell.count for cell in design.cells) + design.vehicles + design.pallets
