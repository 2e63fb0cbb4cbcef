"""Where pallets go: each part's visits, the moves between them, and W_0 on a layout."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from workbench.scenario import Operation, Product, Scenario, Transporter

Stop = tuple[int, int]
"""A role and one of its groups, both counted from 0."""


@dataclass(frozen=True)
class Visit:
    """`step` numbers the route's operations. `operation` is None where the make's work applies."""

    stop: Stop
    step: int
    operation: Operation | None


@dataclass(frozen=True)
class Route:
    name: str
    share: float
    visits: tuple[Visit, ...]


def average_route(scenario: Scenario, groups: Sequence[int]) -> Route:
    """The CQN's one part, which visits every group once, load/unload first."""
    roles = sorted(range(len(groups)), key=lambda role: not scenario.roles[role].is_load_unload)
    visits = (Visit((role, group), 0, None) for role in roles for group in range(groups[role]))
    return Route("Average part", 1.0, tuple(visits))


def routes(scenario: Scenario, groups: Sequence[int]) -> list[Route]:
    if not scenario.products:
        return [average_route(scenario, groups)]
    return [_route(scenario, product, groups) for product in scenario.products]


def moves(mix: Sequence[Route]) -> dict[tuple[Stop, Stop], float]:
    """The mean moves per loop between each pair of groups.

    A pallet keeps its machine for the next step that it takes in one group. The move that closes
    the loop is always made, to the first stop of whichever part comes next.
    """
    flows: dict[tuple[Stop, Stop], float] = defaultdict(float)
    firsts: dict[Stop, float] = defaultdict(float)
    lasts: list[tuple[Stop, float]] = []
    for route in mix:
        # Where a pallet may be so far, with the share of all loops; None is before its first stop.
        at: dict[Stop | None, float] = {None: route.share}
        for _, same in groupby(route.visits, lambda visit: visit.step):
            visits = list(same)
            chance = visits[0].operation.probability if visits[0].operation else 1.0
            for here, share in at.items():
                if here is None:
                    firsts[visits[0].stop] += share * chance
                elif here != visits[0].stop:
                    flows[here, visits[0].stop] += share * chance
            for here, there in pairwise(visit.stop for visit in visits):
                flows[here, there] += route.share * chance
            at = {here: share * (1 - chance) for here, share in at.items() if chance < 1}
            at[visits[-1].stop] = at.get(visits[-1].stop, 0.0) + route.share * chance
        lasts += [(here, share) for here, share in at.items() if here is not None]
    for last, ending in lasts:
        for first, starting in firsts.items():
            flows[last, first] += ending * starting
    return flows


def travel_workload(scenario: Scenario, transporter: Transporter, groups: Sequence[int]) -> float:
    """W_0 on a layout: loaded travel, handling at both ends, and a vehicle's empty approach.

    The vehicle is taken to wait where an unrelated move ended, as under first come, first served.
    Nearest-first dispatch drives less than this; the simulation shows by how much.
    """
    layout = transporter.layout
    assert layout is not None

    def time(origin: Stop, destination: Stop) -> float:
        return layout.time(place_of(scenario, origin), place_of(scenario, destination))

    flows = moves(routes(scenario, groups))
    count = sum(flows.values())
    work = sum(flow * time(*pair) for pair, flow in flows.items())
    work += 2 * transporter.handling * count
    if transporter.kind == "conveyor":
        return work
    pick_ups: dict[Stop, float] = defaultdict(float)  # in a closed loop, also the drop-offs
    for (origin, _), flow in flows.items():
        pick_ups[origin] += flow
    return work + sum(
        dropped * picked / count * time(left, wanted)
        for left, dropped in pick_ups.items()
        for wanted, picked in pick_ups.items()
        if left != wanted
    )


def group_name(name: str, group: int, groups: int) -> str:
    """`group` counts from 1."""
    return f"{name} {group}" if groups > 1 else name


def place_of(scenario: Scenario, stop: Stop) -> tuple[str, int]:
    return scenario.roles[stop[0]].name, stop[1] + 1


def _route(scenario: Scenario, product: Product, groups: Sequence[int]) -> Route:
    steps: list[tuple[int, Operation | None]] = [
        (index, None) for index, role in enumerate(scenario.roles) if role.is_load_unload
    ]
    steps += [(operation.role, operation) for operation in product.route]
    visits = (
        Visit((role, group), step, operation)
        for step, (role, operation) in enumerate(steps)
        for group in range(groups[role])
    )
    return Route(product.name, product.share, tuple(visits))
