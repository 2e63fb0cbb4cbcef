"""The machine types that can each do a step: its rows, a list in a cell, or a column of others."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from workbench.scenario.files.columns import Rows
from workbench.scenario.questions import Answer
from workbench.scenario.resolved.naming import Lookup, folded
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.headings import names_operations
from workbench.scenario.routings.rivals import ANY, FIRST, PREFER, is_numbered, part_name
from workbench.tables.cells import quoted
from workbench.tables.column import Heading
from workbench.tables.names import listing, suggestion
from workbench.tables.usual_names import heading_key

_BETWEEN = re.compile(r"\s*[,;|/\n]\s*| or | oder ")
_OR, _THEN = "one step that any of them can do", "one step after another"
_VAGUE = ("name", "description")  # these may be the part's, and so the same in all its rows


class Option(NamedTuple):
    """A machine type, and the row that has its times. It is None if the cell is empty or bad."""

    row: int
    machine: str | None


Options = list[Option]
"""Those of one step. The first is the step's own machine."""


def steps_of(routes: Sequence[list[int]], rows: Rows, export: Export) -> list[list[Options]]:
    """Rows with one step number are one step. So, until that is settled, are like neighbours."""
    column = None
    if not is_numbered(rows):
        column = next((each for each in export.open() if names_operations(each.name)), None)
    names = export.texts(column) if column else []
    machines = _machines_in_cells([row for own in routes for row in own], rows, export)
    found: list[list[Options]] = []
    for own in routes:
        found.append([])
        for same in _same_step(own, names, rows):
            each = [[Option(row, name) for name in machines[row]] for row in same]
            options = [option for some in each for option in some]
            is_choice = len({folded(o.machine or "") for o in options}) == len(options)
            found[-1] += [options] if is_choice else each
    choices = [step for route in found for step in route if step[1:]]
    _prefer(choices, column is None, export, rows)
    if column and (by_name := [step for step in choices if step[0].row != step[-1].row]):
        export.explained.append(column)
        is_or = ANY in export.preferred or heading_key(column.name) not in _VAGUE
        if ANY not in export.preferred:
            _ask_or_then(by_name, column, is_or, rows, export)
        if not is_or:
            found = [[each for step in route for each in _by_row(step)] for route in found]
            choices = [step for route in found for step in route if step[1:]]
    _drop_unlisted(choices, rows, export)
    if several := [step for step in choices if step[1:]]:
        export.document.notes.append(
            f"{rows.table.row_place(several[0][0].row)}: steps that several machine types can do"
            f" are read as a choice, from this one on: {len(several):,} in all."
        )
    return found


def may_be_lists(types: Sequence[str]) -> list[str]:
    """The machine types whose names would be read as lists of the others."""
    return [name for name in types if _is_list(name, Lookup(types), Counter())[0]]


def _same_step(own: list[int], names: Sequence[str], rows: Rows) -> Iterator[list[int]]:
    if is_numbered(rows):
        numbered: dict[object, list[int]] = {}
        for row in own:
            number = rows.value(row, "step")
            numbered.setdefault((row,) if number is None else number, []).append(row)
        yield from numbered.values()
    else:
        yield from (list(same) for _, same in groupby(own, lambda r: (names and names[r]) or r))


def _pieces(cell: str) -> list[str]:
    return list(dict.fromkeys(filter(None, _BETWEEN.split(cell))))


def _is_list(cell: str, listed: Lookup | None, uses: Counter[str]) -> tuple[bool, bool]:
    """Whether a cell is read as a list, and whether that is sure. "Turn/Mill" may be one type."""
    pieces, has_slash = _pieces(cell), "/" in cell
    if not pieces[1:]:
        return False, True
    if listed is None:
        recur = all(uses[each] > 1 for each in pieces)
        return recur or not has_slash, (not recur if has_slash else recur or "," not in cell)
    known = [listed.find(each) is not None for each in pieces]
    if listed.find(cell) is None:
        return all(known) or (any(known) and not has_slash), True
    is_list = all(known) and not has_slash
    return is_list, not is_list


