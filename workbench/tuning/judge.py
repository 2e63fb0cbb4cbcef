"""Simulation as a judge of designs. Its word steers the search, and proves nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import simulation
from sizing_core.pallets import Judge, Sized
from sizing_core.requirements import Margins, Metric, binding
from workbench.models.design import Design
from workbench.tuning.feasibility import early_mean
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.sampling import Sample, Sampler


@dataclass(frozen=True)
class Trial:
    """A design that was simulated, with the search's latest estimate of its least cover."""

    design: Design
    sample: Sample
    cover: float
    passed: bool


class SimulationJudge(Judge[Design]):
    """A design passes if its sample has the `reserve` to spare, beyond the `bias` of its runs.

    Unless it `risks_deadlock`, it keeps to pallets that cannot lock. `tried` is told of each look.
    """

    indifference = 5e-4  # less is not worth the runs that it takes to tell apart
    headway = 0.25  # a climb that gains less is mostly following noise
    is_concave = True

    def __init__(
        self,
        sampler: Sampler,
        metamodel: Metamodel,
        tried: Callable[[Trial], None],
        reserve: float = 0.0,
        bias: Callable[[Design], float] = lambda _: 0.0,
        risks_deadlock: bool = False,
    ) -> None:
        self.sampler, self._metamodel, self._tried = sampler, metamodel, tried
        self._reserve, self._bias, self.risks_deadlock = reserve, bias, risks_deadlock
        self.control: Design | None = None  # the last design that passed in full
        self.on_time: Design | None = None  # one that is about on time, to guess pallets by
        self._design = cache(Design.with_pallets)  # which keeps its bill

    def cost(self, equipment: Design, pallets: int) -> float:
        return self._design(equipment, pallets).cost

    def most_pallets(self, equipment: Design) -> int:
        most = equipment.network.transport.pallet.most
        if self.risks_deadlock or not equipment.can_block:
            return most
        safe = simulation.safe_pallets(self._unrun(equipment, most).mixes[0].plant)
        return most if safe is None else min(most, safe)

    def ceiling(self, equipment: Design, pallets: int) -> Margins:
        """Where stage 1's estimate leaves no hope, that is taken for its capacity."""
        margins = {
            required: required.margin(simulation.capacity(mix.plant)) - self._reserve
            for mix in self._unrun(equipment, pallets).mixes
            for required in mix.requirements
            if required.metric is Metric.THROUGHPUT
        }
        if self.control and margins[least := binding(margins)] >= 0:
            design, known = self._design(equipment, pallets), self.sampler.sample(self.control).mean
            if (cover := self._metamodel.at_best(design, self.control, known)) < 1:
                margins[least] = cover - 1
        return margins

    def guess(self, equipment: Design, like: Sized[Design] | None) -> int:
        known = self._design(like.equipment, like.pallets) if like and like.pallets else None
        return self._metamodel.pallets(equipment, known or self.on_time)

    def margins(self, equipment: Design, pallets: int) -> Margins | None:
        """From as few runs as settle whether the least of them is negative."""
        design = self._design(equipment, pallets)
        sample, target = self._unrun(equipment, pallets), 1 + self._reserve + self._bias(design)

        def first(runs: int) -> list[float]:
            found = self.sampler.sample(design, runs).covers
            return [0.0] * runs if sample.deadlock else found[:runs]

        shared = []
        if self.control and (control := self.sampler.sample(self.control)).length == sample.length:
            shared = [each - control.mean for each in control.covers]
        cover = None if sample.is_full else early_mean(first, sample.size, target, shared)
        if cover is None:
            cover = self.sampler.sample(design).mean
        cover = 0.0 if sample.deadlock else cover
        self._tried(Trial(design, sample, cover, cover >= target))
        if sample.deadlock:
            return None
        if sample.is_full and cover >= target:
            self.control = design
        margins = {each: mean - sample.mean + cover - target for each, mean in sample.means.items()}
        # Far from its target the share on time hardly moves, but how late the orders are does.
        for each in (each for each in sample.deliveries if margins[each] < 0):
            margins[each] = (margins[each] + min(sample.punctuality(each) - 1, 0.0)) / 2
        return margins

    def settle(self, equipment: Design, pallets: int) -> None:
        self.sampler.sample(self._design(equipment, pallets))

    def _unrun(self, equipment: Design, pallets: int) -> Sample:
        return self.sampler.sample(self._design(equipment, pallets), runs=0)
