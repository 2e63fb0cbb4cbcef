"""Where the pallets are, and how worn the machines, when a replication begins.

With hundreds of pallets and several near-bottlenecks, a shop that starts empty takes very long
to forget it. A random state that resembles the steady one leaves the warm-up little to do.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from simulation.model.arrivals import Block, blocks
from simulation.model.codes import NOBODY
from simulation.model.distributions import Floats, Integers
from simulation.model.flat_plant import FlatPlant
from simulation.model.loads import loads
from simulation.model.loops import Loops, loop_stream, loops_from
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import routes
from simulation.model.streams import generator

_CANDIDATES = 64


@dataclass(frozen=True, eq=False)
class InitialState:
    loops: Loops  # each pallet's first
    later_loops: Callable[[int], Loops]
    lives: Floats  # each server's time until its first failure, station after station
    spread: bool  # whether the pallets begin part-way through a loop
    orders: Iterator[Block] | None  # which then bring all the loops


def spreads(flat: FlatPlant) -> bool:
    """Pallets dropped into finite buffers could lock in a way that the shop never would.

    Nor can a loop be under way without its fixture, or before the clamping that it follows.
    """
    unlimited = all(group.input_buffer is None for group in flat.plant.groups)
    return flat.random and unlimited and not flat.sequenced


def initial_state(flat: FlatPlant, seed: int, replication: int) -> InitialState:
    plant, random = flat.plant, generator(seed, replication, "start")
    lives = [_lives(flat, index, seed, replication) for index in range(len(flat.stations))]
    later = loop_stream(plant, seed, replication)
    orders = blocks(plant, seed, replication) if plant.orders else None
    if orders:
        loops = Loops.none()
    elif spreads(flat):  # Part-done loops differ between designs, so they leave the streams alone.
        loops = loops_from(plant, lambda _: random, _scatter(plant, random), under_way=True)
    else:
        loops = later(plant.pallets)
    return InitialState(loops, later, np.concatenate(lives), spreads(flat), orders)


def _lives(flat: FlatPlant, index: int, seed: int, replication: int) -> Floats:
    station = flat.stations[index]
    if station.up == NOBODY:
        return np.full(station.servers, np.inf)
    source = flat.sources[station.up]
    if not flat.random:
        return np.full(station.servers, source.mean if source.usage else np.inf)
    # A random instant falls in a long life more often than in a short one, and anywhere in it.
    random = generator(seed, replication, f"start {source.name}")
    ends = source.sample(random, 4 * _CANDIDATES + station.servers).cumsum()
    instants = random.random(station.servers) * ends[-1]
    return np.asarray(ends[ends.searchsorted(instants)] - instants)


def _scatter(plant: Plant, random: np.random.Generator) -> Integers:
    """Each pallet's step, for queues of about their steady-state lengths. It begins an option."""
    working, queued = _steady_state(plant)
    counts = working + _queues(queued, random)
    edges = np.floor(counts.cumsum() * (plant.pallets / counts.sum()) + random.random())
    stations = edges[:-1].searchsorted(np.arange(plant.pallets), side="right")
    steps, limits, lows, widths = _steps_by_station(plant)
    points = lows[stations] + widths[stations] * random.random(plant.pallets)
    steps, table = steps[limits[:-1].searchsorted(points, side="right")], routes(plant)
    firsts = table.option.searchsorted(table.option[steps])
    return np.asarray(np.where(table.chosen[steps], firsts, steps))


@per_plant
def _steps_by_station(plant: Plant) -> tuple[Integers, Floats, Floats, Floats]:
    """Steps laid end to end, as wide as their visits: where each ends, and each station's stretch.

    Pallets that belong on the transport are put down at any step.
    """
    table = routes(plant)
    steps = table.group.argsort(kind="stable")
    steps = steps[table.visits[steps] > 0]
    widths = np.bincount(table.group, table.visits, len(plant.groups) + 1)
    lows = np.where(widths, widths.cumsum() - widths, 0)
    return steps, table.visits[steps].cumsum(), lows, np.where(widths, widths, widths.sum())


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


@per_plant
def _steady_state(plant: Plant) -> tuple[Floats, Floats]:
    """Per station: the mean pallets at work, and those queued."""
    load = loads(plant)
    utilization = np.minimum(load.occupied / load.servers * load.rate / load.on_shift, 1)
    variability = _variability(plant, utilization)

    def queued(pace: float) -> Floats:  # Sakasegawa's approximation for many servers
        busy = utilization * pace
        return np.asarray(variability * busy ** np.sqrt(2 * load.servers + 2) / (1 - busy))

    low, high = 0.0, 1 - 1e-12
    for _ in range(30):
        pace = (low + high) / 2
        present = load.occupied.sum() * load.rate * pace + queued(pace).sum()
        low, high = (pace, high) if present < plant.pallets else (low, pace)
    return load.occupied * load.rate * low, queued(low)


def _variability(plant: Plant, utilization: Floats) -> float:
    """The squared cv of a visit, repairs included, weighted towards the busiest groups."""
    table, repairs = routes(plant), np.zeros(len(plant.groups))
    for index, group in enumerate(plant.groups):
        if failures := group.failures:
            down = failures.mttr / (failures.mtbf + failures.mttr)
            spread = failures.up.variation**2 + failures.repair.variation**2
            repairs[index] = spread * down * (1 - down) * failures.mttr
    timed = table.duration > 0
    squared = table.squared_cv[timed] + repairs[table.group[timed]] / table.duration[timed]
    weights = (table.visits * utilization[table.group] ** 4)[timed]
    return max(float((1e-12 + (weights * squared).sum()) / (1e-12 + weights.sum())), 1e-3)
