"""Mistakes and notes about tools and whole steps."""

from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.resolved.defaults import MakeSource, Resolved
from workbench.scenario.resolved.naming import folded
from workbench.scenario.resolved.shop import Role, RoleStep, slots_of, tools_of
from workbench.tables.cells import quoted
from workbench.tables.names import listing


def tool_conflicts(plant: Resolved) -> Iterator[Conflict]:
    first: dict[str, int] = {}
    for at, tool in enumerate(plant.keys.tool):
        if first.setdefault(folded(tool.name), at) != at:
            message = f"The tool {quoted(tool.name)} is given twice, letter case aside. Keep one."
            yield Conflict(("tool", at, "name"), message)
    for source in plant.makes:
        yield from _against_its_type(source)
    for role in plant.roles:
        yield from _too_large(role, plant)


def tool_notes(plant: Resolved) -> Iterator[str]:
    for source in plant.makes:
        yield from _make_notes(source)
    for role in plant.roles:
        name = quoted(role.name)
        if role.steps and not role.whole_steps and any(_has_groups(role)):
            yield (
                f"Every step at {name} is split among all its groups, and a pallet visits each of"
                " them. Set whole_steps = true on it to run each step at one group, which may cost"
                " less."
            )
        if role.lists_tools and (bare := [step.name for step in role.steps if not step.tools]):
            yield f"These steps at {name} list no tools, so they take no slots: {listing(bare, 5)}."
        if role.lists_tools and all(_is_one_number(step) for step in role.steps if step.tools):
            yield f"The tools of each step at {name} are one number, read as a name, not a count."
    used = tools_of(step for role in plant.roles for step in role.steps)
    is_parted = any(step.tools[1:] for role in plant.roles for step in role.steps)
    marks = {",", "|"} if is_parted else {",", "|", "/", "+", " "}  # as in "Drill 1/2"
    if joined := [tool.name for tool in used if marks & set(tool.name)]:
        yield f'Each of these is read as one tool: {listing(joined, 3)}. Part tools with ";".'
    names = {folded(tool.name) for tool in used}
    if idle := [tool.name for tool in plant.keys.tool if folded(tool.name) not in names]:
        yield f"No step that is made needs these tools, so they have no effect: {listing(idle, 5)}."


def _against_its_type(source: MakeSource) -> Iterator[Conflict]:
    role, name = source.role, quoted(source.role.name)
    if role.steps and source.own.whole_steps not in (None, role.whole_steps):
        message = (
            f"The steps at {name} list tools, so they are whole. Remove this key, or the lists."
            if role.lists_tools
            else f"whole_steps holds for all the makes of {name}. Give it there, and not here."
        )
        yield Conflict((*source.key, "whole_steps"), message)


def _too_large(role: Role, plant: Resolved) -> Iterator[Conflict]:
    magazines = [make.magazine or 0 for make in role.makes]
    for step in _beyond(max(magazines), role) if all(magazines) else ():
        message = (
            f"The tools of step {quoted(step.name)} take {slots_of([step]):,} slots, and the"
            f" largest magazine of {quoted(role.name)} has {max(magazines):,}. Divide the step in"
            " two, or offer a larger magazine."
        )
        yield Conflict((*plant.key_of(step.name), "tools"), message, far=("magazine", "tool"))


def _make_notes(source: MakeSource) -> Iterator[str]:
    role, make, name = source.role, source.make, quoted(source.make.name)
    if source.own.whole_steps and not role.steps:
        yield f"No part's route has a step at {name}, so its whole_steps has no effect."
    if not role.lists_tools:
        if role.whole_steps and source.own.tools and make.magazine:
            yield (
                f"The steps at {name} list no tools, so its tools and magazine set only the number"
                " of groups. List each step's tools to be sure that every group's fit."
            )
        return
    if source.own.tools:
        yield f"The steps at {name} list their tools, so its own number of tools has no effect."
    if make.magazine is None:
        yield f"{name} has no magazine, so it is taken to hold any number of tools."
    elif large := [step.name for step in _beyond(make.magazine, role)]:
        yield f"{name} is not tried: its magazine cannot hold the tools of {listing(large, 5)}."


def _beyond(magazine: int, role: Role) -> list[RoleStep]:
    return [step for step in role.steps if slots_of([step]) > magazine]


def _has_groups(role: Role) -> Iterator[bool]:
    return (groups > 1 for make in role.makes for groups in make.group_counts)


def _is_one_number(step: RoleStep) -> bool:
    return len(step.tools) == 1 and step.tools[0].name.isdigit()
