"""Pallet pools that run unmanned: stage 1 and tuning against a brute force.

    python -m benchmarks.pools

The brute force simulates at length every choice of machines, stations, people and shift pattern
that could be cheaper than the tuned design. It fails if a target is missed.
"""

import math
import sys
import time
from itertools import product

import workbench
from benchmarks.tuning_quality import true_throughput
from tests.workbench.pools import both_patterns, gamma, pool
from workbench.models.design import from_file
from workbench.scenario import load_design

ONE_SHIFT = ["Mon-Fri 07:00-12:00, 12:30-15:30"]
WITH_SATURDAY = {"name": "Six days", "hours": ["Mon-Sat 07:00-15:30"], "cost": 82_000}


def weekly(parts):
    return {"parts": parts, "period": "168 h"}


POOLS = {
    "two patterns": both_patterns(),
    "dear pallets": both_patterns(pallet={"cost": 9_000}),
    "long cycles": pool(
        {"workload": 240, "time": gamma(0.3)},
        {"hours": ONE_SHIFT, "cost": 65_000, "alternative": [WITH_SATURDAY]},
        demand=weekly(130),
    ),
    "short cycles": both_patterns({"workload": 30}, demand=weekly(750), pallet={"cost": 800}),
    "breakdowns": both_patterns(
        {"failures": {"mtbf": 3000, "mttr": 120}}, maintenance={"crew": "Loaders"}
    ),
    "cheap pallets": both_patterns(demand=weekly(420), pallet={"cost": 1_000}),
}
MOST_ABOVE_MINIMUM, MOST_STAGE_ONE_ERROR, MOST_SECONDS = 0.01, 0.05, 20


def equipment(scenario):
    patterns = [None, *(shift.name for shift in scenario.crews[0].shifts[1:])]
    for machines, stations, people, pattern in product(range(1, 9), (1, 2, 3), (1, 2, 3), patterns):
        yield {
            "vehicles": 1,
            "stations": [
                {"name": "HMC", "machines": [machines]},
                {"name": "L/UL", "machines": [stations]},
            ],
            "crews": [{"name": "Loaders", "people": people, "alternative": pattern}],
        }


def true_minimum(scenario, best):
    """With unlimited buffers fewer pallets never make more, so each count is found by bisection."""
    demand, price = scenario.demand.parts, scenario.pallets.cost
    for keys in equipment(scenario):
        cost = from_file(scenario, load_design(keys | {"pallets": 1}, scenario)).cost - price
        too_few, most = 0, math.ceil((best - cost) / price) - 1
        pallets = most
        while pallets > too_few:
            if true_throughput(scenario, keys | {"pallets": pallets}, demand) >= demand:
                best, most = cost + price * pallets, pallets - 1
            else:
                too_few = pallets
            pallets = (too_few + most + 1) // 2
    return best


def report(name, keys):
    """Whether the pool meets every target."""
    scenario, start = workbench.load_scenario(keys), time.perf_counter()
    result = workbench.tune(scenario).data
    seconds, tuned, first = time.perf_counter() - start, result["tuned"], result["candidates"][0]
    least = true_minimum(scenario, tuned["cost"])
    above, off = tuned["cost"] / least - 1, first["cost"] / tuned["cost"] - 1
    error = first["analytic"]["throughput"] / first["simulated"]["throughput"] - 1
    print(
        f"{name:14} minimum {least:9,.0f}; tuned {tuned['cost']:9,.0f} ({above:+.1%}) in"
        f" {seconds:.0f} s; stage 1's cost {off:+.1%} and estimate {error:+.1%};"
        f" {tuned['equipment']}",
        flush=True,
    )
    is_close = above <= MOST_ABOVE_MINIMUM and max(abs(off), abs(error)) <= MOST_STAGE_ONE_ERROR
    return result["tuning"]["confirmed"] and is_close and seconds < MOST_SECONDS


if __name__ == "__main__":
    workbench.tune(pool(), time_limit=1)  # fills the caches
    missed = [name for name, keys in POOLS.items() if not report(name, keys)]
    sys.exit(f"MISSED on {', '.join(missed)}" if missed else 0)
