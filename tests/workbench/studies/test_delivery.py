"""What a result says of orders. The fixed plants are small enough to trace by hand."""

import csv

import numpy as np
import pytest
from click.testing import CliRunner

import simulation
import workbench
from simulation.measurement.deliveries import FLOW_TIME, details_of
from tests.workbench.order_plants import book_plant
from tests.workbench.reports.results import printed
from workbench import InputError
from workbench.cli import main
from workbench.models.design import from_file
from workbench.models.plant import plant_of
from workbench.reports.page import as_handout
from workbench.reports.replay.scene import scene_of
from workbench.reports.sections.decision import decide
from workbench.results.view import ResultView
from workbench.scenario import load_design, load_scenario
from workbench.studies.past import past_record, unusual

RUN = {"engine": "compiled", "jobs": 1}


def mill(lines, on_time=0.9, heading="order,part,quantity,release,due", **machine):
    """A part takes just an hour."""
    steady = {"name": "Mill", "cost": 1000, "time": "constant"}
    return {
        "demand": {"period": 600, **({"on_time": on_time} if on_time else {})},
        "orders": {"lines": "\n".join([heading, *lines])},
        "machine": [steady | machine],
        "pallet": {"cost": 10},
        "part": [{"name": "P", "route": [{"machine": "Mill", "workload": 60}]}],
    }


def design(mills=1, pallets=1):
    return {"pallets": pallets, "stations": [{"name": "Mill", "machines": [mills]}]}


def plain(text):
    return text.replace("\xa0", " ")


# On one mill A is done at 120, B at 300, which is 100 late, and C at 6,060.
LINES = ["A,P,2,0,150", "B,P,3,0,200", "C,P,1,6000,7200"]


def test_a_design_that_makes_enough_falls_short_if_it_is_late():
    result = workbench.simulate(mill(LINES), design(), **RUN)
    run = result.chosen["simulated"]
    assert run["low"] > 5 * result.data["demand"]
    assert (run["verdict"], run["delivery"]["required"]) == ("short", 0.9)
    assert run["delivery"]["on_time"] == pytest.approx(2 / 3)
    assert run["delivery"]["flow_time"] == pytest.approx((120 + 300 + 60) / 3)
    assert "falls short: it has 66.7 % of the orders on time against the 90 %" in plain(
        result.summary
    )

    orders, months = result.to_frame("orders"), result.to_frame("months")
    assert list(orders["done"]) == [120, 300, 6060]
    assert list(orders["tardiness"]) == [0, 100, 0]
    assert (orders["waited_for"][1], orders["waited"][1]) == ("a pallet", 240)
    assert list(months["orders"]) == [2, *[0] * 10, 1]
    assert list(months["on_time"].dropna()) == [0.5, 1]
    assert list(months["busy: Mill"]) == pytest.approx([0.5, *[0] * 9, 0.05, 0.05])


def test_without_a_share_a_design_only_keeps_up():
    result = workbench.simulate(mill(LINES, on_time=None), design(), **RUN)
    assert result.chosen["simulated"]["verdict"] == "meets"
    assert "keeps up: it has 66.7 % of the orders on time, and no share" in plain(result.summary)


def test_the_replay_counts_the_orders_that_wait():
    result = workbench.simulate(mill(LINES), design(), **RUN)
    assert result.data["replay"]["start"] == 0
    expected = [[0, 1, 1, 0], [120, 0, 1, 0], [200, 0, 1, 1], [300, 0, 0, 0]]
    assert result.data["replay"]["orders"][:4] == expected
    assert scene_of(result.data).tallies["queued"] == 1


