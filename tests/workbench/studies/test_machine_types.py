"""A choice of machine types in the report, the candidates, refusals, the check and the baseline."""

import copy
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

import workbench
from tests.workbench.choice_plants import brute_force, small_plant
from workbench.models.design import from_file
from workbench.reports.blocks import Medium
from workbench.reports.contents import report_of
from workbench.reports.page import as_page
from workbench.scenario import load_design
from workbench.studies import machine_types, searches
from workbench.studies.stress.inputs import inputs_of

INPUTS = Path(__file__).parent / "inputs"
AXES = INPUTS / "four-or-five-axis" / "plant.toml"
ONE_TYPE = INPUTS / "old-and-new-machine" / "plant.toml"
BRIEF = {"jobs": 1, "replications": 3, "tune": False}


def old_and_new(**finance):
    """That file, with the new mill as a type of its own."""
    plant = tomllib.loads(ONE_TYPE.read_text())
    (new,) = plant["machine"][0].pop("alternative")
    del new["workload"]
    plant["machine"].append(new | {"min_count": 0, "also_does": {"Old mill": 0.5}})
    plant["finance"] |= finance
    return plant


def tables(result, section="Which machines?"):
    blocks = report_of(result.data, Medium.PAGE).sections[section]
    return {each.title: each for each in blocks if hasattr(each, "rows")}


def type_costs(result):
    return {(each["kind"], each["type"]): each for each in result.data["type_costs"]}


def test_four_or_five_axis_costs_what_the_brute_force_found():
    result = workbench.design(AXES, top=1)
    assert result.chosen["cost"] == 284_000
    assert result.chosen["equipment"] == "3 Four-axis, 1 Five-axis, 2 Load/unload, 10 pallets"
    costs = type_costs(result)
    assert costs["only", "Four-axis"]["cost"] == 339_500  # each step at the type that it names
    assert costs["without", "Five-axis"]["unable"] == ["Housing.4"]
    why = tables(result)["What each machine type earns its place by"].rows
    assert why[1][2].startswith("Only it can do Housing.4. It takes 18")
    routes = tables(result, "What this rests on")["Parts and routes"].rows
    assert "Four-axis 20\xa0min or Five-axis 16\xa0min" in routes[0][2]


def test_the_old_mill_is_kept_beside_one_new_one():
    refusal = workbench.design(ONE_TYPE).summary
    assert 'also_does = {"Old mill" = 0.5}' in refusal
    result = workbench.design(old_and_new(), top=1)
    assert result.chosen["equipment"].startswith("1 Old mill (1 owned), 1 New mill, ")
    assert result.chosen["capital"] == 200_000
    # Two new mills have the 170 × 7.5 minutes, at 40,000 each.
    alone = type_costs(result)["without", "Old mill"]
    assert 80_000 < alone["cost"] < 80_200 and alone["gives_up"] == ["Old mill"]
    offers = tables(result, "What this rests on")["Equipment on offer"].rows
    assert "also does the work of Old mill in 0.5 times the time" in offers[1][-1]


def test_the_baseline_is_what_the_old_mill_makes_alone():
    found = workbench.design(old_and_new(today=5, periods=200), top=1).chosen
    baseline = found["investment"]["baseline"]
    assert baseline["makes"] == pytest.approx(960 / 15)
    assert baseline["cost"] == pytest.approx(20_000 + 10 + (170 - 64) * 5 * 200)
    assert [each["item"] for each in baseline["items"]] == ["Old mill", "Pallet"]


def test_owned_types_share_the_baseline_s_work():
    plant = old_and_new(today=5, periods=200)
    plant["machine"][1]["owned"], plant["demand"]["parts"] = 1, 300
    plant["pallet"] = {"price": 100, "owned": 40}
    baseline = workbench.design(plant, top=1).chosen["investment"]["baseline"]

    def made(share):
        """By the closed form for two single machines and 40 pallets."""
        slow, fast = sorted([15 * share, 7.5 * (1 - share)], reverse=True)
        return 960 / slow * (1 - (fast / slow) ** 40) / (1 - (fast / slow) ** 41)

    most = max(made(n / 2000) for n in range(2000))
    assert most - 0.3 <= baseline["makes"] <= most + 0.01  # it is sought to 0.1 % of the demand
    assert not baseline["held_back"]


