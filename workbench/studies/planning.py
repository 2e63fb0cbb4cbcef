"""What to buy in which year, as demand grows."""

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from analytic.exact import GLANCE
from analytic.search import compile_for
from sizing_core.stopping import Stopper
from workbench.errors import InputError
from workbench.growth import planner
from workbench.models.design import Design, from_network
from workbench.models.plant import Feature
from workbench.models.problem import problem_of
from workbench.models.requirements import peak_demands
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.results.plan import flaw, summary
from workbench.results.view import ResultView
from workbench.scenario import Scenario
from workbench.scenario.keys import limits
from workbench.studies.arguments import ScenarioSource, new_result, open_scenario
from workbench.studies.control import Control, controlled, mark_cut_short
from workbench.studies.options import Searching, StudyOptions, check_options, from_options, whole
from workbench.studies.records.plan import enter_plan, enter_return
from workbench.studies.running import Running
from workbench.studies.searches import Searches
from workbench.studies.simulated_baseline import simulated_baselines
from workbench.studies.stage_one import describe, find_candidates
from workbench.studies.stage_two import StageTwo, stage_two
from workbench.studies.two_stage import TracePath, checked_trace
from workbench.tuning.tuner import check_settings

_SECONDS = 600.0

_SEARCH_SHARE = 0.2
"""Of the time limit, for stage 1's searches of all the years."""

_MOST_GROWTH = 100
"""Times today's demand. Beyond this it is another plant, and more likely a slip in the growth."""


def plan(
    scenario: ScenarioSource,
    *,
    years: int = 5,
    trace: TracePath = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """What to buy in each of so many years as demand grows, for the least present cost found.

    Nothing that is bought is sold, and each year's design is confirmed by simulation.
    """
    check_options(options, StudyOptions)
    searching, running = from_options(Searching, options), from_options(Running, options)
    check_settings(running.settings)
    scenario, log = open_scenario(scenario, options), checked_trace(trace)
    ahead = years_ahead(scenario, years)
    result = new_result("plan", scenario, searching, running)
    result["settings"]["years"] = years
    result.update({"plan": [], "candidates": [], "recommended": None})
    if scenario.finance and scenario.finance.rate is None:
        result["notes"].append("With no finance.rate, later costs are not discounted.")
    seconds = _SECONDS if searching.time_limit is None else searching.time_limit
    searching = replace(searching, time_limit=_SEARCH_SHARE * seconds)
    with controlled(options) as control, stage_two(scenario, running, control, result) as stage:
        stage.engines.simulator.workers.start_early()  # before the clock starts
        compile_for(problem_of(scenario))
        stage.engines.load_compiled()
        stopper = Stopper(control.cancelled, time.monotonic() + seconds)
        starts = cheapest_alone(ahead, searching, control, result)
        simulator = stage.engines.simulator.using(engine="compiled")
        found = planner.plan(simulator, starts, searching.batch, stopper)
        mark_cut_short(result, "plan", stopper.reason)
        if found.designs:
            enter_plan(found, years, result)
            _conclude(found, stage, log, result)
            result["summary"] = summary(ResultView(result))
        elif result.get("cut_short"):
            result["summary"] = "The search was stopped before it had a plan."
        elif starts:
            result["summary"] = "No design was found that meets today's demand in simulation."
        else:  # a search at today's demand says what is in the way
            find_candidates(scenario, searching, control, result, batch_table=False)
    return Result(result)


def years_ahead(scenario: Scenario, years: int) -> list[Scenario]:
    whole("years", years, 1, limits.LIFE)
    if not scenario.finance or (growth := scenario.finance.growth) is None:
        message = (
            "A plan needs to know how fast demand grows. For 8 % a year, give growth = 0.08 under"
            " [finance], or add --set finance.growth=0.08."
        )
        raise InputError.at("finance.growth", message)
    if (times := (1 + growth) ** (years - 1)) > _MOST_GROWTH:
        message = (
            f"Demand would grow {times:,.0f} times, and a plan allows for {_MOST_GROWTH} at most."
            " Give fewer years, or check finance.growth."
        )
        raise InputError.at("--years", message)
    return [scenario, *(scenario.grown((1 + growth) ** year) for year in range(1, years))]


def cheapest_alone(
    ahead: Sequence[Scenario], searching: Searching, control: Control, result: keys.ResultData
) -> list[list[Design]]:
    """Each year's cheapest designs by the estimate, up to the first year that has none."""
    searches = Searches(problem_of(ahead[0]), searching, control)
    starts: list[list[Design]] = []
    for at, scenario in enumerate(ahead):
        control.progress("Searching for each year's designs", at / len(ahead))
        demands, share = peak_demands(scenario, refined=True), 1 / (len(ahead) - at)
        outcome = searches.cheapest(demands, searching.top, share=share, steps=GLANCE)
        if not (outcome.designs or searches.stopped):
            outcome = searches.cheapest(demands, searching.top)
        if not outcome.designs:
            break
        found = dict.fromkeys((*outcome.designs, *outcome.by_shifts))
        starts.append([from_network(scenario, each) for each in found])
    mark_cut_short(result, "search", searches.stopped)
    return starts


def _conclude(
    found: planner.PurchasePlan, stage: StageTwo, trace: Path | None, result: keys.ResultData
) -> None:
    """The first year's design is the result's chosen one, and has the whole plan's return."""
    engines, first = stage.engines, found.designs[0]
    describe(first, 1, result)
    if found.runs:
        engines.record("plan", "compiled")
        stage.estimates[first] = found.runs[0].estimates[0]
        engines.simulator = engines.simulator.using(seed=found.runs[0].settings.seed)
    elif trace:
        result["notes"].append("There is no trace, since nothing was confirmed.")
    stage.conclude([first], trace)
    result["candidates"][0].pop("investment", None)
    if not flaw(ResultView(result)):
        result["recommended"], seconds = 1, result["settings"]["time_limit"]
        scenarios = [each.scenario.unrouted for each in found.designs]
        ways = [simulated_baselines(each, engines, tuple(Feature), seconds) for each in scenarios]
        enter_return(found.designs, ways, result)
