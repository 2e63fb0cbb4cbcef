"""The plan by years, against a brute force and against plants that can be worked by hand."""

import json
import math
import threading
from functools import cache

import pytest
from click.testing import CliRunner

import workbench
from sizing_core.requirements import Metric, Requirement
from tests.workbench.growing_plants import (
    exact_throughput,
    growing_plant,
    least_present_cost,
    planned_by_estimate,
)
from tests.workbench.plants import QUICK
from tests.workbench.reports.results import printed
from workbench.cli import main
from workbench.growth.year import SimulatedYear
from workbench.reports.page import as_handout
from workbench.tuning.judge import SimulationJudge
from workbench.tuning.metamodel import Metamodel

BRIEF = {**QUICK, "replications": 4, "periods": 100}


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 7, 9])
def test_by_the_estimate_it_equals_a_brute_force(seed):
    plant, years = growing_plant(seed)
    least = least_present_cost(plant, years)
    assert least < math.inf
    assert planned_by_estimate(plant, years) == pytest.approx(least, rel=1e-9)


def test_every_confirmed_year_meets_demand_by_the_exact_network():
    """The chance of a false pass is below 5 %."""
    plant, years = growing_plant(1)
    result = workbench.plan(plant, years=years, precision=0.02, **QUICK).data
    assert result["recommended"]
    for year in result["plan"]:
        assert exact_throughput(plant, year["design"]) >= year["good_for"] >= year["demand"]
        assert year["simulated"]["confidence"] >= 1 - 0.05 / years - 1e-9
    least = least_present_cost(plant, years)
    assert result["plan_totals"]["present_cost"] == pytest.approx(least, rel=0.01)


def steady(**mill):
    """Nothing varies, so a mill with a pallet makes 96 a day. Demand is 80, 120 and 180."""
    keys = {"name": "Mill", "workload": 10, "price": 100_000, "cost": 5000, "time": "constant"}
    return {
        "demand": {"parts": 80, "period": 960},
        "finance": {"rate": 0.1, "life": 4, "periods": 200, "today": 4, "growth": 0.5},
        "machine": [keys | mill],
        "pallet": {"cost": 100},
    }


def planned(plant, *overrides, **options):
    return workbench.plan(plant, years=3, overrides=overrides, **BRIEF | options)


@cache
def by_hand():
    return planned(steady())


def added(result):
    return [{line["item"]: line["count"] for line in y["adds"]} for y in result.data["plan"]]


def worth(*cash):
    return sum(each / 1.1**year for year, each in enumerate(cash))


def test_the_purchases_and_when_they_fall_due():
    result = by_hand()
    assert added(result) == [{"Mill": 1, "Pallet": 1}, {"Mill": 1, "Pallet": 1}, {}]
    first, second, third = result.data["plan"]
    assert [first["demand"], second["demand"], third["demand"]] == [80, 120, 180]
    assert [first["capital"], second["capital"], third["capital"]] == [100_000, 100_000, 0]
    assert "due" not in first | third
    assert [second["due"], third["good_for"]] == pytest.approx([96, 192], rel=0.002)


def test_the_money_follows_the_growth():
    totals, found = by_hand().data["plan_totals"], by_hand().chosen["investment"]
    cost = worth(100_000, 105_100, 10_200, 10_200, 10_200 - 25_000)
    assert totals["present_cost"] == pytest.approx(cost)
    assert totals["at_once"] == pytest.approx(worth(200_000, *[10_200] * 4))
    assert found["npv"] == pytest.approx(worth(0, 64_000, 96_000, 144_000, 144_000) - cost)
    assert found["payback"] == pytest.approx(2 + (141_100 - 85_800) / 133_800)


