"""Groups of machines between their buffers."""

from simulation.kernel import lists, resource
from simulation.kernel.jit import called, inlined
from simulation.kernel.place import free_place, most_urgent
from simulation.kernel.primitives import note
from simulation.kernel.records import BY_TURN, IN_BLOCKING, SERVER_NODES, Shop
from simulation.kernel.server import dismiss, start, switch
from simulation.model.codes import BLOCKED, CALL, DOWN, IDLE, NOBODY, RELEASE, WAITING_FOR_CREW


@inlined
def admit(shop: Shop, number: int) -> None:
    group = shop.places[shop.pallets[number].place]
    if lists.is_empty(shop.links, group.idle):
        lists.append(shop.links, group.queue, number)
    else:
        occupy(shop, number, lists.pop(shop.links, group.idle))


@inlined
def occupy(shop: Shop, number: int, machine: int) -> None:
    pallet = shop.pallets[number]
    pallet.machine = pallet.server = machine
    if shop.servers[machine].crew == NOBODY or _call_person(shop, number, machine):
        start(shop, number)


@called
def keep_machine(shop: Shop, number: int) -> None:
    occupy(shop, number, shop.pallets[number].machine)


@inlined
def _call_person(shop: Shop, number: int, machine: int) -> bool:
    """False if the pallet must wait."""
    pallet, server = shop.pallets[number], shop.servers[machine]
    if server.tended or (pallet.rest > 0 and shop.routes[number, pallet.step].time == 0):
        return True
    if resource.request(shop, shop.resources[server.crew], number):
        server.tended = True
        return True
    note(shop, number, CALL, pallet.place, machine)
    switch(shop, server, WAITING_FOR_CREW)
    return False


@inlined
def put_out(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    group = shop.places[pallet.place]
    dismiss(shop, shop.servers[pallet.machine])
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
    note(shop, number, RELEASE, pallet.place, pallet.machine)
    if shop.servers[pallet.machine].state == DOWN:
        shop.servers[pallet.machine].state_before_failure = IDLE
    else:
        offer(shop, pallet.place, pallet.machine)
    if pallet.group != pallet.place:
        free_place(shop, pallet.place)


@inlined
def offer(shop: Shop, place: int, machine: int) -> None:
    group = shop.places[place]
    if lists.is_empty(shop.links, group.queue):
        switch(shop, shop.servers[machine], IDLE)
        lists.append(shop.links, group.idle, SERVER_NODES * len(shop.pallets) + machine)
    else:
        by_turn = shop.floor[0].queues == BY_TURN
        first = lists.first(shop.links, group.queue) if by_turn else most_urgent(shop, group.queue)
        occupy(shop, lists.remove(shop.links, first), machine)