def test_the_verdict_covers_the_share_in_every_case():
    plant = mill(["A,P,2,0,150", "C,P,2,6000,7200"])
    plant["demand"]["case"] = [{"name": "Double", "parts": 8 / 12}]
    result = workbench.simulate(plant, design(), **RUN)
    run = result.chosen["simulated"]
    assert (run["usual"]["verdict"], run["delivery"]["on_time"]) == ("meets", 1)
    assert (run["verdict"], run["cases"][0]["on_time"]) == ("short", 0.5)
    assert 'the case that decides, "Double", 50.0 % are on time' in plain(result.summary)


def test_a_study_tunes_and_prices_the_other_shares():
    """Nine orders in ten need one mill. The tenth has three parts to make in an hour."""
    lines = [f"{n},P,1,{600 * n},{600 * n + 500}" for n in range(9)] + ["X,P,3,6000,6061"]
    result = workbench.study(mill(lines, 0.85), **RUN)
    costs = {row["share"]: row["cost"] for row in result.data["tuning"]["by_share"]}
    assert (costs[0.85], costs[0.95], costs[0.99]) == (1010, 3030, 3030)
    assert "rough_saving" not in result.data
    assert "99 % would cost about $2,020 a year more" in plain(as_handout(result.data, "board"))
    assert "tuning" not in workbench.study(mill(lines, 0.85), tune=False, **RUN).data


@pytest.mark.parametrize("changes", [[], ["machine.Mill.hours=Mon-Sat 08:00-15:00"]])
def test_monday_to_friday_is_not_asked_for_at_seven_days_pace(changes):
    """The 30 hours of work fit in either five days, but 42 would not fit in a week of 40."""
    plant = mill(["A,P,30,2027-03-01,2027-03-05"], hours="Mon-Fri 08:00-16:00")
    plant["demand"]["period"] = "168 h"
    scenario = load_scenario(plant).with_overrides(changes)
    assert scenario.demand.parts == pytest.approx(36 if changes else 30)
    assert scenario.book.quantity == (30,)
    run = workbench.simulate(scenario, design(), **RUN).chosen["simulated"]
    assert (run["delivery"]["on_time"], run["verdict"]) == (1, "meets")


def test_a_case_and_a_choice_of_machines_together():
    """In the case an order is 4 hours of the mill's, with 150 min of notice: it takes two mills.

    The quick machine needs 2 hours, and costs less than those.
    """
    plant = mill(["A,P,2,0,150", "C,P,2,6000,6150"], min_count=0)
    plant["demand"]["case"] = [{"name": "Double", "parts": 8 * 600 / 6150}]
    quick = {"name": "Quick", "cost": 1500, "min_count": 0, "also_does": {"Mill": 0.5}}
    plant["machine"].append(quick | {"time": "constant"})
    result = workbench.study(plant, **RUN)
    assert result.data["tuning"]["confirmed"]
    assert result.data["tuned"]["cost"] == 1510


def test_a_design_with_ample_to_spare_is_confirmed_in_few_runs():
    lines = [f"{n},P,1,{600 * n},{600 * n + 500}" for n in range(10)]
    result = workbench.study(mill(lines, 0.8, time={"distribution": "gamma", "cv": 0.1}), **RUN)
    assert result.data["tuning"]["confirmed"]
    assert result.data["tuned"]["simulated"]["replications"] < 100
    assert {row["cost"] for row in result.data["tuning"]["by_share"]} == {1010}


def test_a_sweep_sizes_for_the_peak_and_does_not_promise_the_share():
    """Two hours of work are due in 150 min, and with half that notice in 75."""
    result = workbench.sweep(mill(["A,P,2,0,150"]), "orders.notice_factor=0.5:1:0.5")
    assert [point["cost"] for point in result.data["points"]] == [2020, 1010]
    assert "not shown to be on time" in result.summary


def test_a_share_out_of_reach_ends_with_the_best_found():
    result = workbench.study(mill(LINES, max_count=1), **RUN)
    assert not result.data["tuned"]
    assert "The best share on time found is 66.7 %, with 1 Mill" in plain(result.summary)