@pytest.mark.parametrize("seed", [3, 5])
def test_the_cost_without_a_type_is_that_of_a_brute_force(seed):
    plant = small_plant(seed)
    costs = type_costs(workbench.design(plant, top=1))
    found = {name: c for (kind, name), c in costs.items() if kind == "without" and c["cost"]}
    assert found
    for name, each in found.items():
        fewer = copy.deepcopy(plant)
        next(m for m in fewer["machine"] if m["name"] == name).update(min_count=0, max_count=0)
        assert each["cost"] == brute_force(fewer, each["cost"] + 1)


def test_a_large_plant_makes_up_for_a_lost_type_and_claims_no_proof(monkeypatch):
    monkeypatch.setattr(machine_types, "_MOST_OPTIONS", 0)
    plant = old_and_new()
    plant["machine"].append(plant["machine"][1] | {"name": "Dear mill", "cost": 50_000})
    found = type_costs(workbench.design(plant, top=1))["without", "New mill"]
    assert found["equipment"].startswith("1 Old mill (1 owned), 1 Dear mill, ")
    assert not found["proven"]


def test_a_cheaper_design_with_fewer_types_becomes_the_first(monkeypatch):
    plant = old_and_new()
    plant["machine"].append(plant["machine"][1] | {"name": "Dear mill", "cost": 50_000})
    best, search = workbench.design(plant, top=1).chosen, searches.Searches.with_each_case

    def missing_it(*arguments):
        outcome, alone = search(*arguments)
        dear = [d for d in outcome.designs if "Dear mill" in [c.make.name for c in d.cells]]
        return replace(outcome, designs=tuple(dear), proven=False), alone

    monkeypatch.setattr(searches.Searches, "with_each_case", missing_it)
    result = workbench.design(plant)
    assert (result.chosen["cost"], result.chosen["equipment"]) == (best["cost"], best["equipment"])
    assert "Dear mill" in result.candidates[1]["equipment"]
    assert tables(result)["What each machine type earns its place by"].rows[2][2] == "Not bought."


def test_a_study_has_other_types_and_its_design_opens_again(tmp_path):
    result = workbench.study("machine-choice", overrides=["rules.routing=planned"], **BRIEF)
    kinds = {tuple(each["name"] for each in c["design"]["stations"]) for c in result.candidates}
    assert {("Old mill", "Four-axis"), ("Old mill", "Five-axis")} <= kinds
    rows = [row for row in tables(result)["Which parts run where"].rows if row[3] < 1]
    # Thousands of draws put a share's standard error under 0.01.
    assert rows and all(row[4] == pytest.approx(row[3], abs=0.04) for row in rows)
    for name in ("saved.json", "saved.xlsx"):
        result.save(tmp_path / name)
    saved = workbench.load_result(tmp_path / "saved.json")
    assert saved.to_frame("shares")["simulated_share"].notna().any()
    again = workbench.evaluate(tmp_path / "saved.json", tmp_path / "saved.json").chosen
    assert all(again[key] == result.chosen[key] for key in ("cost", "design", "analytic", "types"))


def three_types(*limits, parts=100):
    """A or B can do a step of 12 min, and only C one of 3 min."""
    route = [{"machine": "A", "workload": 12, "also": [{"machine": "B", "workload": 24}]}]
    machines = zip("ABC", limits, strict=True)
    return {
        "demand": {"parts": parts, "period": 480},
        "machine": [{"name": name, "cost": 1000, "max_count": most} for name, most in machines],
        "pallet": {"cost": 1},
        "part": [{"name": "P", "route": [*route, {"machine": "C", "workload": 3}]}],
    }


