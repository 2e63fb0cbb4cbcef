"""The published schema and the manual keep up with the code."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from tests.workbench.scenario.builders import EVERYTHING, cell
from workbench.scenario import json_schema, load_scenario, shipped_names
from workbench.scenario.designs.keys import DesignKeys, StationKeys
from workbench.scenario.routings import steps as routings
from workbench.scenario.shipped import shipped_path
from workbench.scenario.workbook import sheets

DOCS = Path(__file__).parents[3] / "docs"
VALIDATOR = Draft202012Validator(json_schema())


def keys_in(node):
    if isinstance(node, dict):
        yield from node.get("properties", ())
        node = list(node.values())
    for each in node if isinstance(node, list) else ():
        yield from keys_in(each)


def code_words(page):
    spans = re.findall(r"`([^`\n]+)`", (DOCS / page).read_text(encoding="utf-8"))
    return {span.strip("[]") for span in spans}


def test_the_published_schema_and_tables_of_keys_are_current():
    for path, text in runpy.run_path(str(DOCS / "write_reference.py"))["pages"]():
        assert path.read_text(encoding="utf-8") == text, "Run python docs/write_reference.py"
    Draft202012Validator.check_schema(json_schema())


def test_the_schema_accepts_sound_scenarios():
    for path in [EVERYTHING, *map(shipped_path, shipped_names()[:8])]:
        assert VALIDATOR.is_valid(tomllib.loads(path.read_text(encoding="utf-8"))), path
    assert VALIDATOR.is_valid(load_scenario(EVERYTHING).to_dict())


@pytest.mark.parametrize(
    "mill", [{"cots": 1}, {"cost": -1}, {"groups": 21}, {"time": {"distribution": "beta"}}]
)
def test_the_schema_refuses_wrong_keys(mill):
    assert not VALIDATOR.is_valid(cell(mill))


def test_the_schema_asks_for_a_demand_unless_a_book_gives_it():
    orders = ({"size": 5}, {"file": "o.csv"}, "o.csv")
    found = [VALIDATOR.is_valid(cell(demand={"on_time": 0.9}, orders=each)) for each in orders]
    assert found == [False, True, True]


def test_the_manual_names_every_key_and_column():
    keys = {*keys_in(json_schema()), *DesignKeys.model_fields, *StationKeys.model_fields}
    words = {
        word
        for span in code_words("scenario.md") | code_words("routings.md") | code_words("orders.md")
        for word in span.split(".")
    }
    assert keys - words == set()
    columns = (*sheets.SETTING_ROWS, *(c for sheet in sheets.ROW_SHEETS for c in sheet.columns))
    headings = {re.sub("^(up|repair) ", "", c.heading) for c in (*columns, *routings.COLUMNS)}
    assert headings - code_words("workbook.md") == set()


def test_the_manuals_first_example_loads():
    text = (DOCS / "scenario.md").read_text(encoding="utf-8")
    example = re.search(r"```toml\n(.*?)```", text, re.DOTALL)[1]
    assert load_scenario(tomllib.loads(example)).notes == ()
