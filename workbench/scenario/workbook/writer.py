"""Writing a scenario as a workbook to fill in."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook

from workbench.scenario.files.columns import ColumnKey
from workbench.scenario.keys.distribution import FAMILIES
from workbench.scenario.keys.values import TIME_UNITS
from workbench.scenario.routings import steps as routings
from workbench.scenario.scenario import Scenario
from workbench.scenario.workbook import sheets
from workbench.scenario.workbook import styles as forms
from workbench.scenario.workbook.styles import FIRST_ROW, HEADING_ROW, HINT_ROW
from workbench.tables import name_key
from workbench.tables.values.units import remarks

Row = dict[str, Any]  # a value for each heading

_RARE = re.compile(r"(up|repair) .*|phases|shortest|likeliest|longest|samples.*|values")
_LEFT_OUT = re.compile(
    r"(up|repair) (?!distribution|cv).*|samples file|values|(parts|mix) .*|parts|part lot|format"
)
_NAMES = ("name", "part", "machine", "alternative to")


def as_workbook(scenario: Scenario, data: dict[str, Any] | None = None) -> bytes:
    """`data` stands in for the scenario's keys, with some left out for the user to fill in."""
    is_whole = data is None
    data = scenario.to_dict() if data is None else data
    samples = _take_samples(data)
    layouts = _take_layouts(data)
    book = Workbook()
    book.remove(book.worksheets[0])
    _write_guide(book, scenario.name, is_whole)
    _write_settings(book, data)
    about = "A row for each type, in the order of the visits. A blank cell takes its default."
    _write_rows(book, sheets.MACHINES, about, sheets.MACHINE_COLUMNS, _machines(scenario, data))
    about = "One row, and more for alternatives. Give a workload or a layout."
    _write_rows(book, sheets.TRANSPORT, about, sheets.TRANSPORT_COLUMNS, _fleets(scenario, data))
    about = "Optional: a row for each step of each part."
    _write_rows(book, sheets.ROUTINGS, about, routings.COLUMNS, _steps(data))
    blank = {"places": [role.name for role in scenario.roles]}
    for name, layout in (layouts or {sheets.LAYOUT: blank}).items():
        _write_layout(book, name, layout)
    _write_samples(book, samples)
    book.properties.creator = "FMS Workbench"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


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
    for column in columns:
        value: Any = table if column.key else None
        for key in column.key:
            value = value.get(key) if value else None
        if value is not None:
            row[column.heading] = _as_cell(value)
    return row


def _as_cell(value: Any) -> Any:
    if isinstance(value, dict):
        return f"{value.get('min', 'up')} to {value['max']}"
    if isinstance(value, list):
        # A fourth decimal keeps 4.333 from being taken for thousands.
        numbers = [re.sub(r"(\.[0-9]{3})$", r"\g<1>0", repr(x).removesuffix(".0")) for x in value]
        return "; ".join(numbers) + ";" * (len(numbers) == 1)
    return value


def _family(base: dict[str, Any], name: str, columns: Sequence[ColumnKey], own: Row) -> list[Row]:
    alternatives = [
        _cells(each, columns) | {sheets.ALTERNATIVE_TO.heading: name}
        for each in base.get("alternative", ())
    ]
    return [_cells(base, columns) | own, *alternatives]


def _machines(scenario: Scenario, data: dict[str, Any]) -> Iterator[Row]:
    for at, role in enumerate(scenario.roles):
        base = data["load_unload"] if role.is_load_unload else data["machine"][at]
        kind = sheets.LOAD_UNLOAD_KIND if role.is_load_unload else sheets.MACHINE_KIND
        own = {"name": role.name, sheets.ROLE.heading: kind}
        yield from _family(base, role.name, sheets.MACHINE_COLUMNS, own)


def _fleets(scenario: Scenario, data: dict[str, Any]) -> Iterator[Row]:
    for base in scenario.transports[:1]:
        yield from _family(data["transport"], base.name, sheets.TRANSPORT_COLUMNS, {})


def _steps(data: dict[str, Any]) -> Iterator[Row]:
    for part in data.get("part", ()):
        for number, step in enumerate(part["route"], 1):
            row = _cells(step, routings.STEP_COLUMNS) | {"part": part["name"], "step": number}
            own = {"mix": "mix", "lot": routings.PART_LOT.heading} if number == 1 else {}
            yield row | {heading: part[key] for key, heading in own.items() if key in part}


def _write_guide(book: Workbook, name: str, is_whole: bool) -> None:
    sheet = forms.new_sheet(book, sheets.GUIDE, name, "A scenario for FMS Workbench")
    forms.set_width(sheet, 1, 17)
    forms.set_width(sheet, 2, 95)
    start = "Start here", sheets.RUNS_AS_IT_IS if is_whole else sheets.NEEDS_FILLING_IN
    for row, (topic, text) in enumerate((start, *sheets.GUIDE_TOPICS), HINT_ROW):
        forms.put_paragraph(sheet, row, topic, text, 95)


