"""One replication's history: a shift of it for the Gantt chart, or all of it as an event log."""

import csv
import io
from pathlib import Path

import simulation
from workbench.atomic import write_atomically
from workbench.errors import InputError
from workbench.results import format as keys
from workbench.results.phrases import no_formula

SHIFT = {"s": 8 * 3600.0, "min": 8 * 60.0, "h": 8.0}
SHIFTS_A_DAY = 3
MOST_TRACED = 1_000_000

_MOST_MACHINES, _MOST_VEHICLES, _MOST_BARS, _MOST_EVENTS = 36, 6, 5000, 120_000


def gantt(
    plant: simulation.Plant,
    simulated: keys.Simulated,
    settings: simulation.Settings,
    shift: float,
    fleet: str,
) -> keys.Gantt:
    """The first shift after the warm-up, or the last before a deadlock.

    Of a large plant it keeps the first machine of each group, then the second, and so on.
    """
    events, until = _events(
        plant, simulated, settings, simulated["warmup"] * plant.period + shift, _MOST_EVENTS
    )
    if len(events) == _MOST_EVENTS:
        until = events[-1].time
    elif simulated["deadlock"]:
        until = events[-1].time + 0.1 * shift
    vehicles = (plant.transport.vehicles or 0) if plant.transport else 0
    machines = [(g, unit) for g, group in enumerate(plant.groups) for unit in range(group.machines)]
    labels: dict[tuple[int | None, int], str] = {
        (g, unit): plant.groups[g].name + (f" #{unit + 1}" if plant.groups[g].machines > 1 else "")
        for g, unit in sorted(sorted(machines, key=lambda pair: pair[1])[:_MOST_MACHINES])
    }
    labels |= {
        (None, unit): f"{fleet} #{unit + 1}" for unit in range(min(vehicles, _MOST_VEHICLES))
    }
    bars = [bar for bar in simulation.bars(events, until) if (bar.group, bar.unit) in labels]
    start = max(0.0, until - shift, bars[-_MOST_BARS].start if len(bars) > _MOST_BARS else 0.0)
    rows: dict[tuple[int | None, int], list[list[float]]] = {unit: [] for unit in labels}
    states = sorted({bar.state for bar in bars})
    for bar in bars:
        if bar.end > start:
            span = [float(f"{max(time - start, 0.0):.6g}") for time in (bar.start, bar.end)]
            rows[bar.group, bar.unit].append([*span, states.index(bar.state)])
    return {
        "start": start,
        "length": until - start,
        "states": states,
        "rows": [{"label": label, "bars": rows[unit]} for unit, label in labels.items()],
        "omitted": len(machines) + vehicles - len(labels),
    }


def write_trace(
    path: Path, plant: simulation.Plant, simulated: keys.Simulated, settings: simulation.Settings
) -> str:
    """Write one replication's events as CSV. Returns a note on what was written."""
    until = (simulated["warmup"] + simulated["periods"]) * plant.period
    events, _ = _events(plant, simulated, settings, until, MOST_TRACED)
    text = io.StringIO()
    writer = csv.writer(text)
    headings = ["time", "pallet", "part", "event", "station", "machine", "vehicle"]
    writer.writerow(headings + (["order"] if plant.orders else []))
    for event in events:
        numbers = (
            event.pallet,
            event.machine,
            event.vehicle,
            *([event.order] if plant.orders else []),
        )
        pallet, *units = ("" if number is None else number + 1 for number in numbers)
        names = [no_formula(event.part), event.what, no_formula(event.where)]
        writer.writerow([event.time, pallet, *names, *units])
    try:
        write_atomically(path, text.getvalue().encode("utf-8-sig"))
    except InputError as error:  # it was checked before the run, whose result must not be lost
        return f"There is no trace. {error}."
    extent = "the first " if len(events) == MOST_TRACED else ""
    run = "the run that locked" if simulated["deadlock"] else "one run"
    return f"The trace holds {extent}{len(events):,} events of {run}, warm-up included."


def _events(
    plant: simulation.Plant,
    simulated: keys.Simulated,
    settings: simulation.Settings,
    until: float,
    limit: int,
) -> tuple[list[simulation.Event], float]:
    """The first replication up to `until`, or the one that locked up to its end; and that time."""
    number = 0
    if deadlock := simulated["deadlock"]:
        number, until = deadlock["replication"], 1.001 * deadlock["time"] + plant.period
    seed, engine = settings.seed, settings.engine
    return simulation.trace(plant, seed, until, engine, limit=limit, replication=number), until
