"""Columns that are not read. One of figures is an open question, until it is shown harmless."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from workbench.scenario.document import Document
from workbench.scenario.files.columns import REMARKS, Rows
from workbench.scenario.files.plain_units import check_plain, without_aside
from workbench.scenario.questions import ask
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.headings import names_operations
from workbench.scenario.routings.systems import ODOO, among
from workbench.tables import Table, Value, read_number
from workbench.tables.cells import DASHES, as_text, quoted
from workbench.tables.column import Heading
from workbench.tables.names import bare_keys, listing, split_heading
from workbench.tables.time_columns import (
    counts_pieces,
    heading_time_unit,
    holds_units,
    unit_subject,
)
from workbench.tables.values.units import BATCHES, words_of


class _Kind(NamedTuple):
    """What a heading with these `words` may hold, and the `keys` that it could be read as."""

    words: str
    holds: str = ""  # nothing that bears on a load
    neutral: Sequence[set[float]] = ({0, 1}, {0, 100})  # a column within one changes nothing
    keys: Sequence[str] = ()


_LABOUR = re.compile(r"labou?r|\bman\b|operator|personal|personen|vg[we] 03|\bcrew|people|worker")
_SETUP = r"set ?up|change ?over|rüst|^s / u$"
_TIMES = _Kind(
    r"\btime\b|duration|zeit\b|dauer|temps|t[ei]+mpo|\bvgw|tear ?down|allowance|rework",
    "further times. If they take up the machine, add them to the times that are read",
    ({0},),
)
_UNKNOWN = _Kind("", "figures that change the load", keys=("per", "mix"))
_IF_A_STATION = ' If it is a station, head it with its machine type and a unit, as in "Mill (min)".'
_MONEY = (
    r"cost|co[uû]t\b|custo\b|kos[z]?t|price|preis|preço|precio|pri[xs]\b|prijs|prezz|\bcena\b"
    r"|tarif|\bwages?\b|burden|overhead|revenue|profit|^(?:gross )?margin|(?:unit|stock) value"
    r"|stawka|hour(?:ly)? rate|stundensatz|[$€£¥]|\b(?:eur|usd|gbp|chf)\b|importe$|成本|[价価]"
)
_WAITING = (  # but not while in the machine
    r"^(?!.*machine).*(?:wait|queue|\bmove|transit|transport|\blead time|liege|warte|attente|espera"
    r"|attesa|ahead|overlap)"
)
_REMARKS = r"descr|\btext$|\bnote|comment|(?<!mix )weight(?:$| per| /)|gewicht|poids|peso|stamp$"
_IDENTIFIERS = (  # but "Pieces no." and "Parts per group" count
    r"^(?!.*(?:\bper\b|(?:pcs|pieces|parts|qty) /|cavit|pass|[^su]s n[ou])).*"
    r"(?:\b(?:no|num|number|u?id|code|key|type|group|class|sheet)|nr|nummer|gruppe|号)$"
)
_PROPERTIES = (  # what names, dates or measures a thing, mostly by the last word
    r"^(?:id|code|c[oó]digo|codice|numéro|numer|next|previous)\b|\b(?:mm|cm|kg|lbs?|rpm|kw|date)\b"
    r"|hardness|drawing|zeichnung|\bde plano?$|disegno|rysunk|tekening"
    r"|^(?:shift|week|month|quarter|(?:bom |rev\w* )?level|(?:cust\w*|line) (?:part|item))$"
    r"|(?<!/ )\b(?:rev|row|line|pos|seq|site|ean|dept|bin|(?<!add )on|by|from|to|until|ab|bis|next"
    r"|ecn|eco|po|gl|feed|ref|tag|dia|serial|record|building|year|cell|employee|auftrag)$"
    r"|(?:version|revision|index|sequence|position|priority|account|program|plant|werk|company"
    r"|customer|supplier|vendor|planner|bearbeiter|department|location|warehouse|shelf|material"
    r"|datum|fecha|modified|created|werkstoff|alloy|grade|status|stock|colou?r|length|width|height"
    r"|diameter|thickness|tolerance|temperature?|spindle speed|commessa|reference|project|family"
    r"|almacén|(?:work|production|sales) order)$"
)
_HARMLESS = _Kind(f"{_MONEY}|{_WAITING}|{_REMARKS}|{_IDENTIFIERS}")
# The first that fits holds. Only a harmless kind silences a column: the others sharpen a question.
_KINDS = (
    _HARMLESS,
    _Kind(r"scrap|reject|defect|ausschuss|aufak|rebut|scart|merma", "losses", ({0},), ("scrap",)),
    _Kind(r"yield|\b[fr][pt]y\b|ausbeute", "losses", keys=("yield",)),
    _Kind(r"efficien|\boee\b|zeitgrad|nutzgrad", "an efficiency", keys=("efficiency",)),
    _Kind(_SETUP, "set-up times", ({0},), ("setup",)),
    _TIMES,
    _Kind(
        r"fixture|pallet|tombstone|vorricht", "a pallet's load", ({0, 1},), ("per_pallet", "per")
    ),
    _Kind(
        r"qty|quantit|menge|stück|\b(?:base|per|pro|je|p[ao]r)\b|pcs|pieces|parts|units|\blots?\b"
        r"|batch|cavit|volume|demand|usage|\bumre|cycle|\brun\b|multipl|divi[ds][eo]"
        r"|piez|pezz|pièce|sztuk",
        "quantities that change the load",
        ({0, 1},),
        ("per", "mix", "lot"),
    ),
    _Kind(_PROPERTIES),
    _UNKNOWN,
)
_FIGURE = re.compile(
    r"(?:[-~<>x]|ca\.|approx\.)? ?(?:[0-9]{1,2}[-–][0-9]{1,2}|[.,]?[0-9][0-9.,:' ]*)"
    r"(?:%|-up|(?:in|of|/) ?[0-9]+|[^\W\d]{0,8}(?:(?:/| ?(?:per|pro|je|par|por) )\w+)?)"
)
_BASIS = re.compile(rf"(?i)(?:(?:per|pro|je|par|por) |/)(?:{'|'.join(sorted(BATCHES))}|[0-9]+)")
_MOMENT = re.compile(
    r"(?:(?:planned|actual|sched\w+|shift) )?(?:start|beginn?|ende?|finish(?= time))(?: time|zeit)?"
)
_CLOCK = re.compile(r"(?i)[0-2]?[0-9](?::[0-5][0-9]){1,2} ?(?:[ap]m)?")
_CODE = re.compile(r"0[0-9]+|[0-9]{8,}|[0-9]{1,4}([./-])[0-9]{1,2}\1[0-9]{2,4}\b.*")  # or a date


def ask_about_export(export: Export, rows: Rows, parts: Sequence[Sequence[int]]) -> None:
    """`parts` are the rows that are read, for each part."""
    table, system, skipped = export.table, export.system, []
    read = [each for each in table.headings if each.key]
    is_wide = export.option == "parts" and not table.has("machine")
    for caveat in (each for each in system.caveats if among(each.of, read)):
        for column in among(caveat.column, export.open()):
            texts = export.texts(column)
            cells = dict.fromkeys(texts[row] for own in parts for row in own if texts[row])
            if odd := [cell for cell in cells if not re.search(caveat.usual, cell, re.IGNORECASE)]:
                doubt = f"{quoted(column.name)} is {listing(odd, 3)} for some steps."
                export.ask(
                    f"{doubt} {caveat.because}.", export.ignoring(column, when="If that will do")
                )
            export.explained.append(column)
    for column in (each for each in rows.unread() if each not in export.explained):
        is_open = column in export.doubtful()
        meant = rows.slip(column) if is_open and any(export.texts(column)) else None
        if meant and meant.heading not in words_in(column).split():  # "Scrap qty" is no slip
            export.ask(
                f"Column {quoted(column.name)} is not read. If it means {quoted(meant.heading)},"
                " rename it so.",
                export.ignoring(column),
            )
        elif found := is_open and (
            _doubt(table, column, parts, is_wide) or _attendance(column, export)
        ):
            keys = (key for key in found.keys if _could_be(key, column, export, parts))
            answers = (export.reading(column, key) for key in keys)
            station = _IF_A_STATION if is_wide and found is _UNKNOWN else ""
            export.ask(_said(column, found) + station, *answers, export.ignoring(column))
        else:
            skipped.append(column.name)
    note_unread(skipped, table, rows.document)


def ask_about_sheet(rows: Rows) -> None:
    """Of a workbook's own sheet, whose headings the user is free to change."""
    table, skipped = rows.table, []
    for column in rows.unread():
        if found := _doubt(table, column, [range(len(table))]):
            settle = "Once the other columns allow for it, or if they need not, rename it"
            doubt = f"{_said(column, found)} {settle} `Note: {column.name}`."
            ask(rows.document, table.header_place, doubt)
        else:
            skipped.append(column.name)
    note_unread(skipped, table, rows.document)


