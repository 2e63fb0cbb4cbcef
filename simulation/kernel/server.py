"""Machines and vehicles at work, their breakdowns and the people whom they need."""

from simulation.kernel import resource, week
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import aside, called, inlined
from simulation.kernel.primitives import draw, note
from simulation.kernel.records import SERVER_NODES, Records, Shop
from simulation.measurement.week import STOCK
from simulation.model.codes import (
    BUSY,
    DISMISS,
    DOWN,
    FAIL,
    NOBODY,
    REPAIR,
    RESUME,
    START,
    UNATTENDED,
)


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
    if server.by_calendar:
        _work_until_failure(shop, pallet, state, duration)
        return
    if state != server.state:
        switch(shop, server, state)
    if duration > server.life:
        server.unfinished, duration = duration - server.life, server.life
    server.life -= duration
    if server.hours != NOBODY:
        hours = server.own_hours if state == UNATTENDED else server.hours
        duration = week.stretch(shop, hours, floor.now, duration)
    set_alarm(floor, shop.alarms, pallet, duration)


@aside
def _work_until_failure(shop: Shop, pallet: int, state: int, duration: float) -> None:
    floor, number = shop.floor[0], shop.pallets[pallet].server
    server = shop.servers[number]
    if server.state == DOWN:
        server.state_before_failure, server.interrupted, server.left = state, pallet, duration
        if server.by_operator:
            repair(shop, number)
        return
    if state != server.state:
        switch(shop, server, state)
    hours = server.own_hours if state == UNATTENDED else server.hours
    delay = week.stretch(shop, hours, floor.now, duration)
    if floor.now + delay < server.fails_at:
        set_alarm(floor, shop.alarms, pallet, delay)
    else:
        done = week.between(shop, hours, floor.now, server.fails_at)
        server.interrupted, server.left = pallet, max(duration - done, 0.0)


@inlined
def start(shop: Shop, number: int) -> None:
    """Begin a step. The pallet has its machine, and a person if that needs one."""
    pallet = shop.pallets[number]
    if pallet.in_stock:
        pallet.in_stock = False
        week.count(shop.floor[0], shop.week_sums, STOCK, -1)
    note(shop, number, START, pallet.place, pallet.machine)
    if not (shop.floor[0].detailed and _starts_unattended(shop, number)):
        work(shop, number, BUSY, shop.routes[number, pallet.step].time)


@aside
def _starts_unattended(shop: Shop, number: int) -> bool:
    """Does what only detailed routes need. True if that includes setting the machine to work."""
    floor, pallet = shop.floor[0], shop.pallets[number]
    machine = shop.servers[pallet.machine]
    if floor.balanced:
        group, visit = shop.places[pallet.place], shop.routes[number, pallet.step]
        group.bound -= 1
        group.bound_work = group.bound_work - visit.mean if group.bound else 0.0
        machine.ends_about = floor.now + visit.mean
        machine.always_left = visit.mean * shop.options[visit.step].always_left
    if pallet.rest == 0 or machine.tended:
        return False
    run_unattended(shop, number)
    return True


@aside
def run_unattended(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    rest, pallet.rest = pallet.rest, 0.0
    note(shop, number, DISMISS, pallet.place, pallet.machine)
    resume(shop, number, UNATTENDED, rest)


@inlined
def dismiss(shop: Shop, machine: Records) -> None:
    if machine.tended:
        machine.tended = False
        release_person(shop, machine.crew)


@called
def release_person(shop: Shop, pool: int) -> None:
    """A pallet calls for a person to start its step, and a server for one to repair it."""
    node = shop.links[shop.resources[pool].queue].next
    number = resource.release(shop, shop.resources[pool])
    if number == NOBODY:
        return
    if node >= SERVER_NODES * len(shop.pallets):
        repair(shop, number)
    else:
        shop.servers[shop.pallets[number].machine].tended = True
        start(shop, number)


@called
def fail(shop: Shop, number: int, has_operator: bool) -> None:
    """An operator who has been called, and has not come yet, repairs it in `work`."""
    server = shop.servers[number]
    _note(shop, number, FAIL)
    server.state_before_failure = server.state
    switch(shop, server, DOWN)
    server.by_operator = has_operator and server.repairers == server.crew
    if server.by_operator:
        at_once = server.tended != 0
    else:
        node = SERVER_NODES * len(shop.pallets) + number
        at_once = resource.request(shop, shop.resources[server.repairers], node)
    if at_once:
        repair(shop, number)


@called
def repair(shop: Shop, number: int) -> None:
    floor, server = shop.floor[0], shop.servers[number]
    _note(shop, number, REPAIR)
    duration = draw(shop, server.repair)
    server.repair_time += duration
    sleeper = len(shop.pallets) + number if server.by_calendar else server.pallet
    duration = week.stretch(shop, floor.repair_hours, floor.now, duration)
    set_alarm(floor, shop.alarms, sleeper, duration)


@called
def end_repair(shop: Shop, number: int) -> None:
    server = shop.servers[number]
    _note(shop, number, RESUME)
    if not server.by_operator:
        release_person(shop, server.repairers)
    server.life = draw(shop, server.up)


@called
def resume(shop: Shop, pallet: int, state: int, duration: float) -> None:
    """One copy of `work` for all its rarer uses."""
    work(shop, pallet, state, duration)


@called
def _note(shop: Shop, number: int, what: int) -> None:
    server = shop.servers[number]
    if not server.by_calendar:
        place = shop.pallets[server.pallet].place
    elif server.station < shop.floor[0].store:
        place = server.station
    else:
        place = server.position
    note(shop, server.pallet, what, place, number)
