"""Which load a free pallet takes, in a plant with orders, and when an order is done."""

from simulation.kernel import resource, routing
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import aside, called, inlined
from simulation.kernel.primitives import copy_visits, note
from simulation.kernel.records import BY_DUE, Records, Shop
from simulation.kernel.sequence import count_between
from simulation.model.codes import DELIVER, FOR_PALLET, FOR_TRANSPORT, NOBODY


@aside
def start_loop(shop: Shop, number: int) -> bool:
    admit(shop)
    which = _first(shop)
    if which == NOBODY:
        return False
    floor, desk, pallet = shop.floor[0], shop.desk[0], shop.pallets[number]
    lane, order = _lane(shop, which), shop.orders[_row(shop, which)]
    loop, clamping = lane.loop - desk.first_loop, shop.clampings[lane.part]
    size, steps = shop.loops.sizes[loop], shop.loops.lengths[loop]
    copy_visits(shop, number, lane.visit - desk.first_visit, steps)
    lane.loop, lane.visit = lane.loop + 1, lane.visit + steps
    lane.stock, lane.running = lane.stock - size, lane.running + 1
    if clamping.fixture != NOBODY:
        resource.request(shop, shop.resources[clamping.fixture], number)
        shop.resources[clamping.fixture].wait_time += floor.any_idle_time - lane.idle_before
    lane.idle_before = floor.any_idle_time
    if clamping.follows:
        count_between(clamping, -int(size), floor.now)
    if not _has_parts(shop, lane):
        _withdraw(shop, which)
    pallet.lane, pallet.order = which, order.number
    pallet.urgency = order.due if floor.queues == BY_DUE else order.priority
    for column in range(shop.pallet_waits.shape[1]):
        shop.pallet_waits[number, column] = 0.0
    pallet.part = pallet.next_part = lane.part
    pallet.size = pallet.next_size = size
    pallet.good = pallet.next_good = shop.loops.good[loop]
    pallet.loop_start = pallet.counted = floor.now
    routing.begin_route(shop, number, steps)
    return True


