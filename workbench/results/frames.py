"""A result as flat tables: the rows behind DataFrames and CSV files."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from workbench.errors import InputError
from workbench.results.cases import cases_of
from workbench.results.delivery import delivered
from workbench.results.fixtures import fixture_rows
from workbench.results.format import Analytic, Candidate, PatternCost, ResultData, Simulated, Week
from workbench.results.hours import best_simulated, hour_by_hour, typical_week
from workbench.results.labels import labels
from workbench.results.plan import additions
from workbench.results.view import ResultView

Row = dict[str, Any]

_SIMULATED = ("throughput", "low", "high", "difference", "verdict", "lead_time", "replications")
_OF_A_YEAR = ("year", "demand", "due", "good_for", "capital", "running", "equipment", "confirmed")


def tables(result: ResultData) -> dict[str, list[Row]]:
    """Every table that has rows, by name. The first is the command's main one."""
    found = {name: rows for name, build in _TABLES.items() if (rows := build(result))}
    if result["command"] == "audit" and "audit" in found:
        return {"audit": found["audit"]} | found
    if result["command"] == "stress" and "margins" in found:
        return {"margins": found["margins"]} | found
    if "against" in found:
        return {"against": found["against"]} | found
    return found or {"summary": [{"summary": result["summary"]}]}


def table_of(result: ResultData, name: str | None) -> list[Row]:
    """The main one if no name is given."""
    found = tables(result)
    if name is not None and name not in found:
        raise InputError.at("table", f"This result has no {name!r}, only {', '.join(found)}.")
    return found[name or next(iter(found))]


def _designs(result: ResultData) -> list[tuple[int | str, Candidate]]:
    tuned = result.get("tuned")
    ranked = [(candidate["rank"], candidate) for candidate in result.get("candidates", [])]
    quoted = [("quoted", result["quoted"])] if "quoted" in result else []
    return [*ranked, *([("tuned", tuned)] if tuned else []), *quoted]


def _candidates(result: ResultData) -> list[Row]:
    rows = []
    for rank, candidate in _designs(result):
        row = {"rank": rank, **_figures(candidate), "demand": result.get("demand")}
        if "simulated" in candidate:
            simulated = dict(candidate["simulated"])
            row |= {_simulated_name(key): simulated[key] for key in _SIMULATED}
            if found := delivered(candidate["simulated"]):
                row |= {"on_time": found["on_time"], "flow_time": found["flow_time"]}
                row |= {"on_time_low": found["low"], "on_time_high": found["high"]}
            row["recommended"] = rank == result.get("recommended")
            row |= {_simulated_name(key): simulated.get(key) for key in labels(Simulated)}
        row |= {f"analytic_{key}": candidate["analytic"].get(key) for key in labels(Analytic)}
        rows.append(row | {key: candidate.get(key) for key in labels(Candidate)})
    return rows


def _simulated_name(key: str) -> str:
    if key == "difference":
        return "difference_percent"
    return key if key in ("verdict", "replications") else f"simulated_{key}"


def _figures(candidate: Mapping[str, Any]) -> Row:
    design, analytic = candidate["design"], candidate["analytic"]
    refined = candidate.get("refined_figures")
    return {
        "cost": candidate["cost"],
        "equipment": candidate["equipment"],
        **{key: candidate[key] for key in ("pattern",) if key in candidate},
        **{key: design[key] for key in ("vehicles", "pallets", "batch")},
        **{f"analytic_{key}": analytic[key] for key in ("throughput", "lead_time")},
        **{key: analytic[key] for key in ("plain_cqn",) if key in analytic},
        **{f"analytic_{key}": analytic[key] for key in ("refined",) if key in analytic},
        **({"refined_lead_time": refined["lead_time"]} if refined else {}),
    }


def _stations(result: ResultData) -> list[Row]:
    rows = []
    for rank, candidate in _designs(result):
        simulated = candidate["simulated"]["stations"] if "simulated" in candidate else []
        for index, station in enumerate(ResultView(result).predicted(candidate)["stations"]):
            row: Row = {"rank": rank}
            for key, value in station.items():
                row[f"analytic_{key}" if key in ("utilization", "pallets") else key] = value
            for key, value in simulated[index].items() if simulated else ():
                row[f"simulated_{key}" if key in ("utilization", "pallets") else key] = value
            rows.append(row)
    return rows


def _purchases(result: ResultData) -> list[Row]:
    return [{"rank": rank, **item} for rank, each in _designs(result) for item in each["purchases"]]


def _groups(result: ResultData) -> list[Row]:
    return [
        {"rank": rank, **group}
        | {"steps": ";".join(each["step"] for each in group["steps"])}
        | {"tools": ";".join(each["tool"] for each in group["tools"])}
        for rank, candidate in _designs(result)
        for group in candidate.get("groups", [])
    ]


def _within_groups(result: ResultData, key: Literal["steps", "tools"]) -> list[Row]:
    return [
        {"rank": rank, "label": group["label"], **entry}
        for rank, candidate in _designs(result)
        for group in candidate.get("groups", [])
        for entry in group[key]
    ]


def _parts(result: ResultData) -> list[Row]:
    return [
        {"rank": rank, **part}
        for rank, candidate in _designs(result)
        if "simulated" in candidate
        for part in candidate["simulated"]["parts"]
    ]


def _cases(result: ResultData) -> list[Row]:
    return [
        {"rank": rank, "simulated": "simulated" in each, **case}
        for rank, each in _designs(result)
        for case in cases_of(each.get("simulated") or ResultView(result).predicted(each))
    ]


