"""The sheets of a scenario workbook. Their columns and settings follow from the keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from workbench.scenario.files.columns import ColumnKey, columns_of
from workbench.scenario.keys.base import About, Keys, described, table_under
from workbench.scenario.keys.plant import Demand, ScenarioKeys
from workbench.scenario.references import SAMPLES

SETTINGS, MACHINES, ROUTINGS = "Settings", "Machines", "Routings"
LAYOUT, GUIDE, ORDERS = "Layout", "Guide", "Orders"

MACHINE_KIND, LOAD_UNLOAD_KIND = "machine", "load/unload"

# These two decide where a row goes, and fill no key.
ROLE = ColumnKey(
    "kind", (), About("machine, or load/unload.", kind="text", choices=("machine", "load/unload"))
)
ALTERNATIVE_TO = ColumnKey(
    "alternative to",
    (),
    About("The row that this one could replace. Blank cells then inherit.", kind="text"),
)

ORDER_COLUMNS = tuple(
    ColumnKey(heading, (), About(help, otherwise, kind="text"))
    for heading, help, otherwise in (
        ("order", "Its name or number.", "its place in the book"),
        ("part", "A part that has a route.", ""),
        ("quantity", "Good parts to deliver.", ""),
        ("release", "When work may start: a date, or a time from 0.", "the notice before due"),
        ("due", "When it must be done. A bare date is the end of that day.", ""),
        ("priority", "The lowest is first.", "last"),
        ("completed", "When it really was done, to test the model against.", "not known"),
    )
)

_FIRST = ("name", "kind", "alternative to", "workload", "layout", "cost", "price", "owned")

SETTING_ROWS = columns_of(ScenarioKeys)


@dataclass(frozen=True)
class RowSheet:
    """A sheet with a row for each table under `key`, and for each of their alternatives.

    `owner` is the way to the table that has that key.
    """

    name: str
    key: str
    about: About
    model: type[Keys]
    columns: tuple[ColumnKey, ...]
    owner: tuple[str, ...] = ()


def _row_sheet(owner: tuple[str, ...], key: str, about: About) -> RowSheet:
    assert about.table is not None
    alternative = table_under(about.table, "alternative")
    placing = [ROLE] if about.sheet == MACHINES else []
    placing += [ALTERNATIVE_TO] if alternative else []
    columns = [*placing, *columns_of(alternative or about.table)]
    columns += [
        each for each in columns_of(about.table) if each.key not in {c.key for c in columns}
    ]
    columns.sort(key=lambda c: _FIRST.index(c.heading) if c.heading in _FIRST else len(_FIRST))
    return RowSheet(about.sheet, key, about, about.table, tuple(columns), owner)


_OWNERS: dict[tuple[str, ...], type[Keys]] = {(): ScenarioKeys, ("demand",): Demand}
ROW_SHEETS = tuple(
    _row_sheet(owner, key, about)
    for owner, model in _OWNERS.items()
    for key, about in described(model).items()
    if about.sheet not in ("", ROUTINGS) and key != "load_unload"
)


def row_name(key: str, table: Mapping[str, Any]) -> str:
    """What an alternative calls a row, which may have no name of its own."""
    unnamed = "Load/unload" if key == "load_unload" else table.get("kind") or "AGV"
    return str(table.get("name") or unnamed)


_THEN = 'save it, and run "fms check" and then "fms study" on it.'
RUNS_AS_IT_IS = f"This workbook runs as it is. Put your own figures in the yellow cells, {_THEN}"
NEEDS_FILLING_IN = (
    "Your routings are in. Fill in the demand and the pallet cost on Settings, the costs on"
    f' Machines, and "part lot" on Routings if it is there. With orders, the book gives the demand:'
    f' check "demand on time", and fill in the hours or else the period. Then {_THEN}'
)
GUIDE_TOPICS = (
    (SETTINGS, "Demand, the time unit, what pallets cost, and the terms of finance."),
    *(
        (sheet.name, sheet.about.plain_help)
        for sheet in ROW_SHEETS
        if sheet.about.shown != "if used"
    ),
    (
        ROUTINGS,
        "Optional. When parts take different routes, give a row for each step, and empty the"
        " workloads of the machine types. A blank part is the part above. Rows with the same part"
        " and step are machines that can each do it.",
    ),
    (
        ORDERS,
        "Optional. An order book: a row for each order, or your export pasted in. It gives the mix"
        ' and the demand, so empty those. Put the share that must be on time in "demand on time".',
    ),
    (
        LAYOUT,
        "Optional. Travel times or distances between stations. To use it, write Layout in the"
        " transport's layout cell and empty its workload.",
    ),
    (
        SAMPLES,
        "Optional. Measured times, a column for each set. To use one, choose the empirical"
        ' distribution and put the heading under "samples".',
    ),
    ("Alternatives", 'To offer another make, add a row and fill in "alternative to".'),
    ("Hours", "Write Mon-Fri 06:00-22:00; Sat 06:00-12:00. The period is then clock time: 168 h."),
    ("Times", "A plain number is in the time unit. You may also write 90 s, 1.5 h or 1:30:00."),
    ("Lists", "A list goes in one cell, as 5; 6; 7. A range of groups is written 2 to 4."),
    (
        "Costs",
        "A cost is per year. A price is paid once: with the finance rate and life on Settings, it"
        " is spread over the years and added to the cost.",
    ),
    (
        "Distributions",
        "Gamma, lognormal, weibull, normal and uniform need a cv; erlang needs phases; triangular"
        " needs shortest, likeliest and longest. Each is scaled to its workload. A triangular or"
        " empirical time needs no workload.",
    ),
    (
        "Make it yours",
        'Formulas, title rows, blank rows, a "notes" column and sheets of your own are all fine.'
        " Columns may be moved, and those that you do not need may be deleted.",
    ),
)
