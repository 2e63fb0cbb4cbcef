"""A scenario's orders as arrays: its book, or a typical stretch of its stream."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.jit import Floats
from workbench.models.per_scenario import per_scenario
from workbench.scenario import Clamping, Operation, Product, Scenario
from workbench.scenario.keys.distribution import squared_cv
from workbench.scenario.resolved.products import AVERAGE_PART

_TYPICAL = 20_000
"""The orders that stand for a stream. They are the same whatever the seed of the simulation."""


class Arrivals(NamedTuple):
    """A book's are in the order of its rows."""

    product: NDArray[np.intp]
    quantity: Floats
    release: Floats
    due: Floats


@per_scenario
def arrivals_of(scenario: Scenario) -> Arrivals:
    if scenario.shares:
        return arrivals_of(scenario.unrouted)
    if book := scenario.book:
        times = (np.array(each, float) for each in (book.quantity, book.release, book.due))
        return Arrivals(np.array(book.product), *times)
    assert scenario.stream is not None
    stream, products, random = scenario.stream, products_of(scenario), np.random.default_rng(0)
    pairs = zip(stream.sizes, products, strict=True)
    sizes = np.array([size or each.clampings[0].per_pallet or 1 for size, each in pairs], float)
    often = np.array([each.share for each in products]) / sizes
    product = random.choice(len(products), _TYPICAL, p=often / often.sum())
    gaps = varied(random, np.full(_TYPICAL, squared_cv(stream.gaps)))
    span = sizes[product].sum() / scenario.demand.parts * scenario.demand.period
    release = gaps.cumsum() * span / gaps.sum()
    return Arrivals(product, sizes[product], release, release + (stream.notice or span))


def varied(random: np.random.Generator, spreads: Floats) -> Floats:
    """Factors with a mean of 1, and these squared cvs."""
    spreads = np.maximum(spreads, 1e-12)
    return random.gamma(1 / spreads, spreads)


def products_of(scenario: Scenario) -> tuple[Product, ...]:
    """Without routes, the one part that visits every type."""
    if scenario.products:
        return scenario.products
    route = tuple(
        Operation(at, role.name, make.workload / make.scale, None, name=role.name)
        for at, role in enumerate(scenario.roles)
        for make in role.makes[:1]
        if not role.is_load_unload
    )
    return (Product(AVERAGE_PART, 1.0, (Clamping(route),)),)


def work_of(scenario: Scenario, orders: Arrivals) -> Floats:
    """The time that each order takes at each role, on its first make, and last its loops."""
    products, roles = products_of(scenario), scenario.roles
    a_part, an_order = np.zeros((2, len(products), len(roles) + 1))
    for at, product in enumerate(products):
        for step in product.route:
            setup = step.taken * step.setup if step.per_order else 0.0
            a_part[at, step.role] += step.load - setup * step.started / step.lot
            an_order[at, step.role] += setup
        for clamping in product.clampings:
            a_part[at, -1] += clamping.started / (clamping.per_pallet or 1)
            if roles[-1].is_load_unload:
                a_part[at, -2] += clamping.started * clamping.loading(roles[-1].makes[0])
    scales = [1.0 if role.is_load_unload else role.makes[0].scale for role in roles]
    work = a_part[orders.product] * orders.quantity[:, None] + an_order[orders.product]
    return np.asarray(work * [*scales, 1.0])