def may_hold_times(table: Table, column: Heading) -> bool:
    return _doubt(table, column, [range(len(table))], is_wide=True) in (_TIMES, _UNKNOWN)


def has_labour(table: Table, row: int) -> bool:
    """Whether a row gives a person's time, which is the step's if it has no other."""
    columns = (each for each in table.headings if _LABOUR.search(words_in(each)))
    return any(figures(table, each, [row]).get(row) for each in columns)


def words_in(column: Heading) -> str:
    """With any last bracket first, so that the last word is what the column is about."""
    name = re.sub(r"(?i)#|\bn[°º]", " no ", column.name)
    return " ".join(words_of(" ".join(reversed(split_heading(name)))))


def figures(table: Table, column: Heading, rows: Iterable[int] | None = None) -> dict[int, float]:
    """The amounts in a column, by row. One that cannot be read, as "1 in 10", counts as -1."""
    found, decimal = {}, table.decimal(column)
    for row in range(len(table)) if rows is None else rows:
        cell = table.store.value(row, column.position)
        if _FIGURE.fullmatch(text := as_text(cell)) and not _CODE.fullmatch(text):
            found[row] = -1.0 if re.search("[1-9]", text) else 0.0
            with suppress(ValueError):
                found[row] = read_number(cell, decimal)
    return found


