"""A plant in each of its demand cases, and what must hold in them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from analytic.choices import Shares
from analytic.design import Cell, Design
from analytic.fixtures import Fixtures, counts_for
from analytic.network import cell_of
from analytic.problem import Make, Problem, Transport
from analytic.steps.assignment import assigned, loads, offered
from analytic.steps.relaxation import moved
from sizing_core.requirements import Metric, Requirement, strictest


class Demands:
    """The `cases` differ only in their demand and workloads. Designs are stated for the first.

    `problems` has one for each mix, at its highest demand. By default that demand is all that is
    required.
    """

    def __init__(self, cases: Sequence[Problem], required: Sequence[Requirement] = ()) -> None:
        self.cases = cases
        plants = [replace(each, demand=0.0) for each in cases]
        distinct = [each for at, each in enumerate(plants) if each not in plants[:at]]
        self.mixes = [distinct.index(each) for each in plants]
        own = [Requirement(Metric.THROUGHPUT, each.demand, at) for at, each in enumerate(cases)]
        self._required = required or own  # cases of one mix may differ once they are routed
        self.requirements = strictest(self._required, self.mixes)
        self.problems = [
            replace(each, demand=self.limit(Metric.THROUGHPUT, mix))
            for mix, each in enumerate(distinct)
        ]
        self.usual = self.problems[0]
        self._fixtures: dict[tuple[int, int, float], Fixtures] = {}
        self._routed: dict[Shares, Demands] = {}

    def routed(self, shares: Shares) -> "Demands":
        """With the choices made in this way, if it has any."""
        if not (shares and self.usual.choices):
            return self
        if shares not in self._routed:
            self._routed[shares] = Demands([c.routed(shares) for c in self.cases], self._required)
        return self._routed[shares]

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's problem."""
        usual = self.usual
        return usual.is_cqn and not (self.requirements[1:] or usual.open_roles or usual.fixtures)

    def limit(self, metric: Metric, mix: int) -> float:
        own = (r for r in self.requirements if (r.metric, self.mixes[r.case]) == (metric, mix))
        return next((each.limit for each in own), 0.0 if metric.is_floor else math.inf)

    def networks(self, design: Design) -> list[Design]:
        """The design in each mix."""
        return [design, *(self.restated(design, mix) for mix in range(1, len(self.problems)))]

    def restated(self, design: Design, mix: int = 0) -> Design:
        """In one mix's terms. Each group keeps its whole steps, or else its share of the work."""
        problem, cells = self.problems[mix], []
        for role, cell in enumerate(design.cells):
            make = offered(problem, role, cell.make)
            if cell.make.assignment:
                if make.assignment != cell.make.assignment:  # else it has its loads, as `at_peak`
                    make = assigned(make, cell.make.assignment)
                cells.append(Cell(make, cell.machines, make.lows))
            else:
                cells.append(cell_of(make, cell.machines, list(cell.workloads)))
        design = replace(design, cells=tuple(cells), week=problem.week)
        if design.fixtures:
            own = Fixtures(problem.fixtures[design.batch - 1], design.fixtures.counts)
            design = replace(design, fixtures=own)
        return carried(problem, design, design.transport)

    def at_peak(self, role: int, make: Make) -> Make:
        """With each group's greatest load in any mix, restated for the usual mix's demand."""
        own = [(p.demand / self.usual.demand, offered(p, role, make)) for p in self.problems]
        if not own[1:]:
            return make
        if make.assignment:
            by_mix = ([f * work for work in loads(each, make.assignment)] for f, each in own)
            most = tuple(map(max, zip(*by_mix, strict=True)))
            return replace(make, workload=sum(most), lows=most, highs=most)
        peak = max(factor * each.workload for factor, each in own) / (make.workload or 1.0)
        lows, highs = (tuple(peak * work for work in ends) for ends in (make.lows, make.highs))
        return replace(make, workload=peak * make.workload, lows=lows, highs=highs)

    def with_pallets(self, equipment: Design, pallets: int) -> Design:
        """Fixtures that are left open follow the pallets."""
        if equipment.fixtures or not self.usual.fixtures:
            return replace(equipment, pallets=pallets)
        if (own := self.routed(equipment.shares)) is not self:
            return own.with_pallets(equipment, pallets)
        batch, price = equipment.batch, equipment.transport.pallet.price(equipment.batch)
        if (key := (batch, pallets, price)) not in self._fixtures:
            mixes = [(each.fixtures[batch - 1], each.demand) for each in self.problems]
            self._fixtures[key] = Fixtures(mixes[0][0], counts_for(mixes, pallets, price))
        return replace(equipment, pallets=pallets, fixtures=self._fixtures[key])

    def most_circulating(self, batches: Sequence[int]) -> float:
        """The pallets in circulation beyond which the limit on lead time leaves no use for more.

        With a pallet fewer, the cheapest design misses some demand but keeps within the lead time.
        """
        demand, most = max(each.demand for each in self.problems), 0.0
        for (mix, problem), batch in product(enumerate(self.problems), batches):
            for pallet in (t.pallet for t in problem.transports if batch <= len(t.workloads)):
                time = self.limit(Metric.LEAD_TIME, mix) - _least_lag(problem, pallet.skews, batch)
                most = max(most, demand * time / pallet.fewest_good(batch))
        return max(math.ceil(most), 1) if math.isfinite(most) else most


def carried(problem: Problem, design: Design, like: Transport) -> Design:
    """On the problem's transport of that name, with the travel that the design's groups take."""
    groups = [cell.make.groups for cell in design.cells]
    named = (each for each in problem.transports if each.name == like.name and each.suits(groups))
    transport = min(named, key=lambda each: abs(each.credit - like.credit))
    plans = {at: (cell.make.groups, cell.make.assignment) for at, cell in enumerate(design.cells)}
    return replace(design, transport=moved(transport, plans) if problem.open_roles else transport)


def _least_lag(problem: Problem, skews: Sequence[Sequence[float]], batch: int) -> float:
    pairs = (
        pair for each in skews[batch - 1 : batch] for pair in zip(each, problem.roles, strict=True)
    )
    return sum(min(skew * m.workload / m.available for m in role.makes) for skew, role in pairs)
