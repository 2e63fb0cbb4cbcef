"""Shares that need no search: for all that the limits allow, and for a design that loses a type."""

import math
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from analytic.choice import program
from analytic.choice.pool import UNBOUGHT, Outline, Pick, Pool
from analytic.choice.rerouting import Rerouting
from analytic.choices import Shares
from analytic.demands import Demands
from analytic.design import Design
from analytic.jit import Floats
from analytic.problem import UNLIMITED, Problem
from sizing_core.fewest import fewest
from sizing_core.pallets import Sizer

_ALIKE = 1e-5
"""Loads that differ by less are the same to the LP."""


class Binding(NamedTuple):
    """A make whose limit is in the way, and the count that would do if no other is."""

    make: str
    allowed: int
    needed: int | None


class AtTheLimits:
    """One mix with every type bought up to its limit, on the longest shifts."""

    def __init__(self, problem: Problem, batch: int) -> None:
        self._rerouting = Rerouting(Demands([problem]), lambda: None)
        fleet = next(each for each in problem.transports if batch <= len(each.workloads))
        shifts = tuple(max(crew.shifts, key=lambda each: each.share) for crew in problem.crews)
        self._judge = self._rerouting.judge(fleet.name, batch, shifts)
        self._pool = pool = self._judge.pool
        limits = {make.name: make.max_count for role in problem.roles for make in role.makes}
        outline, self._limited = [], {}
        for station, offers in enumerate(pool.stations):
            reach = [
                ((limits.get(each.name) or math.inf) / (busy := each.busy[0] or 1.0), -busy)
                for each in offers
            ]
            best = reach.index(max(reach)) if offers else 0
            outline.append(Pick(best, offers[best].most) if offers else UNBOUGHT)
            if station in pool.choices[0].roles and offers and limits[offers[best].name]:
                self._limited[station] = offers[best].name
        self._outline = tuple(outline)

    def shares(self) -> Shares | None:
        """Those that make most. None if no shares let the tools fit in the magazines."""
        if pallets := self._pool.transport.pallet.max_count:
            return self._rerouting.shares(self._judge, self._outline, pallets)
        return self.even_shares()

    def even_shares(self) -> Shares | None:
        """Those with the most capacity, whatever the pallets."""
        return self._most_even(self._outline)

    def cheapest_shares(self) -> Shares | None:
        """Those that need the cheapest machines, or if none will do, those that make most."""
        return program.cheapest(self._pool).shares or self.shares()

    def binding(self) -> list[Binding]:
        """Empty if the types with a choice have the capacity for the demand."""
        lifted: list[int] = []
        while (worst := (loads := self._loads(self._lifted(lifted))).max(initial=0.0)) > 1:
            left = [at for at in self._limited if at not in lifted]
            helping = [
                at
                for at in left
                if self._loads(self._lifted([*lifted, at])).max() < worst * (1 - _ALIKE)
            ]
            if not (found := helping or [at for at in left if loads[at] >= worst * (1 - _ALIKE)]):
                break
            lifted += found
        return [
            Binding(
                self._limited[at], self._outline[at].count, None if lifted[1:] else self._needed(at)
            )
            for at in sorted(lifted)
        ]

    def _needed(self, station: int) -> int | None:
        def excess(count: int) -> float:
            loads = self._loads(_with(self._outline, station, count))
            return float(1 / loads.max() - 1 + _ALIKE)

        return fewest(excess, self._outline[station].count + 1, self._ample(station), False)

    def _ample(self, station: int) -> int:
        most = self._pool.choices[0].most[station] * self._pool.busy(self._outline, 0)[station]
        return max(2 * math.ceil(most), self._outline[station].count + 1)

    def _lifted(self, stations: Collection[int]) -> Outline:
        outline = self._outline
        for at in stations:
            outline = _with(outline, at, self._ample(at))
        return outline

    def _most_even(self, outline: Outline) -> Shares | None:
        """The types whose work is fixed are left aside, lest they hide how full the others are."""
        fixed = set(range(len(self._pool.loading))) - set(self._pool.choices[0].roles.flat)
        outline = _unlimited(outline, (at for at in fixed if outline[at].count))
        return program.shares_near(self._pool, outline, [np.zeros(len(self._pool.loading))])

    def _loads(self, outline: Outline) -> Floats:
        """By role: the share of its time that demand takes. Only the types with a choice count."""
        choices = self._pool.choices[0]
        loads = np.zeros(len(choices.fixed))
        crews = range(len(loads) + 1, len(outline))
        if shares := self._most_even(_unlimited(outline, crews)):
            work, busy = choices.loads(shares), self._pool.busy(outline, 0)
            for at in np.unique(choices.roles):
                loads[at] = work[at] * busy[at] / (outline[at].count or 1)
        return loads


def shares_after(design: Design, lost: Collection[str], demands: Demands) -> Shares | None:
    """For a design that has `lost` these makes, and adds what helps most until it passes again."""
    rerouting = Rerouting(demands, lambda: None)
    judge = rerouting.judge(design.transport.name, design.batch, design.shifts)
    pool = judge.pool
    counts = {cell.make.name: cell.count for cell in design.cells if cell.make.name not in lost}
    counts[design.transport.name] = design.vehicles
    tried = [pool.outline_of(counts, [team.people for team in design.teams])]
    pallets = design.pallets if demands.usual.is_cqn else judge.crowded(tried[0])

    def margin(outline: Outline) -> float:
        return min(judge.margins(outline, pallets).values())

    def gain(outline: Outline) -> float:
        price = pool.price(outline) - pool.price(tried[-1])
        return (margin(outline) - margin(tried[-1])) / max(price, 1.0)

    while margin(tried[-1]) < 0:
        best = max(_one_more(pool, tried[-1]), key=gain, default=None)
        if best is None or gain(best) <= 0:
            break
        tried.append(best)
    sized = [each for each in map(Sizer(judge).size, tried[-2:]) if each.passes]
    if not sized:
        return None
    cheapest = min(sized, key=lambda each: each.cost)
    return rerouting.shares(judge, cheapest.equipment, cheapest.pallets)


def _one_more(pool: Pool, outline: Outline) -> Iterator[Outline]:
    for at, (offer, count) in enumerate(outline):
        can_work = at >= len(pool.loading) or pool.choices[0].most[at]
        if can_work and pool.stations[at] and count < (own := pool.stations[at][offer]).most:
            yield _with(outline, at, max(count + 1, own.fewest))


def _unlimited(outline: Outline, stations: Iterable[int]) -> Outline:
    for at in stations:
        outline = _with(outline, at, UNLIMITED)
    return outline


def _with(outline: Outline, station: int, count: int) -> Outline:
    return (*outline[:station], Pick(outline[station].offer, count), *outline[station + 1 :])
