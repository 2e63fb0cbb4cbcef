"""Loops, random draws and the event log.

Python refills loops and draws and empties the logs, but only between events. So each array asks
for a pause while it still has room for an event in which every pallet acts. Should a rule ever need
more than that, the run ends with an IndexError and nothing is overrun.
"""

from simulation.kernel.jit import aside, inlined
from simulation.kernel.records import Records, Shop
from simulation.model.codes import EVENT_NAMES, NOBODY

# In one event a pallet can come to the store and leave it, and so note each thing twice.
NOTES_PER_PALLET = 2 * len(EVENT_NAMES)


@inlined
def next_row(floor: Records, row: int, end: int, reserve: int) -> int:
    """Check `row` before it is used, and ask for a pause if it leaves fewer than `reserve`."""
    if row >= end - reserve:
        floor.pause = True
        if row >= end:
            raise IndexError("one event needed more rows than the kernel had set aside")
    return row


@inlined
def read_loop(shop: Shop, row: int) -> int:
    """Copy the next loop's visits to a row of `routes`. Returns its number in `loops`."""
    floor, loops = shop.floor[0], shop.loops
    loop = next_row(floor, floor.loop, len(loops.parts), floor.loop_reserve)
    copy_visits(shop, row, floor.loop_step, loops.lengths[loop])
    floor.loop, floor.loop_step = loop + 1, floor.loop_step + loops.lengths[loop]
    return loop


@inlined
def copy_visits(shop: Shop, row: int, first: int, count: int) -> None:
    loops, routes = shop.loops, shop.routes
    for at in range(count):
        routes[row, at].time, routes[row, at].group = (
            loops.times[first + at],
            loops.groups[first + at],
        )
    for at in range(count if shop.floor[0].detailed else 0):
        routes[row, at].step = loops.steps[first + at]
        routes[row, at].rest, routes[row, at].mean = (
            loops.rests[first + at],
            loops.means[first + at],
        )


@inlined
def draw(shop: Shop, number: int) -> float:
    stream = shop.streams[number]
    value: float = shop.draws[next_row(shop.floor[0], stream.cursor, stream.end, stream.reserve)]
    stream.cursor += 1
    return value


@inlined
def note(shop: Shop, pallet: int, what: int, place: int, server: int) -> None:
    if shop.floor[0].traced:
        _write(shop, pallet, what, place, server)


@aside
def _write(shop: Shop, pallet: int, what: int, place: int, server: int) -> None:
    floor, reserve = shop.floor[0], NOTES_PER_PALLET * len(shop.pallets)
    entry = shop.log[next_row(floor, floor.logged, len(shop.log), reserve)]
    entry.time, entry.pallet = floor.now, pallet
    entry.part = NOBODY if pallet == NOBODY else shop.pallets[pallet].part
    entry.order = NOBODY if pallet == NOBODY else shop.pallets[pallet].order
    entry.what, entry.place, entry.server = what, place, server
    floor.logged += 1
