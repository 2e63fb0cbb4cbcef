"""The present cost of a plan: all its cash, discounted as an investment's is."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from analytic.jit import Floats
from workbench.models import investment
from workbench.models.design import Design
from workbench.models.resources import Item
from workbench.scenario import Scenario
from workbench.scenario.keys.money import Finance

Bill = Mapping[Item, int]


def is_kept(item: Item) -> bool:
    """People and parts in process are paid for year by year. All else stays, once it is there."""
    return item.kind not in ("crew", "wip")


def is_at_work(item: Item) -> bool:
    """These cannot stand by, so a later design must have them all."""
    return item.kind in ("machine", "load_unload", "agv", "conveyor")


def keeps(later: Design, earlier: Design) -> bool:
    working = ((item, count) for item, count in earlier.bill.items() if is_at_work(item))
    return all(later.bill.get(item, 0) >= count for item, count in working)


def bills_of(designs: Sequence[Design]) -> list[Bill]:
    """Each year's, with what stands by from the years before."""
    bills: list[Bill] = []
    held = Counter[Item]()
    for design in designs:
        bills.append({**design.bill, **(Counter(design.bill) | held)})
        held = Counter({item: count for item, count in bills[-1].items() if is_kept(item)})
    return bills


class PresentCost:
    """Of plans for so many `years`, whose last one lasts until the `horizon`."""

    def __init__(self, scenario: Scenario, years: int) -> None:
        finance = scenario.finance or Finance()
        self.years, self.horizon = years, max(years, finance.life or 0)
        self.rate = finance.rate or 0.0
        self.of_holding = cache(self._of_holding)

    def of(self, bills: Sequence[Bill]) -> float:
        years = investment.cash_flow(bills, [0.0] * self.horizon)
        return -investment.discounted([y.cash + y.value_left for y in years], self.rate)[-1]

    def _of_holding(self, item: Item) -> Floats:
        """For each year, what it costs to have one more then rather than from the next.

        A plan's cost is the sum of these, apart from what it takes to run what is owned.
        """
        without, more = ({item: item.quote.owned + count} for count in (0, 1))
        since = [self.of([without] * at + [more]) for at in range(self.years)]
        return -np.diff([*since, self.of([without])])
