"""The lines of an order book, which a scenario keeps as one CSV text.

A text costs nothing to copy, compare or save, however long the book. It is parsed once.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache, cached_property, lru_cache, partial
from typing import Any

from workbench.scenario.keys import limits, values
from workbench.tables.cells import quoted
from workbench.tables.values.stamps import DAY

COLUMNS = ("order", "part", "quantity", "release", "due", "priority", "completed")
NEEDED = ("part", "quantity", "due")
TIMES = ("release", "due", "completed")

EPOCH = datetime(1970, 1, 1)
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9]{2}:[0-9]{2}(?::[0-9]{2})?)?")


@dataclass(frozen=True, eq=False)
class Lines:
    """A column each, with None for a blank. If `dated`, times are seconds since 1970."""

    dated: bool
    order: Sequence[str | None]
    part: Sequence[str]
    quantity: Sequence[int]
    release: Sequence[float | None]
    due: Sequence[float]
    priority: Sequence[int | None]
    completed: Sequence[float | None]

    def __len__(self) -> int:
        return len(self.part)

    def has(self, column: str) -> bool:
        return getattr(self, column).count(None) < len(self)  # type: ignore[no-any-return]

    @cached_property
    def totals(self) -> Counter[str]:
        """The quantity of each part."""
        found: Counter[str] = Counter()
        for part, quantity in zip(self.part, self.quantity, strict=True):
            found[part] += quantity
        return found

    @cached_property
    def counts(self) -> Counter[str]:
        """The orders for each part."""
        return Counter(self.part)

    def cells(self, column: str) -> list[Any]:
        """As they are written: times as text."""
        cells = getattr(self, column)
        if column not in TIMES:
            return list(cells)
        written = cache(lambda time: None if time is None else self.written(time, column))
        return list(map(written, cells))

    def written(self, time: float, column: str) -> str:
        if not self.dated:
            return repr(time).removesuffix(".0")
        if time % DAY == 0:
            return f"{(EPOCH + timedelta(seconds=time - day_shift(column))).date()}"
        return f"{EPOCH + timedelta(seconds=round(time))}".removesuffix(":00")

    def as_text(self) -> str:
        columns, text = list(filter(self.has, COLUMNS)), io.StringIO()
        rows = zip(*map(self.cells, columns), strict=True)
        csv.writer(text, lineterminator="\n").writerows([columns, *rows])
        return text.getvalue()


def day_shift(column: str) -> int:
    """A bare date is the start of that day as a release, and otherwise its end."""
    return 0 if column == "release" else DAY


def pieces(amount: float) -> int:
    if amount <= 0:
        raise ValueError(
            f"must be more than 0, not {values.shown(amount)}. Correct it, or delete the row."
        )
    return values.count(amount, 1, int(limits.LARGEST))


def rank(amount: float) -> int:
    return values.count(amount, 0, int(limits.LARGEST))


@lru_cache(maxsize=4)
def lines_in(text: str) -> Lines:
    """Raises ValueError with the fix, in words that continue the key's name."""
    try:
        header, *rows = [row for row in csv.reader(io.StringIO(text)) if row] or [[]]
    except csv.Error as error:
        raise ValueError(f"cannot be read as CSV: {error}.") from None
    header = [name.strip() for name in header]
    if not set(NEEDED) <= set(header) <= set(COLUMNS) or len(set(header)) < len(header):
        raise ValueError(
            "must start with the headings part, quantity and due, and may have order, release,"
            " priority and completed. Give any other table as a file."
        )
    if not 0 < len(rows) <= limits.ORDERS:
        raise ValueError(f"must have 1 to {limits.ORDERS:,} orders, not {len(rows):,}.")
    for at, row in enumerate(rows, 1):
        if len(row) != len(header):
            raise ValueError(f"has {len(row)} cells in order {at:,}, and {len(header)} headings.")
    texts = dict(zip(header, zip(*rows, strict=True), strict=True))
    dated = bool(_DATE.fullmatch(texts["due"][0].strip()))
    read: dict[str, Any] = {
        column: _column(column, texts.get(column, [""] * len(rows)), dated) for column in COLUMNS
    }
    return Lines(dated, **read)


def _column(column: str, texts: Sequence[str], dated: bool) -> tuple[Any, ...]:
    readers: dict[str, Callable[[str], Any]] = {
        "order": str,
        "part": values.name,
        "quantity": lambda text: pieces(_number(text)),
        "priority": lambda text: rank(_number(text)),
    }
    read = readers.get(column) or partial(_time, column=column, dated=dated)
    known: dict[str, Any] = dict.fromkeys(texts)
    for text in known:
        try:
            if text.strip():
                known[text] = read(text.strip())
            elif column in NEEDED:
                raise ValueError("is empty. Fill it in.")
        except ValueError as error:
            at = texts.index(text) + 1
            raise ValueError(f"has a {column} in order {at:,} that {error}") from None
    return tuple(map(known.__getitem__, texts))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"must be a plain number, not {quoted(text)}.") from None


def _time(text: str, column: str, dated: bool) -> float:
    if not dated:
        return values.number(_number(text))
    try:
        if found := _DATE.fullmatch(text):
            shift = 0 if found[1] else day_shift(column)
            return (datetime.fromisoformat(text) - EPOCH).total_seconds() + shift
    except ValueError:
        pass
    raise ValueError(f"must be a date such as 2027-03-01 or 2027-03-01 14:30, not {quoted(text)}.")
