"""The small integers by which both engines name states and events."""

# What a machine or a vehicle is doing. A vehicle is BUSY while it is loaded or handling.
IDLE, BUSY, BLOCKED, DOWN, EMPTY = range(5)
STATES = 5

# The legs of a vehicle's job, in order.
CALLED, FETCHING, LOADING, CARRYING = range(4)

EVENT_NAMES = (
    "arrive", "start", "finish", "release", "wait", "fetch", "load", "depart", "drop",
    "fail", "repair", "resume", "made", "deadlock",
)  # fmt: skip
(
    ARRIVE, START, FINISH, RELEASE, WAIT, FETCH, LOAD, DEPART, DROP,
    FAIL, REPAIR, RESUME, MADE, DEADLOCK,
) = range(len(EVENT_NAMES))  # fmt: skip

NOBODY = -1
END = -1  # in place of the visit that follows the last of a route
