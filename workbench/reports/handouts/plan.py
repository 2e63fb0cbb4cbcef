"""A plan by years on the two printed pages."""

from collections.abc import Iterator

from workbench.reports.handouts.handout import Column, Listing, Part, opening
from workbench.reports.handouts.standing import each_period
from workbench.results.format import PlanYear
from workbench.results.phrases import counted, money, number
from workbench.results.plan import additions, has_prices, new_staffing, outlay, years_of
from workbench.results.view import ResultView

_MOST_YEARS, _LONGEST = 6, 170


def headline(view: ResultView) -> str:
    first, last = (number(years_of(view)[at]["demand"]) for at in (0, -1))
    aim = f"to go from {first} to {last}" if first != last else f"to make {first}"
    aim += f" parts {each_period(view)}"
    if view.data["plan_totals"]["capital"]:
        return f"Invest {outlay(view)}, {aim}"
    return f"Follow this plan {aim}"


def for_the_board(view: ResultView, note: str) -> Part:
    """With no prices it gives each year's cost."""
    priced, changing = has_prices(view), _changing(view, years_of(view))
    rows = [
        [
            f"Year {year['year']}",
            number(year["demand"]),
            number(year["due"]) if "due" in year else "",
            opening(", ".join([*additions(year), *new_staffing(view, year)]), _LONGEST)
            or "nothing",
            money(year["capital"] if priced else year["running"]),
        ]
        for year in changing[:_MOST_YEARS]
    ]
    if rest := changing[_MOST_YEARS:]:
        paid = money(sum(year["capital"] for year in rest)) if priced else ""
        rows.append(["Later", "", "", f"{counted(len(rest), 'more step')}: see the report", paid])
    rows += [["Total", "", "", "", money(view.data["plan_totals"]["capital"])]] if priced else []
    columns = [Column("When", 4, True), Column("Demand", 4), Column("Due at", 4)]
    columns += [Column("Add, and staff with", 24, True, 2)]
    columns += [Column(view.priced("Capital" if priced else "Cost a year"), 7)]
    due = "A later step is due when demand passes that figure, in whichever year. "
    due = due if changing[1:] else ""
    listing = Listing(columns, rows, total=priced).filled()
    return Part("What to buy, and when", listing=listing, note=f"{due}{note}".strip())


def for_the_vendor(view: ResultView) -> Iterator[Part]:
    """It has no money, and no demand at which a step is due: that is the output we expect."""
    if not (later := [year for year in years_of(view)[1:] if year["adds"]]):
        return
    rows = [
        [f"Year {y['year']}", number(y["demand"]), opening(", ".join(additions(y)), _LONGEST)]
        for y in later[:_MOST_YEARS]
    ]
    note = "Please quote for these as options, and leave room for them. The years may move."
    if more := len(later[_MOST_YEARS:]):
        note += f" Ask us for {counted(more, 'more year')}."
    columns = [Column("When", 4, True), Column("Rate", 4), Column("To add", 32, True, 2)]
    yield Part("In later years", listing=Listing(columns, rows), note=note)


def _changing(view: ResultView, years: list[PlanYear]) -> list[PlanYear]:
    return [y for y in years if y["year"] == 1 or y["adds"] or new_staffing(view, y)]
