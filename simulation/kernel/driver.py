"""The Python side of the kernel: it supplies random numbers and reads the results."""

import math
from collections.abc import Callable

import numpy as np

from simulation.blueprint import Blueprint, blueprint
from simulation.engine import LogEntry, Totals
from simulation.kernel import pallet
from simulation.kernel.basics import MARGIN
from simulation.kernel.jit import entry_point, source_stamp
from simulation.kernel.records import Shop
from simulation.kernel.setup import LOOPS_PER_CALL, new_shop
from simulation.loads import loads
from simulation.plant import Group, Part, Plant, Step
from simulation.shapes import Floats
from simulation.start import start
from simulation.streams import sampler

_EVENTS_PER_ADVANCE = 500_000  # few enough for Ctrl-C to be felt at once


def _runner(stamp: str) -> Callable[[Shop, float, int], bool]:
    def run_shop(shop: Shop, until: float, most_events: int) -> bool:
        _ = stamp  # numba keys its cache on a function's closure
        return pallet.run(shop, until, most_events)

    return run_shop


_run, _private_cache = entry_point(_runner(source_stamp()))


def compile_kernel() -> str | None:
    """Compile the kernel or load it. Returns its cache folder, if that is a temporary one."""
    if not _run.signatures:
        any_plant = Plant((Group("", 1),), (Part("", 1, (Step(0, 1),)),), pallets=1, period=1)
        Kernel(blueprint(any_plant), 0, 0, traced=False).advance(0.0)
    return _private_cache


class Kernel:
    def __init__(self, layout: Blueprint, seed: int, replication: int, traced: bool) -> None:
        self._layout = layout
        self._shop = new_shop(layout, start(layout, seed, replication), traced)
        self._floor = self._shop.floor[0]
        self._rate = loads(layout.plant).rate
        self._samplers = [sampler(source, seed, replication) for source in layout.sources]

    @property
    def deadlock_time(self) -> float | None:
        time = float(self._floor["deadlock_time"])
        return time if time >= 0 else None

    def advance(self, until: float) -> bool:
        if self.deadlock_time is not None:
            return True
        self._top_up(loops=(until - self._floor["now"]) * self._rate)
        return bool(_run(self._shop, float(until), _EVENTS_PER_ADVANCE))

    def _top_up(self, loops: float) -> None:
        """Give each stream the draws for so many more loops, or as many as it has room for."""
        draws, cursors = self._shop.draws, self._shop.streams["cursor"]
        loops = min(loops + self._layout.plant.pallets, LOOPS_PER_CALL)
        first = 0
        for index, (cursor, _, end) in enumerate(self._shop.streams.tolist()):
            expected = loops * self._layout.usage[index]
            wanted = int(min(expected + 3 * math.sqrt(expected) + 3 * MARGIN, end - first))
            left, first = end - cursor, end
            if left < max(0.75 * wanted, 2 * MARGIN):
                draws[end - wanted : end - wanted + left] = draws[cursor:end]
                draws[end - wanted + left : end] = self._samplers[index](wanted - left)
                cursors[index] = end - wanted

    def take_loops(self) -> Floats:
        count, self._floor["loops"] = self._floor["loops"], 0
        return np.array(self._shop.loops[:count])

    def take_log(self) -> list[LogEntry]:
        count, self._floor["logged"] = self._floor["logged"], 0
        return [LogEntry(*entry) for entry in self._shop.log[:count].tolist()]

    def totals(self, now: float) -> Totals:
        servers, pallets, places = self._shop.servers, self._shop.pallets, self._shop.places
        time_in = servers["time_in"].copy()
        time_in[np.arange(len(servers)), servers["state"]] += now - servers["since"]
        present = np.bincount(pallets["counted_at"], now - pallets["since"], len(places))
        counts = (int(self._floor[name]) for name in ("operations", "stored", "store_peak"))
        return Totals(time_in, places["pallet_time"] + present, *counts)

    def waits(self) -> list[tuple[int, int, int]]:
        following, places = self._shop.links["next"].tolist(), self._shop.pallets["place"].tolist()
        found = []
        for group, head in enumerate(self._shop.places["waiting"][: self._layout.store].tolist()):
            node = following[head]
            while node != head:
                found.append((node, places[node], group))
                node = following[node]
        return found
