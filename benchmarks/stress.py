"""The stress test: its wall time, its break-even values against the exact CQN's, and whether the
tightest margins of tuned designs hold in independent long runs.

python -m benchmarks.stress [time | accuracy [SEEDS] | tuned [SEEDS [PLANT]] | orders]

It fails if a command takes 20 s, if a value is more than 1 % from the exact one, or if an input at
its margin uses up less than 70 % or more than 130 % of the spare output. The exact plant with next
to nothing to spare is only reported: there the long runs' own error decides. With orders it
fails if the share on time at a checked margin, or with its purchase, is over a point from the aim.
"""

import json
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np

import simulation
import workbench
from benchmarks.study_time import measure
from tests.workbench.plants import cell, design
from tests.workbench.studies.test_stress import exact_break_even, opened
from workbench.models.plant import plant_of
from workbench.tuning.control_variates import fit

MOST_SECONDS, MOST_ERROR, MOST_OFF = 20, 0.01, 0.3

# The designs were found by `fms tune`, and are kept so that a change of the search moves nothing.
DESIGNS = json.loads(Path(__file__).with_name("stress_designs.json").read_text())
TUNED = {
    "realistic": [],
    "lights-out": [],
    "example1": ['*.time={distribution="gamma", cv=1.5}'],
}
FRESH_SEED, RUNS = 1_000_003, 150

HOME = {"workload": 6, "cost": 1}
WITH_HOME = design(12, mills=(2, 1), drills=(2,))
WITH_HOME["stations"].append({"name": "Load/unload", "machines": [1]})
WITH_HOME["stations"][0]["workloads"] = [12.5, 5.5]
PLANTS = {
    "4 % to spare": (cell(demand={"parts": 92, "period": 960}), design(10)),
    "20 % to spare": (cell(demand={"parts": 80, "period": 960}), design(10)),
    "4 % short": (cell(), design(10)),
    "groups and load/unload": (cell(load_unload=HOME), WITH_HOME),
}
HAIRLINE = {"0.3 % to spare": (cell(demand={"parts": 95.4, "period": 960}), design(10))}
STREAM = {
    "demand": {"parts": 80, "period": 960, "on_time": 0.95},
    "orders": {"size": 4, "notice": 480},
}
WITH_ORDERS = {
    "order-book": ("order-book", DESIGNS["order-book"]),
    "a stream": (cell(**STREAM), design(10)),
}


def times():
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for name in ("realistic", "lights-out"):
            tuned = Path(folder, "tuned.json")
            tuned.write_text(json.dumps({"design": DESIGNS[name]}))
            result, seconds, megabytes = measure(["stress", name, "--design", str(tuned)])
            print(f"{name:12}{seconds:5.1f} s{megabytes:5.0f} MB  {len(result['margins'])} inputs")
            met &= seconds < MOST_SECONDS
    return met


def accuracy(seeds):
    worst = 0.0
    for name, (scenario, given) in (PLANTS | HAIRLINE).items():
        errors, covered = [], []
        for seed in range(seeds):
            for margin in workbench.stress(scenario, given, seed=seed, jobs=1).data["margins"]:
                exact = exact_break_even(scenario, given, margin["input"], margin["value"])
                if exact is None or margin["breaks_at"] is None:
                    errors.append(0.0 if exact == margin["breaks_at"] else float("inf"))
                    continue
                errors.append(abs(margin["breaks_at"] / exact - 1))
                near, far = sorted((margin["nearest"], margin["farthest"]))
                covered.append(near <= exact / margin["value"] - 1 <= far)
        print(
            f"{name:24}mean error {100 * sum(errors) / len(errors):.2f} %, worst"
            f" {100 * max(errors):.2f} %; {sum(covered)} of {len(covered)} ranges hold the truth",
            flush=True,
        )
        if name in PLANTS:
            worst = max(worst, *errors)
    return worst <= MOST_ERROR


@cache
def runs_of(plant, length):
    jobs = [(plant, length, number) for number in range(RUNS)]
    runs = simulation.replicate(jobs, FRESH_SEED, "compiled")
    return np.array([run.throughput for run in runs]), np.array([run.luck for run in runs])


