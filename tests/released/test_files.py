"""Files that the release saved open whole. Nothing in `files` may be edited or made again."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import workbench
from workbench.cli import main

FILES = Path(__file__).with_name("files")
COMMANDS = ("study", "design", "evaluate", "simulate", "audit", "tune", "sweep", "check", "fit")


def saved(name):
    return json.loads((FILES / name).read_text(encoding="utf-8"))


def cut_to(released, now):
    """`now` without the keys that have been added since."""
    if isinstance(released, dict) and isinstance(now, dict):
        return {key: cut_to(released[key], now[key]) for key in released if key in now}
    if isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        return list(map(cut_to, released, now))
    return now


@pytest.mark.parametrize("name", ["scenario.toml", "scenario.xlsx", "check.json"])
def test_a_scenario_with_every_key(name):
    released = saved("check.json")
    assert (
        cut_to(released["scenario"], workbench.load_scenario(FILES / name).to_dict())
        == released["scenario"]
    )
    loads = workbench.check(FILES / name).data["loads"]
    assert [row["load"] for row in loads] == pytest.approx([r["load"] for r in released["loads"]])


@pytest.mark.parametrize("name", ["design-file.json", "evaluate.json"])
def test_a_design_costs_and_makes_what_it_did(name):
    (released,) = saved("evaluate.json")["candidates"]
    (now,) = workbench.evaluate(FILES / "scenario.toml", FILES / name).candidates
    assert now["cost"] == pytest.approx(released["cost"])
    assert now["analytic"]["throughput"] == pytest.approx(released["analytic"]["throughput"])
    assert released["design"].keys() <= now["design"].keys()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_result_opens_whole(command):
    result = workbench.load_result(FILES / f"{command}.json")
    assert result.to_dict() == saved(f"{command}.json")
    tables = saved("tables.json")[command]
    assert result.to_frame().equals(result.to_frame(next(iter(tables))))
    for table, columns in tables.items():
        assert set(columns) <= set(result.to_frame(table).columns)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_result_renders(command, tmp_path):
    outputs = [f"--output={tmp_path}/result.{kind}" for kind in ("html", "xlsx", "csv")]
    done = CliRunner().invoke(main, ["report", str(FILES / f"{command}.json"), *outputs])
    assert done.exit_code == 0, done.output
    book = openpyxl.load_workbook(tmp_path / "result.xlsx")
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    page = (tmp_path / "result.html").read_text(encoding="utf-8")
    machine = "Fräse" if command in ("check", "evaluate") else "Mill"
    assert [machine in text for text in (done.stdout, page, cells)] == [True] * 3
