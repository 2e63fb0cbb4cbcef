"""The refined estimate as a user meets it: `model`, a study's refined design, and the reports."""

import io

import openpyxl
import pytest
from click.testing import CliRunner
from rich.console import Console

import workbench
from tests.workbench.plants import QUICK, cell, design, gamma
from workbench import InputError, plots
from workbench.cli import main
from workbench.reports.terminal import show

STEADY = cell(gamma(0.3))
FINANCE = {"rate": 0.08, "life": 10, "periods": 250, "today": 9}


def printed(result, verbose=True):
    text = io.StringIO()
    show(result.data, Console(file=text, width=300), verbose)
    return " ".join(text.getvalue().split())


def two_stations(**more):
    """Constant times. One pallet makes 480 / 6 parts, and two keep the mill busy: 480 / 4."""
    times = {"Saw": 2, "Mill": 4}
    machines = [
        {"name": name, "workload": time, "cost": 1000, "time": "constant", "max_count": 1}
        for name, time in times.items()
    ]
    demand = {"parts": 118, "period": 480}
    return {"demand": demand, "machine": machines, "pallet": {"cost": 10}, **more}


@pytest.fixture(scope="module")
def study():
    return workbench.study(STEADY, top=3, audit=True, **QUICK)


def test_the_model_sizes_the_plant_and_analytic_stays_the_cqns():
    """With n pallets the CQN makes 120 (1 - 1 / (2^(n + 1) - 1)), so 118 parts take five."""
    cqn, refined = (workbench.design(two_stations(), model=m) for m in ("cqn", "refined"))
    assert cqn.data == workbench.design(two_stations()).data
    assert [each.chosen["design"]["pallets"] for each in (cqn, refined)] == [5, 2]
    assert refined.chosen["analytic"]["throughput"] == pytest.approx(120 * 6 / 7)
    assert refined.chosen["analytic"]["refined"] == pytest.approx(120)
    assert refined.chosen["refined_figures"]["lead_time"] == pytest.approx(8)
    assert "--model refined" in cqn.summary
    said = printed(refined)
    assert "Predicted throughput 120.00 by the refined estimate" in said
    assert "the CQN's figure may be short of demand" in said
    assert "by the queueing network" not in said


def test_where_times_are_exponential_the_two_models_agree():
    cqn, refined = (workbench.design(cell(), top=1, model=m) for m in ("cqn", "refined"))
    assert refined.chosen["equipment"] == cqn.chosen["equipment"]
    assert "refined" not in cqn.summary
    data = workbench.study(cell(), top=1, tune=False, precision=0.05, **QUICK).data
    assert data["candidates"] == [data["refined"]]


def test_cases_curves_and_headroom_are_by_the_model_that_sized_the_plant():
    data = workbench.design(STEADY, top=1, model="refined").data
    made, curve = data["candidates"][0]["analytic"]["refined"], data["pallet_curve"]
    assert curve["refined"][curve["pallets"].index(5)] == made >= 100
    assert all(rung["throughput"] > made for rung in data["headroom"]["rungs"])
    assert data["headroom"]["rungs"]
    plant = cell(gamma(0.3))
    plant["demand"] |= {"max_lead_time": 70, "case": [{"name": "Peak", "parts": 104}]}
    result = workbench.design(plant, top=1, model="refined")
    cases = result.to_frame("cases")
    assert (cases["throughput"] >= cases["needed"]).all() and len(cases) == 2
    assert "Short by" not in printed(result)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("demand.parts=121", "The most that could be made is about 120.00"),
        ("demand.max_lead_time=5", "mean lead time of 5 min"),
    ],
)
def test_a_refusal_is_by_that_model(change, words):
    result = workbench.design(two_stations(), model="refined", overrides=[change])
    assert result.summary.startswith("By the refined estimate, no design")
    assert words in result.summary


def test_only_a_group_whose_visits_never_vary_may_be_fully_loaded():
    plant, full = two_stations(), ["demand.parts=120"]
    assert workbench.design(plant, model="refined", overrides=full).chosen["cost"] == 2020
    plant["machine"][1]["time"] = gamma(0.3)
    refusal = workbench.design(plant, model="refined", overrides=full).summary
    assert "Mill is limited to 1 where at least 2 are needed" in refusal


def test_the_payback_is_against_a_baseline_by_that_model():
    """What is owned makes 120 parts in a steady shop, and 120 * 6 / 7 by the CQN."""
    plant = two_stations(finance=FINANCE, pallet={"price": 100, "owned": 2})
    plant["demand"]["parts"] = 150
    for machine in plant["machine"]:
        machine |= {"price": 9000, "owned": 1, "max_count": 3}
    for model, makes in (("cqn", 120 * 6 / 7), ("refined", 120)):
        result = workbench.design(plant, top=1, model=model)
        assert result.chosen["investment"]["baseline"]["makes"] == pytest.approx(makes)
    assert "120.00 of the 150 parts a period by the refined estimate" in printed(result)


