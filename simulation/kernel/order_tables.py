"""Filling the kernel's tables of orders ahead of the clock, and dropping those that are done."""

import math
from collections.abc import Iterator

import numpy as np

from simulation.kernel import records
from simulation.kernel.records import Records, Shop
from simulation.model.arrivals import Block
from simulation.model.distributions import Floats
from simulation.model.loops import Loops


class OrderTables:
    def __init__(self, blocks: Iterator[Block]) -> None:
        self._blocks, self._is_over = blocks, False
        self._starts = np.empty((0, 2), int)  # each order's first loop and first visit

    def horizon(self, shop: Shop) -> float:
        """Before this time the kernel needs no order that it lacks, unless it pauses first."""
        desk = shop.desk[0]
        desk["pause_at"] = desk["drawn"] - desk["most_open"] - 1
        if self._is_over or desk["done"] < desk["pause_at"]:
            return math.inf
        return float(shop.orders["release"][-1]) if len(shop.orders) else -math.inf

    def extended(self, shop: Shop) -> Shop:
        """With at least half as many orders again, so that a long backlog is seldom copied."""
        shop, desk = self._without_done(shop), shop.desk[0]
        parts = [(shop.orders, shop.lanes, shop.loops, self._starts)]
        ends = (
            desk["first_loop"] + len(shop.loops.parts),
            desk["first_visit"] + len(shop.loops.times),
        )
        wanted = desk["drawn"] + len(shop.orders) // 2
        while desk["drawn"] <= wanted and not self._is_over:
            if (block := next(self._blocks, None)) is None:
                self._is_over = True
                break
            parts.append(_tables(block, *ends))
            ends = ends[0] + len(block.loops.parts), ends[1] + len(block.loops.times)
            desk["drawn"] += len(block.lanes)
        orders, lanes, loops, starts = zip(*parts, strict=True)
        self._starts = np.concatenate(starts)
        waits = np.zeros((len(self._starts), shop.order_waits.shape[1]))
        waits[: len(shop.order_waits)] = shop.order_waits
        return shop._replace(
            orders=_joined(orders),
            lanes=_joined(lanes),
            loops=Loops.joined(loops),
            order_waits=waits,
        )

    def _without_done(self, shop: Shop) -> Shop:
        """Those before the oldest that is open. The last stays, for its place in the tables."""
        if not len(shop.orders):
            return shop
        desk = shop.desk[0]
        done = int(np.append(shop.orders["loops_left"][:-1] > 0, True).argmax())
        loop, visit = self._starts[done].tolist()
        loops = shop.loops.after(loop - desk["first_loop"], visit - desk["first_visit"])
        desk["first_order"] += done
        desk["first_loop"], desk["first_visit"], self._starts = loop, visit, self._starts[done:]
        orders, lanes = shop.orders[done:], shop.lanes[done * desk["width"] :]
        return shop._replace(
            orders=orders, lanes=lanes, loops=loops, order_waits=shop.order_waits[done:]
        )


def take_delivered(shop: Shop) -> Floats:
    desk = shop.desk[0]
    rows, desk["delivered"] = shop.delivered[: desk["delivered"]], 0
    facts = (
        shop.orders[name][rows] for name in ("number", "part", "release", "due", "done", "open")
    )
    return np.column_stack([*facts, shop.order_waits[rows]])


def _tables(block: Block, loop: int, visit: int) -> tuple[Records, Records, Loops, Records]:
    given, counts, width = block.orders, block.lanes.ravel(), block.lanes.shape[1]
    orders, lanes = np.zeros(len(block.lanes), records.ORDER), np.zeros(len(counts), records.LANE)
    orders["number"], orders["part"], orders["release"] = given.numbers, given.parts, given.releases
    orders["due"], orders["priority"] = given.dues, given.priorities
    orders["loops_left"], firsts = block.lanes.sum(axis=1), counts.cumsum() - counts
    lanes["key"] = (given.ranks[:, None] * width - np.arange(width)).ravel()
    lanes["part"] = (given.parts[:, None] + np.arange(width)).ravel()
    lanes["loop"], lanes["end"] = loop + firsts, loop + firsts + counts
    lanes["visit"] = visit + np.append(0, block.loops.lengths.cumsum())[firsts]
    lanes["stock"][::width] = given.quantities
    return orders, lanes, block.loops, np.column_stack([lanes["loop"], lanes["visit"]])[::width]


def _joined(tables: tuple[Records, ...]) -> Records:
    """As bytes, which is many times faster than field by field."""
    return np.concatenate([table.view(np.uint8) for table in tables]).view(tables[0].dtype)
