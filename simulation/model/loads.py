"""What one loop of a pallet asks of the plant on average, and the limits that follow."""

from dataclasses import dataclass

import numpy as np

from simulation.model.distributions import Floats
from simulation.model.gaps import gap_limit
from simulation.model.plant import Failures, Plant, per_plant
from simulation.model.routes import Routes, routes
from simulation.model.timetable import timetable


@dataclass(frozen=True, eq=False)
class Loads:
    """Arrays have an entry for each station: the groups, then the transport.

    A conveyor counts as one vehicle per pallet. Empty travel and moves through the store depend
    on what happens in a run and are left out, so `rate` is an upper bound.
    """

    flows: Floats  # moves per loop from group to group
    servers: Floats
    on_shift: Floats  # the share of the week in which it can work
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
    pace = max(_pace(plant, servers, work, repairs), _fixture_pace(plant))
    rate = gap_limit(plant, work[:-1], 1 / pace)
    on_shift = np.array([timetable(plant).share(row) for row in timetable(plant).stations])
    breakdowns = sum(busy / f.mtbf for busy, f in zip(work, failures, strict=True) if f)
    events = _events(plant, flows) + 2 * float(breakdowns)
    return Loads(flows, servers, on_shift, failures, work, occupied, rate, events)


def capacity(plant: Plant) -> float:
    """Parts per period that the plant cannot beat in the long run.

    The limit is set by the busiest group, the loaded fleet, a crew, the repairers, pallets or
    fixtures that never wait, or the work that the pallets can hold while none is loaded.
    """
    return loads(plant).rate * plant.period * routes(plant).made_per_loop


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


def _pace(plant: Plant, servers: Floats, work: Floats, repairs: Floats) -> float:
    """The least time between loops that the servers, the people and the pallets allow."""
    week = timetable(plant)

    def pace(units: float | None, working: list[int], repaired: list[int]) -> float:
        """Of units that are held for the work of some stations and the repairs of some."""
        worked, mended = np.zeros((2, len(work)))
        worked[working], mended[repaired] = work[working], repairs[repaired]
        if not (units and (worked + mended).any()):
            return 0.0
        is_open = week.stations[worked > 0].any(axis=0) | (week.repairs & mended.any())
        return float((worked + mended).sum() / units / week.share(is_open))

    every = list(range(len(work)))
    paces = [pace(plant.pallets, every, every), pace(plant.repairers, [], every)]
    holders = [(units, [station]) for station, units in enumerate(servers.tolist())]
    for index, crew in enumerate(plant.crews):
        tended = [station for station, group in enumerate(plant.groups) if group.crew == index]
        holders.append((crew.people, tended))
        if index == plant.repair_crew:
            paces.append(pace(crew.people, tended, every))
    # Repairs may go on in hours that work cannot use, so either of these can be the slower.
    paces += [pace(units, own, repaired) for units, own in holders for repaired in ([], own)]
    return max(paces)


def _fixture_pace(plant: Plant) -> float:
    """The least time between loops that the fixtures allow, were they held for the steps alone."""
    table = routes(plant)
    work = np.bincount(table.part, table.visits * table.duration).astype(float)
    counts = [fixture.count for fixture in plant.fixtures]
    return float((table.by_fixture(work, len(counts)) / counts).max(initial=0))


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
