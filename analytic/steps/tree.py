"""Ruling out every other assignment, with the free split of the undecided steps as the bound.

The cost of queues is not linear, so this is beyond an integer program. Steps are placed from the
longest down, and the choice with the least bound is always taken next.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count

from analytic.problem import UNDECIDED
from analytic.steps.assignment import fits, steps_of, undecided
from analytic.steps.sizing import Choice, Sizer


def exhaust(sizer: Sizer, bound: float, most: float) -> Iterator[float]:
    """Look at up to `most` choices, and yield the least cost still possible after each."""
    order, unsettled = count(), math.inf
    heap: list[tuple[float, int, Choice]] = [(bound, 0, {})]
    for looked in count():
        if not heap or heap[0][0] >= sizer.target or looked >= most:
            return
        bound, _, choice = heapq.heappop(heap)
        if (children := _children(sizer, choice)) is None:
            unsettled = min(unsettled, max(bound, sizer.size_exactly(choice)))
        elif len(children) > 1:
            bound = max(bound, sizer.bound(choice, sizer.target).bound)
        for child in children or ():
            heapq.heappush(heap, (bound, -next(order), child))
        yield min(unsettled, heap[0][0] if heap else math.inf)


def _children(sizer: Sizer, choice: Choice) -> list[Choice] | None:
    """The ways to decide one more thing; None if all is decided."""
    for at in sizer.problem.open_roles:
        if at not in choice:
            makes = sizer.problem.roles[at].makes
            return [{**choice, at: (m, undecided(m))} for m in makes if fits(m, undecided(m))]
        make, assignment = choice[at]
        if UNDECIDED in assignment:
            steps = steps_of(make)
            left = (step for step, group in enumerate(assignment) if group == UNDECIDED)
            step = max(left, key=steps.shares.__getitem__)
            # Of the empty groups that are alike, one stands for all.
            kinds = list(zip(make.lows, make.highs, steps.places, strict=False))
            empty = {kinds[g]: g for g in reversed(range(make.groups)) if g not in assignment}
            groups = sorted({*assignment, *empty.values()} - {UNDECIDED})
            placed = ((*assignment[:step], group, *assignment[step + 1 :]) for group in groups)
            return [{**choice, at: (make, each)} for each in placed if fits(make, each)]
    return None
