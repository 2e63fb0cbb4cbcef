"""Finding the cheapest designs: by an exact search where one applies, and else by the descent."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from analytic.choice.search import ChoiceSearch, FixedSearch
from analytic.demands import Demands
from analytic.effort import Effort
from analytic.exact import GLANCE, BatchSearch, ExactSearch, Method, load_kernels
from analytic.fixtures import load_fixtures
from analytic.local.search import LocalSearch
from analytic.local.starts import by_capacity
from analytic.outcome import Outcome
from analytic.problem import Problem
from analytic.shifts.fluid import load_fluid
from analytic.steps.annealing import load_annealing
from analytic.steps.relaxation import relaxed
from sizing_core.interrupts import ctrl_c_as_event
from sizing_core.stopping import Stopper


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
        compile_for(problem)
        stopper = Stopper(lambda: ctrl_c.is_set() or should_stop(), time.monotonic() + time_limit)
        effort, demands = Effort(stopper, heartbeat), Demands([problem])
        found = cheapest(demands, effort, method, top, batches, batch_search, batch_table)
        return replace(found, stopped="interrupted") if ctrl_c.is_set() else found


def cheapest(
    demands: Demands,
    effort: Effort,
    method: Method = "bnb",
    top: int = 1,
    batches: Sequence[int] | None = None,
    batch_search: BatchSearch = "all",
    batch_table: bool = False,
    steps: float = math.inf,
) -> Outcome:
    """The same, for any requirements, in so many `steps` at most."""
    batches = list(batches or demands.usual.batches)

    def with_fixed_routes(demands: Demands, top: int) -> FixedSearch:
        if demands.is_plain:
            return ExactSearch(demands.usual, method, top, batches, effort)
        return LocalSearch(demands, method, top, batches, effort)

    run: FixedSearch
    if demands.usual.choices:
        run = ChoiceSearch(demands, method, top, batches, effort, with_fixed_routes)
    else:
        run = with_fixed_routes(demands, top)
    with effort.stopper.within(), effort.stopper.allowing(steps):
        run.search(batch_search, batch_table)
    return run.outcome()


def at_a_glance(problem: Problem, batches: Sequence[int], steps: float = GLANCE) -> Outcome:
    """For whether there is a design at all."""
    return cheapest(Demands([problem]), Effort(), batches=batches, steps=steps)


def least_by_capacity(problem: Problem, batches: Sequence[int]) -> float:
    """What no design that has the capacity for the demand can cost less than, by any model."""
    if problem.choices:
        return cheapest(Demands([problem]), Effort(), batches=batches, steps=0).lower_bound
    return min(by_capacity(relaxed(problem), batches).bounds.values(), default=math.inf)


def compile_for(problem: Problem) -> None:
    """Call it before a time limit starts, which compiling must not use up."""
    load_kernels()
    if problem.open_roles:
        load_annealing()
    if problem.week:
        load_fluid()


def compile_extras() -> None:
    """What only plants with shifts, tools or fixtures need."""
    load_fluid()
    load_annealing()
    load_fixtures()
