"""Tuning's use of the shared descent: where it starts, which moves it makes, and for how long."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

import numpy as np

import simulation
from sizing_core.descent import Descent, Moves
from sizing_core.moves import Move
from sizing_core.pallets import Sized, Sizer
from sizing_core.shortlist import Shortlist
from sizing_core.stopping import Stopper
from workbench.models.design import Design
from workbench.models.simulator import Simulator
from workbench.tuning.fixtures import fixture_moves
from workbench.tuning.judge import SimulationJudge, Trial
from workbench.tuning.metamodel import Metamodel
from workbench.tuning.moves import ShopMoves
from workbench.tuning.sampling import Sampler
from workbench.tuning.steps import has_steps_placed

_LEADERS = 3
"""Stage 1's designs that join the moves, and the search's own that a new target starts from."""

_EVENTS = 2e7
"""For the coarse moves of one descent, and again for the fine ones, at the usual precision: some
seconds. Near misses never run out, so something must end it. Each second look adds as much."""


class Search:
    """`best` has its pallets. `is_exhausted` says that effort left no move untried."""

    def __init__(
        self,
        simulator: Simulator,
        sampler: Sampler,
        metamodel: Metamodel,
        stopper: Stopper,
        starts: Sequence[Design],
    ) -> None:
        self._sampler, self._metamodel, self._stopper = sampler, metamodel, stopper
        self._moves, self._progress = ShopMoves(simulator.scenario, metamodel), simulator.progress
        self._starts = [self._moves.adopt(each.network, each) for each in starts]
        self._scale = max(simulation.Settings.precision / simulator.settings.precision, 1) ** 2
        self._leaders: Shortlist[Sized[Design]] = Shortlist(_LEADERS, _cost, _outline)
        self._risks_deadlock = False
        self._on_time = starts[0] if starts and simulator.scenario.demand.on_time else None
        self._sized: Mapping[Design, Sized[Design]] = {}
        self.trials: dict[Design, Trial] = {}
        self.ruled_out: set[Design] = set()
        self.is_exhausted = True

    @property
    def best(self) -> Design | None:
        best = self._descent.best
        return best.equipment.with_pallets(best.pallets) if best else None

    def aim(
        self,
        reserve: float,
        bias: Callable[[Design], float] = lambda _: 0.0,
        confirmed: Design | None = None,
    ) -> Design | None:
        """Find a design with so much to spare, given that the runs flatter each by its `bias`.

        It must cost less than one that is `confirmed`. Of designs that differ only in small things,
        just the best so far is judged again. The cheapest of many would mostly be the luckiest, and
        then fail its confirmation.
        """
        known = [each.equipment for each in (*self._leaders.entries, *self._nearest())]
        if confirmed and (own := confirmed.with_pallets(0)) in self._sized:
            known.append(own)
        below = confirmed.cost if confirmed else math.inf
        self._leaders = Shortlist(_LEADERS, _cost, _outline)
        for risk in (self._risks_deadlock, True) if below == math.inf else (self._risks_deadlock,):
            terms = self._sampler, self._metamodel, self._enter, reserve, bias, risk
            judge, self._risks_deadlock = SimulationJudge(*terms), risk
            judge.on_time = self._on_time
            self._descent = Descent(
                Sizer(judge), self._leaders.offer, below * (1 - judge.indifference)
            )
            self._sized = self._descent.sized
            starts = [*known, *self._first_starts()]
            if self._descent.start(starts, self._coarse if below == math.inf else None):
                break
        return self.best

    def descend(self, second_looks: int = 0, finely: bool = True) -> None:
        """Coarse moves first, since a machine is worth more than all the places of the buffers."""
        self._improve(self._coarse, second_looks)
        if finely:
            self._improve(self._fine)
        self.ruled_out |= {key for key, each in self._sized.items() if not each.pallets}

    def _improve(self, moves: Moves[Design], second_looks: int = 0) -> None:
        events = self._scale * self._sampler.weight * _EVENTS * (1 + second_looks)
        with self._stopper.allowing(events) as allowance:
            self._descent.improve(moves, second_looks)
        self.is_exhausted &= not allowance.is_spent

    def _nearest(self) -> list[Sized[Design]]:
        """The nearest misses that have outlines of their own."""
        passed = {_outline(each) for each in self._leaders.entries}
        nearest: Shortlist[Sized[Design]] = Shortlist(_LEADERS, lambda s: -s.margin, _outline)
        for each in self._sized.values():
            if each.pallets and not each.passes and _outline(each) not in passed:
                nearest.offer(each)
        return nearest.entries

    def _first_starts(self) -> list[Design]:
        """Stage 1's design, and the least equipment that has the capacity."""
        if self._on_time:  # those are for the average demand, and the starts are for the peak
            return self._starts
        proposed = self._metamodel.proposals(1)
        networks = filter(has_steps_placed, (*proposed, self._metamodel.smallest()))
        own = (self._moves.adopt(each, None) for each in networks)
        return [*self._starts, *own]

    def _coarse(self, sized: Sized[Design], below: float) -> Iterator[Move[Design]]:
        equipment = sized.equipment
        design = equipment.with_pallets(sized.pallets or self._metamodel.pallets(equipment, None))
        if sized.passes or (below == math.inf and sized.margin > -1):
            yield from self._moves.proposals(
                design, 1 + sized.margin, _LEADERS if sized.passes else 1
            )
        if sized.passes:
            yield from self._moves.roomy(below)
        yield from self._moves.coarse(design, below)
        if sized.pallets and design.fixtures and (runs := self._sampler.sample(design, 0).fixtures):
            yield from fixture_moves(design, *np.mean(runs, axis=0).T)

    def _fine(self, sized: Sized[Design], below: float) -> Iterator[Move[Design]]:
        yield from self._moves.fine(sized.equipment.with_pallets(sized.pallets))

    def _enter(self, trial: Trial) -> None:
        self.trials[trial.design] = trial
        self._on_time = trial.design if self._on_time and trial.passed else self._on_time
        self._progress(f"Tuning: {len(self.trials):,} designs tried", None)


def machines_of(design: Design) -> tuple[tuple[str, int], ...]:
    """Each machine type's make and count."""
    return tuple((make.name, sum(design.machines(role))) for role, make in enumerate(design.makes))


def _cost(sized: Sized[Design]) -> float:
    return sized.cost


def _outline(sized: Sized[Design]) -> Hashable:
    design = sized.equipment
    return machines_of(design), design.vehicles, design.batch, design.network.teams
