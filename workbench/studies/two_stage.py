"""Studies that simulate: study, simulate, audit and tune."""

import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from analytic.exact import load_kernels
from workbench.atomic import check_writable
from workbench.errors import InputError
from workbench.models.plant import Feature
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.results.view import ResultView
from workbench.scenario import Scenario
from workbench.studies.arguments import (
    DesignSource,
    ScenarioSource,
    new_result,
    open_design,
    open_scenario,
)
from workbench.studies.candidates import study_candidates
from workbench.studies.control import controlled
from workbench.studies.options import (
    RunOptions,
    Searching,
    SearchOptions,
    StudyOptions,
    check_options,
    from_options,
)
from workbench.studies.own_rules import Rules, checked_rules, enter_rules
from workbench.studies.records import sentences
from workbench.studies.records.book import promote_hopeless
from workbench.studies.records.candidate import candidate_record
from workbench.studies.records.quote import open_quote
from workbench.studies.running import Running
from workbench.studies.stage_one import describe, find_candidates
from workbench.studies.stage_two import stage_two
from workbench.tuning.tuner import check_settings

TracePath = str | os.PathLike[str] | None

_TUNING_SECONDS = 600.0

_PREPARING_SHARE = 0.2
"""Of tuning's time limit: the most for stage 1, and again for simulating its candidates."""

_ON_THE_PAST = (
    "The book says when its orders were completed. To test the model against that, give the present"
    " shop to `fms simulate` as the design."
)


