"""A plant's pallets as a fluid, followed through the week. Times are in weeks.

A station keeps as many machines occupied as its mean number of pallets would in a steady queue, and
sends what they finish on along the routes. Each step of time is implicit, and is solved by Newton's
method, so its length need not follow that of the visits.
"""

import math
from typing import NamedTuple

import numpy as np

from analytic.jit import Floats, compiled

NO_CREW = -1

_MOST_TRIES, _CLOSE = 20, 0.05
"""Newton's method ends with a move below this share of a queue. Its error is about the square."""

_MOST_WAITS, _UPRIGHT = 100, 1e6
"""The search for the wait for a person, and the machines that wait for each crew's worth of work
that there is too much."""

TIME, MACHINES, SERVERS, HEAD_START, CREW, ATTENDED, CALLS = range(7)
"""The columns for a station: a visit's time without repairs; its machines, and those that can work
at once; the share of its work that a pallet on one has behind it; its crew; the share of its work
that needs a person; and its part in the wait for one."""

FAILING, MENDING, EXPOSED, REPAIRER = range(7, 11)
"""Then the rates of a machine's failures and repairs, the machines that fail even while idle, and
the crew of which a repair takes one more person."""

_PALLETS, _GUESS, _OCCUPIED, _BEGUN, _DOWN, _OPEN, _GAIN, _BASE, _DOWN_GAIN = range(9)
"""The columns of a station's state. In a step it sends on `_BASE` + `_GAIN` × `_OCCUPIED`."""

_FREE, _REPAIR_LEFT = range(2)
"""The columns for a crew: the people who are not repairing, and the mean time for which a person
will still be at a repair. That makes a crew's queue longer, as a very long visit would."""


class Plant(NamedTuple):
    """`routing` has the share of each station's pallets that go on to each, and `people` each
    crew's size. `opening` is the time for which each station is open in each step, and `repairing`
    that in which repairs go on. The steps are of two weeks, and the first has `warm_up` of them.

    A crew whose machines also run unattended has its `crew_queue` in `queues`, and any other 0s.
    """

    stations: Floats
    routing: Floats
    people: Floats
    queues: Floats
    opening: Floats
    repairing: Floats
    lengths: Floats
    warm_up: int


def load_fluid() -> None:
    """Follow no pallets at all, so that compiling does not count against a time limit."""
    table, row = np.zeros((1, 1)), np.zeros(0)
    weekly_totals(Plant(table, table, row, table[None], table, row, row, 0), row, table, 0)


@compiled
def weekly_totals(plant: Plant, counts: Floats, variability: Floats, slowest: int) -> Floats:
    """For each rising count of pallets, a row of the time for which each station's machines wait
    for a person in the second week, and last the visits to the `slowest` station.

    `variability` has Kingman's factor for each count and station. A count starts where the one
    before it ended, with its further pallets at the slowest station.
    """
    stations, routing, people, queues, opening, repairing, lengths, warm_up = plant
    size = len(stations)
    state, slopes = np.zeros((size, _DOWN_GAIN + 1)), np.zeros((size, size))
    equations, crews = np.zeros((size, size + 1)), np.zeros((len(people), 2))
    totals = np.zeros((len(counts), size + 1))
    for case in range(len(counts)):
        count, factors = counts[case], variability[case]
        state[slowest, _PALLETS] += count - (counts[case - 1] if case else 0.0)
        for step in range(len(opening)):
            _begin(stations, people, opening[step], repairing[step], lengths[step], state, crews)
            for _ in range(_MOST_TRIES):
                _occupy(stations, factors, count, crews, queues, state, slopes)
                _balance(routing, slopes, state, equations)
                if _improve(equations, slopes, count, state) < _CLOSE:
                    break
            _end(equations, state)
            if step >= warm_up:
                totals[case, size] += _sent(state, slowest)
                for at in range(size):
                    held = _busy(state[at, _GUESS], stations[at, MACHINES], factors[at], count)[0]
                    totals[case, at] += (held - state[at, _OCCUPIED]) * state[at, _OPEN]
    return totals


