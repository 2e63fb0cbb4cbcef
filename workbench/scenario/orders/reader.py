"""An order export as a scenario's book, or as its mix alone."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeVar

from workbench.errors import InputError, Mistake
from workbench.scenario.checks.orders import line_faults
from workbench.scenario.files.plain_units import check_plain, without_aside
from workbench.scenario.keys import limits, values
from workbench.scenario.keys.lines import COLUMNS, NEEDED, TIMES, Lines, day_shift, pieces, rank
from workbench.scenario.keys.orders import Orders
from workbench.scenario.orders import headings
from workbench.scenario.orders.statuses import counted_rows
from workbench.scenario.questions import Answer
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.headings import require
from workbench.scenario.routings.systems import among
from workbench.scenario.routings.unread import note_unread, words_in
from workbench.tables import Column, Value, check_columns, name_key, read_number
from workbench.tables.cells import CellError, as_text, quoted
from workbench.tables.names import suggestion
from workbench.tables.time_columns import column_unit, is_plain_number
from workbench.tables.values.stamps import DAY, read_stamp

T = TypeVar("T")

_RANKS = {"urgent": 1, "rush": 1, "high": 2, "normal": 3, "medium": 3, "low": 4}
_NO_DATE = re.compile(r"[0 ./:-]+|.*\b(?:0001|1753|1899|1900)\b.*")  # what systems write for none
_ZONE = re.compile(r"(?i)(:[0-9]{2}(?:\.[0-9]+)?) ?(?:z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?)$")
_SERIALS = range(36526, 73051)  # a spreadsheet's numbers for the days of this century


def read_book(export: Export, parts: Sequence[str]) -> Lines:
    assert isinstance(export.reference, Orders)
    export.table = replace(export.table, given_date_order=export.reference.dates)
    rows = _rows(export, ("part", "quantity", "due", *COLUMNS, "status"), NEEDED)
    table = export.table
    dated = headings.looks_dated(table, table.heading("due"))
    read: dict[str, Column[Any]] = {
        "order": table.read("order", _label, required=False),
        "part": table.read("part", _label),
        "quantity": _numbers(export, "quantity", pieces),
        "priority": _priorities(export),
    }
    read |= {key: (_dates if dated else _times)(export, key) for key in TIMES}
    check_columns(*(_only(rows, column) for column in read.values()))
    cells: dict[str, Any] = {key: [each.values[row] for row in rows] for key, each in read.items()}
    lines = Lines(dated, **cells)
    if faults := list(line_faults(lines, parts)):
        raise InputError(
            Mistake(read[key].place(rows[at]), said + _how_to_skip(key, lines.part[at], export))
            for at, key, said in faults
        )
    if lines.has("order"):
        same = Counter(zip(lines.order, lines.part, lines.quantity, lines.due, strict=True))
        if twice := [label for (label, *_), times in same.items() if label and times > 1]:
            export.document.notes.append(
                f"{table.place}: each line counts, though some are the same in order, part,"
                f" quantity and due time, as in {quoted(twice[0])}."
            )
    return lines


def add_up(export: Export, parts: Sequence[str]) -> list[float]:
    """The quantity that is ordered of each part."""
    rows = _rows(export, ("part", "quantity", "status"), ("part", "quantity"))
    names, quantities = export.table.texts("part"), _numbers(export, "quantity", values.number)
    check_columns(_only(rows, names), _only(rows, quantities))
    lookup, totals = Lookup(parts), [0.0] * len(parts)
    unknown: dict[str, int] = {}
    for row in rows:
        name, quantity = names.values[row] or "", quantities.values[row] or 0.0
        if (at := lookup.find(name)) is not None:
            totals[at] += quantity
        elif quantity:
            unknown.setdefault(name, row)
    if unknown:
        raise InputError(
            Mistake(
                names.place(row),
                f"{quoted(name)} has a quantity but no route.{suggestion(name, parts)} Correct the"
                f" name, or add its steps.{_how_to_skip('part', name, export)}",
            )
            for name, row in list(unknown.items())[: limits.MISTAKES_LISTED]
        )
    return totals


def _rows(export: Export, keys: Sequence[str], needed: Sequence[str]) -> list[int]:
    """Take the columns, and find the lines that count."""
    if len(export.table) > limits.ORDERS:
        raise InputError.at(
            export.table.place,
            f"The book has {len(export.table):,} lines, past the limit of {limits.ORDERS:,}. Export"
            " a shorter span of time.",
        )
    found = headings.recognised(export, list(dict.fromkeys(keys)))
    require(found, needed, export.table, export.option)
    export.take(found)
    rows = counted_rows(export, found.get("status"), found["part"], "completed" in found)
    headings.ask_about_units(export)
    table, document = export.table, export.document
    title = f"{table.header_place} " if document.sheets else None
    document.notes += [note for note in table.notes if not (title and note.startswith(title))]
    unread = (each for each in table.headings if not each.key and each not in export.explained)
    note_unread([each.name for each in unread if any(export.texts(each))], table, document)
    if not rows:
        said = "Every line is left out." if len(table) else "There are no orders. Add a row each."
        raise InputError.at(table.place, said)
    return rows


def _only(rows: Sequence[int], column: Column[T]) -> Column[T]:
    """A line that is left out may hold anything."""
    faulty = column.faults.keys() & rows if column.faults else ()
    return replace(column, faults={row: column.faults[row] for row in faulty})


def _how_to_skip(key: str, name: str, export: Export) -> str:
    if key != "part":
        return ""
    return " " + export.wording(Answer("To leave it out", (export.option, "skip"), [name]))


def _checked(key: str, check: Callable[[Any], T], value: object) -> T:
    try:
        return check(value)
    except ValueError as error:
        raise ValueError(f"The {key} {error}") from None


def _label(value: Value) -> str:
    return _checked("name", values.name, as_text(value))


def _numbers(export: Export, key: str, check: Callable[[float], T]) -> Column[T]:
    table, decimal = export.table, export.table.decimal(key)
    try:
        check_plain(without_aside(table.find(key)), key, "")
    except ValueError as error:
        raise InputError.at(table.header_place, str(error)) from None
    return table.read(key, lambda cell: _checked(key, check, read_number(cell, decimal)))


def _priorities(export: Export) -> Column[int]:
    """Odoo's 1 is urgent and its 0 normal. Elsewhere the lowest is first."""
    table = export.table
    is_odoo = bool(among("product_qty, date_deadline", table.headings))

    def priority(cell: Value) -> int:
        text = as_text(cell).casefold()
        text = {"0": "normal", "1": "urgent"}.get(text, text) if is_odoo else text
        try:
            return _RANKS.get(text) or rank(read_number(cell))
        except ValueError:
            raise ValueError(
                f"{quoted(cell)} is no priority. Write a whole number, with 1 first. "
                + export.wording(export.ignoring(table.heading("priority")))
            ) from None

    return table.read("priority", priority, required=False)


