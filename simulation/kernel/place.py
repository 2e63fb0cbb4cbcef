"""Reserving room at a group or in the store, waiting for it, and deadlock."""

from simulation.kernel import lists
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import aside, called, inlined
from simulation.kernel.primitives import note
from simulation.kernel.records import BY_TURN, IN_STORE_LINE, Records, Shop
from simulation.model.codes import DEADLOCK, NOBODY, WAIT


@inlined
def reserve(place: Records) -> bool:
    if place.room == 0:
        return False
    place.room -= 1
    return True


@inlined
def free_place(shop: Shop, number: int) -> None:
    place = shop.places[number]
    if lists.is_empty(shop.links, place.waiting):
        place.room += 1
    else:
        by_rule = shop.floor[0].queues != BY_TURN and number != shop.floor[0].store
        first = (
            most_urgent(shop, place.waiting) if by_rule else lists.first(shop.links, place.waiting)
        )
        _grant(shop, first, number)


@aside
def most_urgent(shop: Shop, head: int) -> int:
    """Of a line of pallets. The earlier wins a tie."""
    best = lists.first(shop.links, head)
    node = shop.links[best].next
    while node != head:
        if shop.pallets[node].urgency < shop.pallets[best].urgency:
            best = shop.links[node].item
        node = shop.links[node].next
    return best


@inlined
def _grant(shop: Shop, number: int, target: int) -> None:
    pallet = shop.pallets[number]
    lists.remove(shop.links, number)
    lists.remove(shop.links, IN_STORE_LINE * len(shop.pallets) + number)
    shop.places[pallet.place].stuck -= 1
    pallet.target = target
    set_alarm(shop.floor[0], shop.alarms, number, 0.0)


@called
def wait_for_room(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    destination = pallet.group
    note(shop, number, WAIT, destination, NOBODY)
    lists.append(shop.links, shop.places[destination].waiting, number)
    if pallet.place < floor.store:
        node = IN_STORE_LINE * len(shop.pallets) + number
        lists.append(shop.links, shop.places[floor.store].waiting, node)
    shop.places[pallet.place].stuck += 1
    jammed = _jammed(shop.places[pallet.place]) and _jammed(shop.places[floor.store])
    if jammed and _locked(shop, pallet.place):
        note(shop, number, DEADLOCK, pallet.place, NOBODY)
        floor.deadlock_time, floor.end_time, floor.pause = floor.now, floor.now, True


@inlined
def _jammed(place: Records) -> bool:
    return bool(place.stuck == place.exits)


@aside
def _locked(shop: Shop, origin: int) -> bool:
    """Whether every group that `origin` or the store waits for, however indirectly, is jammed."""
    store = shop.floor[0].store
    for number in range(len(shop.places)):
        shop.places[number].reached = number == origin
    shop.places[store].reached = growing = True
    while growing:
        growing = False
        for number in range(store):
            group = shop.places[number]
            if not group.reached and _wanted_from_reached(shop, group.waiting):
                if not _jammed(group):
                    return False
                group.reached = growing = True
    return True


@called
def _wanted_from_reached(shop: Shop, head: int) -> bool:
    node = shop.links[head].next
    while node != head:
        if shop.places[shop.pallets[node].place].reached:
            return True
        node = shop.links[node].next
    return False
