"""An event log as tracks: where each pallet is, and what each machine and vehicle does, over time.

A track lists changes. Each holds from its tick until the next, so any instant is one look-up.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import Literal, NamedTuple, TypeVar

from workbench.results.format import Replay

TICKS = 1_000_000
"""In the whole replay. One is 0.6 s of a week, and 0.03 s of a shift."""

WHOLE_WAY = 100

_STATE_AFTER = {
    "call": "waiting_for_crew",
    "start": "busy",
    "finish": "blocked",
    "release": "idle",
    "fetch": "empty",
    "load": "busy",
    "depart": "busy",
    "drop": "idle",
}


class Spot(NamedTuple):
    """Somewhere that a pallet can be. The store's places are its `input`."""

    kind: Literal["input", "machine", "output", "vehicle", "outside"]
    station: int = 0
    unit: int = 0


OUTSIDE = Spot("outside")


class Stay(NamedTuple):
    """A pallet is `done` from the end of a step until it starts the next at a load station."""

    tick: int
    spot: Spot
    part: int
    done: bool


class Spell(NamedTuple):
    """A state. In it, a vehicle gets from `begun` to `reached` per cent of its way."""

    tick: int
    state: str
    origin: int = 0
    target: int = 0
    begun: int = 0
    reached: int = 0


Change = TypeVar("Change", Stay, Spell)


class _Event(NamedTuple):
    tick: int
    pallet: int | None
    part: int
    what: str
    station: int
    machine: int | None
    vehicle: int | None


class Tracks:
    """`completed` and `breakdowns` are the ticks of the loops that end, and of the failures."""

    def __init__(self, replay: Replay, pallets: int, vehicles: int) -> None:
        events = [_parse(row, replay) for row in replay["events"]]
        first = min(events[0].tick, 0) if events else 0
        stations = replay["stations"]
        loading = {at for at, station in enumerate(stations) if station["kind"] == "load_unload"}
        own: dict[int | Spot, list[_Event]] = defaultdict(list)
        for event in events:
            if event.pallet is not None:
                own[event.pallet].append(event)
            if event.machine is not None:
                own[Spot("machine", event.station, event.machine)].append(event)
            if event.vehicle is not None:
                own[Spot("vehicle", unit=event.vehicle)].append(event)

        self.pallets = [_changes(_stays(own[each], first, loading)) for each in range(pallets)]
        self.machines = {
            spot: _changes(_spells(own[spot], first))
            for at, station in enumerate(stations)
            for spot in (Spot("machine", at, unit) for unit in range(station["machines"]))
        }
        self.vehicles = {
            spot: _changes(_drives(own[spot], first, replay["home"]))
            for spot in (Spot("vehicle", unit=unit) for unit in range(vehicles))
        }
        shown = [event for event in events if 0 <= event.tick <= TICKS]
        self.completed = [event.tick for event in shown if event.what == "made"]
        self.breakdowns = [event.tick for event in shown if event.what == "fail"]

    def peaks(self) -> dict[Spot, int]:
        """The most pallets that each spot holds at once."""
        moves: dict[tuple[int, Spot], int] = defaultdict(int)
        for track in self.pallets:
            for stay in track:
                moves[stay.tick, stay.spot] += 1
            for stay, following in pairwise(track):
                moves[following.tick, stay.spot] -= 1
        held: dict[Spot, int] = defaultdict(int)
        peaks: dict[Spot, int] = defaultdict(int)
        for (_, spot), change in sorted(moves.items()):
            held[spot] += change
            peaks[spot] = max(peaks[spot], held[spot])
        return peaks


def at_tick(track: Sequence[Change], tick: int) -> Change:
    return track[bisect_right(track, tick, key=itemgetter(0)) - 1]


def tick_of(time: float, replay: Replay) -> int:
    return round(TICKS * time / replay["length"]) if replay["length"] else 0


def _parse(row: str, replay: Replay) -> _Event:
    time, pallet, part, what, station, machine, vehicle = row.split(",")
    return _Event(
        tick_of(float(time), replay),
        int(pallet) if pallet else None,
        int(part or 0),
        what,
        int(station or 0),
        int(machine) if machine else None,
        int(vehicle) if vehicle else None,
    )


def _stays(events: Iterable[_Event], first: int, loading: set[int]) -> list[Stay]:
    stays = [Stay(first, OUTSIDE, 0, False)]
    finished = 0  # the stay with which its last step ended
    for event in events:
        if event.what == "finish":
            finished = len(stays)
        if event.what in ("wait", "arrive", "leave") and event.station in loading:
            stays[finished:] = [stay._replace(done=True) for stay in stays[finished:]]
        spot, done = _spot_after(event) or stays[-1].spot, stays[-1].done and event.what != "start"
        stays.append(Stay(event.tick, spot, event.part, done))
    return stays


def _spot_after(event: _Event) -> Spot | None:
    match event.what:
        case "arrive":
            return Spot("input", event.station)
        case "call" | "start":
            return Spot("machine", event.station, event.machine or 0)
        case "release":
            return Spot("output", event.station)
        case "depart":
            return Spot("vehicle", unit=event.vehicle or 0)
        case "leave":
            return OUTSIDE
    return None


def _spells(events: Iterable[_Event], first: int) -> list[Spell]:
    """One before the first event, and one after each."""
    spells, state, is_down, on_shift = [Spell(first, "idle")], "idle", False, True
    for event in events:
        if event.what in ("on_shift", "off_shift"):
            on_shift = event.what == "on_shift"
        elif event.what in ("fail", "resume"):
            is_down = event.what == "fail"
        state = _STATE_AFTER.get(event.what, state)
        spells.append(
            Spell(event.tick, ("down" if is_down else state) if on_shift else "off_shift")
        )
    return spells


def _drives(events: Sequence[_Event], first: int, home: int) -> list[Spell]:
    """A leg's target is known from the event that ends it. One that never ends stays put."""
    spells, drives, origin = _spells(events, first), list[Spell](), home
    for at, event in enumerate(events, 1):
        if event.what in ("fetch", "load", "depart", "drop"):
            target = origin if event.what == "fetch" else event.station
            drives += _leg(spells[len(drives) : at + 1], origin, target)
            origin = target
    return drives + [each._replace(origin=origin, target=origin) for each in spells[len(drives) :]]


def _leg(spells: Sequence[Spell], origin: int, target: int) -> list[Spell]:
    """All but the last spell, with the way shared among those in which the vehicle drives."""
    driven = [b.tick - a.tick if a.state in ("busy", "empty") else 0 for a, b in pairwise(spells)]
    if origin == target or not any(driven):
        return [Spell(each.tick, each.state, origin, origin) for each in spells[:-1]]
    shares = [round(WHOLE_WAY * so_far / sum(driven)) for so_far in accumulate(driven, initial=0)]
    return [
        Spell(each.tick, each.state, origin, target, *way)
        for each, way in zip(spells, pairwise(shares), strict=False)
    ]


def _changes(track: Sequence[Change]) -> list[Change]:
    """Without the entries that last no time, change nothing, or lie outside the replay."""
    changes: list[Change] = []
    for entry in {entry.tick: entry for entry in track}.values():
        if entry.tick <= TICKS and (not changes or entry[1:] != changes[-1][1:]):
            changes.append(entry)
    return changes[bisect_right(changes, 0, key=itemgetter(0)) - 1 :]
