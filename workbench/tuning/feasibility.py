"""The sequential feasibility check: does the mean of a design's full sample reach a target?

The runs are doubled until the answer is clear, so they go where the doubt is. These decisions steer
the search and prove nothing: only the confirmation gives a verdict.
"""

from collections.abc import Callable, Sequence
from statistics import fmean

import numpy as np

import simulation
from workbench.tuning.sampling import FEWEST_RUNS

_CONFIDENCE = 0.8
"""Of each look. A wrong decision costs a little money or time, never a false verdict."""


def sequential_mean(
    first: Callable[[int], Sequence[float]], size: int, target: float, control: Sequence[float] = ()
) -> float:
    """An estimate of the mean of `size` runs, good enough to say on which side of `target` it is.

    `first(n)` gives the first n runs. `control` is a similar design's full sample on the same
    random numbers. It tells how lucky the first few were, which is then taken out of them.
    """
    count = FEWEST_RUNS
    while count < size:
        runs = np.array(first(count))
        if control:
            paired = runs - control[:count] + fmean(control)
            # A few runs may agree by chance, so the control's whole sample speaks for them too.
            runs = paired if paired.var() <= max(runs.var(), np.var(control)) else runs
        mean, low, high = simulation.t_interval(runs.tolist(), _CONFIDENCE)
        if not low < target <= high:
            return mean
        count *= 2
    return fmean(first(size))
