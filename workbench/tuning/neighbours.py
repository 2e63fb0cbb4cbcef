"""The equipment one step from a design's. Equipment is a design with its pallets left at 0."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

import analytic
from analytic.network import balanced_cell
from analytic.shifts.descent import with_cell
from workbench.models.changes import changes
from workbench.models.design import Design, from_network
from workbench.models.resources import STORE, VEHICLES, Kind, Resource, people_of
from workbench.scenario import Scenario
from workbench.tuning.fixtures import with_more
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.steps import reassigned

_GROUPINGS = 4
"""Tried for one count of machines, beside the even one: the most unequal, which pool best."""

_BLENDS = (0.0, 1.0, 0.5, -0.5)
"""Work splits, from the CQN's best (0) to equal utilisation (1), which suits a steady shop."""

_LONG_STRIDE = 0.25
"""Of a count. A large one moves by this share as well as by one, so as to get somewhere."""


class Neighbours:
    def __init__(self, scenario: Scenario, metamodel: Metamodel) -> None:
        self._scenario, self._metamodel = scenario, metamodel

    def large_steps(self, design: Design) -> list[Design]:
        """Other machines, groups, makes, splits or steps, fleets, batches and crews, one by one."""
        design = design.with_pallets(0)
        moved: list[Design] = []
        for role, cell in enumerate(design.network.cells):
            for count in (cell.count - 1, cell.count, cell.count + 1):
                moved += self._regrouped(design, role, cell.make, count, _GROUPINGS)
            moved += (self._reassigned if cell.make.assignment else self._remade)(design, role)
        moved += [*self.resplit(design), *self._transports(design), *self._restaffed(design)]
        moved += _stepped(design, [VEHICLES]) if design.vehicles else []
        return list(dict.fromkeys(moved))

    def small_steps(self, design: Design, singly: bool) -> list[Design]:
        """In what stage 1 does not size: each resource `singly`, or else several of a kind at once.

        Those are all of them; the largest, whose last places are least missed; and those of the
        busiest machine type, where a place is worth most.
        """
        if design.items(STORE):  # until now it may have had a place for every pallet
            design = design.with_counts({STORE: design.storage})
        design, resources = design.with_pallets(0), unseen_by_stage_one(design)
        sets = [[each] for each in resources] if singly else []
        busy = [self._metamodel.duty(cell.make).load / cell.count for cell in design.network.cells]
        for kind in () if singly else _by_kind(resources):
            most = max(design.counts[each] for each in kind)
            largest = [each for each in kind if design.counts[each] == most]
            busiest = [each for each in kind if each.role == busy.index(max(busy))]
            sets += filter(None, [kind, largest, busiest])
        return list(dict.fromkeys(moved for some in sets for moved in _stepped(design, some)))

    def upward(self, design: Design) -> list[Design]:
        """One more machine or person, or about twice as many of any other kind of resource."""
        kinds = [at for at in range(len(design.fixtures)) if with_more(design, [at], 1)]
        moved: list[Design | None] = [with_more(design, kinds, 1)]
        design = design.with_pallets(0)
        for role, cell in enumerate(design.network.cells):
            moved += self._regrouped(design, role, cell.make, cell.count + 1, 0)
        moved += self._restaffed(design, steps=(1,))
        fleet = [VEHICLES] if design.vehicles else []
        for resources in _by_kind(fleet + unseen_by_stage_one(design)):
            double = min(design.counts[each] for each in resources)
            moved += [design.stepped(resources, step) for step in (1, double)]
        return list(dict.fromkeys(filter(None, moved)))

    def adopt(self, network: analytic.Design, like: Design | None) -> Design:
        """A design of stage 1, with what it does not size as in `like`, where the make is too."""
        network = self._metamodel.staffed(network, network.shifts)
        design = from_network(self._scenario, replace(network, pallets=0))
        if like is None:
            return design
        cells = zip(design.cells, like.cells, strict=True)
        same = [(a.make, len(a.workloads)) == (b.make, len(b.workloads)) for a, b in cells]
        kept = [each for each in unseen_by_stage_one(like) if each.role is None or same[each.role]]
        return design.with_counts({each: like.counts[each] for each in kept if each != STORE})

    def _remade(self, design: Design, role: int) -> Iterator[Design]:
        for make in self._metamodel.problem.roles[role].makes:
            fewest = self._metamodel.duty(make).fewest
            for count in () if make == design.network.cells[role].make else (fewest, fewest + 1):
                yield from self._regrouped(design, role, make, count, 1)

    def _reassigned(self, design: Design, role: int) -> Iterator[Design]:
        pallets = max(1, math.ceil(self._metamodel.pallets(design, None)))
        network = replace(design.network, pallets=pallets)
        for cell in reassigned(self._metamodel.moves, network, role):
            yield self._with_cell(design, role, cell)

    def _regrouped(
        self, design: Design, role: int, make: analytic.Make, count: int, most: int
    ) -> Iterator[Design]:
        duty, network = self._metamodel.duty(make), design.network
        if not duty.fewest <= count <= (make.max_count or math.inf):
            return
        groupings = [*islice(duty.groupings(count), most), duty.even_grouping(count)]
        for machines in dict.fromkeys(groupings):
            if (make, machines) != (network.cells[role].make, network.cells[role].machines):
                cell = self._metamodel.split_alone(balanced_cell(make, machines), design)
                yield self._with_cell(design, role, cell)

    def resplit(self, design: Design) -> Iterator[Design]:
        for role, best in enumerate(self._metamodel.split(design.network).cells):
            make, even = best.make, balanced_cell(best.make, best.machines).workloads
            for blend in _BLENDS:
                split = [w + blend * (e - w) for w, e in zip(best.workloads, even, strict=True)]
                bounded = zip(make.lows, split, make.highs, strict=True)
                changed = self._with_cell(design, role, replace(best, workloads=tuple(split)))
                if all(low <= w <= high for low, w, high in bounded) and changes(design, changed):
                    yield changed

    def _transports(self, design: Design) -> Iterator[Design]:
        """Each transport, with the nearest batch sizes and its largest, and a fleet to suit."""
        network, metamodel = design.network, self._metamodel
        for transport, batch in product(metamodel.problem.transports, metamodel.batches):
            fits = transport.suits(design.groups) and batch <= len(transport.workloads)
            is_new = (transport.name, batch) != (network.transport.name, design.batch)
            is_near = abs(batch - design.batch) <= 1 or batch == len(transport.workloads)
            if fits and is_new and is_near:
                fewest = metamodel.duty(transport.as_make(batch)).fewest
                vehicles = min(fewest, transport.max_count or fewest) * (transport.kind == "agv")
                changed = replace(network, transport=transport, batch=batch, vehicles=vehicles)
                yield (moved := self.adopt(changed, design))
                yield from _stepped(moved, [VEHICLES]) if vehicles else ()

    def _restaffed(self, design: Design, steps: Sequence[int] = (-1, 1)) -> Iterator[Design]:
        """A person more or fewer, alone or with a machine that they work, and other patterns."""
        design, crews = design.with_counts({STORE: None}), self._metamodel.problem.crews
        for crew in filter(design.people, range(len(crews))):
            worked = [at for at, make in enumerate(design.makes) if make.crew == crew]
            for step in steps:
                moved = design.stepped([people_of(crew)], step)
                if moved and moved.people(crew):
                    yield moved
                    for role in worked:
                        cell = design.network.cells[role]
                        yield from self._regrouped(moved, role, cell.make, cell.count + step, 0)
            teams = design.network.teams
            for shift in (each for each in crews[crew].shifts if each != teams[crew].shift):
                hired = (*teams[:crew], replace(teams[crew], shift=shift), *teams[crew + 1 :])
                yield self.adopt(replace(design.network, teams=hired), design)

    def _with_cell(self, design: Design, role: int, cell: analytic.Cell) -> Design:
        return self.adopt(with_cell(design.network, role, cell), design)


def combined(start: Design, steps: Sequence[Design]) -> Iterator[Design]:
    """The first two small steps from `start` together, then the first three, and so on.

    A step is passed over if it changes a count that an earlier one has changed.
    """
    counts: dict[Resource, int | None] = {}
    for step in steps:
        own = {
            each: count for each, count in step.counts.items() if count != start.counts.get(each)
        }
        if not own.keys() & counts.keys():
            if counts:
                yield start.with_counts(counts | own)
            counts |= own


def unseen_by_stage_one(design: Design) -> list[Resource]:
    """The resources that have a price, and that only simulation can size."""
    sized = (Kind.MACHINES, Kind.VEHICLES, Kind.PALLETS, Kind.PEOPLE, Kind.FIXTURES)
    return [each for each in design.counts if each.kind not in sized and design.items(each)]


def _by_kind(resources: list[Resource]) -> list[list[Resource]]:
    return [some for kind in Kind if (some := [each for each in resources if each.kind == kind])]


def _stepped(design: Design, resources: list[Resource]) -> list[Design]:
    long = int(_LONG_STRIDE * min(design.counts[each] for each in resources))
    return [moved for step in (-long, -1, 1, long) if (moved := design.stepped(resources, step))]
