"""The board's page: what is bought, for how much, when it pays back and what could go wrong."""

import re
from collections.abc import Iterator
from typing import Literal

from workbench.reports.handouts import plan
from workbench.reports.handouts.handout import (
    Column,
    Handout,
    Listing,
    Part,
    Point,
    Tile,
    opening,
    short,
)
from workbench.reports.handouts.risks import NO_SPARE, largest_risks, not_measured, to_spare
from workbench.reports.handouts.runner_up import next_best
from workbench.reports.handouts.standing import (
    Standing,
    each_period,
    on_time,
    standing_of,
    the_demand,
    unlisted_store,
)
from workbench.reports.sections.decision import title
from workbench.results.cases import binding, cases_of, deciding
from workbench.results.delivery import asked
from workbench.results.format import Candidate, Investment, Purchase
from workbench.results.investment import (
    earns,
    is_changing,
    is_overstated,
    on_unpriced,
    sound_investment,
)
from workbench.results.phrases import (
    counted,
    joined,
    money,
    number,
    percent,
    quantity,
    rough_percent,
    rough_time,
)
from workbench.results.plan import flaw, levelling_off, outlay, total_capital, years_of
from workbench.results.purchases import (
    added,
    capital_of,
    condensed,
    equipment_list,
    is_equipment,
    kept,
    plain_name,
)
from workbench.results.quote import findings
from workbench.results.view import ResultView, measured

_PURPOSE = "For the board"
_MOST_ROWS, _MOST_QUESTIONS = 25, 3
_NOTHING = "No recommendation"
_MISSED = {
    "throughput": "its demand",
    "lead time": "the limit on lead time",
    "share on time": "the share on time",
}


def for_board(view: ResultView) -> Handout:
    standing, name = standing_of(view), short(title(view), 70)
    footer = f"From a study with FMS Workbench {short(view.data['version'])}."
    if not (design := standing.design):
        headline, parts = "There is nothing to approve yet", [*_in_the_way(view), _questions(view)]
        parts[:0] = _quote(view)
        return Handout(name, _PURPOSE, "stop", _NOTHING, headline, standing.why, [], parts, footer)
    risks = largest_risks(view, standing, design)
    parts = [
        _purchases(view, standing, design),
        *_quote(view),
        *plan.for_the_board(view),
        Part("When it pays back", _payback(view, design)),
        Part(
            "What it will deliver" if standing.is_shown else "What it may deliver",
            _output(view, design),
        ),
        Part("The three largest risks", points=risks, note=not_measured(view, risks)),
        Part("The next best option", next_best(view, design)),
        _questions(view),
    ]
    tiles = list(_tiles(view, design))
    footer += " It is only as good as the times, costs and demand that went in."
    return Handout(name, _PURPOSE, *_opening(view, standing, design), tiles, parts, footer)


def _opening(
    view: ResultView, standing: Standing, design: Candidate
) -> tuple[Literal["buy", "open", "plain"], str, str, str]:
    """The tone, the status, the headline and the lead."""
    if not standing.is_shown:
        return "open", _NOTHING, "Do not order yet: this design is not proven", standing.why
    capital, found = total_capital(view, design), sound_investment(view)
    aim = f"to make {the_demand(view)}"
    if view.on_time:
        aim = f"to deliver {asked(view.required)} of our orders on time"
    headline = f"Spend {view.money(design['cost'])} a year {aim}"
    if capital:
        headline = f"Invest {view.money(capital)} {aim}"
    elif not equipment_list(design, added):
        headline = f"Buy nothing: what we own is enough {aim}"
    lead = f"This is the cheapest design found that {view.aim.does} in a simulation of the shop."
    if years_of(view):
        headline, aim = plan.headline(view), "to follow the growth"
        lead = f"This is the cheapest plan found that {view.aim.does} every year in a simulation."
    if standing.kind == "tested":
        lead = (
            f"This design {view.aim.does} in a simulation of the shop. A cheaper one may do so too."
        )
    if found and found["npv"] < 0:
        headline = (
            f"It takes {view.money(capital)} {aim}, and does not pay" if capital else headline
        )
        return "open", "Dearer than today", headline, f"{lead} Carrying on as today costs less."
    if standing.kind == "tested":
        return "plain", "One design tested", headline, lead
    return "buy", "Recommended", headline, lead


