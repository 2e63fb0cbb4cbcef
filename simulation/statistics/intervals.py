"""Confidence intervals, and when to stop looking at them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from simulation.results import Verdict

FIRST_LOOK = 10
TOLERANCE = 1e-9

# Of the error rate allowed, this share goes to the reported interval. The rest pays for
# stopping early, and for stopping on a variance that happens to be low.
_REPORTED_SHARE = 0.8
_EARLY_SHARE = 0.1
# A stop that only just clears its bar tends to be a lucky one, so it reports the strict interval.
_NARROWLY = 1.3
# Even a clear verdict comes with a figure that is good to this share.
_READABLE = 0.02
_GROWTH = (1.25, 2.5)


def t_interval(samples: Sequence[float], confidence: float = 0.95) -> tuple[float, float, float]:
    """The mean of independent samples and its two-sided Student interval: (mean, low, high)."""
    from scipy.special import stdtrit  # slow to import, and workers never need it

    if len(samples) < 2:
        raise ValueError("an interval needs at least two samples")
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, not {confidence}")
    values = np.asarray(samples, dtype=float)
    quantile = -stdtrit(len(values) - 1, max((1 - confidence) / 2, 1e-300))
    mean, half = float(values.mean()), float(quantile * values.std(ddof=1) / len(values) ** 0.5)
    return mean, mean - half, mean + half


def averages_zero(samples: Sequence[float]) -> bool:
    """False only on strong evidence: wrongly once in 10,000 times, for normal samples."""
    _, low, high = t_interval(samples, 0.9999)
    return low <= 0 <= high


def verdict(low: float, high: float, demand: float) -> Verdict:
    enough = demand * (1 - TOLERANCE)
    if low >= enough:
        return "meets"
    return "short" if high < enough else "marginal"


@dataclass(frozen=True)
class StoppingRule:
    """Replicate until the half-width is `precision` x demand or, if `early`, the verdict is clear.

    Look k may stop early only on an interval whose error rate is 1 / (k (k + 1)) of a small
    budget. Those fractions add up to 1, however many looks there are.
    """

    demand: float
    confidence: float
    precision: float
    early: bool
    unseen: float = 0.0  # how far one run could differ, by a mishap that no run has had yet

    def half_width(self, samples: Sequence[float], look: int) -> float:
        """The half-width to report after look number `look`, which is 0 if there were no looks."""
        half = self._half_width(samples, _REPORTED_SHARE)
        if look and self.early and half > self.precision * self.demand:
            strict, distance = self._evidence(samples, look)
            if strict < distance < _NARROWLY * strict:
                return strict
        return half

    def wanted(self, samples: Sequence[float], look: int) -> int:
        """How many samples to have at the next look, after look number `look`, counted from 1."""
        count, target = len(samples), self.precision * self.demand
        strict, distance = self._evidence(samples, look)
        if self.early and strict < distance:
            target = max(target, _READABLE * max(fmean(samples), self.demand))
        half = self.half_width(samples, look)
        if half <= target:
            return count
        growth = min(half / target, _GROWTH[1]) ** 2
        return math.ceil(count * min(max(growth, _GROWTH[0]), _GROWTH[1]))

    def _evidence(self, samples: Sequence[float], look: int) -> tuple[float, float]:
        """The half-width that an early stop must clear, and how far the mean is from demand."""
        strict = self._half_width(samples, _EARLY_SHARE / (look * (look + 1)))
        return strict, abs(fmean(samples) - self.demand)

    def _half_width(self, samples: Sequence[float], share: float) -> float:
        """What n runs have not shown can still happen in -ln(error) of n: the rule of three."""
        error = (1 - self.confidence) * share
        mean, low, _ = t_interval(samples, min(1 - error, 1 - 1e-15))
        return mean - low - math.log(error / 2) * self.unseen / len(samples)
