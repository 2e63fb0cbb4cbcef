"""What a sound scenario's author should be told: assumptions made, and keys with no effect."""

import math
from collections.abc import Iterator

from workbench.scenario.checks.between_keys import GROUPING, most_groups, why_not
from workbench.scenario.checks.cases import case_notes
from workbench.scenario.checks.choices import choice_notes
from workbench.scenario.checks.fixtures import fixture_notes
from workbench.scenario.checks.hours import hours_notes
from workbench.scenario.checks.money import money_notes
from workbench.scenario.checks.orders import order_notes
from workbench.scenario.checks.size import load
from workbench.scenario.checks.tools import tool_notes
from workbench.scenario.keys.distribution import Distribution, own_mean
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.cases import TRACE
from workbench.scenario.resolved.defaults import MakeSource, Resolved, asked_group_counts
from workbench.scenario.resolved.naming import RoleLookup
from workbench.scenario.resolved.quotes import is_priced
from workbench.scenario.resolved.shop import STORAGE, Make, Transporter, Travel
from workbench.scenario.resolved.transport import TransportSource
from workbench.tables.cells import quoted
from workbench.tables.names import listing
from workbench.tables.values.units import METRES, read_speed

_ROUNDING = 0.01  # a mean typed with two or three digits is the same mean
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
    yield from order_notes(plant)
    yield from _mix(plant)
    yield from case_notes(plant)
    yield from _steps(plant)
    yield from _scaled_times(plant)
    yield from hours_notes(plant)
    yield from tool_notes(plant)
    yield from choice_notes(plant)
    yield from fixture_notes(plant)
    yield from _costs(plant)
    yield from money_notes(plant)
    yield from _shared(plant)
    yield from _units(plant)


