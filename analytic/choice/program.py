"""The linear programs over shares: the cheapest machines that have the capacity, and few splits.

A magazine is allowed for by slots alone: the tools sent to a type must fit in all its machines.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from analytic.choice.pool import UNBOUGHT, Outline, Pick, Pool
from analytic.choices import Shares
from analytic.jit import Floats

_NODES, _GAP = 200, 0.01
"""Where HiGHS's search ends. Unlike a time limit, they are the same on every computer."""

_WHOLE_TOOLS = 400
"""With more tools than this to decide on, a magazine may hold a part of one."""

_NEGLIGIBLE = 1e-9

_TIE_BREAK = 1e-6
"""The weight of all the work beside that of the fullest station."""

Terms = Mapping[int, float]


class Cheapest(NamedTuple):
    """No outline with the capacity costs less than the `bound`, with the pallets at work."""

    bound: float
    outline: Outline | None = None
    shares: Shares = ()


def cheapest(pool: Pool) -> Cheapest:
    program, counts = _Program(pool), []
    for station, offers in enumerate(pool.stations):
        own = [program.variable(each.cost, each.most, whole=True) for each in offers]
        chosen = [program.variable(each.fixed_cost, 1, whole=True) for each in offers]
        program.hold(dict.fromkeys(chosen, 1.0), float(not pool.optional[station]), 1.0)
        for offer, count, is_chosen in zip(offers, own, chosen, strict=True):
            program.hold({count: 1.0, is_chosen: -offer.fewest}, low=0.0)
            program.hold({count: 1.0, is_chosen: -offer.most}, high=0.0)
        program.bar_unless(station, chosen)
        program.fit_tools(station, {n: o.magazine for n, o in zip(own, offers, strict=True)}, 1.0)
        counts.append(own)
    pallets = program.variable(pool.pallet_price, pool.transport.pallet.most)
    for mix in range(len(pool.choices)):
        at_work, fixed_work = defaultdict(float, {pallets: -1.0}), 0.0
        for station, offers in enumerate(pool.stations):
            if not (least := min((each.busy[mix] for each in offers), default=0.0)):
                continue
            load, fixed = program.load(station, mix, least)
            pairs = zip(counts[station], offers, strict=True)
            program.hold(load | {n: -least / o.busy[mix] for n, o in pairs}, high=-fixed)
            if station <= len(pool.loading):  # a person's time is a machine's too
                fixed_work += fixed
                for variable, amount in load.items():
                    at_work[variable] += amount
        program.hold(at_work, high=-fixed_work)
    bound, values = program.solve()
    if values is None:
        return Cheapest(bound + pool.transport.fixed_cost)
    bought = ([round(values[count]) for count in own] for own in counts)
    outline = tuple(Pick(own.index(max(own)), max(own)) if any(own) else UNBOUGHT for own in bought)
    return Cheapest(bound + pool.transport.fixed_cost, outline, program.shares(values))


def shares_near(pool: Pool, outline: Outline, work: Sequence[Floats]) -> Shares | None:
    """Shares that load no station more than any mix's `work` does, or as little more as can be.

    They are a vertex, and so split fewer steps than there are stations in all the mixes.
    """
    program, mixes = _Program(pool), range(len(pool.choices))
    excess = program.variable(1.0, math.inf)
    loads = [(work[mix] @ pool.loading + pool.extra) * pool.busy(outline, mix) for mix in mixes]
    for station, (offer, count) in enumerate(outline):
        if not count:
            program.bar_unless(station, ())
            continue
        slots = count * pool.stations[station][offer].magazine
        program.fit_tools(station, {program.one: slots}, count / (pool.price(outline) or 1.0))
        for mix in mixes:
            load, fixed = program.load(station, mix, pool.busy(outline, mix)[station] / count)
            program.hold(
                load | {excess: -1.0}, high=max(each[station] for each in loads) / count - fixed
            )
            program.charge({variable: _TIE_BREAK * amount for variable, amount in load.items()})
    values = program.solve()[1]
    return None if values is None else program.shares(values)