def _tiles(view: ResultView, design: Candidate) -> Iterator[Tile]:
    capital, found = total_capital(view, design), sound_investment(view)
    if capital is None:
        yield Tile("Capital", "Not known", "no prices were given")
    else:
        yield Tile("Capital", view.money(capital), outlay(view) if years_of(view) else "paid once")
    if not (capital and found):
        yield Tile("Payback", "None needed" if capital == 0 else "Not known")
    elif found["payback"] is None:
        yield Tile("Payback", "Never", f"within {counted(len(found['years']) - 1, 'year')}")
    else:
        yield Tile("Payback", f"{found['payback']:.1f} years", "against carrying on")
    remark = "a year, capital apart" if capital else "a year"
    remark = "in the first year" if years_of(view) else remark
    remark = remark if _running(design) else "none was given"
    yield Tile("Running cost" if capital else "Cost", view.money(_running(design)), remark)
    when = ", at first" if years_of(view)[1:] else ""
    if (share := on_time(design)) is not None:
        yield Tile("On time", percent(share, 1), f"of the orders{when}")
    elif earns(view, design):
        made = (measured(design) or view.predicted(design))["throughput"]
        label = "Output" if measured(design) else "Estimated output"
        period = each_period(view).removesuffix(" of working time")
        yield Tile(label, number(made), f"parts {period}{when}")


def _running(design: Candidate) -> float:
    """Cash, without the annuities that are in its cost."""
    lines = design["purchases"]
    return sum(x["running"] * x["count"] if "running" in x else x["cost"] for x in lines)


def _purchases(view: ResultView, standing: Standing, design: Candidate) -> Part:
    """With no capital it lists the yearly costs, and so the people and the parts in process too."""
    capital = capital_of(design)
    lines = [line for line in condensed(design) if is_equipment(line) or not capital]

    def new(line: Purchase) -> int:
        return 0 if line["kind"] == "wip" else added(line)

    def amount(line: Purchase) -> float:
        return line.get("capital", 0.0) if capital else line["cost"]

    def paid(line: Purchase) -> str:
        return money(amount(line)) if amount(line) else "no price" if new(line) else ""

    dearest = sorted(lines, key=amount, reverse=True)
    most = _MOST_ROWS - plan.lines_taken(view)
    rest = dearest[most - 1 :] if lines[most:] else []
    rows = [
        [plain_name(line, design), _count(new(line)), _count(kept(line)), paid(line)]
        for line in lines
        if line not in rest
    ]
    if rest:
        counts = (_count(sum(map(count, rest))) for count in (new, kept))
        rows.append([f"{len(rest)} cheaper kinds", *counts, money(sum(map(amount, rest)))])
    rows.append(["Total", "", "", money(sum(map(amount, lines)))])
    columns = [Column("Item", 13, is_text=True), Column("Add", 3), Column("Keep", 3)]
    columns.append(Column(view.priced("Capital" if capital else "Cost a year"), 8))
    store = unlisted_store(view, design)
    notes = [
        _staff(view, design) if capital else "",
        opening(on_unpriced(view, design), 170),
        store and f"{store}, for which no cost was given.",
    ]
    heading = "What to buy" if standing.is_shown else "The design so far"
    heading += " now" if years_of(view) and standing.is_shown else ""
    listing = Listing(columns, rows, total=True, may_fold=True).filled()
    return Part(heading, listing=listing, note=" ".join(filter(None, notes)))


def _quote(view: ResultView) -> Iterator[Part]:
    if "quote" in view.data:
        said = opening(findings(view, short), 600)
        note = "The list above is after these changes." if view.data["quote"]["changes"] else ""
        yield Part("Against the vendor's quote", said, note=note)