def _machine(source: MakeSource, plant: Resolved) -> Iterator[str]:
    make, name = source.make, quoted(source.make.name)
    listed = source.role.lists_tools
    if source.own.given().keys() & set(GROUPING) and (source.merged.groups or not listed):
        for groups in asked_group_counts(source.merged):
            if groups not in make.group_counts:
                yield f"{name} is not tried with groups = {groups}: {why_not(source, groups)[1]}."
    if "alternative" not in source.key:
        family = [other.merged for other in plant.makes if other.role is source.role]
    else:
        family = [source.merged]
    for key, partner in () if listed else (("tools", "magazine"), ("magazine", "tools")):
        if getattr(source.own, key) and not any(getattr(keys, partner) for keys in family):
            yield f"{name} has {key} but no {partner}, so {key} has no effect."
    if make.max_count == 0:
        return
    if not make.workload and (
        shapes := [k for k in ("time", "failures") if getattr(source.own, k)]
    ):
        yield f"{name} has a workload of 0, so its {shapes[0]} key has no effect."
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
    layout, speed = source.merged.layout, source.merged.speed
    if layout and speed and (source.own.layout or source.own.speed):
        if isinstance(speed, str) and layout.unit is None:
            length = read_speed(speed)[1].length
            yield f"The layout of {name} gives no unit, so it is read in {length}, like the speed."
        elif not isinstance(speed, str) and layout.unit in METRES.keys() - {"m"}:
            unit = f"{layout.unit}/{plant.keys.time_unit}"
            yield f"The speed of {name} gives no unit, so it is read as {shown(speed)} {unit}."
    listed = source.own.workload
    most = max(heir.transporter.pallet.max_batch for heir in heirs)
    if isinstance(listed, tuple) and len(listed) > most:
        yield f"max_batch is {most}, so the workloads of {name} for larger batches have no effect."
    if (
        not is_priced(source.own)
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
    shares = [part.mix for part in plant.keys.part if part.mix is not None]
    if not shares and len(plant.keys.part) > 1:
        yield (
            f"No mix is given, so the {len(plant.keys.part):,} parts have equal shares. Give each a"
            ' mix, or name a table of quantities, as in mix = "volumes.csv".'
        )
    total = math.fsum(shares)
    counts = all(share.is_integer() or share < 2 * TRACE * total for share in shares)
    if not counts and not any(math.isclose(total, whole, rel_tol=1e-6) for whole in (1, 100)):
        yield f"The parts' mix adds up to {shown(total)}, and was scaled to add up to 100 %."
    if idle := [part.name for part in plant.keys.part if part.mix == 0]:
        yield f"These parts have a mix of 0 and are not made: {listing(idle)}."


def _steps(plant: Resolved) -> Iterator[str]:
    parts = plant.keys.part
    lots = [p for p in parts if (p.lot or any(s.lot for s in p.steps.values()))]
    if idle := [
        part.name for part in lots if not any(step.has_setup for step in part.steps.values())
    ]:
        yield (
            f"These parts have a lot but no set-up time, so the lot has no effect, and each time is"
            f" taken to be one part's: {listing(idle, 5)}."
        )
    own = [
        p.name
        for p in parts
        if p.lot and all(step.lot or not step.has_setup for step in p.steps.values())
    ]
    if unused := [name for name in own if name not in idle]:
        yield f"Each set-up has its own lot, so the part's has no effect: {listing(unused, 5)}."
    if never := [p.name for p in parts if any(step.probability == 0 for step in p.steps.values())]:
        yield f"Steps with a probability of 0 are left out, in {listing(never)}."


def _scaled_times(plant: Resolved) -> Iterator[str]:
    """Triangular and empirical times look as if they were used as they stand."""
    routed = {role.name for role in plant.roles if plant.products and not role.is_load_unload}
    for source in plant.makes:
        name, time = quoted(source.make.name), source.merged.time
        steps = (s for p in plant.products for s in p.route if s.machine == source.role.name)
        means = (step.workload * source.make.scale for step in steps if not step.time)
        if source.role.name not in routed:
            mean = source.make.loading or source.make.workload
            yield from _scaled(f"The times of {name}", time, "workload", mean)
        elif any(_is_scaled(time, mean) for mean in means):
            yield f"The times of {name} give only a shape: each step's are scaled to its workload."
    for each in plant.transports:
        if each.own.time and own_mean(each.own.time):
            name = quoted(each.transporter.name)
            yield f"The times of {name} give only a shape: each move's are scaled to its mean."
    owners: list[MakeSource | TransportSource] = [*plant.makes, *plant.transports]
    for owner in owners:
        if owner.own.failures and (failures := owner.merged.failures):
            name = quoted(owner.merged.name or "the transport")
            yield from _scaled(f"The up times of {name}", failures.up, "mtbf", failures.mtbf)
            yield from _scaled(f"The repairs of {name}", failures.repair, "mttr", failures.mttr)
    notes = [
        note
        for part in plant.keys.part
        for at, step in enumerate(part.steps.values(), 1)
        for note in _scaled(
            f"The times of step {at} of {quoted(part.name)}", step.time, "workload", step.workload
        )
    ]
    if notes:
        yield notes[0] + (f" So are those of {len(notes) - 1:,} more steps." if notes[1:] else "")


def _is_scaled(time: Distribution | None, mean: float) -> bool:
    return not math.isclose(own_mean(time) or mean, mean, rel_tol=_ROUNDING)


def _scaled(what: str, time: Distribution | None, key: str, mean: float | None) -> Iterator[str]:
    own = own_mean(time)
    if not (time and own and mean and _is_scaled(time, mean)):
        return
    factor = mean / own
    change = f"each is multiplied by {factor:.3g}"
    if time.min is not None and time.mode is not None and time.max is not None:
        low, mode, high = (
            shown(round(x * factor, 1) or x * factor) for x in (time.min, time.mode, time.max)
        )
        change = f"they become {low}, {mode} and {high}"
    yield (
        f"{what} have a mean of {own:.4g}, and are scaled to the {key} of {mean:.4g}: {change}."
        f" With no {key} they are used as they are."
    )


def _costs(plant: Resolved) -> Iterator[str]:
    keys = plant.keys
    if keys.load_unload and not (keys.load_unload.cost or keys.load_unload.price):
        yield f"{quoted(keys.load_unload.name)} has no cost, so its stations count as free."
    for source in plant.transports:
        if not is_priced(source.merged):
            yield f"{quoted(source.transporter.name)} has no cost, so it counts as free."
    if not is_priced(keys.pallet) and keys.pallet.wip_cost is None:
        yield "Pallets have no cost, so they count as free."


def _shared(plant: Resolved) -> Iterator[str]:
    keys, makes = plant.keys, [source.make for source in plant.makes]
    if keys.storage and all(make.input_buffer is None for make in makes):
        yield "No input buffer is limited, so storage has no effect unless a design limits one."
    if keys.buffers and all(m.input_buffer is None and m.output_buffer is None for m in makes):
        yield "No buffer is limited, so their cost has no effect unless a design limits one."
    inputs = any(make.input_buffer is not None for make in makes)
    outputs = any(make.output_buffer is not None for make in makes)
    yield from buffer_notes(inputs, outputs, bool(plant.transports))
    failures = [m.failures for m in makes] + [s.transporter.failures for s in plant.transports]
    if keys.maintenance and not any(failures):
        yield "Nothing has failures, so maintenance has no effect."


def buffer_notes(inputs: bool, outputs: bool, has_transport: bool) -> Iterator[str]:
    """`inputs` and `outputs` say whether any buffer of that kind is limited."""
    if inputs and not outputs:
        yield (
            "Nothing is ever blocked while output buffers are unlimited: a pallet that finds an"
            " input buffer full waits after its last machine, which works on. Limit output_buffer"
            " too."
        )
    elif outputs and not inputs and not has_transport:
        yield (
            "Nothing is ever blocked while input buffers are unlimited and moves take no time, so"
            " output_buffer has no effect. Limit input_buffer too."
        )


def _units(plant: Resolved) -> Iterator[str]:
    busiest = max((source.make for source in plant.makes), key=lambda make: load(make, plant))
    busy = load(busiest, plant)
    check = f"Check that the period and the workloads are all in {plant.keys.time_unit}."
    if busy < _NEARLY_IDLE:
        yield f"Demand keeps no machine busy for more than {100 * busy:.2g} % of its time. {check}"
    elif busy > _UNUSUALLY_MANY:
        yield f"Demand keeps {busy:,.0f} of {quoted(busiest.name)} busy, which is a lot. {check}"
