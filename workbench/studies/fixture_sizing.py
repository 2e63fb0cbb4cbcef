"""Stage 1 with fixtures. The search sees them as a dearer pallet, and they are then sized."""

import math
from dataclasses import replace

import analytic
from analytic.fixtures import Fixtures
from analytic.problem import MOST_PALLETS, TOLERANCE
from workbench.models.design import from_network
from workbench.models.lead_time import needed
from workbench.models.loops import fixture_needs
from workbench.scenario import Scenario
from workbench.tables.cells import quoted

APPROXIMATE = (
    "Stage 1 allows for fixtures only approximately. Simulation checks"
    " its figures, and tuning sizes each kind."
)

_MOST_IDLE = 0.5
"""A design is given up if this share of its pallets would stand idle for want of fixtures."""


def within_fixture_limits(scenario: Scenario, problem: analytic.Problem) -> analytic.Problem:
    """With no more pallets than the fixtures that are allowed can keep in circulation."""
    if (most := _most_circulating(scenario)) is None:
        return problem
    transports = (
        replace(each, pallet=replace(each.pallet, max_count=min(most, each.pallet.most)))
        for each in problem.transports
    )
    return replace(problem, transports=tuple(transports))


def of_fixture_limit(scenario: Scenario) -> str:
    """Why there is no design, where there would be one with more fixtures or pallets."""
    needs, most = fixture_needs(scenario, 1), _most_circulating(scenario)
    if most is None:
        return (
            "Stage 1 found no design: too many of the pallets that are allowed would wait for"
            " fixtures."
        )
    loads = zip(scenario.fixtures, needs.in_use(most), strict=True)
    scarcest, _ = max(loads, key=lambda pair: pair[1] / (pair[0].max_count or math.inf))
    return (
        f"Stage 1 found no design: fixture {quoted(scarcest.name)} is limited to"
        f" {scarcest.max_count:,} (max_count), so only about {most:,} of the pallets can be at work"
        " at once. That is an estimate, which only simulation can settle."
    )


def with_fixtures(scenario: Scenario, outcome: analytic.Outcome, top: int) -> analytic.Outcome:
    """Each design with the pallets that make up for those that wait, in order of its whole cost."""
    if not outcome.designs:
        return outcome
    every = (*outcome.designs, *outcome.by_shifts, *(row.design for row in outcome.batches))
    sized = {each: _made_up(scenario, each) for each in dict.fromkeys(every) if each}

    def ranked(designs: tuple[analytic.Design, ...]) -> tuple[analytic.Design, ...]:
        kept = filter(None, map(sized.get, dict.fromkeys(designs)))
        return tuple(sorted(kept, key=lambda each: from_network(scenario, each).cost))

    # The bound for a plant with hours leaves out all that comes with the pallets.
    least = sum(kind.cost * kind.min_count - kind.quote.credit for kind in scenario.fixtures)
    least *= bool(outcome.by_shifts)
    rows = (replace(r, design=r.design and sized[r.design], proven=False) for r in outcome.batches)
    return replace(
        outcome,
        designs=ranked((*outcome.designs, *outcome.by_shifts))[:top],
        by_shifts=ranked(outcome.by_shifts),
        batches=tuple(rows),
        lower_bound=outcome.lower_bound + least,
        proven=False,
        ranked=False,
    )


def _made_up(scenario: Scenario, network: analytic.Design) -> analytic.Design | None:
    design = from_network(scenario, network)
    most = min(design.network.most_pallets, math.ceil(network.pallets / (1 - _MOST_IDLE)))
    for pallets in range(network.pallets, most + 1):
        cases = design.with_pallets(pallets).cases
        if all(analytic.evaluate(c.network).throughput / needed(c) >= 1 - TOLERANCE for c in cases):
            return replace(network, pallets=pallets)
    return None


def _most_circulating(scenario: Scenario) -> int | None:
    if not any(kind.max_count for kind in scenario.fixtures):
        return None
    counts = tuple(kind.max_count or MOST_PALLETS for kind in scenario.fixtures)
    fixtures = Fixtures(fixture_needs(scenario, 1), counts)
    most = fixtures.circulating(MOST_PALLETS)
    # The shares of the fixtures depend on the pallets that circulate, which are far fewer.
    return math.floor(fixtures.circulating(min(math.ceil(2 * most), MOST_PALLETS)) + 1e-6)
