"""Sequential feasibility determination, after Andradóttir and Kim.

The sum of a design's excesses over the target is followed until it leaves a triangle. A design far
from the target leaves at once, so the runs go where the answer is in doubt. Within `tolerance` of
the target either answer is acceptable. These decisions steer the search and prove nothing: only
the confirmation gives a verdict.
"""

import math
import statistics
from collections.abc import Sequence

FIRST_STAGE = 8

_ERROR = 0.1
_WIDTH = (FIRST_STAGE - 1) * ((2 * _ERROR) ** (-2 / (FIRST_STAGE - 1)) - 1)  # their h squared
_OBVIOUS = 3.5  # standard errors, at which the triangle is not waited for


def is_feasible(samples: Sequence[float], target: float, tolerance: float) -> bool | None:
    """Whether the samples' true mean reaches the target, or None if more are needed."""
    count, variance = len(samples), statistics.variance(samples)
    excess = math.fsum(samples) - count * target
    boundary = _WIDTH * variance / (2 * tolerance) - tolerance * count / 2
    if abs(excess) >= min(boundary, _OBVIOUS * math.sqrt(variance * count)):
        return excess >= 0
    return None


def steadied(samples: Sequence[float], control: Sequence[float]) -> Sequence[float]:
    """The samples, less the luck that they share with a design that has had more runs."""
    if len(control) <= len(samples):
        return samples
    mean = statistics.fmean(control)
    paired = [ours - theirs + mean for ours, theirs in zip(samples, control, strict=False)]
    return paired if statistics.variance(paired) < statistics.variance(samples) / 2 else samples
