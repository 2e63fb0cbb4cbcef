"""The typical week, the crews, and the shift patterns side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from workbench.reports.blocks import Block, Bullets, Grid, Medium, Plot, Row, Value, labelled
from workbench.reports.sections.decision import decide
from workbench.reports.sections.steps import was_stopped
from workbench.results import format as keys
from workbench.results.hours import (
    DAY,
    DAYS,
    best_simulated,
    clock,
    hour_by_hour,
    on_running_dry,
    on_spindle_hours,
    typical_week,
)
from workbench.results.labels import Label
from workbench.results.phrases import joined, percent
from workbench.results.view import ResultView, measured

_PATTERN_COLUMNS = (
    Label("Shift pattern", "text"),
    Label("Design", "text"),
    Label("Cost a year", "money"),
    Label("Simulated", "rate"),
    Label("Verdict", "verdict"),
    Label("Equipment", "prose"),
)


def week_and_crews(view: ResultView) -> Iterator[Block]:
    if not (design := view.chosen) or not (run := measured(design)):
        return
    subject, crews = view.subject(design), run.get("crews", [])
    if week := typical_week(design):
        title, said = f"A typical week. {subject}", [on_spindle_hours(week), on_running_dry(week)]
        yield Plot("week")  # its caption has these sentences
        yield Bullets(title, [*said, *_on_crews(crews)], Medium.ALL & ~Medium.PAGE)
        yield _gaps(week, subject)
        yield _spindle_hours(week, subject)
        yield _days(week, subject)
        yield _hours(week, subject)
    yield Grid.of(
        "Crews and repairers",
        (labelled(keys.CrewUse, {**c, "people": c["people"] or "unlimited"}) for c in crews),
        f"{subject}. Each is measured in its own hours. A call is a job or a repair that needs a"
        " person.",
        sheet="Crews",
    )


def _on_crews(crews: list[keys.CrewUse]) -> list[str]:
    shares = [
        f"{crew['name']} {percent(share)}"
        for crew in crews
        if (share := crew["utilization"]) is not None
    ]
    return [f"Utilisation of people, in their own hours: {joined(shares)}."] if shares else []


def _gaps(week: keys.Week, subject: str) -> Grid:
    rows: list[Row] = [
        {
            Label("No loading from", "text"): clock(gap["start"]),
            Label("Until", "text"): clock(gap["end"]),
            Label("Runs dry at", "text"): "never" if gap["dry"] is None else clock(gap["dry"]),
            Label("Stands with stock at", "text"): (
                clock(gap["stalled"]) if "stalled" in gap else None
            ),
            **labelled(keys.Gap, gap),
        }
        for gap in week["gaps"]
    ]
    note = (
        f"{subject}. Figures are means over all the simulated weeks. The machines run dry in the"
        " first hour on shift with less than one loaded pallet in stock. They then finish what they"
        " hold."
    )
    return Grid.of("When the machines run dry", rows, note, sheet="Running dry")


def _spindle_hours(week: keys.Week, subject: str) -> Grid:
    groups: list[Mapping[str, Any]] = [*week["spindle_hours"]]
    if several := len(groups) > 1:
        sums = {key: sum(group[key] for group in groups) for key in groups[0] if key != "label"}
        groups.append({"label": "Total", **sums})
    rows = (labelled(keys.SpindleHours, group) for group in groups)
    note = f"{subject}. These are the hours for which the machines are busy, set-ups included."
    return Grid.of("Spindle hours a week", rows, note, total=several, sheet="Spindle hours")


def _days(week: keys.Week, subject: str) -> Grid:
    rows: list[Row] = []
    for at, day in enumerate(DAYS):
        hours = slice(at * DAY, (at + 1) * DAY)
        rows.append(
            {
                Label("Day", "text"): day,
                Label("Staffed hours", "number"): sum(week["staffed"][hours]),
                Label("Spindle hours", "number"): round(sum(week["cutting"][hours]), 2),
                Label("Loaded pallets, most", "number"): round(max(week["stock"][hours]), 2),
                Label("Loaded pallets, fewest", "number"): round(min(week["stock"][hours]), 2),
            }
        )
    return Grid.of("The week, day by day", rows, f"{subject}.", sheet="Days")


def _hours(week: keys.Week, subject: str) -> Grid:
    return Grid(
        "The week, hour by hour",
        [
            ("Day", "text"),
            ("Hour", "count"),
            ("Staffed", "share"),
            ("Machines cutting", "ratio"),
            ("Loaded pallets in stock", "ratio"),
        ],
        [list(hour.values()) for hour in hour_by_hour(week)],
        f"{subject}. Figures are means over all the simulated weeks.",
        sheet="Week",
        media=Medium.WORKBOOK,
    )


def patterns(view: ResultView) -> Iterator[Block]:
    """Stage 1's designs and the simulated ones may differ, so each kind has its own table."""
    found = view.data.get("patterns", [])
    best = {each["pattern"]: best_simulated(view, each["pattern"]) for each in found}
    if any(best.values()):
        simulated = _simulated_patterns(view, best)
        if was_stopped(view, "search", "simulation", "tuning"):
            simulated = _unfinished(simulated)
        yield simulated
        figures = [at for at, (_, style) in enumerate(simulated.columns) if style != "prose"]
        yield replace(simulated.only(figures), media=Medium.BRIEF)
    estimated = Grid.of(
        "The cheapest design found on each shift pattern, by the weekly estimate",
        (labelled(keys.PatternCost, each) for each in found),
        "These are stage 1's estimates, in parts a period. A design may need more in simulation.",
        sheet="Patterns",
        media=Medium.DETAIL if any(best.values()) else Medium.ALL,
    )
    yield _unfinished(estimated) if was_stopped(view, "search") else estimated


def _unfinished(grid: Grid) -> Grid:
    note = (
        "The run was cut short, so some patterns had less search than others, or none. Any of them"
        " may yet be the cheapest. Run it again with more time before choosing a pattern."
    )
    return replace(grid, title=f"{grid.title} (cut short: not a fair comparison)", note=note)


def _simulated_patterns(view: ResultView, best: dict[str, keys.Candidate | None]) -> Grid:
    tuning = view.data.get("tuning")
    rivals = {each.get("pattern"): each for each in tuning.get("rivals", [])} if tuning else {}
    rows: list[list[Value]] = []
    for pattern, design in best.items():
        if rival := rivals.get(pattern):
            cost, made, equipment = rival["cost"], rival["throughput"], rival["equipment"]
            rows.append([pattern, "Tuning's best", cost, made, "not confirmed", equipment])
        elif design:
            name, run, verdict = view.name(design), measured(design), view.verdict(design)
            simulated = run["throughput"] if run else None
            rows.append([pattern, name, design["cost"], simulated, verdict, design["equipment"]])
        else:
            rows.append([pattern, None, None, None, "not simulated", None])
    note = (
        "Tuning searched the other patterns as it did the one to buy, but confirms only that one."
        if rivals
        else f"On each pattern, this is the cheapest design that {view.aim.does}, or else the"
        " cheapest that was simulated. A candidate is not trimmed to demand, and one that falls"
        " short may need only a few more pallets: --tune searches each pattern."
    )
    designs, buy = list(best.values()), decide(view).tone == "buy"
    marked = designs.index(view.chosen) if buy and view.chosen in designs else None
    title = "The best design simulated on each shift pattern"
    labelled_rows = [dict(zip(_PATTERN_COLUMNS, row, strict=True)) for row in rows]
    return Grid.of(title, labelled_rows, note, marked=marked, sheet="Patterns simulated")
