"""What the page shows of a replay: the floor at one instant, and the data that set it moving."""

import json
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from workbench.errors import InputError
from workbench.reports.replay.clock import Clock
from workbench.reports.replay.floor_plan import NARROW_COLUMNS, Bay, arrange, wide_columns
from workbench.reports.replay.looks import NO_PALLET, Look, Looks
from workbench.reports.replay.tracks import (
    OUTSIDE,
    TICKS,
    WHOLE_WAY,
    Spell,
    Spot,
    Tracks,
    at_tick,
    tick_of,
)
from workbench.results.format import Candidate, Replay, ReplayStation, ResultData
from workbench.results.states import STATES
from workbench.results.view import ResultView

_MOST_PLACES = {"one aisle": 20, "more aisles": 5, "store": 240}
"""The places drawn for one buffer. Five are one row, which keeps a large plant's floor in view."""

_OFF_THE_FLOOR = ReplayStation(
    label="Off the floor", kind="store", machines=0, input_buffer=None, output_buffer=0
)
"""For pallets that have yet to enter the shop, or that have no order."""


class Holder(NamedTuple):
    """A spot in the still, with a look for each place drawn. The script knows it by `number`."""

    number: int
    pallets: int
    places: list[Look]
    state: str


class Station(NamedTuple):
    """A buffer that is not drawn is None. The `vehicles` are those nearest to it in the still."""

    given: ReplayStation
    wide: Bay
    narrow: Bay
    locked: bool
    input: Holder | None
    machines: list[Holder]
    output: Holder | None
    vehicles: list[Holder]


