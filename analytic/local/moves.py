"""The equipment one move from a design's. Stage 1, tuning and the stress test all step by these."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from analytic.demands import Demands, carried
from analytic.design import Cell, Design
from analytic.groupings import Duty
from analytic.network import balanced_cell
from analytic.problem import TOLERANCE, Make, Problem, Shift
from analytic.shifts.bound import most_hours, speed
from analytic.shifts.staffing import staffed
from analytic.steps.assignment import offered
from analytic.steps.moves import StepMoves
from sizing_core.moves import Change, Move, MoveKind

_GROUPINGS = 4
"""Tried for one count of machines, beside the even one: the most unequal, which pool best."""

Near = Iterator[Move[Design]]


class Moves:
    """Makes and steps are chosen among those of `problem`, which is the usual one or a part of it.

    So many `exchanges` of whole steps are offered for each target: a hundred steps have thousands.
    """

    def __init__(
        self,
        demands: Demands,
        problem: Problem,
        batches: Sequence[int],
        exchanges: int,
        step: Callable[[], None],
    ) -> None:
        self.demands, self.problem, self.batches = demands, problem, batches
        self.steps, self._exchanges = StepMoves(problem, step), exchanges
        self._duties: dict[tuple[Make, tuple[Shift, ...]], Duty] = {}

    def near(self, design: Design, below: float = math.inf) -> Near:
        """All but those of shifts and fixtures. Whole steps are aimed for the design's pallets."""
        for role, cell in enumerate(design.cells):
            yield from self._recounted(design, role)
            if cell.make.assignment:
                yield from self._reassigned(design, role, below)
            else:
                yield from self._remade(design, role)
        yield from self._transports(design)
        yield from self._crews(design)
        for step in (-1, 1):
            if moved := _with_vehicles(design, step):
                yield _move(MoveKind.COUNT, "vehicles", step, moved)
        yield _move(MoveKind.COUNT, "everything", 1, self._grown(design))

    def shifts(self, design: Design) -> Near:
        for at, (crew, team) in enumerate(zip(self.problem.crews, design.teams, strict=True)):
            for shift in (each for each in crew.shifts if team.people and each != team.shift):
                shifts = (*design.shifts[:at], shift, *design.shifts[at + 1 :])
                hired = staffed(self.problem, replace(design, teams=()), shifts)
                yield _move(MoveKind.SHIFT, at, shift.name, self.with_capacity(hired))

    def duty(self, design: Design, role: int, make: Make) -> Duty:
        """A make's greatest load in any mix, in its hours. A steady shop can run it flat out."""
        if (make, design.shifts) not in self._duties:
            busiest, demand = self.demands.at_peak(role, make), self.demands.usual.demand
            if design.week and make.workload:
                hours = most_hours(
                    busiest, design.shifts, self.problem.batches[-1], design.week.periods
                )
                rate = speed(make, design.shifts) * hours
                busiest = replace(busiest, available=rate * make.workload or make.available)
            self._duties[make, design.shifts] = Duty(busiest, demand, 1 + TOLERANCE)
        return self._duties[make, design.shifts]

    def with_capacity(self, design: Design) -> Design:
        """With the machines, vehicles and people that the work needs, as far as limits allow."""
        for role, cell in enumerate(design.cells):
            duty = self.duty(design, role, cell.make)
            count = min(max(duty.fewest, cell.count), cell.make.max_count or 10**9)
            if count >= duty.fewest and not duty.can_carry(cell.machines):
                cell = balanced_cell(cell.make, duty.even_grouping(count))
                design = self.with_cell(design, role, cell)
        if design.vehicles:
            pairs = zip(self.demands.networks(design), self.demands.problems, strict=True)
            fewest = max(Duty(n.fleet.make, p.demand, 1 + TOLERANCE).fewest for n, p in pairs)
            vehicles = min(max(fewest, design.vehicles), design.transport.max_count or 10**9)
            design = replace(design, vehicles=vehicles)
        return staffed(self.problem, design, design.shifts)

    def with_cell(self, design: Design, role: int, cell: Cell) -> Design:
        """If the new make needs no one of the old make's crew, that crew is hired afresh."""
        old, teams = design.cells[role].make, list(design.teams)
        if (was := old.running.crew) is not None and was != cell.make.running.crew:
            teams[was] = replace(teams[was], people=0)
        cells = (*design.cells[:role], cell, *design.cells[role + 1 :])
        design = replace(design, cells=cells, teams=tuple(teams))
        if old == cell.make:
            return design
        return staffed(self.problem, carried(self.problem, design, design.transport), design.shifts)

    def _cells(self, design: Design, role: int, make: Make, count: int, most: int) -> list[Cell]:
        duty = self.duty(design, role, make)
        if not duty.fewest <= count <= (make.max_count or count):
            return []
        groupings = (duty.even_grouping(count), *islice(duty.groupings(count), most))
        return [balanced_cell(make, machines) for machines in dict.fromkeys(groupings)]

    def _to(self, kind: MoveKind, design: Design, role: int, cell: Cell) -> Move[Design]:
        was, now = design.cells[role].make.assignment, cell.make.assignment
        steps = tuple((at, group) for at, group in enumerate(now) if was[at] != group)
        detail = cell.make.name, cell.machines, steps
        return _move(kind, role, detail, self.with_cell(design, role, cell))

    def _recounted(self, design: Design, role: int) -> Near:
        old = design.cells[role]
        for step in (-1, 0, 1):
            for cell in self._cells(design, role, old.make, old.count + step, _GROUPINGS):
                if cell.machines != old.machines:
                    yield self._to(MoveKind.COUNT if step else MoveKind.REGROUP, design, role, cell)

    def _remade(self, design: Design, role: int) -> Near:
        """Each other make or number of groups, with the fewest machines and with as much room."""
        old = design.cells[role]
        load = self.duty(design, role, old.make).load
        for make in (each for each in self.problem.roles[role].makes if each != old.make):
            duty = self.duty(design, role, make)
            like = old.count * duty.load / load if load else old.count
            for count in sorted({duty.fewest, math.floor(like), math.ceil(like)}):
                for cell in self._cells(design, role, make, count, 1):
                    yield self._to(MoveKind.REGROUP, design, role, cell)

    def _reassigned(self, design: Design, role: int, below: float) -> Near:
        """Steps go towards the CQN's best loads, and the even ones that suit a steady shop."""
        old, steps = design.cells[role], self.steps
        free = offered(self.problem, role, old.make)
        ideal = steps.ideal(design, role, free, old.machines)
        for target in (ideal, balanced_cell(free, old.machines)):
            for cell in steps.exchanged(design, role, target.workloads, self._exchanges):
                yield self._to(MoveKind.STEP, design, role, cell)
        for cell in steps.relocated(design, role):
            yield self._to(MoveKind.STEP, design, role, cell)
        # Other machines can save no more than all the pallets and vehicles.
        rest = replace(design, pallets=0, vehicles=0, fixtures=None).cost - old.cost
        for cell in steps.regrouped(design, role, below - rest):
            yield self._to(MoveKind.REGROUP, design, role, cell)

    def _transports(self, design: Design) -> Near:
        """Each transport, with the nearest batch sizes and its largest, and a fleet to suit."""
        groups = [cell.make.groups for cell in design.cells]
        for transport, batch in product(self.problem.transports, self.batches):
            is_near = abs(batch - design.batch) <= 1 or batch == len(transport.workloads)
            if is_near and transport.suits(groups) and batch <= len(transport.workloads):
                vehicles = transport.min_count if transport.kind == "agv" else 0
                moved = replace(design, batch=batch, vehicles=vehicles, fixtures=None)
                moved = carried(self.problem, moved, transport)
                if (moved.transport, batch) != (design.transport, design.batch):
                    moved = self.with_capacity(moved)
                    for each in filter(None, (moved, _with_vehicles(moved, 1))):
                        detail = batch, each.vehicles
                        yield _move(MoveKind.TRANSPORT, transport.name, detail, each)

    def _crews(self, design: Design) -> Near:
        """A person more or fewer, alone or with a machine that they work."""
        for crew, step in product(range(len(design.teams)), (-1, 1)):
            if moved := _with_people(design, crew, step):
                yield _move(MoveKind.COUNT, ("people", crew), step, moved)
                for role, old in enumerate(design.cells):
                    cells = self._cells(design, role, old.make, old.count + step, 0)
                    for cell in cells if old.make.running.crew == crew else ():
                        both = self.with_cell(moved, role, cell)
                        yield _move(MoveKind.COUNT, ("people", crew), (step, role), both)

    def _grown(self, design: Design) -> Design:
        """One more of everything, for where several things bind alike."""
        for role, old in enumerate(design.cells):
            for cell in self._cells(design, role, old.make, old.count + 1, 0):
                design = self.with_cell(design, role, cell)
        for crew in range(len(design.teams)):
            design = _with_people(design, crew, 1) or design
        return _with_vehicles(design, 1) or design


