"""What tuning found, in the keys of a result."""

import math
from collections.abc import Sequence

import simulation
from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.results import format as keys
from workbench.studies.records import sentences
from workbench.studies.records.candidate import candidate_record
from workbench.studies.records.simulated import simulated_record
from workbench.tuning.confirmation import Confirmed
from workbench.tuning.sampling import Sample
from workbench.tuning.tuner import Tuner

_NEAR_MISSES = 5


def enter_tuning(
    tuner: Tuner, winner: Confirmed | None, candidates: Sequence[Design], result: keys.ResultData
) -> None:
    search, rehearsals, simulator = tuner.sampler, tuner.rehearsals, tuner.sampler.simulator
    rank, confidence = result["recommended"], simulator.settings.confidence
    origin, tuned = candidates[(rank or 1) - 1] if candidates else None, None
    if winner:
        tuned = candidate_record(winner.design, rank=0)
        tuned["simulated"] = simulated_record(winner.estimate, tuned["analytic"], winner.settings)
        if result.pop("shortfall", None):
            result["notes"].append(f"By the queueing network alone: {result['summary']}")
    samples = (search.samples | rehearsals.samples).values()
    cheaper = [each for each in samples if each.cost < (tuned["cost"] if tuned else math.inf)]
    result["tuned"] = tuned
    result["tuning"] = {
        "baseline": rank,
        "saving": origin.cost - winner.design.cost if rank and origin and winner else None,
        "confirmed": tuner.confirmed,
        "changes": changes(origin, winner.design) if origin and winner else [],
        "near_misses": _near_misses(cheaper, confidence),
        "tried": [_trial(sample, confidence) for sample in search.samples.values()],
        "designs": len(search.samples),
        "ruled_out": len(tuner.search.ruled_out - {d.with_pallets(0) for d in search.samples}),
        "replications": search.replications + rehearsals.replications,
        "operations": search.operations + rehearsals.operations,
        "confirmations": tuner.confirmation.attempts,
        "stopped": tuner.stopped,
    }
    if "shortfall" not in result:
        result["summary"] = sentences.of_tuning(simulator.scenario, tuned, result["tuning"])


def _near_misses(cheaper: list[Sample], confidence: float) -> list[keys.Trial]:
    """Those that came closest, one for each list of equipment."""
    nearest: dict[str, Sample] = {}
    for sample in sorted(cheaper, key=lambda sample: -sample.mean):
        nearest.setdefault(sample.design.with_pallets(0).equipment, sample)
    missed = list(nearest.values())[:_NEAR_MISSES]
    return [{**_trial(sample, confidence), "passed": False} for sample in missed]


def _trial(sample: Sample, confidence: float) -> keys.Trial:
    throughputs = [0.0, 0.0] if sample.deadlock else sample.throughputs
    mean, low, high = simulation.t_interval(throughputs, confidence)
    return {
        "cost": sample.cost,
        "equipment": sample.design.equipment,
        "throughput": mean,
        "low": low,
        "high": high,
        "passed": bool(sample.passed),
        "deadlock": sample.deadlock,
    }
