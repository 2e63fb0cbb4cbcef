"""The small integers by which both engines name states and events."""

# What a machine or a vehicle is doing. A vehicle is BUSY while it is loaded or handling.
# A machine that works on after its person has left is UNATTENDED, which is reported as busy.
IDLE, BUSY, BLOCKED, DOWN, EMPTY, WAITING_FOR_CREW, UNATTENDED = range(7)
STATES = 7

# The legs of a move are known by the events that begin them: FETCH, LOAD and DEPART, in that order.
EVENT_NAMES = (
    "arrive", "start", "finish", "release", "wait", "fetch", "load", "depart", "drop",
    "fail", "repair", "resume", "made", "deadlock", "call", "leave", "dismiss", "order", "deliver",
)  # fmt: skip
(
    ARRIVE, START, FINISH, RELEASE, WAIT, FETCH, LOAD, DEPART, DROP,
    FAIL, REPAIR, RESUME, MADE, DEADLOCK, CALL, LEAVE, DISMISS, ORDER, DELIVER,
) = range(len(EVENT_NAMES))  # fmt: skip
NO_LEG = FETCH - 1

NOBODY = -1

# The columns of an order that is done. So many orders were OPEN, itself included. From FOR_PALLET
# on they hold what it waited for, with one for each group last.
NUMBER, PART, RELEASED, DUE, DONE, OPEN, FOR_PALLET, FOR_FIXTURE, FOR_TRANSPORT, AT_GROUPS = range(
    10
)
