"""Going on as today: the cheapest way to meet demand without capital, with the rest bought in.

It is the cheapest, not the one that makes most. The last few parts can take more rented pallets
than they are worth, and a baseline that wasted money would flatter every purchase.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import analytic
from analytic.search import at_a_glance
from sizing_core.fewest import fewest
from workbench.models.design import Design, RoleChoice, from_network
from workbench.models.owned import Shop, at_hand, shops, without_capital
from workbench.models.resources import PALLETS, VEHICLES, Item, Kind, Resource
from workbench.scenario import Scenario
from workbench.scenario.resolved.defaults import keeping

_TOLERANCE = 0.001
"""Of the cost of buying every part. No baseline is sought that could save only so little more."""


@dataclass(frozen=True)
class Baseline:
    """`design` is in the shop's scenario, and has a `throughput`. With none, every part is bought.

    A simulated throughput may be off by the `doubt`. It is None for one by stage 1.
    """

    scenario: Scenario
    shop: Shop
    design: Design | None = None
    throughput: float = 0.0
    doubt: float | None = None

    @property
    def makes(self) -> float:
        return min(self.throughput, self.design.scenario.demand.parts) if self.design else 0.0

    @cached_property
    def bill(self) -> Mapping[Item, int]:
        """What it uses, and then what is owned and stands by."""
        used = self.design.bill if self.design else {}
        names = {(item.kind, item.name) for item in used}
        idle = (item for item in _owned(self.scenario) if (item.kind, item.name) not in names)
        return {**used, **dict.fromkeys(idle, 0)}

    @cached_property
    def own_cost(self) -> float:
        return sum(item.cost(count) for item, count in self.bill.items())

    @property
    def cost(self) -> float:
        bought_in = self.scenario.demand.parts - self.makes
        return self.own_cost + bought_in * part_price(self.scenario)


def part_price(scenario: Scenario) -> float:
    """The yearly cost of buying one part in every period."""
    finance = scenario.finance
    return (finance.today or 0.0) * (finance.periods or 0.0) if finance else 0.0


@lru_cache(4)
def baselines(scenario: Scenario) -> tuple[Baseline, ...]:
    """By stage 1: the best with each choice of equipment, and buying every part; cheapest first.

    Empty if nothing is owned, or if there is no price to buy parts at.
    """
    if not (scenario.finance and scenario.finance.today is not None and _owned(scenario)):
        return ()
    found = [each for shop in shops(scenario) for each in _rising(scenario, shop)]
    best: dict[object, Baseline] = {}
    for each in sorted(found, key=_rank):
        equipment = each.design and (each.shop.lacks, each.design.with_pallets(1).equipment)
        best.setdefault(equipment, each)
    return tuple(best.values())


@lru_cache(4)
def refined_baselines(scenario: Scenario) -> tuple[Baseline, ...]:
    """The same equipment, with the pallets and the output of the refined estimate."""

    def refined(way: Baseline) -> Baseline:
        def judged(design: Design) -> Baseline:
            made = analytic.evaluate(design.refined).throughput
            return replace(way, design=design, throughput=made)

        if way.design is None:
            return way
        counts = range(1, max(most_pallets(way.design), way.design.pallets) + 1)
        return with_paying_pallets(way.design, counts, judged) or judged(way.design)

    return tuple(map(refined, baselines(scenario)))


def _rising(scenario: Scenario, shop: Shop) -> Iterator[Baseline]:
    """Stage 1's cheapest design for a rising output, until no larger one could pay."""
    yield (best := Baseline(scenario, shop))
    if not (shop.scenario and (problem := without_capital(shop.scenario))):
        return

    @cache
    def judged(design: Design) -> Baseline:
        return Baseline(scenario, shop, design, analytic.evaluate(design.network).throughput)

    price, demand = part_price(scenario), scenario.demand.parts
    wanted = min(_TOLERANCE * demand, problem.demand)
    while network := _cheapest(replace(problem, demand=wanted)):
        first = judged(design := from_network(shop.scenario, network))
        counts = range(design.pallets, max(most_pallets(design), design.pallets) + 1)
        yield (own := with_paying_pallets(design, counts, judged) or first)
        best = min(best, own, key=_rank)
        if wanted == problem.demand or not price:
            return
        # Whatever makes more costs at least as much to run as the first does.
        to_match = demand - (best.cost - first.own_cost) / price
        made = max(wanted, first.throughput, to_match)
        if made > problem.demand:
            return
        wanted = min(made + _TOLERANCE * demand, problem.demand)


def _cheapest(problem: analytic.Problem) -> analytic.Design | None:
    outcome = at_a_glance(problem, problem.batches)
    if outcome.stopped:  # the search took a Ctrl-C as meant for itself
        raise KeyboardInterrupt
    return outcome.designs[0] if outcome.designs else None


def with_paying_pallets(
    design: Design, counts: Sequence[int], judged: Callable[[Design], Baseline | None]
) -> Baseline | None:
    """With the first of these rising counts whose successor saves nothing. None is a deadlock."""

    def at(place: int) -> Baseline | None:
        return judged(design.with_pallets(counts[place - 1]))

    def excess(place: int) -> float | None:
        if not (own := at(place)):
            return None
        is_last = place == len(counts) or own.throughput >= design.scenario.demand.parts
        more = None if is_last else at(place + 1)
        return round(more.cost - own.cost) if more else 0

    place = fewest(excess, bisect_left(counts, design.pallets) + 1, len(counts), concave=False)
    return at(place) if place else None


def most_pallets(design: Design) -> int:
    """That a baseline with this equipment may have."""
    return int(min(design.network.most_pallets, at_hand(design.items(PALLETS)[0].quote)))


def _rank(baseline: Baseline) -> tuple[float, int]:
    """Free pallets are not added for the sake of a penny."""
    return round(baseline.cost), baseline.design.pallets if baseline.design else 0


@lru_cache(4)
def _owned(scenario: Scenario) -> tuple[Item, ...]:
    """They are on the bill of any design that keeps them, however small."""
    roles, transports = scenario.roles, scenario.transports
    cells = tuple(RoleChoice(role.makes.index(keeping(role.makes)[0]), (0.0,)) for role in roles)
    counts = dict.fromkeys([*(Resource(Kind.MACHINES, at) for at in range(len(roles)))], 1)
    transport = transports.index(keeping(transports)[0]) if transports else None
    design = Design(scenario, cells, transport, 1, counts | {PALLETS: 1, VEHICLES: 1})
    return tuple(item for item in design.bill if item.quote.owned)
