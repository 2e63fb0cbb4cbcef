"""The stretch of one replication's event log that a result keeps, for the page to play."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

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
) -> keys.Replay:
    """The first stretch after the warm-up, or the last before a deadlock.

    One with too many events is cut at the end that matters less.
    """
    length, deadlock = _length(plant, shift), simulated["deadlock"]
    if deadlock:
        start, end = max(deadlock["time"] - length, 0.0), deadlock["time"]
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
    return {
        "start": start,
        "length": _rounded(end - start),
        "stations": stations,
        "parts": list(parts),
        "home": plant.parts[0].steps[0].group,
        "travel": [list(map(_rounded, row[:size])) for row in travel[:size]] if travel else None,
        "staffed": _staffed(plant, start, end),
        "events": [_row(event, start, parts, store=len(plant.groups)) for event in events],
    }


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
