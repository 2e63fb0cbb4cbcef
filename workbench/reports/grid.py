"""A table of typed values, which the page writes out as text and the workbook keeps as numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

from workbench.results.phrases import number
from workbench.results.reading import Reading, percent, signed

Value: TypeAlias = str | float | None
Style: TypeAlias = Literal[
    "text", "prose", "count", "number", "exact", "money", "rate", "change", "share", "difference"
]
"""`prose` is long text. `change` is a signed rate, and `difference` a signed share."""


@dataclass(frozen=True)
class Grid:
    """`marked` is the row to stand out, and `total` says that the last row is a sum."""

    title: str
    columns: Sequence[tuple[str, Style]]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    marked: int | None = None
    total: bool = False

    def trimmed(self) -> Self:
        """Without the columns that are empty in every row."""
        kept = [
            index
            for index in range(len(self.columns))
            if any(row[index] not in (None, "") for row in self.rows)
        ]
        rows = [[row[index] for index in kept] for row in self.rows]
        return replace(self, columns=[self.columns[index] for index in kept], rows=rows)

    def first(self, most: int) -> Self:
        if len(self.rows) <= most:
            return self
        rest = f"These are the first {most} of {len(self.rows):,} rows; the workbook has them all."
        return replace(self, rows=self.rows[:most], note=f"{self.note} {rest}".strip())


def filled(grids: Iterable[Grid]) -> list[Grid]:
    return [grid.trimmed() for grid in grids if grid.rows]


def shown(value: Value, style: Style, reading: Reading) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    match style:
        case "money":
            return reading.money(value)
        case "rate":
            return reading.rate(value)
        case "change":
            return signed(reading.rate(abs(value)), value)
        case "share":
            return percent(value, 1)
        case "difference":
            return signed(percent(abs(value), 1), value)
        case "number":
            return f"{value:,.2f}" if abs(value) >= 0.1 else number(value)
    return f"{value:,}" if isinstance(value, int) else f"{value:,.10g}"
