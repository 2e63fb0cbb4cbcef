"""Studies by the queueing network alone: design and evaluate."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Unpack

import analytic
from analytic.estimate import figures
from analytic.headroom import headroom
from analytic.network import Solver
from analytic.obstacles import limits_reached
from workbench.errors import InputError
from workbench.models.design import Design, from_network
from workbench.models.loops import waits_between_clampings
from workbench.models.problem import problem_of
from workbench.models.requirements import peak_demands
from workbench.models.resources import VEHICLES, Kind, Resource
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.results.view import REFINED, WEEKLY, ResultView
from workbench.scenario import Quote, Scenario
from workbench.studies.arguments import (
    DesignSource,
    ScenarioSource,
    choose_model,
    new_result,
    open_design,
    open_scenario,
)
from workbench.studies.control import Control, controlled, mark_cut_short
from workbench.studies.machine_types import OtherTypes
from workbench.studies.options import (
    CommonOptions,
    Model,
    Searching,
    SearchOptions,
    check_options,
    from_options,
)
from workbench.studies.records import sentences
from workbench.studies.records.candidate import candidate_record, pattern_name, purchase
from workbench.studies.records.cases import alone_records
from workbench.studies.records.peak import for_orders, of_peak, peak_records
from workbench.studies.refusal import enter_refusal
from workbench.studies.searches import Searches, batches_of

_CURVE_POINTS = 150

_ALWAYS_LOCAL = {
    WEEKLY: "With hours or crews the search is always a local one, over every batch size. --method"
    " only chooses the groupings that it starts from, and --batch-search has no effect.",
    REFINED: "By the refined estimate the search is always a local one, over every batch size."
    " --method and --batch-search only choose the designs of the CQN that it starts from.",
}


def design(
    scenario: ScenarioSource, *, model: Model = "cqn", **options: Unpack[SearchOptions]
) -> Result:
    """The cheapest designs by the queueing network or the refined estimate, not simulated."""
    check_options(options, SearchOptions)
    searching, scenario = from_options(Searching, options), open_scenario(scenario, options)
    result = new_result("design", scenario, searching)
    choose_model(model, result)
    with controlled(options) as control:
        if designs := find_candidates(scenario, searching, control, result):
            describe(designs[0], 1, result)
            note_what_is_not_felt(scenario, result)
    return Result(result)


def evaluate(
    scenario: ScenarioSource,
    design: DesignSource,
    *,
    solver: Solver = "convolution",
    **options: Unpack[CommonOptions],
) -> Result:
    """The queueing network's figures for one design."""
    check_options(options, CommonOptions)
    if solver not in ("convolution", "mva"):
        raise InputError.at("--solver", f"{solver!r} is not one of convolution, mva.")
    scenario = open_scenario(scenario, options, design)
    result = new_result("evaluate", scenario)
    given = open_design(design, scenario, result)
    candidate = candidate_record(given, solver=solver)
    result.update({"settings": {"solver": solver}, "candidates": [candidate], "recommended": None})
    result["summary"] = sentences.of_evaluation(scenario, candidate)
    describe(given, 1, result)
    note_what_is_not_felt(scenario, result)
    return Result(result)


def find_candidates(
    scenario: Scenario,
    searching: Searching,
    control: Control,
    result: keys.ResultData,
    batch_table: bool = True,
) -> list[Design]:
    """Run stage 1, and enter its findings in the result."""
    demands = peak_demands(scenario, ResultView(result).model is REFINED)
    searches = Searches(demands.usual, searching, control)
    outcome, alone = searches.with_each_case(demands, batch_table)
    other_types = OtherTypes(scenario, demands, searches)
    designs = enter_search(scenario, searching, other_types.improved(outcome), alone, result)
    other_types.enter(result)
    mark_cut_short(result, "search", searches.stopped)
    return designs


def enter_search(
    scenario: Scenario,
    searching: Searching,
    outcome: analytic.Outcome,
    alone: Sequence[analytic.Outcome],
    result: keys.ResultData,
) -> list[Design]:
    """`alone` has each case's own search."""
    model, batches = ResultView(result).model, batches_of(problem_of(scenario), searching)
    mark_cut_short(result, "search", outcome.stopped)
    _note_approximations(scenario, result)
    if scenario.has_cases:
        result["alone"] = alone_records(scenario, alone, outcome)
    outcome = for_orders(scenario, outcome, batches)
    billed = (from_network(scenario, found) for found in outcome.designs)
    designs = sorted(billed, key=lambda each: round(each.cost, 4))  # ties keep their order
    search = result["search"] = _search_record(outcome, designs, searching.method)
    candidates = [
        candidate_record(each, rank, refined=model is REFINED)
        for rank, each in enumerate(designs, 1)
    ]
    result.update({"candidates": candidates, "recommended": None})
    if len(batches) > 1:
        result["batches"] = [
            {
                "batch": row.batch,
                "cost": from_network(scenario, row.design).cost if row.design else None,
                "proven": row.proven,
            }
            for row in outcome.batches
        ]
    if designs and any(crew.shifts[1:] for crew in scenario.crews):
        result["patterns"] = _pattern_records(scenario, outcome)
    if model in _ALWAYS_LOCAL and (searching.method != "bnb" or searching.batch_search != "all"):
        result["notes"].append(_ALWAYS_LOCAL[model])
    if candidates:
        sized = ""
        if scenario.demand.on_time:
            result["peak"] = peak_records(designs[0])
            sized = of_peak(result["peak"], scenario.demand.parts)
        result["summary"] = sentences.of_search(
            scenario, model, candidates[0], search, searching.batch, sized
        )
    else:
        enter_refusal(scenario, outcome, alone, batches, searching.batch, result)
    return designs


