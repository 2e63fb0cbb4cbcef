"""Counts, such as the busy machines of a group, summed over each segment of the week.

An engine only notes each change of a count, under the segment in which it falls. That costs the
same however long the count then stands, and the time follows from those notes when it is wanted.
"""

import math
from bisect import bisect_right

import numpy as np

from simulation.model.codes import IDLE, STATES
from simulation.model.distributions import Floats
from simulation.model.flat_plant import FlatPlant

# The counts: one that is always 1, the loaded pallets in stock, each station's servers by state,
# and each resource's units in use and requests waiting.
CLOCK, STOCK, _STATIONS = range(3)
# The sums for each count and segment: of the changes, and of each times the number of its week
# and times how far into the segment it came.
CHANGES, WEEKS, OFFSETS = range(3)


def station_row(station: int) -> int:
    return _STATIONS + STATES * station


def resource_row(flat: FlatPlant, resource: int) -> int:
    return station_row(len(flat.stations)) + 2 * resource


def first_sums(flat: FlatPlant) -> Floats:
    """At time zero, when every server is idle."""
    sums = np.zeros((resource_row(flat, len(flat.resources)), len(flat.timetable.lengths), 3))
    sums[CLOCK, 0, CHANGES] = 1
    for index, station in enumerate(flat.stations):
        sums[station_row(index) + IDLE, 0, CHANGES] = station.servers
    return sums


def locate(starts: list[float], week: float, now: float) -> tuple[int, int, float]:
    """The number of the week, the segment, and the time since that began."""
    weeks = math.floor(now / week)
    since_monday = now - weeks * week
    segment = bisect_right(starts, since_monday, 1) - 1
    return weeks, segment, since_monday - starts[segment]


def time_by_segment(flat: FlatPlant, sums: Floats, now: float) -> Floats:
    """Each count's integral over each segment, from time zero until now. Empty without hours."""
    table = flat.timetable
    if table.week is None:
        return np.empty(0)
    weeks, segment, offset = locate(table.edges[:-1].tolist(), table.week, now)
    # A count that rose is credited with every segment since: as if it fell to zero now.
    changes, offsets = sums[..., CHANGES].copy(), sums[..., OFFSETS].copy()
    counts = changes.sum(axis=1)
    changes[:, segment] -= counts
    offsets[:, segment] -= counts * offset
    whole_weeks = counts * weeks - sums[..., WEEKS].sum(axis=1)
    return np.asarray((whole_weeks[:, None] + changes.cumsum(axis=1)) * table.lengths - offsets)
