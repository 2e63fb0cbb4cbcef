"""Stage 1 for a scenario with demand cases, or a limit on lead time.

Each case is searched alone, which gives a lower bound and designs to start from. Unless those meet
every case already, a descent makes them do so, and an enumeration rules out what is cheaper.
"""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import analytic
from analytic.covering.search import Covering, rank
from analytic.covering.sizing import Demands, covers, most_pallets
from analytic.effort import Effort, OutOfTimeError, StopRequestedError, after_steps
from analytic.groupings import Duty
from analytic.network import balanced_cell
from analytic.problem import TOLERANCE
from analytic.search import BatchCost, Stop
from analytic.steps.assignment import fits, offered
from workbench.models.design import Design, from_network
from workbench.models.lead_time import lead_time_limit
from workbench.scenario import Scenario
from workbench.studies.options import Searching
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.neighbours import Neighbours
from workbench.tuning.stopping import Stopper

_PROOF_STEPS = 8_000
"""For the enumeration: a few seconds, and enough for a plant of `_PROVABLE_GROUPS`. A larger one
gets fewer, since a step takes longer by about the square of the groups."""

_PROVABLE_GROUPS = 10

_HEADWAY = 1e-4
"""Of what is needed. A design that falls short is enlarged only while a step gains this much."""


class Covered(NamedTuple):
    """`alone` is each case's own search, with no limit on lead time."""

    outcome: analytic.Outcome
    alone: list[analytic.Outcome]


def cover(
    scenario: Scenario,
    problems: list[analytic.Problem],
    searching: Searching,
    batches: list[int],
    should_stop: Callable[[], bool],
) -> Covered:
    """There is one of `problems` for each of the scenario's cases."""
    effort = Effort(time.monotonic() + searching.seconds, should_stop=should_stop)
    problems = [_without_bounds_on_steps(each, problems[0]) for each in problems]
    searched: dict[analytic.Problem, analytic.Outcome] = {}

    def search(problem: analytic.Problem, top: int) -> analytic.Outcome:
        """Each may take a share of the time, so that the last steps are left some."""
        if problem not in searched:
            searched[problem] = analytic.search(
                problem,
                method=searching.method,
                top=top,
                batches=batches,
                batch_search=searching.batch_search,
                time_limit=(effort.deadline - time.monotonic()) / (len(problems) + 1),
                should_stop=should_stop,
            )
        return searched[problem]

    demands = Demands([each.demand for each in problems], lead_time_limit(scenario))
    fleets = (t for each in problems for t in each.transports if batches[0] <= len(t.workloads))
    pallets = most_pallets(demands, min(each.pallet.held(batches[0]) for each in fleets))
    bounds = [search(_tightened(each, problems, pallets), searching.top) for each in problems]
    alone = [search(problem, 1) for problem in problems]
    run = _Run(scenario, problems, searching, batches, effort)
    stopped = next((each.stopped for each in searched.values() if each.stopped), None)
    try:
        run.search(bounds)
    except OutOfTimeError:
        stopped = "time limit"
    except (StopRequestedError, KeyboardInterrupt):
        stopped = "interrupted"
    for each in searched.values():
        for name, count in each.counts.items():
            setattr(effort, name, getattr(effort, name) + count)
    return Covered(run.outcome(max(each.lower_bound for each in bounds), stopped), alone)


def _without_bounds_on_steps(case: analytic.Problem, usual: analytic.Problem) -> analytic.Problem:
    """Workload bounds hold for the usual mix. In another, whole steps load their groups anyhow."""

    def freed(make: analytic.Make) -> analytic.Make:
        return replace(make, lows=(0.0,) * make.groups, highs=(make.workload,) * make.groups)

    roles = (
        replace(role, makes=tuple(map(freed, role.makes)))
        if at in case.open_roles and role != usual.roles[at]
        else role
        for at, role in enumerate(case.roles)
    )
    return replace(case, roles=tuple(roles))


def _tightened(
    problem: analytic.Problem, every: Sequence[analytic.Problem], pallets: float
) -> analytic.Problem:
    """One case, with the limits on counts that all the cases and the lead time imply."""

    def raised(role: int, make: analytic.Make) -> analytic.Make:
        fewest = max(
            Duty(other, each.demand, ceiling=1 + TOLERANCE).fewest
            for each in every
            for other in each.roles[role].makes
            if (other.name, other.groups) == (make.name, make.groups)
        )
        return replace(make, min_count=min(fewest, make.max_count or fewest))

    roles = (
        replace(role, makes=tuple(raised(at, make) for make in role.makes))
        for at, role in enumerate(problem.roles)
    )
    transports = problem.transports
    if math.isfinite(pallets):
        most = int(pallets)
        transports = tuple(
            replace(each, pallet=replace(each.pallet, max_count=min(most, each.pallet.most)))
            for each in transports
        )
    return replace(
        problem, roles=tuple(roles) if every[1:] else problem.roles, transports=transports
    )


