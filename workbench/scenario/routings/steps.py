"""A routing table, with a row for each step, as a scenario's parts; and a table of their mix."""

from collections.abc import Sequence
from typing import Any

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.columns import ColumnKey, Rows, columns_of
from workbench.scenario.files.unread import has_labour
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import About, Key, described
from workbench.scenario.keys.parts import Clamping, MixFile, Part, RoutingFile, Step
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.naming import Lookup, folded
from workbench.scenario.routings.exports import keyed
from workbench.scenario.routings.headings import is_sequence
from workbench.tables import Table
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

CLAMPING_COLUMNS = columns_of(Clamping)
PART_COLUMNS = tuple(each for each in columns_of(Part) if each not in CLAMPING_COLUMNS)
_PART, _MIX = PART_COLUMNS[:2]
_LOT = ColumnKey("lot", ("lot",), described(Part)["lot"])
_STEP = ColumnKey("step", (), About("Order in the route.", otherwise="row order", kind="number"))
STEP_COLUMNS = columns_of(Step)
_CLAMPING = ColumnKey(
    "clamping",
    (),
    About(
        "Its number, if the part has several.", otherwise="the one above", kind="text", shown="last"
    ),
)
COLUMNS = (_PART, _MIX, _STEP, *STEP_COLUMNS, *PART_COLUMNS[2:], _CLAMPING, *CLAMPING_COLUMNS)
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
    clampings = [_rows_by_clamping(own, rows) for own in parts]
    in_order = [_in_order(own, rows, document) for each in clampings for own in each.values()]
    routes = iter(_timed(in_order, rows, document))
    document.put(("part",), [{} for _ in parts], table.place)
    for at, own in enumerate(parts):
        document.put(("part", at, "name"), rows.value(own[0], "part"), rows.place(own[0], "part"))
        document.places["part", at] = table.row_place(own[0])
        for column in PART_COLUMNS[1:]:
            _put_once(("part", at, *column.key), column.heading, own, rows, document)
        for way, some in clampings[at].items():
            if way:
                document.get(("part", at)).setdefault("clamping", []).append({})
            _put_clamping(("part", at, *way), some, next(routes), rows, document)
        _share_lot(at, {rows.value(row, "lot") for row in own} - {None}, document)


def _put_clamping(
    key: Key, own: list[int], steps: list[int], rows: Rows, document: Document
) -> None:
    document.places[key] = place = rows.table.row_place(own[0])
    for column in (each for each in CLAMPING_COLUMNS if rows.table.has(each.heading)):
        _put_once((*key, *column.key), column.heading, own, rows, document)
    document.put((*key, "route"), [{} for _ in steps], place)
    for number, row in enumerate(steps):
        rows.put(row, (*key, "route", number), STEP_COLUMNS)
        _divide((*key, "route", number), row, rows, document)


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


def _rows_by_clamping(own: list[int], rows: Rows) -> dict[Key, list[int]]:
    """Each by its way from the part: in the order of their numbers, or else as they stand."""
    labelled: dict[str, list[int]] = {}
    label = ""
    for row in own:
        label = folded(rows.value(row, "clamping") or label)
        labelled.setdefault(label, []).append(row)
    if list(labelled) == [""]:
        return {(): own}
    labels = sorted(labelled, key=int) if all(map(str.isdecimal, labelled)) else labelled
    return {("clamping", at): labelled[label] for at, label in enumerate(labels)}


def _put_once(key: Key, heading: str, own: list[int], rows: Rows, document: Document) -> None:
    """A part's or a clamping's own value, which any of its rows may give."""
    given = [row for row in own if rows.value(row, heading) is not None]
    if any(rows.is_faulty(row, heading) for row in own):
        document.unsound.add(key)
    document.places[key] = rows.place((given or own)[0], heading)
    if given:
        value = document.get(key[:-1])[key[-1]] = rows.value(given[0], heading)
        if others := [r for r in given if _differ(rows.value(r, heading), value)]:
            owner = (
                "clamping, and number those in a column"
                if key[-1] in Clamping.model_fields
                else "part"
            )
            message = (
                f"{_name(own[0], rows)} has a {heading} of {shown(value)} above, and"
                f" of {shown(rows.value(others[0], heading))} here. Give one for each {owner}."
            )
            document.mistakes.append(Mistake(rows.place(others[0], heading), message))


def _differ(one: Any, other: Any) -> bool:
    if isinstance(one, str):
        return folded(one) != folded(other)
    return bool(abs(one - other) > 1e-9 * abs(other))


def _name(row: int, rows: Rows) -> str:
    """Of the part to which a row belongs, which may be named in a row above."""
    return quoted(next(filter(None, (rows.value(above, "part") for above in range(row, -1, -1)))))


def _in_order(own: list[int], rows: Rows, document: Document) -> list[int]:
    """A part's rows by their step numbers, or as they stand if they have none."""
    numbers = {row: rows.value(row, "step") for row in own}
    if all(number is None for number in numbers.values()):
        return own
    name, seen = _name(own[0], rows), set()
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
    for _, step in document.steps(("part", at)):
        for key in ("setup", "lot"):
            if step.get(key) == 0:
                del step[key]
        if "setup" in step and "lot" not in part and len(lots) == 1:
            step.setdefault("lot", *lots)
