"""Numbers and lists as people write them, and users' text made safe to show."""

import re
from collections.abc import Sequence

# Control characters, overrides of the text's direction, and what XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")

IN_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0}
WEEK = 168  # hours


def money(amount: float, currency: str = "") -> str:
    """A sign such as $ goes before the amount, and a code such as EUR after it."""
    figure = (
        f"{abs(amount):,.0f}" if abs(amount) >= 1000 else f"{abs(amount):.2f}".removesuffix(".00")
    )
    sign = "-" if amount < 0 else ""
    return f"{sign}{figure} {currency}" if currency[-1:].isalpha() else f"{sign}{currency}{figure}"


def rate(throughput: float, demand: float) -> str:
    """A throughput, with enough decimals to tell a twentieth of a percent of demand."""
    decimals = next((n for n in range(9) if demand * 10**n >= 2000), 9)
    return f"{throughput:,.{decimals}f}"


def number(value: float) -> str:
    """Four significant digits, or all of the whole part."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def rounded(parts: float) -> float:
    """A demand. That of an order book is a mean, with any number of digits."""
    return float(f"{parts:.6g}") if parts % 1 else parts


def quantity(parts: float) -> str:
    return f"{rounded(parts):,.10g}"


def duration(length: float, unit: str) -> str:
    """Exactly, in the largest unit that it fills: 10,080 min is "1 week", and 960 min "16 h"."""
    hours = round(length * IN_HOURS[unit], 9)
    if hours and hours % WEEK == 0:
        return counted(round(hours / WEEK), "week")
    return f"{hours:,.10g}\xa0h" if hours >= 1 and hours % 0.5 == 0 else f"{length:,.10g}\xa0{unit}"


def rough_time(length: float, unit: str) -> str:
    """In hours, minutes or seconds, whichever gives a figure that is easy to read."""
    hours = length * IN_HOURS[unit]
    unit = next((each for each in ("h", "min") if hours >= IN_HOURS[each]), "s")
    return f"{float(f'{hours / IN_HOURS[unit]:.3g}'):,.10g}\xa0{unit}"


def parts_a(period: float, unit: str) -> str:
    """The unit of a throughput. No other period has a name: 16 h may be a day, or two."""
    return "parts a week" if duration(period, unit) == "1 week" else "parts a period"


def percent(share: float, decimals: int = 0) -> str:
    return f"{100 * share:.{decimals}f}\xa0%"


def rough_percent(share: float) -> str:
    """To two significant digits, or one below 1 %: a margin is known no better."""
    digits = 2 if share >= 0.01 else 1
    return f"{round(float(f'{100 * share:.{digits}g}'), 2):,g}\xa0%"


def margin_of(change: float) -> str:
    return signed(rough_percent(abs(change)), change)


def signed(figure: str, value: float) -> str:
    """The figure of an absolute value with its sign, unless it was rounded to nothing."""
    return ("+" if value > 0 else "−") + figure if re.search("[1-9]", figure) else figure


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def people_in(count: int, crew: str) -> str:
    """A crew's name is the user's text, and may be singular or plural."""
    return f"{count:,} {'person' if count == 1 else 'people'} at a time in {crew}"


def joined(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def some(names: Sequence[str], most: int = 5) -> str:
    if len(names) <= most:
        return joined(names)
    return f"{', '.join(names[:most])} and {len(names) - most:,} more"


def at_batch(batch: int | None) -> str:
    """What a claim about all designs must add when only one batch size was searched."""
    return f" with a batch size of {batch}" if batch else ""


def printable(text: str) -> str:
    """The text on one line, with the code of each character that could steer or break a display."""
    return _UNPRINTABLE.sub(lambda hit: " " if hit[0] in "\t\n\r" else ascii(hit[0])[1:-1], text)


def no_formula(text: str) -> str:
    """Text for a CSV file, which a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text


def open_questions(count: int) -> str:
    """The heading over them."""
    return f"{counted(count, 'open question')}, which could change the answer"
