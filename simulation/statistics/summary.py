"""Averaging the replications of one plant into an estimate."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from statistics import fmean
from typing import Any, cast

import numpy as np

from simulation.measurement.lead_times import LeadTimesByPart, LeadTimeTally, with_waits
from simulation.measurement.tally import curve_slices
from simulation.model.loads import capacity
from simulation.model.orders import Book
from simulation.model.plant import Plant
from simulation.model.routes import routes
from simulation.model.timetable import timetable
from simulation.results import (
    Estimate,
    FixtureUse,
    OptionUse,
    PartFlow,
    ResourceUse,
    Run,
    TypicalWeek,
)
from simulation.settings import RunLength


def summarise(plant: Plant, runs: Sequence[Run], length: RunLength, operations: int) -> Estimate:
    """The means, with the interval of a plant about which nothing is known.

    After a deadlock, the details are those of the first replication that locked.
    """
    samples = tuple(run.throughput for run in runs)
    locked = [run for run in runs if run.deadlock][:1]
    runs = locked or runs
    mean = sum(run.throughput for run in runs) / max(len(runs), 1)
    tally = LeadTimeTally(len(plant.parts))
    for run in runs:
        tally.merge(cast(LeadTimesByPart, run.lead_times))
    lead_times, table = tally.result(), routes(plant)
    throughputs = np.mean([run.part_throughputs for run in runs], axis=0).tolist() if runs else []
    on_pallets = lead_times.on_pallets(table.good, table.clampings_per_part)
    starts = np.mean([run.part_starts for run in runs], axis=0).tolist() if runs else []
    between = np.mean([run.between for run in runs], axis=0).tolist() if runs else []
    between = (between * table.onward[: len(between)]).tolist()  # those that will be good
    fleets = [run.fleet for run in runs if run.fleet]
    stores = [run.storage for run in runs if run.storage]
    return Estimate(
        throughput=mean,
        low=0.0,
        high=0.0 if locked else max(capacity(plant), mean),
        verdict="deadlock" if locked else "marginal",
        replications=len(samples),
        operations=operations,
        warmup=length.warmup,
        periods=length.periods,
        lead_time=with_waits(on_pallets, sum(between), mean / plant.period),
        parts=tuple(_part_flows(plant, throughputs, starts, lead_times, between)),
        groups=tuple(map(_average, zip(*(run.groups for run in runs), strict=True))),
        fleet=_average(fleets) if fleets else None,
        storage=replace(_average(stores), peak=max(s.peak for s in stores)) if stores else None,
        deadlock=runs[0].deadlock if runs else None,
        notes=(),
        samples=samples,
        lead_times=tuple(run.lead_time for run in runs),
        curve=_curve(plant, runs, length),
        resources=tuple(map(_pooled, zip(*(run.resources for run in runs), strict=True))),
        week=_mean_week([run.week for run in runs if run.week]),
        fixtures=tuple(map(_fixture, zip(*(run.fixtures for run in runs), strict=True))),
        options=tuple(_options(plant, runs)),
    )


def _options(plant: Plant, runs: Sequence[Run]) -> Iterator[OptionUse]:
    if not runs:
        return
    table, visits = routes(plant), np.mean([run.options for run in runs], axis=0)
    operations = table.operation[table.heads]
    sums = np.bincount(operations, visits)[operations]
    for step, own, every in zip(table.heads.tolist(), visits.tolist(), sums.tolist(), strict=True):
        part, taken = int(table.part[step]), own / every if every else None
        yield OptionUse(part, step - int(table.first[part]), float(table.planned[step]), taken, own)


def _part_flows(
    plant: Plant,
    throughputs: list[float],
    starts: list[float],
    loops: LeadTimesByPart,
    between: list[float],
) -> Iterator[PartFlow]:
    """One for each part, under the name of its first clamping."""
    clampings: list[list[int]] = []
    for at, part in enumerate(plant.parts[: len(throughputs)]):
        clampings += [] if part.follows else [[]]
        clampings[-1].append(at)
    for own in clampings:
        times = [loops[at] for at in own]
        mean = sum(each.mean or 0.0 for each in times) if all(t.count for t in times) else None
        made = throughputs[own[-1]]
        mean = with_waits(mean, sum(between[at] for at in own[1:]), made / plant.period)
        p95 = None if times[1:] else times[0].quantile(0.95)
        yield PartFlow(plant.parts[own[0]].name, made, mean, p95, starts[own[0]])


def _average(uses: Sequence[Any]) -> Any:
    """One record of use, with the mean of each of their real numbers."""
    names = [field.name for field in fields(uses[0]) if field.type is float]
    means = {name: fmean(getattr(use, name) for use in uses) for name in names}
    return replace(uses[0], **means)


def _pooled(uses: Sequence[ResourceUse]) -> ResourceUse:
    """Every request counts alike towards the mean wait, in whichever run it came."""
    mean: ResourceUse = _average(uses)
    waited = fmean(use.mean_wait * use.requests for use in uses)
    return replace(mean, mean_wait=waited / (mean.requests or 1.0))


def _fixture(uses: Sequence[FixtureUse]) -> FixtureUse:
    mean: FixtureUse = _average(uses)
    waited = fmean(use.mean_wait * use.orders for use in uses)
    return replace(mean, mean_wait=waited / (mean.orders or 1.0))


def _mean_week(weeks: Sequence[TypicalWeek]) -> TypicalWeek | None:
    if not weeks:
        return None
    working, stock, inside, outside = (
        np.mean([getattr(week, name) for week in weeks], axis=0).tolist()
        for name in ("working", "stock", "staffed_work", "unmanned_work")
    )
    return replace(
        weeks[0],
        working=tuple(map(tuple, working)),
        stock=tuple(stock),
        staffed_work=tuple(inside),
        unmanned_work=tuple(outside),
    )


def _curve(plant: Plant, runs: Sequence[Run], length: RunLength) -> tuple[tuple[float, float], ...]:
    if not runs or isinstance(plant.dated_orders, Book):
        return ()
    week = timetable(plant).week
    _, width = curve_slices(length.warmup + length.periods, week and week / plant.period)
    loops = np.mean([run.curve for run in runs], axis=0)
    made_per_loop = routes(plant).made_per_loop
    if plant.orders:  # whose loads may be short
        made = sum(run.throughput for run in runs) * length.periods
        made_per_loop = made / (sum(sum(run.batches) for run in runs) or 1)
    throughputs = loops * made_per_loop / width
    return tuple(((i + 0.5) * width, value) for i, value in enumerate(throughputs.tolist()))
