"""Pools of counted resources. The caller carries on for the pallet that is granted a unit."""

from simulation.kernel import lists, week
from simulation.kernel.jit import inlined
from simulation.kernel.records import Records, Shop
from simulation.model.codes import NOBODY


@inlined
def request(shop: Shop, pool: Records, node: int) -> bool:
    """`node` is a pallet's, which is its number, or that of an entry in the loop sequence."""
    granted = pool.in_use < pool.units
    _account(shop.floor[0], shop.week_sums, pool, pool.row if granted else pool.row + 1, 1)
    pool.requests += 1
    if granted:
        pool.in_use += 1
        return True
    pool.waiting += 1
    lists.append(shop.links, pool.queue, node)
    return False


@inlined
def release(shop: Shop, pool: Records) -> int:
    """The pallet or entry to which the unit passes, or NOBODY."""
    _account(shop.floor[0], shop.week_sums, pool, pool.row + 1 if pool.waiting else pool.row, -1)
    if pool.waiting:
        pool.waiting -= 1
        return lists.pop(shop.links, pool.queue)
    pool.in_use -= 1
    return NOBODY


@inlined
def _account(floor: Records, sums: Records, pool: Records, row: int, change: int) -> None:
    now = floor.now
    if pool.weekly:
        week.count(floor, sums, row, change)
    pool.use_time += pool.in_use * (now - pool.since)
    pool.wait_time += pool.waiting * (now - pool.since)
    pool.since = now
