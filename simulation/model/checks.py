"""Checks of the numbers and names that a caller gives."""

import math
from numbers import Integral


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        *others, last = map(repr, choices)
        raise ValueError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")


def check_amount(name: str, value: float | None, *, positive: bool = False) -> None:
    if value is not None and not (0 <= value < math.inf and (value or not positive)):
        least = "above zero" if positive else "zero or more"
        raise ValueError(f"{name} must be a finite number, {least}, not {value}")


def check_count(name: str, value: object, least: int) -> None:
    if value is not None and not (isinstance(value, Integral) and int(value) >= least):
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value}")
