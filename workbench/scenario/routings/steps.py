"""A routing table, with a row for each step, as a scenario's parts; and a table of their mix."""

from collections.abc import Sequence

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.columns import ColumnKey, Rows, columns_of
from workbench.scenario.files.unread import has_labour
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import About, Key, described
from workbench.scenario.keys.parts import MixFile, Part, RoutingFile, Step
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.naming import Lookup, folded
from workbench.scenario.routings.exports import keyed
from workbench.scenario.routings.headings import is_sequence
from workbench.tables import Table
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

PART_COLUMNS = columns_of(Part)
_PART, _MIX = PART_COLUMNS[:2]
_LOT = ColumnKey("lot", ("lot",), described(Part)["lot"])
_STEP = ColumnKey("step", (), About("Order in the route.", otherwise="row order", kind="number"))
STEP_COLUMNS = columns_of(Step)
COLUMNS = (_PART, _MIX, _STEP, *STEP_COLUMNS, *PART_COLUMNS[2:])
# These say how to read the others, and fill no key.
_PER = ColumnKey("per", (), About("", kind="number"))
_UNITS = (ColumnKey("unit", (), About("")), ColumnKey("setup unit", (), About("")))


def put_routings(table: Table, reference: RoutingFile, document: Document) -> None:
    if len(table) > limits.ROUTING_ROWS:
        message = f"The routings are past the limit of {limits.ROUTING_ROWS:,} steps in all."
        raise InputError.at(table.place, message)
    columns = (*COLUMNS, _PER, *_UNITS)
    table = keyed(table, columns, ("part", "machine"), reference, "parts", document)
    rows = Rows(table, columns, document, reference.ignore)
    parts = _rows_by_part(rows, document)
    rows.report_unread(parts, "parts")
    routes = _timed([_in_order(own, rows, document) for own in parts], rows, document)
    document.put(("part",), [{} for _ in parts], table.place)
    for at, (own, steps) in enumerate(zip(parts, routes, strict=True)):
        document.put(("part", at, "name"), rows.value(own[0], "part"), rows.place(own[0], "part"))
        document.places["part", at] = table.row_place(own[0])
        for column in PART_COLUMNS[1:]:
            _put_once(("part", at, *column.key), column.heading, own, rows, document)
        document.put(("part", at, "route"), [{} for _ in steps], table.row_place(own[0]))
        for number, row in enumerate(steps):
            rows.put(row, ("part", at, "route", number), STEP_COLUMNS)
            _divide(("part", at, "route", number), row, rows, document)
        _share_lot(at, {rows.value(row, "lot") for row in own} - {None}, document)


def put_mix(table: Table, reference: MixFile, document: Document) -> None:
    """Give each part its quantity. A part that the table leaves out is not made."""
    columns = (_PART, _MIX, _LOT)
    table = keyed(table, columns, ("part", "mix"), reference, "mix", document)
    rows = Rows(table, columns, document, reference.ignore)
    listed = _rows_by_part(rows, document)
    rows.report_unread(listed, "mix")
    parts = list(document.tables(("part",)))
    names = [str(part.get("name", "")) for _, part in parts]
    lookup = Lookup(names)
    for key, _ in parts:
        document.put((*key, "mix"), 0, table.place)
    for row, *again in listed:
        name, at = rows.value(row, "part"), lookup.find(rows.value(row, "part"))
        problem = None
        if again:
            row, problem = again[0], f"{quoted(name)} has a row above. Give one for each part."
        elif rows.value(row, "mix") is None and not rows.is_faulty(row, "mix"):
            problem = f"{quoted(name)} has no quantity. Give one, or 0 if it is not made."
        elif at is not None:
            rows.put(row, parts[at][0], (_MIX, _LOT), place=False)
        elif rows.value(row, "mix"):
            advice = suggestion(name, names) or " Add its steps, or remove this row."
            problem = f"{quoted(name)} has a quantity but no route.{advice}"
        if problem:
            document.reject(("parts",), [Mistake(rows.place(row, "part"), problem)])
    document.notes.append(
        f"{table.place} gives the parts' shares only. How many are made in all is demand.parts."
    )


