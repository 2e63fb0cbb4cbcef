"""A plan's later years on the two printed pages. The rest of each page is about the first."""

from collections.abc import Iterator

from workbench.reports.handouts.handout import Column, Listing, Part, opening
from workbench.reports.handouts.standing import each_period
from workbench.results.delivery import delivered
from workbench.results.format import PlanYear
from workbench.results.phrases import counted, money, number, percent
from workbench.results.plan import changes, has_prices, outlay, years_of
from workbench.results.view import ResultView

_MOST_STEPS, _LONGEST = 4, 130
_HEADING = 4  # the lines that a table takes beside its rows


def headline(view: ResultView) -> str:
    first, last = (number(years_of(view)[at]["demand"]) for at in (0, -1))
    aim = f"to go from {first} to {last}" if first != last else f"to make {first}"
    aim += f" parts {each_period(view)}"
    if view.data["plan_totals"]["capital"]:
        return f"Invest {outlay(view)}, {aim}"
    return f"Follow this plan {aim}"


def least_on_time(view: ResultView) -> str:
    """To follow the first year's share, which the later ones need not keep."""
    runs = ((delivered(year.get("simulated")), year["year"]) for year in years_of(view)[1:])
    if not (shares := [(found["on_time"], year) for found, year in runs if found]):
        return ""
    share, year = min(shares)
    return f" Of the later years, year {year} has the fewest: {percent(share, 1)}."


def lines_taken(view: ResultView) -> int:
    """At most, by either page's table."""
    steps = _steps(view)
    return _HEADING + 2 * len(steps[:_MOST_STEPS]) if steps else 0


def for_the_board(view: ResultView) -> Iterator[Part]:
    """With no prices it gives each year's cost."""
    if not (steps := _steps(view)):
        return
    priced, rest = has_prices(view), steps[_MOST_STEPS:]
    rows = [
        [
            *_row(view, year),
            number(year["due"]) if "due" in year else "",
            money(year["capital"] if priced else year["running"]),
        ]
        for year in steps[:_MOST_STEPS]
    ]
    columns = [*_columns("Demand"), Column("Due at", 4)]
    columns.append(Column(view.priced("Capital" if priced else "Cost a year"), 7))
    note = "A step falls due when demand passes the figure under “Due at”, whatever the year."
    note += " That figure is an estimate." if view.on_time else ""
    note = note if "due" in steps[0] else ""
    if rest:
        paid = f", for {view.money(sum(year['capital'] for year in rest))}" if priced else ""
        note += f" The full report has {counted(len(rest), 'more step')}{paid}."
    yield Part("What to add later", listing=Listing(columns, rows).filled(), note=note.strip())


def for_the_vendor(view: ResultView) -> Iterator[Part]:
    """It has no money, and no demand at which a step is due: that is the output we expect."""
    if not (steps := _steps(view)):
        return
    rows = [_row(view, year) for year in steps[:_MOST_STEPS]]
    note = "Please quote for this equipment as options, and leave room for it. The years may move."
    if more := len(steps[_MOST_STEPS:]):
        note += f" Ask us for {counted(more, 'more step')}."
    yield Part("In later years", listing=Listing(_columns("Rate"), rows), note=note)


def _steps(view: ResultView) -> list[PlanYear]:
    return [year for year in years_of(view)[1:] if changes(view, year)]


def _row(view: ResultView, year: PlanYear) -> list[str]:
    said = opening(changes(view, year), _LONGEST)
    return [f"Year {year['year']}", number(year["demand"]), said]


def _columns(demand: str) -> list[Column]:
    return [Column("When", 4, True), Column(demand, 4), Column("What changes", 26, True, 2)]
