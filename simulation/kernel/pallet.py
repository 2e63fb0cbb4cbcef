"""A pallet's life as a state machine, and the loop that wakes the pallets in turn."""

from simulation.kernel import calendar_failures, dispatcher, fleet, group, orders, routing, week
from simulation.kernel.alarms import first_alarm, remove_first_alarm, set_alarm
from simulation.kernel.jit import aside, called, inlined
from simulation.kernel.place import free_place, reserve, wait_for_room
from simulation.kernel.primitives import next_row, note, read_loop
from simulation.kernel.records import (
    ADMITTED,
    BY_TIME,
    ENTERING,
    GRANTED,
    RECALLED,
    RIDING,
    WORKING,
    Shop,
)
from simulation.kernel.server import dismiss, end_repair, fail, resume, run_unattended
from simulation.measurement.week import STOCK
from simulation.model.codes import ARRIVE, DEPART, DOWN, FINISH, LEAVE, MADE, NOBODY

# How far a pallet has come since it woke. Each stage of `_wake` leads to a later one.
_ASLEEP, _NEEDS_ROOM, _HAS_ROOM, _THERE = range(4)


@inlined
def run(shop: Shop, until: float, most_events: int) -> bool:
    """True once no event is left before `until`; False if Python is needed first."""
    floor = shop.floor[0]
    floor.pause = False
    for _ in range(most_events):
        if floor.alarms == 0 or first_alarm(floor, shop.alarms).time >= until:
            return True
        alarm = first_alarm(floor, shop.alarms)
        floor.now, number = alarm.time, alarm.pallet
        remove_first_alarm(floor, shop.alarms)
        if floor.weekly:
            week.locate(floor, shop.segments)
        if number < len(shop.pallets):
            _wake(shop, number)
        elif number < len(shop.pallets) + len(shop.servers):
            calendar_failures.wake(shop, number - len(shop.pallets))
        else:
            dispatcher.wake(shop)
        if floor.pause:
            break
    return False


@inlined
def _wake(shop: Shop, number: int) -> None:
    stage = _finish_phase(shop, number)
    while stage != _ASLEEP:  # comes round again only for a pallet that reaches the store
        if stage == _NEEDS_ROOM:
            stage = _find_room(shop, number)
        if stage == _HAS_ROOM:
            stage = _set_off(shop, number)
        if stage == _THERE:
            stage = _arrive(shop, number)


@inlined
def _finish_phase(shop: Shop, number: int) -> int:
    pallet = shop.pallets[number]
    if pallet.phase == GRANTED:
        return _HAS_ROOM
    if pallet.phase <= ADMITTED:
        return _enter(shop, number)
    server = shop.servers[pallet.server]
    if server.unfinished > 0:
        _sit_out_breakdown(shop, number)
    elif pallet.phase != WORKING:
        return _finish_leg(shop, number)
    elif pallet.rest > 0:
        dismiss(shop, server)
        run_unattended(shop, number)
    else:
        return _finish_step(shop, number)
    return _ASLEEP


@aside
def _sit_out_breakdown(shop: Shop, number: int) -> None:
    which = shop.pallets[number].server
    server = shop.servers[which]
    if server.state != DOWN:
        server.pallet = number
        fail(shop, which, server.tended != 0)
        return
    end_repair(shop, which)
    duration, server.unfinished = server.unfinished, 0.0
    resume(shop, number, server.state_before_failure, duration)


@inlined
def _take_loop(shop: Shop, number: int) -> None:
    pallet, loops, loop = shop.pallets[number], shop.loops, read_loop(shop, number)
    pallet.next_part = loops.parts[loop]
    pallet.next_size, pallet.next_good = loops.sizes[loop], loops.good[loop]
    routing.begin_route(shop, number, loops.lengths[loop])


@inlined
def _enter(shop: Shop, number: int) -> int:
    pallet = shop.pallets[number]
    if pallet.phase == ENTERING:
        if not shop.floor[0].sequenced:
            _take_loop(shop, number)
        elif not dispatcher.give_loop(shop, number):
            return _ASLEEP
    if pallet.phase != ADMITTED:
        pallet.phase, pallet.part, pallet.target = ADMITTED, pallet.next_part, pallet.group
        pallet.size, pallet.good = pallet.next_size, pallet.next_good
        if not reserve(shop.places[pallet.target]):
            wait_for_room(shop, number)
            return _ASLEEP
    return _THERE


