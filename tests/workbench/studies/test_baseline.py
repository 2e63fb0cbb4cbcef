"""Payback is on what is added: the baseline against a brute force and figures worked by hand."""

import copy
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench
from tests.analytic.truth import plain_throughput
from tests.workbench.plants import QUICK, cell, design
from tests.workbench.reports.results import printed
from tests.workbench.reports.test_agreement import everywhere
from workbench.plots import plot_cash

TERMS = {"rate": 0.08, "life": 10, "periods": 240, "today": 15}
A_PART = 15 * 240
MILL = {"name": "Mill", "cost": 38_000, "price": 420_000, "owned": 2, "time": "constant"}


def two_mills(**more):
    """They make 200 a period, and a third is bought for the last 10."""
    plant = {"demand": {"parts": 210, "period": 960}, "machine": [MILL | {"workload": 9.6}]}
    return copy.deepcopy(plant | {"finance": TERMS} | more)


def baseline_of(result):
    return result.chosen["investment"]["baseline"]


def words(result):
    return " ".join(printed(result.data, verbose=False).split())


THREE = {"pallets": 3, "stations": [{"name": "Mill", "machines": [3]}]}
COMMANDS = {
    "design": workbench.design,
    "evaluate": lambda plant: workbench.evaluate(plant, THREE),
    "simulate": lambda plant: workbench.simulate(plant, THREE, **QUICK),
    "study": lambda plant: workbench.study(plant, top=2, **QUICK),
    "tune": lambda plant: workbench.tune(plant, top=2, **QUICK),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_mill_that_costs_more_to_run_than_it_saves_never_pays_back(command):
    found = COMMANDS[command](two_mills())
    money, baseline = found.chosen["investment"], baseline_of(found)
    assert baseline["makes"] == pytest.approx(200, abs=0.01)
    assert baseline["cost"] == pytest.approx(2 * 38_000 + 10 * A_PART, abs=40)
    assert money["saving"] == pytest.approx(36_000 - 38_000, abs=40)
    assert money["payback"] is money["irr"] is None
    assert ("doubt" in baseline) == (command not in ("design", "evaluate"))
    assert all(each["investment"]["baseline"] == baseline for each in found.candidates)
    assert "It never pays back" in words(found)
    assert ("of capital, though it never pays back" in words(found)) == (
        command in ("study", "tune")
    )


@pytest.mark.parametrize("parts", [150, 290], ids=["nothing to buy", "pays back"])
def test_the_recommendation_has_no_warning_where_none_is_due(parts):
    said = words(COMMANDS["study"](two_mills(demand={"parts": parts, "period": 960})))
    assert "RECOMMENDED: Buy" in said and "never" not in said


def test_every_rendering_names_the_baseline():
    found = workbench.design(two_mills(), top=1)
    for text in everywhere(found.data):
        assert "costs $2,000 a year more to run than the baseline" in text
        assert "makes 200.0 of the 210 parts" in text
    assert "The baseline is" in plot_cash(found).caption


@settings(max_examples=15)
@given(
    st.tuples(st.integers(1, 2), st.integers(1, 2), st.integers(1, 14)),
    st.tuples(st.booleans(), st.booleans(), st.booleans()),
    st.sampled_from([0.5, 2, 4, 15]),
)
def test_the_baseline_is_the_cheapest_way_without_capital(owned, is_priced, today):
    """What has no price is rented for as long as that is cheaper than buying parts."""
    plant, running = cell(finance=TERMS | {"today": today}), (40_000, 15_000, 900)
    plant["demand"]["parts"] = 150
    for keys, count, priced in zip(
        (*plant["machine"], plant["pallet"]), owned, is_priced, strict=True
    ):
        keys |= {"owned": count} | ({"price": 1000} if priced else {})

    def cost(counts, vehicles, made):
        kept = sum(max(n, had) * each for n, had, each in zip(counts, owned, running, strict=True))
        return kept + 5000 * vehicles + 240 * today * max(150 - made, 0)

    ranges = (
        range(1, 1 + (had if priced else most))
        for had, priced, most in zip(owned, is_priced, (4, 3, 30), strict=True)
    )
    costs = [cost((0, 0, 0), 0, 0)]
    for mills, drills, pallets, fleet in product(*ranges, (1, 2)):
        made = plain_throughput([(18 / 960, mills), (9 / 960, drills), (4 / 960, fleet)], pallets)
        costs.append(cost((mills, drills, pallets), fleet, made))
    found = baseline_of(workbench.evaluate(plant, design(20, (4,), (3,))))
    assert min(costs) - 1e-6 <= found["cost"] <= min(costs) + 0.001 * 150 * 240 * today


def steady(**pallet):
    """Two steady mills feed a drill: 3 pallets keep both at work, and make 200."""
    plant = two_mills(pallet=pallet)
    plant["machine"].append(MILL | {"name": "Drill", "workload": 4, "cost": 0, "owned": 1})
    return plant


def test_a_simulated_design_is_set_against_a_simulated_baseline():
    """By the CQN the third mill would seem to save 170,000 a year."""
    plant = steady(price=5000, owned=3)
    by_cqn = baseline_of(workbench.design(plant, top=1))
    assert by_cqn["makes"] == pytest.approx(plain_throughput([(0.01, 2), (4 / 960, 1)], 3))
    assert by_cqn["makes"] < 165
    found = workbench.study(plant, top=1, **QUICK)
    assert baseline_of(found)["makes"] == pytest.approx(200, abs=0.2)
    assert found.chosen["investment"]["payback"] is None


def test_under_the_assumptions_of_the_cqn_so_is_the_baseline():
    plant, bought = steady(price=5000, owned=3), design(9, (3,), vehicles=0)
    found = baseline_of(workbench.simulate(plant, bought, assume_cqn=True, **QUICK))
    exact = plain_throughput([(0.01, 2), (4 / 960, 1)], 3)
    assert found["makes"] == pytest.approx(exact, abs=2 * found["doubt"])  # wrong once in 10,000


def test_a_design_that_needs_no_capital_saves_nothing():
    plant = steady(cost=900)
    plant["demand"]["parts"] = 195
    found = workbench.tune(plant, top=1, **QUICK)
    assert found.chosen["capital"] == found.chosen["investment"]["saving"] == 0
    assert "nothing to pay back" in words(found)


def test_a_baseline_that_would_lock_runs_with_fewer_pallets():
    plant = steady(cost=1)
    for machine in plant["machine"]:
        machine |= {"input_buffer": 5, "output_buffer": 0}
    plant["buffers"] = {"price": 100}
    found = workbench.simulate(plant, design(5, (3,), vehicles=0), **QUICK)
    baseline = baseline_of(found)
    assert 960 / 13.6 - 0.1 < baseline["makes"] < 200
    assert "buffer" not in [each["kind"] for each in baseline["items"]]
    assert "so the baseline has none" in words(found)


def two_parts(drill, tool=(), fixture=()):
    """The mills can make all 90 of A and 30 of B. Only B visits the drill."""
    mill = {"machine": "Mill", "workload": 4}
    drilled = {"machine": "Drill", "workload": 64, **({"tools": ["T"]} if tool else {})}
    parts = [{"name": "A", "mix": 3, "route": [mill]}, {"name": "B", "route": [mill, drilled]}]
    parts[1] |= {"mix": 1} | ({"fixture": "F"} if fixture else {})
    machines = [MILL, {"name": "Drill", "cost": 1000, **drill}]
    plant = two_mills(machine=machines, part=parts, tool=[*tool], fixture=[*fixture])
    plant["demand"]["parts"] = 120
    return plant


@pytest.mark.parametrize(
    ("plant", "lacks", "of_b", "kept"),
    [
        (two_parts({"price": 9000}), "Drill", 0, 0),
        (two_parts({"price": 9000, "owned": 1}), "more of Drill", 15, 1000),
        (two_parts({}, tool=[{"name": "T", "price": 50}]), "Tool T", 0, 0),
        (two_parts({"owned": 3}, fixture=[{"name": "F", "price": 50}]), "Fixture F", 0, 3000),
    ],
)
def test_what_one_part_lacks_does_not_stop_the_others(plant, lacks, of_b, kept):
    found = workbench.design(plant, top=1)
    baseline = baseline_of(found)
    assert baseline["makes"] == pytest.approx(90 + of_b, rel=1e-4)
    assert baseline["cost"] == pytest.approx(76_000 + kept + (30 - of_b) * A_PART, rel=1e-3)
    assert f"For want of {lacks}, it makes fewer or none of B." in words(found)


def test_an_alternative_with_no_price_is_rented():
    rented = {"name": "Hired", "price": 0, "cost": 7000, "time_factor": 0.25}
    found = baseline_of(workbench.design(two_parts({"price": 900, "alternative": [rented]}), top=1))
    assert (found["makes"], found["cost"]) == (120, 76_000 + 7000)


@pytest.mark.parametrize(
    ("more", "lacks"),
    [
        ({"pallet": {"price": 500}}, "pallets"),
        ({"transport": {"workload": 1, "price": 500}}, "AGV"),
        ({"load_unload": {"workload": 1, "price": 500}}, "Load/unload"),
        ({"machine": [MILL | {"workload": 9.6, "groups": 3}]}, "more of Mill"),
    ],
)
def test_a_baseline_that_can_make_nothing_is_said_beside_the_payback(more, lacks):
    found = workbench.design(two_mills(**more), top=1)
    baseline = baseline_of(found)
    assert (baseline["makes"], baseline["cost"]) == (0, 76_000 + 210 * A_PART)
    assert f"can make nothing, for want of {lacks}." in words(found)
    for text in everywhere(found.data):
        assert "can make nothing" in text


@pytest.mark.parametrize(("today", "hours", "crew"), [(15, 112, 90_000), (0.5, 56, 30_000)])
def test_the_baseline_works_the_shifts_that_pay(today, hours, crew):
    """A mill makes 6.25 parts an hour. A second shift costs 60,000, and makes 700 more a week."""
    longer = {"name": "Two shifts", "hours": ["Mon-Sun 06:00-22:00"], "cost": 45_000}
    people = {"name": "People", "hours": ["Mon-Sun 06:00-14:00"], "cost": 15_000}
    plant = two_mills(crew=[people | {"alternative": [longer]}])
    plant["machine"][0]["crew"] = "People"
    plant["demand"] = {"parts": 1500, "period": "168 h"}
    plant["finance"] |= {"today": today, "periods": 150}
    found, makes = baseline_of(workbench.design(plant, top=1)), 2 * 6.25 * hours
    assert found["makes"] == pytest.approx(makes, rel=2e-3)
    assert found["cost"] == pytest.approx(76_000 + crew + (1500 - found["makes"]) * 150 * today)


def test_the_baseline_is_for_the_usual_demand():
    plant = two_mills()
    plant["demand"]["case"] = [{"name": "Boom", "parts": 350}]
    found = workbench.design(plant, top=1)
    assert baseline_of(found)["cost"] == pytest.approx(112_000)
    assert found.chosen["investment"]["saving"] == pytest.approx(36_000 - 2 * 38_000)


def test_with_nothing_owned_there_is_no_baseline():
    found = workbench.design(two_mills(), overrides=["machine.Mill.owned=0"], top=1)
    assert "baseline" not in found.chosen["investment"]
    assert found.chosen["investment"]["saving"] == 210 * A_PART - 3 * 38_000


def test_a_result_saved_without_a_baseline_says_that_its_saving_is_too_high():
    found = workbench.design(two_mills(), top=1)
    del found.chosen["investment"]["baseline"]
    assert "its saving is too high" in words(found)
