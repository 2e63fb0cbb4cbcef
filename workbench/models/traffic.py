"""What the refined estimate knows beyond the means: where pallets go, and how their times vary."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

import analytic
from analytic.jit import Floats
from analytic.problem import Assignment, Traffic
from workbench.models.flows import Route, Stop, Visit, moves, place_of, routes
from workbench.scenario import Make, Product, Role, Scenario, Transporter
from workbench.scenario.keys.distribution import squared_cv


@dataclass(frozen=True)
class TrafficSource:
    """The traffic of any design. Scenarios that differ only in demand have equal sources.

    `buffers` are the places before each group, where they are not those of its make.
    """

    scenario: Scenario = field(compare=False)
    transporter: Transporter | None = field(hash=False)
    roles: tuple[Role, ...] = field(hash=False)
    products: tuple[Product, ...] = field(hash=False)
    has_store: bool
    buffers: tuple[int | None, ...]

    @classmethod
    def of(
        cls, scenario: Scenario, transporter: Transporter | None, buffers: Iterable[int | None] = ()
    ) -> "TrafficSource":
        has_store = bool(scenario.storage_places) or scenario.storage_cost is not None
        return cls(scenario, transporter, scenario.roles, scenario.products, has_store, (*buffers,))

    def __call__(self, makes: Sequence[analytic.Make], batch: int) -> Traffic:
        return _traffic(self, tuple((m.name, m.groups, m.assignment) for m in makes), batch)


@lru_cache(256)
def _traffic(
    source: TrafficSource, chosen: tuple[tuple[str, int, Assignment], ...], batch: int
) -> Traffic:
    names, groups, assignments = zip(*chosen, strict=True)
    roles = zip(source.roles, names, strict=True)
    makes = [next(make for make in role.makes if make.name == name) for role, name in roles]
    stops = [(role, group) for role, count in enumerate(groups) for group in range(count)]
    mix = routes(source.scenario, groups, assignments, batch)
    flows = np.zeros((len(stops), len(stops)))
    for (here, there), share in moves(mix).items():
        flows[stops.index(here), stops.index(there)] += share
    first, second = _moments(mix, makes, batch)
    spreads = [
        max(second[stop] * visits / first[stop] ** 2 - 1, 0.0) if first[stop] else 0.0
        for stop, visits in zip(stops, flows.sum(axis=0), strict=True)
    ]
    spreads.append(_spread_of_a_move(source, stops, flows))
    equipment = [*(makes[role] for role, _ in stops), source.transporter]
    buffers = source.buffers or [makes[role].input_buffer for role, _ in stops]
    places = [size if size is not None and source.has_store else np.inf for size in buffers]
    return Traffic(
        flows, np.array(places), np.array(spreads), *np.array([*map(_outages, equipment)]).T
    )


def _moments(
    mix: Sequence[Route], makes: Sequence[Make], batch: int
) -> tuple[dict[Stop, float], dict[Stop, float]]:
    """The sums over a loop's visits to each group of their times, and of the squares of those.

    Steps in a row at one group make one visit. Each machine type has a unit of time of its own.
    """
    first: dict[Stop, float] = defaultdict(float)
    second: dict[Stop, float] = defaultdict(float)
    for route in mix:
        so_far: dict[Stop, float] = {}  # the mean time of the visit that a step would continue
        reaching = route.share
        for options in route.steps:
            step, before = options[0][0].operation, so_far
            chance = step.probability if step else 1.0
            so_far = {stop: time * (1 - chance) for stop, time in before.items()}
            for visits in options:
                often = reaching * visits[0].taken
                for visit in visits:
                    mean, variance = _time(visit, route, makes[visit.stop[0]], batch)
                    earlier = before.get(visit.stop, 0.0) if visit is visits[0] else 0.0
                    first[visit.stop] += often * mean
                    second[visit.stop] += often * (variance + mean * (mean + 2 * earlier))
                so_far[visit.stop] = so_far.get(visit.stop, 0.0) + visit.taken * (earlier + mean)
            reaching *= 1 - chance * route.emptied(options[0][0])
    return first, second


def _time(visit: Visit, route: Route, make: Make, batch: int) -> tuple[float, float]:
    """The mean and the variance for one pallet. Each of its parts may call for a set-up."""
    parts = route.loop.parts if route.loop else batch
    if not (step := visit.operation):
        work = route.loop.clamping.loading(make) if route.loop else make.workload
        return parts * work, squared_cv(make.time) * _drawn(parts, work, make.attended)
    spread = squared_cv(step.time or make.time)
    setups = step.setup**2 / step.lot * (1 + spread - 1 / step.lot)
    mean = step.workload + step.setup / step.lot
    left, doubt = _left(parts, step.started / route.loop.clamping.started if route.loop else 1.0)
    own = spread * _drawn(left, step.workload, (step.attended_on(make) or 0.0) / make.scale)
    return left * mean, own + left * setups + doubt * mean**2


def _drawn(parts: float, work: float, attended: float | None) -> float:
    """The sum of the squared means of a visit's draws: the attended stretch, and one a part."""
    first = min(attended or 0.0, parts * work)
    return first**2 + parts * (work - first / parts) ** 2


def _left(parts: int, share: float) -> tuple[float, float]:
    """The mean and the variance of a pallet's parts, if each is left by this chance and any is."""
    if share == 1:
        return parts, 0.0
    mean = parts * share / (1 - (1 - share) ** parts)
    return mean, mean * (1 - share + parts * share - mean)


def _spread_of_a_move(source: TrafficSource, stops: Sequence[Stop], flows: Floats) -> float:
    """On a layout the distances vary too, loaded and empty."""
    if (transporter := source.transporter) is None:
        return 0.0
    spread, layout = squared_cv(transporter.time), transporter.layout
    if layout is None:
        return spread
    places = [place_of(source.scenario, stop) for stop in stops]
    times = np.array([[layout.time(a, b) for b in places] for a in places])
    loaded = flows / flows.sum()
    legs = [(np.sum(p * times), np.sum(p * times**2)) for p in (loaded, _approaches(loaded))]
    mean = sum(first for first, _ in legs) + 2 * transporter.handling
    variance = sum((1 + spread) * second - first**2 for first, second in legs)
    return float(variance / mean**2) if mean else 0.0


def _approaches(loaded: Floats) -> Floats:
    """A vehicle waits where an unrelated move ended."""
    return np.outer(loaded.sum(axis=0), loaded.sum(axis=1))


def _outages(equipment: Make | Transporter | None) -> tuple[float, float, float, float]:
    if not (equipment and (failures := equipment.failures)):
        return 0.0, 0.0, 0.0, 0.0
    up, repair = squared_cv(failures.up), squared_cv(failures.repair)
    idle = 1 + repair if failures.clock == "calendar" else 0.0
    return 1 - failures.availability, failures.mttr / equipment.available, up + repair, idle
