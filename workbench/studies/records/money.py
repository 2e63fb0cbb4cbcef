"""A design's capital, its cost per part and its worth as an investment, in the keys of a result."""

from itertools import accumulate

from workbench.models import investment
from workbench.models.design import Design
from workbench.results import format as keys


def enter_money(design: Design, record: keys.Candidate) -> None:
    scenario, finance = design.scenario, design.scenario.finance
    for (item, count), line in zip(design.bill.items(), record["purchases"], strict=True):
        quote = item.quote
        if quote.owned:
            line["owned"] = quote.owned
        if quote.price:
            paid = investment.capital(item, count)
            line.update({"price": quote.price, "capital": paid})
            line.update({"life": quote.life, "rate": quote.rate})
        if scenario.has_prices:
            line["running"] = investment.running(item)
    if scenario.has_prices:
        record["capital"] = sum(line.get("capital", 0.0) for line in record["purchases"])
    if finance and finance.periods:
        parts = scenario.demand.parts * finance.periods
        record["cost_per_part"] = design.cost / parts
        if finance.today is not None and finance.life and finance.rate is not None:
            years = investment.cash_flow(design.bill, finance.today * parts, finance.life)
            record["investment"] = _investment(years, finance.rate)


def _investment(years: list[investment.Year], rate: float) -> keys.Investment:
    cash, flows = [year.cash for year in years], [year.cash + year.value_left for year in years]
    sums, present = list(accumulate(cash)), investment.discounted(flows, rate)
    return {
        "saving": years[-1].saving,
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
