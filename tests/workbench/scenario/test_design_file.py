import json
import math

import pytest

from tests.workbench.scenario.builders import cell, layout, mistakes, only_mistake
from workbench.scenario import load_design, load_scenario

SCENARIO = load_scenario("example1-alternatives")


def design(mill=None, **keys):
    stations = [
        {"name": "Load/unload", "machines": [3]},
        {"name": "Mill", "machines": [1, 1, 1]} | (mill or {}),
        {"name": "drill", "machines": [3, 1], "workloads": [13.1, 3.9]},
        {"name": "VTL", "machines": [2, 1]},
        {"name": "CMM", "machines": 2},
    ]
    return {"batch": 1, "pallets": 92, "vehicles": 2, "stations": stations} | keys


def test_stations_come_in_role_order():
    found = load_design(design(), SCENARIO)
    assert (found.batch, found.pallets, found.vehicles, found.transport) == (1, 92, 2, 0)
    assert [(s.name, s.machines, s.workloads) for s in found.stations] == [
        ("Mill", (1, 1, 1), None),
        ("Drill", (3, 1), (13.1, 3.9)),
        ("VTL", (2, 1), None),
        ("CMM", (2,), None),
        ("Load/unload", (3,), None),
    ]
    assert (found.stations[0].lows, found.stations[0].highs) == ((1, 1, 1), (11, 11, 11))
    assert found.notes == ()


def test_alternatives_are_chosen_by_name():
    mill = {"equipment": "mill b", "machines": [1, 1], "workloads": [4, "240 s"]}
    found = load_design(design(mill, transport="AGV B", batch=4), SCENARIO)
    assert (found.stations[0].make, found.stations[0].workloads, found.transport) == (1, (4, 4), 1)


@pytest.mark.parametrize("share", [4.3, 4.33, 4.3333, 4.34])
def test_rounded_workloads_are_rescaled(share):
    workloads = load_design(design({"workloads": [share] * 3}), SCENARIO).stations[0].workloads
    assert math.fsum(workloads) == pytest.approx(13, rel=1e-15)


def test_a_stations_buffers_override_the_scenarios():
    scenario = SCENARIO.with_overrides(["machine.*.input_buffer=4", "machine.*.output_buffer=2"])
    mill = {"input_buffer": [1, "unlimited", 3], "output_buffer": 0}
    first, second, *_ = load_design(design(mill), scenario).stations
    assert (first.input_buffers, first.output_buffers) == ((1, None, 3), (0, 0, 0))
    assert (second.input_buffers, second.output_buffers) == ((4, 4), (2, 2))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (design({"name": "Mil"}), 'Did you mean "Mill"?'),
        (design({"name": "Mill B"}), 'as its "equipment"'),
        (design(stations=design()["stations"][1:]), 'no station "Load/unload"'),
        (design(stations=[*design()["stations"], {"name": "LU", "machines": 1}]), "given twice"),
        (design({"equipment": "Mill C"}), 'Use one of "Mill", "Mill B"'),
        (design({"machines": [1, 0, 1], "workloads": [4, 4, 5]}), "must be 1 or more"),
        (design({"machines": [400, 400]}), "limit of 500"),
        (design({"workloads": [6, 7]}), "3 under machines but 2 under workloads"),
        (design({"workloads": [4, 4, 4]}), "add up to 12, but a part needs 13"),
        (design({"workloads": [4.25, 4.33, 4.33]}), "add up to 12.91"),
        (design({"input_buffer": [1]}), "1 under input_buffer"),
        (design(pallets=None, palets=9), 'Did you mean "pallets"?'),
        (design(pallets=10_001), "limit of 10,000"),
        (design(vehicles=0), 'Give "vehicles"'),
        (design(vehicles=-1), "must be 0 or more"),
        (design(batch=2), "holds at most 1"),
        (design(transport="Crane", batch=2), 'no transport "Crane"'),
        ({"scenario": {}, "points": []}, "no single design"),
        ({"scenario": {"time_unit": "h"}, "candidates": [{"design": design()}]}, 'are in "h"'),
        (cell(), "a scenario, not a design"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_one_mistake_gets_one_message(data, words):
    assert words in only_mistake(data, SCENARIO, load=load_design)


@pytest.mark.parametrize("transport", [None, {"kind": "conveyor", "workload": 1}])
def test_vehicles_need_a_fleet(transport):
    scenario = load_scenario(cell(transport=transport))
    data = {"pallets": 5, "stations": [{"name": n, "machines": [2]} for n in ("Mill", "Drill")]}
    found = load_design(data, scenario)
    assert (found.vehicles, found.transport) == (0, transport and 0)
    assert "no vehicles" in only_mistake(data | {"vehicles": 1}, scenario, load=load_design)


def test_the_layout_must_cover_the_designs_groups():
    scenario = load_scenario(cell(transport={"layout": layout("Mill 1", "Drill")}))
    stations = [{"name": name, "machines": [1, 1]} for name in ("Mill", "Drill")]
    data = {"pallets": 5, "vehicles": 1, "stations": stations}
    assert 'lacks "Mill 2"' in only_mistake(data, scenario, load=load_design)


@pytest.mark.parametrize(
    ("mill", "override", "words"),
    [
        ({"machines": [1, 1, 1, 1]}, "name=x", "groups = 4 where the scenario allows 3"),
        ({"workloads": [0.5, 6, 6.5]}, "name=x", "outside its bounds of 1 to 11"),
        ({}, "machine.Mill.min_count=4", 'do not allow 3 of "Mill"'),
        ({}, "transport.max_count=1", 'do not allow 2 of "AGV"'),
        ({}, "pallet.max_count=50", "the scenario allows 50"),
    ],
)
def test_a_what_if_gets_a_note(mill, override, words):
    [note] = load_design(design(mill), SCENARIO.with_overrides([override])).notes
    assert words in note


def test_bounds_that_rule_out_the_groups_are_set_aside():
    found = load_design(design({"machines": [3]}), SCENARIO)
    assert (found.stations[0].lows, found.stations[0].highs) == ((0,), (13,))
    assert "tools would not fit" in found.notes[0]
    assert "set aside" in found.notes[1]


@pytest.mark.parametrize(
    ("more", "pallets"),
    [
        ({"recommended": None}, 1),
        ({"recommended": 2}, 2),
        ({"recommended": 2, "tuned": None}, 2),
        ({"recommended": 2, "tuned": {"design": design(pallets=3)}}, 3),
    ],
)
def test_a_saved_result_gives_its_best_design(more, pallets):
    candidates = [{"rank": rank, "design": design(pallets=rank)} for rank in (1, 2)]
    result = {"format": 1, "scenario": SCENARIO.to_dict(), "candidates": candidates} | more
    assert load_design(result, SCENARIO).pallets == pallets


def test_a_json_file_from_a_windows_editor_opens(tmp_path):
    path = tmp_path / "design.json"
    path.write_text(json.dumps(design(), indent=1), encoding="utf-16", newline="\r\n")
    assert load_design(path, SCENARIO) == load_design(design(), SCENARIO)


def test_all_mistakes_in_a_toml_file_come_with_their_lines(tmp_path):
    path = tmp_path / "design.toml"
    path.write_text(
        'pallets = 0\nvehicles = 1\n[[stations]]\nname = "Mill"\nmachines = [1]\n'
        'workloads = [3]\n[[stations]]\nname = "Dril"\nmachines = [1]\n'
    )
    found = mistakes(path, load_scenario(cell()), load=load_design)
    assert [m.split(": ")[0] for m in found] == [f"{path}, line {n}" for n in (1, 2, 6, 8)]
