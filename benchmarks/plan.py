"""The plan by years against a brute force, and the time that five years of `lights-out` take.

python -m benchmarks.plan

Before it simulates, the plan has the brute force's own judge, and must equal it. The confirmed plan
keeps a margin for chance, so it is set against the exact optimum too, on a few of the plants.
The time is that of one core, so it does not depend on what else is running.
"""

import math
import sys
import time
from statistics import median

import workbench
from tests.workbench.growing_plants import (
    exact_throughput,
    growing_plant,
    least_present_cost,
    planned_by_estimate,
)

SEEDS, CONFIRMED, MOST_SECONDS = range(100, 120), 6, 90


def main():
    equal, dearer, short = 0, [], 0
    for seed in SEEDS:
        plant, years = growing_plant(seed)
        least, estimated = least_present_cost(plant, years), planned_by_estimate(plant, years)
        equal += math.isclose(estimated, least, rel_tol=1e-9)
        said = f"{seed}: {years} years, brute force {least:,.0f}, by estimate {estimated:,.0f}"
        if "crew" not in plant and len(dearer) < CONFIRMED:
            result = workbench.plan(plant, years=years, jobs=1).data
            dearer.append(result["plan_totals"]["present_cost"] / least - 1)
            made = ((exact_throughput(plant, y["design"]), y["demand"]) for y in result["plan"])
            short += not result["recommended"] or any(exact < wanted for exact, wanted in made)
            said += f", confirmed {dearer[-1]:+.2%}"
        print(said, flush=True)
    same = sum(abs(each) < 1e-9 for each in dearer)
    print(f"Confirmed: {same} of {len(dearer)} equal, median {median(dearer):+.2%},", end=" ")
    print(f"worst {max(dearer):+.2%}")
    start = time.process_time()
    result = workbench.plan("lights-out", overrides=["finance.growth=0.08"], jobs=1).data
    seconds = time.process_time() - start
    print(result["summary"])
    targets = {
        f"{equal} of {len(SEEDS)} plans by the estimate equal the brute force": equal == len(SEEDS),
        f"{short} confirmed plans fall short by the exact CQN": not short,
        f"five years of lights-out take {seconds:.0f} s, against {MOST_SECONDS}": (
            result["recommended"] and seconds < MOST_SECONDS
        ),
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED':8}{target}")
    sys.exit(not all(targets.values()))


if __name__ == "__main__":
    main()
