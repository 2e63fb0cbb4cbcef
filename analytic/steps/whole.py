"""The search over makes, groups, machines and assignments together. docs/tools.md tells its story."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from analytic.design import Cell, Design
from analytic.groupings import Duty
from analytic.network import balanced_cell, best_split
from analytic.problem import Assignment, Make, Problem
from analytic.shifts.hours import plain, spread
from analytic.steps import tree
from analytic.steps.annealing import Prices, towards
from analytic.steps.assignment import assigned, by_name, fits, nearby, steps_of
from analytic.steps.packing import pack, possible
from analytic.steps.program import fewest_machines
from analytic.steps.sizing import Choice, Sizer

_ALWAYS_EXHAUSTED = 9
"""With up to so many steps to place, the tree is searched to its end."""

_NEVER_EXHAUSTED = 30
"""With more, it could not be, and is not begun. In between it has `_CHOICES`."""

_CHOICES = 500
_NEARBY = 30
"""The moves and swaps that one round of polishing evaluates in full."""

_ROUNDS = 8


class WholeSteps:
    def __init__(self, sizer: Sizer, top: int) -> None:
        self._sizer, self._top, self._demand = sizer, top, sizer.problem.demand
        self._sized: dict[tuple[tuple[Make, Assignment], ...], Design | None] = {}
        self.bound = 0.0
        """No design costs less."""

    def run(self, exhaust: bool) -> None:
        sizer = self._sizer
        if (problem := self._tightened(sizer.problem)) is None:
            self.bound = math.inf
            return
        sizer.restrict(problem)
        split, self.bound = sizer.bound({})
        if not split:
            return
        if choice := self._first_choice():
            self._size(choice)
            for at in problem.open_roles:
                choice = self._choice_of(sizer.found()[0]) if sizer.found() else choice
                for makes in by_name(problem.roles[at].makes):
                    self._try_groups(choice, at, makes, split[0])
            for design in sizer.found()[: self._top]:
                self._polish(design)
        steps = sum(
            len(steps_of(makes[0]).shares)
            for makes in (problem.roles[at].makes for at in problem.open_roles)
            if any(make.groups > 1 for make in makes)
        )
        if exhaust and problem.week is None and steps <= _NEVER_EXHAUSTED:
            most = math.inf if steps <= _ALWAYS_EXHAUSTED else _CHOICES
            for self.bound in tree.exhaust(sizer, self.bound, most):  # noqa: B020
                pass
        self.size_best()

    def size_best(self, batch: int | None = None) -> None:
        """The other designs with the best one's assignments, or the cheapest at one batch size."""
        for best in self._sizer.found()[:1]:
            choice = self._choice_of(best)
            if batch:
                self._sizer.size(choice, batch=batch)
            else:
                self._size(choice)

    def _tightened(self, problem: Problem) -> Problem | None:
        """Without the groups and the counts that are proven too few. None if nothing is left."""
        roles = list(problem.roles)
        for at in problem.open_roles:
            makes = []
            for some in by_name(roles[at].makes):
                self._sizer.effort.check_time()
                makes += possible(some)
            if not makes:
                return None
            roles[at] = replace(roles[at], makes=tuple(makes))
        return replace(problem, roles=tuple(roles))

    def _packings(self, makes: list[Make]) -> Iterator[tuple[Make, Assignment]]:
        for make in makes:
            self._sizer.effort.check_time()
            if assignment := pack(make).assignment:
                yield make, assignment

    def _first_choice(self) -> Choice:
        """For each role the fewest groups that were packed; empty if some role has none."""
        problem, choice = self._sizer.problem, {}
        for at in problem.open_roles:
            makes = sorted(problem.roles[at].makes, key=lambda make: make.groups)
            if (first := next(self._packings(makes), None)) is None:
                return {}
            choice[at] = first
        return choice

    def _try_groups(self, choice: Choice, at: int, makes: list[Make], split: Design) -> None:
        """One make in ever more groups, for as long as that pays."""
        least = math.inf
        for make, start in self._packings(makes):
            tried = [
                self._size({**choice, at: (make, each)})
                for each in self._assignments(make, start, at, split)
            ]
            best = min(filter(None, tried), key=lambda design: design.cost, default=None)
            if best and make.groups > 1:  # now aim at the machines that it really got
                cell = best.cells[at]
                aimed = self._aimed(make, cell.machines, cell.make.assignment, at, best)
                again = self._size({**choice, at: (make, aimed)})
                best = again if again and again.cost < best.cost else best
            cost = best.cost if best else math.inf
            if math.isfinite(least) and (cost >= least or self._sizer.target <= self.bound):
                return
            least = cost

    def _assignments(
        self, make: Make, start: Assignment, at: int, split: Design
    ) -> Iterator[Assignment]:
        """Those aimed at likely groupings of machines, and HiGHS's if none of them has the fewest."""
        if make.groups == 1:
            yield start
            return
        duty, like = self._duty(make, split), split.cells[at]
        fewest, reached = duty.fewest, math.inf
        likely = max(round(like.count * duty.load / self._duty(like.make, split).load), fewest)
        for machines in sorted({fewest, likely, likely + 1}):
            if machines > (make.max_count or machines):
                break
            groupings = [
                self._duty(assigned(make, start), split).even_grouping(machines),
                duty.even_grouping(machines),
                next(duty.groupings(machines), ()),
                like.machines,
            ]
            for grouping in dict.fromkeys(tuple(each) for each in groupings):
                is_sound = len(grouping) == make.groups and sum(grouping) == machines
                if is_sound and duty.can_carry(grouping):
                    yield (aimed := self._aimed(make, grouping, start, at, split))
                    reached = min(reached, self._duty(assigned(make, aimed), split).fewest)
        if reached > fewest:
            self._sizer.effort.check_time()
            yield fewest_machines(duty.make, self._demand).assignment or start

    def _aimed(
        self, make: Make, machines: tuple[int, ...], start: Assignment, at: int, design: Design
    ) -> Assignment:
        self._sizer.effort.check_time()
        target = self._target(make, machines, at, design)
        return towards(target, start, self._demand, self._prices(design)).assignment

    def _target(self, make: Make, machines: tuple[int, ...], at: int, design: Design) -> Cell:
        """The best free split for these machines, in the rest of this design."""
        cells = (*design.cells[:at], balanced_cell(make, machines), *design.cells[at + 1 :])
        changed = replace(design, cells=cells)
        return best_split(plain(changed) if design.week else changed).cells[at]

    def _prices(self, design: Design) -> Prices:
        """A move between groups is priced as a mean move, by the vehicles and pallets it ties up."""
        transport, pallet = design.transport, design.transport.pallet.price(design.batch)
        if transport.travel is None:
            return Prices(pallet)
        busy = self._demand * design.fleet.make.workload / transport.available
        price = pallet + transport.cost * (transport.kind == "agv")
        return Prices(pallet, price * busy / len(design.cells))

    def _polish(self, design: Design) -> None:
        """Move and swap steps, and whole groups on a layout, while the real figures improve."""
        best, start = self._sizer.with_makes(design, {}), design
        for _ in range(_ROUNDS):
            if best is None:
                return
            near = (self._sizer.with_makes(best[0], {at: c}) for at, c in self._near(best[0]))
            step = min((best, *filter(None, near)), key=lambda pair: (pair[0].cost, -pair[1]))
            if step is best:
                break
            best = step
        if best and best[0].cells != start.cells:
            self._size(self._choice_of(self._sizer.keep(best[0])))

    def _near(self, design: Design) -> Iterator[tuple[int, Cell]]:
        for at, (make, assignment) in self._choice_of(design).items():
            machines, places = design.cells[at].machines, steps_of(make).places
            targets = self._target(make, machines, at, design).workloads
            for moved in nearby(make, assignment, targets, _NEARBY):
                yield at, Cell(moved, machines, moved.lows)
            for one, other in combinations(range(make.groups), 2):
                swap = {one: other, other: one}
                swapped = tuple(swap.get(group, group) for group in assignment)
                if places[one] != places[other] and fits(make, swapped):
                    counts = tuple(machines[swap.get(g, g)] for g in range(make.groups))
                    yield at, Cell(moved := assigned(make, swapped), counts, moved.lows)

    def _size(self, choice: Choice) -> Design | None:
        key = tuple(choice[at] for at in sorted(choice))
        if key not in self._sized:
            self._sized[key] = next(iter(self._sizer.size(choice, self._top).designs), None)
        return self._sized[key]

    def _choice_of(self, design: Design) -> Choice:
        problem = self._sizer.problem
        return {
            at: (offered(problem, at, design.cells[at].make), design.cells[at].make.assignment)
            for at in problem.open_roles
        }

    def _duty(self, make: Make, design: Design) -> Duty:
        return Duty(spread(make, design.shifts) if design.week else make, self._demand)


def offered(problem: Problem, role: int, make: Make) -> Make:
    """The make as the problem offers it, before its steps were assigned."""
    makes = problem.roles[role].makes
    return next(each for each in makes if (each.name, each.groups) == (make.name, make.groups))
