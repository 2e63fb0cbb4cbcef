"""Prices and what is owned, against closed forms, a brute force and LibreOffice."""

import math
import shutil
import subprocess
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import workbench
from tests.analytic.truth import plain_throughput
from tests.waiting import PATIENCE
from tests.workbench.plants import QUICK, cell, design
from tests.workbench.reports.results import printed
from workbench.models.investment import internal_rate, payback
from workbench.reports.page import as_page
from workbench.scenario import load_scenario, write_starter


def worth(rate, years):
    """What 1 at the end of each year is worth today, in exact arithmetic."""
    return float(sum(1 / (1 + Fraction(rate)) ** year for year in range(1, years + 1)))


def priced(*changes):
    """With 2 mills: capital 700,000, running costs 118,000 and 25,000 parts a year."""
    terms = ["finance={rate=0.08, life=10, periods=250, today=12}"]
    prices = ["machine.Mill.price=300000", "machine.Drill.price=100000"]
    return load_scenario(cell(), [*terms, *prices, *changes])


def evaluated(*changes, pallets=20):
    return workbench.evaluate(priced("demand.parts=80", *changes), design(pallets))


@pytest.mark.parametrize("rate", [0, 1e-6, 0.08, 0.5])
@pytest.mark.parametrize("life", [1, 10, 50])
def test_the_figures_match_closed_forms(rate, life):
    found = evaluated(f"finance.rate={rate}", f"finance.life={life}").chosen
    saving, money = 12 * 20_000 - 118_000, found["investment"]
    assert found["capital"] == 700_000
    assert found["cost"] == pytest.approx(118_000 + 700_000 / worth(rate, life), rel=1e-12)
    assert found["cost_per_part"] == pytest.approx(found["cost"] / 20_000)
    assert money["npv"] == pytest.approx(saving * worth(rate, life) - 700_000, rel=1e-12)
    assert money["npv"] == pytest.approx((240_000 - found["cost"]) * worth(rate, life))
    assert saving * worth(money["irr"], life) == pytest.approx(700_000, rel=1e-9)
    assert money["payback"] == (pytest.approx(700_000 / saving) if life > 1 else None)


def test_an_item_with_its_own_life_is_bought_again_or_has_value_left():
    own = ["machine.Drill.life=4", "machine.Mill.life=15", "machine.Mill.rate=0.03"]
    found = evaluated(*own).chosen
    assert found["cost"] == pytest.approx(118_000 + 1e5 / worth(0.08, 4) + 6e5 / worth(0.03, 15))
    left = 100_000 * 2 / 4 + 600_000 * 5 / 15
    bought = 700_000 + 100_000 / 1.08**4 + 100_000 / 1.08**8 - left / 1.08**10
    assert found["investment"]["npv"] == pytest.approx(122_000 * worth(0.08, 10) - bought)
    assert found["investment"]["payback"] == pytest.approx(800_000 / 122_000)


def test_the_saving_follows_the_growth_as_far_as_the_design_can():
    result = evaluated("finance.growth=0.1")
    most, found = result.chosen["analytic"]["throughput"], result.chosen["investment"]
    savings = [12 * 250 * min(80 * 1.1**year, most) - 118_000 for year in range(10)]
    assert savings[1] < savings[3] == savings[9]
    assert [year["saving"] for year in found["years"][1:]] == pytest.approx(savings)
    assert found["npv"] == pytest.approx(sum(s / 1.08**n for n, s in enumerate(savings, 1)) - 7e5)
    assert "sized for today's" in " ".join(printed(result.data).split())


def test_growth_is_credited_by_the_simulated_throughput():
    steady = priced("demand.parts=80", "finance.growth=0.1", "*.time=constant")
    found = workbench.simulate(steady, design(4), **QUICK).chosen
    assert found["analytic"]["throughput"] < 90
    assert found["investment"]["years"][10]["saving"] == pytest.approx(
        12 * 250 * 960 / 9 - 103_600, rel=0.01
    )


