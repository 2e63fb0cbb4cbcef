"""Which column of a table holds which key, and how its cells are read."""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.plain_units import check_plain, check_titles, without_aside
from workbench.scenario.keys.base import About, Key, Keys, ValueKind, described
from workbench.scenario.keys.values import UNLIMITED
from workbench.tables import Broken, Column, Table, Value, name_key, read_number
from workbench.tables.cells import as_text, quoted
from workbench.tables.column import Heading
from workbench.tables.names import split_heading
from workbench.tables.time_columns import column_unit
from workbench.tables.values.durations import IN_DAYS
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
        if about.sheet and about.table is None:
            continue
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
        named: Collection[str] = (),
    ) -> None:
        """`named` are the keys whose columns the user has pointed out."""
        self.table, self.document, self._columns, self._named = table, document, columns, named
        self._is_export = any(each.key for each in table.headings)
        self._read = {c.heading: (c, self._column(c)) for c in columns if table.has(c.heading)}
        for column in () if self._is_export else self.unread():
            if meant := self.slip(column):
                near = f"Did you mean {quoted(meant.heading)}?"
                message = f"{quoted(column.name)} is not a known column. {near}"
                document.mistakes.append(Mistake(table.header_place, message))
                self._read[meant.heading] = meant, self._unreadable(column.name)
        # A scenario's own sheets have title rows by design.
        title = f"{table.header_place} " if document.sheets else None
        document.notes += [n for n in table.notes if not (title and n.startswith(title))]

    def add(self, column: ColumnKey, read: Column[Any]) -> None:
        """A column that was read in a way of its own."""
        self._read[column.heading] = column, read
        self.document.mistakes += read.mistakes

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
        document = self.document
        if place:
            document.places[key] = self.table.row_place(row)
        for column in (each for each in columns if each.heading in self._read):
            target, cell = (*key, *column.key), self.place(row, column.heading)
            document.places[target] = cell
            if (value := self.value(row, column.heading)) is not None:
                document.put(target, value, cell)
            elif self.is_faulty(row, column.heading):
                document.unsound.add(target)

    def unread(self) -> list[Heading]:
        read = () if self._is_export else {column.name for _, column in self._read.values()}
        return [each for each in self.table.headings if not (each.key or each.name in read)]

    def slip(self, column: Heading) -> ColumnKey | None:
        """The absent column whose name an unread one nearly has."""
        likely = (c for c in self._columns if c.about.shown == "always" or not self._is_export)
        absent = {name_key(c.heading): c for c in likely if c.heading not in self._read}
        key = name_key(split_heading(column.name)[0])[:100]
        near = difflib.get_close_matches(key, absent, n=1, cutoff=0.75)
        return absent[near[0]] if near and absent[near[0]].key else None

    def _column(self, column: ColumnKey) -> Column[Any]:
        try:
            read = self._values(column)
        except InputError as error:
            self.document.mistakes += error.mistakes
            return self._unreadable(self.table.find(column.heading))
        self.document.mistakes += read.mistakes
        self.document.notes += read.notes
        return read

    def _values(self, column: ColumnKey) -> Column[Any]:
        table, name, unit = self.table, column.heading, self.document.time_unit
        heading = table.heading(name)
        label = f"{heading.name} ({heading.unit})" if heading.unit else heading.name
        if name in ("mix", *self._named) and column.kind != "time":  # shares are relative
            label = without_aside(label)
        titles = [*table.titles, heading.remark]
        is_divided = column.key == ("workload",) and table.has("per")
        batch = None if is_divided or column.key == ("attended",) else not column.about.per_part
        try:
            timed = (
                column_unit(table, name, unit, batch) if column.kind in ("time", "times") else None
            )
            written = written_unit(label, column, self.document, titles, timed)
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
    if kind == "time" and IN_DAYS.fullmatch(text):
        return text  # for its key to judge
    if kind == "names":
        return list(map(_unquoted, _filled(text.split(";"))))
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
    return "_".join(key.lower().split()), _unquoted(value.strip())


def _unquoted(name: str) -> str:
    """Only a pair of quotes goes: one at the end alone is an inch mark."""
    return name[1:-1].strip() if name[1:] and name[0] == name[-1] == '"' else name


def _shares(text: str, decimal: str | None) -> dict[str, float | str]:
    """A share with a % sign is left as text, for its key to set against the others."""
    pairs = _SHARE.findall(text)
    if _SHARE.sub("", text) or len(dict(pairs)) < len(pairs):
        raise ValueError("Give each name once, with its figure, as in A = 0.6; B = 0.4.")
    return {name: share if "%" in share else read_number(share, decimal) for name, share in pairs}


def _filled(entries: list[str]) -> Iterator[str]:
    """The entries of a list, which may end with its separator."""
    return (entry.strip() for entry in (entries if entries[-1].strip() else entries[:-1]))
