"""Stage 1 on large plants, with 10 s each on one core: the two shipped ones and random others.

    python -m benchmarks.search_scale [PLANTS OF EACH KIND]

"Free" plants have no workload bounds, which leaves far more groupings to rule out.
"""

import random
import resource
import sys
import time

import analytic
from workbench import load_scenario
from workbench.models.problem import problem_of

SIZES = {12: (403, 31, 4), 20: (813, 47, 5)}  # types: demand, groups, most groups of one type


def random_plant(types, seed, bounded):
    demand, total, most = SIZES[types]
    chance = random.Random(seed)
    groups = [1] * types
    while sum(groups) < total:
        index = chance.randrange(types)
        groups[index] += groups[index] < most
    machines = []
    for index, count in enumerate(groups):
        work = round(chance.uniform(5, 28), 1)
        machine = {"name": f"M{index}", "workload": work, "groups": count}
        machine["cost"] = 1000 * chance.randint(10, 120)
        low, high = chance.uniform(0.1, 0.9), chance.uniform(1.15, 2.5)
        if bounded and count > 1:
            machine["min_workload"] = round(work / count * low, 1)
            machine["max_workload"] = min(work, round(work / count * high + 0.05, 1))
        machines.append(machine)
    return {
        "demand": {"parts": demand, "period": 960},
        "machine": machines,
        "transport": {"kind": "agv", "cost": 9000, "workload": round(chance.uniform(1, 10), 1)},
        "pallet": {"cost": 1100},
    }


def measure(name, source):
    problem = problem_of(load_scenario(source))
    start = time.perf_counter()
    outcome = analytic.search(problem, top=5, time_limit=10)
    seconds, best = time.perf_counter() - start, outcome.designs[0]
    gap = "proven" if outcome.proven else f"{100 * (1 - outcome.lower_bound / best.cost):.3f} %"
    machines = sum(cell.count for cell in best.cells)
    print(f"{name:22}{machines:9}{best.cost:13,.0f}{gap:>10}{seconds:9.2f}", flush=True)


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 8
    analytic.search(problem_of(load_scenario("example1")))
    print(f"{'top 5':22}{'machines':>9}{'cost':>13}{'gap':>10}{'seconds':>9}")
    for types in SIZES:
        measure(f"plant-{types}-types", f"plant-{types}-types")
        for bounded in (True, False):
            for seed in range(count):
                name = f"{types} types, {'bounded' if bounded else 'free'} {seed}"
                measure(name, random_plant(types, seed, bounded))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
