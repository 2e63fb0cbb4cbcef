"""Checks across the keys of machines, parts and transport."""

from collections.abc import Iterator

from workbench.scenario.checks.attendance import attendance_conflicts
from workbench.scenario.checks.choices import choice_conflicts
from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.checks.fixtures import fixture_conflicts
from workbench.scenario.checks.hours import hours_conflicts
from workbench.scenario.checks.money import money_conflicts
from workbench.scenario.checks.orders import order_conflicts
from workbench.scenario.checks.tools import tool_conflicts
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.distribution import mean_of
from workbench.scenario.keys.machines import GroupRange, Machine
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.defaults import MakeSource, Resolved, asked_group_counts
from workbench.scenario.resolved.naming import (
    RoleLookup,
    folded,
    spells_load_unload,
    suggests_load_unload,
)
from workbench.scenario.resolved.orders import mean_sizes
from workbench.scenario.resolved.shop import Make, Role, Transporter, Travel
from workbench.scenario.resolved.transport import TransportSource
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion
from workbench.tables.values.durations import SECONDS
from workbench.tables.values.units import METRES

GROUPING = ("groups", "tools", "magazine", "min_workload", "max_workload", "workload", "max_count")
ROUTES = ("part", "parts", "name", "lines")
NEEDS_SPEED = 'The layout holds distances, so the transport needs a speed, such as "1.2 m/s".'
_ROLES = ("name", "load_unload", "groups", "tools", "magazine")


def contradictions(plant: Resolved) -> Iterator[Conflict]:
    yield from _repeated_names(plant)
    yield from _routes(plant)
    yield from _parts(plant)
    yield from hours_conflicts(plant)
    yield from order_conflicts(plant)
    yield from money_conflicts(plant)
    yield from tool_conflicts(plant)
    yield from fixture_conflicts(plant)
    yield from choice_conflicts(plant)
    yield from attendance_conflicts(plant)
    for machine in plant.makes:
        yield from _workload(machine, plant)
        yield from _counts(machine, machine.make)
        yield from _failures(machine, machine.make)
        if machine.make.workload or machine.role.is_load_unload:
            yield from _grouping(machine)
    for transport in plant.transports:
        yield from _moves(transport, plant)
        yield from _speed(transport)
        yield from _counts(transport, transport.transporter)
        yield from _failures(transport, transport.transporter)
        if transport.own.layout and transport.transporter.layout:
            yield from _layout((*transport.key, "layout"), transport.transporter.layout, plant)


def why_not(source: MakeSource, groups: int) -> tuple[str, str]:
    """The key that rules out a number of groups, and how."""
    make, role = source.make, source.role
    lows, highs = make.bounds(groups)
    among = "1 group" if groups == 1 else f"{groups} groups"
    work = f"the workload of {shown(make.workload)}"
    if groups < make.fewest_groups:
        return "groups", f"tools / magazine needs at least {make.fewest_groups} groups"
    if role.whole_steps and groups > len(role.steps):
        return "groups", f"{among} need a whole step each, and there are only {len(role.steps)}"
    if make.max_count is not None and groups > make.max_count:
        return "max_count", f"{among} need {groups} machines, and max_count is {make.max_count}"
    if sum(lows) > make.workload:
        return "min_workload", f"min_workload gives {among} {shown(sum(lows))}, more than {work}"
    if sum(highs) < make.workload:
        return "max_workload", f"max_workload lets {among} do {shown(sum(highs))}, less than {work}"
    return "min_workload", "a group's min_workload is above its max_workload"


def _repeated_names(plant: Resolved) -> Iterator[Conflict]:
    equipment = [(source.key, source.make.name) for source in plant.makes]
    equipment += [(source.key, source.transporter.name) for source in plant.transports]
    parts: list[tuple[Key, str]] = [(("part", at), p.name) for at, p in enumerate(plant.keys.part)]
    fixtures: list[tuple[Key, str]] = [
        (("fixture", at), f.name) for at, f in enumerate(plant.keys.fixture)
    ]
    for named in (equipment, parts, fixtures):
        first: dict[str, Key] = {}
        for key, name in named:
            if first.setdefault(folded(name), key) != key:
                message = f"The name {quoted(name)} is used twice, letter case aside. Rename one."
                yield Conflict((*key, "name"), message)


