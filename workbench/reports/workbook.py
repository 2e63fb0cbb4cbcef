"""A result as an Excel workbook, with real numbers in units and formats."""

import io
import math
import re
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from workbench.reports import decision, designs, findings, inputs
from workbench.reports.grid import Grid, Style, Value, shown
from workbench.results.format import ResultData
from workbench.results.reading import Reading, measured, printable

_HEADER_ROW, _WIDEST, _LINE, _TALLEST = 4, 70, 15, 409
_NO_DATE = datetime(1980, 1, 1)  # the earliest that a zip file holds: one result, the same bytes
_ESCAPE = re.compile("_(x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as "A"

_PLAIN = Font(name="Calibri", size=11)
_BOLD = Font(name="Calibri", size=11, bold=True)
_TITLE = Font(name="Calibri", size=14, bold=True)
_MUTED = Font(name="Calibri", size=10, color="55616E")
_HEADING = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_DARK, _MARK = (PatternFill("solid", fgColor=colour) for colour in ("1C2733", "E8F3FA"))
_LEFT = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_RIGHT = Alignment(horizontal="right", vertical="top", wrap_text=True)


def as_workbook(result: ResultData) -> bytes:
    reading, book = Reading(result), Workbook()
    book.remove(book.worksheets[0])
    _write_summary(book.create_sheet("Summary"), reading)
    for name, grid in _sheets(reading).items():
        if grid.rows:
            _write_grid(book.create_sheet(name), grid.trimmed(), reading)
    return _packed(book)


def _sheets(reading: Reading) -> dict[str, Grid]:
    buy = decision.decide(reading).tone == "buy"
    layouts = enumerate(inputs.layouts(reading), 1)
    return {
        "Purchase list" if buy else "Equipment": designs.purchases(reading),
        "Limits": findings.limits(reading),
        "Candidates": designs.candidates(reading, reading.designs),
        "Stations": designs.stations(reading, reading.designs),
        "Buffers": designs.buffers(reading),
        "Parts": designs.parts(reading),
        "Headroom": designs.headroom(reading),
        "Batch sizes": findings.batches(reading),
        "Audit": findings.audit(reading),
        "Tuning": findings.tried(reading),
        "Sweep": findings.points(reading),
        "Loads": findings.loads(reading),
        "Fits": findings.fits(reading),
        "Rows left out": findings.rows_left_out(reading),
        "Inputs": inputs.keys_and_values(reading),
        "Routes": inputs.routes(reading),
        **{"Layout" + (f" {at}" if at > 1 else ""): grid for at, grid in layouts},
    }


def _write_summary(sheet: Worksheet, reading: Reading) -> None:
    decided, tuning = decision.decide(reading), reading.data.get("tuning")
    widths = (30, 16, 62)
    _set_up(sheet, widths, decision.title(reading), decision.COMMANDS[reading.data["command"]])
    _write_across(sheet, 4, f"{decided.status}. {decided.headline}.", widths, _BOLD)
    _write_across(sheet, 5, reading.data["summary"], widths)
    row = 7
    for figure in _summary_figures(reading):
        label = reading.priced(figure.label) if figure.style == "money" else figure.label
        _write_cell(sheet, row, 1, label, _LEFT)
        _write_cell(sheet, row, 2, figure.value, _RIGHT, _BOLD)
        sheet.cell(row, 2).number_format = _format(figure.style, [figure.value], reading)
        _write_cell(sheet, row, 3, figure.remark, _LEFT, _MUTED)
        row += 1
    for heading, sentences in {
        "How sure this is": decision.grounds(reading),
        "What tuning changed": tuning["changes"] if tuning else [],
        "Notes": decision.notes(reading),
        "Assumptions": inputs.assumptions(reading),
    }.items():
        for at, text in enumerate([heading, *sentences] if sentences else []):
            _write_across(sheet, row := row + 1, text, widths, _PLAIN if at else _BOLD)
        row += bool(sentences)


def _summary_figures(reading: Reading) -> list[decision.KeyFigure]:
    figures, design = decision.key_figures(reading), reading.chosen
    if design and (run := measured(design)):
        figures[2:2] = [
            decision.KeyFigure("Interval, low", run["low"], "rate", "parts a period"),
            decision.KeyFigure("Interval, high", run["high"], "rate", "parts a period"),
        ]
    return figures


def _write_grid(sheet: Worksheet, grid: Grid, reading: Reading) -> None:
    headings = [reading.priced(name) if style == "money" else name for name, style in grid.columns]
    widths = []
    for at, (heading, (_, style)) in enumerate(zip(headings, grid.columns, strict=True)):
        values = [row[at] for row in grid.rows]
        longest = max(len(shown(value, style, reading)) for value in values)
        widths.append(min(max(longest, min(len(heading), 26), 6) + 4, _WIDEST))
        side = _LEFT if style in ("text", "prose") else _RIGHT
        _write_cell(sheet, _HEADER_ROW, at + 1, heading, side, _HEADING)
        sheet.cell(_HEADER_ROW, at + 1).fill = _DARK
        number_format = _format(style, values, reading)
        for row, value in enumerate(values, _HEADER_ROW + 1):
            _write_cell(sheet, row, at + 1, value, side)
            sheet.cell(row, at + 1).number_format = number_format
    _set_up(sheet, widths, grid.title, grid.note)
    for row, cells in enumerate([headings, *grid.rows], _HEADER_ROW):
        lines = [_lines(v, w) for v, w in zip(cells, widths, strict=True) if isinstance(v, str)]
        sheet.row_dimensions[row].height = min(_LINE * max(lines, default=1), _TALLEST)
    last = _HEADER_ROW + len(grid.rows)
    for cell in sheet[_HEADER_ROW + 1 + grid.marked] if grid.marked is not None else ():
        cell.fill = _MARK
    for cell in sheet[last] if grid.total else ():
        cell.font, cell.border = _BOLD, Border(top=Side("thin"))
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    sheet.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"


def _set_up(sheet: Worksheet, widths: list[int] | tuple[int, ...], title: str, note: str) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    _write_across(sheet, 1, title, widths, _TITLE)
    _write_across(sheet, 2, note, widths, _MUTED)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if sum(widths) > 110 else "portrait"


def _write_across(
    sheet: Worksheet, row: int, text: str, widths: list[int] | tuple[int, ...], font: Font = _PLAIN
) -> None:
    """Text over the table's width. Excel does not size the row of a merged cell by itself."""
    _write_cell(sheet, row, 1, text, _LEFT, font)
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(widths))
    scale = (font.size or 11) / 11
    lines = _lines(text, sum(widths) / scale)
    sheet.row_dimensions[row].height = min(_LINE * scale * lines + 2, _TALLEST)


