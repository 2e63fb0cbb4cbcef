"""What gives free pallets their loops, in a plant with fixtures, clampings or orders."""

from simulation.kernel import lists, orders, sequence
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import aside, called, inlined
from simulation.kernel.records import RECALLED, Shop
from simulation.model.codes import NOBODY


@called
def give_loop(shop: Shop, number: int) -> bool:
    if _start_loop(shop, number):
        return True
    shop.pallets[number].phase = RECALLED
    shop.floor[0].idle += 1
    lists.append(shop.links, shop.floor[0].idle_list, number)
    return False


@inlined
def recall_pallets(shop: Shop) -> None:
    floor = shop.floor[0]
    while floor.idle and _start_loop(shop, lists.first(shop.links, floor.idle_list)):
        floor.idle -= 1
        set_alarm(floor, shop.alarms, lists.pop(shop.links, floor.idle_list), 0.0)


@inlined
def close(shop: Shop, number: int) -> None:
    _count_idle_time(shop)
    if shop.floor[0].ordered:
        orders.close(shop, number)
    else:
        sequence.close(shop, shop.pallets[number].part, int(shop.pallets[number].good))


@aside
def wake(shop: Shop) -> None:
    """An order is released."""
    shop.desk[0].expects = False
    _count_idle_time(shop)
    orders.admit(shop)
    recall_pallets(shop)


@inlined
def _start_loop(shop: Shop, number: int) -> bool:
    if shop.floor[0].ordered:
        return orders.start_loop(shop, number)
    return sequence.start_loop(shop, number)


@inlined
def _count_idle_time(shop: Shop) -> None:
    floor = shop.floor[0]
    span, floor.idle_since = floor.now - floor.idle_since, floor.now
    if floor.idle:
        floor.any_idle_time += span
        if floor.wanted != NOBODY:
            shop.resources[floor.wanted].idle_time += floor.idle * span
