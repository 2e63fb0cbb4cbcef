"""Tuning from start to end: search, confirm, correct the search's target, and search again."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import analytic
import simulation
from sizing_core.requirements import Metric
from sizing_core.stopping import Reason, StoppedError, Stopper
from workbench.errors import InputError
from workbench.models.design import Design, from_network
from workbench.models.findings import Finding, findings, mix_plants, tightest
from workbench.models.quote import as_start, broken_limits
from workbench.models.requirements import demands_of
from workbench.models.simulator import Simulator
from workbench.tuning.bias import Bias
from workbench.tuning.confirmation import Plan, fresh_seed, plan_confirmation
from workbench.tuning.judge import Trial
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.sampling import Sampler
from workbench.tuning.search import Search, machines_of

ATTEMPTS = 6
"""Confirmations. One or two are usual; the error rate would hold for any number."""

_SEARCH_SHARE = 0.6
"""Of the time that is left. The rest is kept for confirming what the search has by then."""

_SECOND_LOOKS = 4
"""The misses that are climbed from, when the machines are new: a start or a proposal, and the
nearest in places, fixtures and the work split."""

_CLOSE_RIVAL = 0.03
"""Small steps save less than this, so a pattern that is dearer by more is searched only roughly."""

_SHARES = (0.9, 0.95, 0.99)
"""Of orders on time. A planner asks what each would cost."""

_PARTING_SECONDS = 0.7
"""For the figures of a design that was not confirmed: too short to keep a user waiting."""


@dataclass(frozen=True)
class Winner:
    """`estimates` are of the design in each mix."""

    design: Design
    estimates: Sequence[simulation.Estimate]
    settings: simulation.Settings

    @cached_property
    def tightest(self) -> Finding:
        return tightest(findings(self.design.scenario, self.estimates))

    def is_measured(self, given: simulation.Settings) -> bool:
        """It has an interval, or so little to spare that no run could tell its share on time."""
        is_by_hand = given.periods is not None or given.warmup is not None
        is_unsettled = self.tightest.requirement.metric is Metric.ON_TIME and not is_by_hand
        return bool(self.tightest.low) or is_unsettled


@dataclass
class Tuning:
    """What tuning found, and what it took. The `winner` may not be `confirmed`.

    `by_pattern` has the search's best design on each choice of shift patterns, and `by_share` that
    for each other share of orders on time. `quoted` is a quote's confirmation, passed or not.
    """

    winner: Winner | None = None
    quoted: Winner | None = None
    confirmed: bool = False
    stopped: Reason | None = None
    attempts: list[Winner] = field(default_factory=list)
    trials: list[Trial] = field(default_factory=list)
    by_pattern: list[Trial] = field(default_factory=list)
    by_share: dict[float, Trial | None] = field(default_factory=dict)
    ruled_out: int = 0
    is_exhausted: bool = False
    replications: int = 0
    operations: int = 0

    def offer(self, judged: Winner) -> None:
        """If it passed its confirmation it wins, unless a cheaper design has."""
        rival = self.winner.design.cost if self.winner and self.confirmed else math.inf
        if judged.tightest.verdict == "meets" and judged.design.cost <= rival:
            self.winner, self.confirmed = judged, True

    @property
    def refuted(self) -> list[Design]:
        verdicts = ("short", "deadlock")
        return [each.design for each in self.attempts if each.tightest.verdict in verdicts]

    @property
    def rivals(self) -> list[Trial]:
        own = self.winner and self.winner.design.patterns
        return [each for each in self.by_pattern if each.design.patterns != own]


def check_settings(settings: simulation.Settings) -> None:
    if settings.replications == 1:
        message = "One replication cannot confirm a tuned design. Give 2 or more, or leave it out."
        raise InputError.at("--replications", message)


def tune(
    simulator: Simulator,
    candidates: Sequence[Design],
    baseline: Design | None = None,
    batch: int | None = None,
    seconds: float = math.inf,
    should_stop: Callable[[], bool] = lambda: False,
    quote: Design | None = None,
) -> Tuning:
    """The cheapest design found that meets demand, starting from stage 1's `candidates`, if any.

    When `should_stop()` or the time is up, it is the cheapest confirmed so far, else the search's
    best, else the `baseline`. A `quote` is confirmed first. If it is within the limits it is one
    more start, and if it passes too, nothing dearer wins.
    """
    check_settings(simulator.settings)
    stopper = Stopper(should_stop, time.monotonic() + seconds)
    # The search reaches other fixed routings from any start, but other shares only step by step.
    starts = [*candidates[: None if simulator.scenario.choices else 1], *filter(None, [baseline])]
    allowed = [quote] if quote and not broken_limits(quote, batch) else []
    quoted = [as_start(each, simulator.scenario) for each in allowed]
    tuner = _Tuner(simulator.using(engine="compiled"), starts, quoted, batch, stopper)
    tuning, search = tuner.tuning, tuner.search
    try:
        tuning.quoted = tuner.confirm(quote) if quote else None
        tuner.run()
    except (StoppedError, KeyboardInterrupt) as error:
        tuning.stopped = error.reason if isinstance(error, StoppedError) else "interrupted"
        tuning.winner = tuning.winner or tuner.best_so_far(baseline)
    if quoted and tuning.quoted:
        tuning.offer(tuning.quoted)
    tuning.trials = list(search.trials.values())
    tuning.ruled_out = len(search.ruled_out - {each.with_pallets(0) for each in search.trials})
    tuning.is_exhausted = search.is_exhausted and not tuning.stopped
    tuning.replications, tuning.operations = tuner.sampler.replications, tuner.sampler.operations
    return tuning


class _Tuner:
    def __init__(
        self,
        simulator: Simulator,
        starts: Sequence[Design],
        quoted: Sequence[Design],
        batch: int | None,
        stopper: Stopper,
    ) -> None:
        self._simulator, self._stopper, scenario = simulator, stopper, simulator.scenario
        self._batch, self._demands = batch, demands_of(scenario, refined=True)
        shares = min(starts, key=lambda each: each.cost).shares if starts else ()
        self._metamodel = metamodel = Metamodel(self._demands, batch, stopper, shares=shares)
        typical = from_network(scenario, metamodel.smallest())
        # The least that keeps up with a stream would take for ever to settle.
        self.sampler = Sampler(
            simulator, starts[0] if starts and scenario.stream else typical, stopper
        )
        self.search = Search(simulator, self.sampler, metamodel, stopper, [*starts, *quoted])
        self.tuning = Tuning()
        self._measured: list[Winner] = []  # the attempts that gave an interval

    def run(self) -> None:
        tuning = self.tuning
        self._settle(self.search, self.search.aim(0.0))
        if not (tuning.confirmed and (winner := tuning.winner)):
            return
        tuning.by_pattern.append(self.search.trials[winner.design])
        for search in self._rivals(winner.design):
            if search.best and tuning.winner and search.best.cost < tuning.winner.design.cost:
                self._settle(search, search.best)
            self.search.trials |= search.trials
        if asked := self._simulator.scenario.demand.on_time:
            with self._stopper.within():
                for share in (each for each in _SHARES if each != asked):
                    tuning.by_share[share] = self._for_share(share / asked)

    def _for_share(self, times: float) -> Trial | None:
        """The search again, with the runs that it has, for so many times the share on time."""
        assert self.tuning.winner is not None
        winner, sampler = self.tuning.winner.design, self.sampler.asking(times)
        passed = (
            d for d in self.search.trials if (own := sampler.sample(d, 0)).is_full and own.mean >= 1
        )
        starts = [winner, *sorted(passed, key=lambda each: each.cost)[:1]]
        search = Search(self._simulator, sampler, self._metamodel, self._stopper, starts)
        search.aim(self._plan(winner).margin)
        search.descend(finely=False)
        self.sampler.replications += sampler.replications
        self.sampler.operations += sampler.operations
        return search.trials[search.best] if search.best else None

    def _settle(self, search: Search, design: Design | None) -> None:
        """Search and confirm by turns, until the search has nothing cheaper to offer."""
        tuning = self.tuning
        while design and len(tuning.attempts) < ATTEMPTS:
            if not (design := self._cheapest(search, like=design)):
                return
            found = self.confirm(design)
            if found.tightest.verdict == "meets":
                tuning.winner, tuning.confirmed = found, True
            self._stopper.check()
            if found.tightest.verdict == "deadlock":
                self.sampler.sample(design).deadlock = True
            elif found.is_measured(self._simulator.settings):
                self._measured.append(found)
            else:  # the runs that the user asked for are too short for any verdict
                tuning.winner = tuning.winner or found
                return

    def _cheapest(self, search: Search, like: Design) -> Design | None:
        """The search's answer, for a target that allows for its bias and for the margin.

        It is None unless it costs less than what is confirmed.
        """
        reserve, winner = self._plan(like).margin, self.tuning.winner
        start = search.aim(reserve, self._bias(reserve), winner.design if winner else None)
        seen = {machines_of(each.design) for each in self._measured}
        is_new = start is not None and machines_of(start) not in seen
        # The first correction is the largest. Later ones mostly change only the pallets.
        is_due = not self._measured[1:] or (start and start.with_pallets(0) != like.with_pallets(0))
        # With a choice of types every design gets the same correction, which reorders none.
        if is_due and not (self._measured and like.shares):
            with self._stopper.within(_SEARCH_SHARE):
                search.descend(_SECOND_LOOKS if is_new else 0)
            self.tuning.stopped = self._stopper.reason
            self._stopper.check()
        return search.best

    def _bias(self, reserve: float) -> Bias:
        return Bias(self.sampler, {each.design: each.tightest for each in self._measured}, reserve)

    def _rivals(self, winner: Design) -> Iterator[Search]:
        """The same search again, with one crew at a time held to another of its patterns."""
        reserve = self._plan(winner).margin
        for problem in _on_other_patterns(self._demands.usual, winner):
            metamodel = Metamodel(self._demands, self._batch, self._stopper, problem, winner.shares)
            search = Search(self._simulator, self.sampler, metamodel, self._stopper, ())
            search.aim(reserve, self._bias(reserve))
            search.descend(finely=False)
            if search.best and search.best.cost < winner.cost * (1 + _CLOSE_RIVAL):
                search.descend(_SECOND_LOOKS)
            if search.best:
                self.tuning.by_pattern.append(search.trials[search.best])
            yield search

    def _plan(self, design: Design) -> Plan:
        settings, attempt = self._simulator.settings, len(self.tuning.attempts)
        last = self._measured[-1].tightest if self._measured else None
        return plan_confirmation(settings, attempt, self.sampler.sample(design), last)

    def confirm(self, design: Design) -> Winner:
        plan, stops = self._plan(design), (self._stopper.deadline, self._stopper.should_stop)
        fresh = replace(self._simulator, settings=plan.settings)
        found = judged(fresh, "Confirming", design, *stops, plan.weights)
        self.tuning.attempts.append(found)
        return found

    def best_so_far(self, baseline: Design | None) -> Winner | None:
        """The cheapest design that passed the search's check and is not known to fall short."""
        refuted, trials = self.tuning.refuted, self.search.trials.values()
        passed = [each.design for each in trials if each.passed and not each.sample.deadlock]
        hopeful = [each for each in (*passed, baseline) if each and each not in refuted]
        if not hopeful:
            return None
        design = min(hopeful, key=lambda each: (each.cost, each.pallets))
        quick = self._simulator.using(seed=fresh_seed(self._simulator.settings.seed, ATTEMPTS))
        quick = replace(quick, workers=simulation.Workers(1))
        return judged(quick, "Stopping", design, time.monotonic() + _PARTING_SECONDS)


def _on_other_patterns(problem: analytic.Problem, design: Design) -> Iterator[analytic.Problem]:
    for at, (crew, team) in enumerate(zip(problem.crews, design.network.teams, strict=True)):
        for shift in (each for each in crew.shifts if team.people and each != team.shift):
            held = replace(crew, shifts=(shift,))
            yield replace(problem, crews=(*problem.crews[:at], held, *problem.crews[at + 1 :]))


def judged(
    simulator: Simulator,
    task: str,
    design: Design,
    deadline: float,
    should_stop: Callable[[], bool] = lambda: False,
    weights: Sequence[Sequence[float]] = (),
) -> Winner:
    plants = mix_plants(design)
    strict, stops = simulator.sharing(len(plants)), (deadline, should_stop)
    found = strict.estimate(task, plants, "verdict", *stops, weights=weights)
    return Winner(design, found, simulator.settings)
