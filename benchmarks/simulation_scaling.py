"""Wall time on one core and on two, and the time and memory of a study's simulation stage.

    python benchmarks/simulation_scaling.py

Run it on a machine that is otherwise idle.
"""

import statistics
import threading
import time

import psutil
from simulation_plants import cheapest_design, printed_design

from simulation import RunLength, Settings, Shape, Workers, estimate, replicate

ROUNDS = 3
PERIODS = {"simpy": 25, "compiled": 1200}


def seconds(function, *arguments):
    began = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - began


def on_cores(cores, jobs, engine):
    with Workers(cores) as workers:
        replicate(jobs, 0, engine, workers)


def scaling(engine):
    """Starting and stopping the workers is part of the time."""
    jobs = [(printed_design(), RunLength(1, PERIODS[engine]), number) for number in range(32)]
    times = [[seconds(on_cores, cores, jobs, engine) for cores in (1, 2)] for _ in range(ROUNDS)]
    one, two = map(statistics.median, zip(*times, strict=True))
    print(f"{engine}: {one:.1f} s on one core, {two:.1f} s on two: {one / two:.2f} times as fast")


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