def _said(column: Heading, doubt: _Kind) -> str:
    return f"Column {quoted(column.name)} is not read, but may hold {doubt.holds}."


def note_unread(skipped: Sequence[str], table: Table, document: Document) -> None:
    if names := [name for name in skipped if not bare_keys(name).intersection(REMARKS)]:
        said = f"columns {listing(names)} are" if names[1:] else f"column {listing(names)} is"
        document.notes.append(f"{table.place}: {said} not read.")


def _kind(column: Heading) -> _Kind:
    words = words_in(column) + (" time" if heading_time_unit(column) else "")
    return next(each for each in _KINDS if re.search(each.words, words))


def _doubt(
    table: Table, column: Heading, parts: Sequence[Sequence[int]], is_wide: bool = False
) -> _Kind | None:
    words, kind, every = words_in(column), _kind(column), list(table.values(column))
    rows = [row for own in parts for row in own if every[row] not in (None, *DASHES)]
    cells, found = [every[row] for row in rows], figures(table, column, rows)
    # A person who loads, or who sets up where no machine's set-up is given, holds the machine up.
    holds_up = re.search("load" if table.has("setup") else f"load|{_SETUP}", words)
    is_copy = table.has("workload") and every == list(table.values("workload"))
    if not cells or kind is _HARMLESS or is_copy or (_LABOUR.search(words) and not holds_up):
        return None
    if _MOMENT.fullmatch(words) and all(_CLOCK.fullmatch(as_text(cell)) for cell in cells):
        return None
    if 2 * len({every[row] for row in found}) < len(set(cells)):  # names, some of them in digits
        return _text_doubt(table, column, words, cells)
    if is_wide and not kind.holds and " " in split_heading(column.name)[0].strip():
        kind = _Kind("", "a station's times", _TIMES.neutral)  # as under "Paint line"
    if not kind.holds or (kind is _UNKNOWN and _are_labels(table, column, found, parts)):
        return None
    may_be_station = is_wide and kind is _UNKNOWN
    neutral = _TIMES.neutral if may_be_station else kind.neutral
    return None if any(each.issuperset(found.values()) for each in neutral) else kind


