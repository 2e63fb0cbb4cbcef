"""The kernel's state. Things refer to each other by their row numbers."""

from typing import Any, NamedTuple

import numpy as np

from simulation.model.codes import STATES
from simulation.model.loops import Loops

Records = Any  # a structured array, whose rows numba lets us read by attribute


def _record(
    reals: str = "", integers: str = "", unsigned: str = "", *more: Any
) -> np.dtype[np.void]:
    """Row numbers that are passed to functions are signed, since each mix of types would be
    compiled anew.
    """
    kinds = ((reals, "f8"), (integers, "i8"), (unsigned, "u4"))
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*fields, *more], align=True)


# `store` and `fleet` are places, and `legs` is a stream. `loop` is the next to be taken, and
# `loop_step` its first step. `now` is `offset` into a `segment`, after so many whole `weeks`.
# If `sequenced`, `turns` loops have been opened, and `idle` pallets have none for want of the
# fixture `wanted`. `idle_list`, `waiting_list`, `due_list` and `spare_list` are lists. Entries'
# nodes begin at `entry_nodes`. `queues` is the rule's place in QUEUES.
FLOOR = _record(
    "now handling deadlock_time week offset idle_since any_idle_time end_time",
    "store fleet legs transported nearest traced heaped weekly weeks repair_hours "
    "loop loop_step alarms alarms_set operations stored store_peak ended logged pause "
    "sequenced open_orders loop_reserve turns granted idle idle_list waiting_list due_list "
    "spare_list entry_nodes detailed balanced ordered queues wanted",
    "segment",
)
# `server` is the one it woke for: its machine, or its vehicle during a ride. It is at `step`
# of the `steps` in its row of `routes`, which is done at `group`. Its loop began at `first`,
# with `size` parts of which `good` will be left. `rest` is the unattended time to come.
PALLET = _record(
    "loop_start since size good next_size next_good rest urgency counted",
    "order lane phase steps first group place target machine server leg blocking ends_loop "
    "in_stock",
    "part next_part step counted_at",
)
# `row` is where the week's sums for its station begin. One that fails `by_calendar` has an alarm of
# its own, numbered after the pallets', and keeps the work that is `left` of the pallet that it has
# `interrupted`. `pallet` is the one that it failed under by the working clock.
SERVER = _record(
    "life unfinished since repair_time fails_at left ends_about always_left",
    "state_before_failure up repair repairers crew hours own_hours row station tended "
    "by_calendar by_operator interrupted pallet",
    "state position",
    ("time_in", "f8", STATES),
)
# `waiting`, `queue`, `blocking` and `idle` are lists. The fleet's `queue` holds its calls.
PLACE = _record(
    "pallet_time bound_work mttr",
    "room exits stuck output_room reached bound first_machine machines",
    "waiting queue blocking idle",
)
# The fixtures come last, and are not `weekly`.
RESOURCE = _record(
    "since use_time wait_time idle_time", "units in_use waiting requests row weekly", "queue"
)
# A loop in the sequence. Its steps are in `routes`, after the pallets'.
ENTRY = _record("size good", "part steps turn")
# For each part. `fixture` is a resource, `held` a list, and `stock` the parts ready for it.
CLAMPING = _record("between_time", "fixture heap batch follows stock held between")
VISIT = _record("time rest mean", "group step")
# A stream's unused draws are `draws[cursor:end]`.
STREAM = _record(integers="cursor end reserve")
# A node of a circular list; `item` is the pallet or server that it stands for.
LINK = _record(integers="item", unsigned="next previous")
ALARM = _record("time", "serial pallet")
LOG_ENTRY = _record("time", "pallet part what place server order")
# Orders, lanes, loops and visits are numbered from the start of the run, and their tables begin at
# the `first_` of each. So many orders have been `drawn`, `admitted` and `done`, and the latest so
# many are in `delivered`. Each has `width` lanes. Python is needed when `pause_at` are done.
DESK = _record(
    integers="first_order first_loop first_visit drawn admitted done delivered width most_open "
    "pause_at last expects"
)
ORDER = _record("release due priority since idle_before done", "number part loops_left ready open")
# Its next `loop` begins at `visit`. The ready ones are in skew heaps, with a `left` and a `right`.
LANE = _record("stock idle_before", "key part loop end visit running is_ready left right")

QUEUES = ("fifo", "due", "priority", "shortest")
BY_TURN, BY_DUE, BY_PRIORITY, BY_TIME = range(len(QUEUES))

# What a pallet does when its alarm rings.
ENTERING, RECALLED, ADMITTED, WORKING, GRANTED, RIDING = range(6)

# A pallet can be in three lists at once, so it has three nodes. Servers' nodes come after those.
IN_LINE, IN_BLOCKING, IN_STORE_LINE, SERVER_NODES = range(4)


class Shop(NamedTuple):
    floor: Records  # one row
    pallets: Records
    servers: Records
    places: Records
    resources: Records
    routes: Records  # a row of steps for each pallet, and for each entry
    entries: Records
    clampings: Records
    loops: Loops
    streams: Records
    links: Records
    alarms: Records
    log: Records
    draws: Records
    empty: Records
    loaded: Records
    ended: Records
    hours: Records
    segments: Records  # their starts
    week_sums: Records
    options: Records
    taken: Records  # see `Totals.option_time`
    closed: Records
    desk: Records  # one row
    orders: Records
    lanes: Records
    ready: Records  # the top lane of each fixture's heap, and last of that for none
    delivered: Records
    order_waits: Records  # from FOR_PALLET on
    pallet_waits: Records  # from FOR_TRANSPORT on
