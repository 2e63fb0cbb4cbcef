"""The loops that the part mix calls for: one kind for each clamping, with its parts and fixture."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analytic.fixtures import FixtureKind, FixtureMix
from analytic.jit import Floats
from workbench.scenario import Clamping, Product, Scenario
from workbench.scenario.keys.plant import USUAL_OPEN_ORDERS

_FOR_THE_SHIFT = 0.5
"""With hours, about this share of all waiting is for the next shift, and alike for every loop."""


@dataclass(frozen=True)
class Loop:
    """A product's clamping, numbered from 1. It carries so many `parts`, in a `share` of loops."""

    product: Product
    number: int
    parts: int
    share: float

    @property
    def clamping(self) -> Clamping:
        return self.product.clampings[self.number - 1]

    @property
    def good(self) -> float:
        """Those of its parts that will not be scrapped, in this loop or a later one."""
        return self.parts / self.clamping.started

    @property
    def follows(self) -> bool:
        return self.number > 1

    @property
    def name(self) -> str:
        return self.product.name + (
            f", clamping {self.number}" if self.product.clampings[1:] else ""
        )


def loops(scenario: Scenario, batch: int) -> list[Loop]:
    sized = [
        (product, number, clamping.per_pallet or batch)
        for product in scenario.products
        for number, clamping in enumerate(product.clampings, 1)
    ]
    if len({parts for *_, parts in sized}) == 1 and _is_one_loop_a_part(scenario):
        return [Loop(*each, each[0].share) for each in sized]
    counts = [p.share * p.clampings[at - 1].started / parts for p, at, parts in sized]
    total = math.fsum(counts)
    return [Loop(*each, count / total) for each, count in zip(sized, counts, strict=True)]


def _is_one_loop_a_part(scenario: Scenario) -> bool:
    return all(not p.clampings[1:] and p.clampings[0].started == 1 for p in scenario.products)


def _per_pallet(scenario: Scenario) -> list[int | None]:
    return [each.per_pallet for product in scenario.products for each in product.clampings]


def batch_matters(scenario: Scenario) -> bool:
    return not scenario.products or not all(_per_pallet(scenario))


def shares_follow_batch(scenario: Scenario) -> bool:
    return any(sizes := _per_pallet(scenario)) and not all(sizes)


def carried(scenario: Scenario, most: int) -> tuple[tuple[float, float], ...]:
    """For each batch size up to `most`, the parts that a loop finishes and those that it holds.

    Empty where both are the batch size.
    """
    if not any(_per_pallet(scenario)) and _is_one_loop_a_part(scenario):
        return ()
    mixes = (loops(scenario, batch) for batch in range(1, most + 1))
    return tuple(
        (
            math.fsum(loop.share * loop.good for loop in mix if not loop.follows),
            math.fsum(loop.share * loop.parts for loop in mix),
        )
        for mix in mixes
    )


def has_scrap(scenario: Scenario) -> bool:
    return any(step.scrap for product in scenario.products for step in product.route)


def yields(scenario: Scenario, most: int) -> tuple[float, ...]:
    """For each batch size, the share of the parts on pallets that will come out good."""
    if not has_scrap(scenario):
        return ()
    return tuple(
        math.fsum(loop.share * loop.good for loop in mix)
        / math.fsum(loop.share * loop.parts for loop in mix)
        for mix in (loops(scenario, batch) for batch in range(1, most + 1))
    )


def survivors(scenario: Scenario, most: int) -> tuple[tuple[tuple[float, float], ...], ...]:
    """For each batch size and role, and last the fleet: the parts that will come out good on a
    pallet at work there, and on one that waits there, over their mean for all loops."""
    found = []
    for batch in range(1, most + 1) if has_scrap(scenario) else ():
        mix, sums = loops(scenario, batch), np.zeros((len(scenario.roles) + 1, 4))
        for loop in mix:
            if (last := scenario.roles[-1]).is_load_unload:
                work = loop.parts * loop.clamping.loading(last.makes[0])
                sums[-2] += loop.share * np.array([work * loop.good, work, loop.good, 1])
            for step in loop.clamping.route:
                left, work = step.started / loop.clamping.started, loop.good * step.load
                good = (1 + (loop.parts - 1) * left) / step.started  # beside a part in work
                visits = step.taken * (1 - (1 - left) ** loop.parts)
                own = [work * good, work, step.taken * loop.good, visits]
                sums[step.role] += loop.share * np.array(own)
        sums[-1] = np.tile(sums[:, 2:].sum(axis=0), 2)
        mean, totals = math.fsum(loop.share * loop.good for loop in mix), sums[:, 1::2]
        ratios = np.divide(sums[:, ::2], mean * totals, out=np.ones_like(totals), where=totals > 0)
        found.append(tuple((at_work, waiting) for at_work, waiting in ratios.tolist()))
    return tuple(found)


