"""The loops that the part mix calls for: one kind for each clamping, with its parts and fixture."""

import math
from dataclasses import dataclass

from analytic.fixtures import Need, Needs
from simulation.model.plant import OPEN_ORDERS
from workbench.scenario import Clamping, Product, Scenario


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
    def follows(self) -> bool:
        return self.number > 1

    @property
    def name(self) -> str:
        return self.product.name + f", clamping {self.number}" * (len(self.product.clampings) > 1)


def loops(scenario: Scenario, batch: int) -> list[Loop]:
    sized = [
        (product, number, clamping.per_pallet or batch)
        for product in scenario.products
        for number, clamping in enumerate(product.clampings, 1)
    ]
    if len({parts for *_, parts in sized}) == 1 and len(sized) == len(scenario.products):
        return [Loop(*each, each[0].share) for each in sized]
    total = math.fsum(product.share / parts for product, _, parts in sized)
    return [Loop(product, at, parts, product.share / parts / total) for product, at, parts in sized]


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
    if not any(sizes := _per_pallet(scenario)) and len(sizes) == len(scenario.products):
        return ()
    mixes = (loops(scenario, batch) for batch in range(1, most + 1))
    return tuple(
        (
            math.fsum(loop.share * loop.parts for loop in mix if not loop.follows),
            math.fsum(loop.share * loop.parts for loop in mix),
        )
        for mix in mixes
    )


def open_orders(scenario: Scenario) -> int:
    return scenario.demand.open_orders or OPEN_ORDERS


def fixture_needs(scenario: Scenario, batch: int) -> Needs:
    """What demand asks of each kind of fixture, on each machine type's own make."""
    shares, work, visits = ([0.0] * (len(scenario.fixtures) + 1) for _ in range(3))
    loading = [role.makes[0] for role in scenario.roles if role.is_load_unload]
    for loop in loops(scenario, batch):
        clamping = loop.clamping
        at = -1 if clamping.fixture is None else clamping.fixture
        time = sum(step.load for step in clamping.route) + sum(map(clamping.loading, loading))
        shares[at] += loop.share
        work[at] += loop.product.share * time * scenario.demand.parts / scenario.demand.period
        visits[at] += loop.share * (sum(step.probability for step in clamping.route) or 1.0)
    all_work, all_visits = math.fsum(work), math.fsum(visits)
    kinds = (
        Need(share, own / all_work, stops / all_visits, kind.cost, kind.min_count, kind.max_count)
        for kind, share, own, stops in zip(scenario.fixtures, shares, work, visits, strict=False)
    )
    return Needs(tuple(kinds), all_work, open_orders(scenario))


def fixture_cost(scenario: Scenario) -> float:
    """The least that the fixtures for one more pallet cost."""
    kinds = fixture_needs(scenario, 1).kinds if scenario.fixtures else ()
    return math.fsum(kind.cost * min(kind.work, kind.waiting) for kind in kinds)
