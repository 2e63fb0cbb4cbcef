"""What a report shows of the chosen design, gathered so that it needs no more simulation."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import simulation
from simulation.model.routes import routes
from simulation.statistics.summary import summarise
from workbench.models.design import Design
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.studies.history import SHIFT, SHIFTS_A_DAY, gantt, write_trace
from workbench.studies.records import sentences
from workbench.studies.replay import replay
from workbench.studies.stage_one import pallet_curve

_OTHER_PALLETS = (0.25, 0.5, 0.75, 1.5)
_RUNS_PER_POINT = 4
_LOOPS_PER_RUN = 1000


def enter_history(
    design: Design,
    plant: simulation.Plant,
    simulated: keys.Simulated,
    simulator: Simulator,
    trace: Path | None,
    result: keys.ResultData,
) -> None:
    settings, shift = simulator.settings, SHIFT[design.scenario.time_unit]
    result["replay"] = replay(plant, simulated, settings, shift, result.get("backlog", ()))
    shift *= SHIFTS_A_DAY if "week" in simulated else 1  # so that night and day both show
    fleet = design.transporter.name if design.transporter else ""
    result["gantt"] = gantt(plant, simulated, settings, shift, fleet)
    if trace:
        result["notes"].append(write_trace(trace, plant, simulated, settings))


def enter_pallet_curve(
    design: Design,
    simulated: keys.Simulated,
    others: list[keys.PalletPoint],
    result: keys.ResultData,
) -> None:
    """Of a design that passed and has not been tuned, also what fewer pallets would save."""
    points = sorted([_point(design.pallets, simulated), *others], key=lambda each: each["pallets"])
    result["pallet_curve"] = {**pallet_curve(design), "simulated": points}
    if "tuning" in result or simulated["verdict"] != "meets":
        return
    demand = design.scenario.demand.parts
    # A flat and noisy curve may cross demand anywhere, so some lower count must clearly pass.
    if not any(each["pallets"] < design.pallets and each["low"] >= demand for each in others):
        return
    enough, design = pallets_for(demand, points), design.with_fixtures(design.fixtures)
    if (saving := design.cost - design.with_pallets(enough).cost) > 0:
        rough = result["rough_saving"] = {"pallets": enough, "saving": float(f"{saving:.2g}")}
        result["summary"] += " " + sentences.of_rough_saving(design.scenario, rough, design.pallets)


def pallets_for(demand: float, points: list[keys.PalletPoint]) -> int:
    """Where the line through the points, in order of pallets, first reaches demand.

    Each pallet adds less than the one before, so the line errs towards too many.
    """
    line = [(0, 0.0), *((point["pallets"], point["throughput"]) for point in points)]
    (fewer, less), (more, made) = next(pair for pair in pairwise(line) if pair[1][1] >= demand)
    return fewer + math.ceil((more - fewer) * (demand - less) / (made - less))


def _point(pallets: int, simulated: keys.Simulated) -> keys.PalletPoint:
    return {
        "pallets": pallets,
        "throughput": simulated["throughput"],
        "low": simulated["low"],
        "high": simulated["high"],
        "lead_time": simulated["lead_time"],
        "deadlock": simulated["verdict"] == "deadlock",
    }


def other_pallets(
    simulator: Simulator,
    plant: simulation.Plant,
    simulated: keys.Simulated,
    should_stop: Callable[[], bool],
) -> list[keys.PalletPoint]:
    """A few short runs at other numbers of pallets. There are no points if it is told to stop."""
    if not simulated["low"]:  # it locked, or has no interval for the others to be set against
        return []
    simulator.progress("Simulating other numbers of pallets", None)
    own, settings = plant.pallets, simulator.settings
    counts = sorted({max(1, round(own * share)) for share in _OTHER_PALLETS} - {own})
    plants = [replace(plant, pallets=count) for count in (own, *counts)]
    periods = max(_LOOPS_PER_RUN, 10 * own) * routes(plant).made_per_loop / simulated["throughput"]
    length = simulation.RunLength(simulated["warmup"], min(periods, simulated["periods"]))
    jobs = [(each, length, number) for each in plants for number in range(_RUNS_PER_POINT)]
    done = dict(simulator.workers.run(jobs, settings.seed, settings.engine, None, should_stop))
    if len(done) < len(jobs):
        return []
    runs = (done[index] for index in range(len(jobs)))
    control, *others = ([next(runs) for _ in range(_RUNS_PER_POINT)] for _ in plants)
    return [
        _paired_point(each, sample, control, simulated, length)
        for each, sample in zip(plants[1:], others, strict=True)
    ]


def _paired_point(
    plant: simulation.Plant,
    runs: list[simulation.Run],
    control: list[simulation.Run],
    simulated: keys.Simulated,
    length: simulation.RunLength,
) -> keys.PalletPoint:
    """The design's own figure, plus the difference from its `control` runs on the same numbers.

    Short runs share most of their luck, so their difference is known far better than their mean.
    """
    locked = any(run.deadlock for run in runs)
    pairs = zip(runs, control, strict=True)
    changes = [run.throughput - own.throughput for run, own in pairs]
    change, low, _ = simulation.t_interval(changes, simulated["confidence"])
    half = math.hypot(change - low, simulated["throughput"] - simulated["low"])
    mean = 0.0 if locked else max(simulated["throughput"] + change, 0.0)
    lead_time = plant.pallets * plant.batch * plant.period / mean if mean else None
    varies = any(part.batch or any(step.scrap for step in part.steps) for part in plant.parts)
    if mean and (plant.keeps_order_book or varies):
        # Little's law would need the parts on the pallets, and those now vary.
        lead_time = summarise(plant, runs, length, 0).lead_time
    return {
        "pallets": plant.pallets,
        "throughput": mean,
        "low": max(mean - half, 0.0),
        "high": 0.0 if locked else mean + half,
        "lead_time": lead_time,
        "deadlock": locked,
    }
