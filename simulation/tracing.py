"""The event log of one replication, and the bars of a Gantt chart made from it."""

from collections.abc import Iterable
from dataclasses import dataclass

from simulation.engine import LogEntry
from simulation.model.codes import EVENT_NAMES, NOBODY
from simulation.model.deadlock import STORE_NAME
from simulation.model.flat_plant import flatten
from simulation.model.plant import Plant, check_amount, check_count
from simulation.replication import build
from simulation.settings import check_engine

_STATE_AFTER = {
    "start": "busy",
    "finish": "blocked",
    "release": "idle",
    "fetch": "empty",
    "load": "loaded",
    "depart": "loaded",
    "drop": "idle",
    "fail": "down",
}


@dataclass(frozen=True, slots=True)
class Event:
    """Pallets, groups, vehicles and the machines of a group are each numbered from 0."""

    time: float
    pallet: int
    part: str
    what: str
    where: str
    group: int | None  # the number of `where`; None is the store
    machine: int | None
    vehicle: int | None


@dataclass(frozen=True, slots=True)
class Bar:
    """A stretch in which a machine is busy, blocked or down, or a vehicle loaded, empty or down."""

    group: int | None  # None for a vehicle
    unit: int  # the machine in its group, or the vehicle
    state: str
    start: float
    end: float
    pallet: int
    part: str


def trace(
    plant: Plant,
    seed: int,
    until: float,
    engine: str = "simpy",
    *,
    limit: int | None = None,
    replication: int = 0,
) -> list[Event]:
    """The events of one replication before time `until`, or the first `limit` of them."""
    check_amount("until", until)
    check_count("limit", limit, 0)
    check_engine(engine)
    flat = flatten(plant)
    shop = build(engine, flat, seed, replication, traced=True)
    log: list[LogEntry] = []
    done = False
    while not done and (limit is None or len(log) < limit):
        done = shop.advance(until)
        shop.take_loops()
        log += shop.take_log()

    names = [*(group.name for group in plant.groups), STORE_NAME]
    units: list[tuple[int | None, int | None]] = [
        (unit, None) for station in flat.stations[:-1] for unit in range(station.servers)
    ]
    units += [(None, unit) for unit in range(flat.stations[-1].servers)]
    return [
        Event(
            float(entry.time),
            entry.pallet,
            plant.parts[entry.part].name,
            EVENT_NAMES[entry.what],
            names[entry.place],
            None if entry.place == flat.store else entry.place,
            *((None, None) if entry.server == NOBODY else units[entry.server]),
        )
        for entry in log[:limit]
    ]


def bars(events: Iterable[Event], until: float) -> list[Bar]:
    """What each machine and vehicle did, idle time aside, in order of starting."""
    changes: dict[tuple[int | None, int], list[tuple[str, Event]]] = {}
    for event in events:
        unit = event.machine if event.vehicle is None else event.vehicle
        if unit is None or event.what == "repair" or event.time >= until:
            continue
        history = changes.setdefault((event.group if event.vehicle is None else None, unit), [])
        state = history[-2][0] if event.what == "resume" else _STATE_AFTER[event.what]
        if not history or history[-1][0] != state:
            history.append((state, event))
    found = []
    for (group, unit), history in changes.items():
        ends = [*(event.time for _, event in history[1:]), until]
        found += [
            Bar(group, unit, state, event.time, end, event.pallet, event.part)
            for (state, event), end in zip(history, ends, strict=True)
            if state != "idle" and end > event.time
        ]
    return sorted(found, key=lambda bar: bar.start)
