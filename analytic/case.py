"""A case: the problem with its transport and batch size fixed, ready to be searched.

The fleet becomes the last role, so the searches treat vehicles like any other machine.
"""

import math
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from analytic.design import Design
from analytic.groupings import Duty
from analytic.jit import Floats
from analytic.network import cell_of
from analytic.problem import TOLERANCE, Make, Problem, Role, Transport
from analytic.queueing.convolution import FIRST, LOAD, SERVERS, weights_of
from analytic.queueing.weights import fewest_pallets

MEETS = math.log1p(-TOLERANCE)
"""The least log(throughput / demand) that meets demand."""

NO_STATIONS = np.ones(1)
"""The weights of an empty network."""


@dataclass(frozen=True, eq=False)
class Option:
    """So many machines of one make: K_c. `price` is their cost as the searches count it."""

    duty: Duty
    count: int
    price: float

    @cached_property
    def even_rows(self) -> Floats:
        return self.duty.rows(self.duty.even_grouping(self.count))


class Catalogue:
    """The options of a problem, shared by its cases: machine loads do not depend on batch size.

    Free items are given the token price `penny`, so that of two designs with the same cost the
    searches prefer the one with fewer of them.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        costs = [max(make.cost, make.fixed_cost) for role in problem.roles for make in role.makes]
        costs += [max(t.cost, t.pallet.price(len(t.workloads))) for t in problem.transports]
        self.penny = 1e-11 * (max(costs) or 1.0)
        self._duties: dict[tuple[Make, bool], Duty] = {}
        self._options: dict[tuple[int, int], Option] = {}

    def cases(self, batches: Iterable[int]) -> Iterator["Case"]:
        """Every case whose count limits leave room for the demand."""
        for batch in batches:
            for transport in self.problem.transports:
                if batch <= len(transport.workloads):
                    case = Case(self, transport, batch)
                    if all(case.duties) and case.fewest_pallets <= case.most_pallets:
                        yield case

    def duty(self, make: Make, alone: bool) -> Duty:
        if (make, alone) not in self._duties:
            ceiling = 1 + TOLERANCE / 2 if alone and make.groups == 1 else 1 - TOLERANCE
            self._duties[make, alone] = Duty(make, self.problem.demand, ceiling)
        return self._duties[make, alone]

    def option(self, duty: Duty, count: int) -> Option:
        if (id(duty), count) not in self._options:
            make = duty.make
            fixed = make.min_count == make.max_count
            price = count * (make.cost if fixed else max(make.cost, self.penny))
            self._options[id(duty), count] = Option(duty, count, price + make.fixed_cost)
        return self._options[id(duty), count]


class Case:
    def __init__(self, catalogue: Catalogue, transport: Transport, batch: int) -> None:
        self.catalogue, self.transport, self.batch = catalogue, transport, batch
        fleet = Role(transport.name, (transport.as_make(batch),), support=True)
        self.roles = (*catalogue.problem.roles_with(transport), fleet)
        alone = sum(any(make.workload > 0 for make in role.makes) for role in self.roles) == 1
        every = ([catalogue.duty(make, alone) for make in role.makes] for role in self.roles)
        self.duties = [
            [duty for duty in duties if duty.fewest <= (duty.make.max_count or math.inf)]
            for duties in every
        ]
        self.pallet_price = max(transport.pallet.price(batch), catalogue.penny)
        self.most_pallets = transport.pallet.most

    @property
    def fewest_pallets(self) -> int:
        return pallet_bound(min(duties, key=lambda duty: duty.load) for duties in self.duties)

    @property
    def least_price(self) -> float:
        """What bounds (9) alone say that any design of this case must cost."""
        cheapest = (min(self.first(duty).price for duty in duties) for duties in self.duties)
        return sum(cheapest) + self.price((), self.fewest_pallets)

    def first(self, duty: Duty) -> Option:
        return self.catalogue.option(duty, duty.fewest)

    def options(self, duty: Duty, spare: int = 0) -> Iterator[Option]:
        """A make's options, by count, up to `spare` machines beyond any use."""
        most = min(duty.most_useful + spare, duty.make.max_count or 10**9)
        return (self.catalogue.option(duty, count) for count in range(duty.fewest, most + 1))

    def price(self, options: Iterable[Option], pallets: int) -> float:
        """Without the owned pallets that are left over, so that it is linear and a lower bound."""
        equipment = sum(option.price for option in options)
        return self.transport.fixed_cost + equipment + self.pallet_price * pallets

    def affordable_pallets(self, options: Iterable[Option], threshold: float) -> int:
        """The most pallets with which these options stay below the threshold."""
        room, unused = threshold - self.price(options, 0), self.transport.pallet.unused
        most = math.ceil(max(0, min(room / self.pallet_price, self.most_pallets + 1))) - 1
        if unused(most):
            return (
                bisect_left(range(most + 1), room, key=lambda n: self.pallet_price * n + unused(n))
                - 1
            )
        return most

    def key(self, options: Sequence[Option]) -> Hashable:
        """What tells one candidate from another: the things that a buyer chooses."""
        choices = tuple(
            (option.duty.make.name, 0 if role.support else option.count)
            for role, option in zip(self.roles, options, strict=True)
        )
        return choices, self.batch

    def design(self, options: Sequence[Option], table: Floats, pallets: int) -> Design:
        cells = [
            cell_of(option.duty.make, servers_of(rows), rows[:, LOAD].tolist())
            for option, rows in zip(options, split_by_role(table), strict=True)
        ]
        vehicles = options[-1].count if self.transport.kind == "agv" else 0
        return Design(tuple(cells[:-1]), self.transport, vehicles, pallets, self.batch)


def pallet_bound(duties: Iterable[Duty]) -> int:
    """N^B: the pallets needed if none ever waited."""
    return max(1, math.ceil(sum(duty.load for duty in duties) * (1 - TOLERANCE)))


def pallets_needed(table: Floats, most: int) -> int:
    """The fewest pallets with which the table meets demand as it is; `most` + 1 if none do."""
    size = 4 * int(table[:, LOAD].sum()) + 64
    while True:
        size = min(size, most + 1)
        pallets = fewest_pallets(weights_of(table, size), 1 - TOLERANCE)
        if pallets < size or size > most:
            return pallets
        size *= 4


def split_by_role(table: Floats) -> list[Floats]:
    starts = [*table[:, FIRST].nonzero()[0].tolist(), len(table)]
    return [table[start:end] for start, end in pairwise(starts)]


def servers_of(rows: Floats) -> tuple[int, ...]:
    return tuple(int(servers) for servers in rows[:, SERVERS].tolist())
