"""What a report shows of the chosen design, gathered so that it needs no more simulation."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import cast

import simulation
from workbench.models.design import Design
from workbench.models.plant import Feature, plant_of
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.studies.history import SHIFT, gantt, write_trace
from workbench.studies.stage_one import pallet_curve

_OTHER_PALLETS = (0.25, 0.5, 0.75, 1.5)
_RUNS_PER_POINT = 4
_LOOPS_PER_RUN = 1000


def gather_evidence(
    simulator: Simulator,
    design: Design,
    result: keys.ResultData,
    trace: Path | None,
    features: Collection[Feature] = tuple(Feature),
    others: bool = False,
) -> None:
    """With `others`, the pallet curve gains a few short runs at other numbers of pallets."""
    scenario, settings, plant = design.scenario, simulator.settings, plant_of(design, features)
    simulated = cast(keys.Candidate, keys.chosen(result))["simulated"]
    points = [_point(design.pallets, simulated)]
    if others and simulated["replications"] and not simulated["deadlock"]:
        points += _other_points(simulator, plant, simulated)
    points.sort(key=lambda point: point["pallets"])
    result["pallet_curve"] = {**pallet_curve(design), "simulated": points}
    enough = next((point for point in points if point["low"] >= scenario.demand.parts), None)
    if enough and enough["pallets"] < design.pallets and "tuning" not in result:
        result["notes"].append(
            f"Short runs suggest that {enough['pallets']:,} pallets would do, in place of"
            f" {design.pallets:,}. `fms tune` finds the fewest, and confirms them."
        )
    if not simulated["replications"]:
        return
    fleet = design.transporter.name if design.transporter else ""
    result["gantt"] = gantt(plant, simulated, settings, SHIFT[scenario.time_unit], fleet)
    if trace:
        result["notes"].append(write_trace(trace, plant, simulated, settings))


def _point(pallets: int, simulated: keys.Simulated) -> keys.PalletPoint:
    return {
        "pallets": pallets,
        "throughput": simulated["throughput"],
        "low": simulated["low"],
        "high": simulated["high"],
        "lead_time": simulated["lead_time"],
        "deadlock": simulated["verdict"] == "deadlock",
    }


def _other_points(
    simulator: Simulator, plant: simulation.Plant, simulated: keys.Simulated
) -> list[keys.PalletPoint]:
    simulator.progress("Simulating other numbers of pallets", None)
    own, settings = plant.pallets, simulator.settings
    counts = sorted({max(1, round(own * share)) for share in _OTHER_PALLETS} - {own})
    plants = [replace(plant, pallets=count) for count in counts]
    periods = max(_LOOPS_PER_RUN, 10 * own) * plant.batch / (simulated["throughput"] or 1.0)
    length = simulation.RunLength(simulated["warmup"], min(periods, simulated["periods"]))
    jobs = [(each, length, number) for each in plants for number in range(_RUNS_PER_POINT)]
    runs = iter(simulation.replicate(jobs, settings.seed, settings.engine, simulator.workers))
    return [
        _rough_point(each, [next(runs) for _ in range(_RUNS_PER_POINT)], settings.confidence)
        for each in plants
    ]


def _rough_point(
    plant: simulation.Plant, runs: list[simulation.Run], confidence: float
) -> keys.PalletPoint:
    locked = any(run.deadlock for run in runs)
    samples = [0.0 if locked else run.throughput for run in runs]
    mean, low, high = simulation.t_interval(samples, confidence)
    return {
        "pallets": plant.pallets,
        "throughput": mean,
        "low": max(low, 0.0),
        "high": high,
        "lead_time": plant.pallets * plant.batch * plant.period / mean if mean else None,
        "deadlock": locked,
    }
