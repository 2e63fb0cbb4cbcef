"""The small integers by which both engines name states and events."""

# What a machine or a vehicle is doing. A vehicle is BUSY while it is loaded or handling.
# A machine that works on after its person has left is UNATTENDED, which is reported as busy.
IDLE, BUSY, BLOCKED, DOWN, EMPTY, WAITING_FOR_CREW, UNATTENDED = range(7)
STATES = 7

# The legs of a move are known by the events that begin them: FETCH, LOAD and DEPART, in that order.
EVENT_NAMES = (
    "arrive", "start", "finish", "release", "wait", "fetch", "load", "depart", "drop",
    "fail", "repair", "resume", "made", "deadlock", "call", "leave", "dismiss",
)  # fmt: skip
(
    ARRIVE, START, FINISH, RELEASE, WAIT, FETCH, LOAD, DEPART, DROP,
    FAIL, REPAIR, RESUME, MADE, DEADLOCK, CALL, LEAVE, DISMISS,
) = range(len(EVENT_NAMES))  # fmt: skip
NO_LEG = FETCH - 1

NOBODY = -1
