"""Distributions fitted to a log, and the lines to paste into a scenario."""

from collections.abc import Iterator
from typing import Any

from workbench.reports.blocks import Block, Bullets, Code, Grid, Medium, Plot, Row
from workbench.results.labels import Label
from workbench.results.view import ResultView

MOST_PLOTTED = 12

_GROUP, _DISTRIBUTION = Label("Group", "text"), Label("Distribution", "text")
_FIGURES = {
    "group": _GROUP,
    "n": Label("Times", "count"),
    "mean": Label("Mean", "time"),
    "sd": Label("Standard deviation", "time"),
    "cv": Label("cv", "ratio"),
}


def fits(view: ResultView) -> Iterator[Block]:
    if not (found := view.data.get("fits")):
        return
    rows = (
        {label: fit[key] for key, label in _FIGURES.items()}
        | {_DISTRIBUTION: fit["time"]["distribution"]}
        for fit in found
    )
    yield Grid.of("The times, and what fits them", rows, sheet="Fits", media=Medium.ALL)
    yield Grid(
        "Rows left out",
        [("Reason", "text"), ("Rows", "count"), ("First at", "prose")],
        [[o["reason"], o["count"], "; ".join(o["places"])] for o in view.data["rows"]["left_out"]],
    )
    yield Plot("fit")
    if len(found) > MOST_PLOTTED:
        said = f"The {MOST_PLOTTED} groups with the most times are plotted. --plots saves all."
        yield Bullets("Plots left out", [said], Medium.PAGE)
    tried = (_tried(fit["group"], entry) for fit in found for entry in fit["ranking"])
    yield Grid.of("Distributions tried", tried)
    for fit in found:
        advice = [f"Use {fit['time']['distribution']}. {fit['why']}"]
        advice += [f"Warning: {warning}" for warning in fit["warnings"]]
        yield Bullets(fit["group"] or "All rows", advice, Medium.ALL)
        yield Code(fit["paste"].splitlines())


def _tried(group: str | None, entry: dict[str, Any]) -> Row:
    words = (v if key == "distribution" else f"{key} {v}" for key, v in entry["time"].items())
    return {
        _GROUP: group,
        _DISTRIBUTION: ", ".join(words),
        Label("Distance", "ratio"): entry["distance"],
        Label("p", "ratio"): entry["p_value"] or "<0.005",
        Label("Fits", "text"): "yes" if entry["fits"] else "no",
    }