def test_payback_and_irr_by_hand():
    assert payback([-100, 60, 60, -50, 60]) == 3.5  # it was ahead once, and fell behind again
    assert payback([-0.9, 0.3, 0.3, 0.3]) == pytest.approx(3)
    assert payback([0, 5]) == 0
    assert internal_rate([-100, 0, 121]) == pytest.approx(0.1)
    assert internal_rate([-100, 50, 50]) == pytest.approx(0, abs=1e-12)
    assert internal_rate([-100, 230, -132]) is None  # both 10 % and 20 %
    assert internal_rate([0, 5]) is internal_rate([0, 0]) is internal_rate([-5, -1]) is None


@pytest.mark.parametrize(("today", "why"), [(5, "more to run"), (8, "within its life of 10 years")])
def test_a_project_that_never_pays_back_says_so(today, why):
    found = evaluated(f"finance.today={today}")
    said = " ".join(printed(found.data, verbose=False).split())
    assert found.chosen["investment"]["payback"] is None
    assert "It never pays back" in said
    assert why in said


def test_a_design_that_falls_short_is_given_no_payback():
    said = printed(evaluated(pallets=2).data)
    assert "Capital" in said
    assert not any(word in said for word in ("Payback", "NPV", "Cost a part"))


def cheapest(owned, prices, demand):
    """Every count of mills, drills, vehicles and pallets, with costs worked out from the keys."""

    def cost(counts):
        lines = zip(counts, owned, prices, (4000, 1500, 500, 90), strict=True)
        return 50 * counts[-1] + sum(
            running * max(count, had) + price / 10 * max(count - had, 0)
            for count, had, price, running in lines
        )

    best = math.inf
    for machines in product(range(1, 6), repeat=3):
        stations = list(zip((18 / 960, 9 / 960, 4 / 960), machines, strict=True))
        enough = (n for n in range(1, 31) if plain_throughput(stations, n) >= demand * (1 - 1e-9))
        if cost((*machines, 1)) < best and (pallets := next(enough, None)):
            best = min(best, cost((*machines, pallets)))
    return best


def owning(owned, prices, demand, *more):
    changes = [f"demand.parts={demand}", "finance={rate=0, life=10}", "pallet.wip_cost=50"]
    names = ("machine.Mill", "machine.Drill", "transport", "pallet")
    for name, *values in zip(
        names, owned, prices, (4000, 1500, 500, 90), (5, 5, 5, 30), strict=True
    ):
        keys = zip(("owned", "price", "cost", "max_count"), values, strict=True)
        changes += [f"{name}.{key}={value}" for key, value in keys]
    return load_scenario(cell(), [*changes, *more])


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.tuples(*[st.integers(0, 4)] * 3, st.integers(0, 30)),
    st.tuples(*[st.sampled_from([0, 3e4, 2e5])] * 3, st.sampled_from([1e3, 2e4, 9e4])),
    st.integers(60, 200),
)
def test_stage_one_finds_the_cheapest_addition(owned, prices, demand):
    for method in ("bnb", "opt"):
        found = workbench.design(owning(owned, prices, demand), method=method, top=2)
        best = found.chosen
        assert best["cost"] == pytest.approx(cheapest(owned, prices, demand))
        assert found.data["search"]["proven"]
        assert found.data["search"]["lower_bound"] == pytest.approx(best["cost"])
        assert sum(line["cost"] for line in best["purchases"]) == pytest.approx(best["cost"])


