"""The day on which a page is written. It is the only use of the clock: a result holds no date."""

import os
from datetime import UTC, date, datetime

from workbench.errors import InputError

_FIXED = "SOURCE_DATE_EPOCH"  # the usual way to ask a program for reproducible files
# Spelt here, since `strftime` would follow a locale that the caller's program has set.
_MONTHS = "January February March April May June July August September October November December"


def today() -> str:
    day = date.today()
    if seconds := os.environ.get(_FIXED):
        try:
            day = datetime.fromtimestamp(int(seconds), UTC).date()
        except (ValueError, OverflowError, OSError) as error:
            message = f"{seconds!r} is not a date in seconds since 1970. Correct it, or unset it."
            raise InputError.at(_FIXED, message) from error
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"