def _count(count: int) -> str:
    return f"{count:,}" if count else ""


def _staff(view: ResultView, design: Candidate) -> str:
    if not (crews := [line for line in design["purchases"] if line["kind"] == "crew"]):
        return ""
    named = opening(joined([f"{line['count']:,} in {short(line['item'])}" for line in crews]), 110)
    wages = view.money(sum(line["cost"] for line in crews))
    return f"People on duty at a time: {named}, for {wages} a year."


def _payback(view: ResultView, design: Candidate) -> str:
    capital, found = total_capital(view, design), sound_investment(view)
    if found:
        return f"{_carrying_on(view, design, found)} {_return_on(view, capital, found)}"
    if capital == 0:
        return "It takes no capital, so there is nothing to pay back."
    if not earns(view, design) or flaw(view):
        return "This is not known until the design is shown to make the demand."
    if is_overstated(design):
        return (
            "This is not known. The study is from an older version, which overstated the saving"
            " where equipment is owned. Have it run again."
        )
    wanted = ["the purchase prices"] if capital is None else []
    return (
        f"This is not known. To work it out we need {joined([*wanted, 'what a part costs today'])}."
    )


def _carrying_on(view: ResultView, design: Candidate, found: Investment) -> str:
    baseline, price = found.get("baseline"), view.money(view.scenario["finance"]["today"])
    how = f"at {price} a part"
    if baseline and not baseline["makes"]:
        how = f"buying every part at {price} and keeping up what we own"
    elif baseline and baseline["makes"] < view.demand:
        share = rough_percent(1 - baseline["makes"] / view.demand)
        how = f"making what we can and buying the other {share} {how}"
    elif baseline:
        how = "making all the parts with no new capital"
    running, saving, last = _running(design), found["saving"], found["years"][-1]["saving"]
    later = (
        f" With the growth, the saving comes to {view.money(last)}." if is_changing(found) else ""
    )
    return (
        f"Carrying on as today costs {view.money(running + saving)} a year, {how}. This design"
        f" costs {view.money(running)} a year to run, which is {view.money(abs(saving))}"
        f" {'more' if saving < 0 else 'less'}.{later}"
    )


def _return_on(view: ResultView, capital: float | None, found: Investment) -> str:
    if capital is None:
        return "No purchase prices were given, so the payback is not known."
    if not capital:
        return "There is no capital to pay back."
    life, rate = counted(len(found["years"]) - 1, "year"), 100 * view.scenario["finance"]["rate"]
    said = "It never pays back."
    if found["payback"] is not None:
        said = f"The capital is back after {found['payback']:.1f} years."
    said += "".join(f" {each}" for each in levelling_off(view))
    if growth := found.get("growth"):
        said += f" Growth in demand is counted only up to the {number(growth['most'])} it can make."
    if (again := sum(year["spent"] for year in found["years"]) - capital) >= 1:
        said += f" Replacing what wears out takes {view.money(again)}, which is counted."
    return (
        f"{said} Over {life}, after interest at {rate:g}\xa0%, we are"
        f" {view.money(abs(found['npv']))} {'worse' if found['npv'] < 0 else 'better'} off in"
        " today's money. Tax and a ramp-up are not counted."
    )


