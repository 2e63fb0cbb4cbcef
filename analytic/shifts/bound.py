"""The least that a plant can cost on given shifts, by capacity alone.

While the load station is closed no pallet starts a new loop, so in that gap a machine type can do
no more work than there is on the pallets. Those left waiting may all be of the part that gives it
most work. This holds whatever the distributions are.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.design import Design
from analytic.jit import Floats
from analytic.problem import ALWAYS, TOLERANCE, Make, Problem, Role, Shift, Transport
from analytic.shifts.attendance import least_share, most_run_on
from analytic.shifts.hours import gaps, hours_of, open_share


@dataclass(frozen=True)
class Outline:
    """A make and a count for each role and then the fleet, and a cost that they cannot beat."""

    cost: float
    pallets: int
    choices: tuple[tuple[Make, int], ...]


def outlines(
    problem: Problem, shifts: Sequence[Shift], transport: Transport, batch: int
) -> Iterator[Outline]:
    """The cheapest equipment that has the capacity, for each number of pallets that changes it."""
    assert problem.week is not None
    roles = (*problem.roles_with(transport), Role("", (transport.as_make(batch),)))
    demand = problem.demand * problem.week.periods
    made = transport.pallet.made(batch)
    pallets = np.arange(1, min(transport.pallet.most, math.ceil(demand / made) + 1) + 1.0)
    loading = [make for role in roles if role.support for make in role.makes]
    price = replace(transport.pallet, place_cost=0.0).price(batch)
    cost = transport.fixed_cost + _crews(problem, roles, shifts, batch) + price * pallets
    cost += [transport.pallet.unused(int(count)) for count in pallets]
    picks = []
    for at, role in enumerate(roles):
        stock = pallets * transport.pallet.most_work(batch, at)
        hours = (_hours(m, loading, shifts, batch, problem.week.periods) for m in role.makes)
        pairs = zip(role.makes, hours, strict=True)
        counts = np.array([_fewest(m, *own, shifts, problem, stock) for m, own in pairs])
        prices = [
            np.where(np.isfinite(row), np.nan_to_num(row) * make.cost + make.fixed_cost, np.inf)
            for make, row in zip(role.makes, counts, strict=True)
        ]
        best = np.argmin(prices, axis=0)
        picks.append((role.makes, best, counts[best, np.arange(len(pallets))]))
        cost = cost + np.min(prices, axis=0)
    seen = set()
    for at in np.flatnonzero(np.isfinite(cost)).tolist():
        choices = tuple((makes[best[at]], int(counts[at])) for makes, best, counts in picks)
        if choices not in seen:
            seen.add(choices)
            yield Outline(float(cost[at]), at + 1, choices)


def most_made(design: Design, pallets: Floats) -> Floats:
    """The parts per period that this bound allows a design, with each number of `pallets`."""
    assert design.week is not None
    most, week = np.full(len(pallets), np.inf), design.week.periods
    loading = [cell.make for cell in design.cells if cell.make.running.loads]
    for at, cell in enumerate((*design.cells, design.fleet)):
        if cell.make.workload:
            rate = cell.count * speed(cell.make, design.shifts) * week
            fed, unfed = _hours(cell.make, loading, design.shifts, design.batch, week)
            stock = pallets[:, None] * design.transport.pallet.most_work(design.batch, at)
            most = np.minimum(most, rate * fed + np.minimum(rate * unfed, stock).sum(axis=1))
    return np.asarray(most / week)


def speed(make: Make, shifts: Sequence[Shift]) -> float:
    """Parts per period of one machine at work. One that has hours may be repaired outside them."""
    lost = make.running.availability if open_share(make, shifts) < 1 else 1.0
    return make.available / lost / make.workload if make.workload else math.inf


def most_hours(make: Make, shifts: Sequence[Shift], batch: int, week: float) -> float:
    """The share of the week in which a machine could work."""
    return open_share(make, shifts) + most_run_on(make, shifts, batch, week)


def _fewest(
    make: Make, fed: float, unfed: Floats, shifts: Sequence[Shift], problem: Problem, parts: Floats
) -> Floats:
    """The machines needed with each number of `parts` on pallets; NaN where no count will do."""
    assert problem.week is not None
    demand = problem.demand * problem.week.periods * (1 - TOLERANCE)
    # Were the k longest gaps each to use up the stock, the rest of the week would need this rate.
    unlimited = fed + np.append(np.cumsum(unfed)[::-1], 0.0)
    left = demand - np.outer(np.arange(len(unlimited)), parts)
    with np.errstate(divide="ignore", invalid="ignore"):
        rate = np.where(left > 0, left / unlimited[:, None], 0.0).max(axis=0)
        counts = np.ceil(rate / (speed(make, shifts) * problem.week.periods))
    counts = np.maximum(counts, max(make.groups, make.min_count))
    return np.where(np.isfinite(counts) & (counts <= (make.max_count or np.inf)), counts, np.nan)


def _hours(
    make: Make, loading: Sequence[Make], shifts: Sequence[Shift], batch: int, week: float
) -> tuple[float, Floats]:
    """A make's share of the week while pallets are being loaded, and in each gap between.

    The cycles that run on after its crew has left count with the first.
    """
    feeding = tuple(hours_of(each, shifts) for each in loading) or ((ALWAYS, ALWAYS),)
    fed, unfed = gaps(hours_of(make, shifts), feeding)
    return fed + most_run_on(make, shifts, batch, week), unfed


def least_crew_work(makes: Sequence[Make], crew: int, shifts: Sequence[Shift], batch: int) -> float:
    """A crew's periods for one part, on whichever of the makes needs it least."""
    return min(_attended(m, shifts, batch) if m.running.crew == crew else 0.0 for m in makes)


def _attended(make: Make, shifts: Sequence[Shift], batch: int) -> float:
    """A person's periods for one part. Repairs count only if they are sure to hold one up."""
    if make.running.visits or make.running.fails_idle:
        work = make.workload * make.running.availability / make.available
        return work * least_share(make, batch)
    return 1 / speed(make, shifts)


def _crews(problem: Problem, roles: Sequence[Role], shifts: Sequence[Shift], batch: int) -> float:
    cost = 0.0
    for crew, shift in enumerate(shifts):
        work = sum(least_crew_work(role.makes, crew, shifts, batch) for role in roles)
        people = math.ceil(problem.demand * work / shift.share * (1 - TOLERANCE))
        if people > (shift.max_count or people):
            return math.inf
        cost += shift.cost * (people and max(people, shift.min_count))
    return cost
