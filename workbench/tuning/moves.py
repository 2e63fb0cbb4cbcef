"""The moves that tuning makes: stage 1's, and those in what only simulation can size."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import analytic
from analytic.network import balanced_cell
from sizing_core.moves import Change, Move, MoveKind
from workbench.models.changes import is_resplit
from workbench.models.design import Design, from_network
from workbench.models.resources import STORE, Kind, Resource, fixtures_of
from workbench.scenario import Scenario
from workbench.tuning.metamodel import Metamodel

_BLENDS = (0.0, 1.0, 0.5, -0.5)
"""Work splits, from the CQN's best (0) to equal utilisation (1), which suits a steady shop."""

_STRIDES = (4, 8)
"""A large count moves by a quarter and an eighth as well as by one, so as to get somewhere."""

Near = Iterator[Move[Design]]


class ShopMoves:
    def __init__(self, scenario: Scenario, metamodel: Metamodel) -> None:
        self._scenario, self._metamodel = scenario, metamodel
        self._splits: dict[tuple[int, analytic.Make, tuple[int, ...]], analytic.Cell] = {}

    def coarse(self, design: Design, below: float = math.inf) -> Near:
        """Other machines, groups, steps, shares, fleets and crews, and all places of a kind.

        Fixtures follow the pallets again. If their counts had been tuned, those are tried too.
        """
        moves, network = (
            self._metamodel.moves(design.shares),
            replace(design.network, fixtures=None),
        )
        for move in (*moves.near(network, below), *moves.shifts(network)):
            cells = tuple(
                cell if cell == network.cells[role] else self._split(role, cell, design)
                for role, cell in enumerate(move.equipment.cells)
            )
            moved = self._adopt(replace(move.equipment, cells=cells), design)
            yield Move(move.change, moved)
            if design.counts.get(fixtures_of(0)):
                kept = move.change._replace(detail=(move.change.detail, MoveKind.FIXTURE))
                yield Move(kept, moved.with_fixtures(design.fixtures))
        for move in self._metamodel.rerouted(design, below):
            yield Move(move.change, self.adopt(move.equipment, design))
        yield from self._resplit(design)
        yield from self._places(design)

    def fine(self, design: Design) -> Near:
        """Each buffer alone."""
        equipment = design.with_pallets(0)
        for resource in (each for each in unseen_by_stage_one(design) if each != STORE):
            yield from _stepped(equipment, resource, [resource])

    def proposals(self, like: Design, cover: float, top: int) -> Near:
        """Stage 1's designs, which can change several things at once."""
        for found in self._metamodel.proposals(top, like, cover):
            machines = tuple(cell.machines for cell in found.cells), found.vehicles
            yield Move(Change(MoveKind.PROPOSAL, None, machines), self.adopt(found, like))

    def roomy(self, below: float) -> Near:
        """Stage 1's design, with half of what it saves spent on the places that it counts on."""
        for found in self._metamodel.proposals(1):
            design = self.adopt(found, None).with_pallets(found.pallets)
            buffers = [each for each in unseen_by_stage_one(design) if each != STORE]
            if larger := design.stepped(buffers, 1):
                affordable = (below - design.cost) / 2 / (larger.cost - design.cost or math.inf)
                if moved := design.stepped(buffers, max(int(min(affordable, found.pallets)), 0)):
                    yield Move(Change(MoveKind.COUNT, "places", "roomy"), moved.with_pallets(0))

    def adopt(self, network: analytic.Design, like: Design | None) -> Design:
        """Equipment of stage 1, with the buffers of `like` where the make is the same."""
        cells = tuple(self._split(role, cell) for role, cell in enumerate(network.cells))
        return self._adopt(replace(network, cells=cells), like)

    def _split(self, role: int, cell: analytic.Cell, within: Design | None = None) -> analytic.Cell:
        """The first split that the CQN gave these machines.

        The best one shifts by a hair with the rest of the plant, and each would be simulated anew.
        """
        if (key := (role, cell.make, cell.machines)) not in self._splits:
            self._splits[key] = self._metamodel.split_alone(cell, role, within) if within else cell
        return self._splits[key]

    def _adopt(self, network: analytic.Design, like: Design | None) -> Design:
        design = from_network(self._scenario, replace(network, pallets=0, fixtures=None))
        if like is None:
            return design
        kept = ((design.matching(each, like), each) for each in unseen_by_stage_one(like))
        return design.with_counts({own: like.counts[each] for own, each in kept if own})

    def _resplit(self, design: Design) -> Near:
        equipment = design.with_pallets(0)
        for role, cell in enumerate(design.network.cells):
            best = self._split(role, cell, design)
            make, even = best.make, balanced_cell(best.make, best.machines).workloads
            for blend in _BLENDS if make.groups > 1 and make.lows != make.highs else ():
                split = tuple(
                    w + blend * (e - w) for w, e in zip(best.workloads, even, strict=True)
                )
                bounded = zip(make.lows, split, make.highs, strict=True)
                cells = list(design.cells)
                cells[role] = cells[role]._replace(workloads=split)
                if all(low <= w <= high for low, w, high in bounded) and is_resplit(
                    design.cells[role].workloads, split
                ):
                    yield Move(
                        Change(MoveKind.REGROUP, role, blend),
                        replace(equipment, cells=tuple(cells)),
                    )

    def _places(self, design: Design) -> Near:
        """One place is worth too little to tell from chance, so those of a kind move together.

        They are all of them; those of the busiest machine type, where a place is worth most; and
        the others.
        """
        if design.items(STORE):  # until now it may have had a place for every pallet
            design = design.with_counts({STORE: design.storage})
        equipment, resources = design.with_pallets(0), unseen_by_stage_one(design)
        busiest = self._metamodel.busiest(design.network)
        for kind in Kind:
            every = [each for each in resources if each.kind == kind]
            own = [each for each in every if each.role == busiest]
            sets = {"all": every, "busiest": own, "others": [r for r in every if r not in own]}
            for name, some in sets.items():
                if some and (name == "all" or some != every):
                    yield from _stepped(equipment, (kind, name), some)


def unseen_by_stage_one(design: Design) -> list[Resource]:
    """The resources that have a price, and that only simulation can size."""
    sized = (Kind.MACHINES, Kind.VEHICLES, Kind.PALLETS, Kind.PEOPLE, Kind.FIXTURES)
    return [each for each in design.counts if each.kind not in sized and design.items(each)]


def _stepped(equipment: Design, target: object, resources: Sequence[Resource]) -> Near:
    least = min(equipment.counts[each] for each in resources)
    strides = {least // part: part for part in _STRIDES if least >= 2 * part} | {1: None}
    for (stride, part), sign in product(strides.items(), (-1, 1)):
        if moved := equipment.stepped(resources, sign * stride):
            yield Move(Change(MoveKind.COUNT, "places", (target, sign, part)), moved)