def _rows_by_part(rows: Rows, document: Document) -> list[list[int]]:
    parts: dict[str, list[int]] = {}
    current: list[int] | None = None
    for row in range(len(rows.table)):
        if name := rows.value(row, "part"):
            current = parts.setdefault(folded(name), [])
        if rows.is_faulty(row, "part"):
            document.unsound.add(("parts",))
        elif rows.is_blank(row):
            continue
        elif current is None:
            message = "This step belongs to no part. Name the part in its first row."
            document.reject(("parts",), [Mistake(rows.place(row, "part"), message)])
        else:
            current.append(row)
    return list(parts.values())


def _put_once(key: Key, heading: str, own: list[int], rows: Rows, document: Document) -> None:
    """A part's own value, which any of its rows may give."""
    given = [row for row in own if rows.value(row, heading) is not None]
    if any(rows.is_faulty(row, heading) for row in own):
        document.unsound.add(key)
    document.places[key] = rows.place((given or own)[0], heading)
    if given:
        value = document.get(key[:2])[key[2]] = rows.value(given[0], heading)
        if others := [r for r in given if abs(rows.value(r, heading) - value) > 1e-9 * value]:
            message = (
                f"{quoted(rows.value(own[0], 'part'))} has a {heading} of {shown(value)} above, and"
                f" of {shown(rows.value(others[0], heading))} here. Give one for each part."
            )
            document.mistakes.append(Mistake(rows.place(others[0], heading), message))


def _in_order(own: list[int], rows: Rows, document: Document) -> list[int]:
    """A part's rows by their step numbers, or as they stand if they have none."""
    numbers = {row: rows.value(row, "step") for row in own}
    if all(number is None for number in numbers.values()):
        return own
    name, seen = quoted(rows.value(own[0], "part")), set()
    for row, number in numbers.items():
        message = None
        if number is None and not rows.is_faulty(row, "step"):
            message = f"This step of {name} has no number, while others do. Number it."
        elif number is not None and number in seen and not is_sequence(rows.table.find("step")):
            message = (
                f"{name} has two steps numbered {shown(number)}. A part has one route: renumber"
                " the step, or make a second route a part of its own."
            )
        if message:
            document.mistakes.append(Mistake(rows.place(row, "step"), message))
        seen.add(number)
    return own if None in seen else sorted(own, key=numbers.__getitem__)


def _timed(routes: Sequence[list[int]], rows: Rows, document: Document) -> list[list[int]]:
    """The routes without the steps that take no time, such as an export's postings to stock."""

    def takes_time(row: int) -> bool:
        idle = rows.value(row, "workload") == 0 and not rows.value(row, "setup")
        if rows.value(row, "workload") == 0 and has_labour(rows.table, row):
            message = (
                "This step has no machine time, but it has a person's. Enter here the time for"
                " which one part takes up the station, or delete the row."
            )
            document.mistakes.append(Mistake(rows.place(row, "workload"), message))
        return not idle

    timed = [list(filter(takes_time, own)) or own for own in routes]
    if idle := sorted({row for own in routes for row in own} - {r for own in timed for r in own}):
        at = listing(dict.fromkeys(str(rows.value(row, "machine")) for row in idle), 5)
        document.notes.append(
            f"{rows.table.row_place(idle[0])}: steps with a time of 0 are left out, from this one"
            f" on: {len(idle):,} in all, at {at}."
        )
    return timed


def _divide(key: Key, row: int, rows: Rows, document: Document) -> None:
    """Make a step's time that of one part, where it is given for a base quantity."""
    if not rows.table.has("per") or rows.is_faulty(row, "per"):
        return
    step, per = document.get(key), rows.value(row, "per")
    if per is None or per <= 0:
        message = "This should be the number of parts that the row's time is for, such as 1 or 100."
        document.mistakes.append(Mistake(rows.place(row, "per"), message))
        return
    if "workload" in step:
        step["workload"] /= per
    time = step.get("time", {})
    for name in time.keys() & {"min", "mode", "max", "values"}:
        time[name] = (
            [x / per for x in time[name]] if isinstance(time[name], list) else time[name] / per
        )


def _share_lot(at: int, lots: set[float], document: Document) -> None:
    """A lot on one of a part's rows holds for all. Exports write 0 for no lot or set-up."""
    part = document.get(("part", at))
    lots.discard(0)
    for step in part["route"]:
        for key in ("setup", "lot"):
            if step.get(key) == 0:
                del step[key]
        if "setup" in step and "lot" not in part and len(lots) == 1:
            step.setdefault("lot", *lots)
