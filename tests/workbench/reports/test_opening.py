"""The main report leads with the decision, in words that cannot be misread."""

import copy
import re
from datetime import date

import pytest

import workbench
from tests.workbench.reports.results import cell, page, printed, result
from workbench.reports.dates import today
from workbench.results.phrases import duration

TERMS = "finance={rate=0.08, life=10, periods=240, today=12}"


def words(found, verbose=True):
    return " ".join(printed(found.data, 1000, verbose).split())


def test_it_says_what_is_added_what_is_kept_and_the_capital():
    owned = [TERMS, "machine.Mill.owned=1", "machine.Mill.price=300000", "machine.Drill.owned=2"]
    found = workbench.study(cell(), overrides=owned, top=1, tune=False, engine="compiled", jobs=1)
    order = (
        r"Buy 1 Mill, 1 AGV and \d+ pallets for \$300,000 of capital\. Keep 1 Mill and 2 Drill\."
    )
    assert re.match(order, found.summary)
    said = words(found)
    assert re.search(r"RECOMMENDED: Buy candidate \d for \$300,000 of capital", said)
    assert re.search("Item To add Owned .* Mill 1 1 .* Drill 0 2 ", said)


@pytest.mark.parametrize(
    ("length", "unit", "said"),
    [
        (10_080, "min", "1 week"),
        (336, "h", "2 weeks"),
        (27_000, "s", "7.5 h"),
        (1000, "min", "1,000 min"),
        (30, "min", "30 min"),
    ],
)
def test_a_period_is_given_in_the_unit_that_it_fills(length, unit, said):
    assert duration(length, unit).replace("\xa0", " ") == said


def test_a_shipped_plant_has_a_week_and_a_payback():
    found = workbench.design("lights-out", top=1)
    assert "in a period of 1 week" in words(found)
    assert re.search(r"Payback 4\.\d+ years", words(found))
    assert "10,080" not in page("hours")


def test_with_no_prices_it_says_what_a_payback_needs():
    said = words(workbench.design(cell(), overrides=[TERMS], top=1))
    assert "To get a payback, give a price for what is bought." in said
    assert not re.search(r"Payback \d|Capital \$0|needs no capital", said)
    wanted = "give a price for what is bought, finance.rate, finance.life, finance.periods and"
    assert wanted in words(result("design"))


@pytest.mark.parametrize(
    ("fixtures", "said"),
    [([{"name": "Vice", "cost": 90}], "Fixture Vice"), ([], "the parts' fixtures")],
)
def test_it_says_when_a_fixture_has_no_price(fixtures, said):
    part = {"name": "Cover", "fixture": "Vice", "route": [{"machine": "Mill", "workload": 9}]}
    plant = {"demand": {"parts": 50, "period": 960}, "part": [part], "fixture": fixtures}
    plant |= {"machine": [{"name": "Mill", "price": 9e4}], "pallet": {"price": 900}}
    found = workbench.design(plant | {"finance": {"rate": 0.08, "life": 10}}, top=1)
    assert f"The capital leaves out what has no price: {said}." in words(found, verbose=False)


@pytest.mark.parametrize(("step", "tables"), [("search", 2), ("simulation", 1), ("audit", 0)])
def test_shift_patterns_are_no_fair_comparison_once_their_search_is_cut_short(step, tables):
    data = copy.deepcopy(result("hours").data) | {"cut_short": {step: "time limit"}}
    assert words(workbench.Result(data)).count("not a fair comparison") == tables


def test_the_page_has_a_date_and_contents():
    html = page("study")
    assert "Report of 15 January 2027" in html
    sections = re.findall(r'<section id="(section-\d+)">\s*<h2>(.*)</h2>', html)
    assert re.findall(r'<a href="#(.*)">(.*)</a>', html) == sections
    assert len(sections) == html.count("<h2>") > 5


def test_the_date_is_today_unless_one_is_fixed(monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    before, said, after = date.today(), today(), date.today()
    assert said in [f"{day.day} {day:%B %Y}" for day in (before, after)]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "Monday")
    with pytest.raises(workbench.InputError, match="seconds since 1970"):
        today()


def test_what_is_not_modelled_is_listed_for_this_plant():
    plain, shop, pool = (
        words(result(kind)).partition("Not allowed for in this plant")[2][:420]
        for kind in ("study", "realistic", "hours")
    )
    assert ["breakdowns" in each for each in (plain, shop, pool)] == [True, False, False]
    assert ["an operator" in each for each in (plain, shop, pool)] == [True, True, False]
    assert ["holidays" in each for each in (plain, shop, pool)] == [False, False, True]
    assert ["each other's way" in each for each in (plain, shop, pool)] == [False, True, False]