def stocks(scenario: Scenario, most: int) -> tuple[float, ...]:
    """For each batch size, the mean number of parts that wait between clampings for a full load.

    What is left over from full loads takes each value that it can, and each for about as long.
    """

    def left_over(earlier: Clamping, later: Clamping, batch: int) -> float:
        """Those that will come out good. Scrap makes the loads that come of any size."""
        size = later.per_pallet or batch
        coming = (earlier.per_pallet or batch) if earlier.started == later.started else 1
        return (size - math.gcd(coming, size)) / 2 / later.started

    pairs = [pair for each in scenario.products if each.share for pair in pairwise(each.clampings)]
    return tuple(
        math.fsum(left_over(*pair, batch) for pair in pairs)
        for batch in range(1, most + 1)
        if pairs
    )


def waits_between_clampings(scenario: Scenario) -> bool:
    """Otherwise the pallet that ends one clamping can always start the next."""
    return any(
        later.fixture is not None
        or later.per_pallet != earlier.per_pallet
        or later.started != earlier.started
        for product in scenario.products
        for earlier, later in pairwise(product.clampings)
    )


def open_orders(scenario: Scenario) -> int:
    return scenario.demand.open_orders or USUAL_OPEN_ORDERS


def fixture_mix(scenario: Scenario, batch: int) -> FixtureMix:
    """What the mix asks of each kind of fixture, on each machine type's own make."""
    mix = loops(scenario, batch)
    visits, times = _visits(scenario, mix)
    shares = np.array([loop.share for loop in mix])
    work = shares * times.sum(axis=1)
    # A pallet waits at a machine type in proportion to how long that type's visits take.
    waiting = shares * (visits @ (shares @ times / np.maximum(shares @ visits, 1e-300)))
    waiting /= waiting.sum()
    if scenario.has_hours:
        waiting = _FOR_THE_SHIFT * shares + (1 - _FOR_THE_SHIFT) * waiting
    at = [0 if loop.clamping.fixture is None else 1 + loop.clamping.fixture for loop in mix]
    sums = (np.bincount(at, each)[1:].tolist() for each in (shares, work / work.sum(), waiting))
    kinds = (
        FixtureKind(
            share,
            busy,
            waits,
            k.cost,
            k.min_count,
            k.max_count,
            k.quote.owned,
            k.quote.credit,
            f"Fixture {k.name}",
        )
        for k, share, busy, waits in zip(scenario.fixtures, *sums, strict=True)
    )
    made = math.fsum(loop.share * loop.good for loop in mix if not loop.follows)
    a_part = float(work.sum()) / made / scenario.demand.period
    return FixtureMix(tuple(kinds), a_part, open_orders(scenario))


def _visits(scenario: Scenario, mix: list[Loop]) -> tuple[Floats, Floats]:
    """For each loop and each role, the mean number of visits and the time that they take."""
    visits, times = np.zeros((2, len(mix), len(scenario.roles)))
    for at, loop in enumerate(mix):
        for step in loop.clamping.route:
            visits[at, step.role] += step.taken
            times[at, step.role] += loop.good * step.load
        if (last := scenario.roles[-1]).is_load_unload:
            visits[at, -1], times[at, -1] = 1, loop.parts * loop.clamping.loading(last.makes[0])
    return visits, times


def skews(scenario: Scenario, most: int) -> tuple[tuple[float, ...], ...]:
    """For each batch size and role: the parts on a pallet at work there, less those on any pallet.

    Empty where every loop carries the same, and with scrap, where `survivors` say as much.
    """
    if not any(_per_pallet(scenario)) or has_scrap(scenario):
        return ()
    found = []
    for mix in (loops(scenario, batch) for batch in range(1, most + 1)):
        shares, parts = np.array([(loop.share, loop.parts) for loop in mix]).T
        work = shares[:, None] * _visits(scenario, mix)[1]
        skew = (parts - shares @ parts) @ work / np.maximum(work.sum(axis=0), 1e-300)
        found.append(tuple(skew.round(12).tolist()))
    return tuple(found)


def peaks(scenario: Scenario, most: int) -> tuple[tuple[float, ...], ...]:
    """For each batch size: the most work that a loop can bring each role, over the mean.

    Empty without routes. Last comes the fleet, whose work may all be in the rarest kind of loop.
    """
    found = []
    for mix in (loops(scenario, batch) for batch in range(1, most + 1) if scenario.products):
        mix = [loop for loop in mix if loop.share]
        shares, times = np.array([loop.share for loop in mix]), _visits(scenario, mix)[1]
        means = np.maximum(shares @ times, 1e-300)
        for at, loop in enumerate(mix):
            for step in (each for each in loop.clamping.route if each.taken):
                whole = loop.parts * step.load / (step.taken * step.started)
                times[at, step.role] += whole - loop.good * step.load
        rarest = min(loop.share / loop.clamping.started for loop in mix)
        found.append((*(times.max(axis=0) / means).tolist(), 1 / rarest))
    return tuple(found)
