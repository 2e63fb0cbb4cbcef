"""A design's fixtures against the scenario's."""

import math
from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.designs.keys import DesignKeys
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.scenario import Scenario
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion


def fixture_conflicts(design: DesignKeys, scenario: Scenario) -> Iterator[Conflict]:
    names = [fixture.name for fixture in scenario.fixture]
    lookup, seen = Lookup(names), set()
    for name in design.fixtures or ():
        if (at := lookup.find(name)) is None:
            known = f" Use one of {listing(names, 8)}." if names else " Remove it."
            message = (
                f"The scenario has no fixture {quoted(name)}.{suggestion(name, names) or known}"
            )
            yield Conflict(("fixtures", name), message)
        elif at in seen:
            yield Conflict(("fixtures", name), f"{quoted(name)} is given twice. Keep one entry.")
        seen.add(at)


def fixture_counts(design: DesignKeys, scenario: Scenario) -> tuple[int | None, ...]:
    """For each fixture that a part needs, the count that the design gives."""
    given = _by_listed_name(design, scenario)
    return tuple(given.get(fixture.name) for fixture in scenario.fixtures)


def fixture_notes(design: DesignKeys, scenario: Scenario) -> Iterator[str]:
    given, needed = _by_listed_name(design, scenario), {f.name: f for f in scenario.fixtures}
    if missing := [name for name in needed if name not in given]:
        yield (
            f"The design gives no count of {listing(missing, 5)}, so stage 1 has sized these"
            " fixtures for its pallets, approximately."
        )
    if idle := [name for name in given if name not in needed]:
        yield f"No part that is made needs {listing(idle, 5)}, so these fixtures are left out."
    for name, count in given.items():
        if (kind := needed.get(name)) and not kind.min_count <= count <= (
            kind.max_count or math.inf
        ):
            yield f"The scenario's count limits do not allow {count:,} of fixture {quoted(name)}."


def _by_listed_name(design: DesignKeys, scenario: Scenario) -> dict[str, int]:
    names = [fixture.name for fixture in scenario.fixture]
    lookup = Lookup(names)
    return {names[lookup.find(name) or 0]: count for name, count in (design.fixtures or {}).items()}
