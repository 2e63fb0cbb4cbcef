"""Who works when: the week, cut into segments in which nothing opens or closes."""

import numpy as np
from numpy.typing import NDArray

from simulation.model.distributions import Floats, Integers
from simulation.model.hours import Hours
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import routes

HOURS_A_WEEK = 168

Open = NDArray[np.bool_]  # whether something is open, in each segment


class Timetable:
    """A plant that never closes has no `week`, and one segment of length 1."""

    def __init__(self, plant: Plant) -> None:
        limited = [hours for hours in plant.all_hours() if not hours.always]
        self.week = float(limited[0].week) if limited else None
        clock = np.linspace(0, self.week or 1, HOURS_A_WEEK + 1 if limited else 2)
        self.edges: Floats = np.union1d(clock, [t for h in limited for s in h.spans for t in s])
        self.lengths: Floats = np.diff(self.edges)
        self.hour_starts: Integers = self.edges.searchsorted(clock[:-1])  # as segments

        always = self._open(None)
        self.crews = [self._open(crew.hours) for crew in plant.crews]
        self.repairs = always if plant.repair_crew is None else self.crews[plant.repair_crew]
        groups = [
            self._open(group.hours) & (always if group.crew is None else self.crews[group.crew])
            for group in plant.groups
        ]
        transport = self._open(plant.transport.hours if plant.transport else None)
        self.stations: Open = np.array([*groups, transport])
        self.running: Open = self.stations.copy()  # with the hours in which one may run unattended
        table = routes(plant)
        for group in np.unique(table.group[table.runs_on]).tolist():
            self.running[group] = self._open(plant.groups[group].hours)
        loading = [groups[group] for group in {part.steps[0].group for part in plant.parts}]
        self.staffed: Open = np.any(self.crews or loading, axis=0)

    def share(self, is_open: Open) -> float:
        """Of the week."""
        return 1.0 if is_open.all() else float(self.lengths[is_open].sum() / self.edges[-1])

    def spans(self, is_open: Open) -> Floats:
        """Rows of (start, end)."""
        return self.edges[np.diff(is_open, prepend=False, append=False)].reshape(-1, 2)

    def gaps(self, is_open: Open) -> list[Open]:
        """Each stretch for which it is closed. One may run from Sunday into Monday."""
        closes = np.roll(is_open, 1) & ~is_open
        numbers = closes.cumsum() % max(closes.sum(), 1)
        return [~is_open & (numbers == number) for number in range(closes.sum())]

    def _open(self, hours: Hours | None) -> Open:
        if hours is None or hours.always:
            return np.ones(len(self.lengths), dtype=bool)
        return np.asarray(np.ravel(hours.spans).searchsorted(self.edges[:-1], "right") % 2 == 1)


timetable = per_plant(Timetable)
