"""The small integers by which both engines name states and events."""

# What a machine or a vehicle is doing. A vehicle is BUSY while it is loaded or handling.
IDLE, BUSY, BLOCKED, DOWN, EMPTY, WAITING_FOR_CREW = range(6)
STATES = 6

# The legs of a move are known by the events that begin them: FETCH, LOAD and DEPART, in that order.
EVENT_NAMES = (
    "arrive", "start", "finish", "release", "wait", "fetch", "load", "depart", "drop",
    "fail", "repair", "resume", "made", "deadlock", "call", "leave",
)  # fmt: skip
(
    ARRIVE, START, FINISH, RELEASE, WAIT, FETCH, LOAD, DEPART, DROP,
    FAIL, REPAIR, RESUME, MADE, DEADLOCK, CALL, LEAVE,
) = range(len(EVENT_NAMES))  # fmt: skip
NO_LEG = FETCH - 1

NOBODY = -1
