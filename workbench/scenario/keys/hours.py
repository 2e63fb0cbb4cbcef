"""Weekly hours as people write them, such as "Mon-Fri 06:00-12:00, 12:30-22:00"."""

import re
from collections.abc import Iterable, Iterator
from typing import Annotated, TypeAlias

from pydantic import BeforeValidator, WithJsonSchema

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds
from workbench.tables.cells import quoted
from workbench.tables.names import suggestion

Spans: TypeAlias = tuple[tuple[int, int], ...]
"""When something is open, in minutes from Monday 00:00. The spans are in order and do not touch."""

DAY, WEEK = 24 * 60, 7 * 24 * 60
ALWAYS: Spans = ((0, WEEK),)

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_TO = r" ?(?:-|–|—| to ) ?"
_CLOCK = r"([01]?[0-9]|2[0-4]):([0-5][0-9])"
_MORE_DAYS = r"(?<=[0-9]) ?, ?(?=[A-Za-z])"  # as in "Mon-Fri 06:00-22:00, Sat 06:00-12:00"
_HOW = 'Write days and then times on the 24-hour clock, such as "Mon-Fri 06:00-22:00".'


def spans_of(patterns: Iterable[str] | None) -> Spans:
    """The hours that any of the patterns covers; with none, all. Raises ValueError with the fix."""
    merged: list[tuple[int, int]] = []
    texts = (each for text in patterns or ["always"] for each in re.split(_MORE_DAYS, text))
    for start, end in sorted(span for text in texts for span in _spans(text)):
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(merged.pop()[1], end)
        merged.append((start, end))
    return tuple(merged)


def overlap(first: Spans, second: Spans) -> Spans:
    both = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return tuple((start, end) for start, end in both if start < end)


def length(spans: Spans) -> float:
    """In hours a week."""
    return sum(end - start for start, end in spans) / 60


def _spans(text: str) -> Iterator[tuple[int, int]]:
    """A span that passes midnight belongs to the day on which it starts."""
    days, times = re.split(r"(?=[0-9])|$", text, maxsplit=1)
    for day in _days(days.strip(" :,")):
        for start, end in map(_times, times.split(",")) if times else [(0, DAY)]:
            start, end = day * DAY + start, day * DAY + end
            yield from [(start, end)] if end <= WEEK else [(start, WEEK), (0, end - WEEK)]


def _days(text: str) -> Iterator[int]:
    if text.casefold() in ("always", "daily", "every day"):
        text = "Mon-Sun"
    for stretch in text.split(","):
        first, *rest = (_day(name.strip(" .")) for name in re.split(_TO, stretch, maxsplit=1))
        yield from ((first + n) % 7 for n in range(((rest or [first])[0] - first) % 7 + 1))


def _day(name: str) -> int:
    for number, day in enumerate(_DAYS):
        if len(name) >= 3 and day.casefold().startswith(name.casefold()):
            return number
    near = suggestion(name, [*(day[:3] for day in _DAYS), *_DAYS])
    said = f"has {quoted(name)}, which is not a day.{near}" if name else "names no days."
    raise ValueError(f"{said} {_HOW}")


def _times(text: str) -> tuple[int, int]:
    found = re.fullmatch(_CLOCK + _TO + _CLOCK, text.strip())
    start, end = (int(found[at]) * 60 + int(found[at + 1]) if found else DAY for at in (1, 3))
    if start >= DAY or end > DAY:
        raise ValueError(f"has {quoted(text.strip())}, which is not a span of time. {_HOW}")
    return start, end if end > start else end + DAY


def _checked(given: object) -> tuple[str, ...]:
    def pattern(each: object) -> str:
        spans_of([text := values.name(each)])
        return text

    listed = (
        [each for each in given.split(";") if each.strip()] if isinstance(given, str) else given
    )
    return values.each(pattern, listed, limits.PATTERNS)


_TEXT = {"type": "string"}
Hours = Annotated[
    tuple[str, ...],
    BeforeValidator(_checked),
    WithJsonSchema({"anyOf": [_TEXT, {"type": "array", "items": _TEXT, "minItems": 1}]}),
    Holds("names"),
]
