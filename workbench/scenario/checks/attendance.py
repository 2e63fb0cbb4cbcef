"""Mistakes in the time for which a visit needs a person."""

from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.defaults import MakeSource, Resolved
from workbench.scenario.resolved.naming import Lookup, folded
from workbench.tables.cells import quoted

_ROUNDING = 1 + 1e-9
_WORK = ("workload", "part", "parts", "crew", "also_does")


def attendance_conflicts(plant: Resolved) -> Iterator[Conflict]:
    yield from _steps_with_no_crew(plant)
    for source in plant.makes:
        if source.own.attended and not _names_a_crew(source):
            yield Conflict((*source.key, "attended"), _no_crew(source.make.name), near=("crew",))
        elif source.make.crew is not None:
            yield from _too_long(source, plant)


def _names_a_crew(source: MakeSource) -> bool:
    """A crew that is misspelt is another mistake."""
    return folded(source.merged.crew or "none") != "none"


def _no_crew(name: str) -> str:
    return f"{quoted(name)} has no crew, so nobody attends it. Give it a crew, or remove attended."


def _steps_with_no_crew(plant: Resolved) -> Iterator[Conflict]:
    """A step's attended time needs a crew at one of its options. One mistake is told a type."""
    crewed = {source.role.name for source in plant.makes if _names_a_crew(source)}
    options = {each[0].name: each for product in plant.written for each in product.steps}
    types, told = Lookup([machine.name for machine in plant.keys.machine]), set()
    for at, part in enumerate(plant.keys.part):
        for number, (way, step) in enumerate(part.steps.items(), 1):
            own = [each.machine for each in options.get(f"{part.name}.{number}", ())]
            given: list[tuple[Key, list[str]]] = [(way, own)] if step.attended else []
            for place, also in enumerate(step.also):
                if also.attended and (role := types.find(also.machine)) is not None:
                    given.append(((*way, "also", place), [plant.keys.machine[role].name]))
            for key, names in given:
                if names and crewed.isdisjoint(names) and names[0] not in told:
                    told.add(names[0])
                    yield Conflict(("part", at, *key, "attended"), _no_crew(names[0]), far=_WORK)


def _too_long(source: MakeSource, plant: Resolved) -> Iterator[Conflict]:
    unit, name = plant.keys.time_unit, quoted(source.make.name)
    for key, what, attended, whole in _visits(source, plant):
        if attended and attended > whole * _ROUNDING:
            own = ", or give the step its own" if what and key == source.key else ""
            message = (
                f"{name} is attended for {shown(attended)} {unit}, but {what or 'a visit'} takes"
                f" only {shown(whole)} {unit} there, the attended time included. Shorten it{own}."
            )
            yield Conflict((*key, "attended"), message, near=("time_factor",), far=_WORK)
            return


def _visits(source: MakeSource, plant: Resolved) -> Iterator[tuple[Key, str, float | None, float]]:
    """Where the attended time is written, the step, that time, and the least of a whole visit."""
    make = source.make
    if not plant.products:
        yield source.key, "", make.attended, make.workload
    for clamping in (each for product in plant.products for each in product.clampings):
        parts = clamping.per_pallet or 1
        if source.role.is_load_unload:
            yield source.key, "", make.attended, parts * clamping.loading(make)
        for step in (each for each in clamping.route if each.machine == source.role.name):
            key = source.key if step.attended is None else plant.key_of(step.name)
            what = f"step {quoted(step.name)}" if plant.keys.part else ""
            yield key, what, step.attended_on(make), parts * step.workload * make.scale
