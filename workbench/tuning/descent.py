"""The search itself: from stage 1's candidates, step by step to cheaper designs that pass."""

import math
from collections.abc import Iterable, Sequence

from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.neighbours import Neighbours
from workbench.tuning.pallets import PalletSearch
from workbench.tuning.sampling import Sample, Sampler

_PROPOSALS = 8
_OVERSIZES = (1.0, 1.04, 1.1, 1.2, 1.4, 1.8, 2.5)
_HOPELESS = 0.92
"""Equipment that the metamodel puts below this share of the target is not simulated."""

_MOST_PURCHASES = 25
_RESCUES = 2


class Descent:
    def __init__(self, sampler: Sampler, metamodel: Metamodel, search: PalletSearch) -> None:
        self._sampler, self._metamodel, self._search = sampler, metamodel, search
        self._scenario = sampler.simulator.scenario
        self._neighbours = Neighbours(self._scenario, metamodel)
        self._tried: set[Design] = set()
        self._failed_steps: set[tuple[str, ...]] = set()
        self._proposed: dict[tuple[int, int], list[Design]] = {}

    def run(self, candidates: Sequence[Design]) -> None:
        starts = [candidate.with_pallets(0) for candidate in candidates]
        self._find_any(starts)
        if not self._search.best:
            self._search.avoid_deadlock = False
            self._tried.clear()
            self._find_any(starts)
        while best := self._search.best:
            options = starts + self._corrected(best.design) + self._neighbours.around(best.design)
            if not self._any_improves(options, best) and not self._rescue(best):
                return

    def _find_any(self, starts: Sequence[Design]) -> None:
        """Any design that passes: stage 1's best, then ever larger ones, then purchases."""
        if any(map(self._try, starts[:1])):
            return
        for oversize in _OVERSIZES:
            designs = self._metamodel.designs(oversize * self._search.target, 1)
            if any(self._try(self._neighbours.adopt(design, None)) for design in designs):
                return
        if any(map(self._try, starts)):
            return
        nearest = max(self._sampler.samples.values(), key=lambda sample: sample.mean, default=None)
        if nearest and not self._grow(nearest):
            any(map(self._try, self._neighbours.around(nearest.design)))

    def _corrected(self, like: Design) -> list[Design]:
        """Stage 1's designs under the metamodel's factors, found again when those have moved."""
        metamodel = self._metamodel
        factors = (round(2 * math.log(metamodel.queueing)), round(100 * metamodel.output))
        if factors not in self._proposed:
            designs = metamodel.designs(self._search.target, _PROPOSALS)
            self._proposed[factors] = [self._neighbours.adopt(design, None) for design in designs]
        return [self._neighbours.adopt(each.network, like) for each in self._proposed[factors]]

    def _any_improves(self, options: Iterable[Design], best: Sample) -> bool:
        """Try the options until one is cheaper: steps new to the search first, then by promise."""
        model, target = self._metamodel, self._search.target
        model.learn(self._sampler.samples.values(), best.design)
        ranked = []
        for option in dict.fromkeys(options):
            self._sampler.check_time()
            if option in self._tried or not (most := self._search.most_pallets(option)):
                continue
            # The CQN overstates empty travel, so its word on a changed fleet is not taken.
            same_fleet = option.network.fleet == best.design.network.fleet
            if not same_fleet or model.throughput(option.with_pallets(most)) > _HOPELESS * target:
                pallets = model.pallets(option, target) or most + 1
                step = tuple(changes(best.design.with_pallets(0), option))
                cost = option.with_pallets(pallets).cost
                ranked.append((step in self._failed_steps, cost, step, option))
        for _, _, step, option in sorted(ranked, key=lambda entry: entry[:2]):
            if self._try(option):
                return True
            self._failed_steps.add(step)
        return False

    def _rescue(self, best: Sample) -> bool:
        """Spend what cheaper machines save on small things, which no single step would find."""
        if self._scenario.buffer_cost is None:
            return False
        counts = [cell.count for cell in best.design.network.cells]
        missed = [
            sample
            for sample in self._sampler.samples.values()
            if sample.mean > _HOPELESS * self._search.target
            and [cell.count for cell in sample.design.network.cells] != counts
            and self._search.most_pallets(sample.design)
        ]
        missed.sort(key=lambda sample: -sample.mean)
        return any(map(self._grow, missed[:_RESCUES]))

    def _grow(self, sample: Sample) -> bool:
        """Buy whatever adds most throughput for its cost, until the design passes."""
        for _ in range(_MOST_PURCHASES):
            options = self._neighbours.upward(sample.design)
            if any(map(self._try, options)):
                return True
            before, spent = sample.mean, sample.design.with_pallets(0).cost
            gains = [
                ((other.mean - before) / max(equipment.cost - spent, 1e-9), other)
                for other in self._sampler.samples.values()
                if (equipment := other.design.with_pallets(0)) in options
                and other.mean > before + 0.002 * self._search.target
            ]
            if not gains:
                break
            sample = max(gains, key=lambda pair: pair[0])[1]
        return False

    def _try(self, equipment: Design) -> bool:
        if equipment in self._tried:
            return False
        self._tried.add(equipment)
        return self._search.improve(equipment)
