"""The cheapest additions found with which a design passes where an input is worse.

It is the shared descent, with tuning's judge and those of its moves that sell nothing.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from operator import ge

import numpy as np

import simulation
from sizing_core.descent import Descent
from sizing_core.moves import Move, MoveKind
from sizing_core.pallets import Judge, Sized, Sizer
from sizing_core.requirements import TOLERANCE, Margins, Metric
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.orders.hopeless import required_share
from workbench.models.plant import plant_of
from workbench.models.requirements import demands_of
from workbench.models.resources import STORE, Kind
from workbench.models.simulator import Simulator
from workbench.studies.stress.long_runs import LongRuns
from workbench.tuning.fixtures import fixture_moves
from workbench.tuning.judge import SimulationJudge
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.moves import ShopMoves
from workbench.tuning.sampling import Sampler

_ADDING = (MoveKind.COUNT, MoveKind.SHARE, MoveKind.SHIFT, MoveKind.FIXTURE)


def cheapest_purchase(
    simulator: Simulator, owned: Design, long: LongRuns, stopper: Stopper
) -> Design | None:
    """`owned` is the design in the worse scenario, and the `long` runs are of it as it was.

    They tell by how much the search's short runs flatter it, and how much to keep in reserve.
    """
    demands = demands_of(owned.scenario.unrouted, refined=True)
    metamodel = Metamodel(demands, owned.batch, stopper, shares=owned.shares)
    sampler, shop = Sampler(simulator, owned, stopper), ShopMoves(owned.scenario, metamodel)
    reserve, bias = long.tightest.high - long.tightest.cover, long.pilot.mean - long.tightest.cover
    if owned.scenario.orders and long.tightest.verdict != "meets":
        reserve = bias = 0.0  # a share that is far off or unsettled says nothing of one that passes
    if on_time := owned.scenario.demand.on_time:
        # The worse scenario would excuse the orders that it has made hopeless.
        asked, own = (
            long.pilot.mixes[-1].limit(Metric.ON_TIME),
            required_share(owned.scenario.unrouted),
        )
        if asked * on_time > own * (1 + TOLERANCE):
            return None
        sampler = sampler.asking(asked / own)
    simulated = SimulationJudge(
        sampler, metamodel, lambda _: None, reserve, lambda _: bias, _can_lock(owned)
    )
    simulated.control = owned  # or a few unlucky runs would fail every addition
    judge = _Additions(simulated, owned)

    def moves(sized: Sized[Design], below: float) -> Iterator[Move[Design]]:
        design = judge.design(sized.equipment, sized.pallets or 1)
        near = list(shop.coarse(design, below))
        if sized.pallets and design.fixtures and (runs := sampler.sample(design, 0).fixtures):
            near += fixture_moves(design, *np.mean(runs, axis=0).T)
        return (m for m in near if m.change.kind in _ADDING and judge.sells_nothing(m.equipment))

    def singly(sized: Sized[Design], below: float) -> Iterator[Move[Design]]:
        return (move for move in moves(sized, below) if move.change.target != "everything")

    grown = shop.adopt(metamodel.moves(owned.shares).with_capacity(owned.network), owned)
    descent = Descent(Sizer(judge))
    starts = [*filter(judge.sells_nothing, (grown, owned.with_pallets(0)))]
    # One more of everything passes at once, but most of it must then be taken back piece by piece.
    if not descent.start(starts, singly):
        descent.start(starts, moves)
    best = descent.improve(moves)
    return judge.design(best.equipment, best.pallets) if best else None


class _Additions(Judge[Design]):
    """Another judge, with the pallets counted from those that are `owned`: 1 adds none."""

    def __init__(self, judge: Judge[Design], owned: Design) -> None:
        self._judge, self._owned, self._offset = judge, owned, owned.pallets - 1
        self.indifference, self.headway = judge.indifference, judge.headway
        self.is_concave = judge.is_concave

    def design(self, equipment: Design, pallets: int) -> Design:
        """Fixtures and store places that follow the pallets do so from what is owned.

        Places that have no price cannot be bought, and stay as they are.
        """
        owned, design = self._owned, equipment.with_pallets(pallets + self._offset)
        if STORE in owned.counts and STORE not in design.counts:
            places = min(owned.storage + pallets - 1, design.storage)
            design = design.with_counts({STORE: max(places, owned.storage)})
        places_kinds = Kind.INPUT_BUFFER, Kind.OUTPUT_BUFFER, Kind.STORE
        fixed = (
            each for each in owned.counts if each.kind in places_kinds and not owned.items(each)
        )
        own = ((each if each == STORE else design.matching(each, owned), each) for each in fixed)
        design = design.with_counts({ours: owned.counts[each] for ours, each in own if ours})
        return design.with_fixtures(map(max, design.fixtures, owned.fixtures))

    def sells_nothing(self, equipment: Design) -> bool:
        """A crew may change to another pattern, if it then costs no less."""
        owned, design = self._owned, self.design(equipment, 1)
        sold = Counter(owned.bill) - Counter(design.bill)
        is_paid = all(map(ge, _wages(design), _wages(owned)))
        return is_paid and all(item.kind == "crew" for item in sold)

    def cost(self, equipment: Design, pallets: int) -> float:
        return self._judge.cost(*self._in_full(equipment, pallets))

    def margins(self, equipment: Design, pallets: int) -> Margins | None:
        return self._judge.margins(*self._in_full(equipment, pallets))

    def ceiling(self, equipment: Design, pallets: int) -> Margins:
        return self._judge.ceiling(*self._in_full(equipment, pallets))

    def settle(self, equipment: Design, pallets: int) -> None:
        self._judge.settle(*self._in_full(equipment, pallets))

    def most_pallets(self, equipment: Design) -> int:
        most = max(equipment.network.transport.pallet.most - self._offset, 1)
        return max(self._judge.most_pallets(self._in_full(equipment, most)[0]) - self._offset, 1)

    def guess(self, equipment: Design, like: Sized[Design] | None) -> int:
        known = (
            replace(like, pallets=like.pallets + self._offset) if like and like.pallets else None
        )
        return max(self._judge.guess(equipment, known) - self._offset, 1)

    def _in_full(self, equipment: Design, pallets: int) -> tuple[Design, int]:
        design = self.design(equipment, pallets)
        return design.with_pallets(0), design.pallets


def _wages(design: Design) -> list[float]:
    return [shift.cost * design.people(at) for at, shift in enumerate(design.shifts)]


def _can_lock(design: Design) -> bool:
    """If it cannot, a purchase must not bring in the risk, which short runs might not show."""
    safe = simulation.safe_pallets(plant_of(design))
    return safe is not None and design.pallets > safe
