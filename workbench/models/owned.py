"""The shop that there is without capital: what is owned, and whatever has no price."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import analytic
from analytic.choice.making_do import AtTheLimits
from analytic.problem import ALWAYS, Shift
from analytic.shifts.attendance import usual_hours
from workbench.models.machine_types import without
from workbench.models.problem import availability, make_of, problem_of, shift_of
from workbench.scenario import Make, Product, Quote, Role, Scenario
from workbench.scenario.keys.machines import MachineAlternative
from workbench.scenario.keys.plant import DemandCase
from workbench.scenario.resolved.defaults import case_keys, keeping, resolve

_Machine = TypeVar("_Machine", bound=MachineAlternative)

_TOGETHER = 1e-5
"""Types that share their work are full at the same time, to within this."""


class Shop(NamedTuple):
    """A `scenario` for the parts that it can take on. None if there are none.

    For want of what it `lacks`, it makes less than their share of the parts `held_back`.
    """

    scenario: Scenario | None
    lacks: tuple[str, ...] = ()
    held_back: tuple[str, ...] = ()


def at_hand(quote: Quote) -> float:
    """How many can be had without capital."""
    return quote.owned if quote.price else math.inf


def shops(scenario: Scenario) -> list[Shop]:
    """With the usual mix of the parts that it can make, and with one that its machines suit.

    It is asked for the usual demand alone, at any lead time.
    """
    demand = scenario.demand.model_copy(update={"case": (), "max_lead_time": None})
    scenario = _with(scenario.given(), demand=demand)
    if scenario.choices:  # what is not at hand is no option
        types = (role for role in scenario.roles if not role.is_load_unload)
        usable = without(scenario, [role.name for role in types if not _usable(role)])
    else:
        usable = scenario
    by_part = {part.name: list(_lacked_by(part, scenario)) for part in usable.products}
    lacks = tuple(dict.fromkeys(name for names in by_part.values() for name in names))
    makeable = {name: 1.0 for name, lacked in by_part.items() if not lacked}
    if (by_all := tuple(_lacked_by_all(scenario))) or (by_part and not makeable):
        return [Shop(None, (*lacks, *by_all))]
    suited, full = _filled(_balanced(usable, makeable), list(makeable))
    mixes = [(makeable, lacks), *([(suited, (*lacks, *full))] if suited != makeable else [])]
    return [
        Shop(_asked_for(usable, mix), why, tuple(p for p in by_part if mix.get(p, 0.0) < 1))
        for mix, why in mixes
    ]


def without_capital(scenario: Scenario) -> analytic.Problem | None:
    """Whatever has a price is held to the number owned. None if that leaves nothing to choose."""

    def most(quote: Quote, allowed: int | None) -> int | None:
        return quote.owned if quote.price else allowed

    problem, roles, transports = problem_of(scenario), [], []
    for role, own in zip(problem.roles, scenario.roles, strict=True):
        quotes = {make.name: make.quote for make in own.makes}
        makes = (
            replace(make, min_count=min(make.min_count, count or make.min_count), max_count=count)
            for make in role.makes
            if make.groups <= at_hand(quotes[make.name])
            for count in [most(quotes[make.name], make.max_count)]
        )
        is_barred = own.makes[0].max_count == 0
        roles.append(role if is_barred else replace(role, makes=tuple(makes)))
    fleets = {each.name: (each.quote, each.pallet.quote) for each in scenario.transports}
    for each in problem.transports:
        quote, pallets = fleets.get(each.name, (Quote(), scenario.pallets.quote))
        if at_hand(quote) and at_hand(pallets):
            count = most(quote, each.max_count)
            fewest = min(each.min_count, count or each.min_count)
            pallet = replace(each.pallet, max_count=most(pallets, each.pallet.max_count))
            transports.append(replace(each, min_count=fewest, max_count=count, pallet=pallet))
    is_possible = transports and all(role.makes for role in roles)
    return (
        replace(problem, roles=tuple(roles), transports=tuple(transports)) if is_possible else None
    )


def _usable(role: Role) -> list[Make]:
    return [m for m in keeping(role.makes) if min(m.group_counts) <= at_hand(m.quote)]


def _lacked_at(role: Role) -> Iterator[str]:
    """Owned machines may be too few to have one in each group."""
    if not _usable(role):
        yield f"more of {role.name}" if any(m.quote.owned for m in role.makes) else role.name


def _lacked_by(part: Product, scenario: Scenario) -> Iterator[str]:
    for step in part.route:
        yield from _lacked_at(scenario.roles[step.role])
        yield from (f"Tool {tool.name}" for tool in step.tools if not at_hand(tool.quote))
    fixtures = (scenario.fixtures[c.fixture] for c in part.clampings if c.fixture is not None)
    yield from (f"Fixture {each.name}" for each in fixtures if not at_hand(each.quote))


def _lacked_by_all(scenario: Scenario) -> Iterator[str]:
    for role in scenario.roles:
        if role.is_load_unload or not scenario.products:
            yield from _lacked_at(role)
    transports = keeping(scenario.transports)
    if not (there := [each for each in transports if at_hand(each.quote)]):
        yield from (each.name for each in transports[:1])
    pallets = [each.pallet for each in there or transports] or [scenario.pallets]
    if not any(at_hand(each.quote) for each in pallets):
        yield "pallets"


def _balanced(scenario: Scenario, makeable: Mapping[str, float]) -> Scenario:
    """The parts that it can make, with the shares at which its machines make most of them."""
    if not any(each.options[1:] for each in scenario.choices):
        return scenario
    asked = _asked_for(scenario, makeable)
    problem = without_capital(asked)
    shares = problem and problem.choices and AtTheLimits(problem, 1).even_shares()
    return asked.routed(shares or ())


def _filled(scenario: Scenario, names: Sequence[str]) -> tuple[dict[str, float], list[str]]:
    """Each part's share of its demand, against the best served, and the types that hold it back.

    All rise together. When a machine type is full the parts that visit it stop, and the others go
    on. Parts are never picked for being quick, since one price holds for them all.
    """
    loads = {part.name: _loads(part, scenario) for part in scenario.products if part.name in names}
    room = {role: _capacity(scenario.roles[role], scenario) for w in loads.values() for role in w}
    levels: dict[str, float] = {}
    level, full = 0.0, []
    while rising := [name for name in loads if name not in levels]:
        work = sum((loads[name] for name in rising), Counter[int]())
        rise, first = min(((room[role] / work[role], role) for role in work), default=(1.0, 0))
        if (level := level + rise) >= 1:
            levels |= dict.fromkeys(rising, level := 1.0)
            break
        levels |= {name: level for name in rising if loads[name][first]}
        room = {role: left - rise * work[role] for role, left in room.items()}
        if len(levels) < len(loads):
            full.append(f"more of {scenario.roles[first].name}")
    shares = ((name, levels[name] / level) for name in loads)
    return {name: 1.0 if share > 1 - _TOGETHER else share for name, share in shares}, full


def _loads(part: Product, scenario: Scenario) -> Counter[int]:
    """The time that a period's demand for it takes at each role."""
    loads: Any = Counter()
    for step in part.route:
        loads[step.role] += scenario.demand.parts * part.share * step.load
    return Counter(loads)


