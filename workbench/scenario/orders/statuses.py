"""Which lines of an order export count: by their status, a flag such as "Deleted", or their site.

Nothing is left out without a note, and nothing doubtful is counted without a question.
"""

import re
from collections import Counter
from collections.abc import Sequence

from workbench.scenario.questions import Answer
from workbench.scenario.resolved.naming import folded
from workbench.scenario.routings.exports import Export
from workbench.scenario.routings.unread import words_in
from workbench.tables.cells import quoted
from workbench.tables.column import Heading
from workbench.tables.names import listing

# The first that fits holds. SAP lists several codes in one cell, as in "REL CNF DLV TECO".
_KINDS = {
    "cancelled": r"cancel|storn|annul|delet|gelöscht|reject|\bvoid|\b(?:dlfl|dlt|loekz|abgru)\b",
    "tentative": r"quot|inquir|enquir|draft|simulat|propos|angebot|entwurf",
    "open": r"^(?:not|un|in|nicht )(?: ?)(?:compl|finish|deliver|ship)|partial|teil",
    "closed": r"closed|\bdone|finish|complete|shipped|delivered|invoiced|erledigt|abgeschlossen"
    r"|beendet|\b(?:teco|clsd|dlv|tabg)\b",
    "unknown": r"\b(?:not |un|in|nicht |dis)(?:releas|freigegeben|confirm|approv|activ)|hold|block",
    "firm": r"open|offen|releas|freigegeben|confirm|approv|planned|firm|progress|started|activ"
    r"|to.close|\bnew\b|\bsale|schedul|\blate|overdue|\b(?:crtd|rel|frei|wip)\b",
}
_FLAGS = re.compile(f"{_KINDS['cancelled']}|^(?:is )?closed$")
_UNSET = ("", "0", "no", "n", "false", "nein")
_SITES = re.compile(r"^(?:plant|werks?|site|location|warehouse|company)(?: code| id| no)?$")
_DOUBTS = {
    "tentative": "are left out, as they are no firm orders",
    "closed": "are counted, as part of what the plant has had to make",
    "unknown": "are counted, though it is not known what that means",
}


def counted_rows(export: Export, status: Heading | None, part: Heading, is_past: bool) -> list[int]:
    """`is_past` says that the book has dates of completion, so closed lines are meant."""
    skip, count = (set(map(folded, getattr(export.reference, key))) for key in ("skip", "count"))
    left: dict[int, str] = {}
    unused = skip | count

    def leave_out(labels: Sequence[str], those: set[str]) -> None:
        for row, label in enumerate(labels if those else ()):
            if label in those:
                left.setdefault(row, label)

    sites = [each for each in export.open() if _SITES.search(words_in(each))]
    statuses = _statuses(export, status)
    for labels in (*statuses.values(), *map(export.texts, (part, *sites))):
        leave_out(labels, {each for each in set(labels) if folded(each) in skip})
        unused -= set(map(folded, set(labels)))
    for column, labels in statuses.items():
        kinds = {
            label: _kind(label)
            for label in dict.fromkeys(each for row, each in enumerate(labels) if row not in left)
            if label and folded(label) not in count
        }
        leave_out(labels, {label for label, kind in kinds.items() if kind == "cancelled"})
        is_main = column == status or _FLAGS.search(words_in(column))
        for doubt in _DOUBTS if is_main else ():
            if those := [label for label, kind in kinds.items() if kind == doubt]:
                _ask(those, doubt, labels, export, is_settled=is_past and doubt == "closed")
                leave_out(labels, set(those if doubt == "tentative" else ()))
    rows = [row for row in range(len(export.table)) if row not in left]
    for column in sites:
        _ask_about_sites(column, rows, export)
    _note(left, unused, export)
    return rows


def has_statuses(export: Export) -> bool:
    words = map(words_in, export.open())
    return any(re.search(r"status$|^state$", each) or _FLAGS.search(each) for each in words)


def _statuses(export: Export, status: Heading | None) -> dict[Heading, list[str]]:
    """Each row's label, by column. Where a flag is set, that is the flag's heading."""
    found = {status: export.texts(status)} if status else {}
    for column in export.open():
        words = words_in(column)
        if re.search(r"status$", words):
            found[column] = export.texts(column)
        elif _FLAGS.search(words) and not re.search(r"qty|quantit|menge|\bby\b", words):
            texts = export.texts(column)
            found[column] = ["" if each.casefold() in _UNSET else column.name for each in texts]
    export.explained += found
    return found


def _kind(label: str) -> str:
    fitting = (kind for kind, words in _KINDS.items() if re.search(words, label.casefold()))
    return next(fitting, "unknown")


def _ask(
    those: list[str], doubt: str, labels: Sequence[str], export: Export, is_settled: bool
) -> None:
    lines = sum(map(Counter(labels).__getitem__, those))
    said = f"Lines marked {listing(those, 5)} {_DOUBTS[doubt]}: {lines:,} of {len(labels):,}."
    if is_settled:
        export.document.notes.append(f"{export.table.place}: {said[0].lower()}{said[1:]}")
        return
    export.ask(
        said,
        Answer("To count them", (export.option, "count"), those),
        Answer("To leave them out", (export.option, "skip"), those),
        row=labels.index(those[0]),
    )


def _ask_about_sites(column: Heading, rows: Sequence[int], export: Export) -> None:
    texts = export.texts(column)
    sites = [site for site, _ in Counter(texts[row] for row in rows).most_common() if site]
    if sites[1:]:
        export.ask(
            f"The orders of every {quoted(column.name)} are counted: {listing(sites, 5)}.",
            Answer(f"To count only {quoted(sites[0])}", (export.option, "skip"), sites[1:]),
            export.ignoring(column, when="If this plant makes them all"),
        )
        export.explained.append(column)


def _note(left: dict[int, str], unused: set[str], export: Export) -> None:
    table, notes = export.table, export.document.notes
    if left:
        lines = ", ".join(str(table.store.lines[row]) for row in sorted(left)[:10])
        notes.append(
            f"{table.place}: lines with {listing(dict.fromkeys(left.values()), 5)} are left out."
            f" That is {len(left):,} of the rows: {lines}{' and others' if len(left) > 10 else ''}."
        )
    if unused:
        notes.append(f"{table.place}: no line has {listing(sorted(unused), 5)} to skip or count.")
