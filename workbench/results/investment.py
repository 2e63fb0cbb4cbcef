"""A design's investment case, as reports and plots state it."""

from workbench.results.cases import deciding, spare
from workbench.results.format import Baseline, Candidate, Investment
from workbench.results.phrases import counted, joined, percent, some
from workbench.results.plan import total_capital
from workbench.results.purchases import capital_of, unpriced
from workbench.results.view import REFINED, ResultView, measured


def earns(view: ResultView, design: Candidate) -> bool:
    """Figures per part, and savings, hold only for a design that is not known to fall short."""
    if view.standing(design) in ("falls short", "deadlocks"):
        return False
    case = deciding(figures := view.predicted(design))
    excess = spare(case) if case else figures["throughput"] / view.demand - 1
    return bool(measured(design)) or excess >= -1e-8


def investment_of(view: ResultView) -> Investment | None:
    design = view.chosen
    return design.get("investment") if design and earns(view, design) else None


def is_overstated(design: Candidate) -> bool:
    """An earlier release had no baseline, and credited a purchase with what is owned too."""
    found, owns = design.get("investment"), any("owned" in line for line in design["purchases"])
    return bool(found and owns and "baseline" not in found)


def sound_investment(view: ResultView) -> Investment | None:
    """For a place that has no room for a caution beside the figure."""
    return None if view.chosen and is_overstated(view.chosen) else investment_of(view)


def wanted_for_payback(view: ResultView, design: Candidate) -> str:
    """The keys that the scenario lacks for one. Empty if it has them all."""
    terms = view.scenario.get("finance", {})
    lacking = [f"finance.{key}" for key in ("rate", "life", "periods", "today") if key not in terms]
    prices = ["a price for what is bought"] if capital_of(design) is None else []
    if capital_of(design) == 0 or not (prices or lacking):
        return ""
    today = " (what a part costs that is not made here)" if "today" not in terms else ""
    return f"To get a payback, give {joined([*prices, *lacking])}{today}."


def on_unpriced(view: ResultView, design: Candidate) -> str:
    """What the capital leaves out. Empty if it is not known at all, or leaves out nothing."""
    if capital_of(design) is None:
        return ""
    names = [line["item"] for line in unpriced(design)]
    parts = view.scenario.get("part", [])
    is_named = any("fixture" in each for part in parts for each in part.get("clamping", [part]))
    if is_named and not view.scenario.get("fixture"):
        names.append("the parts' fixtures")
    return f"The capital leaves out what has no price: {some(names, 3)}." if names else ""


def verdict(view: ResultView, found: Investment) -> str:
    """Whether and when it pays back, and what it is worth."""
    capital, life = found["years"][0]["spent"], counted(len(found["years"]) - 1, "year")
    saving = view.money(abs(found["saving"]))
    is_staged = bool(view.chosen and (total_capital(view, view.chosen) or 0.0) > capital + 1)
    if is_staged or (is_changing(found) and view.chosen and capital_of(view.chosen) is not None):
        return f"{_as_it_changes(view, found)} {_worth(view, found)}"
    if view.chosen and capital_of(view.chosen) is None:
        than = "the baseline" if "baseline" in found else "the parts cost today"
        return (
            "Nothing has a price, so there is no payback. By its yearly costs alone,"
            f" it costs {saving} a year {'more' if found['saving'] < 0 else 'less'} than {than}"
            f"{', at first' if is_changing(found) else ''}."
        )
    if "baseline" in found and not capital and found["saving"] <= 0:
        more = f", and costs {saving} a year more than the baseline" if found["saving"] else ""
        return f"It needs no capital, so there is nothing to pay back{more}."
    if found["saving"] < 0:
        than = "the baseline" if "baseline" in found else "the parts cost today"
        said = f"It never pays back: it costs {saving} a year more to run than {than}."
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
    return f"{said} {_worth(view, found)}"


def _worth(view: ResultView, found: Investment) -> str:
    life, terms = counted(len(found["years"]) - 1, "year"), view.scenario["finance"]
    irr = "" if found["irr"] is None else f", and its IRR is {percent(found['irr'], 1)}"
    rate = f"{100 * terms['rate']:g}\xa0%"
    return f"Over {life} at {rate} its NPV is {view.money(found['npv'])}{irr}."


def is_changing(found: Investment) -> bool:
    """Whether the saving differs from year to year."""
    return len({round(year["saving"]) for year in found["years"][1:]}) > 1


def saving_name(found: Investment) -> str:
    return "Saving in the first year" if is_changing(found) else "Saving a year"


def _as_it_changes(view: ResultView, found: Investment) -> str:
    first, last = (view.money(found["years"][at]["saving"]) for at in (1, -1))
    said = f"The saving goes from {first} in the first year to {last} in the last"
    if found["payback"] is None:
        return f"{said}, and never pays back the purchases."
    if not any(year["spent"] for year in found["years"]):
        return f"{said}, and needs no capital."
    return f"{said}, and pays back the purchases in {found['payback']:.1f} years."


