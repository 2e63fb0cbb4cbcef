"""What each study found on its way: stage 1's search, an audit, tuning, a sweep and a check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.reports.blocks import (
    Block,
    Bullets,
    Figure,
    Figures,
    Grid,
    Medium,
    Plot,
    brief_for,
    labelled,
)
from workbench.reports.sections.comparison import on_estimates
from workbench.results import format as keys
from workbench.results.delivery import asked
from workbench.results.labels import Label
from workbench.results.phrases import joined, quantity
from workbench.results.view import ResultView

_SEARCH = Label("Search", "text")
_SOLVES = {"p2": "(P2) solved", "p4": "(P4)' solved", "throughput": "Throughput evaluations"}


def costs(view: ResultView) -> Iterator[Block]:
    yield Plot("costs")
    yield Plot("batches")
    rows = (
        labelled(keys.BatchCost, row) | {_SEARCH: _proof(row)}
        for row in view.data.get("batches", [])
    )
    title = f"Cost by batch size, by {view.model.name}"
    yield Grid.of(title, rows, sheet="Batch sizes", media=brief_for(view, "design"))
    if (search := view.data.get("search")) and search["method"] != "bnb":
        counts = [Figure(name, "count", search["counts"].get(key)) for key, name in _SOLVES.items()]
        yield Figures(f"The effort of the search by {search['method']}", counts)


def _proof(found: keys.BatchCost | keys.SweepPoint) -> str:
    if found["cost"] is None:
        return "no design" if found["proven"] else "none found"
    return "proven" if found["proven"] else "best found"


def audit(view: ResultView) -> Iterator[Block]:
    if not (finding := view.data.get("audit_finding")):
        return
    # The CQN's own figure has no interval, and a deadlock has no figure.
    kept = {None: ("step", "throughput"), "deadlock": ("step", "verdict")}
    rows = (
        labelled(keys.AuditStep, {key: step.get(key) for key in kept.get(step["verdict"], step)})
        for step in view.data["audit"]
    )
    note = (
        "Each step adds one feature of the real shop to the step before. Figures are in parts a"
        f" period, with {view.confidence} intervals."
    )
    if view.has_orders:
        note += " Each is what the plant makes flat out. Only the last verdict covers the orders."
    if finding["skipped"]:
        note += f" Steps that change nothing in this plant: {joined(finding['skipped'])}."
    which = f"candidate {finding['rank']}" if finding["rank"] else "the tuned design"
    whose = f" of {which}" if "search" in view.data else ""
    yield Plot("audit")
    yield Grid.of(f"The audit{whose}, step by step", rows, note, sheet="Audit", media=Medium.ALL)
    if finding["summary"] != view.data["summary"]:  # on the page, it is the plot's caption
        yield Bullets("What the audit found", [finding["summary"]], Medium.ALL & ~Medium.PAGE)


def tuning(view: ResultView) -> Iterator[Block]:
    if not (found := view.data.get("tuning")):
        return
    misses = _trials(view, "Near misses", found["near_misses"], "not confirmed")
    by_cost = sorted(found["tried"], key=lambda trial: trial["cost"])
    tried = _trials(view, "The designs that tuning tried", by_cost, "did not pass")
    yield Plot("tuning")
    yield misses
    yield replace(tried, sheet="Tuning", media=Medium.WORKBOOK)
    yield Figures.of("The effort of tuning", labelled(keys.Tuning, found))


def _trials(view: ResultView, title: str, trials: Sequence[keys.Trial], failure: str) -> Grid:
    rows = []
    for trial in trials:
        row, outcome = labelled(keys.Trial, trial), "passed" if trial["passed"] else failure
        if trial["deadlock"]:
            row |= {label: None for label in row if label.style == "rate"}
        rows.append(row | {Label("Outcome", "text"): "deadlocks" if trial["deadlock"] else outcome})
    note = (
        f"Parts a period in the search's own runs, with {view.confidence} intervals. To pass, a"
        " design needs enough of a margin over demand for a confirmation to show it."
    )
    if view.on_time:
        note = (
            f"Parts a period flat out, and orders on time, in the search's own runs, with"
            f" {view.confidence} intervals. To pass, a design needs enough of a margin over the"
            f" {asked(view.required)} asked for a confirmation to show it."
        )
    if "alone" in view.data:
        note += (
            f" Each is that of the tightest case, scaled to a demand of {quantity(view.demand)}."
        )
    return Grid.of(title, rows, note)


def sweep(view: ResultView) -> Iterator[Block]:
    points, rows = view.data.get("points", []), []
    found = [point for point in points if "analytic" in point]
    models = [*view.estimates(found[0])] if found else []
    for point in points:
        made = view.estimates(point).values() if "analytic" in point else [None] * len(models)
        what = point.get("equipment") or point.get("reason")
        rows.append([point["value"], point["cost"], *made, _proof(point), what])
    yield Plot("sweep")
    yield Grid(
        "The cheapest design at each value",
        [
            (view.data.get("vary", ""), "exact"),
            ("Cost a year", "money"),
            *((f"Parts a period, {model.short}", "rate") for model in models),
            _SEARCH,
            ("Equipment", "prose"),
        ],
        rows,
        on_estimates(view, found).strip(),
        sheet="Sweep",
        media=Medium.ALL,
    )


def loads(view: ResultView) -> Iterator[Block]:
    found = view.data.get("loads", [])
    note = "Work is per part, and available time per period after breakdowns."
    if any("pattern" in row for row in found):
        note += (
            " A row with a shift pattern holds for that pattern only: a design with longer hours"
            " may need fewer."
        )
    yield Plot("loads")
    yield Grid.of(
        "Load: how many of each type the demand keeps busy",
        (labelled(keys.Load, row) for row in found),
        note,
        sheet="Loads",
        media=Medium.ALL,
    )
