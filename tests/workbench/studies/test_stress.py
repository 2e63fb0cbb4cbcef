"""Break-even values against the exact CQN's and against hand calculations."""

import json
import re
import threading
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from scipy.optimize import brentq

import workbench
from tests.workbench.plants import QUICK, cell, design, gamma
from tests.workbench.reports.results import printed
from workbench.cli import main
from workbench.models.design import from_file
from workbench.models.plant import plant_of
from workbench.plots import plot_margins
from workbench.scenario import load_design
from workbench.studies.stress.comparison import Comparison
from workbench.studies.stress.fit import Look, reaching
from workbench.studies.stress.inputs import MOST_PARTS, inputs_of, varied

BRIEF = {**QUICK, "replications": 8, "periods": 30}


def exact_break_even(scenario, given, key, value):
    """By the queueing network, which is exact for exponential times. None if there is none."""

    def excess(at):
        changed = workbench.load_scenario(scenario, [f"{key}={at!r}"])
        made = workbench.evaluate(changed, {"design": given}).chosen["analytic"]["throughput"]
        return made - changed.demand.parts

    end = value * (10 if excess(value) > 0 else 0.01)
    return brentq(excess, value, end) if excess(value) * excess(end) < 0 else None


def by_key(result, figure="breaks_at"):
    return {margin["input"]: margin[figure] for margin in result.data["margins"]}


def opened(scenario, given, overrides=()):
    scenario = workbench.load_scenario(scenario, overrides)
    return from_file(scenario, load_design(given, scenario))


def routed(*mix, time="constant"):
    """Part i takes 10 + 10 i at the mill and 9 at the drill."""
    parts = [
        {
            "name": f"No. {at}",
            "route": [
                {"machine": "Mill", "workload": 10 + 10 * at},
                {"machine": "Drill", "workload": 9},
            ],
        }
        | ({"mix": share} if share else {})
        for at, share in enumerate(mix)
    ]
    scenario = cell(time, part=parts)
    for machine in scenario["machine"]:
        del machine["workload"]
    return scenario


def stopped_at(step, scenario, **options):
    cancel = threading.Event()

    def progress(task, share):
        if task == step:
            cancel.set()

    return workbench.stress(
        scenario, design(10), cancel=cancel, progress=progress, **QUICK, **options
    )


@pytest.fixture
def no_purchases(monkeypatch):
    """Looking for them is most of the work on a small plant."""
    monkeypatch.setattr("workbench.studies.stress.margins.cheapest_purchase", lambda *_: None)


@cache
def steady():
    """Two mills make 2 × 960 / 18 = 106.67 parts, and so does one drill."""
    return workbench.stress(cell("constant"), design(10), **QUICK)


def test_exponential_times_break_where_the_exact_network_does(no_purchases):
    """Standard errors are about a quarter of 1 %, so a chance failure is rarer than 1 in 1,000."""
    scenario = cell(demand={"parts": 90, "period": 960})
    result = workbench.stress(scenario, design(10), **QUICK)
    assert len(result.data["margins"]) == 4
    for margin in result.data["margins"]:
        exact = exact_break_even(scenario, design(10), margin["input"], margin["value"])
        assert margin["breaks_at"] == pytest.approx(exact, rel=0.01)
        assert margin["nearest"] < margin["change"] < margin["farthest"]


def test_constant_times_break_where_a_station_is_full():
    expected = {
        "demand.parts": 2 * 960 / 18,
        "machine.Mill.workload": 2 * 960 / 100,
        "machine.Drill.workload": 960 / 100,
        "transport.workload": 960 / 100,
    }
    assert by_key(steady()) == pytest.approx(expected, rel=0.001)
    assert steady().data["margins"][-1]["input"] == "transport.workload"
    assert "It holds until" in steady().summary
    assert "the Mill time is 6.7\xa0% longer" in steady().summary


def test_the_purchase_is_the_machines_that_the_work_needs():
    found = {m["input"]: m.get("purchase") for m in steady().data["margins"]}
    assert {key: each and each["extra_cost"] for key, each in found.items()} == {
        "demand.parts": 40000 + 15000,
        "machine.Mill.workload": 40000,
        "machine.Drill.workload": 15000,
        "transport.workload": None,
    }
    assert found["machine.Mill.workload"]["changes"] == ["Mill, machines: 2 to 3"]


