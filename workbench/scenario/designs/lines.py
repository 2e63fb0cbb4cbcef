"""The lines of a list of counts, from a sheet or from TOML, each checked by itself."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from workbench.errors import InputError, Mistake
from workbench.scenario.checks.single_keys import checked_at
from workbench.scenario.designs.keys import BufferPlaces, machine_groups
from workbench.scenario.document import Document
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Keys, key
from workbench.scenario.keys.money import Money
from workbench.scenario.keys.plant import Question
from workbench.scenario.keys.values import whole
from workbench.tables import Column, Table, check_columns, is_workbook, name_key, read_table
from workbench.tables.cells import quoted
from workbench.tables.names import listing, split_heading

_Count = Annotated[int, whole(0, max(limits.PALLETS, limits.PLACES))]

COUNTS = ("count", "new", "in_all")
_HEADINGS = {
    "item": ("item", "name", "equipment", "description"),
    "count": ("count", "quantity", "qty", "number"),
    "new": ("new",),
    "in_all": ("in all",),
    "price": ("price each", "unit price", "price"),
    "groups": ("groups",),
    "workloads": ("workloads",),
    "input_buffer": ("input buffer",),
    "output_buffer": ("output buffer",),
}


class Line(Keys):
    count: _Count | None = key("How many. Where some are owned, give `new` or `in_all`.")
    new: _Count | None = key("How many, on top of those that are owned.")
    in_all: _Count | None = key("How many, with those that are owned.")
    price: Money | None = key("The purchase price of one.")
    groups: Annotated[tuple[int, ...], BeforeValidator(machine_groups)] | None = key(
        "Machines in each group."
    )
    workloads: Any = key("Each group's time for one part.")  # checked as the station's
    input_buffer: BufferPlaces | None = key("Places at each group.")
    output_buffer: BufferPlaces | None = key("Places at each group.")


def is_sheet(path: Path) -> bool:
    return is_workbook(path) or path.suffix.lower() in (".csv", ".tsv")


def is_count_list(document: Document) -> bool:
    """The other form has lists at its top, even where "stations" is misspelt."""
    return not any(isinstance(value, list) for value in document.data.values())


def lines_of(document: Document) -> Iterator[tuple[str, Line | None]]:
    """A line with a mistake is None, and the mistake is the document's."""
    for name, given in document.data.items():
        keys = given if isinstance(given, dict) else {"count": given}
        try:
            line = checked_at((name,), keys, Line, document)
        except InputError as error:
            document.reject((name,), error.mistakes)
            yield name, None
            continue
        if len(line.given().keys() & COUNTS) != 1:
            document.fault((name,), 'needs one number: "count", "new" or "in_all".')
        yield name, None if document.is_unsound((name,)) else line


def read_sheet(path: Path, currency: str, time_unit: str) -> Document:
    """With the keys that the same list has in TOML."""
    table = read_table(path, likely=[name for names in _HEADINGS.values() for name in names])
    found = {key: next(filter(table.has, names), "") for key, names in _HEADINGS.items()}
    found = {key: name for key, name in found.items() if name}
    if "item" not in found or not found.keys() & COUNTS:
        message = 'Head the names "Item" and their numbers "Count", in a row above the list.'
        raise InputError.at(table.header_place, message)
    names = table.texts(found.pop("item"))
    columns = {key: _column(table, key, name, time_unit) for key, name in found.items()}
    check_columns(names, *columns.values())
    document = Document({}, table.place, notes=list(table.notes))
    for row, name in enumerate(map(str, names.values)):
        if name in document.data:
            message = f"{quoted(name)} is given twice. Add the two up on one row."
            document.mistakes.append(Mistake(table.row_place(row), message))
        cells = {key: column.values[row] for key, column in columns.items()}
        document.put((name,), {k: v for k, v in cells.items() if v is not None}, "")
        document.places[name,] = table.row_place(row)
    if unread := table.others([names.name, *found.values()]):
        document.notes.append(f"{table.place}: these columns are not read: {listing(unread)}.")
    if "price" in found and any(columns["price"].values):
        document.questions += _on_prices(table, table.find(found["price"]), currency)
    return document


def _column(table: Table, key: str, name: str, time_unit: str) -> Column[Any]:
    """What a type has for each of its groups is written as "2 + 1"."""
    if key in (*COUNTS, "price"):
        return table.numbers(name, required=False)
    unit = (table.time_unit(name) or time_unit) if key == "workloads" else ""

    def each(text: str) -> object:
        if not re.fullmatch(r"[0-9]{1,9}([.,][0-9]+)?", text):
            return text
        return f"{text} {unit}" if unit else float(text.replace(",", "."))

    def listed(value: object) -> object:
        entries = [each(text.strip()) for text in str(value).split("+")]
        return entries if entries[1:] else entries[0]

    return table.read(name, listed, required=False)


def _on_prices(table: Table, heading: str, currency: str) -> Iterator[Question]:
    name, remark = split_heading(heading)
    is_each = name_key(name) != "price" or remark == "each"
    doubts = [] if is_each else ["that of one, not of its whole row"]
    if remark not in ("", "each", currency):
        doubts.append(f"in the scenario's money, whatever {quoted(remark)} is")
    if doubts:
        message = (
            f"Each price is read as {', and '.join(doubts)}. If that is right, head the column"
            " `Price each`."
        )
        yield Question(place=table.header_place, message=message)
