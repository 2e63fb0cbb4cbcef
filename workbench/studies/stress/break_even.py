"""How far one input can go before a design just meets demand.

The *effect* of going some distance is the share by which the time for a part grows, or for a design
that falls short, shrinks. It starts at 0, and the break-even is where it closes the design's gap.

Rough looks find a distance whose effect is past the gap and well clear of the noise. Full samples
measure that and a nearer one, and a curve through the two proposes the break-even.
A check then simulates there in long runs, and corrects the curve until the two agree.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import fmean

import simulation
from simulation.model.distributions import Floats
from workbench.models.findings import mix_plants
from workbench.studies.stress.comparison import LOCKED, Comparison
from workbench.studies.stress.fit import Look, Span, reaching
from workbench.studies.stress.inputs import Way, varied

_STRIDE = 3.0
"""From one distance to the next on the way out: 3 % becomes a hundredfold in eight steps."""

_STRIDE_TO_A_PEAK = 1.5
"""Changing a share helps only until another station fills, and a long stride could miss that."""

_CORRECTIONS = 3
"""Looks at the break-even itself. One that is still off after so many stays an estimate."""


@dataclass(frozen=True)
class BreakEven:
    """Distances along the `way`, whose end is at `reach`. None if it breaks nowhere before.

    It is `checked` if long runs there agreed with it.
    """

    way: Way
    reach: float
    span: Span | None = None
    deadlocks: bool = False
    checked: bool = False

    @property
    def tightness(self) -> float:
        return abs(self.way.change(self.span.distance)) if self.span else math.inf


def stride_of(way: Way, holds: bool) -> float:
    return _STRIDE_TO_A_PEAK if way.input.share and not holds else _STRIDE


def curves_of(comparison: Comparison, ways: Sequence[Way]) -> list["Curve"]:
    """A design that holds breaks with the first of its requirements, so each is followed alone.

    Together, they would show no effect until another became the tightest: no smooth curve.
    """
    alone = comparison.one_by_one() if comparison.cover >= 1 else [comparison]
    curves = [Curve(each, way) for each in alone for way in ways]
    for curve in curves:
        curve.propose()
    return curves


class Curve:
    """The effects of one way. `point` is its break-even, by all that has been simulated so far."""

    def __init__(self, comparison: Comparison, way: Way) -> None:
        design = comparison.design
        self._comparison, self._way, self._reach = comparison, way, way.reach(design)
        self.point = BreakEven(way, self._reach)
        self._mixes = cache(lambda at: mix_plants(varied(design, way.input, way.change(at))))
        self._sign = 1 if comparison.cover >= 1 else -1
        self._gap, self._step = abs(comparison.cover - 1), comparison.resolution
        self._rough = {0.0: 0.0}
        self._looks: list[Look] = []
        self._locks_at = math.inf

    @property
    def rank(self) -> tuple[float, float]:
        """The tightest first, and of those with no break-even, the one that came closest."""
        return self.point.tightness, -max(self._rough.values())

    def propose(self) -> None:
        less = max(self._gap - self._step, self._step)
        more = less + 2 * self._step
        far = self._reaching(more)
        if self._rough[far] < self._gap - self._step:
            return
        near = far * less / more
        while fmean(self._effects(self._sample(far))) <= self._gap:
            if far == self._reach:
                return
            near, far = far, min(far + 2 * (far - near), self._reach)
        if max(self._sample(far)) == LOCKED:  # the rough looks have closed in on where
            near = max(near, *(each for each in self._rough if each < far))
        are_full = self._comparison.rough == self._comparison.size
        for distance in {near, far, *(filter(None, self._rough) if are_full else ())}:
            self._enter(distance, self._sample(distance))
        self._fit()
        if self._way.input.kind == "demand":  # its check takes no runs
            self.check()

    def check(self) -> None:
        """First a little beyond the break-even, since a tuned design's gap is all but noise."""
        comparison, short = self._comparison, set(self._looks)
        if not self.point.deadlocks:
            beyond = self._span(self._gap + comparison.long_resolution).distance
            self._enter(beyond, comparison.long_covers(self._mixes(beyond), 0))
        for turn in range(1, _CORRECTIONS + 1):
            at, locks = self._fit().distance, self.point.deadlocks
            at = max(at, self._locks_at / 2) if locks else at
            look = self._enter(at, comparison.long_covers(self._mixes(at), turn))
            over, allowed = look.effect - self._gap, max(look.doubt, comparison.one_loop)
            if over > allowed:  # the short runs have misled it
                self._looks = [each for each in self._looks if each not in short]
            elif locks or over >= -allowed:
                if look.doubt:  # with no noise, what is left is the rounding to whole loops
                    self._fit()
                self.point = replace(self.point, checked=True)
                return
        self._fit()

    def _enter(self, distance: float, covers: Floats) -> Look:
        effects = self._effects(covers)
        mean = low = fmean(effects)
        if effects.min() < effects.max():
            mean, low, _ = simulation.t_interval(effects.tolist(), self._comparison.confidence)
        look = Look(distance, mean, mean - low)
        if max(covers) == LOCKED and self._sign > 0:
            self._locks_at = min(self._locks_at, distance)
        self._looks = [each for each in (*self._looks, look) if each.distance < self._locks_at]
        return look

    def _fit(self) -> Span:
        """If it deadlocks before any look falls short, the last that flowed is the break-even."""
        holds = all(each.effect <= self._gap for each in self._looks)
        locks = holds and self._locks_at <= self._reach
        safe = max((each.distance for each in self._looks), default=0.0)
        span = Span(safe, safe, self._locks_at) if locks else self._span(self._gap)
        self.point = replace(self.point, span=span, deadlocks=locks)
        return span

    def _span(self, effect: float) -> Span:
        doubt, confidence = self._comparison.doubt, self._comparison.confidence
        end = min(self._reach, self._locks_at)
        return reaching(self._looks, effect, doubt, confidence, self._sign > 0, end)

    def _reaching(self, aim: float) -> float:
        """A distance whose effect is roughly `aim`, or else the one that comes closest."""
        from scipy.optimize import brentq  # slow to import

        stride = stride_of(self._way, self._sign > 0)
        while all(self._miss(each, aim) < 0 for each in self._rough):
            if (last := max(self._rough)) == self._reach:
                return max(filter(None, self._rough), key=self._rough.__getitem__)
            self._miss(min(stride * last or aim, self._reach), aim)
        beyond = min(each for each in self._rough if self._miss(each, aim) >= 0)
        before = max(each for each in self._rough if each < beyond)
        brentq(self._miss, before, beyond, (aim,), rtol=1e-4)
        # At a jump, such as to a deadlock, the search may end on either side of it.
        return min(each for each in self._rough if self._miss(each, aim) >= 0)

    def _miss(self, distance: float, aim: float) -> float:
        """By a rough look. Within the resolution it is 0, lest the search chase the noise."""
        if distance not in self._rough:
            covers = self._sample(distance, self._comparison.rough)
            self._rough[distance] = fmean(self._effects(covers))
        off = self._rough[distance] - aim
        return 0.0 if abs(off) < self._step else off

    def _sample(self, distance: float, runs: int | None = None) -> Floats:
        return self._comparison.covers(self._mixes(distance), runs or self._comparison.size)

    def _effects(self, covers: Floats) -> Floats:
        """One for each run. They are linear in the runs' figures, so their mean is the effect."""
        mean = fmean(covers)
        return self._sign * (self._comparison.cover / mean * (2 - covers / mean) - 1)
