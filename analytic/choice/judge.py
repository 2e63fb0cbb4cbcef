"""A pool as a judge of outlines: each is judged with its best shares, in each mix alone."""

import math
from collections.abc import Callable

from analytic.choice.balance import Balance, Balancer
from analytic.choice.pool import Outline, Pool
from analytic.problem import TOLERANCE
from sizing_core.pallets import Judge
from sizing_core.requirements import Margins, Metric, Requirement

_CROWDED = 50
"""Pallets for each station, with which the CQN makes nearly all that the machines allow."""

_ROUGHLY = 0.1
"""A margin is known to within this share of itself."""


class PoolJudge(Judge[Outline]):
    """A pallet costs so many `times` its price: a steady shop needs fewer than the CQN."""

    indifference = 1e-13
    headway = 0.01
    is_concave = False  # margins are too rough to draw a line through

    def __init__(self, pool: Pool, step: Callable[[], None]) -> None:
        self.pool, self._step, self.times = pool, step, 1.0
        self._balancers = [Balancer(pool, mix) for mix in range(len(pool.choices))]
        self._margins: dict[tuple[Outline, int], dict[Requirement, float]] = {}
        pallet, demands = pool.transport.pallet, pool.demands
        self._is_cqn = demands.usual.is_cqn
        # With scrap, fixtures or loops of several sizes, the lead time depends on more than this.
        is_simple = self._is_cqn and not (pallet.skews or pallet.yields or demands.usual.fixtures)
        self._required = [
            each for each in demands.requirements if each.metric.is_floor or is_simple
        ]

    def cost(self, equipment: Outline, pallets: int) -> float:
        pool, needed = self.pool, self.times * pallets
        unused = pool.transport.pallet.unused(needed)
        return pool.price(equipment) + pool.pallet_price * needed + unused

    def crowded(self, outline: Outline) -> int:
        return _CROWDED * len(outline) + sum(count for _, count in outline)

    def most_pallets(self, equipment: Outline) -> int:
        return self.pool.transport.pallet.most if self._is_cqn else self.crowded(equipment)

    def ceiling(self, equipment: Outline, pallets: int) -> Margins:
        crowded = self.crowded(equipment)

        def is_settled(found: Balance) -> bool:
            return pallets < crowded or found.capacity >= 1 or found.best_capacity < 1

        found = [each.best(equipment, crowded, is_settled) for each in self._balancers]
        covers = [each.best_capacity if each else 0.0 for each in found]
        return {r: covers[self._mix(r)] - 1 for r in self._required if r.metric.is_floor}

    def margins(self, equipment: Outline, pallets: int) -> Margins:
        if (key := (equipment, pallets)) not in self._margins:
            self._step()
            self._margins[key] = {}
            for mix, balancer in enumerate(self._balancers):
                needed = {
                    r: self._needed(r, pallets) for r in self._required if self._mix(r) == mix
                }
                found = balancer.best(equipment, pallets, _settling([*needed.values()]))
                cover = found.cover if found else 0.0
                self._margins[key] |= {r: cover / each - 1 for r, each in needed.items()}
        return self._margins[key]

    def best(self, outline: Outline, pallets: int) -> list[Balance]:
        """For each mix. Empty if some step cannot be done."""
        return [*filter(None, (each.best(outline, pallets) for each in self._balancers))]

    def _mix(self, required: Requirement) -> int:
        return self.pool.demands.mixes[required.case]

    def _needed(self, required: Requirement, pallets: int) -> float:
        """The cover of demand that meets it. A steady shop gets more from its machines."""
        if required.metric is not Metric.LEAD_TIME:
            return 1.0 if self._is_cqn else 1 - 1 / _CROWDED
        pallet, batch = self.pool.transport.pallet, self.pool.batch
        demand = self.pool.demands.problems[self._mix(required)].demand
        return pallet.in_process(batch, pallets) / required.limit / demand


def _settling(needed: list[float]) -> Callable[[Balance], bool]:
    def is_settled(found: Balance) -> bool:
        doubt = found.best_cover - found.cover
        return all(doubt <= _ROUGHLY * math.fabs(found.cover - (1 - TOLERANCE) * n) for n in needed)

    return is_settled
