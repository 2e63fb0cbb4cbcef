"""A simulation's figures, in the keys of a result."""

from dataclasses import asdict
from typing import cast

import simulation
from workbench.results import format as keys
from workbench.studies.records import busiest


def simulated_record(
    estimate: simulation.Estimate, cqn: keys.Analytic, settings: simulation.Settings
) -> keys.Simulated:
    stations = [
        _station(station, use.busy, use.blocked, use.down, use.idle, use.pallets)
        for station, use in zip(cqn["stations"], estimate.groups, strict=False)
    ]
    if fleet := estimate.fleet:
        busy = fleet.loaded + fleet.empty
        stations.append(
            _station(cqn["stations"][-1], busy, 0, fleet.down, fleet.idle, fleet.pallets)
        )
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
    cqn: keys.AnalyticStation, busy: float, blocked: float, down: float, idle: float, pallets: float
) -> keys.SimulatedStation:
    return {
        "name": cqn["name"],
        "group": cqn["group"],
        "label": cqn["label"],
        "kind": cqn["kind"],
        "utilization": busy + down,
        "busy": busy,
        "blocked": blocked,
        "down": down,
        "idle": idle,
        "pallets": pallets,
    }


def _deadlock(deadlock: simulation.Deadlock) -> keys.Deadlock:
    return {
        "replication": deadlock.replication,
        "time": deadlock.time,
        "partial": deadlock.partial,
        "waits": [{"at": w.at, "wants": w.wants, "pallets": [*w.pallets]} for w in deadlock.waits],
        "description": deadlock.description,
        "cure": deadlock.cure,
    }
