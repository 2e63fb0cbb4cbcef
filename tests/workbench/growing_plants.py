"""Small seeded plants whose demand grows, and the least present cost by brute force.

It shares no search code and no arithmetic of money with the product. Times are exponential, so
without shifts its judge is the exact CQN of `truth`. With shifts it is the weekly estimate.
"""

import math
import random
from functools import cache
from itertools import product

from analytic.estimate import figures
from sizing_core.stopping import Stopper
from tests.analytic.truth import plain_throughput
from workbench.growth.costs import PresentCost, bills_of
from workbench.growth.planner import at_work, by_estimate
from workbench.models.design import from_file
from workbench.scenario import load_design, load_scenario
from workbench.studies.control import controlled
from workbench.studies.options import Searching
from workbench.studies.planning import cheapest_alone, years_ahead

MOST_MACHINES, MOST_VEHICLES, MOST_PEOPLE, MOST_PALLETS = 5, 2, 2, 30


def growing_plant(seed):
    """With its years. Types may have a faster make, and every third plant a choice of shifts."""
    draw, has_shifts = random.Random(seed), seed % 3 == 2
    years, growth = draw.randint(3, 5), draw.choice([0.08, 0.15, 0.25])
    period = 10080 if has_shifts else 960
    peak = 100 * (1 + growth) ** (years - 1)

    def quote(price):
        own = {"life": draw.choice([2, 4, 15])} if draw.random() < 0.25 else {}
        if draw.random() < 0.15:
            return {"cost": round(price * 0.2)}
        return {"price": round(price), "cost": round(price * draw.uniform(0.02, 0.1)), **own}

    def machine(name):
        busy, price = draw.uniform(0.8, 3.6), draw.uniform(5e4, 4e5)
        work = busy * period / peak * (0.45 if has_shifts else 1)
        keys = {"name": name, "workload": work, "max_count": MOST_MACHINES, **quote(price)}
        if draw.random() < 0.2:
            return keys | {"owned": 1}
        if draw.random() < 0.7:
            speed = draw.uniform(1.2, 2)
            fast = {"name": f"Fast {name}", "workload": work / speed}
            dearer = (key for key in ("price", "cost") if key in keys)
            times = speed * draw.uniform(0.85, 1.1)
            keys["alternative"] = [fast | {key: round(keys[key] * times) for key in dearer}]
        return keys

    plant = {
        "demand": {"parts": 100, "period": period},
        "finance": {"rate": draw.choice([0, 0.08, 0.2]), "life": draw.choice([3, 5, 10])},
        "machine": [machine("Mill"), machine("Drill")],
        "pallet": {"max_count": MOST_PALLETS, **quote(draw.uniform(3e3, 3e4))},
    }
    plant["finance"]["growth"] = growth
    if draw.random() < 0.3:
        plant["pallet"]["wip_cost"] = 500
    if has_shifts:
        wage = draw.uniform(2e4, 9e4)
        longer = {"name": "Three shifts", "hours": "Mon-Fri 06:00-06:00", "cost": round(1.6 * wage)}
        crew = {"name": "Operators", "hours": "Mon-Fri 06:00-22:00", "cost": round(wage)}
        plant["crew"] = [crew | {"max_count": MOST_PEOPLE, "alternative": [longer]}]
        loading = {"workload": draw.uniform(5, 15), "max_count": 1, "crew": "Operators"}
        return plant | {"load_unload": loading | quote(4e4)}, years
    fleet = {"name": "AGV", "workload": draw.uniform(0.3, 1.2) * period / peak}
    return plant | {"transport": fleet | {"max_count": MOST_VEHICLES, **quote(6e4)}}, years


def least_present_cost(plant, years):
    """Over every sequence of makes, counts, shifts and pallets in which no count falls."""
    makes = ([m, *(m | own for own in m.get("alternative", []))] for m in plant["machine"])
    return min(_with_makes(plant, years, chosen) for chosen in product(*makes))


