"""Seeded plants with an order book, and a brute force by simulation."""

import math
import random
from itertools import product

import simulation
from workbench.models.design import from_file
from workbench.models.plant import plant_of
from workbench.scenario import load_design, load_scenario

DAY = 960


def book_plant(seed, orders=120, parts=3, types=2, days=120, busy=2.2):
    """Orders come in a season. On average the first type keeps so many machines `busy`."""
    draw = random.Random(seed)
    names = [f"M{at + 1}" for at in range(types)]
    lines, season = [], draw.uniform(0.3, 0.7)
    for at in range(orders):
        day = draw.gauss(season, 0.12) % 1 if draw.random() < 0.3 else draw.random()
        release, part = int(day * days), at if at < parts else draw.randrange(parts)
        lines.append(
            (part, draw.randint(2, 18), release * DAY, (release + draw.randint(3, 8)) * DAY)
        )
    mean = busy * days * DAY / sum(line[1] for line in lines)
    weights = [1.0, *(draw.uniform(0.3, 0.9) for _ in names[1:])]

    def route():
        visited = draw.sample(range(types), min(types, 4))
        scale = mean * types / len(visited)
        times = (scale * weights[at] * draw.uniform(0.6, 1.4) for at in visited)
        return [
            {"machine": names[at], "workload": round(t, 2)}
            for at, t in zip(visited, times, strict=True)
        ]

    time = {"distribution": "gamma", "cv": draw.choice([0.2, 0.4, 0.7])}
    rows = (f"P{part},{quantity},{release},{due}" for part, quantity, release, due in lines)
    return {
        "demand": {"period": DAY, "on_time": draw.choice([0.9, 0.95])},
        "orders": {"lines": "\n".join(["part,quantity,release,due", *rows])},
        "machine": [
            {"name": n, "cost": draw.randrange(40, 130) * 1000, "time": time} for n in names
        ],
        "load_unload": {
            "workload": round(mean * draw.uniform(0.1, 0.3), 2),
            "cost": 9000,
            "time": time,
        },
        "pallet": {"cost": draw.choice([1000, 2000, 4000])},
        "part": [{"name": f"P{at}", "route": route()} for at in range(parts)],
    }


def share_on_time(scenario, counts, pallets, runs, seed=987):
    """The mean of so many runs, and its standard error."""
    names = (role.name for role in scenario.roles)
    stations = [{"name": n, "machines": [count]} for n, count in zip(names, counts, strict=True)]
    file = load_design({"pallets": pallets, "stations": stations}, scenario)
    plant, length = plant_of(from_file(scenario, file)), simulation.RunLength(0, 1)
    found = simulation.replicate([(plant, length, n) for n in range(runs)], seed, "compiled")
    shares = [each.delivery.on_time for each in found]
    mean = sum(shares) / runs
    return mean, math.sqrt(sum((s - mean) ** 2 for s in shares) / (runs - 1) / runs)


def brute_force(plant, below, most_pallets=40):
    """The cost of the cheapest design under `below` whose mean share is enough. Else `below`.

    Every count of everything is simulated, with more runs where the answer is close.
    """
    scenario, price = load_scenario(plant), plant["pallet"]["cost"]
    makes, share = [role.makes[0] for role in scenario.roles], plant["demand"]["on_time"]
    fewest = [math.ceil(scenario.demand.parts * make.workload / DAY) for make in makes]
    for counts in product(*(range(count, count + 4) for count in fewest)):
        cost = sum(count * make.cost for count, make in zip(counts, makes, strict=True))
        for pallets in range(1, most_pallets + 1):
            if cost + price * pallets >= below:
                break
            for runs in (3, 20, 300):
                mean, error = share_on_time(scenario, counts, pallets, runs)
                if mean + 3 * error + 0.1 / runs < share:
                    break
            if mean >= share:
                below = cost + price * pallets
    return below