def _machines_in_cells(
    read: Sequence[int], rows: Rows, export: Export
) -> dict[int, Sequence[str | None]]:
    cells = dict.fromkeys(filter(None, (rows.value(row, "machine") for row in read)))
    uses = Counter(piece for cell in cells for piece in _pieces(cell))
    listed = Lookup(export.machine_types) if export.machine_types else None
    readings = {c: _is_list(c, listed, uses) for c in cells if folded(c) not in export.preferred}
    lists = {cell: _pieces(cell) for cell, (is_list, _) in readings.items() if is_list}
    export.document.passed_over |= set(map(folded, lists))
    doubtful = [cell for cell in lists if not readings[cell][1]]
    if doubtful and ANY not in export.preferred:
        export.ask(
            f"{listing(doubtful, 3)}: this is read as a list of machine types that can each do the"
            " step, but may be the name of one type.",
            Answer("If it is a list", PREFER, [ANY]),
            Answer("If it is one type", PREFER, doubtful),
        )
    found: dict[int, Sequence[str | None]] = {}
    for row in read:
        cell = rows.value(row, "machine")
        own, others = lists.get(cell, [cell]), rows.value(row, "also") or ""
        is_one = listed is not None and listed.find(others) is not None
        found[row] = list(dict.fromkeys([*own, *([others] if is_one else _pieces(others))]))
    return found


def _prefer(choices: Sequence[Options], is_sure: bool, export: Export, rows: Rows) -> None:
    """`parts.prefer` leaves a step with one of its machines."""
    left: list[Option] = []
    for step in choices:
        names = {folded(each.machine or "").lstrip("0"): each for each in step}
        named = (names.get(wish.lstrip("0")) for wish in export.preferred)
        takes_first = is_sure and FIRST in export.preferred and ANY not in export.preferred
        if chosen := next(filter(None, named), step[0] if takes_first else None):
            left += [each for each in step if each != chosen]
            step[:] = [chosen]
    _leave_out(left, "parts.prefer reads one machine for a step", rows, export)


def _drop_unlisted(choices: Sequence[Options], rows: Rows, export: Export) -> None:
    """An export may offer machines that are no part of this plant."""
    types, left = export.machine_types, list[Option]()
    listed = Lookup(types)
    for step in choices:
        if kept := [o for o in step if o.machine is None or listed.find(o.machine) is not None]:
            left += [each for each in step if each not in kept] if types else []
            step[:] = kept if types else step
    if left and ANY not in export.preferred:
        names = list(dict.fromkeys(each.machine or "" for each in left))
        export.ask(
            f"{listing(names, 5)} can do a step of {part_name(left[0].row, rows)}, but is no"
            f" machine type of the plant, and is left out.{suggestion(names[0], types)} To offer"
            " it, add it to the machine types.",
            Answer("To go on without it", PREFER, [ANY]),
            row=left[0].row,
        )
    else:
        _leave_out(left, "only the plant's machine types are read for a step", rows, export)


def _leave_out(left: Sequence[Option], why: str, rows: Rows, export: Export) -> None:
    if left:
        names = dict.fromkeys(each.machine or "" for each in left)
        export.document.notes.append(
            f"{rows.table.place}: {why}. That leaves out {listing(names, 5)}, in"
            f" {len({each.row for each in left}):,} of the rows."
        )
        export.document.passed_over |= set(map(folded, names))


def _by_row(step: Options) -> list[Options]:
    return [list(same) for _, same in groupby(step, lambda option: option.row)]


def _ask_or_then(
    steps: Sequence[Options], column: Heading, is_or: bool, rows: Rows, export: Export
) -> None:
    first, machines = steps[0][0].row, [each.machine or "" for each in steps[0]]
    read, other = (_OR, _THEN) if is_or else (_THEN, _OR)
    said = (
        f"{part_name(first, rows)} has {quoted(export.texts(column)[first])} on"
        f" {listing(machines, 5)}. That is read as {read}, but may be {other}."
    )
    export.ask(
        said + (f" There are {len(steps):,} such cases in all." if steps[1:] else ""),
        Answer("If it is one step", PREFER, [ANY]),
        export.ignoring(column, when="If the part goes through them all"),
        row=first,
    )