def _routes(plant: Resolved) -> Iterator[Conflict]:
    parts, lookup = plant.keys.part, RoleLookup(plant.roles)
    if parts and not plant.products:
        yield Conflict(("part", 0, "mix"), "Every part's mix is 0. Give one a share.", far=ROUTES)
    unknown = set()
    for at, part in enumerate(parts):
        for way, machine in part.machines.items() if part.mix != 0 else ():
            role = lookup.find(machine)
            if role is None or plant.roles[role].is_load_unload:
                # A name that is wrong in a thousand rows is still one mistake.
                if machine not in unknown:
                    message = _not_a_machine(machine, part.name, role, plant)
                    yield Conflict(("part", at, *way, "machine"), message, far=("name",))
                unknown.add(machine)
    if parts and plant.products:
        yield from _unrouted(plant, unknown)


def _parts(plant: Resolved) -> Iterator[Conflict]:
    parts, has_home = plant.keys.part, plant.keys.load_unload is not None
    has_mix = any(part.mix is not None for part in parts)
    lotless, ordered = [], mean_sizes(plant.keys)
    for at, part in enumerate(parts):
        name = quoted(part.name)
        if part.mix is None and has_mix:
            message = f"{name} has no mix, while other parts do. Give one, or 0 if it is not made."
            yield Conflict(("part", at, "mix"), message)
        for way, clamping in () if has_home else part.clampings.items():
            if all(step.probability not in (None, 1) for step in clamping.route):
                message = (
                    f"A pallet of {name} could skip every step. Make one certain, or add"
                    " load_unload."
                )
                key = ("part", at, *way, "route", 0, "probability")
                yield Conflict(key, message, far=("load_unload",))
        steps = [way for way, step in part.steps.items() if step.has_setup and not step.lot]
        if steps and part.mix != 0 and not (part.lot or part.name in ordered):
            lotless.append((("part", at, *steps[0], "lot"), part.name))
    if lotless:
        message = (
            "A set-up time needs a lot, the parts made between set-ups, and there is none for"
            f" {listing((name for _, name in lotless), 5)}. Give each a lot, here or in the table"
            " of quantities, or all the same one with --set 'part.*.lot=20'."
        )
        yield Conflict(lotless[0][0], message, far=("lot", "parts", "orders"))


def _not_a_machine(name: str, part: str, role: int | None, plant: Resolved) -> str:
    start = f"The route of {quoted(part)} names {quoted(name)}"
    if role is not None or spells_load_unload(name) or folded(name) in ("load", "unload"):
        return (
            f"{start}, but every loop starts at load/unload by itself. Remove such steps, and give"
            " their time as the workload of load_unload."
        )
    for source in plant.makes:
        if folded(source.make.name) == folded(name):
            return f"{start}, an alternative. Name its machine type, {quoted(source.role.name)}."
    names = [machine.name for machine in plant.keys.machine]
    advice = suggestion(name, names) or f" The types are {listing(names)}."
    return f"{start}, which is not a machine type.{advice}"


def _unrouted(plant: Resolved, unknown: set[str]) -> Iterator[Conflict]:
    used = {step.role for product in plant.written for step in product.route}
    for at, machine in enumerate(plant.keys.machine):
        is_meant = any(suggestion(name, [machine.name]) for name in unknown)
        if not (at in used or is_meant or _misnames(machine, plant)):
            message = (
                f"No part with a mix above 0 visits {quoted(machine.name)}. Add it to a route, or"
                " remove the machine."
            )
            yield Conflict(("machine", at), message, near=("also_does",), far=ROUTES)


