"""Groups for the machines that a list of counts gives only by their number."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import analytic
from analytic.groupings import Duty
from analytic.steps.assignment import assigned
from analytic.steps.packing import pack
from workbench.errors import InputError
from workbench.models.design import Design, from_file
from workbench.models.problem import make_of, with_steps
from workbench.models.shares import best_shares
from workbench.scenario import DesignFile, Scenario, Station
from workbench.scenario.designs.stations import in_groups
from workbench.tables.cells import quoted

_UNEVEN = 12
"""The groupings that are tried for each number of groups, beside the even one. They come most
unbalanced first, which is the order in which the CQN likes them."""


def grouped(scenario: Scenario, file: DesignFile) -> DesignFile:
    """Each type in turn takes the groups with which the refined estimate makes the most."""
    if not any(station.is_ungrouped for station in file.stations):
        return file
    if file.with_shares:
        file = file.with_shares(best_shares(scenario, file))
    scenario = file.scenario or scenario
    ways = {
        role: _ways(scenario, role, station)
        for role, station in enumerate(file.stations)
        if station.is_ungrouped
    }
    for role, stations in ways.items():
        file = _with(file, role, stations[0])
    for role, stations in ways.items():
        files = [_with(file, role, each) for each in stations]
        if files[1:]:
            file = max(files, key=lambda each: _worth(from_file(scenario, each)))
    chosen = (file.stations[role] for role in ways)
    said = [f"{s.name} {' + '.join(map(str, s.machines))}" for s in chosen if s.machines[1:]]
    note = f"Where the list has no groups, the best that were found are used: {', '.join(said)}."
    return replace(file, notes=(*file.notes, note)) if said else file


def _with(file: DesignFile, role: int, station: Station) -> DesignFile:
    return replace(file, stations=(*file.stations[:role], station, *file.stations[role + 1 :]))


def _worth(design: Design) -> tuple[float, float]:
    """Its least cover of a demand. Among equals, the cheapest: groups differ in their tools."""
    cover = min(
        analytic.evaluate(case.refined).throughput / case.scenario.demand.parts
        for case in design.cases
    )
    return round(cover, 6), -design.cost


def _ways(scenario: Scenario, at: int, station: Station) -> list[Station]:
    role, count = scenario.roles[at], sum(station.machines)
    own, found = role.makes[station.make], list[tuple[int, ...]]()
    for groups in (each for each in own.group_counts if each <= count):
        make = make_of(scenario, own, groups)
        if role.whole_steps:
            whole = with_steps(scenario, role, own, make)
            if (start := pack(whole).assignment) is None:
                continue
            found += _groupings(assigned(whole, start), count, 0)
        found += _groupings(make, count, 0 if role.whole_steps else _UNEVEN)
    if not found:
        fewest = min((each for each in own.group_counts if each > count), default=count + 1)
        raise InputError.at(
            "--design",
            f"With {count:,} of {quoted(own.name)} the parts cannot be made: their tools, or the"
            f" scenario's groups, need at least {fewest:,}. Raise the count.",
        )
    return [in_groups(station, role, machines) for machines in dict.fromkeys(found)]


def _groupings(make: analytic.Make, count: int, uneven: int) -> Iterator[tuple[int, ...]]:
    """The even one, and others in which no group holds back the rest by more than a machine."""
    if not make.workload or make.groups == 1:
        yield tuple(len(range(at, count, make.groups)) for at in range(make.groups))
        return
    a_machine = make.available / make.workload
    yield Duty(make, a_machine / 2).even_grouping(count)
    yield from islice(Duty(make, (count - 1) * a_machine).groupings(count), uneven)
