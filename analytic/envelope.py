"""The envelope of an option: the most that any grouping and split of it passes at n pallets.

A type can be replaced by one load-dependent station (Norton's theorem), and raising such a
station's rates never lowers throughput while all rates are nondecreasing in n (Shanthikumar and
Yao). So the envelope bounds every grouping and split at once. It starts as the pooling bound,
which is free, and is refined only when a search finds that it matters.
"""

import math
from collections.abc import Iterable
from itertools import islice

import numpy as np

from analytic.case import NO_STATIONS, Option
from analytic.convolution import weights_of
from analytic.effort import Effort
from analytic.jit import Floats, compiled
from analytic.weights import from_rates, mean_of
from analytic.workloads import allocate

_MOST_GROUPINGS = 1500
"""With more groupings than this, refining costs more than it saves: pooling has to do."""

_TAIL = 1e-3
"""Populations less likely than this, against the likeliest, keep the pooling bound."""

_WORK = 4e6
"""About how many multiplications one refinement may take at full resolution."""

_MARGIN = 2e-8
"""Added to each solved log rate, to cover what the optimiser's tolerance leaves."""


class Envelope:
    def __init__(self, option: Option) -> None:
        self.option = option
        self.refined = option.duty.make.groups == 1
        self._listed: list[Floats] = [option.even_rows] if self.refined else []
        self._solved = np.empty(0)
        self._weights: dict[int, Floats] = {}

    def rates(self, size: int) -> Floats:
        """Throughput over demand with 0, 1, ... size - 1 pallets at this type."""
        return _rates(self.option.count, self.option.duty.load, self._solved, size)

    def weights(self, size: int) -> Floats:
        if size not in self._weights:
            self._weights[size] = from_rates(self.rates(size))
        return self._weights[size]

    @property
    def favourite(self) -> Floats:
        """The rows of the grouping that is best at this type's typical population."""
        return self._listed[0] if self._listed else self.option.even_rows

    def groupings(self) -> Iterable[Floats]:
        """The rows of every grouping: best first, unless there are too many to list."""
        duty = self.option.duty
        return self._listed or map(duty.rows, duty.groupings(self.option.count))

    @property
    def choices(self) -> float:
        return len(self._listed) or math.inf

    def refine(self, size: int, effort: Effort) -> None:
        if self.refined:
            return
        duty, count = self.option.duty, self.option.count
        groupings = list(islice(duty.groupings(count), _MOST_GROUPINGS + 1))
        if len(groupings) <= _MOST_GROUPINGS:
            tables = np.array([duty.rows(servers) for servers in groupings])
            self._solve(tables, size, effort)
        self.refined = True

    def _solve(self, tables: Floats, size: int, effort: Effort) -> None:
        duty = self.option.duty
        typical, last = _populations(tables, size)
        values, evaluations = _rank(tables, typical)
        order = np.argsort(-values, kind="stable")
        listed = list(tables[order])
        tables = tables[order]  # a copy: the sweep moves the loads away from the typical ones
        first = max(2, int(duty.load - 3 * math.sqrt(duty.load)))
        work = len(tables) * (last - first) * last * (self.option.count + 8 * duty.make.groups) / 8
        slack = int(max(work, 0) / _WORK / 8)
        stride = 1 + int(max(work, 0) / len(tables) / _WORK / 8)
        solved, reached = np.full(last + 1, np.inf), np.full(last + 1, -np.inf)
        latest = np.full(len(tables), np.inf)
        for high in range(last, first - 1, -16 * stride):
            effort.check_time()
            low = max(first, high - 16 * stride + 1)
            evaluations += _sweep(tables, latest, reached, solved, high, low, stride, slack)
        effort.throughput += evaluations
        self._listed, self._solved, self._weights = listed, np.exp(solved + _MARGIN), {}


class Envelopes(dict[Option, Envelope]):
    """Each option's envelope, made on first use and shared by all cases."""

    def __missing__(self, option: Option) -> Envelope:
        self[option] = Envelope(option)
        return self[option]


@compiled
def _rates(count: int, load: float, solved: Floats, size: int) -> Floats:
    rates = np.zeros(size)
    for n in range(1, size):
        rate = min(n, count) / load
        if n < len(solved):
            rate = min(rate, solved[n])
        rates[n] = max(rate, rates[n - 1])
    return rates


@compiled
def _populations(tables: Floats, size: int) -> tuple[int, int]:
    """The mean and the highest likely population of the least congested grouping."""
    typical, last = float(size), size - 1
    for table in tables:
        weights = weights_of(table, size)
        if mean_of(weights) < typical:
            typical, last = mean_of(weights), size - 1
            while weights[last] < _TAIL:
                last -= 1
    return int(typical) + 1, last


@compiled
def _rank(tables: Floats, pallets: int) -> tuple[Floats, int]:
    values, evaluations = np.empty(len(tables)), 0
    for g in range(len(tables)):
        values[g], count = allocate(tables[g], NO_STATIONS.copy(), pallets, np.inf, 1e-10)
        evaluations += count
    return values, evaluations


@compiled
def _sweep(
    tables: Floats,
    latest: Floats,
    reached: Floats,
    solved: Floats,
    high: int,
    low: int,
    stride: int,
    slack: int,
) -> int:
    """Bound the log rate at each population from `high` down to `low`.

    A grouping's `latest` value, found at a higher population, bounds it here too. It is solved
    again only when that bound exceeds what the best grouping has `reached` with `slack` more
    pallets, so most groupings are passed over most of the time.
    """
    evaluations, alone = 0, np.ones(1)
    for n in range(high, low - 1, -1):
        bound = -np.inf
        for g in range(len(tables)):
            rival = reached[min(n + slack, len(reached) - 1)] if g > 0 else -np.inf
            if (high - n) % stride == 0 and latest[g] > max(rival, reached[n]):
                value, count = allocate(tables[g], alone, n, np.inf, 1e-10)
                evaluations += count
                if value > -np.inf:
                    latest[g] = value
                    reached[n] = max(reached[n], value)
            bound = max(bound, latest[g])
        solved[n] = bound
    return evaluations
