"""Columns that are not read. One that could change the answer stops the load."""

import re
from collections.abc import Iterator, Sequence

from workbench.tables import Table, Value, read_number
from workbench.tables.cells import DASHES, as_text
from workbench.tables.column import Heading
from workbench.tables.time_columns import (
    counts_pieces,
    heading_time_unit,
    holds_units,
    is_unit_heading,
)
from workbench.tables.values.units import words_of

# These bear on costs, on waiting or on nothing, and not on the time that a machine is taken up.
_HARMLESS = re.compile(
    r"cost|price|kosten|wait|queue|\bmove|transit|transport|\blead\b|liege|warte|ahead|overlap"
    r"|\bdate|stamp|valid|creat|chang(?:ed|e n)|updat|descr|\btext|\bnote|comment|\bname|\bmode\b"
    r"|weight|\btool|currency"
)
_LABOUR = re.compile(r"labou?r|\bman\b|operator|personal|personen|vg[we] 03")
_ADDS = re.compile(r"set ?up|change ?over|rüst|tear ?down|scrap|reject|rework|ausschuss|allowance")
_MULTIPLIES = re.compile(
    r"\blots?\b|batch|losgr|freq|prob|yield|efficien|\boee\b|factor|faktor|multipl|cavit"
)
_IN_ROUTINGS_ADDS = re.compile(r"time\b|duration|zeit|dauer|\b(?:un)?load|\brun\b|\bcycle|\bvgw")
_IN_ROUTINGS_MULTIPLIES = re.compile(
    r"qty|quantit|menge|\bbase\b|\bper\b|\bpcs\b|pieces|\bparts\b|sampl|concurrent|parallel|repe"
    r"|passes|visits|count\b|share|\bmix\b|volume|demand|forecast|\brate\b|ratio|percent|%|\bumre"
)
_VARIANTS = re.compile(
    r"altern|version|variant|\brev\b|revision|sequence|counter|pln[a-z]{2}|plant|werk|site|routing"
    r"|route|\bbom\b|status|activ(?!it)|delet|loekz|option|rework|priorit"
)


def doubt(table: Table, column: Heading, parts: Sequence[Sequence[int]] | None) -> str | None:
    """What an unread column may hold that would change the answer, if anything.

    `parts` are the rows of each part, in a table of routings or quantities.
    """
    words = " ".join(words_of(column.name))
    cells = [None if cell in DASHES else cell for cell in table.values(column)]
    if _HARMLESS.search(words) or all(cell is None for cell in cells):
        return None
    if is_unit_heading(column.name) or holds_units(table, column):
        if not (counts_pieces(table, column) or _LABOUR.search(words) or _is_spare(column, table)):
            return "units"
        return None
    figures = set(_figures(cells))
    if parts is None:
        adds, multiplies = _ADDS.search(words), _MULTIPLIES.search(words)
        return "figures" if (adds and figures - {0}) or (multiplies and figures - {0, 1}) else None
    if _VARIANTS.search(words) and any(
        len({cells[row] for row in own} - {None}) > 1 for own in parts
    ):
        return "several routes for a part"
    if _LABOUR.search(words):
        return None
    if table.has("workload") and cells == list(table.values("workload")):
        return None
    if _ADDS.search(words) or _IN_ROUTINGS_ADDS.search(words) or heading_time_unit(column):
        return "times or losses" if figures - {0} else None
    whole = {0, 1, 100} if re.search(r"%|efficien|yield|percent", words) else {0, 1}
    if _MULTIPLIES.search(words) or _IN_ROUTINGS_MULTIPLIES.search(words):
        return "quantities or shares" if figures - whole else None
    return None


def has_labour(table: Table, row: int) -> bool:
    """Whether a row gives a person's time, which is the step's if it has no other."""
    columns = (h for h in table.headings if _LABOUR.search(" ".join(words_of(h.name))))
    return any(any(_figures([table.store.value(row, each.position)])) for each in columns)


def _is_spare(units: Heading, table: Table) -> bool:
    """Whether a column of units is that of the unread column before it, as others are too."""
    several = sum(holds_units(table, each) for each in table.headings) > 1
    before = [each for each in table.headings if each.position == units.position - 1]
    return several and bool(before) and before[0].key is None


def _figures(cells: Sequence[Value]) -> Iterator[float]:
    """The numbers among some cells. One that cannot be read, such as "1 in 10", counts as -1."""
    for cell in cells:
        text = as_text(cell)
        if text[:1].isdigit() or (text[:1] in ".,-" and text[1:2].isdigit()):
            try:
                yield read_number(cell, ".")
            except ValueError:
                yield -1 if re.search("[1-9]", text) else 0
