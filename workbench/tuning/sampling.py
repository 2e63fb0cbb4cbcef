"""The search's simulation runs: on common random numbers, and never made twice.

A design's runs depend on the design and the seed alone, not on what was tried before it.
"""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean, variance

import numpy as np

import simulation
from analytic.jit import Floats
from simulation.measurement.deliveries import RunDelivery
from simulation.replication import effort
from sizing_core.requirements import Metric, Requirement, binding
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.findings import MixPlant, cover_in, mix_plants
from workbench.models.simulator import Simulator
from workbench.tuning.control_variates import Fit, fit

_SAMPLE_EVENTS = 2e6
"""A full sample: a twentieth of a confirmation. Designs share their luck, so it ranks them."""

_FINEST, _FIRST_CHECK = 0.3, 16
"""A steady design's sample is full sooner, once its half-width is this share of the precision asked
for. That is thrice a confirmation's finest. It is checked at so many runs, and at each doubling."""

FEWEST_RUNS = 4
"""In a full sample, and in the first look at a large one: enough for Student's interval to settle
a clear case."""

_SURE = simulation.Settings.confidence

_TURNS = 10
"""The loops that each pallet makes in a run, at least, so that the start is forgotten."""

_SETTING_UP = 2e4
"""What a run takes beside its events. That counts where a small book cannot be made longer."""

_WARMUP = 0.2
"""Of the measured time. What little of the start outlasts it is corrected by the confirmations."""


@dataclass
class Sample:
    """One design's runs so far. It is full at `size` runs, each of which takes `events`.

    `means` are the covers of its requirements, with the known luck taken out by `weights` for each
    mix. `covers` are the plain runs of the one that is met least, and `mean` and `variance` are
    that one's. The share on time is asked to be so many `times` what the scenario requires.
    """

    mixes: Sequence[MixPlant]
    length: simulation.RunLength
    size: int
    events: float
    covers: list[float] = field(default_factory=list)
    mean: float = 0.0
    variance: float = 0.0
    weights: Sequence[Sequence[float]] = ()
    deadlock: bool = False
    means: dict[Requirement, float] = field(default_factory=dict)
    fixtures: list[Floats] = field(default_factory=list)  # in use, and idle pallets, in each run
    runs: dict[Requirement, list[float]] = field(default_factory=dict)
    luck: list[Sequence[float]] = field(default_factory=list)  # by run, and within that by mix
    times: float = 1.0
    deliveries: dict[Requirement, list[RunDelivery]] = field(default_factory=dict)

    @property
    def is_full(self) -> bool:
        return len(self.covers) >= self.size

    def doubt(self, confidence: float) -> float:
        """The half-width of Student's interval for the `mean`."""
        mean, low, _ = simulation.t_interval(self.covers, confidence)
        return (mean - low) * math.sqrt(self.variance / (variance(self.covers) or 1.0))

    def add(self, runs: Sequence[simulation.Run]) -> None:
        self.luck += [run.luck for run in runs]
        uses = (run.fixtures for run in runs if run.fixtures)
        self.fixtures += [np.array([(f.in_use, f.idle_pallets) for f in use]) for use in uses]
        self.deadlock = any(run.deadlock for run in runs)
        for at, (plant, requirements) in enumerate(self.mixes):
            own = runs[at :: len(self.mixes)]
            for each in requirements:
                self.runs.setdefault(each, []).extend(cover_in(r, each, plant.period) for r in own)
                if each.metric is Metric.ON_TIME:
                    bare = (replace(r.delivery, details=b"") for r in own if r.delivery)
                    self.deliveries.setdefault(each, []).extend(bare)
        self._fit()

    def asking(self, times: float) -> "Sample":
        """The same runs, against so many times the share on time."""
        other = replace(self, times=times, fixtures=[*self.fixtures], luck=[*self.luck])
        other.runs = {each: [*covers] for each, covers in self.runs.items()}
        other.deliveries = {each: [*found] for each, found in self.deliveries.items()}
        if self.runs:
            other._fit()
        return other

    def punctuality(self, required: Requirement) -> float:
        """The notice that orders have, over that with which the share would be on time."""
        share = min(required.limit * self.times, 1.0)
        return 1 / fmean(each.notice_needed(share) or 1.0 for each in self.deliveries[required])

    @property
    def together(self) -> float:
        """The share of a run's orders that one mishap could make late: those open at once."""
        found = (each for own in self.deliveries.values() for each in own)
        return max((each.most_open / (each.orders or 1) for each in found), default=0.0)

    def _fit(self) -> None:
        fits: dict[Requirement, Fit] = {}
        plain = {
            each: [cover / (self.times if each in self.deliveries else 1.0) for cover in covers]
            for each, covers in self.runs.items()
        }
        for at, (plant, requirements) in enumerate(self.mixes):
            for each in requirements:
                is_made = each.metric is Metric.THROUGHPUT  # luck is counted in parts
                luck = np.divide(self.luck[at :: len(self.mixes)], each.limit) if is_made else None
                fits[each] = fit(plant, plain[each], luck)
        self.means = {each: found.mean for each, found in fits.items()}
        least = binding(self.means)
        self.covers, self.mean, self.variance = plain[least], *fits[least][1:]
        self.weights = [
            found.weights for each, found in fits.items() if each.metric is Metric.THROUGHPUT
        ]


