"""A design in its scenario: what both stages are asked about."""

from dataclasses import dataclass, replace

import analytic
from analytic.network import balanced_cell, best_split
from workbench.models.problem import make_of, transport_of
from workbench.scenario import DesignFile, Make, Scenario, Station, Transporter

Places = tuple[int | None, ...]
"""A buffer size for each group of a role; None is unlimited."""


@dataclass(frozen=True)
class Buffers:
    inputs: Places
    outputs: Places

    @classmethod
    def of(cls, make: Make, groups: int) -> "Buffers":
        return cls((make.input_buffer,) * groups, (make.output_buffer,) * groups)

    @property
    def places(self) -> int:
        return sum(size or 0 for size in self.inputs + self.outputs)


@dataclass(frozen=True)
class Proposal:
    """The CQN's design, and the buffers that only the simulation feels, for each role."""

    design: analytic.Design
    buffers: tuple[Buffers, ...]

    @property
    def groups(self) -> tuple[int, ...]:
        return tuple(len(cell.machines) for cell in self.design.cells)

    def with_pallets(self, pallets: int) -> "Proposal":
        return Proposal(replace(self.design, pallets=pallets), self.buffers)

    def makes(self, scenario: Scenario) -> list[Make]:
        return [
            next(make for make in role.makes if make.name == cell.make.name)
            for role, cell in zip(scenario.roles, self.design.cells, strict=True)
        ]

    def transporter(self, scenario: Scenario) -> Transporter | None:
        return next((t for t in scenario.transports if t.name == self.design.transport.name), None)

    def cost(self, scenario: Scenario) -> float:
        """With these buffers priced, in place of the scenario's."""
        standard = sum(cell.make.fixed_cost for cell in self.design.cells)
        places = sum(buffers.places for buffers in self.buffers)
        return self.design.cost + (places * (scenario.buffer_cost or 0.0) - standard)


def from_design(scenario: Scenario, design: analytic.Design) -> Proposal:
    """A design of stage 1, with the scenario's buffers."""
    bare = Proposal(design, ())
    return Proposal(design, tuple(map(Buffers.of, bare.makes(scenario), bare.groups)))


def from_file(scenario: Scenario, file: DesignFile) -> Proposal:
    """A design file, with the work split as the CQN finds best wherever the file leaves it open."""
    makes = [
        replace(
            make_of(scenario, role.makes[station.make], len(station.machines)),
            lows=station.workloads or station.lows,
            highs=station.workloads or station.highs,
        )
        for role, station in zip(scenario.roles, file.stations, strict=True)
    ]
    transporter = None if file.transport is None else scenario.transports[file.transport]
    transport = transport_of(scenario, transporter, [make.groups for make in makes])
    cells = tuple(balanced_cell(m, s.machines) for m, s in zip(makes, file.stations, strict=True))
    design = best_split(analytic.Design(cells, transport, file.vehicles, file.pallets, file.batch))
    return Proposal(
        replace(design, cells=tuple(map(_unpinned, design.cells, file.stations))),
        tuple(Buffers(station.input_buffers, station.output_buffers) for station in file.stations),
    )


def _unpinned(cell: analytic.Cell, station: Station) -> analytic.Cell:
    make = replace(cell.make, lows=station.lows, highs=station.highs)
    return analytic.Cell(make, cell.machines, station.workloads or cell.workloads)
