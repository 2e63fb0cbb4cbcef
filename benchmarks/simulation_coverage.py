"""How often the 95 % interval covers the exact throughput, with automatic warm-up and stopping.

    python benchmarks/simulation_coverage.py [--runs 250] [--jobs N] [--hours]

It uses the compiled engine, which gives the same numbers as SimPy. With --hours the plants are
pallet pools whose loader goes home at night and for the weekend.
"""

import argparse
from statistics import fmean

from joblib import Parallel, delayed
from simulation_plants import (
    cheapest_design,
    cqn_throughput,
    exact_week,
    loop,
    pallet_pool,
    printed_design,
)

from simulation import Failures, Settings, Shape, estimate

SMALL = loop([(4, 1), (7, 2), (3, 1)], 6, 1, 2, Shape())
CASES = [  # name, plant, demand as a share of the exact throughput, until
    ("Example 1, 92 pallets", cheapest_design(), 1.0, "verdict"),
    ("Example 1, 92 pallets", cheapest_design(), 0.99, "verdict"),
    ("Example 1, 92 pallets", cheapest_design(), 0.95, "verdict"),
    ("Example 1, 49 pallets", printed_design(), 1.02, "verdict"),
    ("Example 1, 49 pallets", printed_design(), 1.0, "precision"),
    ("3 groups, 6 pallets", SMALL, 1.005, "verdict"),
]
FAILURES = Failures(3000, 120)
CASES_WITH_HOURS = [
    ("2 shifts, 6 pallets", pallet_pool((6, 22), 4, 6), 1.0, "verdict"),
    ("2 shifts, 36 pallets", pallet_pool((6, 22), 5, 36), 1.0, "precision"),
    ("The same, failures", pallet_pool((6, 22), 5, 36, FAILURES), 1.02, "verdict"),
    ("1 shift, 120 pallets", pallet_pool((8, 16), 2, 120, FAILURES), 0.95, "verdict"),
    ("1 shift, 250 pallets", pallet_pool((8, 16), 3, 250), 1.0, "verdict"),
    ("3 shifts, 9 pallets", pallet_pool((0, 24), 5, 9), 0.95, "verdict"),
]


def trial(plant, demand, until, seed):
    (found,) = estimate([plant], demand, Settings(seed, "compiled"), until=until)
    return found.throughput, found.low, found.high, found.verdict, found.replications


def main(runs, jobs, hours):
    trial(SMALL, 1, "verdict", 0)  # compile once, before the workers start
    error = (0.95 * 0.05 / runs) ** 0.5
    print(f"{runs} runs a row, so a coverage has a standard error of {error:.1%}.")
    print(f"{'':22}{'demand':>7}{'until':>10}{'covered':>8}{'wrong':>7}", end="")
    print(f"{'bias':>9}{'half':>7}{'reps':>6}")
    covered = []
    for case, (name, plant, share, until) in enumerate(CASES_WITH_HOURS if hours else CASES):
        exact = exact_week(plant)[0] if hours else cqn_throughput(plant)
        seeds = range(case * runs, (case + 1) * runs)
        results = Parallel(jobs)(delayed(trial)(plant, share * exact, until, s) for s in seeds)
        means, lows, highs, verdicts, replications = zip(*results, strict=True)
        covered.append(fmean(a <= exact <= b for a, b in zip(lows, highs, strict=True)))
        wrong = verdicts.count("meets" if share > 1 else "short") / runs
        half = (fmean(highs) - fmean(lows)) / 2 / exact
        print(f"{name:22}{share:7.3f}{until:>10}{covered[-1]:8.1%}{wrong:7.1%}", end="")
        print(f"{fmean(means) / exact - 1:+9.3%}{half:7.2%}{fmean(replications):6.0f}", flush=True)
    print(f"Coverage over all {runs * len(covered):,} runs: {fmean(covered):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=250)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--hours", action="store_true")
    main(**vars(parser.parse_args()))
