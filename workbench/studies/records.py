"""A proposal and its figures, in the keys of a result."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, cast

import analytic
import simulation
from analytic.network import Solver
from workbench.models.plant import group_name
from workbench.models.proposal import Buffers, Places, Proposal
from workbench.results import format as keys
from workbench.results.phrases import counted
from workbench.scenario import Scenario


def candidate_record(
    scenario: Scenario, proposal: Proposal, rank: int = 1, solver: Solver = "convolution"
) -> keys.Candidate:
    return {
        "rank": rank,
        "cost": proposal.cost(scenario),
        "equipment": equipment_line(proposal),
        "design": _design(scenario, proposal),
        "purchases": _purchases(scenario, proposal),
        "analytic": _analytic(scenario, proposal.design, solver),
    }


def equipment_line(proposal: Proposal) -> str:
    design = proposal.design
    items = [f"{cell.count} {cell.make.name}" for cell in design.cells]
    if design.transport.kind != "none":
        items.append(f"{design.vehicles or 1} {design.transport.name}")
    batch = f" of {design.batch} parts" if design.batch > 1 else ""
    return ", ".join([*items, counted(design.pallets, "pallet") + batch])


def simulated_record(
    estimate: simulation.Estimate, cqn: keys.Analytic, engine: str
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
        "verdict": estimate.verdict,
        "difference": 100 * (estimate.throughput / cqn["throughput"] - 1),
        "engine": engine,
        "replications": estimate.replications,
        "operations": estimate.operations,
        "warmup": estimate.warmup,
        "periods": estimate.periods,
        "lead_time": estimate.lead_time,
        "bottleneck": _busiest(stations),
        "stations": stations,
        "parts": [cast(keys.PartFlow, asdict(part)) for part in estimate.parts],
        "storage": cast(keys.StorageUse, asdict(estimate.storage)) if estimate.storage else None,
        "deadlock": _deadlock(estimate.deadlock) if estimate.deadlock else None,
        "curve": [[float(f"{value:.5g}") for value in point] for point in estimate.curve],
        "notes": list(estimate.notes),
    }


def _design(scenario: Scenario, proposal: Proposal) -> keys.DesignRecord:
    design, stations = proposal.design, []
    for role, make, cell, buffers in zip(
        scenario.roles, proposal.makes(scenario), design.cells, proposal.buffers, strict=True
    ):
        station: keys.StationDesign = {
            "name": role.name,
            "machines": list(cell.machines),
            "workloads": list(cell.workloads),
        }
        if make is not role.makes[0]:
            station["equipment"] = make.name
        standard = Buffers.of(make, len(cell.machines))
        if buffers.inputs != standard.inputs:
            station["input_buffer"] = _sizes(buffers.inputs)
        if buffers.outputs != standard.outputs:
            station["output_buffer"] = _sizes(buffers.outputs)
        stations.append(station)
    record: keys.DesignRecord = {
        "batch": design.batch,
        "pallets": design.pallets,
        "vehicles": design.vehicles,
        "stations": stations,
    }
    if scenario.transports and design.transport.name != scenario.transports[0].name:
        record["transport"] = design.transport.name
    return record


def _sizes(places: Places) -> list[int | str]:
    return ["unlimited" if size is None else size for size in places]


def _purchases(scenario: Scenario, proposal: Proposal) -> list[keys.Purchase]:
    design, transport = proposal.design, proposal.design.transport
    items = [
        purchase(cell.make.name, kind_of(scenario, role), cell.count, cell.make.cost)
        for role, cell in enumerate(design.cells)
    ]
    if transport.kind != "none":
        items.append(purchase(transport.name, transport.kind, design.vehicles or 1, transport.cost))
    items.append(purchase("Pallet", "pallet", design.pallets, transport.pallet.cost))
    if wip_cost := transport.pallet.wip_cost:
        items.append(purchase("Part in process", "wip", design.pallets * design.batch, wip_cost))
    places = sum(buffers.places for buffers in proposal.buffers)
    if places and scenario.buffer_cost is not None:
        items.append(purchase("Buffer place", "buffer", places, scenario.buffer_cost))
    return items


def purchase(item: str, kind: Any, count: int, unit_cost: float) -> keys.Purchase:
    cost = count * unit_cost
    return {"item": item, "kind": kind, "count": count, "unit_cost": unit_cost, "cost": cost}


def kind_of(scenario: Scenario, role: int) -> keys.Kind:
    return "load_unload" if scenario.roles[role].is_load_unload else "machine"


def _analytic(scenario: Scenario, design: analytic.Design, solver: Solver) -> keys.Analytic:
    performance = analytic.evaluate(design, solver)
    groups = (
        (role, group) for role, cell in enumerate(design.cells) for group in range(cell.make.groups)
    )
    stations: list[keys.AnalyticStation] = []
    for (role, group), figures in zip(groups, performance.groups, strict=True):
        name, cell = scenario.roles[role].name, design.cells[role]
        stations.append(
            {
                "name": name,
                "group": group + 1,
                "label": group_name(name, group + 1, cell.make.groups),
                "kind": kind_of(scenario, role),
                "machines": cell.machines[group],
                "workload": cell.workloads[group],
                "utilization": figures.utilization,
                "pallets": figures.pallets,
            }
        )
    transport, fleet = design.transport, performance.fleet
    if transport.kind != "none":
        stations.append(
            {
                "name": transport.name,
                "group": 1,
                "label": transport.name,
                "kind": transport.kind,
                "machines": design.vehicles,
                "workload": transport.workloads[design.batch - 1],
                "utilization": fleet.busy / (design.vehicles or design.pallets),
                "pallets": fleet.pallets,
            }
        )
    return {
        "throughput": performance.throughput,
        "lead_time": performance.lead_time * scenario.demand.period,
        "capacity": design.capacity,
        "bottleneck": _busiest(stations),
        "stations": stations,
    }


def _busiest(stations: Sequence[keys.AnalyticStation | keys.SimulatedStation]) -> str:
    queued = [station for station in stations if station["kind"] != "conveyor"]
    return max(queued, key=lambda s: round(s["utilization"], 9))["label"] if queued else ""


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
        "time": deadlock.time,
        "partial": deadlock.partial,
        "waits": [{"at": w.at, "wants": w.wants, "pallets": [*w.pallets]} for w in deadlock.waits],
        "description": deadlock.description,
        "cure": deadlock.cure,
    }
