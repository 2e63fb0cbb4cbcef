"""What tuning found, in the keys of a result."""

import math
from collections.abc import Sequence

import simulation
from sizing_core.requirements import Metric
from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.models.findings import Finding
from workbench.models.resources import PALLETS, STORE
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.cases import least_on_time
from workbench.results.view import REFINED, ResultView
from workbench.scenario import Scenario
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
        said = result["summary"].removeprefix(f"By {model}, ")
        result["notes"].append(f"By {model} alone: {said}")
    cost = winner.design.cost if winner else math.inf
    tried = {trial.design: _trial(trial, confidence) for trial in tuning.trials}
    cheaper = [trial for trial in tuning.trials if trial.design.cost < cost]
    result["tuned"] = tuned
    result["tuning"] = {
        "baseline": rank,
        "saving": origin.cost - cost if rank and origin and winner else None,
        "confirmed": tuning.confirmed,
        "changes": changes(origin, winner.design) if origin and winner else [],
        "near_misses": _near_misses(cheaper, confidence),
        "tried": list(tried.values()),
        "designs": len(tried),
        "ruled_out": tuning.ruled_out,
        "replications": tuning.replications,
        "operations": tuning.operations,
        "confirmations": len(tuning.attempts),
        "stopped": tuning.stopped,
    }
    if tuning.confirmed:
        close = (each for each in cheaper if each.sample.is_full)
        reach = (each.design for each in close if each.cover + _doubt(each, confidence) >= 1)
        refuted = tuning.refuted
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
    if tuned and tuning.by_share:
        result["tuning"]["by_share"] = _by_share(simulator.scenario, tuning, tuned, confidence)
    if "shortfall" not in result:
        found, has_quote = result["tuning"], "quoted" in result
        result["summary"] = sentences.of_tuning(simulator.scenario, tuned, found, has_quote)
        if not (tuned or rank):
            others = result["candidates"], found["tried"]
            result["summary"] += sentences.of_best_share(simulator.scenario, *others)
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


def _by_share(
    scenario: Scenario, tuning: Tuning, tuned: keys.Candidate, confidence: float
) -> list[keys.ShareCost]:
    """A design that was found for a higher share will do for a lower one too."""
    own: keys.ShareCost = {
        "share": scenario.demand.on_time or 0.0,
        "cost": tuned["cost"],
        "on_time": least_on_time(tuned["simulated"]),
        "equipment": tuned["equipment"],
        "confirmed": tuning.confirmed,
    }
    rows = [own]
    for share, trial in tuning.by_share.items():
        found = _trial(trial, confidence) if trial else None
        rows.append(
            {
                "share": share,
                "cost": found["cost"] if found else None,
                "on_time": found.get("on_time") if found else None,
                "equipment": found["equipment"] if found else None,
                "confirmed": False,
            }
        )
    rows.sort(key=lambda row: row["share"])
    return [
        row if row is own else {**min(rows[at:], key=_rank_of_cost), "share": row["share"]}
        for at, row in enumerate(rows)
    ]


def _rank_of_cost(row: keys.ShareCost) -> tuple[float, bool]:
    return math.inf if row["cost"] is None else row["cost"], not row["confirmed"]


def _near_misses(cheaper: list[Trial], confidence: float) -> list[keys.Trial]:
    """Those that came closest, one for each list of equipment."""
    nearest: dict[str, keys.Trial] = {}
    for trial in sorted(cheaper, key=lambda each: -each.cover):
        equipment = trial.design.with_counts({PALLETS: 0, STORE: None}).equipment
        if equipment not in nearest:
            nearest[equipment] = {**_trial(trial, confidence), "passed": False}
    return list(nearest.values())[:_NEAR_MISSES]


def _rival(trial: Trial, confidence: float) -> keys.Trial:
    pattern = pattern_name(trial.design.scenario, trial.design.shifts)
    return {**_trial(trial, confidence), "pattern": pattern}


def _trial(trial: Trial, confidence: float) -> keys.Trial:
    """Its figures are those of the requirement that is met least, scaled to the usual demand.

    The share on time stands apart from the others, and is that of the tightest case.
    """
    demand, sample = trial.design.scenario.demand.parts, trial.sample
    cover, doubt = trial.cover, _doubt(trial, confidence)
    shares = [each for each in sample.runs if each.metric is Metric.ON_TIME and not sample.deadlock]
    if shares:
        least = min(
            (each for each in sample.runs if each not in shares), key=sample.means.__getitem__
        )
        mean, low, _ = simulation.t_interval(sample.runs[least], confidence)
        cover, doubt = sample.means[least], mean - low
    mean, half = demand * cover, demand * doubt
    record: keys.Trial = {
        "cost": trial.design.cost,
        "equipment": trial.design.equipment,
        "throughput": mean,
        "low": max(mean - half, 0.0),
        "high": mean + half,
        "passed": trial.passed,
        "deadlock": sample.deadlock,
    }
    if shares:
        least = min(shares, key=sample.means.__getitem__)
        found = simulation.t_interval(sample.runs[least], confidence)
        mean, low, high = (min(max(least.limit * each, 0.0), 1.0) for each in found)
        record.update({"on_time": mean, "on_time_low": low, "on_time_high": high})
    return record


def _doubt(trial: Trial, confidence: float) -> float:
    return 0.0 if trial.sample.deadlock else trial.sample.doubt(confidence)
