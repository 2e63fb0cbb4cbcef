"""How far one input can go before a design with orders changes its verdict.

The share on time moves in steps and has flat stretches, so no curve is fitted to it. The break-even
lies between the last distance that surely keeps the design's verdict and the first that surely
turns it, and those two close in by halves.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

from sizing_core.requirements import TOLERANCE
from workbench.models.design import Design
from workbench.studies.stress.break_even import BreakEven, stride_of
from workbench.studies.stress.delivering import Delivering, Seen
from workbench.studies.stress.fit import Span
from workbench.studies.stress.inputs import Way, varied

_FIRST = 0.03
"""The first distance that is tried. A tuned design breaks before it."""

_ROUGHLY, _CLOSELY, _LEAST = 0.25, 0.05, 1e-3
"""A stretch is not halved below these shares of its distance, for an estimate and for a check, nor
below a distance that no report shows."""

_UNSEEN = 0.55
"""Once some looks are too close to call, this share of the range may be left on either side."""


class Bisection:
    """`point` is the break-even of one way: by short looks, and by long ones once it is checked."""

    def __init__(self, delivering: Delivering, way: Way) -> None:
        self._delivering, self._way, self._reach = delivering, way, way.reach(delivering.design)
        self.point = self._search(delivering.short_look, [min(_FIRST, self._reach)], _ROUGHLY)

    @property
    def rank(self) -> tuple[float, float]:
        return self.point.tightness, 0.0

    def check(self) -> None:
        first = self.point.span[1:] if self.point.span else [self._reach]
        self.point = self._search(self._delivering.long_look, first, _CLOSELY)
        self.point = replace(self.point, checked=self.point.span is not None)

    def _search(
        self, look: Callable[[Design], Seen], first: Iterable[float], finest: float
    ) -> BreakEven:
        way, design, holds = self._way, self._delivering.design, self._delivering.holds
        seen, due = {0.0: self._delivering.own}, [each for each in first if each]
        while due:
            seen |= {at: look(varied(design, way.input, way.change(at))) for at in due}
            near, *unsure, far = self._range(seen)
            if not self._turns(seen[far]):
                is_close = seen[far].verdict == "marginal"
                further = 2 * far - near if is_close else stride_of(way, holds) * far
                due = [min(further, self._reach)] if far < self._reach else []
                continue
            ends = [(near, min([*unsure, far])), (max([near, *unsure]), far)]
            start, end = max(ends, key=lambda each: each[1] - each[0])
            is_wide = end - start > max(_UNSEEN * (far - near), finest * far, _LEAST)
            due = [(start + end) / 2] if is_wide else []
        between = [near, *unsure, far]
        crossed = (at for at in between[1:] if (seen[at].cover + TOLERANCE >= 1) != holds)
        if (after := next(crossed, None)) is None:
            return BreakEven(way, self._reach)
        before = between[between.index(after) - 1]
        at = before if holds else after  # of a step, the side that passes
        if "marginal" in (seen[before].verdict, seen[after].verdict):
            gap, drop = (seen[before].cover - each for each in (1, seen[after].cover))
            at = before + (after - before) * min(max(gap / drop, 0.0), 1.0)
        return BreakEven(way, self._reach, Span(at, near, far), seen[far].verdict == "deadlock")

    def _range(self, seen: dict[float, Seen]) -> list[float]:
        """The looks from the last sure one to the first that turns the verdict, if any does."""
        far = min((at for at in seen if self._turns(seen[at])), default=max(seen))
        near = max((at for at in seen if at < far and seen[at].verdict != "marginal"), default=0.0)
        return sorted(at for at in seen if near <= at <= far)

    def _turns(self, seen: Seen) -> bool:
        return seen.verdict != "marginal" and (seen.verdict == "meets") != self._delivering.holds
