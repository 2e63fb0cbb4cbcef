"""The event log of one replication, and the bars of a Gantt chart made from it."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count, groupby, islice
from operator import itemgetter

import numpy as np

from simulation.engine import Engine, LogEntry
from simulation.model.codes import ARRIVE, DROP, EVENT_NAMES, NOBODY
from simulation.model.deadlock import STORE_NAME
from simulation.model.flat_plant import FlatPlant, flatten
from simulation.model.plant import Plant, check_amount, check_count
from simulation.replication import build
from simulation.settings import check_engine

_STATE_AFTER = {
    "call": "waiting_for_crew",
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
    """Pallets, groups, vehicles and the machines of a group are each numbered from 0.

    A machine or vehicle goes `off_shift` and `on_shift` with no pallet, and an empty `part`.
    """

    time: float
    pallet: int | None
    part: str
    what: str
    where: str
    group: int | None  # the number of `where`; None is the store
    machine: int | None
    vehicle: int | None


@dataclass(frozen=True, slots=True)
class Bar:
    """A stretch in which a machine or a vehicle is in one state, named as in its record of use."""

    group: int | None  # None for a vehicle
    unit: int  # the machine in its group, or the vehicle
    state: str
    start: float
    end: float
    pallet: int | None  # None off shift
    part: str


def trace(
    plant: Plant,
    seed: int,
    until: float,
    engine: str = "simpy",
    *,
    limit: int | None = None,
    replication: int = 0,
    since: float = 0.0,
) -> list[Event]:
    """The events of one replication before time `until`, or the first `limit` of them.

    Of those before `since` it keeps only the few that tell the state of the shop at that time.
    """
    check_amount("until", until)
    check_amount("since", since)
    check_count("limit", limit, 0)
    check_engine(engine)
    flat = flatten(plant)
    shop = build(engine, flat, seed, replication, traced=True)
    since = min(since, until)
    log = list(islice(chain(_still_telling(_run(shop, since)), _run(shop, until)), limit))

    names = [*(group.name for group in plant.groups), STORE_NAME]
    units: list[tuple[int | None, int | None]] = [
        (unit, None) for station in flat.stations[:-1] for unit in range(station.servers)
    ]
    units += [(None, unit) for unit in range(flat.stations[-1].servers)]
    events = (
        Event(
            float(entry.time),
            entry.pallet,
            plant.parts[entry.part].name,
            EVENT_NAMES[entry.what],
            names[entry.place],
            None if entry.place == flat.store else entry.place,
            *((None, None) if entry.server == NOBODY else units[entry.server]),
        )
        for entry in log
    )
    end = until if shop.deadlock_time is None else shop.deadlock_time
    shifts = [_shift_changes(flat, at, min(since, end), end) for at in range(len(flat.stations))]
    # What happens just as a shift begins or ends belongs to that shift.
    rank = {"on_shift": -1, "off_shift": 1}
    merged = heapq.merge(events, *shifts, key=lambda event: (event.time, rank.get(event.what, 0)))
    return list(islice(merged, limit))


def _run(shop: Engine, until: float) -> Iterator[LogEntry]:
    done = False
    while not done:
        done = shop.advance(until)
        shop.take_loops()
        yield from shop.take_log()


def _still_telling(log: Iterable[LogEntry]) -> list[LogEntry]:
    """Each pallet's entries since it last arrived somewhere, and each vehicle's last drop."""
    visits: dict[int, list[tuple[int, LogEntry]]] = {}
    drops: dict[int, tuple[int, LogEntry]] = {}
    for number, entry in enumerate(log):
        if entry.what == ARRIVE or entry.pallet not in visits:
            visits[entry.pallet] = []
        visits[entry.pallet].append((number, entry))
        if entry.what == DROP:
            drops[entry.server] = number, entry
    return [entry for _, entry in sorted({*chain(*visits.values()), *drops.values()})]


def _shift_changes(flat: FlatPlant, station: int, since: float, until: float) -> Iterator[Event]:
    """These follow from the timetable alone, from the Monday of `since`. No engine logs them."""
    table, is_open = flat.timetable, flat.timetable.stations[station]
    if table.week is None or is_open.all():
        return
    changes, was_open = np.flatnonzero(is_open != np.roll(is_open, 1)).tolist(), True
    for week in count(int(since // table.week)):
        for segment in (0, *changes):
            if (time := week * table.week + float(table.edges[segment])) >= until:
                return
            if is_open[segment] == was_open:
                continue
            was_open = not was_open
            what = "on_shift" if was_open else "off_shift"
            for unit in range(flat.stations[station].servers):
                if station < flat.store:
                    name = flat.plant.groups[station].name
                    yield Event(time, None, "", what, name, station, unit, None)
                else:
                    yield Event(time, None, "", what, "transport", None, None, unit)


def bars(events: Iterable[Event], until: float) -> list[Bar]:
    """What each machine and vehicle did, idle time aside, in order of starting."""
    by_unit: dict[tuple[int | None, int], list[Event]] = {}
    for event in events:
        unit = event.machine if event.vehicle is None else event.vehicle
        if unit is not None and event.what != "repair" and event.time < until:
            group = event.group if event.vehicle is None else None
            by_unit.setdefault((group, unit), []).append(event)
    found = []
    for (group, unit), own in by_unit.items():
        history = [next(same) for _, same in groupby(_states(own), key=itemgetter(0))]
        ends = [*(time for _, time, _ in history[1:]), until]
        found += [
            Bar(group, unit, state, start, end, cause.pallet, cause.part)
            for (state, start, cause), end in zip(history, ends, strict=True)
            if state != "idle" and end > start
        ]
    return sorted(found, key=lambda bar: bar.start)


def _states(events: list[Event]) -> Iterator[tuple[str, float, Event]]:
    """After each event of one machine or vehicle: its state, the time, and what caused it."""
    state = before_failure = "idle"
    cause, off_shift = events[0], None
    for event in events:
        if event.what in ("off_shift", "on_shift"):
            off_shift = event if event.what == "off_shift" else None
        else:
            if event.what == "fail":
                before_failure = state
            state = before_failure if event.what == "resume" else _STATE_AFTER[event.what]
            cause = event
        yield ("off_shift", event.time, off_shift) if off_shift else (state, event.time, cause)