@inlined
def _finish_step(shop: Shop, number: int) -> int:
    floor, pallet = shop.floor[0], shop.pallets[number]
    note(shop, number, FINISH, pallet.place, pallet.machine)
    floor.operations += 1
    if floor.balanced | floor.ordered:
        _end_visit(shop, number)
    pallet.step += 1
    pallet.ends_loop = pallet.step == pallet.steps
    if not pallet.ends_loop:
        routing.head_for_step(shop, number, pallet.place)
    elif floor.sequenced:
        pallet.group = pallet.first
        if floor.queues == BY_TIME:
            pallet.urgency = 0.0
    else:
        _take_loop(shop, number)
    if not pallet.ends_loop and pallet.group == pallet.place:
        group.keep_machine(shop, number)
        return _ASLEEP
    if floor.weekly and pallet.group != pallet.first:
        pallet.in_stock = True
        week.count(floor, shop.week_sums, STOCK, 1)
    group.put_out(shop, number)
    return _NEEDS_ROOM


@aside
def _end_visit(shop: Shop, number: int) -> None:
    pallet = shop.pallets[number]
    machine, visit = shop.servers[pallet.machine], shop.routes[number, pallet.step]
    machine.ends_about = machine.always_left = 0.0
    if shop.floor[0].ordered:
        orders.count_wait(shop, number, pallet.place, visit.time + visit.rest)


@inlined
def _finish_leg(shop: Shop, number: int) -> int:
    if shop.pallets[number].leg != DEPART:
        fleet.drive(shop, number)
        return _ASLEEP
    shop.floor[0].operations += 1
    if shop.floor[0].ordered:
        orders.count_ride(shop, number)
    fleet.drop(shop, number)
    return _THERE


@inlined
def _find_room(shop: Shop, number: int) -> int:
    floor, pallet = shop.floor[0], shop.pallets[number]
    destination, store = pallet.group, shop.places[floor.store]
    if destination == pallet.place or reserve(shop.places[destination]):
        pallet.target = destination
    elif pallet.place != floor.store and reserve(store):
        pallet.target = floor.store
        floor.store_peak = max(floor.store_peak, store.exits - store.room)
    else:
        pallet.phase = GRANTED
        wait_for_room(shop, number)
        return _ASLEEP
    return _HAS_ROOM


@inlined
def _set_off(shop: Shop, number: int) -> int:
    if not shop.floor[0].transported:
        group.hand_over(shop, number)
        return _THERE
    shop.pallets[number].phase = RIDING
    _count_at(shop, number, shop.floor[0].fleet)
    fleet.call(shop, number)
    return _ASLEEP


@inlined
def _arrive(shop: Shop, number: int) -> int:
    floor, pallet = shop.floor[0], shop.pallets[number]
    if pallet.ends_loop and pallet.target != floor.store:
        _end_loop(shop, number)
        if floor.sequenced and not _change_loop(shop, number):
            return _ASLEEP
    pallet.place = pallet.target
    _count_at(shop, number, pallet.place)
    note(shop, number, ARRIVE, pallet.place, NOBODY)
    if pallet.place == floor.store:
        floor.stored += 1
        return _NEEDS_ROOM
    pallet.phase = WORKING
    group.admit(shop, number)
    return _ASLEEP


@inlined
def _end_loop(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    note(shop, number, MADE, pallet.target, NOBODY)
    row = next_row(floor, floor.ended, len(shop.ended), len(shop.pallets))
    shop.ended[row, 0], shop.ended[row, 1] = floor.now, pallet.loop_start
    shop.ended[row, 2], shop.ended[row, 3], shop.ended[row, 4] = (
        pallet.part,
        pallet.size,
        pallet.good,
    )
    floor.ended += 1
    pallet.part, pallet.loop_start = pallet.next_part, floor.now
    pallet.size, pallet.good = pallet.next_size, pallet.next_good


@called
def _change_loop(shop: Shop, number: int) -> bool:
    """False if the pallet leaves the floor."""
    floor, pallet = shop.floor[0], shop.pallets[number]
    dispatcher.close(shop, number)
    has_loop = dispatcher.give_loop(shop, number)
    stays = has_loop and pallet.group == pallet.target
    if not stays:
        note(shop, number, LEAVE, pallet.target, NOBODY)
        free_place(shop, pallet.target)
        pallet.phase, pallet.ends_loop, pallet.place = RECALLED, False, floor.fleet + 1
        _count_at(shop, number, pallet.place)
        if has_loop:
            set_alarm(floor, shop.alarms, number, 0.0)
    dispatcher.recall_pallets(shop)
    return bool(stays)


@inlined
def _count_at(shop: Shop, number: int, place: int) -> None:
    now, pallet = shop.floor[0].now, shop.pallets[number]
    shop.places[pallet.counted_at].pallet_time += now - pallet.since
    pallet.counted_at, pallet.since = place, now
