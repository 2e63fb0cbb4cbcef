"""Seeded cells with shifts, crews, several machine types and parts with routes of their own."""

import math
import random

from tests.workbench.pools import gamma

SHIFTS = {
    "Mon-Fri 07:00-12:00, 12:30-15:30": 64_000,
    "Mon-Sat 06:00-14:00": 80_000,
    "Mon-Fri 06:00-22:00": 134_000,
    "daily 06:00-22:00": 195_000,
    "Mon-Fri 06:00-06:00": 218_000,
}
OWN_HOURS = ("Mon-Fri 08:00-16:00", "Mon-Fri 06:00-22:00", "Mon-Sat", "daily 05:00-23:00")


def shift_plant(seed):
    """Loading is attended and the first type is not. Any other may have a crew or its own hours."""
    draw = random.Random(seed)

    def maybe(chance, **keys):
        return keys if draw.random() < chance else {}

    def between(low, high):
        return round(math.exp(draw.uniform(math.log(low), math.log(high))), 2)

    def crew(name):
        hours = draw.choice(list(SHIFTS))
        return {"name": name, "hours": hours, "cost": SHIFTS[hours]}

    def machine(name, is_first):
        ways = [{}, {"crew": "Operators"}, {"crew": "Setters"}, {"hours": draw.choice(OWN_HOURS)}]
        [way] = [{}] if is_first else draw.choices(ways, (5, 2, 1, 2))
        mttr = between(30, 240)
        failures = {"mtbf": mttr * between(10, 60), "mttr": mttr}
        keys = {"name": name, "cost": 1000 * between(30, 250), "time": gamma(between(0.1, 2))}
        return keys | way | maybe(0.35, failures=failures) | maybe(0.2, groups=2)

    def part(number):
        route = [
            name for at, name in enumerate(names) if at % parts == number or draw.random() < 0.6
        ]
        route = route or [draw.choice(names)]
        if draw.random() < 0.3:
            draw.shuffle(route)
        route += route[:1] if route[1:] and draw.random() < 0.2 else []
        steps = [{"machine": name, "workload": times[name] * between(0.5, 2)} for name in route]
        steps[-1] |= maybe(0.15 if route[1:] else 0, probability=between(0.1, 0.5))
        steps[0] |= maybe(0.2, setup=between(15, 60), lot=draw.randint(5, 30))
        return {"name": f"Part {number}", "mix": between(1, 5), "route": steps}

    names, parts = (
        [f"Type {letter}" for letter in "ABCDE"[: draw.randint(2, 5)]],
        draw.randint(2, 6),
    )
    times = {name: between(30, 120) if name == names[0] else between(8, 80) for name in names}
    machines = [machine(name, name == names[0]) for name in names]
    crews = [crew("Operators")]
    crews += [crew("Setters")] if any(each.get("crew") == "Setters" for each in machines) else []
    loading = {"workload": between(3, 15), "cost": 12_000, "time": gamma(between(0.1, 1))}
    plant = {
        "demand": {"parts": round(between(150, 700)), "period": "168 h"},
        "machine": machines,
        "load_unload": loading | {"crew": "Operators"},
        "part": [part(number) for number in range(parts)],
        "crew": crews,
        "pallet": {"cost": 1000 * between(1, 8)} | maybe(0.3, max_batch=draw.randint(2, 4)),
    }
    if any("failures" in each for each in machines):
        plant |= maybe(0.6, maintenance={"crew": draw.choice(crews)["name"]})
    fleet = {"workload": between(2, 10), "cost": 40_000, "time": gamma(between(0.1, 1))}
    return plant | maybe(0.7, transport=fleet)


def with_attendance(plant, seed):
    """The same cell, where the operators only start the cycles of most types."""
    draw = random.Random(f"attendance {seed}")
    for at, machine in enumerate(plant["machine"]):
        if not at or draw.random() < 0.7:
            steps = (s for part in plant["part"] for s in part["route"])
            least = min(s["workload"] for s in steps if s["machine"] == machine["name"])
            machine.setdefault("crew", "Operators")
            machine.pop("hours", None)
            machine["attended"] = least * draw.uniform(0.05, 0.5)
    return plant