def _write_settings(book: Workbook, data: dict[str, Any]) -> None:
    about = "Demand needs a value. Any other may be left blank."
    sheet = forms.new_sheet(book, sheets.SETTINGS, sheets.SETTINGS, about)
    given = _cells(data, sheets.SETTING_ROWS)
    widths = (24, max(28, min(len(data["name"]) + 2, 60)), 62)
    for column, heading in enumerate(("setting", "value", "meaning"), 1):
        forms.put_heading(sheet, HINT_ROW, column, heading)
        forms.set_width(sheet, column, widths[column - 1])
    shown = [each for each in sheets.SETTING_ROWS if not _LEFT_OUT.fullmatch(each.heading)]
    for row, setting in enumerate(shown, HINT_ROW + 1):
        forms.put(sheet, row, 1, setting.heading)
        _format(forms.put_input(sheet, row, 2, given.get(setting.heading), "left"), setting)
        forms.put_hint(sheet, row, 3, setting.hint, "center")
        sheet.row_dimensions[row].height = 18
        if setting.key == ("time_unit",):
            forms.offer(sheet, 2, range(row, row + 1), TIME_UNITS)


def _write_rows(
    book: Workbook, name: str, about: str, columns: Sequence[ColumnKey], given: Iterator[Row]
) -> None:
    sheet, rows = forms.new_sheet(book, name, name, about), list(given)
    used = {heading for row in rows for heading in row}
    shown = [c for c in columns if c.heading in used or not _LEFT_OUT.fullmatch(c.heading)]
    shown.sort(key=lambda column: bool(_RARE.fullmatch(column.heading)))
    span = range(FIRST_ROW, FIRST_ROW + len(rows) + forms.SPARE_ROWS)
    for at, column in enumerate(shown, 1):
        heading = column.heading
        values = [row.get(heading) for row in rows] + [None] * forms.SPARE_ROWS
        forms.put_hint(sheet, HINT_ROW, at, column.hint)
        forms.put_heading(sheet, HEADING_ROW, at, heading, bool(_RARE.fullmatch(heading)))
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        forms.set_width(sheet, at, min(max(18 if heading in _NAMES else 13, longest + 2), 40))
        fractions = heading == "mix" and math.isclose(sum(filter(None, values)), 1)
        for row, value in zip(span, values, strict=True):
            cell = forms.put_input(sheet, row, at, value, "left" if heading in _NAMES else "center")
            _format(cell, column, fractions)
        if choices := _choices(column):
            forms.offer(sheet, at, range(FIRST_ROW, span.stop + 100), choices)
    sheet.row_dimensions[HINT_ROW].height = 64
    sheet.row_dimensions[HEADING_ROW].height = 32
    sheet.freeze_panes = f"B{FIRST_ROW}"


def _format(cell: Any, column: ColumnKey, fractions: bool = False) -> None:
    if column.heading.endswith("cost") and float(cell.value or 0).is_integer():
        cell.number_format = "#,##0"
    elif fractions:
        cell.number_format = "0.0%"


def _choices(column: ColumnKey) -> Sequence[str]:
    if column == sheets.ROLE:
        return sheets.MACHINE_KIND, sheets.LOAD_UNLOAD_KIND
    words = {"distribution": FAMILIES, "kind": ("agv", "conveyor"), "dispatch": ("fifo", "nearest")}
    return words.get(column.key[-1], ()) if column.key else ()


def _write_layout(book: Workbook, name: str, layout: dict[str, Any]) -> None:
    about = (
        "Optional: times, or distances if the transport has a speed. Fill one half if both ways"
        ' are alike. Add "Mill 2" for a group that stands apart, or "Storage".'
    )
    sheet, places = forms.new_sheet(book, name, name, about), layout["places"]
    forms.put_heading(
        sheet, HINT_ROW, 1, "from \\ to" + f" ({layout.get('unit')})" * ("unit" in layout)
    )
    for at in range(len(places) + 1):
        forms.set_width(sheet, at + 1, min(max(14, *(len(place) + 2 for place in places)), 30))
    for i, place in enumerate(places):
        forms.put_heading(sheet, HINT_ROW, i + 2, place)
        forms.put_heading(sheet, HINT_ROW + 1 + i, 1, place)
        for j, value in enumerate(
            layout["matrix"][i] if "matrix" in layout else [None] * len(places)
        ):
            forms.put_input(sheet, HINT_ROW + 1 + i, j + 2, value)
    sheet.freeze_panes = f"B{HINT_ROW + 1}"


def _write_samples(book: Workbook, samples: dict[str, list[float]]) -> None:
    about = "Optional: measured times, with a heading of your choice over each column."
    sheet = forms.new_sheet(book, sheets.SAMPLES, sheets.SAMPLES, about)
    for at, (heading, values) in enumerate((samples or {"My times": []}).items(), 1):
        forms.put_heading(sheet, HINT_ROW, at, heading)
        forms.set_width(sheet, at, 20)
        for row, value in enumerate([*values, *[None] * forms.SPARE_ROWS], HINT_ROW + 1):
            forms.put_input(sheet, row, at, value)
    sheet.freeze_panes = f"A{HINT_ROW + 1}"
