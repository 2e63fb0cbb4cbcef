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
    WHEREABOUTS,
    Unit,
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
_BASE_QUANTITY = re.compile(r"(?i)(?:base (?:quantity|qty)|basismenge)\W*(?=[0-9])")
# What follows "times in" or stands in brackets after "times" should be a unit, known or not.
_STATED = re.compile(
    rf"(?i)\b(?:{'|'.join(sorted(QUANTITIES))})(?: are)?"
    r"(?: in ((?:[^,;(]|,[0-9])+)| ?[(\[]([^)\]]+))"
)
_INTRODUCE = ("", "in", "unit", "units", "einheit")


def title_unit(titles: Sequence[str], heading: str, own: Unit, usual: str | None) -> Unit:
    """What the titles add to the `own` unit of one column.

    A unit that may or may not be meant for the column raises ValueError, unless it is the `usual`.
    """
    found = Unit()
    if own.rate or (own.basis and own.time):
        return found
    for title in titles:
        phrases = list(_phrases(title))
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


def _phrases(title: str) -> Iterator[tuple[list[str], bool]]:
    """Each run of words that could qualify numbers, and whether it plainly states their unit."""
    words = [w for w in words_of(_BASE_QUANTITY.sub("per ", title)) if w not in ("a", "one")]
    bracketed = {word for found in BRACKETS.findall(title) for word in words_of(found)}
    given = (words_of(found[1] or found[2]) for found in _STATED.finditer(title))
    if units := [said for said in given if said and not _is_aside(said)]:
        # All of it must be understood, so that "min per dozen" is not taken for "min".
        yield from ((said, True) for said in units)
        words = words_of(_STATED.sub(" ", _BASE_QUANTITY.sub("per ", title)))
    padded = ["", *words, "", ""]
    for before, word, after, then in zip(padded, padded[1:], padded[2:], padded[3:], strict=False):
        if is_number(before) or before in PER:
            continue  # a quantity, as in "8 h shifts", or part of the phrase before
        if word in PER:
            # "Per part" is what a time is anyway, unless it is a set-up's.
            if after not in PIECES or "setup" in _topics(title):
                yield from ((basis, True) for basis in _basis(before, word, after, then))
        elif word in PIECES and after in PER and is_measure(then) and then not in ("day", "d"):
            yield [word, after, then], True
        elif is_measure(word) and not (is_number(after) and _topics(title) == {"other"}):
            ends = before in FILLERS | {"distance", "distances"} and not after
            stated = word in bracketed or before in _INTRODUCE or after in PER or ends
            # "M" and "Second" are mostly names, unless they are set off as units.
            if word not in TWO_FACED or (stated and bool(before or after in ("", *PER))):
                yield [word], stated


def _from_per(words: list[str]) -> list[str]:
    """The words from "per" on, unless they are those of a rate."""
    at = next((at for at, word in enumerate(words) if word in PER), len(words))
    return [] if any(map(is_measure, words[at:])) else words[at:]


def _is_aside(words: Sequence[str]) -> bool:
    """Whether words such as "hall 2" or "March 2024" say where or when, and not in what unit."""
    is_dated = any(re.fullmatch(r"(?:19|20)[0-9]{2}", word) for word in words)
    return not any(map(is_measure, words)) and (is_dated or bool(WHEREABOUTS.intersection(words)))


def _basis(before: str, word: str, after: str, then: str) -> Iterator[list[str]]:
    follows_time = is_measure(before) or before in ("time", "times", "are", "")
    if is_number(after) and (word == "per" or follows_time):
        yield [word, after, *[then][: then in PIECES]]
    elif follows_time and after in PIECES | BATCHES:
        yield [word, after]


def _topics(text: str) -> set[str]:
    return {topic for topic, words in _TOPICS.items() if words.search(text.casefold())}
