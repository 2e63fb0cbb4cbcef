"""How far one input can go before a design just meets demand.

The *effect* of going some distance is the share by which the time for a part grows, or for a design
that falls short, shrinks. It starts at 0, and the break-even is where it closes the design's gap.

Rough looks find two distances whose effects stand clear of the noise and, if the gap does too, lie
on either side of it. Full samples measure both, and a power law through them gives the answer.
Looking at the break-even itself would not do: for a tuned design its effect drowns in the noise.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean

import simulation
from analytic.problem import TOLERANCE
from simulation.model.distributions import Floats
from workbench.models.needs import needs
from workbench.studies.stress.comparison import LOCKED, Comparison
from workbench.studies.stress.inputs import Way, varied

_STRIDE = 3.0
"""From one distance to the next on the way out: 3 % becomes a hundredfold in eight steps."""

_STRIDE_TO_A_PEAK = 1.5
"""Changing a share helps only until another station fills, and a long stride could miss that."""

_OVERFLOW = 100.0
"""An exponent far past the end of any way, for a curve that is all but flat."""


@dataclass(frozen=True)
class BreakEven:
    """Distances along the `way`, whose end is at `reach`. None if it breaks nowhere before."""

    way: Way
    reach: float
    deadlocks: bool = False
    distance: float | None = None
    nearest: float | None = None
    farthest: float | None = None


def break_even(comparison: Comparison, ways: Sequence[Way]) -> BreakEven:
    """A design that holds breaks with the first of its needs, so each is followed alone.

    Together, they would show no effect until another need became the tightest: no power law.
    """
    alone = comparison.need_by_need() if comparison.cover >= 1 else [comparison]
    found = (_on_the_shortest_way(each, ways) for each in alone)
    return min(found, key=lambda each: math.inf if each.distance is None else each.distance)


def _on_the_shortest_way(comparison: Comparison, ways: Sequence[Way]) -> BreakEven:
    curves = [_Curve(comparison, way) for way in ways]
    return min(curves, key=lambda curve: (curve.lacking, curve.near)).break_even()


class _Curve:
    def __init__(self, comparison: Comparison, way: Way) -> None:
        design = comparison.design
        self._comparison, self._way, self.reach = comparison, way, way.reach(design)
        self._needs = cache(lambda at: needs(varied(design, way.input, way.change(at))))
        self._sign = 1 if comparison.cover >= 1 else -1
        self._gap, self._step = abs(comparison.cover - 1), comparison.resolution
        self._looks = {0.0: 0.0}
        self._aim = max(self._gap - self._step, self._step)
        self._stride = _STRIDE_TO_A_PEAK if way.input.share and self._sign < 0 else _STRIDE
        self.near = self._reaching(self._aim)
        self.lacking = max(self._aim - max(self._looks.values()) - self._step / 3, 0.0)

    def break_even(self) -> BreakEven:
        near, far = self.near, self._reaching(self._aim + 2 * self._step)
        if self._looks[far] < self._gap - self._step:
            return BreakEven(self._way, self.reach)
        if near >= far:
            near = max(each for each in self._looks if each < far) or far / 2
        while fmean(self._effects(far)) <= self._gap:
            if far == self.reach:
                return BreakEven(self._way, self.reach)
            near, far = far, min(far + 2 * (far - near), self.reach)
        return self._between(near, far)

    def _between(self, near: float, far: float) -> BreakEven:
        comparison, gap = self._comparison, self._gap
        at_near, at_far = self._effects(near), self._effects(far)
        locks = max(comparison.covers(self._needs(far), comparison.size)) == LOCKED
        if locks and fmean(at_near) <= gap:
            return BreakEven(self._way, self.reach, locks, near, near, far)
        # An effect that is lost in the noise is small, but a power law needs more than none.
        less = max(fmean(at_near), float(at_near.std()) / math.sqrt(len(at_near)))
        law = _Law.through(near, less, far, fmean(at_far), is_harm=self._sign > 0)
        if comparison.size == 1:  # with nothing random, the curve is made of straight lines
            found, doubt = law.straight, comparison.doubt
            ends = [found(gap - doubt), found(gap + doubt)]
        else:
            weight = law.weight(gap)
            errors = weight * at_far / law.more + (1 - weight) * at_near / law.less
            mean, low, _ = simulation.t_interval(errors.tolist(), comparison.confidence)
            found, effects = law.distance, _widened(gap, comparison.doubt, mean - low)
            ends = [found(each) for each in effects]
            if gap < law.less - self._step / 2:  # it was not seen there, and may not bend at all
                ends += [law.near * each / law.less for each in effects]
        distances = (min(max(at, 0.0), self.reach) for at in (found(gap), min(ends), max(ends)))
        return BreakEven(self._way, self.reach, locks, *distances)

    def _reaching(self, aim: float) -> float:
        """A distance whose effect is roughly `aim`, or else the one that comes closest."""
        from scipy.optimize import brentq  # slow to import

        while all(self._miss(each, aim) < 0 for each in self._looks):
            if (last := max(self._looks)) == self.reach:
                return max(filter(None, self._looks), key=self._looks.__getitem__)
            self._miss(min(self._stride * (last or aim), self.reach), aim)
        beyond = min(each for each in self._looks if self._miss(each, aim) >= 0)
        before = max(each for each in self._looks if each < beyond)
        brentq(self._miss, before, beyond, (aim,), rtol=1e-4)
        # At a jump, such as to a deadlock, the search may end on either side of it.
        return min(each for each in self._looks if self._miss(each, aim) >= 0)

    def _miss(self, distance: float, aim: float) -> float:
        """By a rough look. Within a third of the resolution it is 0, which ends the search."""
        if distance not in self._looks:
            self._looks[distance] = fmean(self._effects(distance, self._comparison.rough))
        off = self._looks[distance] - aim
        return 0.0 if abs(off) < self._step / 3 else off

    def _effects(self, distance: float, runs: int | None = None) -> Floats:
        """One for each run. They are linear in the runs' figures, so their mean is the effect."""
        comparison = self._comparison
        covers = comparison.covers(self._needs(distance), runs or comparison.size)
        mean = fmean(covers)
        return self._sign * (comparison.cover / mean * (2 - covers / mean) - 1)


