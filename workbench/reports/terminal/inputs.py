"""What was read: the scenario's heading, its loads, and distributions fitted to a log."""

from typing import Any

from workbench.reports.terminal.screen import Screen
from workbench.results.format import ResultData
from workbench.results.phrases import counted, number


def title(screen: Screen, result: ResultData) -> None:
    if scenario := result.get("scenario"):
        if scenario.get("name"):
            screen.say(str(scenario["name"]), style="bold")
        period = number(scenario["demand"]["period"])
        screen.say(f"Demand: {result['demand']:,.10g} parts in a period of {period} {screen.unit}.")


def loads(screen: Screen, result: ResultData) -> None:
    if "loads" not in result:
        return
    screen.heading("Load: how many of each type the demand keeps busy")
    unit = screen.unit
    screen.table(
        ["<Type", f"Work per\npart ({unit})", f"Available\n({unit})", "Groups", "Load", "At least"],
        (
            [
                load["name"],
                number(load["workload"]),
                number(load["available"]),
                str(load["groups"]),
                f"{load['load']:,.2f}",
                f"{load['fewest']:,}",
            ]
            for load in result["loads"]
        ),
    )


def fits(screen: Screen, result: ResultData) -> None:
    if "fits" not in result:
        return
    rows = result["rows"]
    screen.say(f"{counted(rows['read'], 'row')} read, {rows['used']:,} used.")
    if rows["left_out"]:
        screen.table(
            ["Left out", "<Because", "<First at"],
            ([f"{out['count']:,}", out["reason"], out["places"][0]] for out in rows["left_out"]),
        )
    for fit in result["fits"]:
        _fit(screen, fit, result["source"]["time_unit"])


def _fit(screen: Screen, fit: dict[str, Any], unit: str) -> None:
    screen.heading("All rows" if fit["group"] is None else fit["group"])
    screen.say(
        f"n = {fit['n']:,}, mean = {number(fit['mean'])} {unit}, sd = {number(fit['sd'])} {unit},"
        f" cv = {fit['cv']:.3g}"
    )
    if fit["ranking"]:
        screen.table(
            ["<Distribution", "Distance", "p", "<Fits"],
            (
                [
                    _named(entry["time"]),
                    f"{entry['distance']:.3f}",
                    f"{entry['p_value']:.3f}" if entry["p_value"] else "<0.005",
                    "yes" if entry["fits"] else "no",
                ]
                for entry in fit["ranking"]
            ),
        )
    screen.say(f"Use {fit['time']['distribution']}. {fit['why']}")
    for warning in fit["warnings"]:
        screen.say(warning, bullet="Warning: ")
    screen.gap()
    screen.verbatim(fit["paste"])


def _named(time: dict[str, Any]) -> str:
    parameters = [f"{key} {value}" for key, value in time.items() if key != "distribution"]
    return ", ".join([time["distribution"], *parameters])
