"""Tuning for orders on time: against a brute force by simulation, and on a large book.

python -m benchmarks.on_time small [SEED ...]
python -m benchmarks.on_time large [SEED ...]
"""

import sys
import time

import workbench
from tests.workbench.order_plants import book_plant, brute_force

MOST_DEARER, MOST_SECONDS = 0.01, 60


def small(*seeds):
    is_met = True
    for seed in map(int, seeds or range(101, 107)):
        result = workbench.tune(plant := book_plant(seed))
        cost, confirmed = result.chosen["cost"], result.data["tuning"]["confirmed"]
        least = brute_force(plant, cost)
        print(f"Seed {seed}: {result.chosen['equipment']}, {cost / least - 1:.2%} over the least")
        is_met &= confirmed and cost <= least * (1 + MOST_DEARER)
    return is_met


def large(*seeds):
    """A year of 5,000 orders for 200 parts, on six machine types."""
    workbench.tune(book_plant(0, orders=20))  # so that nothing is compiled on the clock
    is_met = True
    for seed in map(int, seeds or (101, 102, 103)):
        plant, started = book_plant(seed, 5000, 200, 6, 250, 5.0), time.monotonic()
        result = workbench.tune(plant)
        seconds, tuning = time.monotonic() - started, result.data["tuning"]
        print(
            f"Seed {seed}: {result.candidates[0]['cost']:,.0f} by stage 1, tuned to"
            f" {result.chosen['cost']:,.0f} in {seconds:.0f} s, with {tuning['designs']} designs"
            f" tried{'' if tuning['confirmed'] else ', not confirmed'}"
        )
        is_met &= tuning["confirmed"] and seconds <= MOST_SECONDS
    return is_met


if __name__ == "__main__":
    sys.exit(not {"small": small, "large": large}[sys.argv[1]](*sys.argv[2:]))
