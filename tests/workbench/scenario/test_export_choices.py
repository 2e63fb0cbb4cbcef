"""Exports with several machines for a step, with scrap or yield, and with a person's time."""

import shlex
from pathlib import Path

import pytest

import workbench
from tests.workbench.scenario.builders import mistakes
from workbench.scenario import load_scenario
from workbench.scenario.workbook.writer import as_workbook

OURS = "part,step,machine,workload"
SAP = "Material,Sequence,OpAc,Work center,Base quantity,Machine time (min)\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plant(text, *types, **keys):
    Path("r.csv").write_text(text, encoding="utf-8")
    machines = [{"name": name, "cost": 1000} for name in types or ("Saw", "Mill")]
    return {"parts": "r.csv", "demand": {"parts": 40, "period": 480}, "machine": machines} | keys


def routes(scenario):
    """For each part and step, the time at each type that can do it."""
    return [
        [{option.machine: option.workload for option in step} for step in product.steps]
        for product in scenario.products
    ]


def answers(question):
    return [shlex.split(line)[-1] for line in question.message.split("`")[1::2]]


EITHER, BOTH = [[{"Saw": 2, "Mill": 3}]], [[{"Saw": 2}, {"Mill": 3}]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{OURS}\nA,10,Saw,2\nA,10,Mill,3\n", EITHER),
        (f"{OURS}\nA,2,Mill,7\nA,1,Saw,2\nA,3,Saw,1\nA,1,Mill,3\n",
         [[{"Saw": 2, "Mill": 3}, {"Mill": 7}, {"Saw": 1}]]),
        ("Item,Op,Machine,Base qty,Minutes\nA,1,Saw,10,20\nA,1,Mill,100,300\n", EITHER),
        (f"{OURS}\nA,1,Saw or Mill,2\n", [[{"Saw": 2, "Mill": 2}]]),
        (f'{OURS}\nA,1,"Saw, Mill",2\nB,1,mill/saw,4\n',
         [[{"Saw": 2, "Mill": 2}], [{"Mill": 4, "Saw": 4}]]),
        ("Item,Machine,Minutes,Alternative work centre\nA,Saw,2,Mill\nA,Mill,3,\n",
         [[{"Saw": 2, "Mill": 2}, {"Mill": 3}]]),
    ],
)  # fmt: skip
def test_what_plainly_is_a_choice(text, expected):
    scenario = load_scenario(plant(text))
    assert (routes(scenario), scenario.questions) == (expected, ())


@pytest.mark.parametrize(
    ("text", "read", "settled"),
    [
        ("part,operation,machine,workload\nA,Cut,Saw,2\nA,Cut,Mill,3\n", EITHER, [EITHER, BOTH]),
        ("part,description,machine,workload\nA,Pin,Saw,2\nA,Pin,Mill,3\n", BOTH, [EITHER, BOTH]),
        (
            f"{SAP}A,1,0010,Mill,1,3\nA,0,0010,Saw,1,2\n",
            EITHER,
            [EITHER, [[{"Saw": 2}]], [[{"Mill": 3}, {"Saw": 2}]]],
        ),
    ],
)
def test_or_against_then_is_a_question_that_each_answer_settles(text, read, settled):
    scenario = load_scenario(data := plant(text))
    [question] = scenario.questions
    assert routes(scenario) == read
    assert scenario.part[0].route[0].machine == "Saw"
    found = [load_scenario(data, [line]) for line in answers(question)]
    assert [(routes(each), each.questions) for each in found] == [(each, ()) for each in settled]


@pytest.mark.parametrize(("wish", "only"), [("first", {"Saw": 2}), ("Mill", {"Mill": 3})])
def test_prefer_reads_one_machine(wish, only):
    scenario = load_scenario(plant(f"{OURS}\nA,1,Saw,2\nA,1,Mill,3\n"), [f"parts.prefer={wish}"])
    assert (routes(scenario), len(scenario.roles)) == ([[only]], 1)


def test_to_settle_the_routes_leaves_the_choice_of_machines():
    rows = "A,1,Saw,2,{0}\nA,1,Mill,3,{0}\nA,1,Saw,9,{1}\n"
    text = f"{OURS},Version\n" + rows.format("a", "b") + rows.format("c", "d").replace("A", "B")
    [question] = load_scenario(data := plant(text)).questions
    assert routes(load_scenario(data, answers(question)[:1])) == EITHER * 2


def test_a_machine_that_the_plant_lacks_is_a_question():
    data = plant(f"{OURS}\nA,1,Mil,1\nA,1,Saw,2\nA,2,Mill,3\n")
    [question] = (scenario := load_scenario(data)).questions
    assert (question.place, routes(scenario)) == ("r.csv, line 2", BOTH)
    assert 'Did you mean "Mill"?' in question.message
    assert load_scenario(data, answers(question)).questions == ()


def test_a_list_that_is_also_the_name_of_a_type():
    text = f'{OURS}\nA,1,"H1,H2",6\nB,1,H1,6\nC,1,H2,6\nD,1,H1/H2,1\n'
    scenario = load_scenario(data := plant(text, "H1,H2", "H1", "H2", "H1/H2"))
    assert [role.name for role in scenario.roles] == ["H1", "H2", "H1/H2"]
    [question] = scenario.questions
    as_list, as_type = (load_scenario(data, [line]) for line in answers(question))
    assert [routes(as_list)[0], routes(as_type)[0]] == [[{"H1": 6, "H2": 6}], [{"H1,H2": 6}]]
    Path("p.xlsx").write_bytes(as_workbook(as_type.to_dict()))
    assert load_scenario("p.xlsx") == as_type


