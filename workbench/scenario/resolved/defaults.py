"""From a file's keys to the shop that they describe: defaults, inheritance and the part mix.

Nothing here fails on keys that contradict each other, because the checks work on that shop.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import TypeVar

from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.distribution import mean_of, own_mean, plain
from workbench.scenario.keys.hours import spans_of
from workbench.scenario.keys.machines import GroupRange, Machine, MachineAlternative
from workbench.scenario.keys.parts import Part, Step
from workbench.scenario.keys.plant import DemandCase, ScenarioKeys
from workbench.scenario.resolved.cases import in_case, with_traces, with_work_scaled
from workbench.scenario.resolved.equipment import breakdowns, finite, inherit, scaled
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.quotes import quote_of
from workbench.scenario.resolved.shop import (
    Clamping,
    Crew,
    Fixture,
    Make,
    Operation,
    Product,
    Role,
    RoleStep,
    Shift,
    Transporter,
)
from workbench.scenario.resolved.tools import ToolRoom, steps_by_role
from workbench.scenario.resolved.transport import TransportSource, transports_of, travel

Choice = TypeVar("Choice", bound=Make | Transporter)


@dataclass(frozen=True)
class MakeSource:
    """A make, where it is written, the keys given there, and those keys with the inherited ones."""

    key: Key
    own: MachineAlternative
    merged: MachineAlternative
    role: Role
    make: Make


@dataclass(frozen=True)
class Resolved:
    keys: ScenarioKeys
    products: tuple[Product, ...]
    roles: tuple[Role, ...]
    makes: tuple[MakeSource, ...]
    transports: tuple[TransportSource, ...]
    crews: tuple[Crew, ...]
    fixtures: tuple[Fixture, ...]


def resolve(keys: ScenarioKeys) -> Resolved:
    keys = with_traces(keys)
    fixtures = _fixtures(keys)
    products = _products(keys, fixtures)
    routed = _routed_workloads(products)
    machines: list[tuple[Key, Machine, float | None]] = [
        (("machine", at), machine, routed[at] if keys.part else None)
        for at, machine in enumerate(keys.machine)
    ]
    if keys.load_unload is not None:
        machines.append((("load_unload",), keys.load_unload, None))
    steps = steps_by_role(products)
    by_role = [_makes(*machine, steps[at], keys, products) for at, machine in enumerate(machines)]
    roles = tuple(makes[0].role for makes in by_role)
    makes = tuple(make for makes in by_role for make in makes)
    transports = transports_of(keys, roles)
    return Resolved(keys, products, roles, makes, transports, _crews(keys), fixtures)


def case_keys(plant: Resolved, case: DemandCase) -> ScenarioKeys:
    keys = in_case(plant.keys, case)
    if not case.mix:
        return keys
    pairs = zip(plant.roles, resolve(keys).roles, strict=True)
    factors = [new.makes[0].workload / (old.makes[0].workload or 1.0) for old, new in pairs]
    return with_work_scaled(keys, factors)


def keeping(choices: Sequence[Choice]) -> list[Choice]:
    """The makes of a role, or the transports, with which all that is owned stays in the plant."""

    def owned(choice: Choice) -> set[object]:
        carried = choice.pallet if isinstance(choice, Transporter) else None
        things = {choice.name: choice, carried: carried}
        return {label for label, thing in things.items() if thing and thing.quote.owned}

    return [each for each in choices if all(owned(other) <= owned(each) for other in choices)]


def asked_group_counts(machine: MachineAlternative) -> range:
    """The numbers of groups that the keys ask for, possible or not."""
    groups, fewest = machine.groups, _fewest_groups(machine)
    if isinstance(groups, GroupRange):
        return range(groups.min or min(fewest, groups.max), groups.max + 1)
    return range(groups or fewest, (groups or fewest) + 1)


def crew_named(name: str | None, plant: ScenarioKeys) -> int | None:
    return Lookup([crew.name for crew in plant.crew]).find(name) if name else None


def _crews(keys: ScenarioKeys) -> tuple[Crew, ...]:
    repairing = crew_named(keys.maintenance.crew if keys.maintenance else None, keys)
    return tuple(
        Crew(
            base.name,
            tuple(
                Shift(
                    s.name, spans_of(s.hours), s.cost or 0.0, s.min_count or 1, finite(s.max_count)
                )
                for s in (base, *(inherit(base, own) for own in base.alternative))
            ),
            at == repairing,
        )
        for at, base in enumerate(keys.crew)
    )


def _fixtures(keys: ScenarioKeys) -> tuple[Fixture, ...]:
    """Those that a part which is made needs."""
    lookup = Lookup([fixture.name for fixture in keys.fixture])
    clampings = (each for part in keys.part if part.mix != 0 for each in part.clampings.values())
    needed = {lookup.find(each.fixture) for each in clampings if each.fixture}
    quoted = ((f, quote_of(f, keys.finance)) for at, f in enumerate(keys.fixture) if at in needed)
    return tuple(
        Fixture(each.name, q.yearly, max(each.min_count or 1, q.owned), finite(each.max_count), q)
        for each, q in quoted
    )


def _products(keys: ScenarioKeys, fixtures: Sequence[Fixture]) -> tuple[Product, ...]:
    machines = Lookup([machine.name for machine in keys.machine])
    kinds = Lookup([fixture.name for fixture in fixtures])
    mix = [1.0 if part.mix is None else part.mix for part in keys.part]
    total, room = math.fsum(mix), ToolRoom(keys.tool, keys.finance)

    def clampings(part: Part) -> Iterator[Clamping]:
        numbers = count(1)
        for each in part.clampings.values():
            route = tuple(
                _operation(step, part, at, keys.machine[at].name, number, room)
                for step, number in zip(each.route, numbers, strict=False)
                if (at := machines.find(step.machine)) is not None and step.probability != 0
            )
            fixture = kinds.find(each.fixture) if each.fixture else None
            yield Clamping(route, fixture, each.per_pallet, each.load)

    return tuple(
        Product(part.name, share / total, tuple(clampings(part)))
        for part, share in zip(keys.part, mix, strict=True)
        if share > 0
    )


def _operation(
    step: Step, part: Part, role: int, machine: str, number: int, room: ToolRoom
) -> Operation:
    return Operation(
        role,
        machine,
        mean_of(step.workload, step.time) or 0.0,
        step.time and plain(step.time),
        step.setup or 0.0,
        (step.lot or part.lot or 1.0) if step.setup else 1.0,
        step.probability or 1.0,
        f"{part.name}.{number}",
        room.tools(step.tools),
    )


def _routed_workloads(products: tuple[Product, ...]) -> dict[int, float]:
    terms = defaultdict(list)
    for product in products:
        for step in product.route:
            terms[step.role].append(product.share * step.load)
    return defaultdict(float, {role: math.fsum(work) for role, work in terms.items()})


def _makes(
    key: Key,
    base: Machine,
    routed: float | None,
    steps: list[RoleStep],
    plant: ScenarioKeys,
    products: Sequence[Product],
) -> list[MakeSource]:
    written: list[tuple[Key, MachineAlternative, MachineAlternative]] = [(key, base, base)]
    for at, own in enumerate(base.alternative):
        regrouped = own.tools is not None or own.magazine is not None
        merged = inherit(base, own, ("groups",) if regrouped else ())
        written.append(((*key, "alternative", at), own, merged))
    usual = own_mean(base.time) or 0.0
    makes = tuple(_make(merged, routed, usual, plant) for _, _, merged in written)
    if key == ("load_unload",):
        pairs = zip(makes, written, strict=True)
        stated = usual if base.workload is None else base.workload
        makes = tuple(
            _loading(merged, make, stated, plant, products) for make, (*_, merged) in pairs
        )
    role = Role(base.name, key == ("load_unload",), makes, tuple(steps))
    if steps and (base.whole_steps or role.lists_tools):
        pairs = zip(makes, written, strict=True)
        makes = tuple(_with_whole_steps(make, merged, role, plant) for make, (*_, merged) in pairs)
        role = replace(role, makes=makes, whole_steps=True)
    return [MakeSource(*source, role, make) for source, make in zip(written, makes, strict=True)]


def _loading(
    keys: MachineAlternative,
    make: Make,
    base: float,
    plant: ScenarioKeys,
    products: Sequence[Product],
) -> Make:
    """Load/unload is visited once in each clamping, and its workload is that of them all.

    `base` is the base make's time in one clamping, as it is written.
    """
    make = replace(make, loading=make.workload)
    visits = [(product.share, each) for product in products for each in product.clampings]
    own = [(share, each.load) for share, each in visits if each.load is not None]
    if not own and len(visits) == len(products):
        return make
    usual = base or (own and sum(s * load for s, load in own) / sum(s for s, _ in own))
    factor = keys.time_factor or 1.0
    is_own = keys.workload not in (None, base)
    make = replace(make, scale=make.workload / usual if usual and is_own else factor)
    workload = math.fsum(share * each.loading(make) for share, each in visits) / factor
    whole = _make(keys.model_copy(update={"workload": workload}), None, 0.0, plant)
    return replace(whole, scale=make.scale, loading=make.loading)


def _with_whole_steps(
    make: Make, keys: MachineAlternative, role: Role, plant: ScenarioKeys
) -> Make:
    """Every group needs a step. How many groups the tool lists need is for stage 1 to find."""
    counts: Sequence[int] = make.group_counts
    if role.lists_tools:
        make = replace(make, fewest_groups=1)
        asked = asked_group_counts(keys.model_copy(update={"tools": None}))
        counts = asked if keys.groups else range(1, _groups_with_a_place(role, plant) + 1)
    most = min(len(role.steps), make.max_count or limits.GROUPS)
    return replace(make, group_counts=tuple(n for n in counts if n <= most and make.can_split(n)))


def _groups_with_a_place(role: Role, plant: ScenarioKeys) -> int:
    """A layout that numbers a type's groups, and has no place for any others, limits them."""
    fleets = (plant.transport, *plant.transport.alternative) if plant.transport else ()
    layouts = [travel(fleet.layout, 1.0, (role,)) for fleet in fleets if fleet.layout]
    for groups in range(1, limits.GROUPS):
        if not all(layout.covers((role.name, groups + 1)) for layout in layouts):
            return groups
    return limits.GROUPS