def describe(design: Design, rank: int, result: keys.ResultData) -> None:
    """Enter what stage 1 says of this candidate with other numbers of pallets."""
    # Headroom is that of one network.
    if design.network.week is None and not (design.fixtures or design.scenario.has_cases):
        refined = "refined_figures" in result["candidates"][rank - 1]
        result["headroom"] = _headroom_record(design, rank, refined)
    result["pallet_curve"] = pallet_curve(design)


def pallet_curve(design: Design) -> keys.PalletCurve:
    most, period = 2 * design.pallets + 2, design.scenario.demand.period
    counts = sorted({*range(1, most + 1, 1 + most // _CURVE_POINTS), design.pallets, most})
    points = [figures(design.network, count) for count in counts]
    curve: keys.PalletCurve = {
        "pallets": counts,
        "throughput": [each.throughput for each in points],
        "lead_time": [each.lead_time * period for each in points],
        "simulated": [],
    }
    if design.network.week is None:
        points = [figures(design.refined, count) for count in counts]
        curve["refined"] = [each.throughput for each in points]
        curve["refined_lead_time"] = [each.lead_time * period for each in points]
    return curve


def _pattern_records(scenario: Scenario, outcome: analytic.Outcome) -> list[keys.PatternCost]:
    found = {
        (each := from_network(scenario, network)).shifts: each for network in outcome.by_shifts
    }
    records: list[keys.PatternCost] = []
    for shifts in product(*(crew.shifts for crew in scenario.crews)):
        name = pattern_name(scenario, shifts)
        records.append({"pattern": name, "cost": None, "equipment": "None was found"})
        if design := found.get(shifts):
            best = candidate_record(design)
            records[-1] |= {
                "cost": best["cost"],
                "throughput": best["analytic"]["throughput"],
                "equipment": best["equipment"],
                "design": best["design"],
            }
    return records


def _search_record(outcome: analytic.Outcome, designs: list[Design], method: str) -> keys.Search:
    """A proof holds only if the search priced all that is on the bill."""
    cost = designs[0].cost if designs else None
    is_priced = cost is None or math.isclose(cost, outcome.designs[0].cost, abs_tol=1e-6)
    bound = outcome.lower_bound
    if cost is not None:
        bound = cost if outcome.proven and is_priced else min(bound, cost)
    record: keys.Search = {
        "method": method,
        "proven": outcome.proven and is_priced,
        "ranked": outcome.ranked and is_priced,
        "lower_bound": bound if math.isfinite(bound) else None,
        "gap": None if cost is None else (cost - bound) / (cost or 1.0),
        "stopped": outcome.stopped,
        "counts": outcome.counts,
        "bound": outcome.bound,
    }
    if not record["proven"]:
        record["doubt"] = outcome.doubt or "store"
    if reached := outcome.designs and limits_reached(outcome.designs[0]):
        record["at_limit"] = [each.name for each in reached]
    return record


def _headroom_record(design: Design, rank: int, refined: bool) -> keys.Headroom:
    room = headroom(design.refined if refined else design.network)
    cells = [*(Resource(Kind.MACHINES, role) for role in range(len(design.cells))), VEHICLES]
    more = [(design.items(cells[each.cell])[0], each.count) for each in room.purchases]
    record: keys.Headroom = {
        "rank": rank,
        "ceiling": room.ceiling,
        "rungs": [
            {
                "pallets": rung.pallets,
                "throughput": rung.throughput,
                "extra_cost": design.with_pallets(rung.pallets).cost - design.cost,
            }
            for rung in room.rungs
        ],
        "next": [purchase(item._replace(quote=Quote()), count) for item, count in more],
        "next_ceiling": room.next_ceiling,
        "summary": "",
    }
    for row, bought in zip(record["next"], room.purchases, strict=True):
        row["unit_cost"] += bought.tooling / bought.count
        row["cost"] += bought.tooling
    beyond = not all(item.within_limit for item in room.purchases)
    allowed = design.network.transport.pallet.max_count
    most = allowed and max(allowed, design.pallets)
    record["summary"] = sentences.of_headroom(design.scenario, record, beyond, most)
    return record


def _note_approximations(scenario: Scenario, result: keys.ResultData) -> None:
    notes = [sentences.APPROXIMATE] if scenario.fixtures else []
    notes += [sentences.BETWEEN_CLAMPINGS] if waits_between_clampings(scenario) else []
    result["notes"] += [note for note in notes if note not in result["notes"]]


def note_what_is_not_felt(scenario: Scenario, result: keys.ResultData) -> None:
    _note_approximations(scenario, result)
    model = ResultView(result).model  # what the refined estimate leaves out is in its record
    if model is not REFINED and (names := scenario.simulation_only):
        unfelt = "do not bear on the queueing network"
        if model is WEEKLY:
            unfelt = "have their full effect only in simulation, not in the weekly estimate"
        result["notes"].append(f"These {unfelt}: {', '.join(names)}.")
