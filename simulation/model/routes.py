"""The steps of all routes as one table, which is quick to read with thousands of parts too."""

from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from simulation.model.codes import NOBODY
from simulation.model.distributions import Floats, Integers
from simulation.model.plant import Plant, per_plant


class Routes:
    """Each array has an entry for every part or for every step, part after part."""

    def __init__(self, plant: Plant) -> None:
        self.steps = [step for part in plant.parts for step in part.steps]
        self.outside = len(plant.groups)  # where a loop comes from and goes to, in `transitions`

        self.batch: Floats = np.array([part.batch or plant.batch for part in plant.parts], float)
        self.share: Floats = np.array([part.share for part in plant.parts], dtype=float)
        self.share *= plant.batch / self.batch  # of the loops
        self.share /= self.share.sum()
        self.fixture: Integers = np.array(
            [NOBODY if part.fixture is None else part.fixture for part in plant.parts]
        )
        self.follows = np.array([part.follows for part in plant.parts])
        self.made: Floats = self.batch * ~np.roll(self.follows, -1)  # parts, when a loop ends
        self.made_per_loop, self.held_per_loop = map(self._per_loop, (self.made, self.batch))
        self.length: Integers = np.array([len(part.steps) for part in plant.parts])
        self.first: Integers = self.length.cumsum() - self.length

        self.part: Integers = np.arange(len(plant.parts)).repeat(self.length)
        self.end: Integers = (self.first + self.length)[self.part]  # of its route
        self.group: Integers = self._column("group").astype(int)
        self.draws: Integers = self._column("draws").astype(int)
        self.mean, self.setup, self.lot = map(self._column, ("mean", "setup", "lot"))
        self.cv, self.probability = map(self._column, ("shape.variation", "probability"))
        self.continues = self._column("continues").astype(bool)
        self.visits: Floats = self.share[self.part] * self.probability  # per loop

        # The time of a whole visit, with its set-ups.
        self.duration: Floats = (self.mean + self.setup / self.lot) * self.draws
        setups = self.setup**2 * (1 + self.cv**2 - 1 / self.lot) / self.lot
        variance = ((self.cv * self.mean) ** 2 + setups) * self.draws
        self.squared_cv: Floats = variance / np.where(self.duration, self.duration, 1) ** 2

    def _column(self, name: str) -> Floats:
        return np.fromiter(map(attrgetter(name), self.steps), float, len(self.steps))

    def _per_loop(self, amounts: Floats) -> float:
        """The mean, without rounding if they are all the same."""
        return float(amounts[0] + self.share @ (amounts - amounts[0]))

    def by_fixture(self, amounts: Floats, fixtures: int) -> Floats:
        """The sums of an amount for each part."""
        return np.bincount(self.fixture - NOBODY, amounts, fixtures + 1)[1:].astype(float)

    def transitions(self) -> Iterator[tuple[Integers, Integers, Floats]]:
        """Arrays of (group, the group of the next step that is taken, how often in a loop)."""
        origin = np.concatenate([np.full(len(self.first), self.outside), self.group])
        often = np.concatenate([self.share, self.visits])
        step = np.concatenate([self.first, np.arange(len(self.steps)) + 1])
        end = np.concatenate([self.first + self.length, self.end])
        continued = 1.0  # such a step is certain straight after its own start, and else skipped
        while len(step):
            ended = step == end
            step = np.where(ended, 0, step)
            chance = np.where(self.continues[step], continued, self.probability[step])
            chance[ended], continued = 1.0, 0.0
            yield origin, np.where(ended, self.outside, self.group[step]), often * chance
            skips = chance < 1
            origin, often = origin[skips], (often * (1 - chance))[skips]
            step, end = step[skips] + 1, end[skips]


routes = per_plant(Routes)
