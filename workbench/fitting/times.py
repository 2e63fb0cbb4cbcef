"""Each row's time: from a column of durations, or from its start and end stamps."""

import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from workbench.errors import InputError
from workbench.fitting.ledger import Ledger
from workbench.fitting.sample import Floats, are_multiples, rounding_step
from workbench.fitting.selection import is_stamp
from workbench.tables import Table, Value, read_duration, read_number
from workbench.tables.cells import CellError, quoted
from workbench.tables.durations import SECONDS
from workbench.tables.names import listing
from workbench.tables.stamps import DAY, has_offset, may_have_offset

_LOOKED_AT = 200
_SERIAL_DAYS = (25_569, 73_051)  # spreadsheet day numbers of 1970 and 2100
_TIME_WORDS = re.compile(r"duration|dauer|durée|elapsed|cycle|workload|(?:time|zeit)s?\b")
_OTHER_WORDS = re.compile(r"\b(?:id|no|nr|number|qty|quantity|count|parts?|case|order|index)\b")
_CALENDAR_WORDS = ("hour", "minute", "second")


@dataclass(frozen=True)
class Times:
    """Seconds for each row of the table, and the step in seconds that they were rounded to."""

    seconds: Floats
    step: float
    notes: list[str]
    from_stamps: bool = False
    starts: Floats | None = None


def from_durations(ledger: Ledger, name: str, unit: str) -> Times:
    column = ledger.table.durations(name, unit)
    own_unit = ledger.table.time_unit(name)
    seconds = np.clip(ledger.figures(column), -1e100, 1e100) * SECONDS[unit]
    ledger.drop(seconds < 0, f"{quoted(column.name)} is negative")
    notes = list(column.notes)
    if own_unit is None and any(_is_plain(value) for value in _first_values(ledger.table, name)):
        notes.append(
            f"Plain numbers in {quoted(column.name)} were taken as {unit}. If they are not, give"
            " --time-unit."
        )
    return Times(seconds, rounding_step(seconds[ledger.kept], SECONDS[own_unit or unit]), notes)


def from_stamps(ledger: Ledger, start: str, end: str, unit: str) -> Times:
    notes: list[str] = []
    starts, ends = (_stamps(ledger, name, unit, notes) for name in (start, end))
    seconds = np.round(ends - starts, 6)
    if not (numeric := bool(notes)):
        _check_offsets(ledger, start, end)
        undated, undated_end = (np.abs(stamps) < 2 * DAY for stamps in (starts, ends))
        ledger.drop(undated != undated_end, "only one of its stamps has a date")
        if count := np.sum(overnight := undated & (seconds < 0) & ledger.kept):
            seconds[overnight] += DAY
            notes.append(
                f"The stamps have no date, so a row that ends before it starts ({count:,}) was"
                " taken to run past midnight."
            )
    ledger.drop(seconds < 0, "it ends before it starts")
    file_unit = SECONDS[ledger.table.time_unit(start) or unit] if numeric else 1.0
    step = rounding_step(seconds[ledger.kept], file_unit)
    # A start finer than the step shows that the end was worked out from a rounded duration.
    both_rounded = step > 0 and are_multiples(starts[ledger.kept], step)
    # Without dates, the file's order is the best guide to the order of the jobs.
    order = starts if numeric else np.where(undated, 0, starts)
    return Times(seconds, step, list(dict.fromkeys(notes)), both_rounded, order)


def guess_column(table: Table) -> str:
    """The only column that can be one of durations. With any doubt, an error says what to give."""
    names = [name for name in dict.fromkeys(table.columns) if table.columns.count(name) == 1]
    if len(table.columns) == 1:
        return names[0]
    stamped = [name for name in names if any(map(is_stamp, _first_values(table, name)))]
    numeric = [name for name in names if _holds_durations(table, name)]
    plausible = [name for name in numeric if _named_like_duration(table, name)]
    if not plausible and len(numeric) == 1 and len(stamped) < 2:
        plausible = [name for name in numeric if not _OTHER_WORDS.search(_words(name))]
    if len(plausible) == 1 and not re.search(r"start|end\b|finish|stamp", _words(plausible[0])):
        return plausible[0]
    if len(stamped) >= 2:
        advice = f"For stamps, give --start {quoted(stamped[0])} --end {quoted(stamped[1])}."
        advice += f" For durations, give --column: {listing(plausible)}." if plausible else ""
    else:
        kind = "likely columns" if plausible else "columns"
        advice = (
            "Give --column for durations, or --start and --end for stamps."
            f" The {kind} are {listing(plausible or table.columns)}."
        )
    raise InputError.at(table.header_place, f"It is not clear which times to fit. {advice}")


def _stamps(ledger: Ledger, name: str, unit: str, notes: list[str]) -> Floats:
    """Seconds on a common clock. Stamps that are plain numbers add a note on how they were read."""
    table = ledger.table
    first = _first_values(table, name)
    if 2 * sum(map(_is_plain, first)) <= len(first):
        return ledger.figures(table.stamps(name))
    numbers = np.clip(ledger.figures(table.numbers(name)), -1e100, 1e100)
    kept, own_unit = numbers[ledger.kept], table.time_unit(name)
    low, high = np.quantile(kept, [0.01, 0.99]) if len(kept) else (0, 0)
    if own_unit is None and _SERIAL_DAYS[0] <= low <= high <= _SERIAL_DAYS[1]:
        return _serial_seconds(numbers, kept, table, name, notes)
    if own_unit is None and (1e9 <= low <= high < 4e9 or 1e12 <= low <= high < 4e12):
        own_unit = "s" if high < 4e9 else "ms"
    notes.append(f"The stamps are plain numbers, read as a clock that counts {own_unit or unit}.")
    return numbers * SECONDS[own_unit or unit]


def _serial_seconds(
    days: Floats, kept: Floats, table: Table, name: str, notes: list[str]
) -> Floats:
    if np.all(kept == np.round(kept)):
        raise InputError.at(
            table.header_place,
            f"The stamps in {quoted(table.find(name))} are ambiguous: they may be spreadsheet day"
            " numbers with no time of day, or a running clock. Export them as dates and times, or"
            " end the heading with the clock's unit, such as (min).",
        )
    notes.append(
        "The stamps are plain numbers, read as a spreadsheet's day numbers, to the second. If they"
        " are a running clock, end their headings with its unit, such as (min)."
    )
    return np.round(days * DAY)


def _check_offsets(ledger: Ledger, start: str, end: str) -> None:
    table = ledger.table
    if any(may_have_offset(text) for name in (start, end) for text in table.joined_texts(name)):
        pairs = zip(table.values(start), table.values(end), strict=True)
        mixed = np.fromiter((has_offset(a) != has_offset(b) for a, b in pairs), dtype=bool)
        ledger.drop(mixed, "only one of its stamps has a time zone")


def _first_values(table: Table, name: str) -> list[Value]:
    return list(islice((v for v in table.values(name) if v is not None), _LOOKED_AT))


def _is_plain(value: Value) -> bool:
    try:
        read_number(value, ".")
    except CellError:
        return False
    return True


def _holds_durations(table: Table, name: str) -> bool:
    first, good = _first_values(table, name), 0
    for value in first:
        try:
            read_duration(value, "s")
            good += 1
        except CellError as error:
            good += error.fault.ambiguous
    return 2 * good > len(first)


def _named_like_duration(table: Table, name: str) -> bool:
    if name.casefold() in _CALENDAR_WORDS:
        return False
    return bool(table.time_unit(name) or _TIME_WORDS.search(_words(name)))


def _words(name: str) -> str:
    return name.casefold().replace("_", " ")
