"""The search's simulation runs: compiled, on common random numbers, and never made twice."""

import math
import statistics
import time
from dataclasses import dataclass, field, replace

import simulation
from simulation.replication import effort
from workbench.models.design import Design
from workbench.models.plant import plant_of
from workbench.models.simulator import Simulator


class OutOfBudgetError(Exception):
    """Unwinds a search that has used its time or its effort."""


@dataclass
class Sample:
    """One design's runs so far. `events` is the effort of one run."""

    design: Design
    plant: simulation.Plant
    length: simulation.RunLength
    events: float
    throughputs: list[float] = field(default_factory=list)
    deadlock: bool = False
    passed: bool | None = None

    @property
    def cost(self) -> float:
        return self.design.cost

    @property
    def mean(self) -> float:
        return 0.0 if self.deadlock else statistics.fmean(self.throughputs)

    @property
    def deviation(self) -> float:
        return statistics.stdev(self.throughputs)

    @property
    def error(self) -> float:
        return self.deviation / math.sqrt(len(self.throughputs))


class Sampler:
    def __init__(self, simulator: Simulator, seed: int, deadline: float, budget: float) -> None:
        self.simulator, self._seed = simulator, seed
        self.deadline, self._budget = deadline, budget
        self.samples: dict[Design, Sample] = {}
        self.replications = self.operations = 0
        self._events = 0.0
        self._lengths: dict[tuple[int, int], simulation.RunLength] = {}

    def sample(self, design: Design, runs: int) -> Sample:
        """The design's sample, extended to `runs` runs unless it deadlocks."""
        sample = self.samples.get(design) or self._new(design)
        numbers = range(len(sample.throughputs), runs)
        if numbers and not sample.deadlock:
            if self._events > self._budget:
                raise OutOfBudgetError
            jobs = [(sample.plant, sample.length, number) for number in numbers]
            done = dict(self.simulator.workers.run(jobs, self._seed, "compiled", self.deadline))
            if len(done) < len(jobs):
                raise OutOfBudgetError
            sample.throughputs += [done[index].throughput for index in range(len(jobs))]
            sample.deadlock = any(run.deadlock for run in done.values())
            self.samples[design] = sample
            self.replications += len(jobs)
            self.operations += sum(run.operations for run in done.values())
            self._events += sample.events * len(jobs)
        return sample

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfBudgetError

    def _new(self, design: Design) -> Sample:
        simulator = self.simulator
        plant = plant_of(design)
        # Designs of about the same size share a run length, which keeps their runs paired.
        size = (max(plant.pallets, 64).bit_length(), plant.batch)
        if size not in self._lengths:
            settings = replace(simulator.settings, seed=self._seed, engine="compiled")
            planned = simulation.plan(plant, settings, simulator.workers)
            # A long warm-up is mostly MSER's caution, which a search can do without.
            warmup = planned.warmup if settings.warmup is not None else planned.periods / 5
            self._lengths[size] = replace(planned, warmup=min(planned.warmup, warmup))
        length = self._lengths[size]
        return Sample(design, plant, length, effort(plant, length))
