"""The search over years: the cheapest chain of the options so far, and then its neighbours.

Every year's neighbours are offered at once, so one step can change a make in all the years, or
move a purchase from one to another. The estimate sizes each option as it comes. Simulation is
dearer, so there an option is given the fewest pallets that could be hoped for, and is judged only
if that puts it on the cheapest chain.
"""

import math
from collections.abc import Iterable, Sequence

from sizing_core.descent import Descent
from sizing_core.fewest import fewest
from sizing_core.moves import Move
from sizing_core.pallets import Sized
from workbench.growth.chain import Chain, Option, cheapest_chain
from workbench.growth.costs import PresentCost, keeps
from workbench.growth.year import SimulatedYear, Year
from workbench.models.design import Design

Pool = dict[Design, Option | None]
"""One year's equipment, with None for what cannot pass."""


class EstimatedSearch:
    """`best` stands if it is stopped."""

    def __init__(self, years: Sequence[Year], costs: PresentCost) -> None:
        self._years, self._costs = years, costs
        self.pools: list[Pool] = [{} for _ in years]
        self._expanded: set[tuple[int, Design]] = set()
        self.best: Chain | None = None

    def start(self, starts: Sequence[Sequence[Design]]) -> None:
        """From each year's own cheapest designs: as they are, and grown for the later years."""
        for year, designs in reversed([*enumerate(starts)]):
            for design in designs:
                grown = (later.with_capacity(design) for later in self._years[year + 1 :])
                for at, each in enumerate((design, *grown), year):
                    for own in range(at + 1):
                        self._offer(own, each)
            self._cheapest()

    def descend(self, through: tuple[int, Design] | None = None) -> None:
        """To a chain that no neighbour improves, among those `through` one year's equipment."""
        while chain := self._cheapest(through):
            near = (
                (at, option)
                for year, option in enumerate(chain.options)
                for at in range(max(year - 1, 0), min(year + 2, len(self._years)))
            )
            if not any([self._expand(*each) for each in near]):  # noqa: C419
                return

    def _cheapest(self, through: tuple[int, Design] | None = None) -> Chain | None:
        options = [[*filter(None, pool.values())] for pool in self.pools]
        if through:
            year, equipment = through
            options[year] = [each for each in options[year] if each.equipment == equipment]
        chain = cheapest_chain(options, self._costs)
        if chain and (not self.best or chain.cost < self.best.cost):
            self.best = chain
        return chain

    def _expand(self, year: int, option: Option) -> bool:
        if (year, option.equipment) in self._expanded:
            return False
        self._expanded.add((year, option.equipment))
        self._offer(year, option.equipment)
        for move in self._years[year].moves(self._years[year].own(option.design)):
            self._offer(year, move.equipment)
        return True

    def _offer(self, year: int, equipment: Design) -> None:
        if equipment not in self.pools[year]:
            own = self._years[year].own(equipment)
            pallets = self._years[year].estimated(own)
            self.pools[year][equipment] = Option(own, pallets) if pallets else None


