"""The Python side of the kernel: it supplies random numbers and reads the results."""

import math

import numpy as np

from simulation.engine import LogEntry, Totals
from simulation.kernel import pallet
from simulation.kernel.arrays import LOOPS_PER_CALL, SPARE_DRAWS, new_shop, with_loops
from simulation.kernel.jit import entry_point
from simulation.kernel.order_tables import OrderTables, take_delivered
from simulation.kernel.records import Shop
from simulation.kernel.reference import by_reference
from simulation.measurement.week import time_by_segment
from simulation.model.codes import NOBODY
from simulation.model.distributions import Floats
from simulation.model.flat_plant import FlatPlant, flatten
from simulation.model.initial_state import initial_state
from simulation.model.loads import loads
from simulation.model.plant import Group, Part, Plant, Step

_EVENTS_PER_ADVANCE = 500_000  # few enough for Ctrl-C to be felt at once
_MOST_STEPS = 1 << 20  # drawn at once, which bounds the memory that very long routes take


def _run_shop(shop: Shop, until: float, most_events: int) -> bool:
    return pallet.run(by_reference(shop), until, most_events)


_run, _private_cache = entry_point(_run_shop)


def compile_kernel() -> str | None:
    """Compile the kernel or load it. Returns its cache folder, if that is a temporary one."""
    if not _run.signatures:
        any_plant = Plant((Group("", 1),), (Part("", 1, (Step(0, 1),)),), pallets=1, period=1)
        Kernel(flatten(any_plant), 0, 0, traced=False).advance(0.0)
    return _private_cache


def worth_compiling_ahead() -> bool:
    """Whether the kernel has yet to be compiled, into a cache that other processes share."""
    shared = not _private_cache and hasattr(_run._cache, "_cache_file")
    return shared and not _run.signatures and not _run._cache._cache_file._load_index()


class Kernel:
    def __init__(self, flat: FlatPlant, seed: int, replication: int, traced: bool) -> None:
        self._flat = flat
        first = initial_state(flat, seed, replication)
        self._shop = new_shop(flat, first, traced)
        self._floor = self._shop.floor[0]
        self._rate = loads(flat.plant).rate
        self._samplers = [source.sampler(seed, replication) for source in flat.sources]
        self._later_loops = first.later_loops
        self._orders = OrderTables(first.orders) if first.orders else None
        self._needs_orders = True

    @property
    def deadlock_time(self) -> float | None:
        time = float(self._floor["deadlock_time"])
        return time if time >= 0 else None

    @property
    def end_time(self) -> float | None:
        time = float(self._floor["end_time"])
        return time if time >= 0 else None

    @property
    def idle_pallets(self) -> int:
        return int(self._floor["idle"])

    def advance(self, until: float) -> bool:
        if self.end_time is not None:
            return True
        self._top_up(loops=(until - self._floor["now"]) * self._rate)
        horizon = until
        if self._orders:
            if self._needs_orders:
                self._shop = self._orders.extended(self._shop)
            horizon = min(until, self._orders.horizon(self._shop))
        reached = bool(_run(self._shop, float(horizon), _EVENTS_PER_ADVANCE))
        self._needs_orders = reached and horizon < until
        return reached and horizon == until

    def _top_up(self, loops: float) -> None:
        """Supply the loops and draws for so many more loops, or as many as there is room for."""
        draws, cursors = self._shop.draws, self._shop.streams["cursor"]
        pallets, first = self._flat.plant.pallets, 0
        loops = min(loops + pallets, LOOPS_PER_CALL, _MOST_STEPS / self._shop.routes.shape[1])
        left = len(self._shop.loops.parts) - self._floor["loop"] - self._floor["loop_reserve"]
        if left < 0.75 * loops and not self._orders:
            self._shop = with_loops(self._shop, self._later_loops(math.ceil(loops - left)))
        for index, (cursor, end, reserve) in enumerate(self._shop.streams.tolist()):
            expected = loops * self._flat.sources[index].usage
            wanted = min(int(expected + 3 * expected**0.5) + reserve + SPARE_DRAWS, end - first)
            left, first = end - cursor, end
            if left < reserve + 0.75 * (wanted - reserve):
                draws[end - wanted : end - wanted + left] = draws[cursor:end]
                draws[end - wanted + left : end] = self._samplers[index](wanted - left)
                cursors[index] = end - wanted

    def take_loops(self) -> Floats:
        count, self._floor["ended"] = self._floor["ended"], 0
        return np.array(self._shop.ended[:count])

    def take_orders(self) -> Floats:
        return take_delivered(self._shop)

    def take_log(self) -> list[LogEntry]:
        count, self._floor["logged"] = self._floor["logged"], 0
        return [LogEntry(*entry) for entry in self._shop.log[:count].tolist()]

    def totals(self, now: float) -> Totals:
        servers, pallets, places = self._shop.servers, self._shop.pallets, self._shop.places
        time_in = servers["time_in"].copy()
        time_in[np.arange(len(servers)), servers["state"]] += now - servers["since"]
        present = np.bincount(pallets["counted_at"], now - pallets["since"], len(places))
        pools = self._shop.resources
        span = now - pools["since"]
        used, waited = pools["in_use"] * span, pools["waiting"] * span
        sums = pools["use_time"] + used, pools["wait_time"] + waited, pools["requests"]
        rows, first_fixture = np.stack([*sums, pools["idle_time"]], 1), len(self._flat.resources)
        if (idle := self.idle_pallets) and (wanted := self._floor["wanted"]) != NOBODY:
            rows[wanted, -1] += idle * (now - self._floor["idle_since"])
        people, fixtures = rows[:first_fixture, :-1], rows[first_fixture:]
        week_time = time_by_segment(self._flat, self._shop.week_sums, now)
        counts = (int(self._floor[name]) for name in ("operations", "stored", "store_peak"))
        pallet_time, repair_time = places["pallet_time"] + present, servers["repair_time"].copy()
        clampings = self._shop.clampings[:-1]
        between_time = clampings["between_time"] + clampings["between"] * now
        times = time_in, repair_time, pallet_time, people, fixtures, between_time, week_time
        return Totals(*times, self._shop.taken.copy(), *counts)

    def waits(self) -> list[tuple[int, int, int]]:
        following, places = self._shop.links["next"].tolist(), self._shop.pallets["place"].tolist()
        found = []
        for group, head in enumerate(self._shop.places["waiting"][: self._flat.store].tolist()):
            node = following[head]
            while node != head:
                found.append((node, places[node], group))
                node = following[node]
        return found
