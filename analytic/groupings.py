"""The ways to divide a type's machines among its groups so that each can carry its load."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.jit import Floats
from analytic.problem import TOLERANCE, Make
from analytic.queueing.convolution import FIRST, HIGH, LOAD, LOW, SERVERS
from analytic.queueing.work_split import balance


def rows_for(servers: Sequence[int], lows: Sequence[float], highs: Sequence[float]) -> Floats:
    """One type's rows of a network table, with every load at its lower bound."""
    rows = np.zeros((len(servers), 5))
    rows[:, SERVERS] = servers
    rows[:, LOAD] = rows[:, LOW] = lows
    rows[:, HIGH] = highs
    rows[0, FIRST] = 1.0
    return rows


@dataclass(frozen=True)
class Duty:
    """A make's work at the demand rate, counted in machines kept busy.

    A group must have *strictly* more machines than load, as in bounds (9): `ceiling` is the
    highest utilisation allowed. Only a station that is alone in its network can reach 1.
    """

    make: Make
    demand: float
    ceiling: float = 1 - TOLERANCE

    @cached_property
    def load(self) -> float:
        return self._as_load(self.make.workload)

    @cached_property
    def lows(self) -> tuple[float, ...]:
        return tuple(self._as_load(low) for low in self.make.lows)

    @cached_property
    def highs(self) -> tuple[float, ...]:
        return tuple(self._as_load(high) for high in self.make.highs)

    @cached_property
    def group_minimums(self) -> tuple[int, ...]:
        """S^B_ci."""
        return tuple(self.servers_for(low) for low in self.lows)

    @cached_property
    def smallest(self) -> tuple[int, ...]:
        """A grouping with the fewest machines that can carry the load: at least K^B_c."""
        servers = list(self.group_minimums)
        while not self.can_carry(servers):
            # Capacity is concave in each group's machines, so the greedy choice is exact.
            gains = [
                (round(self._carried(i, count + 1) - self._carried(i, count), 12), -count, -i)
                for i, count in enumerate(servers)
            ]
            gain, _, group = max(gains)
            if gain <= 0:
                raise ValueError(f"the upper bounds of {self.make.name} sum to less than its work")
            servers[-group] += 1
        return tuple(servers)

    @property
    def fewest(self) -> int:
        return max(sum(self.smallest), self.make.min_count)

    @property
    def most_useful(self) -> int:
        """A count beyond which no pallet would ever wait less, to within rounding."""
        roomy = sum(math.ceil(high + 8 * math.sqrt(high) + 12) for high in self.highs)
        return max(roomy, self.fewest)

    def servers_for(self, load: float) -> int:
        return max(1, math.ceil(load / self.ceiling))

    def can_carry(self, servers: Sequence[int]) -> bool:
        return self._suffices(sum(self._carried(i, count) for i, count in enumerate(servers)))

    def rows(self, servers: Sequence[int]) -> Floats:
        """A grouping's rows of a network table, with the work split for the most capacity."""
        highs = [self._carried(i, count) for i, count in enumerate(servers)]
        rows = rows_for(servers, self.lows, highs)
        balance(rows, self.load)
        return rows

    def even_grouping(self, count: int) -> tuple[int, ...]:
        """A grouping that can carry the load, each spare machine given to the busiest group."""
        if self.make.groups == 1:
            return (count,)
        servers = list(self.smallest)
        for _ in range(count - sum(servers)):
            rows = self.rows(servers)
            servers[int(np.argmax(np.round(rows[:, LOAD] / rows[:, SERVERS], 9)))] += 1
        for bounds in set(self._bounds):
            twins = [i for i, other in enumerate(self._bounds) if other == bounds]
            for i, size in zip(twins, sorted(servers[i] for i in twins)[::-1], strict=True):
                servers[i] = size
        return tuple(servers)

    def groupings(self, count: int) -> Iterator[tuple[int, ...]]:
        """Every grouping that can carry the load, the most unbalanced first.

        Groups with the same bounds are interchangeable, so their sizes never increase.
        """
        return self._extend((), count, 0.0)

    def _extend(self, sizes: tuple[int, ...], left: int, held: float) -> Iterator[tuple[int, ...]]:
        group, bounds = len(sizes), self._bounds
        if group == len(bounds):
            yield sizes
            return
        twins = [size for i, size in enumerate(sizes) if bounds[i] == bounds[group]]
        most = min([left - sum(self.group_minimums[group + 1 :]), *twins[-1:]])
        least = self.group_minimums[group]
        if len(set(bounds[group:])) == 1:
            least = max(least, math.ceil(left / (len(bounds) - group)))
        room = sum(self.highs[group + 1 :])
        for size in range(most, least - 1, -1):
            carried = held + self._carried(group, size)
            if self._suffices(carried + min(room, (left - size) * self.ceiling)):
                yield from self._extend((*sizes, size), left - size, carried)

    @cached_property
    def _bounds(self) -> list[tuple[float, float]]:
        return list(zip(self.lows, self.highs, strict=True))

    def _carried(self, group: int, servers: int) -> float:
        return min(self.highs[group], servers * self.ceiling)

    def _suffices(self, capacity: float) -> bool:
        return capacity >= self.load * (1 - 1e-11)

    def _as_load(self, workload: float) -> float:
        return self.demand * workload / self.make.available
