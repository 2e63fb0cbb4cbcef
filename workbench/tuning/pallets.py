"""Whether a design passes the search's test, and with how few pallets its equipment does."""

import math
import statistics
from dataclasses import replace

import simulation
from workbench.models.design import Design
from workbench.models.plant import plant_of
from workbench.models.resources import PALLETS
from workbench.tuning.confirmation import Power
from workbench.tuning.feasibility import FIRST_STAGE, is_feasible, steadied
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.sampling import Sample, Sampler

_RESOLUTION = 0.0008
"""The search does not try to tell apart pallet counts that differ by this share of the cost."""

_MOST_EVENTS = 2e6
"""A design still in doubt after this effort is judged by its mean. The designs share their luck,
so they are still ranked well, and the rehearsal corrects the winner's pallets."""

_MOST_CLIMBS = 12


class PalletSearch:
    def __init__(self, sampler: Sampler, metamodel: Metamodel, power: Power) -> None:
        self._sampler, self._metamodel, self._power = sampler, metamodel, power
        self._demand = metamodel.problem.demand
        self.best: Sample | None = None
        self.target = self._demand * (1 - 1e-9)
        """Demand, plus the margin that a confirmation needs in order to succeed."""
        self.ruled_out: set[Design] = set()
        self.avoid_deadlock = True
        """Whether to keep to pallet counts at which no deadlock is possible at all."""

    def improve(self, equipment: Design) -> bool:
        """Whether this equipment passes with few enough pallets to become the best."""
        most = self.most_pallets(equipment)
        too_few, passing = self._climb(equipment, most) if most else (0, None)
        if passing is None:
            return False
        self.best = passing
        sides: list[bool] = []
        while (step := self._resolution(self.best)) < self.best.design.pallets - too_few:
            enough = self.best.design.pallets
            guess = self._metamodel.pallets(equipment, self.target) or enough
            if sides[-2:] in ([True, True], [False, False]):  # the metamodel is astray: bisect
                guess = (too_few + enough) // 2
            sample = self._test(equipment.with_pallets(max(min(guess, enough - step), too_few + 1)))
            sides.append(bool(sample.passed))
            if sample.passed:
                self.best = sample
            else:
                too_few = sample.design.pallets
        if self.best.deviation:  # the better it is known, the less its rivals need to be run
            self._sampler.sample(self.best.design, _most_runs(self.best))
        return True

    def most_pallets(self, equipment: Design) -> int:
        """The most that are allowed and would beat the best; 0 if capacity rules that many out."""
        if not (most := self._most_pallets(equipment)):
            self.ruled_out.add(equipment)
        return most

    def _most_pallets(self, equipment: Design) -> int:
        most, price = equipment.network.transport.pallet.most, equipment.price(PALLETS)
        if self.best:
            room = self.best.cost * (1 - 1e-12) - equipment.with_pallets(0).cost
            most = 0 if room <= 0 else min(most, math.ceil(room / price) - 1) if price else most
        if most < 1:
            return 0
        plant = plant_of(equipment.with_pallets(most))
        if self.avoid_deadlock and (safe := simulation.safe_pallets(plant)) is not None:
            plant = replace(plant, pallets=min(most, safe))
        return plant.pallets if simulation.capacity(plant) >= self.target else 0

    def _climb(self, equipment: Design, most: int) -> tuple[int, Sample | None]:
        """A pallet count known to be too low, and a passing sample above it if there is one."""
        usual = self.best.design.pallets if self.best else 2 * self._working(equipment)
        expected = self._metamodel.pallets(equipment, self.target) or 2 * usual
        pallets = most if most <= 1.5 * expected + 1 else math.ceil(1.2 * expected)
        too_few, last = self._working(equipment) - 1, None
        for _ in range(_MOST_CLIMBS):
            sample = self._test(equipment.with_pallets(pallets))
            if not self._most_pallets(equipment):  # the runs show a margin that it has no room for
                sample.passed = False
                break
            if sample.passed:
                return too_few, sample
            if sample.deadlock:
                most = pallets - 1
                pallets = (too_few + 1 + most) // 2
            elif last and self._has_levelled(last, sample):
                break
            else:
                too_few, last, pallets = pallets, sample, min(most, math.ceil(1.7 * pallets))
            if too_few >= most:
                break
        return too_few, None

    def _has_levelled(self, before: Sample, after: Sample) -> bool:
        missing = self.target - after.mean
        return missing > 3 * after.error and after.mean - before.mean < missing / 3

    def _test(self, design: Design) -> Sample:
        sample = self._sampler.sample(design, FIRST_STAGE)
        while sample.passed is None:
            if sample.deadlock:
                sample.passed = False
                break
            margin = self._margin(sample)
            self.target = self._demand * (1 - 1e-9) + margin
            control = (
                self.best.throughputs if self.best and self.best.length == sample.length else []
            )
            tolerance = max(0.6 * margin, 1e-6 * self._demand)
            sample.passed = is_feasible(
                steadied(sample.throughputs, control), self.target, tolerance
            )
            runs, most = len(sample.throughputs), _most_runs(sample)
            if sample.passed is None and runs >= most:
                sample.passed = sample.mean >= self.target
            elif sample.passed is None:
                self._sampler.sample(design, min(2 * runs, most))
        self._metamodel.learn(self._sampler.samples.values(), design)
        self._sampler.simulator.progress(
            f"Tuning: {len(self._sampler.samples):,} designs tried", None
        )
        return sample

    def _margin(self, sample: Sample) -> float:
        """From the noise of all the designs near demand: one design's few runs say too little."""
        near = [
            other
            for other in self._sampler.samples.values()
            if other is sample or abs(other.mean / self._demand - 1) < 0.02
        ]
        variance = statistics.fmean(
            [other.deviation**2 * other.length.periods for other in near],
            [len(other.throughputs) - 1 for other in near],
        )
        return self._power.margin(math.sqrt(variance / sample.length.periods), sample.events)

    def _working(self, equipment: Design) -> int:
        """The pallets needed if none ever waited or travelled."""
        periods = sum(cell.make.workload / cell.make.available for cell in equipment.network.cells)
        return max(1, math.ceil(periods * self._demand * (1 - 1e-9)))

    def _resolution(self, sample: Sample) -> int:
        price = sample.design.price(PALLETS)
        by_cost = _RESOLUTION * sample.cost / price if price else math.inf
        return max(1, int(min(by_cost, sample.design.pallets / 20)))


def _most_runs(sample: Sample) -> int:
    return max(2 * FIRST_STAGE, 2 * round(_MOST_EVENTS / sample.events / 2))
