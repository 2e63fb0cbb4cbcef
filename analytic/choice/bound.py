"""Every outline that could be cheaper, the most hopeful first, under a bound that only rises.

Work is given a price at each station. Every step then goes where it costs least, and each station
alone decides how much work to take on. The sum is a bound whatever the prices are, so a few steps
towards those that clear the market are enough. See docs/maintainers/bounds.md.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.choice.pool import Outline, Pool
from analytic.jit import Floats

_PRICES = np.concatenate([[0.0], np.exp(0.12 * np.sinh(np.linspace(-3.6, 4.2, 63)) + 0.05), [1e6]])
"""Those that are tried, as multiples of what the work costs on machines that are never idle."""

Picks = NDArray[np.intp]


class _Node(NamedTuple):
    """The `picks` that are left for each station, cheapest first, and each mix's `prices`."""

    bound: float
    number: int
    picks: tuple[Picks, ...]
    prices: tuple[tuple[int, ...], ...]


class Tree:
    """Best first over ranges of each station's makes and counts, for a pool that has no crews."""

    def __init__(self, pool: Pool, step: Callable[[], None]) -> None:
        self._step, self._numbers, stations = step, count(1), range(len(pool.stations))
        self._picks = [pool.picks(station) for station in stations]
        self._costs = [np.array([pool.price_of(s, p) for p in self._picks[s]]) for s in stations]
        self._markets = [_Market(pool, mix) for mix in range(len(pool.choices))]
        usual = (int(_PRICES.searchsorted(1.0)),) * len(stations)
        picks = tuple(each.argsort(kind="stable") for each in self._costs)
        self._heap = [_Node(-math.inf, 0, picks, (usual,) * len(self._markets))]

    @property
    def bound(self) -> float:
        """On every outline that has not been given out."""
        return float(self._heap[0].bound) if self._heap else math.inf

    def advance(self, below: float) -> Iterator[Outline]:
        """Work on the most hopeful node. It stays in the tree until this has ended."""
        self._step()
        node, halves = self._heap[0], []
        if all(len(each) == 1 for each in node.picks):
            yield tuple(own[at[0]] for own, at in zip(self._picks, node.picks, strict=True))
        else:
            halves = [self._priced(node, picks, below) for picks in self._halves(node.picks)]
        heapq.heappop(self._heap)
        for half in (each for each in halves if each.bound < below):
            heapq.heappush(self._heap, half)

    def _halves(self, picks: tuple[Picks, ...]) -> Iterator[tuple[Picks, ...]]:
        """Queues cost about the root of what machines do, so a wide range of that is loosest."""
        roots = [
            np.sqrt(costs[at] - costs.min()) for costs, at in zip(self._costs, picks, strict=True)
        ]
        station = max(range(len(picks)), key=lambda s: (len(picks[s]) > 1, np.ptp(roots[s])))
        own = roots[station]
        middle = min(max(int(own.searchsorted((own[0] + own[-1]) / 2)), 1), len(own) - 1)
        for half in np.split(picks[station], [middle]):
            yield (*picks[:station], half, *picks[station + 1 :])

    def _priced(self, parent: _Node, picks: tuple[Picks, ...], below: float) -> _Node:
        bound, prices = parent.bound, []
        for market, start in zip(self._markets, parent.prices, strict=True):
            by_pick, own = market.bounds(picks, start)
            if (bound := max(bound, *(each.min() for each in by_pick))) >= below:
                break
            picks = tuple(at[each < below] for at, each in zip(picks, by_pick, strict=True))
            prices.append(own)
        return _Node(bound, next(self._numbers), picks, tuple(prices))