def _capacity(role: Role, scenario: Scenario) -> float:
    """The most work that it can do in a period, in the times of the routes."""

    def of(make: Make) -> float:
        crew = [Shift("", ALWAYS, 0.0)]
        if make.crew is not None:
            crew = [*map(shift_of, scenario.crews[make.crew].shifts)]
        own, week = make_of(scenario, make, 1), scenario.week / scenario.demand.period
        is_open = max(usual_hours(own, [shift] * len(scenario.crews), week) for shift in crew)
        count = min(at_hand(make.quote), make.max_count or math.inf)
        return count * make.available * availability(make) * is_open / make.scale

    return max(map(of, _usable(role)))


def _asked_for(scenario: Scenario, levels: Mapping[str, float]) -> Scenario:
    """With these shares of each part's demand, and without the machine types that none visits."""
    keys = scenario.given()
    if any(levels.get(part.name) != 1 for part in scenario.products):
        shares = {part.name: part.share * levels.get(part.name, 0.0) for part in scenario.products}
        share = math.fsum(shares.values())
        mix = {name: each / share for name, each in shares.items()}
        case = DemandCase.model_construct(name="", parts=scenario.demand.parts * share, mix=mix)
        keys = case_keys(resolve(scenario), case).given()
        keys["part"] = tuple(part for part in keys["part"] if part.name in levels)
    if made := [part for part in scenario.products if part.name in levels]:
        visited = {step.role for part in made for step in part.route}
        if scenario.choices:  # a step may still name them
            idle = [each.name for at, each in enumerate(keys["machine"]) if at not in visited]
            return _without_purchases(without(_with(keys), idle))
        keys["machine"] = tuple(each for at, each in enumerate(keys["machine"]) if at in visited)
    return _without_purchases(_with(keys))


def _without_purchases(scenario: Scenario) -> Scenario:
    """Of fixtures, and of places in the store and in buffers. A search does not choose those."""
    keys = scenario.given()
    keys["fixture"] = tuple(
        each.model_copy(update={"max_count": each.owned}) if each.price else each
        for each in scenario.fixture
    )
    if (store := scenario.storage) and store.price:
        keys["storage"] = store.model_copy(update={"places": store.owned}) if store.owned else None
    if scenario.buffer_quote.price:
        keys["machine"] = tuple(map(_unbuffered, scenario.machine))
        keys["load_unload"] = scenario.load_unload and _unbuffered(scenario.load_unload)
    return _with(keys)


def _unbuffered(machine: _Machine) -> _Machine:
    """An unlimited buffer is on no bill, and stays."""
    given = machine.given()
    sized = (key for key in ("input_buffer", "output_buffer") if isinstance(given.get(key), int))
    changes: dict[str, Any] = dict.fromkeys(sized, 0)
    if "alternative" in given:
        changes["alternative"] = tuple(map(_unbuffered, given["alternative"]))
    return machine.model_copy(update=changes)


def _with(keys: Mapping[str, Any], **changes: Any) -> Scenario:
    return Scenario.model_construct(**{**keys, **changes})
