"""The search itself: from stage 1's candidates, step by step to cheaper designs that pass."""

import math
from collections.abc import Iterable, Sequence

from workbench.models.proposal import Proposal
from workbench.tuning.bench import Bench, Sample
from workbench.tuning.changes import changes
from workbench.tuning.guide import Guide
from workbench.tuning.judge import Judge
from workbench.tuning.moves import Moves

_PROPOSALS = 8
_OVERSIZES = (1.0, 1.04, 1.1, 1.2, 1.4, 1.8, 2.5)
_HOPELESS = 0.92
"""Equipment that the guide puts below this share of the target is not simulated."""

_MOST_PURCHASES = 25
_RESCUES = 2


class Descent:
    def __init__(self, bench: Bench, guide: Guide, judge: Judge) -> None:
        self._bench, self._guide, self._judge = bench, guide, judge
        self._scenario = bench.lab.scenario
        self._moves = Moves(self._scenario, guide)
        self._tried: set[Proposal] = set()
        self._failed_steps: set[tuple[str, ...]] = set()
        self._proposed: dict[tuple[int, int], list[Proposal]] = {}

    def run(self, candidates: Sequence[Proposal]) -> None:
        starts = [candidate.with_pallets(0) for candidate in candidates]
        self._find_any(starts)
        if not self._judge.best:
            self._judge.avoid_deadlock = False
            self._tried.clear()
            self._find_any(starts)
        while best := self._judge.best:
            options = [*starts, *self._corrected(best.proposal), *self._moves.around(best.proposal)]
            if not self._any_improves(options, best) and not self._rescue(best):
                return

    def _find_any(self, starts: Sequence[Proposal]) -> None:
        """Any design that passes: stage 1's best, then ever larger ones, then purchases."""
        if any(map(self._try, starts[:1])):
            return
        for oversize in _OVERSIZES:
            designs = self._guide.designs(oversize * self._judge.target, 1)
            if any(self._try(self._moves.adopt(design, None)) for design in designs):
                return
        if any(map(self._try, starts)):
            return
        nearest = max(self._bench.samples.values(), key=lambda sample: sample.mean, default=None)
        if nearest and not self._grow(nearest):
            any(map(self._try, self._moves.around(nearest.proposal)))

    def _corrected(self, like: Proposal) -> list[Proposal]:
        """Stage 1's designs under the guide's factors, found again when those have moved."""
        guide = self._guide
        factors = (round(2 * math.log(guide.queueing)), round(100 * guide.output))
        if factors not in self._proposed:
            designs = guide.designs(self._judge.target, _PROPOSALS)
            self._proposed[factors] = [self._moves.adopt(design, None) for design in designs]
        return [self._moves.adopt(each.design, like) for each in self._proposed[factors]]

    def _any_improves(self, options: Iterable[Proposal], best: Sample) -> bool:
        """Try the options until one is cheaper: steps new to the search first, then by promise."""
        guide, target = self._guide, self._judge.target
        guide.learn(self._bench.samples.values(), best.proposal)
        ranked = []
        for option in dict.fromkeys(options):
            self._bench.check_time()
            if option in self._tried or not (most := self._judge.most_pallets(option)):
                continue
            # The CQN overstates empty travel, so its word on a changed fleet is not taken.
            same_fleet = option.design.fleet == best.proposal.design.fleet
            if not same_fleet or guide.throughput(option.with_pallets(most)) > _HOPELESS * target:
                pallets = guide.pallets(option, target) or most + 1
                step = tuple(changes(self._scenario, best.proposal.with_pallets(0), option))
                cost = option.with_pallets(pallets).cost(self._scenario)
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
        counts = [cell.count for cell in best.proposal.design.cells]
        missed = [
            sample
            for sample in self._bench.samples.values()
            if sample.mean > _HOPELESS * self._judge.target
            and [cell.count for cell in sample.proposal.design.cells] != counts
            and self._judge.most_pallets(sample.proposal)
        ]
        missed.sort(key=lambda sample: -sample.mean)
        return any(map(self._grow, missed[:_RESCUES]))

    def _grow(self, sample: Sample) -> bool:
        """Buy whatever adds most throughput for its cost, until the design passes."""
        for _ in range(_MOST_PURCHASES):
            options = self._moves.upward(sample.proposal)
            if any(map(self._try, options)):
                return True
            before, spent = sample.mean, sample.proposal.with_pallets(0).cost(self._scenario)
            gains = [
                ((other.mean - before) / max(equipment.cost(self._scenario) - spent, 1e-9), other)
                for other in self._bench.samples.values()
                if (equipment := other.proposal.with_pallets(0)) in options
                and other.mean > before + 0.002 * self._judge.target
            ]
            if not gains:
                break
            sample = max(gains, key=lambda pair: pair[0])[1]
        return False

    def _try(self, equipment: Proposal) -> bool:
        if equipment in self._tried:
            return False
        self._tried.add(equipment)
        return self._judge.improve(equipment)
