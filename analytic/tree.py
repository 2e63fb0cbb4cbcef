"""One case's search tree: a level for each role, a branch for each of its options."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import takewhile

from analytic.case import NO_STATIONS, Case, Option
from analytic.effort import Effort
from analytic.envelope import Envelopes
from analytic.greedy import Guess
from analytic.jit import Floats
from analytic.relaxation import Relaxation
from analytic.shortlist import Shortlist
from analytic.weights import convolve

Path = tuple[Option, ...]
"""The options chosen so far, in the order of the tree's levels."""

_LONGEST = 6000
"""Weights may be cut at any length: a network that needs more pallets is bounded by the length."""


class Tree:
    def __init__(
        self, case: Case, start: Guess, shortlist: Shortlist, envelopes: Envelopes, effort: Effort
    ) -> None:
        self.case, self._envelopes, self._effort = case, envelopes, effort
        # Roles with a clear favourite come first, so that the tree stays narrow for long.
        self._order = sorted(range(len(case.roles)), key=lambda role: start.doubts[role])
        budget = shortlist.threshold - case.least_price
        self._menus = [self._menu(role, budget, shortlist.size) for role in self._order]
        self._size = self._size_for(start)
        rates = [case.pallet_price]
        if start.rate > case.pallet_price:
            rates += [start.rate, math.inf] if start.entry else [math.inf]
        self._relaxations = [
            Relaxation(case, self._menus, rate, self._size, envelopes, effort) for rate in rates
        ]
        self._decided = lru_cache(maxsize=512)(self._weights_of)

    def is_complete(self, path: Path) -> bool:
        return len(path) == len(self._order)

    def in_role_order(self, path: Path) -> tuple[Option, ...]:
        by_role = dict(zip(self._order, path, strict=True))
        return tuple(by_role[role] for role in range(len(path)))

    def children(self, path: Path, threshold: float) -> Iterator[tuple[float, Path]]:
        """Each way to decide the next role that could come in below the threshold."""
        return self._bounded(path, self._menus[len(path)], threshold)

    def tightened(self, path: Path, threshold: float) -> Iterator[tuple[float, Path]]:
        """The same node, bounded again with its last option's envelope refined."""
        self._envelopes[path[-1]].refine(self._size, self._effort)
        return self._bounded(path[:-1], [path[-1]], threshold)

    def _bounded(
        self, path: Path, menu: list[Option], threshold: float
    ) -> Iterator[tuple[float, Path]]:
        depth, spent = len(path), self.case.price(path, 0)
        views = [(r, r.others(self._decided(path), depth)) for r in self._relaxations]
        first, rest = views[0]
        without_waiting = first.bound(rest, NO_STATIONS, depth, spent)
        for option in menu:
            if without_waiting + option.price >= threshold:
                return
            weights = self._envelopes[option].weights(self._size)
            bound = max(
                r.bound(others, weights, depth, spent + option.price) for r, others in views
            )
            if bound < threshold:
                yield bound, (*path, option)

    def _weights_of(self, path: Path) -> Floats:
        if not path:
            return NO_STATIONS
        last = self._envelopes[path[-1]].weights(self._size)
        return convolve(last, self._decided(path[:-1]), self._size)

    def _menu(self, role: int, budget: float, spare: int) -> list[Option]:
        """The role's options, cheapest first, as far as the budget above bounds (9) reaches."""
        duties = self.case.duties[role]
        most = min(self.case.first(duty).price for duty in duties) + max(budget, 0.0)
        options = [
            option
            for duty in duties
            for option in takewhile(lambda o: o.price <= most, self.case.options(duty, spare))
        ]
        return sorted(options, key=lambda option: option.price)

    def _size_for(self, start: Guess) -> int:
        """Room for the first design's pallets, and for those that its dearer options set aside."""
        if not start.entry:
            return min(self.case.most_pallets + 2, _LONGEST)
        extra = self.case.price(start.entry.options, self.case.fewest_pallets)
        aside = (extra - self.case.least_price) / start.rate
        return min(int(1.25 * (start.entry.pallets + aside)) + 64, _LONGEST)
