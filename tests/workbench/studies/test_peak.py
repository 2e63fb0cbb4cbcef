"""Stage 1's allowance for the peak of an order book, against figures worked by hand."""

from datetime import date
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench
from analytic.peak import bounding_rate, least_rate
from workbench.models.orders.hopeless import earliest, hopeless, required_share
from workbench.models.orders.peak import peak_factors
from workbench.scenario import load_scenario

ORDERS = st.lists(st.tuples(*(st.integers(1, 9),) * 3), min_size=1, max_size=5)


def columns(orders):
    releases, notices, work = np.array(sorted(orders), float).T.copy()
    return releases, releases + notices, work


@given(ORDERS)
def test_with_every_order_on_time_the_rate_is_that_of_the_densest_window(orders):
    """Horn's condition, for one server that may interrupt its work."""
    releases, dues, work = columns(orders)
    windows = [(start, end) for start in releases for end in dues if end > start]
    densest = max(work[(releases >= a) & (dues <= b)].sum() / (b - a) for a, b in windows)
    assert least_rate(releases, dues, work, 1.0) == pytest.approx(max(densest, 1), rel=2e-3)
    assert bounding_rate(releases, dues, work, 1.0) == pytest.approx(max(densest, 1))


@given(ORDERS, st.sampled_from([0.5, 0.75]))
def test_no_choice_of_orders_to_be_late_beats_the_bound(orders, share):
    kept = len(orders) - int(len(orders) * (1 - share))
    best = min(least_rate(*columns(some), 1.0) for some in permutations(orders, kept))
    assert bounding_rate(*columns(orders), share) <= best * (1 + 1e-9)


def book(*lines, **keys):
    """A takes the mill, and B the lathe."""
    route = {name: [{"machine": name, "workload": 10}] for name in ("Mill", "Lathe")}
    return {
        "demand": {"period": 100, "on_time": 1},
        "orders": {"lines": "\n".join(["part,quantity,release,due", *lines])},
        "machine": [{"name": n, "cost": 1000, "time": "constant"} | keys for n in route],
        "pallet": {"cost": 10},
        "part": [{"name": "A", "route": route["Mill"]}, {"name": "B", "route": route["Lathe"]}],
    }


RUSH = book("A,35,0,100", "A,15,100,1000", "B,50,0,1000")


def test_each_type_has_its_own_peak():
    """Each is busy for half the time on average, but the mill has 350 min of work in 100."""
    assert peak_factors(load_scenario(RUSH)) == pytest.approx((7, 1, 1), rel=2e-3)
    result = workbench.design(RUSH)
    assert [each["machines"] for each in result.chosen["design"]["stations"]] == [[4], [1]]
    assert "Mill must work 600 % faster" in result.data["summary"]
    search = result.data["search"]
    assert (search["proven"], search["doubt"]) == (False, "orders")
    assert 5000 < search["lower_bound"] <= result.chosen["cost"]


def test_limits_that_allow_only_the_average_are_named():
    result = workbench.design(RUSH, overrides=["machine.Mill.max_count=3"])
    assert not result.candidates
    assert "That takes 4 of Mill, where 3 may be had" in result.data["summary"]


def test_an_order_that_cannot_be_on_time_asks_for_no_machines():
    scenario = load_scenario(book("A,300,0,9", "A,10,0,1000", "B,10,0,1000", "B,10,0,10000"))
    assert (hopeless(scenario), required_share(scenario)) == ([0], 0.75)
    assert peak_factors(scenario)[0] == 1


def test_the_earliest_time_waits_for_hours_and_closed_days():
    """Released on a Saturday, with Monday closed: it is done at 08:10 on Tuesday."""
    plant = book(
        "A,3,2027-03-06,2027-03-08", "B,1,2027-03-01,2027-03-01", hours="Mon-Fri 08:00-16:00"
    )
    plant["orders"]["closed"] = ["2027-03-08"]
    scenario = load_scenario(plant)
    assert scenario.book.start == date(2027, 3, 1)
    assert earliest(scenario).tolist() == pytest.approx([8 * 1440 + 490, 490])
    assert hopeless(scenario) == [0]


def test_a_seasonal_book_needs_a_third_mill():
    plant = Path(__file__).with_name("inputs") / "seasonal-book" / "plant.toml"
    assert (
        workbench.design(plant).chosen["equipment"] == "3 Mill, 1 Lathe, 1 Load/unload, 10 pallets"
    )
