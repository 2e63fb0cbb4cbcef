"""Varied designs against the design itself, on common random numbers.

Long runs tell what the design makes. Shorter ones tell only how much a variation changes that,
which they know far better than either figure, since both share their luck.
"""

import math
from collections.abc import Sequence
from copy import copy
from statistics import fmean, stdev

import numpy as np

import simulation
from analytic.problem import TOLERANCE
from simulation.model.distributions import Floats
from workbench.models.design import Design
from workbench.models.needs import Need, needs
from workbench.models.simulator import Simulator
from workbench.tuning.sampling import FEWEST_RUNS
from workbench.tuning.stopping import StoppedError, Stopper

LOCKED = 1e-6
"""The cover of a design that deadlocks. It is not 0, so that it can be divided by."""

_RUNS = 16
"""In a full sample: enough for an interval, and to give an eighth of them to a rough look."""

_WARMUPS = 4
"""A run measures for at least so many times its warm-up, which is otherwise most of the work."""

_CLEAR = 2
"""The standard errors of a full sample, unpaired, that make a change plain once it is paired."""


class Comparison:
    """A design's *cover* is its throughput over what is needed, for the need that it meets least.

    `levels` are the long runs of the design's own needs. They give its own `cover`, give or take
    the `doubt`. A full sample has `size` runs, and can measure a change of `resolution`. A `rough`
    look has fewer.
    """

    def __init__(
        self,
        simulator: Simulator,
        design: Design,
        levels: Sequence[simulation.Estimate],
        inputs: int,
        stopper: Stopper,
    ) -> None:
        self.design, self.stopper = design, stopper
        self._simulator, self._needs, self._levels = simulator, needs(design), levels
        self._runs: dict[simulation.Plant, list[simulation.Run]] = {}
        self.confidence = simulator.settings.confidence
        every = range(len(levels))
        self.length, self.size = _sized(levels[self._least(every)], inputs)
        self.rough = math.ceil(self.size / 8)
        self._judge(every)

    def need_by_need(self) -> list["Comparison"]:
        """One for each need alone. They all share their runs."""
        alone = [copy(self) for _ in self._needs]
        for at, each in enumerate(alone):
            each._judge([at])
        return alone

    def _least(self, needs: Sequence[int]) -> int:
        return min(needs, key=lambda at: self._levels[at].throughput / self._needs[at].throughput)

    def _judge(self, needs: Sequence[int]) -> None:
        self._judged, least = needs, self._least(needs)
        level, need = self._levels[least], self._needs[least]
        self.level, self.cover = level, level.throughput / _enough(need)
        self.doubt = (level.high - level.throughput) / need.throughput
        spread = stdev(level.uncorrected) if level.replications > 1 else 0.0
        error = spread * math.sqrt(level.periods / (self.length.periods * self.size))
        one_loop = self.design.batch / self.length.periods
        self.resolution = _CLEAR * max(error, one_loop) / level.throughput

    def covers(self, needed: Sequence[Need], runs: int) -> Floats:
        """A variation's cover in each of its first runs, set against the design's own same run."""
        found = []
        for at in self._judged:
            need, own, level = needed[at], self._needs[at], self._levels[at]
            made, usual = (self._first(each.plant, runs) for each in (need, own))
            # The weights were fitted to the design itself, and may not suit a large variation.
            options = (_made(made, each) - _made(usual, each) for each in ((), level.weights))
            paired = min(options, key=np.var) + level.throughput
            flows = _made(made).all() and paired.mean() > 0
            found.append(paired / _enough(need) if flows else np.full(runs, LOCKED))
        return min(found, key=fmean)

    def _first(self, plant: simulation.Plant, runs: int) -> list[simulation.Run]:
        """No run is made twice, so a change of demand alone costs nothing."""
        made, simulator, stopper = self._runs.setdefault(plant, []), self._simulator, self.stopper
        jobs = [(plant, self.length, number) for number in range(len(made), runs)]
        seed, stops = simulator.settings.seed, (stopper.deadline, stopper.should_stop)
        done = dict(simulator.workers.run(jobs, seed, "compiled", *stops))
        if len(done) < len(jobs):
            raise StoppedError("interrupted" if stopper.should_stop() else "time limit")
        made += [done[index] for index in range(len(jobs))]
        return made[:runs]


def _made(runs: Sequence[simulation.Run], weights: Sequence[float] = ()) -> Floats:
    return np.array([run.corrected(weights).throughput for run in runs])


def _enough(need: Need) -> float:
    return need.throughput * (1 - TOLERANCE)


def _sized(level: simulation.Estimate, inputs: int) -> tuple[simulation.RunLength, int]:
    """The length and number of a full sample's runs: an equal share of the long runs' effort."""
    if level.replications == 1:  # nothing is random
        return simulation.RunLength(level.warmup, level.periods), 1
    in_all = level.replications * level.periods / inputs
    periods = min(max(in_all / _RUNS, _WARMUPS * level.warmup), level.periods)
    runs = min(max(round(in_all / periods), FEWEST_RUNS), level.replications)
    return simulation.RunLength(level.warmup, periods), runs
