"""Replacing the names of files and sheets by what they hold: routings, orders, layouts, samples."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from workbench.errors import InputError, Mistake
from workbench.scenario.checks.between_keys import NEEDS_SPEED
from workbench.scenario.checks.single_keys import checked_at
from workbench.scenario.document import Document
from workbench.scenario.keys.base import Key, described
from workbench.scenario.keys.lines import COLUMNS, NEEDED
from workbench.scenario.keys.orders import Orders
from workbench.scenario.keys.parts import MixFile, RoutingFile
from workbench.scenario.keys.transport import LayoutFile
from workbench.scenario.keys.values import shown
from workbench.scenario.orders.demand import LINES, NEEDS_PARTS, part_names, put_demand
from workbench.scenario.orders.headings import LIKELY as OF_ORDERS
from workbench.scenario.orders.headings import is_book
from workbench.scenario.orders.reader import add_up, read_book
from workbench.scenario.orders.statuses import has_statuses
from workbench.scenario.resolved.naming import folded
from workbench.scenario.routings import steps
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.headings import LIKELY
from workbench.tables import Sheet, Table, name_key, read_matrix, read_table, sheet_table
from workbench.tables.cells import quoted
from workbench.tables.files import uploads
from workbench.tables.names import listing, suggestion
from workbench.tables.values.units import read_unit

SAMPLES = "Samples"  # the sheet of a workbook
_FILLED = ("part", "machine", "workload")  # a row of a CSV file may not stop before these
_ON_READING = {name for name, about in described(Orders).items() if about.on_reading}


@dataclass(frozen=True)
class _File:
    path: Path
    sheet: str | None


def inline_references(document: Document) -> None:
    inline_routings(document)
    put_demand(document, inline_book(document))
    forget_reading(document)
    _drop_passed_over(document)
    for key, transport in _with_alternatives(("transport",), document):
        _inline_layout(key, transport, document)
    read = cache(lambda file, column: read_table(file.path, column, file.sheet))
    for key, time in _distributions(document):
        if time.keys() & {"file", "column", "sheet"}:
            with _reporting((*key, "values"), document):
                _inline_samples(key, time, document, read)
    unread = [
        sheet.name
        for sheet in document.sheets
        if sheet.name not in document.sheets_read and holds_figures(sheet)
    ]
    if unread:
        document.notes.append(
            f"Nothing names these sheets, so they are not read: {listing(unread)}."
        )


def inline_routings(document: Document) -> None:
    """The routing table, and then the table of quantities."""
    if "parts" in document.data and "part" in document.data:
        given = document.data.pop("parts")
        said = "names a table, but there are parts here too. Keep one."
        if isinstance(given, dict) and "file" not in given:
            said = (
                "says how to read a table, but the parts are written out here. Give it to"
                " `fms init --from`, or to the scenario that names the table."
            )
        document.fault(("parts",), said)
    if "parts" in document.data:
        with _reporting(("part",), document):
            export = _export("parts", RoutingFile, document)
            steps.put_routings(export)
            if not document.data["part"] and not document.mistakes:
                message = "The routing table has no steps. Add a row for each."
                raise InputError.at(export.table.place, message)
        del document.data["parts"]  # only now: the answers to questions build on it
    if "mix" in document.data:
        with _reporting(("parts",), document):
            _inline_mix(document)
        del document.data["mix"]


def inline_book(document: Document) -> bool | None:
    """Whether it is to be scaled to the scenario's own demand. None if nothing says."""
    if isinstance(document.data.get("orders"), str):
        document.data["orders"] = {"file": document.data["orders"]}
    orders = document.data.get("orders")
    if not (isinstance(orders, dict) and orders.keys() & _ON_READING):
        return True
    with _reporting(LINES, document):
        if "file" not in orders:
            key = ("orders", min(orders.keys() & _ON_READING))
            raise _wrong(key, "says how to read a book, but no file is named. Name one.", document)
        if orders.pop("lines", None) is not None:
            raise _wrong(("orders",), "has both lines and a file. Keep one.", document)
        export = _export("orders", Orders, document)
        if any(document.is_unsound((key,)) for key in ("part", "parts")):
            document.unsound.add(LINES)
        elif names := part_names(document):
            document.put(LINES, read_book(export, names).as_text(), export.table.place)
        else:
            raise InputError.at(export.table.place, NEEDS_PARTS)
        return getattr(export.reference, "scale", None)
    return None


def forget_reading(document: Document) -> None:
    """Last of all, as the answers to questions build on these keys."""
    for _, orders in document.tables(("orders",)):
        for name in _ON_READING:
            orders.pop(name, None)


