"""A study's arguments as what it starts from: a scenario, a design, a result to fill in."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, TypeAlias

from workbench.models.design import Design, from_file
from workbench.models.grouping import grouped
from workbench.models.problem import week_of
from workbench.reports.result import Result
from workbench.results.format import FORMAT, Command, ResultData
from workbench.scenario import Scenario, load_design, load_scenario
from workbench.scenario.designs.load import with_prices_of
from workbench.scenario.load import Source
from workbench.studies.options import Model, one_of
from workbench.studies.records.book import enter_hopeless
from workbench.version import __version__

ScenarioSource: TypeAlias = Scenario | Source
DesignSource: TypeAlias = Result | Source


def open_scenario(
    source: ScenarioSource, options: Mapping[str, Any], design: DesignSource | None = None
) -> Scenario:
    """With the prices of the `design`, if that is a quote which gives any."""
    overrides = options.get("overrides") or ()
    overrides = [overrides] if isinstance(overrides, str) else overrides
    if isinstance(source, Scenario):
        scenario = source.with_overrides(overrides) if overrides else source
    else:
        scenario = load_scenario(source, overrides)
    if design is None or isinstance(design, Result):
        return scenario
    return with_prices_of(design, scenario)


def open_design(source: DesignSource, scenario: Scenario, result: ResultData) -> Design:
    file = load_design(source.to_dict() if isinstance(source, Result) else source, scenario)
    file = grouped(scenario, file)
    result["notes"] += file.notes
    result["questions"] += [{"place": q.place, "message": q.message} for q in file.questions]
    return from_file(scenario, file)


def new_result(command: Command, scenario: Scenario, *stages: Any) -> ResultData:
    """`stages` are the dataclasses of the options in force."""
    settings = {key: value for stage in stages for key, value in asdict(stage).items()}
    for where_it_ran in ("jobs", "scheduler"):  # they never change a number
        settings.pop(where_it_ran, None)
    result: ResultData = {
        "format": FORMAT,
        "version": __version__,
        "command": command,
        "summary": "",
        "notes": list(scenario.notes),
        "questions": [{"place": q.place, "message": q.message} for q in scenario.questions],
        "demand": scenario.demand.parts,
        "settings": settings,
        "scenario": scenario.to_dict(),
    }
    if week_of(scenario):
        result["model"] = "weekly estimate"
    if "seed" in settings:
        result["seed"] = settings.pop("seed")
    enter_hopeless(scenario, result)
    return result


def choose_model(model: Model, result: ResultData) -> None:
    """Enter which model is to size the plant."""
    one_of("model", model, "cqn", "refined")
    result["settings"]["model"] = model
    if model == "refined" and result.setdefault("model", "refined estimate") == "weekly estimate":
        result["notes"].append(
            "With hours or crews there is one estimate, the weekly one, so --model has no effect."
        )
