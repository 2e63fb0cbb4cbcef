"""Seeded plants with a choice of machines, and a brute force that shares no code with stage 1."""

import math
import random
from itertools import product

import numpy as np
from scipy.optimize import minimize

PERIOD = 480
MOST = 4
"""Machines of one type in a small plant."""


def small_plant(seed):
    """Two or three types, three to five steps, and perhaps scrap, a station and a fleet."""
    draw = random.Random(seed)
    names = ["A", "B", "C"][: draw.choice([2, 3, 3])]
    machines = [
        {
            "name": name,
            "cost": draw.randrange(20, 100) * 1000,
            "min_count": draw.choice([0, 0, 0, 1]),
            "max_count": draw.randint(2, MOST),
        }
        for name in names
    ]
    steps = []
    for first in [*names, *draw.choices(names, k=2)][: draw.randint(3, 5)]:
        work = draw.randint(4, 20)
        others = [name for name in names if name != first and draw.random() < 0.65]
        also = [{"machine": n, "workload": round(work * draw.uniform(0.6, 1.6), 1)} for n in others]
        steps.append({"machine": first, "workload": work} | ({"also": also} if also else {}))
    steps[0]["scrap"] = draw.choice([0, 0, 0.1])
    parts = [
        {"name": "P", "mix": 2, "route": steps[:2]},
        {"name": "Q", "mix": 1, "route": steps[2:]},
    ]
    work = sum(2 / 3 * s["workload"] for s in steps[:2]) + sum(s["workload"] / 3 for s in steps[2:])
    plant = {
        "demand": {"parts": round(draw.uniform(1.2, 3.8) * PERIOD / work, 1), "period": PERIOD},
        "machine": machines,
        "pallet": {"cost": draw.choice([300, 1500, 5000]), "max_count": 60},
        "part": parts,
    }
    if draw.random() < 0.4:
        plant["load_unload"] = {"workload": round(work / 4, 1), "cost": 8000, "max_count": 2}
    if draw.random() < 0.3:
        plant["transport"] = {"workload": round(work / 4, 1), "cost": 6000, "max_count": 2}
    return plant


def large_plant(seed, parts=200, types=8, choices=3, pallet=1500):
    """Dearer types are quicker on the whole, and each suits some steps better than others."""
    draw = random.Random(seed)
    speeds = {f"M{at + 1}": draw.uniform(0.7, 1.5) for at in range(types)}
    machines = [
        {
            "name": name,
            "cost": round(90_000 * speed * draw.uniform(0.85, 1.15), -2),
            "min_count": 0,
            "time": {"distribution": "gamma", "cv": 0.4},
        }
        for name, speed in speeds.items()
    ]

    def step():
        work = draw.uniform(4, 20)
        first, *others = (
            {"machine": name, "workload": round(work / speeds[name] * draw.uniform(0.8, 1.25), 1)}
            for name in draw.sample([*speeds], choices)
        )
        return first | {"also": others}

    return {
        "demand": {"parts": 480, "period": 960},
        "machine": machines,
        "load_unload": {"workload": 4, "cost": 12_000, "time": "constant"},
        "transport": {"workload": 5, "cost": 15_000, "time": "constant"},
        "pallet": {"cost": pallet},
        "part": [
            {
                "name": f"P{at}",
                "mix": draw.randint(1, 20),
                "route": [step() for _ in range(draw.randint(3, 6))],
            }
            for at in range(parts)
        ],
    }


def brute_force(plant, below=math.inf):
    """The least cost under `below` over all counts, each with its best shares. Else `below`."""
    others = [plant[key] for key in ("load_unload", "transport") if key in plant]
    things, price = [*plant["machine"], *others], plant["pallet"]["cost"]
    ranges = [range(each.get("min_count", 1), each["max_count"] + 1) for each in things]
    costs = {n: np.dot(n, [each["cost"] for each in things]) for n in product(*ranges)}
    for counts, cost in sorted(costs.items(), key=lambda pair: pair[1]):
        pallets = math.ceil(min((below - cost) / price - 1, plant["pallet"]["max_count"]))
        while pallets > 0 and most_made(plant, counts, pallets) >= plant["demand"]["parts"]:
            below, pallets = cost + price * pallets, pallets - 1
    return below


def most_made(plant, counts, pallets):
    """`counts` are of the machine types, and then of the station and the vehicles."""
    names = [each["name"] for each in plant["machine"]]
    steps, fixed = _steps(plant)
    steps = [[(names.index(n), w) for n, w in each if counts[names.index(n)]] for each in steps]
    if not all(steps):
        return 0.0
    options = [(at, *option) for at, each in enumerate(steps) for option in each]
    loading, adding = np.zeros((len(counts), len(options))), np.zeros((len(steps), len(options)))
    for column, (step, machine, work) in enumerate(options):
        loading[machine, column], adding[step, column] = work, 1.0
    fixed = np.append(np.zeros(len(names)), fixed)
    found = minimize(
        lambda shares: math.log(_time(loading @ np.abs(shares) + fixed, counts, pallets)),
        (adding / adding.sum(axis=1, keepdims=True)).sum(axis=0),
        method="SLSQP",
        bounds=[(0, 1)] * len(options),
        constraints={
            "type": "eq",
            "fun": lambda shares: adding @ shares - 1,
            "jac": lambda _: adding,
        },
        options={"ftol": 1e-12, "maxiter": 300},
    )
    return PERIOD / math.exp(found.fun)


def made_by(plant, design):
    """The CQN's throughput of a design as a result records it."""
    counts = {each["name"]: sum(each["machines"]) for each in design["stations"]}
    steps, fixed = _steps(plant)
    labels = [f"{p['name']}.{at}" for p in plant["part"] for at, _ in enumerate(p["route"], 1)]
    work = dict.fromkeys((name for name in counts if name != "Load/unload"), 0.0)
    for label, options in zip(labels, steps, strict=True):
        for name, share in design.get("shares", {}).get(label, {options[0][0]: 1}).items():
            work[name] += share * dict(options)[name]
    servers = [*counts.values(), *([design["vehicles"]] if "transport" in plant else [])]
    return PERIOD / _time(np.array([*work.values(), *fixed]), servers, design["pallets"])


def _steps(plant):
    """Each step's options with their work for a good part, and the station's and the fleet's."""
    steps, loops, total = [], 0.0, sum(part["mix"] for part in plant["part"])
    for part in plant["part"]:
        started = part["mix"] / total / math.prod(1 - s.get("scrap", 0) for s in part["route"])
        loops += started
        for step in part["route"]:
            options = (step, *step.get("also", ()))
            steps.append([(each["machine"], started * each["workload"]) for each in options])
            started *= 1 - step.get("scrap", 0)
    return steps, [loops * plant[k]["workload"] for k in ("load_unload", "transport") if k in plant]


def _time(work, servers, pallets):
    """Between parts, by Buzen's convolution."""
    scale = max(w / s for w, s in zip(work, servers, strict=True) if s)
    weights, numbers = np.ones(1), np.arange(1, pallets + 1)
    for own, count in zip(work, servers, strict=True):
        if count:
            station = np.append(1.0, np.cumprod(own / scale / np.minimum(numbers, count)))
            weights = np.convolve(weights, station)[: pallets + 1]
    return scale * weights[-1] / weights[-2]
