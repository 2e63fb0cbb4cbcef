"""Studies that simulate: study, simulate, audit and tune."""

import os
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import simulation
from workbench.atomic import check_writable
from workbench.errors import InputError
from workbench.models.design import Design
from workbench.models.plant import Feature, plant_of
from workbench.models.simulator import Simulator
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.scenario import Scenario
from workbench.studies.arguments import (
    DesignSource,
    ScenarioSource,
    new_result,
    open_design,
    open_scenario,
)
from workbench.studies.auditing import run_audit
from workbench.studies.evidence import gather_evidence
from workbench.studies.options import (
    Progress,
    Running,
    RunOptions,
    SearchOptions,
    StudyOptions,
    split,
)
from workbench.studies.records import sentences
from workbench.studies.records.candidate import candidate_record
from workbench.studies.records.simulated import simulated_record
from workbench.studies.records.tuning import enter_tuning
from workbench.studies.stage_one import describe, find_candidates
from workbench.tuning import tuner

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
    given = open_design(design, scenario, result)
    candidate = candidate_record(given)
    result["candidates"] = [candidate]
    features = () if assume_cqn else tuple(Feature)
    with _simulating(scenario, running, progress) as simulator:
        _validate(simulator, [given], result, features)
        gather_evidence(simulator, given, result, trace, features)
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
        designs = find_candidates(scenario, searching, progress, result, batch_table=False)
        if not designs or result["search"]["stopped"] == "interrupted":
            return Result(result)
    else:
        for name in SearchOptions.__optional_keys__ - RunOptions.__optional_keys__:
            if options.get(name) is not None:
                message = "It steers the search for a design, so it has no effect with --design."
                raise InputError.at("--" + name.replace("_", "-"), f"{message} Leave it out.")
        result = new_result("audit", scenario, running)
        designs = [open_design(design, scenario, result)]
        result["candidates"] = [candidate_record(designs[0])]
    candidate = result["candidates"][0]
    with _simulating(scenario, running, progress) as simulator:
        candidate["simulated"] = run_audit(simulator, designs[0], candidate, result)
        _recommend(result)
        gather_evidence(simulator, designs[0], result, trace)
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
        tuner.check_settings(running)
        searching = replace(searching, time_limit=min(0.2 * seconds, 20.0))
    with _simulating(scenario, running, progress) as simulator:
        started = time.monotonic()
        designs = find_candidates(scenario, searching, progress, result)
        if result["search"]["stopped"] == "interrupted":
            return Result(result)
        candidates, compiled = result["candidates"], simulator.using(engine="compiled")
        if designs and command == "study":
            deadline = time.monotonic() + seconds / 4 if tune else None
            _validate(simulator, designs, result, deadline=deadline)
            result["summary"] = sentences.of_study(scenario, candidates, result["recommended"])
        tuned = stopped = None
        if tune:
            spent = time.monotonic() - started
            tuner.load_engine()
            if designs and command == "tune":
                begun = time.monotonic()
                _validate(compiled, designs, result, deadline=begun + 0.15 * seconds)
                spent += time.monotonic() - begun
            baseline = designs[result["recommended"] - 1] if result["recommended"] else None
            left = seconds - min(spent, seconds / 3)
            tuning = tuner.tune(simulator, designs, baseline, searching.batch, left)
            enter_tuning(tuning, simulator, designs, result)
            tuned, stopped = tuning.winner and tuning.winner.design, tuning.stopped
        rank = result["recommended"] or 1
        if audit and designs and stopped != "interrupted":
            run_audit(simulator, designs[rank - 1], candidates[rank - 1], result)
        if designs and not tuned:
            describe(designs[rank - 1], rank, result)
        if tuned or designs:  # after tuning the compiled engine is loaded, with the same numbers
            using, chosen = compiled if tune else simulator, tuned or designs[rank - 1]
            gather_evidence(using, chosen, result, trace, others=not stopped)
    return Result(result)


def _validate(
    simulator: Simulator,
    designs: Sequence[Design],
    result: keys.ResultData,
    features: Collection[Feature] = tuple(Feature),
    deadline: float | None = None,
) -> None:
    """Simulate the result's candidates on common random numbers, and recommend one."""
    plants = [plant_of(design, features) for design in designs]
    estimates = simulator.estimate("Simulating", plants, deadline=deadline)
    for each, estimate in zip(result["candidates"], estimates, strict=True):
        each["simulated"] = simulated_record(estimate, each["analytic"], simulator.settings)
    _recommend(result)


def _recommend(result: keys.ResultData) -> None:
    simulated = (each for each in result["candidates"] if "simulated" in each)
    passed = (each["rank"] for each in simulated if each["simulated"]["verdict"] == "meets")
    result["recommended"] = next(passed, None)


@contextmanager
def _simulating(scenario: Scenario, running: Running, progress: Progress) -> Iterator[Simulator]:
    try:
        with simulation.Workers(running.jobs, running.scheduler) as workers:
            yield Simulator(scenario, running.settings, workers, progress)
    except simulation.ClusterError as error:
        option = "--jobs" if running.scheduler is None else "--scheduler"
        raise InputError.at(option, str(error)) from error


def _checked(trace: TracePath) -> Path | None:
    if trace is None:
        return None
    check_writable(Path(trace))
    return Path(trace)
