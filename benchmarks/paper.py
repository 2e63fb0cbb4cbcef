"""The paper's 45 problems by every method, against its printed figures. Prints Markdown.

    python -m benchmarks.paper

paper_figures.csv holds the costs and counts that the paper prints, and each problem's true minimum
as a separate brute-force solver found it.
"""

import csv
import math
from dataclasses import dataclass, replace
from pathlib import Path

import analytic
from workbench import load_scenario
from workbench.models.problem import problem_of


@dataclass(frozen=True)
class PaperProblem:
    name: str
    problem: analytic.Problem
    batch: int
    figures: dict[str, str]

    def solve(self, method: str, floored: bool = False, top: int = 1) -> analytic.Outcome:
        problem = with_min_counts(self.problem) if floored else self.problem
        return analytic.search(problem, method=method, batches=[self.batch], top=top)


def paper_problems() -> list[PaperProblem]:
    with Path(__file__).with_name("paper_figures.csv").open() as file:
        return [
            PaperProblem(
                row["scenario"] + (f"-q{row['batch']}" if row["scenario"] == "example2" else ""),
                problem_of(load_scenario(row["scenario"])),
                int(row["batch"]),
                row,
            )
            for row in csv.DictReader(file)
        ]


def with_min_counts(problem: analytic.Problem) -> analytic.Problem:
    """No fewer machines than equal workloads need, as in every design that the paper prints."""
    roles = []
    for role in problem.roles:
        [make] = role.makes
        load = problem.demand * make.workload / make.groups / make.available
        floored = replace(make, min_count=make.groups * (math.floor(load) + 1))
        roles.append(replace(role, makes=(floored,)))
    return replace(problem, roles=tuple(roles))


def main() -> None:
    methods = ("opt", "h1", "hc")
    print("| Problem | Printed | With the floor | Minimum | OPT | H1 | HC |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    misses, totals = [], {method: [0, 0] for method in methods}
    for each in paper_problems():
        floored = {method: each.solve(method, floored=True) for method in methods}
        free = {method: each.solve(method) for method in methods}
        costs = [int(each.figures["printed_cost"])]
        costs += [outcomes["opt"].designs[0].cost for outcomes in (floored, free)]
        cells = [f"{cost:,.0f}" for cost in costs]
        for method in methods:
            counts, printed = floored[method].counts, each.figures
            theirs = f" ({printed[f'{method}_p2']}/{printed[f'{method}_p4']})"
            cells.append(f"{counts['p2']}/{counts['p4']}" + (theirs if printed["opt_p2"] else ""))
            totals[method][0] += free[method].counts["p2"]
            totals[method][1] += free[method].counts["p4"]
            for outcomes, cost in ((floored, costs[1]), (free, costs[2])):
                if outcomes[method].designs[0].cost != cost:
                    misses.append((each.name, method, outcomes[method].designs[0].cost, cost))
        print(f"| {each.name} | {' | '.join(cells)} |")
    print(f"\n(P2) and (P4)' solves in all, without the floor: {totals}")
    print(f"Heuristic misses (problem, method, found, minimum): {misses or 'none'}")


if __name__ == "__main__":
    main()