class _Run:
    def __init__(
        self,
        scenario: Scenario,
        problems: Sequence[analytic.Problem],
        searching: Searching,
        batches: list[int],
        effort: Effort,
    ) -> None:
        self._scenario, self._batches, self._effort = scenario, batches, effort
        self._searching, self._problems = searching, problems
        self._covering = Covering(problems, lead_time_limit(scenario), effort)
        self._metamodel = Metamodel(problems[0], searching.batch, Stopper(), problems[1:])
        self._neighbours = Neighbours(scenario, self._metamodel)
        self._sized: dict[Design, analytic.Design | None] = {}
        self._settled = 0  # the places on the list for which nothing cheaper is left

    def search(self, bounds: Sequence[analytic.Outcome]) -> None:
        top, covering = self._searching.top, self._covering
        if any(each.proven and not each.designs for each in bounds):
            self._settled = top
            return
        starts = self._starts(bounds)
        found = covering.found()
        for each in (bound for bound in bounds if bound.proven):
            ours, theirs = ([d.cost for d in some[:top]] for some in (found, each.designs))
            if ours and math.isclose(ours[0], theirs[0], rel_tol=TOLERANCE):
                is_same = len(ours) == len(theirs) and all(map(math.isclose, ours, theirs))
                self._settled = max(self._settled, top if is_same and each.ranked else 1)
        if self._settled < top:
            for start in starts:
                self._descend(start)
        is_plain = not (self._problems[0].week or self._problems[0].open_roles)
        if is_plain and not self._scenario.fixtures and self._searching.method in ("bnb", "opt"):
            self._prove()

    def _starts(self, bounds: Sequence[analytic.Outcome]) -> list[Design]:
        """Size what each case would buy. Returns the likeliest for each choice of shifts."""
        designs = [
            from_network(case, network).in_scenario(self._scenario).with_pallets(network.pallets)
            for case, each in zip(self._scenario.cases, bounds, strict=True)
            for network in (*each.designs, *each.by_shifts)
            if self._keeps_bounds(network)
        ] or [from_network(self._scenario, self._metamodel.smallest())]
        self._ample = 4 * max(design.pallets for design in designs) + 64
        starts: dict[tuple[int, ...], Design] = {}
        with self._effort.unhurried():  # a limit on time never leaves us empty-handed
            for design in sorted((self._adopted(each) for each in designs), key=self._standing):
                starts.setdefault(design.patterns, design)
        return list(starts.values())

    def _keeps_bounds(self, network: analytic.Design) -> bool:
        """Whether the whole steps, as another case assigned them, fit in the usual mix too."""
        usual = self._problems[0]
        makes = ((role, network.cells[role].make) for role in usual.open_roles)
        return all(fits(offered(usual, role, make), make.assignment) for role, make in makes)

    def _adopted(self, design: Design) -> Design:
        return self._neighbours.adopt(design.network, None)

    def _descend(self, design: Design) -> None:
        """Steepest descent: on what is missing while the design falls short, and then on cost."""
        while True:
            short, cost, _ = now = self._standing(design)
            near = self._neighbours.large_steps(design.with_pallets(1))
            near = [each for each in near if each.patterns == design.patterns]
            if short:
                step = min(near, key=self._standing, default=design)
                is_better = self._standing(step)[0] <= max(short - _HEADWAY, 0)
            else:
                met = [each for each in near if self._size(each, cost * (1 + TOLERANCE))]
                step = min(met, key=self._standing, default=design)
                is_better = self._standing(step) < now
            if not is_better:
                break
            design = step
        top = self._searching.top
        for each in near if not short and len(self._covering.found()) < top else ():
            self._size(each, self._covering.cost(top))  # to fill the list of candidates

    def _standing(self, design: Design) -> tuple[float, float, int]:
        """The share by which it falls short at best, and else its cost."""
        if sized := self._size(design):
            return 0.0, *rank(sized)
        most = min(self._ample, design.network.most_pallets)
        best = covers(self._networks(design), self._covering.demands, most).max()
        return max(1 - best, TOLERANCE), design.cost, 0

    def _size(self, design: Design, below: float = math.inf) -> analytic.Design | None:
        if design not in self._sized:
            sized = self._covering.offer(self._networks(design), below)
            if not sized and math.isfinite(below):
                return None
            self._sized[design] = sized
        return self._sized[design]

    def _networks(self, design: Design) -> list[analytic.Design]:
        """With the split that has the most capacity, and no fixtures: they are sized later."""
        networks = [replace(each.network, fixtures=None) for each in design.cases]
        return [
            replace(each, cells=tuple(balanced_cell(c.make, c.machines) for c in each.cells))
            for each in networks
        ]

    def _prove(self) -> None:
        groups = max(
            sum(role.makes[0].groups for role in self._problems[0].roles), _PROVABLE_GROUPS
        )
        is_spent = after_steps(_PROOF_STEPS * _PROVABLE_GROUPS**2 // groups**2)

        def heartbeat() -> None:
            if is_spent():
                raise _EffortSpentError

        self._effort.heartbeat = heartbeat
        with suppress(_EffortSpentError):
            for places in (1, self._searching.top):
                if self._settled < places:
                    self._covering.exhaust(self._batches, places)
                    self._settled = places

    def outcome(self, bound: float, stopped: Stop | None) -> analytic.Outcome:
        found, top = self._covering.found(), self._searching.top
        cost = found[0].cost if found else math.inf
        proven = self._settled > 0 or bound >= cost * (1 - TOLERANCE)
        by_batch = {design.batch: design for design in reversed(found)}
        by_shifts = {design.shifts: design for design in reversed(found) if design.week}
        return analytic.Outcome(
            designs=tuple(found[:top]),
            lower_bound=cost if proven else bound,
            proven=proven,
            ranked=self._settled == top or (proven and top == 1),
            stopped=stopped,
            batches=tuple(
                BatchCost(batch, design, proven and design is found[0])
                for batch, design in sorted(by_batch.items())
            ),
            counts=self._effort.counts,
            by_shifts=tuple(sorted(by_shifts.values(), key=rank)),
        )


class _EffortSpentError(Exception):
    """Unwinds an enumeration that has had its steps."""
