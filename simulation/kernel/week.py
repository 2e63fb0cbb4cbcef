"""Stretching work over closed hours, and noting when in the week counts change."""

import math

from simulation.kernel.jit import aside, called, inlined
from simulation.kernel.records import Records, Shop
from simulation.measurement.week import CHANGES, OFFSETS, WEEKS
from simulation.model.codes import NOBODY
from simulation.model.hours import time_around, time_open, time_open_around, time_to_finish

inlined(time_to_finish)
called(time_open)
aside(time_around)
inlined(time_open_around)


@called
def stretch(shop: Shop, row: int, start: float, work: float) -> float:
    if row == NOBODY:
        return work
    if len(shop.closed) > 1:
        return time_around(shop.hours[row], shop.floor[0].week, shop.closed, start, work)
    return time_to_finish(shop.hours[row], shop.floor[0].week, start, work)


@inlined
def between(shop: Shop, row: int, start: float, end: float) -> float:
    if row == NOBODY:
        return end - start
    return time_open_around(shop.hours[row], shop.floor[0].week, shop.closed, start, end)


@inlined
def locate(floor: Records, starts: Records) -> None:
    """Once for each event. Time never runs back, so the search goes on from the last segment."""
    weeks = math.floor(floor.now / floor.week)
    if weeks != floor.weeks:
        floor.weeks, floor.segment = weeks, 0
    since_monday = floor.now - weeks * floor.week
    while floor.segment + 1 < len(starts) and starts[floor.segment + 1] <= since_monday:
        floor.segment += 1
    floor.offset = since_monday - starts[floor.segment]


@inlined
def count(floor: Records, sums: Records, row: int, change: int) -> None:
    sums[row, floor.segment, CHANGES] += change
    sums[row, floor.segment, WEEKS] += change * floor.weeks
    sums[row, floor.segment, OFFSETS] += change * floor.offset
