"""A plant laid out flat, as numbered tables from which either engine builds its shop.

Places are numbered: the groups, the store, the transport, and outside. Stations, which have
servers, are numbered too: the groups, then the transport.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate

import numpy as np

from simulation.model.codes import END, NOBODY
from simulation.model.distributions import Floats, Shape
from simulation.model.loads import Loads, loads, travel_times
from simulation.model.plant import Plant
from simulation.model.routes import START, next_steps
from simulation.model.streams import Choices, Source, Times


@dataclass(frozen=True)
class Visit:
    part: int
    group: int
    source: int
    following: int  # the next visit, or the END of the route
    branch: int  # the source that chooses it instead where steps may be skipped, or NOBODY


@dataclass(frozen=True)
class Station:
    """Servers and their buffers. Unlimited buffers have a place for every pallet."""

    servers: int
    room: int  # servers and input places
    outputs: int
    up: int  # the source of times to failure, or NOBODY
    repair: int
    repairers: int  # the resource of which a repair takes one unit


@dataclass(frozen=True)
class Resource:
    """A pool of identical units, each held for one pallet at a time. None is unlimited."""

    name: str
    units: int | None


@dataclass(frozen=True, eq=False)
class FlatPlant:
    plant: Plant
    visits: tuple[Visit, ...]
    stations: tuple[Station, ...]
    resources: tuple[Resource, ...]
    sources: tuple[Source, ...]
    usage: tuple[float, ...]  # of each source, in draws per loop, roughly
    legs: int  # the source of the factor by which a leg of a move differs from its mean
    empty: Floats  # mean time from place to place for a vehicle without a pallet
    loaded: Floats  # and with one, the drop-off included
    handling: float
    nearest: bool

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

    def __init__(self, mix: Choices) -> None:
        self.sources: list[Source] = [mix]
        self.usage = [1.0]
        self._uses: Counter[str] = Counter()

    def add(self, source: Source, usage: float) -> int:
        self._uses[source.name] += 1
        self.sources.append(replace(source, name=f"{source.name}/{self._uses[source.name]}"))
        self.usage.append(float(usage))
        return len(self.sources) - 1


@lru_cache(maxsize=64)
def flatten(plant: Plant) -> FlatPlant:
    load, transport = loads(plant), plant.transport
    sources = _Sources(_mix(plant, load))
    visits = _visits(plant, load, sources)
    stations = tuple(_station(plant, index, load, sources) for index in range(len(load.servers)))
    handling = float(transport.handling) if transport else 0.0
    travel = travel_times(plant)
    drives_empty = bool(transport and transport.vehicles and transport.travel)
    shape = transport.shape if transport and (handling or travel.any()) else Shape("constant")
    legs_per_loop = load.flows.sum() * (1 + bool(handling) + drives_empty) if transport else 0
    legs = sources.add(Times("transport", shape, 1.0), legs_per_loop)
    return FlatPlant(
        plant=plant,
        visits=visits,
        stations=stations,
        resources=(Resource("repairers", plant.repairers),) if any(load.failures) else (),
        sources=tuple(sources.sources),
        usage=tuple(sources.usage),
        legs=legs,
        empty=(travel - np.diag(travel.diagonal())) * drives_empty,
        loaded=travel + handling,
        handling=handling,
        nearest=bool(drives_empty and transport and transport.dispatch == "nearest"),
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
            choice = Choices(f"route:{part.name}", tuple(onward), tuple(onward.values()))
            branch = sources.add(choice, usage) if len(onward) > 1 else NOBODY
            times = Times(name, step.shape, step.mean, step.draws, step.setup, step.lot)
            source = sources.add(times, usage)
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


def _station(plant: Plant, index: int, load: Loads, sources: _Sources) -> Station:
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
        up = sources.add(Times(f"up {name}", failures.up, failures.mtbf), usage)
        repair = sources.add(Times(f"repair {name}", failures.repair, failures.mttr), usage)
    servers = int(load.servers[index])
    return Station(servers, servers + inputs, outputs, up, repair, repairers=0)