def test_a_purchase_of_many_machines_is_found_for_a_case():
    """Two machines of each type make 106.67, so 110 needs a third of all six at once."""
    names = [f"M{at}" for at in range(6)]
    scenario = {
        "demand": {"parts": 80, "period": 960, "case": [{"name": "Boom", "parts": 100}]},
        "machine": [{"name": n, "workload": 18, "cost": 1000, "time": "constant"} for n in names],
        "pallet": {"cost": 10},
    }
    given = {"pallets": 20, "stations": [{"name": name, "machines": [2]} for name in names]}
    margins = workbench.stress(scenario, given, **QUICK).data["margins"]
    bought = next(each for each in margins if each["name"] == "Demand in Boom")["purchase"]
    assert bought["adds"] == ", ".join(f"+1 {name}" for name in names)
    assert bought["extra_cost"] == 6000


def test_a_purchase_sells_nothing_though_much_is_idle():
    """Only the drill is tight. Three mills, one AGV and a few pallets and places would do."""
    scenario = cell("constant", storage={"cost": 100}, buffers={"cost": 300})
    scenario["machine"][0] |= {"input_buffer": 4, "output_buffer": 4}
    given = design(30, mills=(5,), vehicles=3, storage=30)
    margins = workbench.stress(scenario, given, **QUICK).data["margins"]
    bought = [each["purchase"] for each in margins if "purchase" in each]
    assert [(each["changes"], each["extra_cost"]) for each in bought] == 2 * [
        (["Drill, machines: 1 to 2"], 15000)
    ]


def test_a_noisy_shop_is_sold_no_machine_that_it_can_do_without(monkeypatch):
    """For 10 % more, a fourth mill is just enough, and a second grinder leaves 3 % to spare."""
    tuned = json.loads((Path(__file__).parents[3] / "benchmarks/stress_designs.json").read_text())
    monkeypatch.setattr("workbench.studies.stress.margins.inputs_of", lambda d: inputs_of(d)[:1])
    result = workbench.stress("realistic", tuned["realistic"], replications=16, periods=60, **QUICK)
    bought = re.findall(r"\+\d+ [A-Z]\w+", result.data["margins"][0]["purchase"]["adds"])
    assert bought in (["+1 Mill"], ["+1 Mill", "+1 Grinder"])


def test_pallets_are_bought_where_they_are_cheapest_and_limits_are_kept():
    """With no waiting a loop takes 18 + 9 + 60, so ten pallets make 110.3 and eleven 121.4."""
    belt = {"kind": "conveyor", "workload": 60, "time": "constant"}
    scenario = cell("constant", transport=belt, demand={"parts": 105, "period": 960})
    given = design(10, mills=(4,), drills=(2,), vehicles=0)
    [first, *_] = workbench.stress(scenario, given, **QUICK).data["margins"]
    assert first["breaks_at"] == pytest.approx(10 * 960 / 87, rel=0.001)
    assert first["purchase"]["adds"] == "+1 pallet"
    barred = workbench.stress(scenario, given, overrides=["pallet.max_count=10"], **QUICK)
    assert barred.data["margins"][0]["purchase"] is None


def test_no_purchase_brings_in_a_risk_of_deadlock():
    """Three pallets would do for 10 % more, but with no buffers they could fill every machine."""
    keys = cell("constant", demand={"parts": 60, "period": 960})
    given = design(2, mills=[2])
    assert (
        workbench.stress(keys, given, **QUICK).data["margins"][0]["purchase"]["adds"] == "+1 pallet"
    )
    for machine in keys["machine"]:
        machine |= {"input_buffer": 0, "output_buffer": 0}
    bought = workbench.stress(keys, given, **QUICK).data["margins"][0]["purchase"]
    assert bought["adds"] == "+1 Drill, +1 pallet"