def _with_makes(plant, years, makes):
    finance, crew = plant["finance"], plant.get("crew", [{"cost": 0}])[0]
    horizon, worth = max(years, finance["life"]), lambda year: (1 + finance["rate"]) ** -year
    things = [*makes, plant.get("transport") or plant["load_unload"], plant["pallet"]]
    scenario = load_scenario(plant)
    shifts = [crew, *crew.get("alternative", [])]
    crews = list(product(shifts, range(1, crew.get("max_count", 1) + 1)))

    @cache
    def made(equipment, crewed):
        return _throughputs(plant, scenario, makes, equipment, *crews[crewed])

    def bought(thing, year):
        """One, with its replacements and less the value left."""
        life = thing.get("life", finance["life"])
        times = range(year, horizon, life)
        left = (times[-1] + life - horizon) / life
        return thing.get("price", 0) * (sum(map(worth, times)) - left * worth(horizon))

    @cache
    def from_year(year, had):
        if year == years:
            return 0.0
        demand = plant["demand"]["parts"] * (1 + finance["growth"]) ** year * (1 - 1e-9)
        paid = sum(
            worth(end + 1) for end in range(year, horizon if year == years - 1 else year + 1)
        )
        best, prices = math.inf, [bought(thing, year) for thing in things]
        ranges = (range(max(n, 1), t["max_count"] + 1) for n, t in zip(had, things, strict=True))
        *equipments, allowed = ranges
        for equipment, crewed in product(product(*equipments), range(len(crews))):
            # A pallet that is not needed yet can be bought later, for less.
            if pallets := next((n for n in allowed if made(equipment, crewed)[n] >= demand), 0):
                has, (shift, people) = (*equipment, pallets), crews[crewed]
                runs = sum(t["cost"] * n for t, n in zip(things, has, strict=True))
                runs += shift["cost"] * people + plant["pallet"].get("wip_cost", 0) * pallets
                capital = sum(p * (n - old) for p, n, old in zip(prices, has, had, strict=True))
                best = min(best, capital + paid * runs + from_year(year + 1, has))
        return best

    return from_year(0, tuple(thing.get("owned", 0) for thing in things))


def exact_throughput(plant, design):
    """Of a design file of a plant without shifts."""
    makes = {m["name"]: m for x in plant["machine"] for m in (x, *x.get("alternative", []))}
    stations = [
        (makes[s.get("equipment", s["name"])], s["machines"][0]) for s in design["stations"]
    ]
    return _exact(plant, [*stations, (plant["transport"], design["vehicles"])], design["pallets"])


def _exact(plant, stations, pallets):
    loads = [(keys["workload"] / plant["demand"]["period"], count) for keys, count in stations]
    return plain_throughput(loads, pallets)


def _throughputs(plant, scenario, makes, equipment, shift, people):
    """With each number of pallets, from 0."""
    counts = range(1, MOST_PALLETS + 1)
    if "crew" not in plant:
        stations = list(zip([*makes, plant["transport"]], equipment, strict=True))
        return [0.0, *(_exact(plant, stations, n) for n in counts)]
    stations = [
        {"name": role["name"], "equipment": make["name"], "machines": [count]}
        for role, make, count in zip(plant["machine"], makes, equipment, strict=False)
    ]
    stations.append({"name": "Load/unload", "machines": [1]})
    hired = {"name": "Operators", "people": people}
    hired |= {"alternative": shift["name"]} if shift["name"] != "Operators" else {}
    file = {"pallets": 1, "stations": stations, "crews": [hired]}
    network = from_file(scenario, load_design(file, scenario)).refined
    return [0.0, *(figures(network, n).throughput for n in counts)]


def planned_by_estimate(plant, years):
    """The present cost that the product finds before it simulates, with the same judge."""
    ahead = years_ahead(load_scenario(plant), years)
    with controlled({}) as control:
        starts = cheapest_alone(ahead, Searching(), control, {})
    if len(starts) < years:
        return math.inf
    options, designs = by_estimate(starts, None, Stopper())[1].best.options, []
    for option in options:
        designs.append(at_work(option.design, designs[-1] if designs else None))
    return PresentCost(ahead[0], years).of(bills_of(designs))
