"""A design: what is bought, how it is grouped, and how the work is split."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from analytic.choices import Shares
from analytic.fixtures import Fixtures
from analytic.problem import UNLIMITED, Make, Shift, Transport, Week


@dataclass(frozen=True)
class Cell:
    """The machines of one role: S_ci and W_ci, per part, for each of its groups."""

    make: Make
    machines: tuple[int, ...]
    workloads: tuple[float, ...]

    @property
    def count(self) -> int:
        return sum(self.machines)

    @cached_property
    def cost(self) -> float:
        tools = sum(n * each for n, each in zip(self.machines, self.make.tooling, strict=False))
        return self.make.cost * self.count + self.make.fixed_cost + tools

    @property
    def capacity(self) -> float:
        """Parts per period when the busiest group never waits."""
        return min(
            machines * self.make.available / workload if workload > 0 else float("inf")
            for machines, workload in zip(self.machines, self.workloads, strict=True)
        )


@dataclass(frozen=True)
class Team:
    """One crew as it is hired."""

    shift: Shift
    people: int
    repairs: bool = False


@dataclass(frozen=True)
class Design:
    """`cells` are in the order of the problem's roles. `vehicles` is 0 without AGVs.

    Where the problem has choices, they are the roles of the problem that its `shares` make.
    """

    cells: tuple[Cell, ...]
    transport: Transport
    vehicles: int
    pallets: int
    batch: int = 1
    teams: tuple[Team, ...] = ()
    week: Week | None = None
    fixtures: Fixtures | None = None
    shares: Shares = field(default=(), hash=False)

    @property
    def made(self) -> float:
        """The parts that one loop finishes."""
        return self.transport.pallet.made(self.batch)

    @property
    def held(self) -> float:
        """The parts on one pallet."""
        return self.transport.pallet.held(self.batch)

    @property
    def lag(self) -> float:
        """The periods by which a part's mean lead time exceeds that of Little's law for pallets.

        A loop that carries more parts takes longer, and counts once for each of them.
        """
        skews = self.transport.pallet.skews[self.batch - 1 : self.batch]
        pairs = (pair for each in skews for pair in zip(each, self.cells, strict=True))
        return sum(skew * cell.make.workload / cell.make.available for skew, cell in pairs)

    def scrap_lag(self, circulating: float, throughput: float) -> float:
        """The periods by which it does so with scrap, since the good parts go all the way.

        `survivors` has the good parts on a pallet that works at each role, and on one that waits
        there, over their mean for all loops. The pallets wait where an open network's would.
        """
        pallet, working, waiting, weights = self.transport.pallet, 0.0, 0.0, 0.0
        if not pallet.survivors:
            return 0.0
        cells = zip((*self.cells, self.fleet), pallet.survivors[self.batch - 1], strict=True)
        groups = [
            (throughput * work / cell.make.available, machines, self._open(cell.make), *ratios)
            for cell, ratios in cells
            for machines, work in zip(cell.machines, cell.workloads, strict=True)
        ]
        for busy, machines, share, at_work, in_queue in groups:
            load = min(busy / machines / share, 1.0)
            queue = load ** math.sqrt(2 * (machines + 1)) / (1 - load + 1 / circulating**2)
            working += busy * (at_work - 1)
            waiting, weights = waiting + queue * (in_queue - 1), weights + queue
        queued = max(circulating - sum(busy for busy, *_ in groups), 0.0)
        excess = working + (queued * waiting / weights if weights else 0.0)
        return excess * pallet.good(self.batch) / throughput

    def _open(self, make: Make) -> float:
        """Roughly its share of the week: the lesser of its own hours and its crew's."""
        crew, own = make.running.crew, sum(end - start for start, end in make.running.hours)
        return own if crew is None or not self.teams else min(own, self.shifts[crew].share)

    def lead_time(self, circulating: float, throughput: float) -> float:
        """A part's mean time through all its clampings, in periods."""
        lags = self.lag + self.scrap_lag(circulating, throughput)
        return self.in_process(circulating) / throughput + lags

    def in_process(self, circulating: float) -> float:
        return self.transport.pallet.in_process(self.batch, circulating)

    @property
    def shifts(self) -> tuple[Shift, ...]:
        return tuple(team.shift for team in self.teams)

    @property
    def most_pallets(self) -> int:
        """The most that may be bought, and that leave a place free to move to."""
        places = sum(cell.count + cell.make.running.places for cell in self.cells)
        room = places + self.week.store - 1 if self.week else self.transport.pallet.most
        return max(int(min(room, self.transport.pallet.most)), 1)

    @property
    def fleet(self) -> Cell:
        make = self.transport.as_make(self.batch)
        servers = self.vehicles if self.transport.kind == "agv" else UNLIMITED
        return Cell(make, (servers,), (make.workload,))

    @property
    def capacity(self) -> float:
        """The throughput that more and more pallets approach, were everything always open."""
        return min(cell.capacity for cell in (*self.cells, self.fleet))

    @property
    def cost(self) -> float:
        return (
            sum(cell.cost for cell in self.cells)
            + self.transport.cost * self.vehicles
            + self.transport.fixed_cost
            + self.transport.pallet.price(self.batch) * self.pallets
            + self.transport.pallet.unused(self.pallets)
            + sum(team.shift.cost * team.people for team in self.teams)
            + (self.fixtures.cost if self.fixtures else 0.0)
        )
