"""What stage 1's local searches share: the descent in a family, the candidates and the outcome."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from analytic.demands import Demands
from analytic.design import Design
from analytic.effort import Effort
from analytic.exact import HEURISTICS, BatchSearch, Method
from analytic.local.judge import Estimator
from analytic.local.moves import Moves, fixture_moves
from analytic.local.starts import Family, family_of
from analytic.outcome import BatchCost, Doubt, Miss, Outcome
from analytic.problem import TOLERANCE
from sizing_core.descent import Descent
from sizing_core.moves import Move
from sizing_core.pallets import Sized, Sizer
from sizing_core.shortlist import Shortlist

LEADERS = 5
"""The search is always for so many candidates, so that asking for fewer cannot change the first."""

_SECOND_LOOKS = 4
"""The near misses of a design that are climbed from."""

EXCHANGES = 15
"""The moves and swaps of a role's whole steps that are tried towards each target."""

_EFFORT = 1.2e6
"""Steps times the square of the groups, as a step takes that much longer, for what is optional:
second looks, later candidates and the enumeration. Each gets a few seconds: enough to prove ten
groups."""


class Descents(ABC):
    def __init__(
        self,
        demands: Demands,
        method: Method,
        top: int,
        batches: Sequence[int],
        effort: Effort,
        judge: Estimator,
    ) -> None:
        self._demands, self._method, self._top = demands, method, top
        self._batches, self._effort, self._stopper = batches, effort, effort.stopper
        self._judge = judge
        self._sizer = Sizer(self._judge)
        self._list = _shortlist(max(top, LEADERS), self._kind)
        self._families = _shortlist(sys.maxsize, family_of)
        self._bound, self._settled = 0.0, 0  # the places on the list that nothing can take
        groups = max(
            sum(make.groups for role in demands.usual.roles for make in role.makes[:1]), 10
        )
        self._allowance = _EFFORT / groups**2

    @abstractmethod
    def search(self, batch_search: BatchSearch, batch_table: bool) -> None: ...

    def outcome(self) -> Outcome:
        found, usual = self._list.entries[: self._top], self._demands.usual
        proven = self._is_proven() and not (found and usual.fixtures)
        designs = {
            each: self._judge.design(each.equipment, each.pallets)
            for each in (*found, *self._families.entries)
        }
        leaders = [designs[each] for each in self._families.entries]
        by_batch = {each.batch: each for each in reversed(leaders)}
        by_shifts = {each.shifts: each for each in reversed(leaders) if each.week}
        first = designs[found[0]] if found else None
        return Outcome(
            designs=tuple(designs[each] for each in found),
            lower_bound=(first.cost if first else math.inf) if proven else self._bound,
            proven=proven,
            ranked=proven and (self._settled >= self._top or self._top == 1 or not found),
            stopped=self._stopper.reason,
            batches=tuple(
                BatchCost(each, by_batch.get(each), proven and bool(first and first.batch == each))
                for each in self._batches
            ),
            counts=self._effort.counts,
            by_shifts=tuple(sorted(by_shifts.values(), key=lambda design: design.cost)),
            doubt=None if proven else self._doubt(),
            bound="network" if usual.is_cqn else "capacity",
            nearest=None if found else self._nearest(),
        )

    def _nearest(self) -> Miss | None:
        miss = max(self._sizer.known.values(), key=lambda each: each.margin, default=None)
        if miss is None or miss.binding is None:
            return None
        design = self._demands.with_pallets(miss.equipment, max(miss.pallets, 1))
        return Miss(design, miss.binding, miss.margin)

    def _descend(self, family: Family, starts: Sequence[Design], thorough: bool) -> None:
        near = partial(self._near, [family.batch])
        known = [e.equipment for e in self._families.entries if family_of(e.equipment) == family]
        descent = Descent(self._sizer, self._keep)
        descent.start([*known, *starts], near)
        descent.improve(near, _SECOND_LOOKS if thorough else 0)

    def _fill_list(self) -> None:
        """Later candidates are neighbours of earlier ones."""
        visited: set[Sized[Design]] = set()
        while leader := next((each for each in self._list.entries if each not in visited), None):
            visited.add(leader)
            for move in self._near(self._batches, leader, self._list.threshold):
                below = self._list.threshold_for(self._kind(move.equipment))
                self._keep(self._sizer.size(move.equipment, below, leader))

    @abstractmethod
    def _near(
        self, batches: Sequence[int], sized: Sized[Design], below: float
    ) -> Iterator[Move[Design]]: ...

    def _near_by(
        self, moves: Moves, batches: Sequence[int], sized: Sized[Design], below: float
    ) -> Iterator[Move[Design]]:
        design = replace(sized.equipment, pallets=max(sized.pallets, 1))
        moves.batches = batches
        for move in moves.near(design, below):
            yield move
            if move.equipment.fixtures:  # other equipment may call for other fixtures
                yield Move(
                    move.change._replace(detail=(move.change.detail,)),
                    replace(move.equipment, fixtures=None),
                )
        yield from fixture_moves(self._demands.with_pallets(design, design.pallets))

    def _keep(self, sized: Sized[Design]) -> None:
        if sized.passes:
            self._list.offer(sized)
            self._families.offer(sized)

    def _cost(self, place: int) -> float:
        """What a design must cost less than, to be among the first so many."""
        last = self._list.entries[place - 1 : place]
        if not last:
            return math.inf
        return self._demands.with_pallets(last[0].equipment, last[0].pallets).cost * (
            1 - TOLERANCE / 2
        )

    def _is_proven(self) -> bool:
        return self._settled > 0 or self._bound >= self._cost(1) * (1 - TOLERANCE / 2)

    def _doubt(self) -> Doubt:
        usual = self._demands.usual
        causes: dict[Doubt, object] = {
            "hours": usual.week,
            "refined": not usual.is_cqn,
            "fixtures": usual.fixtures,
            "heuristic": self._method in HEURISTICS,
            "steps": usual.open_roles,
        }
        return self._stopper.reason or next((c for c, holds in causes.items() if holds), "effort")

    def _kind(self, design: Design) -> Hashable:
        """What a buyer would tell apart."""
        support = {m.name for role in self._demands.usual.roles if role.support for m in role.makes}
        machines = tuple((c.make.name, c.make.name in support or c.count) for c in design.cells)
        return machines, design.transport.name, family_of(design)


def _shortlist(size: int, kind: Callable[[Design], Hashable]) -> Shortlist[Sized[Design]]:
    return Shortlist(size, lambda sized: sized.cost, lambda sized: kind(sized.equipment))
