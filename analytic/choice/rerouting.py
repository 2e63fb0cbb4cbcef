"""The moves that change a design's shares. Stage 1 and tuning both step by these."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from analytic.choice import program
from analytic.choice.judge import PoolJudge
from analytic.choice.pool import Outline, Pool
from analytic.choices import TOKEN, Shares
from analytic.demands import Demands, carried
from analytic.design import Cell, Design, Team
from analytic.local.starts import roomiest_cell
from analytic.network import balanced_cell
from analytic.problem import Make, Shift
from analytic.shifts.staffing import staffed
from analytic.steps.annealing import towards
from analytic.steps.assignment import apportioned, assigned, loads
from analytic.steps.packing import pack
from sizing_core.moves import Change, Move, MoveKind
from sizing_core.pallets import Sized, Sizer

_NEIGHBOURS = 6
"""Other counts of machines that are offered with their best shares: those that promise most."""

_NEARLY = 1.08
"""An option that costs so many times the best is worth using to spare a wait."""


class Rerouting:
    """`demands` are those of the plant with all its choices open."""

    def __init__(self, demands: Demands, step: Callable[[], None]) -> None:
        self._demands, self._step = demands, step
        self.judge, self.shares = cache(self._judge), cache(self._shares)

    def first_shares(self, batch: int) -> Shares:
        """For want of a design: those of the cheapest machines with the capacity, else equal."""
        if (choices := (usual := self._demands.usual).choices) is None:
            return ()
        transport = next(each for each in usual.transports if batch <= len(each.workloads))
        shifts = tuple(crew.shifts[0] for crew in usual.crews)
        found = program.cheapest(self.judge(transport.name, batch, shifts).pool).shares
        return found or choices.equal_shares

    def near(
        self, design: Design, below: float = math.inf, can_widen: bool = False
    ) -> Iterator[Move[Design]]:
        """The best shares for its own machines and for others, and each split step made whole.

        A shop that sends each pallet where it should finish soonest gains by having more options,
        which no estimate shows. So if it `can_widen`, one move opens those that are nearly as good.
        """
        is_wide = any(TOKEN in own for own in design.shares)
        judge = self.judge(design.transport.name, design.batch, design.shifts)
        counts = {cell.make.name: cell.count for cell in design.cells}
        counts[design.transport.name] = design.vehicles
        judge.times, outline = 1.0, judge.pool.outline_of(counts, [t.people for t in design.teams])
        own = Sizer(judge).size(outline)
        if own.passes:
            judge.times = max(design.pallets, 1) / own.pallets
            below += judge.cost(outline, own.pallets) - design.cost
        sizer, limit = Sizer(judge), below if own.passes else math.inf
        others = [sizer.size(each, limit, own) for each in judge.pool.near(outline)]
        is_bound = own.passes and self._demands.usual.is_cqn  # no design does better than its pool
        hopeful = [e for e in others if e.passes or (e.pallets and not is_bound) or not own.passes]
        chosen = [(each, is_wide) for each in (own, *sorted(hopeful, key=_promise)[:_NEIGHBOURS])]
        for sized, wide in [*([(own, not is_wide)] if can_widen else []), *chosen]:
            pallets = sized.pallets or judge.crowded(outline)
            shares = self.shares(judge, sized.equipment, pallets, wide)
            if shares and (moved := self.adopt(design, judge.pool, sized.equipment, shares)):
                changed = [at for at, pick in enumerate(outline) if pick != sized.equipment[at]]
                detail = wide, tuple(sized.equipment[at] for at in changed)
                yield Move(Change(MoveKind.SHARE, tuple(changed), detail), moved)
        split = [at for at, own in enumerate(design.shares) if max(own) < 1 and not is_wide]
        for at in sorted(split, key=lambda at: -max(design.shares[at]))[:_NEIGHBOURS]:
            most = design.shares[at].index(max(design.shares[at]))
            whole = tuple(float(option == most) for option in range(len(design.shares[at])))
            shares = (*design.shares[:at], whole, *design.shares[at + 1 :])
            if moved := self.adopt(design, judge.pool, outline, shares):
                yield Move(Change(MoveKind.SHARE, "whole", at), moved)

    def adopt(self, like: Design, pool: Pool, outline: Outline, shares: Shares) -> Design | None:
        """The outline's equipment with these shares. None if their steps fit in no groups."""
        problem, cells = self._demands.routed(shares).usual, []
        had = {cell.make.name: cell for cell in like.cells}
        names = [role.name for role in self._demands.usual.roles]
        for role in problem.roles:
            offers, (offer, count) = pool.stations[at := names.index(role.name)], outline[at]
            makes = [make for make in role.makes if make.name == offers[offer].name]
            old = had.get(offers[offer].name)
            count = old.count if old and not offers[offer].cost else count
            if not (cell := _cell(makes, count, old, problem.demand)):
                return None
            cells.append(cell)
        fleet, *crews = outline[len(names) :]
        vehicles = fleet.count if like.vehicles and like.transport.cost else like.vehicles
        teams = tuple(
            Team(team.shift, pick.count if team.shift.cost else team.people, team.repairs)
            for team, pick in zip(like.teams, crews, strict=True)
        )
        design = Design(tuple(cells), like.transport, vehicles, 0, like.batch, teams, shares=shares)
        return staffed(problem, carried(problem, design, like.transport), like.shifts)

    def _judge(self, transport: str, batch: int, shifts: tuple[Shift, ...]) -> PoolJudge:
        return PoolJudge(Pool(self._demands, transport, batch, shifts), self._step)

    def _shares(
        self, judge: PoolJudge, outline: Outline, pallets: int, is_wide: bool = False
    ) -> Shares | None:
        self._step()
        if not (best := judge.best(outline, pallets)):
            return None
        if not is_wide:
            return program.shares_near(judge.pool, outline, [each.work[:-1] for each in best])
        narrow = self.shares(judge, outline, pallets)
        return narrow and tuple(
            _widened(
                own,
                [
                    best[0].prices[o.role] * o.work if outline[o.role].count else math.inf
                    for o in step
                ],
            )
            for step, own in zip(judge.pool.choices[0].steps, narrow, strict=True)
        )


def _widened(shares: tuple[float, ...], costs: Sequence[float]) -> tuple[float, ...]:
    """With a token share for each option that costs little more than those in use."""
    most = _NEARLY * max(cost for cost, share in zip(costs, shares, strict=True) if share)
    added = [not share and cost <= most for cost, share in zip(costs, shares, strict=True)]
    rest = 1 - TOKEN * sum(added)
    return tuple(TOKEN if is_new else rest * own for is_new, own in zip(added, shares, strict=True))


def _promise(sized: Sized[Outline]) -> tuple[bool, float]:
    return not sized.passes, sized.cost if sized.passes else -sized.margin


def _cell(makes: Sequence[Make], count: int, like: Cell | None, demand: float) -> Cell | None:
    """In as many groups as before, or else in the fewest that will do."""
    for make in sorted(makes, key=lambda each: not like or each.groups != like.make.groups):
        machines = max(count, make.groups, make.min_count)
        if not make.steps:
            if like and (like.make.groups, like.count) == (make.groups, machines):
                return balanced_cell(make, like.machines)
            return roomiest_cell(make, machines)
        if start := pack(make).assignment:
            even = balanced_cell(make, apportioned(machines, loads(make, start)))
            whole = assigned(make, towards(even, start, demand))
            return Cell(whole, apportioned(machines, whole.lows), whole.lows)
    return None