def test_tuning_uses_the_pallets_that_are_owned():
    """Were pallets to be bought, more machines would be cheaper than those that the fewest need."""
    steady = [
        f"{each}.time={{distribution='gamma', cv=0.7}}" for each in ("machine.*", "transport")
    ]
    prices = (3e4, 3e4, 3e4, 2e5)
    plants = (owning((0, 0, 0, pallets), prices, 98, *steady) for pallets in (0, 30))
    bought, owned = (workbench.tune(each, precision=0.03, **QUICK).chosen for each in plants)
    counts = [[line["count"] for line in each["purchases"][:3]] for each in (bought, owned)]
    assert counts[0] != counts[1] == [2, 1, 1]
    assert bought["design"]["pallets"] < owned["design"]["pallets"]


def test_with_hours_an_owned_rack_and_pallets_are_kept():
    found = workbench.design("lights-out", overrides=["pallet.owned=200", "storage.owned=9"])
    lines = {line["kind"]: line for line in found.chosen["purchases"]}
    assert found.chosen["design"]["pallets"] < lines["pallet"]["count"] == 200
    assert (lines["pallet"]["cost"], lines["pallet"]["capital"]) == (200 * 700, 0)
    assert lines["store"]["capital"] == 6000 * (lines["store"]["count"] - 9)
    search = found.data["search"]
    assert search["lower_bound"] / (1 - search["gap"]) == pytest.approx(found.chosen["cost"])


def test_an_owned_make_is_kept_and_its_alternative_is_not_owned():
    rival = 'machine.Mill.alternative=[{name="Cheap", cost=1, price=10}]'
    assert workbench.design(priced(rival)).chosen["purchases"][0]["item"] == "Cheap"
    scenario = priced(rival, "machine.Mill.owned=4")
    found = workbench.design(scenario)
    assert found.chosen["equipment"].startswith("4 Mill (4 owned)")
    assert any('leaves out "Cheap"' in note for note in found.data["notes"])
    replaced = design(20)
    replaced["stations"][0]["equipment"] = "Cheap"
    assert workbench.evaluate(scenario, replaced).chosen["capital"] == 100_020


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["finance.rate="], "needs a rate"),
        (["finance.rate=8"], "write 0.08"),
        (["finance.periods="], "need finance.periods"),
        (["machine.Mill.life=2.5"], "whole number"),
        (["machine.Mill.price=", "machine.Mill.cost="], "cost is missing"),
        (["machine.Mill.owned=3", "machine.Mill.max_count=2"], "counts those too"),
        (["transport.kind=conveyor", "transport.owned=2"], "one conveyor"),
        (["storage={places=9, owned=3}"], "is not sized"),
        (["machine.Mill.owned=1", 'machine.Mill.alternative=[{name="B", owned=1}]'], "one make"),
        (["pallet.owned=1", 'transport.alternative=[{name="B", pallet={owned=2}}]'], "No one"),
    ],
)
def test_mistakes(changes, words):
    with pytest.raises(workbench.InputError, match=words):
        priced(*changes)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("machine.Mill.cost=44700", "looks like its price spread"),
        ("pallet.life=3", "has no price"),
        ("machine.*.price=", "Nothing has a price"),
        ('machine.Mill.alternative=[{name="B", cost=9}]', "inherits 300,000"),
    ],
)
def test_notes(change, words):
    assert [words in note for note in priced(change).notes] == [True]


@pytest.mark.parametrize(
    ("heading", "is_read"),
    [("price ($)", True), ("price (k$)", False), ("price (per year)", False)],
)
def test_a_price_is_not_read_in_another_unit(tmp_path, heading, is_read):
    write_starter(path := tmp_path / "plant.xlsx", example="extension")
    book = load_workbook(path)
    next(c for row in book["Machines"] for c in row if c.value == "price").value = heading
    book.save(path)
    if is_read:
        assert load_scenario(path).machine[0].price == 420_000
    else:
        with pytest.raises(workbench.InputError, match="as they stand"):
            load_scenario(path)


