"""The sequential feasibility check: does the mean of a design's full sample reach a target?

The runs are doubled until it clearly does not, so few go to the hopeless. None passes early: a few
lucky runs would send the search after ever fewer pallets, and each would then fail in full.
These decisions steer the search and prove nothing: only the confirmation gives a verdict.
"""

from collections.abc import Callable, Sequence

import numpy as np

import simulation
from workbench.tuning.sampling import FEWEST_RUNS

_CONFIDENCE = 0.8
"""Of each look. A wrong decision costs a little money or time, never a false verdict."""


def early_mean(
    first: Callable[[int], Sequence[float]], size: int, target: float, shared: Sequence[float] = ()
) -> float | None:
    """A mean that is clearly below `target`, or None if all `size` runs are called for.

    `first(n)` gives the first n runs. `shared` is by how much each run of a similar design, on the
    same random numbers, beat that design's mean. It is taken out of these runs too.
    """
    count = min(FEWEST_RUNS, size // 2)  # the runs of a small sample are long, and so steady
    while count < size:
        runs = np.array(first(count))
        if len(runs) < count:  # the sample proved to be full sooner
            break
        if len(shared) >= count:
            paired = runs - shared[:count]
            # A few runs may agree by chance, so the other's whole sample speaks for them too.
            runs = paired if paired.var() <= max(runs.var(), np.var(shared)) else runs
        mean, _, high = simulation.t_interval(runs.tolist(), _CONFIDENCE)
        if high < target:
            return mean
        count *= 2
    return None
