"""Finding the header among the first rows of a table."""

import re
from collections.abc import Sequence

from workbench.tables.cells import Row, Value, as_text, tidy
from workbench.tables.names import bare_keys, name_key
from workbench.tables.values.units import is_unit

SEARCHED_ROWS = 100

_MISSING = {"", "n/a", "#n/a", "na", "nan", "null", "none", "?"}
_FIGURE = re.compile(r"[\W_]*\d[\d\W_]*(?:[eE][+-]?\d+|[tT]\d.*|s|sec|min|h|[AaPp][Mm])?")
_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_OTHER_UNITS = {"%", "pcs", "parts", "kg", "$", "€", "£"}


def find_header(rows: Sequence[Row], names: Sequence[str]) -> int | None:
    """The index of the header in `rows`, or None if the table starts with its data."""
    texts = [headings(values) for _, values in rows]
    named = [count_named(row, names) for row in texts]
    filled = [len(set(row) - {""}) for row in texts]
    wordy = [_is_wordy(values) for _, values in rows]
    # Below a row of words as wide as itself, a row with figures is data, whatever words it holds.
    known = [
        at
        for at in range(len(rows))
        if named[at]
        and (wordy[at] or not any(wordy[i] and filled[i] >= filled[at] for i in range(at)))
    ]
    if known:
        return max(known, key=lambda at: (named[at], filled[at]))
    possible = [at for at in range(len(rows)) if wordy[at] and not _recurs(texts, at)]
    possible = [at for at in possible if not (at and wordy[at - 1] and _only_units(rows, at))]
    # A header has data below it, unless the whole table is words.
    possible = [at for at in possible if not all(wordy[at:])] or possible[:1]
    if not possible:
        return None
    widest = max(filled[at] for at in possible)
    at, *others = (at for at in possible if filled[at] == widest)
    # Titles and export details can be as wide as a narrow table: take the last before the data.
    for other in others:
        adjoins = widest <= 2 and all(wordy[at:other])
        if adjoins or (other < 10 and _follows_gap(rows, other, wordy)):
            at = other
    return at


def headings(values: Sequence[Value]) -> list[str]:
    return [" ".join(as_text(tidy(value)).split()) for value in values]


def count_named(row: Sequence[str], names: Sequence[str]) -> int:
    """How many of the names a row holds."""
    keys = {key for text in row if text for key in (name_key(text), *bare_keys(text))}
    return len(keys.intersection(map(name_key, names)))


def is_units_row(values: Sequence[Value]) -> bool:
    """Whether a row holds only units, such as "min" or "[s]", and dashes."""
    return all(_is_unit(text) for text in headings(values) if text.strip("-–—"))


def titles_in(rows: Sequence[Row]) -> list[str]:
    """Each row's words as one text, in which a label and the cell beside it read as a phrase."""
    return [", ".join(filter(None, headings(values))) for _, values in rows]


def is_total(values: Sequence[Value]) -> bool:
    """Whether a row starts with a word such as "Total"."""
    return _TOTAL.fullmatch(next(filter(None, headings(values)), "")) is not None


def _only_units(rows: Sequence[Row], at: int) -> bool:
    """A lone "minutes" under a title and a gap is a heading; "min" right under one is a unit."""
    return is_units_row(rows[at][1]) and rows[at][0] == rows[at - 1][0] + 1


def _is_unit(text: str) -> bool:
    bracketed = text[0] in "([" and text[-1] in ")]" and not _FIGURE.fullmatch(text)
    return bracketed or text.casefold() in _OTHER_UNITS or is_unit(text)


def _is_wordy(values: Sequence[Value]) -> bool:
    """Whether a row holds words alone: no number, date or mark for a missing value."""
    return all(
        isinstance(value, str) and name_key(value) not in _MISSING and not _FIGURE.fullmatch(value)
        for value in map(_shortened, values)
        if value is not None
    )


def _shortened(value: Value) -> Value:
    value = tidy(value)
    return value[:100] if isinstance(value, str) else value


def _recurs(texts: Sequence[Sequence[str]], at: int) -> bool:
    """Whether one of a row's words comes again in its column, as data does and a heading not."""
    return any(
        text and text == below
        for row in texts[at + 1 :]
        if row != texts[at]
        for text, below in zip(texts[at], row, strict=False)
    )


def _follows_gap(rows: Sequence[Row], at: int, wordy: Sequence[bool]) -> bool:
    """Whether a row starts a new block, and more figures stand below it than above."""
    gap = rows[at][0] > rows[at - 1][0] + 1
    return gap and wordy[:at].count(False) <= wordy[at:].count(False)