@pytest.mark.parametrize(
    ("plant", "limits", "most"),
    [
        (three_types(1, 1, 1), [("A", 1, None), ("B", 1, None)], 40 + 20),
        (three_types(1, 0, 1), [("A", 1, 3)], 40),
        (three_types(1, 9, 1, parts=200), [("C", 1, 2)], 160),
        (three_types(1, 1, 1, parts=200), [("A", 1, None), ("B", 1, None), ("C", 1, 2)], 60),
    ],
)
def test_a_refusal_names_what_binds_with_the_best_shares(plant, limits, most):
    found = workbench.design(plant).data["shortfall"]
    assert [tuple(each.values()) for each in found["limits"]] == limits
    assert found["most"] == pytest.approx(most, rel=1e-4)
    assert any("leave no room" in note for note in workbench.check(plant).data["notes"])


def test_a_refusal_by_the_weekly_estimate_names_only_real_limits():
    limits = [f"machine.{name}.max_count=1" for name in ("Four-axis", "Five-axis")]
    overrides = [*limits, "demand.parts=150", "load_unload={workload=1, cost=1, max_count=4}"]
    found = workbench.design("machine-choice", overrides=overrides).data["shortfall"]
    assert [each["name"] for each in found["limits"]] == ["Old mill", "Four-axis", "Five-axis"]


def test_the_check_gives_the_least_and_the_most_of_each_type():
    plant = three_types(9, 9, 9)
    plant["machine"][1]["min_count"] = 0
    result = workbench.check(plant)
    loads = {each["name"]: each for each in result.data["loads"]}
    assert [loads["A"][key] for key in ("least", "load", "most")] == pytest.approx([0, 2.5, 2.5])
    assert [loads["B"][key] for key in ("load", "fewest", "most")] == pytest.approx([0, 0, 5])
    assert "least" not in loads["C"]
    assert not any("leave no room" in note for note in result.data["notes"])


def test_a_type_that_the_shares_fill_needs_no_further_machine():
    """B must be bought and has room, so one A will do, though it could be kept busy throughout."""
    loads = workbench.check(three_types(9, 9, 9, parts=45)).data["loads"]
    assert [each["fewest"] for each in loads] == [1, 1, 1]


def reasons(result):
    rows = tables(result)["What each machine type earns its place by"].rows
    return {name: why.replace("\xa0", " ") for name, _, why in rows}


def one_of_each(a, b, pallets=1):
    stations = [{"name": name, "machines": [1]} for name in "ABC"]
    return {"pallets": pallets, "stations": stations, "shares": {"P.1": {"A": a, "B": b}}}


@pytest.mark.parametrize(("factor", "quickest"), [(1, ["A"]), (2, []), (3, ["B"])])
def test_the_quickest_type_is_so_with_its_time_factor(factor, quickest):
    overrides = [f"machine.A.time_factor={factor}"]
    result = workbench.evaluate(three_types(1, 1, 1), one_of_each(0.5, 0.5), overrides=overrides)
    assert [name for name, why in reasons(result).items() if "quickest" in why] == quickest


def test_a_type_that_stands_by_is_told_with_what_it_took():
    """A lone pallet always finds the quicker A free."""
    plant, design = three_types(1, 1, 1), one_of_each(0.001, 0.999)
    result = workbench.simulate(plant, design, jobs=1, replications=2, periods=2)
    why = reasons(result)
    assert why["A"].endswith("It stands by for P.1. In simulation it took all of P.1.")
    assert why["B"].endswith("It takes all of P.1. In simulation it took 0 % of P.1.")
    note = tables(result)["Which parts run where"].note
    assert "far from the plan" in note and "stands by" in note