def test_no_runs_can_show_that_every_order_is_on_time():
    plant = mill(LINES, 1, time={"distribution": "gamma", "cv": 0.05})
    result = workbench.simulate(plant, design(5, 5), replications=5, **RUN)
    assert result.chosen["simulated"]["verdict"] == "marginal"
    assert "no runs can show an on_time of 1" in result.summary


def test_a_stream_that_is_too_much_is_said_to_be():
    plant = mill([]) | {"orders": {"size": 2, "notice": 900}}
    plant["demand"]["parts"] = 12
    result = workbench.simulate(plant, design(), **RUN)
    assert result.summary.startswith("This design cannot keep up with its orders")
    assert "on_time" not in result.to_frame()
    assert "figures are with the orders" not in " ".join(printed(result.data).split())


def test_hopeless_orders_are_named_and_not_asked_for():
    plant = mill([*LINES, "Rush,P,1,3000,3030"], 0.8)
    checked = workbench.check(plant)
    (order,) = checked.data["hopeless"]["orders"]
    assert (order["order"], order["earliest"]) == ("Rush", 3060)
    assert "So 80 % is asked of the others, which is 60 % of all." in plain(checked.summary)
    result = workbench.simulate(plant, design(2, 2), **RUN)
    assert "delivers on time: it has 75.0 %" in plain(result.summary)
    assert "(order Rush) would be late even in an empty shop" in result.summary


def test_nothing_passes_if_every_order_is_hopeless():
    plant = mill(["A,P,1,0,30", "B,P,1,6000,6030"])
    assert workbench.simulate(plant, design(), **RUN).chosen["simulated"]["verdict"] == "short"
    with pytest.raises(InputError, match="Every order would be late even in an empty shop"):
        workbench.study(plant, **RUN)


def test_a_check_spreads_the_load_over_each_months_open_hours():
    """Ten working days of 8 h remain in February, and March has 23. The order takes 264 h."""
    lines = ["A,P,264,2027-02-01,2027-03-31", "B,P,46,2027-03-01,2027-03-31"]
    plant = mill(lines, hours="Mon-Fri 08:00-16:00", owned=1, max_count=3)
    plant["orders"]["closed"] = ["2027-02-01 to 2027-02-14"]
    del plant["demand"]["period"]
    months = workbench.check(plant).to_frame("months")
    assert list(months["month"]) == ["2027-02", "2027-03"]
    assert list(months["orders"]) == [0, 2]
    assert list(months["busy: Mill"]) == pytest.approx([1, 1.25])
    assert (months["owned: Mill"][0], months["allowed: Mill"][0]) == (1, 3)


def test_the_audit_ends_on_the_share_on_time():
    result = workbench.audit(mill(LINES), design(), precision=0.05, **RUN)
    *_, before, last = result.data["audit"]
    assert (before["verdict"], last["step"], last["verdict"]) == ("meets", "orders", "short")
    assert last["on_time"] == pytest.approx(2 / 3)
    assert result.data["audit_finding"]["matters_most"] == "orders"


def test_the_cqns_assumptions_leave_the_orders_out():
    result = workbench.simulate(mill(LINES), design(), assume_cqn=True, **RUN)
    assert "delivery" not in result.chosen["simulated"]
    assert "The orders are left out" in result.summary


def test_a_table_is_saved_as_csv(tmp_path):
    workbench.simulate(mill(LINES), design(), **RUN).save(saved := tmp_path / "run.json")
    assert not CliRunner().invoke(main, ["report", str(saved), "--table", "orders"]).exit_code
    with (tmp_path / "run-orders.csv").open(encoding="utf-8-sig") as file:
        assert [row["order"] for row in csv.DictReader(file)] == ["A", "B", "C"]
    assert (
        "only candidates" in CliRunner().invoke(main, ["report", str(saved), "--table", "x"]).output
    )


def largest(orders, _now):
    return max(orders, key=lambda order: order.quantity)


