"""A design and its CQN figures, in the keys of a result."""

from collections.abc import Sequence
from typing import Any

import analytic
from analytic.estimate import capacity
from analytic.network import Solver
from analytic.shifts.hours import plain
from workbench.models.design import Design, from_network
from workbench.models.flows import group_name
from workbench.models.resources import Item, Kind
from workbench.results import format as keys
from workbench.scenario import Scenario


def candidate_record(
    design: Design, rank: int = 1, solver: Solver = "convolution"
) -> keys.Candidate:
    return {
        "rank": rank,
        "cost": design.cost,
        "equipment": design.equipment,
        "design": design_record(design),
        "purchases": [purchase(item, count) for item, count in design.bill.items()],
        "analytic": _analytic(design.scenario, design.network, solver),
    }


def purchase(item: Item, count: int) -> keys.Purchase:
    kind: Any = item.kind
    each, cost = item.unit_cost, count * item.unit_cost
    return {"item": item.name, "kind": kind, "count": count, "unit_cost": each, "cost": cost}


def design_record(design: Design) -> keys.DesignRecord:
    """It leaves out whatever is as the scenario has it."""
    standard, stations = from_network(design.scenario, design.network), []
    for role, cell in enumerate(design.cells):
        station: Any = {
            "name": design.scenario.roles[role].name,
            "machines": list(design.machines(role)),
            "workloads": list(cell.workloads),
        }
        if cell.make:
            station["equipment"] = design.makes[role].name
        for kind in Kind:
            if (sizes := design.by_group(kind, role)) != standard.by_group(kind, role):
                station[kind.name.lower()] = ["unlimited" if n is None else n for n in sizes]
        stations.append(station)
    record: keys.DesignRecord = {
        "batch": design.batch,
        "pallets": design.pallets,
        "vehicles": design.vehicles,
        "stations": stations,
    }
    if design.transport:
        record["transport"] = design.scenario.transports[design.transport].name
    for at, crew in enumerate(design.scenario.crews):
        hired: keys.CrewDesign = {"name": crew.name, "people": design.people(at)}
        if design.patterns[at]:
            hired["alternative"] = design.shifts[at].name
        record.setdefault("crews", []).append(hired)
    if design.scenario.storage_cost is not None or design.storage != standard.storage:
        record["storage"] = design.storage
    return record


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
                "kind": "load_unload" if scenario.roles[role].is_load_unload else "machine",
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
    record: keys.Analytic = {
        "throughput": performance.throughput,
        "lead_time": performance.lead_time * scenario.demand.period,
        "capacity": capacity(design),
        "bottleneck": busiest(stations),
        "stations": stations,
    }
    if design.week:
        record["plain_cqn"] = analytic.evaluate(plain(design), solver).throughput
    return record


def busiest(stations: Sequence[keys.AnalyticStation | keys.SimulatedStation]) -> str:
    queued = [station for station in stations if station["kind"] != "conveyor"]
    return max(queued, key=lambda s: round(s["utilization"], 9))["label"] if queued else ""
