"""Where the stations stand: in rows of bays, with an aisle between each two rows that face it."""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

NARROW_COLUMNS, _WIDE_COLUMNS = 2, 5
"""As many as leave a station room for its name and five pallets, on a phone and on paper."""

_SEARCH_EFFORT = 400
"""Stations times fresh starts of the search: 50 starts for 8 stations, and few for hundreds."""

_Matrix = NDArray[np.float64]


class Bay(NamedTuple):
    row: int
    column: int
    width: int


def wide_columns(stations: int) -> int:
    """One aisle, for as long as that will do."""
    return min(math.ceil(stations / 2), _WIDE_COLUMNS)


def arrange(order: Sequence[int], travel: Sequence[Sequence[float]], columns: int) -> list[Bay]:
    """Each station's bay. They are filled in this `order`, and the last takes the rest of its row.

    The first stations, as many as `travel` has rows, then change places to agree with it.
    """
    bays = {station: Bay(*divmod(at, columns), 1) for at, station in enumerate(order)}
    last = bays[order[-1]]
    bays[order[-1]] = last._replace(width=columns - last.column)
    placed = [bays[station] for station in range(len(order))]
    if travel:
        placed[: len(travel)] = _best_fit(placed[: len(travel)], np.array(travel))
    return placed


def _best_fit(bays: Sequence[Bay], travel: _Matrix) -> list[Bay]:
    """The least squares between distances on the page and travel times, by pairwise exchange.

    On a one-way loop, neighbours are near in only one direction, so the shorter time counts.
    Both are whole numbers, which add up exactly: the same result always gets the same plan.
    """
    nearest = np.minimum(travel, travel.T)
    np.fill_diagonal(nearest, 0)
    times = np.round(1000 * nearest / (nearest.max() or 1))
    points = [(bay.row, bay.column + bay.width / 2) for bay in bays]
    apart = np.round([[100 * math.dist(one, other) for other in points] for one in points])
    draw, size = random.Random(0), len(bays)
    starts = [list(range(size))]
    starts += [draw.sample(range(size), size) for _ in range(_SEARCH_EFFORT // size)]
    found = (_exchanged(start, times, apart) for start in starts)
    best = max(found, key=lambda taken: float((times * apart[np.ix_(taken, taken)]).sum()))
    return [bays[at] for at in best]


def _exchanged(taken: list[int], times: _Matrix, apart: _Matrix) -> list[int]:
    """Swap the two stations that most raise the sum of time × distance, until no two do."""
    while True:
        drawn = apart[np.ix_(taken, taken)]
        moved = times @ drawn  # a station's part of the sum, if it stood in another's bay
        own = moved.diagonal()
        gains = moved + moved.T - own - own[:, None] + 2 * times * drawn
        one, other = divmod(int(gains.argmax()), len(taken))
        if gains[one, other] <= 0:
            return taken
        taken[one], taken[other] = taken[other], taken[one]
