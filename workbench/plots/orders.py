"""A book through its year: on time, the backlog, the load, the past, and what a share costs."""

import math
from collections.abc import Sequence

import numpy as np

from workbench.plots.chart import Chart, Source, bars, drawing, lacking, pitch_for
from workbench.plots.style import AMBER, BLUE, DEMAND, FAILED, INK, RED, SKY, Look, block, mark
from workbench.results.delivery import asked
from workbench.results.format import PastMonth
from workbench.results.months import (
    by_pressure,
    is_dated,
    limits,
    month_at,
    name_of,
    on_length,
    on_load,
    order_unit,
    peak,
)
from workbench.results.phrases import counted, percent
from workbench.results.view import ResultView

_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
_MOST_TYPES, _MOST_MARKS = 4, 14
_SIMULATE_A_BOOK = "Use a result that simulates an order book."
_LIMITS: dict[str, Look] = {
    "in the design": DEMAND,
    "owned": DEMAND,
    "allowed": {"color": RED, "lw": 1},
}
_REAL = mark("o", INK, 4.5)


def plot_on_time(result: Source) -> Chart:
    """The share of the orders due in each month that are on time."""
    with drawing(result) as view:
        months = view.data.get("months", [])
        shares = {at: month["on_time"] for at, month in enumerate(months) if "on_time" in month}
        if not (shares and view.chosen):
            raise lacking("months on time", _SIMULATE_A_BOOK)
        worst = months[min(shares, key=shares.__getitem__)]
        said = f"The worst is {name_of(worst)}, with {percent(worst['on_time'], 1)} on time."
        said = said if worst["on_time"] < 1 else "Every order is on time in every run."
        key = {"On time": block(SKY), "Late": block(AMBER)}
        if view.required:
            key[f"Asked of the whole book: {asked(view.required)}"] = DEMAND
        title, caption = "On time by month", said + on_length(view)
        chart = Chart(title, view.subject(view.chosen), caption, 130, key)
        with chart.stacked(["% of the orders due"], *_across(view)) as (axes,):
            middles, heights = np.add([*shares], 0.5), np.multiply([*shares.values()], 100)
            axes.bar(middles, heights, color=SKY)
            axes.bar(middles, 100 - heights, bottom=heights, color=AMBER)
            if view.required:
                axes.axhline(100 * view.required, **DEMAND)
            axes.set_ylim(0, 100)
        return chart


def plot_backlog(result: Source) -> Chart:
    """The orders that are released and not yet done, and those of them that are overdue."""
    with drawing(result) as view:
        if not (view.data.get("backlog") and view.chosen):
            raise lacking("backlog", _SIMULATE_A_BOOK)
        times, opened, overdue = np.transpose(view.data["backlog"])
        said = (
            f"The backlog peaks in {name_of(month_at(view, times[opened.argmax()]))}, at about"
            f" {counted(round(opened.max()), 'order')}."
        )
        if most := round(overdue.max()):
            said += f" At worst about {most:,} {'is' if most == 1 else 'are'} overdue at once."
        key = {"Open": block(SKY), "Of those, overdue": block(RED)}
        chart = Chart("The backlog", view.subject(view.chosen), said, 130, key)
        places, (marks, end, across) = _places(view, times), _across(view)
        up = "Orders, mean of the runs"
        with chart.stacked([up], marks, max(end, places[-1]), across) as (axes,):
            axes.fill_between(places, opened, color=SKY, lw=0)
            axes.fill_between(places, overdue, color=RED, lw=0)
            axes.set_ylim(0, 1.08 * max(opened.max(), 1))
        return chart


def plot_month_loads(result: Source) -> Chart:
    """The machines that each month keeps busy, against those that there are, or may be."""
    with drawing(result) as view:
        if not (every := by_pressure(view)):
            raise lacking("load by month", "Use a result that checks or simulates an order book.")
        types, months = every[:_MOST_TYPES], view.data["months"]
        key = {"Kept busy": block(SKY)}
        key |= {what.capitalize(): _LIMITS[what] for each in types for what in limits(each)}
        said = on_load(view) + on_length(view)
        said += f" These are the tightest of {len(every)} types." if every != types else ""
        subject = view.subject(view.chosen) if view.chosen else ""
        chart = Chart("Load against capacity", subject, said, 40 + 55 * len(types), key)
        with chart.stacked([each["name"] for each in types], *_across(view)) as panels:
            for axes, each in zip(panels, types, strict=True):
                busy = [month["busy"][each["name"]] or 0.0 for month in months]
                axes.bar(np.arange(len(months)) + 0.5, busy, color=SKY)
                most = peak(view, each["name"])[0]
                # A limit that is far off would flatten the bars.
                near = {k: n for k, n in limits(each).items() if n <= 4 * math.ceil(most)}
                for what, count in near.items():
                    axes.axhline(count, **_LIMITS[what])
                axes.set_ylim(0, 1.1 * max(most, 1, *near.values()))
        return chart


