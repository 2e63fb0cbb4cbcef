import json
import pickle

import pytest

from tests.workbench.scenario.builders import EVERYTHING, cell, layout, routed
from workbench.scenario import STORAGE, load_scenario


def mill(data, make=0):
    return load_scenario(data).roles[0].makes[make]


def test_defaults_are_filled_in():
    scenario = load_scenario(cell())
    make = scenario.roles[0].makes[0]
    assert (make.group_counts, make.bounds(1)) == ((1,), ((0,), (12,)))
    assert (make.min_count, make.max_count, make.available) == (1, None, 960)
    assert make.time.distribution == "exponential"
    assert (make.failures, make.input_buffer, make.output_buffer) == (None, None, None)
    assert (scenario.transports, scenario.products, scenario.notes) == ((), (), ())
    assert (scenario.pallets.price(1), scenario.pallets.max_batch) == (5, 1)
    assert (scenario.storage_places, scenario.buffer_cost, scenario.repairers) == (0, None, None)


@pytest.mark.parametrize(("unit", "expected"), [("s", 90), ("min", 1.5), ("Hours", 0.025)])
def test_a_time_with_its_own_unit_is_converted(unit, expected):
    assert mill(cell({"workload": "90 s"}, time_unit=unit)).workload == expected


@pytest.mark.parametrize(("tools", "groups"), [(50, 1), (51, 2), (100, 2), (110, 3)])
def test_groups_follow_tools_and_magazine(tools, groups):
    assert mill(cell({"tools": tools, "magazine": 50})).group_counts == (groups,)


def test_impossible_group_counts_leave_a_range_with_a_note_each():
    keys = {"groups": {"min": 1, "max": 6}, "tools": 60, "magazine": 50}
    scenario = load_scenario(cell(keys | {"min_workload": 2.2, "max_workload": 4}))
    assert scenario.roles[0].makes[0].group_counts == (3, 4, 5)
    assert [note.split(": ")[1].split()[0] for note in scenario.notes] == [
        "tools",
        "max_workload",
        "min_workload",
    ]


def test_bounds_that_just_fit_survive_rounding():
    keys = {"workload": 0.3, "groups": 3, "min_workload": 0.1, "max_workload": 0.1}
    assert mill(cell(keys)).group_counts == (3,)


def test_an_alternative_inherits_all_that_it_leaves_out():
    base = {"groups": 4, "tools": 90, "magazine": 30, "failures": {"mtbf": 900, "mttr": 100}}
    others = [
        {"name": "B", "cost": 700, "failures": {"mttr": 300}, "input_buffer": "unlimited"},
        {"name": "C", "magazine": 45, "failures": {"mttr": 0}},
    ]
    a, b, c = load_scenario(cell(base | {"input_buffer": 2, "alternative": others})).roles[0].makes
    assert [make.cost for make in (a, b, c)] == [600, 700, 600]
    assert [make.group_counts for make in (a, b, c)] == [(4,), (4,), (2,)]
    assert [make.input_buffer for make in (a, b, c)] == [2, None, 2]
    assert (a.failures.availability, b.failures.availability, c.failures) == (0.9, 0.75, None)


def test_routes_give_the_workloads_and_an_alternative_scales_them():
    scenario = load_scenario(routed({"alternative": [{"name": "Fast", "workload": 3.5}]}))
    assert [product.share for product in scenario.products] == [0.25, 0.75]
    assert [(s.role, s.machine) for s in scenario.products[0].route][:2] == [
        (0, "Mill"),
        (1, "Drill"),
    ]
    workloads = [(make.workload, make.scale) for role in scenario.roles for make in role.makes]
    assert workloads == [(7, 1), (3.5, 0.5), (1.5, 1)]


def test_load_unload_comes_last_and_keeps_its_workload_beside_routes():
    role = load_scenario(routed(load_unload={"workload": 0, "cost": 1})).roles[-1]
    assert (role.name, role.is_load_unload, role.makes[0].workload) == ("Load/unload", True, 0)


def test_no_spread_is_a_constant():
    assert mill(cell({"time": {"distribution": "Gamma", "cv": 0}})).time.distribution == "constant"


def test_a_transport_alternative_brings_its_own_pallets():
    plain, large = load_scenario("example1-alternatives").transports
    assert (plain.workloads, plain.pallet.price(1)) == ((5,), 600)
    assert (large.workload(3), large.pallet.price(3), large.time) == (7, 900, plain.time)


def test_a_conveyor_drops_what_only_a_fleet_has():
    fleet, belt = load_scenario(EVERYTHING).transports
    assert (fleet.max_count, fleet.dispatch, fleet.handling) == (8, "nearest", 0.25)
    assert (belt.max_count, belt.failures, belt.layout, belt.handling) == (None, None, None, 0)
    with pytest.raises(ValueError, match="layout"):
        fleet.workload(1)


def test_a_group_has_its_own_place_or_that_of_its_type():
    transport = {"layout": layout("mill", "Mill 2", "Drill", "L/UL"), "speed": 2, "cost": 1}
    data = cell({"groups": 3}, transport=transport, load_unload={"workload": 1, "cost": 1})
    travel = load_scenario(data).transports[0].layout
    assert [travel.time(("Mill", group), ("Drill", 1)) for group in (1, 2, 3)] == [6.5, 11.5, 6.5]
    assert travel.time(("Drill", 1), ("Mill", 2)) == 16
    assert travel.index(STORAGE) == travel.index(("Load/unload", 1)) == 3


def test_a_number_in_a_name_is_not_a_group():
    machines = [{"name": name, "workload": 9, "cost": 1, "groups": 2} for name in ("M1", "M11")]
    transport = {"layout": layout("M1", "M11", "M12", "M11 2"), "cost": 1}
    travel = load_scenario(cell(machine=machines, transport=transport)).transports[0].layout
    assert [travel.index((name, g)) for name in ("M1", "M11") for g in (1, 2)] == [0, 0, 1, 3]


def test_a_saved_scenario_is_equal_and_needs_no_other_file(tmp_path):
    scenario = load_scenario(EVERYTHING)
    path = tmp_path / "result.json"
    path.write_text(json.dumps({"format": 1, "scenario": scenario.to_dict(), "candidates": []}))
    again = load_scenario(path)
    assert again == scenario
    assert (again.roles, again.transports) == (scenario.roles, scenario.transports)
    assert again != scenario.with_overrides(["pallet.cost=501"])
    assert pickle.loads(pickle.dumps(scenario)) == scenario


def test_a_saved_scenario_still_follows_the_keys_that_others_depend_on():
    saved = load_scenario("example1-alternatives").to_dict()
    changes = ["demand.period=480", "machine.Mill.tools=160", "machine.Mill.min_workload=0.5"]
    other = load_scenario(saved, changes).roles[0].makes[1]
    assert (other.available, other.group_counts, other.min_workload) == (480, (3,), 0.5)


def test_the_callers_dict_is_left_alone():
    data = cell()
    load_scenario(data, ["machine.Mill.cost=1"])
    assert data == cell()
