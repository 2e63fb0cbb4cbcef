"""TOML and JSON files: the line of each mistake, and the ways that editors save them."""

import json
import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.workbench.scenario.builders import EVERYTHING, SAMPLES, cell, mistakes, only_mistake
from workbench.scenario import load_scenario
from workbench.scenario.files.line_numbers import toml_lines
from workbench.scenario.keys import limits

FAULTY = """\
[demand]
parts = -200
period = 960

[[machine]]
name = "Mill"
worklaod = 13
cost = 1

[[machine]]
name = "Drill"
workload = 17
groups = 2
max_workload = 5

[[machine.alternative]]
name = "mill"
min_workload = [
  1,
  nan,
]
"""


def test_all_mistakes_come_at_once_in_order_with_their_lines(tmp_path):
    path = tmp_path / "plant.toml"
    path.write_text(FAULTY)
    places = [mistake.split(": ")[0] for mistake in mistakes(path)]
    assert places == [f"{path}, line {line}" for line in (2, 7, 10, 17, 20)]
    path.write_text(FAULTY.replace("nan", "1"))
    assert f"{path}, line 14" in [mistake.split(": ")[0] for mistake in mistakes(path)]


def test_lines_are_found_past_everything_that_looks_like_a_key():
    text = """\
name = '''
[[machine]]
cost = 1'''  # [demand]
"a.b" . c = 07:30:00
[[machine]]
note = "x = \\" ] # }"
[[machine.alternative]]
[[machine]]
[[ machine . alternative ]]
[[machine.alternative]]
route = [{a = 1},  # ,
  {a = [1, 2]}]
[machine.failures]
mtbf = 1
"""
    assert tomllib.loads(text)
    lines = toml_lines(text)
    assert (lines["name",], lines["a.b", "c"], lines["machine", 0, "note"]) == (1, 4, 6)
    assert lines["machine", 1, "alternative", 1, "route", 1, "a", 1] == 12
    assert lines["machine", 1, "failures", "mtbf"] == 14
    assert ("demand",) not in lines


def test_a_mistake_in_a_saved_result_has_its_line(tmp_path):
    path = tmp_path / "result.json"
    text = json.dumps({"format": 1, "scenario": cell({"cost": -7})}, indent=1)
    path.write_text(text)
    line = text[: text.index("-7")].count("\n") + 1
    assert only_mistake(path).startswith(f"{path}, line {line}: machine.Mill.cost")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.toml", "a = 1\nworkload = 12,5\n", "line 2: This is not valid TOML"),
        ("a.toml", "cost = 60,000", "no thousands mark"),
        ("a.toml", "name = Mill", "Put text in quotes"),
        ("a.toml", "workload = 90 s", "with a unit in quotes"),
        ("a.toml", "name = “Mill”", "plain quotes"),
        ("a.toml", 'parts = "C:\\data\\r.csv"', "write / in place of"),
        ("a.toml", "[machine]\n[machine]\n", "[[two brackets]]"),
        ("a.toml", "a = 1\na = 2\n", "line 2: This key or table is given twice"),
        ("a.toml", "a = " + "[" * 5000, "nests too deeply"),
        ("a.toml", "\n", "empty"),
        ("a.json", '{"a": 1,\n}', "line 2: This is not valid JSON"),
        ("a.json", '{"a": 1, "a": 2}', "given twice"),
        ("a.json", "[1]", "one object"),
        ("a.json", '{"stations": []}', "a design, not a scenario"),
        ("a.csv", "a,b", "A scenario is a .toml"),
        ("a.xlsx", "a,b", "not an .xlsx workbook"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_parsed_says_why(tmp_path, name, text, words):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert words in only_mistake(tmp_path / name)


def test_a_huge_file_is_refused_unread(tmp_path):
    (tmp_path / "a.toml").write_bytes(b"#" * (limits.TOML_BYTES + 1))
    assert "the limit is 5 MB" in only_mistake(tmp_path / "a.toml")


@pytest.mark.parametrize("suffix", ["toml", "json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_from_windows_editors_open(tmp_path, suffix, encoding):
    clean = load_scenario(EVERYTHING)
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    saved = json.dumps(clean.to_dict(), indent=1, ensure_ascii=False)
    text = saved if suffix == "json" else EVERYTHING.read_text(encoding="utf-8")
    path = tmp_path / f"plant.{suffix}"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_scenario(path) == clean


def test_loading_toml_imports_no_heavy_library():
    code = (
        "import sys; from workbench.scenario import load_scenario; load_scenario(sys.argv[1]);"
        " print(*{'numpy', 'pandas', 'openpyxl', 'scipy'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", code, EVERYTHING], capture_output=True, check=True)
    assert run.stdout.strip() == b""
