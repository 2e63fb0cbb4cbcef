"""The ways in which another design can differ in kind from the cheapest, and what is only spare."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest
from typing import NamedTuple

import analytic
from analytic.shifts.hours import open_share
from workbench.models.design import Design

Offer = Callable[[analytic.Make], analytic.Make | None]
"""What is left on offer of a make, if anything."""


class Variation(NamedTuple):
    """`holds` tells a design of this kind, and `narrow` leaves a problem no others."""

    holds: Callable[[analytic.Design], bool]
    narrow: Callable[[analytic.Problem], analytic.Problem]


def variations(problem: analytic.Problem, first: analytic.Design) -> Iterator[Variation]:
    """Another transport, make or number of groups, a machine fewer, one more at the bottleneck.

    One of each sort comes before a second of any, and dear machines before cheap ones.
    """
    if any(each.name != first.transport.name for each in problem.transports):
        name = first.transport.name
        yield Variation(lambda other: other.transport.name != name, partial(_without, name))
    cells = [(at, cell) for at, cell in enumerate(first.cells) if not problem.roles[at].support]
    cells.sort(key=lambda pair: -pair[1].make.cost)
    loads = {at: _load(cell, first, problem.demand) for at, cell in cells}
    busiest = sorted(cells, key=lambda pair: -loads[pair[0]] / pair[1].count)[:1]
    sorts = [
        [(at, partial(_other_make, cell)) for at, cell in cells],
        [(at, partial(_fewer, cell)) for at, cell in cells if loads[at] <= cell.count - 1],
        [(at, partial(_other_groups, cell)) for at, cell in cells],
        [(at, partial(_more, cell)) for at, cell in busiest],
    ]
    offered = (
        [(at, offer) for at, offer in sort if any(map(offer, problem.roles[at].makes))]
        for sort in sorts
    )
    for role, offer in filter(None, chain(*zip_longest(*offered))):
        makes = {make.name for make in problem.roles[role].makes}
        yield Variation(partial(_is_offered, offer, makes), partial(_offering, role, offer))


def other_machines(
    first: analytic.Design, designs: Sequence[analytic.Design]
) -> list[analytic.Design]:
    """The first of these with each other set of types, and the first that exchanges a machine."""

    def counts(design: analytic.Design) -> dict[str, int]:
        return {cell.make.name: cell.count for cell in design.cells}

    had, kinds = counts(first), dict[frozenset[str], analytic.Design]()
    for design in designs:
        own = counts(design)
        if own.keys() != had.keys() or any(own[name] < had[name] for name in had):
            kinds.setdefault(frozenset(own), design)
    return [*kinds.values()]


def adds_only_spares(design: Design, other: Design) -> bool:
    """Whether it has all that the other has, unless it is the same machines in other groups."""

    def choices(each: Design) -> object:
        return [make.name for make in each.makes], each.transport, each.batch, each.patterns

    def machines(each: Design) -> list[int]:
        return [sum(each.machines(role)) for role in range(len(each.cells))]

    def counts(each: Design) -> list[int]:
        people = map(each.people, range(len(each.patterns)))
        return [*machines(each), each.vehicles, each.pallets, *people, *each.fixtures]

    if choices(design) != choices(other):
        return False
    is_regrouped = design.groups != other.groups and machines(design) == machines(other)
    has_all = all(own >= their for own, their in zip(counts(design), counts(other), strict=True))
    return has_all and not is_regrouped


def _load(cell: analytic.Cell, design: analytic.Design, demand: float) -> float:
    """The machines that the demand keeps busy in their hours."""
    share = open_share(cell.make, design.shifts) if design.week else 1.0
    return demand * cell.make.workload / (cell.make.available * share or 1.0)


def _other_make(cell: analytic.Cell, make: analytic.Make) -> analytic.Make | None:
    return make if make.name != cell.make.name else None


def _other_groups(cell: analytic.Cell, make: analytic.Make) -> analytic.Make | None:
    return make if make.name == cell.make.name and make.groups != cell.make.groups else None


def _fewer(cell: analytic.Cell, make: analytic.Make) -> analytic.Make | None:
    is_allowed = make.name == cell.make.name and cell.count > max(make.min_count, make.groups)
    return replace(make, max_count=cell.count - 1) if is_allowed else None


def _more(cell: analytic.Cell, make: analytic.Make) -> analytic.Make | None:
    is_allowed = make.name == cell.make.name and cell.count != make.max_count
    return replace(make, min_count=cell.count + 1) if is_allowed else None


def _is_offered(offer: Offer, makes: set[str], design: analytic.Design) -> bool:
    """`makes` are the role's. Another design may have it elsewhere among its roles, or lack it."""
    own = ((cell.count, offer(cell.make)) for cell in design.cells if cell.make.name in makes)
    return any(make and make.min_count <= n <= (make.max_count or n) for n, make in own)


def _offering(role: int, offer: Offer, problem: analytic.Problem) -> analytic.Problem:
    roles = list(problem.roles)
    roles[role] = replace(roles[role], makes=tuple(filter(None, map(offer, roles[role].makes))))
    return replace(problem, roles=tuple(roles))


def _without(transport: str, problem: analytic.Problem) -> analytic.Problem:
    return replace(problem, transports=tuple(t for t in problem.transports if t.name != transport))
