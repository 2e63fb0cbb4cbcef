"""The investment case: capital, cost per part, payback, NPV and IRR."""

from collections.abc import Iterator

from workbench.reports.blocks import Block, Bullets, Figure, Figures, Grid, Medium, Plot, labelled
from workbench.reports.sections import plan
from workbench.reports.sections.investment_formulas import calculation
from workbench.results.format import Baseline, BaselineItem, Candidate, Investment, Year
from workbench.results.investment import (
    cautions,
    earns,
    going_on,
    investment_of,
    on_growth,
    on_unpriced,
    saving_name,
    verdict,
    wanted_for_payback,
)
from workbench.results.phrases import counted
from workbench.results.plan import total_capital, years_of
from workbench.results.purchases import capital_of
from workbench.results.view import ResultView


def key_figures(view: ResultView, design: Candidate) -> Iterator[Figure]:
    """Those that stand beside the decision."""
    if years_of(view):
        yield from plan.key_figures(view)
    elif "capital" in design:
        yield Figure("Capital", "money", capital_of(design), "paid once")
    if earns(view, design):
        yield Figure("Cost a part", "money", design.get("cost_per_part"), _against(view, design))
    if not (found := investment_of(view)):
        return
    baseline, remark = found.get("baseline"), ""
    if not total_capital(view, design):
        return
    if baseline:
        nothing = "; alone, what is owned can make nothing"
        remark = ", against going on with what is owned" if baseline["can_make"] else nothing
    if (payback := found["payback"]) is None:
        life = counted(len(found["years"]) - 1, "year")
        yield Figure("Payback", "number", "never", f"within its life of {life}{remark}")
    else:
        yield Figure("Payback", "number", payback, f"years{remark}")


def lacking(view: ResultView, design: Candidate) -> Iterator[Block]:
    """The short report asks for prices only of one who has begun to give them."""
    wanted = wanted_for_payback(view, design) if earns(view, design) else ""
    said = [each for each in (on_unpriced(view, design), wanted) if each]
    yield Bullets("Capital and payback", said, Medium.ALL if "capital" in design else Medium.DETAIL)


def _against(view: ResultView, design: Candidate) -> str:
    terms = view.scenario.get("finance", {})
    if "investment" in design and (baseline := design["investment"].get("baseline")):
        per_part = baseline["cost"] / (view.demand * terms["periods"])
        return f"against {view.money(per_part)} in the baseline"
    return f"against {view.money(terms['today'])} today" if "today" in terms else "at the demand"


def investment(view: ResultView) -> Iterator[Block]:
    design, found = view.chosen, investment_of(view)
    if design is None or "capital" not in design:
        return
    findings = _findings(view, design, found) if found else []
    yield Bullets("The investment", [*_outlay(view, design), *findings], Medium.BRIEF)
    if not earns(view, design):
        said = "There is no cost per part or payback for a design that does not make the demand."
        yield Bullets("The investment", [said] if "cost_per_part" in design else [])
        return
    if not years_of(view):  # the formulas are those of one purchase
        yield calculation(view, design)
    if not found:
        return
    yield Plot("cash")
    baseline = found.get("baseline")
    whose = "the baseline's" if baseline else "today's"
    figures = [
        Figure(saving_name(found), "money", found["saving"], f"{whose} cost, less running costs"),
        Figure("NPV", "money", found["npv"], "net present value"),
        Figure("IRR", "share", found["irr"], "internal rate of return"),
    ]
    yield Figures(f"Against {'the baseline' if baseline else 'what the parts cost today'}", figures)
    yield Bullets("Does it pay?", findings, Medium.VERBOSE | Medium.WORKBOOK)
    doubts = [*filter(None, [on_growth(view, found)]), *cautions(view, design, found)]
    yield Bullets("How sure the saving is", doubts, Medium.PAGE)
    if baseline:
        yield _baseline(view, baseline)
    yield _cash_flow(found["years"])


def _outlay(view: ResultView, design: Candidate) -> list[str]:
    capital, said = capital_of(design), []
    if capital is not None:
        said.append(f"takes {view.money(capital)} of capital")
    if earns(view, design) and "cost_per_part" in design:
        part = f"{view.money(design['cost_per_part'])} {_against(view, design)}"
        said.append(f"a part costs {part}" if said else f"makes a part for {part}")
    return [f"{view.name(design)} {', and '.join(said)}."] if said else []


def _findings(view: ResultView, design: Candidate, found: Investment) -> list[str]:
    baseline = [going_on(view, found["baseline"])] if "baseline" in found else []
    growth = filter(None, [on_growth(view, found)])
    return [verdict(view, found), *growth, *baseline, *cautions(view, design, found)]


def _baseline(view: ResultView, baseline: Baseline) -> Grid:
    terms, parts = view.scenario["finance"], view.demand - baseline["makes"]
    bought = {"item": "Parts bought in", "cost": parts * terms["periods"] * terms["today"]}
    rows = [*baseline["items"], bought, {"item": "Total", "cost": baseline["cost"]}]
    note = "It takes no capital. What is owned costs what it takes to run, used or not."
    if parts:
        note += f" It buys {view.rate(parts)} parts a period at {view.money(terms['today'])}."
    table = (labelled(BaselineItem, row) for row in rows)
    return Grid.of("The baseline", table, note, total=True, sheet="Baseline")


def _cash_flow(years: list[Year]) -> Grid:
    rows = (labelled(Year, {**year, "value_left": year["value_left"] or None}) for year in years)
    note = (
        "A price is paid when the item is bought, so the saving holds no annuity. There is no tax"
        " or inflation."
    )
    return Grid.of("Cash, year by year", rows, note, sheet="Cash")
