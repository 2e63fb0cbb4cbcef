"""Stretching work over closed hours, and noting when in the week counts change."""

import math

from simulation.kernel.jit import called, inlined
from simulation.kernel.records import Records, Shop
from simulation.measurement.week import CHANGES, OFFSETS, WEEKS
from simulation.model.codes import NOBODY
from simulation.model.hours import time_to_finish

called(time_to_finish)


@inlined
def stretch(shop: Shop, hours: int, work: float) -> float:
    if hours == NOBODY:
        return work
    return time_to_finish(shop.hours[hours], shop.floor[0].week, shop.floor[0].now, work)


@inlined
def locate(shop: Shop) -> None:
    """Once for each event. Time never runs back, so the search goes on from the last segment."""
    floor = shop.floor[0]
    weeks = math.floor(floor.now / floor.week)
    if weeks != floor.weeks:
        floor.weeks, floor.segment = weeks, 0
    since_monday, last = floor.now - weeks * floor.week, len(shop.segments) - 1
    while floor.segment < last and shop.segments[floor.segment + 1] <= since_monday:
        floor.segment += 1
    floor.offset = since_monday - shop.segments[floor.segment]


@inlined
def count(shop: Shop, row: int, change: int) -> None:
    if shop.floor[0].weekly:
        _add(shop.floor[0], shop.week_sums[row, shop.floor[0].segment], change)


@called
def _add(floor: Records, sums: Records, change: int) -> None:
    sums[CHANGES] += change
    sums[WEEKS] += change * floor.weeks
    sums[OFFSETS] += change * floor.offset
