"""A scenario as stage 1 sees it: mean workloads, with breakdowns as lost time."""

import math
from collections.abc import Sequence
from itertools import product

import analytic
from workbench.errors import InputError
from workbench.models.flows import travel_workload
from workbench.scenario import Make, Pallets, Scenario, Transporter

MOST_GROUP_COMBINATIONS = 500


def problem_of(scenario: Scenario) -> analytic.Problem:
    roles = tuple(
        analytic.Role(
            role.name,
            tuple(make_of(scenario, m, groups) for m in role.makes for groups in m.group_counts),
            support=role.is_load_unload,
        )
        for role in scenario.roles
    )
    transports = [
        transport_of(scenario, transporter, groups)
        for transporter in scenario.transports
        for groups in (_group_combinations(roles) if transporter.layout else [()])
    ]
    return analytic.Problem(
        scenario.demand.parts, roles, tuple(transports or [transport_of(scenario, None, ())])
    )


def make_of(scenario: Scenario, make: Make, groups: int) -> analytic.Make:
    # Only a design file can have a number of groups that the bounds rule out. They are set aside.
    unbounded = (0.0,) * groups, (make.workload,) * groups
    lows, highs = make.bounds(groups) if make.can_split(groups) else unbounded
    places = groups * ((make.input_buffer or 0) + (make.output_buffer or 0))
    # Bounds that add up to the workload only to within rounding are stretched to hold it.
    shrink = min(1.0, make.workload / (sum(lows) or 1.0))
    stretch = max(1.0, make.workload / (sum(highs) or 1.0))
    return analytic.Make(
        make.name,
        make.workload,
        make.cost,
        make.available * availability(make),
        tuple(min(low * shrink, high) for low, high in zip(lows, highs, strict=True)),
        tuple(min(high * stretch, make.workload) for high in highs),
        make.min_count,
        make.max_count,
        places * (scenario.buffer_cost or 0.0),
    )


def transport_of(
    scenario: Scenario, transporter: Transporter | None, groups: Sequence[int]
) -> analytic.Transport:
    """`groups` is the number of groups of each role, which matters on a layout only."""
    if transporter is None:
        workloads = (0.0,) * scenario.pallets.max_batch
        period = scenario.demand.period
        return analytic.Transport("", "none", workloads, 0.0, period, _pallet(scenario.pallets))
    workloads = transporter.workloads
    if transporter.layout:
        workload = travel_workload(scenario, transporter, groups)
        workloads = (workload,) * transporter.pallet.max_batch
    return analytic.Transport(
        transporter.name,
        transporter.kind,
        workloads,
        transporter.cost,
        transporter.available * availability(transporter),
        _pallet(transporter.pallet),
        transporter.min_count,
        transporter.max_count,
        tuple(groups) if transporter.layout else None,
    )


def availability(equipment: Make | Transporter) -> float:
    return equipment.failures.availability if equipment.failures else 1.0


def _pallet(pallets: Pallets) -> analytic.Pallet:
    return analytic.Pallet(pallets.cost, pallets.wip_cost, pallets.max_count)


def _group_combinations(roles: Sequence[analytic.Role]) -> list[tuple[int, ...]]:
    counts = [sorted({make.groups for make in role.makes}) for role in roles]
    if (total := math.prod(map(len, counts))) > MOST_GROUP_COMBINATIONS:
        raise InputError.at(
            "groups",
            f"With a layout each combination of group counts is searched apart, and these ranges"
            f" make {total:,}, past the limit of {MOST_GROUP_COMBINATIONS}. Narrow the ranges.",
        )
    return list(product(*counts))