class _Market:
    """One mix's bound. Its tables have a row for each of a station's picks, and a column a price.

    `_queued` is the station's least cost, less what its work is worth. `_flat_out` is the same for
    the bottleneck, at which the bound counts no queue.
    """

    def __init__(self, pool: Pool, mix: int) -> None:
        self._choices = choices = pool.choices[mix]
        self._fixed_cost, pallet = pool.transport.fixed_cost, pool.pallet_price
        self._least, most = np.append(choices.least, 1.0), np.append(choices.most, 1.0)
        self._prices, self._queued, self._flat_out = [], [], []
        for station, offers in enumerate(pool.stations):
            usual = min(((o.cost + pallet) * o.busy[mix] for o in offers), default=0.0)
            prices = _PRICES * (usual or 1.0)
            rows = (
                _station(
                    prices,
                    pick.count,
                    offers[pick.offer].busy[mix] if pick.count else 0.0,
                    most[station],
                    pallet,
                )
                + pool.price_of(station, pick)
                for pick in pool.picks(station)
            )
            queued, flat_out = np.reshape([*rows], (-1, 2, len(prices))).transpose(1, 0, 2)
            self._prices.append(prices)
            self._queued.append(queued)
            self._flat_out.append(flat_out)
        # For each station: the steps that it can do, its work in each, and their other options.
        self._steps = []
        for station in range(len(pool.stations)):
            is_own = choices.roles == station
            rows_at = is_own.any(axis=1)
            work = choices.work[rows_at, is_own[rows_at].argmax(axis=1)]
            others = np.where(is_own, len(pool.stations), choices.roles)[rows_at].T
            self._steps.append((work, others, choices.work[rows_at].T))

    def bounds(
        self, picks: Sequence[Picks], start: Sequence[int]
    ) -> tuple[list[Floats], tuple[int, ...]]:
        """For each pick, at the prices that each station in turn has found best for the whole."""
        queued = [table[at].min(axis=0) for table, at in zip(self._queued, picks, strict=True)]
        gains = [
            q - table[at].min(axis=0)
            for q, table, at in zip(queued, self._flat_out, picks, strict=True)
        ]
        chosen = list(start)
        prices = np.array(
            [*(own[at] for own, at in zip(self._prices, chosen, strict=True)), np.inf]
        )
        gained = [own[at] for own, at in zip(gains, chosen, strict=True)]
        for station, (work, others, their_work) in enumerate(self._steps):
            own, gained[station] = self._prices[station], 0.0
            elsewhere = (prices.take(others) * their_work).min(axis=0, initial=np.inf) / work
            spent = work @ np.minimum.outer(elsewhere, own) + self._least[station] * own
            at = int((spent + queued[station] - np.maximum(gains[station], max(gained))).argmax())
            chosen[station], prices[station], gained[station] = at, own[at], gains[station][at]
        total = self._fixed_cost + prices[:-2] @ self._choices.cheapest(prices[:-2]) + prices[-2]
        total += sum(own[at] for own, at in zip(queued, chosen, strict=True))
        found = []
        for station, (rows, at) in enumerate(zip(picks, chosen, strict=True)):
            other = max((*gained[:station], *gained[station + 1 :]))
            least = np.minimum(
                self._queued[station][rows, at] - other, self._flat_out[station][rows, at]
            )
            found.append(total - queued[station][at] + least)
        return found, tuple(chosen)


def _station(prices: Floats, machines: int, busy: float, most: float, pallet: float) -> Floats:
    """The least that its pallets cost, less what its work is worth: with its queue, and flat out.

    With a use of u, c machines hold at least c u pallets, and u / (1 - u) + (c - 1) u / 2. Only
    the bottleneck may lack the first term of that.
    """
    if not (machines and busy):
        return np.zeros((2, len(prices))) - prices * most * bool(machines)
    worth, fullest = prices / busy * machines, min(most * busy / machines, 1.0)
    as_delay = np.minimum(pallet * machines - worth, 0.0) * fullest
    net = np.maximum(worth - pallet * (machines - 1) / 2, 0.0)
    use = np.minimum(
        1 - np.sqrt(pallet / np.maximum(net, pallet + 1e-300)), min(fullest, 1 - 1e-12)
    )
    queued = pallet * use / (1 - use) - net * use
    return np.array(
        [np.maximum(queued, as_delay), np.where(queued > as_delay, -net * fullest, as_delay)]
    )
