import json
from pathlib import Path

import pytest

import simulation
import workbench
from tests.workbench.plants import QUICK, cell, design, gamma
from workbench import InputError


def test_a_steady_shop_passes_and_an_erratic_one_does_not():
    steady, erratic = (
        workbench.study(cell(gamma(cv)), top=2, tune=False, **QUICK) for cv in (0.3, 2)
    )
    assert steady.candidates[0]["simulated"]["verdict"] == "meets"
    assert steady.summary.startswith("Buy 2 Mill, 1 Drill, 1 AGV")
    assert [each["simulated"]["verdict"] for each in erratic.candidates[:2]] == ["short", "short"]
    assert erratic.data["recommended"] is None
    assert erratic.summary.startswith("No candidate passed")


def test_the_realistic_shop_falls_short_and_the_audit_says_why():
    result = workbench.audit("realistic", precision=0.01, **QUICK)
    steps = {step["step"]: step for step in result.data["audit"]}
    assert list(steps)[2:] == ["time variability", "part mix", "travel", "breakdowns", "buffers"]
    assert steps["time variability"]["change_low"] > 0 > steps["breakdowns"]["change_high"]
    assert steps["CQN"]["throughput"] + sum(step["change"] for step in steps.values()) == (
        pytest.approx(result.candidates[0]["simulated"]["throughput"])
    )
    assert result.candidates[0]["simulated"]["verdict"] == "short"
    assert result.data["audit_finding"]["cqn"] == "optimistic"
    for station in result.candidates[0]["simulated"]["stations"]:
        assert sum(station[key] for key in ("busy", "blocked", "down", "idle")) == pytest.approx(1)


@pytest.mark.parametrize(
    ("time", "finding"), [("exponential", "safe"), (gamma(0.3), "pessimistic")]
)
def test_audit_findings(time, finding):
    assert workbench.audit(cell(time), design(8), **QUICK).data["audit_finding"]["cqn"] == finding


def test_audit_intervals_of_a_change_cover_the_truth():
    """Gamma with cv 1 is exponential, so the change is 0. Nine or more misses in 60 at 95 % have a
    chance of 0.3 %.
    """
    misses = 0
    for seed in range(60):
        result = workbench.audit(cell(gamma(1)), design(5), seed=seed, precision=0.02, **QUICK)
        step = result.data["audit"][-1]
        assert step["step"] == "time variability"
        misses += not step["change_low"] <= 0 <= step["change_high"]
    assert misses < 9


def test_a_deadlock_is_named_and_never_recommended(tmp_path):
    scenario = cell()
    for machine in scenario["machine"]:
        machine |= {"input_buffer": 0, "output_buffer": 0}
    result = workbench.audit(scenario, design(5), **QUICK)
    assert result.candidates[0]["simulated"]["verdict"] == "deadlock"
    assert result.data["recommended"] is None
    assert result.data["audit_finding"]["matters_most"] == "buffers"
    traced = workbench.simulate(scenario, design(5), trace=tmp_path / "t.csv", **QUICK)
    assert "at most 2 pallets" in traced.summary
    last = (tmp_path / "t.csv").read_text().splitlines()[-1].split(",")
    assert (float(last[0]), last[3]) == (traced.chosen["simulated"]["deadlock"]["time"], "deadlock")


def test_runs_too_short_give_no_verdict():
    result = workbench.simulate(cell(), design(30), replications=2, periods=0.1, **QUICK)
    assert result.candidates[0]["simulated"]["verdict"] == "marginal"
    assert "too short" in result.summary


def test_a_result_repeats_from_itself(tmp_path):
    first = workbench.study(cell(gamma(0.5)), top=2, seed=7, **QUICK)
    first.save(tmp_path / "study.json")
    saved = workbench.load_result(tmp_path / "study.json").data
    again = workbench.study(tmp_path / "study.json", seed=saved["seed"], **saved["settings"])
    assert again.data == saved == first.data
    assert workbench.study(cell(gamma(0.5)), top=2, seed=8, **QUICK).data != saved


def test_every_design_of_a_result_is_a_design_file():
    for candidate in workbench.design("example1-alternatives", top=12).candidates:
        again = workbench.evaluate("example1-alternatives", candidate["design"]).candidates[0]
        assert again["cost"] == candidate["cost"]
        assert again["analytic"]["throughput"] == pytest.approx(candidate["analytic"]["throughput"])