def _widened(gap: float, doubt: float, relative: float) -> list[float]:
    """The ends of the gap's interval, with a `relative` error added on the law's log scale."""
    ends = (gap - doubt, -1), (gap + doubt, 1)
    return [
        gap * math.exp(side * min(math.hypot(math.log(end / gap), relative), _OVERFLOW))
        if min(end, gap) > 0
        else max(end, 0.0)
        for end, side in ends
    ]


@dataclass(frozen=True)
class _Law:
    """An effect of `less` at the distance `near`, and of `more` at `far`."""

    near: float
    less: float
    far: float
    more: float

    @classmethod
    def through(cls, near: float, less: float, far: float, more: float, is_harm: bool) -> "_Law":
        """Noise can put the nearer point where no curve could be. It is then set on the chord.

        An effect grows with the distance, and harm at least in proportion to it.
        """
        chord = more * near / far
        return cls(near, less if 0 < less < (chord if is_harm else more) else chord, far, more)

    def weight(self, effect: float) -> float:
        """Where an effect lies on a log scale from the nearer point (0) to the farther (1)."""
        return math.log(max(effect, TOLERANCE) / self.less) / math.log(self.more / self.less)

    def distance(self, effect: float) -> float:
        if effect <= 0:
            return 0.0
        growth = self.weight(effect) * math.log(self.far / self.near)
        return self.near * math.exp(min(growth, _OVERFLOW))

    def straight(self, effect: float) -> float:
        return self.near + (self.far - self.near) * (effect - self.less) / (self.more - self.less)