class Sampler:
    def __init__(self, simulator: Simulator, typical: Design, stopper: Stopper) -> None:
        self._simulator, self._typical, self._stopper = simulator, typical, stopper
        self._samples: dict[Design, Sample] = {}
        self.replications = self.operations = 0
        self._times = 1.0

    def asking(self, times: float) -> "Sampler":
        """One that begins with these runs, for so many times the share on time."""
        other = copy(self)
        other._times, other.replications, other.operations = times, 0, 0
        other._samples = {design: each.asking(times) for design, each in self._samples.items()}
        return other

    @property
    def weight(self) -> float:
        """What the least full sample takes, in usual ones. A book cannot be run in part."""
        return max(FEWEST_RUNS / self._shortest[1], 1.0) if self._typical.scenario.orders else 1.0

    def sample(self, design: Design, runs: float = math.inf) -> Sample:
        """The design's sample, with at least `runs` runs unless it is full or has deadlocked."""
        if design not in self._samples:
            self._samples[design] = self._empty(design)
        sample, finest = self._samples[design], _FINEST * self._simulator.settings.precision
        while not sample.deadlock and (made := len(sample.covers)) < min(runs, sample.size):
            check = max(_FIRST_CHECK, 1 << made.bit_length())
            self._run(sample, range(made, int(min(runs, sample.size, check))))
            if len(sample.covers) == check and sample.doubt(_SURE) <= finest:
                sample.size = check
        return sample

    def _run(self, sample: Sample, numbers: range) -> None:
        jobs = [(mix.plant, sample.length, number) for number in numbers for mix in sample.mixes]
        flat_out = sum(not mix.plant.dated_orders for mix in sample.mixes)
        self._stopper.check(len(numbers) * flat_out * sample.events)
        sample.add(done := self._simulator.run(jobs, self._stopper))
        self.replications += len(jobs)
        self.operations += sum(run.operations for run in done)

    def _empty(self, design: Design) -> Sample:
        """Its runs are the shortest, doubled as often as its pallets need."""
        periods, size = self._shortest
        turn = design.pallets * design.network.made / design.scenario.demand.parts
        stretch = 2 ** max(0, math.ceil(math.log2(_TURNS * turn / periods)))
        mixes, length = _mixes(design), _length(stretch * periods)
        runs = max(FEWEST_RUNS, round(size) // stretch)
        return Sample(mixes, length, runs, _events(mixes, length), times=self._times)

    @cached_property
    def _shortest(self) -> tuple[float, float]:
        """The periods that the scenario's times call for, and how many such runs fill a sample.

        A stream's backlog may call for more than a sample has. The confirmations correct that.
        """
        simulator, mixes = self._simulator, mix_plants(self._typical)[0].apart()
        settings = simulation.Settings(simulator.settings.seed, "compiled")
        periods = simulation.plan(mixes[0].plant, settings, simulator.workers).periods
        if isinstance(mixes[-1].plant.dated_orders, simulation.Stream):
            most = periods * _SAMPLE_EVENTS / FEWEST_RUNS / _events(mixes, _length(periods))
            backlog = simulation.plan(mixes[-1].plant, settings, simulator.workers).periods
            periods = max(periods, min(backlog, most))
        return periods, _SAMPLE_EVENTS / _events(mixes, _length(periods))


def _mixes(design: Design) -> list[MixPlant]:
    return [each for mix in mix_plants(design) for each in mix.apart()]


def _events(mixes: Sequence[MixPlant], length: simulation.RunLength) -> float:
    """Of one run in the usual mix, and with orders of its twin flat out too."""
    if not any(each.plant.dated_orders for each in mixes):
        return effort(mixes[0].plant, length)
    return sum(effort(each.plant, length) + _SETTING_UP for each in mixes[:2])


def _length(periods: float) -> simulation.RunLength:
    return simulation.RunLength(_WARMUP * periods, periods)
