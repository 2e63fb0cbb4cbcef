"""A design's bill and its steps, against figures worked by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench
from tests.workbench.plants import cell, design
from workbench.models.changes import changes
from workbench.models.design import from_file, from_network
from workbench.models.plant import plant_of
from workbench.models.resources import PALLETS, VEHICLES, Kind, Resource
from workbench.scenario import load_design


def built(chosen, **more):
    keys = cell(**{"pallet": {"cost": 900, "wip_cost": 50, "max_batch": 2}, **more})
    keys["machine"][0] |= {"groups": 2, "max_count": 4, "input_buffer": 2}
    scenario = workbench.load_scenario(keys)
    return from_file(scenario, load_design(chosen, scenario))


PRICED = built(design(7, mills=(2, 1), vehicles=2, batch=2), buffers={"cost": 800})
SECOND_MILLS, SECOND_BUFFER = Resource(Kind.MACHINES, 0, 1), Resource(Kind.INPUT_BUFFER, 0, 1)


def test_the_bill_is_the_cost():
    assert [(item.name, count) for item, count in PRICED.bill.items()] == [
        ("Mill", 3),
        ("Drill", 1),
        ("AGV", 2),
        ("Pallet", 7),
        ("Part in process", 14),
        ("Buffer place", 4),
    ]
    assert PRICED.cost == 120_000 + 15_000 + 10_000 + 6_300 + 700 + 3_200
    assert PRICED.network.cost == PRICED.cost


@settings(derandomize=True, max_examples=25)
@given(st.sampled_from(list(PRICED.counts)), st.sampled_from([-1, 1]))
def test_any_step_costs_its_price_and_reaches_the_plant(resource, step):
    if moved := PRICED.stepped([resource], step):
        assert moved.cost - PRICED.cost == step * PRICED.price(resource)
        assert len(changes(PRICED, moved)) == 1
        assert plant_of(moved) != plant_of(PRICED)
        assert moved.stepped([resource], -step) == PRICED


def test_limits_hold_for_a_type_as_a_whole():
    assert PRICED.stepped([SECOND_MILLS], 1).machines(0) == (2, 2)
    assert PRICED.stepped([SECOND_MILLS], 2) is None


def test_no_step_empties_a_group_or_the_fleet():
    assert PRICED.stepped([SECOND_MILLS], -1) is None
    assert PRICED.stepped([VEHICLES], -2) is None
    assert PRICED.stepped([SECOND_BUFFER], -5).counts[SECOND_BUFFER] == 0


def test_a_conveyor_is_bought_once():
    belt = built(
        design(7, mills=(2, 1), vehicles=0),
        transport={"kind": "conveyor", "name": "Belt", "workload": 4, "cost": 9000},
    )
    assert belt.equipment == "3 Mill, 1 Drill, 1 Belt, 7 pallets"
    assert belt.cost == 120_000 + 15_000 + 9_000 + 7 * 950
    assert belt.stepped([VEHICLES], 1) is None


@pytest.mark.parametrize("pallets", [1, 30])
def test_stage_1_gives_back_the_design_that_it_was_given(pallets):
    given = PRICED.with_counts({PALLETS: pallets})
    assert from_network(given.scenario, given.network) == given
