"""What tuning found, in the keys of a result."""

import math
from collections.abc import Sequence

from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.models.findings import Finding
from workbench.models.resources import PALLETS, STORE
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.view import REFINED, ResultView
from workbench.studies.records import sentences
from workbench.studies.records.candidate import candidate_record, pattern_name
from workbench.studies.records.simulated import (
    enter_simulated_cases,
    enter_simulated_shares,
    simulated_record,
)
from workbench.tuning.judge import Trial
from workbench.tuning.tuner import Tuning

_NEAR_MISSES = 5


def enter_tuning(
    tuning: Tuning, simulator: Simulator, candidates: Sequence[Design], result: keys.ResultData
) -> None:
    winner, rank, confidence = tuning.winner, result["recommended"], simulator.settings.confidence
    origin, tuned = candidates[(rank or 1) - 1] if candidates else None, None
    if winner:
        tuned = candidate_record(winner.design, 0, refined=ResultView(result).model is REFINED)
        tuned["simulated"] = simulated_record(
            winner.estimates[0], tuned["analytic"], winner.settings
        )
        enter_simulated_shares(winner.design, winner.estimates[0], tuned["simulated"])
        enter_simulated_cases(winner.design, winner.estimates, tuned["simulated"])
        result["notes"] += _on_few_runs(winner.tightest, simulator)
        result.pop("shortfall", None)
    if not candidates and "shortfall" not in result:
        model = ResultView(result).model.name
        result["notes"].append(f"By {model} alone: {result['summary']}")
    cost = winner.design.cost if winner else math.inf
    tried = {trial.design: _trial(trial, confidence) for trial in tuning.trials}
    cheaper = {design: trial for design, trial in tried.items() if design.cost < cost}
    result["tuned"] = tuned
    result["tuning"] = {
        "baseline": rank,
        "saving": origin.cost - cost if rank and origin and winner else None,
        "confirmed": tuning.confirmed,
        "changes": changes(origin, winner.design) if origin and winner else [],
        "near_misses": _near_misses(cheaper),
        "tried": list(tried.values()),
        "designs": len(tried),
        "ruled_out": tuning.ruled_out,
        "replications": tuning.replications,
        "operations": tuning.operations,
        "confirmations": len(tuning.attempts),
        "stopped": tuning.stopped,
    }
    if tuning.confirmed:
        demand, refuted = simulator.scenario.demand.parts, tuning.refuted
        close = [each.design for each in tuning.trials if each.sample.is_full]
        reach = [each for each in close if each in cheaper and cheaper[each]["high"] >= demand]
        costs = [each.cost for each in reach if each not in refuted]
        result["tuning"]["settled"] = {
            "exhausted": tuning.is_exhausted,
            "doubtful": len(costs),
            "at_stake": cost - min(costs, default=cost),
        }
    if rank and origin in tuning.refuted:
        result["tuning"]["refuted"] = True
    if tuning.rivals:
        result["tuning"]["rivals"] = [_rival(each, confidence) for each in tuning.rivals]
    if "shortfall" not in result:
        found, has_quote = result["tuning"], "quoted" in result
        result["summary"] = sentences.of_tuning(simulator.scenario, tuned, found, has_quote)
        if rank and not tuning.confirmed:
            passed = result["candidates"][rank - 1]
            result["summary"] += sentences.of_fallback(simulator.scenario, passed)


def _on_few_runs(found: Finding, simulator: Simulator) -> list[str]:
    given = simulator.settings
    is_rough = found.cover - found.low > given.precision
    note = (
        "With so few or so short runs, a design must beat demand by a wide margin to be confirmed."
        " Leave out --replications and --periods, and tuning may find a cheaper one."
    )
    return [note] if is_rough and (given.replications or given.periods) else []


def _near_misses(cheaper: dict[Design, keys.Trial]) -> list[keys.Trial]:
    """Those that came closest, one for each list of equipment."""
    nearest: dict[str, keys.Trial] = {}
    for design in sorted(cheaper, key=lambda each: -cheaper[each]["throughput"]):
        equipment = design.with_counts({PALLETS: 0, STORE: None}).equipment
        nearest.setdefault(equipment, {**cheaper[design], "passed": False})
    return list(nearest.values())[:_NEAR_MISSES]


def _rival(trial: Trial, confidence: float) -> keys.Trial:
    pattern = pattern_name(trial.design.scenario, trial.design.shifts)
    return {**_trial(trial, confidence), "pattern": pattern}


def _trial(trial: Trial, confidence: float) -> keys.Trial:
    """Its figures are those of the requirement that is met least, scaled to the usual demand."""
    demand = trial.design.scenario.demand.parts
    mean = demand * trial.cover
    half = 0.0 if trial.sample.deadlock else demand * trial.sample.doubt(confidence)
    return {
        "cost": trial.design.cost,
        "equipment": trial.design.equipment,
        "throughput": mean,
        "low": max(mean - half, 0.0),
        "high": mean + half,
        "passed": trial.passed,
        "deadlock": trial.sample.deadlock,
    }
