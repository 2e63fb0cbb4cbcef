"""Which loop a free pallet takes, in a plant with fixtures or clampings and work always waiting.

Loops are opened in turn, and each then asks for its fixture. A fixture that comes free comes with
a free pallet, and both go to the oldest loop that waits for it. Otherwise a pallet opens loops
until one can start, but never more than `open_orders` from the oldest that still waits. So a
scarce fixture stops all parts, and the mix that is made is the mix that was asked for.
"""

from collections import deque
from collections.abc import Iterator
from functools import partial

import simpy

from simulation.model.plant import Plant
from simulation.shop.dispatcher import Dispatcher, FreePallet, Loop


class LoopSequence(Dispatcher):
    def __init__(self, env: simpy.Environment, plant: Plant, loops: Iterator[Loop]) -> None:
        super().__init__(env, plant)
        self.loops, self.open_orders = loops, plant.open_orders
        # By clamping: the parts that the one before has done and that no loop has claimed, and the
        # loops that are held until theirs are in stock.
        self.stock = [0.0] * len(plant.parts)
        self.held: list[deque[Loop]] = [deque() for _ in plant.parts]
        self.due: deque[Loop] = deque()  # were held, and are opened before any new loop
        self.waiting: dict[int, Loop] = {}  # for a fixture, by their turns
        self.turns = 0
        self.granted: Loop | None = None  # has its fixture, and is about to get a pallet

    def close(self, pallet: FreePallet) -> None:
        """Its fixture comes free, and its parts go on to their next clamping."""
        self.count_idle_time()
        part, (_, good) = pallet.part, pallet.load
        done, *others = self.clampings[part : part + 2]
        if done.fixture:
            done.fixture.release()
        if others and others[0].follows:
            self.stock[part + 1] += good
            others[0].count_between(good, self.env.now)
            while self.held[part + 1] and self._claim_parts(part + 1):
                self.due.append(self.held[part + 1].popleft())

    def start_loop(self, pallet: FreePallet) -> bool:
        while self.granted is None:
            oldest = next(iter(self.waiting), self.turns)
            if self.turns - oldest >= self.open_orders:
                self.wanted = self.clampings[self.waiting[oldest][0]].fixture
                return False
            turn, self.turns = self.turns, self.turns + 1
            part, _, _ = self.waiting[turn] = self.due.popleft() if self.due else self._read_on()
            if fixture := self.clampings[part].fixture:
                fixture.request(partial(self._grant, turn))
            else:
                self._grant(turn)
        loop, self.granted = self.granted, None
        if (clamping := self.clampings[loop[0]]).follows:
            clamping.count_between(-clamping.batch, self.env.now)
        pallet.start_loop(loop)
        return True

    def _grant(self, turn: int) -> None:
        self.granted = self.waiting.pop(turn)

    def _read_on(self) -> Loop:
        """The next loop whose parts are there."""
        while True:
            part, _, _ = loop = next(self.loops)
            if not self.clampings[part].follows or self._claim_parts(part):
                return loop
            self.held[part].append(loop)

    def _claim_parts(self, part: int) -> bool:
        if self.stock[part] < self.clampings[part].batch:
            return False
        self.stock[part] -= self.clampings[part].batch
        return True
