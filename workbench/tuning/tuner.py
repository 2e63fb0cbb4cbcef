"""A tuning run from start to end, and its entries in the result."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import simulation
from workbench.models.plant import plant_of
from workbench.models.problem import problem_of
from workbench.models.proposal import Proposal
from workbench.results import format as keys
from workbench.studies import sentences
from workbench.studies.records import candidate_record, equipment_line
from workbench.studies.simulated_records import simulated_record
from workbench.studies.stage_two import Lab, cheapest_that_meets
from workbench.tuning.bench import Bench, OutOfBudgetError, Sample
from workbench.tuning.changes import changes
from workbench.tuning.confirmation import Confirmation, Confirmed, Power, fresh_seed
from workbench.tuning.descent import Descent
from workbench.tuning.guide import Guide
from workbench.tuning.judge import Judge

_SEARCH_SHARE = 0.6
"""Of the time limit. The rest is kept for the confirmation."""

_MOST_EVENTS = 8e8
"""The search's effort: about a minute of one core. A longer time limit raises it."""

_NEAR_MISSES = 5


class Tuner:
    """Tunes from stage 1's `proposals`, which are the candidates of `result`."""

    def __init__(
        self, lab: Lab, proposals: Sequence[Proposal], result: keys.ResultData, seconds: float
    ) -> None:
        self._lab, self._proposals, self._result = lab, proposals, result
        self._scenario, self._seconds = lab.scenario, seconds
        self._bench = Bench(lab, lab.settings.seed, math.inf, max(_MOST_EVENTS, 1e6 * seconds))
        self._guide = Guide(problem_of(lab.scenario), result["settings"]["batch"])
        power = Power(lab.settings, lab.scenario.demand.parts, seconds)
        self._judge = Judge(self._bench, self._guide, power)
        self._rehearsals = Bench(lab, fresh_seed(lab.settings.seed, 0), math.inf, math.inf)
        self._confirmation = Confirmation(self._rehearsals, self._guide, power)
        self._stopped: keys.Stopped | None = None

    def run(self, spent: float) -> Proposal | None:
        """`spent` is the part of the time limit that has already gone, in seconds."""
        confirmed = None
        try:
            self._load_engine()
            start = time.monotonic() - min(spent, self._seconds / 3)
            self._bench.deadline = start + _SEARCH_SHARE * self._seconds
            self._rehearsals.deadline = start + self._seconds
            self._validate_candidates()
            self._search()
            confirmed = self._confirmation.run(self._finalists(), self._judge.avoid_deadlock)
        except OutOfBudgetError:
            self._stopped, confirmed = "time limit", self._best_so_far()
            return self._record(confirmed, is_confirmed=False)
        except KeyboardInterrupt:
            self._stopped, confirmed = "interrupted", self._best_so_far()
            return self._record(confirmed, is_confirmed=False)
        return self._record(confirmed, is_confirmed=confirmed is not None)

    def _load_engine(self) -> None:
        """One tiny run, so that compiling does not count against the time limit."""
        step = simulation.Step(0, 1.0)
        plant = simulation.Plant(
            (simulation.Group("", 1),), (simulation.Part("", 1, (step,)),), 1, 1
        )
        simulation.replicate([(plant, simulation.RunLength(0, 1), 0)], 0, "compiled")

    def _validate_candidates(self) -> None:
        candidates = self._result["candidates"]
        if candidates and "simulated" not in candidates[0]:
            lab = replace(self._lab, settings=replace(self._lab.settings, engine="compiled"))
            deadline = time.monotonic() + 0.15 * self._seconds
            lab.validate(self._proposals, candidates, deadline=deadline)
            self._result["recommended"] = cheapest_that_meets(candidates)

    def _search(self) -> None:
        try:
            Descent(self._bench, self._guide, self._judge).run(self._proposals)
        except OutOfBudgetError:
            timed_out = time.monotonic() >= self._bench.deadline
            self._stopped = "time limit" if timed_out else "effort limit"

    def _finalists(self) -> list[Proposal]:
        """Each passing equipment with its fewest pallets, and the baseline, cheapest first."""
        fewest: dict[Proposal, Proposal] = {}
        for sample in sorted(self._bench.samples.values(), key=lambda sample: sample.cost):
            if sample.passed:
                fewest.setdefault(sample.proposal.with_pallets(0), sample.proposal)
        finalists = list(fewest.values())
        if self._judge.best:  # among equal costs, as when pallets are free, the last found
            finalists.insert(0, self._judge.best.proposal)
        if rank := self._result["recommended"]:
            finalists.append(self._proposals[rank - 1])
        return sorted(finalists, key=lambda proposal: proposal.cost(self._scenario))

    def _best_so_far(self) -> Confirmed | None:
        """The cheapest finalist not yet refuted, with figures from a moment's runs."""
        failed = [proposal for proposal, _ in self._confirmation.failures]
        failed += [p for p, sample in self._rehearsals.samples.items() if sample.deadlock]
        proposal = next((each for each in self._finalists() if each not in failed), None)
        if proposal is None:
            return None
        given = self._lab.settings
        settings = replace(given, engine="compiled", seed=fresh_seed(given.seed, 99))
        lab = replace(self._lab, settings=settings, workers=simulation.Workers(1))
        plant = plant_of(self._scenario, proposal)
        [estimate] = lab.estimate("Stopping", [plant], deadline=time.monotonic() + 0.7)
        return Confirmed(proposal, estimate, settings)

    def _record(self, found: Confirmed | None, is_confirmed: bool) -> Proposal | None:
        result, scenario, rank = self._result, self._scenario, self._result["recommended"]
        tuned = None
        if found:
            tuned = candidate_record(scenario, found.proposal, rank=0)
            tuned["simulated"] = simulated_record(found.estimate, tuned["analytic"], found.settings)
            if result.pop("shortfall", None):
                result["notes"].append(f"By the queueing network alone: {result['summary']}")
        samples = list(self._bench.samples.values())
        origin = self._proposals[(rank or 1) - 1] if self._proposals else None
        tuning: keys.Tuning = {
            "baseline": rank,
            "saving": result["candidates"][rank - 1]["cost"] - tuned["cost"]
            if rank and tuned
            else None,
            "confirmed": is_confirmed,
            "changes": changes(scenario, origin, found.proposal) if origin and found else [],
            "near_misses": self._near_misses(tuned["cost"] if tuned else math.inf),
            "tried": [self._trial(sample) for sample in samples],
            "designs": len(samples),
            "ruled_out": len(self._judge.ruled_out - {s.proposal.with_pallets(0) for s in samples}),
            "replications": self._bench.replications + self._rehearsals.replications,
            "operations": self._bench.operations + self._rehearsals.operations,
            "confirmations": self._confirmation.attempts,
            "stopped": self._stopped,
        }
        result.update({"tuned": tuned, "tuning": tuning})
        if "shortfall" not in result:
            result["summary"] = sentences.of_tuning(scenario, tuned, tuning)
        return found.proposal if found else None

    def _near_misses(self, cost: float) -> list[keys.Trial]:
        """The cheaper designs that came closest, one for each list of equipment."""
        samples = {**self._bench.samples, **self._rehearsals.samples}.values()
        cheaper = sorted((s for s in samples if s.cost < cost), key=lambda sample: -sample.mean)
        nearest: dict[str, keys.Trial] = {}
        for sample in cheaper:
            line = equipment_line(sample.proposal.with_pallets(0))
            nearest.setdefault(line, {**self._trial(sample), "passed": False})
        return list(nearest.values())[:_NEAR_MISSES]

    def _trial(self, sample: Sample) -> keys.Trial:
        throughputs = [0.0, 0.0] if sample.deadlock else sample.throughputs
        mean, low, high = simulation.t_interval(throughputs, self._lab.settings.confidence)
        return {
            "cost": sample.cost,
            "equipment": equipment_line(sample.proposal),
            "throughput": mean,
            "low": low,
            "high": high,
            "passed": bool(sample.passed),
            "deadlock": sample.deadlock,
        }
