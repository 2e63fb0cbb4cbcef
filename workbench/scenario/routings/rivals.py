"""Rows that may be several routes for a part, and not one.

One of them is read, or else they become choices for the first one's steps. An open question says so
until `parts.prefer` or `parts.ignore` settles it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from workbench.scenario.files.columns import Rows
from workbench.scenario.questions import Answer
from workbench.scenario.resolved.naming import folded
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.headings import is_sequence, names_machines, names_operations
from workbench.scenario.routings.systems import ODOO, among
from workbench.scenario.routings.unread import words_in
from workbench.tables.cells import quoted
from workbench.tables.column import Heading
from workbench.tables.names import listing

# What `prefer` calls the usual choice, all the machines for a step, and an empty cell.
FIRST, ANY, _BLANK = "first", "any", "blank"
PREFER = ("parts", "prefer")
_ROUTES = re.compile(
    r"version|variant|\brev\b|revision|\bseq|counter|plant|werk\b|\bsite|routing|route|\bbom\b"
)
_FLAGS = re.compile(
    r"altern|^alt$|activ(?!it)|aktiv$|abled$|valid$|delet|loekz|option|obsolet|status"
    r"|^(?:is )?rework(?: step| op\w*| flag)?$"
)
_PARTS = re.compile(r"(?:(?!line)\w+ )?(?:order|job|item|product|part|sku)(?: no| id| number)?")


class _Choice(NamedTuple):
    """The rows of each rival, by its label. Unless it `is_sure`, they may all belong together."""

    rivals: dict[str, list[int]]
    is_sure: bool
    is_branch: bool = False  # any but the first is only a stretch of a route
    is_merged: bool = False  # the others are read too, as other machines for the first one's steps


def one_route_each(parts: Sequence[list[int]], rows: Rows, export: Export) -> list[list[int]]:
    system, kept = export.system, list(parts)
    branches = among(system.branches, export.open())
    declared = among(system.routes, export.open()) + branches
    # Where a part is named on its first row only, naming it again starts another route.
    if not all(rows.value(row, "part") for own in kept for row in own):
        references = export.texts(declared[0]) if declared else [""] * len(rows.table)
        choices = [_Choice(_by_first_rows(own, references, rows), system is ODOO) for own in kept]
        is_plain = not (declared or is_numbered(rows) or rows.table.has("clamping"))
        choices = [c for c in choices if c.is_sure or (is_plain and c.rivals["route 1"][1:])]
        kept = _without(_left_out(choices, "routes", None, rows, export), kept)
        export.explained += declared if system is ODOO else []
    suspects = {*declared, *export.doubtful()}
    for column in (each for each in export.open() if each in suspects):
        labels, words = export.texts(column), words_in(column)
        if _splits(column, kept, rows, export):
            continue
        found = [_routes(own, labels, words, column in declared, rows) for own in kept]
        choices = [each._replace(is_branch=column in branches) for each in found if each]
        if column in branches or re.search("altern|^alt$", words):
            choices = [each._replace(is_merged=_offers_machines(each, rows)) for each in choices]
        what = f"routes, going by column {quoted(column.name)}"
        for some in ([c for c in choices if c.is_merged is each] for each in (False, True)):
            kept = _without(_left_out(some, what, column, rows, export), kept)
        later = {r for c in choices if c.is_merged for own in [*c.rivals.values()][1:] for r in own}
        kept = [sorted(own, key=later.__contains__) for own in kept]
    # Odoo may list two bills of materials under one name, which only the operations' names betray.
    for column in (c for c in export.open() if system is ODOO and names_operations(c.name)):
        choices = [_Choice(_by_restarts(own, export.texts(column)), False) for own in kept]
        kept = _without(_left_out(choices, "routes", column, rows, export), kept)
    return kept


def _splits(column: Heading, parts: Sequence[list[int]], rows: Rows, export: Export) -> bool:
    """Whether a column names parts or machines more finely than the one that is read. It asks."""
    if _PARTS.fullmatch(words_in(column)):
        key, groups = "part", list(parts)
    elif names_machines(column, export.system) and "machine" not in export.given:
        steps = [(rows.value(row, "machine"), row) for own in parts for row in own]
        key, groups = "machine", list(_grouped(steps).values())
    else:
        return False
    labels = export.texts(column)
    if splits := any(len({labels[row] for row in own} - {""}) > 1 for own in groups):
        doubt = f"Column {quoted(column.name)} is not read, but varies within one {key}."
        export.ask(doubt, export.reading(column, key), export.ignoring(column))
        export.explained.append(column)
    return splits


def _offers_machines(choice: _Choice, rows: Rows) -> bool:
    """Whether all but the first only name other machines for the first one's steps."""
    main, *others = (
        [(rows.value(row, "step"), rows.value(row, "machine")) for row in own]
        for own in choice.rivals.values()
    )
    offered = [each for own in others for each in own]
    is_new = len({*main, *offered}) == len(main) + len(offered)
    is_plain = is_numbered(rows) and not rows.table.has("clamping")
    return is_plain and is_new and dict(main).keys() >= dict(offered).keys()


