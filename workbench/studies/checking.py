"""Checking a scenario before any search: its mistakes, and the loads that demand brings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

import analytic
from analytic.choice.making_do import AtTheLimits
from analytic.design import Team
from analytic.groupings import Duty
from analytic.local.starts import roomiest_cell
from analytic.problem import Running, Shift
from analytic.shifts.attendance import usual_hours
from analytic.shifts.hours import spread
from analytic.shifts.week import people_needed
from analytic.steps.packing import packable, with_groups_needed
from analytic.steps.relaxation import relaxed
from workbench.models.changes import shift_name
from workbench.models.machine_types import on_offer
from workbench.models.problem import problem_of
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.scenario import Scenario
from workbench.scenario.resolved.choices import as_shares
from workbench.studies.arguments import ScenarioSource, new_result, open_scenario
from workbench.studies.options import CommonOptions, check_options
from workbench.studies.records.book import enter_limits_by_month, promote_hopeless
from workbench.studies.records.misfit import misfits
from workbench.studies.refusal import has_room

_BRIM = 1 - 1e-6
"""The shares may fill a type to the brim because another has room. That calls for no more of it."""


def check(scenario: ScenarioSource, **options: Unpack[CommonOptions]) -> Result:
    """Validate a scenario, and derive each type's load, in which a wrong unit stands out."""
    check_options(options, CommonOptions)
    scenario = open_scenario(scenario, options)
    result, problem = new_result("check", scenario), problem_of(scenario)
    cases = [_with_shares(case) for case in scenario.cases]
    result["notes"] += [sentence for _, sentence in misfits(problem_of(cases[0]))]
    if scenario.choices:
        result["notes"].append(
            "Some steps have a choice of types. Their loads are for the shares that need the"
            " cheapest machines if nothing queues, and a design may share them otherwise. The least"
            " is what only that type can do, and the most is all that it can."
        )
    if problem.week:
        result["notes"].append(
            "Each load is spread over the hours in which it can be worked. Machines that run dry"
            " while nobody loads them need more than that shows."
        )
    if any(each.kind == "agv" and each.workloads[1:] for each in problem.transports):
        result["notes"].append(
            "A vehicle's load is for a batch size of 1. With more parts on a pallet, a design may"
            " need fewer vehicles."
        )
    if any(make.running.visits for role in problem.roles for make in role.makes):
        result["notes"].append(
            "Attended times are counted for a batch size of 1. A machine's hours include the cycles"
            " that run on after its crew has left, but not its waits for a person."
        )
    if not all(has_room(problem_of(case), problem.batches) for case in scenario.cases):
        result["notes"].append(
            "The max_count limits leave no room for this demand. `fms design` says which is in the"
            " way."
        )
    result["loads"] = [load for case in cases for load in _loads(case, case is cases[0])]
    result["summary"] = "The scenario has no mistakes. Check that the loads are what you expect."
    enter_limits_by_month(cases[0], result)
    promote_hopeless(result)
    return Result(result)


def _with_shares(scenario: Scenario) -> Scenario:
    if not scenario.choices:
        return scenario
    shares = AtTheLimits(problem_of(scenario), 1).cheapest_shares()
    return scenario.routed(
        shares or tuple(as_shares([0.0] * len(c.options)) for c in scenario.choices)
    )


def _ranges(scenario: Scenario) -> dict[str, tuple[analytic.Make, float, float]]:
    """Each make of a type with a choice, and its least and its most work beside the one it has."""
    problem, types = problem_of(scenario), on_offer(scenario)
    if not (choices := problem.choices):
        return {}
    return {
        make.name: (make, choices.least[at] / choices.even[at], choices.most[at] / choices.even[at])
        for at, role in enumerate(problem.roles)
        if role.name in types and choices.even[at]
        for make in reversed(role.makes)
    }


def _loads(scenario: Scenario, is_usual: bool) -> list[keys.Load]:
    problem = problem_of(scenario)
    problem = relaxed(packable(problem) or packable(with_groups_needed(problem)) or problem)
    makes = [make for role in problem.roles for make in role.makes]
    ranges, bought = _ranges(scenario.unrouted), {make.name for make in makes}
    makes += [
        replace(make, workload=0.0, lows=(0.0,), highs=(0.0,), steps=None)
        for make, *_ in ranges.values()
        if make.name not in bought
    ]
    makes += [transport.as_make(1) for transport in problem.transports if transport.kind == "agv"]
    shifts = [crew.shifts[0] for crew in problem.crews]
    makes = [_in_its_hours(make, shifts, problem) for make in makes] + _crew_loads(
        scenario, problem
    )
    loads: dict[tuple[str, int, float], keys.Load] = {}
    for make in makes:
        duty = Duty(make, problem.demand)
        loads[make.name, make.groups, make.workload] = {
            "name": make.name if is_usual else f"{make.name}, in {scenario.name}",
            "workload": make.workload,
            "available": make.available,
            "groups": make.groups,
            "load": duty.load,
            "fewest": duty.fewest,
        }
        if make.name in ranges:
            even, least, most = ranges[make.name]
            own, busy = (
                loads[make.name, make.groups, make.workload],
                Duty(spread(even, shifts), problem.demand).load,
            )
            own["least"], own["most"] = float(least * busy), float(most * busy)
            filled = Duty(make, problem.demand * _BRIM)
            own["fewest"] = filled.fewest if make.name in bought else 0
        if (at := make.running.crew) is not None and (crew := scenario.crews[at]).shifts[1:]:
            loads[make.name, make.groups, make.workload]["pattern"] = shift_name(crew.shifts[0])
    return list(loads.values())


def _in_its_hours(
    make: analytic.Make, shifts: Sequence[Shift], problem: analytic.Problem
) -> analytic.Make:
    if not (problem.week and make.running.visits):
        return spread(make, shifts)
    return replace(make, available=make.available * usual_hours(make, shifts, problem.week.periods))


def _crew_loads(scenario: Scenario, problem: analytic.Problem) -> list[analytic.Make]:
    """Each crew on its own pattern, as a machine type that does its work on the first makes."""
    if not problem.crews:
        return []
    firsts, shifts = (role.makes[0] for role in problem.roles), [c.shifts[0] for c in problem.crews]
    cells = tuple(
        roomiest_cell(make, Duty(spread(make, shifts), problem.demand).fewest) for make in firsts
    )
    teams = tuple(Team(crew.shifts[0], 1, crew.repairs) for crew in problem.crews)
    design = analytic.Design(cells, problem.transports[0], 1, 1, 1, teams, problem.week)
    period = scenario.demand.period
    return [
        analytic.Make(
            team.shift.name,
            work,
            0.0,
            period * team.shift.share,
            (work,),
            (work,),
            running=Running(crew=at),
        )
        for at, (team, mean) in enumerate(
            zip(teams, people_needed(design, problem.demand), strict=True)
        )
        if (work := mean * team.shift.share * period / problem.demand)
    ]
