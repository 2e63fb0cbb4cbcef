"""One year of a plan: its demand, its moves, and the shared core's judges for it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

import analytic
from analytic.choices import Shares
from analytic.demands import carried
from analytic.effort import Effort
from analytic.local.judge import Estimator
from sizing_core.moves import Move
from sizing_core.pallets import Sizer
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.requirements import demands_of, peak_demands
from workbench.models.simulator import Simulator
from workbench.scenario import Scenario
from workbench.tuning.fixtures import fixture_moves
from workbench.tuning.judge import SimulationJudge, Trial
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.moves import ShopMoves
from workbench.tuning.sampling import Sampler


class Year:
    """It judges by stage 1's estimate. `like` is a design that makes about its demand."""

    def __init__(self, scenario: Scenario, like: Design, batch: int | None, stopper: Stopper):
        self.scenario, self.like, self._stopper = scenario, like, stopper
        self._demands, least = peak_demands(scenario, True), demands_of(scenario, True)
        self.metamodel = Metamodel(least, batch, stopper, shares=like.shares)
        self.shop = ShopMoves(scenario, self.metamodel)
        self._sizers = cache(self._sizer)

    def own(self, equipment: Design) -> Design:
        """That of another year. What followed its pallets still does."""
        moved = equipment.in_scenario(self.scenario.routed(equipment.shares))
        return replace(moved, counts=equipment.counts)

    def with_capacity(self, equipment: Design) -> Design:
        own = self.own(equipment)
        return self.shop.adopt(self.metamodel.moves(own.shares).with_capacity(own.network), own)

    def moves(self, design: Design, below: float = math.inf) -> Iterator[Move[Design]]:
        """Those whose worth the estimate can tell."""
        return (m for m in self.shop.coarse(design, below) if m.change.target != "places")

    def estimated(self, equipment: Design) -> int | None:
        """The fewest pallets that pass."""
        usual, network = self._demands.routed(equipment.shares).usual, equipment.network
        network = carried(usual, replace(network, fixtures=None), network.transport)
        sized = self._sizers(equipment.shares).size(network)
        return sized.pallets if sized.passes else None

    def _sizer(self, shares: Shares) -> Sizer[analytic.Design]:
        effort = Effort(heartbeat=self._stopper.check)
        return Sizer(Estimator(self._demands.routed(shares), effort))


class SimulatedYear:
    """The same year with tuning's judge. `tried` is told of each look."""

    def __init__(
        self, year: Year, simulator: Simulator, stopper: Stopper, tried: Callable[[Trial], None]
    ) -> None:
        self.year, self._tried = year, tried
        self.simulator = replace(simulator, scenario=year.scenario)
        self.sampler = Sampler(self.simulator, year.like, stopper)
        self.risks_deadlock = False
        self.aim()

    def aim(self, reserve: float = 0.0, bias: Callable[[Design], float] = lambda _: 0.0) -> None:
        """From now on a design must have so much to spare, beyond the `bias` of its runs."""
        self.reserve, self.bias = reserve, bias
        terms = reserve, bias, self.risks_deadlock
        judge = SimulationJudge(self.sampler, self.year.metamodel, self._tried, *terms)
        judge.on_time = self.year.like if self.year.scenario.demand.on_time else None
        self.sizer = Sizer(judge)

    def passes(self, design: Design) -> bool:
        judge, equipment = self.sizer.judge, design.with_pallets(0)
        if design.pallets > judge.most_pallets(equipment):
            return False
        looks = (look(equipment, design.pallets) for look in (judge.ceiling, judge.margins))
        return all(margins and min(margins.values()) >= 0 for margins in looks)

    def moves(self, design: Design, below: float = math.inf) -> Iterator[Move[Design]]:
        yield from self.year.shop.coarse(design, below)
        yield from self.year.shop.fine(design)
        if design.fixtures and (runs := self.sampler.sample(design, 0).fixtures):
            yield from fixture_moves(design, *np.mean(runs, axis=0).T)
