"""The refined estimate: the CQN, with each queue scaled by how much its times really vary.

By Little's law a plant's throughput fixes the pallets that are at work, and the rest are waiting.
The CQN gives each group's queue at every throughput. Kingman's factor, (ca² + cs²) / 2, scales it
for the squared cvs of the arrivals and of the visits. The sum is the pallets that this throughput
needs. Where all times are exponential every factor is 1, and the estimate is the CQN.

Of finite buffers it knows one thing: the vehicles' detours to the store.

docs/benchmarks.md gives the accuracy.
"""

from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from analytic import network
from analytic.design import Design
from analytic.jit import Floats
from analytic.problem import TOLERANCE, Traffic
from sizing_core.fewest import on_hyperbola

Figure = TypeVar("Figure", float, Floats)

EXACT_UP_TO = 1024
"""A very steady shop makes what the CQN does with thousands of pallets. Its curve is all but flat
by then, and is continued as a hyperbola."""

_TRACE = 1e-12
"""Keeps the sums and the equations determined where nothing ever waits."""


class _Point(NamedTuple):
    """With so many pallets in the CQN, the shop makes this `share` of what the CQN does.

    A part then takes this `work`, and the CQN's queues are longer by this `factor`. So many
    more pallets are `held` up by machines that failed while idle.
    """

    pallets: int
    throughput: float
    share: float
    work: float
    factor: float
    held: float


def throughput_curve(design: Design, pallets: int) -> Floats:
    """Parts per period with 1, 2, ... up to `pallets` pallets.

    The corrections change slowly, and are found only at 1, 2, 4, ... pallets of the CQN.
    """
    queues, points = _queues_of(design), list[_Point]()
    while (count := 2 ** len(points)) < 2 * max(pallets, EXACT_UP_TO):
        points.append(last := queues.at(count))
        if is_enough := _in_all(count, last.throughput, last.work, last.factor) >= pallets:
            break
    curve = network.quick_curve(queues.stations, last.pallets)
    every = np.arange(1.0, len(curve) + 1)
    if not is_enough:
        every, curve = _continued(every, curve, design.capacity)
    counts, _, *corrections = np.array(points).T
    share, work, factor, held = (np.interp(every, counts, each) for each in corrections)
    needed = np.maximum.accumulate(_in_all(every, share * curve, work, factor) + held)
    made = np.interp(np.arange(1, pallets + 1), needed, np.maximum.accumulate(share * curve))
    return np.minimum(np.minimum(made, queues.out_of_reach), queues.between_stops(pallets))


def between_stops(
    traffic: Traffic, rates: Floats, servers: Floats, made: float, pallets: int
) -> Floats | float:
    """The most with 1, 2, ... pallets, where stations that can make these `rates` fail while idle.

    When a whole group is down, the others work only until all the pallets have gathered there.
    """
    most: Floats | float = np.inf
    visits = np.append(traffic.flows.sum(axis=0), traffic.flows.sum()) / made
    left = traffic.repairs * traffic.idle / 2 / servers
    for at in np.flatnonzero(left * visits):
        if (others := np.delete(rates, at).min()) < np.inf:
            stopped = np.exp(-np.arange(1, pallets + 1) / (others * visits[at] * left[at] + _TRACE))
            most = np.minimum(most, others * (1 - traffic.down[at] ** servers[at] * stopped))
    return most


def _in_all(pallets: Figure, throughput: Figure, work: Figure, factor: Figure) -> Figure:
    """The pallets that the shop needs, for those of the CQN."""
    return throughput * work + factor * (pallets - throughput * work)


def _continued(counts: Floats, curve: Floats, capacity: float) -> tuple[Floats, Floats]:
    more = counts[-1] * 2.0 ** np.arange(1, 41)
    further = [on_hyperbola(each, (counts[-1], curve[-1]), (np.inf, capacity)) for each in more]
    return np.append(counts, more), np.append(curve, further)


