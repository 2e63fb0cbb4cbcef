"""A design's investment case, as reports and plots state it."""

from workbench.results.cases import deciding, spare
from workbench.results.format import Candidate, Investment
from workbench.results.phrases import counted, percent
from workbench.results.view import ResultView, measured


def earns(view: ResultView, design: Candidate) -> bool:
    """Figures per part, and savings, hold only for a design that is not known to fall short."""
    if view.standing(design) in ("falls short", "deadlocks"):
        return False
    case = deciding(design["analytic"])
    excess = spare(case) if case else design["analytic"]["throughput"] / view.demand - 1
    return bool(measured(design)) or excess >= -1e-8


def investment_of(view: ResultView) -> Investment | None:
    design = view.chosen
    return design.get("investment") if design and earns(view, design) else None


def verdict(view: ResultView, found: Investment) -> str:
    """Whether and when it pays back, and what it is worth."""
    capital, life = found["years"][0]["spent"], counted(len(found["years"]) - 1, "year")
    saving, terms = view.money(abs(found["saving"])), view.scenario["finance"]
    if found["saving"] < 0:
        said = (
            f"It never pays back: it costs {saving} a year more to run than the parts cost today."
        )
    elif not capital:
        said = f"It needs no capital, and saves {saving} a year."
    elif found["payback"] is None:
        said = (
            f"It never pays back: a saving of {saving} a year does not cover its purchases within"
            f" its life of {life}."
        )
    else:
        said = (
            f"A saving of {saving} a year pays back the capital of {view.money(capital)} in"
            f" {found['payback']:.1f} years."
        )
    irr = "" if found["irr"] is None else f", and its IRR is {percent(found['irr'], 1)}"
    rate = f"{100 * terms['rate']:g}\xa0%"
    return f"{said} Over {life} at {rate} its NPV is {view.money(found['npv'])}{irr}."
