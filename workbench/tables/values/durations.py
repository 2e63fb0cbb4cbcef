"""Lengths of time: plain numbers, "90 s", "1 h 30 min", 1:30:00 and spreadsheet times."""

import math
import re
from datetime import datetime, timedelta

from workbench.tables.cells import CellError, Clock, Percent, Value, as_text, quoted
from workbench.tables.values.numbers import plain_form, read_number, simple_number

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}

_SPELLINGS = {
    "ms": "ms msec millis millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunde sekunden secondes segundos",
    "min": "min mins minute minutes minuten minutos",
    "h": "h hr hrs hour hours std stunde stunden heures horas",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_DAYS = ("d", "day", "days")

IN_DAYS = re.compile(r"(?i)([0-9][0-9.,]*) ?(d|days?|w|weeks?)")

_TERM = re.compile(r"([0-9.,][0-9.,' ]*+(?:e[+-]?[0-9]+)?) *+([a-z]++)\.? *+")
_CLOCK = re.compile(
    r"(?:([0-9]{1,6}) ?(?:days?|d),? )?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?"
    r"([.,][0-9]+)? *([a-z]*)"
)
_LONGEST = 100


def parse_duration(text: str, unit: str) -> float:
    """A duration such as "90 s" or "1:30:00" in `unit`, which is also that of a plain number.

    Raises ValueError with the fix. As in TOML itself, 1.234 has a decimal point; 1,234 is refused.
    """
    return read_duration(text, unit, None if "," in text else ".")


def read_duration(
    value: Value,
    unit: str,
    decimal: str | None = None,
    written_in: str | None = None,
    clock: str | None = None,
) -> float:
    """A cell's duration in `unit`. `written_in` is the unit that its heading gives, if any.

    `clock` is "h" if 1:30 is known to be h:mm, and "min" if it is known to be m:ss.
    """
    if unit not in SECONDS:
        raise ValueError(f"{quoted(unit)} is not a time unit. Use s, min or h.")
    if isinstance(value, str) and (number := simple_number(value, decimal)) is not None:
        return _convert(number, written_in or unit, unit)
    if isinstance(value, Clock):
        return _stored_clock_seconds(value, written_in, clock) / SECONDS[unit]
    if isinstance(value, timedelta):
        return value.total_seconds() / SECONDS[unit]
    if isinstance(value, Percent | datetime):
        raise _not_duration(value)
    if isinstance(value, str):
        duration = _parse(value, unit, decimal, written_in, clock)
    else:
        duration = _convert(read_number(value), written_in or unit, unit)
    if not math.isfinite(duration):
        raise _not_duration(value)
    return duration


def time_unit_named(word: str) -> str | None:
    word = word.casefold().strip(" .").removeprefix("in ")
    return _UNITS.get(word) or ("d" if word in _DAYS else None)


def _parse(
    value: str, unit: str, decimal: str | None, written_in: str | None, clock: str | None
) -> float:
    text = plain_form(value).casefold()
    if len(text) > _LONGEST or text.endswith("%"):
        raise _not_duration(value)
    sign, unsigned = (-1, text[1:].lstrip()) if text.startswith("-") else (1, text)
    if ":" in text:
        return sign * _clock_seconds(value, unsigned, written_in, clock) / SECONDS[unit]
    try:
        if not text.rstrip(".")[-1:].isalpha():
            return _convert(read_number(value, decimal), written_in or unit, unit)
        terms = _terms(value, unsigned.removeprefix("pt"), iso=unsigned.startswith("pt"))
        return sign * sum(_convert(read_number(n, decimal), own, unit) for n, own in terms)
    except CellError as error:
        raise error if error.fault.reason != "not a number" else _not_duration(value) from None


def _terms(value: str, text: str, iso: bool) -> list[tuple[str, str]]:
    """The numbers and units of "1 h 30 min", which must run from large to small."""
    found = _TERM.findall(text)
    if not found or _TERM.sub("", text):
        raise _not_duration(value)
    if any(word in _DAYS for _, word in found):
        raise CellError(
            "not a duration",
            f"{quoted(value)} counts days, which may be working days or 24 hours."
            " Write it in hours, such as 16 h.",
        )
    # On its own, "5 m" is as likely a distance.
    units = _UNITS | {"m": "min"} if iso or len(found) > 1 else _UNITS
    terms = [(number, units[word]) for number, word in found if word in units]
    sizes = [SECONDS[unit] for _, unit in terms]
    if len(terms) < len(found) or sizes != sorted(set(sizes), reverse=True):
        raise _not_duration(value)
    return terms


def _stored_clock_seconds(value: Clock, written_in: str | None, clock: str | None) -> float:
    """A spreadsheet stores a typed 13:55 as hours and minutes, whatever the heading says."""
    seconds = value.total_seconds()
    if clock == "min" and seconds > 0 and seconds % 60 == 0:
        return _clock_seconds(as_text(value), as_text(value), written_in, clock)
    # Under "minutes", 0:12 may be a typed 12 s, or the difference of two stamps.
    if seconds and not value.shows_seconds and (clock or written_in or "h") != "h":
        raise _ambiguous_clock(value, f"{seconds // 3600:.0f}:{seconds // 60 % 60:02.0f}")
    return seconds


def _clock_seconds(value: str, text: str, written_in: str | None, clock: str | None) -> float:
    found = _CLOCK.fullmatch(text)
    if not found or (found[6] and _UNITS.get(found[6]) not in ("h", "min")):
        raise _not_duration(value)
    days, first, second, third, fraction, word = found.groups()
    rest = int(days or 0) * 86400 + float("0." + (fraction or ".")[1:])
    sixtieths = int(first) * 60 + int(second)
    if third == "00" and clock == "min" and int(first) and not (days or fraction or word):
        # Excel turns a typed 25:30 into 25:30:00. LibreOffice does so to 1:30 too, which as
        # 1:30:00 may also be a true hour and a half.
        if int(first) < 24:
            raise _ambiguous_clock(value, f"{first}:{second}")
        return sixtieths
    if third:
        return rest + sixtieths * 60 + int(third)
    lead = _UNITS.get(word) or ("h" if days else "min" if fraction else clock or written_in)
    if lead == "min" or sixtieths == 0:
        return rest + sixtieths
    if lead == "h" and not fraction:
        return rest + sixtieths * 60
    raise _ambiguous_clock(value, f"{first}:{second}")


def _ambiguous_clock(value: Value, clock: str) -> CellError:
    return CellError(
        "ambiguous duration",
        f"{quoted(value)} is ambiguous: it may be hours and minutes, or minutes and seconds. Write"
        f' "{clock} h" or "{clock} min", or in a table end the heading with (h:mm) or (m:ss).',
        ambiguous=True,
    )


def _convert(number: float, source: str, target: str) -> float:
    return number if source == target else number * SECONDS[source] / SECONDS[target]


def _not_duration(value: Value) -> CellError:
    return CellError(
        "not a duration",
        f"{quoted(value)} is not a duration. Write a number, with s, min or h if it has a unit"
        ' of its own: 12.5, "90 s", "1.5 h" or "1:30:00".',
    )