class SimulatedSearch:
    """It goes on from the estimate's `pools` and its `best` chain, which stands until it has one.

    The first years are `fixed`, once they are confirmed.
    """

    def __init__(
        self, years: Sequence[SimulatedYear], costs: PresentCost, pools: Sequence[Pool], best: Chain
    ) -> None:
        self.years, self._costs, self.best = years, costs, best
        self.pools: list[Pool] = [{} for _ in years]
        self._offered = [dict.fromkeys(pool) for pool in pools]
        self._expanded: set[tuple[int, Design]] = set()
        self.fixed: list[Option] = []

    def start(self) -> int:
        """Climb to a chain that passes, year after year. Returns how many years it reached."""
        chain = list(self.fixed)
        for at in range(len(chain), len(self.years)):
            year, before = self.years[at], chain[-1].equipment if chain else None
            planned = [year.year.own(each.equipment) for each in self.best.options[at:]]
            starts = [each for each in planned if not before or keeps(each, before)][:1]
            starts = starts or [year.year.with_capacity(before or planned[0])]
            if not (found := _climbed(year, starts, before)):
                return at
            chain.append(Option(found.equipment, found.pallets))
        self.best = self._chain(chain)
        for at, option in enumerate(chain):
            self.pools[at] = {option.equipment: option}
            self._offered[at][option.equipment] = None
        return len(chain)

    def descend(self) -> None:
        """To a chain that passes, and that no neighbour improves."""
        for at, offered in enumerate(self._offered):
            self._offer(at, offered)
        while True:
            self._settle()
            chain = enumerate(self.best.options)
            if not (fresh := [x for x in chain if (x[0], x[1].equipment) not in self._expanded]):
                return
            for year, option in fresh:
                self._expanded.add((year, option.equipment))
                self._offer(
                    year, (move.equipment for move in self.years[year].moves(option.design))
                )
                for other in range(len(self.years)):
                    self._offer(other, [option.equipment])

    def _offer(self, at: int, offers: Iterable[Design]) -> None:
        year, pool = self.years[at].year, self.pools[at]
        for equipment in [*offers] if at >= len(self.fixed) else ():
            if (own := year.own(equipment)) not in pool:
                self._offered[at][own] = None
                pallets = year.metamodel.fewest_hoped_for(own)
                pool[own] = Option(own, pallets, is_judged=False) if pallets else None

    def _settle(self) -> None:
        """Judge what is on the cheapest chain, until that is no cheaper than the best."""
        indifference = self.years[0].sizer.judge.indifference / self._costs.horizon
        while True:
            below, open_pools = self.best.cost * (1 - indifference), self.pools[len(self.fixed) :]
            options = [[*filter(None, pool.values())] for pool in open_pools]
            options = [*([each] for each in self.fixed), *options]
            if not (chain := cheapest_chain(options, self._costs, below)):
                return
            if unjudged := [at for at, each in enumerate(chain.options) if not each.is_judged]:
                self._judge(chain.options, unjudged[-1], below)
            else:
                self.best = chain

    def _judge(self, chain: Sequence[Option], at: int, below: float) -> None:
        """With no more pallets than leave this chain cheaper than `below`."""
        sizer, (equipment, least) = self.years[at].sizer, (chain[at].equipment, chain[at].pallets)

        def dearness(more: int) -> float:
            """It reaches 0 where so many more pallets are too dear."""
            options = [*chain[:at], Option(equipment, least + more), *chain[at + 1 :]]
            return 0.0 if self._chain(options).cost >= below else -1.0

        more = fewest(dearness, 1, sizer.judge.most_pallets(equipment) - least, concave=False)
        beyond = least + more if more else None
        limit = sizer.judge.cost(equipment, beyond) if beyond else math.inf
        sized = sizer.size(equipment, limit, sizer.known.get(self.best.options[at].equipment))
        hoped = Option(equipment, beyond, is_judged=False) if beyond else None
        self.pools[at][equipment] = Option(equipment, sized.pallets) if sized.passes else hoped

    def _chain(self, options: Sequence[Option]) -> Chain:
        chain = cheapest_chain([[each] for each in options], self._costs)
        assert chain
        return chain


def _climbed(
    year: SimulatedYear, starts: Sequence[Design], before: Design | None
) -> Sized[Design] | None:
    """It risks a deadlock only if nothing else passes."""

    def moves(sized: Sized[Design], below: float) -> Iterable[Move[Design]]:
        pallets = sized.pallets or year.year.metamodel.pallets(sized.equipment, None)
        near = year.moves(sized.equipment.with_pallets(pallets), below)
        return (move for move in near if not before or keeps(move.equipment, before))

    found = Descent(year.sizer).start(starts, moves)
    if found or year.risks_deadlock:
        return found
    year.risks_deadlock = True
    year.aim(year.reserve, year.bias)
    return _climbed(year, starts, before)
