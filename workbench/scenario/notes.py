"""What a sound scenario's author should be told: assumptions made, and keys with no effect."""

import math
from collections.abc import Iterator

from workbench.scenario.checks import GROUPING, most_groups, why_not
from workbench.scenario.naming import RoleLookup
from workbench.scenario.resolve import MakeSource, Resolved, TransportSource, asked_group_counts
from workbench.scenario.size import load
from workbench.scenario.values import shown
from workbench.scenario.views import STORAGE, Make, Transporter, Travel
from workbench.tables.cells import quoted
from workbench.tables.names import listing

_NEARLY_IDLE = 0.1
_UNUSUALLY_MANY = 100


def notes_on(plant: Resolved) -> Iterator[str]:
    for machine in plant.makes:
        yield from _machine(machine, plant)
        yield from _equipment(machine, machine.make, plant)
    for transport in plant.transports:
        yield from _transport(transport, plant)
        yield from _equipment(transport, transport.transporter, plant)
        if transport.own.layout and transport.transporter.layout:
            yield from _layout(transport.transporter.layout, plant)
    yield from _mix(plant)
    yield from _costs(plant)
    yield from _shared(plant)
    yield from _units(plant)


def _machine(source: MakeSource, plant: Resolved) -> Iterator[str]:
    make, name = source.make, quoted(source.make.name)
    if source.own.given().keys() & set(GROUPING):
        for groups in asked_group_counts(source.merged):
            if groups not in make.group_counts:
                yield f"{name} is not tried with groups = {groups}: {why_not(make, groups)[1]}."
    if "alternative" not in source.key:
        family = [other.merged for other in plant.makes if other.role is source.role]
    else:
        family = [source.merged]
    for key, partner in (("tools", "magazine"), ("magazine", "tools")):
        if getattr(source.own, key) and not any(getattr(keys, partner) for keys in family):
            yield f"{name} has {key} but no {partner}, so {key} has no effect."
    steps = (s for p in plant.products for s in p.route if s.machine == source.role.name)
    routed = plant.products and not source.role.is_load_unload
    if source.own.time and routed and all(step.time for step in steps):
        yield f"Every step at {name} has a distribution of its own, so its time has no effect."


def _equipment(
    source: MakeSource | TransportSource, make: Make | Transporter, plant: Resolved
) -> Iterator[str]:
    period, name = plant.keys.demand.period, quoted(make.name)
    if source.own.available and make.available > period:
        yield (
            f"{name} is available for {shown(make.available)}, longer than the period of"
            f" {shown(period)}. It is taken to work that much faster."
        )
    if source.own.failures and source.own.failures.mttr == 0 and source.own.failures.mtbf:
        yield f"{name} has an mttr of 0, so its failures have no effect."


def _transport(source: TransportSource, plant: Resolved) -> Iterator[str]:
    fleet, name = source.transporter, quoted(source.transporter.name)
    heirs = [source] if "alternative" in source.key else plant.transports
    for key in source.own.given():
        reasons = [_no_effect(key, heir.transporter) for heir in heirs]
        if all(reasons):
            yield f"{name} {reasons[0]}, so its {key} has no effect."
    listed = source.own.workload
    most = max(heir.transporter.pallet.max_batch for heir in heirs)
    if isinstance(listed, tuple) and len(listed) > most:
        yield f"max_batch is {most}, so the workloads of {name} for larger batches have no effect."
    if (
        source.own.cost is None
        and fleet.cost
        and fleet.kind != plant.transports[0].transporter.kind
    ):
        each = "each vehicle" if fleet.kind == "agv" else "the whole conveyor"
        yield f"{name} has no cost of its own, so it inherits {shown(fleet.cost)} for {each}."


def _no_effect(key: str, fleet: Transporter) -> str | None:
    if fleet.kind == "conveyor" and key in ("min_count", "max_count", "failures", "dispatch"):
        return "is a conveyor"
    if fleet.layout is None and key in ("speed", "handling", "dispatch"):
        return "has no layout"
    return None


def _layout(travel: Travel, plant: Resolved) -> Iterator[str]:
    groups = {role.name: range(1, most_groups(role) + 1) for role in plant.roles}
    rows = {name: [travel.index((name, g)) for g in numbers] for name, numbers in groups.items()}
    used = {row for each in rows.values() for row in each}
    if plant.keys.storage:
        used.add(home := travel.index(STORAGE))
        if RoleLookup(plant.roles).place(travel.places[home]) != STORAGE:
            yield f'The layout has no "Storage", so the store is at {quoted(travel.places[home])}.'
    if spare := [name for at, name in enumerate(travel.places) if at not in used]:
        yield f"These places of the layout are not used: {listing(spare)}."
    together = [
        name
        for name, each in rows.items()
        if any(each.count(row) > 1 and not travel.times[row][row] for row in each)
    ]
    if together:
        yield (
            f"Groups of {listing(together)} share a place in the layout, so a move between them"
            f" takes no travel. A place such as {quoted(together[0] + ' 2')} sets one apart."
        )


def _mix(plant: Resolved) -> Iterator[str]:
    shares = [part.mix for part in plant.keys.part]
    total = math.fsum(shares)
    counts = all(share.is_integer() for share in shares)
    if not counts and not any(math.isclose(total, whole, rel_tol=1e-6) for whole in (1, 100)):
        yield f"The parts' mix adds up to {shown(total)}, and was scaled to add up to 100 %."
    if idle := [part.name for part in plant.keys.part if not part.mix]:
        yield f"These parts have a mix of 0 and are not made: {listing(idle)}."


def _costs(plant: Resolved) -> Iterator[str]:
    keys = plant.keys
    if keys.load_unload and not keys.load_unload.cost:
        yield f"{quoted(keys.load_unload.name)} has no cost, so its stations count as free."
    for source in plant.transports:
        if source.merged.cost is None:
            yield f"{quoted(source.transporter.name)} has no cost, so it counts as free."
    if keys.pallet.cost is None and keys.pallet.wip_cost is None:
        yield "Pallets have no cost, so they count as free."


def _shared(plant: Resolved) -> Iterator[str]:
    keys, makes = plant.keys, [source.make for source in plant.makes]
    if keys.storage and all(make.input_buffer is None for make in makes):
        yield "No input buffer is limited, so storage has no effect unless a design limits one."
    if keys.buffers and all(m.input_buffer is None and m.output_buffer is None for m in makes):
        yield "No buffer is limited, so their cost has no effect unless a design limits one."
    failures = [m.failures for m in makes] + [s.transporter.failures for s in plant.transports]
    if keys.maintenance and not any(failures):
        yield "Nothing has failures, so maintenance has no effect."


def _units(plant: Resolved) -> Iterator[str]:
    busiest = max((source.make for source in plant.makes), key=lambda make: load(make, plant))
    busy = load(busiest, plant)
    check = f"Check that the period and the workloads are all in {plant.keys.time_unit}."
    if busy < _NEARLY_IDLE:
        yield f"Demand keeps no machine busy for more than {100 * busy:.2g} % of its time. {check}"
    elif busy > _UNUSUALLY_MANY:
        yield f"Demand keeps {busy:,.0f} of {quoted(busiest.name)} busy, which is a lot. {check}"
