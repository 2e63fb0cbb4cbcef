"""Finding the cheapest designs: the choice of method, batch sizing and the time limit."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Literal

from analytic.bnb.best_first import BranchAndBound
from analytic.bnb.envelope import Envelopes
from analytic.case import Catalogue
from analytic.design import Design
from analytic.effort import Effort, OutOfTimeError, StopRequestedError, after_steps
from analytic.interrupts import ctrl_c_as_event
from analytic.paper.enumeration import Enumeration
from analytic.problem import TOLERANCE, Make, Pallet, Problem, Role, Transport
from analytic.shifts.descent import Descent
from analytic.shortlist import Entry, Shortlist
from analytic.steps.annealing import load_annealing
from analytic.steps.descent import StepDescent
from analytic.steps.packing import packable
from analytic.steps.proof import rising_bounds
from analytic.steps.sizing import Sizer, Solved

Method = Literal["bnb", "opt", "h1", "hc"]
BatchSearch = Literal["all", "bisect"]
Stop = Literal["time limit", "interrupted"]

_PLAIN_STEPS = 1000
"""The effort for a plain design that only starts a descent."""

_SIZING_STEPS = 2000
"""The most effort for one assignment of whole steps. It is enough for a dozen machine types."""


@dataclass(frozen=True)
class BatchCost:
    """The cheapest design found at one batch size; None where none was."""

    batch: int
    design: Design | None
    proven: bool


@dataclass(frozen=True)
class Outcome:
    """`designs` are the candidates, cheapest first. No design costs less than `lower_bound`.

    `proven` says that the first is the cheapest there is or, with none, that there is none.
    `ranked` says the same of the whole list.
    """

    designs: tuple[Design, ...]
    lower_bound: float
    proven: bool
    ranked: bool
    stopped: Stop | None
    batches: tuple[BatchCost, ...]
    counts: dict[str, int]
    by_shifts: tuple[Design, ...] = ()  # the cheapest found on each choice of the crews' shifts


def search(
    problem: Problem,
    *,
    method: Method = "bnb",
    top: int = 1,
    batches: Sequence[int] | None = None,
    batch_search: BatchSearch = "all",
    batch_table: bool = False,
    time_limit: float = math.inf,
    heartbeat: Callable[[], None] | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Outcome:
    """The `top` cheapest candidates. The time limit, `should_stop` or Ctrl-C gives the best so far.

    `batch_table` also finds the cheapest design at the batch sizes that are not among them.
    """
    with ctrl_c_as_event() as ctrl_c:
        load_kernels()
        if problem.open_roles:
            load_annealing()
        deadline = time.monotonic() + time_limit
        effort = Effort(deadline, heartbeat, lambda: ctrl_c.is_set() or should_stop())
        kind = _WholeRun if problem.open_roles else _Run if problem.week is None else _WeeklyRun
        run = kind(problem, method, top, list(batches or problem.batches), effort)
        stopped: Stop | None = None
        try:
            run.search(batch_search, batch_table)
        except OutOfTimeError:
            stopped = "time limit"
        except (StopRequestedError, KeyboardInterrupt):
            stopped = "interrupted"
        return run.outcome("interrupted" if ctrl_c.is_set() else stopped)


class _Run:
    def __init__(
        self, problem: Problem, method: Method, top: int, batches: list[int], effort: Effort
    ) -> None:
        self.batches, self._method, self._effort = batches, method, effort
        self._catalogue, self._envelopes = Catalogue(problem), Envelopes()
        self._cases = list(self._catalogue.cases(batches))
        self.shortlist = Shortlist(top, self._catalogue.penny)
        self._searches: list[tuple[Sequence[int], Shortlist, BranchAndBound | Enumeration]] = []

    def search(self, batch_search: BatchSearch, batch_table: bool) -> None:
        if batch_search == "bisect":
            self.bisect()
        else:
            self.solve(self.batches, self.shortlist)
        self.polish()
        if batch_table and batch_search == "all":
            self.complete_table()

    def solve(self, batches: Sequence[int], shortlist: Shortlist) -> None:
        solver = self._solver(batches, shortlist)
        self._searches.append((batches, shortlist, solver))
        solver.run()

    def polish(self) -> None:
        for _, shortlist, _ in self._searches:
            for entry in shortlist.entries:
                self.shortlist.offer(entry)
        self._solver((), self.shortlist).polish()

    def bisect(self) -> None:
        """Assume that cost falls and then rises with batch size, and find the turn."""

        @cache
        def price(index: int) -> float:
            shortlist = Shortlist(self.shortlist.size, self._catalogue.penny)
            self.solve([self.batches[index]], shortlist)
            return shortlist.entries[0].price if shortlist.entries else math.inf

        low, high = 0, len(self.batches) - 1
        while low < high:
            middle = (low + high) // 2
            # Batches too small for the fleet have no design at all: the way out is upward.
            if price(middle) <= price(middle + 1) and price(middle) < math.inf:
                high = middle
            else:
                low = middle + 1
        price(low)

    def complete_table(self) -> None:
        listed = {entry.case.batch for entry in self.shortlist.entries}
        for batch in self.batches:
            if listed and batch not in listed:
                self.solve([batch], Shortlist(1, self._catalogue.penny))

    def outcome(self, stopped: Stop | None) -> Outcome:
        found = [entry for _, shortlist, _ in self._searches for entry in shortlist.entries]
        for entry in found:
            self.shortlist.offer(entry)
        entries = self.shortlist.entries
        bound = min(self._open_bound(batch) for batch in self.batches)
        proven = bound >= (self.shortlist.threshold_for(entries[0].key) if entries else math.inf)
        designs = tuple(entry.design for entry in entries)
        return Outcome(
            designs=designs,
            lower_bound=designs[0].cost if proven and designs else bound,
            proven=proven,
            ranked=bound >= self.shortlist.threshold,
            stopped=stopped,
            batches=tuple(filter(None, (self._row(b, entries + found) for b in self.batches))),
            counts=self._effort.counts,
        )

    def _open_bound(self, batch: int) -> float:
        """The least price of a design with this batch size that no search has ruled out."""
        least = min((c.least_price for c in self._cases if c.batch == batch), default=math.inf)
        searched = (
            solver.open_bound
            for batches, shortlist, solver in self._searches
            if batch in batches and shortlist.size >= self.shortlist.size
        )
        return max([least, *searched])

    def _row(self, batch: int, found: list[Entry]) -> BatchCost | None:
        """The table's row for one batch size, unless nothing is known of it."""
        ours = [entry for entry in found if entry.case.batch == batch]
        searches = [(s, solver) for batches, s, solver in self._searches if batch in batches]
        if not ours:
            ruled_out = any(s.threshold == solver.open_bound == math.inf for s, solver in searches)
            return BatchCost(batch, None, proven=True) if ruled_out else None
        best = min(ours, key=lambda entry: entry.price)
        proven = any(solver.open_bound >= best.price for _, solver in searches)
        return BatchCost(batch, best.design, proven)

    def _solver(self, batches: Sequence[int], shortlist: Shortlist) -> BranchAndBound | Enumeration:
        cases = [case for case in self._cases if case.batch in batches]
        if self._method == "bnb":
            return BranchAndBound(cases, shortlist, self._effort, self._envelopes)
        return Enumeration(cases, shortlist, self._effort, self._method)


