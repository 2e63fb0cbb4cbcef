"""The event log of one replication, and the bars of a Gantt chart made from it."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, cycle, groupby, islice, takewhile
from operator import itemgetter

import numpy as np

from simulation.engine import Engine, LogEntry
from simulation.model.arrivals import order_blocks
from simulation.model.checks import check_amount, check_count
from simulation.model.codes import ARRIVE, DELIVER, DROP, EVENT_NAMES, FAIL, NOBODY, ORDER
from simulation.model.deadlock import STORE_NAME
from simulation.model.flat_plant import FlatPlant, closed_dates, flatten
from simulation.model.plant import Plant
from simulation.model.timetable import Open
from simulation.replication import build
from simulation.settings import check_engine

_STATE_AFTER = {
    "call": "waiting_for_crew",
    "start": "busy",
    "dismiss": "busy",
    "finish": "blocked",
    "release": "idle",
    "fetch": "empty",
    "load": "loaded",
    "depart": "loaded",
    "drop": "idle",
}
_CREW, _DATES = "crew_", "dates_"
_FACTS = {  # about a machine, that an event makes true or false
    "off_shift": ("closed", True),
    "on_shift": ("closed", False),
    _CREW + "off_shift": ("alone", True),
    _CREW + "on_shift": ("alone", False),
    _DATES + "off_shift": ("shut", True),
    _DATES + "on_shift": ("shut", False),
    "dismiss": ("running", True),
    "finish": ("running", False),
    "fail": ("down", True),
    "resume": ("down", False),
}


@dataclass(frozen=True, slots=True)
class Event:
    """Pallets, groups, vehicles and the machines of a group are each numbered from 0.

    A machine or vehicle goes `off_shift` and `on_shift` with no pallet, and an empty `part`. So
    it does when it fails by the calendar. It is on shift while it runs unattended.

    An `order` event is a release, which has no pallet and is nowhere. At `deliver` it is done.
    """

    time: float
    pallet: int | None
    part: str
    what: str
    where: str
    group: int | None  # the number of `where`; None is the store
    machine: int | None
    vehicle: int | None
    order: int | None = None  # the row in the book, or the place in the stream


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
    entries = _run(shop, until)
    if plant.dated_orders:
        entries = heapq.merge(_releases(plant, seed, replication), entries, key=itemgetter(0))
        entries = takewhile(lambda e: e.time < until and e.time <= _end(shop, until), entries)
    log: list[LogEntry] = []
    for is_early, some in groupby(entries, lambda entry: entry.time < since):
        keep = _still_telling if is_early else lambda later: islice(later, limit)
        log += keep(some)
        if not is_early:
            break

    names = [*(group.name for group in plant.groups), STORE_NAME, ""]  # the last is NOBODY's
    units: list[tuple[int | None, int | None]] = [
        (unit, None) for station in flat.stations[:-1] for unit in range(station.servers)
    ]
    units += [(None, unit) for unit in range(flat.stations[-1].servers)]
    events = (
        Event(
            float(entry.time),
            None if entry.pallet == NOBODY else entry.pallet,
            "" if entry.part == NOBODY else plant.parts[entry.part].name,
            EVENT_NAMES[entry.what],
            names[entry.place],
            None if entry.place in (flat.store, NOBODY) else entry.place,
            *((None, None) if entry.server == NOBODY else units[entry.server]),
            None if entry.order == NOBODY else entry.order,
        )
        for entry in log
    )
    end = _end(shop, until)
    table, since = flat.timetable, min(since, end)
    shifts = [_shift_changes(flat, at, row, since, end) for at, row in enumerate(table.running)]
    crews = [
        (
            replace(event, what=_CREW + event.what)
            for event in _shift_changes(flat, at, row, since, end)
        )
        for at, row in enumerate(table.stations)
        if (row != table.running[at]).any()
    ]
    others = [*crews, *([_closings(flat, end)] if closed_dates(plant) else [])]
    merged = heapq.merge(events, *shifts, *others, key=_moment)
    return list(islice(_with_one_kind_of_shift(merged) if others else merged, limit))


def _end(shop: Engine, until: float) -> float:
    return until if shop.end_time is None else shop.end_time


def _releases(plant: Plant, seed: int, replication: int) -> Iterator[LogEntry]:
    """These follow from the orders alone. No engine logs them."""
    for block in order_blocks(plant, seed, replication):
        columns = (each.tolist() for each in (block.releases, block.parts, block.numbers))
        for time, part, number in zip(*columns, strict=True):
            yield LogEntry(time, NOBODY, part, ORDER, NOBODY, NOBODY, number)


def _moment(event: Event) -> tuple[float, int]:
    """What happens just as a shift begins or ends belongs to that shift."""
    return event.time, event.what.endswith("off_shift") - event.what.endswith("on_shift")


def _with_one_kind_of_shift(events: Iterable[Event]) -> Iterator[Event]:
    """Off shift is outside its own hours, on closed dates, and while its crew has gone home, unless
    it is running unattended.
    """
    servers: dict[tuple[int | None, int], set[str]] = defaultdict(set)

    def is_off(facts: set[str]) -> bool:
        runs_on = "running" in facts and "down" not in facts
        return "closed" in facts or "shut" in facts or ("alone" in facts and not runs_on)

    for event in events:
        if not event.what.endswith("_shift"):
            yield event
        if (server := _server(event)) is None or event.what not in _FACTS:
            continue
        facts, (fact, holds) = servers[server], _FACTS[event.what]
        was_off = is_off(facts)
        (facts.add if holds else facts.discard)(fact)
        if is_off(facts) != was_off:
            what = "on_shift" if was_off else "off_shift"
            yield replace(event, pallet=None, part="", what=what, order=None)


def _server(event: Event) -> tuple[int | None, int] | None:
    """A machine's group and number, or None and a vehicle's."""
    if event.vehicle is not None:
        return None, event.vehicle
    return None if event.machine is None else (event.group, event.machine)


def _run(shop: Engine, until: float) -> Iterator[LogEntry]:
    done = False
    while not done:
        done = shop.advance(until)
        shop.take_loops()
        shop.take_orders()
        yield from shop.take_log()


def _still_telling(log: Iterable[LogEntry]) -> list[LogEntry]:
    """Each pallet's entries since it last arrived somewhere, each vehicle's last drop, each
    server's last breakdown by the calendar, and the release of each open order.
    """
    visits: dict[int, list[tuple[int, LogEntry]]] = {}
    drops: dict[int, tuple[int, LogEntry]] = {}
    orders: dict[int, tuple[int, LogEntry]] = {}
    for number, entry in enumerate(log):
        if entry.what == ORDER:
            orders[entry.order] = number, entry
            continue
        if entry.what == DELIVER:
            orders.pop(entry.order, None)
            continue
        alone = entry.pallet == NOBODY
        whose = ~entry.server if alone else entry.pallet
        if entry.what == (FAIL if alone else ARRIVE) or whose not in visits:
            visits[whose] = []
        visits[whose].append((number, entry))
        if entry.what == DROP:
            drops[entry.server] = number, entry
    return [
        entry for _, entry in sorted({*chain(*visits.values()), *drops.values(), *orders.values()})
    ]


def _shift_changes(
    flat: FlatPlant, station: int, is_open: Open, since: float, until: float
) -> Iterator[Event]:
    """These follow from the timetable alone, from the Monday of `since`. No engine logs them."""
    table = flat.timetable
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
            yield from _for_each_server(
                flat, station, time, "on_shift" if was_open else "off_shift"
            )


def _closings(flat: FlatPlant, until: float) -> Iterator[Event]:
    for time, what in zip(flat.closed.tolist(), cycle(("off_shift", "on_shift"))):
        for station in range(len(flat.stations) if time < until else 0):
            yield from _for_each_server(flat, station, time, _DATES + what)


def _for_each_server(flat: FlatPlant, station: int, time: float, what: str) -> Iterator[Event]:
    for unit in range(flat.stations[station].servers):
        if station < flat.store:
            yield Event(time, None, "", what, flat.plant.groups[station].name, station, unit, None)
        elif flat.plant.transport:
            yield Event(time, None, "", what, "transport", None, None, unit)


def bars(events: Iterable[Event], until: float) -> list[Bar]:
    """What each machine and vehicle did, idle time aside, in order of starting."""
    by_unit: dict[tuple[int | None, int], list[Event]] = {}
    for event in events:
        if (server := _server(event)) and event.what != "repair" and event.time < until:
            by_unit.setdefault(server, []).append(event)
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
    state, cause = "idle", events[0]
    off_shift = down = None
    for event in events:
        if event.what in ("off_shift", "on_shift"):
            off_shift = event if event.what == "off_shift" else None
        elif event.what in ("fail", "resume"):
            down = event if event.what == "fail" else None
        else:
            state, cause = _STATE_AFTER[event.what], event
        if off_shift:
            yield "off_shift", event.time, off_shift
        else:
            yield ("down", event.time, down) if down else (state, event.time, cause)
