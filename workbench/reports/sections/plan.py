"""What to buy in which year."""

from collections.abc import Iterator

from workbench.reports.blocks import Block, Bullets, Figure, Grid, Medium, Plot, Row
from workbench.reports.sections.steps import engines
from workbench.results.format import PlanYear
from workbench.results.labels import Label
from workbench.results.plan import (
    against_at_once,
    changes,
    has_prices,
    outlay,
    terms,
    years_of,
)
from workbench.results.view import ResultView

_YEAR, _DEMAND = Label("Year", "count"), Label("Demand", "rate")
_CAPITAL = Label("Capital", "money")


def key_figures(view: ResultView) -> Iterator[Figure]:
    totals = view.data["plan_totals"]
    if has_prices(view):
        yield Figure("Capital", "money", totals["capital"], outlay(view))
    yield Figure("Present cost", "money", totals["present_cost"], f"over {totals['horizon']} years")


def plan(view: ResultView) -> Iterator[Block]:
    if not (years := years_of(view)):
        return
    note = f"Demand is in {view.parts_a}. Nothing is sold."
    if any("due" in year for year in years):
        note += (
            " A change is due when demand passes the figure beside it, whichever year that is."
            " Order ahead of it by the time that delivery takes."
        )
        note += " That figure is from short runs, and is not confirmed." if view.on_time else ""
    yield Grid.of("The plan", (_step(view, y) for y in years), note, sheet="Plan", media=Medium.ALL)
    yield Plot("plan")
    yield Bullets("What the plan costs", [*terms(view), *_comparison(view)], Medium.ALL)
    note = (
        f"Low and high bound an interval so wide that all the years hold together at"
        f" {view.confidence} confidence. A design is good for the demand that it is shown to meet."
    )
    note = " ".join([note, *engines(view)])
    yield Grid.of(
        "The design of each year", (_design(view, year) for year in years), note, sheet="Years"
    )
    yield Grid.of("All that is added", _additions(years), sheet="Additions", media=Medium.WORKBOOK)


def _comparison(view: ResultView) -> Iterator[str]:
    yield from filter(None, [against_at_once(view)])
    if not view.data["plan_totals"]["exhausted"]:
        yield "The search had its full effort before it had tried every small change to the plan."


def _step(view: ResultView, year: PlanYear) -> Row:
    return {
        _YEAR: year["year"],
        _DEMAND: year["demand"],
        Label("Due at", "rate"): year.get("due"),
        _CAPITAL: year["capital"] if has_prices(view) else None,
        Label("Running cost", "money"): year["running"],
        Label("What changes", "text"): changes(view, year) or "nothing",
    }


def _design(view: ResultView, year: PlanYear) -> Row:
    run = year.get("simulated")
    verdict = run["verdict"] if run else "not simulated"
    return {
        _YEAR: year["year"],
        _DEMAND: year["demand"],
        Label("Simulated", "rate"): run["throughput"] if run else None,
        Label("Low", "rate"): run["low"] if run else None,
        Label("High", "rate"): run["high"] if run else None,
        Label("On time", "share"): run["delivery"]["on_time"]
        if run and "delivery" in run
        else None,
        Label("Good for", "rate"): year.get("good_for"),
        Label("Verdict", "verdict"): view.aim.does if verdict == "meets" else verdict,
        Label("Equipment", "prose"): year["equipment"],
    }


def _additions(years: list[PlanYear]) -> Iterator[Row]:
    for year in years:
        for line in year["adds"]:
            yield {
                _YEAR: year["year"],
                Label("Item", "text"): line["item"],
                Label("Number", "count"): line["count"],
                Label("Price each", "money"): line.get("price"),
                _CAPITAL: line.get("capital"),
            }