def test_a_design_that_falls_short_is_told_what_would_have_to_change():
    scenario = cell("constant", demand={"parts": 120, "period": 960})
    result = workbench.stress(scenario, design(10, drills=(2,)), **QUICK)
    expected = {
        "demand.parts": 2 * 960 / 18,
        "machine.Mill.workload": 2 * 960 / 120,
    }
    found = by_key(result)
    assert found.pop("machine.Drill.workload") is found.pop("transport.workload") is None
    assert found == pytest.approx(expected, rel=0.001)
    assert "It has no margin. It would just meet demand if" in result.summary
    assert "the Mill time were 11\xa0% shorter" in result.summary


def test_a_workload_that_its_bound_holds_back_is_given_as_a_factor():
    bounds = ["machine.Mill.max_workload=19", "machine.Drill.max_workload=10"]
    found = by_key(workbench.stress(cell("constant"), design(10), overrides=bounds, **QUICK))
    assert found["machine.Mill.time_factor"] == pytest.approx(19.2 / 18, rel=0.001)
    assert found["machine.Drill.workload"] == pytest.approx(9.6, rel=0.001)


def test_the_hardest_case_decides_the_margins(no_purchases):
    demand = {"parts": 80, "period": 960, "case": [{"name": "Boom", "parts": 100}]}
    result = workbench.stress(cell("constant", demand=demand), design(10), **QUICK)
    found = by_key(result)
    assert found["machine.Mill.workload"] == pytest.approx(2 * 960 / 100, rel=0.001)
    assert found["demand.parts"] == pytest.approx(2 * 960 / 18, rel=0.001)
    assert found["demand.case.Boom.parts"] == pytest.approx(2 * 960 / 18, rel=0.001)
    assert "demand in Boom is 6.7\xa0% higher" in result.summary


def test_a_share_breaks_the_usual_demand_where_a_case_is_tighter_at_first(no_purchases):
    """The mills are full once half the parts take 20 and not 10: 2 × 960 / 15 is 128."""
    scenario = routed(0.8, 0.2)
    case = {"name": "Long", "parts": 95.5, "mix": {"No. 1": 1}}
    scenario["demand"] = {"parts": 128, "period": 960, "case": [case]}
    result = workbench.stress(scenario, design(30, drills=(3,)), **BRIEF)
    [found] = (each for each in result.data["margins"] if each["input"] == 'part."No. 1".mix')
    assert [found["nearest"], found["change"], found["farthest"]] == pytest.approx([1.5] * 3, 0.1)


def test_a_share_that_workload_bounds_keep_from_its_break_even_is_not_said_to_have_none():
    """The mills would be full at 17.5 a part, and the bounds allow 14."""
    scenario = routed(0.8, 0.2)
    scenario["machine"][0] |= {"groups": 2, "max_workload": 7}
    scenario["demand"]["parts"] = 110
    result = workbench.stress(scenario, design(30, mills=(1, 1), drills=(3,)), **BRIEF)
    assert by_key(result)['part."No. 1".mix'] is None
    assert any("tested only so far" in each and "No. 1" in each for each in result.data["notes"])


def test_no_store_places_are_bought_where_no_pallet_could_use_them():
    belt = {"kind": "conveyor", "workload": 60, "time": "constant"}
    demand = {"parts": 105, "period": 960}
    scenario = cell("constant", transport=belt, demand=demand, storage={"cost": 100})
    given = design(10, mills=(4,), drills=(2,), vehicles=0, storage=0)
    [first, *_] = workbench.stress(scenario, given, **QUICK).data["margins"]
    assert (first["purchase"]["adds"], first["purchase"]["extra_cost"]) == ("+1 pallet", 900)


def test_a_limit_on_lead_time_breaks_before_demand_does():
    """Ten pallets wait on two mills: the lead time is 10 × work / 2, and may be 95."""
    demand = {"parts": 90, "period": 960, "max_lead_time": 95}
    result = workbench.stress(cell("constant", demand=demand), design(10, drills=(2,)), **QUICK)
    first = result.data["margins"][0]
    assert (first["input"], first["purchase"]["adds"]) == ("machine.Mill.workload", "+1 Mill")
    assert first["breaks_at"] == pytest.approx(19, rel=0.001)


def test_a_design_that_runs_flat_out_keeps_the_margins_of_its_other_stations(no_purchases):
    scenario = cell("constant", demand={"parts": 96, "period": 864})
    found = by_key(workbench.stress(scenario, design(10, drills=(2,)), **QUICK))
    assert found["machine.Mill.workload"] == pytest.approx(18, rel=0.001)
    assert found["machine.Drill.workload"] == pytest.approx(18, rel=0.001)