def on_growth(view: ResultView, found: Investment) -> str:
    """How much of the growth is in one design's saving. Empty if demand does not grow."""
    if not (growth := found.get("growth")):
        return ""
    rate = f"{100 * view.scenario['finance']['growth']:g}\xa0%"
    nor = ", and nothing is added to the baseline either" if growth["baseline_most"] else ""
    return (
        f"Demand grows by {rate} a year, but this design is sized for today's. The saving follows"
        f" it up to the {view.rate(growth['most'])} {view.parts_a} that the design can make. The"
        f" rest is bought in{nor}. `fms plan` says what to add in which year."
    )


def bearable_fall(view: ResultView) -> float | None:
    """The share by which demand may fall before the NPV is 0, if running costs stay as they are.

    Each part less is one that is not bought in. None where that does not decide: the NPV is below 0
    already, the saving changes over the years, or the baseline would buy no parts by then. Nor does
    it where the baseline holds some parts back, for it would then make fewer of the others too.
    """
    found, design = sound_investment(view), view.chosen
    if not (found and design and design["capital"] and found["npv"] > 0):
        return None
    if "baseline" in found and found["baseline"]["held_back"]:
        return None
    terms, years = view.scenario["finance"], found["years"][1:]
    worth = sum((1 + terms["rate"]) ** -year["year"] for year in years)
    if len({year["saving"] for year in years}) > 1 or not terms["today"]:
        return None
    parts = found["npv"] / (worth * terms["today"] * terms["periods"])
    bought = view.demand - (found["baseline"]["makes"] if "baseline" in found else 0.0)
    return float(parts / view.demand) if parts <= bought else None


def going_on(view: ResultView, baseline: Baseline) -> str:
    """What the baseline is."""
    price, cost = view.money(view.scenario["finance"]["today"]), view.money(baseline["cost"])
    when = "in the first year" if view.data.get("plan") else "a year"
    start = f"The baseline is to go on with what is owned, for {cost} {when}."
    by = "in simulation" if "doubt" in baseline else f"by {_baseline_model(view)}"
    if not baseline["can_make"]:
        why = some(baseline["lacks"]) or "machines enough to hold the steps and their tools"
        kept = view.money(sum(each["cost"] for each in baseline["items"]))
        return (
            f"{start} Alone that can make nothing, for want of {why}. So it buys every part at"
            f" {price} and pays {kept} a year for what stands idle, and the purchase is credited"
            " with all the output."
        )
    if not baseline["makes"]:
        return f"{start} It buys every part at {price}, which {by} is cheaper than to make any."
    if baseline["makes"] == view.demand:
        return f"{start} That makes the whole demand {by}."
    said = (
        f"{start} That makes {view.rate(baseline['makes'])} of the {view.demand:,.10g} parts a"
        f" period {by}, and buys the rest at {price}."
    )
    if baseline["held_back"]:
        parts = some(baseline["held_back"])
        said += f" For want of {some(baseline['lacks'])}, it makes fewer or none of {parts}."
    return said


def cautions(view: ResultView, design: Candidate, found: Investment) -> list[str]:
    """What could make the saving wrong."""
    if not (baseline := found.get("baseline")):
        outdated = (
            "This result was saved by a release that credited the purchase with what the owned"
            " equipment makes too, so its saving is too high. Run the study again."
        )
        return [outdated] if is_overstated(design) else []
    if not baseline["can_make"]:
        return [
            "If the shop does make these parts today, that saving is too high. Give `owned` for all"
            " that it uses, and no `price` for the tools that it has."
        ]
    said = _on_its_output(view, found, baseline)
    if view.scenario.get("buffers", {}).get("price"):
        said.append("Buffer places have a `price` and cannot be `owned`, so the baseline has none.")
    if "usual" in design["analytic"]:
        said.append(
            "The saving is at the usual demand. It puts no value on the other cases or a limit on"
            " lead time, which the baseline need not meet."
        )
    return said if total_capital(view, design) else []


def _on_its_output(view: ResultView, found: Investment, baseline: Baseline) -> list[str]:
    terms = view.scenario["finance"]
    price = terms["today"] * terms["periods"]
    if "doubt" not in baseline:
        return [
            f"The baseline is not simulated. Each part a period by which {_baseline_model(view)}"
            f" misjudges it changes the saving by {view.money(price)} a year."
        ]
    if not (doubt := round(baseline["doubt"] * price)):
        return []
    worth = sum((1 + terms["rate"]) ** -year for year in range(1, terms["life"] + 1))
    is_close = abs(found["npv"]) < doubt * worth
    return [
        f"By chance in the baseline's simulation, the saving may be off by {view.money(doubt)} a"
        " year." + (" Whether the NPV is above zero is too close to call." if is_close else "")
    ]


def _baseline_model(view: ResultView) -> str:
    """Unless it is simulated, a baseline is judged by the model that sized the design."""
    return (REFINED if view.chosen and view.is_refined(view.chosen) else view.model).name
