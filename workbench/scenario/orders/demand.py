"""The mix and `demand.parts` that a book gives.

They are keys like any others, so that nothing else need know where they came from. One that is the
book's own follows the book when that or the period changes. To any other the book is scaled.
"""

import math
from contextlib import suppress
from copy import deepcopy
from typing import Any

from pydantic import TypeAdapter

from workbench.errors import Mistake
from workbench.scenario.checks.orders import line_faults
from workbench.scenario.document import Document
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.hours import Hours
from workbench.scenario.keys.lines import Lines, lines_in
from workbench.scenario.keys.orders import Orders
from workbench.scenario.keys.plant import Demand
from workbench.scenario.keys.values import shown
from workbench.scenario.questions import Answer, ask, wording
from workbench.scenario.resolved.orders import span_of, totals_of, working_hours

LINES = ("orders", "lines")
_PARTS, _PERIOD, _NOTICE = ("demand", "parts"), ("demand", "period"), ("orders", "notice")
NEEDS_PARTS = "An order book needs parts with routes. Add them, or name a table of routings."
_A_WEEK = "168 h"
_HOURS = TypeAdapter[tuple[str, ...]](Hours)


def part_names(document: Document) -> list[str]:
    return [str(part.get("name", "")) for _, part in document.tables(("part",))]


def mark_own(document: Document) -> None:
    """Before a scenario is changed: remember which of its values are its book's own."""
    if (lines := _lines(document)) is not None:
        own = _own(lines, document).items()
        document.from_book |= {key: value for key, value in own if document.get(key) == value}


def put_demand(document: Document, scale: bool | None = True) -> None:
    """`scale` is whether the file's own values hold against the book's. None leaves that open."""
    if (lines := _lines(document)) is None or not _is_sound(lines, document):
        if lines is not None:
            del document.data["orders"]["lines"]
            document.unsound.add(LINES)
        if document.get(LINES) is not None or document.is_unsound(LINES):
            # It is reported, so nothing is to miss what it would have given.
            document.unsound |= {k for k in (("demand",), _PARTS, _PERIOD) if not document.get(k)}
        return
    if not isinstance(document.data.setdefault("demand", {}), dict):
        return
    if lines.dated and document.get(_PERIOD) is None:
        document.put(_PERIOD, _A_WEEK, document.place(LINES))
    put_mix(lines, document, scale)
    if (parts := _own(lines, document).get(_PARTS)) is None:
        document.unsound.add(_PARTS)
    elif (given := _replace(_PARTS, parts, document, scale)) and not _is_near(given, parts):
        _ask(f"the demand.parts of {shown(given)}", document, scale)


def put_mix(lines: Lines, document: Document, scale: bool | None) -> None:
    own = {key: value for key, value in _own(lines, document).items() if key != _PARTS}
    if [key for key, n in own.items() if _replace(key, n, document, scale) not in (None, n)]:
        _ask("the mix that the parts have", document, scale)


def without_own(scenario: dict[str, Any]) -> tuple[dict[str, Any], bool]:
    """Less what its book gives, for a file to edit; and whether the book is scaled."""
    document = Document(deepcopy(scenario))
    mark_own(document)
    if (lines := _lines(document)) is None:
        return document.data, False
    keys = _own(lines, document).keys()
    for key in document.from_book:
        del document.get(key[:-1])[key[-1]]
    return document.data, any(document.get(key) is not None for key in keys)


def _lines(document: Document) -> Lines | None:
    """What is wrong with them is reported with their key."""
    with suppress(ValueError):
        if isinstance(text := document.get(LINES), str):
            return lines_in(text)
    return None


def _is_sound(lines: Lines, document: Document) -> bool:
    place, names = document.place(LINES), part_names(document)
    if document.is_unsound(("part",)) or document.is_unsound(("parts",)):
        return False
    if not names:
        document.mistakes.append(Mistake(place, NEEDS_PARTS))
        return False
    said = [f"Order {at + 1:,}: {fault}" for at, _, fault in line_faults(lines, names)]
    if None in lines.release and document.get(_NOTICE) is None:
        which = "Some orders have no release" if lines.has("release") else "There are no releases"
        notice = wording(Answer("Or, for a notice of 15 days", _NOTICE, "15 d"), document)
        said.append(f"{which}, so nothing says when work may start. Give each its own. {notice}")
    document.mistakes += [Mistake(place, each) for each in said]
    return not said


def _own(lines: Lines, document: Document) -> dict[Key, float]:
    """Each part's mix, and the parts in a period unless a key that they rest on is wrong."""
    parts = (key for key, _ in document.tables(("part",)))
    totals = totals_of(lines, part_names(document))
    own: dict[Key, float] = {(*k, "mix"): float(n) for k, n in zip(parts, totals, strict=True)}
    context = {"time_unit": document.time_unit}
    with suppress(ValueError):
        demand = Demand.model_validate(
            {"parts": 1, "period": document.get(_PERIOD)}, context=context
        )
        notice = Orders.model_validate({"notice": document.get(_NOTICE)}, context=context).notice
        owners = (
            t for name in ("machine", "load_unload", "crew") for t in document.tables((name,))
        )
        given = (table["hours"] for _, table in owners if table.get("hours"))
        hours = working_hours(map(_HOURS.validate_python, given))
        if span := span_of(lines, notice, document.time_unit, hours):
            own[_PARTS] = lines.totals.total() * demand.period / span
    return own


def _replace(key: Key, own: float, document: Document, scale: bool | None) -> Any:
    """Give a key the book's value, unless its own holds. Returns any that the user wrote."""
    given = None if document.get(key) == document.from_book.get(key) else document.get(key)
    if document.get(key) is not None and (
        document.is_overridden(key) or (scale and given is not None)
    ):
        return None
    document.put(key, own, document.place(LINES))
    document.from_book[key] = own
    return given


def _is_near(given: object, own: float) -> bool:
    """As a figure copied from a report is."""
    return isinstance(given, int | float) and math.isclose(given, own, rel_tol=1e-3)


def _ask(unused: str, document: Document, scale: bool | None) -> None:
    if scale is None:
        ask(
            document,
            document.place(LINES),
            f"The book gives the demand, so {unused} is not used.",
            Answer("To confirm that", ("orders", "scale"), "no"),
            Answer("To scale the book's quantities to it", ("orders", "scale"), "yes"),
        )
