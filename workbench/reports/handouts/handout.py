"""What a handout is made of, and how it is kept to one sheet.

Whoever writes one limits its rows and shortens its names. The type is then as large as will fit.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from rich.cells import cell_len, set_cell_size

from workbench.results.phrases import printable

_SIZES = (10.5, 10.0, 9.5, 9.0, 8.5, 8.0, 7.5, 7.0)  # of type, in points
_WIDTH, _HEIGHT = 527, 724  # in points: what A4 and Letter both have within the margins
_LETTER, _LINE = 0.54, 1.3  # the mean width of a letter in a wide font, and a line's height, in em
_MOST_IN_A_COLUMN = 12


class Tile(NamedTuple):
    heading: str
    value: str
    remark: str = ""


class Column(NamedTuple):
    """Its cells are cut after `lines` lines. `width` is a weight among the columns."""

    heading: str
    width: int
    is_text: bool = False
    lines: int = 1


@dataclass(frozen=True)
class Listing:
    """A table of finished text. A long one that `may_fold` stands in two halves side by side."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    total: bool = False
    may_fold: bool = False

    @property
    def halves(self) -> list[Sequence[Sequence[str]]]:
        if not self.may_fold or len(self.rows) <= _MOST_IN_A_COLUMN:
            return [self.rows]
        middle = math.ceil(len(self.rows) / 2)
        return [self.rows[:middle], self.rows[middle:]]

    def share(self, column: Column) -> float:
        return column.width / sum(each.width for each in self.columns)

    def filled(self) -> "Listing":
        """Without its empty columns."""
        used = [at for at in range(len(self.columns)) if any(row[at] for row in self.rows)]
        rows = [[row[at] for at in used] for row in self.rows]
        return Listing([self.columns[at] for at in used], rows, self.total, self.may_fold)


class Point(NamedTuple):
    """A numbered paragraph, whose `lead` is set in bold."""

    lead: str
    text: str


@dataclass(frozen=True)
class Part:
    heading: str
    text: str = ""
    listing: Listing | None = None
    points: Sequence[Point] = ()
    note: str = ""


@dataclass(frozen=True)
class Handout:
    """The template is given this and nothing else, so only what is put here can reach the file."""

    title: str
    purpose: str
    tone: Literal["buy", "open", "stop", "plain"]
    status: str
    headline: str
    lead: str
    tiles: Sequence[Tile]
    parts: Sequence[Part]
    footer: str

    @cached_property
    def type_size(self) -> float:
        return next((size for size in _SIZES if self._height(size) <= _HEIGHT), _SIZES[-1])

    def named(self, table: Listing, name: str) -> str:
        """A row's first cell, shortened here because the browser would cut off its end."""
        first = table.columns[0]
        room = 0.9 * first.lines * table.share(first) * _WIDTH / len(table.halves) / self.type_size
        return short(name, int(room * cell_len(name) / (_ems(name) or 1)))

    def _height(self, size: float) -> float:
        """An estimate in points. The constants are the spaces of handout.css, in lines."""

        def lines(text: str, width: float = 1.0) -> int:
            return math.ceil(_ems(text) * size / (width * _WIDTH))

        count = 5.5 + 1.55 * lines(self.headline, 1 / 1.7) + lines(self.lead) + lines(self.footer)
        if self.tiles:
            room = 0.85 / len(self.tiles)
            count += 3 + max(
                lines(t.remark, room) + 1.4 * lines(t.value, room / 1.5) for t in self.tiles
            )
        for part in self.parts:
            count += 2.1 + lines(part.text) + lines(part.note)
            count += sum(0.15 + lines(" ".join(point), 0.95) for point in part.points)
            if table := part.listing:
                count += 1.7
                for row in table.halves[0]:
                    cells = zip(row, table.columns, strict=True)
                    count += 0.25 + max(min(lines(x, table.share(c)), c.lines) for x, c in cells)
        return count * _LINE * size


def _ems(text: str) -> float:
    """Its width. A capital is a quarter wider than the mean."""
    return _LETTER * (cell_len(text) + sum(map(str.isupper, text)) / 4)


def short(text: str, most: int = 40) -> str:
    """A user's text in so many letters. Names often differ only at the end, so that is kept."""
    text = printable(text)
    if cell_len(text) <= most:
        return text
    end = most // 4
    head, tail = set_cell_size(text, most - end - 1), set_cell_size(text[::-1], end)[::-1]
    return f"{head.rstrip()}…{tail.lstrip()}"


def opening(text: str, most: int) -> str:
    """The start of a sentence that may be long."""
    text = printable(text)
    return text if cell_len(text) <= most else f"{set_cell_size(text, most - 1).rstrip()}…"
