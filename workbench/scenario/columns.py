"""Which column of a table holds which key, and how its cells are read."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from workbench.errors import Mistake
from workbench.scenario.document import Document
from workbench.scenario.keys import Key
from workbench.scenario.values import UNLIMITED
from workbench.tables import Broken, Column, Table, Value, name_key, read_duration, read_number
from workbench.tables.cells import as_text, quoted
from workbench.tables.durations import time_unit_named
from workbench.tables.names import split_heading

CellKind = Literal["text", "number", "share", "limit", "groups", "time", "times"]

REMARKS = ("notes", "note", "comment", "comments", "remarks", "description", "meaning")

_RANGE = re.compile(r"(?i)(?:([0-9]{1,6}) *(?:to|-|–|\.\.+)|up to) *([0-9]{1,6})")
_MULTIPLIED = re.compile(
    r"(?i)\b[km] ?[$€£]|[$€£] ?[km]\b|\bk\b|\b[kt](?:eur|usd)|000|thousand|million"
)


@dataclass(frozen=True)
class ColumnKey:
    """A heading, the key that its cells fill, and a hint for whoever fills them in."""

    heading: str
    key: tuple[str, ...]
    kind: CellKind
    hint: str = ""


def shape_columns(key: tuple[str, ...], hint: str, prefix: str = "") -> tuple[ColumnKey, ...]:
    """The columns of a distribution. A heading of "min" would be read as the unit."""
    columns: tuple[tuple[str, str, CellKind, str], ...] = (
        ("distribution", "distribution", "text", hint),
        ("cv", "cv", "number", "Standard deviation over mean"),
        ("phases", "phases", "number", "For erlang"),
        ("shortest", "min", "time", "For triangular"),
        ("likeliest", "mode", "time", "For triangular"),
        ("longest", "max", "time", "For triangular"),
        ("samples", "column", "text", "For empirical: a heading on the Samples sheet"),
        ("samples file", "file", "text", "For empirical: a file to take the samples from"),
        ("values", "values", "times", "For empirical: 4; 5.5; 7"),
    )
    return tuple(
        ColumnKey(prefix + heading, (*key, name), kind, about)
        for heading, name, kind, about in columns
    )


class Rows:
    """A table's cells, each read as its key needs, to be put into a document row by row."""

    def __init__(self, table: Table, columns: Sequence[ColumnKey], document: Document) -> None:
        self.table, self._document = table, document
        self._read = {
            column.heading: (column, self._column(column))
            for column in columns
            if table.has(column.heading)
        }
        self._report_others(columns)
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

    def put(self, row: int, key: Key, columns: Sequence[ColumnKey]) -> None:
        """Fill the table at `key` from a row. Blank cells leave their keys out."""
        document = self._document
        document.places[key] = self.table.row_place(row)
        for column in (each for each in columns if each.heading in self._read):
            target, place = (*key, *column.key), self.place(row, column.heading)
            document.places[target] = place
            if (value := self.value(row, column.heading)) is not None:
                document.put(target, value, place)
            elif self.is_faulty(row, column.heading):
                document.unsound.add(target)

    def _column(self, column: ColumnKey) -> Column[Any]:
        table, name, unit = self.table, column.heading, self._document.time_unit
        read: Column[Any]
        if column.kind == "share":
            read = table.shares(name, required=False)
        elif column.kind == "number":
            read = table.numbers(name, required=False)
        elif column.kind == "time":
            read = table.durations(name, unit, required=False)
        else:
            marks = (unit, table.decimal(name), table.time_unit(name))
            read = table.read(name, lambda v: read_cell(v, column.kind, *marks), required=False)
        self._document.mistakes += read.mistakes
        self._document.notes += read.notes
        if problem := unit_problem(read.name, column, unit):
            self._document.mistakes.append(Mistake(table.header_place, problem))
        return read

    def _report_others(self, columns: Sequence[ColumnKey]) -> None:
        """A column that is not read gets a note, unless it looks like a slip for a known one."""
        table = self.table
        absent = {name_key(c.heading): c for c in columns if c.heading not in self._read}
        for heading in table.others([*self._read, *REMARKS]):
            key = name_key(split_heading(heading)[0])[:100]
            if near := difflib.get_close_matches(key, absent, n=1, cutoff=0.75):
                meant = absent[near[0]]
                message = (
                    f"There is no column {quoted(heading)}. Did you mean {quoted(meant.heading)}?"
                )
                self._document.mistakes.append(Mistake(table.header_place, message))
                blank: list[Any] = [None] * len(table)
                faults: Any = range(len(table))
                self._read[meant.heading] = meant, Column(heading, blank, faults, table.row_place)
            else:
                self._document.notes.append(f"{table.place}: column {quoted(heading)} is not read.")


def read_cell(
    value: Value, kind: CellKind, unit: str, decimal: str | None, written_in: str | None = None
) -> Any:
    """A cell as its key's value. Raises ValueError with the fix."""
    if isinstance(value, Broken):
        raise ValueError(value.message)
    text = as_text(value)
    if kind == "text":
        return text
    if kind == "limit" and name_key(text) == UNLIMITED:
        return UNLIMITED
    if kind == "groups" and isinstance(value, datetime):
        raise ValueError('The spreadsheet took this for a date. Write a range as "2 to 4".')
    if kind == "groups" and (found := _RANGE.fullmatch(text)):
        return {"max": int(found[2])} | ({"min": int(found[1])} if found[1] else {})
    if kind == "times" and len(entries := re.split(r";|, ", text)) > 1:
        return [read_duration(entry, unit, decimal, written_in) for entry in _filled(entries)]
    if kind in ("time", "times"):
        return read_duration(value, unit, decimal, written_in)
    return read_number(value, decimal)


def unit_problem(heading: str, column: ColumnKey, unit: str) -> str | None:
    """What is wrong if a heading such as "cost (k$)" gives a unit that would not be applied."""
    remark = split_heading(heading)[1]
    per = time_unit_named(remark.partition("/")[2])
    if column.key[-1:] == ("speed",) and per not in (None, unit):
        return f"{quoted(heading)}: a speed is per {unit}, the time unit. Convert it."
    if column.key[-1:] in (("cost",), ("wip_cost",)) and _MULTIPLIED.search(remark):
        return f"{quoted(heading)}: costs are read as they stand. Write them out in full."
    return None


def _filled(entries: list[str]) -> Iterator[str]:
    """The entries of a list, which may end with its separator."""
    return (entry.strip() for entry in (entries if entries[-1].strip() else entries[:-1]))
