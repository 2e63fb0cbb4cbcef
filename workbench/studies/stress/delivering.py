"""Looks at a design with orders, in a scenario where one input is changed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import simulation
from simulation.model.flat_plant import flatten
from simulation.statistics.intervals import verdict
from sizing_core.requirements import TOLERANCE, Metric, Requirement
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.findings import Finding, MixPlant, cover_in, finding, mix_plants, tightest
from workbench.models.simulator import Simulator, TooLongError
from workbench.studies.stress.long_runs import LongRuns, finest_precision
from workbench.tuning.sampling import FEWEST_RUNS

_MOST_EVENTS = 1e8
"""In a long look, unless the design's own runs took more. A stream that all but fills the plant
would need any number."""

_OF_THE_GAP, _PILOTS = 0.25, 4
"""A long look is this precise, as a share of what the design has to spare or lacks, unless that
would take longer than so many pilots."""


class Seen(NamedTuple):
    """The least `cover` of any requirement, which is 0 if it would take too long to find."""

    cover: float
    verdict: simulation.Verdict


class Delivering:
    """Every variation must have the share on time that is asked of the design itself.

    Its own scenario would excuse the orders that the change has made hopeless.
    """

    def __init__(
        self, simulator: Simulator, design: Design, long: LongRuns, stopper: Stopper
    ) -> None:
        self.design, self._long, self._stopper = design, long, stopper
        self.own = Seen(long.tightest.cover, long.tightest.verdict)
        self.holds = self.own.cover + TOLERANCE >= 1
        self._usual = mix_plants(design)
        found = self._findings(self._usual, long.levels)
        self._own = {(each.requirement.metric, each.requirement.case): each for each in found}
        given, gap = simulator.settings, abs(self.own.cover - 1)
        wanted = min(_OF_THE_GAP * gap, given.precision)
        precision = max(wanted, finest_precision(given, long.pilot, _PILOTS))
        self._simulator = simulator.using(precision=precision)

    def short_look(self, varied: Design) -> Seen:
        """In the pilot's runs, or as few of them as settle it. Lateness usually shows first."""
        found = []
        for mix in (each for both in self._mixes(varied) for each in reversed(both.apart())):
            found.append(self._sampled(mix))
            if found[-1].verdict in ("short", "deadlock"):
                return found[-1]
        is_sure = all(each.verdict == "meets" for each in found)
        return Seen(min(found).cover, "meets" if is_sure else "marginal")

    def long_look(self, varied: Design) -> Seen:
        """As any design is simulated, until there is a verdict."""
        mixes, stops = self._mixes(varied), (self._stopper.deadline, self._stopper.should_stop)
        most = max(_MOST_EVENTS, 2 * sum(level.operations for level in self._long.levels))
        simulator = self._simulator.sharing(len(mixes))
        try:
            levels = simulator.estimate(
                "Checking the tightest margins", mixes, "verdict", *stops, most
            )
        except TooLongError:
            return Seen(0.0, "marginal")
        self._stopper.check()
        least = tightest(self._findings(mixes, levels))
        return Seen(least.cover, least.verdict)

    def _mixes(self, varied: Design) -> list[MixPlant]:
        found = []
        for (plant, required), own in zip(mix_plants(varied), self._usual, strict=True):
            shares = (each for each in own.requirements if each.metric is Metric.ON_TIME)
            others = (each for each in required if each.metric is not Metric.ON_TIME)
            found.append(MixPlant(plant, (*others, *shares)))
        return found

    def _findings(
        self, mixes: Sequence[MixPlant], levels: Sequence[simulation.Estimate]
    ) -> list[Finding]:
        pairs, period = zip(mixes, levels, strict=True), self.design.scenario.demand.period
        return [finding(each, level, period) for mix, level in pairs for each in mix.requirements]

    def _sampled(self, mix: MixPlant) -> Seen:
        pilot, plant = self._long.pilot, mix.plant
        most = len(pilot.covers) if flatten(plant).random else 1
        runs: list[simulation.Run] = []
        while True:
            numbers = range(len(runs), min(max(2 * len(runs), FEWEST_RUNS), most))
            runs += self._simulator.run([(plant, pilot.length, n) for n in numbers], self._stopper)
            if any(run.deadlock for run in runs):
                return Seen(0.0, "deadlock")
            found = [self._interval(runs, each) for each in mix.requirements]
            cover, low, high = np.min(found, axis=0).tolist()
            if (said := verdict(low, high, 1.0)) != "marginal" or len(runs) == most:
                return Seen(cover, said)

    def _interval(
        self, runs: Sequence[simulation.Run], required: Requirement
    ) -> tuple[float, float, float]:
        """From the runs alone, or if that is surer, from how they differ from the design's own."""
        own, period = self._own[required.metric, required.case], self.design.scenario.demand.period
        covers = np.array([cover_in(run, required, period) for run in runs])
        options = [(covers, 0.0)]
        if own.low:
            usual = self._long.pilot.runs[own.requirement][: len(covers)]
            options.append((covers - usual + own.cover, own.high - own.cover))
        found = []
        for some, doubt in options:
            mean = low = float(some.mean())
            if some.min() < some.max():
                mean, low, _ = simulation.t_interval(
                    some.tolist(), self._simulator.settings.confidence
                )
            found.append((math.hypot(mean - low, doubt), mean))
        half, mean = min(found)
        return mean, mean - half, mean + half
