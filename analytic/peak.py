"""The steady rate of work that a book of orders needs of one machine type."""

import heapq

import numpy as np

from analytic.jit import Floats, compiled

_WINDOWS = 48
"""The releases, and the due times, between which the bound looks for a peak."""

_PRECISION = 1e-3


def least_rate(releases: Floats, dues: Floats, work: Floats, on_time: float) -> float:
    """With which one server that works in due order has this share on time. It is at least 1.

    Orders come in the order of their releases, and each is due after its release.
    """
    allowed, low, high = _allowed_late(len(work), on_time), 1.0, 1.0
    while _late(releases, dues, work / high) > allowed:
        low, high = high, 2 * high
    while high > low * (1 + _PRECISION):
        middle = (low + high) / 2
        if _late(releases, dues, work / middle) > allowed:
            low = middle
        else:
            high = middle
    return high


def bounding_rate(releases: Floats, dues: Floats, work: Floats, on_time: float) -> float:
    """With less, no order of work has the share on time. It is at least 1.

    What is released in a window and due in it must be done in it, but for the largest orders.
    """
    levels = np.linspace(0, 1, _WINDOWS)
    starts, ends = (np.unique(np.quantile(t, levels, method="nearest")) for t in (releases, dues))
    within = np.zeros((len(starts), len(ends)))
    np.add.at(within, (starts.searchsorted(releases, "right") - 1, ends.searchsorted(dues)), work)
    within = within[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
    spared = np.sort(work)[len(work) - _allowed_late(len(work), on_time) :].sum()
    lengths = ends - starts[:, None]
    return float(((within - spared)[lengths > 0] / lengths[lengths > 0]).max(initial=1.0))


def _allowed_late(orders: int, on_time: float) -> int:
    return int(orders * (1 - on_time) + 1e-9)


@compiled
def _late(releases: Floats, dues: Floats, times: Floats) -> int:
    """The orders that are late, if a newly released one that is due sooner takes over at once."""
    waiting = [(dues[0], times[0])]
    now, late = releases[0], 0
    for at in range(1, len(times) + 1):
        until = releases[at] if at < len(times) else np.inf
        while waiting and now + waiting[0][1] <= until:
            due, left = heapq.heappop(waiting)
            now += left
            late += now > due
        if at < len(times):
            if waiting:
                waiting[0] = (waiting[0][0], waiting[0][1] - (until - now))
            heapq.heappush(waiting, (dues[at], times[at]))
            now = until
    return late
