"""The time for which equipment has been open, by the weekly hours and the closed dates."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.jit import Floats
from workbench.scenario import Make, Scenario, Transporter
from workbench.scenario.keys.hours import ALWAYS, WEEK, Spans, length, overlap


class Clock:
    """It runs while any of the `hours` is open. It stops at the `horizon`."""

    def __init__(self, scenario: Scenario, hours: Sequence[Spans], horizon: float) -> None:
        closed = np.ravel(scenario.book.closed if scenario.book else ())
        week = horizon if ALWAYS in hours else scenario.week
        within = np.unique([0, *(at for spans in hours for span in spans for at in span)]) / WEEK
        weekly = (np.arange(math.ceil(horizon / week))[:, None] + within).ravel() * week
        self._edges = np.unique([*weekly[weekly < horizon], *closed[closed < horizon], horizon])
        middles = (self._edges[1:] + self._edges[:-1]) / 2
        by_hours = [np.ravel(each).searchsorted(middles % week / week * WEEK) % 2 for each in hours]
        is_open = np.max(by_hours, axis=0) * (1 - closed.searchsorted(middles) % 2)
        self._open = np.append(0.0, (np.diff(self._edges) * is_open).cumsum())

    def at(self, times: Floats) -> Floats:
        return np.asarray(np.interp(times, self._edges, self._open))

    def after(self, times: Floats, work: Floats | float) -> Floats:
        """When work that starts then is done. It is infinite past the horizon."""
        wanted = self.at(times) + work
        span = np.minimum(self._open.searchsorted(wanted), len(self._edges) - 1)
        done = np.maximum(self._edges[span] - (self._open[span] - wanted), times)
        return np.where(wanted > self._open[-1], np.inf, done)


def usual_hours(scenario: Scenario, equipment: Make | Transporter) -> Spans:
    """With its crew on that crew's first pattern."""
    crew = equipment.crew if isinstance(equipment, Make) else None
    return overlap(
        equipment.hours, ALWAYS if crew is None else scenario.crews[crew].shifts[0].hours
    )


def possible_hours(scenario: Scenario, make: Make, is_attended: bool) -> list[Spans]:
    """Those in which it may work on any pattern. A cycle that needs nobody runs on."""
    if make.crew is None or not is_attended:
        return [make.hours]
    return [overlap(make.hours, each.hours) for each in scenario.crews[make.crew].shifts]


def open_share(hours: Spans) -> float:
    return length(hours) / length(ALWAYS)
