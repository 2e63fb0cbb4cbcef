"""A design's capital, its cost per part and its worth as an investment, in the keys of a result."""

from collections.abc import Sequence
from itertools import accumulate

from workbench.models import investment
from workbench.models.baseline import Baseline, baselines, part_price, refined_baselines
from workbench.models.design import Design
from workbench.models.owned import Shop
from workbench.models.resources import Item
from workbench.results import format as keys
from workbench.results.view import measured


def enter_money(design: Design, record: keys.Candidate) -> None:
    scenario, finance = design.scenario, design.scenario.finance
    for (item, count), line in zip(design.bill.items(), record["purchases"], strict=True):
        enter_quote(item, count, line, scenario.has_prices)
    if scenario.has_prices:
        record["capital"] = sum(line.get("capital", 0.0) for line in record["purchases"])
    if finance and finance.periods:
        record["cost_per_part"] = design.cost / (scenario.demand.parts * finance.periods)
    refined = record.get("refined_figures")
    if ways := (refined_baselines if refined else baselines)(scenario.unrouted):
        ways += as_baseline(design, record, (refined or record["analytic"])["throughput"])
    enter_investment(design, ways, record)


def enter_quote(item: Item, count: int, line: keys.Purchase, has_prices: bool) -> None:
    quote = item.quote
    if quote.owned:
        line["owned"] = quote.owned
    if quote.price:
        line.update({"price": quote.price, "capital": investment.capital(item, count)})
        line.update({"life": quote.life, "rate": quote.rate})
    if has_prices:
        line["running"] = investment.running(item)


def as_baseline(
    design: Design, record: keys.Candidate, throughput: float, doubt: float | None = None
) -> tuple[Baseline, ...]:
    """A design that takes no capital is itself a way of going on, and so can save nothing."""
    own = Baseline(design.scenario, Shop(design.scenario), design, throughput, doubt)
    return () if record["capital"] else (own,)


def enter_investment(design: Design, ways: Sequence[Baseline], record: keys.Candidate) -> None:
    """Against the cheapest of these ways of going on. With none, against buying every part."""
    scenario, finance = design.scenario, design.scenario.finance
    if not (finance and finance.today is not None and finance.life and finance.rate is not None):
        return
    baseline = min(ways, key=lambda each: each.cost, default=None)
    today = baseline.cost if baseline else scenario.demand.parts * part_price(scenario)
    growth = _growth(design, baseline, record) if finance.growth else None
    times = ((1 + (finance.growth or 0.0)) ** year for year in range(finance.life))
    costs = [today + (_gain(growth, design, each) if growth else 0.0) for each in times]
    years = investment.cash_flow([design.bill], costs)
    record["investment"] = investment_record(years, finance.rate, ways)
    if growth:
        record["investment"]["growth"] = growth


def _growth(design: Design, baseline: Baseline | None, record: keys.Candidate) -> keys.Growth:
    figures = measured(record) or record.get("refined_figures") or record["analytic"]
    own = baseline.design if baseline else None
    return {
        "most": max(figures["throughput"], design.scenario.demand.parts),
        "baseline_most": baseline.throughput if baseline else 0.0,
        "baseline_demand": own.scenario.demand.parts if own else 0.0,
    }


def _gain(growth: keys.Growth, design: Design, times: float) -> float:
    """What so many `times` today's demand adds to the saving. Both buy what they cannot make."""

    def lead(times: float) -> float:
        made = min(growth["most"], times * design.scenario.demand.parts)
        return made - min(growth["baseline_most"], times * growth["baseline_demand"])

    return (lead(times) - lead(1.0)) * part_price(design.scenario)


def _baseline(baseline: Baseline, can_make: bool) -> keys.Baseline:
    record: keys.Baseline = {
        "makes": baseline.makes,
        "cost": baseline.cost,
        "can_make": can_make,
        "lacks": list(baseline.shop.lacks) if baseline.design or not can_make else [],
        "held_back": list(baseline.shop.held_back) if baseline.design else [],
        "items": [
            {
                "item": item.name,
                "kind": item.kind,
                "count": max(count, item.quote.owned),
                "cost": item.cost(count),
            }
            for item, count in baseline.bill.items()
        ],
    }
    if baseline.doubt is not None:
        record["doubt"] = baseline.doubt
    return record


def investment_record(
    years: list[investment.Year], rate: float, ways: Sequence[Baseline]
) -> keys.Investment:
    """`ways` are those of going on in the first year."""
    cash, flows = [year.cash for year in years], [year.cash + year.value_left for year in years]
    sums, present = list(accumulate(cash)), investment.discounted(flows, rate)
    record: keys.Investment = {
        "saving": years[1].saving,
        "payback": investment.payback(cash),
        "npv": present[-1],
        "irr": investment.internal_rate(flows),
        "years": [
            {
                "year": at,
                "saving": year.saving,
                "spent": year.spent,
                "cumulative": sums[at],
                "value_left": year.value_left,
                "discounted": present[at],
            }
            for at, year in enumerate(years)
        ],
    }
    if baseline := min(ways, key=lambda each: each.cost, default=None):
        record["baseline"] = _baseline(baseline, any(each.makes for each in ways))
    return record
