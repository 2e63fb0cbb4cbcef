"""Lower bounds on the price of a design of which only some roles are decided.

The undecided roles stand in as a chain (see `undecided_roles`). The fewest pallets, real or set
aside, that this network needs give a bound that accounts for machines and pallets together.
"""

import math
from collections.abc import Sequence

from analytic.bnb.envelope import Envelope
from analytic.bnb.undecided_roles import Level, chain
from analytic.case import NO_STATIONS, Case
from analytic.effort import Effort
from analytic.jit import Floats
from analytic.queueing.weights import convolve, fewest_together

_GENEROUS = 1 - 1e-8
"""Bounds accept a slightly lower throughput than designs do, so rounding cannot discard one."""

_WORTH_SHARPENING = 0.5
"""An envelope that is looser than this many pallets is worth a sharp step."""

Menu = tuple[Sequence[Envelope], Envelope]
"""A role's options, cheapest first, and the one that will likely win."""


def level_of(menu: Menu, rate: float, size: int) -> tuple[Level, float]:
    """The role as a level of a chain, and the price that stands for setting nothing aside."""
    envelopes, likely = menu
    base, extra = envelopes[0].option.price, likely.option.price - envelopes[0].option.price
    if 0 < extra / rate < size:  # delays are rounded down: spare the likely option that loss
        base = likely.option.price - rate * math.ceil(extra / rate)
    delays = [int(min((e.option.price - base) / rate + 1e-9, size)) for e in envelopes]
    return Level(envelopes, delays, likely), base


class Relaxation:
    """The bound at one exchange `rate` between money and pallets.

    At the true price of a pallet it ignores the limit on pallets. A higher rate is a Lagrange
    multiplier for that limit, and an infinite one tests whether the limit can be met at all.
    """

    def __init__(
        self, case: Case, menus: Sequence[Menu], rate: float, size: int, effort: Effort, sharp: bool
    ) -> None:
        self._case, self._rate, self._size, self._effort = case, rate, size, effort
        levels, bases = zip(*(level_of(menu, rate, size) for menu in menus), strict=True)
        self._undecided = chain(levels, NO_STATIONS, size, effort, sharp)
        self._bases: list[float] = [sum(bases[depth:]) for depth in range(len(menus) + 1)]

    @property
    def root_bound(self) -> float:
        return self.bound(self._undecided[0], NO_STATIONS, 0, self._case.price((), 0))

    def others(self, decided: Floats, depth: int) -> Floats:
        """The weights of some decided roles together with the undecided ones from `depth` on."""
        return convolve(decided, self._undecided[depth], self._size)

    def bound(self, others: Floats, weights: Floats, depth: int, spent: float) -> float:
        """The least price when the first `depth` roles cost `spent` and one has these weights."""
        case, spent = self._case, spent + self._bases[depth]
        pallets = fewest_together(weights, others, _GENEROUS, self._size)
        spent += case.transport.pallet.unused(pallets)
        if self._rate == math.inf or depth == len(self._bases) - 1:  # none are set aside
            return spent + case.pallet_price * pallets if pallets <= case.most_pallets else math.inf
        return spent + self._rate * pallets - (self._rate - case.pallet_price) * case.most_pallets

    def sharp_bound(self, decided: Sequence[Envelope]) -> float:
        """The bound with the decided roles, too, joined in a sharp chain."""
        depth, size = len(decided), self._size
        below, levels = self._undecided[depth], []
        for envelope in sorted(decided, key=lambda envelope: -envelope.looseness(size)):
            if envelope.looseness(size) > _WORTH_SHARPENING:
                levels.append(Level([envelope], [0], envelope))
            else:
                below = convolve(envelope.weights(size), below, size)
        whole = chain(levels, below, size, self._effort, sharp=True)[0]
        spent = self._case.price((envelope.option for envelope in decided), 0)
        return self.bound(whole, NO_STATIONS, depth, spent)
