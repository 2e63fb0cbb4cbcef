"""Seeded shops with routes, set-ups and breakdowns, cvs from 0.1 to 2, and free buffers."""

import math
import random


def random_plant(seed):
    draw = random.Random(seed)

    def maybe(chance, **keys):
        return keys if draw.random() < chance else {}

    def between(low, high):
        return round(math.exp(draw.uniform(math.log(low), math.log(high))), 2)

    def time():
        return {"distribution": draw.choice(["gamma", "lognormal"]), "cv": between(0.1, 2)}

    def machine(name):
        mttr = between(15, 180)
        failures = {"mtbf": round(mttr * between(6, 50)), "mttr": mttr}
        keys = {"name": name, "cost": 1000 * round(between(15, 120)), "time": time()}
        return keys | maybe(0.6, failures=failures) | maybe(0.15, groups=2, min_workload=0.5)

    def step(name):
        workload = between(3, 30)
        setup = maybe(0.3, setup=round(workload * between(1, 5)), lot=draw.choice([4, 10, 25]))
        return {"machine": name, "workload": workload, **setup}

    names = [f"M{number}" for number in range(1, draw.randint(3, 6) + 1)]
    routes = [draw.choices(names, k=draw.randint(2, 5)) for _ in range(draw.randint(1, 6))]
    routes[0] += [name for name in names if not any(name in route for route in routes)]
    parts = [
        {"name": f"P{at}", "mix": draw.randint(1, 3), "route": [step(name) for name in route]}
        for at, route in enumerate(routes, 1)
    ]
    kind = draw.choice(["agv", "agv", "conveyor"])
    transport = {"kind": kind, "workload": between(2, 12), "cost": 15_000, "time": time()}
    plant = {
        "demand": {"parts": round(between(60, 300)), "period": 960},
        "machine": [machine(name) for name in names],
        "part": parts,
        "pallet": {"cost": 100 * round(between(5, 30)), **maybe(0.15, max_batch=3)},
    }
    plant |= maybe(0.8, load_unload={"workload": between(2, 8), "cost": 12_000, "time": time()})
    plant |= maybe(0.8, transport=transport)
    for each in plant["machine"]:  # a light type cannot give each of two groups its least work
        work = sum(s["workload"] for p in parts for s in p["route"] if s["machine"] == each["name"])
        if "groups" in each:
            each["min_workload"] = round(work / 100, 3)
    return plant


def with_scrap(plant, seed):
    """Half of the steps lose up to 15 % of their parts."""
    draw = random.Random(f"scrap {seed}")
    for step in (step for part in plant["part"] for step in part["route"]):
        step |= {"scrap": round(draw.uniform(0.01, 0.15), 3)} if draw.random() < 0.5 else {}
    return plant


def with_calendar_clocks(plant, seed):
    """Every machine fails by the calendar, and those that never failed now do."""
    draw = random.Random(f"clock {seed}")
    for machine in plant["machine"]:
        mttr = draw.randint(15, 180)
        failures = machine.get("failures") or {"mtbf": mttr * draw.randint(10, 50), "mttr": mttr}
        machine["failures"] = failures | {"clock": "calendar"}
    return plant
