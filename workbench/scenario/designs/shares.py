"""A design's shares against the steps that have a choice of machine types."""

import math
from collections import Counter
from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.designs.keys import DesignKeys
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.choices import Choice, Shares, as_shares
from workbench.scenario.resolved.naming import Lookup, RoleLookup, folded
from workbench.scenario.scenario import Scenario
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

_ROUNDING = 0.011
"""Three shares of 0.33 are meant to add up."""


def types_of(design: DesignKeys, scenario: Scenario) -> set[str]:
    """The names of the roles that have a station."""
    found = map(RoleLookup(scenario.roles).find, (station.name for station in design.stations))
    return {scenario.roles[role].name for role in found if role is not None}


def equal_shares(design: DesignKeys, scenario: Scenario) -> Shares:
    """Among the types that it has."""
    types = types_of(design, scenario)
    return tuple(
        as_shares([float(option.machine in types) for option in choice.options])
        for choice in scenario.choices
    )


def shares_of(design: DesignKeys, scenario: Scenario) -> Shares | None:
    """None if it leaves them open. A step with one type that is bought need not be listed."""
    equal, given = equal_shares(design, scenario), _given(design)
    if not given and any(max(own) < 1 for own in equal):
        return None
    return tuple(
        as_shares(_amounts(given[folded(choice.name)], choice))
        if folded(choice.name) in given
        else own
        for choice, own in zip(scenario.choices, equal, strict=True)
    )


def share_conflicts(design: DesignKeys, scenario: Scenario) -> Iterator[Conflict]:
    types, choices = types_of(design, scenario), {folded(c.name): c for c in scenario.choices}
    listed = Counter(map(folded, design.shares or ()))
    for step, own in (design.shares or {}).items():
        if listed.pop(folded(step), 0) > 1:
            yield Conflict(("shares", step), f"{quoted(step)} has shares twice. Keep one set.")
        elif problem := _problem(step, own, choices, types):
            yield Conflict(("shares", step), problem)
    pairs = zip(scenario.choices, equal_shares(design, scenario), strict=True)
    undecided, given = [choice.name for choice, own in pairs if max(own) < 1], _given(design)
    if given and (missing := [name for name in undecided if folded(name) not in given]):
        message = (
            f"There are no shares for {listing(missing, 5)}. Add them, or leave out all shares."
        )
        yield Conflict(("shares",), message)
    for at, station in enumerate(design.stations if undecided and not given else ()):
        for key in (each for each in ("workloads", "steps") if getattr(station, each)):
            if RoleLookup(scenario.roles).find(station.name) in _choosing(scenario):
                message = (
                    f'The {key} depend on the "shares". Give those too, or leave out the {key}.'
                )
                yield Conflict(("stations", at, key), message)


def share_notes(design: DesignKeys, routed: Scenario) -> Iterator[str]:
    for role in routed.roles if routed.shares else ():
        if not (role.steps or role.is_load_unload):
            yield f"The design's shares send no work to {quoted(role.name)}."


def _choosing(scenario: Scenario) -> set[int]:
    return {option.role for choice in scenario.choices for option in choice.options}


def _given(design: DesignKeys) -> dict[str, dict[str, float]]:
    return {folded(step): own for step, own in (design.shares or {}).items()}


def _amounts(own: dict[str, float], choice: Choice) -> list[float]:
    lookup = Lookup([option.machine for option in choice.options])
    by_option = {lookup.find(name): share for name, share in own.items()}
    return [by_option.get(at, 0.0) for at in range(len(choice.options))]


def _problem(
    step: str, own: dict[str, float], choices: dict[str, Choice], types: set[str]
) -> str | None:
    if not (choice := choices.get(folded(step))):
        names = [each.name for each in choices.values()]
        known = f" Those are {listing(names, 8)}." if names else " Remove the shares."
        advice = suggestion(step, names) or known
        return f"{quoted(step)} is not a step with a choice of machine types.{advice}"
    names, start = [option.machine for option in choice.options], f"The shares of {quoted(step)}"
    named = [at for at in map(Lookup(names).find, own) if at is not None]
    if twice := [names[at] for at in named if named.count(at) > 1]:
        return f"{start} name {quoted(twice[0])} twice. Give it one share."
    for name in (name for name, share in own.items() if share):
        if (at := Lookup(names).find(name)) is None:
            return f"{start} name {quoted(name)}, which cannot do it. Use {listing(names)}."
        if names[at] not in types:
            return f"{start} send work to {quoted(name)}, which has no station. Add one."
    if abs((total := math.fsum(own.values())) - 1) > _ROUNDING:
        return f'{start} add up to {shown(total)}. Make them add up to 1, as 0.75 and "25 %" do.'
    return None