@compiled
def _begin(
    stations: Floats,
    people: Floats,
    opening: Floats,
    repairing: float,
    length: float,
    state: Floats,
    crews: Floats,
) -> None:
    """What each station will send on in this step, and what repairs take of the `crews`."""
    for crew in range(len(people)):
        crews[crew, _FREE], crews[crew, _REPAIR_LEFT] = people[crew], 0.0
    pace = 1.0  # of repairs that have too few people to go on all at once
    for at in range(len(stations)):
        crew = int(stations[at, REPAIRER])
        if crew != NO_CREW and repairing:
            exposed = stations[at, EXPOSED]
            stays, gain = _outage(stations, at, length if exposed else opening[at], repairing)[:2]
            down = stays * state[at, _DOWN] + gain * (exposed or state[at, _OCCUPIED])
            if stations[at, CREW] == crew:  # a person who is there already does it
                held = state[at, _OCCUPIED] / exposed if exposed else 1.0
                down *= 1 - held * stations[at, ATTENDED]
            crews[crew, _FREE] -= down
            crews[crew, _REPAIR_LEFT] += down / stations[at, MENDING] / people[crew]
            pace = people[crew] / (people[crew] - min(crews[crew, _FREE], 0.0))
    for at in range(len(stations)):
        speed = pace if stations[at, REPAIRER] != NO_CREW else 1.0
        exposed, was = stations[at, EXPOSED], state[at, _DOWN]
        stays, gain, left, level = _outage(
            stations, at, length if exposed else opening[at], repairing * speed
        )
        if exposed:  # as large a share of the occupied machines is down as of all
            stays, gain = 0.0, gain + stays * was / exposed
        visits = opening[at] / stations[at, TIME]
        head_start = stations[at, HEAD_START] if opening[at] else 0.0
        state[at, _GAIN] = visits * (1 - gain) - head_start
        state[at, _BASE] = head_start * state[at, _BEGUN] - visits * stays * was
        state[at, _DOWN] = left * was + level * exposed
        state[at, _DOWN_GAIN] = 0.0 if exposed else level
        state[at, _OPEN], state[at, _GUESS] = opening[at], max(state[at, _PALLETS], 0.0)


@compiled
def _outage(
    stations: Floats, at: int, working: float, repairing: float
) -> tuple[float, float, float, float]:
    """The machines that are down are linear in those that were down, and in those occupied.

    These are the two factors for the mean over a step, and then for its end.
    """
    failures = stations[at, FAILING] * working
    changes = failures + stations[at, MENDING] * repairing
    if changes < 1e-9:
        return 1.0, 0.0, 1.0, 0.0
    level, gone = failures / changes, -math.expm1(-changes)
    return gone / changes, level * (1 - gone / changes), 1 - gone, level * gone


@compiled
def _occupy(
    stations: Floats,
    factors: Floats,
    count: float,
    crews: Floats,
    queues: Floats,
    state: Floats,
    slopes: Floats,
) -> None:
    """The machines with a pallet and a person at the guess, and their `slopes` by each queue.

    A crew is one more queue, for the pallets of all its stations. Its people go to these in
    proportion to the machines that call for them.
    """
    size = len(stations)
    for at in range(size):
        for other in range(size):
            slopes[at, other] = 0.0
        queue, servers = state[at, _GUESS], stations[at, SERVERS]
        state[at, _OCCUPIED], slopes[at, at] = _busy(queue, servers, factors[at], count)
    for crew in range(len(crews)):
        queue = calling = factor = 0.0
        for at in range(size):
            if _needs(stations, state, at, crew):
                queue, calling = queue + state[at, _GUESS], calling + state[at, _OCCUPIED]
                repairs = crews[crew, _REPAIR_LEFT] / stations[at, TIME]
                factor += (factors[at] + repairs) * state[at, _OCCUPIED]
        if calling <= 0:
            continue
        if queues[crew, -1, 0]:
            _attend(stations, crew, crews, queues, state, slopes)
            continue
        busy, slope = _busy(queue, max(crews[crew, _FREE], 0.0), factor / calling, count)
        served = busy / calling
        if served >= 1:
            continue
        for other in range(size):
            if _needs(stations, state, other, crew):
                change = (slope - served * slopes[other, other]) / calling
                slopes[other, other] *= served
                for at in range(size):
                    if _needs(stations, state, at, crew):
                        slopes[at, other] += state[at, _OCCUPIED] * change
        for at in range(size):
            if _needs(stations, state, at, crew):
                state[at, _OCCUPIED] *= served


