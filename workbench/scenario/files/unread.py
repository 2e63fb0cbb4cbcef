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
    unit_subject,
)
from workbench.tables.values.units import words_of

# These bear on costs, on waiting or on nothing, and not on the time that a machine is taken up.
_HARMLESS = re.compile(
    r"cost|price|kosten|wait|queue|\bmove|transit|transport|\blead\b|liege|warte|ahead|overlap"
    r"|creat|chang(?:ed|e n)|updat|descr|\btext|\bnote|comment|\bmode\b|weight|currency"
)
_LABOUR = re.compile(r"labou?r|\bman\b|operator|personal|personen|vg[we] 03")
_SETUP = re.compile(r"set ?up|change ?over|rüst|^s / u$")
_ADDS = re.compile(rf"{_SETUP.pattern}|tear ?down|scrap|reject|rework|ausschuss|allowance")
_MULTIPLIES = re.compile(
    r"\blots?\b|batch|losgr|freq|prob|yield|efficien|\boee\b|factor|faktor|multipl|cavit|\bevery"
)
_IN_ROUTINGS_ADDS = re.compile(
    r"time\b|duration|zeit|dauer|\b(?:un)?load|\brun\b|\bcycle|\bvgw|^(?:avg|average|mean|max)$"
)
_IN_ROUTINGS_MULTIPLIES = re.compile(
    r"qty|quantit|menge|\bbase\b|\bper\b|\bpcs\b|pieces|\bparts\b|sampl|concurrent|parallel|repe"
    r"|passes|visits|\bcount\b|share|\bmix\b|volume|demand|forecast|\brate\b|\bratio|percent|%"
    r"|\bumre"
)
_BASIS = re.compile(r"basis|format|^per$")
_IDENTIFIER = re.compile(r" (?:no|nr|number|id|code)$")
# One of these that varies among a part's rows tells two routes apart. A flag may be left blank.
_VARIANTS = re.compile(
    r"version|variant|\brev\b|revision|sequence|counter|pln[a-z]{2}|plant|werk|site|routing|route"
    r"|\bbom\b|status|priorit|valid"
    r"|^(?:\w+ )?(?:order|job|item|product|part|sku)(?: no| id| number)?$"
)
_FLAGS = re.compile(r"altern|activ(?!it)|delet|loekz|option|rework")
_DATE = re.compile(r"[0-9]{1,4}([./-])[0-9]{1,2}\1[0-9]{2,4}")


def doubt(table: Table, column: Heading, parts: Sequence[Sequence[int]] | None) -> str | None:
    """What an unread column may hold that would change the answer, if anything.

    `parts` are the rows of each part, in a table of routings or quantities.
    """
    words = " ".join(words_of(column.name))
    cells = [None if cell in DASHES else cell for cell in table.values(column)]
    if _HARMLESS.search(words) or all(cell is None for cell in cells):
        return None
    if _LABOUR.search(words) and not (_SETUP.search(words) and not table.has("setup")):
        return None
    if _gives_units(table, column, words, cells):
        return None if counts_pieces(table, column) or _is_spare(column, table) else "units"
    if parts is not None and _tells_routes_apart(words, cells, parts):
        return "several routes for a part"
    figures = set() if _IDENTIFIER.search(words) else set(_figures(cells))
    adds, multiplies = bool(_ADDS.search(words)), bool(_MULTIPLIES.search(words))
    if parts is not None:
        is_copy = table.has("workload") and cells == list(table.values("workload"))
        adds |= bool(_IN_ROUTINGS_ADDS.search(words) or heading_time_unit(column)) and not is_copy
        multiplies |= bool(_IN_ROUTINGS_MULTIPLIES.search(words))
    if adds:
        return "times or losses" if figures - {0} else None
    whole = {0, 1, 100} if re.search(r"%|efficien|yield|percent", words) else {0, 1}
    return "quantities or shares" if multiplies and figures - whole else None


def _gives_units(table: Table, column: Heading, words: str, cells: Sequence[Value]) -> bool:
    """By its cells or by its heading, unless that names something else, as "Business unit" does."""
    subject = unit_subject(column.name)
    is_timed = subject is not None and re.fullmatch(
        r"|base|op|machine|run|cycle|setup|[0-9]+", subject
    )
    is_basis = _BASIS.search(words) and not any(_figures(cells))
    return bool(is_timed or is_basis) or holds_units(table, column)


def _tells_routes_apart(words: str, cells: Sequence[Value], parts: Sequence[Sequence[int]]) -> bool:
    if _FLAGS.search(words):
        return any(len({cells[row] for row in own}) > 1 for own in parts)
    varies = any(len({cells[row] for row in own} - {None}) > 1 for own in parts)
    return varies and bool(_VARIANTS.search(words))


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
        if re.match(r"[.,-]?[0-9]", text) and not _DATE.match(text):
            try:
                yield read_number(cell, ".")
            except ValueError:
                yield -1 if re.search("[1-9]", text) else 0
