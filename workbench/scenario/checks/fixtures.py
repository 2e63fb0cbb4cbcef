"""Mistakes and notes about fixtures and clampings."""

from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.distribution import mean_of
from workbench.scenario.keys.parts import Clamping, Part
from workbench.scenario.resolved.defaults import Resolved
from workbench.scenario.resolved.equipment import finite
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.quotes import is_priced
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

_CLAMPINGS = ("part", "parts", "load_unload")


def fixture_conflicts(plant: Resolved) -> Iterator[Conflict]:
    for at, each in enumerate(plant.keys.fixture):
        if (most := finite(each.max_count)) and (each.min_count or 0) > most:
            message = (
                f"{quoted(each.name)} has min_count {each.min_count}, above its max_count of"
                f" {most}. Change one."
            )
            yield Conflict(("fixture", at, "min_count"), message)
    yield from _unknown(plant)
    yield from _loading(plant)
    yield from _no_common_start(plant)


def fixture_notes(plant: Resolved) -> Iterator[str]:
    keys, clampings = plant.keys, _clampings(plant).values()
    needed = {fixture.name for fixture in plant.fixtures}
    if idle := [each.name for each in keys.fixture if each.name not in needed]:
        yield f"No part that is made needs these fixtures, so none is bought: {listing(idle, 5)}."
    if free := [f.name for f in keys.fixture if not is_priced(f) and f.name in needed]:
        yield f"These fixtures have no cost, so they count as free: {listing(free, 5)}."
    if not keys.fixture and any(each.fixture for each in clampings):
        yield (
            "The parts name fixtures, but none is listed, so they are taken to be plentiful and"
            " free. List each under [[fixture]], or on the sheet Fixtures, to have them sized."
        )
    bare = [p.name for p in plant.products if any(each.fixture is None for each in p.clampings)]
    if needed and bare:
        yield f"These parts have a loop with no fixture, which never waits: {listing(bare, 5)}."
    if keys.demand.open_orders and not needed:
        yield "No fixture is counted, so no order ever waits, and open_orders has no effect."
    batches = [
        keys.pallet.max_batch or 1,
        *(s.transporter.pallet.max_batch for s in plant.transports),
    ]
    if clampings and all(each.per_pallet for each in clampings) and max(batches) > 1:
        yield "Every loop has its own per_pallet, so max_batch has no effect."
    stations = keys.load_unload
    has_own = clampings and all(each.load is not None for each in clampings)
    if has_own and stations and stations.workload and not stations.alternative:
        yield "Every loop has its own load, so load_unload.workload has no effect."


def _clampings(plant: Resolved) -> dict[Key, Clamping | Part]:
    """Those of the parts that are made."""
    return {
        ("part", at, *way): clamping
        for at, part in enumerate(plant.keys.part)
        if part.mix != 0
        for way, clamping in part.clampings.items()
    }


def _unknown(plant: Resolved) -> Iterator[Conflict]:
    names = [fixture.name for fixture in plant.keys.fixture]
    lookup, reported = Lookup(names), set()
    for key, clamping in _clampings(plant).items() if names else ():
        if (name := clamping.fixture) and lookup.find(name) is None and name not in reported:
            reported.add(name)
            advice = suggestion(name, names) or f" Add it, or use one of {listing(names, 8)}."
            message = f"There is no fixture {quoted(name)}.{advice}"
            yield Conflict((*key, "fixture"), message, far=("name",))


def _loading(plant: Resolved) -> Iterator[Conflict]:
    stations, clampings = plant.keys.load_unload, _clampings(plant)
    timed = [key for key, clamping in clampings.items() if clamping.load is not None]
    if stations is None and timed:
        message = "A load time needs a station at which to spend it. Add load_unload."
        yield Conflict((*timed[0], "load"), message, far=("load_unload",))
    lacks_mean = stations and mean_of(stations.workload, stations.time) is None
    if lacks_mean and (not timed or len(timed) < len(clampings)):
        message = (
            "load_unload.workload is missing. Add it: mean time to unload and load one part. May"
            " be 0." + (" It is for the loops that have no load of their own." if timed else "")
        )
        yield Conflict(("load_unload", "workload"), message, far=("load", "parts"))


def _no_common_start(plant: Resolved) -> Iterator[Conflict]:
    """A pallet's next order is chosen when it is back, so its last trip cannot depend on it."""
    waits = plant.fixtures or any(product.clampings[1:] for product in plant.products)
    if plant.keys.load_unload or not waits:
        return
    firsts = [
        step for p in plant.products for c in p.clampings for each in c.steps[:1] for step in each
    ]
    is_certain = all(step.probability == 1 for step in firsts)
    roles = [plant.roles[role] for role in {step.role for step in firsts}]
    if is_certain and len(roles) == 1 and not roles[0].whole_steps:
        return
    for source in (each for each in plant.transports if each.own.layout):
        message = (
            "With fixtures or clampings, pallets return to one place to be loaded, and these routes"
            " may start at several. Add load_unload, and give it a place in the layout."
        )
        yield Conflict((*source.key, "layout"), message, far=_CLAMPINGS)
