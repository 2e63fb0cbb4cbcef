"""Dispatching vehicles and driving them."""

import math

from simulation.kernel import lists
from simulation.kernel.group import hand_over
from simulation.kernel.jit import inlined
from simulation.kernel.primitives import draw, note
from simulation.kernel.records import SERVER_NODES, Shop
from simulation.kernel.server import switch, work
from simulation.model.codes import BUSY, DEPART, DROP, EMPTY, FETCH, IDLE, LOAD, NO_LEG


@inlined
def call(shop: Shop, number: int) -> None:
    floor = shop.floor[0]
    fleet = shop.places[floor.fleet]
    if lists.is_empty(shop.links, fleet.idle):
        lists.append(shop.links, fleet.queue, number)
        return
    node = shop.links[fleet.idle].next
    if floor.nearest:
        node = _nearest_vehicle(shop, fleet.idle, shop.pallets[number].place)
    _assign(shop, lists.remove(shop.links, node), number)


@inlined
def drive(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    mean = shop.empty[shop.servers[pallet.server].position, pallet.place]
    if pallet.leg < FETCH and mean > 0:
        pallet.leg, state = FETCH, EMPTY
    elif pallet.leg < LOAD and floor.handling > 0:
        mean = floor.handling
        pallet.leg, state = LOAD, BUSY
    else:
        hand_over(shop, number)
        mean = shop.loaded[pallet.place, pallet.target]
        pallet.leg, state = DEPART, BUSY
    note(shop, number, pallet.leg, pallet.place, pallet.server)
    work(shop, number, state, mean * draw(shop, floor.legs))


@inlined
def drop(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    note(shop, number, DROP, pallet.target, pallet.server)
    shop.servers[pallet.server].position = pallet.target
    offer(shop, pallet.server)


@inlined
def offer(shop: Shop, vehicle: int) -> None:
    floor = shop.floor[0]
    fleet = shop.places[floor.fleet]
    if lists.is_empty(shop.links, fleet.queue):
        switch(shop, shop.servers[vehicle], IDLE)
        lists.append(shop.links, fleet.idle, SERVER_NODES * len(shop.pallets) + vehicle)
        return
    node = shop.links[fleet.queue].next
    if floor.nearest:
        node = _nearest_call(shop, fleet.queue, shop.servers[vehicle].position + 0)
    _assign(shop, vehicle, lists.remove(shop.links, node))


@inlined
def _assign(shop: Shop, vehicle: int, number: int) -> None:
    shop.pallets[number].server, shop.pallets[number].leg = vehicle, NO_LEG
    drive(shop, number)


@inlined
def _nearest_vehicle(shop: Shop, head: int, origin: int) -> int:
    best, least, node = head, math.inf, shop.links[head].next
    while node != head:
        time = shop.empty[shop.servers[shop.links[node].item].position, origin]
        if time < least:
            best, least = node, time
        node = shop.links[node].next
    return best


@inlined
def _nearest_call(shop: Shop, head: int, position: int) -> int:
    best, least, node = head, math.inf, shop.links[head].next
    while node != head and least > 0:
        time = shop.empty[position, shop.pallets[node].place]
        if time < least:
            best, least = node, time
        node = shop.links[node].next
    return best
