"""What a design makes, which every margin starts from.

A margin is no surer than the spare output, so the less there is of that, the more runs are made.
A tuned design's confirmation would not do: it is too short, and one that passed tends to be lucky.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import simulation
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.findings import Finding, findings, mix_plants, tightest
from workbench.models.simulator import Simulator
from workbench.tuning.confirmation import plan_confirmation
from workbench.tuning.sampling import Sample, Sampler

_MOST_EFFORT = 4
"""In confirmations. It halves the error, which leaves a tuned design's spare output known to about
a sixth. To halve that again would take three times as long as the whole test."""

_SURE_TO = 0.3
"""The share of the spare output by which the runs should hardly ever be off."""

_FINEST, _CLOSE_CALL = 0.3, 20
"""With orders, a close call is simulated to this share of the precision asked for, or for about so
many times as long as the pilot: as long as a confirmation."""


class LongRuns(NamedTuple):
    """`levels` has one for each mix. A confirmation would have had the `usual` number of runs."""

    levels: list[simulation.Estimate]
    tightest: Finding
    pilot: Sample
    usual: int


def long_runs(simulator: Simulator, design: Design, stopper: Stopper) -> LongRuns:
    """Their number is fixed beforehand by a short pilot, so their interval is an ordinary one."""
    given = simulator.settings
    pilot = Sampler(simulator, design, stopper).sample(design)
    mixes, stops = mix_plants(design), (stopper.deadline, stopper.should_stop)
    if design.scenario.orders:  # its margins are simulated directly, so a verdict is enough
        precision = finest_precision(given, pilot, _CLOSE_CALL)
        fine = simulator.using(precision=precision).sharing(len(mixes))
        levels = fine.estimate("Simulating", mixes, "verdict", *stops)
        usual = max(level.replications for level in levels)
        return LongRuns(levels, tightest(findings(design.scenario, levels)), pilot, usual)
    plan = plan_confirmation(given, 0, pilot)
    runs = usual = plan.settings.replications or 1
    if plan.margin and not given.replications:
        error = _SURE_TO * (abs(pilot.mean - 1) - pilot.doubt(given.confidence))
        effort = (plan.margin / error) ** 2 if error > 0 else math.inf
        runs = round(usual * min(max(effort, 1), _MOST_EFFORT))
    settings = replace(plan.settings, seed=given.seed, replications=runs)
    long = replace(simulator, settings=settings).sharing(len(mixes))
    levels = long.estimate("Simulating", mixes, "precision", *stops, weights=plan.weights)
    usual = min(usual, max(level.replications for level in levels))
    return LongRuns(levels, tightest(findings(design.scenario, levels)), pilot, usual)


def finest_precision(given: simulation.Settings, pilot: Sample, pilots: float) -> float:
    """What is worth having, and can be had for the effort of so many `pilots`."""
    return max(_FINEST * given.precision, pilot.doubt(given.confidence) / math.sqrt(pilots))
