"""A routing table, with a row for each step, as a scenario's parts; and a table of their mix."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.columns import ColumnKey, Rows, columns_of
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import About, Key, described
from workbench.scenario.keys.parts import Also, Clamping, Part, Step
from workbench.scenario.keys.values import shown
from workbench.scenario.questions import Answer
from workbench.scenario.resolved.naming import Lookup, folded
from workbench.scenario.routings import losses, wide
from workbench.scenario.routings.exports import Export, take_times
from workbench.scenario.routings.headings import is_sequence, require
from workbench.scenario.routings.options import Option, Options, steps_of
from workbench.scenario.routings.rivals import ANY, PREFER, one_route_each, part_name
from workbench.scenario.routings.systems import LIKE_BUSINESS_CENTRAL, shows
from workbench.scenario.routings.unread import ask_about_export, has_labour
from workbench.tables import name_key
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion
from workbench.tables.usual_names import BASE_QUANTITY_NAMES, heading_key, keys_in

CLAMPING_COLUMNS = columns_of(Clamping)
PART_COLUMNS = tuple(each for each in columns_of(Part) if each not in CLAMPING_COLUMNS)
_PART, _MIX = PART_COLUMNS[:2]
_LOT = ColumnKey("lot", ("lot",), described(Part)["lot"])
_STEP = ColumnKey("step", (), About("Order in the route.", otherwise="row order", kind="number"))
STEP_COLUMNS = columns_of(Step)
_WORKLOAD = STEP_COLUMNS[1]
[_SCRAP] = (each for each in STEP_COLUMNS if each.heading == "scrap")
_OF_AN_OPTION = columns_of(Also)
_OF_ALL_OPTIONS = [c for c in STEP_COLUMNS if c.key[0] not in Also.model_fields]
_CLAMPING = ColumnKey(
    "clamping",
    (),
    About(
        "Its number, if the part has several.", otherwise="the one above", kind="text", shown="last"
    ),
)
COLUMNS = (_PART, _MIX, _STEP, *STEP_COLUMNS, *PART_COLUMNS[2:], _CLAMPING, *CLAMPING_COLUMNS)
# These say how to read the others, and fill no key.
_PER, _EFFICIENCY = (
    ColumnKey(name, (), About("", kind="number")) for name in ("per", "efficiency")
)
_UNITS = (ColumnKey("unit", (), About("")), ColumnKey("setup unit", (), About("")))
_ALSO = ColumnKey("also", (), About(""))
_OF_A_WIDE_TABLE = (*PART_COLUMNS, *CLAMPING_COLUMNS, _PER, _EFFICIENCY)
_MOST_EFFICIENT = 5  # a figure above this is in percent, as no machine beats its plan fivefold
_BASE_QUANTITIES = keys_in(f"per, {BASE_QUANTITY_NAMES}")  # in any other, a blank or 0 means 1


def put_routings(export: Export) -> None:
    document = export.document
    if len(export.table) > limits.ROUTING_ROWS:
        message = f"The routings are past the limit of {limits.ROUTING_ROWS:,} steps in all."
        raise InputError.at(export.table.place, message)
    rows, stations = _routing_rows(export)
    table, every = rows.table, _rows_by_part(rows, document)
    parts = every if stations else one_route_each(every, rows, export)
    clampings = [_rows_by_clamping(own, rows) for own in parts]
    loops = [own for each in clampings for own in each.values()]
    loops = _timed(loops, rows, document)
    steps = [[[Option(row, None)] for row in own] for own in loops]
    if not stations:
        steps = [_in_order(own, rows, document) for own in steps_of(loops, rows, export)]
        for ask in (_ask_about_split, _ask_about_options):
            ask([step for route in steps for step in route], rows, export)
    ask_about_export(export, rows, parts)
    _ask_about_lot(parts, rows, export)
    routes = iter(steps)
    document.put(("part",), [{} for _ in parts], table.place)
    for at, own in enumerate(every):
        document.put(("part", at, "name"), rows.value(own[0], "part"), rows.place(own[0], "part"))
        document.places["part", at] = table.row_place(own[0])
        for column in PART_COLUMNS[1:]:
            _put_once(("part", at, *column.key), column.heading, own, rows, document)
        if stations and own[1:]:
            message = "A table with a column for each station has one row for each part."
            document.mistakes.append(Mistake(table.row_place(own[1]), message))
        for way, some in clampings[at].items():
            if way:
                document.get(("part", at)).setdefault("clamping", []).append({})
            _put_clamping(("part", at, *way), some, next(routes), stations, rows)
        _share_lot(at, {rows.value(row, "lot") for row in parts[at]} - {None}, document)
    if table.has("attended") and name_key(table.find("attended")) != "attended":
        _attend_pallets(export)


def _routing_rows(export: Export) -> tuple[Rows, dict[str, ColumnKey]]:
    """The table's cells and, if it has a column for each station, those by machine type."""
    columns = [*COLUMNS, _PER, _EFFICIENCY, *_UNITS, _ALSO]
    found = export.recognise([*(each.heading for each in columns), "yield"])
    loss = losses.one_loss(found, export)
    stations: dict[str, ColumnKey] = {}
    if "machine" not in found and "part" in found:
        own = {
            each.heading: found[each.heading] for each in _OF_A_WIDE_TABLE if each.heading in found
        }
        for name, column in wide.stations(export, own.values()).items():
            stations[name] = replace(_WORKLOAD, heading=f"time at {name}")
            own[stations[name].heading] = column
        found = own if stations else found
    is_timed = stations or {"likeliest", "samples", "values"} & found.keys()
    wanted = ["part", *([] if stations else ["machine"]), *([] if is_timed else ["workload"])]
    require(found, wanted, export.table, export.option)
    take_times(export, found, [each.heading for each in stations.values()])
    columns = [*_OF_A_WIDE_TABLE, *stations.values()] if stations else columns
    columns = [each for each in columns if each != _SCRAP or not loss]
    rows = Rows(export.table, columns, export.document, export.given)
    if loss and not stations:
        rows.add(_SCRAP, losses.read_losses(loss, export))
    return rows, stations


