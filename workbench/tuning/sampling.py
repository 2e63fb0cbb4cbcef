"""The search's simulation runs: on common random numbers, and never made twice.

A design's runs depend on the design and the seed alone, not on what was tried before it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import variance

import numpy as np

import simulation
from analytic.jit import Floats
from simulation.replication import effort
from sizing_core.requirements import Metric, Requirement, binding
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.findings import MixPlant, cover_in, mix_plants
from workbench.models.plant import plant_of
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

_WARMUP = 0.2
"""Of the measured time. What little of the start outlasts it is corrected by the confirmations."""


@dataclass
class Sample:
    """One design's runs so far. It is full at `size` runs, each of which takes `events`.

    `means` are the covers of its requirements, with the known luck taken out by `weights` for each
    mix. `covers` are the plain runs of the one that is met least, and `mean` and `variance` are
    that one's.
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
        fits: dict[Requirement, Fit] = {}
        for at, (plant, requirements) in enumerate(self.mixes):
            own = slice(at, None, len(self.mixes))
            for each in requirements:
                covers = self.runs.setdefault(each, [])
                covers += [cover_in(run, each, plant.period) for run in runs[own]]
                is_made = each.metric is Metric.THROUGHPUT  # luck is counted in parts
                luck = np.divide(self.luck[own], each.limit) if is_made else None
                fits[each] = fit(plant, covers, luck)
        self.means = {each: found.mean for each, found in fits.items()}
        least = binding(self.means)
        self.covers, self.mean, self.variance = self.runs[least], *fits[least][1:]
        self.weights = [
            found.weights for each, found in fits.items() if each.metric is Metric.THROUGHPUT
        ]


class Sampler:
    def __init__(self, simulator: Simulator, typical: Design, stopper: Stopper) -> None:
        self._simulator, self._typical, self._stopper = simulator, typical, stopper
        self._samples: dict[Design, Sample] = {}
        self.replications = self.operations = 0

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
        self._stopper.check(len(jobs) * sample.events)
        sample.add(done := self._simulator.run(jobs, self._stopper))
        self.replications += len(jobs)
        self.operations += sum(run.operations for run in done)

    def _empty(self, design: Design) -> Sample:
        """Its runs are the shortest, doubled as often as its pallets need."""
        periods, size = self._shortest
        turn = design.pallets * design.network.made / design.scenario.demand.parts
        stretch = 2 ** max(0, math.ceil(math.log2(_TURNS * turn / periods)))
        mixes, length = mix_plants(design), _length(stretch * periods)
        runs = max(FEWEST_RUNS, size // stretch)
        return Sample(mixes, length, runs, effort(mixes[0].plant, length))

    @cached_property
    def _shortest(self) -> tuple[float, int]:
        """The periods that the scenario's times call for, and how many such runs fill a sample."""
        simulator, plant = self._simulator, plant_of(self._typical)
        settings = simulation.Settings(simulator.settings.seed, "compiled")
        periods = simulation.plan(plant, settings, simulator.workers).periods
        return periods, round(_SAMPLE_EVENTS / effort(plant, _length(periods)))


def _length(periods: float) -> simulation.RunLength:
    return simulation.RunLength(_WARMUP * periods, periods)
