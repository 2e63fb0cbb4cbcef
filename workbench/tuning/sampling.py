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
from workbench.models.design import Design
from workbench.models.needs import Need, needs
from workbench.models.plant import plant_of
from workbench.models.simulator import Simulator
from workbench.tuning.control_variates import fit
from workbench.tuning.stopping import StoppedError, Stopper

_SAMPLE_EVENTS = 2e6
"""A full sample: a tenth of a confirmation. Designs share their luck, so this ranks them well."""

FEWEST_RUNS = 4
"""In a full sample, and in the first look at a large one: enough for Student's interval to settle
a clear case."""

_TURNS = 10
"""The loops that each pallet makes in a run, at least, so that the start is forgotten."""

_WARMUP = 0.2
"""Of the measured time. What little of the start outlasts it is corrected by the confirmations."""


@dataclass
class Sample:
    """One design's runs so far. It is full at `size` runs, each of which takes `events`.

    With several needs, `throughputs` are those of the one that is met least, scaled as if it were
    the scenario's demand. So are their `mean` and `variance`, which have the known luck taken out,
    by `weights` for each need. `by_lead_time` says that this need is set by the limit on lead time.
    """

    plant: simulation.Plant
    length: simulation.RunLength
    size: int
    events: float
    throughputs: list[float] = field(default_factory=list)
    mean: float = 0.0
    variance: float = 0.0
    weights: Sequence[Sequence[float]] = ()
    deadlock: bool = False
    fixtures: list[Floats] = field(default_factory=list)  # in use, and idle pallets, in each run
    needs: Sequence[Need] = ()
    by_lead_time: bool = False
    made: list[float] = field(default_factory=list)  # by run, and within that by need
    luck: list[Sequence[float]] = field(default_factory=list)  # likewise

    def doubt(self, confidence: float) -> float:
        """The half-width of Student's interval for the `mean`."""
        mean, low, _ = simulation.t_interval(self.throughputs, confidence)
        return (mean - low) * math.sqrt(self.variance / (variance(self.throughputs) or 1.0))

    def add(self, runs: Sequence[simulation.Run], demand: float) -> None:
        self.made += [run.throughput for run in runs]
        self.luck += [run.luck for run in runs]
        uses = (run.fixtures for run in runs if run.fixtures)
        self.fixtures += [np.array([(f.in_use, f.idle_pallets) for f in use]) for use in uses]
        self.deadlock = any(run.deadlock for run in runs)
        step = len(self.needs)
        own = [(need, slice(at, None, step)) for at, need in enumerate(self.needs)]
        fits = [fit(need.plant, self.made[its], self.luck[its]) for need, its in own]
        least = min(range(step), key=lambda at: fits[at].mean / self.needs[at].throughput)
        need, scale = self.needs[least], demand / self.needs[least].throughput
        self.throughputs = [scale * each for each in self.made[least::step]]
        self.mean, self.variance = scale * fits[least].mean, scale**2 * fits[least].variance
        self.weights = [each.weights for each in fits]
        self.by_lead_time = need.throughput > need.demand


class Sampler:
    def __init__(self, simulator: Simulator, typical: Design, stopper: Stopper) -> None:
        self._simulator, self._typical, self._stopper = simulator, typical, stopper
        self._samples: dict[Design, Sample] = {}
        self.replications = self.operations = 0
        self.events = 0.0

    def sample(self, design: Design, runs: float = math.inf) -> Sample:
        """The design's sample, with at least `runs` runs unless it is full or has deadlocked."""
        if design not in self._samples:
            self._samples[design] = self._empty(design)
        sample, simulator = self._samples[design], self._simulator
        numbers = range(len(sample.throughputs), int(min(runs, sample.size)))
        if sample.deadlock or not numbers:
            return sample
        jobs = [(need.plant, sample.length, number) for number in numbers for need in sample.needs]
        done, seed = {}, simulator.settings.seed
        for index, run in simulator.workers.run(jobs, seed, "compiled", self._stopper.deadline):
            self._stopper.check()
            done[index] = run
        if len(done) < len(jobs):
            raise StoppedError("time limit")
        sample.add([done[at] for at in range(len(jobs))], design.scenario.demand.parts)
        self.replications += len(jobs)
        self.events += len(jobs) * sample.events
        self.operations += sum(run.operations for run in done.values())
        return sample

    def _empty(self, design: Design) -> Sample:
        """Its runs are the shortest, doubled as often as its pallets need."""
        periods, size = self._shortest
        turn = design.pallets * design.network.made / design.scenario.demand.parts
        stretch = 2 ** max(0, math.ceil(math.log2(_TURNS * turn / periods)))
        own, length = needs(design), _length(stretch * periods)
        plant, runs = own[0].plant, max(FEWEST_RUNS, size // stretch)
        return Sample(plant, length, runs, effort(plant, length), needs=own)

    @cached_property
    def _shortest(self) -> tuple[float, int]:
        """The periods that the scenario's times call for, and how many such runs fill a sample."""
        simulator, plant = self._simulator, plant_of(self._typical)
        settings = simulation.Settings(simulator.settings.seed, "compiled")
        periods = simulation.plan(plant, settings, simulator.workers).periods
        return periods, round(_SAMPLE_EVENTS / effort(plant, _length(periods)))


def _length(periods: float) -> simulation.RunLength:
    return simulation.RunLength(_WARMUP * periods, periods)
