"""Mistakes and notes about a choice of machine types."""

from collections import defaultdict
from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.cases import STATED_WORK
from workbench.scenario.resolved.choices import may_go_unbought
from workbench.scenario.resolved.defaults import Resolved
from workbench.scenario.resolved.naming import Lookup, folded
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

_TYPES = ("name", "part", "parts")

_UNLIKELY = 10
"""A factor on the time that is more likely to be a percentage."""


def choice_conflicts(plant: Resolved) -> Iterator[Conflict]:
    yield from _stand_ins(plant)
    yield from _repeated_options(plant)
    yield from _not_for_sale(plant)
    yield from _work_of_nothing(plant)


def choice_notes(plant: Resolved) -> Iterator[str]:
    keys, bound = plant.keys, _steps_bound_to(plant)
    offered = {option.role for choice in plant.choices for option in choice.options}
    scales = {folded(machine.name): machine.time_factor for machine in keys.machine}
    for at, machine in enumerate(keys.machine):
        name = quoted(machine.name)
        for other, factor in (machine.also_does or {}).items():
            if factor >= _UNLIKELY:
                yield (
                    f"By its also_does, {name} takes {shown(factor)} times as long as"
                    f' {quoted(other)}. If that is a percentage, write "{shown(factor)} %".'
                )
            if (scale := scales.get(folded(other)) or 1) != 1:
                yield (
                    f"The also_does of {name} refers to the times of {quoted(other)} as they are"
                    f" written, without its time_factor of {shown(scale)}."
                )
        if may_go_unbought(machine) and bound[at]:
            yield f"{name} has min_count = 0, but only it can do {listing(bound[at], 3)}."
        elif at in offered and not bound[at] and machine.min_count is None and not machine.owned:
            yield (
                f"Other types can do all the work of {name}, but at least one is bought. Set"
                " min_count = 0 on it to let it go unbought."
            )
        too_large = [c.name for c in plant.choices if any(o.role == at for o in c.barred)]
        if too_large and machine.max_count != 0:
            yield f"The magazine of {name} cannot hold the tools of {listing(too_large, 5)}."
    for source in (each for each in plant.makes if each.own.min_count == 0):
        if source.role.is_load_unload or "alternative" in source.key:
            yield (
                f"min_count = 0 has no effect on {quoted(source.make.name)}: only a machine type as"
                " a whole can go unbought."
            )
    if keys.rules and keys.rules.routing and not plant.choices:
        yield "No step has a choice of machine types, so rules.routing has no effect."


def _steps_bound_to(plant: Resolved) -> dict[int, list[str]]:
    """For each type, the steps that no other can do."""
    bound = defaultdict(list)
    for at, machine in enumerate(() if plant.products else plant.keys.machine):
        bound[at].append(f"the work of {machine.name}")
    for step in (step for product in plant.products for step in product.route if step.share == 1):
        bound[step.role].append(step.name)
    return bound


def _stand_ins(plant: Resolved) -> Iterator[Conflict]:
    names = [machine.name for machine in plant.keys.machine]
    for at, machine in enumerate(plant.keys.machine):
        seen: set[int | None] = set()
        for other in machine.also_does or ():
            found, start = Lookup(names).find(other), f"also_does names {quoted(other)}"
            if found is None:
                advice = suggestion(other, names) or f" The types are {listing(names)}."
                message = f"{start}, which is not a machine type.{advice}"
            elif found == at:
                message = f"{start}, the type itself. Name the one whose work it can take."
            elif found in seen:
                message = f"{start} twice. Give it one factor."
            else:
                seen.add(found)
                continue
            yield Conflict(("machine", at, "also_does"), message, far=("name",))
    if (station := plant.keys.load_unload) and station.also_does:
        message = "Load/unload cannot take a machine's work. Remove this key."
        yield Conflict(("load_unload", "also_does"), message)


def _repeated_options(plant: Resolved) -> Iterator[Conflict]:
    types = Lookup([machine.name for machine in plant.keys.machine])
    for at, part in enumerate(plant.keys.part):
        for way, step in ((way, step) for way, step in part.steps.items() if step.also):
            roles = [*map(types.find, (step.machine, *(each.machine for each in step.also)))]
            for number, also in enumerate(step.also):
                if roles[number + 1] is not None and roles[number + 1] in roles[: number + 1]:
                    message = (
                        f"A step of {quoted(part.name)} names {quoted(also.machine)} twice. Give"
                        " each machine type one time for it."
                    )
                    yield Conflict(("part", at, *way, "also", number, "machine"), message)


def _not_for_sale(plant: Resolved) -> Iterator[Conflict]:
    bound = _steps_bound_to(plant)
    for source in (each for each in plant.makes if each.own.max_count == 0):
        key: Key = (*source.key, "max_count")
        name, steps = quoted(source.make.name), bound[plant.roles.index(source.role)]
        if source.role.is_load_unload:
            yield Conflict(key, "Every loop needs a load/unload station. Allow 1 or more.")
        elif source.own.owned:  # which is a mistake of its own
            continue
        elif source.own.min_count or any(make.quote.owned for make in source.role.makes):
            message = f"{name} has a max_count of 0, but some are owned or must be bought."
            yield Conflict(key, f"{message} Change either.", near=("min_count", "owned"))
        elif steps:
            message = (
                f"{name} has a max_count of 0, which leaves {listing(steps, 5)} with no type that"
                " may be bought. Raise it, or offer another type with also or also_does."
            )
            yield Conflict(key, message, far=(*_TYPES, "also_does"))


def _work_of_nothing(plant: Resolved) -> Iterator[Conflict]:
    """A make's stated work refers to the steps that name its type first."""
    for source in plant.makes:
        role = plant.roles.index(source.role)
        has_own = source.role.is_load_unload or plant.written_workloads[role]
        for key in () if has_own or not source.role.steps else STATED_WORK:
            if getattr(source.own, key) and (key != "workload" or "alternative" in source.key):
                advice = "Give a time_factor instead." if key == "workload" else "Remove it."
                message = (
                    f"{quoted(source.role.name)} only takes over the work of other types, so there"
                    f" is nothing for this {key} to refer to. {advice}"
                )
                yield Conflict((*source.key, key), message, far=_TYPES)
