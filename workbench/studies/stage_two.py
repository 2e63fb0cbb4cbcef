"""The steps that a study takes in simulation. Each enters what it finds in the result."""

import math
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import simulation
from sizing_core.requirements import Metric
from sizing_core.stopping import StoppedError, Stopper
from workbench.errors import InputError
from workbench.models.design import Design
from workbench.models.findings import MixPlant, mix_plants
from workbench.models.plant import Feature, plant_of
from workbench.models.requirements import requirements_of
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.view import REFINED, ResultView
from workbench.scenario import Scenario
from workbench.studies.auditing import audit_plants, enter_audit
from workbench.studies.compiling import Compiler
from workbench.studies.control import Control, mark_cut_short
from workbench.studies.engines import Engines
from workbench.studies.evidence import enter_history, enter_pallet_curve, other_pallets
from workbench.studies.past import past_record, simulated_flow_times, why_not_compared
from workbench.studies.records.candidate import candidate_record
from workbench.studies.records.delivery import enter_orders
from workbench.studies.records.quote import enter_quote
from workbench.studies.records.simulated import (
    enter_simulated_cases,
    enter_simulated_shares,
    simulated_record,
)
from workbench.studies.records.tuning import enter_tuning
from workbench.studies.running import Running
from workbench.studies.simulated_baseline import enter_simulated_baseline
from workbench.studies.stress.long_runs import long_runs
from workbench.studies.stress.margins import enter_margins
from workbench.studies.stress.sentences import NO_MARGINS
from workbench.tuning import tuner

_AUDIT_OF_CASES = (
    "The audit's steps and their verdicts are for the usual demand and mix, with no limit on lead"
    " time. The design's own verdict is for all that the scenario asks."
)


