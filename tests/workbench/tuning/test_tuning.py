import itertools

import pytest

import workbench
from tests.workbench.plants import QUICK, cell, gamma
from workbench.tuning import confirmation


def test_example_1_with_steady_times_needs_20_pallets():
    result = workbench.tune(
        "example1", overrides=['*.time={distribution="gamma", cv=0.25}'], jobs=1
    )
    tuned, tuning = result.data["tuned"], result.data["tuning"]
    assert tuned["cost"] <= 584_600
    assert (tuned["simulated"]["verdict"], tuned["simulated"]["engine"]) == ("meets", "simpy")
    assert tuning["saving"] == 627_200 - tuned["cost"]
    assert f"Pallets: 92 to {tuned['design']['pallets']}" in tuning["changes"]
    assert all(miss["cost"] < tuned["cost"] for miss in tuning["near_misses"])
    assert "cheapest found" in result.summary


def test_constant_times_tune_to_the_closed_form():
    """A loop takes 31 minutes, so 100 parts in 960 need 3.2 pallets."""
    tuned = workbench.tune(cell("constant"), **QUICK).data["tuned"]
    assert tuned["equipment"] == "2 Mill, 1 Drill, 1 AGV, 4 pallets"


def test_a_steady_machine_may_run_flat_out_where_the_cqn_needs_another():
    overrides = ["demand.parts=96", "machine.Mill.workload=20"]
    result = workbench.tune(cell("constant"), overrides=overrides, **QUICK)
    assert result.candidates[0]["equipment"].startswith("3 Mill")
    assert result.data["tuned"]["equipment"].startswith("2 Mill")


def test_a_limit_that_defeats_the_cqn_need_not_defeat_the_shop():
    limits = ["pallet.max_count=4", "*.max_count=2"]
    result = workbench.tune(cell(gamma(0.1)), overrides=limits, **QUICK)
    assert result.candidates == []
    assert result.data["tuned"]["design"]["pallets"] == 4
    assert result.data["tuned"]["simulated"]["verdict"] == "meets"


def test_erratic_times_tune_upward():
    """The check on another seed fails by chance less than once in a thousand."""
    result = workbench.tune(cell(gamma(1.6)), top=1, time_limit=20, **QUICK)
    assert result.data["recommended"] is None
    assert result.data["tuned"]["cost"] > result.candidates[0]["cost"]
    again = workbench.simulate(cell(gamma(1.6)), result, seed=5, confidence=0.999, **QUICK)
    assert again.candidates[0]["simulated"]["verdict"] != "short"


def test_exponential_times_land_on_the_cqn_optimum():
    result = workbench.tune(cell(), overrides=["demand.parts=90"], top=1, **QUICK)
    assert result.candidates[0]["cost"] <= result.data["tuned"]["cost"]
    assert result.data["tuned"]["cost"] <= 1.01 * result.candidates[0]["cost"]


def test_priced_buffers_are_sized_without_risking_a_deadlock():
    scenario = cell(gamma(0.2), buffers={"cost": 2000})
    for machine in scenario["machine"]:
        machine |= {"input_buffer": 4, "output_buffer": 3}
    result = workbench.tune(scenario, overrides=["demand.parts=90"], top=1, **QUICK)
    tuned = result.data["tuned"]
    places = sum(item["count"] for item in tuned["purchases"] if item["kind"] == "buffer")
    assert places < 5
    assert tuned["design"]["pallets"] < 3 + places
    assert workbench.evaluate(scenario, result).candidates[0]["cost"] == tuned["cost"]


def test_batches_and_alternatives_are_searched():
    """Moves are long and parts cheap, so batches spare vehicles; and the other drill costs less."""
    scenario = cell("constant", pallet={"cost": 900, "max_batch": 3})
    scenario["transport"]["workload"] = 24
    scenario["machine"][1]["alternative"] = [{"name": "Drill B", "workload": 9.6, "cost": 14000}]
    tuned = workbench.tune(scenario, **QUICK).data["tuned"]["design"]
    assert (tuned["batch"], tuned["vehicles"]) == (3, 1)
    assert tuned["stations"][1]["equipment"] == "Drill B"


def test_no_design_passes_when_the_repairer_is_the_limit():
    scenario = cell(maintenance={"repairers": 1})
    scenario["machine"][0] |= {"failures": {"mtbf": 60, "mttr": 40}, "max_count": 6}
    result = workbench.tune(scenario, top=1, **QUICK)
    assert result.data["tuned"] is None
    assert "found none" in result.summary


def test_a_winner_that_fails_its_confirmation_gives_way(monkeypatch):
    first = workbench.tune(cell(gamma(0.3)), top=1, **QUICK).data["tuned"]
    attempt, calls = confirmation.Confirmation._attempt, itertools.count()
    monkeypatch.setattr(
        confirmation.Confirmation,
        "_attempt",
        lambda *arguments: attempt(*arguments) if next(calls) else None,
    )
    second = workbench.tune(cell(gamma(0.3)), top=1, **QUICK).data["tuned"]
    assert second["cost"] > first["cost"]
    assert second["simulated"]["verdict"] == "meets"


def test_confirmation_uses_other_random_numbers():
    result = workbench.tune(cell(gamma(0.3)), top=1, replications=12, **QUICK)
    same_seed = workbench.simulate(cell(gamma(0.3)), result, replications=12, **QUICK)
    ours, theirs = result.data["tuned"]["simulated"], same_seed.candidates[0]["simulated"]
    assert ours["throughput"] != theirs["throughput"]
    assert ours["throughput"] == pytest.approx(theirs["throughput"], rel=0.01)


def test_an_interrupt_gives_the_best_so_far_unconfirmed():
    def progress(task, share):
        if task.startswith("Rehearsing"):
            raise KeyboardInterrupt

    result = workbench.tune(cell(gamma(0.3)), top=1, progress=progress, **QUICK)
    assert (result.data["tuning"]["stopped"], result.data["tuning"]["confirmed"]) == (
        "interrupted",
        False,
    )
    assert result.data["tuned"]["cost"] < result.candidates[0]["cost"]
    assert "NOT confirmed" in result.summary


def test_no_time_gives_no_recommendation():
    result = workbench.tune(cell(), time_limit=0, **QUICK)
    assert result.data["tuning"]["stopped"] == "time limit"
    assert not result.summary.startswith("Buy")


def test_a_random_machine_that_is_fully_loaded_is_given_up_at_once():
    machine = {"name": "Mill", "workload": 10, "cost": 40000}
    scenario = {"demand": {"parts": 96, "period": 960}, "machine": [machine], "pallet": {"cost": 9}}
    result = workbench.tune(scenario, top=2, **QUICK)
    assert result.data["tuned"]["equipment"] == "2 Mill, 2 pallets"
    assert result.data["tuning"]["designs"] < 10
