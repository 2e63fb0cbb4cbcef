"""Machines that need a person for only the first stretch of a visit.

That spares people, makes machines wait for one, and lets a cycle run on after the crew has left.
Times are in periods.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.design import Cell
from analytic.jit import Floats
from analytic.problem import Make, Shift, Visit
from analytic.shifts.hours import gaps, hours_of, is_open, spans

POINTS = 64
"""Of a crew's queue, as a function of its load."""

_FULL = 0.999
"""The load beyond which that curve goes on straight, and all but upright."""

_FAINT = 1e-3
"""A share that is as good as none."""

_TRACE = 1e-12


class Calls(NamedTuple):
    """A group's calls for a person, who is needed for this `share` of its work.

    The others are the mean and the mean square of a call's `length`, and of the `rest` after it.
    """

    share: float
    length: float
    length_square: float
    rest: float = 0.0
    rest_square: float = 0.0


def calls_at(cell: Cell, batch: int) -> list[Calls]:
    """For each group. A split step is attended at every group, for at most its time there."""
    visits, make = cell.make.running.visits[batch - 1], cell.make
    if make.assignment:
        own = ([v for v in visits if make.assignment[v.step] == g] for g in range(make.groups))
        return [_calls(each, 1.0) for each in own]
    return [_calls(visits, work / (make.workload or 1.0)) for work in cell.workloads]


def attended_work(cell: Cell, batch: int) -> float:
    """The part of its workload for which a person is needed."""
    if not cell.make.running.visits:
        return cell.make.workload
    return float(np.dot([each.share for each in calls_at(cell, batch)], cell.workloads))


def least_share(make: Make, batch: int) -> float:
    """Of its work that needs a person, in any grouping: that with every step at one group."""
    return _calls(make.running.visits[batch - 1], 1.0).share if make.running.visits else 1.0


def most_run_on(make: Make, shifts: Sequence[Shift], batch: int, week: float) -> float:
    """A share of the week that one machine's mean work in its crew's absence cannot exceed.

    Each absence gets the rest of one visit. A long visit is more likely to be that one, but by
    Cauchy and Schwarz any k visits exceed their means by at most √(k × the variance of all).
    """
    if not make.running.visits:
        return 0.0
    own, crew = hours_of(make, shifts)
    staffed, absences = gaps((own, own), ((crew, crew),))
    absences = absences[absences > 0]
    rests = [((v.time - v.attended) / week, v.rest_spread) for v in make.running.visits[batch - 1]]
    usual = float(np.minimum(absences, max(rest for rest, _ in rests)).sum())
    # The variance of all is at most a factor times the time worked, of which this is a part.
    factor = len(absences) * max(rest * spread for rest, spread in rests)
    excess = factor / 2 + math.sqrt(factor**2 / 4 + factor * (staffed + usual))
    return min(usual + excess, float(absences.sum()))


def run_on(calls: Calls, unstaffed: Floats, staffed: Floats, week: float) -> Floats:
    """The mean time for which a working machine goes on, in each of a recurring run of spans.

    Those have so much of its own hours without and with its crew, all in weeks. What is left of a
    visit when the crew leaves is taken to be exponential.
    """
    left, since = _absences(calls, unstaffed, staffed, week)
    found = np.where(staffed > 0, 0.0, left * np.exp(-since / left) * -np.expm1(-unstaffed / left))
    return (1 - calls.share) * np.where(found > _FAINT * found.max(), found, 0.0)


def rush(calls: Calls, unstaffed: Floats, staffed: Floats, week: float, wait: float) -> Floats:
    """The time that a machine loses in each such span, when the crew is back and all call at once.

    That is the `wait`, if all have finished. Those that have not neither call nor lose.
    """
    left, since = _absences(calls, unstaffed, staffed, week)
    return np.asarray(np.minimum(wait / week * np.expm1(-since / left) ** 2, staffed / 2), float)


def wait_in_a_rush(calls: Sequence[Calls], callers: Floats, people: int) -> float:
    """The mean, if so many machines of each group call at once."""
    work = float(callers @ [each.length for each in calls])
    return max(work / people - work / max(float(callers.sum()), _TRACE), 0.0) / 2


