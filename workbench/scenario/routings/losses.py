"""A column of scrap or of yield, in percent or as a share, as the share that each step loses."""

import re
from dataclasses import replace

from workbench.scenario.keys.parts import RoutingFile
from workbench.scenario.questions import Answer
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.systems import among
from workbench.scenario.routings.unread import figures
from workbench.tables import Column, Percent, Value, name_key, read_number
from workbench.tables.cells import as_text, quoted
from workbench.tables.column import Heading

KEYS = ("scrap", "yield")

_PERCENT = re.compile(r"(?i)%|per ?cent|\bpct\b|prozent")
_PLAIN_SHARE = 0.25  # more scrap than this is rare enough that 0.5 may well mean 0.5 %
_LEAST_YIELD = 50  # a bare figure below this may be the pieces that a blank yields
_NO_YIELD = 0.01  # one of 1 % or less is a share under a heading in percent
_UNITS = ("parts", "units", "scrap")


def one_loss(found: dict[str, Heading], export: Export) -> str | None:
    """The key of the column to read. Any other is given back, to be asked about if it matters."""

    def is_readable(key: str) -> bool:
        column, amounts = found[key], figures(export.table, found[key]).values()
        if key in export.given:
            return True
        if key == "scrap":
            return bool(amounts) and min(amounts) >= 0 and (any(amounts) or "yield" not in found)
        is_marked = all(_is_marked(cell, column, export) for cell in _cells(column, export))
        is_plain = all(0 < x <= 1 for x in amounts) or all(
            _LEAST_YIELD <= x <= 100 for x in amounts
        )
        return bool(amounts) and min(amounts) > 0 and (is_marked or is_plain)

    keys = sorted((key for key in KEYS if key in found), key=lambda key: key not in export.given)
    is_ours = keys == ["scrap"] and _is_ours(found)
    chosen = next((key for key in keys if is_ours or is_readable(key)), None)
    for key in (each for each in keys if each != chosen):
        del found[key]
    return chosen


def read_losses(key: str, export: Export) -> Column[float]:
    assert isinstance(export.reference, RoutingFile)
    table, stated = export.table, export.reference.units.scrap
    column, decimal = table.heading(key), table.decimal(key)
    is_ours = _is_ours({each.key: each for each in table.headings if each.key})
    amounts = figures(table, column)
    cells = enumerate(table.values(column))
    bare = [amounts[r] for r, c in cells if amounts.get(r) and not _is_marked(c, column, export)]
    most = max(bare, default=0.0)
    in_percent = (
        stated == "%" if stated else not is_ours and (most > 1 or (most, key) == (1, "scrap"))
    )
    is_plain = key == "yield" or (name_key(column.name) == key and most <= _PLAIN_SHARE)
    if bare and not (stated or is_ours or is_plain):
        _ask(column, most, in_percent, export)

    def loss(cell: Value) -> float:
        amount = read_number(cell, decimal)
        if not _has_sign(cell) and (
            in_percent or (not stated and _is_marked(cell, column, export))
        ):
            amount /= 100
            if key == "yield" and 0 < amount <= _NO_YIELD and not stated:
                raise ValueError(
                    f"A yield of {quoted(cell)} is read as {100 * amount:g} %, which leaves hardly"
                    f" a part. For {1e4 * amount:g} %, write {1e4 * amount:g}, or set parts.units ="
                    ' {scrap = "share"}.'
                )
        if among(export.system.surplus, [column]):
            amount /= 1 + abs(amount)
        lost = round(1 - amount, 12) if key == "yield" else amount
        if not 0 <= lost < 1:
            wanted = "above 0 and at most 100 %" if key == "yield" else "from 0 to below 100 %"
            hint = f" For {amount:g} %, write {amount:g} % or {amount / 100:g}."
            is_bare = 1 <= amount < 100 and not (in_percent or _is_marked(cell, column, export))
            raise ValueError(
                f"The {key} must be {wanted}, not {quoted(cell)}.{hint if is_bare else ''}"
            )
        return lost

    read = table.read(key, loss, required=False)
    return replace(read, values=[each or None for each in read.values])


def _cells(column: Heading, export: Export) -> list[Value]:
    return [cell for cell in export.table.values(column) if cell is not None]


def _is_ours(found: dict[str, Heading]) -> bool:
    """Among the scenario's own headings, the column means what the key does."""
    return all(key in found and name_key(found[key].name) == key for key in ("scrap", "workload"))


def _has_sign(cell: Value) -> bool:
    return isinstance(cell, Percent) or as_text(cell).endswith(("%", "％"))


def _is_marked(cell: Value, column: Heading, export: Export) -> bool:
    """Whether something says that a figure is in percent."""
    is_declared = among(export.system.percentages, [column])
    return bool(_has_sign(cell) or _PERCENT.search(column.name + column.unit) or is_declared)


def _ask(column: Heading, most: float, in_percent: bool, export: Export) -> None:
    read = f"{most if in_percent else 100 * most:g} %"
    answers = [Answer("If it is in percent", _UNITS, "%")]
    answers += [] if in_percent else [Answer("If it is a share of 1", _UNITS, "share")]
    export.ask(
        f"Nothing says what {quoted(column.name)} is in, so {most:g} is read as {read}.",
        *answers,
        export.ignoring(column, when="If it is something else, to go on without it"),
    )
