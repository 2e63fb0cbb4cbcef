"""A plan from start to end: by the estimate, then in simulation, and confirmed year by year.

Each year has an equal part of the error rate, and shares it among its attempts as tuning does. So
the chance that any year is confirmed and falls short is within the error rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from sizing_core.requirements import Metric
from sizing_core.stopping import Stopper
from workbench.growth.chain import Option
from workbench.growth.costs import PresentCost
from workbench.growth.search import EstimatedSearch, SimulatedSearch
from workbench.growth.year import SimulatedYear, Year
from workbench.models.design import Design
from workbench.models.findings import findings
from workbench.models.resources import PALLETS, STORE, Kind
from workbench.models.simulator import Simulator
from workbench.tuning.bias import Bias
from workbench.tuning.confirmation import Plan, fresh_seed, plan_confirmation
from workbench.tuning.sampling import Sampler
from workbench.tuning.tuner import ATTEMPTS, Winner, judged

_ESTIMATE_SHARE, _SEARCH_SHARE = 0.25, 0.6
"""Of the time that is left. The rest is kept for confirming what the search has by then."""

_EVENTS = 4e7
"""For each year, in one descent by simulation: a confirmation's worth. Near ties never run out."""

_HALVINGS = 4
"""Of a year's growth, to find the demand at which orders begin to be late."""


@dataclass
class PurchasePlan:
    """`designs` has one for each year that can be met, and `runs` are those of the first few.

    `reach` is the demand that each confirmed design is good for. `at_once` has the last design in
    every year, with the people that it then needs.
    """

    designs: list[Design] = field(default_factory=list)
    runs: list[Winner] = field(default_factory=list)
    reach: list[float] = field(default_factory=list)
    at_once: list[Design] = field(default_factory=list)
    is_exhausted: bool = True


def by_estimate(
    starts: Sequence[Sequence[Design]], batch: int | None, stopper: Stopper
) -> tuple[list[Year], EstimatedSearch]:
    """`starts` has the cheapest designs of each year alone, the best first.

    A plan may have to leave both the first year's best and the last's, so it descends from each.
    """
    years = [Year(own[0].scenario.unrouted, own[0], batch, stopper) for own in starts]
    search = EstimatedSearch(years, PresentCost(years[0].scenario, len(years)))
    own = [
        [y.shop.adopt(d.network, d) for d in some] for y, some in zip(years, starts, strict=True)
    ]
    with stopper.within(_ESTIMATE_SHARE):
        search.start(own)
        search.descend()
        for year in {0, len(years) - 1}:
            search.descend((year, own[year][0]))
        search.descend()
    return years, search


def plan(
    simulator: Simulator, starts: Sequence[Sequence[Design]], batch: int | None, stopper: Stopper
) -> PurchasePlan:
    """When it is stopped, it is the best so far. Years that cannot be met are left off its end."""
    if not starts:
        return PurchasePlan()
    simulator.progress("Planning by the estimate", None)
    years, estimated = by_estimate(starts, batch, stopper)
    reached = 0 if stopper.reason else len(years) - 1
    if estimated.best:
        planner = _Planner(simulator, years, estimated, stopper)
        with stopper.within():
            planner.run()
        if (reached := planner.reached) == len(years):
            return planner.so_far()
    return plan(simulator, starts[:reached], batch, stopper)


