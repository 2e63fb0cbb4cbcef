"""Tools and whole steps in scenarios and designs."""

import pytest

from tests.workbench.scenario.builders import only_mistake, routed
from tests.workbench.tool_plants import gear_cell, gear_design
from workbench.scenario import load_design, load_scenario


def notes(*arguments):
    return " ".join(load_scenario(*arguments).notes)


def test_tools_make_steps_whole_and_are_one_tool_whatever_the_case():
    mill, wash = load_scenario(gear_cell()).roles
    assert mill.whole_steps and not wash.whole_steps
    assert [(s.name, s.load, [t.name for t in s.tools]) for s in mill.steps[:2]] == [
        ("Gear.1", 4, ["T1", "T2"]),
        ("Gear.3", 2, ["T2", "T3"]),
    ]
    assert mill.makes[0].group_counts == (1, 2, 3)


def test_a_routing_table_lists_tools(tmp_path):
    table = tmp_path / "routes.csv"
    table.write_text(
        "part,machine,workload,Tool list\nGear,Mill,8,T1;T2\nGear,Wash,4,\nGear,Mill,4,t2; T3\n"
        'Shaft,Mill,12,"T4;T5\nT6;\nT7"\n'
    )
    keys = gear_cell(parts=str(table))
    del keys["part"]
    assert load_scenario(keys).roles == load_scenario(gear_cell()).roles


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("tool.T1.slots=4", 'step "Gear.1" take 5 slots, and the largest magazine of "Mill" has 4'),
        ("machine.Mill.whole_steps=false", "list tools, so they are whole"),
        ("machine.Wash.whole_steps=perhaps", "must be true or false"),
        ("tool.T2.name=t1", "is given twice"),
        ("tool.T2.name=a;b", "parts one tool from the next"),
        ("machine.Mill.groups=4", "4 groups need a whole step each, and there are only 3"),
    ],
)
def test_mistakes(override, words):
    assert words in only_mistake(gear_cell(), [override])


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("tool.T2.name=T9", 'so they have no effect: "T9"'),
        ("part.Shaft.route.1.tools=T4, T5", 'read as one tool: "T4, T5"'),
        ("part.Shaft.route.1.tools=", 'take no slots: "Shaft.1"'),
        ("machine.Mill.magazine=", "taken to hold any number of tools"),
        ("machine.Mill.tools=80", "its own number of tools has no effect"),
        ('machine.Mill.alternative=[{name="Small", magazine=3}]', '"Small" is not tried'),
    ],
)
def test_notes(override, words):
    assert words in notes(gear_cell(), [override]) and words not in notes(gear_cell())


@pytest.mark.parametrize("mark", [" ", "/", "|"])
def test_lists_that_are_all_parted_by_another_mark_get_a_note(mark):
    plant = gear_cell()
    for step in (step for part in plant["part"] for step in part["route"] if "tools" in step):
        step["tools"] = mark.join(step["tools"])
    assert f'read as one tool: "T1{mark}T2"' in notes(plant)
    assert "read as one tool" not in notes(gear_cell(), ["part.Shaft.route.1.tools=Drill 1/2"])


def test_split_steps_get_a_note_on_whole_steps():
    assert "Set whole_steps = true" in notes(routed({"groups": 2}))
    assert "whole_steps" not in notes(routed()) + notes(routed({"groups": 2, "whole_steps": True}))
    counted = routed({"tools": 80, "magazine": 50, "whole_steps": True})
    assert "set only the number of groups" in notes(counted)


def test_the_workloads_of_a_design_follow_from_its_steps():
    given = gear_design([["shaft.1"], ["Gear.3"], ["Gear.1"]], [1, 1, 1], workloads=[4, 4, 4])
    design = load_design(given, load_scenario(gear_cell()))
    assert design.stations[0].workloads == (6, 2, 4)
    assert "they follow from its steps" in " ".join(design.notes)


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (gear_design([["Gear.1"], ["Shaft.1"]]), 'No group of "Mill" has "Gear.3"'),
        (gear_design([["Gear.1", "Gear.3"], ["Shaft.1", "Gear.1"]]), '"Gear.1" more than once'),
        (gear_design([["Gear.1", "Gear.2", "Gear.3"], ["Shaft.1"]]), 'has no step "Gear.2"'),
        (gear_design([["Gear.1"], ["Shaft.1", "Gear.3"]]), 'group 2 of "Mill" take 6 slots'),
        (gear_design(None, [2]), 'group 1 of "Mill" take 8 slots'),
        (gear_design(None, workloads=[6, 6]), 'its workloads follow from its "steps"'),
        (gear_design(None, [1] * 4), "there are only 3"),
        (gear_design(machines=[1, 1, 1]), "steps"),
        (gear_design([["Gear.1", "Gear.3", "Shaft.1"], []]), "must list a group's steps"),
    ],
)
def test_mistakes_in_a_design(design, words):
    assert words in only_mistake(design, load_scenario(gear_cell()), load=load_design)
