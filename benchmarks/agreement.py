"""Whether stage 1 agrees with itself, on plants that mix every feature under limits.

    python -m benchmarks.agreement [PLANTS [FIRST_SEED [OPTIONS]]]

Each plant that has a design is eased in up to six ways. The first design must not vanish, and must
not be dearer: at all where it is proven, and else by over 0.5 %. With OPTIONS,
each plant begins with so many choices of machine.
"""

import math
import sys
import time
from itertools import count, islice

from tests.workbench.easings import comparisons


def main(plants=200, first_seed=0, options=0):
    every = ((seed, list(comparisons(seed, options))) for seed in count(first_seed))
    found = []
    for seed, own in islice((pair for pair in every if pair[1]), plants):
        found += own
        for each in (each for each in own if each.is_dearer):
            print(f"Plant {seed}, {each.easing}: {each.before:,.0f} to {each.after:,.0f}")
    print(f"{'Easing':<14}{'Tried':>6}{'Proven':>8}{'Lost':>6}{'Dearer':>8}{'At worst':>10}")
    for easing in dict.fromkeys(each.easing for each in found):
        own = [each for each in found if each.easing == easing]
        proven, dearer = sum(e.proven for e in own), sum(e.is_dearer for e in own)
        lost = sum(each.after == math.inf for each in own)
        worst = max(0, *(each.after / each.before - 1 for each in own))
        print(f"{easing:<14}{len(own):>6}{proven:>8}{lost:>6}{dearer:>8}{worst:>10.2%}")
    print(f"{plants} plants in {time.process_time():.0f} CPU seconds")
    return all(each.holds for each in found)


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