def test_each_year_has_its_own_baseline():
    """The owned mill makes all 80 parts, and then 96 of the 120 and of the 180."""
    found = planned(steady(owned=1)).chosen["investment"]
    savings = [0, 24 * 800 - 5100, 84 * 800 - 5100, 84 * 800 - 5100]
    assert [year["saving"] for year in found["years"][1:]] == pytest.approx(savings, abs=150)
    assert [year["spent"] for year in found["years"]] == [0, 100_000, 0, 0, 0]


FAST = {"name": "Fast", "workload": 5, "price": 130_000, "cost": 5000, "time": "constant"}


@pytest.mark.parametrize("offer", ["make", "type"])
def test_it_does_not_buy_in_year_1_what_year_3_regrets(offer):
    """A mill is the cheaper for 80 a day, but two of them cost more than the fast one."""
    plant = steady(alternative=[FAST])
    if offer == "type":
        plant = steady(min_count=0)
        plant["machine"].append(
            {k: v for k, v in FAST.items() if k != "workload"} | {"min_count": 0}
        )
        step = {"machine": "Mill", "workload": 10, "also": [{"machine": "Fast", "workload": 5}]}
        del plant["machine"][0]["workload"]
        plant["part"] = [{"name": "Housing", "route": [step]}]
    assert workbench.design(plant).chosen["equipment"].startswith("1 Mill")
    assert added(planned(plant)) == [{"Fast": 1, "Pallet": 1}, {}, {}]


@pytest.mark.parametrize(("wage", "mills"), [(20_000, 1), (90_000, 2)])
def test_it_weighs_a_shift_against_a_machine(wage, mills):
    """A mill makes 40 a week on one shift, and costs about 36,000 a year."""
    longer = {"name": "Two shifts", "hours": "Mon-Fri 06:00-22:00", "cost": 10_000 + wage}
    crew = {"name": "Crew", "hours": "Mon-Fri 06:00-14:00", "cost": 10_000, "alternative": [longer]}
    plant = steady(workload=60, crew="Crew") | {"crew": [crew]}
    result = planned(plant, "demand.parts=30", "demand.period=168 h", periods=10).data
    years = [y["design"] for y in result["plan"]]
    assert [each["stations"][0]["machines"] for each in years] == [[1], [mills], [mills]]
    on_two = ["alternative" in each["crews"][0] for each in years]
    assert on_two == [False, mills == 1, mills == 1]
    if mills == 1:  # bought at once, the mill would still work one shift at first
        totals = result["plan_totals"]
        assert totals["at_once"] == pytest.approx(totals["present_cost"], abs=200)


def test_cases_grow_too():
    result = planned(steady(), 'demand.case=[{name="Good year", parts=90}]')
    assert [each.get("Mill", 0) for each in added(result)] == [1, 1, 1]
    assert result.data["plan"][1]["due"] == pytest.approx(96 * 80 / 90, rel=0.002)


def test_orders_on_time_decide_when_a_step_falls_due(tmp_path):
    """Each day's order is released at once and due in half a day, when a mill has made 48."""
    days = "".join(f"Housing,36,{960 * day},{960 * day + 485}\n" for day in range(10))
    (book := tmp_path / "orders.csv").write_text(f"part,quantity,release (min),due (min)\n{days}")
    plant = steady() | {"demand": {"period": 960, "on_time": 0.9}, "orders": {"file": str(book)}}
    plant["part"] = [{"name": "Housing", "route": [{"machine": "Mill", "workload": 10}]}]
    del plant["machine"][0]["workload"]
    result = workbench.plan(plant, years=2, replications=4, **QUICK)
    first, second = result.data["plan"]
    assert [each["Mill"] for each in added(result)] == [1, 1]
    assert 46.5 < 36 * second["due"] / first["demand"] <= 48.5
    said = " ".join(printed(result.data).split())
    assert "RECOMMENDED" in said
    assert "is from short runs, and is not confirmed" in said
    board = as_handout(result.data, "board")
    assert "year 2 has the fewest: 100.0" in board
    assert f" {first['demand']:.4g} parts" in board


