"""The search that a capable engineer would write: NumPy, SLSQP and the pooling bound.

It is the yardstick for `bnb`, and shares no numerical code with it.
"""

import heapq
import math
import time
from itertools import combinations_with_replacement, product

import numpy as np
from scipy.optimize import minimize

import analytic


def cheapest(problem: analytic.Problem, seconds: float) -> float | None:
    """The minimum cost, for one make per role, AGVs and batches of 1. None if time runs out."""
    deadline = time.process_time() + seconds
    [transport] = problem.transports
    makes = [role.makes[0] for role in problem.roles] + [transport.as_make(1)]
    scale = [problem.demand / make.available for make in makes]
    loads = [make.workload * factor for make, factor in zip(makes, scale, strict=True)]
    first = tuple(max(m.groups, math.floor(load) + 1) for m, load in zip(makes, loads, strict=True))
    price, fewest = transport.pallet.price(1), math.ceil(sum(loads))

    def cost(counts, pallets):
        return sum(m.cost * n for m, n in zip(makes, counts, strict=True)) + price * pallets

    # Count vectors come up in order of cost, each with the fewest pallets that pooling allows.
    # One that fails goes back with one pallet more, so the first to pass is the cheapest.
    heap, seen = [(cost(first, fewest), first, fewest, False)], {first}
    while time.process_time() < deadline:
        spent, counts, pallets, bounded = heapq.heappop(heap)
        if not bounded:
            for role in range(len(makes)):
                more = tuple(n + (i == role) for i, n in enumerate(counts))
                if more not in seen:
                    seen.add(more)
                    heapq.heappush(heap, (cost(more, fewest), more, fewest, False))
            while _ratio(loads, counts, pallets) < 1 - 1e-9:
                pallets += 1
        elif _meets(makes, scale, counts, pallets):
            return spent
        else:
            pallets += 1
        heapq.heappush(heap, (cost(counts, pallets), counts, pallets, True))
    return None


def _ratio(loads, servers, pallets):
    """Throughput over demand."""
    weights, busy = np.ones(1), np.arange(1, pallets + 1)
    for load, count in zip(loads, servers, strict=True):
        own = np.concatenate(([1.0], np.cumprod(load / np.minimum(busy, count))))
        weights = np.convolve(weights, own)[: pallets + 1]
    return weights[-2] / weights[-1]


def _meets(makes, scale, counts, pallets):
    owner = np.repeat(np.arange(len(makes)), [make.groups for make in makes])
    totals = np.array([make.workload for make in makes]) * scale
    free = np.array([make.groups > 1 for make in makes])[owner]  # the loads that can be split
    lows = (np.concatenate([make.lows for make in makes]) * np.array(scale)[owner])[free]
    highs = (np.concatenate([make.highs for make in makes]) * np.array(scale)[owner])[free]
    split = np.unique(owner[free])
    sums = (owner[free] == split[:, None]).astype(float)
    constraint = {"type": "eq", "fun": lambda x: sums @ x - totals[split], "jac": lambda x: sums}
    for grouping in product(*map(_groupings, makes, scale, counts)):
        servers = np.concatenate(grouping)
        loads = totals[owner] * servers / np.array(counts)[owner]

        def loss(x, loads=loads, servers=servers):
            loads[free] = x
            return -_ratio(loads, servers, pallets)

        best = minimize(
            loss,
            np.clip(loads[free], lows, highs),
            method="SLSQP",
            bounds=list(zip(lows, highs, strict=True)),
            constraints=constraint,
            options={"ftol": 1e-9},
        )
        if best.success and -best.fun >= 1 - 1e-9:
            return True
    return False


def _groupings(make, scale, count):
    """Those with room for the load."""
    return [
        sizes
        for sizes in combinations_with_replacement(range(count, 0, -1), make.groups)
        if sum(sizes) == count
        and min(sizes) > make.lows[0] * scale
        and sum(min(size, make.highs[0] * scale) for size in sizes) >= make.workload * scale - 1e-9
    ]
