"""Reading a scenario workbook into a document."""

import difflib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.columns import REMARKS, ColumnKey, Rows, read_cell, written_unit
from workbench.scenario.keys.base import Key, described
from workbench.scenario.questions import ask
from workbench.scenario.references import holds_figures
from workbench.scenario.resolved.naming import Lookup, spells_load_unload
from workbench.scenario.routings.unread import ask_about_sheet
from workbench.scenario.workbook import sheets
from workbench.tables import Sheet, Table, TableCell, name_key, read_sheets, sheet_table
from workbench.tables.cells import quoted
from workbench.tables.names import bare_keys, listing, suggestion
from workbench.tables.values.titles import title_unit
from workbench.tables.values.units import heading_unit

_MOST_ROWS = 2_500  # more than the limits on types and alternatives allow


def read_workbook(path: Path) -> Document:
    document = Document({}, str(path), sheets=read_sheets(path))
    readers: tuple[tuple[str, Key, Callable[[Sheet, Document], None]], ...] = (
        (sheets.SETTINGS, ("demand",), _read_settings),
        *(
            (each.name, (*each.owner, each.key), partial(_read_rows, each))
            for each in sheets.ROW_SHEETS
        ),
        (sheets.ROUTINGS, ("part",), partial(_name_table, "parts")),
        (sheets.ORDERS, ("orders", "lines"), partial(_name_table, "orders")),
    )
    for name, key, read in readers:
        try:
            if sheet := _find_sheet(name, document):
                document.sheets_read.add(sheet.name)
                document.places[key] = sheet.place
                read(sheet, document)
        except InputError as error:
            document.reject(key, error.mistakes)
    return document


def _find_sheet(name: str, document: Document) -> Sheet | None:
    """The sheet of that name, in the singular or the plural."""
    by_key = {name_key(sheet.name).removesuffix("s"): sheet for sheet in document.sheets}
    key = name_key(name).removesuffix("s")
    if key in by_key:
        exact = (sheet for sheet in document.sheets if name_key(sheet.name) == name_key(name))
        return next(exact, by_key[key])
    if near := difflib.get_close_matches(key, by_key, n=1, cutoff=0.85):
        message = (
            f"If this is the sheet {quoted(name)}, name it so. If not, name it less like that."
        )
        raise InputError.at(by_key[near[0]].place, message)
    if name in (sheets.SETTINGS, sheets.MACHINES):
        raise InputError.at(
            document.file,
            f"There is no sheet {quoted(name)}, only {listing(s.name for s in document.sheets)}."
            " `fms init plant.xlsx` writes a workbook with the right sheets.",
        )
    return None


def _table(
    sheet: Sheet, wanted: Sequence[str], columns: Sequence[ColumnKey], sums: bool = True
) -> Table:
    if len(sheet.rows) > _MOST_ROWS:
        raise InputError.at(sheet.place, f"The sheet is past the limit of {_MOST_ROWS:,} rows.")
    return sheet_table(
        sheet, wanted, optional=[column.heading for column in columns], is_data=lambda _: not sums
    )


def _read_settings(sheet: Sheet, document: Document) -> None:
    table = _table(sheet, ("setting", "value"), ())
    for other in table.others(("setting", "value", "unit", "units", *REMARKS)):
        document.notes.append(f"{table.place}: column {quoted(other)} is not read.")
    document.data["demand"] = {}
    found: dict[ColumnKey, int] = {}
    for row, (label, cell) in enumerate(
        zip(table.cells("setting"), table.cells("value"), strict=True)
    ):
        setting = _setting(label, cell, document)
        if setting and found.setdefault(setting, row) != row:
            message = f"{quoted(label.text)} is set twice. Keep one row."
            document.mistakes.append(label.mistake(message))
    # The time unit and the currency come first, as the figures need them.
    for setting in sorted(found, key=lambda each: each.kind != "text"):
        _put_setting(setting, table, found[setting], document)


def _setting(label: TableCell, cell: TableCell, document: Document) -> ColumnKey | None:
    """The setting that a row names. A row of words with no value is a subheading."""
    known = {name_key(setting.heading): setting for setting in sheets.SETTING_ROWS}
    keys = bare_keys(label.text.replace(".", " ").rstrip(": ")) & known.keys()
    if keys or cell.blank:
        return known[max(keys, key=len)] if keys else None
    headings = [setting.heading for setting in sheets.SETTING_ROWS]
    near = suggestion(label.text[:100], headings)
    advice = near or f" The settings are {listing(headings)}."
    document.mistakes.append(label.mistake(f"There is no setting {quoted(label.text)}.{advice}"))
    document.unsound |= {each.key for each in sheets.SETTING_ROWS if quoted(each.heading) in near}
    return None