def test_stress_names_no_workload_that_another_type_depends_on():
    plant = workbench.load_scenario(old_and_new())
    stations = [{"name": name, "machines": [1]} for name in ("Old mill", "New mill")]
    given = {"pallets": 4, "stations": stations, "shares": {"Old mill": {"Old mill": 1}}}
    inputs = {each.key: each for each in inputs_of(from_file(plant, load_design(given, plant)))}
    assert inputs["machine.Old mill.time_factor"].plain is None


def test_a_utilisation_says_that_it_leaves_out_failures_while_idle():
    for clock in ("working", "calendar"):
        overrides = [f'machine.C.failures={{mtbf=80, mttr=20, clock="{clock}"}}']
        result = workbench.evaluate(three_types(1, 1, 1), one_of_each(1, 0), overrides=overrides)
        assert ("idle equipment is down" in as_page(result.data)) == (clock == "calendar")


def test_also_does_says_that_it_leaves_out_a_time_factor():
    plant = workbench.load_scenario(old_and_new())
    slower = plant.with_overrides(["machine.Old mill.time_factor=1.2"])
    assert ["time_factor of 1.2" in " ".join(each.notes) for each in (plant, slower)] == [0, 1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ('part.Housing.route.2.also=[{machine="Five axes"}]', 'Did you mean "Five-axis"?'),
        ('part.Housing.route.2.also=[{machine="Four-axis"}]', 'names "Four-axis" twice'),
        ("machine.Five-axis.also_does={Four=0.9}", 'Did you mean "Four-axis"?'),
        ("machine.Five-axis.also_does={Five-axis=0.9}", "the type itself"),
        ("machine.Five-axis.also_does={Four-axis=0.9, four-axis=1}", "twice. Give it one factor"),
        ("machine.Five-axis.also_does={Four-axis=0}", "must be more than 0"),
        ("load_unload.also_does={Four-axis=1}", "cannot take a machine's work"),
        ("machine.Five-axis.max_count=0", 'leaves "Housing.4" with no type that may be bought'),
    ],
)
def test_a_bad_choice_gets_the_place_and_the_fix(change, words):
    with pytest.raises(workbench.InputError) as error:
        workbench.load_scenario(AXES).with_overrides([change])
    (mistake,) = error.value.mistakes
    assert words in mistake.message and change in mistake.place


def test_a_type_cannot_be_barred_in_a_plant_without_routes():
    with pytest.raises(workbench.InputError, match="no type that may be bought"):
        workbench.load_scenario("example1").with_overrides(["machine.Mill.max_count=0"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("machine.Five-axis.min_count=0", 'only it can do "Housing.4"'),
        ("load_unload.min_count=0", "min_count = 0 has no effect"),
        ("machine.Five-axis.also_does={Four-axis=90}", 'write "90 %"'),
    ],
)
def test_a_doubtful_choice_gets_a_note(change, words):
    assert words in " ".join(workbench.load_scenario(AXES).with_overrides([change]).notes)


@pytest.mark.parametrize(
    ("shares", "words"),
    [
        ({}, 'no shares for "Housing.2"'),
        ({"Housing.2": {"Four-axis": 0.75, "Five-axis": 0.5}}, "add up to 1.25"),
        ({"Housing.2": {"Lathe": 1}}, '"Lathe", which cannot do it'),
        ({"Housing.2": {"Four-axis": 0.5, "four-axis": 0.5}}, '"Four-axis" twice'),
        ({"Housing.2": {"Four-axis": 1}, "housing.2": {"Five-axis": 1}}, "has shares twice"),
        ({"Housing.9": {"Four-axis": 1}}, "not a step with a choice"),
    ],
)
def test_bad_shares_are_refused(shares, words):
    names = ("Four-axis", "Five-axis", "Load/unload")
    design = {"pallets": 10, "stations": [{"name": name, "machines": [2]} for name in names]}
    design["shares"] = {"Housing.3": {"Four-axis": 1}} | shares
    with pytest.raises(workbench.InputError, match=words):
        workbench.evaluate(AXES, design)