def is_numbered(rows: Rows) -> bool:
    return rows.table.has("step") and not is_sequence(rows.table.find("step"))


def _grouped(labelled: Sequence[tuple[str, int]]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for label, row in labelled:
        groups.setdefault(label, []).append(row)
    return groups


def _by_first_rows(own: list[int], references: Sequence[str], rows: Rows) -> dict[str, list[int]]:
    routes: dict[str, list[int]] = {}
    for row in own:
        if rows.value(row, "part"):
            is_new = references[row] and references[row] not in routes
            label = references[row] if is_new else f"route {len(routes) + 1}"
        routes.setdefault(label, []).append(row)
    return routes


def _by_restarts(own: list[int], names: Sequence[str]) -> dict[str, list[int]]:
    """A new route starts wherever the first operation comes up again, after some other."""
    starts = (names[row] == names[own[0]] != names[above] for above, row in pairwise(own))
    return _grouped([(f"route {n}", r) for n, r in zip(accumulate([1, *starts]), own, strict=True)])


def _routes(
    own: list[int], labels: Sequence[str], words: str, is_declared: bool, rows: Rows
) -> _Choice | None:
    """A part's rows by their labels in some column, if it looks as if those tell routes apart."""
    is_flag, is_named = _FLAGS.search(words), is_declared or _ROUTES.search(words)
    # What is given only where the part is named holds for the steps below too.
    is_heading = all(rows.value(row, "part") for row in own if labels[row])
    labelled: list[tuple[str, int]] = []
    for row in own:
        names_part = rows.value(row, "part")
        stands_alone = not labelled or (names_part and (is_flag or is_declared))
        stands_alone = stands_alone or (is_flag and not is_heading)
        labelled.append((labels[row] or (_BLANK if stands_alone else labelled[-1][0]), row))
    rivals = _grouped(labelled)
    if len(rivals) == 1:
        return None
    by, own_steps = "step" if is_numbered(rows) else "machine", []
    for each in rivals.values():
        own_steps.append([(rows.value(row, "clamping"), rows.value(row, by)) for row in each])
    repeats = len(set().union(*own_steps)) < sum(len(set(each)) for each in own_steps)
    # Whatever its heading, a column is suspect if the route starts anew wherever it changes.
    in_blocks = len(list(groupby(label for label, _ in labelled))) == len(rivals)
    restarts = in_blocks and all(each[1:] and each[0] == own_steps[0][0] for each in own_steps)
    only_counts = len(rivals) == len(own) and not repeats and re.search("seq|counter", words)
    if only_counts or not (is_flag or is_named or (restarts and not rows.table.has("clamping"))):
        return None
    order = sorted(rivals, key=float) if all(map(str.isdecimal, rivals)) else list(rivals)
    order.sort(key=lambda label: label != _BLANK)
    is_sure = is_declared or (repeats and (by == "step" or bool(is_named and restarts)))
    return _Choice({label: rivals[label] for label in order}, is_sure)


def _left_out(
    choices: Sequence[_Choice], what: str, column: Heading | None, rows: Rows, export: Export
) -> set[int]:
    """The rows of the rivals that are not read. One question covers all that are still open."""
    left: set[int] = set()
    unsettled = []
    for choice in (each for each in choices if len(each.rivals) > 1):
        chosen = next(_preferred(choice, export), None)
        if chosen is None and not (choice.is_merged and ANY in export.preferred):
            unsettled.append(choice)
            chosen = next(iter(choice.rivals)) if choice.is_sure and not choice.is_merged else None
        if chosen is not None:
            left.update(
                row for label, own in choice.rivals.items() if label != chosen for row in own
            )
        export.explained += [column] if column else []
    if unsettled:
        _ask(unsettled, what, column, rows, export)
    if left:
        lines = ", ".join(str(rows.table.store.lines[row]) for row in sorted(left)[:10])
        export.document.notes.append(
            f"{rows.table.place}: where there are several {what}, one is read. That leaves out"
            f" {len(left):,} of the rows: {lines}{' and others' if len(left) > 10 else ''}."
        )
        export.document.passed_over |= {folded(rows.value(row, "machine") or "") for row in left}
    return left


def _preferred(choice: _Choice, export: Export) -> Iterator[str]:
    labels = list(choice.rivals)[: 1 if choice.is_branch else None]
    for wish in export.preferred:  # a spreadsheet makes 0 of "000000"
        yield from (each for each in labels if folded(each).lstrip("0") == wish.lstrip("0"))
    if choice.is_sure and not (choice.is_merged and ANY in export.preferred):
        yield from labels[:1] if FIRST in export.preferred else ()


def _ask(
    choices: Sequence[_Choice], what: str, column: Heading | None, rows: Rows, export: Export
) -> None:
    (first, second, *_), example = choices[0].rivals, choices[0]
    row = example.rivals[second][0]
    has = "has" if example.is_sure else "may have"
    said = f"{part_name(row, rows)} {has} several {what}: {listing(example.rivals, 5)}."
    if example.is_merged:
        said += f" The others are read as further machines for the steps of {quoted(first)} that"
        said += " have the same numbers, to be chosen step by step."
    else:
        said += f" Only {quoted(first)} is read." if example.is_sure else " All are read, in turn."
    said += f" There are {len(choices):,} such cases in all." if choices[1:] else ""
    usual = list(dict.fromkeys(next(iter(each.rivals)) for each in choices))
    answers = [Answer(f"To read only {listing(usual, 5)}", PREFER, usual)]
    if usual[1:] and all(each.is_sure for each in choices):
        keeps_machines = [ANY] if is_numbered(rows) and not example.is_merged else []
        answers = [Answer("To read only the first", PREFER, [*keeps_machines, FIRST])]
    if example.is_merged:
        answers.insert(0, Answer("If that is right", PREFER, [ANY]))
    elif example.is_branch:
        said += " To offer another's step as a choice, give it the number of the one it replaces."
    if not example.is_branch and all(second in each.rivals for each in choices):
        answers.append(Answer(f"To read only {quoted(second)}", PREFER, [second]))
    # Rows that share a step's number or name can follow each other only once that is unread too.
    steps = [rows.table.heading("step")] if is_numbered(rows) else []
    steps = steps or [each for each in export.open() if column and names_operations(each.name)]
    every = [row for own in example.rivals.values() for row in own]
    labels = {each: export.texts(each) for each in steps}
    shared = [each for each in steps if len({labels[each][row] for row in every}) < len(every)]
    unread = [*([column] if column else []), *shared]
    if unread:
        answers.append(export.ignoring(*unread, when="If the part goes through them all"))
    elif not example.is_sure:
        said += " If they are one route, name the part on its first row only."
    export.ask(said, *answers, row=row)


def part_name(row: int, rows: Rows) -> str:
    """Of the part to which a row belongs, which may be named in a row above."""
    return quoted(next(filter(None, (rows.value(above, "part") for above in range(row, -1, -1)))))


def _without(left: set[int], groups: Sequence[list[int]]) -> list[list[int]]:
    return [[row for row in own if row not in left] for own in groups]
