"""Confirming the search's winner on fresh random numbers, so that picking it cannot flatter it.

A rehearsal on the compiled engine tells how many replications a verdict needs. The confirmation
then makes exactly that many, so its interval is an ordinary one. A design that is truly short
passes it with less than half the allowed error rate; later attempts are stricter, so that all
together stay within that rate.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

import simulation
from workbench.models.design import Design
from workbench.models.resources import PALLETS
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.sampling import Sample, Sampler

_MOST_EVENTS = 2e7
_EASY_EVENTS = 2.5e6
_EVENTS_PER_SECOND = 1e5
"""What SimPy can do on one core in a third of each second of the time limit."""

_USUAL_POWER, _HIGH_POWER = 0.84, 0.995
_COSTLY_STEP = 0.004
"""Where a pallet is this share of the cost, more simulation is better than one more pallet."""

_FEWEST_RUNS = 10
_MOST_RUNS = 30
"""A confirmation that needs more makes its runs longer instead, which saves on warm-ups."""

_WORTH_OF_SPEED = 0.009
"""The share of the cost that the pallets for an easily confirmed margin may take."""

_WORTH_OF_TRIMMING = 0.001
"""The least share of the cost for which pallets are taken off after the rehearsal."""

_ERROR_SHARES = (1, 1, 1 / 4, 1 / 8, 1 / 16, 1 / 32)
"""Of the two-sided error rate, by attempt. An interval errs on one side with 0.4 of its share."""


@dataclass(frozen=True)
class Power:
    """What a confirmation can afford, and so how far above demand a design must be."""

    settings: simulation.Settings
    demand: float
    seconds: float

    def most_runs(self, deviation: float, events: float) -> float:
        if self.settings.replications:
            return self.settings.replications
        budget = _EVENTS_PER_SECOND * self.seconds * (1 if self.settings.engine == "simpy" else 30)
        for_precision = (2 * deviation / (self.settings.precision * self.demand)) ** 2
        return max(_FEWEST_RUNS, min(budget, max(_MOST_EVENTS, for_precision * events)) / events)

    def margin(self, deviation: float, events: float, effort: float = math.inf) -> float:
        """The excess that can be confirmed, by runs of `events` each and `effort` in all."""
        runs = min(self.most_runs(deviation, events), max(_FEWEST_RUNS, effort / events))
        return _errors(self.settings.confidence, _USUAL_POWER) * deviation / math.sqrt(runs)

    def runs(
        self, sample: Sample, confidence: float | None = None, power: float = _USUAL_POWER
    ) -> float:
        """How many replications give this design a chance of `power` to be confirmed."""
        excess = sample.mean - self.demand * (1 - 1e-9) - sample.error / 2
        if excess <= 0:
            return math.inf
        errors = _errors(confidence or self.settings.confidence, power)
        # The first term allows for Student's t being wider than the normal.
        return max(_FEWEST_RUNS, errors**2 / 3 + (errors * sample.deviation / excess) ** 2)


def _errors(confidence: float, power: float) -> float:
    """The excess over demand, in standard errors, that is confirmed with this chance."""
    return NormalDist().inv_cdf(1 - 0.4 * (1 - confidence)) + NormalDist().inv_cdf(power)


@dataclass(frozen=True)
class Confirmed:
    design: Design
    estimate: simulation.Estimate
    settings: simulation.Settings


def fresh_seed(seed: int, purpose: int) -> int:
    return int(np.random.SeedSequence([seed, purpose + 1]).generate_state(1, np.uint64)[0] >> 1)


class Confirmation:
    def __init__(self, sampler: Sampler, metamodel: Metamodel, power: Power) -> None:
        self._sampler, self._metamodel, self._power = sampler, metamodel, power
        self._simulator, self.attempts = sampler.simulator, 0
        self.failures: list[tuple[Design, simulation.Estimate]] = []

    def run(self, finalists: Sequence[Design], avoid_deadlock: bool) -> Confirmed | None:
        """The cheapest finalist that meets demand, with its pallets corrected as it needs."""
        queue = dict.fromkeys(finalists, 0)  # how often each one's pallets have been changed
        while queue and self.attempts < len(_ERROR_SHARES):
            design = min(queue, key=lambda each: each.cost)
            changed, sample = queue.pop(design), self._rehearse(design, 2 * _EASY_EVENTS)
            if sample.deadlock:
                continue
            most = self._most_pallets(sample, avoid_deadlock)
            sample = self._eased(sample, most) or self._rehearse(design, math.inf)
            if sample.deadlock:
                continue
            pallets, lacking = sample.design.pallets, self._lacking(sample)
            limit = self._power.most_runs(sample.deviation, sample.events)
            if not changed and sample.design == design and self._worth_trimming(sample, lacking):
                queue |= {design.with_pallets(pallets + lacking): 1, design: 1}
                continue
            hopeful = self._power.runs(sample) <= 1.5 * limit
            last_chance = not queue and (changed >= 4 or pallets == most)
            if (hopeful or last_chance) and (confirmed := self._attempt(sample, limit)):
                return confirmed
            if pallets < most and changed < 6:
                step = max(1, lacking, int(pallets * 0.01 * 2**changed))
                queue.setdefault(design.with_pallets(min(pallets + step, most)), changed + 1)
        return None

    def _rehearse(self, design: Design, events: float) -> Sample:
        """Run until the excess over demand is known to a fifth, or the effort is spent."""
        self._simulator.progress("Rehearsing the confirmation", None)
        sample = self._sampler.sample(design, 2 * _FEWEST_RUNS)
        while not sample.deadlock and 5 * sample.error > abs(sample.mean - self._power.demand):
            limit = self._power.most_runs(sample.deviation, sample.events)
            runs, most = len(sample.throughputs), int(min(1.5 * limit, events / sample.events))
            if runs >= 0.9 * most:
                break
            self._sampler.sample(design, min(2 * runs, most))
        return sample

    def _lacking(self, sample: Sample, events: float = math.inf) -> int:
        """The pallets that would make the excess confirmable with this effort; below 0 if spare."""
        margin = self._power.margin(sample.deviation, sample.events, events)
        missing = self._power.demand + margin - sample.mean
        reach = sample.design.pallets / 4  # the metamodel's slope holds only nearby
        pallets = missing / max(self._metamodel.gain(sample.design), 1e-12 * self._power.demand)
        return math.ceil(max(-reach, min(pallets, reach)))

    def _worth_trimming(self, sample: Sample, lacking: int) -> bool:
        saving = -lacking * sample.design.price(PALLETS)
        return (
            saving
            > (_WORTH_OF_SPEED if self._is_easy(sample) else _WORTH_OF_TRIMMING) * sample.cost
        )

    def _eased(self, sample: Sample, most: int) -> Sample | None:
        """The design if it is easy to confirm, or with a few more pallets if that makes it so."""
        margin = self._power.margin(sample.deviation, sample.events, _EASY_EVENTS)
        price = margin * sample.design.price(PALLETS)
        worth = _WORTH_OF_SPEED * sample.cost * self._metamodel.gain(sample.design)
        slow = self._simulator.settings.engine == "simpy"
        for _ in range(3 if slow and price <= worth and not _pallets_are_costly(sample) else 0):
            if sample.deadlock or self._is_easy(sample):
                break
            pallets = sample.design.pallets + max(1, self._lacking(sample, _EASY_EVENTS))
            if pallets <= most:
                sample = self._rehearse(sample.design.with_pallets(pallets), 2 * _EASY_EVENTS)
        return sample if not sample.deadlock and self._is_easy(sample) else None

    def _is_easy(self, sample: Sample) -> bool:
        runs = self._power.runs(sample)
        return runs * sample.events <= 1.2 * _EASY_EVENTS or runs <= 2 * _FEWEST_RUNS

    def _attempt(self, sample: Sample, limit: float) -> Confirmed | None:
        given = self._simulator.settings
        confidence = round(1 - (1 - given.confidence) * _ERROR_SHARES[self.attempts], 12)
        power = _HIGH_POWER if _pallets_are_costly(sample) or self.attempts else _USUAL_POWER
        needed = 1.2 * self._power.runs(sample, confidence, power)
        self.attempts += 1
        runs = given.replications or math.ceil(min(needed, limit))
        settings = replace(
            given,
            seed=fresh_seed(given.seed, self.attempts),
            confidence=confidence,
            replications=runs,
        )
        if runs > _MOST_RUNS and not given.replications and not given.periods:
            periods = sample.length.periods * runs / _MOST_RUNS
            settings = replace(settings, replications=_MOST_RUNS, periods=periods)
        simulator = replace(self._simulator, settings=settings)
        [estimate] = simulator.estimate(
            "Confirming", [sample.plant], deadline=self._sampler.deadline
        )
        if estimate.verdict == "meets":
            return Confirmed(sample.design, estimate, settings)
        self._sampler.check_time()
        self.failures.append((sample.design, estimate))
        return None

    def _most_pallets(self, sample: Sample, avoid_deadlock: bool) -> int:
        design = sample.design.network
        safe = simulation.safe_pallets(sample.plant) if avoid_deadlock else None
        return max(design.pallets, min(design.transport.pallet.most, safe or 10**9))


def _pallets_are_costly(sample: Sample) -> bool:
    return sample.design.price(PALLETS) > _COSTLY_STEP * sample.cost
