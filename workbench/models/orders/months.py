"""A book month by month: which orders are due, and the machines that their work keeps busy."""

import math
from datetime import date, datetime, timedelta
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.jit import Floats
from workbench.models.orders.arrivals import arrivals_of, work_of
from workbench.models.orders.clocks import Clock
from workbench.models.problem import availability
from workbench.scenario import Make, Scenario
from workbench.scenario.keys.hours import Spans
from workbench.tables.values.durations import SECONDS

_IN_A_BOOK = 12


class Months(NamedTuple):
    """The `edges` run from the first release to the last due time. An order is `due_in` one."""

    names: list[str]
    edges: Floats
    due_in: NDArray[np.intp]


def months_of(scenario: Scenario) -> Months:
    """Those of the calendar. Without dates they are about twelve, of whole periods if they can."""
    assert scenario.book is not None
    orders, period = arrivals_of(scenario), scenario.demand.period
    first, last = float(orders.release.min()), float(orders.due.max())
    if scenario.book.start:
        day = instant(scenario, first)
        days = (date(day.year + n // 12, n % 12 + 1, 1) for n in count(day.month - 1))
        a_day, zero = SECONDS["d"] / SECONDS[scenario.time_unit], scenario.book.start
        begun = [*takewhile(lambda each: (each - zero).days * a_day < last, days)]
        names = [f"{each:%Y-%m}" for each in begun]
        starts = [max((each - zero).days * a_day, first) for each in begun]
    else:
        step = (last - first) / _IN_A_BOOK
        step = math.ceil(step / period - 1e-9) * period if step > period / 2 else step
        starts = [first + step * n for n in range(math.ceil((last - first) / step - 1e-9))]
        names = [str(n + 1) for n in range(len(starts))]
    edges = np.array([*starts, last])
    return Months(names, edges, edges[1:-1].searchsorted(orders.due))


def instant(scenario: Scenario, time: float) -> datetime:
    """In a book with dates, to the minute."""
    assert scenario.book and scenario.book.start
    minutes = round(time * SECONDS[scenario.time_unit] / 60)
    return datetime.combine(scenario.book.start, datetime.min.time()) + timedelta(minutes=minutes)


def kept_busy(scenario: Scenario, edges: Floats, equipment: list[tuple[Make, Spans]]) -> Floats:
    """By role and month, for each role's make and hours. It is NaN in a month with no such hours.

    An order's work is spread evenly over the hours from its release to its due time.
    """
    orders, found = arrivals_of(scenario), []
    work = work_of(scenario, orders).T
    for role, (make, hours), own in zip(scenario.roles, equipment, work, strict=False):
        clock = Clock(scenario, [hours], float(edges[-1]))
        release, due, ends = clock.at(orders.release), clock.at(orders.due), clock.at(edges)
        # An order with no open hour at all falls on the last one before it.
        window = np.maximum(due - release, 1e-9 * ends[-1] or 1.0)
        done = [0.0, *(own @ (1 - (due - end) / window).clip(0, 1) for end in ends[1:])]
        pace = make.available / scenario.demand.period * availability(make)
        pace *= (role.makes[0].workload or 1.0) / (make.workload or 1.0)
        offered = np.diff(ends) * pace
        found.append(np.diff(done) / np.where(offered > 0, offered, np.nan))
    return np.array(found)
