"""The figure that every plot draws on. Lengths are in points, measured down from the top.

Margins come from the widths of the labels. matplotlib's layout engines would do that too, but
they draw each figure several times, which a page of a dozen cannot afford.
"""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Protocol, TypeAlias, cast

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import Affine2D, Bbox

from workbench.errors import InputError, Mistake
from workbench.plots import fonts
from workbench.plots.style import GREY, MUTED, Look, house_style, quiet_about_glyphs
from workbench.results.format import ResultData
from workbench.results.view import ResultView


class HoldsResult(Protocol):
    """A `workbench.Result`, as far as a plot needs it."""

    data: ResultData


Source: TypeAlias = HoldsResult | ResultData

WIDTH, EDGE, SMALL = 420.0, 6.0, 8.5
_HEADING, _KEY_LINE, _FOOT, _GAP = 40.0, 15.0, 36.0, 7.0


class NoDataError(InputError):
    """The result holds nothing for this plot."""


def lacking(what: str, fix: str) -> NoDataError:
    return NoDataError([Mistake("", f"This result has no {what} to plot. {fix}")])


@contextmanager
def drawing(result: Source) -> Iterator[ResultView]:
    data = cast(ResultData, getattr(result, "data", result))
    if not isinstance(data, dict) or "command" not in data:
        raise InputError.at("", "A plot needs a result, such as study() or load_result() returns.")
    with house_style():
        yield ResultView(data)


class Chart(Figure):
    """A heading, a key, and below them a body of the given height."""

    def __init__(
        self, title: str, subject: str, caption: str, body: float, key: Mapping[str, Look]
    ) -> None:
        lines = _key_lines(key)
        self.title, self.subject, self.caption = title, subject, caption
        self.top = _HEADING + _KEY_LINE * len(lines) + 6
        self.body, self.height = body, self.top + body + _FOOT
        super().__init__(figsize=(WIDTH / 72, self.height / 72), dpi=144)
        self.points = Affine2D().scale(1 / WIDTH, -1 / self.height).translate(0, 1)
        self.placed = self.points + self.transFigure
        self.heading = [
            self.write(EDGE, 13, title, size=12),
            self.write(EDGE, 29, subject, color=MUTED),
        ]
        for row, line in enumerate(lines):
            y = _HEADING + _KEY_LINE * (row + 0.5)
            for x, label in line:
                xs = [x + 7] if key[label].get("ls") == "none" else [x, x + 14]
                self.add_artist(Line2D(xs, [y] * len(xs), transform=self.placed, **key[label]))
                self.write(x + 18, y, label, size=SMALL, color=MUTED)

    def write(
        self,
        x: float,
        y: float,
        text: str,
        room: float = WIDTH - 2 * EDGE,
        size: float = fonts.SIZE,
        **look: Any,
    ) -> Any:
        """One line of plain text, centred on the height `y`."""
        text = fonts.shortened(text, room, size)
        family = fonts.families(text)
        baseline = y + 0.35 * size
        return self.text(x, baseline, text, transform=self.placed, size=size, family=family, **look)

    @contextmanager
    def rows(self, labels: Sequence[str], notes: Sequence[str], across: str) -> Iterator[Axes]:
        """Axes whose row i lies at y = i, with its label on the left and its note on the right."""
        pitch = self.body / len(labels)
        size = fonts.SIZE if pitch > 14 else SMALL
        names, remarks = (
            min(max((fonts.width(text, size) for text in texts), default=0) + 0.1, room)
            for texts, room in ((labels, 0.36 * WIDTH), (notes, 0.3 * WIDTH))
        )
        left, right = EDGE + names + _GAP, WIDTH - EDGE - remarks - _GAP
        for row, label in enumerate(labels):
            self.write(left - _GAP, self.top + pitch * (row + 0.5), label, names, size, ha="right")
        for row, note in enumerate(notes):
            y = self.top + pitch * (row + 0.5)
            self.write(WIDTH - EDGE, y, note, remarks, size, ha="right")
        axes = self._axes()
        axes.set_yticks([])
        axes.grid(axis="x")
        yield axes
        axes.set_ylim(len(labels) - 0.5, -0.5)
        self._place(axes, left, right, self.top, across)

    @contextmanager
    def panel(
        self, across: str, up: str, span: tuple[float, float] = (0, 1), whole: bool = False
    ) -> Iterator[Axes]:
        """Axes over a `span` of the width. With `whole`, the ticks across are whole numbers."""
        left, right = EDGE + span[0] * WIDTH, span[1] * WIDTH - EDGE
        self.write(left, self.top + 4, up, right - left, color=MUTED)
        axes = self._axes()
        axes.grid(axis="y")
        yield axes
        left += _tick(axes.yaxis, 5) + _GAP
        self._place(axes, left, right, self.top + 18, across, whole)

    @contextmanager
    def stacked(
        self, ups: Sequence[str], marks: Mapping[int, str], end: float, across: str
    ) -> Iterator[list[Axes]]:
        """Axes one above another. All run from 0 to `end`, with these marks under the last."""
        panels, pitch = [self._axes() for _ in ups], (self.body + _GAP) / len(ups)
        yield panels
        left = EDGE + max(_tick(axes.yaxis, 5, whole=True) for axes in panels) + _GAP
        for at, (axes, up) in enumerate(zip(panels, ups, strict=True)):
            top = self.top + at * pitch
            self.write(EDGE, top + 4, up, color=MUTED)
            box = Bbox([[left, top + pitch - _GAP], [WIDTH - EDGE, top + 16]])
            axes.set_position(box.transformed(self.points))
            names = [name if axes is panels[-1] else "" for name in marks.values()]
            axes.set_xticks(list(marks), names, ha="left")
            axes.set_xlim(0, end)
            axes.grid()
        self.write(WIDTH / 2, self.top + self.body + 27, across, ha="center", color=MUTED)

    def _axes(self) -> Axes:
        axes = self.add_axes((0, 0, 1, 1))
        axes.tick_params(color=GREY, labelcolor=MUTED, labelsize=SMALL, length=3)
        axes.tick_params(axis="y", length=0)
        # A set position spares matplotlib from measuring every tick to place an absent title.
        axes.set_title("", y=1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)
        return axes

    def _place(
        self, axes: Axes, left: float, right: float, top: float, across: str, whole: bool = False
    ) -> None:
        for bins in (7, 5, 4, 3, 2, 1):
            widest = _tick(axes.xaxis, bins, whole)
            if bins * (widest + 12) <= right - left:
                break
        left, right = max(left, widest / 2 + 1), min(right, WIDTH - widest / 2 - 1)
        bottom = self.top + self.body
        axes.set_position(Bbox([[left, bottom], [right, top]]).transformed(self.points))
        middle = (left + right) / 2
        room = 2 * (min(middle, WIDTH - middle) - EDGE)
        self.write(middle, bottom + 27, across, room, ha="center", color=MUTED)

    def draw(self, renderer: RendererBase) -> None:
        with quiet_about_glyphs():
            super().draw(renderer)

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Bbox:
        with quiet_about_glyphs():
            return super().get_tightbbox(*args, **kwargs)

    def as_png(self) -> bytes:
        return self._saved("png", dpi=200, metadata={"Software": None})

    def as_svg(self, salt: str, heading: bool = True) -> bytes:
        """`salt` keeps the ids of several figures in one page apart."""
        unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        crop = Bbox.from_bounds(0, 0, WIDTH / 72, (self.height - _HEADING) / 72)
        for text in self.heading:
            text.set_visible(heading)
        return self._saved("svg", salt, metadata=unsigned, bbox_inches=None if heading else crop)

    def _saved(self, kind: str, salt: str = "", **options: Any) -> bytes:
        file = io.BytesIO()
        with house_style(salt):
            self.savefig(file, format=kind, **options)
        return file.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """Without this, a notebook shows a figure only once pyplot has been used."""
        return self.as_png(), {"width": round(1.5 * WIDTH)}


