"""The sequential experiment on one plant: which runs it wants next, and what they show."""

import math
from collections.abc import Sequence
from dataclasses import replace

from simulation.measurement.tally import BATCHES
from simulation.model.deadlock import counted, safe_pallets
from simulation.model.flat_plant import flatten
from simulation.model.initial_state import spreads
from simulation.model.plant import Plant
from simulation.model.routes import routes
from simulation.model.timetable import timetable
from simulation.replication import Job
from simulation.results import Estimate, Run
from simulation.settings import RunLength, Settings
from simulation.statistics.intervals import FIRST_LOOK, StoppingRule, averages_zero, verdict
from simulation.statistics.run_length import MOST_EVENTS_PER_RUN, first_plan
from simulation.statistics.summary import summarise

# For one plant: a few minutes of one core, compiled. SimPy has the same, to give the same numbers.
MOST_EVENTS = 2e9
MOST_REPLICATIONS = 2000
ALLOWANCE_BY_HAND = 10  # times as many events
# For a verdict, the runs must add up to the length that the plant needs, each with this share.
ENOUGH_EACH = 0.05

NOT_RANDOM = "Nothing in this plant is random, so one replication tells all."
OWN_RULE = "A rule of your own runs only on SimPy, and in this process, so that is where it ran."


class Experiment:
    def __init__(
        self,
        plant: Plant,
        settings: Settings,
        rule: StoppingRule,
        weights: Sequence[float] = (),
        lead_time_rule: StoppingRule | None = None,
    ) -> None:
        self.plant, self.settings, self.rule, self.weights = plant, settings, rule, weights
        self.lead_time_rule = lead_time_rule
        self.plan = first_plan(plant, settings)
        self.random = flatten(plant).random
        self.runs: list[Run] = []
        self.notes: list[str] = []
        self.operations = 0
        self.looks = 0
        self.wanted = 0
        self.cut_short = False
        self.length = self.plan.length
        if self._a_week_is_too_long():
            self.plan = replace(self.plan, settled=True)
            self.notes.append(
                "One week of this plant is beyond the limit on effort. Check the time units."
            )
        elif self.plan.settled:
            self._begin()

    def jobs(self) -> list[Job]:
        """The runs to make before the next look; none when the experiment is over."""
        numbers = range(len(self.runs), self.wanted)
        return self.plan.pilots or [(self.plant, self.length, number) for number in numbers]

    def expected_events(self) -> float:
        """Effort that is sure to follow the present jobs."""
        count = self.settings.replications or FIRST_LOOK
        return 0.0 if self.plan.settled else count * self.plan.events(self.length)

    def receive(self, runs: list[Run]) -> None:
        self.operations += sum(run.operations for run in runs)
        locked = [run for run in runs if run.deadlock]
        if not self.plan.settled:
            pilot_length = self.plan.pilots[0][1]
            self.plan = self.plan.revise(runs)
            if locked:
                self.runs, self.length = locked[:1], pilot_length
            elif self.plan.settled:
                self._begin(exact=runs[0].exact)
            return
        self.runs += runs
        if not self.plan.rounds:  # without pilots, these runs are the first word on the pace
            self.plan = self.plan.paced_by(runs)
        if not locked:
            self._look()

    def interrupt(self, runs: list[Run], cause: str) -> None:
        """End early, with those of the last jobs that were done."""
        self.operations += sum(run.operations for run in runs)
        self.runs += [run for run in runs if self.plan.settled or run.deadlock]
        done = counted(len(self.runs), "replication")
        self.cut_short = True
        self.notes.append(f"{cause} ended the simulation after {done}.")

    def _a_week_is_too_long(self) -> bool:
        """No run of a plant with hours is shorter, whatever the limits on effort."""
        if (week := timetable(self.plant).week) is None:
            return False
        one_week = RunLength(0, week / self.plant.period)
        return self.plan.events(one_week) > ALLOWANCE_BY_HAND * MOST_EVENTS_PER_RUN

    def _begin(self, exact: bool = False) -> None:
        """Settle the first look. `exact` says that a pilot run found the plant to repeat itself."""
        self.length = self.plan.length
        self.wanted = self.settings.replications or (2 if self._hopeless() else FIRST_LOOK)
        if not self.random:
            self.notes.append(NOT_RANDOM)
            self.wanted = 1
            if not (exact or self.settings.periods):
                self.length = RunLength(self.length.warmup, self.length.periods * BATCHES)
        self._note_rounding()
        self._fit_budget()

    def _note_rounding(self) -> None:
        fixed = (
            ("warm-up", self.settings.warmup, self.length.warmup),
            ("measured time", self.settings.periods, self.length.periods),
        )
        self.notes += [
            f"The {name} was rounded up from {asked:.4g} to {used:.4g} periods, to be whole weeks."
            for name, asked, used in fixed
            if asked is not None and not math.isclose(asked, used, rel_tol=1e-6)
        ]

    def _fit_budget(self) -> None:
        """Cut a run fixed by hand that would take far too long."""
        asked, budget = (self.wanted, self.length), MOST_EVENTS
        affordable = int(ALLOWANCE_BY_HAND * budget / self.plan.events(self.length))
        most = min(max(affordable, FIRST_LOOK), ALLOWANCE_BY_HAND * MOST_REPLICATIONS)
        self.wanted = min(self.wanted, most)
        if self.wanted > affordable:
            self.length = self.plan.within(self.length, budget / self.wanted)
        if (self.wanted, self.length) != asked:
            self.notes.append(
                "The run asked for is beyond the limit on effort, and was cut to "
                f"{counted(self.wanted, 'replication')} of {self.length.periods:.4g} periods. "
                "Check the time units."
            )

    def _hopeless(self) -> bool:
        """Even the longest run allowed is too short, so two will do for a rough figure."""
        return self.settings.periods is None and self._each_too_short()

    def _look(self) -> None:
        if self.settings.replications or not self.random:
            return
        self.looks += 1
        wanted = self.rule.wanted([run.throughput for run in self._corrected()], self.looks)
        if self.lead_time_rule and (times := self._lead_times()):
            wanted = max(wanted, self.lead_time_rule.wanted(times, self.looks))
        affordable = MOST_EVENTS / self.plan.events(self.length)
        most = max(len(self.runs), min(int(affordable), MOST_REPLICATIONS))
        if self._each_too_short():  # more of the same would not help
            return
        if self._too_short():
            wanted = max(wanted, math.ceil(self.plan.needed.periods / self.length.periods) + 1)
        self.wanted = min(wanted, most)
        if wanted > most == len(self.runs):
            self.notes.append(
                f"The limit on effort was reached after {counted(most, 'replication')}, "
                "before the precision asked for."
            )

    def estimate(self) -> Estimate:
        found = summarise(self.plant, self._corrected(), self.length, self.operations)
        plain = tuple(run.throughput for run in self.runs)
        weights = () if found.samples == plain else tuple(self.weights)
        found = replace(found, weights=weights, uncorrected=plain)
        if found.deadlock:
            return found
        found = replace(found, cut_short=self.cut_short)
        notes = list(self.notes)
        if (half := self._half_width(notes)) is not None:
            low, high = float(max(found.throughput - half, 0)), float(found.throughput + half)
            found = replace(found, low=low, high=high, verdict=verdict(low, high, self.rule.demand))
            found = replace(found, lead_time_range=self._lead_time_range(found, half))
        notes += [OWN_RULE] if self.plant.has_own_rule else []
        return replace(found, notes=(*notes, *self._deadlock_warning(), *self._held_people()))

    def _lead_times(self) -> list[float]:
        """Empty unless there are several runs, each of which timed a loop."""
        times = [run.lead_time for run in self.runs if run.lead_time is not None]
        return times if len(times) == len(self.runs) > 1 else []

    def _lead_time_range(self, found: Estimate, half: float) -> tuple[float, float] | None:
        """By Little's law, what widens the throughput's interval beyond noise widens this too."""
        if found.lead_time is None or not found.throughput:
            return None
        own = 0.0
        if times := self._lead_times():
            rule = self.lead_time_rule
            own = rule.half_width(times, self.looks) if rule else self.rule.half_width(times, 0)
            half = max(half - self.rule.half_width(found.samples, self.looks), 0.0)
        own += found.lead_time * half / found.throughput
        return max(found.lead_time - own, 0.0), found.lead_time + own

    def _corrected(self) -> list[Run]:
        """The plain runs, if their luck is seen not to average 0 as it should."""
        if not any(self.weights):
            return self.runs
        corrected = [run.corrected(self.weights) for run in self.runs]
        shifts = [a.throughput - b.throughput for a, b in zip(corrected, self.runs, strict=True)]
        return corrected if len(shifts) > 1 and averages_zero(shifts) else self.runs

    def _half_width(self, notes: list[str]) -> float | None:
        """None if these runs cannot give an honest interval. Reasons are added to `notes`."""
        if self.runs and self.runs[0].exact:
            return 0.0
        if len(self.runs) < (2 if self.random else 1):
            notes.append("An interval needs at least 2 replications, so there is no verdict.")
            return None
        needed, length = self.plan.needed, self.length
        if self._too_short():
            notes.append(
                f"Runs of {length.periods:.4g} periods are too short for a verdict: this plant "
                f"calls for about {needed.periods:.4g} periods each, after a warm-up of "
                f"{needed.warmup:.4g}."
            )
            return None
        one_loop = routes(self.plant).made_per_loop / length.periods
        samples = [run.throughput for run in self._corrected()]
        if not self.random:
            samples = [loops * BATCHES * one_loop for loops in self.runs[0].batches]
        # Counts are whole numbers, so runs can agree exactly and still be off by a loop.
        half = max(self.rule.half_width(samples, self.looks), one_loop)
        missing = 1 - length.warmup / needed.warmup
        if missing > 1e-9:
            notes.append(
                f"The warm-up of {length.warmup:.4g} periods is less than the {needed.warmup:.4g} "
                "that this plant calls for. The interval is widened to allow for that."
            )
            half += missing**2 * self._start_up_loops() * one_loop
        return half

    def _start_up_loops(self) -> float:
        """What the start can add to a count or take from it: a loop a pallet, less if spread."""
        return self.plant.pallets / (4 if spreads(flatten(self.plant)) else 1)

    def _each_too_short(self) -> bool:
        return self.length.periods < ENOUGH_EACH * self.plan.needed.periods

    def _too_short(self) -> bool:
        in_all = self.length.periods * len(self.runs)
        return self._each_too_short() or in_all < self.plan.needed.periods

    def _held_people(self) -> list[str]:
        """A rule that costs much, and that a real crew might get round."""
        plant, week, notes = self.plant, timetable(self.plant), []
        for group, is_open in zip(plant.groups, week.stations, strict=False):
            if group.crew is None or plant.crews[group.crew].people is None:
                continue
            wanted = week.repairs & (group.crew == plant.repair_crew)
            for other, other_is_open in zip(plant.groups, week.stations, strict=False):
                wanted |= other_is_open & (other.crew == group.crew)
            if (wanted & ~is_open).any():
                notes.append(
                    f"{group.name} closes while its crew, {plant.crews[group.crew].name}, has "
                    "other work. A job that waits for it to open keeps its person from that work."
                )
        return notes

    def _deadlock_warning(self) -> list[str]:
        safe = safe_pallets(self.plant)
        if safe is None or self.plant.pallets <= safe or not self.runs:
            return []
        periods = len(self.runs) * (self.length.warmup + self.length.periods)
        return [
            f"No deadlock occurred in {periods:,.0f} simulated periods, but the buffers do not "
            f"rule one out with more than {safe:,} pallets."
        ]
