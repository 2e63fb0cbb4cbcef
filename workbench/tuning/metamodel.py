"""The CQN as a metamodel of the shop. It proposes designs and pallet counts, and decides none.

Pallets are either being worked on or waiting. The first number follows from demand, by Little's
law. The second is the CQN's, times a factor: about cv squared where only variability differs.
With hours or crews, stage 1's weekly estimate takes the CQN's place. With demand cases, each
machine type is taken to be as busy as in the case that loads it most.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import analytic
from analytic.case import pallets_needed
from analytic.effort import OutOfTimeError
from analytic.groupings import Duty, rows_for
from analytic.network import balanced_cell, best_split
from analytic.problem import MOST_PALLETS, TOLERANCE
from analytic.shifts import descent
from analytic.steps.moves import Moves
from workbench.models.design import Design
from workbench.tuning.steps import first_make, keeping_steps
from workbench.tuning.stopping import Stopper

_STAGE_ONE_STEPS = 400
"""Stage 1's effort for one list of proposals. It is counted in steps, as seconds differ between
machines, and is enough to finish on a dozen machine types."""

_LEAST_FACTOR = 0.01
"""That of times with a cv of 0.1. At 0 pallets would be free, and stage 1 would buy thousands."""


class Metamodel:
    def __init__(
        self,
        problem: analytic.Problem,
        batch: int | None,
        stopper: Stopper,
        cases: Sequence[analytic.Problem] = (),
    ) -> None:
        self.problem = replace(problem, demand=max(each.demand for each in (problem, *cases)))
        self.batches = [batch] if batch else list(problem.batches)
        alike = (each.demand for each in (problem, *cases) if each.roles == problem.roles)
        self._usual = max(alike) / self.problem.demand
        self._peaks = _peaks([problem, *cases], self.problem.demand)
        self._stopper, self.moves = stopper, Moves(problem, stopper.check)
        self._factors: dict[Design, float] = {}
        self._proposals: dict[
            tuple[analytic.Problem, float, float, int], list[analytic.Design]
        ] = {}

    def working(self, network: analytic.Design) -> float:
        """The pallets that demand keeps on machines and vehicles."""
        return sum(self.duty(cell.make).load for cell in (*network.cells, network.fleet))

    def factor(self, known: Design) -> float:
        """The factor on waiting pallets, from a design that just meets demand in simulation."""
        if known not in self._factors:
            working, needed = self.working(known.network), self._needed(known.network) or math.inf
            self._factors[known] = (known.pallets - working) / max(needed - working, 1.0)
        return max(self._factors[known], _LEAST_FACTOR)

    def pallets(self, equipment: Design, known: Design | None) -> float:
        """The pallets that this equipment should need, to judge by the `known` design if any."""
        working, needed = self.working(equipment.network), self._needed(equipment.network)
        if needed is None:  # the CQN rejects it, but a steadier shop may not
            return known.pallets if known else working
        return working + (self.factor(known) if known else 1.0) * (needed - working)

    def duty(self, make: analytic.Make) -> Duty:
        """A steady shop can run a machine flat out, which the CQN cannot."""
        return Duty(self._at_peak(make), self.problem.demand, ceiling=1 + TOLERANCE)

    def smallest(self) -> analytic.Design:
        """The first makes, just enough of them, and no pallets to spare. Limits are ignored."""
        batch = self.batches[0]
        transport = next(t for t in self.problem.transports if batch <= len(t.workloads))
        roles = self.problem.roles_with(transport)
        makes = [first_make(role, self.problem.demand) for role in roles]
        cells = tuple(balanced_cell(make, self.duty(make).smallest) for make in makes)
        vehicles = self.duty(transport.as_make(batch)).fewest * (transport.kind == "agv")
        network = analytic.Design(cells, transport, vehicles, 0, batch)
        network = self.staffed(network, tuple(crew.shifts[0] for crew in self.problem.crews))
        return replace(network, pallets=math.ceil(self.working(network)))

    def staffed(self, network: analytic.Design, shifts: descent.Shifts) -> analytic.Design:
        """On these shifts, with more people wherever the work needs them."""
        return descent.staffed(self.problem, network, shifts)

    def split(self, network: analytic.Design) -> analytic.Design:
        """With the work split that the CQN finds best when it just meets demand."""
        cells = tuple(balanced_cell(cell.make, cell.machines) for cell in network.cells)
        even = replace(network, cells=cells)
        pallets = self._needed(even)
        if not pallets:
            return even
        best = best_split(self._all_at_peak(replace(even, pallets=pallets)))
        pairs = zip(best.cells, cells, strict=True)
        return replace(best, cells=tuple(replace(split, make=own.make) for split, own in pairs))

    def split_alone(self, cell: analytic.Cell, design: Design) -> analytic.Cell:
        """Nearly that split for one cell, far sooner: the rest of the plant is a mere delay."""
        delay, pallet = self.working(design.network) / self.problem.demand, analytic.Pallet()
        rest = analytic.Transport("", "conveyor", (delay,), 0.0, 1.0, pallet)
        return self.split(analytic.Design((cell,), rest, 0, 0)).cells[0]

    def proposals(
        self, oversize: float, factor: float, top: int, like: Design | None = None
    ) -> list[analytic.Design]:
        """Stage 1's designs for `oversize` times the demand, with pallets `factor` times as dear.

        Limits that defeat only the CQN are lifted for it, and its designs then cut back to them.
        Whole steps stay where they are in the design that they are to be `like`.
        """
        problem = self.problem
        if problem.open_roles:
            problem = keeping_steps(problem, like.network if like else self.smallest())
        key = (problem, oversize, 2.0 ** round(math.log2(factor)), top)  # near factors: one list
        if key not in self._proposals:
            self._proposals[key] = self._solve(*key)
        return self._proposals[key]

    def _at_peak(self, make: analytic.Make) -> analytic.Make:
        """Whole steps load their groups unevenly, so of them only the usual mix is known."""
        peak = self._usual if make.assignment else self._peaks.get(make.name, 1.0)
        return make if peak == 1 else replace(make, available=make.available / peak)

    def _all_at_peak(self, network: analytic.Design) -> analytic.Design:
        cells = tuple(replace(cell, make=self._at_peak(cell.make)) for cell in network.cells)
        return replace(network, cells=cells)

    def _solve(
        self, real: analytic.Problem, oversize: float, factor: float, top: int
    ) -> list[analytic.Design]:
        demand, steps = oversize * real.demand, count()
        makes = [self._lifted_makes(role, demand) for role in real.roles]
        transports = {_lifted_transport(each, factor): each for each in real.transports}
        if real.open_roles or not all(makes):
            return []

        def heartbeat() -> None:
            self._stopper.check()
            if next(steps) > _STAGE_ONE_STEPS:
                raise OutOfTimeError

        roles = (replace(r, makes=tuple(m)) for r, m in zip(real.roles, makes, strict=True))
        problem = replace(real, demand=demand, roles=tuple(roles), transports=tuple(transports))
        outcome = analytic.search(problem, top=top, batches=self.batches, heartbeat=heartbeat)
        if outcome.stopped == "interrupted":
            raise KeyboardInterrupt
        found = dict.fromkeys((*outcome.designs, *outcome.by_shifts))
        return [self._cut_back(each, makes, transports[each.transport]) for each in found]

    def _lifted_makes(
        self, role: analytic.Role, demand: float
    ) -> dict[analytic.Make, analytic.Make]:
        """Each make that could do, under a limit that leaves the CQN room, and as it really is."""
        lifted = {}
        for make in role.makes:
            if self.duty(make).fewest <= (make.max_count or math.inf):
                busy = self._at_peak(make)
                most = make.max_count and max(make.max_count, Duty(busy, demand).fewest)
                lifted[replace(busy, max_count=most)] = make
        return lifted

    def _cut_back(
        self,
        network: analytic.Design,
        makes: list[dict[analytic.Make, analytic.Make]],
        transport: analytic.Transport,
    ) -> analytic.Design:
        cells = []
        for cell, real in zip(network.cells, makes, strict=True):
            make, most = real[cell.make], real[cell.make].max_count or cell.count
            machines = cell.machines if cell.count <= most else self.duty(make).even_grouping(most)
            cells.append(balanced_cell(make, machines))
        vehicles = min(network.vehicles, transport.max_count or network.vehicles)
        return self.split(
            replace(network, cells=tuple(cells), transport=transport, vehicles=vehicles, pallets=0)
        )

    def _needed(self, network: analytic.Design) -> int | None:
        """The CQN's pallets for the demand."""
        self._stopper.check()
        network = self._all_at_peak(network)
        if network.week:
            return descent.pallets_needed(network, self.problem.demand)
        if network.capacity <= self.problem.demand * (1 + TOLERANCE):
            return None
        cells = (*network.cells, network.fleet)
        loads = [w * self.problem.demand / c.make.available for c in cells for w in c.workloads]
        servers = [machines for cell in cells for machines in cell.machines]
        pallets = pallets_needed(rows_for(servers, loads, loads), MOST_PALLETS)
        return pallets if pallets <= MOST_PALLETS else None


def _peaks(cases: Sequence[analytic.Problem], demand: float) -> dict[str, float]:
    """Each make's greatest load in any case, over its load with this demand in the usual mix."""
    peaks: dict[str, float] = {}
    for roles in zip(*(case.roles for case in cases), strict=True):
        work = [role.makes[0].workload for role in roles]
        most = max(case.demand * own for case, own in zip(cases, work, strict=True))
        peaks |= {make.name: most / (demand * work[0]) for make in roles[0].makes if work[0]}
    return peaks


def _lifted_transport(transport: analytic.Transport, factor: float) -> analytic.Transport:
    own = transport.pallet
    pallet = analytic.Pallet(
        factor * own.cost, factor * own.wip_cost, None, factor * own.place_cost, own.carries
    )
    return replace(transport, max_count=None, pallet=pallet)
