"""The orders that would be late even in an empty shop, and what is then asked of the others."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from analytic.jit import Floats
from workbench.models.orders.arrivals import arrivals_of, products_of
from workbench.models.orders.clocks import Clock, possible_hours
from workbench.models.per_scenario import per_scenario
from workbench.scenario import Clamping, Make, Operation, Scenario
from workbench.scenario.keys.hours import Spans

_ROUNDING = 1e-9

Way = tuple[Make, float, bool]
"""A make that could do a visit, its time for a part, and whether a person stays throughout."""


@per_scenario
def earliest(scenario: Scenario) -> Floats:
    """When each order could be done at best: with mean times, and a machine for each pallet load.

    Each load takes the quickest make of the quickest type, and no step that it may skip. Moves and
    set-ups are left out. Of an order that would be late, the time is only known to be after that.
    """
    orders = arrivals_of(scenario)
    done, horizon = orders.release.copy(), float(orders.due.max()) + scenario.week

    @cache
    def clock(*hours: Spans) -> Clock:
        return Clock(scenario, hours, horizon)

    for at, product in enumerate(products_of(scenario)):
        own = np.flatnonzero(orders.product == at)
        for clamping in product.clampings if len(own) else ():
            parts = np.minimum(orders.quantity[own], clamping.per_pallet or 1)
            for ways in _visits(scenario, clamping):
                ends = (
                    clock(*possible_hours(scenario, make, stays)).after(
                        done[own], parts * time * scenario.demand.period / make.available
                    )
                    for make, time, stays in ways
                )
                done[own] = np.min([*ends], axis=0)
    return done


def hopeless(scenario: Scenario) -> list[int]:
    """Their numbers among the `arrivals_of` the scenario."""
    orders = arrivals_of(scenario)
    late = earliest(scenario.unrouted) > orders.due + _ROUNDING * (orders.due - orders.release)
    return np.flatnonzero(late).tolist()


@per_scenario
def required_share(scenario: Scenario) -> float:
    """Of all orders. `demand.on_time` is asked only of those that can be on time."""
    if not (share := scenario.demand.on_time):
        return 0.0
    return share * (1 - len(hopeless(scenario)) / len(arrivals_of(scenario).due))


def _visits(scenario: Scenario, clamping: Clamping) -> Iterator[list[Way]]:
    roles = scenario.roles
    if roles[-1].is_load_unload:
        yield [(make, clamping.loading(make), not make.attended) for make in roles[-1].makes]
    for options in (each for each in clamping.steps if each[0].probability == 1):
        yield [_way(step, make) for step in options for make in roles[step.role].makes]


def _way(step: Operation, make: Make) -> Way:
    return make, step.workload * make.scale, step.attended_on(make) is None
