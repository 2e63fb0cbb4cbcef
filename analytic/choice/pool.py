"""A plant with a choice of types, simplified until its best shares are quick to find.

Each type's machines are pooled in one group, which never lowers the CQN's throughput. The fleet is
one more station, and so is each crew. Hours are spread evenly.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from analytic.choices import Choices
from analytic.demands import Demands
from analytic.design import Design, Team
from analytic.groupings import Duty
from analytic.jit import Floats
from analytic.network import balanced_cell
from analytic.problem import TOLERANCE, UNLIMITED, Make, Problem, Shift, Transport
from analytic.shifts.bound import least_crew_work, most_hours, speed
from analytic.shifts.hours import spread
from analytic.shifts.week import crew_work
from analytic.steps.assignment import by_name


class Offer(NamedTuple):
    """A make in all its numbers of groups. `busy` is, by mix, the machines that a unit of work
    keeps busy at the demand. It is worth having from `fewest` to `most` of them.
    """

    name: str
    cost: float
    fixed_cost: float
    fewest: int
    most: int
    busy: tuple[float, ...]
    magazine: float = math.inf


class Pick(NamedTuple):
    """So many of a station's offer. With none the station is not bought."""

    offer: int
    count: int  # type: ignore[assignment]


UNBOUGHT = Pick(0, 0)

Outline = tuple[Pick, ...]
"""What is bought for each station."""


