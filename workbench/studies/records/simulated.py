"""A simulation's figures, in the keys of a result."""

from dataclasses import asdict
from typing import cast

from simulation import Deadlock, Estimate, FleetUse, GroupUse, Settings
from workbench.results import format as keys
from workbench.studies.records.candidate import busiest


def simulated_record(estimate: Estimate, cqn: keys.Analytic, settings: Settings) -> keys.Simulated:
    stations = [
        _station(station, use.busy, use.blocked, use)
        for station, use in zip(cqn["stations"], estimate.groups, strict=False)
    ]
    if fleet := estimate.fleet:
        stations.append(_station(cqn["stations"][-1], fleet.loaded + fleet.empty, 0, fleet))
        stations[-1].update({"loaded": fleet.loaded, "empty": fleet.empty})
    return {
        "throughput": estimate.throughput,
        "low": estimate.low,
        "high": estimate.high,
        "confidence": settings.confidence,
        "verdict": estimate.verdict,
        "difference": 100 * (estimate.throughput / cqn["throughput"] - 1),
        "engine": settings.engine,
        "replications": estimate.replications,
        "operations": estimate.operations,
        "warmup": estimate.warmup,
        "periods": estimate.periods,
        "lead_time": estimate.lead_time,
        "bottleneck": busiest(stations),
        "stations": stations,
        "parts": [cast(keys.PartFlow, asdict(part)) for part in estimate.parts],
        "storage": cast(keys.StorageUse, asdict(estimate.storage)) if estimate.storage else None,
        "deadlock": _deadlock(estimate.deadlock) if estimate.deadlock else None,
        "curve": [[float(f"{value:.5g}") for value in point] for point in estimate.curve],
        "notes": list(estimate.notes),
    }


def _station(
    cqn: keys.AnalyticStation, busy: float, blocked: float, use: GroupUse | FleetUse
) -> keys.SimulatedStation:
    return {
        "name": cqn["name"],
        "group": cqn["group"],
        "label": cqn["label"],
        "kind": cqn["kind"],
        "utilization": busy + use.down,
        "busy": busy,
        "blocked": blocked,
        "down": use.down,
        "idle": use.idle,
        "pallets": use.pallets,
    }


def _deadlock(deadlock: Deadlock) -> keys.Deadlock:
    return {
        "replication": deadlock.replication,
        "time": deadlock.time,
        "partial": deadlock.partial,
        "waits": [{"at": w.at, "wants": w.wants, "pallets": [*w.pallets]} for w in deadlock.waits],
        "description": deadlock.description,
        "cure": deadlock.cure,
    }
