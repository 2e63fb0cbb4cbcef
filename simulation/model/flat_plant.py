"""A plant laid out flat, as numbered tables from which either engine builds its shop.

Places are numbered: the groups, the store, the transport, and outside. Stations, which have
servers, are numbered too: the groups, then the transport.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from simulation.model.codes import NOBODY
from simulation.model.distributions import Floats, Shape
from simulation.model.loads import loads, travel_times
from simulation.model.orders import Book, Stream
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import routes
from simulation.model.streams import Source
from simulation.model.timetable import Open, Timetable, timetable


@dataclass(frozen=True)
class Station:
    """Servers and their buffers. Unlimited buffers have a place for every pallet."""

    servers: int
    room: int  # servers and input places
    outputs: int
    up: int  # the source of times to failure, or NOBODY
    repair: int
    repairers: int  # the resource of which a repair takes one unit
    crew: int  # and that of which a visit does, or NOBODY
    hours: int  # the row of `FlatPlant.hours` in which it works, or NOBODY for always
    own_hours: int  # and that in which it runs unattended
    by_calendar: bool  # whether it fails so
    mttr: float


@dataclass(frozen=True)
class Resource:
    """A pool of identical units, each held for one pallet at a time. None is unlimited."""

    name: str
    units: int | None


@dataclass(frozen=True, eq=False)
class FlatPlant:
    plant: Plant
    stations: tuple[Station, ...]
    resources: tuple[Resource, ...]  # the crews come first
    timetable: Timetable
    hours: Floats  # edges for `time_to_finish`: each station's, the repairs', each one's own
    repair_hours: int  # that row, or NOBODY for always
    sources: tuple[Source, ...]
    legs: int  # the source of the factor by which a leg of a move differs from its mean
    empty: Floats  # mean time from place to place for a vehicle without a pallet
    loaded: Floats  # and with one, the drop-off included
    handling: float
    nearest: bool
    random: bool  # whether anything in the plant is
    sequenced: bool  # whether a pallet chooses its next loop only when it has ended one
    closed: Floats  # the start and end of each span of closed dates, and then infinity

    @property
    def store(self) -> int:
        return len(self.plant.groups)

    @property
    def home(self) -> int:
        """Where vehicles start."""
        return self.plant.parts[0].steps[0].group


class _Sources(list[Source]):
    """Numbers the sources, and keeps apart those that were given the same name."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def add(self, name: str, shape: Shape, mean: float, usage: float, servers: int) -> int:
        self._uses[name] += 1
        self.append(Source(f"{name}/{self._uses[name]}", shape, mean, float(usage), servers))
        return len(self) - 1


@per_plant
def flatten(plant: Plant) -> FlatPlant:
    load, transport, sources = loads(plant), plant.transport, _Sources()
    stations = tuple(_station(plant, index, sources) for index in range(len(load.servers)))
    handling = float(transport.handling) if transport else 0.0
    travel = travel_times(plant)
    drives_empty = bool(transport and transport.vehicles and transport.travel)
    shape = transport.shape if transport and (handling or travel.any()) else Shape("constant")
    legs_per_loop = load.flows.sum() * (1 + bool(handling) + drives_empty) if transport else 0
    legs = sources.add("transport", shape, 1.0, legs_per_loop, stations[-1].servers)
    resources = [Resource(crew.name, crew.people) for crew in plant.crews]
    if any(load.failures) and plant.repair_crew is None:
        resources.append(Resource("repairers", plant.repairers))
    table = timetable(plant)
    return FlatPlant(
        plant=plant,
        stations=stations,
        resources=tuple(resources),
        timetable=table,
        hours=_edges(table, [*table.stations, table.repairs, *table.running]),
        repair_hours=_row(plant, table.repairs, len(stations)),
        sources=tuple(sources),
        legs=legs,
        empty=(travel - np.diag(travel.diagonal())) * drives_empty,
        loaded=travel + handling,
        handling=handling,
        nearest=bool(drives_empty and transport and transport.dispatch == "nearest"),
        random=_random_loops(plant) or any(source.random for source in sources),
        sequenced=plant.keeps_order_book or plant.orders is not None,
        closed=np.append(closed_dates(plant), np.inf),
    )


def closed_dates(plant: Plant) -> tuple[tuple[float, float], ...]:
    return plant.dated_orders.closed if isinstance(plant.dated_orders, Book) else ()


def _row(plant: Plant, is_open: Open, row: int) -> int:
    return NOBODY if is_open.all() and not closed_dates(plant) else row


def _edges(table: Timetable, rows: list[Open]) -> Floats:
    edges = np.full((len(rows), len(table.edges) + 1), np.inf)
    for row, is_open in zip(edges, rows if table.week else [], strict=False):
        own = table.spans(is_open).ravel()
        row[: len(own)] = own
    return edges


def _random_loops(plant: Plant) -> bool:
    table = routes(plant)
    timed = (table.squared_cv > 0) & ((table.cv > 0) | (table.order_setup == 0))
    varies = timed | (table.probability < 1) | (table.scrap > 0)
    varies |= table.chosen & (not table.balanced)
    orders, mixed = plant.dated_orders, int(np.count_nonzero(table.share[~table.follows])) > 1
    if isinstance(plant.orders, Book):
        mixed = plant.flat_out and len(plant.orders.parts) > 1
    uneven = isinstance(orders, Stream) and orders.gaps.variation > 0
    return bool(mixed or uneven or varies[table.visits > 0].any())


def _station(plant: Plant, index: int, sources: _Sources) -> Station:
    def places(buffer: int | None) -> int:
        return plant.pallets if buffer is None else min(buffer, plant.pallets)

    load = loads(plant)
    servers = int(load.servers[index])
    inputs, outputs, name, crew = 0, 0, "transport", NOBODY
    if index < len(plant.groups):
        group = plant.groups[index]
        inputs, outputs = places(group.input_buffer), places(group.output_buffer)
        name = f"group:{group.stream}" if group.stream else f"group@{index}"
        crew = NOBODY if group.crew is None else group.crew
    up = repair = NOBODY
    if failures := load.failures[index]:
        usage = load.breakdowns[index]
        up = sources.add(f"up {name}", failures.up, failures.mtbf, usage, servers)
        repair = sources.add(f"repair {name}", failures.repair, failures.mttr, usage, servers)
    repairers = len(plant.crews) if plant.repair_crew is None else plant.repair_crew
    hours = _row(plant, timetable(plant).stations[index], index)
    own_hours = _row(plant, timetable(plant).running[index], len(load.work) + 1 + index)
    failing = (failures.by_calendar, float(failures.mttr)) if failures else (False, 0.0)
    room = servers + inputs
    return Station(servers, room, outputs, up, repair, repairers, crew, hours, own_hours, *failing)
