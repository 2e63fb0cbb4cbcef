"""Choosing the warm-up and the length of a replication.

The plant's own time scales give a floor for both. MSER-5 on pilot runs, which are then thrown
away, lengthens the warm-up if the output shows a longer transient.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

import numpy as np

from simulation.measurement.tally import CURVE_POINTS
from simulation.model.arrivals import OPEN_FLAT_OUT, parts_per_order
from simulation.model.distributions import Floats
from simulation.model.flat_plant import flatten
from simulation.model.initial_state import spreads
from simulation.model.loads import capacity, loads, planned_capacity
from simulation.model.plant import Plant
from simulation.model.routes import routes
from simulation.model.timetable import timetable
from simulation.replication import Job, effort
from simulation.results import Run
from simulation.settings import RunLength, Settings

MOST_EVENTS_PER_RUN = 4e6

_LOOPS = 2000  # measured in each replication, at least
_WARMUP_ORDERS, _ORDERS = 20, 200  # likewise
_TURNS = 20  # loops measured for each pallet, at least
_WARMUP_TURNS = {True: 4, False: 10}  # by whether the start resembles the steady state
_NEGLIGIBLE = 1e-4  # a disturbance that fills less of one server's time may go unseen
_USUAL_PRECISION = 0.005
_PILOTS = (-1, -2)  # their replication numbers
_MOST_PILOT_ROUNDS = 4


@dataclass(frozen=True)
class RunPlan:
    """The run length so far. While `pilots` is not empty, their runs should go to `revise`."""

    plant: Plant
    settings: Settings
    throughput: float  # the best guess, in parts per period
    detected: float = 0.0  # periods of warm-up that MSER asked for
    rounds: int = 0
    settled: bool = False

    @property
    def needed(self) -> RunLength:
        """What the plant calls for, whatever the cost and the settings."""
        plant = self.plant
        loops = self.throughput / routes(plant).made_per_loop  # per period
        turn = plant.pallets / loops
        near_steady = spreads(flatten(plant)) and timetable(plant).week is None
        warmup = max(_WARMUP_TURNS[near_steady] * turn, 100 / loops, self.detected)
        warmup = max(warmup, _loops_to_fall_behind(plant) / loops)
        an_order = parts_per_order(plant) / self.throughput if plant.orders else 0.0
        warmup = max(warmup, _WARMUP_ORDERS * an_order)
        periods = max(_LOOPS / loops, _TURNS * turn, 2 * warmup, _ORDERS * an_order)
        every, lasts = _disturbances(plant, loops / plant.period)
        warmup = max(warmup, 5 * lasts / plant.period)
        periods = max(periods, 50 * lasts / plant.period, 2 * every / plant.period)
        return RunLength(warmup, periods).in_whole_weeks(plant)

    @property
    def automatic(self) -> RunLength:
        """What is needed, longer for a finer precision, within the cap on one run."""
        needed = self.needed
        stretch = min(max(_USUAL_PRECISION / self.settings.precision, 1), 100)
        return self.within(
            RunLength(needed.warmup * stretch**0.5, needed.periods * stretch), MOST_EVENTS_PER_RUN
        )

    @property
    def length(self) -> RunLength:
        automatic, settings = self.automatic, self.settings
        warmup = automatic.warmup if settings.warmup is None else settings.warmup
        return RunLength(warmup, settings.periods or automatic.periods).in_whole_weeks(self.plant)

    @property
    def pilots(self) -> list[Job]:
        if self.settled:
            return []
        numbers = _PILOTS if flatten(self.plant).random else _PILOTS[:1]
        return [(self.plant, self.within(self.needed, MOST_EVENTS_PER_RUN), n) for n in numbers]

    def events(self, length: RunLength) -> float:
        return effort(self.plant, length) * self.throughput / planned_capacity(self.plant)

    def within(self, length: RunLength, events: float) -> RunLength:
        scale = min(events / self.events(length), 1.0)
        return RunLength(length.warmup * scale, length.periods * scale).in_whole_weeks(self.plant)

    def revise(self, runs: Sequence[Run]) -> "RunPlan":
        if any(run.deadlock for run in runs):
            return replace(self, settled=True)
        length = self.pilots[0][1]
        cut = mser(np.mean([run.curve for run in runs], axis=0))
        affordable = length == self.needed
        revised = self.paced_by(runs) if affordable else self
        too_short = revised.throughput < self.throughput / 2 or cut >= 0.5
        return replace(
            revised,
            detected=max(self.detected, cut * (length.warmup + length.periods)),
            rounds=self.rounds + 1,
            settled=not (too_short and affordable) or self.rounds + 1 == _MOST_PILOT_ROUNDS,
        )

    def paced_by(self, runs: Sequence[Run]) -> "RunPlan":
        seen = fmean(run.throughput for run in runs)
        return replace(self, throughput=min(max(seen, self.throughput / 100), capacity(self.plant)))


def first_plan(plant: Plant, settings: Settings) -> RunPlan:
    by_hand = settings.periods is not None and settings.warmup is not None
    return RunPlan(plant, settings, capacity(plant), settled=by_hand)


def mser(series: Floats) -> float:
    """MSER-5: the share of the series, half at most, whose removal leaves the surest mean.

    A short series is one of whole weeks, which need less batching or none.
    """
    size = max(5 * len(series) // CURVE_POINTS, 1)
    batches = series[: len(series) // size * size].reshape(-1, size).mean(axis=1)
    errors = [batches[cut:].var() / (len(batches) - cut) for cut in range(len(batches) // 2 + 1)]
    return int(np.argmin(errors)) / len(batches)


def _loops_to_fall_behind(plant: Plant) -> float:
    """Until the orders for a scarce fixture lag by all the open orders, others hide its shortage.

    That takes longest when it is only just scarce. The lag is then a random walk, and the steps of
    a fixture with a share p of the loops have a variance near 1 / p. It hides 1 - p of the lag.
    """
    table = routes(plant)
    shares = table.by_fixture(table.share, len(plant.fixtures))
    can_run_out = np.array([fixture.count for fixture in plant.fixtures]) < plant.pallets
    lag: float = plant.open_orders**2
    if plant.orders:
        lag = plant.flat_out * OPEN_FLAT_OUT**2 * parts_per_order(plant) / table.made_per_loop
    return lag * float((shares * (1 - shares))[can_run_out].max(initial=0))


def _time_down(plant: Plant, mttr: float) -> float:
    """Roughly, with the wait for the repair crew's next shift and the pauses in the repair."""
    week = timetable(plant)
    gaps = [week.lengths[gap].sum() for gap in week.gaps(week.repairs)]
    return float(mttr / week.share(week.repairs) + np.square(gaps).sum() / 2 / week.edges[-1])


def _disturbances(plant: Plant, rate: float) -> tuple[float, float]:
    """Of each kind of visit, set-up, move and repair: the most time between two, and most reach.

    Reach is the length of the one under way at a random instant, which a long tail draws out.
    """
    load, table = loads(plant), routes(plant)
    stretch = 1 / load.on_shift[table.group]
    kinds: list[tuple[Any, Any, Any]] = [
        (table.visits, table.duration * stretch, table.squared_cv),
        (table.visits * table.draws / table.lot, table.setup * stretch, table.cv**2),
    ]
    if plant.transport:
        moves = load.flows.sum()
        kinds.append((moves, load.work[-1] / moves, plant.transport.shape.variation**2))
    for often, failures in zip(load.breakdowns, load.failures, strict=True):
        if failures:
            down = _time_down(plant, failures.mttr)
            kinds.append((often, down, failures.repair.variation**2))
    per_loop, mean, squared_cv = map(np.hstack, zip(*kinds, strict=True))
    felt = per_loop * rate * mean >= _NEGLIGIBLE
    every, reach = 1 / (per_loop[felt] * rate), (mean * (1 + squared_cv))[felt]
    return float(every.max(initial=0)), float(reach.max(initial=0))
