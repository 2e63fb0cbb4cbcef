"""A plant laid out flat, as numbered tables from which either engine builds its shop.

Places are numbered: the groups, the store, the transport, and outside. Pools of servers are
numbered too: the groups, then the transport.
"""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

import numpy as np

from simulation.codes import END, NOBODY
from simulation.loads import Loads, loads, travel_times
from simulation.plant import Plant, Step
from simulation.routes import START, next_steps
from simulation.shapes import Floats, Shape
from simulation.streams import Choices, Source, Times, TimesWithSetups


@dataclass(frozen=True)
class Visit:
    part: int
    group: int
    source: int
    following: int  # the next visit, or the END of the route
    branch: int  # the source that chooses it instead where steps may be skipped, or NOBODY


@dataclass(frozen=True)
class Pool:
    """Servers and their buffers. Unlimited buffers have a place for every pallet."""

    servers: int
    inputs: int
    outputs: int
    up: int  # the source of times to failure, or NOBODY
    repair: int


@dataclass(frozen=True, eq=False)
class Blueprint:
    plant: Plant
    visits: tuple[Visit, ...]
    pools: tuple[Pool, ...]
    sources: tuple[Source, ...]
    usage: tuple[float, ...]  # of each source, in draws per loop, roughly
    mix: int  # the source of the visit with which a loop starts
    legs: int  # the source of the factor by which a leg of a move differs from its mean
    empty: Floats  # mean time from place to place for a vehicle without a pallet
    loaded: Floats  # and with one, the drop-off included
    handling: float
    nearest: bool
    repairers: int

    @property
    def store(self) -> int:
        return len(self.plant.groups)

    @property
    def home(self) -> int:
        """Where vehicles start."""
        return self.visits[0].group

    @property
    def random(self) -> bool:
        used = (s for s, usage in zip(self.sources, self.usage, strict=True) if usage)
        return any(source.fixed is None for source in used)


class _Sources:
    """Numbers the sources, and keeps apart those that were given the same name."""

    def __init__(self) -> None:
        self.sources: list[Source] = []
        self.usage: list[float] = []
        self._uses: Counter[str] = Counter()

    def add(self, source: Source, usage: float) -> int:
        self.sources.append(source)
        self.usage.append(float(usage))
        return len(self.sources) - 1

    def times(self, name: str, shape: Shape, mean: float, usage: float) -> int:
        return self.add(Times(self._unique(name), shape, mean), usage)

    def step(self, name: str, step: Step, usage: float) -> int:
        times = Times(self._unique(name), step.shape, step.mean, step.draws)
        source = TimesWithSetups(times, step.setup, step.lot) if step.setup else times
        return self.add(source, usage)

    def choices(self, name: str, chances: dict[int, float], usage: float) -> int:
        return self.add(Choices(self._unique(name), tuple(chances), (*chances.values(),)), usage)

    def _unique(self, name: str) -> str:
        self._uses[name] += 1
        return f"{name}/{self._uses[name]}"


@lru_cache(maxsize=64)
def blueprint(plant: Plant) -> Blueprint:
    load, sources, transport = loads(plant), _Sources(), plant.transport
    visits = _visits(plant, load, sources)
    pools = tuple(_pool(plant, index, load, sources) for index in range(len(load.servers)))
    mix = sources.add(_mix(plant, load), 1)
    handling = float(transport.handling) if transport else 0.0
    travel = travel_times(plant)
    drives_empty = bool(transport and transport.vehicles and transport.travel)
    shape = transport.shape if transport and (handling or travel.any()) else Shape("constant")
    legs_per_loop = load.flows.sum() * (1 + bool(handling) + drives_empty) if transport else 0
    legs = sources.times("transport", shape, 1.0, legs_per_loop)
    return Blueprint(
        plant=plant,
        visits=visits,
        pools=pools,
        sources=tuple(sources.sources),
        usage=tuple(sources.usage),
        mix=mix,
        legs=legs,
        empty=(travel - np.diag(travel.diagonal())) * drives_empty,
        loaded=travel + handling,
        handling=handling,
        nearest=bool(drives_empty and transport and transport.dispatch == "nearest"),
        repairers=min(plant.repairers or plant.pallets, plant.pallets),
    )


def _visits(plant: Plant, load: Loads, sources: _Sources) -> tuple[Visit, ...]:
    visits: list[Visit] = []
    for index, part in enumerate(plant.parts):
        first = len(visits)
        for position, step in enumerate(part.steps):
            name = f"step:{step.stream}" if step.stream else f"step@{index}.{position}"
            usage = load.shares[index] * step.probability
            onward = {
                END if later == END else first + later: chance
                for later, chance in next_steps(part, position).items()
            }
            # A part's branches are named in their order, which no split over groups changes.
            branch = NOBODY
            if len(onward) > 1:
                branch = sources.choices(f"route:{part.name}", onward, usage)
            source = sources.step(name, step, usage)
            visits.append(Visit(index, step.group, source, next(iter(onward)), branch))
    return tuple(visits)


def _mix(plant: Plant, load: Loads) -> Choices:
    firsts = accumulate((len(part.steps) for part in plant.parts), initial=0)
    chances = {
        first + position: share * chance
        for part, share, first in zip(plant.parts, load.shares, firsts, strict=False)
        for position, chance in next_steps(part, START).items()
        if share > 0
    }
    return Choices("mix", tuple(chances), tuple(chances.values()))


def _pool(plant: Plant, index: int, load: Loads, sources: _Sources) -> Pool:
    def places(buffer: int | None) -> int:
        return plant.pallets if buffer is None else min(buffer, plant.pallets)

    inputs, outputs, name = 0, 0, "transport"
    if index < len(plant.groups):
        group = plant.groups[index]
        inputs, outputs = places(group.input_buffer), places(group.output_buffer)
        name = f"group:{group.stream}" if group.stream else f"group@{index}"
    up = repair = NOBODY
    if failures := load.failures[index]:
        usage = load.work[index] / failures.mtbf
        up = sources.times(f"up {name}", failures.up, failures.mtbf, usage)
        repair = sources.times(f"repair {name}", failures.repair, failures.mttr, usage)
    return Pool(int(load.servers[index]), inputs, outputs, up, repair)
