"""Dates and times of day, as seconds since 1970.

A stamp with a UTC offset is converted to UTC; any other is taken as written, so the result never
depends on the computer's time zone. A time with no date counts from midnight.

`pandas.to_datetime` cannot do this job. It guesses the order of 01/02/2024, even cell by cell
within one column, and it gives a time with no date today's.
"""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from itertools import chain

from workbench.tables.cells import Broken, CellError, Value, quoted
from workbench.tables.values.numbers import JOINER, plain_form

DAY = 86400
DATE_ORDERS = ("dmy", "mdy", "ymd")

_EPOCH = datetime(1970, 1, 1)
_UTC_EPOCH = _EPOCH.replace(tzinfo=UTC)
_ISO_MARKS = ("-- :", "--T:")  # every third character of 2024-01-31 14:30, from the fifth
_MONTH_NAMES = (
    "jan january januar, feb february februar, mar march mär mrz märz, apr april, may mai,"
    " jun june juni, jul july juli, aug august, sep sept september, oct october okt oktober,"
    " nov november, dec december dez dezember"
)
_MONTHS = {
    name: month for month, names in enumerate(_MONTH_NAMES.split(","), 1) for name in names.split()
}
_TIME = re.compile(
    r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt)? ?(?:([+-])([01][0-9]):?([0-5][0-9])?)?",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_NUMERIC_DATE = re.compile(r"([0-9]{1,4})([./-]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?")
_DAY_NAME_YEAR = re.compile(r"([0-9]{1,2})[ ./-]{0,2}([a-zä]{3,9})[ .,/-]{0,2}([0-9]{4}|[0-9]{2})")
_NAME_DAY_YEAR = re.compile(r"([a-zä]{3,9})\.? ([0-9]{1,2}),? ([0-9]{4})")
_OPEN_DATE = re.compile(
    r"\0\s*+(?:[A-Za-z]{3,9}\.?,? )?"
    r"([0-9]{1,2}[./-] ?[0-9]{1,2}[./-] ?[0-9]{2,4}+)(?![./]?[0-9])"
)
_ZONE = re.compile(r":[0-9.,]++ ?(?:[AaPp][.Mm]++ ?)?[-+ZzUuGg]")
_LONGEST = 60


def read_stamp(value: Value, order: str | None = None) -> float:
    """Seconds since 1970. `order` settles dates such as 01/02/2024."""
    if isinstance(value, str) and len(value) <= _LONGEST:
        if value[4:14:3] in _ISO_MARKS and (seconds := _iso_seconds(value)) is not None:
            return seconds
        day, _, time = value.partition(" ")
        if (seconds := _time_of_day(time)) is None:
            day, time = _split(value)
            seconds = _time_of_day(time) if time else 0.0
        midnight = _midnight(day, order) if day else 0.0
        if midnight is not None and seconds is not None and (day or time):
            return midnight + seconds
    elif isinstance(value, datetime):
        return (value.replace(tzinfo=None) - _EPOCH).total_seconds()
    elif isinstance(value, timedelta):
        return value.total_seconds()
    elif isinstance(value, Broken):
        raise CellError("a spreadsheet error", value.message)
    raise CellError(
        "not a date and time",
        f"{quoted(value)} is not a date and time. Write one such as 2024-01-31 14:30:00.",
    )


def may_have_offset(joined_texts: str) -> bool:
    """A quick look for a time that is followed by a time zone."""
    return _ZONE.search(joined_texts) is not None


def has_offset(value: Value) -> bool:
    return isinstance(value, str) and may_have_offset(value)


def open_dates(joined_texts: Iterable[str]) -> list[str]:
    """The different dates, such as 01/02/2024, whose spelling leaves their order open."""
    found = (_OPEN_DATE.findall(JOINER + joined) for joined in joined_texts)
    return list(dict.fromkeys(chain.from_iterable(found)))


def order_clues(dates: Iterable[str]) -> dict[str, str]:
    """The orders that some date proves, each with such a date: 31/01/2024 proves "dmy"."""
    clues: dict[str, str] = {}
    for day in dates:
        if len(readings := _readings(day)) == 1:
            clues.setdefault(next(iter(readings)), day)
    return clues


def year_seems_first(dates: Iterable[str]) -> bool:
    """Whether, among dates such as 24-01-31, the last figure varies more than the first."""
    short = [day for day in dates if re.fullmatch(r"(?:[0-9]{2}[./-] ?){2}[0-9]{2}", day)]
    return len({day[-2:] for day in short}) > len({day[:2] for day in short})


def _iso_seconds(text: str) -> float | None:
    try:
        stamp = datetime.fromisoformat(text)
    except ValueError:
        return None
    return (stamp - (_EPOCH if stamp.tzinfo is None else _UTC_EPOCH)).total_seconds()


def _split(text: str) -> tuple[str, str]:
    """The date and the time of day. Each repeats far more often than the whole, and is cached."""
    text = plain_form(text)
    colon = text.find(":")
    if colon < 1:
        return text, ""
    start = colon - 2 if colon > 1 and text[colon - 2].isdigit() else colon - 1
    return text[:start].rstrip(" ,T_-"), text[start:]


@lru_cache(maxsize=100_000)
def _time_of_day(text: str) -> float | None:
    found = _TIME.fullmatch(text)
    if not found:
        return None
    hours, minutes, seconds, half, _, sign, offset_hours, offset_minutes = found.groups()
    hour = int(hours)
    if half:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if half in "pP" else 0)
    total = hour * 3600 + int(minutes) * 60 + (float(seconds.replace(",", ".")) if seconds else 0.0)
    if total > DAY:
        return None
    if sign:
        total -= int(sign + "1") * (int(offset_hours) * 3600 + int(offset_minutes or 0) * 60)
    return total


@lru_cache(maxsize=100_000)
def _midnight(text: str, order: str | None) -> float | None:
    readings = _readings(text)
    if order and "" not in readings:
        readings = {order: readings[order]} if order in readings else {}
        if not readings and order == "ymd":
            readings = _readings(text, year_first=True)
    days = sorted(set(readings.values()))
    if len(days) > 1:
        raise CellError(
            "ambiguous date",
            f"{quoted(text)} is ambiguous: it may be {days[0].day} {days[0]:%B} or {days[1].day}"
            f" {days[1]:%B}, and no other date shows whether the day or the month comes first."
            " Write dates as 2024-01-31.",
            ambiguous=True,
        )
    return float((days[0] - _EPOCH.date()).days * DAY) if days else None


def _readings(text: str, year_first: bool = False) -> dict[str, date]:
    """The dates that a text can mean, by order. The key is "" if the spelling fixes the order."""
    text = _WEEKDAY.sub("", plain_form(text).casefold())
    parts: dict[str, tuple[str, int, str]] = {}
    if found := _NUMERIC_DATE.fullmatch(text):
        first, _, second, third = found.groups()
        if len(first) == 4 or year_first:
            parts[""] = first, int(second), third
        else:
            parts["dmy"] = third, int(second), first
            parts["mdy"] = third, int(first), second
    elif found := _DAY_NAME_YEAR.fullmatch(text):
        parts[""] = found[3], _MONTHS.get(found[2], 0), found[1]
    elif found := _NAME_DAY_YEAR.fullmatch(text):
        parts[""] = found[3], _MONTHS.get(found[1], 0), found[2]
    return {order: day for order, each in parts.items() if (day := _date(*each))}


def _date(year: str, month: int, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), month, int(day))
    except ValueError:
        return None
