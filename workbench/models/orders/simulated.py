"""A scenario's orders as stage 2 takes them."""

import math

import simulation
from workbench.models.per_scenario import per_scenario
from workbench.models.shapes import shape_of
from workbench.scenario import Scenario


@per_scenario
def orders_of(scenario: Scenario) -> simulation.Stream | simulation.Book | None:
    if scenario.shares:
        return orders_of(scenario.unrouted)
    if book := scenario.book:
        return simulation.Book(
            book.product, book.quantity, book.release, book.due, book.priority, book.closed
        )
    if stream := scenario.stream:
        notice, gaps = stream.notice or math.inf, shape_of(stream.gaps)
        return simulation.Stream(scenario.demand.parts, notice, stream.sizes, gaps)
    return None
