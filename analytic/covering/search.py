"""The cheapest designs found so far, and an enumeration of all that could be cheaper."""

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from analytic.case import Case, Catalogue, Option, pallets_needed
from analytic.covering.sizing import Demands, most_pallets, sized
from analytic.covering.split import Networks
from analytic.design import Design
from analytic.effort import Effort
from analytic.groupings import rows_for
from analytic.network import balanced_cell
from analytic.problem import TOLERANCE, UNLIMITED, Problem


class Covering:
    """The cheapest designs offered so far that meet all the demands."""

    def __init__(self, problems: Sequence[Problem], lead_time: float, effort: Effort) -> None:
        """The `problems` differ only in their demand and their workloads."""
        self.demands = Demands([each.demand for each in problems], lead_time)
        self._problems, self._effort = problems, effort
        self._best: dict[Hashable, Design] = {}

    def found(self) -> list[Design]:
        """The cheapest design of each kind that a buyer would tell apart, cheapest first."""
        return sorted(self._best.values(), key=rank)

    def cost(self, place: int) -> float:
        """What a design must cost less than, to be among the first so many."""
        found = self.found()
        return found[place - 1].cost * (1 - TOLERANCE) if len(found) >= place else math.inf

    def offer(self, networks: Networks, below: float = math.inf) -> Design | None:
        """Size this equipment and keep it, unless it cannot be done for less than `below`."""
        self._effort.check_time()
        self._effort.throughput += 1
        first = networks[0]
        counts = range(1, first.most_pallets + 1)
        most = bisect_left(counts, below, key=lambda n: replace(first, pallets=n).cost)
        if design := sized(networks, self.demands, most):
            roles = zip(self._problems[0].roles, design.cells, strict=True)
            machines = tuple((c.make.name, c.count * (not role.support)) for role, c in roles)
            key = machines, design.transport.name, design.batch, design.shifts
            self._best[key] = min(self._best.get(key, design), design, key=rank)
        return design

    def exhaust(self, batches: Sequence[int], top: int) -> None:
        """Offer everything that could be among the `top`. For the plain CQN only."""
        catalogues = [Catalogue(each) for each in self._problems]
        every = zip(*(each.transports for each in self._problems), strict=True)
        for transports, batch in product(every, batches):
            if batch <= len(transports[0].workloads):
                cases = [Case(*pair, batch) for pair in zip(catalogues, transports, strict=True)]
                _Tree(cases, self, lambda: self.cost(top), self._effort).run()


def rank(design: Design) -> tuple[float, int]:
    """Of two designs with the same cost, the one with less of what is free."""
    return design.cost, sum(cell.count for cell in design.cells) + design.vehicles + design.pallets


class _Choice(NamedTuple):
    """So many machines of one make, for each demand."""

    price: float
    options: tuple[Option, ...]


class _Tree:
    """Depth first over each role's make and count, for one transport and batch size.

    The bound pools each role's machines, and lets no pallet wait at the roles that are undecided.
    """

    def __init__(
        self, cases: Sequence[Case], covering: Covering, below: Callable[[], float], effort: Effort
    ) -> None:
        self._cases, self._covering, self._below, self._effort = cases, covering, below, effort
        self._menus = [
            sorted(self._choices(role), key=lambda c: c.price)
            for role in range(len(cases[0].roles))
        ]

    def run(self) -> None:
        if all(self._menus):
            self._least_loads = np.transpose(
                [np.min([[o.duty.load for o in c.options] for c in m], axis=0) for m in self._menus]
            )
            self._descend(())

    def _choices(self, role: int) -> Iterator[_Choice]:
        by_kind = [{(d.make.name, d.make.groups): d for d in c.duties[role]} for c in self._cases]
        for kind, own in by_kind[0].items():
            if all(kind in each for each in by_kind):
                duties = [each[kind] for each in by_kind]
                most = min(
                    max(duty.most_useful for duty in duties), own.make.max_count or UNLIMITED
                )
                for count in range(max(duty.fewest for duty in duties), most + 1):
                    options = tuple(
                        c.catalogue.option(d, count)
                        for c, d in zip(self._cases, duties, strict=True)
                    )
                    yield _Choice(options[0].price, options)

    def _descend(self, path: tuple[_Choice, ...]) -> None:
        self._effort.check_time()
        self._effort.nodes += 1
        case, depth = self._cases[0], len(path)
        cheapest = [each.options[0] for each in (*path, *(menu[0] for menu in self._menus[depth:]))]
        most = case.affordable_pallets(cheapest, self._below())
        pallets = max(self._pallets(path, at, most) for at in range(len(self._cases)))
        held = min(each.transport.pallet.held(case.batch) for each in self._cases)
        if pallets > min(most, most_pallets(self._covering.demands, held)):
            return
        if depth == len(self._menus):
            self._offer_groupings(path)
            return
        for choice in self._menus[depth]:
            cheapest[depth] = choice.options[0]
            if case.affordable_pallets(cheapest, self._below()) < pallets:
                return
            self._descend((*path, choice))

    def _pallets(self, path: Sequence[_Choice], at: int, most: int) -> int:
        loads = [c.options[at].duty.load for c in path] + [self._least_loads[at, len(path) :].sum()]
        servers = [c.options[at].count for c in path] + [UNLIMITED]
        return pallets_needed(rows_for(servers, loads, loads), most) if most > 0 else 1

    def _offer_groupings(self, path: Sequence[_Choice]) -> None:
        *roles, fleet = (each.options for each in path)
        vehicles = fleet[0].count * (self._cases[0].transport.kind == "agv")
        busiest = (max(options, key=lambda option: option.duty.load) for options in roles)
        for grouping in product(*(each.duty.groupings(each.count) for each in busiest)):
            networks = [
                Design(
                    tuple(
                        balanced_cell(o[at].duty.make, n)
                        for o, n in zip(roles, grouping, strict=True)
                    ),
                    case.transport,
                    vehicles,
                    0,
                    case.batch,
                )
                for at, case in enumerate(self._cases)
            ]
            self._covering.offer(networks, self._below())
