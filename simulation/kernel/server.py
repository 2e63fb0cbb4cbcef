"""Machines and vehicles at work, their breakdowns and their repairers."""

from simulation.codes import DOWN, FAIL, REPAIR, RESUME
from simulation.kernel import lists
from simulation.kernel.basics import draw, note, set_alarm
from simulation.kernel.jit import called, inlined
from simulation.kernel.records import Records, Shop


@inlined
def switch(server: Records, state: int, now: float) -> None:
    server.time_in[server.state] += now - server.since
    server.state, server.since = state, now


@inlined
def work(shop: Shop, pallet: int, state: int, duration: float) -> None:
    """Wake the pallet when its server is done, or sooner if the server fails."""
    floor, server = shop.floor[0], shop.servers[shop.pallets[pallet].server]
    if state != server.state:
        switch(server, state, floor.now)
    if duration > server.life:
        server.unfinished, duration = duration - server.life, server.life
    server.life -= duration
    set_alarm(floor, shop.alarms, pallet, duration)


@called
def fail(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    server = shop.servers[pallet.server]
    note(shop, number, FAIL, pallet.place, pallet.server)
    server.state_before_failure = server.state
    switch(server, DOWN, floor.now)
    if floor.repairers:
        floor.repairers -= 1
        _repair(shop, number)
    else:
        lists.append(shop.links, floor.repair_calls, number)


@called
def resume(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    server = shop.servers[pallet.server]
    note(shop, number, RESUME, pallet.place, pallet.server)
    if lists.is_empty(shop.links, floor.repair_calls):
        floor.repairers += 1
    else:
        _repair(shop, lists.pop(shop.links, floor.repair_calls))
    server.life = draw(shop, server.up)
    duration, server.unfinished = server.unfinished, 0.0
    work(shop, number, server.state_before_failure, duration)


@called
def _repair(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    note(shop, number, REPAIR, pallet.place, pallet.server)
    set_alarm(shop.floor[0], shop.alarms, number, draw(shop, shop.servers[pallet.server].repair))
