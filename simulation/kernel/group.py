"""Groups of machines between their buffers."""

from simulation.kernel import lists
from simulation.kernel.jit import called, inlined
from simulation.kernel.place import free_place
from simulation.kernel.primitives import note
from simulation.kernel.records import IN_BLOCKING, SERVER_NODES, Shop
from simulation.kernel.server import switch, work
from simulation.model.codes import BLOCKED, BUSY, IDLE, RELEASE, START


@inlined
def admit(shop: Shop, number: int) -> None:
    group = shop.places[shop.pallets[number].place]
    if lists.is_empty(shop.links, group.idle):
        lists.append(shop.links, group.queue, number)
    else:
        start(shop, number, lists.pop(shop.links, group.idle))


@inlined
def start(shop: Shop, number: int, machine: int) -> None:
    pallet = shop.pallets[number]
    pallet.machine = pallet.server = machine
    note(shop, number, START, pallet.place, machine)
    work(shop, number, BUSY, shop.routes[number, pallet.step].time)


@inlined
def put_out(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    group = shop.places[pallet.place]
    if group.output_room:
        group.output_room -= 1
        _release_machine(shop, number)
    else:
        switch(shop.servers[pallet.machine], BLOCKED, shop.floor[0].now)
        pallet.blocking = True
        lists.append(shop.links, group.blocking, IN_BLOCKING * len(shop.pallets) + number)


@inlined
def hand_over(shop: Shop, number: int) -> None:
    """Let go of a pallet that has been picked up, from a group or from the store."""
    origin = shop.pallets[number].place
    if origin != shop.floor[0].store and lists.is_empty(shop.links, shop.places[origin].blocking):
        shop.places[origin].output_room += 1
    else:
        _make_room(shop, number)


@called
def _make_room(shop: Shop, number: int) -> None:
    origin = shop.pallets[number].place
    if origin == shop.floor[0].store:
        free_place(shop, origin)
        return
    if shop.pallets[number].blocking:
        lists.remove(shop.links, IN_BLOCKING * len(shop.pallets) + number)
    else:
        number = lists.pop(shop.links, shop.places[origin].blocking)
    shop.pallets[number].blocking = False
    _release_machine(shop, number)


@inlined
def _release_machine(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    group, machine = shop.places[pallet.place], pallet.machine
    note(shop, number, RELEASE, pallet.place, machine)
    if lists.is_empty(shop.links, group.queue):
        switch(shop.servers[machine], IDLE, shop.floor[0].now)
        lists.append(shop.links, group.idle, SERVER_NODES * len(shop.pallets) + machine)
    else:
        start(shop, lists.pop(shop.links, group.queue), machine)
    if pallet.group != pallet.place:
        free_place(shop, pallet.place)
