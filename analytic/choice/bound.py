"""Every outline that could be cheaper, the most hopeful first, under a bound that only rises.

Work is given a price at each station. Every step then goes where it costs least, and each station
alone decides how much work to take on. The sum is a bound whatever the prices are, so a few steps
towards those that clear the market are enough. See docs/maintainers/bounds.md.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from analytic.choice.pool import Outline, Pool
from analytic.jit import Floats

_LADDER = np.array([0.0, 0.3, 0.5, 0.65, 0.8, 0.9, 1.0, 1.07, 1.15, 1.3, 1.5, 2.0, 4.0, 1e3])
"""Multiples of a price, which are all tried."""

_ASCENTS = 8
"""Steps on the prices of one node."""


class _Node(NamedTuple):
    """`path` numbers the picks so far. Each mix has a row of `prices`, and a bound of its own."""

    bound: float
    number: int
    path: tuple[int, ...]
    prices: Floats
    is_priced: bool


class Tree:
    """Best first over each station's make and count, for one pool that has no crews."""

    def __init__(self, pool: Pool, step: Callable[[], None]) -> None:
        self._pool, self._step, self._numbers = pool, step, count()
        self._markets = [_Market(pool, mix) for mix in range(len(pool.choices))]
        movable = (pool.choices[0].most - pool.choices[0].least) @ pool.loading
        self._order: list[int] = np.argsort(
            -self._markets[0].usual * movable, kind="stable"
        ).tolist()
        prices = np.array([each.usual for each in self._markets])
        self._heap = [_Node(-math.inf, next(self._numbers), (), prices, True)]

    @property
    def bound(self) -> float:
        """On every outline that has not been given out."""
        return self._heap[0].bound if self._heap else math.inf

    def advance(self, below: float) -> Iterator[Outline]:
        """Work on the most hopeful node. It stays in the tree until this has ended."""
        self._step()
        bound, _, path, prices, is_priced = self._heap[0]
        decided = dict(zip(self._order, path, strict=False))
        nodes = []
        if not is_priced:
            found = [
                m.ascend(decided, own, below) for m, own in zip(self._markets, prices, strict=True)
            ]
            bounds, better = zip(*found, strict=True)
            nodes.append(
                _Node(max(bound, *bounds), next(self._numbers), path, np.array(better), True)
            )
        elif len(path) == len(self._order):
            picks = self._markets[0].picks
            yield tuple(picks[station][decided[station]] for station in range(len(path)))
        else:
            station = self._order[len(path)]
            pairs = zip(self._markets, prices, strict=True)
            bounds, better = zip(
                *(m.branch(decided, own, station) for m, own in pairs), strict=True
            )
            for pick, own in enumerate(np.max(bounds, axis=0, initial=bound).tolist()):
                if own < below:
                    start = np.array([each[pick] for each in better])
                    nodes.append(_Node(own, next(self._numbers), (*path, pick), start, False))
        heapq.heappop(self._heap)
        for node in nodes:
            heapq.heappush(self._heap, node)


class _Market:
    """One mix's bound. A station that is not yet decided sells any work at its `usual` price."""

    def __init__(self, pool: Pool, mix: int) -> None:
        self._pool, self._choices, self._pallet = pool, pool.choices[mix], pool.pallet_price
        stations = range(len(pool.stations))
        self.picks = [pool.picks(station) for station in stations]
        self._menus = []
        for station, offers, picks in zip(stations, pool.stations, self.picks, strict=True):
            rows = [
                (
                    pool.price_of(station, pick),
                    pick.count,
                    offers[pick.offer].busy[mix] if pick.count else 1.0,
                )
                for pick in picks
            ]
            self._menus.append(np.array(rows).reshape(-1, 3).T)
        unit = [
            min(((each.cost + self._pallet) * each.busy[mix] for each in offers), default=0.0)
            for offers in pool.stations
        ]
        self.usual = np.array(unit)
        self._floor = np.maximum(self.usual, 1e-6 * (self.usual.max() or 1.0))
        self._open = np.array(
            [
                (cost + _as_delay(price / np.maximum(busy, 1e-300), machines, self._pallet)).min(
                    initial=np.inf
                )
                for price, (cost, machines, busy) in zip(self.usual, self._menus, strict=True)
            ]
        )

    def ascend(self, decided: dict[int, int], prices: Floats, below: float) -> tuple[float, Floats]:
        """Prices rise where more is sent than is wanted, by strides that grow while they pay."""
        at, menu, rest = self._node(decided)

        def value(prices: Floats) -> tuple[float, Floats]:
            work = self._work(prices)
            own, gains, wanted = _stations(prices[at], menu, self._pallet)
            excess = (work[at] - wanted) / np.maximum(np.maximum(work[at], wanted), 1e-300)
            return float(rest + prices @ work + own.sum() - gains.max()), excess

        (bound, excess), stride = value(prices), 0.2
        for _ in range(_ASCENTS):
            if bound >= below:
                break
            tried = prices.copy()
            tried[at] += stride * excess * np.maximum(prices[at], self._floor[at] / 10)
            found = value(np.maximum(tried, 0.0, out=tried))
            if found[0] > bound:
                (bound, excess), prices, stride = found, tried, stride * 1.6
            else:
                stride /= 3
        return bound, prices

    def branch(
        self, decided: dict[int, int], prices: Floats, station: int
    ) -> tuple[Floats, Floats]:
        """For each of the station's picks: a bound, and the prices that give it."""
        at, menu, rest = self._node(decided)
        own, gains, _ = _stations(prices[at], menu, self._pallet)
        tried = np.tile(prices, (len(_LADDER), 1))
        tried[:, station] = _LADDER * self._floor[station]
        work = np.array([each @ self._work(each) for each in tried])
        added, gain, _ = _stations(tried[:, [station]], self._menus[station], self._pallet)
        bounds = work[:, None] + added - np.maximum(gain, gains.max(initial=0.0))
        bounds += rest - self._open[station] + own.sum()
        return bounds.max(axis=0), tried[bounds.argmax(axis=0)]

    def _node(self, decided: dict[int, int]) -> tuple[list[int], Floats, float]:
        at = list(decided)
        menu = np.array([self._menus[each][:, pick] for each, pick in decided.items()])
        rest = self._pool.transport.fixed_cost + np.delete(self._open, at).sum()
        return at, menu.reshape(-1, 3).T, float(rest)

    def _work(self, prices: Floats) -> Floats:
        return np.append(self._choices.cheapest(prices[:-1]), 1.0)


def _as_delay(worth: Floats, machines: Floats, pallet: float) -> Floats:
    """The least that pallets cost, less what the work is worth, were no pallet ever to wait."""
    return np.minimum(pallet - worth, 0.0) * machines


def _stations(prices: Floats, menu: Floats, pallet: float) -> tuple[Floats, Floats, Floats]:
    """Each one's least cost less the worth of its work; what it would gain as the bottleneck, which
    may run flat out; and the work that it takes on.

    With a use of u, c machines hold at least u / (1 - u) + (c - 1) u / 2 pallets.
    """
    cost, machines, busy = menu
    busy = np.maximum(busy, 1e-300)
    worth = np.minimum(prices / busy, 1e100)
    full = np.maximum(worth * machines - pallet * np.maximum(machines - 1, 0) / 2, pallet)
    use = 1 - np.sqrt(pallet / np.maximum(full, 1e-300))
    queued, delay = -full * use**2, _as_delay(worth, machines, pallet)
    waits = queued > delay
    taken = machines * np.where(waits, use, worth > pallet) / busy
    return cost + np.maximum(queued, delay), np.where(waits, full + queued, 0.0), taken
