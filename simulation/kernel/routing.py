"""Where a pallet goes next, and which of an operation's options it takes."""

import math

from simulation.kernel import week
from simulation.kernel.jit import aside, inlined
from simulation.kernel.records import BY_TIME, Shop
from simulation.model.codes import DOWN, IDLE, NOBODY, WAITING_FOR_CREW


@inlined
def begin_route(shop: Shop, number: int, steps: int) -> None:
    """The pallet's row of `routes` holds a new loop."""
    pallet = shop.pallets[number]
    pallet.step, pallet.steps = 0, steps
    head_for_step(shop, number, NOBODY)
    pallet.first = pallet.group


@inlined
def head_for_step(shop: Shop, number: int, holds: int) -> None:
    pallet = shop.pallets[number]
    if shop.floor[0].detailed:
        _choose(shop, number, holds)
    pallet.group = shop.routes[number, pallet.step].group


@aside
def _choose(shop: Shop, number: int, holds: int) -> None:
    """The chosen visits are moved to the end of those offered, and the pallet with them."""
    pallet, routes = shop.pallets[number], shop.routes
    at = best = pallet.step + 0
    end, soonest = at + shop.options[routes[number, at].step].offered, math.inf
    pieces = shop.options[routes[number, at].step].pieces
    if at + pieces < end:
        while at < end:
            time = _finish(shop, number, at, holds)
            if time < soonest:
                best, soonest = at, time
            at += shop.options[routes[number, at].step].pieces
        pieces = shop.options[routes[number, best].step].pieces
    for back in range(1, pieces + 1):
        routes[number, end - back] = routes[number, best + pieces - back]
        shop.taken[routes[number, end - back].step, 0] += 1
        shop.taken[routes[number, end - back].step, 1] += routes[number, end - back].mean
    pallet.step = end - pieces
    visit = routes[number, pallet.step]
    pallet.rest = visit.rest
    if shop.floor[0].queues == BY_TIME:
        pallet.urgency = visit.mean
    if shop.floor[0].balanced:
        shop.places[visit.group].bound += 1
        shop.places[visit.group].bound_work += visit.mean


@inlined
def _finish(shop: Shop, number: int, first: int, holds: int) -> float:
    routes = shop.routes
    time: float = shop.floor[0].now
    for at in range(first, first + shop.options[routes[number, first].step].pieces):
        visit, step = routes[number, at], shop.options[routes[number, at].step]
        is_held = (at == first) & (visit.group == holds)
        time = max(time, _ready(shop, visit.group, step.first_hours, is_held))
        time += week.stretch(shop, step.hours, time, visit.mean)
    return time


@inlined
def _ready(shop: Shop, place: int, hours: int, is_held: bool) -> float:
    floor, group = shop.floor[0], shop.places[place]
    first, last = group.first_machine, group.first_machine + group.machines
    up, free, soonest = 0, 1 if is_held else 0, 0.0 if is_held else math.inf
    start: float = floor.now
    for number in range(first, last):
        up += shop.servers[number].state != DOWN
    if up == 0:
        start += week.stretch(shop, floor.repair_hours, floor.now, group.mttr)
    for number in range(first, last):
        machine = shop.servers[number]
        if up == 0 or machine.state != DOWN:
            soonest = min(soonest, max(machine.ends_about - floor.now, machine.always_left))
            free += (machine.state == IDLE) | (machine.state == WAITING_FOR_CREW)
    machines = up if up > 0 else group.machines
    wait = 0.0 if group.bound < free else soonest + group.bound_work / machines
    return start + week.stretch(shop, hours, start, wait)
