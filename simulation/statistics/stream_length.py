"""The length of a run with a stream of orders, which follows from what the plant makes flat out.

The nearer the stream is to that, the longer the backlog takes to forget an empty start.
"""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from simulation.model.arrivals import parts_per_order
from simulation.model.orders import Stream
from simulation.model.plant import Plant
from simulation.model.timetable import timetable
from simulation.replication import effort
from simulation.results import Run
from simulation.settings import RunLength, Settings
from simulation.statistics.run_length import MOST_EVENTS_PER_RUN, RunPlan

WARMUP_RELAXATIONS, _MEASURED_RELAXATIONS = 2, 30
_LEAST_SPARE = 1e-3


def needed_length(
    plant: Plant, stream: Stream, flat_out: Sequence[Run], of: RunLength
) -> RunLength:
    """From runs flat out, `of` that length. For a plant that is short, only its own time scales."""
    made, size = fmean(run.throughput for run in flat_out), parts_per_order(plant)
    floor = RunPlan(plant, Settings(), min(made or stream.parts, stream.parts)).needed
    if made <= stream.parts:
        return floor
    # The relaxation time of a queue in heavy traffic, in orders.
    variability = stream.gaps.variation**2 + max(_dispersion(plant, flat_out, of), 1.0)
    orders = 2 * variability / max(1 - stream.parts / made, _LEAST_SPARE) ** 2
    periods = orders * size / stream.parts
    warmup = max(floor.warmup, WARMUP_RELAXATIONS * periods)
    return RunLength(warmup, max(floor.periods, _MEASURED_RELAXATIONS * periods)).in_whole_weeks(
        plant
    )


def chosen_length(plant: Plant, needed: RunLength, settings: Settings) -> RunLength:
    """Within the cap on one run, of which the warm-up may take half, unless fixed by hand."""
    whole = needed.warmup + needed.periods
    allowed = whole * MOST_EVENTS_PER_RUN / effort(plant, needed)
    warmup = min(needed.warmup, allowed / 2) if allowed < whole else needed.warmup
    periods = settings.periods or min(needed.periods, allowed - warmup)
    warmup = warmup if settings.warmup is None else settings.warmup
    return RunLength(warmup, periods).in_whole_weeks(plant)


def _dispersion(plant: Plant, runs: Sequence[Run], length: RunLength) -> float:
    """The variance of the orders' worth of work done in a long stretch, over its mean."""
    weekly = timetable(plant).week is not None  # only the curve is then in whole weeks
    counts = np.array([run.curve[len(run.curve) // 3 :] if weekly else run.batches for run in runs])
    periods = (
        (length.warmup + length.periods) / len(runs[0].curve)
        if weekly
        else length.periods / counts.shape[1]
    )
    orders = fmean(run.throughput for run in runs) * periods / parts_per_order(plant)
    return float(counts.var() / (counts.mean() ** 2 or 1) * orders)
