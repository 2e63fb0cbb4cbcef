"""Intervals on the share on time against exact values, and what a large book costs.

python -m benchmarks.simulation_orders [--trials 100]

It fails if any case's coverage is clearly under 95 % or its false passes are clearly over 2.5 %, or
if 50,000 orders cost over 1.5 times as much an operation as 5,000, or take 1 GB.
"""

import argparse
import resource
import sys
import time

import numpy as np
from scipy.stats import binomtest

from simulation import (
    Book,
    Fixture,
    Group,
    Part,
    Plant,
    Settings,
    Shape,
    Step,
    Transport,
    estimate,
    plan,
    replicate,
)
from tests.simulation.order_theory import exact_on_time, machines

CASES = [  # machines, notice, and how far the share required lies above the exact one
    (3, 240, -0.05),
    (3, 400, 0.01),
    (3, 600, 0.002),
    (4, 240, 0.001),
    (5, 240, -0.03),
    (5, 600, 0.00001),
]


def coverage(trials):
    print("machines  notice    exact  required  covered  false passes  replications")
    covered = passes = could_pass = 0
    chances = []
    for case, (count, notice, above) in enumerate(CASES):
        plant = machines(count, notice)
        exact, seeds = exact_on_time(plant), range(case * trials, (case + 1) * trials)
        found = [
            estimate([plant], 20, Settings(seed, "compiled"), on_time=exact + above)[0].delivery
            for seed in seeds
        ]
        hits = sum(each.low <= exact <= each.high for each in found)
        wrong = sum(each.verdict == "meets" for each in found) if above > 0 else 0
        covered, passes, could_pass = covered + hits, passes + wrong, could_pass + (above > 0)
        chances += [
            binomtest(hits, trials, 0.95, "less"),
            binomtest(wrong, trials, 0.025, "greater"),
        ]
        runs = np.mean([len(each.samples) for each in found])
        print(f"{count:8}{notice:8}{exact:9.5f}{exact + above:10.5f}", end="")
        print(f"{hits / trials:9.1%}{wrong / trials:14.1%}{runs:14.0f}", flush=True)
    total, risky = trials * len(CASES), trials * could_pass
    print(f"Covered {covered / total:.1%} of {total:,}; passed {passes / risky:.1%} of {risky:,}.")
    return min(each.pvalue for each in chances) > 0.005


def large_book(orders, load):
    """200 parts of four steps on 20 fixtures, ordered 1 to 19 at a time."""
    random, steady = np.random.default_rng(0), Shape("gamma", cv=0.3)

    def step(group):
        return Step(group, random.uniform(4, 20), steady, setup=15, lot=None)

    routes = ([Step(0, 2, steady), *map(step, random.permutation(6)[:3] + 1)] for _ in range(200))
    parts = [Part(f"P{n}", 1, route, n % 20) for n, route in enumerate(routes)]
    releases = np.sort(random.uniform(0, orders * 23 / load, orders))
    dues = releases + random.uniform(500, 5000, orders)
    columns = random.integers(200, size=orders), random.integers(1, 20, orders), releases, dues
    groups = [Group("Load", 2), *(Group(f"M{n}", 3) for n in range(6))]
    return Plant(
        groups,
        parts,
        pallets=50,
        period=960,
        transport=Transport(2, 0.5),
        fixtures=[Fixture(f"F{n}", 8) for n in range(20)],
        orders=Book(*(column.tolist() for column in columns)),
    )


def size():
    print("  orders  load  on time  operations  ns each")
    ratios = []
    for load in (0.7, 3):
        plants, costs = [large_book(orders, load) for orders in (5000, 50_000)], [[], []]
        for number in range(5):  # in turns, so that a change in the machine's pace hits both
            for plant, own in zip(plants, costs, strict=True):
                job, began = (plant, plan(plant, Settings()), number), time.process_time()
                (run,) = replicate([job], 0, "compiled")
                own.append(((time.process_time() - began) / run.operations, run))
        best = [min(own, key=lambda each: each[0]) for own in costs]
        for cost, run in best:
            print(f"{run.delivery.orders:8,}{load:6}{run.delivery.on_time:9.3f}", end="")
            print(f"{run.operations:12,}{cost * 1e9:9.0f}")
        ratios.append(best[1][0] / best[0][0])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Ratios {ratios[0]:.2f} and {ratios[1]:.2f}; at most {peak:.0f} MB in this process.")
    return max(ratios) <= 1.5 and peak < 1000


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--trials", type=int, default=100)
    trials = parser.parse_args().trials
    sys.exit(not all([size(), coverage(trials)]))
