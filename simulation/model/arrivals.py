"""The orders of one replication, in order of release and in blocks, and the loops that make them.

As everywhere, the loops are drawn before they start, their scrap included. So the loops that make
up for scrap are known too, and each only waits for the parts that it replaces to be lost. The loops
of one order and one clamping are a *lane*.
"""

import math
from collections.abc import Iterator
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from simulation.model.distributions import Floats, Integers
from simulation.model.loops import Generators, Loops, loops_from, ranges
from simulation.model.orders import Book, Stream
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import routes
from simulation.model.streams import generator

_LOOPS_IN_A_BLOCK = 4096
# Beyond one for each pallet, so many orders may be open to choose from. The others wait their turn
# unseen, so that a stream which runs away takes no more memory.
OPEN_FLAT_OUT, _OPEN_IN_A_STREAM = 50, 1000


class Orders(NamedTuple):
    numbers: Integers
    parts: Integers  # by their first clampings
    quantities: Integers
    releases: Floats
    dues: Floats
    priorities: Floats
    ranks: Integers  # by the rule for release

    def take(self, which: Integers | slice) -> "Orders":
        return Orders._make(column[which] for column in self)


class Block(NamedTuple):
    orders: Orders
    lanes: Integers  # by order and clamping: how many of the loops are its own
    loops: Loops


def most_open(plant: Plant) -> int:
    if isinstance(book := plant.dated_orders, Book):
        return len(book.parts)
    return plant.pallets + (OPEN_FLAT_OUT if plant.flat_out else _OPEN_IN_A_STREAM)


def most_clampings(plant: Plant) -> int:
    return int(np.bincount(routes(plant).product).max())


def parts_per_order(plant: Plant) -> float:
    return float(routes(plant).order_share @ routes(plant).order_size)


@per_plant
def loops_per_order(plant: Plant) -> float:
    """Roughly, with the short loads."""
    table = routes(plant)
    loads = table.order_size[table.product] / table.onward / table.batch
    return float(table.order_share[table.product] @ np.ceil(loads))


@per_plant
def book_rows(plant: Plant) -> Orders:
    book, table = plant.orders, routes(plant)
    assert isinstance(book, Book)
    rows, parts = np.arange(len(book.parts)), table.products[list(book.parts)]
    releases, dues = np.array(book.releases, float), np.array(book.dues, float)
    priorities = np.array(book.priorities or np.ones(len(rows)), float)
    first = (
        dues if plant.release == "due" else priorities if plant.release == "priority" else rows * 0
    )
    ranks = np.lexsort((releases, first)).argsort()
    return Orders(rows, parts, np.array(book.quantities), releases, dues, priorities, ranks)


def order_blocks(plant: Plant, seed: int, replication: int) -> Iterator[Orders]:
    random = cache(partial(generator, seed, replication))
    size = math.ceil(_LOOPS_IN_A_BLOCK / loops_per_order(plant))
    if isinstance(plant.orders, Stream):
        blocks = _of_a_stream(plant, plant.orders, random, size)
    elif plant.flat_out:
        blocks = _shuffled(book_rows(plant), random("mix"), size)
    else:
        rows = book_rows(plant)
        turns = rows.releases.argsort(kind="stable")
        return (rows.take(turns[at : at + size]) for at in range(0, len(turns), size))
    return _all_waiting(blocks, size) if plant.flat_out else blocks


def blocks(plant: Plant, seed: int, replication: int) -> Iterator[Block]:
    random = cache(partial(generator, seed, replication))
    return (_with_loops(plant, random, each) for each in order_blocks(plant, seed, replication))


def _of_a_stream(plant: Plant, stream: Stream, random: Generators, size: int) -> Iterator[Orders]:
    table, last = routes(plant), 0.0
    gap, limits = parts_per_order(plant) / stream.parts * plant.period, table.order_share.cumsum()
    for first in count(0, size):
        numbers = np.arange(first, first + size)
        products = (limits / limits[-1]).searchsorted(random("mix").random(size), side="right")
        releases = last + (stream.gaps.sample(random("gaps"), size) * gap).cumsum()
        what, last = (
            (table.products[products], table.order_size[products].astype(int)),
            releases[-1],
        )
        yield Orders(numbers, *what, releases, releases + stream.notice, np.ones(size), numbers)


def _shuffled(rows: Orders, random: np.random.Generator, size: int) -> Iterator[Orders]:
    """The whole book again and again."""
    ahead = np.empty(0, int)
    while True:
        passes = np.tile(
            rows.numbers, (max(math.ceil((size - len(ahead)) / len(rows.numbers)), 0), 1)
        )
        ahead = np.append(ahead, random.permuted(passes, axis=1))
        yield rows.take(ahead[:size])
        ahead = ahead[size:]


def _all_waiting(blocks: Iterator[Orders], size: int) -> Iterator[Orders]:
    """They are taken, and are due, one after another."""
    for first, block in zip(count(0, size), blocks, strict=False):
        turns = np.arange(first, first + size)
        yield block._replace(
            numbers=turns, releases=np.zeros(size), dues=turns.astype(float), ranks=turns
        )


def _with_loops(plant: Plant, random: Generators, orders: Orders) -> Block:
    """Each round makes what the one before it lost, a clamping at a time."""
    table, width = routes(plant), most_clampings(plant)
    lanes = np.zeros((len(orders.parts), width), int)
    drawn, owners, wanted = [], [], orders.quantities.copy()
    while wanted.any():
        ready = wanted.copy()
        for clamping in range(width):
            if not len(which := np.flatnonzero(ready)):
                break
            parts = orders.parts[which] + clamping
            counts = np.ceil(ready[which] / table.batch[parts]).astype(int)
            owner, parts = which.repeat(counts), parts.repeat(counts)
            earlier = ranges(np.zeros_like(counts), counts)
            sizes = np.minimum(ready[owner] - earlier * table.batch[parts], table.batch[parts])
            loads = sizes, earlier + lanes[owner, clamping] == 0
            drawn.append(loops := loops_from(plant, random, table.first[parts], loads=loads))
            owners.append(owner * width + clamping)
            lanes[which, clamping] += counts
            wanted -= np.bincount(owner, loops.good * table.is_last[parts], len(ready)).astype(int)
            ready = np.bincount(owner, loops.good * ~table.is_last[parts], len(ready)).astype(int)
    if len(drawn) == 1:
        return Block(orders, lanes, drawn[0])
    return Block(
        orders, lanes, Loops.joined(drawn).take(np.concatenate(owners).argsort(kind="stable"))
    )
