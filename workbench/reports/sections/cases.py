"""The chosen design in each demand case: which decides, and what covering the others costs."""

from collections.abc import Iterator

from workbench.reports.blocks import Block, Grid, Medium, Row, labelled
from workbench.results.cases import binding, cases_of, deciding, spare
from workbench.results.format import Candidate, CaseAlone, CaseFigures
from workbench.results.labels import Label, labels
from workbench.results.phrases import percent, rounded
from workbench.results.view import ResultView, measured


def cases(view: ResultView) -> Iterator[Block]:
    design = view.chosen
    if design and "usual" in design["analytic"]:
        yield _in_each_case(view, design)
    if alone := view.data.get("alone"):
        yield _alone(view, alone)


def _in_each_case(view: ResultView, design: Candidate) -> Grid:
    run = measured(design)
    figures, limit = run or view.predicted(design), view.scenario["demand"].get("max_lead_time")
    every, tightest = cases_of(figures), deciding(figures)
    assert tightest is not None
    rows = []
    for case in every:
        row = labelled(CaseFigures, case) | {Label("To spare", "difference"): spare(case)}
        row[labels(CaseFigures)["demand"]] = rounded(case["demand"])
        if case.get("verdict") == "meets":
            row[labels(CaseFigures)["verdict"]] = view.aim.does
        if case.get("verdict") == "deadlock":
            row = {
                label: row[label] if label.style in ("text", "exact", "verdict") else None
                for label in row
            }
        rows.append(row)
    note = f'"{tightest["name"]}" decides, by its {binding(tightest)}.'
    if "on_time" in tightest:
        note += " The parts are those that it makes flat out."
    if limit:
        others = "throughput, of the share on time" if view.on_time else "throughput"
        note += (
            f" The mean lead time may be {view.time(limit)} at most. What is to spare is that of"
            f" the {others} or of the lead time, whichever is less."
        )
    if run and every[1:]:
        note += f" The intervals hold all together, at {100 * run['confidence']:g}\xa0% confidence."
    source = "in simulation" if run else f"by {view.model.name}"
    title = f"{view.name(design)} case by case, {source}"
    return Grid.of(title, rows, note, marked=every.index(tightest), sheet="Cases", media=Medium.ALL)


def _alone(view: ResultView, alone: list[CaseAlone]) -> Grid:
    first = next(iter(view.data["candidates"]), None)
    rows: list[Row] = []
    for each in alone:
        extra = first["cost"] - each["cost"] if first and each["cost"] is not None else None
        search = "proven" if each["proven"] else "best found"
        rows.append(
            labelled(CaseAlone, each)
            | {Label("Candidate 1 adds", "money"): extra, Label("Search", "text"): search}
        )
    limit = "max_lead_time" in view.scenario["demand"]
    note = f"{'Each' if alone[1:] else 'This'} is the cheapest design by {view.model.name}"
    if limit:
        note += ", with no limit on lead time"
    if first and (usual := alone[0]["cost"]):
        covered = {"the other cases": len(alone) > 1, "the lead time": limit}
        what = " and ".join(name for name, is_asked in covered.items() if is_asked)
        extra = first["cost"] - usual
        note += (
            f". Candidate 1 covers {what} too, for {view.money(extra)} a year"
            f" ({percent(extra / usual, 1)}) more than the usual demand takes"
        )
    if first and (chosen := view.chosen) and chosen is not first:
        other = f"candidate {chosen['rank']}" if chosen["rank"] else "the tuned design"
        note += (
            f". This table sets stage 1's designs against each other, before simulation. It does"
            f" not price {other}, which costs {view.money(chosen['cost'])} a year where candidate 1"
            f" costs {view.money(first['cost'])}"
        )
    title = "Each case alone" if alone[1:] else "With no limit on lead time"
    return Grid.of(title, rows, f"{note}.", media=Medium.ALL)
