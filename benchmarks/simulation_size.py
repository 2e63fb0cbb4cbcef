"""What an operation costs with many parts or many machines, against a small plant.

python benchmarks/simulation_size.py

A cost is the CPU time of ten compiled replications of the automatic length, over their
operations. "New plant" counts the reading of the plant too, as when a search tries a design once.
"""

import statistics
import time
from dataclasses import replace

import numpy as np

from simulation import Group, Part, Plant, Settings, Shape, Step, Transport, plan, replicate

ROUNDS = 5
STEADY = Shape("gamma", cv=0.3)


def shop(parts=1, groups=6, machines=2, varied=False):
    """Every part visits every group, in its own order and with its own times.

    If `varied`, each step has its own cv and set-up too, and each part may be inspected.
    """
    random = np.random.default_rng(0)

    def step(group):
        plain = Step(group, machines * random.uniform(2, 6) if parts > 1 else machines * 4, STEADY)
        if not varied:
            return plain
        shape = Shape("gamma", cv=random.uniform(0.2, 0.4))
        return replace(plain, shape=shape, setup=random.uniform(5, 15), lot=random.uniform(10, 30))

    def route():
        steps = [step(int(group)) for group in [0, *random.permutation(range(1, groups))]]
        return [*steps[:-1], replace(steps[-1], probability=0.5 if varied else 1)]

    return Plant(
        [Group(f"Group {i}", machines) for i in range(groups)],
        [Part(f"Part {i}", random.uniform(0.5, 1.5), route()) for i in range(parts)],
        pallets=2 * groups * machines,
        period=960,
        transport=Transport(groups // 3, move=0.8, shape=STEADY),
    )


PLANTS = {
    "1 part, 12 machines": shop(),
    "200 parts": shop(200),
    "2,000 parts": shop(2000),
    "200 parts, every step different": shop(200, varied=True),
    "2,000 parts, every step different": shop(2000, varied=True),
    "3,000 machines in 30 groups": shop(groups=30, machines=100),
    "3,000 machines in 300 groups": shop(groups=300, machines=10),
}


def cost(plant, length):
    """Nanoseconds an operation. Fewer replications will do where they are long."""
    count = 10 if plant.pallets < 1000 else 1
    began = time.process_time()
    runs = replicate([(plant, length, number) for number in range(count)], 0, "compiled")
    return (time.process_time() - began) / sum(run.operations for run in runs) * 1e9


def main():
    lengths = {name: plan(plant, Settings(engine="compiled")) for name, plant in PLANTS.items()}
    costs = {name: [] for name in PLANTS}
    for turn in range(ROUNDS):  # the plants take turns, so that a change of pace hits them all
        for name, plant in PLANTS.items():
            new, length = replace(plant, period=plant.period + turn + 1), lengths[name]
            costs[name].append([cost(new, length) for _ in range(2)])
    small = np.array(next(iter(costs.values())))
    print(f"{'':36}{'ns':>6}{'x small':>9}{'new plant':>11}")
    for name, own in costs.items():
        first, again = np.median(own / small, axis=0)
        print(f"{name:36}{statistics.median(c for _, c in own):6.0f}{again:9.2f}{first:11.2f}")


if __name__ == "__main__":
    main()
