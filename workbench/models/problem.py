"""A scenario as stage 1 sees it: mean workloads, with breakdowns as lost time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product

import analytic
from analytic.choices import Choices, Option, Shares
from analytic.problem import UNDECIDED, Assignment, Running, Steps, Week
from analytic.steps.assignment import assigned
from workbench.errors import InputError
from workbench.models.attendance import visits_to
from workbench.models.flows import travel_workload
from workbench.models.loops import (
    batch_matters,
    carried,
    fixture_mix,
    peaks,
    shares_follow_batch,
    skews,
    stocks,
    survivors,
    yields,
)
from workbench.models.traffic import TrafficSource
from workbench.scenario import Make, Pallets, Role, Scenario, Shift, Transporter
from workbench.scenario.checks.between_keys import most_groups
from workbench.scenario.keys import limits
from workbench.scenario.keys.hours import WEEK, Spans
from workbench.scenario.resolved.choices import may_go_unbought
from workbench.scenario.resolved.defaults import keeping
from workbench.scenario.resolved.shop import RoleStep, tools_of

MOST_GROUP_COMBINATIONS = 500


def problem_of(scenario: Scenario, refined: bool = False) -> analytic.Problem:
    """For the CQN, or for the `refined` estimate. With hours or crews it is for the weekly one."""
    roles = tuple(
        analytic.Role(
            role.name,
            tuple(_offered(scenario, role)),
            support=role.is_load_unload,
        )
        for role in scenario.roles
    )
    # A store grows with the pallets up to its limit. Its cost is the lesser of two straight lines,
    # and the searches take straight lines, so they are offered both.
    can_fill = _needs_store(scenario) and scenario.storage_cost and scenario.storage_places
    transports = [
        transport_of(scenario, transporter, groups, (), full_store, refined)
        for transporter in (keeping(scenario.transports) or (None,))
        for groups in (_group_combinations(roles) if transporter and transporter.layout else [()])
        for full_store in ([False, True] if can_fill else [False])
    ]
    batches = None if batch_matters(scenario) else 1
    problem = analytic.Problem(
        scenario.demand.parts,
        roles,
        tuple(replace(each, workloads=each.workloads[:batches]) for each in transports),
        tuple(
            analytic.problem.Crew(crew.name, tuple(map(shift_of, crew.shifts)), crew.repairs)
            for crew in scenario.crews
        ),
        week_of(scenario),
    )
    mixes = (fixture_mix(scenario, batch) for batch in problem.batches if scenario.fixtures)
    problem = replace(problem, fixtures=tuple(mixes))
    if scenario.shares or not scenario.choices:
        return problem
    return replace(problem, choices=_choices(scenario), route=partial(_routed, scenario, refined))


def _routed(scenario: Scenario, refined: bool, shares: Shares) -> analytic.Problem:
    return problem_of(scenario.routed(shares), refined)


def _choices(scenario: Scenario) -> Choices:
    tools = tools_of(step for role in scenario.roles for step in role.steps)
    numbers, open_steps = {t: n for n, t in enumerate(tools)}, {c.name for c in scenario.choices}
    steps = tuple(
        tuple(
            Option(each.role, choice.mix * each.load, tuple(map(numbers.__getitem__, each.tools)))
            for each in choice.options
        )
        for choice in scenario.choices
    )
    fixed = []
    for at, role in enumerate(scenario.roles):
        own = [step for step in role.steps if step.name not in open_steps]
        work = 1.0 if role.is_load_unload else math.fsum(step.load for step in own)
        fixed.append(Option(at, work, tuple(map(numbers.__getitem__, tools_of(own)))))
    optional = [*map(may_go_unbought, scenario.machine), *([False] if scenario.load_unload else [])]
    slots, costs = (t.slots for t in tools), (t.cost for t in tools)
    return Choices(steps, tuple(fixed), tuple(optional), tuple(slots), tuple(costs))


def _offered(scenario: Scenario, role: Role) -> Iterator[analytic.Make]:
    for make in keeping(role.makes):
        for groups in make.group_counts:
            split = make_of(scenario, make, groups)
            yield with_steps(scenario, role, make, split) if role.whole_steps else split


def with_steps(
    scenario: Scenario, role: Role, make: Make, split: analytic.Make, assignment: Assignment = ()
) -> analytic.Make:
    """The make with its steps kept whole: at these groups, or else wherever the search finds."""
    layouts = [each.layout for each in scenario.transports if each.layout]
    rows = [
        tuple(each.covers(place) and each.index(place) for each in layouts)
        for place in ((role.name, group) for group in range(1, limits.GROUPS + 1))
    ]
    steps = _steps(role.steps, tuple(map(rows.index, rows)))
    whole = replace(split, steps=steps, magazine=make.magazine or math.inf)
    return assigned(whole, assignment) if assignment else whole


@lru_cache(limits.MACHINE_TYPES)
def _steps(steps: tuple[RoleStep, ...], places: tuple[int, ...]) -> Steps:
    numbers = {tool: number for number, tool in enumerate(tools_of(steps))}
    total = math.fsum(step.load for step in steps)
    return Steps(
        tuple(step.load / total for step in steps),
        tuple(tuple(numbers[tool] for tool in step.tools) for step in steps),
        tuple(tool.slots for tool in numbers),
        tuple(tool.cost for tool in numbers),
        tuple(step.follows for step in steps),
        places,
    )


def week_of(scenario: Scenario) -> Week | None:
    """None if the plain CQN will do: nothing ever closes, and there is no crew to size."""
    if not (scenario.has_hours or scenario.crews):
        return None
    is_open_ended = scenario.storage_cost is not None and not scenario.storage_places
    store = math.inf if is_open_ended else scenario.storage_places
    return Week(scenario.week / scenario.demand.period, store)


def shift_of(shift: Shift) -> analytic.problem.Shift:
    hours = _as_shares(shift.hours)
    return analytic.problem.Shift(shift.name, hours, shift.cost, shift.min_count, shift.max_count)


def make_of(scenario: Scenario, make: Make, groups: int) -> analytic.Make:
    # Only a design file can have a number of groups that the bounds rule out. They are set aside.
    unbounded = (0.0,) * groups, (make.workload,) * groups
    lows, highs = make.bounds(groups) if make.can_split(groups) else unbounded
    places = groups * ((make.input_buffer or 0) + (make.output_buffer or 0))
    # Bounds that add up to the workload only to within rounding are stretched to hold it.
    shrink = min(1.0, make.workload / (sum(lows) or 1.0))
    stretch = max(1.0, make.workload / (sum(highs) or 1.0))
    return analytic.Make(
        make.name,
        make.workload,
        make.cost,
        make.available * availability(make),
        tuple(min(low * shrink, high) for low, high in zip(lows, highs, strict=True)),
        tuple(min(high * stretch, make.workload) for high in highs),
        make.min_count,
        make.max_count,
        places * (scenario.buffer_cost or 0.0) - make.quote.credit,
        _running(scenario, make, groups),
    )


def transport_of(
    scenario: Scenario,
    transporter: Transporter | None,
    groups: Sequence[int],
    assignments: Sequence[Assignment] = (),
    full_store: bool = False,
    refined: bool = False,
) -> analytic.Transport:
    """Each role's `groups` and assignment matter on a layout only. 0 groups leaves both open.

    A `full_store` has all the places that it may have, whatever the number of pallets.
    """
    pallets = transporter.pallet if transporter else scenario.pallets
    pallet, credit = _pallet(scenario, pallets, full_store)
    traffic = TrafficSource.of(scenario, transporter) if refined or week_of(scenario) else None
    if transporter is None:
        workloads, period = (0.0,) * scenario.pallets.max_batch, scenario.demand.period
        return analytic.Transport(
            "", "none", workloads, 0.0, period, pallet, credit=credit, traffic=traffic
        )
    workloads = transporter.workloads
    if transporter.layout:
        roles = list(zip(scenario.roles, groups, strict=True))
        most = [count or most_groups(role) for role, count in roles]
        undecided = [() if count else (UNDECIDED,) * len(role.steps) for role, count in roles]
        travel = partial(travel_workload, scenario, transporter, most, assignments or undecided)
        batches = range(1, transporter.pallet.max_batch + 1)
        varies = shares_follow_batch(scenario)
        workloads = tuple(map(travel, batches)) if varies else (travel(),) * len(batches)
    return analytic.Transport(
        transporter.name,
        transporter.kind,
        workloads,
        transporter.cost,
        transporter.available * availability(transporter),
        pallet,
        transporter.min_count,
        transporter.max_count,
        tuple(groups) if transporter.layout else None,
        _running(scenario, transporter, 1),
        partial(travel_workload, scenario, transporter) if transporter.layout else None,
        credit=transporter.quote.credit + credit,
        traffic=traffic,
    )


def availability(equipment: Make | Transporter) -> float:
    return equipment.failures.availability if equipment.failures else 1.0


def _pallet(
    scenario: Scenario, pallets: Pallets, full_store: bool
) -> tuple[analytic.Pallet, float]:
    """With its place in a priced store, and the credit: what the plant costs less than that."""
    store, kept, place = scenario.quote(scenario.storage), [pallets.quote], 0.0
    if not _needs_store(scenario):
        places = store.owned
    elif full_store:
        places = scenario.storage_places
    else:
        places, kept, place = 0, [*kept, store], store.yearly
    credit = pallets.quote.credit + store.credit - places * store.yearly
    owned = tuple((each.owned, each.yearly) for each in kept if each.owned)
    carries, skewed = carried(scenario, most := pallets.max_batch), skews(scenario, most)
    waiting = stocks(scenario, most)
    pallet = analytic.Pallet(
        pallets.cost, pallets.wip_cost, pallets.max_count, place, carries, owned, skewed, waiting
    )
    pallet = replace(pallet, yields=yields(scenario, most), survivors=survivors(scenario, most))
    return replace(pallet, peaks=peaks(scenario, most)) if week_of(scenario) else pallet, credit


def _needs_store(scenario: Scenario) -> bool:
    """Whether every design has a buffer that can fill up.

    Where that depends on the makes chosen, the store is left out, so that no bound is too high.
    """
    return any(
        all(make.input_buffer is not None for make in keeping(role.makes))
        for role in scenario.roles
    )


def _running(scenario: Scenario, equipment: Make | Transporter, groups: int) -> Running:
    if week_of(scenario) is None:
        return Running()
    running = Running(_as_shares(equipment.hours))
    if failures := equipment.failures:
        mtbf, mttr = (time / equipment.available for time in (failures.mtbf, failures.mttr))
        running = replace(running, mtbf=mtbf, mttr=mttr, fails_idle=failures.clock == "calendar")
    if isinstance(equipment, Make):
        sizes = (equipment.input_buffer, equipment.output_buffer)
        places = groups * sum(math.inf if size is None else size for size in sizes)
        loads = any(role.is_load_unload and equipment in role.makes for role in scenario.roles)
        running = replace(running, crew=equipment.crew, loads=loads, places=places)
        running = replace(running, visits=visits_to(scenario, equipment))
    return running


def _as_shares(spans: Spans) -> analytic.problem.Hours:
    return tuple((start / WEEK, end / WEEK) for start, end in spans)


def _group_combinations(roles: Sequence[analytic.Role]) -> list[tuple[int, ...]]:
    counts = [sorted({0 if make.steps else make.groups for make in role.makes}) for role in roles]
    if (total := math.prod(map(len, counts))) > MOST_GROUP_COMBINATIONS:
        raise InputError.at(
            "groups",
            f"With a layout each combination of group counts is searched apart, and these ranges"
            f" make {total:,}, past the limit of {MOST_GROUP_COMBINATIONS}. Narrow the ranges.",
        )
    return list(product(*counts))
