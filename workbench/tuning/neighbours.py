"""The designs one step from a given one. Pallet counts are left to the search."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import analytic
from analytic.groupings import Duty
from analytic.network import balanced_cell
from workbench.models.design import Design, from_network
from workbench.models.resources import VEHICLES, Kind, Resource
from workbench.scenario import Scenario
from workbench.tuning.metamodel import Metamodel

_GROUPINGS = 4
_BLENDS = (1.0, 0.5, -0.5)
"""How far a split moves toward equal utilisation."""

_IN_THE_NETWORK = (Kind.MACHINES, Kind.VEHICLES, Kind.PALLETS)


class Neighbours:
    def __init__(self, scenario: Scenario, metamodel: Metamodel) -> None:
        self._scenario, self._metamodel, self._problem = scenario, metamodel, metamodel.problem

    def around(self, design: Design) -> list[Design]:
        design = design.with_pallets(0)
        moved: list[Design] = []
        for role, cell in enumerate(design.network.cells):
            for count in (cell.count - 1, cell.count, cell.count + 1):
                moved += self._recounted(design, role, cell.make, count, _GROUPINGS)
            for make in self._problem.roles[role].makes:
                fewest = self._duty(make).fewest
                for count in () if make == cell.make else (fewest, fewest + 1):
                    moved += self._recounted(design, role, make, count, 1)
        moved += [*self._resplit(design), *self._fleets(design)]
        moved += [*_stepped(design, -1), *_stepped(design, 1)]
        return [each for each in dict.fromkeys(moved) if each != design]

    def upward(self, design: Design) -> list[Design]:
        """The steps that buy something more."""
        design = design.with_pallets(0)
        moved: list[Design] = []
        for role, cell in enumerate(design.network.cells):
            moved += self._recounted(design, role, cell.make, cell.count + 1, 1)
        if design.transporter:
            moved += filter(None, [design.stepped([VEHICLES], 1)])
        return [*moved, *_stepped(design, 2)]

    def adopt(self, network: analytic.Design, like: Design | None) -> Design:
        """A design of stage 1, with what it does not size as in `like`, where the make is too."""
        design = from_network(self._scenario, replace(network, pallets=0))
        if like is None:
            return design
        cells = zip(network.cells, like.network.cells, strict=True)
        same = [ours.make == theirs.make for ours, theirs in cells]
        kept = [each for each in _others(like) if each.role is None or same[each.role]]
        return design.with_counts({each: like.counts[each] for each in kept})

    def _duty(self, make: analytic.Make) -> Duty:
        # A steady shop can run a machine flat out, which the CQN cannot.
        return Duty(make, self._problem.demand, ceiling=1 + 1e-9)

    def _recounted(
        self, design: Design, role: int, make: analytic.Make, count: int, most: int
    ) -> Iterator[Design]:
        duty, network = self._duty(make), design.network
        if not duty.fewest <= count <= (make.max_count or math.inf):
            return
        groupings = [*islice(duty.groupings(count), most), duty.even_grouping(count)]
        for machines in dict.fromkeys(groupings):
            if (make, machines) != (network.cells[role].make, network.cells[role].machines):
                changed = self.adopt(_with_cell(network, role, balanced_cell(make, machines)), None)
                cell = self._metamodel.split(changed.network).cells[role]
                yield self.adopt(_with_cell(network, role, cell), design)

    def _resplit(self, design: Design) -> Iterator[Design]:
        for role, best in enumerate(self._metamodel.split(design.network).cells):
            even = balanced_cell(best.make, best.machines).workloads
            for blend in (0.0, *_BLENDS):
                workloads = [w + blend * (e - w) for w, e in zip(best.workloads, even, strict=True)]
                make, old = best.make, design.cells[role].workloads
                allowed = zip(make.lows, workloads, make.highs, strict=True)
                moved = max(abs(new - w) for new, w in zip(workloads, old, strict=True))
                if moved > 2e-3 * make.workload and all(a <= w <= b for a, w, b in allowed):
                    cell = replace(best, workloads=tuple(workloads))
                    yield self.adopt(_with_cell(design.network, role, cell), design)

    def _fleets(self, design: Design) -> Iterator[Design]:
        network = design.network
        for transport in (t for t in self._problem.transports if t.groups in (None, design.groups)):
            for batch in self._metamodel.batches:
                if batch > len(transport.workloads) or (abs(batch - design.batch) > 1):
                    continue
                for vehicles in self._fleet_sizes(network, transport, batch):
                    changed = replace(network, transport=transport, batch=batch, vehicles=vehicles)
                    yield self.adopt(changed, design)

    def _fleet_sizes(
        self, design: analytic.Design, transport: analytic.Transport, batch: int
    ) -> list[int]:
        if transport.kind != "agv":
            return [0]
        same = (transport, batch) == (design.transport, design.batch)
        middle = design.vehicles if same else self._duty(transport.as_make(batch)).fewest
        sizes = range(max(middle - 1, transport.min_count), middle + 2)
        return [size for size in sizes if size <= (transport.max_count or size)]


def _others(design: Design) -> list[Resource]:
    """The resources that have a price, and that the CQN does not size."""
    return [r for r in design.counts if r.kind not in _IN_THE_NETWORK and design.items(r)]


def _stepped(design: Design, step: int) -> list[Design]:
    """All the resources of a kind stepped together, then each alone."""
    resources = _others(design)
    together = [[each for each in resources if each.kind == kind] for kind in Kind]
    sets = [*together, *([each] for each in resources)]
    return [moved for some in sets if (moved := design.stepped(some, step))]


def _with_cell(design: analytic.Design, role: int, cell: analytic.Cell) -> analytic.Design:
    return replace(design, cells=(*design.cells[:role], cell, *design.cells[role + 1 :]))
