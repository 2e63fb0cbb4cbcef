"""The search of a plant that has a choice of types.

A pool suggests shares, and the search for fixed routes finds the best designs that have them. From
those the shared descent goes on, with the shares among its moves. The pool also gives the bound.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Protocol

from analytic.choice import program
from analytic.choice.bound import Tree
from analytic.choice.judge import PoolJudge
from analytic.choice.pool import Outline, Pool, choices_of
from analytic.choice.rerouting import Rerouting
from analytic.choices import Shares
from analytic.demands import Demands
from analytic.design import Design
from analytic.effort import Effort
from analytic.exact import GLANCE, HEURISTICS, BatchSearch, Method
from analytic.local.descents import EXCHANGES, Descents
from analytic.local.judge import Estimator
from analytic.local.moves import Moves
from analytic.local.starts import family_of
from analytic.network import balanced_cell
from analytic.outcome import Doubt, Outcome
from analytic.problem import Shift
from sizing_core.descent import Descent
from sizing_core.moves import Change, Move, MoveKind
from sizing_core.pallets import Sized, Sizer
from sizing_core.requirements import Margins

_NODES = 1500
"""The steps in which the bound may be raised: some seconds."""

_IN_VAIN = 6
"""Outlines that may prove dearer in the plant than in its pool, before no more are tried."""


class FixedSearch(Protocol):
    def search(self, batch_search: BatchSearch, batch_table: bool) -> None: ...

    def outcome(self) -> Outcome: ...


class ChoiceSearch(Descents):
    """`fixed` gives the search for demands that have their shares."""

    def __init__(
        self,
        demands: Demands,
        method: Method,
        top: int,
        batches: Sequence[int],
        effort: Effort,
        fixed: Callable[[Demands, int], FixedSearch],
    ) -> None:
        super().__init__(demands, method, top, batches, effort, _AnyShares(demands, effort))
        self._fixed, self._rerouting = fixed, Rerouting(demands, effort.step)
        self._searched: set[Shares] = set()
        self._moves = cache(self._moves_with)
        makes = [make for role in demands.usual.roles for make in role.makes]
        has_layout = any(each.travel for each in demands.usual.transports)
        # Where the pool is the plant itself, its best is all that is needed.
        self._is_pooled = (
            demands.is_plain and not has_layout and all(make.groups == 1 for make in makes)
        )

    def search(self, batch_search: BatchSearch, batch_table: bool) -> None:
        self._batch_search = batch_search
        with self._stopper.unhurried():
            pools = [Pool(self._demands, *each, as_bound=True) for each in self._ways_to_run()]
            least = {pool: program.cheapest(pool) for pool in pools}
        self._bound = max(min((each.bound for each in least.values()), default=math.inf), 0.0)
        if self._bound == math.inf:
            return
        for shares in self._starts(least):
            self._search_with(shares, batch_table)
        self._descend_all()
        if self._list.entries:
            self._search_with(self._list.entries[0].equipment.shares, batch_table)
        if self._demands.usual.is_cqn and self._method not in HEURISTICS:
            self._prove([pool for pool in pools if least[pool].bound < self._cost(self._list.size)])
        with self._stopper.allowing(0 if self._settled else self._allowance):
            self._fill_list()

    def _ways_to_run(self) -> Iterator[tuple[str, int, tuple[Shift, ...]]]:
        usual = self._demands.usual
        pairs = product(usual.transports, self._batches)
        for way in {(t.name, batch): None for t, batch in pairs if batch <= len(t.workloads)}:
            yield from ((*way, shifts) for shifts in product(*(c.shifts for c in usual.crews)))

    def _starts(self, least: dict[Pool, program.Cheapest]) -> Iterator[Shares]:
        """The pool's best, the least that has the capacity, and each step at its first type."""
        usual, first = self._demands.usual, min(least, key=lambda pool: least[pool].bound)
        judge = self._rerouting.judge(first.transport.name, first.batch, tuple(first.shifts))
        is_same = not (usual.week or first.transport.travel)
        start = least[first] if is_same else program.cheapest(judge.pool)
        if start.outline and (best := self._best_of_pool(judge, start.outline)):
            yield from filter(None, [self._rerouting.shares(judge, best.equipment, best.pallets)])
        written = tuple((1.0, *[0.0] * len(step[1:])) for step in choices_of(usual).steps)
        for shares in (start.shares or least[first].shares, written):
            is_settled = self._is_pooled and self._list.entries
            if shares and not is_settled and self._could_be_cheaper(first, shares):
                yield shares

    def _could_be_cheaper(self, pool: Pool, shares: Shares) -> bool:
        work = pool.choices[0].loads(shares) @ pool.loading + pool.extra
        least = (
            min(o.cost * math.ceil(o.busy[0] * own - 1e-6) + o.fixed_cost for o in offers)
            for own, offers in zip(work, pool.stations, strict=True)
            if own and offers
        )
        return sum(least) + pool.transport.fixed_cost < self._cost(1)

    def _best_of_pool(self, judge: PoolJudge, start: Outline) -> Sized[Outline] | None:
        def near(sized: Sized[Outline], below: float) -> Iterator[Move[Outline]]:
            for each in judge.pool.near(sized.equipment):
                steps = (
                    new.count - old.count for old, new in zip(sized.equipment, each, strict=True)
                )
                yield Move(Change(MoveKind.COUNT, tuple(steps)), each)

        judge.times, descent = 1.0, Descent(Sizer(judge))
        with self._stopper.within(0.5):
            descent.start([start], near)
            descent.improve(near)
        return descent.best

    def _search_with(
        self, shares: Shares, batch_table: bool = False, steps: float = math.inf
    ) -> None:
        """What it has found is kept, however it ends."""
        if shares in self._searched or not all(
            role.makes for role in self._demands.routed(shares).usual.roles
        ):
            return
        self._searched.add(shares)
        run = self._fixed(self._demands.routed(shares), self._list.size)
        try:
            with self._stopper.within(0.5), self._stopper.allowing(steps):
                run.search(self._batch_search, batch_table)
        finally:
            found = run.outcome()
            rows = (row.design for row in found.batches if row.design)
            for design in (*found.designs, *found.by_shifts, *rows):
                cells = tuple(balanced_cell(cell.make, cell.machines) for cell in design.cells)
                equipment = replace(design, cells=cells, pallets=0, shares=shares)
                cost = self._judge.cost(equipment, design.pallets)
                self._keep(Sized(equipment, design.pallets, cost, 0.0, None, math.inf))

    def _descend_all(self) -> None:
        """The cheapest on each choice of shifts, and then the cheapest of all more thoroughly."""
        leaders = {e.equipment.shifts: e.equipment for e in reversed(self._families.entries)}
        for leader in reversed(leaders.values()):
            with self._stopper.allowing(self._allowance):
                self._descend(family_of(leader), [], thorough=False)
        for leader in (each.equipment for each in self._list.entries[:1]):
            with self._stopper.allowing(self._allowance):
                self._descend(family_of(leader), [], thorough=not self._is_pooled)

    def _near(
        self, batches: Sequence[int], sized: Sized[Design], below: float
    ) -> Iterator[Move[Design]]:
        design = self._demands.with_pallets(sized.equipment, max(sized.pallets, 1))
        yield from self._rerouting.near(design, below)
        yield from self._near_by(self._moves(design.shares), batches, sized, below)

    def _moves_with(self, shares: Shares) -> Moves:
        demands = self._demands.routed(shares)
        return Moves(demands, demands.usual, [], EXCHANGES, self._effort.step)

    def _prove(self, pools: Sequence[Pool]) -> None:
        """`hope` is the least that an outline has cost in its pool. The plant may cost more."""
        step, places = self._effort.step, self._list.size
        trees = {Tree(pool, step): PoolJudge(pool, step) for pool in pools}
        hope, in_vain = math.inf, 0
        with self._stopper.allowing(_NODES):
            while True:
                tree = min(trees, key=lambda each: each.bound, default=None)
                rest, below = tree.bound if tree else math.inf, self._cost(places)
                self._bound = max(self._bound, min(hope, rest, below))
                if not tree or rest >= (below if in_vain < _IN_VAIN else min(hope, below)):
                    break
                for outline in tree.advance(below):
                    if (sized := Sizer(trees[tree]).size(outline, below)).passes:
                        hope = min(hope, sized.cost)
                        if self._is_pooled or in_vain < _IN_VAIN:
                            in_vain += not (self._realise(trees[tree], sized) or self._is_pooled)
            self._settled = places if self._is_pooled else 0

    def _realise(self, judge: PoolJudge, sized: Sized[Outline]) -> bool:
        """Whether a search with its shares found a new cheapest design."""
        before = self._cost(1)
        if shares := self._rerouting.shares(judge, sized.equipment, sized.pallets):
            self._search_with(shares, steps=GLANCE)
        return self._cost(1) < before

    def _doubt(self) -> Doubt:
        return "shares" if (doubt := super()._doubt()) in ("effort", "steps") else doubt


class _AnyShares(Estimator):
    """Each design is judged in the plant that its own shares make."""

    def __init__(self, demands: Demands, effort: Effort) -> None:
        super().__init__(demands, effort)
        self._with = cache(lambda shares: Estimator(demands.routed(shares), effort))

    def most_pallets(self, equipment: Design) -> int:
        return self._with(equipment.shares).most_pallets(equipment)

    def ceiling(self, equipment: Design, pallets: int) -> Margins:
        return self._with(equipment.shares).ceiling(equipment, pallets)

    def margins(self, equipment: Design, pallets: int) -> Margins:
        return self._with(equipment.shares).margins(equipment, pallets)

    def design(self, equipment: Design, pallets: int) -> Design:
        return self._with(equipment.shares).design(equipment, pallets)
