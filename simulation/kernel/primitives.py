"""Orders, random draws and the event log.

Python refills orders and draws and empties the logs, but only between events. So each array asks
for a pause while it still has room for an event in which every pallet acts. Should a rule ever need
more than that, the run ends with an IndexError and nothing is overrun.
"""

from simulation.kernel.jit import called, inlined
from simulation.kernel.records import Records, Shop
from simulation.model.codes import EVENT_NAMES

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
def take_order(shop: Shop, number: int) -> None:
    floor, pallet = shop.floor[0], shop.pallets[number]
    orders, route = shop.orders, shop.routes[number]
    order = next_row(floor, floor.order, len(orders.parts), len(shop.pallets))
    first, steps = floor.order_step, orders.lengths[order]
    for step in range(steps):
        route[step].time = orders.times[first + step]
        route[step].group = orders.groups[first + step]
    floor.order, floor.order_step = order + 1, first + steps
    pallet.ordered_part, pallet.step, pallet.steps = orders.parts[order], 0, steps
    pallet.group = route[0].group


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


@called
def _write(shop: Shop, pallet: int, what: int, place: int, server: int) -> None:
    floor, reserve = shop.floor[0], NOTES_PER_PALLET * len(shop.pallets)
    entry = shop.log[next_row(floor, floor.logged, len(shop.log), reserve)]
    entry.time, entry.pallet, entry.part = floor.now, pallet, shop.pallets[pallet].part
    entry.what, entry.place, entry.server = what, place, server
    floor.logged += 1