def _misnames(machine: Machine, plant: Resolved) -> bool:
    return any(RoleLookup(plant.roles).find(name) is None for name in machine.also_does or ())


def _workload(source: MakeSource, plant: Resolved) -> Iterator[Conflict]:
    if source.role.is_load_unload:
        return
    key, name, given = (*source.key, "workload"), quoted(source.make.name), source.own.workload
    is_base, stands_in = "alternative" not in source.key, "also_does" in source.own.given()
    if is_base and plant.keys.part and given is not None:
        message = f"{name} has a workload, but the parts' routes give it. Remove this workload."
        yield Conflict(key, message)
    elif stands_in:
        return
    elif is_base and not plant.keys.part and mean_of(given, source.own.time) is None:
        message = f"{name} has no workload. Give its mean time for one part, or give parts routes."
        yield Conflict(key, message, far=("part", "parts"))
    elif given == 0:
        yield Conflict(key, f"The workload of {name} must be more than 0.")


def _own_key(source: MakeSource | TransportSource, *keys: str) -> Key | None:
    """The first of these keys that is given here. An inherited mistake is reported at the base."""
    return next(((*source.key, key) for key in keys if key in source.own.given()), None)


def _counts(source: MakeSource | TransportSource, make: Make | Transporter) -> Iterator[Conflict]:
    key = _own_key(source, "min_count", "max_count")
    if key and make.max_count and (source.merged.min_count or 1) > make.max_count:
        message = (
            f"{quoted(make.name)} has min_count {make.min_count}, above its max_count of"
            f" {make.max_count}. Change one."
        )
        yield Conflict(key, message, near=("min_count", "max_count"))


def _failures(source: MakeSource | TransportSource, make: Make | Transporter) -> Iterator[Conflict]:
    failures = source.merged.failures
    if source.own.failures is None or failures is None or failures.mttr == 0:
        return
    means = {"mtbf": (failures.mtbf, failures.up), "mttr": (failures.mttr, failures.repair)}
    if missing := [key for key, given in means.items() if mean_of(*given) is None]:
        message = f"The failures of {quoted(make.name)} lack {' and '.join(missing)}. Give both."
        yield Conflict((*source.key, "failures"), message, near=("failures",))


def _grouping(source: MakeSource) -> Iterator[Conflict]:
    if source.make.group_counts and not _list_problem(source):
        return
    blamed, message = _list_problem(source) or _no_group_count(source)
    if key := _own_key(source, blamed, *GROUPING):
        yield Conflict(key, message, near=GROUPING, far=("part", "parts"))


def _list_problem(source: MakeSource) -> tuple[str, str] | None:
    asked, name = asked_group_counts(source.merged), quoted(source.make.name)
    for key in ("min_workload", "max_workload"):
        bound = getattr(source.merged, key)
        if isinstance(bound, tuple) and len(asked) > 1:
            return key, (
                f"{name} has a {key} for each group, which needs a fixed number of groups. Give"
                " one number for all groups, or fix groups."
            )
        if isinstance(bound, tuple) and asked and len(bound) != asked[0]:
            return key, (
                f"{name} has groups = {asked[0]}, but its {key} lists {len(bound)}. Give one"
                " value for each group, or one number for all."
            )
    return None


def _no_group_count(source: MakeSource) -> tuple[str, str]:
    asked, name = asked_group_counts(source.merged), quoted(source.make.name)
    if not asked:
        return "groups", f"The groups of {name} have a min above their max. Swap them."
    key, reason = why_not(source, asked[-1])
    if isinstance(source.merged.groups, GroupRange) and len(asked) > 1:
        lowest = why_not(source, asked[0])[1]
        reasons = reason if lowest == reason else f"{lowest}; {reason}"
        span = f"from {asked[0]} to {asked[-1]}"
        return "groups", f"No number of groups {span} suits {name}: {reasons}. Widen a limit."
    change = "groups, tools or magazine" if key == "groups" else f"{key} or groups"
    return key, f"{name} cannot be arranged: {reason}. Change {change}."


