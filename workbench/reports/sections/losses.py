"""Parts started against good parts, and each crew's load against the machines that wait for it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from workbench.reports.blocks import Block, Grid, Medium, Row, labelled, side_by_side
from workbench.results import format as keys
from workbench.results.labels import Label
from workbench.results.view import ResultView, measured

_AT_A_GLANCE = 4


def scrap(view: ResultView) -> Iterator[Block]:
    if not (design := view.chosen) or not (parts := design["analytic"].get("yields")):
        return
    run = measured(design)
    seen = {each["name"]: each for each in run["parts"] if "started" in each} if run else {}
    figures = {}
    for part in sorted(parts, key=lambda each: each["good"] - each["started"]):
        own = seen.get(part["name"])
        simulated = (own.get("started", 0.0), own["throughput"]) if own else (0.0, 0.0)
        figures[part["name"]] = (part["started"], part["good"], *simulated)
    rows = [_part(name, *each) for name, each in figures.items()]
    total = (
        [_part("Total", *map(math.fsum, zip(*figures.values(), strict=True)))] if rows[1:] else []
    )
    note = "These are parts a period. A scrapped part gets no later work, and is made again."
    if seen and not view.has_orders:
        note += " The simulated shop makes all that it can, not just the demand."
    title = "Parts started against good parts"
    grid = Grid.of(title, rows + total, note, total=bool(total), sheet="Scrap")
    yield grid
    if rows[_AT_A_GLANCE:]:
        note += " These lose the most; --verbose lists them all."
    brief = [*grid.rows[: min(len(rows), _AT_A_GLANCE)], *grid.rows[len(rows) :]]
    yield replace(grid, rows=brief, note=note, media=Medium.BRIEF)


def _part(name: str, needed: float, wanted: float, started: float, good: float) -> Row:
    return {
        Label("Part", "text"): name,
        Label("To start", "rate"): needed,
        Label("Good, demand", "rate"): wanted,
        Label("Yield", "share"): wanted / needed,
        Label("Started, simulated", "rate"): started or None,
        Label("Good, simulated", "rate"): good if started else None,
        Label("Yield, simulated", "share"): good / started if started else None,
    }


def attendance(view: ResultView) -> Iterator[Block]:
    if not (design := view.chosen) or not (crews := design["analytic"].get("crews")):
        return
    run = measured(design)
    seen = {each["name"]: each for each in run.get("crews", [])} if run else {}
    rows = []
    for crew in crews:
        row, own = labelled(keys.CrewLoad, crew), labelled(keys.CrewUse, seen.get(crew["name"]))
        both = {label: own[label] for label in row if label.style in ("share", "number")}
        rows.append(side_by_side(row, both, view))
    note = (
        f"{view.subject(design)}. Both are means over the crew's own hours, while the plant makes"
        " all that it can. A machine waits when it holds a pallet and has no person to start it."
        " The estimate of that is rough."
    )
    title = "The people's load against machines waiting for one"
    yield Grid.of(title, rows, note, sheet="Attendance", media=Medium.ALL)
