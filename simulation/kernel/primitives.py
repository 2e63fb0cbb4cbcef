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
    pallet = shop.pallets[number]
    pallet.ordered_part, pallet.steps = read_order(shop, number)
    pallet.step, pallet.group = 0, shop.routes[number, 0].group


@inlined
def read_order(shop: Shop, row: int) -> tuple[int, int]:
    """Copy the next order to a row of `routes`. Returns its part and its number of steps."""
    floor, orders, route = shop.floor[0], shop.orders, shop.routes[row]
    order = next_row(floor, floor.order, len(orders.parts), floor.order_reserve)
    first, steps = floor.order_step, orders.lengths[order]
    for step in range(steps):
        route[step].time = orders.times[first + step]
        route[step].group = orders.groups[first + step]
    floor.order, floor.order_step = order + 1, first + steps
    return orders.parts[order], steps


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
