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
from workbench.models.proposal import Proposal
from workbench.tuning.bench import Bench, Sample

_MOST_EVENTS = 2e7
_EASY_EVENTS = 5e6
_EVENTS_PER_SECOND = 1e5
"""What SimPy can do on one core in a third of each second of the time limit."""

_FEWEST_RUNS = 10
_WORTH_OF_SPEED = 0.003
"""The share of the cost that may go on extra pallets, if that makes confirming easy."""

_ERROR_SHARES = (1, 1, 1 / 4, 1 / 8, 1 / 16, 1 / 32)
"""Of the two-sided error rate, by attempt. An interval errs on one side with 0.4 of its share."""


@dataclass(frozen=True)
class Power:
    """What a confirmation can afford, and so how far above demand a design must be."""

    settings: simulation.Settings
    demand: float
    seconds: float

    @property
    def _errors(self) -> float:
        """The standard errors of excess with which five confirmations in six succeed."""
        return NormalDist().inv_cdf(1 - 0.4 * (1 - self.settings.confidence)) + 1.0

    def most_runs(self, deviation: float, events: float) -> float:
        if self.settings.replications:
            return self.settings.replications
        budget = _EVENTS_PER_SECOND * self.seconds * (1 if self.settings.engine == "simpy" else 30)
        for_precision = (2 * deviation / (self.settings.precision * self.demand)) ** 2
        return max(_FEWEST_RUNS, min(budget, max(_MOST_EVENTS, for_precision * events)) / events)

    def margin(self, deviation: float, events: float) -> float:
        return self._errors * deviation / math.sqrt(self.most_runs(deviation, events))

    def runs(self, sample: Sample) -> float:
        """How many replications this design needs."""
        excess = sample.mean - self.demand * (1 - 1e-9) - sample.error / 2
        if excess <= 0:
            return math.inf
        return max(_FEWEST_RUNS, 2 + (self._errors * sample.deviation / excess) ** 2)


@dataclass(frozen=True)
class Confirmed:
    proposal: Proposal
    estimate: simulation.Estimate
    settings: simulation.Settings


def fresh_seed(seed: int, purpose: int) -> int:
    return int(np.random.SeedSequence([seed, purpose + 1]).generate_state(1, np.uint64)[0] >> 1)


class Confirmation:
    def __init__(self, bench: Bench, power: Power) -> None:
        self._bench, self._power, self._lab = bench, power, bench.lab
        self.attempts = 0
        self.failures: list[tuple[Proposal, simulation.Estimate]] = []

    def run(self, finalists: Sequence[Proposal], avoid_deadlock: bool) -> Confirmed | None:
        """The cheapest finalist that meets demand, with more pallets where it needs them."""
        queue = dict.fromkeys(finalists, 0)  # how often each has been given more pallets
        while queue and self.attempts < len(_ERROR_SHARES):
            proposal = min(queue, key=lambda each: each.cost(self._lab.scenario))
            raised, sample = queue.pop(proposal), self._rehearse(proposal)
            if sample.deadlock:
                continue
            most = self._most_pallets(sample, avoid_deadlock)
            limit = self._power.most_runs(sample.deviation, sample.events)
            hopeful = self._power.runs(sample) <= 1.5 * limit
            if hopeful or (not queue and (raised >= 4 or proposal.design.pallets == most)):
                sample = self._eased(sample, most)
                if confirmed := self._attempt(sample, limit):
                    return confirmed
            pallets = sample.proposal.design.pallets
            if pallets < most and raised < 6:
                step = max(1, int(pallets * 0.02 * 2**raised))
                queue.setdefault(proposal.with_pallets(min(pallets + step, most)), raised + 1)
        return None

    def _rehearse(self, proposal: Proposal) -> Sample:
        self._lab.progress("Rehearsing the confirmation", None)
        sample = self._bench.sample(proposal, 2 * _FEWEST_RUNS)
        while not sample.deadlock and 5 * sample.error > abs(sample.mean - self._power.demand):
            runs = len(sample.throughputs)
            if (
                runs >= 1.5 * self._power.most_runs(sample.deviation, sample.events)
                or not sample.error
            ):
                break
            self._bench.sample(proposal, 2 * runs)
        return sample

    def _eased(self, sample: Sample, most: int) -> Sample:
        """The design with a few more pallets, if that makes a long confirmation short."""
        design = sample.proposal.design
        price = design.transport.pallet.price(design.batch)
        spare = int(min(_WORTH_OF_SPEED * sample.cost / (price or 1e-9), design.pallets / 4))
        if self._is_easy(sample) or min(spare, most - design.pallets) < 1:
            return sample
        eased = self._rehearse(sample.proposal.with_pallets(min(design.pallets + spare, most)))
        return eased if not eased.deadlock and self._is_easy(eased) else sample

    def _is_easy(self, sample: Sample) -> bool:
        runs = self._power.runs(sample)
        return runs * sample.events <= _EASY_EVENTS or runs <= 2 * _FEWEST_RUNS

    def _attempt(self, sample: Sample, limit: float) -> Confirmed | None:
        given = self._lab.settings
        confidence = round(1 - (1 - given.confidence) * _ERROR_SHARES[self.attempts], 12)
        needed = self._power.runs(sample) * (1.2 if confidence == given.confidence else 1.8)
        self.attempts += 1
        settings = replace(
            given,
            seed=fresh_seed(given.seed, self.attempts),
            confidence=confidence,
            replications=given.replications or math.ceil(min(needed, limit)),
        )
        lab = replace(self._lab, settings=settings)
        [estimate] = lab.estimate("Confirming", [sample.plant], deadline=self._bench.deadline)
        if estimate.verdict == "meets":
            return Confirmed(sample.proposal, estimate, settings)
        self._bench.check_time()
        self.failures.append((sample.proposal, estimate))
        return None

    def _most_pallets(self, sample: Sample, avoid_deadlock: bool) -> int:
        design = sample.proposal.design
        safe = simulation.safe_pallets(sample.plant) if avoid_deadlock else None
        return max(design.pallets, min(design.transport.pallet.most, safe or 10**9))