def _moves(source: TransportSource, plant: Resolved) -> Iterator[Conflict]:
    own, merged, name = source.own, source.merged, quoted(source.transporter.name)
    near = ("workload", "layout", "speed")
    if own.workload is not None and own.layout is not None:
        message = f"{name} has both a workload and a layout. Keep one."
        yield Conflict((*source.key, "workload"), message)
    elif merged.workload is None and merged.layout is None and source.key == ("transport",):
        message = f"{name} needs a workload (the time of one pallet's moves in a loop) or a layout."
        yield Conflict(source.key, message, near=near)
    most = source.transporter.pallet.max_batch
    if isinstance(merged.workload, tuple) and len(merged.workload) < most:
        message = (
            f"The workload of {name} lists {len(merged.workload)} of the {most} batch sizes that"
            " max_batch allows. Give one for each, or one number for all."
        )
        if key := _own_key(source, "workload", "pallet"):
            yield Conflict(key, message, near=near, far=("pallet",))
    inherits = merged.layout and not own.layout and not merged.layout.unit
    if own.speed and inherits and not plant.transports[0].own.speed:
        message = (
            f"{name} has a speed, but the layout that it inherits holds times. Give it a layout"
            " of distances, or give the base transport a speed too."
        )
        yield Conflict((*source.key, "speed"), message, near=near)


def _speed(source: TransportSource) -> Iterator[Conflict]:
    """A speed goes with distances. An alternative's layout of times leaves an inherited one out."""
    own, layout = source.own, source.merged.layout
    if layout and own.layout and layout.unit in METRES and not source.merged.speed:
        yield Conflict((*source.key, "layout"), NEEDS_SPEED, far=("speed",))
    if layout and own.speed and layout.unit in SECONDS:
        message = (
            f"{quoted(source.transporter.name)} has a speed, but its layout says that it holds"
            " times. Remove the speed, or give a layout of distances."
        )
        yield Conflict((*source.key, "speed"), message, near=("layout",))


def _layout(key: Key, travel: Travel, plant: Resolved) -> Iterator[Conflict]:
    lookup = RoleLookup(plant.roles)
    first: dict[object, int] = {}
    for at, name in enumerate(travel.places):
        if (other := first.setdefault(lookup.place(name) or folded(name), at)) != at:
            both = f"{quoted(travel.places[other])} and {quoted(name)}"
            yield Conflict(key, f"The layout's {both} are the same place. Remove one.", far=_ROLES)
    spare = [name for name in travel.places if lookup.place(name) is None]
    lacking = [role for role in plant.roles if not travel.covers((role.name, 1))]
    for name in () if lacking else filter(suggests_load_unload, spare):
        advice = "Merge it into load/unload" if plant.keys.load_unload else "Add load_unload"
        message = (
            f"The layout has {quoted(name)}, but no pallet would go there, so the trips to and from"
            f' it would be left out. {advice}, under that name or as "L/UL", or remove the place.'
        )
        yield Conflict(key, message, far=_ROLES)
    for role in plant.roles:
        if lack := uncovered(travel, role, most_groups(role), spare):
            yield Conflict(key, lack, far=_ROLES)


def most_groups(role: Role) -> int:
    return max(max(make.group_counts, default=1) for make in role.makes)


def uncovered(travel: Travel, role: Role, groups: int, spare: list[str]) -> str | None:
    """A message if the layout has no place for one of a role's groups."""
    missing = [g for g in range(1, groups + 1) if not travel.covers((role.name, g))]
    if not missing:
        return None
    if len(missing) < groups:
        names = listing(f"{role.name} {group}" for group in missing)
        return f"The layout lacks {names}. Add that, or {quoted(role.name)} for all other groups."
    near = next((name for name in spare if suggestion(name, [role.name])), None)
    advice = f"Is {quoted(near)} meant for it?" if near else "Add a row and a column for it."
    return f"The layout has no place for {quoted(role.name)}. {advice}"
