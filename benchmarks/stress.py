"""The stress test: its wall time, and its break-even values against the exact CQN's.

python -m benchmarks.stress [time | accuracy [SEEDS]]

It fails if a command takes 20 s, or if a value is more than 1 % from the exact one. The plant
with next to nothing to spare is only reported: there the long runs' own error decides.
"""

import json
import sys
import tempfile
from pathlib import Path

import workbench
from benchmarks.study_time import measure
from tests.workbench.plants import cell, design
from tests.workbench.studies.test_stress import exact_break_even

MOST_SECONDS, MOST_ERROR = 20, 0.01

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


def times():
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for name in ("realistic", "lights-out"):
            tuned = Path(folder, "tuned.json")
            tuned.write_text(json.dumps(measure(["tune", name])[0]))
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


if __name__ == "__main__":
    part, *seeds = sys.argv[1:] or [""]
    met = [times()] if part != "accuracy" else []
    met += [accuracy(int(*seeds or [3]))] if part != "time" else []
    sys.exit(not all(met))
