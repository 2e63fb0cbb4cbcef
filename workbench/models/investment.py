"""A design as an investment: its cash year by year, and the payback, NPV and IRR of that cash.

A price is paid when the item is bought, so no annuity is in the cash.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from workbench.models.resources import Item


class Year(NamedTuple):
    """Cash at the end of a year. Year 0 is the day of the purchase."""

    saving: float
    spent: float
    value_left: float

    @property
    def cash(self) -> float:
        return self.saving - self.spent


def capital(item: Item, count: int) -> float:
    return item.quote.price * max(count - item.quote.owned, 0)


def running(item: Item) -> float:
    """What one costs in cash each year."""
    return item.quote.running if item.quote.price else item.unit_cost


def cash_flow(bills: Sequence[Mapping[Item, int]], today: Sequence[float]) -> list[Year]:
    """Against spending `today` in each year. There is a bill for each of the first years.

    What a bill adds is paid as its year starts, and the last one holds to the end. What wears out
    before then is bought again, and what outlasts it is worth the unused share of its price.
    """
    life, held = len(today), Counter[Item]()
    spent, left = [0.0] * (life + 1), 0.0
    for start, bill in enumerate(bills):
        for item, count in bill.items():
            paid, lasts = capital(item, count) - capital(item, held[item]), item.quote.life
            for year in range(start, life, lasts):
                spent[year] += paid
            left += paid * ((start - life) % lasts) / lasts
        held = Counter(bill)
    runs = [running_cost(bills[min(year, len(bills) - 1)]) for year in range(life)]
    savings = (0.0 if math.isclose(a, b) else a - b for a, b in zip(today, runs, strict=True))
    years = [Year(saving, paid, 0.0) for saving, paid in zip([0.0, *savings], spent, strict=True)]
    return [*years[:-1], years[-1]._replace(value_left=left)]


def running_cost(bill: Mapping[Item, int]) -> float:
    return sum(running(item) * max(count, item.quote.owned) for item, count in bill.items())


def payback(cash: Sequence[float]) -> float | None:
    """The years after which the sum of the cash stays at 0 or above. None if it ends below."""
    sums = np.cumsum(cash)
    behind = np.flatnonzero(sums < -1e-12 * np.abs(cash).max())  # rounding is not a debt
    if not len(behind):
        return 0.0
    last = int(behind[-1])
    return None if last == len(cash) - 1 else last - float(sums[last]) / cash[last + 1]


def discounted(flows: Sequence[float], rate: float) -> list[float]:
    """The present value of the flows up to each year. The last is the NPV."""
    values = [flow / (1 + rate) ** year for year, flow in enumerate(flows)]
    return [math.fsum(values[: year + 1]) for year in range(len(values))]


def internal_rate(flows: Sequence[float]) -> float | None:
    """The rate at which the NPV is 0. None unless there is exactly one."""
    growths = [root.real for root in np.roots(flows) if root.imag == 0 and root.real > 0]
    return float(growths[0]) - 1 if len(growths) == 1 and flows[0] < 0 else None