class _Program:
    """Its first variables are the shares, and the next is always `one`."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self._choices = pool, pool.choices[0]
        self._options = [option for step in self._choices.steps for option in step]
        self._roles = np.array([each.role for each in self._options])
        self._costs: list[float] = []
        self._most: list[float] = []
        self._whole: list[bool] = []
        self._rows: list[tuple[Terms, float, float]] = []
        for step in self._choices.steps:
            self.hold({self.variable(0.0, 1.0): 1.0 for _ in step}, 1.0, 1.0)
        self.one = self.variable(0.0, 1.0)
        self.hold({self.one: 1.0}, low=1.0)
        placed = {(each.role, tool) for each in self._options for tool in each.tools}
        self._has_whole_tools = len(placed) <= _WHOLE_TOOLS

    def variable(self, cost: float, most: float, whole: bool = False) -> int:
        self._costs.append(cost)
        self._most.append(most)
        self._whole.append(whole)
        return len(self._costs) - 1

    def charge(self, costs: Terms) -> None:
        for variable, cost in costs.items():
            self._costs[variable] += cost

    def hold(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        self._rows.append((terms, low, high))

    def load(self, station: int, mix: int, factor: float) -> tuple[dict[int, float], float]:
        """A station's work, times the factor: by the shares, and whatever they are."""
        choices, loading = self._pool.choices[mix], self._pool.loading[:, station] * factor
        work = loading[self._roles] * [each.work for step in choices.steps for each in step]
        fixed = choices.least @ loading + self._pool.extra[station] * factor
        return {at: float(work[at]) for at in np.flatnonzero(work).tolist()}, float(fixed)

    def bar_unless(self, station: int, chosen: Sequence[int]) -> None:
        """However little work a step is, it cannot go to what is not bought."""
        own = np.flatnonzero(self._pool.loading[self._roles, station]).tolist()
        if own and self._pool.optional[station]:
            self.hold(dict.fromkeys(own, 1.0) | dict.fromkeys(chosen, -len(own)), high=0.0)

    def fit_tools(self, role: int, slots: Terms, weight: float) -> None:
        """`slots` has what each of some variables adds. A tool's cost counts `weight` times."""
        choices = self._choices
        if role >= len(choices.fixed):
            return
        had, users = choices.fixed[role].tools, defaultdict(list)
        for at in np.flatnonzero(self._roles == role).tolist():
            for tool in (each for each in self._options[at].tools if each not in had):
                users[tool].append(at)
        taken = sum(choices.slots[tool] for tool in had)
        in_all = taken + sum(choices.slots[tool] for tool in users)
        is_tight, held = in_all > min(slots.values(), default=math.inf), {}
        self.charge({self.one: weight * sum(choices.costs[tool] for tool in had)})
        for tool in (each for each in users if is_tight or choices.costs[each]):
            is_held = self.variable(weight * choices.costs[tool], 1.0, self._has_whole_tools)
            held[is_held] = float(choices.slots[tool])
            for share in users[tool]:
                self.hold({share: 1.0, is_held: -1.0}, high=0.0)
        if is_tight:
            self.hold(held | {n: -min(each, in_all) for n, each in slots.items()}, high=-taken)

    def solve(self) -> tuple[float, Floats | None]:
        """A bound on the least cost, and the best values found."""
        from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import
        from scipy.sparse import csr_array

        terms, lows, highs = zip(*self._rows, strict=True)
        columns = np.array([variable for row in terms for variable in row], np.int32)
        amounts = np.array([amount for row in terms for amount in row.values()], float)
        starts = np.cumsum([0, *map(len, terms)], dtype=np.int32)
        rows = csr_array((amounts, columns, starts), (len(terms), len(self._costs)))
        found = milp(
            self._costs,
            integrality=np.array(self._whole, int),
            bounds=Bounds(0.0, self._most),
            constraints=LinearConstraint(rows, lows, highs),
            options={"node_limit": _NODES, "mip_rel_gap": _GAP},
        )
        if found.x is None:
            return math.inf if found.status == 2 else -math.inf, None  # 2: there is no solution
        return float(found.mip_dual_bound if any(self._whole) else found.fun), found.x

    def shares(self, values: Floats) -> Shares:
        amounts, found = iter(np.where(values > _NEGLIGIBLE, values, 0.0).tolist()), []
        for step in self._choices.steps:
            own = [next(amounts) for _ in step]
            found.append(tuple(each / sum(own) for each in own))
        return tuple(found)
