"""The cheapest additions found with which a design meets demand where an input is worse.

It is a greedy search over the tuner's steps upward, and sells nothing. Each round tries every step
with the fewest pallets that it needs, and goes on from the one that falls least short. It ends one
round after the first success, since two small steps may cost less than a large one.
"""

import math
from statistics import fmean

import simulation
from workbench.models.design import Design
from workbench.models.needs import needs
from workbench.models.problem import problem_of
from workbench.models.resources import PALLETS, STORE, Kind, Resource
from workbench.studies.stress.comparison import LOCKED, Comparison
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.neighbours import Neighbours
from workbench.tuning.pallets import fewest_pallets

_ROUNDS = 4
"""Steps beyond those that capacity forces. A design that needs more should be tuned afresh."""

_MOST_PALLETS = 3
"""Times as many as the design has."""

_PALLET_STEPS = 20
"""Pallets are counted to this part of their number. Short runs cannot tell closer counts apart."""


def cheapest_purchase(comparison: Comparison, design: Design) -> Design | None:
    """`design` is the comparison's own, in the worse scenario."""
    return _Search(comparison, design).run()


class _Search:
    def __init__(self, comparison: Comparison, design: Design) -> None:
        self._comparison, self._design = comparison, design
        self._metamodel = Metamodel(problem_of(design.scenario), design.batch, comparison.stopper)
        self._neighbours = Neighbours(design.scenario, self._metamodel)
        self._best: Design | None = None
        self._could_lock = _can_lock(needs(design)[0].plant)

    @property
    def _limit(self) -> float:
        return self._best.cost if self._best else math.inf

    def run(self) -> Design | None:
        start = self._with_capacity(self._design)
        if start is None:
            return None
        self._try(start)
        for _ in range(_ROUNDS):
            had_one = self._best is not None
            steps = sorted(self._upward(start), key=lambda each: each.cost)
            excesses = {each: self._try(each) for each in steps}
            short = [each for each in steps if -math.inf < excesses[each] < 0]
            short = [each for each in short if each.cost < self._limit]
            if not short or had_one:
                break
            start = max(short, key=excesses.__getitem__)
        return self._best

    def _upward(self, design: Design) -> list[Design]:
        """The tuner's steps leave the pallets open, and some the store too."""
        steps = (
            each.with_counts({STORE: design.counts.get(STORE), **each.counts})
            for each in self._neighbours.upward(design)
        )
        steps = (each.with_pallets(design.pallets) for each in steps)
        return [each for each in steps if each.cost >= design.cost]

    def _with_capacity(self, design: Design) -> Design | None:
        """With the machines that the work needs in any case. None if a limit bars them."""
        for role, cell in enumerate(design.network.cells):
            fewest = self._metamodel.duty(cell.make).fewest
            while (count := sum(design.machines(role))) < fewest:
                steps = self._upward(design) if count + 1 == fewest else []
                more = [each for each in steps if sum(each.machines(role)) > count]
                loads = [w / n for w, n in zip(cell.workloads, design.machines(role), strict=True)]
                busiest = Resource(Kind.MACHINES, role, loads.index(max(loads)))
                if (grown := more[0] if more else design.stepped([busiest], 1)) is None:
                    return None
                design = grown
        return design

    def _try(self, equipment: Design) -> float:
        """Keep it if some number of pallets makes it the best so far. Gives its highest excess."""
        excesses, own = [-math.inf], equipment.pallets
        counts = range(0, (_MOST_PALLETS - 1) * own + 1, 1 + own // _PALLET_STEPS)
        grown = (_with_more_pallets(equipment, more) for more in counts)
        options = [each for each in grown if each and each.cost < self._limit]

        def excess(number: int) -> float | None:
            excesses.append(self._excess(options[number - 1]))
            is_slow = any(need.throughput > need.demand for need in needs(options[number - 1]))
            too_many = excesses[-1] == -math.inf or (is_slow and excesses[-1] < 0)
            return None if too_many else excesses[-1]

        # It starts from the most, so that a hopeless step takes one look.
        if number := fewest_pallets(excess, len(options), len(options)):
            self._best = options[number - 1]
        return max(excesses)

    def _excess(self, design: Design) -> float:
        """Its cover beyond 1 and the doubt about that, from as few runs as settle the sign.

        A purchase must not bring in a risk of deadlock, which short runs might not show.
        """
        comparison, needed = self._comparison, needs(design)
        runs, size = comparison.rough, comparison.size
        if _can_lock(needed[0].plant) and not self._could_lock:
            return -math.inf
        while True:
            if (cover := fmean(comparison.covers(needed, runs))) == LOCKED:
                return -math.inf
            excess = cover - 1 - comparison.doubt
            if runs == size or abs(excess) > comparison.resolution * math.sqrt(size / runs) / 2:
                return excess
            runs = min(2 * runs, size)


def _can_lock(plant: simulation.Plant) -> bool:
    safe = simulation.safe_pallets(plant)
    return safe is not None and plant.pallets > safe


def _with_more_pallets(design: Design, more: int) -> Design | None:
    """A store that is bought by the place grows with them, if a full buffer could fill it."""
    if not more:
        return design
    is_sized = STORE in design.counts and design.items(STORE) and design.can_block
    stored = design.stepped([PALLETS, STORE], more) if is_sized else None
    return stored or design.stepped([PALLETS], more)
