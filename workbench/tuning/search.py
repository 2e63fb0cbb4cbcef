"""Local search for the cheapest design whose sample reaches a target.

It finds any design that passes, then moves to a cheaper neighbour that does until there is none.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import sub
from statistics import fmean

import numpy as np

import simulation
from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.models.resources import PALLETS
from workbench.models.simulator import Simulator
from workbench.tuning.feasibility import early_mean
from workbench.tuning.fixtures import following_pallets, least_missed, most_wanted, with_more
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.neighbours import Neighbours, combined, unseen_by_stage_one
from workbench.tuning.pallets import GROWTH, fewest_pallets
from workbench.tuning.sampling import FEWEST_RUNS, Sample, Sampler

_INDIFFERENCE = 5e-4
"""Other equipment must save this share of the cost. Less is not worth the runs to tell it apart."""

_PALLET_INDIFFERENCE = 0.02
"""However cheap pallets are, their count is found to this share: up to 99, exactly."""

_PROPOSALS = 5
"""Stage 1's designs that join the neighbours: they can change several things at once."""

_PATIENCE = 2e7
"""The events that first looks at one design's neighbours may take. Only a large plant has more."""

_TRIMMING = 3e7
"""The events that small steps may take in all, at the usual precision. Each saves little and
needs a full sample to tell, so that a plant with many buffers could go on for minutes."""

_COMBINED = 4
"""The nearest misses among small steps, which are then tried together."""

_OVERSIZES = (1.0, 1.05, 1.1, 1.2, 1.4, 1.8, 2.6)
"""Multiples of demand to ask stage 1 for while nothing passes. The excess doubles each time."""

_HEADWAY = 0.1
"""The share of the missing throughput that a purchase must bring for buying to go on."""

Machines = tuple[tuple[int, int], ...]
Bias = Callable[[Design], float]


def _no_bias(design: Design) -> float:
    return 0.0


@dataclass(frozen=True)
class Trial:
    """A design that was simulated, with the search's latest estimate of its throughput."""

    design: Design
    sample: Sample
    mean: float
    passed: bool

    def gain_on(self, other: "Trial") -> float:
        """From the runs that both have had, since the rest would add their own luck."""
        if self.sample.length != other.sample.length:
            return self.mean - other.mean
        return fmean(map(sub, self.sample.throughputs, other.sample.throughputs))


