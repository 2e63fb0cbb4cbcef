"""Wall time on one core and on two, and the time and memory of a study's simulation stage.

    python benchmarks/simulation_scaling.py

Run it on a machine that is otherwise idle.
"""

import threading
import time

import numpy as np
import psutil
from simulation_plants import cheapest_design, printed_design

from simulation import RunLength, Settings, Shape, Workers, estimate, replicate

ROUNDS = 7
PERIODS = {"simpy": 20, "compiled": 1000}


def seconds(workers, jobs, engine):
    began = time.perf_counter()
    replicate(jobs, 0, engine, workers)
    return time.perf_counter() - began


def scaling(engine):
    """Rounds alternate, as a machine's speed drifts. Workers start once, so that is shown apart."""
    jobs = [(printed_design(), RunLength(1, PERIODS[engine]), number) for number in range(16)]
    with Workers(1) as one, Workers(2) as two:
        first = seconds(two, jobs, engine)
        rounds = np.array([[seconds(w, jobs, engine) for w in (one, two)] for _ in range(ROUNDS)])
    ratios = rounds[:, 0] / rounds[:, 1]
    print(
        f"{engine}: two workers are {np.median(ratios):.2f} times as fast as one"
        f" ({ratios.min():.2f} to {ratios.max():.2f} over {ROUNDS} rounds);"
        f" a round on two takes {np.median(rounds[:, 1]):.1f} s, and {first:.1f} s with start-up"
    )


def resident_memory():
    total = 0
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        try:
            total += process.memory_info().rss
        except psutil.Error:  # it has just ended
            continue
    return total


def study():
    """Five designs like Example 1's candidates, in SimPy, with numba loaded in this process."""
    shape = Shape("lognormal", cv=0.3)
    plants = [cheapest_design(shape, pallets) for pallets in (92, 81, 60, 45)]
    plants.append(printed_design(shape))
    peak, finished = 0, threading.Event()

    def watch():
        nonlocal peak
        while not finished.wait(0.2):
            peak = max(peak, resident_memory())

    threading.Thread(target=watch, daemon=True).start()
    began = time.perf_counter()
    with Workers(2) as workers:
        found = estimate(plants, 200, Settings(), workers)
    finished.set()
    operations = sum(each.operations for each in found)
    print(f"Five candidates: {time.perf_counter() - began:.1f} s, {peak / 1e6:.0f} MB, ", end="")
    print(f"{operations:,} operations")


if __name__ == "__main__":
    replicate([(printed_design(), RunLength(0, 1), 0)], 0, "compiled")
    study()
    for name in PERIODS:
        scaling(name)
