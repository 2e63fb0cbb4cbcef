"""The week: it stretches work over closed hours, and notes when counts change."""

import simpy

from simulation.measurement.week import CHANGES, OFFSETS, WEEKS, first_sums, locate
from simulation.model.flat_plant import FlatPlant
from simulation.model.hours import time_to_finish


class Week:
    def __init__(self, env: simpy.Environment, flat: FlatPlant, length: float) -> None:
        self.env, self.length = env, length
        self.hours: list[list[float]] = flat.hours.tolist()
        self.starts: list[float] = flat.timetable.edges[:-1].tolist()
        self.sums: list[list[list[float]]] = first_sums(flat).tolist()

    def stretch(self, hours: int, work: float) -> float:
        """How long this work takes from now, if it goes on only in these hours."""
        return time_to_finish(self.hours[hours], self.length, self.env.now, work)

    def count(self, row: int, change: int) -> None:
        weeks, segment, offset = locate(self.starts, self.length, self.env.now)
        sums = self.sums[row][segment]
        sums[CHANGES] += change
        sums[WEEKS] += change * weeks
        sums[OFFSETS] += change * offset
