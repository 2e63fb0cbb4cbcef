"""What the automatic warm-up leaves behind on plants that forget their start slowly.

    python benchmarks/simulation_bias.py [--jobs N]

Exponential plants are compared with their exact throughput; the others with a few runs 100 times
as long, cut at a fifth. The last rows are the reference values of the printed Example 1 design.
"""

import argparse
from dataclasses import replace

from simulation_plants import cheapest_design, cqn_throughput, printed_design, saturated

from simulation import RunLength, Settings, Shape, Workers, plan, replicate, t_interval

STEADY, ERRATIC = Shape("lognormal", cv=0.3), Shape("gamma", cv=1.5)


def with_buffers(plant):
    """Finite input buffers make every pallet start at the first group."""
    return replace(plant, groups=[replace(group, input_buffer=60) for group in plant.groups])


SLOW = [  # name, plant, whether it has a product form, replications
    ("Example 1, 92 pallets", cheapest_design(), True, 2000),
    ("Example 1, 700 pallets", cheapest_design(pallets=700), True, 300),
    ("12 groups, 300 pallets", saturated(12, 300), True, 500),
    ("47 groups, 700 pallets", saturated(47, 700), True, 80),
    ("Example 1, 92, cv 0.3", cheapest_design(STEADY), False, 500),
    ("Example 1, 200, cv 1.5", cheapest_design(ERRATIC, 200), False, 600),
    ("12 groups, 300, buffers", with_buffers(saturated(12, 300)), False, 300),
]
REFERENCES = {0.25: 219.5, 0.5: 215.9, 1.0: 200.23, 1.5: 180.5}


def measure(plant, length, count, seed, workers):
    runs = replicate([(plant, length, n) for n in range(count)], seed, "compiled", workers)
    mean, low, _ = t_interval([run.throughput for run in runs])
    return mean, mean - low


def main(jobs):
    print(f"{'':26}{'warm-up':>8}{'periods':>8}{'truth':>9}{'found':>9}{'bias':>9}  95 % margin")
    cases = [(*case, None) for case in SLOW]
    for cv, value in REFERENCES.items():
        cases.append((f"Printed, cv {cv}", printed_design(Shape("gamma", cv=cv)), 0, 500, value))
    with Workers(jobs) as workers:
        for name, plant, exact, count, truth in cases:
            length = plan(plant, Settings(engine="compiled"))
            mean, margin = measure(plant, length, count, 1, workers)
            if exact:
                truth = cqn_throughput(plant)
            elif truth is None:
                long = RunLength(20 * length.periods, 80 * length.periods)
                truth, own_margin = measure(plant, long, 8, 2, workers)
                margin = (margin**2 + own_margin**2) ** 0.5
            print(f"{name:26}{length.warmup:8.1f}{length.periods:8.1f}{truth:9.2f}", end="")
            print(f"{mean:9.2f}{mean / truth - 1:+9.3%}{margin / truth:9.3%}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--jobs", type=int)
    main(**vars(parser.parse_args()))