def spare(name, overrides, length):
    """In each run, with its known luck taken out. The scenario is changed as a user would."""
    changed = opened(name, {"design": DESIGNS[name]}, [*TUNED[name], *overrides])
    made, luck = runs_of(plant := plant_of(changed), length)
    return made - luck @ fit(plant, made, luck).weights - changed.scenario.demand.parts


def half_width(samples):
    mean, low, _ = simulation.t_interval(samples.tolist())
    return mean - low


def tuned(seeds, names):
    """Each of the runs is twice as long as one of the stress test's, after twice the warm-up."""
    met = True
    for name in names:
        length = None
        for seed in range(seeds):
            result = workbench.stress(name, DESIGNS[name], overrides=TUNED[name], seed=seed, jobs=1)
            own, stress = result.chosen["simulated"], result.data["stress"]
            length = length or simulation.RunLength(2 * own["warmup"], 2 * own["periods"])
            before = spare(name, [], length)
            print(
                f"{name}, seed {seed}: {before.mean():.3f} ± {half_width(before):.3f} to spare;"
                f" the stress test makes {stress['low']:.3f} to {stress['high']:.3f}"
            )
            for margin in result.data["margins"][:3]:
                lost = before - spare(name, [f"{margin['input']}={margin['breaks_at']!r}"], length)
                used = lost.mean() / before.mean()
                doubt = half_width((lost - used * before) / before.mean())  # by the delta method
                basis = "checked" if margin["checked"] else "estimate"
                print(
                    f"  {margin['name']:24}{margin['change']:+8.2%} ({margin['nearest']:+.2%} to"
                    f" {margin['farthest']:+.2%}), {basis}: uses {used:.0%} ± {doubt:.0%}",
                    flush=True,
                )
                met &= abs(used - 1) <= MOST_OFF
    return met


def on_time(scenario, given, overrides):
    """On fresh random numbers, with the scenario changed as a user would."""
    options = {"seed": FRESH_SEED, "engine": "compiled", "replications": 100, "jobs": 1}
    result = workbench.simulate(scenario, given, overrides=overrides, **options)
    found = result.chosen["simulated"]["delivery"]
    return found["on_time"], found["high"] - found["on_time"]


def orders():
    met = True
    for name, (scenario, given) in WITH_ORDERS.items():
        began, asked = time.process_time(), workbench.load_scenario(scenario).demand.on_time
        result = workbench.stress(scenario, given, jobs=1)
        margins, own = result.data["margins"], result.data["stress"]["on_time"]
        seconds = time.process_time() - began
        print(f"{name}: {own:.1%} on time; {len(margins)} inputs in {seconds:.0f} CPU s")
        for margin in (each for each in margins if each["checked"]):
            share, doubt = on_time(scenario, given, [f"{margin['input']}={margin['breaks_at']!r}"])
            said = (
                f"  {margin['name']:24}{margin['change']:+8.2%} ({margin['nearest']:+.2%} to"
                f" {margin['farthest']:+.2%}): {share:.1%} ± {doubt:.1%}"
            )
            met &= abs(share - asked) <= MOST_ERROR
            if (bought := margin.get("purchase")) and not margin["input"].endswith(".mix"):
                worse = margin["value"] * (1.1 if margin["change"] > 0 else 0.9)
                better = {"design": bought["design"]}
                share, _ = on_time(scenario, better, [f"{margin['input']}={worse!r}"])
                said += f"; 10 % worse with {bought['adds']}: {share:.1%}"
                met &= share >= asked - MOST_ERROR
            print(said, flush=True)
    return met


if __name__ == "__main__":
    part, *more = sys.argv[1:] or [""]
    parts = {
        "time": times,
        "orders": orders,
        "accuracy": lambda: accuracy(int(*more or [3])),
        "tuned": lambda: tuned(int(*more[:1] or [1]), more[1:] or TUNED),
    }
    met = [parts[each]() for each in ([part] if part else parts)]
    sys.exit(not all(met))
