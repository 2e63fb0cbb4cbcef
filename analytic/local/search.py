"""The descent in each family of designs, and what can then be proven of its answer."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace

from analytic.demands import Demands
from analytic.design import Design
from analytic.effort import Effort
from analytic.exact import HEURISTICS, BatchSearch, Method, glance
from analytic.local.descents import EXCHANGES, LEADERS, Descents
from analytic.local.enumeration import contenders
from analytic.local.judge import Estimator
from analytic.local.moves import Moves
from analytic.local.starts import Family, Starts, eased, family_of, starts_for
from analytic.network import balanced_cell
from analytic.outcome import Outcome
from analytic.problem import Problem
from analytic.steps.assignment import fits, offered
from analytic.steps.packing import packable
from analytic.steps.proof import Prover, rising_bounds
from analytic.steps.sizing import ChoiceSolver
from sizing_core.moves import Change, Move, MoveKind
from sizing_core.pallets import Sized


class LocalSearch(Descents):
    def __init__(
        self, demands: Demands, method: Method, top: int, batches: Sequence[int], effort: Effort
    ) -> None:
        super().__init__(demands, method, top, batches, effort, Estimator(demands, effort))

    def search(self, batch_search: BatchSearch, batch_table: bool) -> None:
        mixes = [self._packable(mix) for mix in range(len(self._demands.problems))]
        if len(problems := [each for each in mixes if each]) < len(mixes):
            self._bound = math.inf
            return
        self._moves = Moves(self._demands, problems[0], [], EXCHANGES, self._effort.step)
        problems = [eased(self._demands, each, self._batches, self._effort) for each in problems]
        self._solver = ChoiceSolver(problems[0], self._glance)
        terms = self._method, self._list.size, self._batches, batch_search, self._effort
        every = [starts_for(each, *terms, 1 / (len(problems) + 1)) for each in problems]
        bounds = {family: max(each.bounds[family] for each in every) for family in every[0].bounds}
        self._bound = min(bounds.values(), default=math.inf)
        starts = self._starts(every, bounds)
        self._settle_by(every)
        later = self._descend_all(starts, bounds) if self._settled < LEADERS else [*starts]
        if self._method not in HEURISTICS:
            self._prove(problems)
        for family in later if batch_table else ():
            self._descend(family, starts[family], thorough=False)

    def _packable(self, mix: int) -> Problem | None:
        """Workload bounds hold whole steps in the usual mix. In another they load groups anyhow."""
        problem, roles = self._demands.problems[mix], list(self._demands.problems[mix].roles)
        for at in problem.open_roles if mix else ():
            makes = (
                replace(m, lows=(0.0,) * m.groups, highs=(m.workload,) * m.groups)
                for m in roles[at].makes
            )
            roles[at] = replace(roles[at], makes=tuple(makes))
        return packable(replace(problem, roles=tuple(roles)), self._effort.step)

    def _starts(
        self, every: Sequence[Starts], bounds: dict[Family, float]
    ) -> dict[Family, list[Design]]:
        """By family, the most hopeful first. A limit on time does not cut the first start short."""
        starts: dict[Family, list[Design]] = defaultdict(list)
        found = [design for each in every for design in each.designs]
        if self._demands.usual.open_roles:
            found = _of_the_dearest_mix(every)
        for design in sorted(found, key=lambda each: (bounds[family_of(each)], each.cost)):
            if bounds[family_of(design)] < math.inf:
                starts[family_of(design)].append(design)
        for family, designs in starts.items():
            with nullcontext() if self._list.entries else self._stopper.unhurried():
                starts[family] = []
                for design in designs:
                    starts[family] += map(self._equipment, self._with_steps(design))
                for equipment in starts[family]:
                    self._keep(self._sizer.size(equipment, self._list.threshold))
        return starts

    def _with_steps(self, split: Design) -> Iterator[Design]:
        """The design with whole steps placed in each way that is found for it."""
        roles = self._demands.usual.open_roles
        ways = [self._moves.steps.regrouped(self._demands.restated(split), role) for role in roles]
        for at in range(max(map(len, ways), default=1) if all(ways) else 0):
            cells = dict(zip(roles, (each[at % len(each)] for each in ways), strict=True))
            yield replace(split, cells=tuple(cells.get(r, c) for r, c in enumerate(split.cells)))

    def _equipment(self, design: Design) -> Design:
        """A design of an easier problem, or of another mix, in this one's terms."""
        design = self._demands.restated(replace(design, pallets=0))
        cells = tuple(balanced_cell(cell.make, cell.machines) for cell in design.cells)
        return self._moves.with_capacity(replace(design, cells=cells))

    def _descend_all(
        self, starts: dict[Family, list[Design]], bounds: dict[Family, float]
    ) -> list[Family]:
        """Each family that could be the cheapest on its shifts. Returns the others."""
        later = []
        for family, designs in starts.items():
            alike = (e.cost for e in self._families.entries if e.equipment.shifts == family.shifts)
            if bounds[family] < min(alike, default=math.inf):
                self._descend(family, designs, thorough=False)
            else:
                later.append(family)
        with self._stopper.allowing(self._allowance):
            for family in starts:
                if bounds[family] < self._cost(1):
                    self._descend(family, starts[family], thorough=True)
        with self._stopper.allowing(self._allowance):
            self._fill_list()
        return later

    def _near(
        self, batches: Sequence[int], sized: Sized[Design], below: float
    ) -> Iterator[Move[Design]]:
        yield from self._near_by(self._moves, batches, sized, below)
        design = replace(sized.equipment, pallets=max(sized.pallets, 1))
        if self._demands.usual.open_roles and not design.week and sized.passes:
            for found in self._solver.solve(self._solver.choice_of(design)).designs:
                if found.batch in batches:
                    yield Move(Change(MoveKind.PROPOSAL), self._equipment(found))

    def _settle_by(self, every: Sequence[Starts]) -> None:
        """If one mix's own candidates meet all that is required, they are the candidates."""
        usual, ours = self._demands.usual, [each.cost for each in self._list.entries]
        for found in (each.exact for each in every if each.exact and each.exact.ranked):
            theirs = [each.cost for each in found.designs]
            is_same = len(ours) == len(theirs) and all(map(math.isclose, ours, theirs))
            if is_same and not (usual.open_roles or usual.fixtures):
                self._settled = self._list.size

    def _prove(self, problems: Sequence[Problem]) -> None:
        usual = self._demands.usual
        if not (usual.is_cqn or usual.week):
            return
        if usual.open_roles:
            for problem in problems:
                prover = Prover(
                    ChoiceSolver(problem, self._glance), self._offer, lambda: self._cost(1)
                )
                for bound in rising_bounds(prover, self._bound):
                    self._bound = max(self._bound, bound)
        elif not (usual.week or usual.fixtures):
            with self._stopper.allowing(self._allowance):
                for places in (1, self._top):
                    if self._settled < places and not (places == 1 and self._is_proven()):
                        self._enumerate(places)

    def _enumerate(self, places: int) -> None:
        def below() -> float:
            return self._cost(places)

        for equipment in contenders(self._demands, self._batches, below, self._effort):
            self._keep(self._sizer.size(equipment, below()))
        self._settled = places

    def _offer(self, design: Design) -> None:
        """Steps that were placed for another mix must fit in the usual one too."""
        usual = self._demands.usual
        makes = ((role, design.cells[role].make) for role in usual.open_roles)
        if all(fits(offered(usual, role, make), make.assignment) for role, make in makes):
            self._keep(self._sizer.size(self._equipment(design), self._list.threshold))

    def _glance(self, problem: Problem, below: float) -> Outcome:
        return glance(problem, self._effort, self._batches, self._method, below=below)


def _of_the_dearest_mix(every: Sequence[Starts]) -> list[Design]:
    """One start for each family, since whole steps are slow to place: that mix's cheapest."""
    chosen: dict[Family, Design] = {}
    for each in every:
        cheapest = {family_of(d): d for d in sorted(each.designs, key=lambda d: d.cost)[::-1]}
        for family, design in cheapest.items():
            if design.cost > chosen.setdefault(family, design).cost:
                chosen[family] = design
    return [*chosen.values()]
