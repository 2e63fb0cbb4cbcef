"""What simulation finds of a design's requirements.

Each is stated as a *cover*, which is 1 and its margin: 1.02 has 2 % to spare.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import simulation
from simulation.statistics.intervals import verdict
from sizing_core.requirements import Metric, Requirement, strictest
from workbench.models.design import Design
from workbench.models.plant import Feature, plant_of
from workbench.models.requirements import requirements_of
from workbench.scenario import Scenario


class MixPlant(NamedTuple):
    """A design in one mix of parts, and the strictest of what the cases with that mix require."""

    plant: simulation.Plant
    requirements: tuple[Requirement, ...]

    def limit(self, metric: Metric) -> float:
        return next((each.limit for each in self.requirements if each.metric is metric), math.inf)

    def apart(self) -> list["MixPlant"]:
        """As single runs judge it. What a plant with orders could make shows only flat out."""
        if not self.plant.dated_orders:
            return [self]
        made = tuple(each for each in self.requirements if each.metric is Metric.THROUGHPUT)
        others = tuple(each for each in self.requirements if each not in made)
        flat_out = MixPlant(replace(self.plant, flat_out=True), made)
        return [flat_out, *([MixPlant(self.plant, others)] if others else [])]


class Finding(NamedTuple):
    """The cover of one requirement with its interval, and in each run with and without its luck."""

    requirement: Requirement
    cover: float
    low: float
    high: float
    verdict: simulation.Verdict
    samples: tuple[float, ...]
    uncorrected: tuple[float, ...]
    estimate: simulation.Estimate


def mix_plants(design: Design, features: Collection[Feature] = tuple(Feature)) -> list[MixPlant]:
    """The usual mix comes first."""
    mixes = mixes_of(design.scenario)
    required = strictest(requirements_of(design.scenario), mixes)
    return [
        MixPlant(
            plant_of(design.cases[mixes.index(mix)], features),
            tuple(each for each in required if mixes[each.case] == mix),
        )
        for mix in range(max(mixes) + 1)
    ]


def mixes_of(scenario: Scenario) -> list[int]:
    """For each case, the number of its mix. Each has orders of its own, if there are any."""
    if scenario.orders:
        return list(range(len(scenario.cases)))
    given = [None, *(case.mix for case in scenario.demand.case)]
    distinct = [mix for at, mix in enumerate(given) if mix not in given[:at]]
    return [distinct.index(mix) for mix in given]


def cover_in(run: simulation.Run, required: Requirement, period: float) -> float:
    """A run that finished nothing covers nothing."""
    if required.metric is Metric.THROUGHPUT:
        return run.throughput / required.limit
    if required.metric is Metric.ON_TIME:
        return run.delivery.on_time / required.limit if run.delivery else 0.0
    return _of_lead_time(required, run.lead_time if run.throughput else None, period)


def finding(required: Requirement, estimate: simulation.Estimate, period: float) -> Finding:
    if required.metric is Metric.ON_TIME:
        return _of_delivery(required, estimate)
    if required.metric is Metric.THROUGHPUT:
        figures = estimate.throughput, estimate.low, estimate.high
        cover, low, high = (each / required.limit for each in figures)
        both = estimate.samples, estimate.uncorrected
        samples, plain = (tuple(each / required.limit for each in some) for some in both)
    else:
        shortest, longest = estimate.lead_time_range or (0.0, None)
        times = estimate.lead_time, longest, shortest
        cover, low, high = (_of_lead_time(required, each, period) for each in times)
        samples = plain = tuple(_of_lead_time(required, t, period) for t in estimate.lead_times)
    has_interval = estimate.verdict in ("meets", "short") or estimate.low
    said = verdict(low, high, 1.0) if has_interval else estimate.verdict
    return Finding(required, cover, low, high, said, samples, plain, estimate)


def findings(scenario: Scenario, estimates: Sequence[simulation.Estimate]) -> list[Finding]:
    """On each of the scenario's requirements, from an estimate for each of its mixes."""
    mixes, period = mixes_of(scenario), scenario.demand.period
    pairs = ((each, estimates[mixes[each.case]]) for each in requirements_of(scenario))
    # Under the CQN's assumptions work is always waiting, and there is no order to be late.
    return [
        finding(r, own, period)
        for r, own in pairs
        if own.delivery or r.metric is not Metric.ON_TIME
    ]


def overall(found: Iterable[Finding]) -> simulation.Verdict:
    return worst(each.verdict for each in found)


def worst(verdicts: Iterable[simulation.Verdict]) -> simulation.Verdict:
    return min(verdicts, key=("deadlock", "short", "marginal", "meets").index)


def tightest(found: Sequence[Finding]) -> Finding:
    """The one that is met least, with the verdict of all."""
    least = min(found, key=lambda each: (not each.estimate.deadlock, each.cover))
    return least._replace(verdict=overall(found))


def _of_delivery(required: Requirement, estimate: simulation.Estimate) -> Finding:
    found = estimate.delivery
    assert found is not None
    cover, low, high = (each / required.limit for each in (found.on_time, found.low, found.high))
    samples = tuple(each / required.limit for each in found.samples)
    said = "deadlock" if estimate.deadlock else verdict(low, high, 1.0)
    return Finding(required, cover, low, high, said, samples, samples, estimate)


def _of_lead_time(required: Requirement, time: float | None, period: float) -> float:
    return 0.0 if time is None else 1 + required.margin(time / period)