def _output(view: ResultView, design: Candidate) -> str:
    if not earns(view, design):
        demand = the_demand(view)
        return f"Its output has not been established. The demand is {demand}."
    if (share := on_time(design)) is not None:
        return (
            f"In simulation it makes our orders, {the_demand(view)}"
            f" on average, and {percent(share, 1)} of them are on time.{plan.least_on_time(view)}"
            f" {_asked(view, design)}"
        )
    run = measured(design)
    figures, spare = run or view.predicted(design), to_spare(view, design)
    by = "In simulation" if run else "By estimate"
    said = (
        f"{by} it makes {number(figures['throughput'])} parts"
        f" {each_period(view)} on average, against a demand of {quantity(view.demand)}"
    )
    if periods := view.scenario.get("finance", {}).get("periods"):
        said += f" ({view.demand * periods:,.0f} a year)"
    if cases_of(figures)[1:] and (case := deciding(figures)):
        said += f". Of {len(cases_of(figures))} forecasts, the hardest is “{short(case['name'])}”"
    said += "."
    if "stress" not in view.data:  # its longer runs give the risks a better figure for this
        said += f" That leaves {rough_percent(spare) if spare >= NO_SPARE else 'nothing'} to spare."
    if lead_time := figures["lead_time"]:
        said += f" A part is in the system for about {rough_time(lead_time, view.unit)}."
    for last in years_of(view)[1:][-1:] if not flaw(view) else ():
        said += f" By year {last['year']} it is good for {number(last['good_for'])}."
    return said


def _asked(view: ResultView, design: Candidate) -> str:
    if not view.on_time:
        return "No share on time was required."
    said = f"We asked for {asked(view.on_time)}"
    if hopeless := view.data.get("hopeless"):
        said += f" of all but the {rough_percent(hopeless['share'])} that no shop could do in time"
    rows = view.data["tuning"].get("by_share", []) if "tuning" in view.data else []
    others = [
        f"{asked(row['share'])} would cost {_against(view, row['cost'] - design['cost'])}"
        for row in rows
        if row["cost"] is not None and row["share"] != view.on_time
    ]
    return f"{said}." + (f" To ask for {joined(others)}." if others else "")


def _against(view: ResultView, more: float) -> str:
    if not round(more):
        return "the same"
    return f"about {view.money(round(abs(more)))} a year {'more' if more > 0 else 'less'}"


def _in_the_way(view: ResultView) -> Iterator[Part]:
    """For a page with no design."""
    if view.data["command"] in ("check", "fit", "sweep"):
        yield Part("What comes next", "Ask for a full study, which chooses a design and tests it.")
        return
    said = [f"The demand is {the_demand(view)}."]
    if shortfall := view.data.get("shortfall"):
        if "lead_time" in shortfall:
            said.append(f"The shortest lead time found is {view.time(shortfall['lead_time'])}.")
        else:
            said.append(f"The most that could be made is about {number(shortfall['most'])}.")
        said += [
            f"{short(x['name'])} is limited to {x['allowed']:,}." for x in shortfall["limits"][:5]
        ]
    elif (design := view.chosen) and view.standing(design) != "deadlocks":
        figures = measured(design) or view.predicted(design)
        if case := deciding(figures):
            what = _MISSED[binding(case)]
            said.append(f"The design misses {what} in the forecast “{short(case['name'])}”.")
        elif (share := on_time(design)) is not None:
            said.append(
                f"The design has {percent(share, 1)} of the orders on time. {_asked(view, design)}"
            )
        else:
            made = (view.data.get("stress") or figures)["throughput"]
            said.append(f"The design makes {view.rate(made)}.")
    yield Part("What was found", " ".join(said))
    step = "Relax a limit or lower the demand, and" if shortfall else "Ask the engineers to"
    until = "Until a design passes, there is no capital or payback to give."
    yield Part("What comes next", f"{step} search again. {until}")


def _questions(view: ResultView) -> Part:
    """Only the doubt. How to settle it is for the engineer, and stands in the full report."""
    if not (raised := view.data.get("questions")):
        known = "questions" in view.data
        return Part(
            "Open questions", "None was raised about the data." if known else "None is recorded."
        )
    doubts = (re.split(r"(?<=\.) (?=[^.]*`)|`", each["message"])[0] for each in raised)
    points = [Point("", opening(doubt, 170)) for doubt in list(doubts)[:_MOST_QUESTIONS]]
    more = len(raised) - len(points)
    note = f"The full report has {more:,} more." if more else ""
    return Part(
        "Open questions about the data, which could change the answer", points=points, note=note
    )
