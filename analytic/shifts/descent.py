"""The cheapest designs by the weekly estimate: steepest descent from the bound's equipment.

Each choice of shifts is searched apart, so that they can be set side by side.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from analytic.design import Cell, Design, Team
from analytic.effort import Effort
from analytic.network import balanced_cell
from analytic.problem import TOLERANCE, Make, Problem, Role, Shift, Transport
from analytic.shifts import week
from analytic.shifts.bound import Outline, outlines
from analytic.shifts.hours import spread

Shifts = tuple[Shift, ...]

_STARTS = 2
"""Descents for each transport and batch size, from the outlines that may be cheapest."""

_MOST_ADDITIONS = 100
"""Steps up from an outline that falls short. It lacks only what queueing and failures take."""


class Descent:
    """`plain_search` gives the plain CQN's best designs, whose groupings make good starts."""

    def __init__(
        self, problem: Problem, effort: Effort, plain_search: Callable[[Problem], Sequence[Design]]
    ) -> None:
        self._problem, self._effort, self._plain_search = problem, effort, plain_search
        self._priced: dict[Design, Design | None] = {}

    def starts(self, batches: Sequence[int]) -> list[tuple[Outline, Shifts, Transport, int]]:
        """Each way to start, with the least that it could cost. The cheapest comes first."""
        found = []
        crews = product(*(crew.shifts for crew in self._problem.crews))
        for shifts, transport, batch in product(crews, self._problem.transports, batches):
            if batch <= len(transport.workloads):
                every = sorted(outlines(self._problem, shifts, transport, batch), key=_cost)
                found += [(each, shifts, transport, batch) for each in every[:_STARTS]]
        return sorted(found, key=lambda start: start[0].cost)

    def run(self, starts: Sequence[tuple[Outline, Shifts, Transport, int]]) -> None:
        regrouped = set()
        for outline, shifts, transport, batch in starts:
            cells = tuple(roomiest_cell(make, count) for make, count in outline.choices[:-1])
            vehicles = outline.choices[-1][1] * (transport.kind == "agv")
            self._descend(
                staffed(self._problem, Design(cells, transport, vehicles, 0, batch), shifts)
            )
            if shifts not in regrouped and any(len(cell.machines) > 1 for cell in cells):
                regrouped.add(shifts)
                for design in self._from_plain(shifts, transport, batch):
                    self._descend(design)

    def found(self) -> list[Design]:
        """The cheapest design of each kind that a buyer would tell apart, cheapest first."""
        best: dict[Hashable, Design] = {}
        for design in sorted(filter(None, self._priced.values()), key=_rank):
            roles = zip(self._problem.roles, design.cells, strict=True)
            machines = tuple((c.make.name, c.count * (not role.support)) for role, c in roles)
            best.setdefault((machines, design.transport.name, design.batch, design.shifts), design)
        return list(best.values())

    def _descend(self, design: Design) -> None:
        best = self._with_pallets(design) or self._enlarged(design)
        while best:
            near = filter(None, map(self._with_pallets, self._neighbours(best, (-1, 1))))
            step = min(near, key=_rank, default=best)
            best = step if _rank(step) < _rank(best) else None

    def _enlarged(self, design: Design) -> Design | None:
        """Add what raises output most for its price, until the design can meet demand."""
        for _ in range(_MOST_ADDITIONS):
            now, larger = reach(design), list(self._neighbours(design, (1,)))
            gains = [(reach(each) - now) / max(each.cost - design.cost, 1e-9) for each in larger]
            if not larger or max(gains) <= 0:
                return None
            design = larger[int(np.argmax(gains))]
            if met := self._with_pallets(design):
                return met
        return None

    def _with_pallets(self, design: Design) -> Design | None:
        """With the fewest pallets that meet demand, if any number does."""
        design, demand = replace(design, pallets=0), self._problem.demand * (1 - TOLERANCE)
        if design not in self._priced:
            self._effort.check_time()
            self._effort.throughput += 1
            pallets = pallets_needed(design, demand)
            self._priced[design] = replace(design, pallets=pallets) if pallets else None
        return self._priced[design]

    def _neighbours(self, design: Design, steps: Sequence[int]) -> Iterator[Design]:
        """One machine, vehicle or person more or fewer, a machine with its person, another make."""
        design = replace(design, pallets=0)
        roles = self._problem.roles_with(design.transport)
        for (at, cell), step in product(enumerate(design.cells), steps):
            for make in roles[at].makes:
                count = cell.count + step
                if make != cell.make:
                    like = cell.capacity * make.workload / make.available if make.workload else 0
                    count = math.ceil(min(like, count + 1)) if step < 0 else math.ceil(like) + 1
                if max(make.groups, make.min_count) <= count <= (make.max_count or count):
                    changed = with_cell(design, at, roomiest_cell(make, count, cell))
                    yield (moved := staffed(self._problem, changed, design.shifts))
                    if make.running.crew is not None:
                        yield from _with_people(moved, make.running.crew, step)
        for step in steps:
            vehicles, fleet = design.vehicles + step, design.transport
            if design.vehicles and fleet.min_count <= vehicles <= (fleet.max_count or vehicles):
                yield replace(design, vehicles=vehicles)
            for crew in range(len(design.teams)):
                yield from _with_people(design, crew, step)

    def _from_plain(self, shifts: Shifts, transport: Transport, batch: int) -> Iterator[Design]:
        real = {spread(m, shifts): m for role in self._problem.roles for m in role.makes}
        roles = tuple(
            Role(role.name, tuple(spread(make, shifts) for make in role.makes), role.support)
            for role in self._problem.roles
        )
        available = spread(transport.as_make(batch), shifts).available
        workloads = (transport.as_make(batch).workload,)
        pallet = replace(
            transport.pallet,
            cost=transport.pallet.price(batch),
            wip_cost=0.0,
            place_cost=0.0,
            carries=(),
        )
        fleet = replace(transport, available=available, workloads=workloads, pallet=pallet)
        for found in self._plain_search(Problem(self._problem.demand, roles, (fleet,))):
            cells = tuple(replace(cell, make=real[cell.make]) for cell in found.cells)
            yield staffed(self._problem, Design(cells, transport, found.vehicles, 0, batch), shifts)


