"""Studies that simulate: study, simulate, audit and tune."""

import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from workbench.atomic import check_writable
from workbench.errors import InputError
from workbench.models.plant import Feature, plant_of
from workbench.models.proposal import Proposal
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.studies import sentences
from workbench.studies.auditing import run_audit
from workbench.studies.history import SHIFT, gantt, write_trace
from workbench.studies.opening import (
    DesignSource,
    ScenarioSource,
    new_result,
    open_design,
    open_scenario,
)
from workbench.studies.options import RunOptions, SearchOptions, StudyOptions, split
from workbench.studies.records import candidate_record
from workbench.studies.stage_one import describe, find_candidates, pallet_curve
from workbench.studies.stage_two import Lab, cheapest_that_meets, open_lab
from workbench.tuning.tuner import Tuner

TracePath = str | os.PathLike[str] | None

_TUNING_SECONDS = 600.0


def study(
    scenario: ScenarioSource,
    *,
    tune: bool = False,
    audit: bool = False,
    trace: TracePath = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """Find the cheapest designs, simulate them, and recommend the cheapest that meets demand."""
    return _study("study", scenario, tune, audit, _checked(trace), options)


def tune(
    scenario: ScenarioSource, *, trace: TracePath = None, **options: Unpack[StudyOptions]
) -> Result:
    """The cheapest design found that meets demand in simulation, confirmed on fresh numbers."""
    return _study("tune", scenario, True, False, _checked(trace), options)


def simulate(
    scenario: ScenarioSource,
    design: DesignSource,
    *,
    assume_cqn: bool = False,
    trace: TracePath = None,
    **options: Unpack[RunOptions],
) -> Result:
    """One design's simulated figures, beside the queueing network's."""
    (_, running, progress), trace = split(options, RunOptions), _checked(trace)
    scenario = open_scenario(scenario, options)
    result = new_result("simulate", scenario, running)
    result["settings"]["assume_cqn"] = assume_cqn
    proposal = open_design(design, scenario, result)
    candidate = candidate_record(scenario, proposal)
    features = () if assume_cqn else tuple(Feature)
    with open_lab(scenario, running, progress) as lab:
        lab.validate([proposal], [candidate], features)
        result.update({"candidates": [candidate], "recommended": cheapest_that_meets([candidate])})
        _gather_evidence(lab, proposal, candidate, result, trace, features)
    result["summary"] = sentences.of_simulation(scenario, candidate["simulated"])
    if assume_cqn:
        result["summary"] += " This is under the CQN's assumptions, not the shop as described."
    return Result(result)


def audit(
    scenario: ScenarioSource,
    design: DesignSource | None = None,
    *,
    trace: TracePath = None,
    **options: Unpack[StudyOptions],
) -> Result:
    """What each assumption of the CQN costs, for a design or else for the CQN's cheapest."""
    (searching, running, progress), trace = split(options, StudyOptions), _checked(trace)
    scenario = open_scenario(scenario, options)
    if design is None:
        searching = replace(searching, top=options.get("top") or 1)
        result = new_result("audit", scenario, searching, running)
        proposals = find_candidates(scenario, searching, progress, result, batch_table=False)
        if not proposals or result["search"]["stopped"] == "interrupted":
            return Result(result)
    else:
        for name in SearchOptions.__optional_keys__ - RunOptions.__optional_keys__:
            if options.get(name) is not None:
                message = "It steers the search for a design, so it has no effect with --design."
                raise InputError.at("--" + name.replace("_", "-"), f"{message} Leave it out.")
        result = new_result("audit", scenario, running)
        proposals = [open_design(design, scenario, result)]
        result["candidates"] = [candidate_record(scenario, proposals[0])]
    candidate = result["candidates"][0]
    with open_lab(scenario, running, progress) as lab:
        candidate["simulated"] = run_audit(lab, proposals[0], candidate, result)
        result["recommended"] = cheapest_that_meets([candidate])
        _gather_evidence(lab, proposals[0], candidate, result, trace)
    result["summary"] = result["audit_finding"]["summary"]
    return Result(result)


def _study(
    command: keys.Command,
    source: ScenarioSource,
    tune: bool,
    audit: bool,
    trace: Path | None,
    options: StudyOptions,
) -> Result:
    searching, running, progress = split(options, StudyOptions)
    scenario = open_scenario(source, options)
    result = new_result(command, scenario, searching, running)
    seconds = _TUNING_SECONDS if searching.time_limit is None else searching.time_limit
    if tune:  # the limit then covers the whole run, and stage 1 gets its part
        searching = replace(searching, time_limit=min(0.2 * seconds, 20.0))
    with open_lab(scenario, running, progress) as lab:
        started = time.monotonic()
        proposals = find_candidates(scenario, searching, progress, result)
        if result["search"]["stopped"] == "interrupted":
            return Result(result)
        candidates = result["candidates"]
        if proposals and command == "study":
            deadline = time.monotonic() + seconds / 4 if tune else None
            lab.validate(proposals, candidates, deadline=deadline)
            rank = result["recommended"] = cheapest_that_meets(candidates)
            result["summary"] = sentences.of_study(scenario, candidates, rank)
        tuned = None
        if tune:
            tuned = Tuner(lab, proposals, result, seconds).run(time.monotonic() - started)
        rank, stopped = (
            result["recommended"] or 1,
            "tuning" in result and result["tuning"]["stopped"],
        )
        if audit and proposals and stopped != "interrupted":
            run_audit(lab, proposals[rank - 1], candidates[rank - 1], result)
        if proposals and not tuned:
            describe(scenario, proposals[rank - 1], rank, result)
        if (candidate := keys.chosen(result)) and "simulated" in candidate:
            proposal = tuned or proposals[rank - 1]
            if tune:  # the compiled engine is loaded by now, and gives the same numbers
                lab = replace(lab, settings=replace(lab.settings, engine="compiled"))
            _gather_evidence(lab, proposal, candidate, result, trace, others=not stopped)
    return Result(result)


def _gather_evidence(
    lab: Lab,
    proposal: Proposal,
    candidate: keys.Candidate,
    result: keys.ResultData,
    trace: Path | None,
    features: tuple[Feature, ...] = tuple(Feature),
    others: bool = False,
) -> None:
    """Enter what a report shows of the chosen design, so that it needs no more simulation."""
    scenario, simulated = lab.scenario, candidate["simulated"]
    curve = result["pallet_curve"] = pallet_curve(scenario, proposal.design)
    curve["simulated"] = lab.pallet_points(proposal, simulated, others)
    enough = next((p for p in curve["simulated"] if p["low"] >= scenario.demand.parts), None)
    if enough and enough["pallets"] < proposal.design.pallets and "tuning" not in result:
        result["notes"].append(
            f"Short runs suggest that {enough['pallets']:,} pallets would do, in place of"
            f" {proposal.design.pallets:,}. `fms tune` finds the fewest, and confirms them."
        )
    if not simulated["replications"]:
        return
    plant, shift = plant_of(scenario, proposal, features), SHIFT[scenario.time_unit]
    result["gantt"] = gantt(plant, simulated, lab.settings, shift, proposal.design.transport.name)
    if trace:
        result["notes"].append(write_trace(trace, plant, simulated, lab.settings))


def _checked(trace: TracePath) -> Path | None:
    if trace is None:
        return None
    check_writable(Path(trace))
    return Path(trace)
