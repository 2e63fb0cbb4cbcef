"""Where a from-to matrix stands in its file, and what the words around it say that it holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from workbench.errors import InputError
from workbench.tables.cells import DASHES, Origin, Row, Value, as_text, quoted, value_at
from workbench.tables.header import SEARCHED_ROWS, headings, is_units_row, titles_in
from workbench.tables.names import name_key
from workbench.tables.values.titles import title_unit
from workbench.tables.values.units import Unit, heading_unit, read_unit

Measure = Literal["times", "distances"]

NO_ENTRY = (None, *DASHES, "x", "X", "×")

_LABEL_COLUMNS = 5
_FIGURE = re.compile(r"-?[0-9][0-9.,: ]*(?:s|sec|min|h)?")
_MEASURES: dict[Measure, re.Pattern[str]] = {
    "times": re.compile(r"^time\b(?!.*[0-9]:)|\btimes\b|(?:travel|trip|move|transport).?time|zeit"),
    "distances": re.compile(r"distan|entfernung|abstand|strecke"),
}
_AFTER_MEASURE = re.compile(r"(?i)(?:time|distance)s? ?[,:;] ?(?!from)(.+)")
_FLOWS = re.compile(r"\b(?:flows?|trips|loads|moves|costs?|parts|pallets)\b")


@dataclass(frozen=True)
class Frame:
    """The header, the rows below it with their names in column `label`, and what stands around."""

    line: int
    header: list[str]
    label: int
    body: list[Row]
    titles: list[str]
    units: list[str]
    notes: tuple[str, ...] = ()


def label_of(row: Row, column: int) -> str:
    return as_text(value_at(row[1], column))


def find_frame(rows: Sequence[Row], origin: Origin, places: Sequence[str]) -> Frame:
    """`places` names the rows and columns of a matrix that has no names."""
    if frame := _unlabelled(rows, origin, places):
        return frame
    if places:
        message = (
            "This matrix has names of its own, or is not square. Leave out places, or mend it."
        )
        raise InputError.at(origin.place, message)
    at, label = _find_corner(rows, origin)
    header, body = headings(rows[at][1]), list(rows[at + 1 :])
    has_units = not label_of(body[0], label) and is_units_row(body[0][1])
    units = headings(body.pop(0)[1]) if has_units else []
    if origin.sheet is None and _lacks_corner(header, body):
        header.insert(0, "")
    return Frame(rows[at][0], header, label, body, titles_in(rows[:at]), units)


def stated_unit(frame: Frame, origin: Origin, settled: Unit | None) -> tuple[Unit, Measure | None]:
    """The unit, and whether the cells are times or distances, as far as the file says."""
    if settled:
        return settled, _measure(settled, "", ())
    corner = " ".join(frame.header[: frame.label + 1])
    try:
        units = {heading_unit(corner), *map(read_unit, frame.units)} - {Unit()}
        if len(units) > 1:
            raise ValueError("It has several units.")
        own = next(iter(units), Unit())
        if not own and (tail := _AFTER_MEASURE.search(corner)):
            own = read_unit(tail[1])
        unit = own.over(title_unit(frame.titles, corner, own, None, lengths=True))
        if unit.rate or unit.parts != 1 or unit.time == "d" or (unit.time and unit.length):
            raise ValueError(f"Its unit, {unit}, is not that of a trip's time or length.")
        return unit, _measure(unit, corner, frame.titles)
    except ValueError as error:
        raise InputError.at(
            origin.place,
            f"The matrix cannot be read. {error} Write one unit in its corner, such as"
            ' "from (s)" or "from (m)", or give the layout a unit.',
        ) from None


def _measure(unit: Unit, corner: str, titles: Sequence[str]) -> Measure | None:
    measured: Measure | None = "times" if unit.time else "distances" if unit.length else None
    for text in (corner, " ".join(titles)):
        named = [kind for kind, words in _MEASURES.items() if words.search(text.casefold())]
        if len(named) == 1 and measured not in (None, named[0]):
            raise ValueError(f"{quoted(text)} speaks of {named[0]}, and the unit is {unit}.")
        if len(named) == 1:
            return named[0]
        if not (named or measured) and _FLOWS.search(text.casefold()):
            raise ValueError(f"{quoted(text)} speaks of neither times nor distances.")
    return measured


def _unlabelled(rows: Sequence[Row], origin: Origin, places: Sequence[str]) -> Frame | None:
    """A square of figures that has its names on one side only, or on neither."""
    cells = [headings(_split(row)) for row in rows]
    label = int(bool(rows) and not _are_figures(cells[-1][:1]))
    size = len(cells[-1]) - label if rows else 0
    above, square = cells[: len(cells) - size], cells[len(cells) - size :]
    if not 1 < size <= len(rows) or any(
        len(row) != size + label or not _are_figures(row[label:]) for row in square
    ):
        return None
    top = [name for name in above[-1] if name] if above else []
    if label:
        if len(top) >= size:
            return None
        names, note = [row[0] for row in square], "columns are taken to be in the order of its rows"
    elif len(top) == size and not places:
        names, note = top, "rows are taken to be in the order of its columns"
        above.pop()
    elif not square[0][0] and not places:
        return None  # the stations are numbered
    else:
        names, note = _named(size, places, origin), ""
    if places and note:
        return None
    body: list[Row] = [
        (row[0], [name, *_split(row)[label:]])
        for row, name in zip(rows[-size:], names, strict=True)
    ]
    notes = (f"{origin.place} has names on one side only, so its {note}.",) if note else ()
    return Frame(body[0][0], ["", *names], 0, body, titles_in(rows[: len(above)]), [], notes)


def _named(size: int, places: Sequence[str], origin: Origin) -> list[str]:
    if len(places) != size:
        raise InputError.at(
            origin.place,
            f"This matrix has no names for its {size} rows and columns. Write them across its first"
            f' row, or list {size} in their order as the layout\'s places: {{file = "...", places ='
            ' ["Saw", "Mill"]}.',
        )
    return list(places)


def _split(row: Row) -> Sequence[Value]:
    """A row's cells. Published matrices often have only spaces between their figures."""
    [first, *others] = row[1]
    return first.split() if isinstance(first, str) and not others else row[1]


def _are_figures(texts: Sequence[str]) -> bool:
    return all(not text or text in NO_ENTRY or _FIGURE.fullmatch(text) for text in texts)


def _find_corner(rows: Sequence[Row], origin: Origin) -> tuple[int, int]:
    """The header's index and the column of names: where the most names across are also below."""
    across = [[name_key(name) for name in headings(row[1])] for row in rows[:SEARCHED_ROWS]]
    shared = {}
    for column in range(_LABEL_COLUMNS):
        down = [name_key(label_of(row, column)) for row in rows]
        for at, keys in enumerate(across):
            shared[at, column] = len((set(keys[column + 1 :]) & set(down[at + 1 :])) - {""})
    # Figures also recur across and down, so the first corner that does half as well wins.
    most = max(shared.values(), default=0)
    if not most:
        raise InputError.at(
            origin.place,
            "This is not a from-to matrix. Put the stations' names across the first row and the"
            " same names down the first column.",
        )
    good = [corner for corner, count in shared.items() if 2 * count >= most]
    first = min(good)[0]
    return max((corner for corner in good if corner[0] == first), key=shared.__getitem__)


def _lacks_corner(header: list[str], body: Sequence[Row]) -> bool:
    """Whether the header starts with the first name, as some programs write it."""
    labels = {name_key(label_of(row, 0)) for row in body}
    return bool(header[0]) and labels == {name_key(name) for name in header if name}