def last_come(pallets, _now):
    return max(pallets, key=lambda pallet: pallet.order.number)


@pytest.mark.parametrize(
    ("rules", "pallets", "done"),
    [({"release": largest}, 1, [300, 180]), ({"queues": last_come}, 5, [300, 240])],
)
def test_a_rule_of_ones_own_runs_on_simpy(rules, pallets, done):
    result = workbench.simulate(mill(LINES), design(1, pallets), rules=rules, jobs=1)
    assert list(result.to_frame("orders")["done"][:2]) == done
    assert result.data["engines"] == {"simulation": "simpy"}
    assert "It ran on SimPy, with your own rule" in result.summary


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"rules": {"queue": largest}}, "not one of queues, release"),
        ({"rules": {"queues": "due"}}, "not a function"),
        ({"rules": {"release": lambda orders, now: 0}}, "must return one of the orders"),
        ({"rules": {"release": largest}, "engine": "compiled"}, "Only SimPy"),
    ],
)
def test_a_bad_rule_gets_the_fix(given, message):
    with pytest.raises(InputError, match=message):
        workbench.simulate(mill(LINES), design(), jobs=1, **given)


@pytest.mark.parametrize(("really", "agrees"), [((122, 295), True), ((140, 190), False)])
def test_the_past_is_set_against_the_simulation(really, agrees):
    lines = [f"{line},{done}" for line, done in zip(LINES, (*really, ""), strict=True)]
    plant = mill(lines, 0.5, "order,part,quantity,release,due,completed")
    result = workbench.simulate(plant, design(), **RUN)
    past = result.data["past"]
    assert (past["agrees"], past["whole"]["orders"]) == (agrees, 2)
    assert past["whole"]["flow_time"]["real"] == sum(really) / 2
    assert past["whole"]["flow_time"]["simulated"] == pytest.approx(210, rel=1e-5)
    assert (decide(ResultView(result.data)).tone == "plain") == agrees
    scaled = workbench.simulate(plant, design(), overrides=["demand.parts=1"], **RUN)
    assert "past" not in scaled.data


def test_a_true_model_is_seldom_said_to_differ_though_its_figures_move_together():
    """At 5 %, 2,000 trials give from 69 to 134 alarms 999 times in 1,000."""
    random = np.random.default_rng(0)
    trials = random.lognormal(size=(2000, 40, 1)) + random.normal(size=(2000, 40, 6)).cumsum(axis=2)
    assert 69 <= sum(unusual(each, np.zeros(6)).any() for each in trials) <= 134


def test_of_forty_runs_of_one_shop_at_most_two_stand_out_but_a_slower_shop_does():
    plant = book_plant(1, orders=40, days=40)
    counts = {"M1": 3, "M2": 2, "Load/unload": 1}
    given = {"pallets": 6, "stations": [{"name": k, "machines": [n]} for k, n in counts.items()]}

    def flow_times(runs, *overrides):
        scenario = load_scenario(plant, overrides)
        shop = plant_of(from_file(scenario, load_design(given, scenario)))
        jobs = [(shop, simulation.RunLength(0, 1), n) for n in range(runs)]
        found = simulation.replicate(jobs, len(overrides), "compiled")
        return np.array([details_of(shop, run.delivery)[:, FLOW_TIME] for run in found])

    def agrees(real, others):
        heading, *rows = plant["orders"]["lines"].split("\n")
        rows = [f"{row},{int(row.split(',')[2]) + t}" for row, t in zip(rows, real, strict=True)]
        lines = "\n".join([f"{heading},completed", *rows])
        return past_record(load_scenario(plant | {"orders": {"lines": lines}}), others)["agrees"]

    runs = flow_times(40)
    assert sum(not agrees(runs[n], np.delete(runs, n, axis=0)) for n in range(40)) <= 2
    assert not agrees(flow_times(1, "machine.M1.time_factor=1.4")[0], runs)
