"""A design's crews against the scenario's."""

import math
from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.designs.keys import DesignKeys
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.shop import Crew, Make, Transporter
from workbench.scenario.scenario import Scenario
from workbench.tables.cells import quoted
from workbench.tables.names import listing


def working_crews(scenario: Scenario, makes: list[Make], fleet: Transporter | None) -> set[int]:
    """Those that this equipment gives work to."""
    fails = any(make.failures for make in makes) or bool(fleet and fleet.failures)
    repairing = {at for at, crew in enumerate(scenario.crews) if crew.repairs and fails}
    return repairing | {make.crew for make in makes if make.crew is not None}


def crew_conflicts(design: DesignKeys, scenario: Scenario, working: set[int]) -> Iterator[Conflict]:
    names = [crew.name for crew in scenario.crews]
    found = [Lookup(names).find(given.name) for given in design.crews]
    for at, (given, crew) in enumerate(zip(design.crews, found, strict=True)):
        name = quoted(given.name)
        if crew is None:
            advice = f"Use one of {listing(names)}." if names else "Remove it."
            yield Conflict(("crews", at, "name"), f"The scenario has no crew {name}. {advice}")
        elif crew in found[:at]:
            yield Conflict(("crews", at, "name"), f"{name} is given twice. Keep one entry.")
        elif _pattern(given.alternative, scenario.crews[crew]) is None:
            known = listing(shift.name for shift in scenario.crews[crew].shifts)
            message = f"{name} has no pattern {quoted(given.alternative)}. Use one of {known}."
            yield Conflict(("crews", at, "alternative"), message)
        elif crew in working and not given.people:
            yield Conflict(("crews", at, "people"), f"{name} has work to do. Give it 1 or more.")
    for crew in sorted(working - set(found)) if None not in found else ():
        example = f'"crews": [{{"name": {quoted(names[crew])}, "people": 1}}]'
        message = f"The design has no people for {quoted(names[crew])}. Add them, as in {example}."
        yield Conflict(("crews",), message, far=("crews",))


def hired(design: DesignKeys, scenario: Scenario) -> tuple[tuple[int, int], ...]:
    """The pattern and the people of each of the scenario's crews."""
    lookup, crews = Lookup([crew.name for crew in scenario.crews]), [(0, 0)] * len(scenario.crews)
    for given in design.crews:
        at = lookup.find(given.name) or 0
        crews[at] = _pattern(given.alternative, scenario.crews[at]) or 0, given.people
    return tuple(crews)


def crew_notes(design: DesignKeys, scenario: Scenario, working: set[int]) -> Iterator[str]:
    for at, (pattern, people) in enumerate(hired(design, scenario)):
        shift, name = scenario.crews[at].shifts[pattern], quoted(scenario.crews[at].name)
        if people and at not in working:
            yield f"{name} is paid for, but has no work in this design."
        elif people and not shift.min_count <= people <= (shift.max_count or math.inf):
            yield f"The scenario's count limits do not allow {people} of {name}."


def _pattern(name: str | None, crew: Crew) -> int | None:
    return Lookup([shift.name for shift in crew.shifts]).find(name) if name else 0