def _put_clamping(
    key: Key, own: list[int], steps: list[Options], stations: Mapping[str, ColumnKey], rows: Rows
) -> None:
    document = rows.document
    document.places[key] = place = rows.table.row_place(own[0])
    for column in (each for each in CLAMPING_COLUMNS if rows.table.has(each.heading)):
        _put_once((*key, *column.key), column.heading, own, rows, document)
    document.put((*key, "route"), route := list[dict[str, Any]](), place)
    for (row, machine), *others in steps:
        visits: list[tuple[str | None, Sequence[ColumnKey]]] = [
            (name, [column])
            for name, column in stations.items()
            if rows.value(row, column.heading) or rows.is_faulty(row, column.heading)
        ]
        for name, columns in visits if stations else [(machine, STEP_COLUMNS)]:
            route.append({})
            _put_option((*key, "route", len(route) - 1), Option(row, name), columns, rows)
        for at, other in enumerate(others):
            route[-1].setdefault("also", []).append({})
            columns = _OF_AN_OPTION[: 1 if other.row == row else None]
            _put_option((*key, "route", len(route) - 1, "also", at), other, columns, rows)


def _put_option(key: Key, option: Option, columns: Sequence[ColumnKey], rows: Rows) -> None:
    rows.put(option.row, key, columns)
    rows.document.get(key).update({"machine": option.machine} if option.machine else {})
    _divide(rows.document.get(key), option.row, rows)


def _ask_about_options(steps: Sequence[Options], rows: Rows, export: Export) -> None:
    """A step has one scrap, lot, probability and shape, wherever it is done."""
    differing = (
        (other.row, column.heading)
        for first, *others in steps
        for other in others
        for column in _OF_ALL_OPTIONS
        if rows.value(other.row, column.heading)
        and rows.value(other.row, column.heading) != rows.value(first.row, column.heading)
    )
    if (found := next(differing, None)) and ANY not in export.preferred:
        row, heading = found
        export.ask(
            f"The machines for a step of {part_name(row, rows)} differ in {heading}, but a step has"
            " only one. That of its first row is read for all, so put the one to use there.",
            Answer("If it is there", PREFER, [ANY]),
            row=row,
        )


def _ask_about_split(steps: Sequence[Options], rows: Rows, export: Export) -> None:
    """Probabilities that add up to 1 may be the machines' shares of a step that all parts take."""
    for step in () if ANY in export.preferred else steps:
        odds = [rows.value(row, "probability") for row in {option.row for option in step}]
        if odds[1:] and all(odds) and math.isclose(sum(odds), 1, abs_tol=0.011):
            export.ask(
                f"This step of {part_name(step[0].row, rows)} is read as one that only"
                f" {shown(100 * rows.value(step[0].row, 'probability'))} % of pallets take. If its"
                " rows' probabilities are the machines' shares of it, remove them: the design"
                " chooses the shares.",
                Answer("If only some pallets take it", PREFER, [ANY]),
                row=step[0].row,
            )
            return


