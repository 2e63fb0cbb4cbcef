"""From a file's keys to the shop that they describe: defaults, inheritance and the part mix.

Nothing here fails on keys that contradict each other, because the checks work on that shop.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.distribution import own_mean, plain
from workbench.scenario.keys.hours import spans_of
from workbench.scenario.keys.machines import GroupRange, Machine, MachineAlternative
from workbench.scenario.keys.plant import DemandCase, ScenarioKeys
from workbench.scenario.resolved.cases import in_case, restated, with_traces, with_work_scaled
from workbench.scenario.resolved.choices import (
    Choice,
    Shares,
    choices_of,
    evenly,
    may_go_unbought,
    with_shares,
    with_types,
)
from workbench.scenario.resolved.equipment import breakdowns, finite, inherit, scaled
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.products import products_of
from workbench.scenario.resolved.quotes import quote_of
from workbench.scenario.resolved.shop import (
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
from workbench.scenario.resolved.tools import steps_by_role
from workbench.scenario.resolved.transport import TransportSource, transports_of, travel

Offer = TypeVar("Offer", bound=Make | Transporter)


class _Work(NamedTuple):
    """What the routes bring a type for each good part: so many `times` what they do as written."""

    load: float
    times: float
    steps: list[RoleStep]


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
    """`written` has the routes with every option, and each step all at the type that it names."""

    keys: ScenarioKeys
    products: tuple[Product, ...]
    roles: tuple[Role, ...]
    makes: tuple[MakeSource, ...]
    transports: tuple[TransportSource, ...]
    crews: tuple[Crew, ...]
    fixtures: tuple[Fixture, ...]
    choices: tuple[Choice, ...]
    written: tuple[Product, ...]

    @cached_property
    def written_workloads(self) -> dict[int, float]:
        """What a make's own `workload` and its bounds refer to: those routes, with no scrap."""
        return _workloads(self.written, lambda step: step.load / step.started)

    def key_of(self, step: str) -> Key:
        """Where a step such as "Housing.2" is written."""
        name, _, number = step.rpartition(".")
        at = [part.name for part in self.keys.part].index(name)
        return "part", at, *list(self.keys.part[at].steps)[int(number) - 1]


def resolve(keys: ScenarioKeys) -> Resolved:
    """With every machine type, and the options of each step in equal shares."""
    keys = with_traces(keys)
    fixtures = _fixtures(keys)
    written = products_of(keys, fixtures)
    choices = choices_of(written, keys.machine)
    plant = Resolved(keys, (), (), (), (), _crews(keys), fixtures, choices, written)
    products = with_shares(written, choices, evenly(choices)) if choices else written
    return _equipped(plant, products, range(len(keys.machine)))


def routed(plant: Resolved, shares: Shares) -> Resolved:
    """With these shares, and without the types that they leave unbought."""
    products = with_shares(plant.written, plant.choices, shares)
    used = {step.role for product in products for step in product.route}
    machines = enumerate(plant.keys.machine)
    bought = [at for at, machine in machines if at in used or not may_go_unbought(machine)]
    return _equipped(plant, products, bought)


def _equipped(plant: Resolved, products: tuple[Product, ...], bought: Sequence[int]) -> Resolved:
    keys, written = plant.keys, plant.written_workloads
    loads, steps = _workloads(products, lambda step: step.load), steps_by_role(products)
    by_role = []
    for at in bought:
        work = _Work(loads[at], loads[at] / written[at] if written[at] else 1.0, steps[at])
        own = work if keys.part or products else None
        by_role.append(_makes(("machine", at), keys.machine[at], own, keys))
    if keys.load_unload is not None:
        by_role.append(_makes(("load_unload",), keys.load_unload, None, keys, products))
    if len(bought) < len(keys.machine):
        products = with_types(products, bought)
    roles = tuple(makes[0].role for makes in by_role)
    makes = tuple(make for makes in by_role for make in makes)
    transports = transports_of(keys, roles)
    return replace(plant, products=products, roles=roles, makes=makes, transports=transports)


def case_keys(plant: Resolved, case: DemandCase) -> ScenarioKeys:
    keys = in_case(plant.keys, case)
    if not case.mix:
        return keys
    old, new = plant.written_workloads, resolve(keys).written_workloads
    return with_work_scaled(keys, [new[at] / (old[at] or 1.0) for at in range(len(keys.machine))])


def keeping(choices: Sequence[Offer]) -> list[Offer]:
    """The makes of a role, or the transports, with which all that is owned stays in the plant."""

    def owned(choice: Offer) -> set[object]:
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


def _workloads(products: Sequence[Product], load: Callable[[Operation], float]) -> dict[int, float]:
    terms = defaultdict(list)
    for product in products:
        for step in product.route:
            terms[step.role].append(product.share * load(step))
    return defaultdict(float, {role: math.fsum(work) for role, work in terms.items()})


def _makes(
    key: Key,
    base: Machine,
    work: _Work | None,
    plant: ScenarioKeys,
    products: Sequence[Product] = (),
) -> list[MakeSource]:
    written: list[tuple[Key, MachineAlternative, MachineAlternative]] = [(key, base, base)]
    for at, own in enumerate(base.alternative):
        regrouped = own.tools is not None or own.magazine is not None
        merged = inherit(base, own, ("groups",) if regrouped else ())
        written.append(((*key, "alternative", at), own, merged))
    usual, (load, times, steps) = own_mean(base.time) or 0.0, work or (None, 1.0, [])
    makes = tuple(_make(restated(merged, times), load, usual, plant) for *_, merged in written)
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
    visits = [(p.share * each.started, each) for p in products for each in p.clampings]
    own = [(share, each.load) for share, each in visits if each.load is not None]
    if not own and [share for share, _ in visits] == [each.share for each in products]:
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
        attended=machine.attended and factor * machine.attended,
    )
    counts = [
        groups
        for groups in asked_group_counts(machine)
        if make.fewest_groups <= groups <= (make.max_count or groups) and make.can_split(groups)
    ]
    return replace(make, group_counts=tuple(counts))


def _fewest_groups(machine: MachineAlternative) -> int:
    return -(-machine.tools // machine.magazine) if machine.tools and machine.magazine else 1
