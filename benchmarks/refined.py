"""The refined estimate and the CQN against simulation, on plants that it was not developed on.

    python -m benchmarks.refined [throughput] [buffers] [scrap] [clock] [cost]

It fails if the error with free buffers is over 1.5 % (median) or 4 % (90th percentile), or if the
refined design is within 2 % of the tuned cost on fewer than nine plants in ten.
"""

import random
import sys

import numpy as np
from joblib import Parallel, delayed

import analytic
import simulation
import workbench
from benchmarks.random_plants import random_plant, with_calendar_clocks, with_scrap
from simulation.replication import effort
from workbench.models.design import from_network
from workbench.models.plant import plant_of
from workbench.models.problem import problem_of

FIRST_SEED, RUNS, EVENTS = 10_000, 4, 1e6


def errors(keys, seed):
    """In %, for the CQN's cheapest equipment with 40 to 130 % of its pallets."""
    scenario = workbench.load_scenario(keys)
    design = from_network(scenario, analytic.search(problem_of(scenario)).designs[0])
    pallets = round(design.pallets * random.Random(seed).uniform(0.4, 1.3))
    design = design.with_pallets(max(pallets, 2))
    plant = plant_of(design)
    periods = EVENTS / RUNS / effort(plant, simulation.RunLength(0, 1))
    jobs = [(plant, simulation.RunLength(periods / 20, periods), run) for run in range(RUNS)]
    truth = np.mean([run.throughput for run in simulation.replicate(jobs, 1, "compiled")])
    views = design.network, design.refined
    return [100 * (analytic.evaluate(each).throughput / truth - 1) for each in views]


def with_tight_buffers(keys, _):
    """Two places before each group and one after it, and a store with room for every pallet."""
    for machine in keys["machine"]:
        machine |= {"input_buffer": 2, "output_buffer": 1}
    return keys | {"storage": {"places": 1000}}


def compare(name, plants, change=lambda keys, _: keys):
    seeds = range(FIRST_SEED, FIRST_SEED + plants)
    found = Parallel(-1)(delayed(errors)(change(random_plant(seed), seed), seed) for seed in seeds)
    for model, each in zip(("CQN", "refined"), np.transpose(found), strict=True):
        median, ninetieth, worst = np.quantile(abs(each), [0.5, 0.9, 1])
        print(
            f"{name}, {plants} plants, {model:8}: median {median:.1f} %, 90th percentile"
            f" {ninetieth:.1f} %, worst {worst:.1f} %; bias {np.median(each):+.1f} %",
            flush=True,
        )
    return median <= 1.5 and ninetieth <= 4


def excess_costs(seed):
    """Of the CQN's design and of the refined one, in % of the tuned cost."""
    keys = random_plant(seed)
    tuned = workbench.tune(keys, top=1, engine="compiled", jobs=1).data
    designs = tuned["candidates"][0], workbench.design(keys, model="refined").candidates[0]
    return [100 * (each["cost"] / tuned["tuned"]["cost"] - 1) for each in designs]


def cost(plants=40):
    seeds = range(FIRST_SEED, FIRST_SEED + plants)
    found = np.transpose(Parallel(-1)(map(delayed(excess_costs), seeds)))
    for model, each in zip(("CQN", "refined"), found, strict=True):
        within = np.count_nonzero(abs(each) <= 2)
        print(
            f"cost, {model:8}: within 2 % of the tuned cost on {within} of {plants}; median"
            f" {np.median(abs(each)):.1f} %, from {each.min():+.1f} to {each.max():+.1f} %"
        )
    return within >= 0.9 * plants


def main():
    parts = {
        "throughput": lambda: compare("free buffers", 200),
        "buffers": lambda: compare("tight buffers", 100, with_tight_buffers) or True,  # no target
        "scrap": lambda: compare("scrap", 40, with_scrap),
        "clock": lambda: compare("calendar clocks", 40, with_calendar_clocks),
        "cost": cost,
    }
    met = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
