"""Averaging what the replications of one plant delivered."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from simulation.measurement.deliveries import FLOW_TIME, ON_TIME, ORDERS, RunDelivery, details_of
from simulation.measurement.lead_times import LeadTimes
from simulation.model.arrivals import book_rows
from simulation.model.distributions import Floats
from simulation.model.orders import Book
from simulation.model.plant import Plant
from simulation.model.routes import routes
from simulation.results import Delivery, OrderFlow

_BACKLOG_POINTS = 400


def summarise_deliveries(plant: Plant, runs: Sequence[RunDelivery]) -> Delivery:
    """The means, with the interval of a plant about which nothing is known."""
    if not (orders := sum(run.orders for run in runs)):
        return Delivery(0.0, 0.0, 1.0, None, None)
    samples = tuple(run.on_time for run in runs)
    detailed = [run for run in runs if run.details]
    sums = sum(details_of(plant, run) for run in detailed) / np.float64(len(detailed))
    found = Delivery(
        *(fmean(samples), 0.0, 1.0, None, None),
        flow_time=sum(run.flow_time * run.orders for run in runs) / orders,
        tardiness=sum(run.tardiness * run.orders for run in runs) / orders,
        samples=samples,
        notices=sum((run.notices for run in runs), LeadTimes()),
    )
    if not isinstance(plant.orders, Book):
        return replace(found, parts=_flows(np.asarray(sums)))
    by_part = np.zeros((len(routes(plant).products), np.shape(sums)[1]))
    np.add.at(by_part, list(plant.orders.parts), sums)
    each = tuple(filter(None, _flows(np.asarray(sums))))
    return replace(found, parts=_flows(by_part), orders=each, backlog=_backlog(plant, detailed))


def _flows(sums: Floats) -> tuple[OrderFlow | None, ...]:
    counts = sums[:, ORDERS]
    means = sums[:, ON_TIME:] / np.where(counts, counts, 1)[:, None]
    return tuple(
        OrderFlow(count, on_time, flow, late, pallet, fixture, transport, tuple(groups))
        if count
        else None
        for count, (on_time, flow, late, pallet, fixture, transport, *groups) in zip(
            counts.tolist(), means.tolist(), strict=True
        )
    )


def _backlog(plant: Plant, runs: Sequence[RunDelivery]) -> tuple[tuple[float, float, float], ...]:
    """Until the last order of any run is done."""
    rows, details = (
        book_rows(plant),
        [details_of(plant, run)[:, [FLOW_TIME, ON_TIME]] for run in runs],
    )
    flow_times, on_time = np.transpose(details, (2, 0, 1))
    done, late = rows.releases + flow_times, on_time == 0
    times = np.linspace(rows.releases.min(), done.max(), _BACKLOG_POINTS)

    def between(starts: Floats, ends: Floats) -> list[float]:
        begun, ended = (np.sort(each).searchsorted(times, "right") for each in (starts, ends))
        return list(((begun - ended) / len(runs)).tolist())

    dues = np.minimum(rows.dues, done)
    opened = between(np.tile(rows.releases, len(runs)), done.ravel())
    return tuple(zip(times.tolist(), opened, between(dues[late], done[late]), strict=True))
