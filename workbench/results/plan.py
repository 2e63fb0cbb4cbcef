"""A plan by years, as reports, plots and the printed pages state it."""

from collections.abc import Iterator

from workbench.results.format import Candidate, PlanYear
from workbench.results.phrases import counted, joined, number, some
from workbench.results.purchases import capital_of, in_fewer_rows, so_many
from workbench.results.view import ResultView

_MOST_TOLD = 5


def years_of(view: ResultView) -> list[PlanYear]:
    return view.data.get("plan", [])


def additions(year: PlanYear) -> list[str]:
    return [so_many(line, line["count"]) for line in in_fewer_rows(year["adds"])]


def changes(view: ResultView, year: PlanYear) -> str:
    """Such as "add 1 Mill and 4 pallets", and then the crews that are not as the year before."""

    def crews(of: PlanYear) -> list[str]:
        return [so_many(line, line["count"]) for line in of["purchases"] if line["kind"] == "crew"]

    before = crews(years_of(view)[year["year"] - 2]) if year["year"] > 1 else []
    staff = [each for each in crews(year) if each not in before]
    said = [f"add {joined(additions(year))}"] if year["adds"] else []
    return "; ".join([*said, *([f"staff it with {joined(staff)}"] if staff else [])])


def has_prices(view: ResultView) -> bool:
    return any("price" in line for year in years_of(view) for line in year["purchases"])


def total_capital(view: ResultView, design: Candidate) -> float | None:
    """That of all the years, or of the design if the result is not a plan. None if not known."""
    if years_of(view) and has_prices(view):
        return view.data["plan_totals"]["capital"]
    return capital_of(design)


def flaw(view: ResultView) -> str:
    """Why the plan cannot be recommended. Empty if it can, or if the result is not a plan."""
    if not (years := years_of(view)):
        return ""
    if open_years := [str(each["year"]) for each in years if not each["confirmed"]]:
        which = f"Years {some(open_years)} are" if open_years[1:] else f"Year {open_years[0]} is"
        return f"{which} not confirmed by simulation."
    if len(years) < view.data["plan_totals"]["years"]:
        if {"search", "plan"} & view.data.get("cut_short", {}).keys():
            return f"The search was stopped before it had a design for year {len(years) + 1}."
        return f"No design was found for year {len(years) + 1}, so the plan ends before it."
    return ""


def outlay(view: ResultView) -> str:
    """Such as "$900,000 now and $300,000 later"."""
    now, total = years_of(view)[0]["capital"], view.data["plan_totals"]["capital"]
    later = f"{view.money(total - now)} later" if total > now else "nothing later"
    return f"{view.money(now) if now else 'nothing'} now and {later}"


def against_at_once(view: ResultView) -> str:
    """Empty if that was not worked out, or is just what the plan does."""
    totals, years = view.data["plan_totals"], years_of(view)
    if "at_once" not in totals or not any(each["adds"] for each in years[1:]):
        return ""
    more = totals["at_once"] - totals["present_cost"]
    staffed = ", with each year's cheapest crews," if "crews" in years[0]["design"] else ""
    return (
        f"Buying everything at once{staffed} would cost {view.money(abs(more))}"
        f" {'more' if more >= 0 else 'less'} in today's money."
    )


def terms(view: ResultView) -> Iterator[str]:
    """What its sums of money rest on."""
    finance, totals = view.scenario["finance"], view.data["plan_totals"]
    yield (
        f"The present cost is {view.money(totals['present_cost'])}: all that is paid over"
        f" {counted(totals['horizon'], 'year')}, less the value left at the end, discounted at"
        f" {100 * finance.get('rate', 0):g}\xa0%."
    )
    yield from levelling_off(view)


def levelling_off(view: ResultView) -> Iterator[str]:
    for last in years_of(view)[-1:]:
        if view.data["plan_totals"]["horizon"] > last["year"]:
            yield f"After year {last['year']}, demand is taken to stay at {number(last['demand'])}."


def summary(view: ResultView) -> str:
    steps = [(year["year"], changes(view, year)) for year in years_of(view)]
    said = [f"In year {year}, {step}." for year, step in steps if step]
    if rest := said[_MOST_TOLD:]:
        said[_MOST_TOLD:] = [f"The plan has {counted(len(rest), 'more step')}."]
    said = said or ["What is owned is enough."]
    said.append(f"The present cost is {view.money(view.data['plan_totals']['present_cost'])}.")
    sure = (
        f"Simulation on fresh random numbers confirms every year, at {view.confidence} confidence"
        " for all of them together."
    )
    return " ".join(filter(None, [*said, against_at_once(view), flaw(view) or sure]))
