"""The designs one step from a given one. Pallet counts are left to the search."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import analytic
from analytic.groupings import Duty
from analytic.network import balanced_cell
from workbench.models.proposal import Buffers, Places, Proposal, from_design
from workbench.scenario import Scenario
from workbench.tuning.guide import Guide

_GROUPINGS = 4
_BLENDS = (1.0, 0.5, -0.5)
"""How far a split moves toward equal utilisation."""


class Moves:
    def __init__(self, scenario: Scenario, guide: Guide) -> None:
        self._scenario, self._guide, self._problem = scenario, guide, guide.problem

    def around(self, proposal: Proposal) -> list[Proposal]:
        proposal = proposal.with_pallets(0)
        moved: list[Proposal] = []
        for role, cell in enumerate(proposal.design.cells):
            for count in (cell.count - 1, cell.count, cell.count + 1):
                moved += self._recounted(proposal, role, cell.make, count, _GROUPINGS)
            for make in self._problem.roles[role].makes:
                fewest = self._duty(make).fewest
                for count in () if make == cell.make else (fewest, fewest + 1):
                    moved += self._recounted(proposal, role, make, count, 1)
        moved += [*self._resplit(proposal), *self._fleets(proposal)]
        moved += [*self._buffers(proposal, -1), *self._buffers(proposal, 1)]
        return [each for each in dict.fromkeys(moved) if each != proposal]

    def upward(self, proposal: Proposal) -> list[Proposal]:
        """The steps that buy something more."""
        proposal = proposal.with_pallets(0)
        moved: list[Proposal] = []
        for role, cell in enumerate(proposal.design.cells):
            moved += self._recounted(proposal, role, cell.make, cell.count + 1, 1)
        design = proposal.design
        if 0 < design.vehicles < (design.transport.max_count or math.inf):
            moved.append(replace(proposal, design=replace(design, vehicles=design.vehicles + 1)))
        return [*moved, *self._buffers(proposal, 2)]

    def adopt(self, design: analytic.Design, like: Proposal | None) -> Proposal:
        """A design of stage 1, keeping the buffer sizes of `like` wherever the make is the same."""
        proposal = from_design(self._scenario, replace(design, pallets=0))
        if like is None:
            return proposal
        pairs = zip(design.cells, like.design.cells, proposal.buffers, like.buffers, strict=True)
        kept = (theirs if new.make == old.make else ours for new, old, ours, theirs in pairs)
        return replace(proposal, buffers=tuple(kept))

    def _duty(self, make: analytic.Make) -> Duty:
        # A steady shop can run a machine flat out, which the CQN cannot.
        return Duty(make, self._problem.demand, ceiling=1 + 1e-9)

    def _recounted(
        self, proposal: Proposal, role: int, make: analytic.Make, count: int, most: int
    ) -> Iterator[Proposal]:
        duty, design = self._duty(make), proposal.design
        if not duty.fewest <= count <= (make.max_count or math.inf):
            return
        groupings = [*islice(duty.groupings(count), most), duty.even_grouping(count)]
        for machines in dict.fromkeys(groupings):
            if (make, machines) != (design.cells[role].make, design.cells[role].machines):
                changed = _with_cell(design, role, balanced_cell(make, machines))
                changed = replace(changed, transport=self._tied(design.transport.name, changed))
                cell = self._guide.split(changed).cells[role]
                yield self.adopt(_with_cell(changed, role, cell), proposal)

    def _tied(self, name: str, design: analytic.Design) -> analytic.Transport:
        groups = tuple(cell.make.groups for cell in design.cells)
        return next(
            t for t in self._problem.transports if t.name == name and t.groups in (None, groups)
        )

    def _resplit(self, proposal: Proposal) -> Iterator[Proposal]:
        design = proposal.design
        for role, best in enumerate(self._guide.split(design).cells):
            even = balanced_cell(best.make, best.machines).workloads
            for blend in (0.0, *_BLENDS):
                workloads = [w + blend * (e - w) for w, e in zip(best.workloads, even, strict=True)]
                make, old = best.make, design.cells[role].workloads
                allowed = zip(make.lows, workloads, make.highs, strict=True)
                moved = max(abs(new - w) for new, w in zip(workloads, old, strict=True))
                if moved > 2e-3 * make.workload and all(a <= w <= b for a, w, b in allowed):
                    cell = replace(best, workloads=tuple(workloads))
                    yield replace(proposal, design=_with_cell(design, role, cell))

    def _fleets(self, proposal: Proposal) -> Iterator[Proposal]:
        design = proposal.design
        for name in dict.fromkeys(transport.name for transport in self._problem.transports):
            transport = self._tied(name, design)
            for batch in self._guide.batches:
                if batch > len(transport.workloads) or (abs(batch - design.batch) > 1):
                    continue
                for vehicles in self._fleet_sizes(design, transport, batch):
                    changed = replace(design, transport=transport, batch=batch, vehicles=vehicles)
                    yield replace(proposal, design=changed)

    def _fleet_sizes(
        self, design: analytic.Design, transport: analytic.Transport, batch: int
    ) -> list[int]:
        if transport.kind != "agv":
            return [0]
        same = (transport, batch) == (design.transport, design.batch)
        middle = design.vehicles if same else self._duty(transport.as_make(batch)).fewest
        sizes = range(max(middle - 1, transport.min_count), middle + 2)
        return [size for size in sizes if size <= (transport.max_count or size)]

    def _buffers(self, proposal: Proposal, step: int) -> Iterator[Proposal]:
        """Each limited buffer resized alone, then all the inputs, then all the outputs."""
        if self._scenario.buffer_cost is None:
            return
        now = proposal.buffers
        options = [
            tuple(Buffers(_resized(each.inputs, step), each.outputs) for each in now),
            tuple(Buffers(each.inputs, _resized(each.outputs, step)) for each in now),
        ]
        for role, each in enumerate(now):
            for group in range(len(each.inputs)):
                inputs = Buffers(_resized(each.inputs, step, group), each.outputs)
                outputs = Buffers(each.inputs, _resized(each.outputs, step, group))
                options += [(*now[:role], new, *now[role + 1 :]) for new in (inputs, outputs)]
        yield from (replace(proposal, buffers=buffers) for buffers in options if buffers != now)


def _with_cell(design: analytic.Design, role: int, cell: analytic.Cell) -> analytic.Design:
    return replace(design, cells=(*design.cells[:role], cell, *design.cells[role + 1 :]))


def _resized(places: Places, step: int, only: int | None = None) -> Places:
    return tuple(
        size if size is None or only not in (None, group) else max(0, size + step)
        for group, size in enumerate(places)
    )
