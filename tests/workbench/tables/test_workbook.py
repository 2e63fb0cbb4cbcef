import re
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

from tests.workbench.tables.files import refusal, rewrite, workbook, write
from workbench.tables import Percent, read_sheets, read_table
from workbench.tables import workbook as module


def test_cells_know_their_addresses(tmp_path):
    (sheet,) = read_sheets(workbook(tmp_path, {"Plant": [[], [None, " Mill ", 4], [], [True]]}))
    assert [[(cell.address, cell.value) for cell in row] for row in sheet.grid()] == [
        [("A2", None), ("B2", "Mill"), ("C2", 4)],
        [("A4", True), ("B4", None), ("C4", None)],
    ]
    assert sheet.grid()[0][2].place.endswith('book.xlsx, sheet "Plant", cell C2')
    assert sheet.grid()[0][2].text == "4"


def test_formats_keep_their_meaning(tmp_path):
    row = [0.3, 30, 0.0625, 1.5, 1.5, 70.5, 45322.5]
    formats = ["0%", '0" %"', "h:mm", "[h]:mm:ss", "h:mm", "h:mm:ss", "dd/mm/yyyy hh:mm"]
    path = workbook(
        tmp_path, {"A": [row]}, {f"{c}1": f for c, f in zip("ABCDEFG", formats, strict=True)}
    )
    values = [cell.value for cell in read_sheets(path)[0].grid()[0]]
    hours = [timedelta(hours=count) for count in (1.5, 36, 36, 70.5 * 24)]
    assert values == [0.3, 30, *hours, datetime(2024, 1, 31, 12)]
    assert [isinstance(value, Percent) for value in values[:2]] == [True, False]


def test_typed_columns(tmp_path):
    rows = [["Title"], ["mix %", "time (s)"], [0.3, 0.0625], [0.7, 90], ["0 %", "1,5 h"]]
    table = read_table(workbook(tmp_path, {"A": rows}, {"A3": "0%", "A4": "0%", "B3": "h:mm"}))
    assert table.shares("mix").checked() == [0.3, 0.7, 0]
    assert table.durations("time", "min").checked() == [90, 1.5, 90]


def test_a_number_turned_into_a_date_is_refused(tmp_path):
    table = read_table(workbook(tmp_path, {"A": [["time"], [datetime(2024, 5, 1)]]}))
    assert "cell A2" in refusal(table.durations("time", "min").checked)


def formula_column(tmp_path, cell, calculated=True):
    def edit(data):
        data = re.sub(rb'<c r="B2".*?</c>', cell, data)
        return data.replace(b'fullCalcOnLoad="1"', b"") if calculated else data

    path = rewrite(workbook(tmp_path, {"A": [["part", "time"], ["A", "=2*3"]]}), edit)
    return read_table(path).numbers("time", required=False)


@pytest.mark.parametrize(
    ("kind", "saved", "value"), [(b"n", b"6", 6), (b"n", b"0", 0), (b"str", b"", None)]
)
def test_a_formula_gives_its_saved_value(tmp_path, kind, saved, value):
    column = formula_column(tmp_path, b'<c r="B2" t="%b"><f>X</f><v>%b</v></c>' % (kind, saved))
    assert (column.values, column.faults) == ([value], {})


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (b'<c r="B2"><f>2*3</f><v/></c>', "no saved result"),
        (b'<c r="B2"><f>2*3</f><v>0</v></c>', "no saved result"),
        (b'<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"),
    ],
)
def test_a_formula_without_a_value_is_named(tmp_path, cell, cause):
    message = refusal(formula_column(tmp_path, cell, calculated=False).checked)
    assert "cell B2" in message
    assert cause in message


def test_a_cell_merged_downwards_serves_each_row(tmp_path):
    path = workbook(tmp_path, {"A": [["part", "step"], ["Shaft", 1], [None, 2], [None, 3]]})
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.save(path)
    assert read_table(path).texts("part").values == ["Shaft", "Shaft", None]


def test_a_wrong_stated_size_loses_no_rows(tmp_path):
    path = workbook(tmp_path, {"A": [["time"], [1], [2]]})
    rewrite(path, lambda data: data.replace(b'ref="A1:A3"', b'ref="A1:A2"'))
    assert read_table(path).numbers("time").checked() == [1, 2]


def test_choosing_the_sheet(tmp_path):
    path = workbook(tmp_path, {"Notes": [["hi"]], "Week 1": [["time"], [1]], "Empty": []})
    assert read_table(path, ["time"]).numbers("time").checked() == [1]
    assert read_table(path, sheet="week1").columns == ("time",)
    assert '"Notes", "Week 1". Name the sheet' in refusal(read_table, path)
    assert 'Did you mean "Week 1"?' in refusal(read_table, path, sheet="Week 2")


def test_other_formats_get_their_fix(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    cut = workbook(tmp_path, {"A": [[1]]}).read_bytes()[:900]
    assert "OpenDocument" in refusal(read_table, tmp_path / "a.ods")
    assert "old .xls" in refusal(read_table, write(tmp_path, b"\xd0\xcf\x11\xe0" * 9, "a.xls"))
    assert "damaged" in refusal(read_sheets, write(tmp_path, cut, "cut.xlsx"))


def test_limits(tmp_path, monkeypatch):
    path = workbook(tmp_path, {"A": [[1, 2, 3]]})
    monkeypatch.setattr(module, "MAX_CELLS", 2)
    assert "limit of 2 cells" in refusal(read_sheets, path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/large.xml", bytes(3_000_000))
    monkeypatch.setattr(module, "MAX_UNPACKED_BYTES", 2_000_000)
    assert "unpacks to 3 MB and the limit is 2 MB" in refusal(read_sheets, path)
