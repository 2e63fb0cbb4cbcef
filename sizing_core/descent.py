"""The one local search: from a design that passes to a cheaper one, until there is none.

Every neighbour is given what the best design costs, and spends what its equipment leaves on
pallets. If it then passes, it is the new best. If not, its margin says how near it came, and from
the nearest misses the search climbs on that margin. So it finds exchanges, such as a machine fewer
for a vehicle more. With no limit on cost, the same climb finds the first design that passes.
"""

import math
from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import Generic

from sizing_core.moves import Change, Design, Move, MoveKind
from sizing_core.pallets import Sized, Sizer

Moves = Callable[[Sized[Design], float], Iterable[Move[Design]]]
"""The moves from a design. Those that alone would cost more than the number may be left out."""

_FIRST_HEADWAY = 0.05
"""Will do for any judge while no design has passed, since to give up then is to have no answer."""


class Descent(Generic[Design]):
    """`best` stands if the search is stopped. `found` is told of every design that passes."""

    def __init__(
        self,
        sizer: Sizer[Design],
        found: Callable[[Sized[Design]], None] = lambda _: None,
        limit: float = math.inf,
    ) -> None:
        self._sizer, self._judge, self._found = sizer, sizer.judge, found
        self._failures: Counter[Change] = Counter()
        self.best: Sized[Design] | None = None
        self._limit, self.sized = limit, sizer.known
        self._starts: list[Design] = []
        self._climbed: set[Design] = set()  # with more money than is left now

    @property
    def below(self) -> float:
        """What a design must cost less than."""
        return self.best.cost * (1 - self._judge.indifference) if self.best else self._limit

    def offer(self, equipment: Design, like: Sized[Design] | None = None) -> Sized[Design]:
        return self._entered(self._sizer.size(equipment, self.below, like or self.best))

    def start(self, starts: Sequence[Design], moves: Moves[Design] | None) -> Sized[Design] | None:
        """The cheapest that passes of these, and of climbs from them if none does or one might."""
        self._starts = list(dict.fromkeys(starts))
        for start in sorted([*map(self.offer, self._starts)], key=_promise):
            if moves and (not self.best or self._is_hopeful(start)):
                self._climb(start, moves, self._starts)
        self._climbed.clear()  # they were left for what adds most, at any price
        return self.best

    def improve(self, moves: Moves[Design], second_looks: int = 0) -> Sized[Design] | None:
        """Where no move gives a cheaper design, it climbs from so many of the nearest misses."""
        while best := self.best:
            misses = self._try(best, self._in_order(best, moves), moves if second_looks else None)
            if self.best is best and second_looks:
                for at, start in enumerate(self._starts):
                    misses[Change(MoveKind.PROPOSAL, at)] = self.offer(start)
                tried = {best.equipment, *(each.equipment for each in misses.values())}
                for miss in self._nearest(misses, best)[:second_looks]:
                    if self.best is best:
                        self._climb(self._settled(miss), moves, tried)
            if self.best is best:
                break
        return self.best

    def _entered(self, sized: Sized[Design]) -> Sized[Design]:
        if sized.passes:
            self._found(sized)
            if sized.cost < self.below:
                self.best = sized
        return sized

    def _settled(self, miss: Sized[Design]) -> Sized[Design]:
        return self._entered(self._sizer.again(miss))

    def _in_order(self, origin: Sized[Design], moves: Moves[Design]) -> list[Move[Design]]:
        """Those that have failed least often first, and then those that should cost least."""

        def rank(move: Move[Design]) -> tuple[int, float]:
            pallets = self._judge.guess(move.equipment, origin)
            return self._failures[move.change], self._judge.cost(move.equipment, pallets)

        near = (move for move in moves(origin, self.below) if move.equipment != origin.equipment)
        return sorted(near, key=rank)

    def _try(
        self,
        origin: Sized[Design],
        near: Iterable[Move[Design]],
        onward: Moves[Design] | None = None,
    ) -> dict[Change, Sized[Design]]:
        """The misses, up to the first move that gives a new best.

        A miss that has the money left to make up for it is taken `onward` at once.
        """
        best, misses = self.best, {}
        for move in near:
            sized = self.offer(move.equipment, origin)
            if onward and self.best is best and self._is_hopeful(sized):
                self._climb(self._settled(sized), onward, [origin.equipment])
            if self.best is not best:
                break
            self._failures[move.change] += 1
            misses[move.change] = sized
        return misses

    def _nearest(
        self, misses: dict[Change, Sized[Design]], best: Sized[Design]
    ) -> list[Sized[Design]]:
        """The most promising miss for each thing that can change, those that were judged first.

        Starts and proposals lead furthest from the best, and so come before its neighbours.
        Every exchange gives something up, so misses that only add to the best are left out.
        """

        def rank(change: Change) -> tuple[bool, bool, float]:
            miss = misses[change]
            return not miss.pallets, change.kind is not MoveKind.PROPOSAL, _promise(miss)

        first: dict[Hashable, Sized[Design]] = {}
        for change in sorted(misses, key=rank):
            miss = misses[change]
            is_new = miss.equipment != best.equipment and miss.equipment not in self._climbed
            if is_new and miss.margin > -1 and self._added(miss.equipment, best) <= 0:
                first.setdefault(change[:2], miss)
        return list(first.values())

    def _climb(self, miss: Sized[Design], moves: Moves[Design], tried: Container[Design]) -> None:
        """Steepest ascent on the margin, around the equipment that was `tried`, to a new best."""
        best = self.best
        while not miss.passes:
            self._climbed.add(miss.equipment)
            fresh = [
                move
                for move in self._in_order(miss, moves)
                if move.equipment not in tried and move.equipment not in self._climbed
            ]
            if self._has_idle_money(miss):  # so to save more is no help
                fresh = [move for move in fresh if self._added(move.equipment, miss) >= 0]
            nearer = max(self._try(miss, fresh).values(), key=self._score, default=miss)
            if self.best is best:
                nearer = self._settled(nearer)
            gain = self._score(nearer) - self._score(miss)
            headway = min(self._judge.headway, 1.0 if self.below < math.inf else _FIRST_HEADWAY)
            if self.best is not best or not gain > -headway * miss.margin:
                return
            miss = nearer

    def _is_hopeful(self, miss: Sized[Design]) -> bool:
        is_new = miss.equipment not in self._climbed
        return is_new and self._has_idle_money(miss) and _promise(miss) < self.below

    def _has_idle_money(self, miss: Sized[Design]) -> bool:
        """Money is left that more pallets cannot use."""
        return miss.pallets > 0 and self._with_one_more(miss) < self.below < math.inf

    def _added(self, equipment: Design, to: Sized[Design]) -> float:
        return self._judge.cost(equipment, to.pallets) - to.cost

    def _with_one_more(self, sized: Sized[Design]) -> float:
        return self._judge.cost(sized.equipment, sized.pallets + 1)

    def _score(self, miss: Sized[Design]) -> float:
        """Its margin, and the money left over that is too little for one more pallet."""
        if not (miss.pallets and 0 < self.below < math.inf):
            return miss.margin
        return miss.margin + (min(self._with_one_more(miss), self.below) - miss.cost) / self.below


def _promise(sized: Sized[Design]) -> float:
    """What it would cost to make it just pass, if margin could be bought at its mean price."""
    return sized.cost / (1 + sized.margin) if sized.margin > -1 else math.inf
