"""The sequential experiment on a plant with orders.

With its orders a plant makes just what is ordered, which says nothing of what it has to spare. So
it is also run flat out. A stream waits for that verdict, and is not run if the plant is short.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from simulation.measurement.deliveries import RunDelivery
from simulation.model.deadlock import counted
from simulation.model.flat_plant import flatten
from simulation.model.orders import Book, Stream
from simulation.model.plant import Plant
from simulation.replication import Job, book_length, effort
from simulation.results import Delivery, Estimate, Run, Verdict
from simulation.settings import Settings
from simulation.statistics.delivery_summary import summarise_deliveries
from simulation.statistics.experiment import (
    ALLOWANCE_BY_HAND,
    ENOUGH_EACH,
    MOST_EVENTS,
    MOST_REPLICATIONS,
    NOT_RANDOM,
    Experiment,
)
from simulation.statistics.intervals import FIRST_LOOK, StoppingRule, verdict
from simulation.statistics.stream_length import WARMUP_RELAXATIONS, chosen_length, needed_length
from simulation.statistics.summary import summarise

_REPORTED_TO = 0.02  # the half-width of a share that is not required
_OF_THROUGHPUT = ("throughput", "low", "high", "verdict", "samples", "weights", "uncorrected")


class OrderExperiment:
    def __init__(
        self,
        plant: Plant,
        settings: Settings,
        rule: StoppingRule,
        weights: Sequence[float],
        lead_time_rule: StoppingRule | None,
        on_time: float | None,
    ) -> None:
        self.plant, self.settings, self.on_time = plant, settings, on_time
        self.flat_out = Experiment(replace(plant, flat_out=True), settings, rule, weights)
        self.lead_time_rule, self.random = lead_time_rule, flatten(plant).random
        self.rule = replace(rule, demand=on_time or 1.0)
        if on_time is None and rule.early:
            self.rule = replace(self.rule, early=False, precision=max(rule.precision, _REPORTED_TO))
        self.runs: list[Run] = []
        self.notes: list[str] = []
        self.looks = self.wanted = 0
        self.cut_short = False
        self.keeps_up: Verdict | None = None
        self.length = self.needed = self.flat_out.length
        if isinstance(plant.orders, Book):
            self.length = self.needed = book_length(plant, plant.orders)
            self._begin()

    def jobs(self) -> list[Job]:
        return [*self._own_jobs(), *self.flat_out.jobs()]

    def expected_events(self) -> float:
        return self.flat_out.expected_events()

    def receive(self, runs: list[Run]) -> None:
        own = len(self._own_jobs())
        self.runs += runs[:own]
        if own and not any(run.deadlock for run in self.runs):
            self._look()
        if runs[own:]:
            self.flat_out.receive(runs[own:])
            if isinstance(self.plant.orders, Stream) and not self.flat_out.jobs():
                self._begin_stream(self.plant.orders)

    def interrupt(self, runs: list[Run], cause: str) -> None:
        own, self.cut_short = len(self._own_jobs()), True
        self.runs += runs[:own]
        if self.flat_out.jobs():
            self.flat_out.interrupt(runs[own:], cause)
        else:
            done = counted(len(self.runs), "replication")
            self.notes.append(f"{cause} ended the simulation after {done}.")

    def _own_jobs(self) -> list[Job]:
        return [(self.plant, self.length, number) for number in range(len(self.runs), self.wanted)]

    def _begin(self) -> None:
        asked = (self.settings.replications or FIRST_LOOK) if self.random else 1
        self.wanted = min(asked, max(ALLOWANCE_BY_HAND * self._affordable(), FIRST_LOOK))
        if self.wanted < asked:
            self.notes.append(
                "The runs with orders that were asked for are beyond the limit on effort, and "
                f"were cut to {self.wanted:,}."
            )

    def _begin_stream(self, stream: Stream) -> None:
        found = self.flat_out.estimate()
        self.keeps_up = (
            "deadlock" if found.deadlock else verdict(found.low, found.high, stream.parts)
        )
        if self.keeps_up == "short":
            self.notes.append(
                f"The plant cannot keep up: orders come for {stream.parts:.4g} parts a period, and "
                f"flat out it makes {found.throughput:.4g}. Its backlog would grow for ever."
            )
        elif self.keeps_up != "deadlock" and self.flat_out.runs:
            runs, length = self.flat_out.runs, self.flat_out.length
            self.needed = needed_length(self.plant, stream, runs, length)
            self.length = chosen_length(self.plant, self.needed, self.settings)
            if effort(self.plant, self.length) > MOST_EVENTS:  # fixed by hand, and far too long
                self.length = length  # which was cut to the limit, with a note
            self._begin()

    def _affordable(self) -> int:
        return min(int(MOST_EVENTS / effort(self.plant, self.length)), MOST_REPLICATIONS)

    def _look(self) -> None:
        if self.settings.replications or not self.random or not self._can_settle():
            return
        self.looks += 1
        wanted = self._on_time_rule().wanted(
            [run.on_time for run in self._deliveries()], self.looks
        )
        if self.lead_time_rule and (times := self._lead_times()):
            wanted = max(wanted, self.lead_time_rule.wanted(times, self.looks))
        wanted = max(wanted, math.ceil(self.needed.periods / self.length.periods))
        most = max(len(self.runs), self._affordable())
        self.wanted = min(wanted, most)
        if wanted > most == len(self.runs):
            self.notes.append(
                f"The limit on effort was reached after {counted(most, 'replication')}, "
                "before the share on time had the precision asked for."
            )

    def _can_settle(self) -> bool:
        """Whether a stream's runs forget their empty start, which flatters them."""
        length, needed = self.length, self.needed
        is_long = length.periods >= ENOUGH_EACH * needed.periods
        is_warm = length.warmup * WARMUP_RELAXATIONS >= needed.warmup
        return is_long and is_warm and self.keeps_up != "marginal"

    def _deliveries(self) -> list[RunDelivery]:
        return [run.delivery for run in self.runs if run.delivery]

    def _lead_times(self) -> list[float]:
        times = [run.lead_time for run in self.runs if run.lead_time is not None]
        return times if len(times) == len(self.runs) > 1 else []

    def _on_time_rule(self) -> StoppingRule:
        """Orders are late together. A mishap could make late as many as were ever open at once, or
        all that a stream brings while its backlog recovers, which takes as long as a warm-up.
        """
        recovery = self.needed.warmup / self.length.periods if self.keeps_up else 0.0
        return replace(self.rule, unseen=min(max(self._most_open(), recovery), 1.0))

    def _most_open(self) -> float:
        """As a share of a run's orders."""
        runs = self._deliveries()
        return max(run.most_open for run in runs) / (fmean(run.orders for run in runs) or 1) or 1.0

    def estimate(self) -> Estimate:
        flat_out, notes = self.flat_out.estimate(), list(self.notes)
        operations = flat_out.operations + sum(run.operations for run in self.runs)
        found = summarise(self.plant, self.runs, self.length, operations)
        if found.deadlock or flat_out.deadlock:
            delivery = Delivery(0.0, 0.0, 0.0, "deadlock" if self.on_time else None, self.keeps_up)
            return replace(found if found.deadlock else flat_out, delivery=delivery)
        delivery = self._delivery(notes)
        if self.runs:
            throughput = {name: getattr(flat_out, name) for name in _OF_THROUGHPUT}
            found = replace(found, lead_time_range=self._lead_time_range(found), **throughput)
        return replace(
            found if self.runs else flat_out,
            delivery=delivery,
            notes=(
                *notes,
                *(note for note in flat_out.notes if note != NOT_RANDOM or not self.random),
            ),
            cut_short=self.cut_short,
        )

    def _delivery(self, notes: list[str]) -> Delivery:
        found = summarise_deliveries(self.plant, self._deliveries())
        low, high = 0.0, float(self.keeps_up != "short")
        if len(found.samples) > self.random:
            half = self._half_width(found.samples)
            low, high = max(found.on_time - half, 0.0), min(found.on_time + half, 1.0)
        in_all = self.length.periods * len(self.runs) * (1 + 1e-9)
        if self.runs and not (self._can_settle() and in_all >= self.needed.periods):
            low = 0.0
            notes.append(self._why_unsettled())
        judged = None if self.on_time is None else verdict(low, high, self.on_time)
        return replace(found, low=low, high=high, verdict=judged, keeps_up=self.keeps_up)

    def _half_width(self, samples: Sequence[float]) -> float:
        if self.random:
            return self._on_time_rule().half_width(samples, self.looks)
        is_exact = isinstance(self.plant.orders, Book) or samples[0] in (0, 1)
        return 0.0 if is_exact else self._most_open()

    def _why_unsettled(self) -> str:
        if self.keeps_up == "marginal":
            return "The plant may not keep up with its orders, so no share on time is sure."
        return (
            f"Runs of {self.length.periods:.4g} periods are too short to be sure of the share on "
            f"time: the backlog calls for about {self.needed.periods:.4g} periods each, after a "
            f"warm-up of {self.needed.warmup:.4g}."
        )

    def _lead_time_range(self, found: Estimate) -> tuple[float, float] | None:
        if found.lead_time is None or (self.random and not self._lead_times()):
            return None
        rule, looks = (self.lead_time_rule, self.looks) if self.lead_time_rule else (self.rule, 0)
        half = rule.half_width(self._lead_times(), looks) if self.random else 0.0
        return max(found.lead_time - half, 0.0), found.lead_time + half
