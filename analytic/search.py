"""Finding the cheapest designs: the choice of method, batch sizing and the time limit."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from analytic.bnb.best_first import BranchAndBound
from analytic.bnb.envelope import Envelopes
from analytic.case import Catalogue
from analytic.design import Design
from analytic.effort import Effort, OutOfTimeError, StopRequestedError
from analytic.interrupts import ctrl_c_as_event
from analytic.paper.enumeration import Enumeration
from analytic.problem import Make, Pallet, Problem, Role, Transport
from analytic.shortlist import Entry, Shortlist

Method = Literal["bnb", "opt", "h1", "hc"]
BatchSearch = Literal["all", "bisect"]
Stop = Literal["time limit", "interrupted"]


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
        deadline = time.monotonic() + time_limit
        effort = Effort(deadline, heartbeat, lambda: ctrl_c.is_set() or should_stop())
        run = _Run(problem, method, top, list(batches or problem.batches), effort)
        stopped: Stop | None = None
        try:
            if batch_search == "bisect":
                run.bisect()
            else:
                run.solve(run.batches, run.shortlist)
            run.polish()
            if batch_table and batch_search == "all":
                run.complete_table()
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
        effort = self._effort
        return Outcome(
            designs=designs,
            lower_bound=designs[0].cost if proven and designs else bound,
            proven=proven,
            ranked=bound >= self.shortlist.threshold,
            stopped=stopped,
            batches=tuple(filter(None, (self._row(b, entries + found) for b in self.batches))),
            counts={name: getattr(effort, name) for name in ("p2", "p4", "throughput", "nodes")},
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


@cache
def load_kernels() -> None:
    """Solve a toy problem, so that compiling does not count against the time limit."""
    make = Make("", 2.5, 10.0, 1.0, (0.0, 0.0), (2.5, 2.5))
    transport = Transport("", "conveyor", (1.0,), 0.0, 1.0, Pallet(1.0))
    run = _Run(Problem(1.0, (Role("", (make,)),), (transport,)), "bnb", 1, [1], Effort())
    run.solve([1], run.shortlist)
    run.polish()
