"""Where the descent starts, and what no design can beat: both come from easier problems.

Each mix is taken alone, with its whole steps split freely and its fixtures at their least cost.
For the weekly and the refined estimate the bound is by capacity, and the CQN only suggests designs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from analytic.demands import Demands
from analytic.design import Cell, Design
from analytic.effort import Effort
from analytic.exact import GLANCE, BatchSearch, ExactSearch, Method, glance
from analytic.groupings import Duty
from analytic.network import balanced_cell
from analytic.outcome import Outcome
from analytic.problem import TOLERANCE, Make, Problem, Role, Shift, Transport, Week
from analytic.shifts.bound import outlines
from analytic.shifts.hours import spread
from analytic.shifts.staffing import staffed
from analytic.steps.relaxation import relaxed

_OUTLINES = 2
"""Starts for each transport and batch size, from the outlines that may be cheapest."""


class Family(NamedTuple):
    """Designs on the same shifts and with the same batch size. Each family is searched apart."""

    shifts: tuple[Shift, ...]
    batch: int


class Starts(NamedTuple):
    """For one mix. `bounds` has the least that a design of each family can cost."""

    designs: list[Design]
    bounds: dict[Family, float]
    exact: Outcome | None = None


def family_of(design: Design) -> Family:
    return Family(design.shifts, design.batch)


def eased(demands: Demands, problem: Problem, batches: Sequence[int], effort: Effort) -> Problem:
    """One mix alone, with the limits on counts that all the requirements imply."""

    def raised(role: int, make: Make) -> Make:
        fewest = max(
            Duty(other, each.demand, ceiling=1 + TOLERANCE).fewest
            for each in demands.problems
            for other in each.roles[role].makes
            if (other.name, other.groups) == (make.name, make.groups)
        )
        return replace(make, min_count=min(fewest, make.max_count or fewest))

    if demands.problems[1:]:
        roles = enumerate(problem.roles)
        every = (replace(r, makes=tuple(raised(at, m) for m in r.makes)) for at, r in roles)
        problem = replace(problem, roles=tuple(every))
    most, fixed, each_pallet = demands.most_circulating(batches), 0.0, 0.0
    if problem.fixtures:
        plain = replace(relaxed(problem), fixtures=())
        like = () if problem.week else glance(plain, effort, batches).designs
        fixed, each_pallet = _fixtures_at_least(problem, like[0].pallets if like else 1)
        most = min(most, max(problem.fixtures[batch - 1].most_circulating() for batch in batches))

    def priced(transport: Transport) -> Transport:
        pallet = replace(transport.pallet, place_cost=transport.pallet.place_cost + each_pallet)
        pallet = replace(pallet, max_count=math.ceil(most)) if most < pallet.most else pallet
        return replace(transport, pallet=pallet, credit=transport.credit - fixed)

    return replace(problem, transports=tuple(map(priced, problem.transports)), fixtures=())


def _fixtures_at_least(problem: Problem, pallets: int) -> tuple[float, float]:
    """A fixed cost, and one for each pallet of the plain CQN, which all but one must circulate.

    A kind needs those that must be had, and its share. The more with so many `pallets` counts.
    """
    fixed = each_pallet = 0.0
    for by_batch in zip(*(mix.kinds for mix in problem.fixtures), strict=True):
        kind, share = by_batch[0], min(each.least_share for each in by_batch)
        must = max(kind.min_count, kind.owned, 1)
        if share * (pallets - 1) > must:
            fixed -= share * kind.cost + kind.credit
            each_pallet += share * kind.cost
        else:
            fixed += kind.price(must)
    return fixed, each_pallet


def starts_for(
    problem: Problem,
    method: Method,
    top: int,
    batches: Sequence[int],
    batch_search: BatchSearch,
    effort: Effort,
    share: float,
) -> Starts:
    """Of an eased problem. Its exact search may take this `share` of the time that is left."""
    problem = relaxed(problem)
    if problem.week:
        return _weekly(problem, method, batches, effort)
    run = ExactSearch(problem, method, top, batches, effort)
    steps = math.inf if problem.is_cqn else GLANCE  # it then proves nothing
    with effort.stopper.within(share), effort.stopper.allowing(steps):
        run.search(batch_search, batch_table=True)
    found = run.outcome()
    bounds = {Family((), batch): found.lower_bound for batch in batches}
    for row in (each for each in found.batches if each.proven):
        bounds[Family((), row.batch)] = row.design.cost if row.design else math.inf
    designs = [*found.designs, *(row.design for row in found.batches if row.design)]
    if not problem.is_cqn:
        least = by_capacity(problem, batches)
        return Starts(list(dict.fromkeys((*designs, *least.designs))), least.bounds)
    return Starts(list(dict.fromkeys(designs)), bounds, found)


def by_capacity(problem: Problem, batches: Sequence[int]) -> Starts:
    found, weekly = Starts([], {}), replace(problem, week=problem.week or Week(1.0))
    for shifts, batch in product(product(*(crew.shifts for crew in problem.crews)), batches):
        found.bounds[family := Family(shifts, batch)] = math.inf
        for transport in (each for each in problem.transports if batch <= len(each.workloads)):
            every = sorted(outlines(weekly, shifts, transport, batch), key=lambda each: each.cost)
            for outline in every[:_OUTLINES]:
                found.bounds[family] = min(found.bounds[family], outline.cost)
                *roles, (_, vehicles) = outline.choices
                cells = tuple(roomiest_cell(make, count) for make, count in roles)
                vehicles = vehicles if transport.kind == "agv" else 0
                design = Design(cells, transport, vehicles, outline.pallets, batch)
                found.designs.append(staffed(problem, design, shifts))
    return found


def _weekly(problem: Problem, method: Method, batches: Sequence[int], effort: Effort) -> Starts:
    found = by_capacity(problem, batches)
    with effort.stopper.within():
        for design in {each.shifts: each for each in reversed(found.designs)}.values():
            if any(make.groups > 1 for role in problem.roles for make in role.makes):
                found.designs.extend(_by_plain_cqn(problem, design, method, effort))
    return found


def _by_plain_cqn(
    problem: Problem, like: Design, method: Method, effort: Effort
) -> Iterator[Design]:
    """With the hours spread evenly, on the shifts and at the batch size of another design."""
    shifts, batch = like.shifts, like.batch
    real = {spread(m, shifts): m for role in problem.roles for m in role.makes}
    roles = tuple(
        Role(role.name, tuple(spread(make, shifts) for make in role.makes), role.support)
        for role in problem.roles
    )
    fleets = {
        replace(each, available=spread(each.as_make(batch), shifts).available): each
        for each in problem.transports
        if batch <= len(each.workloads)
    }
    for found in glance(
        Problem(problem.demand, roles, (*fleets,)), effort, [batch], method
    ).designs:
        cells = tuple(replace(cell, make=real[cell.make]) for cell in found.cells)
        design = replace(found, cells=cells, transport=fleets[found.transport])
        yield staffed(problem, design, shifts)


def roomiest_cell(make: Make, count: int) -> Cell:
    """The machines in the groups that give them the most capacity."""
    cell = balanced_cell(make, (count,) if make.groups == 1 else (1,) * make.groups)
    while cell.count < count:
        busiest_first = sorted(
            range(make.groups), key=lambda g: -cell.workloads[g] / cell.machines[g]
        )
        grown = (tuple(n + (at == g) for at, n in enumerate(cell.machines)) for g in busiest_first)
        options = [balanced_cell(make, machines) for machines in grown]
        cell = max(options, key=lambda option: float(f"{option.capacity:.9g}"))
    return cell
