"""The shares with which a pool's CQN makes the most, found among the roles' workloads.

The time for a part is convex in those workloads, and in proportion to them. So Newton's step for
its square leads to the workloads of least norm, which are a blend of a few vertices: ways to send
each step to one role. And each gradient, taken as prices for work, bounds what any shares can make.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analytic.choice.pool import Outline, Pool
from analytic.choices import Choices, Flags
from analytic.groupings import rows_for
from analytic.jit import Floats
from analytic.queueing.convolution import LOAD, log_throughput

_NO_STATIONS = np.ones(1)

_STEPS = 200
"""Of Newton's. A dozen are usual."""

_VERTICES = 60
"""Sought in one step, at most."""

_PRECISION, _TINY = 1e-11, 1e-100


class Balance(NamedTuple):
    """With the roles' `work`, the CQN makes this `cover` of demand, and more pallets would approach
    the `capacity`. With no shares could those two pass `best_cover` and `best_capacity`.
    `prices` are what a unit more of each role's work would add to the time for a part.
    """

    work: Floats
    cover: float
    best_cover: float
    capacity: float
    best_capacity: float
    prices: Floats


class Balancer:
    """For one mix. It starts from what it last found with the same roles."""

    def __init__(self, pool: Pool, mix: int) -> None:
        self._pool, self._mix = pool, mix
        self._blends: dict[bytes, _Blend] = {}

    def best(
        self, outline: Outline, pallets: int, is_enough: Callable[[Balance], bool] = lambda _: False
    ) -> Balance | None:
        """None if what is bought cannot do every step."""
        pool, choices = self._pool, self._pool.choices[self._mix]
        counts = np.array([pick.count for pick in outline], float)
        bought: Flags = pool.loading @ (counts == 0) == 0
        if not choices.can_do(bought):
            return None
        network = _Network(pool, outline, self._mix, pallets)
        if (key := bought.tobytes()) not in self._blends:
            self._blends[key] = _Blend(choices, bought, network.scale)
        blend = self._blends[key]
        work, damping, best_cover, best_capacity = blend.work, 1.0, np.inf, np.inf
        time, slopes = network.time(work)
        for _ in range(_STEPS):
            least = max(float(slopes @ (vertex := blend.cheapest(slopes))), _TINY)
            best_cover = min(best_cover, 1 / least)
            best_capacity = min(best_capacity, network.worth / least)
            found = Balance(
                work, 1 / time, best_cover, network.capacity(work), best_capacity, slopes
            )
            if time * best_cover <= 1 + _PRECISION or is_enough(found):
                break
            metric = network.metric(work, time, slopes, damping)
            step = blend.nearest(metric, vertex, time * (time - least)) - work
            if (descent := float(slopes @ step)) >= 0:
                break
            share, time, slopes = _along(network, work, step, descent)
            damping = float(np.clip(damping / share, damping / 4, damping * 4))
            work = blend.work = work + min(share, 1.0) * step
        return found


def _along(
    network: "_Network", work: Floats, step: Floats, descent: float
) -> tuple[float, float, Floats]:
    """The share of the step at which the time is least, and the time and its slopes that far.

    A share above 1 is only estimated, and the figures are those of the whole step.
    """
    low, high, share = 0.0, 1.0, 1.0
    time, slopes = network.time(work + step)
    if (slope := float(slopes @ step)) <= -descent / 2:
        return max(descent / min(descent - slope, descent / 4), 1.0), time, slopes
    for _ in range(40):
        low, high = (share, high) if slope < 0 else (low, share)
        time, slopes = network.time(work + (share := (low + high) / 2) * step)
        if abs(slope := float(slopes @ step)) <= -descent / 2:
            break
    return share, time, slopes


class _Network:
    """The CQN of an outline, as a function of its roles' work."""

    def __init__(self, pool: Pool, outline: Outline, mix: int, pallets: int) -> None:
        counts = np.array([pick.count for pick in outline], float)
        busy, there = pool.busy(outline, mix), counts > 0
        self._loading, self._extra = (pool.loading * busy)[:, there], (pool.extra * busy)[there]
        self._servers, self._pallets = counts[there], pallets
        self._table = rows_for(self._servers.tolist(), [0.0] * there.sum(), [0.0] * there.sum())
        self.scale: Floats = np.append(self._loading @ (1 / self._servers), 1.0)
        self._loading = np.vstack([self._loading, self._extra])

    def time(self, work: Floats) -> tuple[float, Floats]:
        """Demand over throughput, and its gradient. The work ends in a 1, for that of the fleet."""
        loads, gradient = work @ self._loading, np.empty(len(self._servers))
        reference = min(self._pallets / loads.sum(), self.capacity(work))
        self._table[:, LOAD] = loads * reference
        time = np.exp(-log_throughput(self._table, _NO_STATIONS, self._pallets, gradient))
        self._gradient = np.maximum(-gradient * time, 0.0)
        return float(time / reference), self._loading @ self._gradient

    def capacity(self, work: Floats) -> float:
        return float(1 / (work @ self._loading / self._servers).max())

    @property
    def worth(self) -> float:
        """Of all its machines' time, with the latest slopes as prices."""
        return float(self._gradient @ self._servers)

    def metric(self, work: Floats, time: float, slopes: Floats, damping: float) -> Floats:
        """A root of the Hessian of half the time's square, were each station's queue on its own."""
        loads = work @ self._loading
        slack = self._servers * time - loads + self._servers * time / self._pallets
        stiffness = self._gradient + self._gradient.max() * 1e-6
        rows = self._loading * np.sqrt(2 * damping * time * stiffness / slack)
        along = work @ rows
        rows -= np.outer(rows @ along, along) / (along @ along)
        return np.vstack([slopes, rows.T])


class _Blend:
    """The vertices in use for one set of roles that are bought, and the latest blend of them."""

    def __init__(self, choices: Choices, bought: Flags, prices: Floats) -> None:
        self._choices, self._barred = choices, np.where(bought, 0.0, np.inf)
        self.work = self.cheapest(prices)
        self._vertices = self.work[None]

    def cheapest(self, prices: Floats) -> Floats:
        return np.append(self._choices.cheapest(prices[:-1] + self._barred), 1.0)

    def nearest(self, metric: Floats, vertex: Floats, gap: float) -> Floats:
        """The work of least norm, to within a small part of the `gap`: Wolfe's method."""
        from scipy.optimize import nnls  # slow to import

        aim = np.eye(1, len(metric) + 1, len(metric))[0]
        vertices = np.vstack([self._vertices, self.work, vertex])
        for _ in range(_VERTICES):
            table = np.vstack([metric @ vertices.T, np.ones(len(vertices))])
            weights = nnls(table, aim, maxiter=100 * len(vertices))[0]
            work: Floats = weights @ vertices / weights.sum()
            prices = metric @ work @ metric
            self._vertices, vertex = vertices[weights > 0], self.cheapest(prices)
            if prices @ (work - vertex) <= gap / 10:
                break
            vertices = np.vstack([self._vertices, vertex])
        return work