class Search:
    def __init__(
        self, simulator: Simulator, sampler: Sampler, metamodel: Metamodel, starts: Sequence[Design]
    ) -> None:
        self._progress, self._sampler, self._metamodel = simulator.progress, sampler, metamodel
        self._neighbours = Neighbours(simulator.scenario, metamodel)
        self._starts = [design.with_pallets(0) for design in starts]
        self._needed = 0.0
        self._bias: Bias = _no_bias
        self._control: Sample | None = None
        self._risks_deadlock = False
        finer = simulation.Settings.precision / simulator.settings.precision
        self._allowance = _TRIMMING * max(finer, 1) ** 2
        self._judged: dict[Design, Trial | None] = {}  # equipment's best, at the present target
        self._failed: dict[tuple[str, ...], Machines] = {}  # steps, and with what machines
        self._limits: dict[tuple[Design, Design | None], int] = {}  # on pallets, under a best
        self._traded: set[Machines] = set()
        self.best: Design | None = None
        self.trials: dict[Design, Trial] = {}
        self.ruled_out: set[Design] = set()

    def restart(
        self, needed: float, bias: Bias = _no_bias, confirmed: Design | None = None
    ) -> Design | None:
        """Find a design that makes `needed`, given that the runs flatter each by its `bias`.

        It is the `confirmed` one, if there is one, unless another costs less.
        """
        last, self.best = self.best, confirmed
        self._needed, self._bias = needed, bias
        hopeful = [each for each, t in self.trials.items() if t.mean >= self._target(each)]
        known = [*filter(None, [last, confirmed]), *sorted(hopeful, key=lambda each: each.cost)]
        for risks_deadlock in (self._risks_deadlock,) if confirmed else (False, True):
            self._risks_deadlock, self._judged, self._limits = risks_deadlock, {}, {}
            self._retry(known, confirmed)
            if self.best or any(map(self._improves, self._ever_larger())) or self._last_resort():
                break
        return self.best

    def _retry(self, known: Sequence[Design], confirmed: Design | None) -> None:
        """Of designs that differ only by small steps, the first that passes will do.

        The cheapest of many would mostly be the luckiest, and then fail its confirmation.
        """
        settled = set()
        for design in known:
            outline = machines_of(design), design.vehicles, design.batch, design.network.teams
            if outline not in settled and (
                self._improves(design.with_pallets(0), design) or design == confirmed
            ):
                settled.add(outline)

    def descend(self, roughly: bool = False) -> None:
        """Variable neighbourhood descent: small steps are tried once no large one saves money.

        `roughly` takes large steps only.
        """
        while (best := self.best) and (
            self._resize_fixtures(1)  # first, or one scarce kind would count against its equipment
            or self._any_improves(self._proposals(best) + self._neighbours.large_steps(best), best)
            or self._trade_machines(best)
            or (not roughly and self._resize_fixtures(-1))
            or (not roughly and self._trim(best))
        ):
            pass

    def _trim(self, best: Design) -> bool:
        """Small steps, for as long as their allowance lasts."""
        limit = self._sampler.events + self._allowance
        found = any(self._any_improves(some, best, limit) for some in self._small_steps(best))
        self._allowance = limit - self._sampler.events
        return found

    def _small_steps(self, best: Design) -> Iterator[list[Design]]:
        """One that saves less than a pallet or two cannot pass alone, but several together can."""
        yield (steps := self._neighbours.small_steps(best, singly=False))
        means = {each: trial.mean for each in steps if (trial := self._judged.get(each))}
        nearest = sorted(means, key=means.__getitem__, reverse=True)
        yield list(combined(best.with_pallets(0), nearest[:_COMBINED]))
        yield self._neighbours.small_steps(best, singly=True)

    def _target(self, design: Design) -> float:
        return self._needed + self._bias(design)

    def _ever_larger(self) -> Iterator[Design]:
        yield from self._starts
        for oversize in _OVERSIZES:
            for network in self._metamodel.proposals(oversize, 1.0, 1, *self._starts[:1]):
                yield self._neighbours.adopt(network, None)

    def _last_resort(self) -> bool:
        """Buy more. Where limits bar that, another make, transport or batch size may still do."""
        if self._buy_more(self._judged):
            return True
        first = next(iter(self._judged), None)
        return bool(first and any(map(self._improves, self._neighbours.large_steps(first))))

    def _proposals(self, best: Design) -> list[Design]:
        oversize = max(self._needed, self._target(best)) / best.scenario.demand.parts
        factor = self._metamodel.factor(best)
        proposed = self._metamodel.proposals(oversize, factor, _PROPOSALS, like=best)
        return [*self._starts, *(self._neighbours.adopt(each, best) for each in proposed)]

    def _any_improves(self, options: list[Design], best: Design, limit: float = math.inf) -> bool:
        """Try them by predicted cost. A step that failed comes last, once the machines change.

        None is tried once the sampler has simulated `limit` events.
        """
        equipment, machines, ranked = following_pallets(best.with_pallets(0)), machines_of(best), []
        for option in options:
            step = tuple(changes(equipment, following_pallets(option)))
            if step and self._failed.get(step) != machines and option not in self._judged:
                cost = option.cost + option.price(PALLETS) * self._metamodel.pallets(option, best)
                ranked.append((step in self._failed, cost, step, option))
        ranked.sort(key=lambda entry: entry[:3])
        most = max(_PROPOSALS, int(_PATIENCE / (FEWEST_RUNS * self._sampler.sample(best).events)))
        waiting = iter(ranked)  # to rule one out takes long in a large plant, so it is done late
        for *_, step, option in islice((each for each in waiting if self._is_open(each[-1])), most):
            if self._sampler.events < limit and self._improves(option, known=best):
                return True
            self._failed[step] = machines
        self._failed |= {step: machines for *_, step, _ in waiting}
        return False

    def _trade_machines(self, best: Design) -> bool:
        """Spend what cheaper machines save on what stage 1 cannot see the use of.

        That is buffers, or a cheap station that lets in more pallets without a deadlock.
        """
        if machines_of(best) in self._traded:
            return False
        self._traded.add(machines_of(best))
        leaner = [each for each in self._judged if _has_fewer_machines(each, best)]
        blocks = simulation.safe_pallets(self._sampler.sample(best).plant) is not None
        stuck = (each for each in leaner if blocks and not self._judged[each])
        roomier = [more for each in stuck for more in self._neighbours.upward(each)]
        return self._any_improves(roomier, best) or (
            bool(blocks or unseen_by_stage_one(best)) and self._buy_more(leaner)
        )

    def _resize_fixtures(self, step: int) -> bool:
        """Add the most wanted, or take away the least missed: half as many after each failure."""
        start = self.best
        many = len(start.fixtures) if start else 0
        while (best := self.best) and many:
            in_use, idle = np.mean(self._sampler.sample(best).fixtures, axis=0).T
            kinds = least_missed(best, in_use) if step < 0 else most_wanted(best, idle)
            many = min(many, math.ceil(len(kinds) / 2))
            option = with_more(best, kinds[:many], step)
            if not (option and self._improves(option, known=best)):
                many //= 2
        return self.best != start

    def _buy_more(self, missed: Iterable[Design]) -> bool:
        """Marginal analysis: from the nearest miss, buy what adds most throughput for its cost."""
        trials = [trial for each in missed if (trial := self._judged[each])]
        trial = max(trials, key=lambda each: each.mean, default=None)
        while trial:
            splits = self._neighbours.resplit(trial.design.with_pallets(0))
            options = [*splits, *self._neighbours.upward(trial.design)]
            if any(self._improves(each, known=trial.design) for each in options):
                return True
            spent, gains = trial.design.with_pallets(0).cost, []
            missing = abs(self._target(trial.design) - trial.mean)
            for option in options:
                other = self._judged[option]
                if other and (gain := other.gain_on(trial)) > _HEADWAY * missing:
                    gains.append(((option.cost - spent) / gain, other))
            trial = min(gains, key=lambda pair: pair[0])[1] if gains else None
        return False

    def _improves(self, equipment: Design, known: Design | None = None) -> bool:
        """Whether this equipment passes with few enough pallets to be the best, as it then is."""
        if not self._is_open(equipment):
            return False
        flowing: dict[int, Trial] = {}

        def excess(pallets: int) -> float | None:
            trial = self._judge(equipment.with_pallets(pallets))
            if trial.sample.deadlock:
                return None
            flowing[pallets] = trial
            is_slow = trial.sample.by_lead_time and not trial.passed
            return None if is_slow else trial.mean - self._target(equipment)

        start = max(1, math.ceil(self._metamodel.pallets(equipment, known)))
        if known:  # a generous count fails at once if other equipment is hopeless
            start = known.pallets if known.with_pallets(0) == equipment else int(GROWTH * start)
        most, resolution = self._most_pallets(equipment), _resolution(equipment, start)
        while pallets := fewest_pallets(excess, start, most, resolution):
            design = equipment.with_pallets(start := pallets)
            sample = self._sampler.sample(design)
            if self._judge(design).passed:  # on its full sample, now
                self.best, self._control = design, sample
                break
        self._judged[equipment] = max(flowing.values(), key=lambda each: each.mean, default=None)
        return pallets is not None

    def _is_open(self, equipment: Design) -> bool:
        if equipment not in self._judged and not self._most_pallets(equipment):
            self._judged[equipment] = None
            self.ruled_out.add(equipment)
        return equipment not in self._judged

    def _most_pallets(self, equipment: Design) -> int:
        if (equipment, self.best) not in self._limits:
            self._limits[equipment, self.best] = self._limit_on_pallets(equipment)
        return self._limits[equipment, self.best]

    def _limit_on_pallets(self, equipment: Design) -> int:
        """The most that are allowed, safe and a saving; 0 if the capacity bound rules them out."""
        most = equipment.network.transport.pallet.most
        if self.best:
            most = _affordable(equipment, self.best.cost * (1 - _INDIFFERENCE), most)
        if not most:
            return 0
        plant = self._sampler.sample(equipment.with_pallets(most), runs=0).plant
        safe = None if self._risks_deadlock else simulation.safe_pallets(plant)
        most = most if safe is None else min(most, safe)
        every = self._sampler.sample(equipment.with_pallets(most), runs=0).needs
        margin = self._needed / equipment.scenario.demand.parts
        capacities = (simulation.capacity(need.plant) / need.demand for need in every)
        return most if min(capacities) >= margin else 0

    def _judge(self, design: Design) -> Trial:
        sample, control = self._sampler.sample(design, runs=0), self._control

        def first(runs: int) -> list[float]:
            found = self._sampler.sample(design, runs).throughputs
            return [0.0] * runs if sample.deadlock else found[:runs]

        mean, shared = None, []
        if control and control.length == sample.length:
            shared = [each - control.mean for each in control.throughputs]
        if len(sample.throughputs) < sample.size:
            mean = early_mean(first, sample.size, self._target(design), shared)
        if mean is None:
            mean = 0.0 if self._sampler.sample(design).deadlock else sample.mean
        passed = mean >= self._target(design) and not sample.deadlock
        self.trials[design] = Trial(design, sample, mean, passed)
        self._progress(f"Tuning: {len(self.trials):,} designs tried", None)
        return self.trials[design]


