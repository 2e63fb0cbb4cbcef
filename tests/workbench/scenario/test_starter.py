"""Starters and shipped scenarios."""

import re

import pytest

from tests.workbench.scenario.builders import EVERYTHING, only_mistake
from workbench.scenario import load_scenario, shipped_names, starter, write_starter


@pytest.mark.parametrize("example", [None, "example1-alternatives", "realistic"])
def test_both_starters_hold_the_same_scenario(tmp_path, example):
    for name in ("plant.toml", "plant.xlsx"):
        write_starter(tmp_path / name, example)
    from_toml, from_workbook = (load_scenario(tmp_path / f"plant.{s}") for s in ("toml", "xlsx"))
    assert from_toml == from_workbook == load_scenario(example or tmp_path / "plant.toml")
    assert from_toml.notes == from_workbook.notes


def test_every_line_that_the_starter_switches_off_works(tmp_path):
    path = tmp_path / "plant.toml"
    write_starter(path)
    path.write_text(re.sub(r"(?m)^# (?=\[|\w+ = )", "", path.read_text()))
    scenario = load_scenario(path)
    assert [make.group_counts for make in scenario.roles[0].makes] == [(2, 3), (2, 3)]
    assert (scenario.repairers, scenario.storage_places, scenario.notes) == (1, 20, ())


def test_an_example_with_tables_becomes_one_file(tmp_path, monkeypatch):
    monkeypatch.setattr(starter, "shipped_path", lambda name: EVERYTHING)
    write_starter(tmp_path / "plant.toml", "everything")
    assert load_scenario(tmp_path / "plant.toml") == load_scenario(EVERYTHING)
    assert (tmp_path / "plant.toml").read_text(encoding="utf-8").startswith("# Uses every key")


def test_a_file_is_replaced_only_by_force(tmp_path):
    path = tmp_path / "plant.toml"
    path.write_text("mine")
    assert "--force" in only_mistake(path, load=write_starter)
    assert path.read_text() == "mine"
    write_starter(path, force=True)
    assert load_scenario(path).name == "My machining cell"


@pytest.mark.parametrize(
    ("name", "example", "words"),
    [
        ("plant.csv", None, ".toml or .xlsx"),
        ("no/plant.toml", None, "does not exist"),
        ("plant.toml", "exampel2", 'Did you mean "example2"?'),
    ],
)
def test_a_starter_that_cannot_be_written_leaves_nothing(tmp_path, name, example, words):
    assert words in only_mistake(tmp_path / name, example, load=write_starter)
    assert not list(tmp_path.iterdir())


def test_every_shipped_scenario_loads_and_needs_no_remark():
    names = shipped_names()
    experiments = {
        f"{plant}{costs}-{demand}-{bounds}"
        for plant in "ABCDE"
        for costs in (1, 2)
        for demand in (100, 200)
        for bounds in ("loose", "tight")
    }
    assert names[0] == "example1"
    assert experiments < set(names)
    for name in [*experiments, "example1", "example2", "plant-12-types", "plant-20-types"]:
        assert load_scenario(name).notes == ()


def test_example_1_has_the_papers_figures():
    scenario = load_scenario("example1")
    makes = [role.makes[0] for role in scenario.roles]
    assert [(m.name, m.workload, m.cost, m.group_counts) for m in makes] == [
        ("Mill", 13, 60000, (3,)),
        ("Drill", 17, 30000, (2,)),
        ("VTL", 14, 50000, (2,)),
        ("CMM", 7, 40000, (1,)),
        ("Load/unload", 10, 10000, (1,)),
    ]


def test_a_users_file_wins_and_a_missing_one_is_not_replaced_by_ours(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert 'For the shipped scenario, write "example1"' in only_mistake("example1.toml")
    assert load_scenario("scenarios/example1.toml") == load_scenario("Example1")
    write_starter("mine.toml")
    (tmp_path / "mine.toml").rename("example1")
    assert load_scenario("example1").name == "My machining cell"
