"""The three ways to run plants: a whole estimate, the choice of a run length, and bare runs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from typing import Literal

from simulation.model.checks import check_amount
from simulation.model.orders import Book
from simulation.model.plant import Plant
from simulation.parallel.workers import Workers
from simulation.replication import Job, ShouldStop, book_length, effort
from simulation.results import Estimate, Run
from simulation.settings import RunLength, Settings, check_engine
from simulation.statistics.experiment import Experiment
from simulation.statistics.intervals import StoppingRule
from simulation.statistics.order_experiment import OrderExperiment
from simulation.statistics.run_length import first_plan
from simulation.statistics.stream_length import chosen_length, needed_length

Progress = Callable[[float, float], object]


def estimate(
    plants: Sequence[Plant],
    demand: float | Sequence[float],
    settings: Settings,
    workers: Workers | None = None,
    *,
    until: Literal["verdict", "precision"] = "verdict",
    progress: Progress | None = None,
    deadline: float | None = None,
    should_stop: ShouldStop = lambda: False,
    weights: Sequence[Sequence[float]] = (),
    max_lead_time: float = math.inf,
    on_time: float | None = None,
) -> list[Estimate]:
    """Each plant's throughput against `demand`, or its own of several, on common random numbers.

    Replication goes on until the precision is reached or, with `until="verdict"`, until the
    verdict is clear. `progress(done, total)` is told of the work, whose total can grow. At
    `deadline`, a value of `time.monotonic()`, or once `should_stop()`, the runs so far are
    reported. Without `workers` everything runs in this process.

    `weights`, for each plant and group, say how much of `Run.luck` to take out of every run. Any
    that were chosen without these runs leave the interval honest, and good ones narrow it. They are
    not used if the runs show that luck does not average 0.

    With a `max_lead_time`, the runs also go on until the mean lead time is as well known against
    that. The verdict is the throughput's alone.

    A plant with orders is run both with them and flat out, and it is the latter that is judged
    against `demand`. The runs with orders go on until `Estimate.delivery` is as well known against
    the share that must be `on_time`, or else to two points.
    """
    demands = demand if isinstance(demand, Sequence) else [demand] * max(len(plants), 1)
    for each in demands:
        check_amount("demand", each, positive=True)
    if until not in ("verdict", "precision"):
        raise ValueError(f"until must be 'verdict' or 'precision', not {until!r}")
    if on_time is not None and not 0 < on_time <= 1:
        raise ValueError(f"on_time must be above 0 and at most 1, not {on_time}")
    terms = settings.confidence, settings.precision, until == "verdict"
    rules = [StoppingRule(each, *terms) for each in demands]
    cases = zip(plants, rules, weights or [()] * len(plants), strict=bool(plants))
    in_time = StoppingRule(max_lead_time, *terms) if max_lead_time < math.inf else None
    experiments = [
        OrderExperiment(plant, settings, rule, own, in_time, on_time)
        if plant.dated_orders
        else Experiment(plant, settings, rule, own, in_time)
        for plant, rule, own in cases
    ]
    meter = _Meter(progress)
    while asking := [(each, jobs) for each in experiments if (jobs := each.jobs())]:
        if not _round(asking, settings, workers or Workers(1), meter, deadline, should_stop):
            break
    meter.finish()
    return [experiment.estimate() for experiment in experiments]


def plan(plant: Plant, settings: Settings, workers: Workers | None = None) -> RunLength:
    """The warm-up and length that `estimate` would give a replication. It costs two pilot runs.

    A book needs none: it runs until every order is done, whatever length it is given.
    """
    if isinstance(orders := plant.dated_orders, Book):
        return book_length(plant, orders)
    draft = first_plan(replace(plant, flat_out=True) if orders else plant, settings)
    runs, length = [], draft.length
    while pilots := draft.pilots:
        runs, length = replicate(pilots, settings.seed, settings.engine, workers), pilots[0][1]
        draft = draft.revise(runs)
    if orders and runs:
        return chosen_length(plant, needed_length(plant, orders, runs, length), settings)
    return draft.length


def replicate(
    jobs: Sequence[Job], seed: int, engine: str, workers: Workers | None = None
) -> list[Run]:
    """One run for each (plant, length, replication number), in order.

    Runs with the same seed and number share their random numbers; others are independent.
    """
    check_engine(engine)
    runs = dict((workers or Workers(1)).run(jobs, seed, engine))
    return [runs[index] for index in range(len(jobs))]


class _Meter:
    """Progress, in events."""

    def __init__(self, report: Progress | None) -> None:
        self._report = report or (lambda done, total: None)
        self._done = self._total = 0.0

    def expect(self, more: float) -> None:
        self._total = self._done + more
        self._report(self._done, self._total)

    def advance(self, events: float) -> None:
        self._done = min(self._done + events, self._total)
        self._report(self._done, self._total)

    def finish(self) -> None:
        self._report(self._done or 1.0, self._done or 1.0)


def _round(
    asking: list[tuple[Experiment | OrderExperiment, list[Job]]],
    settings: Settings,
    workers: Workers,
    meter: _Meter,
    deadline: float | None,
    should_stop: ShouldStop,
) -> bool:
    """Run what the experiments ask for. False if that was cut short."""
    jobs = [job for _, some in asking for job in some]
    # Plants take turns, so that a deadline leaves each of them some runs.
    turns = [turn for _, some in asking for turn in range(len(some))]
    order = sorted(range(len(jobs)), key=turns.__getitem__)
    efforts = [effort(plant, length) for plant, length, _ in jobs]
    meter.expect(sum(efforts) + sum(experiment.expected_events() for experiment, _ in asking))
    runs: dict[int, Run] = {}
    in_turn = [jobs[i] for i in order]
    for at, run in workers.run(in_turn, settings.seed, settings.engine, deadline, should_stop):
        runs[order[at]] = run
        meter.advance(efforts[order[at]])

    indices = iter(range(len(jobs)))
    for experiment, some in asking:
        # Only runs before the first gap count: which ones end sooner is not left to chance.
        done = [runs[i] for i in takewhile(runs.__contains__, list(islice(indices, len(some))))]
        if len(done) == len(some):
            experiment.receive(done)
            done = []
        if len(runs) < len(jobs) and experiment.jobs():
            experiment.interrupt(done, "An interruption" if should_stop() else "The time limit")
    return len(runs) == len(jobs)