def _attendance(column: Heading, export: Export) -> _Kind | None:
    """A person's time matters once a machine has a crew, who would else stay for all of a visit."""
    table, words = export.table, words_in(column)
    is_timed = _TIMES is _kind(column) or re.fullmatch("labou?r", words)
    if export.crewed and table.has("machine") and not table.has("attended") and is_timed:
        is_own = _LABOUR.search(words) and not re.search(_SETUP, words)
        if is_own and any(figures(table, column).values()):
            return _Kind("", "the time for which a step needs a person", keys=("attended",))
    return None


def _are_labels(
    table: Table, column: Heading, found: Mapping[int, float], parts: Sequence[Sequence[int]]
) -> bool:
    """Whether figures number the rows or the steps, or look like serial numbers or dates."""
    every = list(found.values())
    counts_rows = every in ([*range(len(every))], [*range(1, len(every) + 1)])
    if (counts_rows and column.position == 0) or names_operations(column.name):
        return True
    # Times, lots and rates of this size are rounded or differ in length, but demand need not be.
    lengths = {len(f"{figure:.0f}") if figure.is_integer() else 0 for figure in every}
    is_serial = len(lengths) == 1 and min(every) > 1000 and any(figure % 10 for figure in every)
    may_be_mix = len(set(every)) > 1 and _is_once_a_part(found, parts) and not table.has("mix")
    return is_serial and 0 not in lengths and not may_be_mix


def _is_once_a_part(found: Mapping[int, float], parts: Sequence[Sequence[int]]) -> bool:
    return all(len({found[row] for row in own if row in found}) <= 1 for own in parts)


def _text_doubt(table: Table, column: Heading, words: str, cells: Sequence[Value]) -> _Kind | None:
    """Words change a load if they say what a figure is in or for, or what else can do a step."""
    if re.search(r"\b(?:alt|altern\w*) (?:ma|w|res)|ausweich|alternativma", words):
        return _Kind("", "other machines that can do a step", keys=("also",))
    subject = unit_subject(column.name)  # "Business unit" has another
    is_timed = subject in ("", "base", "op", "machine", "run", "cycle", "setup")
    is_basis = re.search(r"basis|format|^per$", words) or any(
        _BASIS.fullmatch(as_text(cell)) for cell in cells
    )
    if not (is_timed or is_basis or holds_units(table, column)):
        return None
    # Where several columns have units, one beside an unread column is that column's.
    before = [each for each in table.headings if each.position == column.position - 1]
    is_spare = sum(holds_units(table, each) for each in table.headings) > 1 and any(
        each.key is None for each in before
    )
    if is_spare or counts_pieces(table, column):
        return None
    keys = ["unit"] if holds_units(table, column) and table.has("workload") else []
    return _Kind("", "what the figures are in, or are for", keys=keys)


def _could_be(key: str, column: Heading, export: Export, parts: Sequence[Sequence[int]]) -> bool:
    """Whether reading a column as this key would fit its figures and the rest of the table."""
    table, found = export.table, figures(export.table, column)
    if export.option != "parts" or table.has(key) or min(found.values(), default=0) < 0:
        return False
    if key in ("scrap", "yield"):
        is_free = table.has("machine") and not (table.has("scrap") or table.has("yield"))
        return is_free and max(found.values(), default=0) <= 100
    if key not in ("setup", "unit", "attended", "also"):
        try:
            check_plain(without_aside(column.name), key, "")
        except ValueError:
            return False
    is_once = _is_once_a_part(found, parts) and all(found.keys() & own for own in parts)
    is_count = all(figure.is_integer() for figure in found.values()) and "%" not in column.name
    # Odoo writes a bill's own figures on its first row only, and a blank `per` is read as 1.
    has_gaps = export.system is ODOO and not all(found.keys() >= set(own) for own in parts)
    return {
        "mix": is_once and bool(parts[1:]) and "mix" not in export.document.data,
        "per": is_count and not has_gaps,
        "per_pallet": is_count and is_once,
        "lot": is_count and table.has("setup"),
        "setup": table.has("machine"),  # or else no step has a row of its own
    }.get(key, True)
