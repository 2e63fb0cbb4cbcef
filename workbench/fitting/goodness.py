"""How far a distribution is from a sample, and whether chance explains the gap.

The distance is Kolmogorov and Smirnov's, between the sample and the distribution *as it would look
after the same rounding*. Its tables do not hold for parameters taken from the sample itself, so the
p-value comes from a parametric bootstrap: samples are drawn, rounded and fitted afresh.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.fitting.families import Shape, estimate, shape
from workbench.fitting.sample import Floats, Sample

_FIRST_ROUND, _SECOND_ROUND = 19, 180  # samples drawn; with the observed one they make 200
_LARGEST_DRAWN = 1_000
_TEST_POINTS = 100
_REPORT_POINTS = 5_000
_MOST_STEPS = 6
_TIE = 1e-9

# Three-point Gauss-Legendre rule on the interval from 0 to 1.
_NODES = (0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5)
_WEIGHTS = (5 / 18, 8 / 18, 5 / 18)

Cdf = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Ranks:
    """Values at evenly spaced ranks of each sample, and the share below and up to each."""

    values: Floats
    below: Floats
    up_to: Floats


class GoodnessOfFit:
    """Measures distributions of mean 1 against one sample, divided by its mean."""

    def __init__(self, sample: Sample) -> None:
        self._size = len(sample)
        self._from_stamps = sample.from_stamps
        values = (sample.values / sample.mean)[np.newaxis]
        steps = sample.steps / sample.mean
        self._rounding_variance = sample.rounding_variance / sample.mean**2
        self._steps, self._shares = _common_steps(steps, sample.cv)
        _, self.cv, self.skew = (moment.item() for moment in self._moments(values))
        self._report_ranks = _ranks(values, _REPORT_POINTS)
        self._test_ranks = _ranks(values, _TEST_POINTS)

    def distance(self, model: Shape, scale: float = 1.0) -> float:
        """The largest gap between the shares of times up to any value, from 0 to 1."""
        return float(self._gaps(self._report_ranks, lambda x: model.cdf(x / scale))[0])

    def p_value(self, name: str) -> float:
        """How often a sample from this family is as far from its own fit. 0: far below 0.005."""
        model = shape(name, estimate(name, self.cv, self.skew))
        observed = self._gaps(self._test_ranks, model.cdf)[0] * np.sqrt(self._size)
        random = np.random.default_rng(0)
        drawn = self._drawn_gaps(name, model, _FIRST_ROUND, random)
        if observed > 2 * drawn.max():
            return 0.0
        drawn = np.append(drawn, self._drawn_gaps(name, model, _SECOND_ROUND, random))
        return (1 + int(np.sum(drawn >= observed - _TIE))) / (1 + len(drawn))

    def _drawn_gaps(
        self, name: str, model: Shape, count: int, random: np.random.Generator
    ) -> Floats:
        """Gaps times the root of the sample size, which a larger sample would leave much alike."""
        size = min(self._size, _LARGEST_DRAWN)
        values = self._rounded(model.draw((count, size), random), random)
        mean, cv, skew = self._moments(values)
        refit = shape(name, estimate(name, cv, skew))
        gaps = self._gaps(_ranks(values, _TEST_POINTS), lambda x: refit.cdf(x / mean))
        return gaps * float(np.sqrt(size))

    def _moments(self, values: Floats) -> tuple[Any, Any, Any]:
        """Each row's mean, cv and skewness, the last two without what rounding added."""
        mean = np.maximum(values.mean(axis=1, keepdims=True), 1e-12)
        centred = values - mean
        squares = centred * centred
        variance = squares.sum(axis=1, keepdims=True) / max(values.shape[1] - 1, 1)
        # Where rounding is nearly all of the spread, the correction no longer holds.
        variance = np.maximum(variance - self._rounding_variance, variance / 4 + 1e-30)
        third = (squares * centred).mean(axis=1, keepdims=True)
        return mean, np.sqrt(variance) / mean, third / variance**1.5

    def _rounded(self, values: Floats, random: np.random.Generator) -> Floats:
        if not self._steps.any():
            return values
        steps = random.choice(self._steps, size=values.shape[1], p=self._shares)
        offsets = random.random(values.shape) if self._from_stamps else 0.5
        return np.where(steps > 0, np.floor(values / (steps + 1e-100) + offsets) * steps, values)

    def _gaps(self, ranks: Ranks, cdf: Cdf) -> Floats:
        below, up_to = np.zeros_like(ranks.values), np.zeros_like(ranks.values)
        for step, share in zip(self._steps, self._shares, strict=True):
            if step == 0:
                smooth = share * cdf(ranks.values)
                below, up_to = below + smooth * (ranks.values > 0), up_to + smooth
            else:
                ticks = ranks.values / step
                up_to += share * self._share_up_to(np.floor(ticks + 1e-6), step, cdf)
                below += share * self._share_up_to(np.ceil(ticks - 1e-6) - 1, step, cdf)
        gaps = np.maximum(np.abs(ranks.below - below), np.abs(ranks.up_to - up_to))
        return np.asarray(gaps.max(axis=1))

    def _share_up_to(self, ticks: Floats, step: float, cdf: Cdf) -> Any:
        """The share of times that are recorded as at most this many steps."""
        if not self._from_stamps or step < self.cv / 5:
            return cdf((ticks + 0.5) * step)
        # A job starts anywhere between two ticks of the clock.
        return sum(w * cdf((ticks + node) * step) for node, w in zip(_NODES, _WEIGHTS, strict=True))


def _common_steps(steps: Floats, spread: float) -> tuple[Floats, Floats]:
    """The rounding steps that leave a mark and the share of each. The rest count as unrounded."""
    distinct, counts = np.unique(steps, return_counts=True)
    marks = distinct * counts / len(steps)
    kept = [at for at in np.argsort(-marks)[:_MOST_STEPS] if marks[at] > spread / 500]
    shares = counts[kept] / len(steps)
    if counts[kept].sum() == len(steps):
        return distinct[kept], shares
    return np.append(distinct[kept], 0.0), np.append(shares, 1 - shares.sum())


def _ranks(values: Floats, points: int) -> Ranks:
    ordered = np.sort(values, axis=1)
    size = ordered.shape[1]
    chosen = np.unique(np.linspace(0, size - 1, min(points, size)).round().astype(int))
    picked = ordered[:, chosen]
    pairs = list(zip(ordered, picked, strict=True))
    below = np.array([row.searchsorted(at * (1 - _TIE), "left") for row, at in pairs])
    up_to = np.array([row.searchsorted(at * (1 + _TIE), "right") for row, at in pairs])
    return Ranks(picked, below / size, up_to / size)
