"""Lower bounds on the price of a design of which only some roles are decided.

Spending on a dearer option is, to the budget, like setting pallets aside. So an undecided role is
one station whose rate at n is the best of its options' envelopes, each delayed by the pallets that
its extra price would buy. The fewest pallets, real or set aside, that this network needs give a
bound that accounts for machines and pallets together.
"""

import math
from collections.abc import Sequence

import numpy as np

from analytic.case import NO_STATIONS, Case, Option
from analytic.effort import Effort
from analytic.envelope import Envelope, Envelopes
from analytic.jit import Floats
from analytic.weights import convolve, fewest_together, from_rates

GENEROUS = 1 - 1e-7
"""Bounds accept a slightly lower throughput than designs do, so rounding cannot discard one."""

_LIKELY = 0.02


class Relaxation:
    """The bound at one exchange `rate` between money and pallets.

    At the true price of a pallet it ignores the limit on pallets. A higher rate is a Lagrange
    multiplier for that limit, and an infinite one tests whether the limit can be met at all.
    """

    def __init__(
        self,
        case: Case,
        menus: Sequence[Sequence[Option]],
        rate: float,
        size: int,
        envelopes: Envelopes,
        effort: Effort,
    ) -> None:
        self._case, self._rate, self._size = case, rate, size
        self._rest = [NO_STATIONS]  # the weights of the roles after each depth
        self._least = [0.0]  # and their cheapest price
        for menu in menus[:0:-1]:
            effort.check_time()
            role = self._undecided([envelopes[option] for option in menu], effort)
            self._rest.insert(0, convolve(role, self._rest[0], size))
            self._least.insert(0, self._least[0] + menu[0].price)

    def others(self, decided: Floats, depth: int) -> Floats:
        """The weights of everything but the role at `depth`, given those of the roles before."""
        return convolve(decided, self._rest[depth], self._size)

    def bound(self, others: Floats, weights: Floats, depth: int, spent: float) -> float:
        """The least price once the role at `depth` has these weights, `spent` so far in all."""
        case, spent = self._case, spent + self._least[depth]
        pallets = fewest_together(weights, others, GENEROUS, self._size)
        nothing_aside = self._rate == math.inf or depth == len(self._rest) - 1
        if nothing_aside:
            return spent + case.pallet_price * pallets if pallets <= case.most_pallets else math.inf
        return spent + self._rate * pallets - (self._rate - case.pallet_price) * case.most_pallets

    def _undecided(self, menu: Sequence[Envelope], effort: Effort) -> Floats:
        """One role's weights, refining the envelopes that set its rate at likely populations."""
        size, cheapest = self._size, menu[0].option.price
        shifts = [int(min((e.option.price - cheapest) / self._rate, size)) for e in menu]
        rates = np.zeros((sum(shift < size for shift in shifts), size))
        for row, envelope, shift in zip(rates, menu, shifts, strict=False):
            row[shift:] = envelope.rates(size - shift)
        while True:
            weights = from_rates(rates.max(axis=0))
            if self._rate == math.inf or all(envelope.refined for envelope in menu):
                return weights
            leaders = rates[:, : len(weights)].argmax(axis=0)[weights > _LIKELY]
            rough = next((i for i in dict.fromkeys(leaders.tolist()) if not menu[i].refined), None)
            if rough is None:
                return weights
            menu[rough].refine(size, effort)
            rates[rough, shifts[rough] :] = menu[rough].rates(size - shifts[rough])