def test_a_result_in_format_1_opens_whole(tmp_path):
    path = Path(__file__).with_name("format-1.json")
    result = workbench.load_result(path)
    assert result.to_dict() == json.loads(path.read_text())
    for suffix in ("html", "xlsx", "csv"):
        result.save(tmp_path / f"result.{suffix}")
    assert workbench.evaluate(path, path).candidates[0]["cost"] == result.data["tuned"]["cost"]


def test_frames():
    result = workbench.study(cell(gamma(0.3)), top=2, **QUICK)
    frame = result.to_frame()
    assert list(frame["cost"]) == [each["cost"] for each in result.candidates]
    assert list(frame["recommended"]) == [False, True]
    assert result.to_frame("purchases").groupby("rank")["cost"].sum().tolist() == list(
        frame["cost"]
    )
    with pytest.raises(InputError, match="only candidates"):
        result.to_frame("audit")


def test_sweep_is_the_design_at_each_value():
    limit = "machine.Mill.max_count=3"
    points = workbench.sweep(cell(), "demand.parts=80:170:30", overrides=[limit]).data["points"]
    assert [point["value"] for point in points] == [80, 110, 140, 170]
    for point in points[:3]:
        alone = workbench.design(cell(), overrides=[limit, f"demand.parts={point['value']}"])
        assert point["design"] == alone.candidates[0]["design"]
    assert points[3]["cost"] is None
    assert "Mill is limited to 3" in points[3]["reason"]


def test_sweep_steps_are_exact():
    points = workbench.sweep(cell(), "machine.Drill.workload=0.3:0.1:-0.1").data["points"]
    assert [point["value"] for point in points] == [0.3, 0.2, 0.1]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("demand.parts", "KEY=FROM:TO:STEP"),
        ("demand.parts=1:9:0", "KEY=FROM:TO:STEP"),
        ("demand.parts=9:1:1", "KEY=FROM:TO:STEP"),
        ("demand.parts=1:nan:1", "KEY=FROM:TO:STEP"),
        ("demand.parts=1:1e9:1", "limit of 1,000"),
        ("demand.prts=1:9:1", '"parts"'),
        ("demand.parts=-1:9:1", "at -1"),
    ],
)
def test_bad_sweeps(vary, message):
    with pytest.raises(InputError, match=message):
        workbench.sweep(cell(), vary)


def test_a_local_worker_that_dies_is_not_blamed_on_a_scheduler(monkeypatch):
    def die(*_):
        raise simulation.ClusterError("A worker process died.")

    monkeypatch.setattr(simulation.Workers, "run", die)
    with pytest.raises(InputError, match="A worker process died") as refusal:
        workbench.simulate(cell(), design(5), jobs=2)
    assert "--jobs" in str(refusal.value)
    assert "--scheduler" not in str(refusal.value)


def test_options_are_never_ignored():
    with pytest.raises(TypeError, match="'seed'"):
        workbench.design(cell(), seed=1)
    with pytest.raises(InputError, match="no effect with --design"):
        workbench.audit(cell(), design(5), method="opt")
    with pytest.raises(InputError, match="at most 1"):
        workbench.design(cell(), batch=2)


def test_claims_under_one_batch_size_say_so():
    assert "batch size of 4" in workbench.design("example2", batch=4).summary
    limited = workbench.design("example2", batch=1, overrides=["transport.max_count=1"])
    assert limited.summary.startswith("No design with a batch size of 1 can make")


def test_a_shortfall_names_the_make_that_comes_closest():
    scenario = cell()
    scenario["machine"][0] |= {"max_count": 1, "alternative": [{"name": "Fast", "workload": 12}]}
    assert "Fast is limited to 1 where at least 2" in workbench.design(scenario).summary
    assert "leave no room" in workbench.check(scenario).data["notes"][-1]


def test_a_sweep_says_when_the_network_cannot_feel_its_input():
    result = workbench.sweep(cell(gamma(0.3)), "machine.Mill.time.cv=0.5:1.5:1")
    assert "do not bear on the queueing network" in result.data["notes"][-1]


def test_an_audit_too_short_draws_no_conclusion():
    result = workbench.audit(cell(), replications=1, periods=0.001, warmup=0, **QUICK)
    assert result.data["audit_finding"]["cqn"] == "unclear"
