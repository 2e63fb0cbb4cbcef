"""Wall time on one core and on two, and the time and memory of a study's simulation stage.

    python benchmarks/simulation_scaling.py

Run it on a machine that is otherwise idle.
"""

import os
import threading
import time

import numpy as np
import psutil
from simulation_plants import cheapest_design, printed_design

from simulation import RunLength, Settings, Shape, Workers, estimate, replicate

ROUNDS = 2  # the faster one counts
PERIODS = {"simpy": 30, "compiled": 2400}


def cpu_seconds():
    """Used by this process and the workers that have ended, and by the whole machine."""
    ours, machine = os.times(), psutil.cpu_times()
    return np.array([sum(ours[:4]), machine.user + machine.system])


def on_cores(cores, jobs, engine):
    """Wall time, our CPU time, and the cores that other programs kept busy."""
    began, used = time.perf_counter(), cpu_seconds()
    with Workers(cores) as workers:
        replicate(jobs, 0, engine, workers)
    wall = time.perf_counter() - began
    ours, machine = cpu_seconds() - used
    return wall, ours, max(machine - ours, 0) / wall


def scaling(engine):
    """Starting and stopping the workers is part of the time."""
    jobs = [(printed_design(), RunLength(1, PERIODS[engine]), number) for number in range(32)]
    rounds = [[on_cores(cores, jobs, engine) for cores in (1, 2)] for _ in range(ROUNDS)]
    best = [min(trials) for trials in zip(*rounds, strict=True)]
    print(f"{engine}: two workers are {best[0][0] / best[1][0]:.2f} times as fast as one")
    for cores, (wall, ours, others) in enumerate(best, 1):
        print(f"  {cores}: {wall:.1f} s, {ours:.1f} CPU s, other programs on {others:.2f} cores")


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