def _attend_pallets(export: Export) -> None:
    """An export gives a person's time for each part, and even where the plant has no crew."""
    document, crewed = export.document, Lookup(export.crewed)
    parts = (key for key, _ in document.tables(("part",)))
    for _, clamping in (each for key in parts for each in document.clampings(key)):
        for step in clamping.get("route", ()):
            for option in (step, *step.get("also", ())):
                is_crewed = crewed.find(option.get("machine", "")) is not None
                if (time := option.pop("attended", 0)) and (is_crewed or not export.machine_types):
                    whole = option.get("workload") or step.get("workload") or time
                    option["attended"] = min(time, whole) * clamping.get("per_pallet", 1)
    document.notes.append(
        f"{export.table.place}: {quoted(export.table.find('attended'))} is read where the machine"
        " has a crew, as a time for one part and up to the step's own. A pallet is taken to hold"
        " one part, unless the table gives more."
    )


def _ask_about_lot(parts: Sequence[list[int]], rows: Rows, export: Export) -> None:
    """A batch may be the parts that the time is for, above all if no set-up goes with it."""
    table = rows.table
    is_ours = all(table.has(k) and name_key(table.find(k)) == k for k in ("lot", "workload"))
    if not table.has("lot") or table.has("per") or "lot" in export.given or is_ours:
        return
    column, may_divide = table.heading("lot"), shows(LIKE_BUSINESS_CENTRAL, table.headings)
    has_setup = any(rows.value(row, "setup") for own in parts for row in own)
    for own in parts:
        odd = [row for row in own if (rows.value(row, "lot") or 0) > 1]
        if not may_divide:
            is_usual = has_setup and len({rows.value(row, "lot") for row in own} - {None}) == 1
            odd = [] if is_usual else [row for row in odd if not rows.value(row, "setup")]
        if odd:
            but = "Business Central divides by it" if may_divide else "this step has no set-up"
            export.ask(
                f"{quoted(column.name)} is read as the parts between set-ups, and each time as that"
                f" of one part. But {but}.",
                export.reading(column, "per"),
                export.reading(column, "lot"),
                row=odd[0],
            )
            return


def put_mix(export: Export) -> None:
    """Give each part its quantity. A part that the table leaves out is not made."""
    columns = (_PART, _MIX, _LOT)
    found = export.recognise([each.heading for each in columns])
    require(found, ("part", "mix"), export.table, export.option)
    export.take(found)
    table, document = export.table, export.document
    rows = Rows(table, columns, document, export.given)
    listed = _rows_by_part(rows, document)
    ask_about_export(export, rows, listed)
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
                f"{part_name(own[0], rows)} has a {heading} of {shown(value)} above, and"
                f" of {shown(rows.value(others[0], heading))} here. Give one for each {owner}."
            )
            document.mistakes.append(Mistake(rows.place(others[0], heading), message))


def _differ(one: Any, other: Any) -> bool:
    if isinstance(one, str):
        return folded(one) != folded(other)
    return bool(abs(one - other) > 1e-9 * abs(other))


def _in_order(own: list[Options], rows: Rows, document: Document) -> list[Options]:
    """A part's steps by their numbers, or as they stand if they have none."""
    numbers = {step[0].row: rows.value(step[0].row, "step") for step in own}
    if all(number is None for number in numbers.values()):
        return own
    name, seen = part_name(own[0][0].row, rows), set()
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
    return own if None in seen else sorted(own, key=lambda step: numbers[step[0].row])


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


def _divide(step: dict[str, Any], row: int, rows: Rows) -> None:
    """Make a step's time that of one part, where it is for several or for a full efficiency."""
    per, efficiency = rows.value(row, "per"), rows.value(row, "efficiency") or 1
    is_base = rows.table.has("per") and heading_key(rows.table.find("per")) in _BASE_QUANTITIES
    if not rows.is_faulty(row, "per") and ((per or 0) < 0 or (is_base and not per)):
        message = "This should be the number of parts that the row's time is for, such as 1 or 100."
        rows.document.mistakes.append(Mistake(rows.place(row, "per"), message))
        return
    per = (per or 1) * efficiency / (100 if efficiency > _MOST_EFFICIENT else 1)
    if per == 1:
        return
    is_for_parts = "attended" in step and name_key(rows.table.find("attended")) != "attended"
    for key in step.keys() & {"workload", "attended" if is_for_parts else ""}:
        step[key] /= per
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
        for key in ("setup", "lot", "attended"):
            if step.get(key) == 0:
                del step[key]
        for also in step.get("also", ()):
            if also.get("attended") == 0:
                del also["attended"]
            if also.get("setup") == 0 and "setup" not in step:
                del also["setup"]
        has_setup = any("setup" in each for each in (step, *step.get("also", ())))
        if has_setup and "lot" not in part and len(lots) == 1:
            step.setdefault("lot", *lots)
