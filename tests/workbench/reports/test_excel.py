import copy
import io
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from tests.workbench.reports.results import KINDS, NAMES, result
from workbench.reports.excel import as_workbook


def opened(data):
    return load_workbook(io.BytesIO(as_workbook(data)))


def columns(sheet):
    return {cells[0].value: cells[1:] for cells in sheet.iter_cols(min_row=4)}


def values(cells):
    return [cell.value for cell in cells]


@pytest.mark.parametrize("kind", KINDS)
def test_every_result_has_its_summary_and_its_inputs(kind):
    book = opened(result(kind).data)
    assert book["Summary"]["A5"].value == result(kind).summary
    assert "version" in values(columns(book["Inputs"])["Key"])
    assert ("Purchase list" in book) == book["Summary"]["A4"].value.startswith("Recommended")


def test_figures_are_unrounded_numbers_with_formats():
    data = result("tuned").data
    book, designs = opened(data), [data["tuned"], *data["candidates"]]
    assert book.sheetnames[:4] == ["Summary", "Purchase list", "Candidates", "Stations"]
    bought = columns(book["Purchase list"])["Cost a year ($)"]
    costs = [item["cost"] for item in data["tuned"]["purchases"]]
    assert values(bought) == [*costs, sum(costs)]
    assert bought[0].number_format == "#,##0"
    compared = columns(book["Candidates"])
    low = [each["simulated"]["low"] for each in designs]
    assert values(compared["Low"]) == pytest.approx(low, rel=1e-14)
    assert compared["Low"][0].number_format == "#,##0.00"
    idle = columns(book["Stations"])["Idle"]
    expected = [station["idle"] for each in designs for station in each["simulated"]["stations"]]
    assert values(idle) == pytest.approx(expected, rel=1e-14)
    assert idle[0].number_format == "0.0%"
    summary = {row[0]: row[1] for row in book["Summary"].iter_rows(values_only=True)}
    assert summary["Saving from tuning ($)"] == data["tuning"]["saving"]
    assert summary["Lead time, simulated (min)"] == pytest.approx(
        designs[0]["simulated"]["lead_time"]
    )


def test_inputs_carry_their_units():
    book = opened(result("check").data)
    rows = list(book["Inputs"].iter_rows(min_row=5, values_only=True))
    assert ("Fräse", "failures.mtbf", 2400, "min") in rows
    assert ("Fräse B", "cost", 70000, "€ a year") in rows
    assert ("Belt", "workload 2", 6, "min") in rows
    assert values(columns(book["Layout"])["Drill"]) == [60, 30, 24, 3, 30, 48]
    assert values(columns(book["Routes"])["Work (min)"]) == [12.5, 6, 4, 7.25, 9, 4.5]


def test_buffers_are_the_designs_own_or_else_the_scenarios():
    data = copy.deepcopy(result("realistic").data)
    data["candidates"][0]["design"]["stations"][1]["input_buffer"] = [7, "unlimited"]
    rows = list(opened(data)["Buffers"].iter_rows(min_row=5, max_row=7, values_only=True))
    assert rows == [("Lathe", 3, 1), ("Mill 1", 7, 1), ("Mill 2", "unlimited", 1)]


def test_a_deadlock_has_no_simulated_throughput():
    compared = columns(opened(result("deadlock").data)["Candidates"])
    assert "Simulated" not in compared
    assert values(compared["Verdict"]) == ["deadlocks"]


def test_names_stay_text():
    book = opened(result("awkward").data)
    assert values(columns(book.worksheets[1])["Item"])[:6] == [*NAMES, "@SUM(A1)"]
    kinds = {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
    assert kinds == {"s", "n"}


def test_error_codes_escapes_and_control_characters_stay_harmless():
    data = copy.deepcopy(result("design").data)
    items = data["candidates"][0]["purchases"]
    for item, name in zip(items, ["#N/A", "a\x07b", "_x0041_"], strict=False):
        item["item"] = name
    cells = columns(opened(data)["Equipment"])["Item"]
    assert [(c.value, c.data_type) for c in cells[:2]] == [("#N/A", "s"), (r"a\x07b", "s")]
    with ZipFile(io.BytesIO(as_workbook(data))) as file:
        assert any(b"_x005F_x0041_" in file.read(name) for name in file.namelist())
