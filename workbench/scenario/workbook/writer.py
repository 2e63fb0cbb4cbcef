"""Writing a scenario as a workbook to fill in."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import count
from typing import Any

from openpyxl import Workbook

from workbench.scenario.files.columns import ColumnKey
from workbench.scenario.keys.base import Keys, described
from workbench.scenario.keys.lines import COLUMNS, TIMES, Lines, lines_in
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.orders.demand import without_own
from workbench.scenario.references import SAMPLES
from workbench.scenario.routings import steps
from workbench.scenario.routings.options import may_be_lists
from workbench.scenario.workbook import sheets, styles
from workbench.scenario.workbook.styles import FIRST_ROW, HEADING_ROW, HINT_ROW
from workbench.tables import name_key
from workbench.tables.values.units import remarks
from workbench.xlsx.packing import packed

Row = dict[str, Any]  # a value for each heading

_NAMES = ("name", "part", "machine", "alternative to")


def as_workbook(scenario: dict[str, Any], is_whole: bool = True) -> bytes:
    """A scenario's keys. Unless it `is_whole`, None marks values for the user to fill in."""
    data, is_scaled = without_own({k: v for k, v in scenario.items() if (k, v) != ("format", 1)})
    if is_scaled:
        data["orders"]["scale"] = "yes"
    elif data.get("orders") == {}:  # a stream with every default would leave no cell filled
        data["orders"]["gaps"] = {"distribution": "exponential"}
    if "part" in data and (names := may_be_lists([each["name"] for each in data["machine"]])):
        data["parts"] = {"prefer": names}
    samples = _take_samples(data)
    layouts = _take_layouts(data)
    book = Workbook()
    book.remove(book.worksheets[0])
    _write_guide(book, data["name"], is_whole)
    _write_settings(book, data)
    for each in sheets.ROW_SHEETS:
        if each.about.shown != "if used" or each.key in data:
            _write_rows(book, each.name, each.about.plain_help, each.columns, _rows(each, data))
    about = "Optional: a row for each step of each part."
    _write_rows(book, sheets.ROUTINGS, about, steps.COLUMNS, _steps(data))
    _write_orders(book, data.get("orders", {}).get("lines"), data.get("time_unit", "min"))
    blank = {"places": [sheets.row_name(*each) for each in _tables(sheets.MACHINES, data)]}
    for name, layout in (layouts or {sheets.LAYOUT: blank}).items():
        _write_layout(book, name, layout)
    _write_samples(book, samples)
    book.properties.creator = "FMS Workbench"
    return packed(book)


def written(value: Any, column: ColumnKey) -> Any:
    """A value as a cell of this column holds it."""
    return _cells({"value": value}, [ColumnKey("cell", ("value",), column.about)])["cell"]


def _take_samples(node: Any, owner: str = "", found: Any = None) -> dict[str, list[float]]:
    """Move each list of measured times out of the data, leaving the heading of its column."""
    samples: dict[str, list[float]] = {} if found is None else found
    if isinstance(node, dict) and "values" in node:
        heading = f"{owner} times"
        taken = name_key(heading) in map(name_key, samples)
        if taken or remarks(heading):
            heading = f"{'' if remarks(heading) else owner} times, set {len(samples) + 1}"
        node["column"] = heading.strip()
        samples[node["column"]] = node.pop("values")
    elif isinstance(node, dict):
        for key, value in node.items():
            remark = f" {key}" if key in ("up", "repair") else ""
            named = node.get("name", owner) if owner else key.replace("_", "/")
            _take_samples(value, named + remark, samples)
    elif isinstance(node, list):
        for entry in node:
            _take_samples(entry, owner, samples)
    return samples


