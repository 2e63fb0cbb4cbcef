"""Margins of a design with orders, against hand calculations and the exact M/M/1 queue."""

import math
from functools import cache

import pytest

import workbench
from tests.workbench.plants import QUICK
from tests.workbench.reports.results import printed
from workbench.reports.blocks import Medium
from workbench.reports.contents import report_of

ONE_MILL = {"pallets": 2, "stations": [{"name": "Mill", "machines": [1]}]}


def mill(time, demand, orders):
    return {
        "demand": demand,
        "orders": orders,
        "machine": [{"name": "Mill", "cost": 40000, "time": time}],
        "pallet": {"cost": 900},
        "part": [{"name": "Hub", "route": [{"machine": "Mill", "workload": 10}]}],
    }


def book(*orders, on_time=0.75):
    """Each is a quantity and its notice. They come so far apart that none waits for another."""
    rows = (f"Hub,{q},{500 * at},{500 * at + notice}\n" for at, (q, notice) in enumerate(orders))
    lines = "part,quantity,release,due\n" + "".join(rows)
    return mill("constant", {"period": 960, "on_time": on_time}, {"lines": lines})


def margins(result):
    return {each["input"]: each for each in result.data["margins"]}


@pytest.fixture
def no_purchases(monkeypatch):
    monkeypatch.setattr("workbench.studies.stress.margins.cheapest_purchase", lambda *_: None)


@cache
def stepped():
    """Each order takes 100 min. One may be late, and the second tightest has 8 % to spare."""
    return workbench.stress(book((10, 102), (10, 108), (10, 200), (10, 300)), ONE_MILL, **QUICK)


@pytest.mark.parametrize(
    ("key", "step"),
    [
        ("demand.parts", 0.075),  # where 21.5 parts round up, and the first two orders both get 11
        ("orders.notice_factor", 100 / 108 - 1),
        ("machine.Mill.time_factor", 0.08),
    ],
)
def test_a_book_breaks_just_before_the_step_after_a_flat_stretch(key, step):
    margin = margins(stepped())[key]
    assert margin["checked"]
    assert 0.94 <= margin["change"] / step <= 1 + 1e-6
    assert abs(margin["nearest"]) <= abs(step) + 1e-6 <= abs(margin["farthest"]) + 2e-6


def test_a_second_mill_halves_each_order_and_so_buys_every_margin():
    bought = {key: each["purchase"]["adds"] for key, each in margins(stepped()).items()}
    assert bought == dict.fromkeys(bought, "+1 Mill")
    assert len(bought) == 3


def test_the_report_says_how_much_less_notice_it_can_bear():
    assert "the orders' notice is 7" in stepped().summary
    assert "starts from 100.0 % of the orders on time" in " ".join(printed(stepped().data).split())


def test_orders_that_less_notice_makes_hopeless_are_not_excused():
    """Single parts of 10 min. Below that notice they are hopeless, and nothing can be bought."""
    result = workbench.stress(book((1, 10.5), (1, 10.5), (1, 40), (1, 40)), ONE_MILL, **QUICK)
    margin = margins(result)["orders.notice_factor"]
    assert 10 / 10.5 <= margin["breaks_at"] <= 10.03 / 10.5
    assert margin["purchase"] is None


def test_a_design_that_is_late_is_told_the_notice_that_it_needs(no_purchases):
    result = workbench.stress(book((10, 80), (10, 80), (10, 200)), ONE_MILL, **QUICK)
    assert 1.25 <= margins(result)["orders.notice_factor"]["breaks_at"] <= 1.265
    assert "would just deliver on time if" in result.summary


def test_the_report_speaks_of_delivering_on_time():
    assert "Does it deliver on time?" in report_of(stepped().data, Medium.PAGE).sections
    assert "no longer delivers on time" in " ".join(printed(stepped().data).split())


def test_the_case_with_larger_orders_sets_the_margin(no_purchases):
    """Its orders take 120 min of their 150, and the usual ones 100."""
    plant = book((10, 150), (10, 150))
    plant["demand"]["case"] = [{"name": "Boom", "parts": 24 * 960 / 650}]
    found = margins(workbench.stress(plant, ONE_MILL, **QUICK))
    assert 0.94 <= found["machine.Mill.time_factor"]["change"] / 0.25 <= 1 + 1e-6


def test_a_lead_time_limit_breaks_before_the_due_times_do(no_purchases):
    """A lone pallet never waits, so a part takes its 10 min."""
    plant = book((10, 200), (10, 200))
    plant["demand"]["max_lead_time"] = 11
    found = margins(workbench.stress(plant, ONE_MILL | {"pallets": 1}, **QUICK))
    assert 0.94 <= found["machine.Mill.time_factor"]["change"] / 0.1 <= 1 + 1e-6


def test_without_a_share_only_keeping_up_counts(no_purchases):
    """Both orders are late, but their 200 min fit in the book's 550."""
    plant = book((10, 50), (10, 50))
    del plant["demand"]["on_time"]
    found = margins(workbench.stress(plant, ONE_MILL, **QUICK))
    assert found["machine.Mill.time_factor"]["change"] == pytest.approx(1.75, rel=0.06)
    assert "orders.notice_factor" not in found


def test_a_stream_breaks_where_the_exact_queue_does(no_purchases):
    """The share on time is 1 − exp(−(μ − λ) × notice), here 95 % where 90 % is asked.

    Each look's interval is about 0.005 wide either way. A share that is off by 0.012 is over four
    standard errors out, which the three margins would be by chance under once in 1,000 times.
    """
    scenario = mill("exponential", {"parts": 48, "period": 960, "on_time": 0.9}, {"notice": 60})
    found = margins(workbench.stress(scenario, ONE_MILL, **QUICK))
    more, sooner, longer = (
        1 + found[key]["change"]
        for key in ("demand.parts", "orders.notice_factor", "machine.Mill.time_factor")
    )
    for exponent in ((0.1 - 0.05 * more) * 60, 0.05 * 60 * sooner, (0.1 / longer - 0.05) * 60):
        assert 1 - math.exp(-exponent) == pytest.approx(0.9, abs=0.012)
