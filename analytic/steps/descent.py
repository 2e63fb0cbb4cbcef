"""Good designs of whole steps, by local search from the best design with the work split freely.

A move is first judged in the rest of its design as that stands, which takes one evaluation. Only a
design that then leads has everything else sized afresh for its steps.
"""

import math
from collections.abc import Iterator

from analytic.design import Cell, Design
from analytic.steps.moves import Moves
from analytic.steps.sizing import Found, Sizer

_MOST_VISITS = 30
"""Designs whose neighbours are tried. Five candidates on three shift patterns take about 20."""

_EXCHANGES = 30
"""The moves and swaps of a role's steps that one round evaluates."""

_ROUNDS = 8
"""Annealing has placed the steps well already, so later rounds gain next to nothing."""


class StepDescent:
    def __init__(self, sizer: Sizer, top: int) -> None:
        self._sizer, self._top, self._roles = sizer, top, sizer.problem.open_roles
        self._moves = Moves(sizer.problem, sizer.effort.check_time)

    def run(self, split: Design) -> None:
        self._start(split)
        visited: set[Design] = set()
        for _ in range(_MOST_VISITS):
            if not (design := next((d for d in self._leaders() if d not in visited), None)):
                return
            self._sizer.size(self._sizer.choice_of(design), self._top)
            if design in self._leaders():  # else it has just made way for a better one
                self._visit(design)
            visited.add(design)

    def _start(self, split: Design) -> None:
        """Each role gets the steps that do best in that design; if they fail, the next best."""
        ranked = (self._ranked(split, role) for role in self._roles)
        for cells in zip(*ranked, strict=False):
            choice = self._sizer.choice_of(split, dict(zip(self._roles, cells, strict=True)))
            if self._sizer.size(choice, self._top).designs:
                return

    def _ranked(self, split: Design, role: int) -> list[Cell]:
        def cost(cell: Cell) -> tuple[float, float]:
            found = self._sizer.with_cells(split, {role: cell})
            return found.design.cost if found else math.inf, cell.cost

        return sorted(self._moves.regrouped(split, role), key=cost)

    def _leaders(self) -> list[Design]:
        """The candidates, and the cheapest design on each choice of shifts."""
        found = self._sizer.found()
        return [*found[: self._top], *{each.shifts: each for each in reversed(found)}.values()]

    def _visit(self, design: Design) -> None:
        # Other machines can save no more than all the pallets and vehicles.
        saving = design.transport.pallet.price(design.batch) * design.pallets
        saving += design.transport.cost * design.vehicles
        for role in self._roles:
            for cell in self._moves.regrouped(design, role, design.cells[role].cost + saving):
                if found := self._sizer.with_cells(design, {role: cell}):
                    self._sizer.keep(found.design)
        if best := self._sizer.with_cells(design, {}):
            for _ in range(_ROUNDS):
                if (step := min((best, *self._exchanged(best.design)), key=Found.rank)) is best:
                    break
                self._sizer.keep((best := step).design)

    def _exchanged(self, design: Design) -> Iterator[Found]:
        for role in self._roles:
            old, moves = design.cells[role], self._moves
            targets = moves.ideal(design, role, old.make, old.machines).workloads
            cells = moves.exchanged(design, role, targets, _EXCHANGES)
            for cell in (*cells, *moves.relocated(design, role)):
                if found := self._sizer.with_cells(design, {role: cell}):
                    yield found
