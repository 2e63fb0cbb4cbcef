"""Stage 1 as a judge of designs: the CQN, the refined estimate or the weekly estimate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from analytic.demands import Demands
from analytic.design import Design
from analytic.effort import Effort
from analytic.estimate import Figures, capacity, figures, is_cqn
from analytic.local.split import Networks, is_open, shared_split, with_shares
from analytic.network import EXACTLY, best_split, quick_curve, stations_of, throughput_with
from analytic.problem import TOLERANCE
from analytic.refined import EXACT_UP_TO
from analytic.shifts.hours import plain
from sizing_core.pallets import Judge
from sizing_core.requirements import Margins, Metric, Requirement, binding

_MOST_IDLE = 0.5
"""The share of pallets that may stand idle for want of fixtures. More add next to nothing."""

_ROUGHLY = 1e-6
"""The gain that is not worth a further step, where the CQN's split only stands in for the best."""


class Estimator(Judge[Design]):
    """Equipment comes with the split that has the most capacity. It is judged at its best split."""

    indifference = 1e-13  # rounding in a sum of prices
    headway = 0.01  # a hundred steps are more than a start lacks
    is_concave = False  # nights and whole fixtures put steps in the curve

    def __init__(self, demands: Demands, effort: Effort) -> None:
        self.demands, self._effort = demands, effort
        self._most_circulating = cache(demands.most_circulating)
        usual = demands.usual
        prices = [make.cost for role in usual.roles for make in role.makes]
        self._token = 1e-11 * (max(*prices, *(t.pallet.cost for t in usual.transports)) or 1.0)

    def cost(self, equipment: Design, pallets: int) -> float:
        """With a token for each thing, so that of two equal costs the leaner design is cheaper."""
        design = self.demands.with_pallets(equipment, pallets)
        things = sum(cell.count for cell in design.cells) + design.vehicles + pallets
        things += sum(team.people for team in design.teams)
        things += sum(design.fixtures.counts) if design.fixtures else 0
        return design.cost + self._token * things

    def most_pallets(self, equipment: Design) -> int:
        """Of use in some mix. Pallets that stand idle in another do no harm there."""
        if self.demands.usual.fixtures:
            counts = equipment.fixtures.counts if equipment.fixtures else ()
            mixes = (each.fixtures[equipment.batch - 1] for each in self.demands.problems)
            useful = max(mix.most_circulating(counts) for mix in mixes) / (1 - _MOST_IDLE)
        else:
            useful = self._most_circulating((equipment.batch,))
        return math.ceil(min(useful, equipment.most_pallets))

    def ceiling(self, equipment: Design, pallets: int) -> Margins:
        most = [capacity(each) for each in self.demands.networks(replace(equipment, fixtures=None))]
        return {r: r.margin(most[self.demands.mixes[r.case]]) for r in self._of(floors=True)}

    def margins(self, equipment: Design, pallets: int) -> Margins:
        """Where no split serves them all, the lead time is blamed only if none serves it alone."""
        self._effort.step()
        self._effort.throughput += 1
        networks = self.demands.networks(self.demands.with_pallets(equipment, pallets))
        every, caps = self.demands.requirements, self._of(floors=False)
        found = self._margins(self._split(networks, every), every)
        if _hold(found) or not (caps and networks[1:] and any(map(is_open, equipment.cells))):
            return found
        quickest = self._split(networks, caps)
        other = self._margins(quickest, every if _hold(self._margins(quickest, caps)) else caps)
        return other if _hold(other) else {binding(other): min(found.values())}

    def design(self, equipment: Design, pallets: int) -> Design:
        """With its fixtures, and the split that leaves it most to spare."""
        networks = self.demands.networks(self.demands.with_pallets(equipment, pallets))
        enough = self._split(networks, self.demands.requirements)
        return self._split(enough, self.demands.requirements, math.inf)[0]

    def _of(self, floors: bool) -> list[Requirement]:
        return [each for each in self.demands.requirements if each.metric.is_floor == floors]

    def _margins(self, networks: Networks, required: Sequence[Requirement]) -> Margins:
        found = [figures(each, each.pallets) for each in networks]
        return {r: r.margin(_value(r.metric, found[self.demands.mixes[r.case]])) for r in required}

    def _split(
        self, networks: Networks, required: Sequence[Requirement], enough: float = -TOLERANCE
    ) -> Networks:
        """Unless they have `enough` to spare already, with a split that gives them more.

        It is found for the plain CQN, which is asked for as much more as the estimate lacks.
        """
        if not any(map(is_open, networks[0].cells)):
            return networks
        if (least := min(self._margins(networks, required).values())) >= enough:
            return networks
        found = [figures(each, each.pallets) for each in networks]
        pallets, plains = round(found[0].circulating), [plain(each) for each in networks]
        if is_refined := networks[0].week is None and not is_cqn(networks[0]):
            pallets = _equivalent(plains[0], found[0].throughput)
        if networks[1:]:
            needed = [TOLERANCE] * len(networks)
            for each in required:
                mix = self.demands.mixes[each.case]
                scale = throughput_with(plains[mix], pallets) / (found[mix].throughput or TOLERANCE)
                needed[mix] = max(needed[mix], scale * _needed(each, networks[mix], found[mix]))
            best = shared_split(plains, needed, pallets, 1 + enough)[0]
        else:
            best = best_split(
                replace(plains[0], pallets=pallets), _ROUGHLY if is_refined else EXACTLY
            )
        split = with_shares(networks, [cell.workloads for cell in best.cells])
        return split if min(self._margins(split, required).values()) > least else networks


def _equivalent(network: Design, throughput: float) -> int:
    """The pallets with which the CQN makes as much. Its best split grows more even with them."""
    curve = quick_curve(stations_of(network), EXACT_UP_TO - 1)
    return 1 + int(curve.searchsorted(throughput * (1 - TOLERANCE)))


def _hold(margins: Margins) -> bool:
    return min(margins.values()) >= -TOLERANCE


def _value(metric: Metric, found: Figures) -> float:
    return {Metric.THROUGHPUT: found.throughput, Metric.LEAD_TIME: found.lead_time}[metric]


def _needed(required: Requirement, network: Design, found: Figures) -> float:
    """The throughput that meets it. For a lead time that follows from Little's law."""
    if required.metric is Metric.THROUGHPUT:
        return required.limit
    lag = network.lag + network.scrap_lag(found.circulating, found.throughput or TOLERANCE)
    return network.in_process(found.circulating) / max(required.limit - lag, TOLERANCE)
