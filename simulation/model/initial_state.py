"""Where the pallets are, and how worn the machines, when a replication begins.

With hundreds of pallets and several near-bottlenecks, a shop that starts empty takes very long
to forget it. A random state that resembles the steady one leaves the warm-up little to do.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from simulation.model.codes import MIX, NOBODY
from simulation.model.distributions import Floats
from simulation.model.flat_plant import FlatPlant
from simulation.model.loads import loads
from simulation.model.streams import generator

_CANDIDATES = 64


@dataclass(frozen=True, eq=False)
class InitialState:
    visits: NDArray[np.int64]  # each pallet's first visit
    lives: Floats  # each server's busy time until its first failure, station after station
    spread: bool  # whether the pallets begin part-way through a loop


def spreads(flat: FlatPlant) -> bool:
    """Pallets dropped into finite buffers could lock in a way that the shop never would."""
    return flat.random and all(group.input_buffer is None for group in flat.plant.groups)


def initial_state(flat: FlatPlant, seed: int, replication: int) -> InitialState:
    random = generator(seed, replication, "start")
    lives = [_lives(flat, index, seed, replication) for index in range(len(flat.stations))]
    if spreads(flat):
        visits = _scatter(flat, random)
    else:
        visits = flat.sources[MIX].sample(random, flat.plant.pallets).astype(np.int64)
    return InitialState(visits, np.concatenate(lives), spreads(flat))


def _lives(flat: FlatPlant, index: int, seed: int, replication: int) -> Floats:
    station = flat.stations[index]
    if station.up == NOBODY:
        return np.full(station.servers, np.inf)
    source = flat.sources[station.up]
    if not flat.random:
        return np.full(station.servers, source.fixed or np.inf)
    # A random instant falls in a long life more often than in a short one, and anywhere in it.
    random = generator(seed, replication, f"start {source.name}")
    ends = source.sample(random, 4 * _CANDIDATES + station.servers).cumsum()
    instants = random.random(station.servers) * ends[-1]
    return np.asarray(ends[ends.searchsorted(instants)] - instants)


def _scatter(flat: FlatPlant, random: np.random.Generator) -> NDArray[np.int64]:
    """Each pallet's visit, for queues of about their steady-state lengths."""
    working, queued, chances = _steady_state(flat)
    counts = working + _queues(queued, random)
    pallets = flat.plant.pallets
    edges = np.floor(counts.cumsum() * (pallets / counts.sum()) + random.random())
    stations = edges[:-1].searchsorted(np.arange(pallets), side="right")
    visits = (chances[stations] < (1 - random.random(pallets))[:, None]).sum(axis=1)
    return np.asarray(visits, dtype=np.int64)


def _queues(means: Floats, random: np.random.Generator) -> Floats:
    """Exponential queue lengths with these means, given that their total is the sum of means."""
    longest = means.argmax()
    if means[longest] <= 0:
        return means
    tries = random.standard_exponential((_CANDIDATES, len(means))) * means
    tries[:, longest] = 0
    tries[:, longest] = rest = means.sum() - tries.sum(axis=1)
    # Adding Gumbel noise to log-likelihoods and taking the largest samples by likelihood.
    score = np.where(rest >= 0, random.gumbel(size=_CANDIDATES) - rest / means[longest], -np.inf)
    return np.asarray(np.maximum(tries[score.argmax()], 0))


@lru_cache(maxsize=64)
def _steady_state(flat: FlatPlant) -> tuple[Floats, Floats, Floats]:
    """Per station: mean pallets at work and queued, and cumulative chances of each visit."""
    load = loads(flat.plant)
    utilization = load.occupied / load.servers * load.rate
    variability = _variability(flat)

    def queued(pace: float) -> Floats:  # Sakasegawa's approximation for many servers
        busy = utilization * pace
        return np.asarray(variability * busy ** np.sqrt(2 * load.servers + 2) / (1 - busy))

    low, high = 0.0, 1 - 1e-12
    for _ in range(30):
        pace = (low + high) / 2
        present = load.occupied.sum() * load.rate * pace + queued(pace).sum()
        low, high = (pace, high) if present < flat.plant.pallets else (low, pace)
    return load.occupied * load.rate * low, queued(low), _visit_chances(flat)


def _variability(flat: FlatPlant) -> float:
    """The squared cv of a visit, repairs included, weighted towards the busiest groups."""
    plant, load = flat.plant, loads(flat.plant)
    utilization = load.occupied / load.servers * load.rate
    weighted = weights = 1e-12
    for part, share in zip(plant.parts, load.shares, strict=True):
        for step in (step for step in part.steps if step.effective_mean):
            duration = step.effective_mean * step.draws
            squared = step.squared_cv
            if failures := plant.groups[step.group].failures:
                down = failures.mttr / (failures.mtbf + failures.mttr)
                spread = failures.up.variation**2 + failures.repair.variation**2
                squared += spread * down * (1 - down) * failures.mttr / duration
            weight = share * step.probability * utilization[step.group] ** 4
            weighted, weights = weighted + weight * squared, weights + weight
    return max(float(weighted / weights), 1e-3)


def _visit_chances(flat: FlatPlant) -> Floats:
    """Pallets that belong on the transport are put down at any visit."""
    chances = np.zeros((len(flat.stations), len(flat.visits)))
    for index, visit in enumerate(flat.visits):
        chances[visit.group, index] = chances[-1, index] = flat.usage[visit.source]
    chances[~chances.any(axis=1)] = chances[-1]
    cumulative = chances.cumsum(axis=1)
    return np.asarray(cumulative / cumulative[:, -1:])