def test_a_margin_within_the_noise_is_not_claimed(no_purchases):
    scenario = cell()
    made = workbench.stress(scenario, design(10), **BRIEF).data["stress"]["throughput"]
    result = workbench.stress(
        scenario, design(10), overrides=[f"demand.parts={made - 0.1}"], **BRIEF
    )
    assert "It has no margin that simulation can show" in result.summary
    assert set(by_key(result, "nearest").values()) == {0}


def test_shares_routes_and_failures_break_where_the_mills_are_full():
    """With pallets to spare, the mills alone set the pace: 100 × work × (1 + MTTR / MTBF) = 1,920.

    The tolerances are four standard errors or more.
    """
    failures = {"mtbf": 20, "mttr": 4, "up": gamma(0.2), "repair": "constant"}
    scenario = routed(3, 2)  # 14 a part
    scenario["machine"][0]["failures"] = failures
    result = workbench.stress(
        scenario, design(30, drills=(2,)), **QUICK, replications=16, periods=400
    )
    found = by_key(result)
    assert found["machine.Mill.time_factor"] == pytest.approx(16 / 14, rel=0.01)
    assert found["machine.Mill.failures.mttr"] == pytest.approx(20 * (19.2 / 14 - 1), rel=0.03)
    assert found["machine.Mill.failures.mtbf"] == pytest.approx(4 / (19.2 / 14 - 1), rel=0.03)
    # The work is 16 where the second part is 60 % of the mix.
    assert found['part."No. 1".mix'] == pytest.approx(3 * 60 / 40, rel=0.05)
    assert found['part."No. 0".mix'] == pytest.approx(2 * 40 / 60, rel=0.05)
    assert by_key(result, "change")['part."No. 1".mix'] == pytest.approx(0.5, rel=0.05)
    said = " ".join(printed(result.data, 400).split())
    [share] = re.findall(
        r"is 40.0 % of the mix, and the design just meets demand at (\S+) %. As a weight", said
    )
    assert float(share) == pytest.approx(60, abs=1)


def test_a_mix_that_meets_demand_is_found_between_two_that_do_not(no_purchases):
    """Two mills need a part's work under 14, so at most 40 % of No. 1; the drill at least 30 %."""
    scenario = routed(2, 3)
    scenario["demand"]["parts"] = 1920 / 14
    scenario["part"][0]["route"][1]["workload"], scenario["part"][1]["route"][1]["workload"] = (
        9.1,
        2.1,
    )
    result = workbench.stress(scenario, design(40), **QUICK, replications=8, periods=300)
    assert by_key(result, "change")['part."No. 1".mix'] == pytest.approx(-1 / 3, rel=0.05)


def test_a_deadlock_ends_a_margin(monkeypatch, no_purchases):
    """The runs are made to lock once a mill takes over 18.5, well before the mills are full."""
    run = Comparison._run

    def locking(self, plant, *more):
        runs, locks = run(self, plant, *more), plant.parts[0].steps[0].mean > 18.5
        return [replace(run, throughput=0.0) for run in runs] if locks else runs

    monkeypatch.setattr(Comparison, "_run", locking)
    result = workbench.stress(cell("constant"), design(10), **QUICK)
    assert by_key(result)["machine.Mill.workload"] == pytest.approx(18.5, rel=0.001)
    assert "The design deadlocks just past these margins: Mill time." in result.data["notes"]


def test_an_effect_that_is_lost_in_the_noise_does_not_bring_the_margin_closer():
    """With 0.4 % to spare, 60 % longer loses nothing to speak of, and 100 % longer loses 8 %."""
    looks = [Look(0.6, -0.001, 0.005), Look(1, 0.08, 0.005)]
    found = reaching(looks, 0.004, 0.002, 0.95, is_harm=True, end=100)
    assert found.nearest == pytest.approx(0.6, abs=0.05)
    assert 0.6 < found.distance < found.farthest < 1