def _fixtures(result: ResultData) -> list[Row]:
    return [
        {"rank": rank, **row, "parts": "; ".join(row["parts"])}
        for rank, candidate in _designs(result)
        for row in fixture_rows(candidate)
    ]


def _crews(result: ResultData) -> list[Row]:
    runs = ((rank, each["simulated"]) for rank, each in _designs(result) if "simulated" in each)
    return [{"rank": rank, **crew} for rank, run in runs for crew in run.get("crews", [])]


def _of_weeks(result: ResultData, rows: Callable[[Week], Iterable[Mapping[str, Any]]]) -> list[Row]:
    weeks = ((rank, typical_week(each)) for rank, each in _designs(result))
    return [{"rank": rank, **row} for rank, week in weeks if week for row in rows(week)]


def _shares(result: ResultData) -> list[Row]:
    return [
        {"rank": rank, "type": plan["name"], **step}
        | {"simulated_share": seen.get(step["step"], {}).get(plan["name"])}
        for rank, each in _designs(result)
        for seen in [each["simulated"].get("shares", {}) if "simulated" in each else {}]
        for plan in each.get("types", [])
        for step in plan["steps"]
    ]


def _patterns(result: ResultData) -> list[Row]:
    """Stage 1's design on each pattern, and the rank of the best one that was simulated."""
    rows = []
    for each in result.get("patterns", []):
        best = best_simulated(ResultView(result), each["pattern"])
        row = {key: each.get(key) for key in labels(PatternCost)}
        rows.append(row | {"best_simulated": best and (best["rank"] or "tuned")})
    return rows


def _points(result: ResultData) -> list[Row]:
    return [
        {
            "value": point["value"],
            **(_figures(point) if "design" in point else {"cost": None}),
            "proven": point["proven"],
            "reason": point.get("reason"),
        }
        for point in result.get("points", [])
    ]


def _plan(result: ResultData) -> list[Row]:
    return [
        {key: year.get(key) for key in _OF_A_YEAR}
        | {"adds": "; ".join(additions(year))}
        | {f"simulated_{key}": year.get("simulated", {}).get(key) for key in _SIMULATED[:3]}
        for year in result.get("plan", [])
    ]


def _fits(result: ResultData) -> list[Row]:
    optional = ("mtbf", "mtbf_basis", "mttr", "state", "total")
    return [
        {key: fit[key] for key in ("group", "n", "mean", "sd", "cv")}
        | {key: fit[key] for key in optional if key in fit}
        | {"distribution": fit["time"]["distribution"], "warnings": " ".join(fit["warnings"])}
        for fit in result.get("fits", [])
    ]


def _margins(result: ResultData) -> list[Row]:
    rows = []
    for margin in result.get("margins", []):
        bought = margin.get("purchase")
        rows.append(
            {key: value for key, value in margin.items() if key != "purchase"}
            | {"purchase": bought and bought["adds"]}
            | {"extra_cost": bought and bought["extra_cost"]}
        )
    return rows


def _months(result: ResultData) -> list[Row]:
    """With the figures of the past, and the machines of each type beside those kept busy."""
    past = {each["month"]: each for each in result["past"]["months"]} if "past" in result else {}
    rows = []
    for month in result.get("months", []):
        row: Row = {key: value for key, value in month.items() if key != "busy"}
        for each in result["capacity"]:
            row[f"busy: {each['name']}"] = month["busy"][each["name"]]
            row |= {f"{key}: {each['name']}": n for key, n in each.items() if key != "name"}
        if real := past.get(month["month"]):
            row["real_on_time"] = real["on_time"]["real"]
            row["real_flow_time"] = real["flow_time"]["real"]
        rows.append(row)
    return rows


def _deliveries(result: ResultData) -> list[Row]:
    found = ((rank, delivered(each.get("simulated"))) for rank, each in _designs(result))
    return [{"rank": rank, **part} for rank, own in found if own for part in own["parts"]]


_TABLES: dict[str, Callable[[ResultData], list[Row]]] = {
    "plan": _plan,
    "candidates": _candidates,
    "points": _points,
    "fits": _fits,
    "loads": lambda result: [dict(row) for row in result.get("loads", [])],
    "purchases": _purchases,
    "stations": _stations,
    "groups": _groups,
    "steps": lambda result: _within_groups(result, "steps"),
    "tools": lambda result: _within_groups(result, "tools"),
    "shares": _shares,
    "parts": _parts,
    "orders": lambda result: [dict(row) for row in result.get("orders", [])],
    "months": _months,
    "deliveries": _deliveries,
    "hopeless": lambda r: [dict(row) for row in r["hopeless"]["orders"]] if "hopeless" in r else [],
    "cases": _cases,
    "fixtures": _fixtures,
    "crews": _crews,
    "week": lambda result: _of_weeks(result, hour_by_hour),
    "spindle_hours": lambda result: _of_weeks(result, lambda week: week["spindle_hours"]),
    "gaps": lambda result: _of_weeks(result, lambda week: week["gaps"]),
    "patterns": _patterns,
    "batches": lambda result: [dict(row) for row in result.get("batches", [])],
    "audit": lambda result: [dict(row) for row in result.get("audit", [])],
    "margins": _margins,
    "against": lambda result: [dict(row) for row in result.get("against", [])],
    "tried": lambda r: [dict(row) for row in r["tuning"]["tried"]] if "tuning" in r else [],
}
