"""The cheapest chain of designs, one from each year's options, in which nothing is sold.

It is a shortest path, whose state is all that is held. A* finds it exactly. Its bound is that each
later year takes its cheapest option beside what is held now.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytic.jit import Floats
from workbench.growth.costs import PresentCost, is_at_work, is_kept
from workbench.models.design import Design

_TOKEN = 1e-11
"""Of the dearest item, for each thing that is held: of two equal costs the leaner plan wins."""


@dataclass(frozen=True)
class Option:
    """Equipment with the fewest pallets that pass, or unless it `is_judged` the fewest that may."""

    equipment: Design
    pallets: int
    is_judged: bool = True

    @cached_property
    def design(self) -> Design:
        return self.equipment.with_pallets(self.pallets)


class Chain(NamedTuple):
    """`cost` is the present cost, less that of running what is owned."""

    cost: float
    options: tuple[Option, ...]


def cheapest_chain(
    options: Sequence[Sequence[Option]], costs: PresentCost, below: float = math.inf
) -> Chain | None:
    if not all(options):
        return None
    table, seen = _Table(options, costs), set()
    frontier: list[tuple[float, float, tuple[int, ...]]] = [(0.0, 0.0, ())]
    while frontier:
        bound, spent, rows = heapq.heappop(frontier)
        if (year := len(rows)) == len(options):
            return Chain(spent, tuple(table.options[row] for row in rows))
        held = table.counts[list(rows)].max(axis=0, initial=0.0)
        if (state := (year, held.tobytes())) in seen:
            continue
        each = table.costs(held)
        least = np.minimum.reduceat(each, table.starts[:-1])
        ahead = float(least[year + 1 :].sum())
        if (closer := spent + float(least[year]) + ahead) > bound:
            if closer < below:
                heapq.heappush(frontier, (closer, spent, rows))
            continue
        seen.add(state)
        for row in range(*table.starts[year : year + 2]):
            if (so_far := spent + float(each[row])) + ahead < below:
                heapq.heappush(frontier, (so_far + ahead, so_far, (*rows, row)))
    return None


class _Table:
    """A row for each option, year by year. Column 0 counts the pallets, whatever their kind."""

    def __init__(self, options: Sequence[Sequence[Option]], costs: PresentCost) -> None:
        self.options = [option for some in options for option in some]
        self.starts = np.cumsum([0, *map(len, options)]).tolist()
        years = np.repeat(range(len(options)), np.diff(self.starts))
        every = dict.fromkeys(item for option in self.options for item in option.design.bill)
        columns = {item: at for at, item in enumerate(filter(is_kept, every), 1)}
        self.counts = np.zeros((len(years), len(columns) + 1))
        self._prices, self._wages = np.zeros_like(self.counts), np.zeros(len(years))
        for item, at in columns.items():
            self._prices[:, at] = costs.of_holding(item)[years]
        for row, (year, option) in enumerate(zip(years, self.options, strict=True)):
            self.counts[row, 0] = option.pallets
            for item, count in option.design.bill.items():
                if item in columns:
                    self.counts[row, columns[item]] = count
                elif item.kind == "wip":  # on all the pallets that are held
                    self._prices[row, 0] = costs.of_holding(item)[year] * item.per_unit
                else:
                    self._wages[row] += costs.of_holding(item)[year] * count
        self._prices += _TOKEN * max((item.unit_cost for item in every), default=0.0) or _TOKEN
        self._owned = np.array([0, *(item.quote.owned for item in columns)])
        self._at_work = np.flatnonzero([False, *map(is_at_work, columns)])

    def costs(self, held: Floats) -> Floats:
        """Of each option's year, beside what is held. It is infinite if that would sell any."""
        bought = np.maximum(np.maximum(self.counts, held) - self._owned, 0)
        keeps = (self.counts[:, self._at_work] >= held[self._at_work]).all(axis=1)
        return np.where(keeps, (bought * self._prices).sum(axis=1) + self._wages, math.inf)
