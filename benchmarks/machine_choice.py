"""A choice of machines: against brute force, at scale, and on published routings.

    python -m benchmarks.machine_choice small [PLANTS [FIRST_SEED]]
    python -m benchmarks.machine_choice large [SEED ...]
    python -m benchmarks.machine_choice capacity ROUTINGS.csv ...

A table has a row for each step and machine, under part, step, machine and workload.
"""

import csv
import math
import sys
import time
from pathlib import Path

import workbench
from tests.workbench.choice_plants import brute_force, large_plant, small_plant

DESIGN_SECONDS, MOST_GAP, TUNING_SECONDS = 30, 0.03, 90


def small(plants=100, first_seed=1000):
    equal = proven = 0
    seconds = []
    for seed in range(int(first_seed), int(first_seed) + int(plants)):
        plant, started = small_plant(seed), time.process_time()
        result = workbench.design(plant)
        seconds.append(time.process_time() - started)
        cost = result.chosen["cost"] if result.chosen else math.inf
        equal += brute_force(plant, cost + 1) == cost
        proven += result.data["search"]["proven"]
    median = sorted(seconds)[len(seconds) // 2]
    print(f"{equal} of {plants} equal, {proven} proven; median {median:.2f} CPU s")
    return equal == int(plants)


def large(*seeds):
    workbench.tune(small_plant(0))  # so that nothing is compiled on the clock
    is_met = True
    for seed in map(int, seeds or (11, 12, 13)):
        plant, times = large_plant(seed), [time.monotonic()]
        designed = workbench.design(plant)
        times.append(time.monotonic())
        tuned = workbench.tune(plant)
        times.append(time.monotonic())
        gap, confirmed = designed.data["search"]["gap"], tuned.data["tuning"]["confirmed"]
        print(
            f"Seed {seed}: designed for {designed.chosen['cost']:,.0f} in"
            f" {times[1] - times[0]:.0f} s, gap {gap:.1%}; tuned to {tuned.chosen['cost']:,.0f} in"
            f" {times[2] - times[1]:.0f} s{'' if confirmed else ', not confirmed'}"
        )
        is_met &= times[1] - times[0] <= DESIGN_SECONDS and gap < MOST_GAP
        is_met &= times[2] - times[1] <= TUNING_SECONDS and confirmed
    return is_met


def capacity(*tables):
    """The time in which one machine of each type does every job once, with the best shares."""
    for table in tables:
        with Path(table).open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        types, jobs = (sorted({row[key] for row in rows}) for key in ("machine", "part"))
        period = sum(float(row["workload"]) for row in rows)
        plant = {
            "parts": table,
            "demand": {"parts": len(jobs), "period": period},
            "machine": [{"name": name, "cost": 1} for name in types],
        }
        design = {"pallets": 10_000, "stations": [{"name": n, "machines": [1]} for n in types]}
        most = workbench.evaluate(plant, design).chosen["analytic"]["capacity"]
        print(f"{Path(table).name}: {len(jobs) * period / most:,.1f}")
    return True


if __name__ == "__main__":
    trials = {"small": small, "large": large, "capacity": capacity}
    sys.exit(not trials[sys.argv[1]](*sys.argv[2:]))
