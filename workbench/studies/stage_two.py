"""Simulating proposals, and gathering the evidence that a report shows of the chosen one."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Literal

import simulation
from workbench.errors import InputError
from workbench.models.plant import Feature, plant_of
from workbench.models.proposal import Proposal
from workbench.results import format as keys
from workbench.scenario import Scenario
from workbench.studies.options import Progress, Running
from workbench.studies.simulated_records import simulated_record

_OTHER_PALLETS = (0.25, 0.5, 0.75, 1.5)
_RUNS_PER_POINT = 4
_LOOPS_PER_RUN = 1000


@dataclass(frozen=True)
class Lab:
    """Where a study's simulations run."""

    scenario: Scenario
    settings: simulation.Settings
    workers: simulation.Workers
    progress: Progress

    def estimate(
        self,
        task: str,
        plants: Sequence[simulation.Plant],
        until: Literal["verdict", "precision"] = "verdict",
        deadline: float | None = None,
    ) -> list[simulation.Estimate]:
        return simulation.estimate(
            plants,
            self.scenario.demand.parts,
            self.settings,
            self.workers,
            until=until,
            progress=lambda done, total: self.progress(task, done / total),
            deadline=deadline,
        )

    def validate(
        self,
        proposals: Sequence[Proposal],
        candidates: Sequence[keys.Candidate],
        features: Collection[Feature] = tuple(Feature),
        deadline: float | None = None,
    ) -> None:
        """Simulate the proposals on common random numbers, and enter the figures in candidates."""
        plants = [plant_of(self.scenario, proposal, features) for proposal in proposals]
        estimates = self.estimate("Simulating", plants, deadline=deadline)
        for candidate, estimate in zip(candidates, estimates, strict=True):
            cqn = candidate["analytic"]
            candidate["simulated"] = simulated_record(estimate, cqn, self.settings)

    def pallet_points(
        self, proposal: Proposal, simulated: keys.Simulated, others: bool
    ) -> list[keys.PalletPoint]:
        """The design as simulated, and with `others` a few short runs at other pallet counts."""
        own = proposal.design.pallets
        counts = sorted({max(1, round(own * share)) for share in _OTHER_PALLETS} - {own})
        points = [_point(own, simulated)]
        if others and simulated["replications"] and not simulated["deadlock"]:
            self.progress("Simulating other numbers of pallets", None)
            plant = plant_of(self.scenario, proposal)
            periods = max(_LOOPS_PER_RUN, 10 * own) * plant.batch / (simulated["throughput"] or 1.0)
            length = simulation.RunLength(simulated["warmup"], min(periods, simulated["periods"]))
            jobs = [
                (replace(plant, pallets=count), length, number)
                for count in counts
                for number in range(_RUNS_PER_POINT)
            ]
            seed, engine = self.settings.seed, self.settings.engine
            runs = iter(simulation.replicate(jobs, seed, engine, self.workers))
            for count in counts:
                ours = [next(runs) for _ in range(_RUNS_PER_POINT)]
                points.append(self._rough_point(replace(plant, pallets=count), ours))
        return sorted(points, key=lambda point: point["pallets"])

    def _rough_point(self, plant: simulation.Plant, runs: list[simulation.Run]) -> keys.PalletPoint:
        locked = any(run.deadlock for run in runs)
        samples = [0.0 if locked else run.throughput for run in runs]
        mean, low, high = simulation.t_interval(samples, self.settings.confidence)
        return {
            "pallets": plant.pallets,
            "throughput": mean,
            "low": max(low, 0.0),
            "high": high,
            "lead_time": plant.pallets * plant.batch * plant.period / mean if mean else None,
            "deadlock": locked,
        }


@contextmanager
def open_lab(scenario: Scenario, running: Running, progress: Progress) -> Iterator[Lab]:
    names = (field.name for field in fields(simulation.Settings))
    settings = simulation.Settings(**{name: getattr(running, name) for name in names})
    try:
        with simulation.Workers(running.jobs, running.scheduler) as workers:
            yield Lab(scenario, settings, workers, progress)
    except simulation.ClusterError as error:
        raise InputError.at("--scheduler", str(error)) from error


def cheapest_that_meets(candidates: Sequence[keys.Candidate]) -> int | None:
    passed = (each for each in candidates if each["simulated"]["verdict"] == "meets")
    return next((each["rank"] for each in passed), None)


def _point(pallets: int, simulated: keys.Simulated) -> keys.PalletPoint:
    return {
        "pallets": pallets,
        "throughput": simulated["throughput"],
        "low": simulated["low"],
        "high": simulated["high"],
        "lead_time": simulated["lead_time"],
        "deadlock": simulated["verdict"] == "deadlock",
    }
