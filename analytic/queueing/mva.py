"""Exact mean value analysis, in a form that has no 1 - Σp cancellation.

Stations join one at a time. The stations so far act as one load-dependent server, and the chance
that the newcomer is empty follows from the two throughputs: p(0|n) = p(0|n-1) × X(n) / X_rest(n).
Every step adds or multiplies positive numbers. Probabilities are held as logarithms, because the
small ones, which would underflow at a large group, later grow into the ones that matter.
"""

from collections.abc import Sequence

import numpy as np

from analytic.jit import Floats, compiled


@compiled
def _join(rest: Floats, time: float, servers: int) -> tuple[Floats, float]:
    """Cycle times 1 / X(n) with one more station, and its mean pallets at the largest n."""
    cycles = np.zeros(len(rest))
    logs = np.full(servers, -np.inf)  # log p(j) for the j that leave a server free
    logs[0] = 0.0
    full, held = 0.0, 0.0  # the chance that all are busy, and the pallets held then
    for n in range(1, len(rest)):
        last = np.exp(logs[servers - 1])
        cycle = np.exp(logs[0]) * rest[n] + (last + full) * time / servers
        for j in range(min(n, servers - 1)):
            cycle += np.exp(logs[j]) * time / (j + 1)
        cycles[n] = cycle
        ratio = time / (servers * cycle)
        full, held = ratio * (last + full), ratio * (servers * last + full + held)
        for j in range(min(n, servers - 1), 0, -1):
            logs[j] = logs[j - 1] + np.log(time / (j * cycle))
        logs[0] += np.log(rest[n] / cycle)
    for j in range(servers):
        held += j * np.exp(logs[j])
    return cycles, held


def cycle_times(rest: Floats, stations: Sequence[tuple[float, int]]) -> Floats:
    """1 / X(n) when `stations`, each a time and a server count, join those of `rest`."""
    for time, servers in stations:
        if time > 0:
            rest = _join(rest, time, min(servers, len(rest)))[0]
    return rest


def mean_pallets(rest: Floats, stations: Sequence[tuple[float, int]]) -> list[float]:
    """Each station's mean pallets. Each must join last, so the list is halved recursively."""
    if len(stations) == 1:
        time, servers = stations[0]
        return [_join(rest, time, min(servers, len(rest)))[1] if time > 0 else 0.0]
    left, right = stations[: len(stations) // 2], stations[len(stations) // 2 :]
    return mean_pallets(cycle_times(rest, right), left) + mean_pallets(
        cycle_times(rest, left), right
    )
