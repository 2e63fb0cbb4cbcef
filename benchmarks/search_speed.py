"""Stage 1 on the paper's problems: bnb against opt and the NumPy baseline. Warm, one core.

python -m benchmarks.search_speed
"""

import subprocess
import sys
import time

from benchmarks.baseline_search import cheapest
from benchmarks.paper import paper_problems

BASELINE_SECONDS = 20


def timed(work, repeats=1):
    """The result, and the least CPU time of a few tries."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


def whole_process(*arguments):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "workbench", *arguments], check=True, capture_output=True
        )
        times.append(time.perf_counter() - start)
    return sorted(times)[2]


def main():
    problems = paper_problems()
    problems[0].solve("opt")
    for top in (1, 5):
        _, seconds = timed(lambda top=top: [each.solve("bnb", top=top) for each in problems], 3)
        print(f"All 45 problems by bnb, top {top}: {seconds:.2f} s")
    print(f"\n{'':14}{'bnb ms':>8}{'opt/bnb':>10}{'baseline/bnb':>14}{'top 5: opt/bnb':>16}")
    totals = [0.0] * 5
    for each in (each for each in problems if each.name.startswith("E")):
        outcome, fast = timed(lambda each=each: each.solve("bnb"), 5)
        _, plain = timed(lambda each=each: each.solve("opt"), 2)
        cost, baseline = timed(lambda each=each: cheapest(each.problem, BASELINE_SECONDS))
        ours, fast_five = timed(lambda each=each: each.solve("bnb", top=5), 3)
        theirs, plain_five = timed(lambda each=each: each.solve("opt", top=5))
        assert cost in (outcome.designs[0].cost, None)
        assert [d.cost for d in ours.designs] == [d.cost for d in theirs.designs]
        row = (fast, plain, baseline, fast_five, plain_five)
        totals = [total + seconds for total, seconds in zip(totals, row, strict=True)]
        print(line(each.name, *row), "" if cost else "(baseline stopped unfinished)", flush=True)
    print(line("together", *totals))
    print(f"\nfms --help: {whole_process('--help'):.2f} s")
    print(f"fms design example1: {whole_process('design', 'example1'):.2f} s")


def line(name, fast, plain, baseline, fast_five, plain_five):
    ratios = f"{plain / fast:10.1f}{baseline / fast:14.0f}{plain_five / fast_five:16.1f}"
    return f"{name:14}{1000 * fast:8.1f}{ratios}"


if __name__ == "__main__":
    main()
