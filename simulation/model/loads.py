"""What one loop of a pallet asks of the plant on average, and the limits that follow."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simulation.model.distributions import Floats
from simulation.model.gaps import gap_limit
from simulation.model.plant import Failures, Plant, per_plant
from simulation.model.routes import Routes, routes
from simulation.model.timetable import Open, timetable

_Times = tuple[Floats, Floats, Open]  # of work and of repairs, and the hours for that work


@dataclass(frozen=True, eq=False)
class Loads:
    """Arrays have an entry for each station: the groups, then the transport.

    A conveyor counts as one vehicle per pallet. Empty travel and moves through the store depend
    on what happens in a run and are left out, so `rate` is an upper bound. Options are taken by
    their shares, which balanced routing may better: see `capacity`.
    """

    flows: Floats  # moves per loop from group to group
    servers: Floats
    on_shift: Floats  # the share of the week in which it can work
    failures: tuple[Failures | None, ...]
    work: Floats  # busy time per loop
    occupied: Floats  # busy time per loop, and that of the repairs that it causes
    breakdowns: Floats  # per loop, at that rate
    rate: float  # loops per unit of time that the plant cannot beat in the long run
    events: float  # the effort of simulating one loop


@per_plant
def loads(plant: Plant) -> Loads:
    flows = _flows(routes(plant))
    work = _work(plant, flows)
    transport = plant.transport
    vehicles = transport.vehicles if transport and transport.vehicles else plant.pallets
    servers = np.array([*(group.machines for group in plant.groups), vehicles], dtype=float)
    failures, table = _failures(plant), routes(plant)
    occupied = work + work * repair_shares(plant)
    tended = np.bincount(table.group, table.visits * table.tended, len(work)).astype(float)
    tended[-1] = work[-1]
    pace = max(*map(float, _paces(plant, servers, work, tended)), _fixture_pace(plant))
    rate = gap_limit(plant, work[:-1], 1 / pace)
    on_shift = np.array([timetable(plant).share(row) for row in timetable(plant).running])
    breakdowns = np.zeros(len(work))
    for station, f in enumerate(failures):
        if f and f.by_calendar:
            breakdowns[station] = servers[station] / (f.mtbf + f.mttr) / rate
        elif f:
            breakdowns[station] = work[station] / f.mtbf
    events = _events(plant, flows) + 2 * float(sum(breakdowns))
    return Loads(flows, servers, on_shift, failures, work, occupied, breakdowns, rate, events)


def capacity(plant: Plant) -> float:
    """Good parts per period that the plant cannot beat in the long run.

    The limit is set by the busiest group, the loaded fleet, a crew, the repairers, pallets or
    fixtures that never wait, or the work that the pallets can hold while none is loaded.
    With balanced routing it is that of the best shares, and leaves out the fleet and the last.
    """
    if not routes(plant).balanced:
        return planned_capacity(plant)
    return _best_rate(plant) * plant.period * routes(plant).made_per_loop


def planned_capacity(plant: Plant) -> float:
    return loads(plant).rate * plant.period * routes(plant).made_per_loop


def repair_shares(plant: Plant) -> Floats:
    """For each station, the repair time that a unit of work causes."""
    return np.array([f.mttr / f.mtbf if f and not f.by_calendar else 0.0 for f in _failures(plant)])


def _failures(plant: Plant) -> tuple[Failures | None, ...]:
    return tuple(each.failures if each else None for each in (*plant.groups, plant.transport))


@per_plant
def _best_rate(plant: Plant) -> float:
    """A linear programme, with a column for each option and a first for all other work."""
    from scipy import optimize, sparse  # slow to import, and workers never need it

    table, load = routes(plant), loads(plant)
    columns = np.where(table.chosen, table.heads.searchsorted(table.option_end), 0)
    visits, size = table.visits / table.planned, len(table.heads) + 1
    work, tended = np.zeros((2, len(load.work), size))
    np.add.at(work, (table.group, columns), visits * table.duration)
    np.add.at(tended, (table.group, columns), visits * table.tended)
    held = np.zeros((len(plant.fixtures) + 1, size))
    np.add.at(held, (table.fixture[table.part], columns), visits * table.duration)
    fixtures = [row / fixture.count for row, fixture in zip(held, plant.fixtures, strict=False)]
    paces = np.array([*_paces(plant, load.servers, work, tended), *fixtures]) * load.rate
    operations = table.opens[table.heads].cumsum() - 1
    whole: Any = sparse.coo_array((np.ones(size - 1), (operations, np.arange(1, size))))
    fixed, paces[:, 0] = paces[:, 0].copy(), -1  # the first variable is the pace itself
    found = optimize.linprog(np.eye(1, size)[0], paces, -fixed, whole, np.ones(whole.shape[0]))
    return load.rate / min(found.fun or 1.0, 1.0)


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


def _paces(plant: Plant, servers: Floats, work: Floats, tended: Floats) -> list[Floats]:
    """The least times between loops that the servers, the people and the pallets allow.

    Each is linear in the `work` and its `tended` part, which may have several columns.
    """
    week, every = timetable(plant), list(range(len(work)))
    repairs, tended_repairs = ((each.T * repair_shares(plant)).T for each in (work, tended))
    machines, people = (work, repairs, week.running), (tended, tended_repairs, week.stations)

    def pace(units: float | None, working: list[int], repaired: list[int], of: _Times) -> Floats:
        """Of units that are held for the work of some stations and the repairs of some."""
        worked, mended = np.zeros((2, *work.shape))
        worked[working], mended[repaired] = of[0][working], of[1][repaired]
        if not (units and (worked + mended).any()):
            return np.zeros(work.shape[1:])
        used = worked.reshape(len(work), -1).any(axis=1)
        is_open = of[2][used].any(axis=0) | (week.repairs & mended.any())
        return np.asarray((worked + mended).sum(axis=0) / units / week.share(is_open))

    paces = [
        pace(plant.pallets, every, every, machines),
        pace(plant.repairers, [], every, machines),
    ]
    holders: list[tuple[float | None, list[int], _Times]] = []
    for station, (units, f) in enumerate(zip(servers.tolist(), _failures(plant), strict=True)):
        holders.append((units, [station], machines))
        if (week.running[station] != week.stations[station]).any():
            holders.append((units, [station], people))
        if f and f.by_calendar:  # its repairs may all fall in closed hours
            paces.append(work[station] / units * (1 + f.mttr / f.mtbf))
    for index, crew in enumerate(plant.crews):
        own = [station for station, group in enumerate(plant.groups) if group.crew == index]
        holders.append((crew.people, own, people))
        if index == plant.repair_crew:
            paces.append(pace(crew.people, own, every, (tended, repairs, week.stations)))
    # Repairs may go on in hours that work cannot use, so either of these can be the slower.
    return paces + [pace(n, own, repaired, of) for n, own, of in holders for repaired in ([], own)]


def _fixture_pace(plant: Plant) -> float:
    """The least time between loops that the fixtures allow, were they held for the steps alone."""
    table = routes(plant)
    work = np.bincount(table.part, table.visits * table.duration).astype(float)
    counts = [fixture.count for fixture in plant.fixtures]
    return float((table.by_fixture(work, len(counts)) / counts).max(initial=0))


def _moves(table: Routes) -> Floats:
    """Within a loop, between the groups and, last, its start and end."""
    moves = np.zeros((table.outside + 1,) * 2)
    for origins, destinations, often in table.transitions():
        np.add.at(moves, (origins, destinations), often)
    np.fill_diagonal(moves, 0)  # the pallet keeps its machine
    return moves


def _flows(table: Routes) -> Floats:
    moves = _moves(table)
    return moves[:-1, :-1] + np.outer(moves[:-1, -1], moves[-1, :-1])


def _work(plant: Plant, flows: Floats) -> Floats:
    table, work = routes(plant), np.zeros(len(plant.groups) + 1)
    np.add.at(work, table.group, table.visits * table.duration)
    if plant.transport:
        times = travel_times(plant)[:-1, :-1] + 2 * plant.transport.handling
        work[-1] = (flows * times).sum()
        if plant.orders:  # a loop ends where it began, which may be the nearest such group
            moves = _moves(table)
            ends, begins = moves[:-1, -1], moves[-1, :-1]
            work[-1] -= ends @ (times @ begins - times[:, begins > 0].min(axis=1))
    return work


def _events(plant: Plant, flows: Floats) -> float:
    """Visits and legs of moves. A hundred draws for a batch cost about as much as one event."""
    table, transport = routes(plant), plant.transport
    visits = float((table.visits * (1 + (table.draws - 1) / 100)).sum())
    legs = 1 + bool(transport.handling) + bool(transport.travel) if transport else 0
    return visits + legs * float(flows.sum())