def test_fixtures_and_tools_are_added_with_the_machines():
    plant, route = steady(magazine=10), [{"machine": "Mill", "workload": 10, "tools": ["T1"]}]
    del plant["machine"][0]["workload"]
    plant["part"] = [{"name": "Housing", "fixture": "Tombstone", "route": route}]
    plant["fixture"] = [{"name": "Tombstone", "price": 8000}]
    plant["tool"] = [{"name": "T1", "price": 500}]
    result = planned(plant)
    one = {"Mill": 1, "Pallet": 1, "Fixture Tombstone": 1, "Tool T1": 1}
    assert added(result) == [one, one, {}]
    assert result.data["plan_totals"]["capital"] == 2 * 108_500


def test_a_year_that_fails_its_confirmation_is_planned_anew(monkeypatch):
    """The search is made to flatter every design by 30 %, so it first tries one mill for 120."""
    aim, expected = SimulatedYear.aim, added(by_hand())

    def flattering(self, reserve=0.0, bias=lambda _: -0.3):
        aim(self, reserve, bias)

    monkeypatch.setattr(SimulatedYear, "aim", flattering)
    monkeypatch.setattr(
        SimulationJudge, "ceiling", lambda *_: {Requirement(Metric.THROUGHPUT, 1): 1.0}
    )
    monkeypatch.setattr(Metamodel, "fewest_hoped_for", lambda *_: 1)
    result = planned(steady())
    assert added(result) == expected
    errors = [1 - year["simulated"]["confidence"] for year in result.data["plan"]]
    assert errors[0] == pytest.approx(0.05 / 3)
    assert errors[1] <= 0.05 / 6 + 1e-9


def test_a_plan_ends_where_the_limits_do(tmp_path):
    (path := tmp_path / "plant.json").write_text(json.dumps(steady(max_count=1)))
    done = CliRunner().invoke(main, ["plan", str(path), "--years", "3", "--jobs", "1"])
    assert done.exit_code == 1
    assert "NO RECOMMENDATION: No design was found for year 2" in done.output
    assert "add 1 Mill and 1 pallet" in done.output
    assert "paid back" not in done.output


def test_with_no_design_for_today_it_says_what_is_in_the_way():
    result = planned(steady(max_count=1), "demand.parts=100").data
    assert (result["plan"], result["shortfall"]["limits"][0]["name"]) == ([], "Mill")


@pytest.mark.parametrize(
    ("task", "confirmed"),
    [("Searching for each", []), ("Planning:", [0, 0, 0]), ("Confirming year 2", [1, 0, 0])],
)
def test_a_cancelled_plan_is_given_as_far_as_it_got(task, confirmed):
    cancel = threading.Event()
    result = planned(
        steady(), cancel=cancel, progress=lambda now, _: now.startswith(task) and cancel.set()
    )
    assert [year["confirmed"] for year in result.data["plan"]] == confirmed
    assert "interrupted" in result.data["cut_short"].values()
    assert "NO RECOMMENDATION" in printed(result.data)
    assert "investment" not in (result.chosen or {})


def test_a_time_limit_ends_it():
    result = planned(steady(), time_limit=0).data
    assert not result["recommended"]
    assert "time limit" in result["cut_short"].values()


@pytest.mark.parametrize(
    ("years", "finance", "words"),
    [
        (3, "{rate=0.1, life=4}", "--set finance.growth=0.08"),
        (3, "{rate=0.1, life=4, growth=8}", "For 8 % a year, write 0.08"),
        (0, "{rate=0.1, life=4, growth=0.1}", "from 1 to 50"),
        (20, "{rate=0.1, life=4, growth=0.5}", "would grow 2,217 times"),
    ],
)
def test_mistakes(years, finance, words):
    plant = {key: value for key, value in steady().items() if key != "finance"}
    with pytest.raises(workbench.InputError, match=words):
        workbench.plan(plant, years=years, overrides=[f"finance={finance}"])