@pytest.mark.parametrize(
    "effect",
    [lambda at: at / 20, lambda at: at / 80 + 3 * at**2 / 80, lambda at: at / (90 - 70 * at)],
)
def test_the_ranges_of_noisy_looks_hold_the_true_break_even(effect):
    """Looks as a check places them. With 95 %, fewer than 51 of 60 is rarer than 1 in 1,000."""
    random, gap, held = np.random.default_rng(0), 0.005, []
    truth, beyond = (brentq(lambda at, aim=aim: effect(at) - aim, 0, 1) for aim in (gap, 2 * gap))
    errors = {1 / 3: 0.004, 1: 0.006, truth: 0.0015, beyond: 0.0015}
    for _ in range(60):
        looks = [Look(at, random.normal(effect(at), sd), 1.96 * sd) for at, sd in errors.items()]
        found = reaching(looks, random.normal(gap, 0.0006), 1.96 * 0.0006, 0.95, True, 100)
        held.append(found.nearest < truth < found.farthest)
        assert found.farthest < 4 * found.nearest
    assert sum(held) >= 51


def test_long_runs_correct_what_the_short_ones_propose(monkeypatch, no_purchases):
    """Short runs are made to show a third of every loss at the mills or the drill."""
    covers = Comparison.covers

    def generous(self, needed, runs):
        found = covers(self, needed, runs)
        is_demand = needed[0].requirements[0].limit != 100
        return found if is_demand else self.cover + (found - self.cover) / 3

    monkeypatch.setattr(Comparison, "covers", generous)
    result = workbench.stress(cell("constant"), design(10), **QUICK)
    found, checked = by_key(result), by_key(result, "checked")
    assert found["machine.Mill.workload"] == pytest.approx(19.2, rel=0.001)
    assert found["machine.Drill.workload"] == pytest.approx(9.6, rel=0.001)
    assert found["transport.workload"] > 1.1 * 9.6
    assert [key for key in checked if not checked[key]] == ["transport.workload"]


def test_an_estimate_is_called_one_wherever_it_is_shown():
    data = steady().to_dict()
    assert [each["checked"] for each in data["margins"]] == [True, True, True, False]
    rows = [line for line in printed(data, 200).splitlines() if re.search(r"time +\+\d", line)]
    assert {("AGV" in row, "estimate" in row, "checked" in row) for row in rows} == {
        (True, True, False),
        (False, False, True),
    }
    drawn = [text.get_text() for text in plot_margins(steady()).findobj(Text)]
    assert sum(text.startswith("estimate +") for text in drawn) == 1


def test_the_less_there_is_to_spare_the_more_runs_are_made():
    """The exact network makes 95.7."""

    def runs(parts, **options):
        scenario = cell(demand={"parts": parts, "period": 960})
        result = stopped_at("Stressing", scenario, precision=0.1, **options)
        return result.chosen["simulated"]["replications"]

    assert (runs(40), runs(95.7), runs(95.7, replications=6)) == (30, 120, 6)


def test_a_long_list_of_parts_is_cut_to_those_that_move_the_load_most():
    inputs = inputs_of(opened(routed(*[None] * 13), design(10)))
    shares = {each.name for each in inputs if each.kind == "share"}
    assert len(shares) == MOST_PARTS
    assert shares == {f"Share of No. {at}" for at in (0, 1, 2, 3, 9, 10, 11, 12)}


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 9), min_size=2, max_size=3), st.floats(-0.9, 0.05), st.booleans())
def test_a_share_changes_by_what_is_said(mix, change, is_given):
    own = opened(routed(*(mix if is_given else [None] * len(mix))), design(10))
    [part] = [each for each in inputs_of(own) if each.name == "Share of No. 0"]
    before, after = own.scenario.products[0], varied(own, part, change).scenario.products[0]
    assert after.share == pytest.approx(before.share * (1 + change))


@pytest.mark.parametrize("name", ["realistic", "lights-out", "example1-alternatives", "example2"])
def test_every_input_is_a_key_that_changes_the_plant_from_its_value(name):
    own = opened(name, workbench.design(name, top=1).to_dict())
    inputs = inputs_of(own)
    for each in [*inputs, *(each.plain for each in inputs if each.plain)]:
        assert plant_of(varied(own, each, 0.0)) == plant_of(own)
        assert (plant_of(varied(own, each, -0.01)) == plant_of(own)) == (each.kind == "demand")


