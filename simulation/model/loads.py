"""What one loop of a pallet asks of the plant on average, and the limits that follow."""

from dataclasses import dataclass

import numpy as np

from simulation.model.distributions import Floats
from simulation.model.plant import Failures, Plant, per_plant
from simulation.model.routes import Routes, routes


@dataclass(frozen=True, eq=False)
class Loads:
    """Arrays have an entry for each station: the groups, then the transport.

    A conveyor counts as one vehicle per pallet. Empty travel and moves through the store depend
    on what happens in a run and are left out, so `rate` is an upper bound.
    """

    flows: Floats  # moves per loop from group to group
    servers: Floats
    failures: tuple[Failures | None, ...]
    work: Floats  # busy time per loop
    occupied: Floats  # busy and repair time per loop
    rate: float  # loops per unit of time that the plant cannot beat in the long run
    events: float  # the effort of simulating one loop


@per_plant
def loads(plant: Plant) -> Loads:
    flows = _flows(routes(plant))
    work = _work(plant, flows)
    transport = plant.transport
    vehicles = transport.vehicles if transport and transport.vehicles else plant.pallets
    servers = np.array([*(group.machines for group in plant.groups), vehicles], dtype=float)
    failures = (*(g.failures for g in plant.groups), transport.failures if transport else None)
    repairs = work * [f.mttr / f.mtbf if f else 0.0 for f in failures]
    occupied = work + repairs
    pace = max(
        (occupied / servers).max(),
        occupied.sum() / plant.pallets,
        repairs.sum() / plant.repairers if plant.repairers else 0.0,
    )
    breakdowns = sum(busy / f.mtbf for busy, f in zip(work, failures, strict=True) if f)
    events = _events(plant, flows) + 2 * float(breakdowns)
    return Loads(flows, servers, failures, work, occupied, float(1 / pace), events)


def capacity(plant: Plant) -> float:
    """Parts per period that the plant cannot beat in the long run.

    The limit is set by the busiest group, the loaded fleet, the repairers, or by pallets that
    never wait.
    """
    return loads(plant).rate * plant.period * plant.batch


def travel_times(plant: Plant) -> Floats:
    """Mean times between the groups and the store, which comes last, without handling."""
    size = len(plant.groups)
    transport = plant.transport
    if transport is None or transport.travel is None:
        return np.full((size + 1, size + 1), transport.move if transport else 0.0, dtype=float)
    given = np.array(transport.travel)
    if len(given) > size:
        return given
    # A store that the layout does not place is as far from a group as the other groups are.
    between = given - np.diag(given.diagonal())
    times = np.zeros((size + 1, size + 1))
    times[:size, :size] = given
    times[:size, size] = between.sum(axis=1) / max(size - 1, 1)
    times[size, :size] = between.sum(axis=0) / max(size - 1, 1)
    return times


def _flows(table: Routes) -> Floats:
    moves = np.zeros((table.outside + 1,) * 2)
    for origins, destinations, often in table.transitions():
        np.add.at(moves, (origins, destinations), often)
    np.fill_diagonal(moves, 0)  # within a loop, the pallet keeps its machine
    return moves[:-1, :-1] + np.outer(moves[:-1, -1], moves[-1, :-1])


def _work(plant: Plant, flows: Floats) -> Floats:
    table, work = routes(plant), np.zeros(len(plant.groups) + 1)
    np.add.at(work, table.group, table.visits * table.duration)
    if plant.transport:
        work[-1] = (flows * (travel_times(plant)[:-1, :-1] + 2 * plant.transport.handling)).sum()
    return work


def _events(plant: Plant, flows: Floats) -> float:
    """Visits and legs of moves. A hundred draws for a batch cost about as much as one event."""
    table, transport = routes(plant), plant.transport
    visits = float((table.visits * (1 + (table.draws - 1) / 100)).sum())
    legs = 1 + bool(transport.handling) + bool(transport.travel) if transport else 0
    return visits + legs * float(flows.sum())
