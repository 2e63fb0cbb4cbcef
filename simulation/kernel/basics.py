"""Alarms, random draws and the event log."""

from simulation.kernel.jit import called, inlined
from simulation.kernel.records import Records, Shop

# One event takes fewer draws than this from any stream, and writes fewer log entries.
MARGIN = 16


@inlined
def set_alarm(floor: Records, alarms: Records, pallet: int, delay: float) -> None:
    """Alarms for the same time ring in the order in which they were set, as in SimPy.

    Only pallets being served have one, so a sorted array beats a heap.
    """
    time = floor.now + delay
    slot = floor.alarms
    floor.alarms += 1
    while slot > 0 and alarms[slot - 1].time <= time:
        alarms[slot].time, alarms[slot].pallet = alarms[slot - 1].time, alarms[slot - 1].pallet
        slot -= 1
    alarms[slot].time, alarms[slot].pallet = time, pallet


@inlined
def draw(shop: Shop, number: int) -> float:
    stream = shop.streams[number]
    value: float = shop.draws[stream.cursor]
    stream.cursor += 1
    if stream.cursor > stream.low:
        shop.floor[0].pause = True
    return value


@inlined
def note(shop: Shop, pallet: int, what: int, place: int, server: int) -> None:
    if shop.floor[0].traced:
        _write(shop.floor[0], shop.log, pallet, shop.pallets[pallet].part, what, place, server)


@called
def _write(
    floor: Records, log: Records, pallet: int, part: int, what: int, place: int, server: int
) -> None:
    entry = log[floor.logged]
    entry.time, entry.pallet, entry.part = floor.now, pallet, part
    entry.what, entry.place, entry.server = what, place, server
    floor.logged += 1
    if floor.logged > len(log) - MARGIN:
        floor.pause = True
