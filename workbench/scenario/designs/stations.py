"""One station of a design against its role: what is wrong, what is unusual, and what it means."""

import math
from collections.abc import Iterator
from dataclasses import replace

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.designs.keys import Station, StationKeys
from workbench.scenario.designs.steps import assignment_of, step_conflicts, step_notes
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.values import Limit, shown
from workbench.scenario.resolved.equipment import finite
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.shop import Make, Role
from workbench.tables.cells import quoted
from workbench.tables.names import listing

_MOST_ROUNDING = 0.01  # as a share of the workload
_UNREMARKABLE = 1e-4


def chosen_make(given: StationKeys, role: Role) -> int | None:
    if given.equipment is None:
        return 0
    return Lookup([make.name for make in role.makes]).find(given.equipment)


def station_conflicts(
    key: Key, given: StationKeys, role: Role, is_saved: bool
) -> Iterator[Conflict]:
    """A saved result's workloads are no slip: if they do not add up, the times have changed."""
    name, groups = quoted(role.name), len(given.machines)
    uneven = [
        each
        for each, listed in given.given().items()
        if isinstance(listed, tuple) and len(listed) != groups
    ]
    for each in uneven:
        message = (
            f"{name} lists {groups} under machines but {len(getattr(given, each))} under {each}."
            " Give one of each for every group."
        )
        yield Conflict((*key, each), message, near=("machines",))
    make = chosen_make(given, role)
    if make is None:
        names = listing(each.name for each in role.makes)
        message = f"{name} has no equipment {quoted(given.equipment)}. Use one of {names}."
        yield Conflict((*key, "equipment"), message)
    elif given.steps or role.whole_steps:
        yield from () if uneven else step_conflicts(key, given, role, role.makes[make])
    elif given.workloads and "workloads" not in uneven:
        workload = role.makes[make].workload
        if not (_adds_up(given.workloads, workload) or (is_saved and any(given.workloads))):
            message = (
                f"The workloads of {name} add up to {shown(math.fsum(given.workloads))}, but a part"
                f" needs {shown(workload)}. Correct them, or leave them out to get the best split."
            )
            yield Conflict((*key, "workloads"), message, near=("equipment",))


def to_station(given: StationKeys, role: Role, chosen: int) -> Station:
    make, groups = role.makes[chosen], len(given.machines)
    unbounded = (0.0,) * groups, (make.workload,) * groups
    lows, highs = make.bounds(groups) if make.can_split(groups) else unbounded
    assignment = assignment_of(given, role)
    workloads = None
    if assignment:
        at_each = (role.steps_at(group, assignment) for group in range(groups))
        workloads = tuple(make.scale * math.fsum(s.load for s in steps) for steps in at_each)
    elif given.workloads:
        workloads = _rescaled(given.workloads, make.workload)
    return Station(
        name=role.name,
        make=chosen,
        machines=given.machines,
        workloads=workloads,
        lows=lows,
        highs=highs,
        input_buffers=_buffers(given.input_buffer, make.input_buffer, groups),
        output_buffers=_buffers(given.output_buffer, make.output_buffer, groups),
        assignment=assignment,
    )


def in_groups(station: Station, role: Role, machines: tuple[int, ...]) -> Station:
    """An ungrouped station with these groups, each of which has its buffers."""
    return replace(
        to_station(StationKeys(name=station.name, machines=machines), role, station.make),
        input_buffers=station.input_buffers * len(machines),
        output_buffers=station.output_buffers * len(machines),
    )


def station_notes(given: StationKeys, station: Station, role: Role) -> Iterator[str]:
    make = role.makes[station.make]
    name, groups, count = quoted(make.name), len(station.machines), sum(station.machines)
    if groups not in make.group_counts and not station.is_ungrouped:
        allowed = " or ".join(map(str, make.group_counts))
        tools = ", and its tools would not fit" if groups < make.fewest_groups else ""
        yield f"{name} has groups = {groups} where the scenario allows {allowed}{tools}."
    if not make.min_count <= count <= (make.max_count or math.inf):
        yield f"The scenario's count limits do not allow {count} of {name}."
    if station.is_ungrouped:
        return
    if station.workloads is None:
        if not _bounds_apply(make, groups):
            yield f"The workload bounds of {name} do not suit groups = {groups}, and are set aside."
        return
    total = math.fsum(given.workloads or ())
    slack = _UNREMARKABLE * make.workload
    if station.assignment:
        yield from step_notes(given, station, role, _MOST_ROUNDING * make.workload)
    elif abs(total - make.workload) > slack:
        yield f"The workloads of {name} were scaled from {shown(total)} to {shown(make.workload)}."
    bounded = zip(station.workloads, *make.bounds(groups), strict=True)
    for group, (work, low, high) in enumerate(bounded, 1):
        if not low - slack <= work <= high + slack:
            yield (
                f"Group {group} of {name} has a workload of {work:.6g}, outside its bounds of"
                f" {low:.6g} to {high:.6g}."
            )


def _bounds_apply(make: Make, groups: int) -> bool:
    listed = [b for b in (make.min_workload, make.max_workload) if isinstance(b, tuple)]
    return make.can_split(groups) and all(len(bound) == groups for bound in listed)


def _adds_up(workloads: tuple[float, ...], workload: float) -> bool:
    """Whether rounding to the decimals shown explains the gap: 4.33 may stand for 4.3333."""
    decimals = next((d for d in range(12) if all(round(w, d) == w for w in workloads)), 12)
    rounding = min(len(workloads) * 10.0**-decimals, _MOST_ROUNDING * workload)
    return abs(math.fsum(workloads) - workload) <= max(rounding, 1e-6 * workload)


def _rescaled(workloads: tuple[float, ...], workload: float) -> tuple[float, ...]:
    total = math.fsum(workloads)
    if math.isclose(total, workload, rel_tol=1e-14):
        return workloads
    return tuple(each / total * workload for each in workloads)


def _buffers(
    given: Limit | tuple[Limit, ...] | None, default: int | None, groups: int
) -> tuple[int | None, ...]:
    if isinstance(given, tuple):
        return tuple(map(finite, given))
    return (default if given is None else finite(given),) * groups