@aside
def close(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    count_wait(shop, number, pallet.target, 0.0)
    lane, row = _lane(shop, pallet.lane), _row(shop, pallet.lane)
    order, fixture = shop.orders[row], shop.clampings[lane.part].fixture
    if fixture != NOBODY:
        resource.release(shop, shop.resources[fixture])
    _supply(shop, pallet.lane - (lane.part - order.part), pallet.size - pallet.good, floor.now)
    if shop.clampings[lane.part + 1].follows:
        count_between(shop.clampings[lane.part + 1], int(pallet.good), floor.now)
        _supply(shop, pallet.lane + 1, pallet.good, floor.now)
    lane.running, order.loops_left = lane.running - 1, order.loops_left - 1
    if lane.running == 0 and lane.loop == lane.end:
        for column in range(shop.pallet_waits.shape[1]):
            own = FOR_TRANSPORT - FOR_PALLET + column
            shop.order_waits[row, own] += shop.pallet_waits[number, column]
    if order.loops_left == 0:
        note(shop, number, DELIVER, pallet.target, NOBODY)
        _deliver(shop, row)


@inlined
def count_wait(shop: Shop, number: int, group: int, work: float) -> None:
    now, pallet = shop.floor[0].now, shop.pallets[number]
    shop.pallet_waits[number, 1 + group] += max(now - pallet.counted - work, 0.0)
    pallet.counted = now


@inlined
def count_ride(shop: Shop, number: int) -> None:
    now, pallet = shop.floor[0].now, shop.pallets[number]
    shop.pallet_waits[number, 0] += now - pallet.since
    pallet.counted += now - pallet.since


@called
def admit(shop: Shop) -> None:
    floor, desk = shop.floor[0], shop.desk[0]
    while desk.admitted < desk.drawn:
        release = shop.orders[desk.admitted - desk.first_order].release
        if release > floor.now:
            if not desk.expects:
                desk.expects, sleeper = True, len(shop.pallets) + len(shop.servers)
                set_alarm(floor, shop.alarms, sleeper, release - floor.now)
            return
        if desk.admitted - desk.done == desk.most_open:
            return
        _supply(shop, desk.admitted * desk.width, 0.0, release)
        desk.admitted += 1


@inlined
def _deliver(shop: Shop, row: int) -> None:
    """There is a place in `delivered` for each in `ended`."""
    floor, desk, order = shop.floor[0], shop.desk[0], shop.orders[row]
    order.done, order.open = floor.now, desk.admitted - desk.done
    shop.delivered[desk.delivered] = row
    desk.delivered, desk.done = desk.delivered + 1, desk.done + 1
    if desk.done == desk.pause_at:
        floor.pause = True
    if desk.done == desk.last:
        floor.end_time, floor.pause = floor.now, True


@inlined
def _lane(shop: Shop, which: int) -> Records:
    return shop.lanes[which - shop.desk[0].first_order * shop.desk[0].width]


@inlined
def _row(shop: Shop, lane: int) -> int:
    """Of its order."""
    row: int = lane // shop.desk[0].width - shop.desk[0].first_order
    return row


@inlined
def _has_parts(shop: Shop, lane: Records) -> bool:
    loop = lane.loop - shop.desk[0].first_loop
    return bool(lane.loop < lane.end and lane.stock >= shop.loops.sizes[loop])


@called
def _supply(shop: Shop, which: int, parts: float, since: float) -> None:
    lane, order, idle = (
        _lane(shop, which),
        shop.orders[_row(shop, which)],
        shop.floor[0].any_idle_time,
    )
    lane.stock += parts
    if lane.is_ready or not _has_parts(shop, lane):
        return
    lane.is_ready, lane.idle_before = True, idle
    heap, lane.left, lane.right = shop.clampings[lane.part].heap, NOBODY, NOBODY
    shop.ready[heap] = _merge(shop, shop.ready[heap], which)
    if order.ready == 0:
        order.since, order.idle_before = since, idle
    order.ready += 1


@inlined
def _withdraw(shop: Shop, which: int) -> None:
    """It is at the top of its heap."""
    floor, lane, row = shop.floor[0], _lane(shop, which), _row(shop, which)
    order = shop.orders[row]
    shop.ready[shop.clampings[lane.part].heap] = _merge(shop, lane.left, lane.right)
    lane.is_ready, order.ready = False, order.ready - 1
    if order.ready == 0:
        for_fixture = floor.any_idle_time - order.idle_before
        shop.order_waits[row, 0] += max(floor.now - order.since - for_fixture, 0.0)
        shop.order_waits[row, 1] += for_fixture


@inlined
def _first(shop: Shop) -> int:
    """Of the lanes whose fixture is free."""
    first = held = NOBODY
    for heap in range(len(shop.ready)):
        top = shop.ready[heap]
        if top == NOBODY:
            continue
        fixture = shop.clampings[_lane(shop, top).part].fixture
        if fixture == NOBODY or shop.resources[fixture].in_use < shop.resources[fixture].units:
            first = top if _before(shop, top, first) else first
        elif _before(shop, top, held):
            held = top
    shop.floor[0].wanted = (
        NOBODY if held == NOBODY else shop.clampings[_lane(shop, held).part].fixture
    )
    return first


@inlined
def _before(shop: Shop, one: int, other: int) -> bool:
    return bool(other == NOBODY or _lane(shop, one).key < _lane(shop, other).key)


@called
def _merge(shop: Shop, one: int, other: int) -> int:
    """Two skew heaps become one: down their right sides, swapping children on the way."""
    top = parent = NOBODY
    while one != NOBODY or other != NOBODY:
        if one == NOBODY or not _before(shop, one, other):
            one, other = other, one
        if parent == NOBODY:
            top = one
        else:
            _lane(shop, parent).left = one
        if other == NOBODY:
            break
        lane, parent = _lane(shop, one), one
        one, lane.right = lane.right, lane.left
    return top