def plot_past(result: Source) -> Chart:
    """Real against simulated orders by month: the share on time, and the time that they took."""
    with drawing(result) as view:
        if not ((past := view.data.get("past")) and view.chosen and "months" in view.data):
            raise lacking("past", "Use a result of simulate, on a book with a completed column.")
        key = {"Real": _REAL, "Simulated": {"color": BLUE}, "Nine runs in ten": block(SKY)}
        key |= {} if past["agrees"] else {"Differs": FAILED}
        title, (unit, size) = "The past against the simulation", order_unit(view)
        chart = Chart(title, view.subject(view.chosen), past["summary"], 220, key)
        names = [month["month"] for month in view.data["months"]]
        middles = np.array([names.index(month["month"]) + 0.5 for month in past["months"]])
        with chart.stacked(["% on time", f"Release to done ({unit})"], *_across(view)) as panels:
            for axes, figures in zip(panels, _compared(past["months"], size), strict=True):
                real, mean, low, high, differs = figures
                axes.bar(middles, high - low, bottom=low, color=SKY)
                axes.hlines(mean, middles - 0.4, middles + 0.4, BLUE)
                for look, own in ((_REAL, differs == 0), (FAILED, differs > 0)):
                    axes.plot(middles[own], real[own], clip_on=False, **look)
                axes.set_ylim(0, 1.08 * max(*real, *high, 1))
        return chart


def plot_share_costs(result: Source) -> Chart:
    """The cheapest design found for 90, 95 and 99 % of the orders on time."""
    with drawing(result) as view:
        if not (rows := view.data["tuning"].get("by_share") if "tuning" in view.data else None):
            raise lacking("costs by share on time", "Use a result of tune, with demand.on_time.")
        costs = {at: row["cost"] for at, row in enumerate(rows) if row["cost"] is not None}
        (first, least), (last, most) = min(costs.items()), max(costs.items())
        low, high = asked(rows[first]["share"]), asked(rows[last]["share"])
        said = f"Going from {low} to {high} on time adds {view.money(most - least)} a year."
        said = said if last > first else f"A design was found only for {low}."
        key = {"Confirmed": block(BLUE), "Not confirmed": block(SKY)}
        pitch = pitch_for(len(rows))
        chart = Chart("What each share on time costs", "", said, pitch * len(rows), key)
        labels = [f"{asked(row['share'])} on time" for row in rows]
        notes = [view.money(costs[at]) if at in costs else "none found" for at in range(len(rows))]
        with chart.rows(labels, notes, view.priced("Cost a year")) as axes:
            for colour, sure in ((BLUE, True), (SKY, False)):
                spans = [(at, 0.0, x) for at, x in costs.items() if rows[at]["confirmed"] == sure]
                bars(axes, spans, colour, 0.62 * pitch)
            axes.set_xlim(0, None)
        return chart


def _compared(months: Sequence[PastMonth], size: float) -> list[np.ndarray]:
    """For each panel: real, simulated, low, high and whether they differ."""
    panels = ([m["on_time"] for m in months], 100), ([m["flow_time"] for m in months], 1 / size)
    return [
        scale
        * np.transpose(
            [(x["real"], x["simulated"], x["low"], x["high"], x["differs"]) for x in own]
        )
        for own, scale in panels
    ]


def _across(view: ResultView) -> tuple[dict[int, str], float, str]:
    """The marks, the end and the name of an axis on which each month is 1 long."""
    names = [month["month"] for month in view.data["months"]]
    across, step = "Month", math.ceil(len(names) / _MOST_MARKS)
    if is_dated(view):
        across = " to ".join(dict.fromkeys([names[0][:4], names[-1][:4]]))
        names = [_NAMES.split()[int(name[5:]) - 1] for name in names]
    return {at: name for at, name in enumerate(names) if not at % step}, len(names), across


def _places(view: ResultView, times: np.ndarray) -> np.ndarray:
    """On that axis. Work may go on after the last month."""
    months = view.data["months"]
    edges = [*(month["start"] for month in months), months[-1]["end"]]
    after = np.maximum(times - edges[-1], 0) / np.diff(edges).max()
    return np.asarray(np.interp(times, edges, range(len(edges))) + after)
