"""The best design along one input."""

from dataclasses import replace
from decimal import Decimal, InvalidOperation
from typing import Unpack, cast

from workbench.errors import InputError, Mistake
from workbench.reports.result import Result
from workbench.results import format as keys
from workbench.results.phrases import counted, money
from workbench.results.view import CQN, ResultView, on_left_out
from workbench.scenario import Scenario
from workbench.studies.arguments import ScenarioSource, choose_model, new_result, open_scenario
from workbench.studies.control import Control, controlled, mark_cut_short
from workbench.studies.options import Model, Searching, SearchOptions, check_options, from_options
from workbench.studies.stage_one import find_candidates, note_what_is_not_felt

MOST_POINTS = 1000


def sweep(
    scenario: ScenarioSource, vary: str, *, model: Model = "cqn", **options: Unpack[SearchOptions]
) -> Result:
    """The cheapest design at each value of `vary`, written as "demand.parts=160:240:10".

    The time limit holds for each value.
    """
    check_options(options, SearchOptions)
    searching = from_options(Searching, options)
    if options.get("top") not in (None, 1):
        raise InputError.at("--top", "A sweep gives the one best design per value. Leave it out.")
    searching, scenario = replace(searching, top=1), open_scenario(scenario, options)
    key, values = _parse(vary)
    scenarios = [_at(scenario, key, value) for value in values]
    result = new_result("sweep", scenario, searching)
    choose_model(model, result)
    points: list[keys.SweepPoint] = []
    with controlled(options) as control:
        for value, varied in zip(values, scenarios, strict=True):
            control.progress("Sweeping", len(points) / len(values))
            if control.cancelled():
                mark_cut_short(result, "sweep", "interrupted")
                result["notes"].append(f"Interrupted after {len(points)} of {len(values)} values.")
                break
            points.append(_point(varied, searching, control.silent(), float(value), result))
    result.update({"vary": key, "points": points})
    result["summary"] = _summary(scenario, ResultView(result), key, points)
    return Result(result)


def _parse(vary: str) -> tuple[str, list[Decimal]]:
    key, _, span = vary.rpartition("=")
    try:
        first, last, step = (Decimal(part) for part in span.split(":"))
        steps = (last - first) / step
        if not key or not steps.is_finite() or not step.is_finite() or steps < 0:
            raise ValueError
    except (ArithmeticError, InvalidOperation, ValueError):
        message = (
            f"{vary!r} is not KEY=FROM:TO:STEP with a step that leads from one to the other. Write"
            " it like demand.parts=160:240:10."
        )
        raise InputError.at("--vary", message) from None
    if steps >= MOST_POINTS:
        message = f"That is past the limit of {MOST_POINTS:,} values. Take a larger step."
        raise InputError.at("--vary", message)
    return key.strip(), [first + index * step for index in range(int(steps) + 1)]


def _at(scenario: Scenario, key: str, value: Decimal) -> Scenario:
    try:
        return scenario.with_overrides([f"{key}={value.normalize():f}"])
    except InputError as error:
        place = f"--vary {key} at {value}"
        raise InputError(Mistake(place, mistake.message) for mistake in error.mistakes) from error


def _point(
    scenario: Scenario, searching: Searching, control: Control, value: float, sweep: keys.ResultData
) -> keys.SweepPoint:
    result = new_result("design", scenario)
    choose_model(sweep["settings"]["model"], result)
    find_candidates(scenario, searching, control, result, batch_table=False)
    note_what_is_not_felt(scenario, result)
    sweep["notes"] += [note for note in result["notes"] if note not in sweep["notes"]]
    search = result["search"]
    point: keys.SweepPoint = {"value": value, "cost": None, "proven": search["proven"]}
    point["demand"] = scenario.demand.parts
    if best := keys.chosen(result):
        point = cast(keys.SweepPoint, {**point, **best})
    else:
        point["reason"] = result["summary"]
    mark_cut_short(sweep, "search", search["stopped"])
    return point


def _summary(scenario: Scenario, view: ResultView, key: str, points: list[keys.SweepPoint]) -> str:
    costs = [(point["value"], cost) for point in points if (cost := point["cost"]) is not None]
    if not points:
        return "The sweep was interrupted before its first value."
    if not costs:
        return f"No design was found at any of these values of {key}. Each row says why."
    (first, low), (last, high) = costs[0], costs[-1]
    said = (
        f"As {key} goes from {first:,.10g} to {last:,.10g}, the cheapest design by"
        f" {view.model.name} goes from {money(low, scenario.currency)} to"
        f" {money(high, scenario.currency)} a year."
    )
    if low == high and len({cost for _, cost in costs}) == 1 < len(costs):
        said += " That cost does not move with it, though the simulated shop may."
    if view.model is not CQN:
        said += f" {on_left_out(points, view.model)}".rstrip()
    if view.on_time:
        said += " Each is sized for an estimate of the orders' peak, and not shown to be on time."
    if missing := len(points) - len(costs):
        said += f" No design was found at {counted(missing, 'value')}."
    return said
