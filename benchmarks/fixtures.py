"""How well stage 1 allows for fixtures, on random cells, and how long `high-mix` takes to tune.

python benchmarks/fixtures.py [accuracy] [time]
"""

import sys
import time
from itertools import product

import numpy as np

import workbench

OPTIONS = {"engine": "compiled", "jobs": 1}


def random_cell(parts, unmanned, seed):
    """Each part has a fixture of its own in each clamping, and some parts skip the lathe."""
    random = np.random.default_rng([parts, seed])
    gamma = {"distribution": "gamma", "cv": 0.4}

    def clamping(name):
        route = [{"machine": "Mill", "workload": float(random.uniform(10, 50))}]
        if random.random() < 0.5 or name == "0.0":
            route.append({"machine": "Lathe", "workload": float(random.uniform(10, 40))})
        return {"fixture": name, "per_pallet": int(random.choice([1, 2])), "route": route}

    mix = [
        {
            "name": f"P{at}",
            "mix": float(random.lognormal(0, 0.7)),
            "clamping": [clamping(f"{at}.{n}") for n in range(random.integers(1, 3))],
        }
        for at in range(parts)
    ]
    cell = {
        "demand": {"parts": 700, "period": "168 h"},
        "machine": [{"name": name, "cost": 150000, "time": gamma} for name in ("Mill", "Lathe")],
        "load_unload": {"workload": 4, "cost": 10000, "time": gamma},
        "pallet": {"cost": 2500},
        "part": mix,
        "fixture": [{"name": c["fixture"], "cost": 2000} for p in mix for c in p["clamping"]],
    }
    if unmanned:
        cell["crew"] = [{"name": "Loaders", "hours": "Mon-Fri 06:00-22:00", "cost": 130000}]
        cell["load_unload"]["crew"] = "Loaders"
    return cell


def figures(cell, design):
    found = workbench.simulate(cell, design, replications=20, periods=40, **OPTIONS).chosen
    return np.array([found["analytic"]["throughput"], found["simulated"]["throughput"]])


def accuracy():
    """The output that fixtures take away, against the same design with one for every pallet."""
    print("parts  hours  pallets  fixtures   loss, stage 1  simulated   with a fifth fewer")
    for parts, unmanned, seed in product((3, 12, 40), (False, True), range(3)):
        cell = random_cell(parts, unmanned, seed)
        design = workbench.design(cell, top=1).chosen["design"]
        counts = design["fixtures"]
        ample = figures(cell, design | {"fixtures": dict.fromkeys(counts, design["pallets"])})
        fewer = {name: max(1, round(0.8 * count)) for name, count in counts.items()}
        losses = [1 - figures(cell, design | {"fixtures": f}) / ample for f in (counts, fewer)]
        print(f"{parts:5}{unmanned!s:>7}{design['pallets']:9}{sum(counts.values()):10}", end="")
        print("".join(f"{loss:13.1%}" for loss in np.ravel(losses)))


def tuning_time():
    for seed in range(3):
        began, cpu = time.perf_counter(), time.process_time()
        result = workbench.study("high-mix", tune=True, seed=seed)
        took = (
            f"{time.perf_counter() - began:.0f} s ({time.process_time() - cpu:.0f} s of CPU here)"
        )
        print(f"Seed {seed}: {took}, confirmed: {result.to_dict()['tuning']['confirmed']}.")
        print(f"  {result.chosen['equipment']} for {result.chosen['cost']:,.0f}")


if __name__ == "__main__":
    parts = {"accuracy": accuracy, "time": tuning_time}
    for name in sys.argv[1:] or parts:
        parts[name]()
