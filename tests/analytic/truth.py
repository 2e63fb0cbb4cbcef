"""References that share no code with `analytic`: exact arithmetic and a brute-force search."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
from scipy.optimize import minimize_scalar


def exact_weights(stations, pallets):
    """G(0..pallets) from the definition, for (time, servers) pairs."""
    total = [Fraction(1)] + [Fraction(0)] * pallets
    for time, servers in stations:
        own = _exact_station(time, servers, pallets)
        total = [sum(own[k] * total[n - k] for k in range(n + 1)) for n in range(pallets + 1)]
    return total


def _exact_station(time, servers, pallets):
    own = [Fraction(1)]
    for k in range(1, pallets + 1):
        own.append(own[-1] * Fraction(time) / min(k, servers))
    return own


def exact_throughput(stations, pallets):
    weights = exact_weights(stations, pallets)
    return weights[-2] / weights[-1]


def exact_queue(stations, index, pallets):
    rest = exact_weights(stations[:index] + stations[index + 1 :], pallets)
    own = _exact_station(*stations[index], pallets)
    chances = [own[k] * rest[pallets - k] for k in range(pallets + 1)]
    return sum(k * chance for k, chance in enumerate(chances)) / sum(chances)


def stations_of(design):
    """Periods per part, and servers, straight from a design's fields."""
    stations = [
        (workload / cell.make.available, machines)
        for cell in design.cells
        for workload, machines in zip(cell.workloads, cell.machines, strict=True)
    ]
    transport = design.transport
    time = transport.workloads[design.batch - 1] / design.batch / transport.available
    return [*stations, (time, design.vehicles if transport.kind == "agv" else design.pallets)]


def plain_throughput(stations, pallets):
    scale = max(time / servers for time, servers in stations)
    total = np.ones(1)
    for time, servers in stations:
        steps = time / scale / np.minimum(np.arange(1, pallets + 1), servers)
        total = np.convolve(total, np.cumprod([1.0, *steps]))[: pallets + 1]
    return total[-2] / total[-1] / scale


def check_design(problem, design):
    """Assert constraints (5) to (8) and the count limits."""
    assert plain_throughput(stations_of(design), design.pallets) >= problem.demand * (1 - 2e-9)
    assert design.pallets <= design.transport.pallet.most
    if design.transport.kind == "agv":
        assert design.transport.min_count <= design.vehicles
        assert design.vehicles <= (design.transport.max_count or math.inf)
    for role, cell in zip(problem.roles, design.cells, strict=True):
        make = cell.make
        assert make in role.makes
        assert len(cell.machines) == make.groups
        assert min(cell.machines) >= 1
        assert make.min_count <= cell.count <= (make.max_count or math.inf)
        assert math.isclose(sum(cell.workloads), make.workload, rel_tol=1e-9)
        for workload, low, high in zip(cell.workloads, make.lows, make.highs, strict=True):
            assert low <= workload <= high


def brute_force(problem, top):
    """The costs of the best candidates. Every count needs a limit; one type may have two groups."""
    best = {}
    for transport in problem.transports:
        fleets = range(1, transport.max_count + 1) if transport.kind == "agv" else [0]
        for batch, vehicles, bought in product(
            range(1, len(transport.workloads) + 1),
            fleets,
            product(*map(_purchases, problem.roles)),
        ):
            time = transport.workloads[batch - 1] / batch / transport.available
            pallets = _fewest(
                problem.demand, bought, (time, vehicles or 999), transport.pallet.most
            )
            if pallets:
                cost = sum(make.cost * sum(machines) + make.fixed_cost for make, machines in bought)
                cost += transport.cost * (vehicles or transport.kind == "conveyor")
                cost += (transport.pallet.cost + transport.pallet.wip_cost * batch) * pallets
                counts = [
                    (make.name, 0 if role.support else sum(machines))
                    for role, (make, machines) in zip(problem.roles, bought, strict=True)
                ]
                key = (transport.name, batch, *counts)
                best[key] = min(cost, best.get(key, math.inf))
    return sorted(best.values())[:top]


def _purchases(role):
    return [
        (make, machines)
        for make in role.makes
        for machines in product(range(1, make.max_count + 1), repeat=make.groups)
        if make.min_count <= sum(machines) <= make.max_count
    ]


def _fewest(demand, bought, fleet, most):
    def meets(pallets):
        return _best_throughput(bought, fleet, pallets) >= demand * (1 - 1e-9)

    if not meets(most):
        return None
    low, high = 0, most
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if meets(middle) else (middle, high)
    return high


def _best_throughput(bought, fleet, pallets):
    fixed = [(m.workload / m.available, counts[0]) for m, counts in bought if m.groups == 1]
    split = [(make, counts) for make, counts in bought if make.groups == 2]
    if not split:
        return plain_throughput([*fixed, fleet], pallets)
    [(make, counts)] = split

    def at(first):
        times = (first / make.available, (make.workload - first) / make.available)
        return plain_throughput([*fixed, fleet, *zip(times, counts, strict=True)], pallets)

    low = max(make.lows[0], make.workload - make.highs[1])
    high = min(make.highs[0], make.workload - make.lows[1])
    grid = np.linspace(low, high, 7)  # the grid makes no use of the one-peak conjecture
    values = [at(first) for first in grid]
    peak = int(np.argmax(values))
    around = (grid[max(peak - 1, 0)], grid[min(peak + 1, 6)] + 1e-12)
    return max(values[peak], -minimize_scalar(lambda x: -at(x), bounds=around).fun)