def _make(
    machine: MachineAlternative, routed: float | None, usual: float, plant: ScenarioKeys
) -> Make:
    """With no workload it takes the routes', else the mean of its own times, else the `usual`."""
    unstated = (own_mean(machine.time) or usual) if routed is None else routed
    factor, most = machine.time_factor or 1.0, machine.max_workload
    workload = factor * (unstated if machine.workload is None else machine.workload)
    quote = quote_of(machine, plant.finance)
    make = Make(
        name=machine.name,
        workload=workload,
        scale=workload / routed if routed else 1.0,
        cost=quote.yearly,
        group_counts=(),
        fewest_groups=_fewest_groups(machine),
        min_workload=scaled(factor, machine.min_workload or 0.0),
        max_workload=workload if most is None else scaled(factor, most),
        min_count=max(machine.min_count or 1, quote.owned),
        max_count=finite(machine.max_count),
        available=machine.available or plant.demand.period,
        time=plain(machine.time),
        failures=breakdowns(machine.failures),
        input_buffer=finite(machine.input_buffer),
        output_buffer=finite(machine.output_buffer),
        crew=crew_named(machine.crew, plant),
        hours=spans_of(machine.hours),
        quote=quote,
        magazine=machine.magazine,
    )
    counts = [
        groups
        for groups in asked_group_counts(machine)
        if make.fewest_groups <= groups <= (make.max_count or groups) and make.can_split(groups)
    ]
    return replace(make, group_counts=tuple(counts))


def _fewest_groups(machine: MachineAlternative) -> int:
    return -(-machine.tools // machine.magazine) if machine.tools and machine.magazine else 1
