"""A proposal and its CQN figures, in the keys of a result."""

from collections.abc import Sequence
from typing import Any

import analytic
from analytic.network import Solver
from workbench.models.flows import group_name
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
        "bottleneck": busiest(stations),
        "stations": stations,
    }


def busiest(stations: Sequence[keys.AnalyticStation | keys.SimulatedStation]) -> str:
    queued = [station for station in stations if station["kind"] != "conveyor"]
    return max(queued, key=lambda s: round(s["utilization"], 9))["label"] if queued else ""