def machines_of(design: Design) -> Machines:
    return tuple((cell.make, sum(design.machines(role))) for role, cell in enumerate(design.cells))


def _has_fewer_machines(design: Design, than: Design) -> bool:
    """Whether it spends less on some machine type, and more on none."""
    cells = zip(design.network.cells, than.network.cells, strict=True)
    extra = [ours.count * ours.make.cost - other.count * other.make.cost for ours, other in cells]
    return min(extra) < 0 and max(extra) <= 0


def _affordable(equipment: Design, limit: float, most: int) -> int:
    """The most pallets with which it costs less than the limit."""

    def cost(pallets: int) -> float:
        return equipment.with_pallets(pallets).cost

    if cost(1) >= limit:
        return 0
    # Unless some are owned or fixtures follow them, each costs the same.
    guess = min(int((limit - equipment.cost) / (equipment.price(PALLETS) or math.inf)), most - 1)
    if cost(guess) < limit <= cost(guess + 1):
        return guess
    return bisect_left(range(1, most + 1), limit, key=cost)


def _resolution(equipment: Design, pallets: int) -> int:
    """The pallets that make no difference, either to the cost or to their number."""
    price = equipment.price(PALLETS)
    by_cost = _INDIFFERENCE * equipment.cost / price if price else math.inf
    return max(1, int(min(by_cost, _PALLET_INDIFFERENCE * pallets)))
