"""What a report is made of. A block holds values and words; a renderer decides how they look."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any, NamedTuple, Self, TypeAlias

from workbench.results.format import Command
from workbench.results.labels import Label, Style, labels
from workbench.results.phrases import number, percent, signed
from workbench.results.view import VERDICTS, ResultView

Value: TypeAlias = str | float | None
Row: TypeAlias = dict[Label, Value]


class Medium(Flag):
    BRIEF = auto()  # the terminal's default, and a notebook: to be understood at a glance
    VERBOSE = auto()  # the terminal with --verbose
    PAGE = auto()
    WORKBOOK = auto()
    DETAIL = VERBOSE | PAGE | WORKBOOK
    ALL = BRIEF | DETAIL


@dataclass(frozen=True)
class Grid:
    """A table. `marked` is the row to stand out, and `total` says that the last row is a sum."""

    title: str
    columns: Sequence[tuple[str, Style]]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    marked: int | None = None
    total: bool = False
    sheet: str = ""  # its name in the workbook, if that is not the title
    media: Medium = Medium.DETAIL

    @classmethod
    def of(cls, title: str, rows: Iterable[Row], note: str = "", **more: Any) -> Self:
        """A column for each label that any row has, and those of prose last."""
        rows = list(rows)
        found = dict.fromkeys(label for row in rows for label in row)
        columns = sorted(found, key=lambda label: label.style == "prose")
        return cls(title, columns, [[row.get(c) for c in columns] for row in rows], note, **more)

    def only(self, columns: Sequence[int]) -> Self:
        rows = [[row[at] for at in columns] for row in self.rows]
        return replace(self, columns=[self.columns[at] for at in columns], rows=rows)

    def first(self, most: int) -> Self:
        """The first rows, and the marked one wherever it stands."""
        rows = [row for at, row in enumerate(self.rows) if at < most or at == self.marked]
        if len(rows) == len(self.rows):
            return self
        rest = f"These are {len(rows)} of {len(self.rows):,} rows; the workbook has them all."
        marked = self.marked and min(self.marked, most)
        return replace(
            self, rows=rows, note=f"{self.note} {rest}".strip(), marked=marked, total=False
        )


class Figure(NamedTuple):
    heading: str
    style: Style
    value: Value
    remark: str = ""


@dataclass(frozen=True)
class Figures:
    """Single values, each under its own heading."""

    title: str
    figures: Sequence[Figure]
    media: Medium = Medium.DETAIL

    @classmethod
    def of(cls, title: str, row: Row, **more: Any) -> Self:
        return cls(title, [Figure(*label, value) for label, value in row.items()], **more)


@dataclass(frozen=True)
class Bullets:
    title: str
    sentences: Sequence[str]
    media: Medium = Medium.DETAIL


@dataclass(frozen=True)
class Code:
    """Lines to be copied, which must not be wrapped."""

    lines: Sequence[str]
    media: Medium = Medium.ALL & ~Medium.WORKBOOK


@dataclass(frozen=True)
class Plot:
    """The plot of this name in `plots.catalogue`, if the result has data for it."""

    name: str
    media: Medium = Medium.PAGE


@dataclass(frozen=True)
class Animation:
    """The result's replay, with the words around it."""

    title: str
    subject: str
    caption: str
    media: Medium = Medium.PAGE


class Entry(NamedTuple):
    """A cell of a calculation. With no `formula` it is an input.

    A formula has the `name` of another entry in braces: {price} is a single entry or a whole
    column, {@price} the column's cell in this row, and {^price} that in the row above.
    """

    name: str
    heading: str
    style: Style
    value: Value
    formula: str = ""


class Table(NamedTuple):
    title: str
    rows: Sequence[Sequence[Entry]]


@dataclass(frozen=True)
class Calculation:
    """A sheet of live formulas: single entries, and then tables."""

    sheet: str
    title: str
    note: str
    entries: Sequence[Entry]
    tables: Sequence[Table]
    media: Medium = Medium.WORKBOOK


Block: TypeAlias = Grid | Figures | Bullets | Code | Plot | Animation | Calculation


def brief_for(view: ResultView, *commands: Command) -> Medium:
    """The media of a block that is the point of these commands, and a detail of the others."""
    return Medium.ALL if view.data["command"] in commands else Medium.DETAIL


def labelled(record_type: type, record: Mapping[str, Any] | None) -> Row:
    """A record's values, by the labels that its type has in `results.format`."""
    return {label: (record or {}).get(key) for key, label in labels(record_type).items()}


def side_by_side(cqn: Row, simulated: Row, view: ResultView) -> Row:
    """One row of both stages' figures. A figure that both give is named for each."""
    row: Row = {}
    for label, value in (cqn | simulated).items():
        if label in cqn and label in simulated:
            row[Label(f"{label.heading}, {view.model.short}", label.style)] = cqn[label]
            row[Label(f"{label.heading}, simulated", label.style)] = value
        else:
            row[label] = value
    return row


def finished(block: Block, view: ResultView) -> Block | None:
    """The block without what is empty, with units in its headings and verdicts in words."""

    def heading(text: str, style: Style) -> str:
        return f"{text} ({view.unit})" if style == "time" else text

    def worded(value: Value, style: Style) -> Value:
        return VERDICTS.get(str(value), value) if style == "verdict" else value

    match block:
        case Grid(columns=columns, rows=rows):
            filled = [at for at in range(len(columns)) if any(_known(row[at]) for row in rows)]
            rows = [[worded(v, c[1]) for v, c in zip(row, columns, strict=True)] for row in rows]
            columns = [(heading(*column), column[1]) for column in columns]
            return replace(block, columns=columns, rows=rows).only(filled) if filled else None
        case Figures():
            figures = [
                Figure(heading(text, style), style, worded(value, style), remark)
                for text, style, value, remark in block.figures
                if _known(value)
            ]
            return replace(block, figures=figures) if figures else None
        case Bullets(sentences=[]):
            return None
    return block


def _known(value: Value) -> bool:
    return value not in (None, "")


def shown(value: Value, style: Style, view: ResultView) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    match style:
        case "money":
            return view.money(value)
        case "rate":
            return view.rate(value)
        case "change":
            return signed(view.rate(abs(value)), value)
        case "share":
            return percent(value, 1)
        case "difference":
            return signed(percent(abs(value), 1), value)
        case "ratio":
            return f"{value:,.3f}"
        case "number" | "time":
            return f"{value:,.2f}" if abs(value) >= 0.1 else number(value)
    return f"{value:,}" if isinstance(value, int) else f"{value:,.10g}"
