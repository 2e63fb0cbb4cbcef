"""A tuning run from start to end."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import simulation
from workbench.models.design import Design
from workbench.models.plant import plant_of
from workbench.models.problem import problem_of
from workbench.models.simulator import Simulator
from workbench.results.format import Stopped
from workbench.tuning.confirmation import Confirmation, Confirmed, Power, fresh_seed
from workbench.tuning.descent import Descent
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.pallets import PalletSearch
from workbench.tuning.sampling import OutOfBudgetError, Sampler

_SEARCH_SHARE = 0.6
"""Of the time limit. The rest is kept for the confirmation."""

_MOST_EVENTS = 8e8
"""The search's effort: about a minute of one core. A longer time limit raises it."""


def load_engine() -> None:
    """One tiny run, so that compiling does not count against the time limit."""
    part = simulation.Part("", 1, (simulation.Step(0, 1.0),))
    plant = simulation.Plant((simulation.Group("", 1),), (part,), 1, 1)
    simulation.replicate([(plant, simulation.RunLength(0, 1), 0)], 0, "compiled")


class Tuner:
    """Tunes from stage 1's `candidates`. `baseline` is the cheapest of them that meets demand."""

    def __init__(
        self,
        simulator: Simulator,
        candidates: Sequence[Design],
        baseline: Design | None,
        batch: int | None,
        seconds: float,
    ) -> None:
        self._simulator, self._candidates, self._baseline = simulator, candidates, baseline
        self._seconds, seed = seconds, simulator.settings.seed
        self.sampler = Sampler(simulator, seed, math.inf, max(_MOST_EVENTS, 1e6 * seconds))
        self._metamodel = Metamodel(problem_of(simulator.scenario), batch)
        power = Power(simulator.settings, simulator.scenario.demand.parts, seconds)
        self.search = PalletSearch(self.sampler, self._metamodel, power)
        self.rehearsals = Sampler(simulator, fresh_seed(seed, 0), math.inf, math.inf)
        self.confirmation = Confirmation(self.rehearsals, self._metamodel, power)
        self.stopped: Stopped | None = None
        self.confirmed = False

    def run(self, spent: float) -> Confirmed | None:
        """`spent` is the part of the time limit that has already gone, in seconds."""
        start = time.monotonic() - min(spent, self._seconds / 3)
        self.sampler.deadline = start + _SEARCH_SHARE * self._seconds
        self.rehearsals.deadline = start + self._seconds
        try:
            self._descend()
            winner = self.confirmation.run(self._finalists(), self.search.avoid_deadlock)
        except (OutOfBudgetError, KeyboardInterrupt) as error:
            self.stopped = "interrupted" if isinstance(error, KeyboardInterrupt) else "time limit"
            return self._best_so_far()
        self.confirmed = winner is not None
        return winner

    def _descend(self) -> None:
        try:
            Descent(self.sampler, self._metamodel, self.search).run(self._candidates)
        except OutOfBudgetError:
            timed_out = time.monotonic() >= self.sampler.deadline
            self.stopped = "time limit" if timed_out else "effort limit"

    def _finalists(self) -> list[Design]:
        """Each passing equipment with its fewest pallets, and the baseline, cheapest first."""
        fewest: dict[Design, Design] = {}
        for sample in sorted(self.sampler.samples.values(), key=lambda sample: sample.cost):
            if sample.passed:
                fewest.setdefault(sample.design.with_pallets(0), sample.design)
        # Among equal costs, as when pallets are free, the last found comes first.
        best = self.search.best.design if self.search.best else None
        finalists = filter(None, [best, *fewest.values(), self._baseline])
        return sorted(finalists, key=lambda design: design.cost)

    def _best_so_far(self) -> Confirmed | None:
        """The cheapest finalist not yet refuted, with figures from a moment's runs."""
        failed = [design for design, _ in self.confirmation.failures]
        failed += [each for each, sample in self.rehearsals.samples.items() if sample.deadlock]
        design = next((each for each in self._finalists() if each not in failed), None)
        if design is None:
            return None
        seed = fresh_seed(self._simulator.settings.seed, 99)
        quick = self._simulator.using(engine="compiled", seed=seed)
        quick = replace(quick, workers=simulation.Workers(1))
        [estimate] = quick.estimate("Stopping", [plant_of(design)], deadline=time.monotonic() + 0.7)
        return Confirmed(design, estimate, quick.settings)
