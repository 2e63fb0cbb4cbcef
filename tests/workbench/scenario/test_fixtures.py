"""Fixtures and clampings in a scenario, a routing table and a design."""

import pytest

from tests.workbench.scenario.builders import clamped, layout, only_mistake
from workbench.scenario import load_design, load_scenario, write_starter

TABLE = """\
part,mix,clamping,step,fixture,per pallet,load (s),machine,workload
A,1,2,10,Vice,1,,Drill,6
A,,,20,,,,Mill,6
A,,1,10,Plate,4,120,Mill,4
B,3,,10,vice,,,Mill,6
"""


def from_table(tmp_path, text=TABLE):
    (tmp_path / "routes.csv").write_text(text)
    return clamped(part=None, parts=str(tmp_path / "routes.csv"))


def test_steps_are_numbered_over_all_clampings_and_each_clamping_is_loaded():
    scenario = load_scenario(clamped(), ["part.A.route.3.workload=10"])
    assert [(s.name, s.workload) for s in scenario.products[0].route] == [
        ("A.1", 4),
        ("A.2", 6),
        ("A.3", 10),
    ]
    assert [role.makes[0].workload for role in scenario.roles] == [8, 1.5, 5.5]
    assert scenario == load_scenario(clamped(), ["part.A.clamping.2.route.2.workload=10"])
    assert not scenario.notes


def test_a_faster_load_station_is_as_much_faster_in_every_clamping():
    scenario = load_scenario(clamped(), ['load_unload.alternative=[{name="Robot", workload=1}]'])
    assert [make.workload for make in scenario.roles[-1].makes] == pytest.approx([5.5, 1.1])


def test_a_routing_table_says_the_same(tmp_path):
    assert load_scenario(from_table(tmp_path)) == load_scenario(clamped())


def test_a_starter_from_such_a_table_lists_its_fixtures(tmp_path):
    write_starter(tmp_path / "plant.toml", routings=from_table(tmp_path)["parts"])
    text = (tmp_path / "plant.toml").read_text().replace('"?"', "50")
    (tmp_path / "plant.toml").write_text(text)
    scenario = load_scenario(tmp_path / "plant.toml")
    assert [(each.name, each.cost) for each in scenario.fixtures] == [("Plate", 50), ("vice", 50)]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("20,,,,Mill", "20,Plate,,,Mill", 'line 3, column "fixture": "A" has a fixture of "Vice"'),
        ("load (s),machine,workload", "load,machine,workload (h)", 'the unit of "load"'),
        ("Plate,4", "Plate,2.5", "per_pallet must be a whole number"),
    ],
)
def test_mistakes_in_a_table(tmp_path, old, new, said):
    assert said in only_mistake(from_table(tmp_path, TABLE.replace(old, new)))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (["part.B.fixture=Vise"], 'There is no fixture "Vise". Did you mean "Vice"?'),
        (["part.A.per_pallet=2"], "part.A.per_pallet is given beside clampings"),
        (["part.B.route="], "part.B.route is missing"),
        (["load_unload="], "A load time needs a station"),
        (["load_unload.workload="], "It is for the loops that have no load of their own"),
        (["fixture.Vice.min_count=3", "fixture.Vice.max_count=2"], "above its max_count of 2"),
        (["part.A.route.2.machine=Dril"], 'The route of "A" names "Dril"'),
    ],
)
def test_mistakes(changes, said):
    assert said in only_mistake(clamped(), changes)


def test_a_layout_needs_one_place_at_which_loops_begin():
    data = clamped(load_unload=None, transport={"cost": 1, "layout": layout("Mill", "Drill")})
    assert "Add load_unload" in only_mistake(data, ["part.A.clamping.1.load="])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (["part.A.clamping.1.fixture=Vice"], 'so none is bought: "Plate"'),
        (["fixture="], "taken to be plentiful and free"),
        (["fixture=", "demand.open_orders=5"], "open_orders has no effect"),
        (["fixture.Vice.cost="], 'count as free: "Vice"'),
        (["part.B.fixture="], 'a loop with no fixture, which never waits: "B"'),
        (["part.B.per_pallet=2", "pallet.max_batch=3"], "max_batch has no effect"),
        (["part.B.load=1", "part.A.clamping.2.load=1"], "load_unload.workload has no effect"),
    ],
)
def test_notes(changes, said):
    assert said in " ".join(load_scenario(clamped(), changes).notes)


def test_a_design_counts_fixtures_by_name():
    scenario = load_scenario(clamped(), ["fixture.Vice.max_count=2"])
    stations = [{"name": role.name, "machines": [1]} for role in scenario.roles]

    def design(fixtures):
        return {"pallets": 5, "stations": stations, "fixtures": fixtures}

    found = load_design(design({"VICE": 3}), scenario)
    assert found.fixtures == (None, 3)
    assert 'no count of "Plate"' in found.notes[0]
    assert 'do not allow 3 of fixture "Vice"' in found.notes[1]
    for wrong, said in [
        ({"Vise": 1}, 'Did you mean "Vice"?'),
        ({"Vice": 0}, "fixtures.Vice must be"),
        ([3], "a count for each name"),
    ]:
        assert said in only_mistake(design(wrong), scenario, load=load_design)
