"""The event list. Alarms for the same time ring in the order in which they were set, as in SimPy.

Only a pallet that is being served has an alarm. A few are quickest in a sorted array, the latest
first. Many are kept in a binary heap.
"""

from simulation.kernel.jit import called, inlined
from simulation.kernel.records import Records

MOST_SORTED = 64  # about where the two take the same time


@inlined
def set_alarm(floor: Records, alarms: Records, pallet: int, delay: float) -> None:
    time, slot = floor.now + delay, floor.alarms
    floor.alarms += 1
    if floor.heaped:
        floor.alarms_set += 1
        _rise(alarms, slot, time, floor.alarms_set, pallet)
        return
    while slot > 0 and alarms[slot - 1].time <= time:
        alarms[slot].time, alarms[slot].pallet = alarms[slot - 1].time, alarms[slot - 1].pallet
        slot -= 1
    alarms[slot].time, alarms[slot].pallet = time, pallet


@inlined
def first_alarm(floor: Records, alarms: Records) -> Records:
    return alarms[0 if floor.heaped else floor.alarms - 1]


@inlined
def remove_first_alarm(floor: Records, alarms: Records) -> None:
    floor.alarms -= 1
    if floor.heaped:
        _sink(alarms, floor.alarms)


@called
def _sink(alarms: Records, last: int) -> None:
    """The gap at the top sinks to the bottom. The last alarm fills it, and seldom rises far."""
    gap, child = 0, 1
    while child < last:
        left, right = alarms[child], alarms[child + 1]
        child += _before(right.time, right.serial, left)
        alarms[gap] = alarms[child]
        gap, child = child, 2 * child + 1
    _rise(alarms, gap, alarms[last].time, alarms[last].serial, alarms[last].pallet)


@called
def _rise(alarms: Records, gap: int, time: float, serial: int, pallet: int) -> None:
    while gap > 0 and _before(time, serial, alarms[(gap - 1) >> 1]):
        alarms[gap] = alarms[(gap - 1) >> 1]
        gap = (gap - 1) >> 1
    alarms[gap].time, alarms[gap].serial, alarms[gap].pallet = time, serial, pallet


@inlined
def _before(time: float, serial: int, other: Records) -> bool:
    """Without branches, which the processor could not predict."""
    return bool((time < other.time) | ((time == other.time) & (serial < other.serial)))
