"""When no design meets demand: which limits are in the way, and the most that could be made."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analytic.design import Design, Team
from analytic.effort import after_steps
from analytic.groupings import Duty
from analytic.network import best_split, evaluate
from analytic.problem import UNLIMITED, Make, Problem, Role, Transport, Week
from analytic.search import search
from analytic.shifts.descent import reach, roomiest_cell
from analytic.shifts.hours import spread

_AMPLE = 250
"""Machines or people where there is no limit: more than any demand that loads keeps busy."""

_NOTABLE = 0.1
"""Of what lifting the tightest limit gains. Lifting any limit saves a little queueing."""

_STEPS_PER_TRIAL = 500
"""A trial only asks whether there is a design, and the first one comes early."""


@dataclass(frozen=True)
class Limit:
    """A `max_count` that is too low. `make` is None for pallets; `needed` is None if unknown."""

    make: str | None
    allowed: int
    needed: int | None


@dataclass(frozen=True)
class Shortfall:
    """`most` is in parts per period. Without a limit on pallets it is approached, not reached."""

    limits: tuple[Limit, ...]
    most: float


def shortfall(problem: Problem, batches: Sequence[int] | None = None) -> Shortfall:
    """The limits of whichever transport and batch size could make the most."""
    found = [
        (_shortfall if problem.week is None else _weekly_shortfall)(problem, transport, batch)
        for batch in batches or problem.batches
        for transport in problem.transports
        if batch <= len(transport.workloads)
    ]
    return max(found, key=lambda result: result.most)


def _shortfall(problem: Problem, transport: Transport, batch: int) -> Shortfall:
    roles = (*problem.roles_with(transport), Role(transport.name, (transport.as_make(batch),)))
    best = [max(role.makes, key=_capacity) for role in roles]
    limits = [
        Limit(make.name, make.max_count, needed)
        for make in best
        if make.max_count and (needed := Duty(make, problem.demand).fewest) > make.max_count
    ]
    most = min(problem.demand, *map(_capacity, best))
    if limits and transport.pallet.max_count is None:
        return Shortfall(tuple(limits), most)
    reached, needed_pallets = _most_with_all_pallets(problem, transport, batch, most)
    if not limits or reached < 0.99 * most:
        limits.append(Limit(None, transport.pallet.most, None if limits else needed_pallets))
    return Shortfall(tuple(limits), reached)


def _weekly_shortfall(problem: Problem, transport: Transport, batch: int) -> Shortfall:
    """Everything is bought up to its limit, on the longest shifts. A limit counts if it binds."""
    assert problem.week is not None
    periods, store = problem.week.periods, problem.week.store
    shifts = [max(crew.shifts, key=lambda shift: shift.share) for crew in problem.crews]
    roles = problem.roles_with(transport)
    makes = [max(role.makes, key=lambda make: _capacity(spread(make, shifts))) for role in roles]
    named: list[tuple[str | None, int | None]] = [
        *((make.name, make.max_count) for make in makes),
        (transport.name, transport.max_count),
        *((shift.name, shift.max_count) for shift in shifts),
        (None, transport.pallet.max_count),
        ("storage", int(store) if math.isfinite(store) else None),
    ]

    def most(lifted: int | None) -> float:
        *counts, pallets, places = (None if at == lifted else n for at, (_, n) in enumerate(named))
        ample = iter(count or _AMPLE for count in counts)
        cells = tuple(roomiest_cell(make, next(ample)) for make in makes)
        vehicles = next(ample) * (transport.kind == "agv")
        crews = zip(shifts, problem.crews, strict=True)
        teams = tuple(Team(shift, next(ample), crew.repairs) for shift, crew in crews)
        fleet = replace(transport, pallet=replace(transport.pallet, max_count=pallets))
        week = Week(periods, math.inf if places is None else places)
        return min(reach(Design(cells, fleet, vehicles, 0, batch, teams, week)), problem.demand)

    given = {at: Limit(name, n, None) for at, (name, n) in enumerate(named) if n is not None}
    gains = {at: most(at) - most(None) for at in given}
    binding = [given[at] for at in given if gains[at] > _NOTABLE * max(0.0, *gains.values())]
    return Shortfall(
        tuple(binding or filter(lambda each: each.allowed, given.values())), most(None)
    )


def _capacity(make: Make) -> float:
    """The demand at which `max_count` machines, grouped at their best, run out."""
    if make.max_count is None or make.workload == 0:
        return math.inf
    low, high = 0.0, make.max_count * make.available / make.workload
    for _ in range(50):
        middle = (low + high) / 2
        if Duty(make, middle, ceiling=1.0).fewest <= make.max_count:
            low = middle
        else:
            high = middle
    return low


def _most_with_all_pallets(
    problem: Problem, transport: Transport, batch: int, ceiling: float
) -> tuple[float, int | None]:
    """Bisect on demand, with everything bought that may be. Also the pallets that demand needs."""
    roles = tuple(
        replace(role, makes=tuple(map(_at_its_limit, role.makes)))
        for role in problem.roles_with(transport)
    )
    fleet = transport.max_count or UNLIMITED
    transport = replace(transport, min_count=fleet, max_count=fleet, cost=0.0, groups=None)
    low, high = 0.0, ceiling
    while high - low > 1e-5 * high:
        trial = Problem((low + high) / 2, roles, (transport,))
        designs = search(trial, batches=[batch], should_stop=after_steps(_STEPS_PER_TRIAL)).designs
        if designs:
            full = best_split(replace(designs[0], pallets=transport.pallet.most))
            low = max(trial.demand, evaluate(full).throughput)
        else:
            high = trial.demand
    unlimited = replace(transport, pallet=replace(transport.pallet, max_count=None))
    trial = Problem(problem.demand, roles, (unlimited,))
    designs = search(trial, batches=[batch], should_stop=after_steps(_STEPS_PER_TRIAL)).designs
    return low, designs[0].pallets if designs else None


def _at_its_limit(make: Make) -> Make:
    if make.max_count is not None:
        return replace(make, cost=0.0, min_count=make.max_count)
    work = (make.workload,)
    return Make(make.name, make.workload, 0.0, make.available, work, work, UNLIMITED, UNLIMITED)
