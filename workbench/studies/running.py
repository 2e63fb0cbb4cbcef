"""Stage 2's options. They stand apart so that stage 1 runs without the package `simulation`."""

from dataclasses import dataclass

import simulation
from workbench.errors import InputError
from workbench.studies.options import Engine, between, from_options, one_of, whole


@dataclass(frozen=True)
class Running(simulation.Settings):
    """The simulation's settings, checked as a user's options, and where its runs happen."""

    engine: Engine = "auto"  # type: ignore[assignment]  # `settings` has a real one
    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        one_of("engine", self.engine, "auto", "simpy", "compiled")
        whole("seed", self.seed, 0, 2**63 - 1)
        whole("jobs", self.jobs, 1, 256)
        whole("replications", self.replications, 1, 20_000)
        between("confidence", self.confidence, 0.5, 0.999999)
        between("precision", self.precision, 1e-5, 0.5)
        between("periods", self.periods, 1e-6, 1e9)
        between("warmup", self.warmup, 0, 1e9)
        if self.jobs is not None and self.scheduler is not None:
            message = "It has no effect with --scheduler, whose workers do the runs. Leave one out."
            raise InputError.at("--jobs", message)

    @property
    def settings(self) -> simulation.Settings:
        """With the engine that a study starts on."""
        engine = "simpy" if self.engine == "auto" else self.engine
        return from_options(simulation.Settings, vars(self) | {"engine": engine})
