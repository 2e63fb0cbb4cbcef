"""The kernel's state. Things refer to each other by their row numbers."""

from typing import Any, NamedTuple

import numpy as np

from simulation.model.codes import STATES
from simulation.model.orders import Orders

Records = Any  # a structured array, whose rows numba lets us read by attribute


def _record(reals: str = "", integers: str = "", rows: str = "", *more: Any) -> np.dtype[np.void]:
    """`rows` are never NOBODY. Being unsigned spares each use of one a test for a negative index."""
    kinds = ((reals, "f8"), (integers, "i8"), (rows, "u4"))
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*fields, *more], align=True)


# `store` and `fleet` are places, and `legs` is a stream. `order` is the next to be taken, and
# `order_step` its first step. `now` is `offset` into a `segment`, after so many whole `weeks`.
FLOOR = _record(
    "now handling deadlock_time week offset",
    "transported nearest traced heaped weekly weeks repair_hours "
    "order order_step alarms alarms_set operations stored store_peak loops logged pause",
    "store fleet legs segment",
)
# `server` is the one it woke for: its machine, or its vehicle during a ride. It is at `step`
# of the `steps` in its row of `routes`, which is done at `group`.
PALLET = _record(
    "loop_start since",
    "phase steps leg blocking ends_loop in_stock",
    "part ordered_part step group place target counted_at machine server",
)
# `row` is where the week's sums for its station begin.
SERVER = _record(
    "life unfinished since",
    "up repair crew hours",
    "state state_before_failure position repairers row",
    ("time_in", "f8", STATES),
)
# `waiting`, `queue`, `blocking` and `idle` are lists. The fleet's `queue` holds its calls.
PLACE = _record(
    "pallet_time", "room exits stuck output_room reached", "waiting queue blocking idle"
)
RESOURCE = _record("since use_time wait_time", "units in_use waiting requests", "queue row")
STEP = _record("time", rows="group")
# A stream's unused draws are `draws[cursor:end]`.
STREAM = _record(integers="cursor end reserve")
# A node of a circular list; `item` is the pallet or server that it stands for.
LINK = _record(rows="next previous item")
ALARM = _record("time", "serial", "pallet")
LOG_ENTRY = _record("time", "pallet part what place server")

# What a pallet does when its alarm rings.
ENTERING, ADMITTED, WORKING, GRANTED, RIDING = range(5)

# A pallet can be in three lists at once, so it has three nodes. Servers' nodes come after those.
IN_LINE, IN_BLOCKING, IN_STORE_LINE, SERVER_NODES = range(4)


class Shop(NamedTuple):
    floor: Records  # one row
    pallets: Records
    servers: Records
    places: Records
    resources: Records
    routes: Records  # a row of steps for each pallet
    orders: Orders
    streams: Records
    links: Records
    alarms: Records
    log: Records
    draws: Records
    empty: Records
    loaded: Records
    loops: Records
    hours: Records
    segments: Records  # their starts
    week_sums: Records
