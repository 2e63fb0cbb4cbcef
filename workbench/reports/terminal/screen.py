"""Paragraphs and tables in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from workbench.results.format import ResultData
from workbench.results.reading import Reading

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_VERDICTS = {"meets": "green", "marginal": "yellow", "short": "red", "deadlock": "red"}


def harmless(text: str) -> str:
    """Control characters spelt out, so that a name cannot steer the terminal."""
    return _CONTROLS.sub(lambda match: ascii(match.group())[1:-1], text)


def verdict(name: str | None) -> Text:
    return Text(name or "", style=_VERDICTS.get(name or "", ""))


def percent(share: float) -> str:
    return f"{100 * share:.1f}"


def interval(confidence: float) -> str:
    return f"{100 * confidence:g} % interval"


class Screen:
    def __init__(self, console: Console, result: ResultData) -> None:
        reading = Reading(result)
        self._console, self.money, self.rate = console, reading.money, reading.rate
        self.unit, self.interval = reading.unit, interval(reading.settings.get("confidence", 0.95))

    def change(self, difference: float) -> str:
        return ("+" if difference >= 0 else "") + self.rate(difference)

    def span(self, low: float, high: float) -> str:
        return f"{self.rate(low)} to {self.rate(high)}"

    def gap(self) -> None:
        self._console.print()

    def heading(self, text: str) -> None:
        self.gap()
        self.say(text, style="bold")

    def say(self, text: str, style: str = "", bullet: str = "") -> None:
        width = min(self._console.width, 100) - len(bullet)
        for index, line in enumerate(Text(harmless(text)).wrap(self._console, width)):
            lead = " " * len(bullet) if index else bullet
            self._console.print(Text(lead + line.plain.rstrip(), style=style))

    def verbatim(self, text: str) -> None:
        """Lines to be copied, which must not be wrapped."""
        self._console.print(Text(harmless(text.rstrip())), soft_wrap=True)

    def table(self, columns: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
        """A column whose heading starts with "<" holds text and may wrap; the rest hold figures."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for column in columns:
            is_text = column.startswith("<")
            table.add_column(
                Text(harmless(column.lstrip("<"))),
                justify="left" if is_text else "right",
                no_wrap=not is_text,
                overflow="fold",
            )
        cells = [[c if isinstance(c, Text) else Text(harmless(c)) for c in row] for row in rows]
        for row in cells:
            table.add_row(*row)
        # Figures and short words are never cut: a table that cannot fit grows past the edge.
        needed = sum(_narrowest(name, index, cells) + 2 for index, name in enumerate(columns)) - 2
        options = self._console.options.update_width(max(self._console.width, needed))
        for line in self._console.render_lines(table, options, pad=False):
            text = Text.assemble(*((part.text, part.style or "") for part in line))
            text.rstrip()
            self._console.print(text, soft_wrap=True)


def _narrowest(heading: str, index: int, rows: list[list[Text]]) -> int:
    texts = [*heading.lstrip("<").splitlines(), *(row[index].plain for row in rows if row[index:])]
    widest = max(map(cell_len, texts), default=0)
    return min(widest, 16) if heading.startswith("<") else widest