def _drop_passed_over(document: Document) -> None:
    """A machine type that only unread rows of the routings name is not bought."""
    read = (step for key, _ in document.tables(("part",)) for step in document.options(key))
    spare = document.passed_over - {folded(str(step.get("machine"))) for step in read}
    for key, machine in reversed(list(document.tables(("machine",)))):
        if folded(name := str(machine.get("name"))) in spare and key[1:]:
            document.remove("machine", int(key[1]))
            document.notes.append(f"{quoted(name)} is left out, as no row that is read names it.")


def _inline_mix(document: Document) -> None:
    export = _export("mix", MixFile, document)
    parts = [part for _, part in document.tables(("part",))]
    if not parts and not document.is_unsound(("part",)):
        raise _wrong(("mix",), "gives quantities, but there are no routings. Add them.", document)
    if any("mix" in part for part in parts) and not document.is_overridden(("mix", "file")):
        raise _wrong(("mix",), "names a table, but the parts have a mix too. Keep one.", document)
    if parts and _adds_up(export):
        totals = add_up(export, part_names(document))
        for (key, _), total in zip(document.tables(("part",)), totals, strict=True):
            document.put((*key, "mix"), total, export.table.place)
    elif parts:
        steps.put_mix(export)
    document.notes.append(
        f"{export.table.place} gives the parts' shares only. How many are made in all is"
        " demand.parts."
    )


def _adds_up(export: Export) -> bool:
    """Whether a table of quantities is a list of orders, and not one with a row for each part."""
    found = export.recognise(("part", "mix"))
    names = [folded(name) for name in export.texts(found["part"])] if "part" in found else []
    is_plain = "mix" in found and names and len(set(names)) == len(names)
    return is_book(export.table) and (not is_plain or has_statuses(export))


def _export(name: str, model: type[RoutingFile | MixFile | Orders], document: Document) -> Export:
    """The table that `parts`, `mix` or `orders` names, and the keys that say how to read it."""
    given = document.data[name]
    if isinstance(given, list):
        raise _wrong((name,), "names a table in a file. Write [[part]] for a part.", document)
    given = given if isinstance(given, dict) else {"file": given}
    source = _source((name,), {k: given[k] for k in ("file", "sheet") if k in given}, document)
    given = {k: v for k, v in given.items() if model is not Orders or k in _ON_READING}
    reference = checked_at((name,), given, model, document)
    optional = [column.heading for column in steps.COLUMNS if column.heading not in _FILLED]
    likely = [*LIKELY] if model is RoutingFile else [*LIKELY, *OF_ORDERS]
    if model is Orders:
        optional, likely = [each for each in COLUMNS if each not in NEEDED], [*OF_ORDERS]
    likely += [c for c in given.get("columns", {}).values() if isinstance(c, str)]
    parts = {folded(str(part.get("name"))) for _, part in document.tables(("part",))}

    def is_data(texts: list[str]) -> bool:
        """A part may be called "Average": it then has a route, or the row names its machine."""
        is_step = len([text for text in texts if text[0].isalpha()]) > 1 and not parts
        return folded(texts[0]) in parts or (is_step and folded(texts[0]) in ("average", "mean"))

    hints: dict[str, Any] = {"optional": optional, "likely": likely, "is_data": is_data}
    if isinstance(source, Sheet):
        return Export(sheet_table(source, **hints), reference, name, document)
    return Export(read_table(source.path, (), source.sheet, **hints), reference, name, document)


def holds_figures(sheet: Sheet) -> bool:
    """Whether a sheet is more than a guide or an empty form."""
    return any(
        value is not None and (not isinstance(value, str) or value[:1].isdigit())
        for _, values in sheet.rows
        for value in values
    )


@contextmanager
def _reporting(key: Key, document: Document) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        document.reject(key, error.mistakes)


def _wrong(key: Key, predicate: str, document: Document) -> InputError:
    return InputError.at(document.place(key), f"{document.label(key)} {predicate}")


def _source(key: Key, reference: Any, document: Document) -> _File | Sheet:
    """What "travel.csv", {file = "plant.xlsx", sheet = "Travel"} or a sheet's name means."""
    given = reference if isinstance(reference, dict) else {"file": reference}
    for name, value in given.items():
        if name not in ("file", "sheet"):
            raise _wrong((*key, name), "is not a key here. Use file and sheet.", document)
        if not isinstance(value, str) or not value.strip():
            raise _wrong(key, f"must name a {name}, not {shown(value)}.", document)
    if "file" not in given:
        raise _wrong((*key, "file"), "is missing. Name the file that holds the table.", document)
    name = given["file"].strip()
    for sheet in document.sheets:
        if name_key(sheet.name) == name_key(name):
            document.sheets_read.add(sheet.name)
            return sheet
    path = document.path((*key, "file"), name)
    if not is_present(path):
        names = [sheet.name for sheet in document.sheets]
        what = "a sheet of this workbook or a file" if names else "a file"
        advice = suggestion(name, names) or f" {_where_looked(path)}"
        raise _wrong(key, f"names {quoted(name)}, which is not {what}.{advice}", document)
    document.table_files.append(path)
    return _File(path, given.get("sheet"))


