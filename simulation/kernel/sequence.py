"""The loop sequence. A loop that has been read and not started is one of its `entries`.

An entry has two nodes. One is in the list of spare, held or due entries, or in a fixture's queue.
The other keeps those that wait in the order of their turns.
"""

from simulation.kernel import lists, resource, routing
from simulation.kernel.jit import called, inlined
from simulation.kernel.primitives import read_loop
from simulation.kernel.records import Records, Shop
from simulation.model.codes import NOBODY


@inlined
def close(shop: Shop, part: int, good: int) -> None:
    floor, links = shop.floor[0], shop.links
    done, following = shop.clampings[part], shop.clampings[part + 1]
    if done.fixture != NOBODY:
        floor.granted = resource.release(shop, shop.resources[done.fixture])
    if following.follows:
        following.stock += good
        count_between(following, good, floor.now)
        while not lists.is_empty(links, following.held) and _claim_parts(following):
            lists.append(
                links, floor.due_list, floor.entry_nodes + lists.pop(links, following.held)
            )


@inlined
def count_between(clamping: Records, parts: int, now: float) -> None:
    clamping.between += parts
    clamping.between_time -= parts * now


@inlined
def _claim_parts(clamping: Records) -> bool:
    if clamping.stock < clamping.batch:
        return False
    clamping.stock -= clamping.batch
    return True


@called
def start_loop(shop: Shop, number: int) -> bool:
    """False if no open loop can start."""
    floor, pallet = shop.floor[0], shop.pallets[number]
    entry = _next_to_start(shop)
    if entry == NOBODY:
        return False
    loop, routes = shop.entries[entry], shop.routes
    for step in range(loop.steps):
        routes[number, step] = shop.routes[len(shop.pallets) + entry, step]
    pallet.part = pallet.next_part = loop.part
    pallet.size = pallet.next_size = loop.size
    pallet.good = pallet.next_good = loop.good
    routing.begin_route(shop, number, loop.steps)
    pallet.loop_start = floor.now
    clamping = shop.clampings[loop.part]
    if clamping.follows:
        count_between(clamping, -clamping.batch, floor.now)
    lists.remove(shop.links, floor.entry_nodes + len(shop.entries) + entry)
    lists.append(shop.links, floor.spare_list, floor.entry_nodes + entry)
    return True


@inlined
def _next_to_start(shop: Shop) -> int:
    floor, links = shop.floor[0], shop.links
    while floor.granted == NOBODY:
        if not lists.is_empty(links, floor.waiting_list):
            oldest = shop.entries[lists.first(links, floor.waiting_list)]
            if floor.turns - oldest.turn >= floor.open_orders:
                floor.wanted = shop.clampings[oldest.part].fixture
                return NOBODY
        is_due = not lists.is_empty(links, floor.due_list)
        entry = lists.pop(links, floor.due_list) if is_due else _read_on(shop)
        shop.entries[entry].turn = floor.turns
        floor.turns += 1
        node, fixture = floor.entry_nodes + entry, shop.clampings[shop.entries[entry].part].fixture
        lists.append(links, floor.waiting_list, node + len(shop.entries))
        if fixture == NOBODY or resource.request(shop, shop.resources[fixture], node):
            floor.granted = entry
    granted: int = floor.granted
    floor.granted = NOBODY
    return granted


@inlined
def _read_on(shop: Shop) -> int:
    floor = shop.floor[0]
    while not lists.is_empty(shop.links, floor.spare_list):
        entry = lists.pop(shop.links, floor.spare_list)
        loop = shop.entries[entry]
        loops, read = shop.loops, read_loop(shop, len(shop.pallets) + entry)
        loop.part, loop.steps = loops.parts[read], loops.lengths[read]
        loop.size, loop.good = loops.sizes[read], loops.good[read]
        clamping = shop.clampings[loop.part]
        if not clamping.follows or _claim_parts(clamping):
            return entry
        lists.append(shop.links, clamping.held, floor.entry_nodes + entry)
    raise IndexError("the loop sequence needed more rows than the kernel had set aside")
