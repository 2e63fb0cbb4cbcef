"""A plan by years, in the keys of a result."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from workbench.growth.costs import Bill, PresentCost, bills_of, is_kept
from workbench.growth.planner import PurchasePlan
from workbench.models import investment
from workbench.models.baseline import Baseline, baselines, part_price
from workbench.models.design import Design
from workbench.models.owned import Shop
from workbench.models.resources import Item
from workbench.results import format as keys
from workbench.studies.records.candidate import candidate_record, purchase
from workbench.studies.records.money import enter_quote, investment_record
from workbench.studies.records.simulated import (
    enter_simulated_cases,
    enter_simulated_shares,
    simulated_record,
)


def enter_plan(found: PurchasePlan, years: int, result: keys.ResultData) -> None:
    bills, plan = bills_of(found.designs), result["plan"]
    for at, (design, bill) in enumerate(zip(found.designs, bills, strict=True)):
        record = candidate_record(design)
        plan.append(year := _year(at + 1, design, record, bill, bills[at - 1] if at else {}))
        for run in found.runs[at : at + 1]:
            simulated = simulated_record(run.estimates[0], record["analytic"], run.settings)
            enter_simulated_cases(design, run.estimates, simulated)
            enter_simulated_shares(design, run.estimates[0], simulated)
            year["simulated"] = record["simulated"] = simulated
            year["confirmed"] = run.tightest.verdict == "meets"
        if at < len(found.reach):
            year["good_for"] = found.reach[at]
        if 0 < at <= len(found.reach) and bill != bills[at - 1]:
            year["due"] = found.reach[at - 1]
        result["candidates"] = result["candidates"] or [record]
    costs = PresentCost(found.designs[0].scenario, len(bills))
    result["plan_totals"] = {
        "years": years,
        "horizon": costs.horizon,
        "capital": sum(year["capital"] for year in plan),
        "present_cost": costs.of(bills),
        "exhausted": found.is_exhausted,
    }
    if found.at_once:
        result["plan_totals"]["at_once"] = costs.of(bills_of(found.at_once))


def _year(
    year: int, design: Design, record: keys.Candidate, bill: Bill, before: Bill
) -> keys.PlanYear:
    had = Counter(before) | Counter({item: item.quote.owned for item in bill})
    new = [(item, count) for item, count in (Counter(bill) - had).items() if is_kept(item)]
    adds = [_line(item._replace(quote=replace(item.quote, owned=0)), n) for item, n in new]
    found: keys.PlanYear = {
        "year": year,
        "demand": design.scenario.demand.parts,
        "design": record["design"],
        "equipment": record["equipment"],
        "adds": adds,
        "capital": sum(line.get("capital", 0.0) for line in adds),
        "purchases": [_line(item, count) for item, count in bill.items()],
        "running": investment.running_cost(bill),
        "confirmed": False,
    }
    if "pattern" in record:
        found["pattern"] = record["pattern"]
    return found


def _line(item: Item, count: int) -> keys.Purchase:
    enter_quote(item, count, line := purchase(item, count), True)
    return line


def enter_return(
    designs: Sequence[Design], simulated: Sequence[Sequence[Baseline]], result: keys.ResultData
) -> None:
    """Against the cheapest way to go on in each year, by stage 1 where none was `simulated`.

    Until the plan takes capital, it is itself such a way.
    """
    finance = designs[0].scenario.finance
    if not (finance and finance.today is not None and finance.rate is not None):
        return
    bills, today, every = bills_of(designs), [], []
    for design, bill, found in zip(designs, bills, simulated, strict=True):
        scenario = design.scenario.unrouted
        ways = [*(found or baselines(scenario))]
        if ways and not any(investment.capital(*line) for line in bill.items()):
            own = design.scenario, Shop(design.scenario), design, scenario.demand.parts
            ways.append(Baseline(*own, doubt=0.0))
        bought_in = scenario.demand.parts * part_price(scenario)
        today.append(min((each.cost for each in ways), default=bought_in))
        every.append(ways)
    today += today[-1:] * (result["plan_totals"]["horizon"] - len(today))
    years = investment.cash_flow(bills, today)
    result["candidates"][0]["investment"] = investment_record(years, finance.rate, every[0])
