"""The fewest pallets with which one choice of equipment passes: bracket, then bisect."""

import math
from collections.abc import Callable

GROWTH = 1.5
"""From one count to the next on the way up: 5 becomes 120 in eight steps. Doubling could jump the
best counts of a shop that too many pallets congest."""

Excess = Callable[[int], float | None]
"""Throughput less the target with so many pallets, or None if they are too many: they
deadlock, or the lead time is too long."""


def fewest_pallets(excess: Excess, start: int, most: int, resolution: int = 1) -> int | None:
    """The fewest pallets, up to `most`, whose excess is not negative. None if none are found.

    The answer may be less than `resolution` above the fewest.
    """
    too_few, enough = _bracket(excess, min(start, most), most)
    if enough is None:
        return None
    # Where the limit was the start, the answer is often the limit.
    pallets = enough - resolution if enough == most and not too_few else None
    while enough - too_few > resolution:
        pallets = pallets or ((too_few + enough) // 2 if too_few else int(enough / GROWTH))
        if (found := excess(pallets)) is not None and found >= 0:
            enough = pallets
        else:
            too_few = pallets
        pallets = None
    return enough


def _bracket(excess: Excess, pallets: int, most: int) -> tuple[int, int | None]:
    """A count that is too low, and one above it that passes."""
    too_few, before = 0, -math.inf
    while too_few < most:
        found = excess(pallets)
        if found is None:
            most, pallets = pallets - 1, (too_few + pallets) // 2
            continue
        if found >= 0:
            return too_few, pallets
        # Each pallet adds no more than the one before, so the line through two counts is a bound.
        slope = (found - before) / (pallets - too_few)
        if pallets == most or found + slope * (most - pallets) < 0:
            break
        too_few, before, pallets = pallets, found, min(most, math.ceil(GROWTH * pallets))
    return too_few, None