def test_options_that_cannot_take_effect_say_so():
    hours = workbench.design("lights-out", top=1, model="refined")
    assert any("--model has no effect" in note for note in hours.data["notes"])
    assert "Refined" not in printed(hours)
    notes = workbench.design(STEADY, top=1, model="refined", method="h1").data["notes"]
    assert any("--method and --batch-search only" in note for note in notes)
    with pytest.raises(InputError, match="cqn, refined"):
        workbench.design(STEADY, model="exact")
    assert CliRunner().invoke(main, ["study", "example1", "--model", "refined"]).exit_code == 2


def test_what_the_estimate_leaves_out_stands_beside_it():
    plant = cell(gamma(0.3), storage={"places": 50}, maintenance={"repairers": 1})
    plant["machine"][0] |= {"input_buffer": 2, "failures": {"mtbf": 5000, "mttr": 20}}
    words = "The refined estimate leaves out blocking at full buffers and the wait for a repairer."
    assert words in workbench.design(plant, top=1, model="refined").summary
    assert words in printed(workbench.design(plant, top=2), verbose=False)
    assert words in plots.plot_sweep(workbench.sweep(plant, "demand.parts=90:100:10")).caption
    roomy = workbench.evaluate(plant, design(2), overrides=["maintenance.repairers=2"])
    assert "left_out" not in roomy.chosen["analytic"]


def test_so_does_what_the_weekly_estimate_leaves_out():
    words = "The weekly estimate leaves out blocking at full buffers and the trips by way of the"
    result = workbench.design("lights-out", top=1)
    assert words in result.summary
    assert words in workbench.evaluate("lights-out", result.chosen["design"]).summary


def test_a_sweep_is_that_models_design_at_each_value():
    result = workbench.sweep(two_stations(), "demand.parts=70:130:30", model="refined")
    assert [point["cost"] for point in result.data["points"]] == [2010, 2020, None]
    assert list(result.to_frame()["analytic_refined"][:2]) == pytest.approx([80, 120])
    assert "by the refined estimate" in result.summary


def test_a_study_recommends_the_refined_design_if_it_is_the_cheapest_to_pass(study, tmp_path):
    data, refined = study.data, study.data["refined"]
    assert refined["design"] == workbench.design(STEADY, model="refined").chosen["design"]
    assert data["candidates"][0]["design"] == workbench.design(STEADY).chosen["design"]
    assert data["candidates"][0]["simulated"]["verdict"] == "meets"
    assert data["candidates"][data["recommended"] - 1] == refined == study.chosen
    assert data["audit_finding"]["rank"] == data["headroom"]["rank"] == refined["rank"]
    assert min(rung["throughput"] for rung in data["headroom"]["rungs"]) > 100
    study.save(saved := tmp_path / "study.json")
    assert workbench.load_result(saved).data == data
    assert workbench.evaluate(saved, saved).chosen["cost"] == refined["cost"]


def test_the_refined_design_takes_one_of_the_places_that_top_gives(study):
    brief = {**QUICK, "tune": False, "replications": 2, "periods": 1, "warmup": 0.5}
    first, _, refined = (each["design"] for each in study.candidates)
    found = workbench.study(STEADY, top=2, **brief).candidates
    assert [each["design"] for each in found] == [first, refined]


def test_the_three_figures_stand_side_by_side(study, tmp_path):
    figures = study.chosen["analytic"]
    three = figures["throughput"], figures["refined"], study.chosen["simulated"]["throughput"]
    for verbose in (False, True):
        assert " ".join(f"{each:.2f}" for each in three) in printed(study, verbose)
    study.save(tmp_path / "study.xlsx")
    rows = [*openpyxl.load_workbook(tmp_path / "study.xlsx")["Candidates"].values]
    row = next(row for row in rows if row[0] == "Candidate 3 (refined)")
    assert row[2:5] == pytest.approx(three)


def test_tuning_saves_on_the_refined_design_where_that_passed():
    data = workbench.tune(STEADY, top=1, precision=0.02, **QUICK).data
    assert data["tuning"]["baseline"] == data["refined"]["rank"] == 2
    assert data["tuning"]["saving"] == data["refined"]["cost"] - data["tuned"]["cost"]


def test_a_study_goes_by_the_refined_estimate_where_the_cqn_has_no_design():
    result = workbench.study(two_stations(pallet={"cost": 10, "max_count": 3}), **QUICK)
    assert result.data["model"] == "refined estimate"
    assert result.data["refined"] == result.chosen
    assert result.summary.startswith("Buy 1 Saw, 1 Mill, 2 pallets")
    assert "tuning" not in result.data and "shortfall" not in result.data