def figures(found):
    money = found["investment"]
    return {
        "Capital ($)": found["capital"],
        "Cost a year ($)": found["cost"],
        "Cost a part ($)": found["cost_per_part"],
        f"Saving {'in the first' if 'growth' in money else 'a'} year ($)": money["saving"],
        **(
            {"The baseline's cost a year ($)": money["baseline"]["cost"]}
            if "baseline" in money
            else {}
        ),
        "Payback in years": (money["payback"] or "never") if found["capital"] else "no capital",
        "NPV ($)": money["npv"],
        "IRR": "none" if money["irr"] is None else money["irr"],
    }


def cells(path):
    return list(load_workbook(path, data_only=True)["Investment"].values)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_recalculates_the_results_figures(tmp_path):
    mixed = ["machine.Drill.life=4", "machine.Mill.life=15", "machine.Mill.rate=0.03"]
    mixed += ["machine.Mill.owned=1", "pallet.price=700", "pallet.owned=25"]
    plants = [mixed, ["finance.rate=0"], ["finance.today=5"], ["finance.today=8"]]
    making = [*mixed, "machine.Drill.owned=1", "pallet.owned=3"]
    plants += [["machine.*.owned=2"], [*making, "finance.growth=0.04"], making]
    typed = {"Interest a year": 0.11, "Life, up to 50 years": 17, "A part today ($)": 10}
    running = 7  # the column of the running cost, which the baseline pays too
    results = [evaluated(*changes) for changes in plants]
    for at, result in enumerate(results):
        result.save(tmp_path / f"saved{at}.xlsx")
        book = load_workbook(tmp_path / f"saved{at}.xlsx")  # it drops the formulas' stored values
        for row in book["Investment"] if result is results[-1] else ():
            if row[0].value in typed:
                row[1].value = typed[row[0].value]
            if row[0].value == "Mill":
                row[running].value = 33_000
        book.save(tmp_path / f"{at}.xlsx")
    changed = ["finance.rate=0.11", "finance.life=17", "finance.today=10", "machine.Mill.cost=33e3"]
    results[-1] = evaluated(*making, *changed)
    profile, files = (tmp_path / "profile").as_uri(), [f"{at}.xlsx" for at in range(len(plants))]
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        [*command, "--outdir", "out", *files], cwd=tmp_path, check=True, timeout=PATIENCE
    )
    for at, result in enumerate(results):
        rows, expected = cells(tmp_path / "out" / files[at]), figures(result.chosen)
        assert {r[0]: r[1] for r in rows if r[0] in expected} == pytest.approx(expected)
        if result is not results[-1]:  # a viewer that does not calculate shows the same
            for ours, theirs in zip(cells(tmp_path / f"saved{at}.xlsx"), rows, strict=False):
                assert [c or 0 for c in ours] == pytest.approx([c or 0 for c in theirs], abs=1e-5)


def test_tools_and_fixtures_have_prices():
    route = '[{machine="Mill", workload=18, tools=["T1"]}, {machine="Drill", workload=9}]'
    more = ["machine.*.workload=", f'part=[{{name="P", fixture="F", route={route}}}]']
    more += ['tool=[{name="T1", price=700}]', 'fixture=[{name="F", price=5000, owned=3}]']
    found = workbench.design(priced(*more), top=1).chosen
    lines = {line["kind"]: line for line in found["purchases"]}
    assert lines["tool"]["capital"] == 700 * found["design"]["stations"][0]["machines"][0]
    assert lines["fixture"]["capital"] == 5000 * (found["design"]["fixtures"]["F"] - 3) > 0
    assert lines["fixture"]["cost"] == pytest.approx(lines["fixture"]["capital"] / worth(0.08, 10))


def test_a_running_cost_has_not_the_heading_of_a_whole_yearly_cost():
    """A new mill costs 38,000 to run, and 62,592 more for its price."""
    html = as_page(workbench.design("extension", top=1).data)
    bought, offered = html.split("Equipment on offer")
    assert "$100,592" in bought and "The cost of each is that of a new one" in bought
    assert "$38,000" in offered and "Running cost a year" in offered
    assert "Each, a year" not in offered
