"""Machines and vehicles at work, their breakdowns and their repairers."""

from simulation.kernel import resource
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import called, inlined
from simulation.kernel.primitives import draw, note
from simulation.kernel.records import Records, Shop
from simulation.model.codes import DOWN, FAIL, NOBODY, REPAIR, RESUME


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
    if resource.request(shop, shop.resources[server.repairers], number):
        _repair(shop, number)


@called
def resume(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    server = shop.servers[pallet.server]
    note(shop, number, RESUME, pallet.place, pallet.server)
    waiting = resource.release(shop, shop.resources[server.repairers])
    if waiting != NOBODY:
        _repair(shop, waiting)
    server.life = draw(shop, server.up)
    duration, server.unfinished = server.unfinished, 0.0
    work(shop, number, server.state_before_failure, duration)


@called
def _repair(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    note(shop, number, REPAIR, pallet.place, pallet.server)
    set_alarm(shop.floor[0], shop.alarms, number, draw(shop, shop.servers[pallet.server].repair))
