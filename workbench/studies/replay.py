"""The stretch of one replication's event log that a result keeps, for the page to play."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from operator import itemgetter

import simulation
from simulation.model.deadlock import STORE_NAME
from simulation.model.timetable import timetable
from simulation.replication import effort
from workbench.results import format as keys

MOST_EVENTS = 40_000
"""They take about half a megabyte of a page, which must stay small enough to mail."""

_MOST_TRACED = 3 * MOST_EVENTS
"""Room for those before and after the stretch too, even with 10,000 pallets."""

_FEWEST_OPERATIONS = 200
"""With fewer visits and moves than this there is little to watch."""


def replay(
    plant: simulation.Plant,
    simulated: keys.Simulated,
    settings: simulation.Settings,
    shift: float,
    backlog: Sequence[Sequence[float]] = (),
) -> keys.Replay:
    """The first stretch after the warm-up, the busiest of a book, or the last before a deadlock.

    One with too many events is cut at the end that matters less.
    """
    length, deadlock = _length(plant, shift), simulated["deadlock"]
    if deadlock:
        start, end = max(deadlock["time"] - length, 0.0), deadlock["time"]
    elif backlog and isinstance(plant.orders, simulation.Book):
        start = _busiest(plant, plant.orders, backlog, length)
        end = start + length
    else:
        start = simulated["warmup"] * plant.period
        end = start + min(length, simulated["periods"] * plant.period)
    # A log tells where a pallet is bound only once it gets there, so this one runs on for a while.
    until, number = end + length, deadlock["replication"] if deadlock else 0
    log = partial(
        simulation.trace, plant, settings.seed, until, settings.engine, replication=number
    )
    events = log(since=start, limit=None if deadlock else _MOST_TRACED)
    times = [event.time for event in events if start <= event.time <= end]
    if len(times) > MOST_EVENTS and deadlock:
        start = times[-MOST_EVENTS]
        events = log(since=start)
    elif len(times) > MOST_EVENTS:
        end = times[MOST_EVENTS - 1]
    return _record(plant, simulated, list(_up_to(end, events)), start, end)


def _busiest(
    plant: simulation.Plant,
    book: simulation.Book,
    backlog: Sequence[Sequence[float]],
    length: float,
) -> float:
    """The start of the stretch around the peak, or of its week. It has no closed day if it can."""
    week = timetable(plant).week

    def start_of(time: float) -> float:
        return time // week * week if week and week <= length else max(time - length / 2, 0.0)

    def rank(point: Sequence[float]) -> tuple[bool, float]:
        start = start_of(point[0])
        return not any(a < start + length and start < b for a, b in book.closed), point[1]

    return start_of(max((point for point in backlog if point[1]), key=rank, default=[0.0])[0])


def _up_to(end: float, events: Iterable[simulation.Event]) -> Iterator[simulation.Event]:
    """And after `end`, each pallet's events until it starts its next step."""
    started: set[int | None] = {None}
    for event in events:
        if event.time <= end or event.pallet not in started:
            yield event
        if event.time > end and event.what == "start":
            started.add(event.pallet)


def _length(plant: simulation.Plant, shift: float) -> float:
    """A week, or without hours a shift. A slow plant gets several shifts, and a fast one less."""

    def operations(length: float) -> float:
        return effort(plant, simulation.RunLength(0, length / plant.period)) - plant.pallets

    wanted = timetable(plant).week or shift * math.ceil(_FEWEST_OPERATIONS / operations(shift))
    return wanted * min(MOST_EVENTS / operations(wanted), 1.0)  # each logs at least one event


def _record(
    plant: simulation.Plant,
    simulated: keys.Simulated,
    events: Sequence[simulation.Event],
    start: float,
    end: float,
) -> keys.Replay:
    stations = list(_stations(plant, simulated))
    seen = {event.part for event in events if event.pallet is not None}
    names = dict.fromkeys(part.name for part in plant.parts if part.name in seen)
    parts = {name: number for number, name in enumerate(names)}
    travel, size = plant.transport.travel if plant.transport else None, len(stations)
    on_the_floor = (event for event in events if event.what not in ("order", "deliver"))
    record: keys.Replay = {
        "start": start,
        "length": _rounded(end - start),
        "stations": stations,
        "parts": list(parts),
        "home": plant.parts[0].steps[0].group,
        "travel": [list(map(_rounded, row[:size])) for row in travel[:size]] if travel else None,
        "staffed": _staffed(plant, start, end),
        "events": [_row(event, start, parts, store=len(plant.groups)) for event in on_the_floor],
    }
    if orders := plant.dated_orders:
        counts = {_rounded(max(t - start, 0)): n for t, n in _orders(orders, events) if t <= end}
        changes = (
            next(same) for _, same in groupby(({0.0: (0, 0, 0)} | counts).items(), itemgetter(1))
        )
        record["orders"] = [[time, *counted] for time, counted in changes]
    return record


def _orders(
    orders: simulation.Book | simulation.Stream, events: Sequence[simulation.Event]
) -> Iterator[tuple[float, tuple[int, int, int]]]:
    """After each event: the open orders with no pallet, those with one, and those overdue."""

    def due(order: int, release: float) -> float:
        return (
            orders.dues[order] if isinstance(orders, simulation.Book) else release + orders.notice
        )

    steps = [(event.time, event.what, event.order, event.pallet) for event in events]
    steps += [
        (due(e.order or 0, e.time), "due", e.order, None) for e in events if e.what == "order"
    ]
    opened: set[int | None] = set()
    overdue: set[int | None] = set()
    carried: dict[int, int | None] = {}
    for time, what, order, pallet in sorted(steps, key=itemgetter(0)):
        if what == "order":
            opened.add(order)
        elif what == "due":
            overdue |= {order} & opened
        elif what == "deliver":
            opened.discard(order)
            overdue.discard(order)
        elif pallet is not None:
            carried[pallet] = None if what in ("made", "leave") else order
        begun = len(opened.intersection(carried.values()))
        yield time, (len(opened) - begun, begun, len(overdue))


def _stations(plant: simulation.Plant, simulated: keys.Simulated) -> Iterator[keys.ReplayStation]:
    for group, station in zip(plant.groups, simulated["stations"], strict=False):
        yield {
            "label": group.name,
            "kind": "load_unload" if station["kind"] == "load_unload" else "machine",
            "machines": group.machines,
            "input_buffer": group.input_buffer,
            "output_buffer": group.output_buffer,
        }
    if plant.storage:
        yield {
            "label": STORE_NAME.capitalize(),
            "kind": "store",
            "machines": 0,
            "input_buffer": plant.storage,
            "output_buffer": 0,
        }


def _staffed(plant: simulation.Plant, start: float, end: float) -> list[list[float]] | None:
    table = timetable(plant)
    if table.week is None:
        return None
    weeks = range(int(start // table.week), int(end // table.week) + 1)
    spans = (span for week in weeks for span in table.spans(table.staffed) + week * table.week)
    return [
        [_rounded(max(opens, start) - start), _rounded(min(closes, end) - start)]
        for opens, closes in spans
        if opens < end and closes > start
    ]


def _row(event: simulation.Event, start: float, parts: dict[str, int], store: int) -> str:
    part, station = None, event.group
    if event.pallet is not None:
        part, station = parts[event.part], store if event.group is None else event.group
    cells = _rounded(event.time - start), event.pallet, part, event.what, station
    return ",".join("" if c is None else str(c) for c in (*cells, event.machine, event.vehicle))


def _rounded(time: float) -> float:
    return float(f"{time:.7g}")