class _WeeklyRun:
    """With hours or crews."""

    def __init__(
        self, problem: Problem, method: Method, top: int, batches: list[int], effort: Effort
    ) -> None:
        self._method, self._top, self._batches, self._effort = method, top, batches, effort
        self._descent = Descent(problem, effort, self._plain_search)
        self._starts = self._descent.starts(batches)

    def search(self, batch_search: BatchSearch, batch_table: bool) -> None:
        """Every batch size is tried, since each takes little time."""
        self._descent.run(self._starts)

    def outcome(self, stopped: Stop | None) -> Outcome:
        found = self._descent.found()
        bound = min((start[0].cost for start in self._starts), default=math.inf)
        return _outcome_of(found, bound, self._top, self._batches, stopped, self._effort)

    def _plain_search(self, problem: Problem) -> Sequence[Design]:
        enough = after_steps(_PLAIN_STEPS)
        effort = Effort(heartbeat=self._effort.check_time, should_stop=enough)
        run = _Run(problem, self._method, 1, [1], effort)
        with suppress(StopRequestedError):
            run.search("all", False)
        return run.outcome(None).designs


class _WholeRun:
    """With whole steps. Every assignment that it tries is sized by one of the searches above."""

    def __init__(
        self, problem: Problem, method: Method, top: int, batches: list[int], effort: Effort
    ) -> None:
        self._method, self._top, self._batches, self._effort = method, top, batches, effort
        self._sizer, self._bound = Sizer(problem, effort, self._solve), 0.0

    def search(self, batch_search: BatchSearch, batch_table: bool) -> None:
        """Every batch size is tried."""
        if not (problem := packable(self._sizer.problem, self._effort.check_time)):
            self._bound = math.inf
            return
        sizer = self._sizer = Sizer(problem, self._effort, self._solve)
        splits, self._bound = sizer.bound({})
        if splits:
            StepDescent(sizer, self._top).run(splits[0])
        for bound in rising_bounds(sizer, self._bound) if self._method in ("bnb", "opt") else ():
            self._bound = bound
        for best in sizer.found()[:1]:  # the other candidates and batch sizes get its steps
            sizer.size(sizer.choice_of(best), self._top)
            for batch in self._batches if batch_table else ():
                sizer.size(sizer.choice_of(best), batch=batch)

    def outcome(self, stopped: Stop | None) -> Outcome:
        found, bound = self._sizer.found(), self._bound
        return _outcome_of(found, bound, self._top, self._batches, stopped, self._effort)

    def _solve(self, problem: Problem, top: int, below: float, batch: int | None) -> Solved:
        effort = Effort(heartbeat=self._effort.check_time, should_stop=after_steps(_SIZING_STEPS))
        kind = _Run if problem.week is None else _WeeklyRun
        run = kind(problem, self._method, top, [batch] if batch else self._batches, effort)
        if isinstance(run, _Run):
            run.shortlist.threshold = below
        with suppress(StopRequestedError):
            run.search("all", False)
        self._effort.add(effort)
        outcome = run.outcome(None)
        return Solved((*outcome.designs, *outcome.by_shifts), min(outcome.lower_bound, below))


