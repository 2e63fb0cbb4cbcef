"""Stage 1 with hours and crews, against an independent simulator, hand figures and brute force."""

from itertools import product

import pytest

import workbench
from tests.workbench.pools import REFERENCE, both_patterns, pool, pool_design


def estimate(scenario, design):
    return workbench.evaluate(scenario, design).candidates[0]


@pytest.mark.parametrize(("scenario", "design", "truth", "_"), REFERENCE)
def test_the_estimate_is_near_the_reference(scenario, design, truth, _):
    assert estimate(scenario, design)["analytic"]["throughput"] == pytest.approx(truth, rel=0.02)


def test_the_plain_cqn_is_that_with_the_hours_as_available_time():
    spread = pool(load_unload={"workload": 10, "cost": 1, "available": "80 h"}, crew=[])
    expected = estimate(spread, pool_design(4, 6, crews=[]))["analytic"]
    found = estimate(pool(), pool_design(4, 6))["analytic"]
    assert found["plain_cqn"] == pytest.approx(expected["throughput"])
    assert "plain_cqn" not in expected


def test_with_ample_pallets_the_scarcest_hours_decide():
    def made(scenario, machines=5):
        return estimate(scenario, pool_design(machines, 2000))["analytic"]["throughput"]

    assert made(pool(), 4) == pytest.approx(4 * 168 * 60 / 91)
    assert made(pool()) == pytest.approx(80 * 60 / 10)
    assert made(pool({"hours": "Mon-Fri"})) == pytest.approx(5 * 120 * 60 / 91)
    assert made(pool({"crew": "Loaders"})) == pytest.approx(80 * 60 / (91 + 10))


def cheapest(scenario, people, machines=range(4, 9), stations=(1, 2)):
    """The fewest pallets of every choice, by bisection on `evaluate`."""
    loaded, costs = workbench.load_scenario(scenario), []
    patterns = [shift.name for shift in loaded.crews[0].shifts]
    for count, loading, crew, pattern in product(machines, stations, people, patterns):
        design = pool_design(count, 1, pattern)
        design["stations"][1]["machines"], design["crews"][0]["people"] = [loading], crew
        low, high, found = 0, 256, None
        while high - low > 1:
            tried = estimate(loaded, design | {"pallets": (middle := (low + high) // 2)})
            if tried["analytic"]["throughput"] >= loaded.demand.parts:
                high, found = middle, tried
            else:
                low = middle
        costs += [found["cost"]] if found else []
    return min(costs)


@pytest.mark.parametrize(
    "scenario",
    [
        both_patterns(),
        both_patterns({"cost": 40_000}),
        both_patterns(demand={"parts": 520, "period": "168 h"}, pallet={"cost": 200}),
    ],
)
def test_the_search_finds_what_brute_force_does(scenario):
    result = workbench.design(scenario)
    assert result.candidates[0]["cost"] == cheapest(scenario, (1, 2))
    assert result.data["search"]["lower_bound"] <= result.candidates[0]["cost"]


def test_the_bound_is_that_of_the_gaps():
    """Five machines make 263.7 in 80 h and 105.5 in four nights, so the weekend needs 31."""
    result = workbench.design(both_patterns())
    assert result.data["search"]["lower_bound"] == 5 * 150_000 + 177_000 + 31 * 3_000
    assert not result.data["search"]["proven"]
    names = [row["pattern"] for row in result.data["patterns"]]
    assert names == ["Loaders (80 h a week)", "Three shifts (120 h a week)"]


def test_a_priced_store_gets_a_place_for_every_pallet():
    scenario = pool({"input_buffer": 1, "output_buffer": 1}, storage={"cost": 900})
    best = workbench.design(scenario).candidates[0]
    bill = {row["item"]: row["count"] for row in best["purchases"]}
    assert bill["Store place"] == bill["Pallet"] == best["design"]["storage"]
    assert bill["Loaders"] == 1
    assert best["cost"] == 927_000 + 3_900 * bill["Pallet"]
    assert estimate(scenario, best["design"])["cost"] == best["cost"]


@pytest.mark.parametrize(
    ("scenario", "limit", "most"),
    [
        (pool({"max_count": 3}), "HMC", 3 * 168 * 60 / 91),
        (pool({"max_count": 2, "hours": "Mon 22:00-06:00"}), "HMC", 2 * 8 * 60 / 91),
        (pool(loaders={"max_count": 1}, demand={"parts": 500, "period": "168 h"}), "Loaders", 480),
    ],
)
def test_a_limit_in_the_way_is_named(scenario, limit, most):
    found = workbench.design(scenario).data["shortfall"]
    assert [each["name"] for each in found["limits"]] == [limit]
    assert found["most"] == pytest.approx(most, rel=0.01)


def test_a_limit_that_only_adds_a_little_queueing_is_not_blamed():
    result = workbench.design("lights-out", overrides=["pallet.max_count=4"])
    assert [each["name"] for each in result.data["shortfall"]["limits"]] == ["pallet"]
    assert result.summary.startswith("By the weekly estimate, no design can make 300 parts")


def test_loading_that_takes_no_time_still_stops_at_night():
    """Five machines cut for the 80 staffed hours, and each of the five gaps adds ten pallets."""
    instant = pool(load_unload={"workload": 0, "cost": 1, "crew": "Loaders"})
    most = 5 * 80 * 60 / 91 + 5 * 10
    assert 0.9 * most < estimate(instant, pool_design(5, 10))["analytic"]["throughput"] <= most


def test_a_make_that_needs_no_operator_is_priced_without_one():
    """Two manual machines need two people. Two robots need only the loader, which saves 25,000."""
    robot = {"name": "Robot", "cost": 200_000, "crew": "none"}
    manual = {"crew": "Loaders", "alternative": [robot]}
    plant = pool(manual, {"hours": "always"}, demand={"parts": 150, "period": "168 h"})
    best = workbench.design(plant, top=1).candidates[0]
    assert best["equipment"].startswith("2 Robot")
    assert best["design"]["crews"] == [{"name": "Loaders", "people": 1}]
