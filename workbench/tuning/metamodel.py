"""Stage 1's estimate as a metamodel of the shop. It proposes and ranks designs, and passes none.

It is the refined estimate, or the weekly one with hours or crews. What it gets wrong of a design
that has been simulated, it is taken to get wrong of others too. With demand cases, each machine
type is taken to be as busy as in the case that loads it most.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import analytic
from analytic.choice.rerouting import Rerouting
from analytic.choices import Shares
from analytic.demands import Demands, carried
from analytic.effort import Effort
from analytic.estimate import capacity, figures
from analytic.exact import GLANCE
from analytic.groupings import Duty
from analytic.local.moves import Moves
from analytic.local.split import is_open
from analytic.local.starts import roomiest_cell
from analytic.network import best_split, cell_of
from analytic.problem import MOST_PALLETS, TOLERANCE
from analytic.search import cheapest
from analytic.shifts.staffing import staffed
from sizing_core.fewest import fewest
from sizing_core.moves import Move
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.tuning.steps import first_make, keeping_steps

_REFINED_ERROR, _WEEKLY_ERROR = 0.03, 0.1
"""The share by which each estimate is seldom too low. See docs/benchmarks.md."""

_EXCHANGES = 4
"""The moves and swaps of whole steps that are simulated towards each target. Most are alike."""

Networks = list[analytic.Design]


class Metamodel:
    """Designs are chosen from `problem`, the usual one of the `demands` or a part of it.

    Where steps have a choice of types, it proposes designs with the `shares` until it knows better.
    """

    def __init__(
        self,
        demands: Demands,
        batch: int | None,
        stopper: Stopper,
        problem: analytic.Problem | None = None,
        shares: Shares = (),
    ) -> None:
        self.demands, self.problem = demands, problem or demands.usual
        self.batches = [batch] if batch else list(self.problem.batches)
        self._stopper, self._rerouting = stopper, Rerouting(demands, stopper.check)
        self._shares = shares or self._rerouting.first_shares(self.batches[0])
        self._needed, self._solve = cache(self._fewest_pallets), cache(self._cheapest)
        self.moves = cache(self._moves)

    def rerouted(self, design: Design, below: float) -> Iterator[Move[analytic.Design]]:
        if design.shares:
            can_widen = design.scenario.routing == "balanced"
            yield from self._rerouting.near(design.network, below, can_widen)

    def _moves(self, shares: Shares) -> Moves:
        problem = self.problem.routed(shares)
        return Moves(
            self.demands.routed(shares), problem, self.batches, _EXCHANGES, self._stopper.check
        )

    def working(self, network: analytic.Design) -> float:
        """The pallets that demand keeps on machines and vehicles."""
        cells = (*self._at_peak(network).cells, network.fleet)
        return sum(Duty(cell.make, self.problem.demand).load for cell in cells)

    def busiest(self, network: analytic.Design) -> int:
        capacities = [cell.capacity for cell in self._at_peak(network).cells]
        return capacities.index(min(capacities))

    def made(self, design: Design) -> float:
        return figures(self._view(design), design.pallets).throughput

    def at_best(self, design: Design, known: Design, cover: float) -> float:
        """The most of demand that a design may cover, if the `known` one has this `cover`.

        What holds that one back, such as blocking, need not hold back this one.
        """
        needed = min(self.made(known) / max(cover, TOLERANCE), self.problem.demand)
        return self.made(design) / needed + self._error

    def fewest_hoped_for(self, equipment: Design) -> int | None:
        """The pallets that it needs if the estimate is as far too low as it ever is."""
        return self._needed(self._view(equipment), self.problem.demand * (1 - self._error))

    @property
    def _error(self) -> float:
        return _WEEKLY_ERROR if self.problem.week else _REFINED_ERROR

    def pallets(self, equipment: Design, known: Design | None) -> int:
        """Those with which this equipment should make as much as the `known` design, or demand."""
        target = self.made(known) if known else self.problem.demand
        needed = self._needed(self._view(equipment), target)
        return needed or (known.pallets if known else math.ceil(self.working(equipment.network)))

    def smallest(self) -> analytic.Design:
        """The first makes, just enough of them within their limits, and no pallets to spare."""
        batch, moves = self.batches[0], self.moves(self._shares)
        problem = moves.problem
        transport = next(t for t in problem.transports if batch <= len(t.workloads))
        makes = [first_make(role, problem.demand) for role in problem.roles_with(transport)]
        cells = tuple(roomiest_cell(make, max(make.groups, make.min_count)) for make in makes)
        vehicles = transport.min_count if transport.kind == "agv" else 0
        network = analytic.Design(cells, transport, vehicles, 0, batch, shares=self._shares)
        network = staffed(problem, network, [crew.shifts[0] for crew in problem.crews])
        network = moves.with_capacity(network)
        return replace(network, pallets=math.ceil(self.working(network)))

    def split_alone(self, cell: analytic.Cell, role: int, design: Design) -> analytic.Cell:
        """The CQN's best split when the cell just meets demand. The rest is a mere delay."""
        if not is_open(cell):
            return cell
        delay, pallet = self.working(design.network) / self.problem.demand, analytic.Pallet()
        rest = analytic.Transport("", "conveyor", (delay,), 0.0, 1.0, pallet)
        busiest = self.demands.routed(design.shares).at_peak(role, cell.make)
        alone = analytic.Design(_like([cell], [busiest]), rest, 0, 0)
        if not (pallets := self._needed(alone, self.problem.demand)):
            return cell
        return _like(best_split(replace(alone, pallets=pallets)).cells, [cell.make])[0]

    def proposals(self, top: int, like: Design | None = None, cover: float = 1.0) -> Networks:
        """The estimate's cheapest designs, if the one that they are to be `like` has this `cover`.

        Whole steps and shares stay as they are in that design.
        """
        problem = self.moves(shares := like.shares if like else self._shares).problem
        if problem.open_roles:
            problem = keeping_steps(problem, like.network if like else self.smallest())
        oversize = self.made(like) / cover / problem.demand if like else 1.0
        every = self._solve(problem, shares, max(round(oversize, 2), 0.01))
        return [d for at, d in enumerate(every) if not any(_only_adds(d, e) for e in every[:at])][
            :top
        ]

    def _view(self, design: Design) -> analytic.Design:
        """Were every pallet to have its fixture. It has the scenario's own buffers, since the
        estimate knows too little of what a place is worth.
        """
        network = replace(design.network, pallets=0, fixtures=None)
        return self._at_peak(
            carried(self.demands.routed(design.shares).usual, network, network.transport)
        )

    def _at_peak(self, network: analytic.Design) -> analytic.Design:
        if not (demands := self.demands.routed(network.shares)).problems[1:]:
            return network
        makes = [demands.at_peak(role, cell.make) for role, cell in enumerate(network.cells)]
        return replace(network, cells=_like(network.cells, makes))

    def _cheapest(self, real: analytic.Problem, shares: Shares, oversize: float) -> Networks:
        if real.open_roles:
            return []
        at_peak = self.demands.routed(shares).at_peak
        roles = tuple(
            replace(role, makes=tuple(at_peak(at, make) for make in role.makes))
            for at, role in enumerate(real.roles)
        )
        fixture = sum(k.cost * k.least_share for mix in real.fixtures[:1] for k in mix.kinds)
        transports = tuple(
            replace(each, pallet=replace(each.pallet, place_cost=each.pallet.place_cost + fixture))
            for each in real.transports
        )
        demand, effort = oversize * real.demand, Effort(heartbeat=self._stopper.check)
        problem = replace(real, demand=demand, roles=roles, transports=transports, fixtures=())
        outcome = cheapest(Demands([problem]), effort, top=5, batches=self.batches, steps=GLANCE)
        self._stopper.check()  # a stop that ended that search must end tuning too
        found = dict.fromkeys((*outcome.designs[:1], *outcome.by_shifts, *outcome.designs))
        return [
            replace(each, cells=Demands([real]).restated(each).cells, shares=shares)
            for each in found
        ]

    def _fewest_pallets(self, network: analytic.Design, target: float) -> int | None:
        self._stopper.check()
        if (ceiling := capacity(network) / target - 1 + TOLERANCE) < 0:
            return None

        def excess(pallets: int) -> float:
            return figures(network, pallets).throughput / target - 1 + TOLERANCE

        busy = sum(Duty(cell.make, target).load for cell in network.cells)
        return fewest(excess, math.ceil(2 * busy) + 1, MOST_PALLETS, network.week is None, ceiling)


def _only_adds(design: analytic.Design, to: analytic.Design) -> bool:
    """Whether it has all the other's machines and vehicles, which simple moves would add to."""
    pairs = zip((*design.cells, design.fleet), (*to.cells, to.fleet), strict=True)
    has_all = all(one.make == other.make and one.count >= other.count for one, other in pairs)
    return has_all and design.shifts == to.shifts


def _like(
    cells: Sequence[analytic.Cell], makes: Sequence[analytic.Make]
) -> tuple[analytic.Cell, ...]:
    """The same machines and shares of the work, on makes that state it for another mix."""
    pairs = zip(cells, makes, strict=True)
    return tuple(cell_of(make, cell.machines, list(cell.workloads)) for cell, make in pairs)
