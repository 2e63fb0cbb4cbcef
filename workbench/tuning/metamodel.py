"""The CQN, corrected by the runs so far. It proposes designs and pallet counts, and decides none.

Two factors correct it. `queueing` scales the pallets that wait, as against those being worked on:
about cv squared where variability is all that differs. `output` scales throughput, for what
blocking and scarce repairers take away.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

import analytic
from analytic.jit import Floats
from analytic.network import balanced_cell, best_split, throughput_curve
from analytic.problem import MOST_PALLETS
from workbench.models.design import Design
from workbench.tuning.sampling import Sample

_QUEUEING = np.geomspace(0.01, 10, 46)
_SECONDS_TO_PROPOSE = 3.0


class Metamodel:
    def __init__(self, problem: analytic.Problem, batch: int | None) -> None:
        self.problem, self.batches = problem, [batch] if batch else list(problem.batches)
        self.queueing = self.output = 1.0
        self._predicted: dict[Design, Floats] = {}  # for each value in _QUEUEING

    def learn(self, samples: Iterable[Sample], focus: Design) -> None:
        """Fit the factors by least squares, above all near demand and on `focus`'s equipment."""
        demand = self.problem.demand
        usable = [sample for sample in samples if sample.mean > 0]
        if not usable:
            return
        for sample in usable:
            if sample.design not in self._predicted:
                design = sample.design.network
                row = [_throughput(design, queueing) for queueing in _QUEUEING]
                self._predicted[sample.design] = np.array(row) / demand
        predicted = np.array([self._predicted[sample.design] for sample in usable])
        seen = np.array([[sample.mean / demand] for sample in usable])
        ours = [[sample.design.network.cells == focus.network.cells] for sample in usable]
        weights = np.where(ours, 20, 1) / (1 + (30 * (seen - 1)) ** 2)
        prior = 0.05 * weights.max()  # unless the runs say otherwise, no output is lost
        outputs = ((weights * predicted * seen).sum(0) + prior) / (
            (weights * predicted**2).sum(0) + prior
        )
        errors = (weights * (outputs * predicted - seen) ** 2).sum(0) + prior * (outputs - 1) ** 2
        best = int(errors.argmin())
        self.queueing, self.output = float(_QUEUEING[best]), float(outputs[best])

    def throughput(self, design: Design) -> float:
        return self.output * _throughput(design.network, self.queueing)

    def gain(self, design: Design) -> float:
        """The throughput that one pallet is worth, about here."""
        fewer, more = (design.with_pallets(design.pallets + step) for step in (-1, 1))
        return (self.throughput(more) - self.throughput(fewer)) / 2

    def pallets(self, design: Design, target: float) -> int | None:
        """The pallets with which this equipment should reach the target; None if none should."""
        pallets, throughputs = _corrected(design.network, self.queueing)
        if self.output * throughputs[-1] < target:
            return None
        return max(1, int(np.ceil(np.interp(target / self.output, throughputs, pallets) - 1e-6)))

    def split(self, design: analytic.Design) -> analytic.Design:
        """The design with the split that the CQN finds best when it just meets demand."""
        cells = tuple(balanced_cell(cell.make, cell.machines) for cell in design.cells)
        design = replace(design, cells=cells, pallets=0)
        curve = _curve(design)[0]
        pallets = min(int(np.searchsorted(curve, self.problem.demand)) + 1, len(curve))
        return replace(best_split(replace(design, pallets=pallets)), pallets=0)

    def designs(self, target: float, count: int) -> list[analytic.Design]:
        """Stage 1 again, with waiting pallets priced as they now seem to be needed.

        The limits on pallets and vehicles are lifted, as the shop may need fewer than the CQN.
        """
        originals = {
            replace(t, max_count=None, pallet=self._repriced(t.pallet)): t
            for t in self.problem.transports
        }
        problem = analytic.Problem(target / self.output, self.problem.roles, tuple(originals))
        outcome = analytic.search(
            problem, top=count, batches=self.batches, time_limit=_SECONDS_TO_PROPOSE
        )
        if outcome.stopped == "interrupted":
            raise KeyboardInterrupt
        return [self.split(_within(found, originals[found.transport])) for found in outcome.designs]

    def _repriced(self, pallet: analytic.Pallet) -> analytic.Pallet:
        return analytic.Pallet(pallet.cost * self.queueing, pallet.wip_cost * self.queueing)


def _within(design: analytic.Design, transport: analytic.Transport) -> analytic.Design:
    vehicles = min(design.vehicles, transport.max_count or design.vehicles)
    return replace(design, transport=transport, vehicles=vehicles)


def _throughput(design: analytic.Design, queueing: float) -> float:
    pallets, throughputs = _corrected(design, queueing)
    return float(np.interp(design.pallets, pallets, throughputs))


def _corrected(design: analytic.Design, queueing: float) -> tuple[Floats, Floats]:
    throughputs, working = _curve(replace(design, pallets=0))
    return working + queueing * (np.arange(1, len(working) + 1) - working), throughputs


@lru_cache(maxsize=2048)
def _curve(design: analytic.Design) -> tuple[Floats, Floats]:
    """The CQN's throughput with 1, 2, ... pallets, and how many of them are being worked on."""
    cells: Sequence[analytic.Cell] = (*design.cells, design.fleet)
    periods = sum(cell.make.workload / cell.make.available for cell in cells)
    size = min(400 + int(12 * periods * design.capacity), MOST_PALLETS)
    throughputs = np.maximum.accumulate(throughput_curve(design, size))
    return throughputs, throughputs * periods
