"""How a plant is simulated."""

import math
from dataclasses import dataclass
from typing import Literal

from simulation.model.checks import check_amount, check_count
from simulation.model.hours import ROUNDING
from simulation.model.plant import Plant
from simulation.model.timetable import timetable

EngineName = Literal["simpy", "compiled"]


@dataclass(frozen=True)
class Settings:
    """`precision` is the half-width to reach, as a share of demand.

    `replications`, `periods` and `warmup` (in periods) each replace an automatic choice.
    """

    seed: int = 0
    engine: EngineName = "simpy"
    confidence: float = 0.95
    precision: float = 0.005
    replications: int | None = None
    periods: float | None = None
    warmup: float | None = None

    def __post_init__(self) -> None:
        check_count("seed", self.seed, 0)
        check_engine(self.engine)
        if not 0 < self.confidence < 1:
            raise ValueError(f"confidence must lie between 0 and 1, not {self.confidence}")
        check_amount("precision", self.precision, positive=True)
        check_count("replications", self.replications, 1)
        check_amount("periods", self.periods, positive=True)
        check_amount("warmup", self.warmup)


@dataclass(frozen=True)
class RunLength:
    """One replication: `warmup` periods that are cut off, then `periods` that are measured."""

    warmup: float
    periods: float

    def __post_init__(self) -> None:
        check_amount("warmup", self.warmup)
        check_amount("periods", self.periods, positive=True)

    def in_whole_weeks(self, plant: Plant) -> "RunLength":
        """Rounded up if the plant has hours: part of a week would favour some of its days."""
        if (week := timetable(plant).week) is None:
            return self
        times = self.warmup * plant.period, self.periods * plant.period
        weeks = (math.ceil(time / week * (1 - ROUNDING)) for time in times)
        return RunLength(*(count * week / plant.period for count in weeks))


def check_engine(engine: str) -> None:
    if engine not in ("simpy", "compiled"):
        raise ValueError(f"engine must be 'simpy' or 'compiled', not {engine!r}")