def test_a_step_has_one_scrap_wherever_it_is_done():
    scenario = load_scenario(plant(f"{OURS},scrap\nA,1,Saw,2,0.1\nA,1,Mill,3,0.2\n"))
    assert "differ in scrap" in scenario.questions[0].message
    assert scenario.part[0].route[0].scrap == 0.1


def test_probabilities_that_add_up_may_be_the_machines_shares():
    data = plant(f"{OURS},probability\nA,1,Saw,2,0.5\nA,1,Mill,3,0.5\nA,2,Saw,1,\n")
    [question] = load_scenario(data).questions
    assert "only 50 % of pallets take" in question.message
    settled = load_scenario(data, answers(question))
    Path("p.xlsx").write_bytes(as_workbook(settled.to_dict()))
    assert (settled.questions, load_scenario("p.xlsx").questions) == ((), ())


def test_a_share_under_a_heading_of_yield_in_percent_is_refused():
    data = with_loss("Yield %", 0.9, 1)
    with pytest.raises(workbench.InputError, match="For 90 %, write 90, or set"):
        load_scenario(data)
    assert load_scenario(data, ['parts.units={scrap = "share"}']).part[0].route[0].scrap == 0.1


def with_loss(heading, first, second):
    return plant(f"Item,Machine,Minutes,{heading}\nA,Saw,9,{first}\nA,Mill,4,{second}\n")


def loads(scenario):
    return [role.makes[0].workload for role in scenario.roles]


@pytest.mark.parametrize(
    "column",
    [("FPY", 0.9, 0.8), ("Yield", 90, 80), ("Yield", "90 %", "80%"), ("Scrap %", 10, 20),
     ("Scrap", 0.1, 0.2), ("Ausschuss", "10 %", "20 %"), ("Scrap %,Yield", "0,90", "0,80")],
)  # fmt: skip
def test_losses_are_made_again(column):
    scenario = load_scenario(with_loss(*column))
    assert loads(scenario) == pytest.approx([9 / 0.9 / 0.8, 4 / 0.8])
    assert scenario.questions == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("MATNR,ARBPL,VGW02,VGE02,AUFAK\nA,Saw,6,MIN,0.5\nA,Mill,10,MIN,15\n",
         [6 / 0.995 / 0.85, 10 / 0.85]),
        ("Routing No.,No.,Run Time (min),Scrap Factor %\n1,Saw,6,0\n1,Mill,10,25\n", [7.5, 12.5]),
    ],
)  # fmt: skip
def test_each_system_has_its_own_meaning_of_scrap(text, expected):
    scenario = load_scenario(plant(text))
    assert (loads(scenario), scenario.questions) == (pytest.approx(expected), ())


@pytest.mark.parametrize(
    ("column", "read", "settled"),
    [(("Scrap", 0, 0.5), 8, [4 / 0.995, 8, 4]), (("Reject rate", 0, 20), 5, [5, 4])],
)
def test_a_share_or_a_percentage_is_never_guessed(column, read, settled):
    [question] = (scenario := load_scenario(data := with_loss(*column))).questions
    found = [load_scenario(data, [line]) for line in answers(question)]
    assert [loads(each)[1] for each in (scenario, *found)] == pytest.approx([read, *settled])
    assert not any(each.questions for each in found)


@pytest.mark.parametrize(
    ("cell", "words"), [("5", "write 5 % or 0.05"), ("100 %", "below 100 %"), ("-0.1", "from 0")]
)
def test_a_bad_scrap_gets_its_cell(cell, words):
    [said] = mistakes(plant(f"{OURS},scrap\nA,1,Saw,2,{cell}\nA,2,Mill,3,\n"))
    assert said.startswith('r.csv, line 2, column "scrap"') and words in said


def test_a_persons_time_matters_once_a_machine_has_a_crew():
    text = (
        "MATNR,ARBPL,BMSCH,VGW02,VGE02,VGW03,VGE03,Parts per pallet\n"
        "A,Saw,10,1,H,20,MIN,2\nA,Mill,1,3,MIN,1,MIN,2\n"
    )
    data = plant(text, crew=[{"name": "Team"}])
    assert load_scenario(data).questions == ()
    data["machine"][0]["crew"] = "Team"
    [question] = load_scenario(data).questions
    scenario = load_scenario(data, answers(question)[:1])
    assert [step.attended for step in scenario.part[0].route] == [2 * 20 / 10, None]
    assert scenario.questions == ()


@pytest.mark.parametrize("name", ["p.toml", "p.xlsx"])
def test_a_starter_keeps_it_all_and_frees_what_no_step_needs(name):
    plant(
        "Item,Op,Machine,Minutes,Setup (min),Operator time (min),Scrap %\n"
        "A,1,Saw,2,,1,5\nA,1,Laser,1,30,0.5,5\nA,2,Saw,3,,,\n"
    )
    filled = ["demand={parts=9, period=480}", "*.cost=5", "crew.*.cost=5", "part.A.lot=10"]
    workbench.write_starter(name, routings="r.csv")
    scenario = load_scenario(name, [*filled, "pallet.cost=1"])
    assert [(m.name, m.min_count) for m in scenario.machine] == [("Saw", None), ("Laser", 0)]
    laser = {"machine": "Laser", "workload": 1, "setup": 30, "attended": 0.5}
    assert scenario.to_dict()["part"][0]["route"] == [
        {"machine": "Saw", "workload": 2, "scrap": 0.05, "attended": 1, "also": [laser]},
        {"machine": "Saw", "workload": 3},
    ]
