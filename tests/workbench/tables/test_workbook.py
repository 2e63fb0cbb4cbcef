import re
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

from tests.workbench.tables.files import refusal, rewrite, workbook, write
from workbench.tables import Percent, read_sheets, read_table
from workbench.tables.files import xlsx as module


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
    table = read_table(workbook(tmp_path, {"A": rows}, {"A3": "0%", "A4": "0%", "B3": "h:mm:ss"}))
    assert table.shares("mix").checked() == [0.3, 0.7, 0]
    assert table.durations("time", "min").checked() == [90, 1.5, 90]


def minutes(tmp_path, heading, seconds, number_format):
    path = workbook(tmp_path, {"A": [[heading], [seconds / 86400]]}, {"A2": number_format})
    return read_table(path).durations(heading, "min")


@pytest.mark.parametrize(
    ("heading", "stored", "number_format", "meant"),
    [
        ("run (m:ss)", 13 * 3600 + 55 * 60, "h:mm", 13 + 55 / 60),  # typed 13:55
        ("run [mm:ss]", 45 * 60, "hh:mm", 0.75),  # typed 0:45
        ("run (m:ss)", 25.5 * 3600, "[h]:mm:ss", 25.5),  # typed 25:30
        ("run (m:ss)", 13 * 60, "h:mm:ss", 13),  # typed 0:13:00
        ("run (m:ss)", 65 * 60, "[mm]:ss", 65),
        ("run (m:ss)", 3690, "h:mm:ss", 61.5),
        ("run (min)", 90 * 60, "h:mm:ss", 90),
        ("run (h:mm)", 90 * 60, "h:mm", 90),
        ("run (h:mm:ss)", 90 * 60, "h:mm:ss", 90),
        ("run (h)", 90 * 60, "[h]:mm", 90),
    ],
)
def test_a_time_is_what_was_typed_under_its_heading(
    tmp_path, heading, stored, number_format, meant
):
    assert minutes(tmp_path, heading, stored, number_format).checked() == [pytest.approx(meant)]


@pytest.mark.parametrize(
    ("heading", "number_format"),
    [("run (min)", "h:mm"), ("run (s)", "[h]:mm"), ("run (m:ss)", "hh:mm:ss")],
)
def test_a_time_that_its_heading_puts_in_doubt_is_refused(tmp_path, heading, number_format):
    message = refusal(minutes(tmp_path, heading, 90 * 60, number_format).checked)
    assert "cell A2" in message
    assert '"1:30 h" or "1:30 min"' in message


def test_hours_and_minutes_by_format_alone_get_a_note(tmp_path):
    column = minutes(tmp_path, "run", 90 * 60, "h:mm")
    assert column.checked() == [90]
    assert '"1:30" are hours and minutes' in column.notes[0]


@pytest.mark.parametrize("number_format", ["hh:mm", "[h]:mm:ss", "mm:ss"])
def test_a_stamp_keeps_the_date_that_its_format_hides(tmp_path, number_format):
    path = workbook(tmp_path, {"A": [[45322.5]]}, {"A1": number_format})
    assert read_sheets(path)[0].grid()[0][0].value == datetime(2024, 1, 31, 12)


@pytest.mark.parametrize(
    ("ids", "stored", "meant"),
    [
        ([32, 33, 34, 35, 52, 53, 55, 56, 75, 76, 78, 79, 80], 0.0625, timedelta(minutes=90)),
        ([27, 31, 34, 36, 50, 52, 55, 56, 58, 71, 77, 81], 45322.5, datetime(2024, 1, 31, 12)),
    ],
)
def test_built_in_formats_of_other_languages(tmp_path, ids, stored, meant):
    for number in ids:
        path = workbook(tmp_path, {"A": [[stored]]}, {"A1": "0.00"})
        local = b'numFmtId="%d"' % number
        rewrite(path, lambda data, local=local: data.replace(b'numFmtId="2"', local))
        assert read_sheets(path)[0].grid()[0][0].value == meant


def test_escaped_control_characters(tmp_path):
    row = ["Mill_x000D_\n", "a_x000D_\nb", "a_x0000_b", "T_x0041_"]
    (cells,) = read_sheets(workbook(tmp_path, {"A": [row]}))[0].grid()
    assert [cell.value for cell in cells] == ["Mill", "a\nb", "ab", "T_x0041_"]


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