def usual_hours(make: Make, shifts: Sequence[Shift], week: float) -> float:
    """The share of the week for which a busy machine works, with one part on each pallet."""
    edges = spans(hours := hours_of(make, shifts))
    staffed, own = (np.diff(edges) * is_open(edges, *each) for each in (hours, hours[:1]))
    if not make.running.visits:
        return float(staffed.sum())
    calls = _calls(make.running.visits[0], 1 / make.groups)
    return float(staffed.sum() + run_on(calls, own - staffed, staffed, week).sum())


def crew_queue(
    calls: Sequence[Calls], machines: Sequence[int], busy: Floats, people: int
) -> tuple[Floats, Floats]:
    """For a crew whose groups have so many `machines`, each `busy` for that share of the time.

    First come rows of a load on its people, the machines that then wait, and those that wait for
    each period that is left of a repair. Then each group's waiting machines for one that works,
    to a common factor.

    Exponential calls give the finite-source queue exactly. It is scaled as Kingman's formula is,
    by what a call finds left of another machine's, and by how regularly the calls come.
    """
    share, length, length_square, rest, rest_square = np.array(calls).T
    length = np.maximum(length, _TRACE)
    each = np.clip(busy * share, _TRACE, _FULL)
    load = each * machines
    often = load / length
    rest, rest_square = (often @ moment / often.sum() for moment in (rest, rest_square))
    # Machines with like cycles fall into step, and stay so unless the cycles vary.
    arrivals = min(max(rest_square / rest**2 - 1, 0.0), 1.0) ** 0.5 if rest else 1.0
    left = length * (arrivals + np.maximum(length_square / length**2 - 1, 0.0)) / 2
    found, alike = load @ left - each * left, load.sum() - each
    loads, waiting = _finite_source(np.repeat(each / (1 - each), machines), people)
    factor = often @ found / max(load @ alike, _TRACE)
    queue = np.column_stack((loads, factor * waiting, often.sum() / load.sum() * waiting))
    patience = share / length * (alike + _FAINT * load.sum())
    return queue, patience / max(patience.max(), _TRACE)


def _absences(
    calls: Calls, unstaffed: Floats, staffed: Floats, week: float
) -> tuple[float, Floats]:
    """The mean that is left of a visit, and the time without the crew before each span."""
    found, since = np.zeros(len(staffed)), 0.0
    for at in (*range(len(found)), *range(len(found))):
        found[at], since = since, 0.0 if staffed[at] else since + unstaffed[at]
    return calls.rest_square / calls.rest / 2 / week if calls.rest else _TRACE, found


def _calls(visits: Sequence[Visit], part: float) -> Calls:
    """At a group that does this `part` of each visit's work."""
    if not (visits and part):
        return Calls(1.0, 0.0, 0.0)
    _, often, time, attended, setup, call_spread, rest_spread = np.array(visits).T
    rest = np.maximum(part * time - attended, 0.0)
    length = part * (time + setup) - rest
    moments = length, length**2 * (1 + call_spread), rest, rest**2 * (1 + rest_spread)
    means = [float(often @ each / often.sum()) for each in moments]
    return Calls(means[0] / (means[0] + means[2] or 1.0), *means)


def _finite_source(odds: Floats, people: int) -> tuple[Floats, Floats]:
    """Rising loads from 0, and the mean number waiting, for machines that call in these ratios."""
    if len(odds) <= people:
        return np.linspace(0, 1, POINTS), np.zeros(POINTS)
    ways = np.append(0.0, np.full(len(odds), -np.inf))  # logarithms, by the number calling
    for each in np.log(odds / odds.sum()):
        ways[1:] = np.logaddexp(ways[1:], ways[:-1] + each)
    calling = np.arange(len(ways))
    served = np.minimum(calling, people)
    ways[1:] += np.cumsum(np.log(calling[1:] / served[1:]))

    def at(rates: Floats) -> tuple[Floats, Floats]:
        weights = ways + np.outer(np.log(rates), calling)
        weights = np.exp(weights - weights.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        return weights @ served / people, weights @ (calling - served)

    rates = people * np.geomspace(1e-2, 1e9, POINTS)
    wanted = _FULL * (1 - np.linspace(1, 0, POINTS)[1:] ** 2)
    loads, waiting = at(np.exp(np.interp(wanted, at(rates)[0], np.log(rates))))
    return np.append(0.0, loads), np.append(0.0, waiting)
