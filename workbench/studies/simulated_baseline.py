"""The baseline of an investment in simulation, so that it is judged as the designs are.

Stage 1 can be far out on a plant that is overloaded, and every part by which it misjudged what is
owned would be put down to the purchase.
"""

import math
import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from sizing_core.stopping import StoppedError
from workbench.models.baseline import Baseline, baselines, most_pallets, with_paying_pallets
from workbench.models.design import Design
from workbench.models.findings import mix_plants
from workbench.models.plant import Feature
from workbench.models.resources import PALLETS
from workbench.results import format as keys
from workbench.results.view import measured
from workbench.scenario import Scenario
from workbench.studies.engines import Engines
from workbench.studies.records.money import as_baseline, enter_investment, enter_money

_EQUIPMENTS = 3
"""Simulation may rank the best few otherwise than stage 1 does."""

_STRIDE = 1.2
"""From one number of pallets to the next. What a smaller step gains is lost in the noise."""


def enter_simulated_baseline(
    judged: Sequence[tuple[Design, keys.Candidate]],
    engines: Engines,
    features: Collection[Feature],
    seconds: float | None,
) -> None:
    """Restate each design's investment. If the runs are cut short, stage 1's baseline stands."""
    ways = simulated_baselines(judged[0][0].scenario, engines, features, seconds)
    if not ways:
        for design, record in judged:  # how far it can follow a growing demand is now known
            enter_money(design, record)
        return
    for design, record in judged:
        if own := measured(record):
            doubt = _doubt(own["throughput"], own["low"], design)
            ways += as_baseline(design, record, own["throughput"], doubt)
    for design, record in judged:
        enter_investment(design, ways, record)


def simulated_baselines(
    scenario: Scenario, engines: Engines, features: Collection[Feature], seconds: float | None
) -> list[Baseline]:
    """Empty if there is none to simulate, or the runs were cut short."""
    found = baselines(scenario.unrouted)
    if any(each.design for each in found):
        with suppress(StoppedError):
            return _simulated(found, engines, features, math.inf if seconds is None else seconds)
    return []


def _simulated(
    found: Sequence[Baseline], engines: Engines, features: Collection[Feature], seconds: float
) -> list[Baseline]:
    """Stage 1's best ways, and the best of them with other pallets.

    Steady times need fewer than stage 1 says, breakdowns more, and small buffers lock with many.
    """
    deadline = time.monotonic() + seconds
    tried: dict[tuple[int, Design], Baseline | None] = {}

    def simulated(at: int, design: Design) -> Baseline | None:
        if (at, design) not in tried:
            plants = mix_plants(design, features)
            (run,) = engines.estimate("baseline", plants, deadline - time.monotonic())
            if run.cut_short:
                raise StoppedError("interrupted")
            doubt = _doubt(run.throughput, run.low, design)
            way = replace(found[at], design=design, throughput=run.throughput, doubt=doubt)
            tried[at, design] = None if run.deadlock else way
        return tried[at, design]

    def cost(pair: tuple[int, Design]) -> float:
        return way.cost if (way := simulated(*pair)) else math.inf

    making = [(at, each.design) for at, each in enumerate(found) if each.design]
    best, design = min(making[:_EQUIPMENTS], key=cost)
    with_paying_pallets(design, _counts(design), lambda each: simulated(best, each))
    buying = (replace(each, doubt=0.0) for each in found if not each.design)
    return [*buying, *filter(None, tried.values())]


def _counts(design: Design) -> list[int]:
    most, owned = most_pallets(design), design.items(PALLETS)[0].quote.owned
    strides = (round(_STRIDE**power) for power in range(math.ceil(math.log(most, _STRIDE))))
    others = {count for count in strides if abs(count / design.pallets - 1) > (_STRIDE - 1) / 2}
    return sorted({*others, design.pallets, min(owned, most) or most, most})


def _doubt(throughput: float, low: float, design: Design) -> float:
    """The half-width of the interval. What lies beyond demand does not count."""
    demand = design.scenario.demand.parts
    return min(throughput, demand) - min(low, demand)
