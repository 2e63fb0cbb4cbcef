"""What is asked of a design in simulation: a throughput for each of its cases.

A limit on lead time is one too. By Little's law, the mean lead time is the parts on the pallets
over the throughput, so the same interval judges both.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import simulation
from simulation.statistics.intervals import verdict
from workbench.models.design import Design
from workbench.models.lead_time import needed
from workbench.models.plant import Feature, plant_of
from workbench.scenario import Scenario


class Need(NamedTuple):
    """`throughput` is the `demand`, or more if the limit on lead time takes more."""

    plant: simulation.Plant
    throughput: float
    demand: float


def needs(design: Design, features: Collection[Feature] = tuple(Feature)) -> list[Need]:
    """One for each mix, the usual one first. Cases with one mix are one plant."""
    mixes = _mixes(design.scenario)
    found = []
    for mix in range(max(mixes) + 1):
        alike = [each for each, own in zip(design.cases, mixes, strict=True) if own == mix]
        demand = max(each.scenario.demand.parts for each in alike)
        found.append(Need(plant_of(alike[0], features), max(map(needed, alike)), demand))
    return found


def by_case(design: Design, estimates: Sequence[simulation.Estimate]) -> list[simulation.Estimate]:
    """The estimates of a design's needs, as one for each case, with that case's own verdict."""
    found = []
    for case, mix in zip(design.cases, _mixes(design.scenario), strict=True):
        own = estimates[mix]
        has_interval = own.verdict in ("meets", "short") or own.low
        found.append(
            replace(own, verdict=verdict(own.low, own.high, needed(case))) if has_interval else own
        )
    return found


def overall(estimates: Sequence[simulation.Estimate]) -> simulation.Verdict:
    order = ("deadlock", "short", "marginal", "meets")
    return min((each.verdict for each in estimates), key=order.index)


def tightest(design: Design, estimates: Sequence[simulation.Estimate]) -> simulation.Estimate:
    """The need that is met least, scaled as if it were the scenario's demand."""
    factors = [design.scenario.demand.parts / need.throughput for need in needs(design)]
    scaled = [
        replace(
            each,
            throughput=factor * each.throughput,
            low=factor * each.low,
            high=factor * each.high,
            samples=tuple(factor * sample for sample in each.samples),
        )
        for factor, each in zip(factors, estimates, strict=True)
    ]
    least = min(scaled, key=lambda each: (not each.deadlock, each.throughput))
    return replace(least, low=min(each.low for each in scaled), verdict=overall(scaled))


def _mixes(scenario: Scenario) -> list[int]:
    """For each case, the number of its mix."""
    given = [None, *(case.mix for case in scenario.demand.case)]
    distinct = [mix for at, mix in enumerate(given) if mix not in given[:at]]
    return [distinct.index(mix) for mix in given]
