"""Which column of an order export holds what.

The names are those of frePPLe's sales orders (its model reference), SAP's order header (table
AFKO), Business Central's production order (table 5405), Odoo's manufacturing order
(mrp_production.py), and what people call such columns. The surest is first.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.unread import words_in
from workbench.tables import Table
from workbench.tables.cells import as_text, quoted
from workbench.tables.column import Heading
from workbench.tables.names import listing
from workbench.tables.time_columns import counts_pieces
from workbench.tables.usual_names import heading_key, keys_in

_NAMES = {
    "part": "part, item, material, matnr, plnbez, product, product variant, article, artikel,"
    " artikelnummer, materialnummer, sku, teil, teilenummer, produkt, source",
    "quantity": "quantity, qty, order quantity, order qty, ordered quantity, ordered qty, quantity"
    " ordered, qty ordered, total order quantity, gamng, quantity to produce, product qty, target"
    " quantity, planned quantity, planned qty, menge, auftragsmenge, stückzahl, pieces, pcs, units",
    "due": "due, due date, due time, due on, due at, deadline, date deadline, basic finish date,"
    " basic fin date, gltrp, promised date, promise date, promised, promised delivery date,"
    " delivery date, requested delivery date, requested date, request date, required date, need"
    " by, need by date, ship by, shipment date, ship date, liefertermin, lieferdatum, eckendtermin,"
    " fälligkeitsdatum, termin",
    "release": "release, release date, release time, released, released on, released at, actual"
    " release date, ftrmi, basic start date, gstrp, start date, starting date, scheduled date,"
    " date planned start, date start, planned start, start, freigabe, eckstarttermin, order date,"
    " date order, ordered on, auftragsdatum, creation date, created on, create date, created",
    "completed": "completed, completed on, completed at, completed date, completion date, date"
    " completed, actual finish date, actual finish, actual end, gltri, finished date, finished on,"
    " finished, done, actual delivery date, actual ship date, shipped on, istende",
    "order": "order, aufnr, production order, prod order, work order, sales order, manufacturing"
    " order, job, auftrag, auftragsnummer, wo, mo, so, order reference, document, reference, no,"
    " name, id",
    "priority": "priority, prio, priorität",
    "status": "status, state, order status, line status, system status",
}
_DATES = ("release", "completed")
_IDENTIFIED = ("part", "order")  # a last "no." does not count in these
_FLAG = re.compile(r"(?i)[-+]?[0-9., ]*|yes|no|true|false|[xyn]")
_OTHER_QUANTITY = re.compile(r"\bqty\b|quantit|menge")
_LOOKED_AT = 1_000  # filled cells, to tell dates from other things

LIKELY = tuple(
    f"{name.strip()}{ending}"
    for key, names in _NAMES.items()
    for name in names.split(",")
    for ending in (("", " no.", " id", " number") if key in _IDENTIFIED else ("",))
)
"""Headings by which to tell the header from the titles above it."""


def is_book(table: Table) -> bool:
    """Whether a table lists orders: it has quantities, and due dates or the orders' numbers."""
    labels = _named("order", table.headings)
    is_labelled = any(re.search("order|auf|^job", words_in(each)) for each in labels)
    is_due = bool(_named("due", table.headings))
    return bool(_named("quantity", table.headings)) and (is_due or is_labelled)


def recognised(export: Export, keys: Sequence[str]) -> dict[str, Heading]:
    """Each key's column. Where another could be meant and differs, that is an open question."""
    found = {"quantity" if key == "mix" else key: each for key, each in export.given.items()}
    for key in (each for each in keys if each not in found):
        free = [each for each in export.open() if each not in found.values()]
        columns = [each for each in _named(key, free) if _fits(key, each, found, export.table)]
        if columns:
            found[key] = columns[0]
            _ask_about_rivals(key, columns, free, export)
    return found


def looks_dated(table: Table, column: Heading) -> bool:
    """Whether a column holds dates, and not times from 0."""
    cells = list(_filled(table, column))
    dates = re.compile(
        r"[0-9]{1,4}([./-]) ?[0-9]{1,2}\1 ?[0-9]|^[0-9]{1,2}/[0-9]{1,2}$|^20[0-9]{6}$"
    )
    named = re.compile(r"(?i)jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]")
    return 2 * sum(bool(dates.search(text) or named.search(text)) for text in cells) > len(cells)


def ask_about_units(export: Export) -> None:
    """A quantity counts pieces, unless a column of units says otherwise."""
    for column in export.open():
        is_units = re.search(
            r"^(?:\w+ )?(?:uom|unit(?: of meas\w*)?|[gb]?meins?)\b", words_in(column)
        )
        if is_units and not counts_pieces(export.table, column):
            units = [
                text for text in dict.fromkeys(export.texts(column)) if not _FLAG.fullmatch(text)
            ]
            if units and not re.search("price|cost|business", words_in(column)):
                doubt = (
                    f"Each quantity is read as a number of parts, but {quoted(column.name)} has"
                    f" {listing(units, 4)}. Convert those that are not."
                )
                export.ask(doubt, export.ignoring(column, when="If all are parts"))
                export.explained.append(column)


def _named(key: str, columns: Sequence[Heading]) -> list[Heading]:
    spelt = [(heading_key(each.name, key in _IDENTIFIED), each) for each in columns]
    spelt.sort(key=lambda pair: pair[1].name.lower().endswith("/id"))  # names first
    return [each for wanted in keys_in(_NAMES[key]) for name, each in spelt if name == wanted]


def _filled(table: Table, column: Heading) -> Iterator[str]:
    return islice((as_text(cell) for cell in table.values(column) if cell is not None), _LOOKED_AT)


def _fits(key: str, column: Heading, found: dict[str, Heading], table: Table) -> bool:
    """Beside due dates, "Completed" may count parts, and "Release" number the deliveries."""
    if key in _DATES and "due" in found:
        cells = list(_filled(table, column))
        if looks_dated(table, found["due"]):
            return not all(_FLAG.fullmatch(text) for text in cells) or looks_dated(table, column)
        return any(text[0].isdigit() for text in cells) and not looks_dated(table, column)
    return True


def _ask_about_rivals(
    key: str, columns: list[Heading], free: Sequence[Heading], export: Export
) -> None:
    taken, *others = columns
    if key == "quantity":  # what is left to make, or was delivered
        others = [c for c in free if c != taken and _OTHER_QUANTITY.search(words_in(c))]
    if key not in ("quantity", "due", "release", "completed"):
        return
    own = export.texts(taken)
    if rivals := [c for c in others if any(texts := export.texts(c)) and texts != own]:
        name = "mix" if key == "quantity" and export.option == "mix" else key
        export.ask(
            f"{quoted(taken.name)} is read as each order's {key}, but"
            f" {listing(each.name for each in rivals)} may be meant.",
            *(export.reading(c, name, f"To read {quoted(c.name)}") for c in (taken, *rivals[:2])),
        )
