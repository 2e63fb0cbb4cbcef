"""Two runs side by side: their key figures, what each would buy, and the inputs that differ."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from workbench.reports.blocks import Figures, Grid, shown
from workbench.reports.contents import Report
from workbench.results.labels import Style
from workbench.scenario import Scenario
from workbench.serve.form import Field, Form

_MOST_DIFFERENCES = 100
_ABSENT = "–"

T = TypeVar("T")


def compared(
    names: Sequence[str], reports: Sequence[Report], scenarios: Sequence[Scenario]
) -> Iterator[Grid]:
    def grid(title: str, what: str, rows: list[list[str]], note: str = "") -> Grid:
        columns: list[tuple[str, Style]] = [(what, "text"), *((name, "exact") for name in names)]
        return Grid(title, columns, rows, note)

    for title, what, cells in (
        ("The key figures", "Figure", [_figures(report) for report in reports]),
        ("The equipment: how many, and their cost a year", "Item", [*map(_purchases, reports)]),
    ):
        if rows := [[key, *(c or _ABSENT for c in each)] for key, each in _aligned(cells)]:
            yield grid(title, what, rows)
    rows = list(islice(_differences(scenarios), _MOST_DIFFERENCES + 1))
    note = "" if rows else "The two runs have the same inputs."
    if rows[_MOST_DIFFERENCES:]:
        note = f"These are the first {_MOST_DIFFERENCES}. Each report lists all its inputs."
    yield grid("The inputs that differ", "Input", rows[:_MOST_DIFFERENCES], note)


def _aligned(columns: Sequence[Mapping[str, T]]) -> Iterator[tuple[str, list[T | None]]]:
    for key in dict.fromkeys(key for column in columns for key in column):
        yield key, [column.get(key) for column in columns]


def _figures(report: Report) -> dict[str, str]:
    blocks = (block for block in report.key_facts if isinstance(block, Figures))
    return {
        each.heading: shown(each.value, each.style, report.view)
        + (each.remark and f" ({each.remark})")
        for block in blocks
        for each in block.figures
    }


def _purchases(report: Report) -> dict[str, str]:
    view, cells = report.view, dict[str, str]()
    for each in view.chosen["purchases"] if view.chosen else ():
        # The user may have given two things one name.
        item = f"{each['item']} ({each['kind']})" if each["item"] in cells else each["item"]
        cells[item] = f"{each['count']:,} for {view.money(each['cost'])}"
    return cells


def _differences(scenarios: Sequence[Scenario]) -> Iterator[list[str]]:
    for title, fields in _aligned([_inputs(scenario) for scenario in scenarios]):
        first, second = (_meaning(field) for field in fields)
        if first != second:
            yield [title.partition("\0")[2], *map(_said, fields)]


def _inputs(scenario: Scenario) -> dict[str, Field]:
    """By section and title, which stay the same when a row is added above."""
    return {
        f"{section}\0{field.title}": field
        for section, entries in Form(scenario).sections.items()
        for entry in entries
        for field in entry.fields
        if field.value is not None and field.key[-1] != "name"
    }


def _meaning(field: Field | None) -> tuple[Any, str] | None:
    return (field.value, field.unit) if field else None


def _said(field: Field | None) -> str:
    if field is None:
        return _ABSENT
    return "its own table" if field.is_fixed else f"{field.text} {field.unit}".strip()
