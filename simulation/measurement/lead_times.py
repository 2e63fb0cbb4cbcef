"""Lead times, summed up in a histogram whose size does not grow with the run."""

import math
from dataclasses import dataclass

import numpy as np

from simulation.model.distributions import Floats

_BINS_PER_DOUBLING = 64  # each bin is 1.1 % wide
_SHORTEST = 2.0**-40  # shorter times, zero among them, share the lowest bin


@dataclass(frozen=True)
class LeadTimes:
    count: int = 0
    total: float = 0.0
    shortest: float = 0.0
    longest: float = 0.0
    first_bin: int = 0
    bins: tuple[int, ...] = ()

    @classmethod
    def of(cls, times: Floats) -> "LeadTimes":
        if not len(times):
            return cls()
        bins = np.floor(np.log2(np.maximum(times, _SHORTEST)) * _BINS_PER_DOUBLING).astype(int)
        first = int(bins.min())
        counts = tuple(np.bincount(bins - first).tolist())
        extremes = float(times.min()), float(times.max())
        return cls(len(times), float(times.sum()), *extremes, first, counts)

    def __add__(self, other: "LeadTimes") -> "LeadTimes":
        if not (self.count and other.count):
            return self if self.count else other
        first = min(self.first_bin, other.first_bin)
        counts = np.zeros(max(h.first_bin + len(h.bins) for h in (self, other)) - first, dtype=int)
        for histogram in (self, other):
            counts[histogram.first_bin - first :][: len(histogram.bins)] += histogram.bins
        return LeadTimes(
            self.count + other.count,
            self.total + other.total,
            min(self.shortest, other.shortest),
            max(self.longest, other.longest),
            first,
            tuple(counts.tolist()),
        )

    @property
    def mean(self) -> float | None:
        return self.total / self.count if self.count else None

    def quantile(self, share: float) -> float | None:
        if not self.count:
            return None
        cumulative = np.cumsum(self.bins)
        index = int(cumulative.searchsorted(share * self.count))
        within = 1 - (cumulative[index] - share * self.count) / self.bins[index]
        time = math.pow(2, (self.first_bin + index + within) / _BINS_PER_DOUBLING)
        return min(max(time, self.shortest), self.longest)