class Scene:
    """`still` is the tick that the page opens on, and that it shows without its script."""

    def __init__(self, view: ResultView, design: Candidate, replay: Replay) -> None:
        self.clock, self.deadlock = Clock.of(replay, view.unit), design["simulated"]["deadlock"]
        last = design["analytic"]["stations"][-1]
        self.fleet = last if last["kind"] in ("agv", "conveyor") else None
        pallets, vehicles = design["design"]["pallets"], design["design"]["vehicles"]
        self.tracks = Tracks(replay, pallets, pallets if last["kind"] == "conveyor" else vehicles)
        self.looks = Looks(replay["parts"], self.tracks.pallets)
        self.orders = [
            (tick_of(time, replay), *map(int, counts)) for time, *counts in replay.get("orders", [])
        ]
        self.still = TICKS if self.deadlock else sum((self.clock.staffed or [(0, 0)])[0]) // 2

        self._numbers: dict[Spot, int] = defaultdict(count().__next__)
        self._peaks = self.tracks.peaks()
        self._held: dict[Spot, list[Look]] = defaultdict(list)
        self._stays = [at_tick(track, self.still) for track in self.tracks.pallets]
        for stay in sorted(self._stays, key=lambda stay: stay.tick):
            self._held[stay.spot].append(self.looks.of(stay))
        self.stations = list(self._stations(replay))

    @property
    def states(self) -> list[str]:
        """Those that any machine or vehicle is ever in."""
        tracks = (*self.tracks.machines.values(), *self.tracks.vehicles.values())
        seen = {spell.state for track in tracks for spell in track}
        return [state for state in STATES if state in seen]

    @cached_property
    def tallies(self) -> dict[str, int]:
        """Of the still. The script counts the same at every other instant."""
        machines = [(s.given["kind"], each.state) for s in self.stations for each in s.machines]
        vehicles = [each.state for station in self.stations for each in station.vehicles]
        waiting = [stay.done for stay in self._stays if stay.spot.kind in ("input", "output")]
        orders = [counts for tick, *counts in self.orders if tick <= self.still] or [[]]
        return {
            **dict(zip(("queued", "begun", "overdue"), orders[-1], strict=False)),
            "working": machines.count(("machine", "busy")),
            "down": [*(state for _, state in machines), *vehicles].count("down"),
            "waiting": waiting.count(False),
            "done": waiting.count(True),
            "completed": bisect_right(self.tracks.completed, self.still),
        }

    @property
    def unloads(self) -> bool:
        return any(stay.done for track in self.tracks.pallets for stay in track)

    @property
    def has_pallets_outside(self) -> bool:
        return self._peaks[OUTSIDE] > 0

    def for_script(self) -> str:
        """JSON with no text of the user's. replay.js says what is in it."""
        looks: dict[Look, int] = defaultdict(count().__next__)
        states = {state: number for number, state in enumerate(STATES)}
        tracks, clock = self.tracks, self.clock
        data: dict[str, Any] = {
            "pallets": [
                _packed((s.tick, self._numbers[s.spot], looks[self.looks.of(s)]) for s in track)
                for track in tracks.pallets
            ],
            "machines": [
                [self._numbers[spot], _packed((s.tick, states[s.state]) for s in track)]
                for spot, track in tracks.machines.items()
            ],
            "vehicles": [
                [self._numbers[spot], _packed((s.tick, states[s.state], *s[2:]) for s in track)]
                for spot, track in tracks.vehicles.items()
            ],
            "completed": _packed((tick,) for tick in tracks.completed),
            "orders": _packed(self.orders),
            "looks": list(looks),
            "states": list(states),
            "clock": [clock.start, clock.length, clock.days, clock.shows_seconds, clock.staffed],
            "outside": self._numbers[OUTSIDE],
            "locks": bool(self.deadlock),
        }
        return json.dumps(data, separators=(",", ":"))

    def _stations(self, replay: Replay) -> Iterator[Station]:
        given = [*replay["stations"], *([_OFF_THE_FLOOR] if self.has_pallets_outside else [])]
        order = sorted(range(len(given)), key=lambda at: given[at]["kind"] != "load_unload")
        wide = arrange(order, replay["travel"] or [], wide_columns(len(given)))
        narrow = arrange(order, replay["travel"] or [], NARROW_COLUMNS)
        size = "one aisle" if max(bay.row for bay in wide) < 2 else "more aisles"
        locked = {wait["at"].lower() for wait in self.deadlock["waits"]} if self.deadlock else set()
        docked = self._vehicles_by_station()
        for at, station in enumerate(given):
            most = _MOST_PLACES["store" if station["kind"] == "store" else size]
            waiting = OUTSIDE if station is _OFF_THE_FLOOR else Spot("input", at)
            machines = (Spot("machine", at, unit) for unit in range(station["machines"]))
            yield Station(
                station,
                wide[at],
                narrow[at],
                station["label"].lower() in locked,
                self._buffer(waiting, station["input_buffer"], most),
                [self._unit(spot, self.tracks.machines[spot]) for spot in machines],
                self._buffer(Spot("output", at), station["output_buffer"], most),
                docked[at],
            )

    def _vehicles_by_station(self) -> dict[int, list[Holder]]:
        docked = defaultdict(list)
        for spot, track in self.tracks.vehicles.items():
            spell = at_tick(track, self.still)
            nearest = spell.target if spell.begun + spell.reached > WHOLE_WAY else spell.origin
            docked[nearest].append(self._unit(spot, track))
        return docked

    def _buffer(self, spot: Spot, size: int | None, most: int) -> Holder | None:
        """An unlimited one gets as many places as it ever needs."""
        places = min(max(size or 0, self._peaks[spot]), most)
        return self._holder(spot, places, "") if places else None

    def _unit(self, spot: Spot, track: Sequence[Spell]) -> Holder:
        return self._holder(spot, 1, at_tick(track, self.still).state)

    def _holder(self, spot: Spot, places: int, state: str) -> Holder:
        held = sorted(self._held[spot], key=lambda look: look.classes.endswith("done"))
        return Holder(
            self._numbers[spot], len(held), [*held, *[NO_PALLET] * places][:places], state
        )


def scene_of(result: ResultData) -> Scene | None:
    view = ResultView(result)
    if "replay" not in result or view.chosen is None:
        return None
    try:
        return Scene(view, view.chosen, result["replay"])
    except (LookupError, ValueError) as error:
        message = "The result's event log is damaged. Save the result again."
        raise InputError.at("replay", message) from error


def _packed(changes: Iterable[tuple[int, ...]]) -> list[int]:
    """In one flat list, each tick as the step from the one before, which has fewer digits."""
    flat, before = [], 0
    for tick, *rest in changes:
        flat += [tick - before, *rest]
        before = tick
    return flat
