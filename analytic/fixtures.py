"""Fixtures, approximately: how many pallets they keep in circulation, and how many to buy.

Time is counted in loops. A loop then lasts as long as there are pallets in circulation, whatever
the hours, so nights and weekends need no case of their own. Each kind of fixture is a queue with
that many servers, and with room for its share of the open orders. While any of these queues is
full no loop starts, which Erlang's fixed point turns into a share of pallets that stand idle.
docs/fixtures.md gives the accuracy.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analytic.jit import Floats, compiled

_NEGLIGIBLE = 0.01
"""Pallets. A fixture that keeps fewer in circulation is not bought, even if it is free."""

_STEADY = 2.0
"""Loops last about equally long, so a queue is half an M/M/c one's: as if it had twice the room."""

_MOST_ROUNDS, _SETTLED = 500, 1e-9


class Need(NamedTuple):
    """One kind of fixture, with its shares of the loops, of the work and of the waiting."""

    loops: float
    work: float
    waiting: float
    cost: float = 0.0
    min_count: int = 1
    max_count: int | None = None


@dataclass(frozen=True)
class Needs:
    """Demand keeps `working` pallets on machines, and the others wait."""

    kinds: tuple[Need, ...]
    working: float
    open_orders: int

    def in_use(self, pallets: float) -> Floats:
        """The mean number of each kind that so many pallets hold."""
        working = min(self.working, pallets)
        return np.array([k.work * working + k.waiting * (pallets - working) for k in self.kinds])

    @property
    def rooms(self) -> Floats:
        """The orders that can wait for each kind before the oldest stops all others."""
        return np.array(
            [_STEADY * (1 + kind.loops * (self.open_orders - 1)) for kind in self.kinds]
        )


@dataclass(frozen=True)
class Fixtures:
    needs: Needs
    counts: tuple[int, ...]

    def circulating(self, pallets: int) -> float:
        """How many of these pallets have an order, on average. One always has."""
        counts, loads = np.array(self.counts, dtype=float), self.needs.in_use(pallets)
        rooms = np.where(counts < pallets, self.needs.rooms, np.inf)
        most = (counts * pallets / loads).min(initial=pallets)
        return max(min(pallets * _flowing(counts, loads, rooms), float(most)), 1.0)


@lru_cache(4096)
def counts_for(needs: Needs, pallets: int, pallet_price: float) -> tuple[int, ...]:
    """Marginal analysis: buy one while the pallets that it keeps going are worth its price."""
    worth = pallet_price + sum(kind.cost * kind.waiting for kind in needs.kinds)
    counts = []
    for kind, load, room in zip(needs.kinds, needs.in_use(pallets), needs.rooms, strict=True):
        least = max(kind.cost / worth if worth else 0.0, _NEGLIGIBLE)
        count, most = max(math.ceil(load - _NEGLIGIBLE), 1), min(kind.max_count or pallets, pallets)
        while count < most and pallets * gain(count, load, room) >= least:
            count += 1
        counts.append(max(min(count, most), kind.min_count))
    return tuple(counts)


def gain(count: int, load: float, room: float) -> float:
    """The share of the pallets that one more fixture than `count` keeps from standing idle."""
    return _full(float(count), load, room) - _full(count + 1.0, load, room)


@compiled
def _full(servers: float, load: float, room: float) -> float:
    """The chance that an M/M/c queue with so many waiting places is full."""
    if room == np.inf or load <= 0:
        return 0.0
    inverse = 1.0  # of Erlang's loss formula
    for count in range(1, int(servers) + 1):
        inverse = min(1 + inverse * count / load, 1e100)
    ratio = servers / load
    if abs(ratio - 1) < 1e-9:
        return 1 / (inverse + room)
    power = math.exp(min(room * math.log(ratio), 200.0))
    return 1 / (inverse * power + (1 - power) / (1 - ratio))


@compiled
def _flowing(counts: Floats, loads: Floats, rooms: Floats) -> float:
    """The share of the time that no queue is full. Each is offered what the others let through."""
    passing, flowing = np.ones(len(counts)), 1.0
    for _ in range(_MOST_ROUNDS):
        moved = 0.0
        for kind in range(len(counts)):
            others = flowing / passing[kind]
            own = 1 - _full(counts[kind], loads[kind] * others, rooms[kind])
            moved = max(moved, abs(own - passing[kind]))
            passing[kind], flowing = own, others * own
        if moved < _SETTLED:
            break
    return flowing