class StageTwo:
    """Once the study is cancelled, each step that is left only says that it was left out."""

    def __init__(self, engines: Engines, control: Control, result: keys.ResultData) -> None:
        self.engines, self._control, self._result = engines, control, result
        self._winner: tuner.Winner | None = None
        self._quoted: list[tuple[Design, keys.Candidate]] = []
        self.estimates: dict[Design, simulation.Estimate] = {}  # at the usual demand
        self.rules: Mapping[str, Any] = {}  # the user's own, in place of the scenario's

    def validate(
        self,
        designs: Sequence[Design],
        seconds: float | None = None,
        features: Collection[Feature] = tuple(Feature),
    ) -> None:
        """Simulate the candidates on common random numbers, and recommend one."""
        self._enter(designs, self._estimates(designs, seconds, features))

    def call_up(self, reserve: Sequence[Design], designs: list[Design]) -> None:
        """Where cheaper candidates fail, what was left out as spare may be just what they lack.

        The cheapest of it that passes joins the `designs`, unless one as cheap has passed.
        """
        result, rank = self._result, self._result["recommended"]
        hopeful = [each for each in reserve if not rank or each.cost < designs[rank - 1].cost]
        if not hopeful or "simulation" in result.get("cut_short", {}):
            return
        for design, found in zip(hopeful, self._estimates(hopeful), strict=True):
            refined = ResultView(result).model is REFINED
            record = candidate_record(design, len(designs) + 1, refined=refined)
            self._judge(design, found, record)
            if record["simulated"]["verdict"] == "meets":
                designs.append(design)
                result["candidates"].append(record)
                result["recommended"] = record["rank"]
                result["search"]["left_out"] -= 1
                result["search"]["ranked"] = False
                return

    def tune(
        self,
        designs: Sequence[Design],
        batch: int | None,
        seconds: float,
        quote: Design | None = None,
    ) -> None:
        self.engines.load_compiled()
        if self._skips("tuning"):
            return
        simulator, rank = self.engines.simulator, self._result["recommended"]
        baseline = designs[rank - 1] if rank else None
        refined = self._result.get("refined")
        starts = [designs[refined["rank"] - 1], *designs] if refined else designs
        cancelled = self._control.cancelled
        tuning = tuner.tune(simulator, starts, baseline, batch, seconds, cancelled, quote)
        enter_tuning(tuning, simulator, designs, self._result)
        if quote:
            enter_quote(quote, tuning, simulator.scenario, self._result)
            self._quoted = [(quote, self._result["quoted"])]
        self.engines.record("tuning", "compiled")
        mark_cut_short(self._result, "tuning", tuning.stopped)
        self._winner = tuning.winner

    def audit(self, designs: Sequence[Design], seconds: float | None = None) -> None:
        """Of the recommended candidate, or else the first, or else the tuned design.

        It gets figures if it has none yet.
        """
        if self._skips("audit"):
            return
        at = (self._result.get("recommended") or 1) - 1
        if designs:
            design, candidate = designs[at], self._result["candidates"][at]
        elif self._winner and (tuned := self._result["tuned"]):
            design, candidate = self._winner.design, tuned
        else:
            self._result["notes"].append("There is no audit, since there is no design to audit.")
            return
        plants = audit_plants(design)
        usual = (each for each in requirements_of(design.scenario) if not each.case)
        demand = tuple(each for each in usual if each.metric is not Metric.LEAD_TIME)
        found = self.engines.estimate(
            "audit", [MixPlant(p, demand) for p in plants.values()], seconds
        )
        if design.scenario.has_cases:
            self._result["notes"].append(_AUDIT_OF_CASES)
            if "simulated" not in candidate:
                self.validate(designs[:1], seconds)
        elif "simulated" not in candidate:
            self._enter(designs, [found[-1:]])
        steps = dict(zip(plants, found, strict=True))
        enter_audit(steps, self.engines.simulator, candidate, self._result)

    def stress(self, designs: Sequence[Design], seconds: float | None = None) -> None:
        """Of the chosen design. It gets figures if it has none yet."""
        result, winner, chosen = self._result, self._winner, keys.chosen(self._result)
        self.engines.load_compiled()
        if chosen is None or self._skips("stress"):
            return
        design = winner.design if winner else designs[chosen["rank"] - 1]
        simulator = self.engines.simulator = self.engines.simulator.using(engine="compiled")
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        stopper = Stopper(self._control.cancelled, deadline)
        self.engines.record("stress", "compiled")
        try:
            long = long_runs(simulator, design, stopper)
            if "simulated" not in chosen:
                self._enter([design], [long.levels])
            stopper.check()
            if all(level.low for level in long.levels):
                enter_margins(simulator, design, long, stopper, result)
            else:
                result["notes"].append(NO_MARGINS)
        except StoppedError as error:
            mark_cut_short(result, "stress", error.reason)

    def conclude(
        self,
        designs: Sequence[Design],
        trace: Path | None,
        features: Collection[Feature] = tuple(Feature),
        vary_pallets: bool = False,
    ) -> None:
        """Check the chosen design in SimPy, and gather what a report shows of it."""
        result, simulator, winner = self._result, self.engines.simulator, self._winner
        chosen = keys.chosen(result)
        if chosen is None or "simulated" not in chosen:
            return
        design = winner.design if winner else designs[chosen["rank"] - 1]
        plant, simulated = self._ruled(plant_of(design, features)), chosen["simulated"]
        enter_orders(design, winner.estimates[0] if winner else self.estimates[design], result)
        seed = (winner or simulator).settings.seed
        self.engines.cross_check(plant, simulated, seed)
        judged = [*zip(designs, result["candidates"], strict=True), *self._quoted]
        judged += [(design, chosen)] if winner else []
        enter_simulated_baseline(
            judged, self.engines, features, result["settings"].get("time_limit")
        )
        others = []
        # Points for the usual demand alone would suggest pallets that cases or orders rule out.
        vary_pallets &= not (design.scenario.has_cases or design.scenario.orders)
        if vary_pallets and "tuning" not in result.get("cut_short", {}):
            others = other_pallets(simulator, plant, simulated, self._control.cancelled)
        enter_pallet_curve(design, simulated, others, result)
        if simulated["replications"] and not self._skips("evidence"):
            enter_history(design, plant, simulated, simulator.using(seed=seed), trace, result)
        elif trace:
            result["notes"].append("There is no trace, since the simulation was cut short.")

    def compare_with_past(self, design: Design) -> None:
        """After `conclude`, where the book says when its orders were really done."""
        scenario, result = design.scenario, self._result
        if not (scenario.book and any(scenario.book.completed) and "orders" in result):
            return
        if reason := why_not_compared(scenario):
            result["notes"].append(reason)
            return
        plant, cancelled = self._ruled(plant_of(design)), self._control.cancelled
        flow_times = simulated_flow_times(plant, self.engines.simulator, cancelled)
        if flow_times is not None:
            result["past"] = past_record(scenario, flow_times)
        elif not self._skips("evidence"):
            result["notes"].append("A run deadlocked, so there is no comparison with the past.")

    def _enter(
        self, designs: Sequence[Design], estimates: Sequence[Sequence[simulation.Estimate]]
    ) -> None:
        """The first candidates' figures in each mix. The cheapest that passes is recommended."""
        judged = self._result["candidates"][: len(estimates)]
        for record, design, found in zip(judged, designs, estimates, strict=False):
            self._judge(design, found, record)
        passed = (each for each in judged if each["simulated"]["verdict"] == "meets")
        best = min(passed, key=lambda each: round(each["cost"], 4), default=None)
        self._result["recommended"] = best["rank"] if best else None

    def _judge(
        self, design: Design, found: Sequence[simulation.Estimate], record: keys.Candidate
    ) -> None:
        settings = self.engines.simulator.settings
        self.estimates[design] = found[0]
        record["simulated"] = simulated_record(found[0], record["analytic"], settings)
        enter_simulated_shares(design, found[0], record["simulated"])
        enter_simulated_cases(design, found, record["simulated"])

    def _estimates(
        self,
        designs: Sequence[Design],
        seconds: float | None = None,
        features: Collection[Feature] = tuple(Feature),
    ) -> list[list[simulation.Estimate]]:
        """Of each design in each mix."""
        plants = [each for design in designs for each in mix_plants(design, features)]
        plants = [each._replace(plant=self._ruled(each.plant)) for each in plants]
        size = len(plants) // len(designs)
        found = self.engines.estimate("simulation", plants, seconds, size)
        return [found[at : at + size] for at in range(0, len(found), size)]

    def _ruled(self, plant: simulation.Plant) -> simulation.Plant:
        return replace(plant, **self.rules) if self.rules else plant

    def _skips(self, step: keys.Step) -> bool:
        if cancelled := self._control.cancelled():
            mark_cut_short(self._result, step, "interrupted")
        return cancelled


@contextmanager
def stage_two(
    scenario: Scenario, running: Running, control: Control, result: keys.ResultData
) -> Iterator[StageTwo]:
    """Open it before stage 1, so that a wrong address fails at once and compiling gets ahead."""
    try:
        workers = simulation.Workers(running.jobs, running.scheduler)
        with workers, closing(Compiler()) as compiler:
            if running.engine != "simpy":
                compiler.start(running.jobs)
            simulator = Simulator(scenario, running.settings, workers, control.progress)
            engines = Engines(running.engine, simulator, compiler, control, result)
            yield StageTwo(engines, control, result)
    except simulation.RuleError as error:
        raise InputError.at("rules", str(error)) from error
    except simulation.ClusterError as error:
        raise InputError.at("--scheduler" if running.scheduler else "--jobs", str(error)) from error