@compiled
def _attend(
    stations: Floats, crew: int, crews: Floats, queues: Floats, state: Floats, slopes: Floats
) -> None:
    """Takes the machines that wait for a person from those occupied, where others run unattended.

    The longer the wait, the fewer work, and the fewer does the crew's queue allow to wait. The
    difference is concave, so Newton's method rises from no wait at all to the one that fits.
    """
    size, people, point = len(stations), max(crews[crew, _FREE], 1e-6), queues.shape[1] - 2
    wait = rise = fall = 0.0
    for _ in range(_MOST_WAITS):
        load = waiting = stopping = relief = 0.0
        for at in range(size):
            if _needs(stations, state, at, crew):
                served = 1 / (1 + wait * stations[at, CALLS])
                working = served * state[at, _OCCUPIED]
                waiting += state[at, _OCCUPIED] - working
                load += working * stations[at, ATTENDED] / people
                stopping += working * served * stations[at, CALLS]
                relief += working * served * stations[at, CALLS] * stations[at, ATTENDED]
        while point and queues[crew, point, 0] > load:
            point -= 1
        low = queues[crew, point, 1] + crews[crew, _REPAIR_LEFT] * queues[crew, point, 2]
        high = queues[crew, point + 1, 1] + crews[crew, _REPAIR_LEFT] * queues[crew, point + 1, 2]
        rise = (high - low) / max(queues[crew, point + 1, 0] - queues[crew, point, 0], 1e-12)
        excess = low + rise * (load - queues[crew, point, 0]) - waiting
        if load > 1:
            excess, rise = excess + _UPRIGHT * (load - 1), rise + _UPRIGHT
        fall = stopping + rise * relief / people
        if excess < 1e-6 or not fall:
            break
        wait += excess / fall
    for other in range(size):
        if _needs(stations, state, other, crew) and fall:
            served = 1 / (1 + wait * stations[other, CALLS])
            longer = (1 + rise * stations[other, ATTENDED] / people) * served - 1
            longer *= slopes[other, other] / fall
            slopes[other, other] *= served
            for at in range(size):
                if _needs(stations, state, at, crew):
                    calls = stations[at, CALLS]
                    stopped = state[at, _OCCUPIED] * calls / (1 + wait * calls) ** 2
                    slopes[at, other] -= stopped * longer
    for at in range(size):
        if _needs(stations, state, at, crew):
            state[at, _OCCUPIED] /= 1 + wait * stations[at, CALLS]


@compiled
def _needs(stations: Floats, state: Floats, at: int, crew: int) -> bool:
    return bool(stations[at, CREW] == crew and state[at, _OPEN] > 0)


@compiled
def _busy(queue: float, servers: float, factor: float, count: float) -> tuple[float, float]:
    """The mean servers at work when a `queue` has this mean length, and the slope of that.

    It is Kingman's formula, solved for the load. With several servers, pallets wait only once the
    load is `near` to full, and full it is once the whole `count` of pallets is here.
    """
    near = servers * math.sqrt(2 / (max(servers, 1.0) + 1))
    excess = queue - servers + near
    if count <= servers or excess < 0:
        return queue, 1.0
    if queue >= count or not servers:
        return servers, 0.0
    full, bend = near + factor * servers / (count - servers), 1 - factor * servers / near**2
    root = math.sqrt(max((excess + full) ** 2 - 4 * bend * excess * full, 1e-18))
    taken = 2 * excess * full / (excess + full + root)
    return servers - near + taken, (full - taken) / root


@compiled
def _sent(state: Floats, at: int) -> float:
    return float(state[at, _BASE] + state[at, _GAIN] * state[at, _OCCUPIED])


@compiled
def _balance(routing: Floats, slopes: Floats, state: Floats, equations: Floats) -> None:
    """The linear equations for the change in the guess with which no pallet is lost or gained."""
    size = len(state)
    for at in range(size):
        for other in range(size):
            equations[at, other] = 1.0 if at == other else 0.0
        equations[at, size] = state[at, _PALLETS] - state[at, _GUESS]
    for at in range(size):
        for to in range(size):
            share = routing[at, to] - (1.0 if at == to else 0.0)
            if share and state[at, _OPEN]:
                equations[to, size] += share * _sent(state, at)
                for other in range(size):
                    equations[to, other] -= share * state[at, _GAIN] * slopes[at, other]


@compiled
def _improve(equations: Floats, slopes: Floats, count: float, state: Floats) -> float:
    """Moves the guess, and says by what share. The equations' last column gets the new queues."""
    size, moved = len(state), 0.0
    _solve(equations)
    for at in range(size):
        for other in range(size):
            state[at, _OCCUPIED] += slopes[at, other] * equations[other, size]
    for at in range(size):
        equations[at, size] += state[at, _GUESS]
        guess = min(max(equations[at, size], 0.0), count)
        moved = max(moved, abs(guess - state[at, _GUESS]) / (1 + guess))
        state[at, _GUESS] = guess
    return moved


@compiled
def _solve(equations: Floats) -> None:
    """Into the last column, by elimination. The diagonal dominates, and most else is 0."""
    size = len(equations)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            if equations[row, pivot]:
                factor = equations[row, pivot] / equations[pivot, pivot]
                for column in range(pivot + 1, size + 1):
                    equations[row, column] -= factor * equations[pivot, column]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            equations[row, size] -= equations[row, column] * equations[column, size]
        equations[row, size] /= equations[row, row]


@compiled
def _end(equations: Floats, state: Floats) -> None:
    for at in range(len(state)):
        state[at, _PALLETS] = equations[at, len(state)]
        state[at, _DOWN] += state[at, _DOWN_GAIN] * state[at, _OCCUPIED]
        if state[at, _OPEN]:
            state[at, _BEGUN] = state[at, _OCCUPIED]
