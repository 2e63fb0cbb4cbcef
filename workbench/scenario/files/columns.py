"""Which column of a table holds which key, and how its cells are read."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.plain_units import check_plain, check_titles
from workbench.scenario.files.unread import doubt
from workbench.scenario.keys.base import About, Key, Keys, ValueKind, described
from workbench.scenario.keys.values import UNLIMITED
from workbench.tables import Broken, Column, Table, Value, name_key, read_number
from workbench.tables.cells import as_text, quoted
from workbench.tables.names import bare_keys, listing, matching, split_heading
from workbench.tables.time_columns import (
    column_unit,
)
from workbench.tables.values.units import Unit, heading_unit

REMARKS = ("notes", "note", "comment", "comments", "remarks", "description", "meaning")

_SHARE = re.compile(r"\s*(.{1,200}?)\s*=\s*([^;=]{1,40}?)\s*(?:;|$)")
_RANGE = re.compile(r"(?i)(?:([0-9]{1,6}) *(?:to|-|–|\.\.+)|up to) *([0-9]{1,6})")


@dataclass(frozen=True)
class ColumnKey:
    """A heading, the key that its cells fill, and that key's description."""

    heading: str
    key: tuple[str, ...]
    about: About

    @property
    def kind(self) -> ValueKind:
        return self.about.kind or "text"

    @property
    def hint(self) -> str:
        default = self.about.otherwise and f" Blank: {self.about.otherwise}."
        text = self.about.hint or self.about.help + default
        return re.sub(r"`([^`]*)`", lambda key: re.sub(r"[._]", " ", key[1]), text)


def columns_of(model: type[Keys]) -> tuple[ColumnKey, ...]:
    """A column for each of a table's keys. The tables within it are spread over columns too."""
    columns = []
    for name, about in described(model).items():
        if about.kind or about.table is None:
            columns.append(ColumnKey(about.heading or "", (name,), about))
        elif not (about.is_list or about.sheet):
            for inner in columns_of(about.table):
                heading = f"{about.heading} {inner.heading}".strip()
                columns.append(ColumnKey(heading, (name, *inner.key), _within(about, inner)))
    return tuple(columns)


def _within(outer: About, inner: ColumnKey) -> About:
    """A table's main column speaks for it, and a rare table's rarer columns are left out."""
    about = inner.about
    if about.required and inner.key in (("distribution",), ("file",)):
        about = replace(about, help=outer.help, otherwise=outer.otherwise)
    if outer.hint:
        about = replace(about, hint=outer.hint)
    if outer.shown != "always":
        shown = outer.shown if about.shown == "always" else "if used"
        about = replace(about, shown=shown, per_part=False)
    return about


class Rows:
    """A table's cells, each read as its key needs, to be put into a document row by row."""

    def __init__(
        self,
        table: Table,
        columns: Sequence[ColumnKey],
        document: Document,
        ignored: Sequence[str] = (),
    ) -> None:
        self.table, self._document = table, document
        self._ignored = {
            at
            for at, each in enumerate(table.headings)
            for name in ignored
            if matching(name, [each.name, f"column {each.position + 1}"])
        }
        self._read = {
            column.heading: (column, self._column(column))
            for column in columns
            if table.has(column.heading)
        }
        self._report_slips(columns)
        # A scenario's own sheets have title rows by design.
        title = f"{table.header_place} " if document.sheets else None
        document.notes += [n for n in table.notes if not (title and n.startswith(title))]

    def value(self, row: int, heading: str) -> Any:
        return self._read[heading][1].values[row] if heading in self._read else None

    def is_faulty(self, row: int, heading: str) -> bool:
        return heading in self._read and row in self._read[heading][1].faults

    def is_blank(self, row: int) -> bool:
        return not any(self.value(row, h) is not None or self.is_faulty(row, h) for h in self._read)

    def place(self, row: int, heading: str) -> str:
        if heading not in self._read:
            return self.table.row_place(row)
        return self._read[heading][1].place(row)

    def put(self, row: int, key: Key, columns: Sequence[ColumnKey], place: bool = True) -> None:
        """Fill the table at `key` from a row. Blank cells leave their keys out."""
        document = self._document
        if place:
            document.places[key] = self.table.row_place(row)
        for column in (each for each in columns if each.heading in self._read):
            target, cell = (*key, *column.key), self.place(row, column.heading)
            document.places[target] = cell
            if (value := self.value(row, column.heading)) is not None:
                document.put(target, value, cell)
            elif self.is_faulty(row, column.heading):
                document.unsound.add(target)

    def report_unread(self, parts: Sequence[Sequence[int]] | None = None, option: str = "") -> None:
        """A column that could change the answer is a mistake, and any other gets a note."""
        table, skipped = self.table, []
        for at in self._unread():
            column = table.headings[at]
            if at not in self._ignored and (holds := doubt(table, column, parts)):
                name = quoted(column.name)
                settle = (
                    f"Name it in {option}.columns if it is one of those, or set {option}.ignore ="
                    f" [{name}] to go on without it"
                    if option
                    else "Work them into the other columns and delete it"
                )
                message = f"Column {name} is not read, but may hold {holds} that change the answer."
                self._document.mistakes.append(Mistake(table.header_place, f"{message} {settle}."))
            elif not bare_keys(column.name).intersection(REMARKS):
                skipped.append(column.name)
        if skipped:
            said = (
                f"columns {listing(skipped)} are"
                if skipped[1:]
                else f"column {listing(skipped)} is"
            )
            self._document.notes.append(f"{table.place}: {said} not read.")

    def _unread(self) -> list[int]:
        read = {column.name for _, column in self._read.values()}
        headings = enumerate(self.table.headings)
        is_keyed = any(each.key for each in self.table.headings)
        return [at for at, h in headings if not (h.key or (h.name in read and not is_keyed))]

    def _column(self, column: ColumnKey) -> Column[Any]:
        try:
            read = self._values(column)
        except InputError as error:
            self._document.mistakes += error.mistakes
            return self._unreadable(self.table.find(column.heading))
        self._document.mistakes += read.mistakes
        self._document.notes += read.notes
        return read

    def _values(self, column: ColumnKey) -> Column[Any]:
        table, name, unit = self.table, column.heading, self._document.time_unit
        heading = table.heading(name)
        label = f"{heading.name} ({heading.unit})" if heading.unit else heading.name
        titles = [*table.titles, heading.remark]
        batch = None if name == "workload" and table.has("per") else not column.about.per_part
        try:
            timed = (
                column_unit(table, name, unit, batch) if column.kind in ("time", "times") else None
            )
            written = written_unit(label, column, self._document, titles, timed)
        except InputError:
            raise
        except ValueError as error:
            raise InputError.at(table.header_place, str(error)) from None
        if column.kind == "share":
            return table.shares(name, required=False)
        if column.kind in ("number", "cost", "money"):
            return table.numbers(name, required=False)
        if column.kind == "time":
            return table.durations(name, unit, required=False, batch=batch)
        marks = (unit, table.decimal(name), written)
        return table.read(name, lambda v: read_cell(v, column.kind, *marks), required=False)

    def _unreadable(self, name: str) -> Column[Any]:
        faults: Any = range(len(self.table))
        return Column(name, [None] * len(self.table), faults, self.table.row_place)

    def _report_slips(self, columns: Sequence[ColumnKey]) -> None:
        """A heading that is nearly a known one is a mistake."""
        is_export = any(each.key for each in self.table.headings)
        likely = [c for c in columns if c.about.shown == "always" or not is_export]
        absent = {name_key(c.heading): c for c in likely if c.heading not in self._read}
        for at in set(self._unread()) - self._ignored:
            heading = self.table.columns[at]
            key = name_key(split_heading(heading)[0])[:100]
            near = difflib.get_close_matches(key, absent, n=1, cutoff=0.75)
            if near and absent[near[0]].key:
                meant = absent[near[0]]
                message = (
                    f"There is no column {quoted(heading)}. Did you mean {quoted(meant.heading)}?"
                )
                self._document.mistakes.append(Mistake(self.table.header_place, message))
                self._read[meant.heading] = meant, self._unreadable(heading)
                self._ignored.add(at)