def with_cell(design: Design, role: int, cell: Cell) -> Design:
    """If the new make needs no one of the old make's crew, that crew is left to be hired afresh."""
    was, teams = design.cells[role].make.running.crew, list(design.teams)
    if was is not None and was != cell.make.running.crew:
        teams[was] = replace(teams[was], people=0)
    cells = (*design.cells[:role], cell, *design.cells[role + 1 :])
    return replace(design, cells=cells, teams=tuple(teams))


def staffed(problem: Problem, design: Design, shifts: Shifts) -> Design:
    """On these shifts, with each crew as large as its work needs, and none without work."""
    teams = [
        Team(shift, 0, crew.repairs) for shift, crew in zip(shifts, problem.crews, strict=True)
    ]
    had = [team.people for team in design.teams]
    design = replace(design, teams=tuple(teams), week=problem.week)
    for at, (shift, work) in enumerate(zip(shifts, week.crew_work(design), strict=True)):
        if work or any(cell.make.running.crew == at for cell in design.cells):
            needed = math.floor(problem.demand * work / shift.share) + 1
            people = max(needed, shift.min_count, *had[at : at + 1])
            teams[at] = replace(teams[at], people=min(people, shift.max_count or people))
    return replace(design, teams=tuple(teams))


def pallets_needed(design: Design, demand: float) -> int | None:
    size, most = 0, design.most_pallets
    while size < most and week.capacity(design) > demand:
        size = min(4 * size + 64, most)
        if len(enough := np.flatnonzero(week.throughput_curve(design, size) >= demand)):
            return int(enough[0]) + 1
    return None


def reach(design: Design) -> float:
    """What a design makes with a week's work in stock, or with as many pallets as it may have."""
    assert design.week is not None
    ample = math.ceil(week.capacity(design) * design.week.periods / design.made) + 1
    ample += sum(cell.count for cell in design.cells) + design.vehicles  # these are not in stock
    return float(week.throughput_curve(design, min(ample, design.most_pallets))[-1])


def _with_people(design: Design, crew: int, step: int) -> Iterator[Design]:
    team, people = design.teams[crew], design.teams[crew].people + step
    if team.people and max(team.shift.min_count, 1) <= people <= (team.shift.max_count or people):
        teams = (*design.teams[:crew], replace(team, people=people), *design.teams[crew + 1 :])
        yield replace(design, teams=teams)


def roomiest_cell(make: Make, count: int, old: Cell | None = None) -> Cell:
    """The machines in the groups that give them the most capacity, starting from `old` ones."""
    machines = old.machines if old and old.make == make else (1,) * make.groups
    while step := int(np.sign(count - sum(machines))):
        options = (
            tuple(n + step * (at == group) for at, n in enumerate(machines))
            for group in np.argsort(machines, kind="stable").tolist()
        )
        sound = (each for each in options if all(each))
        machines = max(sound, key=lambda each: _capacity(make, each))
    return balanced_cell(make, machines)


def _capacity(make: Make, machines: tuple[int, ...]) -> float:
    return float(f"{balanced_cell(make, machines).capacity:.9g}") if make.groups > 1 else 0.0


def _cost(outline: Outline) -> float:
    return outline.cost


def _rank(design: Design) -> tuple[float, int]:
    """Of two designs with the same cost, the one with less of what is free."""
    machines = sum(cell.count for cell in design.cells) + design.vehicles
    return design.cost, machines + design.pallets + sum(team.people for team in design.teams)
