"""Which engine runs each step of a study, and SimPy's check on the compiled one.

The engines give the same numbers, so the choice is one of speed alone. It goes by counts of events
and never by the clock, so that the same inputs give the same record of it.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import fields
from typing import Literal

import simulation
from simulation.replication import effort
from workbench.errors import EngineError
from workbench.models.findings import MixPlant
from workbench.models.simulator import Simulator, TooLongError
from workbench.results import format as keys
from workbench.studies.compiling import Compiler
from workbench.studies.control import Control, mark_cut_short
from workbench.studies.options import Engine

SIMPY_EVENTS = 1e6
"""The most that `auto` gives SimPy for one step: about four seconds of one core."""

_WITH_ORDERS = 4
"""An event takes SimPy so many times as long where it must keep track of orders."""

CROSS_CHECK_EVENTS = 1.5e5
"""About a second of SimPy. A longer replication is cross-checked in a shortened form."""


class Engines:
    """`simulator` is on the engine in use. Once `auto` has left SimPy, it does not go back."""

    def __init__(
        self,
        asked: Engine,
        simulator: Simulator,
        compiler: Compiler,
        control: Control,
        result: keys.ResultData,
    ) -> None:
        self.simulator, self._asked = simulator, asked
        self._compiler, self._control, self._result = compiler, control, result

    def load_compiled(self) -> None:
        """Call it before a time limit starts, which compiling must not use up."""
        self._control.progress("Loading the compiled engine", None)
        self._compiler.finish(self._control.cancelled)
        if self._asked == "auto":
            self.simulator = self.simulator.using(engine="compiled")

    def estimate(
        self,
        step: Literal["simulation", "audit", "baseline"],
        plants: Sequence[MixPlant],
        seconds: float | None,
        together: int = 1,
    ) -> list[simulation.Estimate]:
        """When SimPy's share of events proves too small, the step starts again, compiled.

        The confidence is for so many of the intervals `together`.
        """
        engine, control = self.simulator.settings.engine, self._control
        if engine == "compiled":
            self.load_compiled()
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        most = SIMPY_EVENTS / (_WITH_ORDERS if self.simulator.scenario.orders else 1)
        try:
            estimates = self.simulator.sharing(together).estimate(
                "Auditing" if step == "audit" else "Simulating",
                plants,
                "verdict" if step == "simulation" else "precision",
                deadline,
                control.cancelled,
                most if (self._asked, engine) == ("auto", "simpy") else math.inf,
            )
        except TooLongError:
            self.simulator = self.simulator.using(engine="compiled")
            return self.estimate(step, plants, deadline - time.monotonic(), together)
        if any(estimate.replications for estimate in estimates):
            self.record(step, engine)
        if any(estimate.cut_short for estimate in estimates):
            reason: keys.Stopped = "interrupted" if control.cancelled() else "time limit"
            mark_cut_short(self._result, step, reason)
        return estimates

    def record(self, step: keys.Step, engine: keys.Engine) -> None:
        self._result.setdefault("engines", {})[step] = engine

    def cross_check(self, plant: simulation.Plant, simulated: keys.Simulated, seed: int) -> None:
        """Make the first replication behind these figures, or the one that locked, on both engines.

        Raises EngineError if the two differ in any figure.
        """
        unchecked = simulated["engine"] == "compiled" and simulated["replications"]
        if self._asked == "compiled" or not unchecked:
            return
        self._control.progress("Cross-checking in SimPy", None)
        number = simulated["deadlock"]["replication"] if simulated["deadlock"] else 0
        whole = simulation.RunLength(simulated["warmup"], simulated["periods"])
        share = min(CROSS_CHECK_EVENTS / effort(plant, whole), 1.0)
        job = (plant, simulation.RunLength(share * whole.warmup, share * whole.periods), number)
        workers, cancelled = self.simulator.workers, self._control.cancelled
        runs = [
            run
            for engine in ("simpy", "compiled")
            for _, run in workers.run([job], seed, engine, should_stop=cancelled)
        ]
        if len(runs) < 2:
            mark_cut_short(self._result, "cross_check", "interrupted")
            return
        _require_same(runs[0], runs[1], seed)
        self._result["cross_check"] = {
            "seed": seed,
            "replication": number,
            "share": share,
            "operations": runs[0].operations,
        }


def _require_same(simpy: simulation.Run, compiled: simulation.Run, seed: int) -> None:
    names = [f.name for f in fields(simpy) if getattr(simpy, f.name) != getattr(compiled, f.name)]
    if names:
        raise EngineError(
            f"SimPy and the compiled engine differ on a replication with seed {seed}, in"
            f" {', '.join(names)}. This is a fault in FMS Workbench, and not in your scenario."
            " `fms study --engine simpy --no-tune` gives figures from SimPy alone."
        )
