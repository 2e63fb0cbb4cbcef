"""Seeded plants with limits, and changes to them that cannot make the cheapest design dearer."""

import copy
import math
import random
from typing import NamedTuple

import workbench
from tests.workbench.limited_plants import limited_plant
from workbench.results.cases import cases_of, spare

MOST_DEARER = 0.005
"""The share by which a design that is not proven may be dearer all the same."""


class Comparison(NamedTuple):
    """The first design's cost before and after an easing. It is infinite where there is none."""

    easing: str
    before: float
    after: float
    proven: bool

    @property
    def holds(self):
        return not self.is_dearer if self.proven else self.after <= self.before * (1 + MOST_DEARER)

    @property
    def is_dearer(self):
        return self.after > self.before * (1 + 1e-9)


def looser_limit(plant, draw):
    keys = ("max_count", "max_lead_time")
    if limits := [(table, key) for table in _tables(plant) for key in keys if key in table]:
        table, key = draw.choice(limits)
        table[key] = math.ceil(1.2 * table[key])
        if draw.random() < 0.5:
            del table[key]


def less_demand(plant, draw):
    plant["demand"]["parts"] *= draw.uniform(0.9, 0.995)


def slack_case(plant, draw):
    parts, mix = plant["demand"]["parts"] // 3, {"A": draw.choice([0.3, 0.7])}
    plant["demand"].setdefault("case", []).append({"name": "Slump", "parts": parts, "mix": mix})


def lower_price(plant, draw):
    table = draw.choice([each for each in _tables(plant) if "cost" in each])
    factor = draw.uniform(0.5, 0.98)
    table |= {key: round(factor * table[key]) for key in ("cost", "price") if key in table}


def another_option(plant, draw):
    """A step may go to another of the types, or a new type on offer does all the work of one."""
    steps = [step for part in plant["part"] for each in part["clamping"] for step in each["route"]]
    step, types = draw.choice(steps), plant["machine"]
    listed = [each["machine"] for each in (step, *step.get("also", ()))]
    others = [t["name"] for t in types if t["name"] not in listed and "also_does" not in t]
    if others and draw.random() < 0.5:
        workload = round(step["workload"] * draw.uniform(0.7, 1.4), 1)
        step.setdefault("also", []).append({"machine": draw.choice(others), "workload": workload})
    else:
        offer = {"name": f"Offer {len(types)}", "cost": draw.randint(20_000, 150_000)}
        does = {each["name"]: draw.uniform(0.6, 1.5) for each in types if draw.random() < 0.7}
        like = {k: v for k, v in types[0].items() if k in ("magazine", "crew")}
        types.append(like | offer | {"min_count": 0, "also_does": does or {listed[0]: 0.8}})


def plant_of(seed, options=0):
    """With so many `options`, its types that nobody owns may also go unbought."""
    plant = limited_plant(seed)
    for at in range(options):
        another_option(plant, random.Random(f"option {at} {seed}"))
    for each in plant["machine"] if options else ():
        each["min_count"] = 0
    return plant


def easings(seed, options=0):
    """The name, the plant and the length of the list, for each easing that applies."""
    plant = plant_of(seed, options)
    for ease in (looser_limit, less_demand, slack_case, lower_price, another_option):
        ease(eased := copy.deepcopy(plant), random.Random(f"{ease.__name__} {seed}"))
        if eased != plant:
            yield ease.__name__.replace("_", " "), eased, 1
    yield "longer list", plant, 8


def comparisons(seed, options=0):
    """None for a plant with no design. A case is slack only if the first design meets it."""
    if not (first := workbench.design(plant_of(seed, options), top=1).chosen):
        return
    for name, plant, top in easings(seed, options):
        if name != "slack case" or _meets_every_case(plant, first["design"]):
            found = workbench.design(plant, top=top)
            cost = found.chosen["cost"] if found.chosen else math.inf
            yield Comparison(name, first["cost"], cost, found.data["search"]["proven"])


def _meets_every_case(plant, design):
    figures = workbench.evaluate(plant, design).chosen["analytic"]
    return all(spare(case) >= 0 for case in cases_of(figures))


def _tables(plant):
    for value in plant.values():
        yield from value if isinstance(value, list) else [value]