def _put_setting(setting: ColumnKey, table: Table, row: int, document: Document) -> None:
    cell, label, unit = (
        table.cell(row, "value"),
        table.cell(row, "setting").text,
        document.time_unit,
    )
    document.places[setting.key] = cell.place
    if cell.blank:
        return
    for beside in (table.cell(row, name).text for name in ("unit", "units") if table.has(name)):
        label += f" ({beside.strip('()[]')})" if beside else ""
    try:
        written = written_unit(label, setting, document, table.titles, None)
        if setting.kind == "time":
            written = written.over(title_unit(table.titles, label, heading_unit(label), unit))
        value = read_cell(cell.value, setting.kind, unit, table.decimal("value"), written)
    except ValueError as error:
        document.reject(setting.key, [cell.mistake(str(error))])
    else:
        document.put(setting.key, value, cell.place)


def _read_rows(layout: sheets.RowSheet, sheet: Sheet, document: Document) -> None:
    is_needed = layout.about.required
    if not (sheet.rows or is_needed):
        return
    # Cases are not added up, and one may well be called "Average".
    table = _table(sheet, ["name"] if is_needed else [], layout.columns, layout.key != "case")
    rows = Rows(table, layout.columns, document)
    ask_about_sheet(rows)
    columns = [column for column in layout.columns if column.key]
    if is_needed:
        document.data[layout.key] = []
    bases: dict[Key, str] = {}
    for row in _filled(rows, alternatives=False):
        name = layout.key
        if layout.name == sheets.MACHINES and _is_load_unload(row, rows, document):
            name = "load_unload"
        if (name,) in bases:
            message = (
                f"A plant has one {name.replace('_', '/')}. To offer this one too, put"
                f' {quoted(bases[name,])} under "alternative to".'
            )
            document.mistakes.append(Mistake(rows.table.row_place(row), message))
            continue
        if document.get(layout.owner) is None:  # Settings could not be read
            return
        key = _new_table(layout.owner, name, name == layout.key and layout.about.is_list, document)
        rows.put(row, key, columns)
        entry = document.get(key)
        bases[key] = sheets.row_name(name, entry)
        for stray in entry.keys() - described(layout.model).keys():
            del entry[stray]
            message = (
                "These columns are for alternatives. The usual ones are on the Settings sheet."
            )
            document.mistakes.append(Mistake(document.place((*key, stray)), message))
    _put_alternatives(rows, bases, columns, document)


def _new_table(owner: Key, name: str, in_list: bool, document: Document) -> Key:
    if not in_list:
        document.get(owner)[name] = {}
        return (*owner, name)
    tables = document.get(owner).setdefault(name, [])
    tables.append({})
    return (*owner, name, len(tables) - 1)


def _is_load_unload(row: int, rows: Rows, document: Document) -> bool:
    kind = rows.value(row, "kind")
    if kind and name_key(kind) != sheets.MACHINE_KIND and not spells_load_unload(kind):
        kinds = f'"{sheets.MACHINE_KIND}" or "{sheets.LOAD_UNLOAD_KIND}"'
        message = f"The kind must be {kinds}, not {quoted(kind)}."
        document.mistakes.append(Mistake(rows.place(row, "kind"), message))
    return spells_load_unload(kind or rows.value(row, "name") or "")


def _filled(rows: Rows, alternatives: bool) -> list[int]:
    heading = sheets.ALTERNATIVE_TO.heading
    return [
        row
        for row in range(len(rows.table))
        if not rows.is_blank(row) and bool(rows.value(row, heading)) == alternatives
    ]


def _put_alternatives(
    rows: Rows, bases: dict[Key, str], columns: Sequence[ColumnKey], document: Document
) -> None:
    names, heading = list(bases.values()), sheets.ALTERNATIVE_TO.heading
    lookup = Lookup(names)
    for row in _filled(rows, alternatives=True):
        name = rows.value(row, heading)
        if (at := lookup.find(name)) is None:
            advice = suggestion(name, names) or f" Use one of {listing(names)}."
            message = f"There is no row {quoted(name)} to be an alternative to.{advice}"
            document.mistakes.append(Mistake(rows.place(row, heading), message))
            continue
        rows.put(row, _new_table(list(bases)[at], "alternative", True, document), columns)


def _name_table(key: str, sheet: Sheet, document: Document) -> None:
    """The sheet is read later, as any export is, once --set has had its say."""
    is_mix = name_key(str(document.get(("mix", "file")))) == name_key(sheet.name)
    if not holds_figures(sheet) or (is_mix and key == "orders"):
        return
    demand = document.data.get("demand", {})
    if key == "orders" and "parts" in demand and not ("on_time" in demand or key in document.data):
        doubt = (
            "This sheet is not read, as the settings give the demand. If it is the order book,"
            " empty the setting `demand parts`. If not, give the sheet another name."
        )
        ask(document, sheet.place, doubt)
        return
    reference = document.data.setdefault(key, {})
    document.places.setdefault((key,), sheet.place)
    if name_key(reference.setdefault("file", sheet.name)) != name_key(sheet.name):
        document.fault((key, "file"), f"names a table, but so is {sheet.place}. Keep one.")
