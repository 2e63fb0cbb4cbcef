"""The form follows from the keys, and a field means what the same key means with --set."""

import pytest

import workbench
from tests.workbench.plants import cell
from tests.workbench.serve.served import ROOT
from workbench.errors import InputError
from workbench.scenario.keys.base import described
from workbench.scenario.keys.machines import Machine
from workbench.serve.form import Form
from workbench.serve.plants import is_experiment, shipped

EVERYTHING = ROOT / "tests/workbench/scenario/samples/everything.toml"


def form_of(source):
    return Form(workbench.load_scenario(source))


def typed(form, changes):
    by_title = {field.title: name for name, field in form.fields.items()}
    return form.changed({by_title[title]: text for title, text in changes.items()})


@pytest.mark.parametrize("source", [EVERYTHING, *(n for n in shipped() if not is_experiment(n))])
def test_typing_what_the_fields_show_changes_nothing(source):
    form = form_of(source)
    shown = {name: field.text for name, field in form.fields.items()}
    again = Form(form.changed(shown)).fields
    assert again.keys() == shown.keys()
    for name, field in form.fields.items():  # a field shows ten digits
        is_number = isinstance(field.value, float)
        assert again[name].value == (pytest.approx(field.value) if is_number else field.value)


def test_every_plain_key_of_a_machine_has_a_field():
    keys = {field.key[2] for field in form_of("example1").fields.values() if 0 in field.key}
    assert keys == set(described(Machine)) - {"name", "alternative"}


def test_demand_costs_and_times_are_in_view():
    main = [f.title for f in form_of("example1").fields.values() if f.is_main]
    assert main[:4] == [
        "Demand · Parts to make",
        "Demand · In a period of",
        "Mill · Workload",
        "Mill · Cost",
    ]


@pytest.mark.parametrize(
    ("source", "changes", "overrides"),
    [
        ("example1", {"Demand · In a period of": "7,5 h"}, ["demand.period=450"]),
        ("example1", {"Drill · Cost": "$ 31 500"}, ["machine.Drill.cost=31500"]),
        ("example1", {"Mill · Groups": "3 to 4"}, ["machine.Mill.groups={min=3,max=4}"]),
        ("example1", {"Storage · Places": "4"}, ["storage.places=4"]),
        ("lights-out", {"HMC · MTBF": "", "HMC · MTTR": " "}, ["machine.HMC.failures="]),
        (
            "lights-out",
            {"Two shifts (in place of Operators) · Hours": "Mon-Fri 05:00-21:00; Sat 06:00-12:00"},
            ['crew.Two shifts.hours=["Mon-Fri 05:00-21:00", "Sat 06:00-12:00"]'],
        ),
        (
            "realistic",
            {"Pump housing, step 1: Mill · Work": "600 s"},
            ["part.Pump housing.route.1.workload=10"],
        ),
    ],
)
def test_a_field_sets_its_key(source, changes, overrides):
    changed = typed(form_of(source), changes)
    assert changed == workbench.load_scenario(source, overrides) != workbench.load_scenario(source)


def test_a_speed_shows_the_unit_of_a_plain_number():
    def layout(**unit):
        return {"places": ["Mill", "Drill"], "matrix": [[0, 9], [9, 0]], **unit}

    others = [
        {"name": "Heir", "speed": 50},
        {"name": "Feet", "layout": layout(unit="ft")},
        {"name": "Bare", "layout": layout()},
    ]
    form = form_of(cell(transport={"layout": layout(unit="m"), "speed": 72, "alternative": others}))
    units = [field.unit for field in form.fields.values() if field.key[-1] == "speed"]
    assert units == ["m/min", "m/min", "ft/min", "distance/min"]


def test_each_mistake_is_placed_at_its_field():
    changes = {"Demand · Parts to make": "", "Mill · Cost": "60,000", "VTL · Workload": "-1"}
    with pytest.raises(InputError) as caught:
        typed(form_of("example1"), changes)
    said = {mistake.place: mistake.message for mistake in caught.value.mistakes}
    assert said.keys() == changes.keys()
    assert "ambiguous" in said["Mill · Cost"]