def _outcome_of(
    found: list[Design],
    bound: float,
    top: int,
    batches: list[int],
    stopped: Stop | None,
    effort: Effort,
) -> Outcome:
    """From designs in order of cost. The first is proven if it costs no more than the bound."""
    proven = bound >= (found[0].cost * (1 - TOLERANCE) if found else math.inf)
    by_batch = {design.batch: design for design in reversed(found)}
    by_shifts = {design.shifts: design for design in reversed(found) if design.week}
    return Outcome(
        designs=tuple(found[:top]),
        lower_bound=found[0].cost if proven and found else bound,
        proven=proven,
        ranked=proven and len(found[:top]) < 2,
        stopped=stopped,
        batches=tuple(BatchCost(each, by_batch.get(each), False) for each in batches),
        counts=effort.counts,
        by_shifts=tuple(sorted(by_shifts.values(), key=lambda design: design.cost)),
    )


@cache
def load_kernels() -> None:
    """Solve a toy problem, so that compiling does not count against the time limit."""
    make = Make("", 2.5, 10.0, 1.0, (0.0, 0.0), (2.5, 2.5))
    transport = Transport("", "conveyor", (1.0,), 0.0, 1.0, Pallet(1.0))
    run = _Run(Problem(1.0, (Role("", (make,)),), (transport,)), "bnb", 1, [1], Effort())
    run.solve([1], run.shortlist)
    run.polish()