def fixture_moves(design: Design) -> Near:
    """One more or fewer of each kind, and of all. They then no longer follow the pallets."""
    if (fixtures := design.fixtures) is None:
        return
    every = range(len(fixtures.counts))
    for kinds, step in product([*([at] for at in every), *([every] if every[1:] else [])], (-1, 1)):
        counts = list(fixtures.counts)
        for at in kinds:
            kind, count = fixtures.mix.kinds[at], counts[at] + step
            if max(kind.min_count, 1) <= count <= (kind.max_count or count):
                counts[at] = count
        if tuple(counts) != fixtures.counts:
            moved = replace(design, fixtures=replace(fixtures, counts=tuple(counts)))
            yield _move(MoveKind.FIXTURE, None, (tuple(kinds), step), moved)


def _move(kind: MoveKind, target: object, detail: object, design: Design) -> Move[Design]:
    return Move(Change(kind, target, detail), replace(design, pallets=0))


def _with_vehicles(design: Design, step: int) -> Design | None:
    count, fleet = design.vehicles + step, design.transport
    is_allowed = design.vehicles and max(fleet.min_count, 1) <= count <= (fleet.max_count or count)
    return replace(design, vehicles=count) if is_allowed else None


def _with_people(design: Design, crew: int, step: int) -> Design | None:
    team, people = design.teams[crew], design.teams[crew].people + step
    if team.people and max(team.shift.min_count, 1) <= people <= (team.shift.max_count or people):
        teams = (*design.teams[:crew], replace(team, people=people), *design.teams[crew + 1 :])
        return replace(design, teams=teams)
    return None
