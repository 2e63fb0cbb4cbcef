"""Where pallets go: each part's visits, the moves between them, and W_0 on a layout."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from analytic.problem import UNDECIDED, Assignment
from workbench.models.loops import Loop, loops
from workbench.scenario import Clamping, Operation, Scenario, Transporter
from workbench.scenario.resolved.products import AVERAGE_PART

Stop = tuple[int, int]
"""A role and one of its groups, both counted from 0."""

Placement = Mapping[tuple[int, str], int]
"""The group of each operation that runs whole, by role and name. Any other visits every group."""


@dataclass(frozen=True)
class Visit:
    """`step` numbers the route's steps. `operation` is None where the make's work applies."""

    stop: Stop
    step: int
    operation: Operation | None

    @property
    def taken(self) -> float:
        return self.operation.taken if self.operation else 1.0


@dataclass(frozen=True)
class Route:
    """One clamping of a part, with its `share` of all loops. The average part has no `loop`."""

    name: str
    share: float
    visits: tuple[Visit, ...]
    loop: Loop | None = None

    @property
    def steps(self) -> list[list[list[Visit]]]:
        """For each step its options, and for each option its visits."""
        return [
            [list(visits) for _, visits in groupby(same, lambda visit: visit.stop[0])]
            for _, same in groupby(self.visits, lambda visit: visit.step)
        ]

    def emptied(self, visit: Visit) -> float:
        """The share of the pallets that come there, and leave with all their parts scrapped."""
        if not (self.loop and (step := visit.operation) and step.scrap):
            return 0.0
        before = step.started / self.loop.clamping.started
        loaded = [1 - (1 - left) ** self.loop.parts for left in (before, before * (1 - step.scrap))]
        return 1 - loaded[1] / loaded[0]


def average_route(scenario: Scenario, groups: Sequence[int]) -> Route:
    """The CQN's one part, which visits every group once, load/unload first."""
    roles = sorted(range(len(groups)), key=lambda role: not scenario.roles[role].is_load_unload)
    visits = (Visit((role, group), role, None) for role in roles for group in range(groups[role]))
    return Route(AVERAGE_PART, 1.0, tuple(visits))


def placement_of(scenario: Scenario, assignments: Sequence[Assignment]) -> Placement:
    return {
        (at, step.name): group
        for at, (role, assignment) in enumerate(zip(scenario.roles, assignments, strict=False))
        for step, group in zip(role.steps, assignment, strict=False)
    }


def routes(
    scenario: Scenario,
    groups: Sequence[int],
    assignments: Sequence[Assignment] = (),
    batch: int = 1,
) -> list[Route]:
    if not scenario.products:
        return [average_route(scenario, groups)]
    placement = placement_of(scenario, assignments)
    return [
        Route(
            loop.product.name, loop.share, _visits(scenario, loop.clamping, groups, placement), loop
        )
        for loop in loops(scenario, batch)
    ]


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
        for options in route.steps:
            reaching, before = math.fsum(at.values()), at
            step = options[0][0].operation
            skip = 1 - step.probability if step else 0.0
            at = {here: share * skip for here, share in before.items() if skip}
            for visits in options:
                first, last, chance = visits[0].stop, visits[-1].stop, visits[0].taken
                for here, share in before.items():
                    if here is None:
                        firsts[first] += share * chance
                    elif here != first:
                        flows[here, first] += share * chance
                for here, there in pairwise(visit.stop for visit in visits):
                    flows[here, there] += reaching * chance
                if emptied := route.emptied(visits[0]):
                    lasts.append((last, reaching * chance * emptied))
                at[last] = at.get(last, 0.0) + reaching * chance * (1 - emptied)
        lasts += [(here, share) for here, share in at.items() if here is not None]
    for last, ending in lasts:
        for first, starting in firsts.items():
            flows[last, first] += ending * starting
    return flows


def travel_workload(
    scenario: Scenario,
    transporter: Transporter,
    groups: Sequence[int],
    assignments: Sequence[Assignment] = (),
    batch: int = 1,
) -> float:
    """W_0 on a layout: loaded travel, handling at both ends, and a vehicle's empty approach.

    The vehicle is taken to wait where an unrelated move ended, as under first come, first served.
    Nearest-first dispatch drives less than this; the simulation shows by how much.

    While a step's group is undecided this is a lower bound: each move to or from it is the shortest
    that it could be, and one that might not be needed is left out.
    """
    layout = transporter.layout
    assert layout is not None

    def rows(stop: Stop) -> set[int]:
        possible = range(groups[stop[0]]) if stop[1] == UNDECIDED else [stop[1]]
        return {layout.index(place_of(scenario, (stop[0], group))) for group in possible}

    def time(origin: Stop, destination: Stop) -> float:
        return min(layout.times[a][b] for a in rows(origin) for b in rows(destination))

    def may_coincide(one: Stop, other: Stop) -> bool:
        return one[0] == other[0] and UNDECIDED in (one[1], other[1])

    mix = routes(scenario, groups, assignments, batch)
    possible = moves(mix)
    flows = {pair: flow for pair, flow in possible.items() if not may_coincide(*pair)}
    work = sum(flow * time(*pair) for pair, flow in flows.items())
    work += 2 * transporter.handling * sum(flows.values())
    count = sum(possible.values())
    count += sum(r.share for r in mix for visit in r.visits if visit.stop[1] == UNDECIDED)
    if transporter.kind == "conveyor":
        return work
    pick_ups: dict[Stop, float] = defaultdict(float)  # in a closed loop, also the drop-offs
    for (origin, _), flow in flows.items():
        pick_ups[origin] += flow
    return work + sum(
        dropped * picked / count * time(left, wanted)
        for left, dropped in pick_ups.items()
        for wanted, picked in pick_ups.items()
        if left != wanted and not may_coincide(left, wanted)
    )


def group_name(name: str, group: int, groups: int) -> str:
    """`group` counts from 1."""
    return f"{name} {group}" if groups > 1 else name


def place_of(scenario: Scenario, stop: Stop) -> tuple[str, int]:
    return scenario.roles[stop[0]].name, stop[1] + 1


def _visits(
    scenario: Scenario, clamping: Clamping, groups: Sequence[int], placement: Placement
) -> tuple[Visit, ...]:
    home = [at for at, role in enumerate(scenario.roles) if role.is_load_unload]
    loading = [Visit((role, group), 0, None) for role in home for group in range(groups[role])]
    return (
        *loading,
        *(
            Visit((operation.role, group), step, operation)
            for step, options in enumerate(clamping.steps, len(home))
            for operation in options
            for group in _groups_visited(operation, groups[operation.role], placement)
        ),
    )


def _groups_visited(step: Operation, groups: int, placement: Placement) -> Sequence[int]:
    whole = placement.get((step.role, step.name))
    return range(groups) if whole is None else [whole]
