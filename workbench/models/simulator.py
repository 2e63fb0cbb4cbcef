"""Stage 2 as one study uses it: with its demand, settings, workers and report of progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import simulation
from workbench.scenario import Scenario


@dataclass(frozen=True)
class Simulator:
    scenario: Scenario
    settings: simulation.Settings
    workers: simulation.Workers
    progress: Callable[[str, float | None], object]

    def using(self, **settings: Any) -> "Simulator":
        return replace(self, settings=replace(self.settings, **settings))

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
