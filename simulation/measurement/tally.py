"""Counting the loops of one replication as they end, in constant memory."""

import math

import numpy as np

from simulation.measurement.lead_times import LeadTimeTally
from simulation.model.distributions import Floats
from simulation.model.loops import LOOP_COLUMNS

CURVE_POINTS = 200
BATCHES = 10
_REMEMBERED = 1 << 15
_HELD = 1 << 13


def curve_slices(end: float, week: float | None) -> tuple[int, float]:
    """Their number and width. Whole weeks show the trend, which nights and weekends would hide."""
    if week is None:
        return CURVE_POINTS, end / CURVE_POINTS
    weeks = round(end / week)
    each = math.ceil(weeks / CURVE_POINTS)
    return weeks // each, each * week


class Tally:
    """Loops that end from `cut` up to `end` are measured.

    Loops are summed up in chunks of a fixed size, so that rounding does not depend on how an
    engine hands them over.
    """

    def __init__(
        self, parts: int, cut: float, end: float, keep_ends: bool, week: float | None, weigh: bool
    ) -> None:
        """Unless told to `weigh` them, it takes all loops to start and end full."""
        self._cut, self._keep_ends, self.weighs = cut, keep_ends, weigh
        points, width = curve_slices(end, week)
        self._curve_edges = np.arange(points + 1) * width
        self._batch_edges = cut + np.arange(BATCHES + 1) * ((end - cut) / BATCHES)
        self._batch_edges[-1] = np.inf
        if week is None:
            self._curve_edges[-1] = np.inf
        self._held, self._count = [np.empty((0, LOOP_COLUMNS))], 0
        self.curve = np.zeros(points, dtype=int)
        self.batches = np.zeros(BATCHES, dtype=int)
        self.loops = np.zeros(parts, dtype=int)
        self.started, self.good = np.zeros((2, parts))
        self.lead_times = LeadTimeTally(parts)
        self.last_ends: Floats = np.empty(0)

    def add(self, loops: Floats) -> None:
        """Take the rows of `Engine.take_loops`, in order of their ends."""
        self._held.append(loops)
        self._count += len(loops)
        if self._count >= _HELD:
            held = np.concatenate(self._held)
            while len(held) >= _HELD:
                self._sum_up(held[:_HELD])
                held = held[_HELD:]
            self._held, self._count = [held], len(held)

    def close(self) -> None:
        self._sum_up(np.concatenate(self._held))

    def _sum_up(self, loops: Floats) -> None:
        ends = loops[:, 0].copy()
        self.curve += np.diff(ends.searchsorted(self._curve_edges))
        self.batches += np.diff(ends.searchsorted(self._batch_edges))
        ends, starts, numbers, sizes, good = loops[ends.searchsorted(self._cut) :].T
        parts = numbers.astype(int)
        if self._keep_ends:
            self.last_ends = np.concatenate([self.last_ends, ends])[-_REMEMBERED:]
        self.loops += np.bincount(parts, minlength=len(self.loops))
        timed = starts >= 0
        if self.weighs:
            self.started += np.bincount(parts, sizes, len(self.loops))
            self.good += np.bincount(parts, good, len(self.loops))
            timed &= good > 0
        self.lead_times.add(parts[timed], (ends - starts)[timed])