class Pool:
    """For one transport, batch size and choice of shifts.

    `as_bound`, it takes each doubt in the plant's favour, so that no design has more capacity.
    `loading` turns the roles' work into the stations', beside which they have their `extra`.
    """

    def __init__(
        self,
        demands: Demands,
        transport: str,
        batch: int,
        shifts: Sequence[Shift],
        as_bound: bool = False,
    ) -> None:
        self.demands, self.batch, self.shifts, self._as_bound = demands, batch, shifts, as_bound
        problems, usual = demands.problems, demands.usual
        self.choices = [choices_of(each) for each in problems]
        fleets = [_leanest(each, transport, batch, as_bound) for each in problems]
        self.transport, roles = fleets[0], len(usual.roles)
        self.stations = [self._of_role(role) for role in range(roles)]
        self.stations.append([self._offer([[each.as_make(batch)] for each in fleets], None)])
        crews = np.reshape([self._crew_work(role) for role in range(roles)], (roles, len(shifts)))
        self.loading = np.hstack([np.eye(roles), np.zeros((roles, 1)), crews])
        self.extra = np.eye(1, self.loading.shape[1], roles)[0]
        self.stations += [[self._of_crew(at)] for at in range(crews.shape[1])]
        needed = (self.choices[0].least > 0) | ~np.array(self.choices[0].optional)
        self.optional: list[bool] = (needed @ self.loading + self.extra == 0).tolist()
        self.pallet_price = self.transport.pallet.price(batch)

    def picks(self, station: int) -> list[Pick]:
        """Of what is free, only the most."""
        return [
            *([UNBOUGHT] if self.optional[station] else []),
            *(
                Pick(at, count)
                for at, each in enumerate(self.stations[station])
                for count in range(each.fewest if each.cost else each.most, each.most + 1)
            ),
        ]

    def price_of(self, station: int, pick: Pick) -> float:
        if not pick.count:
            return 0.0
        offer = self.stations[station][pick.offer]
        return offer.cost * pick.count + offer.fixed_cost

    def price(self, outline: Outline) -> float:
        """Without the pallets."""
        own = (self.price_of(at, pick) for at, pick in enumerate(outline))
        return self.transport.fixed_cost + sum(own)

    def busy(self, outline: Outline, mix: int) -> Floats:
        pairs = zip(self.stations, outline, strict=True)
        return np.array([offers[pick.offer].busy[mix] if offers else 1.0 for offers, pick in pairs])

    def outline_of(self, counts: Mapping[str, int], people: Sequence[int]) -> Outline:
        """`counts` are by the name of a make or a fleet. A conveyor needs none."""
        outline = []
        for offers in self.stations[: len(self.loading)]:
            own = (Pick(at, counts[o.name]) for at, o in enumerate(offers) if o.name in counts)
            outline.append(next(own, UNBOUGHT))
        (fleet,) = self.stations[len(outline)]
        return (*outline, *(Pick(0, n) for n in (counts.get(fleet.name) or fleet.most, *people)))

    def near(self, outline: Outline) -> Iterator[Outline]:
        """One more or fewer, another make, one type's machine for another's, or all of them."""
        found = []
        for at, (pick, offers) in enumerate(zip(outline, self.stations, strict=True)):
            for offer in range(len(offers)):
                found += [self._with(outline, at, offer, pick.count + n) for n in (-1, 0, 1)]
        for old, new in permutations(np.unique(self.choices[0].roles).tolist(), 2):
            (offer, had), (other, has) = outline[old], outline[new]
            exchanges = [(1, 1), *((had, had + n) for n in (-1, 0, 1) if self.optional[old])]
            for sold, bought in exchanges if had and self.stations[new] else ():
                fewer = self._with(outline, old, offer, had - sold)
                found.append(self._with(fewer, new, other, has + bought))
        return (each for each in dict.fromkeys(found) if each != outline)

    def _with(self, outline: Outline, station: int, offer: int, count: int) -> Outline:
        was, own = outline[station].count, self.stations[station][offer]
        is_sold = self.optional[station] and count < own.fewest and count <= was
        pick = UNBOUGHT if is_sold else self._within(station, offer, count)
        return (*outline[:station], pick, *outline[station + 1 :])

    def _within(self, station: int, offer: int, count: int) -> Pick:
        own = self.stations[station][offer]
        return Pick(offer, min(max(count, own.fewest), own.most) if own.cost else own.most)

    def _of_role(self, role: int) -> list[Offer]:
        by_mix = (by_name(each.roles[role].makes) for each in self.demands.problems)
        return [self._offer(makes, role) for makes in zip(*by_mix, strict=True)]

    def _offer(self, by_mix: Sequence[Sequence[Make]], role: int | None) -> Offer:
        """From a make's numbers of groups, in each mix. The fleet has no `role`."""
        busy, loads, make = [], [], by_mix[0][0]
        for problem, choices, (own, *_) in zip(
            self.demands.problems, self.choices, by_mix, strict=True
        ):
            even, most = (1.0, 1.0) if role is None else (choices.even[role], choices.most[role])
            busy.append(float(problem.demand * self._time(own) / (even or 1.0)))
            loads.append(busy[-1] * most)
        fewest = max(make.min_count, make.groups)
        most = _most_useful(max(loads))
        if fewest == UNLIMITED:
            return Offer(make.name, 0.0, 0.0, most, most, tuple(busy))
        most = min(max(most, fewest), make.max_count or UNLIMITED)
        fixed_cost = min(each.fixed_cost for each in by_mix[0])
        return Offer(make.name, make.cost, fixed_cost, fewest, most, tuple(busy), make.magazine)

    def _time(self, make: Make) -> float:
        """The periods that a machine takes for a part."""
        if not (self._as_bound and (week := self.demands.usual.week)):
            return make.workload / spread(make, self.shifts).available
        return (
            1 / speed(make, self.shifts) / most_hours(make, self.shifts, self.batch, week.periods)
        )

    def _crew_work(self, role: int) -> Floats:
        """Each crew's periods for a unit of the role's work, on its first make or at the least."""
        usual, choices, crews = self.demands.usual, self.choices[0], range(len(self.shifts))
        if not (makes := usual.roles[role].makes):
            return np.zeros(len(crews))
        if self._as_bound:
            work = [least_crew_work(makes, crew, self.shifts, self.batch) for crew in crews]
            is_known = choices.most[role] == choices.least[role] and not self.choices[1:]
            # Where a person stays for only a part of a visit, the shares decide how much that is.
            if not is_known and any(make.running.visits for make in makes):
                work = [TOLERANCE * each for each in work]
        else:
            teams = tuple(Team(shift, 1) for shift in self.shifts)
            cell = balanced_cell(makes[0], (1,) * makes[0].groups)
            work = crew_work(Design((cell,), self.transport, 1, 1, self.batch, teams, usual.week))
        return np.array([each / (choices.even[role] or 1.0) for each in work])

    def _of_crew(self, crew: int) -> Offer:
        shift = self.shifts[crew]
        busy = tuple(each.demand / shift.share for each in self.demands.problems)
        work = self.loading[:, len(self.loading) + 1 + crew]
        pairs = zip(busy, self.choices, strict=True)
        most = _most_useful(max(rate * float(own.most @ work) for rate, own in pairs))
        most = min(max(most, shift.min_count), shift.max_count or UNLIMITED)
        return Offer(shift.name, shift.cost, 0.0, shift.min_count, most, busy)


def choices_of(problem: Problem) -> Choices:
    assert problem.choices is not None
    return problem.choices


def _most_useful(load: float) -> int:
    return Duty(Make("", load, 0.0, 1.0, (load,), (load,)), 1.0).most_useful


def _leanest(problem: Problem, name: str, batch: int, as_bound: bool) -> Transport:
    """Of the forms in which a transport is offered, the one with the least work and the least cost.

    On a layout the work depends on the shares, so that a bound counts none.
    """
    forms = [each for each in problem.transports if each.name == name]
    transport = min(forms, key=lambda each: each.workloads[batch - 1])
    place_cost = min(each.pallet.place_cost for each in forms)
    pallet = replace(transport.pallet, place_cost=place_cost)
    transport = replace(transport, pallet=pallet, credit=max(each.credit for each in forms))
    if as_bound and transport.travel:
        return replace(transport, workloads=(0.0,) * len(transport.workloads))
    return transport
