"""Stage 2 as one study uses it: with its demand, settings, workers and report of progress."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import simulation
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

    def estimate(
        self,
        task: str,
        plants: Sequence[simulation.Plant],
        until: Literal["verdict", "precision"] = "verdict",
        deadline: float | None = None,
        should_stop: Callable[[], bool] = lambda: False,
        most_events: float = math.inf,
        needed: Sequence[float] | None = None,
        weights: Sequence[Sequence[float]] = (),
    ) -> list[simulation.Estimate]:
        """Against the scenario's demand, unless each plant has a throughput that is `needed`."""

        def progress(done: float, total: float) -> None:
            if total > most_events:
                raise TooLongError
            self.progress(task, done / total)

        return simulation.estimate(
            plants,
            needed or self.scenario.demand.parts,
            self.settings,
            self.workers,
            until=until,
            progress=progress,
            deadline=deadline,
            should_stop=should_stop,
            weights=weights,
        )
