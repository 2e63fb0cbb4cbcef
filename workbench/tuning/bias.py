"""By how much the search's runs flatter a design, to judge by the confirmations so far."""

import math
from collections.abc import Mapping
from statistics import fmean

import simulation
from sizing_core.fewest import on_hyperbola
from sizing_core.requirements import TOLERANCE, Metric, binding
from workbench.models.design import Design
from workbench.models.findings import Finding
from workbench.tuning.sampling import Sampler
from workbench.tuning.search import machines_of

_SURE = simulation.Settings.confidence


class Bias:
    """It is never so little that a design which failed would pass the search with its `reserve`."""

    def __init__(self, sampler: Sampler, found: Mapping[Design, Finding], reserve: float) -> None:
        self._sampler, self._found, self._reserve = sampler, dict(found), reserve

    def __call__(self, design: Design) -> float:
        """Designs share most of their luck with those that have the same machines, or fewer.

        Others get the benefit of the doubt, or one unlucky sample could hide all that are like it.
        But a choice of types has so many near equals that the doubt would always favour one more.
        """
        alike = [each for each in self._found if machines_of(each) == machines_of(design)]
        related = alike or [each for each in self._found if _has_machines_of(design, each)]
        if not (related := related or [each for each in self._found if design.shares]):
            return -max(
                (self._sampler.sample(each).doubt(_SURE) for each in self._found), default=0
            )
        shared = fmean(self._cover(each) - self._found[each].cover for each in related)
        same = [each for each in alike if each.with_pallets(0) == design.with_pallets(0)]
        failed = [each for each in alike if self._found[each].verdict != "meets"]
        if same:
            shared += self._own_luck(design, shared, same[-1])
            failed = [design] if design in failed else []
        least = max(map(self._cover, failed), default=0.0) + 2 * TOLERANCE - 1 - self._reserve
        return max(shared, least)

    def _own_luck(self, design: Design, shared: float, confirmed: Design) -> float:
        """A pallet may be worth less than a sample's noise, and a confirmation has far less noise.

        So the sample is moved towards the curve through the confirmation, as far as its interval
        allows.
        """
        sample, found = self._sampler.sample(design), self._found[confirmed]
        required = found.requirement
        if (
            sample.deadlock
            or binding(sample.means) != required
            or required.metric is not Metric.THROUGHPUT
        ):
            return 0.0
        plant = next(mix.plant for mix in sample.mixes if required in mix.requirements)
        ceiling = math.inf, simulation.capacity(plant) / required.limit
        expected = on_hyperbola(design.pallets, (confirmed.pallets, found.cover), ceiling)
        doubt = sample.doubt(_SURE)
        return min(max(sample.mean - shared - expected, -doubt), doubt)

    def _cover(self, design: Design) -> float:
        return self._sampler.sample(design).mean


def _has_machines_of(design: Design, other: Design) -> bool:
    own = dict(machines_of(design))
    return all(own.get(make, 0) >= least for make, least in machines_of(other))