class _Planner:
    def __init__(
        self, simulator: Simulator, years: list[Year], estimated: EstimatedSearch, stopper: Stopper
    ) -> None:
        assert estimated.best
        self._stopper, self._progress, looks = stopper, simulator.progress, count(1)
        self._settings = simulator.sharing(len(years)).settings

        def tried(_: object) -> None:
            self._progress(f"Planning: {next(looks):,} designs tried", self._done)

        self._years = [SimulatedYear(each, simulator, stopper, tried) for each in years]
        costs = PresentCost(simulator.scenario, len(years))
        self._search = SimulatedSearch(self._years, costs, estimated.pools, estimated.best)
        self._plan, self.reached = PurchasePlan(), len(years)

    @property
    def _done(self) -> float | None:
        return len(self._search.fixed) / len(self._years) or None

    def run(self) -> None:
        search, found = self._search, self._plan
        if not self._starts():
            return
        for at, option in enumerate(search.best.options):
            self._years[at].aim(self._confirmation(at, option.design, []).margin)
        if not self._starts():
            return
        self._descend()
        for at, year in enumerate(self._years):
            if not self._confirm(at):
                return
            found.reach.append(self._reach(year, found.runs[at]))
        found.at_once = [self._staffed(at, found.runs[-1].design) for at in range(self.reached)]

    def so_far(self) -> PurchasePlan:
        designs = [each.design for each in self._plan.runs]
        for option in self._search.best.options[len(designs) :]:
            designs.append(at_work(option.design, designs[-1] if designs else None))
        return replace(self._plan, designs=designs)

    def _starts(self) -> bool:
        self.reached = self._search.start()
        return self.reached == len(self._years)

    def _descend(self) -> None:
        events = _EVENTS * sum(y.sampler.weight for y in self._years[len(self._search.fixed) :])
        with self._stopper.within(_SEARCH_SHARE), self._stopper.allowing(events) as allowance:
            self._search.descend()
        self._plan.is_exhausted &= not allowance.is_spent
        self._stopper.check()

    def _confirm(self, at: int) -> bool:
        """Where a design fails, the search learns from that, and plans the years from here anew."""
        year, search, runs = self._years[at], self._search, self._plan.runs
        attempts: list[Winner] = []
        while True:
            design = search.best.options[at].design
            if year.passes(every := at_work(design, runs[at - 1].design if at else None)):
                design = every
            plan = self._confirmation(at, design, attempts)
            fresh = replace(year.simulator, settings=plan.settings, progress=self._confirming)
            stops = self._stopper.deadline, self._stopper.should_stop
            found = judged(fresh, f"Confirming year {at + 1}", design, *stops, plan.weights)
            runs[at:], verdict = [found], found.tightest.verdict
            if any(each.cut_short for each in found.estimates):
                runs.pop()
                self._stopper.check()
            attempts.append(found)
            if verdict == "meets":
                search.fixed.append(Option(design.with_pallets(0), design.pallets))
                return True
            if len(attempts) == ATTEMPTS or not (verdict == "deadlock" or self._measured([found])):
                return False
            year.sampler.sample(design).deadlock = verdict == "deadlock"
            measured = {each.design: each.tightest for each in self._measured(attempts)}
            reserve = self._confirmation(at, design, attempts).margin
            year.aim(reserve, Bias(year.sampler, measured, reserve))
            runs.pop()
            if not self._starts():
                return False
            self._descend()

    def _measured(self, attempts: Sequence[Winner]) -> list[Winner]:
        unlocked = (each for each in attempts if each.tightest.verdict != "deadlock")
        return [each for each in unlocked if each.is_measured(self._settings)]

    def _confirming(self, task: str, share: float | None) -> None:
        self._progress(task, (len(self._search.fixed) + (share or 0.0)) / len(self._years))

    def _confirmation(self, at: int, design: Design, attempts: Sequence[Winner]) -> Plan:
        """A year's runs are fresh to the years before it too, which had a say in its design."""
        settings = replace(self._settings, seed=fresh_seed(self._settings.seed, ATTEMPTS + at))
        last = next((each.tightest for each in reversed(self._measured(attempts))), None)
        pilot = self._years[at].sampler.sample(design)
        return plan_confirmation(settings, len(attempts), pilot, last)

    def _reach(self, year: SimulatedYear, run: Winner) -> float:
        """What a shop can make is the same at any demand. How late its orders are is not."""
        scenario = year.year.scenario
        found = findings(scenario, run.estimates)
        made = [each.low for each in found if each.requirement.metric is Metric.THROUGHPUT]
        if not scenario.orders or len(made) == len(found):
            return scenario.demand.parts * min(made)
        times, step = 1.0, (scenario.finance.growth if scenario.finance else None) or 0.0
        for _ in range(_HALVINGS):
            step /= 2
            design = run.design.in_scenario(more := scenario.grown(times + step))
            sampler = Sampler(replace(year.simulator, scenario=more), design, self._stopper)
            sample = sampler.sample(design)
            times += step if not sample.deadlock and sample.mean >= 1 + year.reserve else 0.0
        return scenario.demand.parts * times

    def _staffed(self, at: int, last: Design) -> Design:
        """The last year's equipment, on the cheapest of the crews tried that pass in this year."""
        year = self._years[at]
        last = year.year.own(last)
        people = [each for each in last.counts if each.kind == Kind.PEOPLE]
        tried = [each.design for each in self._plan.runs] + list(self._search.pools[at])
        staffed = (
            replace(last, patterns=each.patterns).with_counts({p: each.counts[p] for p in people})
            for each in tried
            if all(p in each.counts for p in people)
        )
        cheaper = [each for each in dict.fromkeys(staffed) if each.cost < last.cost]
        return next(filter(year.passes, sorted(cheaper, key=lambda each: each.cost)), last)


def at_work(design: Design, before: Design | None) -> Design:
    """With all the pallets, fixtures and store places of the year before."""
    if before is None:
        return design
    more = design.with_counts({PALLETS: max(design.pallets, before.pallets)})
    if (places := max(design.storage, before.storage)) != more.storage:
        more = more.with_counts({STORE: places})
    fixtures = tuple(map(max, design.fixtures, before.fixtures))
    return more if fixtures == more.fixtures else more.with_fixtures(fixtures)
