"""The exact throughput of a plant without randomness.

Counting loops over a window is off by up to a few loops, which matters when a design makes
exactly the demand. Such a plant usually repeats itself, or keeps its bottleneck busy for good.
"""

import numpy as np

from simulation.model.codes import BUSY
from simulation.model.distributions import Floats
from simulation.model.loads import Loads

_ROUNDING = 1e-11
_REPEATS = 3


def exact_rate(
    ends: Floats, shares: Floats, load: Loads, pallets: int, week: float | None, balanced: bool
) -> float | None:
    """Loops per unit of time, from the latest loop ends and each station's time shares."""
    if len(ends) < _REPEATS * (pallets + 1):
        return None
    if not (balanced or any(load.failures)):
        limiting = load.work * load.rate >= load.servers * load.on_shift * (1 - _ROUNDING)
        if (shares[limiting, BUSY] >= load.on_shift[limiting] * (1 - _ROUNDING)).any():
            return load.rate
    for settled in (ends, ends[len(ends) // 2 :]):
        if len(settled) > _REPEATS * pallets and _spans_failures(settled, load):
            rate = _repeating_rate(settled, week)
            if rate is not None and (balanced or rate <= load.rate * (1 + 1e-9)):
                return rate
    return None


def _spans_failures(ends: Floats, load: Loads) -> bool:
    """A quiet stretch between two breakdowns repeats too, but is not the long run."""
    return all(
        ends[-1] - ends[0] >= _REPEATS * (failures.mtbf + failures.mttr)
        if failures.by_calendar
        else len(ends) * work / servers >= _REPEATS * failures.mtbf
        for work, servers, failures in zip(load.work, load.servers, load.failures, strict=True)
        if failures and work
    )


def _repeating_rate(ends: Floats, week: float | None) -> float | None:
    """If every loop ends a fixed time after the one `lag` loops before it, their ratio.

    With hours that time must be whole weeks, or the pattern could still drift into a closed spell.
    """
    tolerance = _ROUNDING * ends[-1]
    lags = np.arange(1, len(ends) // _REPEATS + 1)
    first, last = ends[lags] - ends[0], ends[-1] - ends[-1 - lags]
    possible = (abs(first - last) <= tolerance) & (first > tolerance)
    if week:
        possible &= abs(first - np.round(first / week) * week) <= tolerance
    for lag in lags[possible].tolist():
        if np.ptp(ends[lag:] - ends[:-lag]) <= tolerance:
            loops = (len(ends) - 1) // lag * lag
            return float(loops / (ends[-1] - ends[-1 - loops]))
    return None
