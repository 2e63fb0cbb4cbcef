"""Groups of machines between their buffers."""

from simulation.kernel import lists, resource
from simulation.kernel.jit import inlined
from simulation.kernel.place import free_place
from simulation.kernel.primitives import note
from simulation.kernel.records import IN_BLOCKING, SERVER_NODES, Shop
from simulation.kernel.server import release_person, start, switch
from simulation.model.codes import BLOCKED, CALL, IDLE, NOBODY, RELEASE, WAITING_FOR_CREW


@inlined
def admit(shop: Shop, number: int) -> None:
    group = shop.places[shop.pallets[number].place]
    if lists.is_empty(shop.links, group.idle):
        lists.append(shop.links, group.queue, number)
    else:
        _occupy(shop, number, lists.pop(shop.links, group.idle))


@inlined
def _occupy(shop: Shop, number: int, machine: int) -> None:
    pallet = shop.pallets[number]
    pallet.machine = pallet.server = machine
    if shop.servers[machine].crew == NOBODY:
        start(shop, number)
    else:
        _call_person(shop, number, machine)


@inlined
def _call_person(shop: Shop, number: int, machine: int) -> None:
    if resource.request(shop, shop.resources[shop.servers[machine].crew], number):
        start(shop, number)
    else:
        note(shop, number, CALL, shop.pallets[number].place, machine)
        switch(shop, shop.servers[machine], WAITING_FOR_CREW)


@inlined
def put_out(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    group = shop.places[pallet.place]
    if shop.servers[pallet.machine].crew != NOBODY:
        release_person(shop, shop.servers[pallet.machine].crew)
    if group.output_room:
        group.output_room -= 1
        _release_machine(shop, number)
    else:
        switch(shop, shop.servers[pallet.machine], BLOCKED)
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


@inlined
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
        switch(shop, shop.servers[machine], IDLE)
        lists.append(shop.links, group.idle, SERVER_NODES * len(shop.pallets) + machine)
    else:
        _occupy(shop, lists.pop(shop.links, group.queue), machine)
    if pallet.group != pallet.place:
        free_place(shop, pallet.place)