def written_unit(
    label: str, column: ColumnKey, document: Document, titles: Sequence[str], timed: Unit | None
) -> Unit:
    """The unit that a heading or a setting's label gives. Raises ValueError if it does not fit."""
    if column.kind in ("time", "times"):
        unit = heading_unit(label) if timed is None else timed
        if timed is None:
            unit.check_time(not column.about.per_part)
        if unit.time == "d":
            raise ValueError(
                f"{quoted(label)} counts days, which may be working days or 24 hours. Use hours."
            )
        return unit
    if column.kind == "speed":
        unit = heading_unit(label)
        if unit.rate or unit.basis or bool(unit.time) != bool(unit.length):
            raise ValueError(f"The unit of {quoted(label)} is not a speed, such as (m/s).")
        return unit
    if column.kind not in ("text", "names", "pairs", "shares"):
        key = column.key[-1] if column.key else column.heading
        check_plain(label, key, str(document.data.get("currency", "")))
        check_titles(titles, key)
    return Unit()


def read_cell(value: Value, kind: ValueKind, unit: str, decimal: str | None, written: Unit) -> Any:
    """A cell as its key's value. Raises ValueError with the fix."""
    if isinstance(value, Broken):
        raise ValueError(value.message)
    text = as_text(value)
    if kind == "text" or (kind == "speed" and text[-1:].isalpha()):
        return text
    if kind == "names":
        return [name.strip(' "') for name in _filled(text.split(";"))]
    if kind == "pairs":
        return dict(map(_pair, _filled(text.split(";"))))
    if kind == "shares":
        return _shares(text, decimal)
    if kind == "limit" and name_key(text) == UNLIMITED:
        return UNLIMITED
    if kind == "groups" and isinstance(value, datetime):
        raise ValueError('The spreadsheet took this for a date. Write a range as "2 to 4".')
    if kind == "groups" and (found := _RANGE.fullmatch(text)):
        return {"max": int(found[2])} | ({"min": int(found[1])} if found[1] else {})
    if kind == "times" and len(entries := re.split(r";|, ", text)) > 1:
        return [written.duration(entry, unit, decimal) for entry in _filled(entries)]
    if kind in ("time", "times"):
        return written.duration(value, unit, decimal)
    number = read_number(value, decimal)
    return f"{number!r} {written}" if kind == "speed" and written else number


def _pair(text: str) -> tuple[str, str]:
    key, mark, value = text.partition("=")
    if not mark:
        raise ValueError(f'{quoted(text)} has no "=". Write pairs, as in part = Item; step = Op.')
    return "_".join(key.lower().split()), value.strip(' "')


def _shares(text: str, decimal: str | None) -> dict[str, float | str]:
    """A share with a % sign is left as text, for its key to set against the others."""
    pairs = _SHARE.findall(text)
    if _SHARE.sub("", text) or len(dict(pairs)) < len(pairs):
        raise ValueError("Give each part once, with its share, as in Housing = 0.6; Cover = 0.4.")
    return {name: share if "%" in share else read_number(share, decimal) for name, share in pairs}


def _filled(entries: list[str]) -> Iterator[str]:
    """The entries of a list, which may end with its separator."""
    return (entry.strip() for entry in (entries if entries[-1].strip() else entries[:-1]))