def _lines(text: str, width: float) -> int:
    return max(1, math.ceil(len(text) / (width - 3)))


def _write_cell(
    sheet: Worksheet, row: int, column: int, value: Value, side: Alignment, font: Font = _PLAIN
) -> None:
    if isinstance(value, str):
        cell = sheet.cell(row, column, _ESCAPE.sub(r"_x005F_\1", printable(value)) or None)
        if value:
            cell.data_type = "s"  # openpyxl takes "=1+1" for a formula, and "#N/A" for an error
            cell.quotePrefix = value[0] in "=+-@"  # and so would Excel, once the cell is edited
    else:
        cell = sheet.cell(row, column, value)
    cell.alignment, cell.font = side, font


def _format(style: Style, values: list[Value], reading: Reading) -> str:
    numbers = [abs(value) for value in values if isinstance(value, int | float)]
    rate = "#,##0" + re.sub(r"\d", "0", "".join(reading.rate(0).partition(".")[1:]))
    formats = {
        "count": "#,##0",
        "number": "#,##0.00" if min(filter(None, numbers), default=1) >= 0.1 else "#,##0.0000",
        "money": "#,##0.00" if any(number % 1 for number in numbers) else "#,##0",
        "rate": rate,
        "change": f"+{rate};-{rate};{rate}",
        "share": "0.0%",
        "difference": "+0.0%;-0.0%;0.0%",
    }
    return formats.get(style, "General")


def _packed(book: Workbook) -> bytes:
    book.properties.creator = "FMS Workbench"
    book.properties.created = book.properties.modified = _NO_DATE
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, ZipFile(dated, "w")).save()
    with ZipFile(dated) as source, ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return undated.getvalue()
