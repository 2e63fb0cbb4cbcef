"""The fewest pallets that pass: bracket, then interpolate."""

import math
from collections.abc import Callable
from typing import NamedTuple

GROWTH = 1.5
"""From one count to the next on the way up: 5 becomes 120 in eight steps. Doubling could jump the
best counts of a shop that too many pallets congest."""

Excess = Callable[[int], float | None]
"""What a design has to spare with so many, or None if they are too many: they deadlock, or the
lead time is too long."""


class _Tried(NamedTuple):
    at: float
    excess: float | None


def fewest(
    excess: Excess, start: int, most: int, concave: bool = True, ceiling: float | None = None
) -> int | None:
    """The least count up to `most` whose excess is not negative. None if there is none.

    Where each one more is known to add no more than the last, a hopeless case is given up early.
    The `ceiling` is the excess that no count can beat. It only saves tries.
    """
    too_few, enough = _bracket(excess, min(start, most), most, concave)
    if enough is None:
        return None
    estimates = int(enough.at - too_few.at).bit_length()  # as many as bisection takes
    while enough.at - too_few.at > 1:
        other = too_few if too_few.at else _Tried(math.inf, ceiling)
        aim = _crossing(enough, other) if (estimates := estimates - 1) >= 0 else None
        if aim is None:
            aim = (too_few.at + enough.at) / 2 if too_few.at else enough.at / GROWTH
        count = int(min(max(math.ceil(aim), too_few.at + 1), enough.at - 1))
        if (found := excess(count)) is not None and found >= 0:
            enough = _Tried(count, found)
        else:
            too_few = _Tried(count, found)
    return int(enough.at)


def _bracket(excess: Excess, count: int, most: int, concave: bool) -> tuple[_Tried, _Tried | None]:
    """A count that is too low, and one above it that passes."""
    too_few, before, limit = 0, -math.inf, most
    while too_few < most:
        found = excess(count)
        if found is None:
            # Where the limit was the start, it is often only just too many.
            most, count = count - 1, count - 1 if count == limit else (too_few + count) // 2
            continue
        if found >= 0:
            return _Tried(too_few, before), _Tried(count, found)
        slope = (found - before) / (count - too_few)  # the line through two counts is a bound
        if count == most or (concave and found + slope * (most - count) < 0):
            break
        too_few, before, count = count, found, min(most, math.ceil(GROWTH * count))
    return _Tried(too_few, before), None


def _crossing(one: _Tried, other: _Tried) -> float | None:
    """Where the excess should be 0. It is None unless the excess rises with the count."""
    if one.excess is None or other.excess is None or other.excess <= -1:
        return None
    first, second = (1 + one.excess, one.at), (1 + other.excess, other.at)
    rises = (1 / first[0] - 1 / second[0]) * (other.at - one.at) > 0
    return on_hyperbola(1.0, first, second) if rises else None


def on_hyperbola(at: float, one: tuple[float, float], other: tuple[float, float]) -> float:
    """The throughput `at` so many pallets, from two points that each have pallets and throughput.

    The time for a part is taken to be linear in 1 / pallets. It is so in a balanced network, and
    nearly so in others. Infinitely many pallets make the capacity. With each point turned round,
    it gives the pallets for a throughput.
    """
    share = (1 / at - 1 / one[0]) / (1 / other[0] - 1 / one[0])
    return 1 / (1 / one[1] + share * (1 / other[1] - 1 / one[1]))
