"""What stands in the way where the estimate has no design: each limit is lifted in turn."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from analytic.demands import Demands
from analytic.design import Design, Team
from analytic.effort import Effort
from analytic.estimate import capacity, figures
from analytic.fixtures import Fixtures
from analytic.groupings import Duty
from analytic.local.judge import Estimator
from analytic.local.starts import roomiest_cell
from analytic.problem import ALWAYS, MOST_PALLETS, UNLIMITED, Make, Transport
from analytic.shifts.hours import spread
from sizing_core.fewest import fewest
from sizing_core.pallets import Sizer
from sizing_core.requirements import TOLERANCE, Metric

_NOTABLE = 0.1
"""Of what lifting the tightest limit gains. Lifting any limit saves a little queueing."""

_COUNTS = 50
"""The numbers of pallets that are tried for the highest throughput, which is flat near its top."""


@dataclass(frozen=True)
class Limit:
    """A `max_count` that is too low. `make` is None for pallets; `needed` is None if unknown."""

    make: str | None
    allowed: int
    needed: int | None

    @property
    def name(self) -> str:
        return self.make or "pallet"


@dataclass(frozen=True)
class Shortfall:
    """`most` is in parts per period. Without a limit on pallets it is approached, not reached.

    `hours` names those whose hours bind. `lead_time` is the shortest at which demand is met.
    """

    limits: tuple[Limit, ...]
    most: float
    hours: tuple[str, ...] = ()
    lead_time: float = math.inf


def limits_reached(design: Design) -> list[Limit]:
    """Each thing of which the design has as many as its `max_count` allows."""
    counts: list[tuple[str | None, int, int | None]] = [
        *((cell.make.name, cell.count, cell.make.max_count) for cell in design.cells),
        (design.transport.name, design.vehicles, design.transport.max_count),
        *((team.shift.name, team.people, team.shift.max_count) for team in design.teams),
        (None, design.pallets, design.transport.pallet.max_count),
    ]
    if fixtures := design.fixtures:
        pairs = zip(fixtures.mix.kinds, fixtures.counts, strict=True)
        counts += [(kind.name, count, kind.max_count) for kind, count in pairs]
    return [Limit(name, count, None) for name, count, most in counts if count and count == most]


class _Count(NamedTuple):
    name: str | None
    allowed: int | None
    ample: int


class FullPlant:
    """One mix with everything bought up to its limit, on the longest shifts."""

    def __init__(self, demands: Demands, transport: Transport, batch: int) -> None:
        self._demands, self._transport, self._batch = demands, transport, batch
        problem = self._problem = demands.usual
        self._shifts = [max(crew.shifts, key=lambda each: each.share) for crew in problem.crews]
        self._makes = [max(role.makes, key=self._reach) for role in problem.roles_with(transport)]
        self._mix = problem.fixtures[batch - 1] if problem.fixtures else None
        stations = [
            _Count(m.name, m.max_count, Duty(self._spread(m), problem.demand).most_useful)
            for m in (*self._makes, transport.as_make(batch))
        ]
        at_work = sum(each.ample for each in stations if each.ample < MOST_PALLETS)
        store = problem.week.store if problem.week else math.inf
        self._counts = [
            *stations,
            *(_Count(shift.name, shift.max_count, at_work) for shift in self._shifts),
            _Count(None, transport.pallet.max_count, MOST_PALLETS),
            _Count("storage", int(store) if math.isfinite(store) else None, MOST_PALLETS),
            *(
                _Count(k.name, k.max_count, MOST_PALLETS)
                for k in (self._mix.kinds if self._mix else ())
            ),
        ]
        self._at_work, self._judge = at_work, Estimator(Demands([problem]), Effort())

    def shortfall(self) -> Shortfall | None:
        """None if it meets all that is required."""
        if (margin := self._margin(design := self._design({}))) >= -TOLERANCE:
            return None
        given = {
            at: each
            for at, each in enumerate(self._counts)
            if each.allowed not in (None, UNLIMITED)
        }
        gains = {at: self._margin(self._design({at: c.ample})) - margin for at, c in given.items()}
        names = [*(s.name for s in self._shifts), *(m.name for m in self._makes)]
        closing = [*names, self._transport.name] if design.week else []
        opened = {name: self._margin(self._design({}, name)) - margin for name in closing}
        least = max(_NOTABLE * max([0.0, *gains.values()]), -(_NOTABLE**2) * margin)
        binding = [at for at in given if gains[at] > least]
        hours = tuple(name for name, gain in opened.items() if gain > -_NOTABLE * margin)
        has_lead_time = math.isfinite(self._demands.limit(Metric.LEAD_TIME, 0))
        if not (binding or has_lead_time):  # several bind alike
            limited = [at for at in given if given[at].allowed]
            binding = [at for at in limited if self._binds_alone(at, limited)] or limited
        limits = (Limit(given[at].name, given[at].allowed or 0, self._needed(at)) for at in binding)
        most = min(self._most(design), self._problem.demand)
        return Shortfall(tuple(limits), most, hours, self._lead_time(design))

    def _binds_alone(self, at: int, limited: list[int]) -> bool:
        lifted = {each: self._counts[each].ample for each in limited if each != at}
        return self._margin(self._design(lifted)) < -TOLERANCE

    def _needed(self, at: int) -> int | None:
        count = self._counts[at]

        def excess(bought: int) -> float:
            is_more = bought > (count.allowed or 0)
            return self._margin(self._design({at: bought})) + TOLERANCE if is_more else -1.0

        is_enough = excess(count.ample) >= 0
        return fewest(excess, (count.allowed or 0) + 1, count.ample, False) if is_enough else None

    def _margin(self, design: Design) -> float:
        """The least on any requirement, with the best number of pallets. It is 0 if they hold."""
        most = self._most(design) / self._problem.demand - 1
        if most < -TOLERANCE or not self._demands.requirements[1:]:
            return min(most, 0.0)
        return min(self._demands.limit(Metric.LEAD_TIME, 0) / self._lead_time(design) - 1, 0.0)

    def _lead_time(self, design: Design) -> float:
        sized = Sizer(self._judge).size(design)
        return figures(design, sized.pallets).lead_time if sized.passes else math.inf

    def _most(self, design: Design) -> float:
        """Where fixtures are short, more pallets can lower the estimate."""
        ample, useful = self._ample(design), self._judge.most_pallets(design)
        counts = range(useful, 0, -1 - useful // _COUNTS) if useful < ample else [ample]
        return max(figures(design, count).throughput for count in counts)

    def _ample(self, design: Design) -> int:
        """Pallets for all the stations and for a week's work in stock, if so many are allowed."""
        most = capacity(replace(design, fixtures=None))
        stock = min(most, 2 * self._problem.demand) * design.week.periods if design.week else 0
        return min(math.ceil(stock / design.made) + 4 * self._at_work, design.most_pallets)

    def _design(self, lifted: dict[int, int], opened: str | None = None) -> Design:
        """With these counts in place of some limits, and with one thing open round the clock."""
        counts = (
            lifted.get(at, each.ample if each.allowed is None else each.allowed)
            for at, each in enumerate(self._counts)
        )
        makes = (_always(make) if make.name == opened else make for make in self._makes)
        cells = tuple(roomiest_cell(make, next(counts)) for make in makes)
        fleet, vehicles = self._transport, next(counts)
        shifts = (replace(s, hours=ALWAYS) if s.name == opened else s for s in self._shifts)
        crews = zip(shifts, self._problem.crews, strict=True)
        teams = tuple(Team(shift, next(counts), crew.repairs) for shift, crew in crews)
        fleet = replace(fleet, pallet=replace(fleet.pallet, max_count=next(counts)))
        if fleet.name == opened:
            fleet = replace(fleet, running=replace(fleet.running, hours=ALWAYS))
        store, week = next(counts), self._problem.week
        fixtures = Fixtures(self._mix, tuple(counts)) if self._mix else None
        vehicles = vehicles if fleet.kind == "agv" else 0
        week = week and replace(week, store=store)
        return Design(cells, fleet, vehicles, 0, self._batch, teams, week, fixtures)

    def _spread(self, make: Make) -> Make:
        """One that is never open is sized as if it always were."""
        return hours if (hours := spread(make, self._shifts)).available else make

    def _reach(self, make: Make) -> tuple[float, float]:
        """The most that its limit lets it make, and then its speed."""
        speed = spread(make, self._shifts).available / (make.workload or TOLERANCE)
        return speed * (make.max_count or math.inf) if speed else 0.0, speed


def _always(make: Make) -> Make:
    return replace(make, running=replace(make.running, hours=ALWAYS))