class _Plain(Formatter):
    """Ticks written out in full, all with the same number of decimals."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:,.10g}"

    def format_ticks(self, values: list[float]) -> list[str]:
        step = abs(values[1] - values[0]) if len(values) > 1 else 1.0
        decimals = next((n for n in range(12) if step * 10**n > 0.99), 12)
        return [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values]


def _tick(axis: Axis, bins: int, whole: bool = False) -> float:
    """Give the axis its ticks. Returns the width of the widest label."""
    locator = MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2)
    axis.set_major_locator(locator)
    axis.set_major_formatter(formatter := _Plain())
    low, high = axis.get_view_interval()
    ticks = list(locator())
    labels = zip(ticks, formatter.format_ticks(ticks), strict=True)
    shown = [label for tick, label in labels if low - 1e-9 <= tick <= high + 1e-9 * abs(high)]
    return max((fonts.width(label, SMALL) for label in shown), default=0.0)


def _key_lines(key: Mapping[str, Look]) -> list[list[tuple[float, str]]]:
    """The key's labels, each with its left edge, wrapped into lines."""
    lines: list[list[tuple[float, str]]] = []
    x = WIDTH
    for label in key:
        length = 18 + fonts.width(label, SMALL)
        if x + length > WIDTH - EDGE:
            lines.append([])
            x = EDGE
        lines[-1].append((x, label))
        x += length + 10
    return lines


def bars(
    axes: Axes, spans: Sequence[tuple[int, float, float]], colour: str, thickness: float
) -> None:
    """Bars given as (row, from, to). They are one thick broken line, which keeps an SVG small."""
    gap = float("nan")
    xs = [x for _, start, end in spans for x in (start, end, gap)]
    ys = [y for row, _, _ in spans for y in (row, row, gap)]
    axes.plot(xs, ys, color=colour, lw=thickness, solid_capstyle="butt", snap=False)


def pitch_for(rows: int) -> float:
    """The height of a row: roomy for a few, and close for many."""
    return 20.0 if rows <= 14 else 15.0 if rows <= 24 else 11.5
