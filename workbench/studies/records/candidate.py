"""A design and its figures by stage 1, in the keys of a result."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import analytic
from analytic.estimate import capacity, circulating
from analytic.fixtures import gain
from analytic.network import Solver
from analytic.shifts.hours import open_share, plain
from workbench.models.changes import shift_name
from workbench.models.design import Design, from_network
from workbench.models.flows import group_name
from workbench.models.loops import loops
from workbench.models.resources import Item, Kind, fixtures_of
from workbench.results import format as keys
from workbench.results.fixtures import use_while_open
from workbench.scenario import Scenario, Shift
from workbench.scenario.resolved.shop import slots_of, tools_of
from workbench.studies.records.cases import enter_analytic_cases
from workbench.studies.records.losses import enter_losses, losses_left_out
from workbench.studies.records.machine_types import type_plans
from workbench.studies.records.money import enter_money

_BUFFERS = (Kind.INPUT_BUFFER, Kind.OUTPUT_BUFFER)


def candidate_record(
    design: Design, rank: int = 1, solver: Solver = "convolution", refined: bool = False
) -> keys.Candidate:
    """A design that was sized by the `refined` estimate has all that estimate's figures too."""
    record: keys.Candidate = {
        "rank": rank,
        "cost": design.cost,
        "equipment": design.equipment,
        "design": design_record(design),
        "purchases": [purchase(item, count) for item, count in design.bill.items()],
        "analytic": _analytic(design.scenario, design.network, solver),
    }
    record["analytic"]["refined"] = analytic.evaluate(design.refined).throughput
    if names := left_out(design):
        record["analytic"]["left_out"] = names
    if refined:
        record["refined_figures"] = _analytic(design.scenario, design.refined, solver)
        enter_analytic_cases(design, record["refined_figures"], refined)
    if any(design.assignments):
        record["groups"] = list(_group_plans(design))
    if design.shares:
        record["types"] = list(type_plans(design))
    if design.fixtures:
        record["fixtures"] = _fixture_plans(design)
    enter_money(design, record)
    enter_analytic_cases(design, record["analytic"])
    if pattern := pattern_name(design.scenario, design.shifts):
        record["pattern"] = pattern
    return record


def left_out(design: Design) -> list[str]:
    """What this design has, and the refined or the weekly estimate does not allow for."""
    tight = {e.kind for e, n in design.counts.items() if e.kind in _BUFFERS and n < design.pallets}
    has_detours = Kind.INPUT_BUFFER in tight and design.storage and design.transporter
    fleet, repairers = design.transporter, design.scenario.repairers
    failing = sum(sum(design.machines(at)) for at, make in enumerate(design.makes) if make.failures)
    failing += design.vehicles if fleet and fleet.failures else 0
    found = {
        "blocking at full buffers": tight,
        "the trips by way of the store": has_detours and design.network.week,
        "the wait for a repairer": repairers is not None and repairers < failing,
        "nearest-first dispatch": fleet is not None and fleet.dispatch == "nearest",
        **losses_left_out(design.network),
    }
    return [name for name, is_there in found.items() if is_there]


def pattern_name(scenario: Scenario, shifts: Sequence[Shift]) -> str:
    """The shifts of the crews that have a choice of them. Empty if none has."""
    pairs = zip(scenario.crews, shifts, strict=True)
    chosen = [(crew.name, shift) for crew, shift in pairs if crew.shifts[1:]]
    return ", ".join(
        (f"{crew} on " if chosen[1:] and shift.name != crew else "") + shift_name(shift)
        for crew, shift in chosen
    )


def _fixture_plans(design: Design) -> list[keys.FixturePlan]:
    plans: list[keys.FixturePlan] = []
    for at, kind in enumerate(design.scenario.fixtures):
        (item,) = design.items(fixtures_of(at))
        line = purchase(item, design.bill[item])
        plans.append(
            {
                "name": kind.name,
                "count": line["count"],
                "unit_cost": line["unit_cost"],
                "cost": line["cost"],
                "parts": [],
            }
        )
        if item.quote.owned:
            plans[-1]["owned"] = item.quote.owned
    for loop in loops(design.scenario, design.batch):
        if loop.clamping.fixture is not None:
            plans[loop.clamping.fixture]["parts"].append(loop.name)
    return plans


def _group_plans(design: Design) -> Iterator[keys.GroupPlan]:
    for at, (role, cell) in enumerate(zip(design.scenario.roles, design.cells, strict=True)):
        make = design.makes[at]
        for group, machines in enumerate(design.machines(at) if cell.assignment else ()):
            steps = design.steps_at(at, group)
            tools = sorted(tools_of(steps), key=lambda tool: _naturally(tool.name))
            yield {
                "label": group_name(role.name, group + 1, design.groups[at]),
                "machines": machines,
                "workload": cell.workloads[group],
                "slots": slots_of(steps) if role.lists_tools else None,
                "magazine": make.magazine if role.lists_tools else None,
                "steps": [{"step": s.name, "workload": s.load * make.scale} for s in steps],
                "tools": [{"tool": tool.name, "slots": tool.slots} for tool in tools],
            }


def _naturally(name: str) -> str:
    """A key by which T9 comes before T10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())


def purchase(item: Item, count: int) -> keys.Purchase:
    kind, each, cost = item.kind, item.unit_cost, item.cost(count)
    count = max(count, item.quote.owned)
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
        if cell.assignment:
            station["steps"] = [
                [step.name for step in design.steps_at(role, group)]
                for group in range(design.groups[role])
            ]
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
    if design.fixtures:
        names = (kind.name for kind in design.scenario.fixtures)
        record["fixtures"] = dict(zip(names, design.fixtures, strict=True))
    if design.scenario.storage_cost is not None or design.storage != standard.storage:
        record["storage"] = design.storage
    if design.shares:
        record["shares"] = {
            choice.name: {o.machine: s for o, s in zip(choice.options, own, strict=True) if s}
            for choice, own in zip(design.scenario.choices, design.shares, strict=True)
        }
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
    for station, cell in zip(stations, _cell_by_station(design), strict=False):
        if closed := round(1 - open_share(cell.make, design.shifts), 12):
            station["off_shift"] = closed
    record: keys.Analytic = {
        "throughput": performance.throughput,
        "lead_time": performance.lead_time * scenario.demand.period,
        "capacity": capacity(design),
        "bottleneck": busiest(stations),
        "stations": stations,
    }
    if design.week or design.fixtures:
        record["plain_cqn"] = analytic.evaluate(plain(design), solver).throughput
    if fixtures := design.fixtures:
        mix, pallets = fixtures.mix, design.pallets
        in_use = mix.in_use(pallets, performance.throughput)
        queues = zip(fixtures.counts, in_use, mix.rooms, strict=True)
        gains = [gain(count, load, room) if count < pallets else 0 for count, load, room in queues]
        record["idle_pallets"] = pallets - circulating(design, pallets)
        record["scarcest_fixture"] = scenario.fixtures[gains.index(max(gains))].name
    enter_losses(scenario, design, record)
    return record


def _cell_by_station(design: analytic.Design) -> list[analytic.Cell]:
    """Empty if nothing can ever be closed."""
    cells = (*design.cells, design.fleet) if design.week else ()
    return [cell for cell in cells for _ in cell.machines]


def busiest(stations: Sequence[keys.AnalyticStation | keys.SimulatedStation]) -> str:
    """The one that is used for most of the time in which it is open."""
    queued = [station for station in stations if station["kind"] != "conveyor"]
    return max(queued, key=use_while_open)["label"] if queued else ""
