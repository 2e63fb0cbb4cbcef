"""Pools of counted resources. The caller carries on for the pallet that is granted a unit."""

from simulation.kernel import lists, week
from simulation.kernel.jit import inlined
from simulation.kernel.records import Records, Shop
from simulation.model.codes import NOBODY


@inlined
def request(shop: Shop, pool: Records, pallet: int) -> bool:
    _account(pool, shop.floor[0].now)
    pool.requests += 1
    if pool.in_use < pool.units:
        week.count(shop, pool.row, 1)
        pool.in_use += 1
        return True
    week.count(shop, pool.row + 1, 1)
    pool.waiting += 1
    lists.append(shop.links, pool.queue, pallet)
    return False


@inlined
def release(shop: Shop, pool: Records) -> int:
    """The pallet to which the unit passes, or NOBODY."""
    _account(pool, shop.floor[0].now)
    if pool.waiting:
        week.count(shop, pool.row + 1, -1)
        pool.waiting -= 1
        return lists.pop(shop.links, pool.queue)
    week.count(shop, pool.row, -1)
    pool.in_use -= 1
    return NOBODY


@inlined
def _account(pool: Records, now: float) -> None:
    pool.use_time += pool.in_use * (now - pool.since)
    pool.wait_time += pool.waiting * (now - pool.since)
    pool.since = now