def _take_layouts(data: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Move each layout out of the data, leaving the name of its sheet."""
    base = data.get("transport", {})
    layouts: dict[str, dict[str, Any]] = {}
    for transport in (base, *base.get("alternative", ())):
        if "layout" in transport:
            name = f"{sheets.LAYOUT} {len(layouts) + 1}" if layouts else sheets.LAYOUT
            layouts[name], transport["layout"] = transport["layout"], name
    return layouts


def _cells(table: dict[str, Any], columns: Sequence[ColumnKey]) -> Row:
    row: Row = {}
    for column in (each for each in columns if each.key):
        holder = table
        for key in column.key[:-1]:
            holder = holder.get(key, {})
        if column.key[-1] in holder:
            value = holder[column.key[-1]]
            row[column.heading] = _as_shares(value) if column.kind == "shares" else _as_cell(value)
    return row


def _as_shares(mix: dict[str, float]) -> str:
    return " ".join(f"{part} = {_as_cell([share])}" for part, share in mix.items()).rstrip(";")


def _as_cell(value: Any) -> Any:
    if isinstance(value, dict):
        return f"{value.get('min', 'up')} to {value['max']}"
    if isinstance(value, list) and isinstance(value[0], str):
        return "; ".join(value)
    if isinstance(value, list):
        # A fourth decimal keeps 4.333 from being taken for thousands.
        numbers = [re.sub(r"(\.[0-9]{3})$", r"\g<1>0", repr(x).removesuffix(".0")) for x in value]
        return "; ".join(numbers) + (";" if len(numbers) == 1 else "")
    return value


def _tables(
    sheet_name: str, data: dict[str, Any], model: type[Keys] = ScenarioKeys
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The tables that have a row on a sheet, each with its key."""
    for key, about in described(model).items():
        if about.sheet == sheet_name and key in data:
            yield from ((key, table) for table in (data[key] if about.is_list else [data[key]]))
        elif about.table and not about.sheet and isinstance(data.get(key), dict):
            yield from _tables(sheet_name, data[key], about.table)


def _rows(sheet: sheets.RowSheet, data: dict[str, Any]) -> Iterator[Row]:
    for key, base in _tables(sheet.name, data):
        row, name = _cells(base, sheet.columns), sheets.row_name(key, base)
        if sheet.name == sheets.MACHINES:
            row |= {"name": name, sheets.ROLE.heading: key.replace("_", "/")}
        yield row
        for each in base.get("alternative", ()):
            yield _cells(each, sheet.columns) | {sheets.ALTERNATIVE_TO.heading: name}


def _steps(data: dict[str, Any]) -> Iterator[Row]:
    for part in data.get("part", ()):
        once, numbers = _cells(part, steps.PART_COLUMNS), count(1)
        for at, clamping in enumerate(part.get("clamping", [part]), 1):
            always = {"part": part["name"]} | ({"clamping": at} if "clamping" in part else {})
            once |= _cells(clamping, steps.CLAMPING_COLUMNS)
            for step in clamping["route"]:
                always["step"] = next(numbers)
                for option in (step, *step.get("also", ())):
                    yield always | once | _cells(option, steps.STEP_COLUMNS)
                    once = {}


def _write_guide(book: Workbook, name: str, is_whole: bool) -> None:
    sheet = styles.new_sheet(book, sheets.GUIDE, name, "A scenario for FMS Workbench")
    styles.set_width(sheet, 1, 17)
    styles.set_width(sheet, 2, 95)
    start = "Start here", sheets.RUNS_AS_IT_IS if is_whole else sheets.NEEDS_FILLING_IN
    for row, (topic, text) in enumerate((start, *sheets.GUIDE_TOPICS), HINT_ROW):
        styles.put_paragraph(sheet, row, topic, text, 95)


def _write_settings(book: Workbook, data: dict[str, Any]) -> None:
    about = "Demand needs a value. Any other may be left blank."
    sheet = styles.new_sheet(book, sheets.SETTINGS, sheets.SETTINGS, about)
    given = _cells(data, sheets.SETTING_ROWS)
    widths = (24, max(28, min(len(data["name"]) + 2, 60)), 80)
    for column, heading in enumerate(("setting", "value", "meaning"), 1):
        styles.put_heading(sheet, HINT_ROW, column, heading)
        styles.set_width(sheet, column, widths[column - 1])
    shown = [each for each in sheets.SETTING_ROWS if _is_shown(each, given.keys())]
    for row, setting in enumerate(shown, HINT_ROW + 1):
        styles.put(sheet, row, 1, setting.heading)
        _format(styles.put_input(sheet, row, 2, given.get(setting.heading), "left"), setting)
        styles.put_hint(sheet, row, 3, setting.hint, "center")
        sheet.row_dimensions[row].height = 18
        if setting.about.choices:
            styles.offer(sheet, 2, range(row, row + 1), setting.about.choices)


def _write_rows(
    book: Workbook, name: str, about: str, columns: Sequence[ColumnKey], given: Iterator[Row]
) -> None:
    sheet, rows = styles.new_sheet(book, name, name, about), list(given)
    used = {heading for row in rows for heading in row}
    shown = [c for c in columns if _is_shown(c, used)]
    shown.sort(key=lambda column: column.about.shown != "always")
    span = range(FIRST_ROW, FIRST_ROW + len(rows) + styles.SPARE_ROWS)
    for at, column in enumerate(shown, 1):
        heading = column.heading
        values = [row.get(heading) for row in rows] + [None] * styles.SPARE_ROWS
        styles.put_hint(sheet, HINT_ROW, at, column.hint)
        styles.put_heading(sheet, HEADING_ROW, at, heading, column.about.shown != "always")
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        styles.set_width(
            sheet,
            at,
            min(max(18 if heading in _NAMES or len(column.hint) > 60 else 13, longest + 2), 40),
        )
        is_mix = heading == "mix" and column.kind == "share"
        fractions = is_mix and math.isclose(sum(filter(None, values)), 1)
        for row, value in zip(span, values, strict=True):
            cell = styles.put_input(
                sheet, row, at, value, "left" if heading in _NAMES else "center"
            )
            _format(cell, column, fractions)
        if choices := column.about.choices:
            styles.offer(sheet, at, range(FIRST_ROW, span.stop + 100), choices)
    sheet.row_dimensions[HINT_ROW].height = 96
    sheet.row_dimensions[HEADING_ROW].height = 32
    sheet.freeze_panes = f"B{FIRST_ROW}"


def _write_orders(book: Workbook, text: str | None, unit: str) -> None:
    """The lines are left plain, as there may be very many."""
    lines, columns = lines_in(text) if text else None, sheets.ORDER_COLUMNS
    if lines and not lines.dated:
        columns = tuple(
            replace(c, heading=f"{c.heading} ({unit})") if c.heading in TIMES else c
            for c in columns
        )
    about = "Optional: a row for each order."
    _write_rows(book, sheets.ORDERS, about, columns, iter(()))
    sheet = book[sheets.ORDERS]
    for at, column in enumerate(COLUMNS, 1):
        styles.set_width(sheet, at, 18)
        for row, value in enumerate(lines.cells(column) if lines else (), FIRST_ROW):
            if lines and value is not None:
                styles.put(sheet, row, at, _as_time(value, lines) if column in TIMES else value)


def _as_time(text: str, lines: Lines) -> Any:
    if not lines.dated:
        return float(text)
    stamp = datetime.fromisoformat(text)
    return stamp if ":" in text else stamp.date()


def _is_shown(column: ColumnKey, used: Collection[str]) -> bool:
    return column.about.shown != "if used" or column.heading in used


def _format(cell: Any, column: ColumnKey, fractions: bool = False) -> None:
    if column.kind in ("cost", "money") and float(cell.value or 0).is_integer():
        cell.number_format = "#,##0"
    elif fractions:
        cell.number_format = "0.0%"


def _write_layout(book: Workbook, name: str, layout: dict[str, Any]) -> None:
    about = (
        "Optional: times, or distances if the transport has a speed. Fill one half if both ways"
        ' are alike. Add "Mill 2" for a group that stands apart, or "Storage".'
    )
    sheet, places = styles.new_sheet(book, name, name, about), layout["places"]
    unit = f" ({layout['unit']})" if "unit" in layout else ""
    styles.put_heading(sheet, HINT_ROW, 1, f"from \\ to{unit}")
    for at in range(len(places) + 1):
        styles.set_width(sheet, at + 1, min(max(14, *(len(place) + 2 for place in places)), 30))
    for i, place in enumerate(places):
        styles.put_heading(sheet, HINT_ROW, i + 2, place)
        styles.put_heading(sheet, HINT_ROW + 1 + i, 1, place)
        for j, value in enumerate(
            layout["matrix"][i] if "matrix" in layout else [None] * len(places)
        ):
            styles.put_input(sheet, HINT_ROW + 1 + i, j + 2, value)
    sheet.freeze_panes = f"B{HINT_ROW + 1}"


def _write_samples(book: Workbook, samples: dict[str, list[float]]) -> None:
    about = "Optional: measured times, with a heading of your choice over each column."
    sheet = styles.new_sheet(book, SAMPLES, SAMPLES, about)
    for at, (heading, values) in enumerate((samples or {"My times": []}).items(), 1):
        styles.put_heading(sheet, HINT_ROW, at, heading)
        styles.set_width(sheet, at, 20)
        for row, value in enumerate([*values, *[None] * styles.SPARE_ROWS], HINT_ROW + 1):
            styles.put_input(sheet, row, at, value)
    sheet.freeze_panes = f"A{HINT_ROW + 1}"
