"""A simulation's figures, in the keys of a result."""

from collections.abc import Sequence
from dataclasses import asdict
from statistics import fmean
from typing import Any, cast

from simulation import Deadlock, Estimate, FixtureUse, ResourceUse, Settings
from workbench.models.design import Design
from workbench.models.findings import findings, mixes_of, overall
from workbench.models.flows import routes
from workbench.results import format as keys
from workbench.results.states import STATES, TimeShares
from workbench.studies.records.candidate import busiest
from workbench.studies.records.cases import case_figures
from workbench.studies.records.delivery import delivery_record
from workbench.studies.records.losses import enter_simulated_losses
from workbench.studies.records.week import week_record

_NAMES = ("name", "group", "label", "kind")


def simulated_record(estimate: Estimate, cqn: keys.Analytic, settings: Settings) -> keys.Simulated:
    stations = _stations(estimate, cqn)
    record: keys.Simulated = {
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
    if estimate.weights and not estimate.deadlock:
        record["uncorrected"] = fmean(estimate.uncorrected)
    if estimate.resources:
        record["crews"] = [_crew(use) for use in estimate.resources]
    if estimate.fixtures:
        record["fixtures"] = [_fixture(use) for use in estimate.fixtures]
    if estimate.week and not estimate.deadlock:
        record["week"] = week_record(estimate.week, cqn["stations"])
    enter_simulated_losses(cqn, record)
    return record


def _stations(estimate: Estimate, cqn: keys.Analytic) -> list[keys.SimulatedStation]:
    uses = [asdict(use) for use in estimate.groups]
    if fleet := estimate.fleet:
        uses.append({"busy": fleet.loaded + fleet.empty, "blocked": 0, **asdict(fleet)})
    seen = {state for use in uses for state in STATES if use.get(state)}
    states = [state for state in STATES if state in seen | TimeShares.__required_keys__]
    stations: list[Any] = []
    for station, use in zip(cqn["stations"], uses, strict=False):
        stations.append(
            {key: value for key, value in station.items() if key in _NAMES}
            | {"utilization": use["busy"] + use["down"]}
            | {key: use[key] for key in (*states, "loaded", "empty", "pallets") if key in use}
        )
    return stations


def _fixture(use: FixtureUse) -> keys.FixtureUse:
    return {
        "name": use.name,
        "in_use": use.in_use,
        "utilization": use.in_use / use.count,
        "orders": use.orders,
        "mean_wait": use.mean_wait,
        "idle_pallets": use.idle_pallets,
    }


def _crew(use: ResourceUse) -> keys.CrewUse:
    return {
        "name": use.name,
        "people": use.units,
        "in_use": use.in_use,
        "utilization": use.utilization,
        "calls": use.requests,
        "mean_wait": use.mean_wait,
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


def enter_simulated_shares(design: Design, estimate: Estimate, record: keys.Simulated) -> None:
    if not estimate.options or estimate.deadlock:
        return
    mix = routes(design.scenario, design.groups, design.assignments, design.batch)
    for use in estimate.options:
        if use.taken is not None and (step := mix[use.part].visits[use.step].operation):
            record.setdefault("shares", {}).setdefault(step.name, {})[step.machine] = use.taken


def enter_simulated_cases(
    design: Design, estimates: Sequence[Estimate], record: keys.Simulated
) -> None:
    """The record's verdict becomes that of every requirement in every case."""
    if not (design.scenario.has_cases or estimates[0].delivery):
        return
    found, runs = findings(design.scenario, estimates), []
    for at, each in enumerate(estimates[mix] for mix in mixes_of(design.scenario)):
        run = case_figures(design, at, each.throughput, each.lead_time)
        in_case = [one for one in found if one.requirement.case == at]
        run.update({"low": each.low, "high": each.high, "verdict": overall(in_case)})
        if each.delivery:
            delivery = delivery_record(each, in_case)
            record.setdefault("delivery", delivery)
            if delivery["flow_time"] is not None:
                run["on_time"] = delivery["on_time"]
                if delivery["required"]:
                    run["required"] = delivery["required"]
        runs.append(run)
        lock = [f"{each.deadlock.description} {each.deadlock.cure}"] if each.deadlock else []
        own = [note for note in (*each.notes, *lock) if note not in estimates[0].notes]
        record["notes"] += [f'In "{run["name"]}": {note}' for note in own if at]
    if design.scenario.has_cases:
        record["usual"], *record["cases"] = runs
    verdict = overall(found)
    if (
        "delivery" in record
        and design.scenario.demand.on_time
        and not record["delivery"]["required"]
    ):
        verdict = verdict if verdict == "deadlock" else "short"  # no order can be on time
    record["verdict"] = "short" if verdict == "deadlock" and not record["deadlock"] else verdict
