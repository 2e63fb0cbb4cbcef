"""What one loop of a pallet asks of the plant on average, and the limits that follow."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from simulation.model.codes import END
from simulation.model.distributions import Floats
from simulation.model.plant import Failures, Plant
from simulation.model.routes import START, next_steps


@dataclass(frozen=True, eq=False)
class Loads:
    """Arrays have an entry for each station: the groups, then the transport.

    A conveyor counts as one vehicle per pallet. Empty travel and moves through the store depend
    on what happens in a run and are left out, so `rate` is an upper bound.
    """

    shares: tuple[float, ...]  # of the parts, adding up to 1
    flows: Floats  # moves per loop from group to group
    servers: Floats
    failures: tuple[Failures | None, ...]
    work: Floats  # busy time per loop
    occupied: Floats  # busy and repair time per loop
    rate: float  # loops per unit of time that the plant cannot beat in the long run
    events: float  # the effort of simulating one loop


@lru_cache(maxsize=64)
def loads(plant: Plant) -> Loads:
    total = sum(part.share for part in plant.parts)
    shares = tuple(part.share / total for part in plant.parts)
    flows = _flows(plant, shares)
    work = _work(plant, shares, flows)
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
    events = _events(plant, shares, flows) + 2 * float(breakdowns)
    return Loads(shares, flows, servers, failures, work, occupied, float(1 / pace), events)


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


def _flows(plant: Plant, shares: tuple[float, ...]) -> Floats:
    size = len(plant.groups)
    flows, firsts, lasts = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    for part, share in zip(plant.parts, shares, strict=True):
        for first, chance in next_steps(part, START).items():
            firsts[part.steps[first].group] += share * chance
        for position, step in enumerate(part.steps):
            for following, chance in next_steps(part, position).items():
                per_loop = share * step.probability * chance
                if following == END:
                    lasts[step.group] += per_loop
                elif (group := part.steps[following].group) != step.group:
                    flows[step.group, group] += per_loop
    return flows + np.outer(lasts, firsts)


def _work(plant: Plant, shares: tuple[float, ...], flows: Floats) -> Floats:
    work = np.zeros(len(plant.groups) + 1)
    for part, share in zip(plant.parts, shares, strict=True):
        for step in part.steps:
            work[step.group] += share * step.probability * step.effective_mean * step.draws
    if plant.transport:
        work[-1] = (flows * (travel_times(plant)[:-1, :-1] + 2 * plant.transport.handling)).sum()
    return work


def _events(plant: Plant, shares: tuple[float, ...], flows: Floats) -> float:
    """Visits and legs of moves. A hundred draws for a batch cost about as much as one event."""
    visits = sum(
        share * step.probability * (1 + (step.draws - 1) / 100)
        for part, share in zip(plant.parts, shares, strict=True)
        for step in part.steps
    )
    transport = plant.transport
    legs = 1 + bool(transport.handling) + bool(transport.travel) if transport else 0
    return visits + legs * float(flows.sum())
