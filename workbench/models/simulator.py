"""Stage 2 as one study uses it: with its demand, settings, workers and report of progress."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import simulation
from simulation.replication import Job
from sizing_core.requirements import Metric
from sizing_core.stopping import StoppedError, Stopper
from workbench.models.findings import MixPlant
from workbench.scenario import Scenario


class TooLongError(Exception):
    """The runs that an estimate wants next would take it past its `most_events`."""


@dataclass(frozen=True)
class Simulator:
    scenario: Scenario
    settings: simulation.Settings
    workers: simulation.Workers
    progress: Callable[[str, float | None], object]

    def using(self, **settings: Any) -> "Simulator":
        return replace(self, settings=replace(self.settings, **settings))

    def sharing(self, intervals: int) -> "Simulator":
        """So strict that so many intervals hold together, by Bonferroni's inequality."""
        error = (1 - self.settings.confidence) / intervals
        return self.using(confidence=1 - error) if intervals > 1 else self

    def run(self, jobs: Sequence[Job], stopper: Stopper) -> list[simulation.Run]:
        """All of them on the compiled engine, in order, unless it must stop first."""
        stops = stopper.deadline, stopper.should_stop
        done = dict(self.workers.run(jobs, self.settings.seed, "compiled", *stops))
        if len(done) < len(jobs):
            raise StoppedError("interrupted" if stopper.should_stop() else "time limit")
        return [done[index] for index in range(len(jobs))]

    def estimate(
        self,
        task: str,
        plants: Sequence[MixPlant],
        until: Literal["verdict", "precision"] = "verdict",
        deadline: float | None = None,
        should_stop: Callable[[], bool] = lambda: False,
        most_events: float = math.inf,
        weights: Sequence[Sequence[float]] = (),
    ) -> list[simulation.Estimate]:
        """Until what is required of each is settled, or known to the precision."""

        def progress(done: float, total: float) -> None:
            if total > most_events:
                raise TooLongError
            self.progress(task, done / total)

        return simulation.estimate(
            [each.plant for each in plants],
            [each.limit(Metric.THROUGHPUT) for each in plants],
            self.settings,
            self.workers,
            until=until,
            progress=progress,
            deadline=deadline,
            should_stop=should_stop,
            weights=weights,
            max_lead_time=plants[0].limit(Metric.LEAD_TIME) * self.scenario.demand.period,
            on_time=share if (share := plants[0].limit(Metric.ON_TIME)) <= 1 else None,
        )
