"""The week: it stretches work over closed hours, and notes when counts change."""

import simpy

from simulation.measurement.week import CHANGES, OFFSETS, WEEKS, first_sums, locate
from simulation.model.codes import NOBODY
from simulation.model.flat_plant import FlatPlant
from simulation.model.hours import time_around, time_open_around, time_to_finish


class OpenHours:
    """Each set of hours is known by its row in the flat plant, or is NOBODY for always."""

    def __init__(self, flat: FlatPlant) -> None:
        self.week = flat.timetable.week or 0.0
        self.rows: list[list[float]] = flat.hours.tolist()
        self.closed: list[float] = flat.closed.tolist()
        self.has_dates = len(self.closed) > 1

    def stretch(self, row: int, start: float, work: float) -> float:
        """How long this work takes from `start`, if it goes on only in these hours."""
        if row == NOBODY:
            return work
        if self.has_dates:
            return time_around(self.rows[row], self.week, self.closed, start, work)
        return time_to_finish(self.rows[row], self.week, start, work)

    def between(self, row: int, start: float, end: float) -> float:
        if row == NOBODY:
            return end - start
        return time_open_around(self.rows[row], self.week, self.closed, start, end)


class Week:
    def __init__(self, env: simpy.Environment, flat: FlatPlant, length: float) -> None:
        self.env, self.length = env, length
        self.starts: list[float] = flat.timetable.edges[:-1].tolist()
        self.sums: list[list[list[float]]] = first_sums(flat).tolist()
        self.located, self.place = 0.0, locate(self.starts, length, 0.0)  # an event counts often

    def count(self, row: int, change: int) -> None:
        if (now := self.env.now) != self.located:
            self.located, self.place = now, locate(self.starts, self.length, now)
        weeks, segment, offset = self.place
        sums = self.sums[row][segment]
        sums[CHANGES] += change
        sums[WEEKS] += change * weeks
        sums[OFFSETS] += change * offset