def study(
    scenario: ScenarioSource,
    *,
    tune: bool | None = None,
    audit: bool = False,
    stress: bool = False,
    trace: TracePath = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """Find the cheapest designs, simulate them, and recommend the cheapest that meets demand.

    If none does, or a share of orders must be on time, it goes on to tune. `tune=True` tunes in
    any case, and `tune=False` never.
    """
    return _study("study", scenario, tune, audit, checked_trace(trace), options, stress)


def tune(
    scenario: ScenarioSource,
    design: DesignSource | None = None,
    *,
    trace: TracePath = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """The cheapest design found that meets demand in simulation, confirmed on fresh numbers.

    A `design`, such as a vendor's quote, is judged too, and set against that one line by line.
    """
    return _study("tune", scenario, True, False, checked_trace(trace), options, design=design)


def _study(
    command: keys.Command,
    source: ScenarioSource,
    tune: bool | None,
    audit: bool,
    trace: Path | None,
    options: StudyOptions,
    stress: bool = False,
    design: DesignSource | None = None,
) -> Result:
    check_options(options, StudyOptions)
    searching, running = from_options(Searching, options), from_options(Running, options)
    scenario = open_scenario(source, options, design)
    result = new_result(command, scenario, searching, running)
    if scenario.demand.on_time and (late := result.get("hopeless")) and late["share"] == 1:
        raise InputError.at("demand.on_time", f"{late['summary']} `fms check` lists the orders.")
    if scenario.book and any(scenario.book.completed):
        result["notes"].append(_ON_THE_PAST)
    quote = None if design is None else open_design(design, scenario, result)
    if quote:
        open_quote(quote, searching.batch, result)
    seconds = _TUNING_SECONDS if searching.time_limit is None else searching.time_limit
    share = None
    if stress:
        _check_for_stress(running)
    if tune:  # the limit then covers stage 1 and its candidates too
        check_settings(running.settings)
        share = _PREPARING_SHARE * seconds
        searching = replace(searching, time_limit=min(share, searching.seconds))

    with controlled(options) as control, stage_two(scenario, running, control, result) as stage:
        if tune or (tune is None and scenario.demand.on_time):  # before the clock starts
            stage.engines.simulator.workers.start_early()
            load_kernels()
            stage.engines.load_compiled()
        started = time.monotonic()
        designs, reserve = study_candidates(scenario, searching, control, result)
        if result.get("cut_short", {}).get("search") == "interrupted":
            return Result(result)
        if designs:
            stage.validate(designs, share)
            if not tune:
                stage.call_up(reserve, designs)
            candidates, rank = result["candidates"], result["recommended"]
            result["summary"] = sentences.of_study(scenario, candidates, rank)
        if tune:
            stage.tune(designs, searching.batch, seconds - (time.monotonic() - started), quote)
        elif tune is None and _calls_for_tuning(result, running):
            stage.tune(designs, searching.batch, seconds)
        if audit:
            stage.audit(designs)
        if stress:
            stage.stress(designs, options.get("time_limit"))
        if designs and not result.get("tuned"):
            rank = result["recommended"] or 1
            describe(designs[rank - 1], rank, result)
        stage.conclude(designs, trace, vary_pallets=True)
    if not {"tuning", "rough_saving"} & result.keys() and (rank := result["recommended"]):
        result["summary"] += sentences.of_cheaper_miss(scenario, result["candidates"], rank)
    promote_hopeless(result)
    return Result(result)


def _calls_for_tuning(result: keys.ResultData, running: Running) -> bool:
    """No candidate passed, or stage 1 could only guess at what is on time. And the runs that the
    user asked for could confirm another design.
    """
    is_wanted = not result["recommended"] or bool(ResultView(result).on_time)
    unjudged = [sentences.has_no_interval(each["simulated"]) for each in result["candidates"]]
    too_brief = running.replications == 1 or set(unjudged) == {True}
    if too_brief and is_wanted and "simulation" not in result.get("cut_short", {}):
        result["notes"].append(
            "The study did not go on to tune: these runs are too few or too short to confirm a"
            " design."
        )
    return is_wanted and not too_brief


def simulate(
    scenario: ScenarioSource,
    design: DesignSource,
    *,
    assume_cqn: bool = False,
    trace: TracePath = None,
    rules: Rules | None = None,
    **options: Unpack[RunOptions],
) -> Result:
    """One design's simulated figures, beside the queueing network's.

    `rules` may give a function for "queues" and one for "release". Each takes what is waiting and
    the time, and returns one of those that wait. Such a run is on SimPy.
    """
    check_options(options, RunOptions)
    running, trace = from_options(Running, options), checked_trace(trace)
    scenario, seconds = open_scenario(scenario, options, design), options.get("time_limit")
    if own_rules := checked_rules(rules, scenario, assume_cqn, running):
        running = replace(running, engine="simpy")
    result = new_result("simulate", scenario, running)
    result["settings"] |= {"assume_cqn": assume_cqn, "time_limit": seconds}
    given = open_design(design, scenario, result)
    candidate = candidate_record(given)
    result["candidates"] = [candidate]
    features = () if assume_cqn else tuple(Feature)
    with controlled(options) as control, stage_two(scenario, running, control, result) as stage:
        stage.rules = own_rules
        stage.validate([given], seconds, features)
        stage.conclude([given], trace, features)
        stage.compare_with_past(given)
    result["summary"] = sentences.of_simulation(scenario, candidate["simulated"])
    enter_rules(own_rules, result)
    if not assume_cqn:
        promote_hopeless(result)
    if "past" in result:
        result["summary"] += f" {result['past']['summary']}"
    if assume_cqn:
        result["summary"] += " This is under the CQN's assumptions, not the shop as described."
        if scenario.orders:
            result["summary"] += " The orders are left out: work is always waiting."
        result["summary"] += sentences.of_plain_cqn(scenario, candidate)
    return Result(result)


def audit(
    scenario: ScenarioSource,
    design: DesignSource | None = None,
    *,
    trace: TracePath = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """What each assumption of the CQN costs, for a design or else for the CQN's cheapest."""
    check_options(options, StudyOptions)
    searching, running = from_options(Searching, options), from_options(Running, options)
    scenario, trace = open_scenario(scenario, options, design), checked_trace(trace)
    if design is None:
        searching = replace(searching, top=options.get("top") or 1)
        result = new_result("audit", scenario, searching, running)
    else:
        _refuse_search_options(options)
        result = new_result("audit", scenario, running)
        result["settings"]["time_limit"] = searching.time_limit
        designs = [open_design(design, scenario, result)]
        result.update({"candidates": [candidate_record(designs[0])], "recommended": None})
    with controlled(options) as control, stage_two(scenario, running, control, result) as stage:
        if design is None:
            designs = find_candidates(scenario, searching, control, result, batch_table=False)
        if designs:
            stage.audit(designs, searching.time_limit)
            stage.conclude(designs, trace)
            finding = result.get("audit_finding")
            result["summary"] = finding["summary"] if finding else sentences.NO_AUDIT
    return Result(result)


def stress(
    scenario: ScenarioSource,
    design: DesignSource | None = None,
    *,
    trace: TracePath = None,
    **options: Unpack[RunOptions],
) -> Result:
    """How far each input may be off before a design stops meeting demand.

    With no design it takes that of a scenario that is a saved result, or else runs a study.
    """
    check_options(options, RunOptions)
    running, seconds = from_options(Running, options), options.get("time_limit")
    _check_for_stress(running)
    opened = open_scenario(scenario, options, design)
    saved = (scenario if isinstance(scenario, Scenario) else opened).saved_result or {}
    if design is None and not (saved.get("candidates") or saved.get("tuned")):
        return study(opened, stress=True, trace=trace, **options | {"overrides": ()})
    result, trace = new_result("stress", opened, running), checked_trace(trace)
    result["settings"]["time_limit"] = seconds
    given = open_design(saved if design is None else design, opened, result)
    candidate = candidate_record(given)
    result.update({"candidates": [candidate], "recommended": None})
    with controlled(options) as control, stage_two(opened, running, control, result) as stage:
        stage.engines.simulator.workers.start_early()
        stage.stress([given], seconds)
        stage.conclude([given], trace)
    result["summary"] = sentences.NO_FIGURE
    if "simulated" in candidate:
        result["summary"] = sentences.of_simulation(opened, candidate["simulated"])
    if "stress" in result:
        result["summary"] += " " + result["stress"]["summary"]
    return Result(result)


def _check_for_stress(running: Running) -> None:
    if running.replications == 1:
        message = "One replication cannot show a margin. Give 2 or more, or leave it out."
        raise InputError.at("--replications", message)


def _refuse_search_options(options: StudyOptions) -> None:
    for name in sorted(SearchOptions.__optional_keys__ - RunOptions.__optional_keys__):
        if options.get(name) is not None:
            message = "It steers the search for a design, so it has no effect with --design."
            raise InputError.at("--" + name.replace("_", "-"), f"{message} Leave it out.")


def checked_trace(trace: TracePath) -> Path | None:
    if trace is None:
        return None
    check_writable(Path(trace))
    return Path(trace)
