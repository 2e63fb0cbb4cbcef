"""The unit that the titles above a table state, such as "Travel times in seconds"."""

import re
from collections.abc import Iterator, Sequence

from workbench.tables.cells import quoted
from workbench.tables.values.units import (
    BATCHES,
    BRACKETS,
    FILLERS,
    PER,
    PIECES,
    QUANTITIES,
    TWO_FACED,
    Unit,
    is_aside,
    is_length,
    is_measure,
    is_number,
    unit_of,
    words_of,
)

# What a title must have in common with a heading to be about that column.
_TOPICS = {
    "setup": re.compile(r"set.?up|change.?over|rüst"),
    "run": re.compile(r"\b(?:run|cycle|process|machining|workload)"),
    "other": re.compile(
        r"shift|period|availab|capacity|\bwait|queue|\blead\b|labou?r|mt[bt]|repair"
    ),
}
_BASE_QUANTITY = re.compile(r"(?i)(?:base (?:quantity|qty)|basismenge)\W*([0-9]+(?:[,.][0-9]{3})?)")
# What follows "times in" or stands in brackets after "times" should be a unit, known or not.
_STATED = re.compile(
    rf"(?i)\b(?:{'|'.join(sorted(QUANTITIES))})(?: are)?"
    r"(?: in ((?:[^,;(]|,[0-9])+)| ?[(\[]([^)\]]+))"
    r"|(?:^|time |zeit)(?:units?|uom|einheit) ?[:=,][:=, ]*([^,;]+)"
)
# "Takt (s): 45" speaks of its own figure. A year or a date is no such figure.
_LABELLED_FIGURE = re.compile(r"[^0-9]*[:=,] *(?!(?:19|20)[0-9]{2})[0-9]+(?:[.,][0-9]+)? ?\w*")
_INTRODUCE = ("in", "unit", "units", "einheit")


def title_unit(
    titles: Sequence[str], heading: str, own: Unit, usual: str | None, lengths: bool = False
) -> Unit:
    """What the titles add to the `own` unit of one column.

    A unit that may or may not be meant for the column raises ValueError, unless it is the `usual`.
    Only with `lengths` is a title such as "All dimensions in mm" heeded.
    """
    found = Unit()
    if own.rate or (own.basis and own.time):
        return found
    for title in titles:
        phrases = list(_phrases(title, lengths))
        if own.time or own.length:
            # Only a step's time can be per so many parts, unless the title says otherwise.
            applies = _topics(heading) - {"run"} <= _topics(title)
            phrases = [(_from_per(words), clear) for words, clear in phrases]
            phrases = [(words, clear) for words, clear in phrases if words and applies]
        if not phrases:
            continue
        unit = unit_of([word for words, _ in phrases for word in words], title)
        is_clear = all(clear for _, clear in phrases) and _topics(title) in (
            set(),
            _topics(heading) or {"run"},
        )
        if is_clear and found.agrees_with(unit):
            found = found.over(unit)
        elif is_clear or str(unit) != usual:
            raise ValueError(f"The title {quoted(title)} gives a unit that may be meant for it.")
    return found


def _phrases(title: str, lengths: bool) -> Iterator[tuple[list[str], bool]]:
    """Each run of words that could qualify numbers, and whether it plainly states their unit."""
    title = _BASE_QUANTITY.sub(r"per \1 pcs", title)
    if _LABELLED_FIGURE.fullmatch(title):
        return
    words = [word for word in words_of(title) if word not in ("a", "one")]
    bracketed = {word for found in BRACKETS.findall(title) for word in words_of(found)}
    given = (words_of(found[1] or found[2] or found[3]) for found in _STATED.finditer(title))
    if units := [said for said in given if said and not is_aside(said)]:
        # All of it must be understood, so that "min per dozen" is not taken for "min".
        yield from ((said, True) for said in units)
        words = words_of(_STATED.sub(" ", title))
    padded = ["", *words, "", ""]
    for before, word, after, then in zip(padded, padded[1:], padded[2:], padded[3:], strict=False):
        if is_number(before) or before in PER:
            continue  # a quantity, as in "8 h shifts", or part of the phrase before
        if word in PER:
            # "Per part" is what a time is anyway, unless it is a set-up's.
            if after not in PIECES or "setup" in _topics(title):
                yield from _basis(before, word, after, then)
        elif word in PIECES and after in PER and is_measure(then) and then not in ("day", "d"):
            yield [word, after, then], True
        elif is_measure(word) and (lengths or not is_length(word)):
            ends = before in FILLERS | {"", "distance", "distances"} and not after
            stated = word in bracketed or before in _INTRODUCE or after in PER or ends
            # "M" and "Second" are mostly names, unless they are set off as units.
            if word not in TWO_FACED or (stated and bool(before or after in ("", *PER))):
                yield [word], stated


def _from_per(words: list[str]) -> list[str]:
    """The words from "per" on, unless they are those of a rate."""
    at = next((at for at, word in enumerate(words) if word in PER), len(words))
    return [] if any(map(is_measure, words[at:])) else words[at:]


def _basis(before: str, word: str, after: str, then: str) -> Iterator[tuple[list[str], bool]]:
    """The words "per 100 pieces" count parts, "for 2024" does not, and "times per 50" may."""
    follows_time = is_measure(before) or before in (*QUANTITIES, "are", "")
    if is_number(after) and then in PIECES:
        yield [word, after, then], True
    elif is_number(after) and follows_time and word != "for" and not is_aside([after]):
        yield [word, after], after in ("100", "1000")
    elif follows_time and after in PIECES | BATCHES:
        yield [word, after], True
    elif word == "per" and not after:
        yield [word], False


def _topics(text: str) -> set[str]:
    return {topic for topic, words in _TOPICS.items() if words.search(text.casefold())}