def _where_looked(path: Path) -> str:
    if uploads.in_force():
        return uploads.NOT_UPLOADED
    return f"It was looked for in {path.absolute().parent}."


def is_present(path: Path) -> bool:
    if uploaded := uploads.in_force():
        return uploaded.holds(path)
    try:
        return path.exists()
    except (OSError, ValueError):
        return False


def _with_alternatives(key: Key, document: Document) -> Iterator[tuple[Key, dict[str, Any]]]:
    for base, table in document.tables(key):
        yield base, table
        yield from document.tables((*base, "alternative"))


def _inline_layout(owner: Key, transport: dict[str, Any], document: Document) -> None:
    key, layout = (*owner, "layout"), transport.get("layout")
    has_speed = "speed" in transport or document.get(("transport", "speed")) is not None
    if isinstance(layout, str) or (isinstance(layout, dict) and layout.keys() & {"file", "sheet"}):
        del transport["layout"]
        with _reporting(key, document):
            transport["layout"] = _layout(key, layout, has_speed, document)
    elif has_speed and _holds_text(document.get((*key, "matrix"))):
        document.fault((*key, "matrix"), "holds distances, as there is a speed. Use numbers.")


def _layout(key: Key, reference: Any, has_speed: bool, document: Document) -> dict[str, Any]:
    """A matrix from a file, with the unit that the file or the reference states."""
    given = reference if isinstance(reference, dict) else {"file": reference}
    source = _source(key, {k: given[k] for k in ("file", "sheet") if k in given}, document)
    keys = checked_at(key, given, LayoutFile, document)
    where, sheet = (source, None) if isinstance(source, Sheet) else (source.path, source.sheet)
    settled = read_unit(keys.unit) if keys.unit else None
    matrix = read_matrix(where, document.time_unit, sheet, places=keys.places, settled=settled)
    document.places[key] = source.place if isinstance(source, Sheet) else str(source.path)
    if matrix.holds == "distances" and not has_speed:
        raise InputError.at(document.places[key], NEEDS_SPEED)
    document.notes += matrix.notes
    layout = {"places": list(matrix.names), "matrix": [list(row) for row in matrix.rows]}
    unit = document.time_unit if matrix.holds == "times" else matrix.length
    return layout | ({"unit": unit} if unit else {})


def _holds_text(node: Any) -> bool:
    return any(map(_holds_text, node)) if isinstance(node, list) else isinstance(node, str)


def _distributions(document: Document) -> list[tuple[Key, dict[str, Any]]]:
    owners = [
        key
        for top in ("machine", "load_unload", "transport")
        for key, _ in _with_alternatives((top,), document)
    ]
    owners += [k for p, _ in document.tables(("part",)) for k, _ in document.steps(p)]
    ways = (("time",), ("failures", "up"), ("failures", "repair"))
    keys = [*((*key, *way) for key in owners for way in ways), ("orders", "gaps")]
    return [found for key in keys for found in document.tables(key)]


def _inline_samples(key: Key, time: dict[str, Any], document: Document, read: Any) -> None:
    reference = {name: time.pop(name) for name in ("file", "sheet") if name in time}
    column = time.pop("column", None)
    if "values" in time:
        raise _wrong(key, "has both values and a file or column. Keep one.", document)
    if column is not None and not isinstance(column, str):
        raise _wrong(
            (*key, "column"), f"must be a heading in quotes, not {shown(column)}.", document
        )
    if document.sheets:
        reference.setdefault("file", SAMPLES)
    source, wanted = _source(key, reference, document), (column,) if column else ()
    table = sheet_table(source, wanted) if isinstance(source, Sheet) else read(source, wanted)
    if not column and len(table.columns) != 1:
        raise _wrong(
            (*key, "column"), f"is missing. Name one of {listing(table.columns)}.", document
        )
    time["values"] = _samples(table, column or table.columns[0], document)
    if not isinstance(source, Sheet):
        document.notes += table.notes
        if blank := len(table) - len(time["values"]):
            document.notes.append(f"{table.place}: {blank:,} rows with no time were left out.")


def _samples(table: Table, heading: str, document: Document) -> list[float]:
    column = table.durations(heading, document.time_unit, required=False)
    document.notes += column.notes
    samples = column.checked()
    if not samples:
        raise InputError.at(table.header_place, f"Column {quoted(heading)} is empty. Fill it in.")
    if negative := [row for row, value in enumerate(column.values) if value and value < 0]:
        others = f", as are {len(negative) - 1:,} more" if negative[1:] else ""
        message = f"This time is negative{others}. Correct or remove it."
        raise InputError([Mistake(column.place(negative[0]), message)])
    return samples
