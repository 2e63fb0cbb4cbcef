"""Open questions: where they are shown, that they follow the figures, and what settles them."""

import html
import io
import shlex

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook
from rich.console import Console

import workbench
from tests.workbench.plants import QUICK
from tests.workbench.scenario.builders import only_mistake
from tests.workbench.scenario.test_workbook import typed
from workbench.cli import main
from workbench.reports.terminal import show
from workbench.scenario import load_scenario, shipped_names

ROWS = [["part", "machine", "workload", "Nest", "Teardown", "Old"], ["A", "Saw", 8, 4, 5, 7]]
REST = '[demand]\nparts = 40\nperiod = 480\n[[machine]]\nname = "Saw"\ncost = 1000\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "r.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in ROWS))
    (tmp_path / "plant.toml").write_text(f'parts = {{file = "r.csv", ignore = "Old"}}\n{REST}')
    return tmp_path


def lines(scenario):
    """Those of the first question: to read "Nest" as a base quantity, or to ignore it."""
    return scenario.questions[0].message.split("`")[1::2]


def asked(scenario):
    return [each.message.split('"')[1] for each in scenario.questions]


def saw(scenario):
    return scenario.roles[0].makes[0].workload


@pytest.mark.parametrize(
    ("before", "after", "left"),
    [
        ('parts = "r.csv"\n', "{}\n", ["Teardown", "Old"]),
        ('parts = {file = "r.csv", ignore = ["Old"]}\n', "{}\n", ["Teardown"]),
        ('[parts]\nfile = "r.csv"\n', '[parts]\n{}\nfile = "r.csv"\n', ["Teardown", "Old"]),
    ],
)
def test_a_line_pasted_into_toml_settles_its_question_and_no_other(folder, before, after, left):
    path = folder / "plant.toml"
    path.write_text(before + REST)
    for line, workload in zip(lines(load_scenario(path)), (2, 8), strict=True):
        path.write_text(after.format(line) + REST)
        assert (asked(load_scenario(path)), saw(load_scenario(path))) == (left, workload)


def test_a_setting_typed_into_a_workbook_settles_it(folder):
    def loaded(*more):
        settings = {"setting": "value", "demand parts": 40, "demand period": 480}
        settings |= {"parts ignore": "Old", **dict(more)}
        machines = [["name", "cost"], ["Saw", 1]]
        rows = list(map(list, settings.items()))
        return load_scenario(
            typed(folder / "p.xlsx", Settings=rows, Machines=machines, Routings=ROWS)
        )

    said = lines(loaded())
    for setting, workload in zip((said[:2], said[2:]), (2, 8), strict=True):
        assert (asked(loaded(setting)), saw(loaded(setting))) == (["Teardown"], workload)


def test_an_option_added_to_the_command_settles_it():
    given = ["parts.ignore=Old", "part.A.mix=1"]
    for line, workload in zip(lines(load_scenario("plant.toml", given)), (2, 8), strict=True):
        scenario = load_scenario("plant.toml", [*given, shlex.split(line)[1]])
        assert (asked(scenario), saw(scenario)) == (["Teardown"], workload)


@pytest.mark.parametrize(("heading", "cell"), [("Uptime", 0.7), ("OEE", 0.8), ("unit", "s")])
def test_a_column_on_a_workbooks_own_sheet_is_settled_by_its_heading(folder, heading, cell):
    def loaded(heading):
        settings = [["setting", "value"], ["demand parts", 40], ["demand period", 480]]
        machines = [["name", "workload", "cost", heading], ["Saw", 2, 1, cell]]
        return load_scenario(typed(folder / "p.xlsx", Settings=settings, Machines=machines))

    [renamed] = lines(loaded(heading))
    assert loaded(renamed).questions == ()


def test_every_kind_of_result_has_them_apart_from_its_notes():
    design = workbench.design("plant.toml", top=1)
    design.save("saved.json")
    results = [
        design,
        workbench.check("plant.toml"),
        workbench.check("saved.json", overrides=["demand.parts=30"]),
        workbench.sweep("plant.toml", "demand.parts=30:40:10"),
        workbench.evaluate("plant.toml", design),
        workbench.simulate("plant.toml", design, **QUICK),
        workbench.study("plant.toml", top=1, **QUICK),
    ]
    for result in results:
        assert [each["place"] for each in result.data["questions"]] == ["r.csv, line 1"] * 2
        assert "Nest" not in " ".join(result.data["notes"])
    settled = workbench.check("plant.toml", overrides=['parts.ignore=["Nest", "Teardown", "Old"]'])
    assert settled.data["questions"] == []


def test_they_stand_beside_the_decision_in_every_rendering(folder):
    result = workbench.check("plant.toml")
    line, heading = lines(load_scenario("plant.toml"))[0], "2 open questions"
    console = Console(file=io.StringIO(), width=40)
    show(result.data, console)
    after_the_decision = console.file.getvalue().split(result.summary[:20])[1]
    assert heading in after_the_decision
    assert line in map(str.strip, after_the_decision.splitlines())
    result.save("r.html")
    for page in ((folder / "r.html").read_text(encoding="utf-8"), result._repr_html_()):
        assert f"<code>{line}</code>" in html.unescape(page)
        assert page.index(heading) < page.index("<table")
    result.save("r.xlsx")
    summary = load_workbook("r.xlsx")["Summary"]
    assert summary["A7"].value.startswith(heading)
    assert line in summary["A8"].value


@pytest.mark.parametrize("name", ["new.toml", "new.xlsx"])
def test_a_starter_keeps_them_until_they_are_deleted(name):
    figures = ["demand.parts=40", "demand.period=480", "machine.Saw.cost=9", "pallet.cost=1"]
    options = [word for each in figures for word in ("--set", each)]
    done = CliRunner().invoke(main, ["init", name, "--from", "r.csv", *options])
    assert "3 open questions" in done.output
    scenario = load_scenario(name)
    assert asked(scenario) == ["Nest", "Teardown", "Old"]
    assert scenario.questions[0].message.endswith("delete this question.")
    assert load_scenario(name, ["question="]).questions == ()


def test_a_saved_result_has_no_table_to_read_again():
    workbench.check("plant.toml").save("saved.json")
    assert "the scenario that names the table" in only_mistake("saved.json", ["parts.ignore=Nest"])


def test_the_shipped_plants_and_the_starters_raise_none():
    for name in ("new.toml", "new.xlsx"):
        assert workbench.write_starter(name).questions == load_scenario(name).questions == ()
    assert [name for name in shipped_names() if load_scenario(name).questions] == []
