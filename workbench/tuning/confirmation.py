"""Confirming a design on fresh random numbers, so that having picked it cannot flatter it.

The amount of simulation is fixed beforehand, so the interval is an ordinary one. At a confidence of
1 − α it lies wholly above the truth with a chance of α / 2 at most. Each further attempt halves α,
so by Bonferroni's inequality all attempts together pass a short design with a chance below α.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist, variance

import numpy as np

import simulation
from simulation.model.flat_plant import flatten
from simulation.statistics.experiment import MOST_REPLICATIONS
from simulation.statistics.intervals import FIRST_LOOK
from workbench.models.findings import Finding
from workbench.tuning.sampling import Sample

_EVENTS = 4e7
"""The usual effort of a confirmation: some seconds of one core. Its noise sets the margin that a
design needs, and with half of this a tuned cost can vary by over 1 % with the seed."""

_FINEST = 0.1
"""Of the precision asked for. A steady plant reaches this half-width with less effort."""

_RUNS = 30
"""Enough for Student's interval to be near the normal one. More effort makes them longer, which
wastes less on warm-ups."""

_MISS = 0.2
"""The chance of failing a design that has just the margin: the usual power of 80 %. It is halved
from the third attempt on, so that the attempts do not run out."""

_AMPLE = 2
"""A design with so many times the margin passes, even if the search has flattered it."""


@dataclass(frozen=True)
class Plan:
    """One attempt's runs, and the margin with which a design is likely to pass.

    The `weights` of the runs' known luck come from the search, and so are fixed beforehand too.
    """

    settings: simulation.Settings
    margin: float
    weights: Sequence[Sequence[float]]


def plan_confirmation(
    given: simulation.Settings,
    attempt: int,
    pilot: Sample,
    last: Finding | None = None,
) -> Plan:
    """`attempt` counts from 0. The noise is that of `pilot`, or of the `last` attempt's runs.

    The attempt's error rate is shared by the intervals of the pilot's mixes. Within a mix it
    need not be: a short design passes only if the requirement that it misses does.
    """
    from scipy.special import stdtrit  # slow to import

    # Luck averages 0 only in the steady state, which runs that are timed by hand may not reach.
    weights, noise = pilot.weights, pilot.variance
    if given.warmup is not None or given.periods is not None:
        weights, noise = (), variance(pilot.covers)
    spread = noise * pilot.length.periods  # that of a run of one period
    if last and len(last.samples) > len(pilot.covers):
        is_book = isinstance(pilot.mixes[-1].plant.dated_orders, simulation.Book)
        spread = variance(last.samples) * (pilot.length if is_book else last.estimate).periods
    error, miss = (1 - given.confidence) / 2**attempt, _MISS / 2 ** max(attempt - 1, 0)
    tail = error / 2 / len(pilot.mixes)
    for_precision = spread * (NormalDist().inv_cdf(tail) / given.precision) ** 2
    affordable = _EVENTS / pilot.events * pilot.length.periods
    in_all = min(max(affordable, for_precision), for_precision / _FINEST**2)
    if pilot.deliveries:
        is_random = flatten(pilot.mixes[1].plant).random
        runs, periods = _with_orders(given, pilot, in_all)
        # A mishap that no run has had could still make many orders late.
        unseen = (
            -math.log(tail) * pilot.together * pilot.length.periods / periods if is_random else 0
        )
    else:
        runs = given.replications or max(_RUNS, math.ceil(in_all / (given.periods or math.inf)))
        length = replace(pilot.length, periods=max(in_all / runs, pilot.length.periods))
        periods, unseen = given.periods or length.in_whole_weeks(pilot.mixes[0].plant).periods, 0

    def margin_with(runs: int) -> float:
        standard_errors = stdtrit(runs - 1, 1 - tail) + stdtrit(runs - 1, 1 - miss)
        return float(standard_errors) * math.sqrt(spread / (runs * periods)) + unseen / runs

    margin = margin_with(runs)
    if pilot.deliveries and not given.replications:
        # The share moves in steps, so the cheapest design often has far more than the margin.
        fewest = max(_RUNS, for_precision / periods)
        while runs // 2 >= fewest and _AMPLE * margin_with(runs // 2) <= pilot.mean - 1:
            runs //= 2
    settings = replace(
        given,
        seed=fresh_seed(given.seed, attempt),
        confidence=round(1 - error, 12),
        replications=runs,
        periods=periods if spread and not pilot.deliveries else given.periods,
    )
    if last and last.low and not unseen:
        # Loops are counted whole, so even a plant without noise can have an interval.
        margin = max(margin, last.cover - last.low)
    return Plan(settings, margin, weights)


def _with_orders(given: simulation.Settings, pilot: Sample, in_all: float) -> tuple[int, float]:
    """The runs, and their length in the pilot's terms. The orders settle how long a run must be."""
    plant, periods = pilot.mixes[1].plant, pilot.length.periods
    if isinstance(plant.orders, simulation.Stream):
        periods = simulation.plan(plant, replace(given, engine="compiled")).periods
    affordable = _EVENTS / pilot.events * pilot.length.periods
    runs = math.ceil(max(in_all, affordable) / periods)
    return given.replications or min(max(runs, FIRST_LOOK), MOST_REPLICATIONS), periods


def fresh_seed(seed: int, attempt: int) -> int:
    return int(np.random.SeedSequence([seed, attempt + 1]).generate_state(1, np.uint64)[0] >> 1)