class _Queues:
    """Arrays have an entry for each group, and then one for the fleet."""

    def __init__(self, design: Design) -> None:
        assert design.transport.traffic is not None
        traffic = design.transport.traffic([cell.make for cell in design.cells], design.batch)
        self._fails_idle = bool(np.any(traffic.idle))
        self._points: dict[int, _Point] = {}
        self._traffic, self.stations = traffic, network.stations_of(design)
        self._times, self._servers = np.array(self.stations).T
        flows, self._made = traffic.flows, design.made
        arriving = np.maximum(flows.sum(axis=0), _TRACE)
        self._shares = arriving / arriving.sum()
        self._visits = self._times * design.made / np.append(arriving, arriving.sum())
        # Splitting a flow at random, and merging flows, each keep a share of its regularity.
        self._kept = (flows / arriving * flows / arriving[:, None]).T

    @property
    def out_of_reach(self) -> float:
        """A group whose visits vary comes within rounding of a full load, but never reaches it.

        Only one that is alone in its network does.
        """
        works, traffic = self._times > 0, self._traffic
        varies = works & (traffic.spreads + traffic.down > TOLERANCE) & (works.sum() > 1)
        most = np.min(self._servers[varies] / self._times[varies], initial=np.inf)
        return float(most) * (1 - 2 * TOLERANCE)

    def between_stops(self, pallets: int) -> Floats | float:
        rates = self._servers / np.maximum(self._times, _TRACE)
        return between_stops(self._traffic, rates, self._servers, self._made, pallets)

    def at(self, count: int) -> _Point:
        if count not in self._points:
            self._points[count] = self._point(count)
        return self._points[count]

    def _point(self, count: int) -> _Point:
        plain, busy, waiting, factors = self._solved(self.stations, count)
        throughput, (*groups, (travel, vehicles)) = plain, self.stations
        if travel and (detours := self._detours(busy, factors * waiting)):
            stations = [*groups, (travel * (1 + detours), vehicles)]
            throughput, busy, waiting, factors = self._solved(stations, count)
        factor = max(factors @ waiting / waiting.sum(), 0.0)
        return _Point(
            count,
            throughput,
            throughput / plain,
            busy.sum() / throughput,
            factor,
            self._held(busy, count),
        )

    def _held(self, busy: Floats, count: int) -> float:
        """A pallet that finds only broken machines free waits for the first to be repaired.

        For one machine that is exact in an open network. Here no more can wait than there are.
        """
        if not self._fails_idle:
            return 0.0
        traffic, load = self._traffic, np.minimum(busy / self._servers, 1 - _TRACE**0.5)
        power = np.sqrt(2 * (self._servers + 1)) - 1  # of a load: the chance that all are taken
        chance = ((load + (1 - load) * traffic.down) ** power - load**power) / (1 - load)
        coming = load / np.maximum(self._visits, _TRACE) * traffic.repairs * traffic.idle / 2
        return float(chance @ (coming * count / (count + coming)))

    def _solved(
        self, stations: list[tuple[float, int]], count: int
    ) -> tuple[float, Floats, Floats, Floats]:
        """The CQN's throughput, its pallets at work and waiting, and the factors on those."""
        throughput, present = network.by_convolution(stations, count)
        busy = np.array([throughput * time for time, _ in stations])
        waiting = np.maximum(present - busy, 0.0) + _TRACE * busy
        loops, pallets = throughput / self._made, waiting.sum() + busy
        visits = leaving = self._of_visits(loops, pallets, self._traffic.irregularity)
        if self._fails_idle:  # that makes gaps in the flow. The wait that it makes is in `_held`
            leaving = self._of_visits(
                loops, pallets, self._traffic.unevenness(busy / self._servers)
            )
        imprint = (busy / self._servers) ** 2 * (self._servers < count) + _TRACE
        return throughput, busy, waiting, (self._of_arrivals(leaving, imprint) + visits) / 2

    def _detours(self, busy: Floats, waiting: Floats) -> float:
        """The share of moves that find a buffer full, and so take two.

        Once all machines are busy, a queue is taken to be geometric.
        """
        if np.isinf(places := self._traffic.places).all():
            return 0.0
        servers, waiting = self._servers[:-1], np.maximum(waiting[:-1], 0.0)
        all_busy = (busy[:-1] / servers) ** np.sqrt(servers)
        return float(
            self._shares @ (all_busy * (waiting / (waiting + all_busy + _TRACE)) ** places)
        )

    def _of_visits(self, loops: float, pallets: Floats, irregularity: Floats) -> Floats:
        """The squared cvs with repairs, at so many `loops` a period.

        A repair or a very long visit holds up only the `pallets` that there are to hold up, which
        Kingman's factor does not know. Each counts for less as it would gather more than those.
        """

        def felt(periods: Floats) -> Floats:
            return pallets / (pallets + loops * periods + _TRACE)

        traffic, times = self._traffic, np.maximum(self._visits, _TRACE)
        tail = np.maximum(traffic.spreads - 1, 0.0)
        stops = irregularity * traffic.down * traffic.repairs / times
        unfelt = tail * (1 - felt(tail * times / 2))
        return np.asarray(traffic.spreads - unfelt + stops * felt(traffic.repairs))

    def _of_arrivals(self, visits: Floats, imprint: Floats) -> Floats:
        """The squared cvs. Departures take the `imprint` of the visits, and are else as arrivals.

        A pallet's next group does not depend on its vehicle, so the fleet mixes no flows. It marks
        each by that flow's share of its moves. The sums are of excesses over 1.
        """
        own, passed = (imprint * (visits - 1))[:-1], 1 - imprint[:-1]
        carried = self._shares * imprint[-1]
        kept = self._kept * (1 - carried[:, None])
        given = kept @ own + carried * (visits[-1] - 1)
        excess = np.linalg.solve(np.eye(len(own)) - kept * passed, given)
        return np.append(1 + excess, 1 + self._shares @ (own + passed * excess))


_queues_of = lru_cache(16)(_Queues)
"""The search for the fewest pallets asks for ever longer curves of one design."""