def _dates(export: Export, key: str) -> Column[Any]:
    """As the plant's clock shows them. Where no cell has a time of day, each is a bare date."""
    table = export.table
    if not table.has(key):
        return table.read(key, read_number, required=False)
    order, texts = table.date_order(key), export.texts(table.heading(key))
    has_times = any(
        re.search(r"[0-9]:[0-9]", re.sub(r"0?0:00(?::00)?\S*$", "", t)) for t in set(texts)
    )
    if any(map(_ZONE.search, set(texts))):
        export.document.notes.append(
            f"{table.place}: the times in {quoted(table.find(key))} are taken as the plant's own"
            " clock shows them, whatever their time zone."
        )

    def stamp(cell: Value) -> float | None:
        text = as_text(cell)
        if key != "due" and _NO_DATE.fullmatch(text):
            return None
        written = re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", _ZONE.sub(r"\1", text))
        seconds = round(_stamp(cell if isinstance(cell, datetime) else written, order, export))
        is_bare = isinstance(cell, datetime) or not (has_times and ":" in text)
        return float(seconds + (day_shift(key) if is_bare and seconds % DAY == 0 else 0))

    return table.read(key, stamp, required=key == "due")


def _stamp(cell: Value, order: str | None, export: Export) -> float:
    try:
        if not 0 <= (seconds := read_stamp(cell, order)) <= DAY:  # or else it is a time of day
            return seconds
    except CellError as error:
        if error.fault.ambiguous:
            answer = Answer('Or, if the day is first ("mdy" if not)', ("orders", "dates"), "dmy")
            raise ValueError(f"{error} {export.wording(answer)}") from None
    if re.fullmatch(r"[0-9]{1,2}[./][0-9]{1,2}\.?", as_text(cell)):
        raise ValueError(
            f"{quoted(cell)} is ambiguous: it has no year, and the day or the month may come first."
            " Write dates as 2027-04-03."
        )
    raise ValueError(f"{quoted(cell)} is not a date, as the others are. Write it as 2027-04-03.")


def _times(export: Export, key: str) -> Column[Any]:
    """Times from 0. Nothing is guessed of numbers that may be days."""
    table, unit = export.table, export.document.time_unit
    column = table.durations(key, unit, required=key == "due")
    if not table.has(key):
        return column
    heading, cells = table.heading(key), list(table.values(key))
    stated = column_unit(table, key).time
    if stated == "d":
        message = f"{quoted(heading.name)} counts days, which may be working days or 24 hours."
        raise InputError.at(table.header_place, f"{message} Give hours, or dates.")
    if not stated and any(map(is_plain_number, cells)):
        are_serials = all(time in _SERIALS for time in column.values if time is not None)
        if are_serials or name_key(heading.name) != key or "date" in words_in(heading):
            raise InputError.at(
                table.header_place,
                f"{quoted(heading.name)} holds plain numbers. If they are dates, format or write"
                f' them so. If they are times from 0, add the unit, as in "{key} ({unit})".',
            )
    export.document.notes += column.notes
    faults = dict(column.faults)
    for row, time in enumerate(column.values):
        if time is not None and not 0 <= time <= limits.LARGEST:
            said = f"A time must be from 0 to {limits.LARGEST:,.0f}, not {values.shown(time)}."
            faults[row] = CellError("out of range", said).fault
    return replace(column, faults=faults)
