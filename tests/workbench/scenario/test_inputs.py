"""Small files with the faults that real ones have, each against the figure worked by hand."""

from pathlib import Path

import pytest

import workbench
from tests.workbench.plants import QUICK
from tests.workbench.scenario.builders import only_mistake
from workbench.models.problem import problem_of
from workbench.scenario import load_scenario

INPUTS = Path(__file__).with_name("inputs")
LAYOUT = "transport.layout="


@pytest.fixture
def within(monkeypatch):
    return lambda folder: monkeypatch.chdir(INPUTS / folder)


def workloads(*overrides):
    scenario = load_scenario("plant.toml", overrides)
    return {role.name: role.makes[0].workload for role in scenario.roles}


def loop_time(*overrides):
    """The transport's work for one pallet, as stage 1 has it."""
    return problem_of(load_scenario("plant.toml", overrides)).transports[0].workloads[0]


@pytest.mark.parametrize("table", ["words", "slash", "rate", "per100"])
def test_units_in_headings(within, table):
    within("units-in-headings")
    assert workloads(f"parts={table}.csv") == {"Saw": 0.75, "Mill": 1.5}


def test_a_matrix_of_distances_needs_a_speed(within):
    within("matrix-units")
    assert "needs a speed" in only_mistake("plant.toml")
    # Two loaded trips of 0.2 min, before half of which the vehicle drives empty.
    for speed in ("60", "1 m/s", "3.6 km/h", "1000 mm/s"):
        assert loop_time(f"transport.speed={speed}") == pytest.approx(0.6)


def test_a_matrix_of_times_takes_its_unit_and_no_speed(within):
    within("matrix-units")
    assert loop_time(f"{LAYOUT}title_seconds.csv") == pytest.approx(0.6)
    timed = [f"{LAYOUT}corner_seconds.csv", "transport.speed=60"]
    assert "Remove the speed" in only_mistake("plant.toml", timed)


@pytest.mark.parametrize("table", ["export", "renamed"])
def test_an_export_with_units_and_set_ups(within, table):
    within("erp-export")
    assert workloads(f"parts={table}.csv") == {"Saw": 1.5 + 30 / 10, "Mill": 6 + 60 / 10}


def test_a_layouts_load_station_is_not_dropped(within):
    within("layout-with-lu")
    assert "Add load_unload" in only_mistake("plant.toml")
    assert loop_time("load_unload.workload=0") == pytest.approx(5 + 1 + 5)


def test_a_data_row_is_not_taken_for_the_header(within):
    within("header-row")
    assert workloads() == {"Saw": 2, "Machine": 5}


def test_a_matrix_with_names_on_one_side_or_none(within):
    within("bare-matrix")
    assert "places" in only_mistake("plant.toml")
    belt = "transport.kind=conveyor"
    assert loop_time(belt, f"{LAYOUT}top_only.csv") == 6
    assert loop_time(belt, 'transport.layout.places=["Saw", "Mill", "Wash"]') == 6
    assert loop_time(belt, 'transport.layout.places=["Saw", "Wash", "Mill"]') == 9


def test_a_triangular_time_has_a_mean_of_its_own(within):
    within("triangular")
    assert workloads("machine.Mill.workload=")["Mill"] == 8
    assert load_scenario("plant.toml", ["machine.Mill.workload=8"]).notes == ()
    [note] = load_scenario("plant.toml").notes
    assert "2.5, 3.1 and 9.4" in note


def test_an_input_buffer_alone_blocks_nothing(within):
    within("input-buffer-alone")
    [note] = load_scenario("plant.toml").notes
    assert "Nothing is ever blocked" in note
    blocking = ["machine.Saw.output_buffer=0"]
    result = workbench.simulate("plant.toml", "design.json", overrides=blocking, **QUICK)
    assert not any("blocked" in note for note in result.data["notes"])
    simulated = result.candidates[0]["simulated"]
    # Two equal exponential machines with no buffer between them work 2/3 of the time.
    assert abs(simulated["throughput"] - 320) < 2 * (simulated["high"] - simulated["low"])
    assert simulated["verdict"] == "short"
