"""Machines and vehicles at work, their breakdowns and the people whom they need."""

from simulation.kernel import resource, week
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import called, inlined
from simulation.kernel.primitives import draw, note
from simulation.kernel.records import Records, Shop
from simulation.measurement.week import STOCK
from simulation.model.codes import BUSY, DOWN, FAIL, NOBODY, REPAIR, RESUME, START


@inlined
def switch(shop: Shop, server: Records, state: int) -> None:
    floor = shop.floor[0]
    if floor.weekly:
        week.count(floor, shop.week_sums, server.row + server.state, -1)
        week.count(floor, shop.week_sums, server.row + state, 1)
    server.time_in[server.state] += floor.now - server.since
    server.state, server.since = state, floor.now


@inlined
def work(shop: Shop, pallet: int, state: int, duration: float) -> None:
    """Wake the pallet when its server is done, or sooner if the server fails."""
    floor, server = shop.floor[0], shop.servers[shop.pallets[pallet].server]
    if state != server.state:
        switch(shop, server, state)
    if duration > server.life:
        server.unfinished, duration = duration - server.life, server.life
    server.life -= duration
    if server.hours != NOBODY:
        duration = week.stretch(floor, shop.hours, server.hours, duration)
    set_alarm(floor, shop.alarms, pallet, duration)


@inlined
def start(shop: Shop, number: int) -> None:
    """Begin a step. The pallet has its machine, and a person if that needs one."""
    pallet = shop.pallets[number]
    if pallet.in_stock:
        pallet.in_stock = False
        week.count(shop.floor[0], shop.week_sums, STOCK, -1)
    note(shop, number, START, pallet.place, pallet.machine)
    work(shop, number, BUSY, shop.routes[number, pallet.step].time)


@called
def release_person(shop: Shop, pool: int) -> None:
    number = resource.release(shop, shop.resources[pool])
    if number == NOBODY:
        return
    if shop.servers[shop.pallets[number].server].state == DOWN:
        _repair(shop, number)
    else:
        start(shop, number)


@called
def fail(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    server = shop.servers[pallet.server]
    note(shop, number, FAIL, pallet.place, pallet.server)
    server.state_before_failure = server.state
    switch(shop, server, DOWN)
    by_operator = server.repairers == server.crew
    if by_operator or resource.request(shop, shop.resources[server.repairers], number):
        _repair(shop, number)


@called
def resume(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    server = shop.servers[pallet.server]
    note(shop, number, RESUME, pallet.place, pallet.server)
    if server.repairers != server.crew:
        release_person(shop, server.repairers)
    server.life = draw(shop, server.up)
    duration, server.unfinished = server.unfinished, 0.0
    work(shop, number, server.state_before_failure, duration)


@called
def _repair(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    server = shop.servers[pallet.server]
    note(shop, number, REPAIR, pallet.place, pallet.server)
    duration = draw(shop, server.repair)
    server.repair_time += duration
    if floor.repair_hours != NOBODY:
        duration = week.stretch(floor, shop.hours, floor.repair_hours, duration)
    set_alarm(floor, shop.alarms, number, duration)