def test_a_time_factor_stretches_every_time_of_its_own():
    plain = workbench.design("realistic", top=1)
    slower = workbench.evaluate("realistic", plain, overrides=["*.time_factor=1.25"])
    work = [[s["workload"] for s in r.chosen["analytic"]["stations"]] for r in (plain, slower)]
    assert work[1] == pytest.approx([1.25 * each for each in work[0]])
    assert any("were scaled from 19.2 to 24" in note for note in slower.data["notes"])


def test_a_time_factor_stretches_each_clamping_once():
    scenario = routed(1, 1) | {"load_unload": {"workload": 4}}
    scenario["part"][0]["load"] = 8
    given = design(10)
    given["stations"].append({"name": "Load/unload", "machines": [1]})
    own = opened(scenario, given)
    [time] = [each for each in inputs_of(own) if each.name == "Load/unload time"]
    slower = varied(own, time, 0.5)
    assert slower.makes[-1].workload == pytest.approx(9)
    assert [part.steps[0].mean for part in plant_of(slower).parts] == pytest.approx([12, 6])


def test_a_saved_result_brings_its_design_and_its_margins_can_be_checked(tmp_path):
    saved = str(tmp_path / "saved.json")
    steady().save(saved)
    done = CliRunner().invoke(
        main, ["stress", saved, "--json", "--engine", "compiled", "--jobs", "1"]
    )
    assert json.loads(done.stdout)["margins"] == steady().data["margins"]
    for key, value in by_key(workbench.load_result(saved)).items():
        for share, verdict in ((0.995, "meets"), (1.005, "short")):
            run = workbench.simulate(saved, saved, overrides=[f"{key}={share * value}"], **QUICK)
            assert run.chosen["simulated"]["verdict"] == verdict


def test_without_a_design_it_stresses_what_a_study_recommends(no_purchases):
    result = workbench.stress(cell("constant"), **QUICK)
    assert result.data["recommended"] == result.data["refined"]["rank"]
    assert by_key(result)["demand.parts"] == pytest.approx(2 * 960 / 18, rel=0.001)


def test_a_tuned_design_is_stressed_on_other_runs_than_those_that_passed_it():
    result = workbench.study(cell(gamma(0.3)), top=1, tune=True, stress=True, **BRIEF)
    assert result.chosen is result.data["tuned"]
    made, confirmed = result.data["stress"]["throughput"], result.chosen["simulated"]["throughput"]
    assert made != confirmed == pytest.approx(made, rel=0.02)
    assert by_key(result)["demand.parts"] == pytest.approx(made)


def test_a_cancelled_test_keeps_its_margins_and_names_the_rest():
    cancel = threading.Event()

    def progress(task, share):
        if task == "Stressing" and share >= 0.5:
            cancel.set()

    result = workbench.stress(
        cell("constant"), design(10), cancel=cancel, progress=progress, **QUICK
    )
    assert result.data["cut_short"]["stress"] == "interrupted"
    assert set(by_key(result)) == {"demand.parts", "machine.Mill.workload"}
    assert result.data["stress"]["untested"] == ["Drill time", "AGV travel time"]
    assert "leaves out 2 inputs" in result.summary


def test_margins_whose_check_was_cut_short_are_estimates():
    result = stopped_at("Checking the tightest margins", cell("constant"))
    assert result.data["cut_short"]["stress"] == "interrupted"
    assert [key for key, done in by_key(result, "checked").items() if done] == ["demand.parts"]
    assert "the Mill time is an estimated 6.7\xa0% longer" in result.summary
    assert "demand is 6.7\xa0% higher" in result.summary


def test_with_no_time_or_no_throughput_there_are_no_margins():
    late = workbench.stress(cell(), design(10), time_limit=0, **QUICK)
    assert late.data["cut_short"] == {"stress": "time limit"}
    locked = workbench.stress(
        "realistic", workbench.design("realistic", top=1), overrides=["storage.places=0"], **QUICK
    )
    assert "deadlocks" in locked.summary
    assert "margins" not in {**late.data, **locked.data}
    with pytest.raises(workbench.InputError, match="One replication"):
        workbench.stress(cell(), design(10), replications=1)
