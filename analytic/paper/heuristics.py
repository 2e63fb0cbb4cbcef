"""The paper's two heuristic rules. Both rest on conjectures that tight bounds can break."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.case import Option, split_by_role
from analytic.jit import Floats
from analytic.queueing.convolution import LOAD

Counts = tuple[int, ...]
Grouping = tuple[Counts, ...]

_LOOK_BACK = 64


class ConcavityRule:
    """Heuristic 1: if f(K) is concave, two failures on a line show how far failure extends."""

    def __init__(self) -> None:
        self._known: dict[Counts, float] = {}  # the paper's list theta
        self._fathomed: dict[Counts, int] = {}  # its list psi, as the most pallets that fail

    def too_few(self, counts: Counts) -> int:
        """The most pallets with which these counts are expected to fail."""
        return max(
            (
                pallets
                for larger, pallets in self._fathomed.items()
                if all(map(int.__le__, counts, larger))
            ),
            default=0,
        )

    def record(self, counts: Counts, pallets: int, ratio: float) -> None:
        """Note that f(K) / d was `ratio`, below 1, and extrapolate along each axis."""
        point = (*counts, pallets)
        self._known[point] = ratio
        for axis, here in enumerate(point):
            for back in range(1, min(here, _LOOK_BACK)):
                earlier = self._known.get((*point[:axis], here - back, *point[axis + 1 :]))
                if earlier is not None:
                    slope = max((ratio - earlier) / back, 1e-15)
                    reach = here + math.ceil((1 - ratio) / slope - 1e-6) - 1
                    far = (*point[:axis], reach, *point[axis + 1 :])
                    self._fathomed[far[:-1]] = max(far[-1], self._fathomed.get(far[:-1], 0))
                    break


class UnbalanceRule:
    """Heuristic 2: where no workload bound binds, the more unbalanced grouping is the better."""

    def __init__(self, options: Sequence[Option]) -> None:
        self._duties = [option.duty for option in options]
        self._solved: list[tuple[Grouping, list[bool]]] = []

    def record(self, grouping: Grouping, table: Floats) -> None:
        interior = [
            len(set(duty.lows)) == len(set(duty.highs)) == 1
            and bool(np.all(rows[:, LOAD] > duty.lows[0] + 1e-9))
            and bool(np.all(rows[:, LOAD] < duty.highs[0] - 1e-9))
            for duty, rows in zip(self._duties, split_by_role(table), strict=True)
        ]
        if any(interior):
            self._solved.append((grouping, interior))

    def eliminates(self, grouping: Grouping) -> bool:
        return any(
            all(
                theirs == ours or (free and theirs > ours)
                for theirs, ours, free in zip(solved, grouping, interior, strict=True)
            )
            for solved, interior in self._solved
        )
