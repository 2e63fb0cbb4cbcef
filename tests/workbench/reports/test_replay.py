"""The replay, held to the whole event log as `--trace` writes it."""

import copy
import csv
import itertools
import math
import random
import re
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simulation
import workbench
from tests.simulation.strategies import plants
from tests.workbench.browser import new_tab
from tests.workbench.reports.results import cell
from workbench.reports.page import as_page
from workbench.reports.replay.floor_plan import arrange
from workbench.reports.replay.tracks import TICKS, Tracks, at_tick
from workbench.studies import replay as recording

RUN = {"engine": "compiled", "jobs": 1, "replications": 2, "periods": 2, "warmup": 1}
MILLS_FAIL = "machine.Mill.failures.mtbf=200"
CLAMPED = cell(
    machine=[{"name": "Mill", "cost": 50_000}],
    load_unload={"workload": 2, "cost": 9000},
    fixture=[{"name": name, "cost": 900} for name in "AB"],
    part=[
        {"name": name, "mix": 1, "fixture": name, "route": [{"machine": "Mill", "workload": 12}]}
        for name in "AB"
    ],
)
FEW_FIXTURES = {"fixtures": {"A": 2, "B": 1}, "pallets": 4}
TWO_SHIFTS = {"crews": [{"name": "Operators", "people": 1, "alternative": "Two shifts"}]}
CASES = {
    "realistic": ("realistic", [MILLS_FAIL, "transport.failures.mtbf=200"], {}),
    "hours": ("lights-out", ["machine.HMC.failures.mtbf=3000"], {}),
    "deadlock": ("realistic", ["storage.places=4"], {"periods": 50}),
    "crowded": (
        cell(),
        [f"machine.{m}.{b}_buffer=0" for m in ("Mill", "Drill") for b in ("input", "output")],
        {},
    ),
    "fixtures": (CLAMPED, [], {}),
    "conveyor": (cell(transport={"kind": "conveyor", "workload": 9, "cost": 900}), [], {}),
}

SHOWN = """() => {
    const all = (root, selector) => [...root.querySelectorAll(selector)];
    const counts = {}, add = (key, by = 1) => { if (by) counts[key] = (counts[key] ?? 0) + by; };
    const parts = Object.fromEntries(all(document, ".key .pallet:not(.done)")
        .map(each => [each.className + each.textContent, each.nextSibling.textContent]));
    const part = each => parts[each.className.replace(" done", "") + each.textContent];
    for (const station of all(document, ".station")) {
        const name = station.querySelector("h4").textContent.toLowerCase();
        for (const buffer of all(station, ".buffer")) {
            const count = Number(buffer.querySelector("strong").textContent);
            add(`${name} ${buffer.classList[1]}`, count);
            const drawn = Math.min(count, all(buffer, "i").length);
            add("wrongly drawn", Math.abs(all(buffer, ".pallet").length - drawn));
        }
        all(station, ".machine").forEach((machine, at) => {
            const state = machine.dataset.state;
            if (state != "idle") add(`${name} ${at + 1} is ${state}`);
            all(machine, ".pallet").forEach(each => add(`${name} ${at + 1} holds ${part(each)}`));
        });
    }
    all(document, ".floor .vehicle .pallet").forEach(each => add(`a vehicle holds ${part(each)}`));
    all(document, "[data-tally]").forEach(each => add(each.dataset.tally, +each.textContent));
    return counts;
}"""

STATE_AFTER = {
    "call": "waiting_for_crew",
    "start": "busy",
    "resume": "busy",
    "finish": "blocked",
    "fail": "down",
    "repair": "down",
}


def traced(kind):
    scenario, overrides, more = CASES[kind]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        design = workbench.design(scenario, top=1, overrides=overrides).chosen["design"]
        design |= {"fixtures": FEW_FIXTURES, "hours": TWO_SHIFTS}.get(kind, {})
        found = workbench.simulate(scenario, design, overrides=overrides, trace=path, **RUN | more)
        with path.open(encoding="utf-8-sig") as file:
            rows = [row | {"time": float(row["time"])} for row in csv.DictReader(file)]
    return found.data, rows, as_page(found.data)


case = cache(traced)


def logged(rows, data, tick):
    """What the log says at this instant, read from the run's very start."""
    replay, pallets = data["replay"], data["candidates"][0]["design"]["pallets"]
    now = replay["start"] + replay["length"] * (tick + 0.5) / TICKS
    past = [row for row in rows if row["time"] < now]
    counts = Counter(
        completed=sum(r["event"] == "made" for r in past if r["time"] >= replay["start"])
    )
    moves = ("arrive", "call", "start", "release", "depart", "leave")
    next_start = {r["pallet"]: r for r in reversed(rows[len(past) :]) if r["event"] == "start"}
    last_moves = {row["pallet"]: row for row in past if row["event"] in moves}
    counts["off the floor input"] = pallets - len(last_moves)
    for pallet, row in last_moves.items():
        station = row["station"].lower()
        if row["event"] == "leave":
            counts["off the floor input"] += 1
        elif row["event"] == "depart":
            counts[f"a vehicle holds {row['part']}"] += 1
        elif row["machine"] and row["event"] != "release":
            counts[f"{station} {row['machine']} holds {row['part']}"] += 1
        else:
            counts[f"{station} {'input' if row['event'] == 'arrive' else 'output'}"] += 1
            done = next_start.get(pallet, {}).get("station") == "Load/unload"
            counts["done" if done else "waiting"] += 1

    def unit(row):
        return row["vehicle"] or (row["station"].lower(), row["machine"])

    of_units = [row for row in past if row["machine"] or row["vehicle"]]
    shifts = {unit(row): row["event"] for row in of_units if not row["pallet"]}
    states = {unit(row): STATE_AFTER.get(row["event"]) for row in of_units if row["pallet"]}
    states |= {each: shift for each, shift in shifts.items() if shift == "off_shift"}
    for each, state in states.items():
        counts["down"] += state == "down"
        if isinstance(each, tuple) and state:
            counts[f"{each[0]} {each[1]} is {state}"] = 1
            counts["working"] += state == "busy" and each[0] != "load/unload"
    return +counts


def all_waiting(counts):
    """A log that ends in a deadlock cannot tell where each pallet will go next."""
    counts = Counter(counts)
    counts["waiting"] += counts.pop("done", 0)
    return counts


def instants(rows, replay):
    """Both ends, some at random, and just after a few breakdowns."""
    ticks = (
        (r["time"] - replay["start"]) / replay["length"] * TICKS
        for r in rows
        if r["event"] == "fail"
    )
    failures = [math.ceil(tick) for tick in ticks if 0 < tick < TICKS - 1]
    return [0, TICKS, *random.Random(1).sample(range(TICKS), 8), *failures[:4]]


def scrub(tab, tick):
    tab.get_by_label("Time", exact=True).fill(str(tick))


def assert_follows_the_log(tab, data, rows):
    seen, locks = set(), any(row["event"] == "deadlock" for row in rows)
    for tick in instants(rows, data["replay"]):
        scrub(tab, tick)
        shown, truth = Counter(tab.evaluate(SHOWN)), logged(rows, data, tick)
        if locks:
            shown, truth = all_waiting(shown), all_waiting(truth)
        assert shown == truth, tick
        seen |= set(shown)
    return " ".join(seen)


@pytest.mark.parametrize(
    ("kind", "seen"),
    [
        ("realistic", ["central store input", "is down", "vehicle holds", "Flange", "done"]),
        ("hours", ["central store input", "is down", "is off_shift", "done"]),
        ("deadlock", ["central store input", "is blocked"]),
        ("crowded", ["off the floor input"]),
        ("fixtures", ["off the floor input", "holds A", "holds B"]),
        ("conveyor", ["vehicle holds"]),
    ],
)
def test_the_counts_at_chosen_instants_are_those_of_the_event_log(show, kind, seen):
    data, rows, html = case(kind)
    everything = assert_follows_the_log(show(html=html), data, rows)
    assert all(words in everything for words in seen)
    assert ("A pallet off the floor" in html) == ("off the floor" in everything)


@pytest.mark.parametrize("kind", ["realistic", "deadlock"])
def test_a_log_with_too_many_events_is_cut_and_still_true(show, monkeypatch, kind):
    whole = case(kind)[0]["replay"]
    monkeypatch.setattr(recording, "MOST_EVENTS", 1500)
    data, rows, html = traced(kind)
    cut = data["replay"]
    assert (
        1500 <= sum(0 <= float(row.split(",")[0]) <= cut["length"] for row in cut["events"]) < 1510
    )
    if kind == "deadlock":
        assert cut["start"] + cut["length"] == pytest.approx(whole["start"] + whole["length"])
    else:
        assert cut["start"] == whole["start"]
    assert_follows_the_log(show(html=html), data, rows)


@pytest.mark.parametrize("kind", ["realistic", "hours", "deadlock"])
def test_without_scripts_the_page_shows_the_still_that_it_opens_on(show, kind):
    html = case(kind)[2]
    tab = show(html=html)
    plain = new_tab(tab.context.browser, java_script_enabled=False, offline=True)
    plain.set_content(html)
    assert plain.evaluate(SHOWN) == tab.evaluate(SHOWN)
    assert plain.inner_text(".clock") == tab.inner_text(".clock")
    assert tab.is_visible(".play") and not plain.is_visible(".play")
    plain.context.close()


def test_it_prints_the_instant_on_the_screen_with_each_vehicle_at_a_dock(show):
    tab = show(html=case("realistic")[2])
    astray = """() => [...document.querySelectorAll(".dock .vehicle")].filter(each => {
        const [own, dock] = [each, each.parentNode].map(box => box.getBoundingClientRect());
        return Math.abs(own.x + own.width / 2 - dock.x - dock.width / 2) > own.width;
    }).length"""
    next(t for t in range(0, TICKS, 9973) if scrub(tab, t) or tab.evaluate(astray))
    on_screen = tab.evaluate(SHOWN)
    tab.emulate_media(media="print")
    printed = tab.evaluate(SHOWN), tab.evaluate(astray), tab.is_visible(".play")
    tab.emulate_media(media="null")
    assert printed == (on_screen, 0, False)


def test_the_clock_tells_the_day_and_the_staffed_hours(show):
    data, _, html = case("hours")
    assert workbench.Result(data).chosen["pattern"].startswith("Two shifts")  # Mon-Fri 06:00-22:00
    tab = show(html=html)
    for hours, reading in [
        (0, "Mon 00:00 Unmanned"),
        (6, "Mon 06:00 Staffed"),
        (24 + 21.75, "Tue 21:45 Staffed"),
        (24 + 22, "Tue 22:00 Unmanned"),
        (5 * 24 + 12, "Sat 12:00 Unmanned"),
    ]:
        scrub(tab, round(TICKS * hours / 168))
        assert " ".join(tab.inner_text(".clock").split()) == reading


@pytest.fixture
def timed(tab):
    """Opens a page whose clock moves only when it is told to."""
    own = new_tab(tab.context.browser, offline=True)

    def opened(html):
        own.clock.install(time=0)
        own.clock.pause_at(1000)
        own.set_content(html)
        return own

    yield opened
    own.context.close()


def test_it_plays_pauses_and_steps_by_keyboard(timed):
    tab = timed(case("realistic")[2])

    def after(*keys, wait=0):
        for key in keys:
            tab.keyboard.press(key)
        tab.clock.run_for(wait)
        return tab.inner_text(".clock strong")

    section = tab.eval_on_selector("#replay", "replay => replay.closest('section').id")
    tab.focus(f'nav a[href="#{section}"]')
    assert after("Enter", "Tab", wait=1000) == "0:00"
    assert after("Space", wait=1300) == "0:02"  # at 2 min a second
    assert after("Space", wait=1000) == "0:02"
    assert after("Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft") == "0:04"
    assert after("+", "ArrowRight") == "0:14"
    assert after("Tab", "ArrowDown", "Tab", "ArrowRight") == "1:14"  # the speeds, then the scrubber
    assert after("-", "Space", wait=1050) == "1:24"
    assert after("End") == "8:00"
    assert tab.inner_text(".play") == "Play"


def test_a_deadlock_plays_to_the_moment_that_it_locks(timed):
    data, rows, html = case("deadlock")
    assert rows[-1]["event"] == "deadlock"
    assert data["replay"]["start"] + data["replay"]["length"] == pytest.approx(rows[-1]["time"])
    tab = timed(html)
    tab.get_by_label("Speed").select_option(label="4 h a second")
    tab.click(".play")
    tab.clock.run_for(1000)
    assert "Locked" not in tab.inner_text(".clock")
    assert tab.locator(".locked [data-locked]").count() == 0
    tab.clock.run_for(1500)
    assert tab.inner_text(".clock").split() == ["8:00", "Locked"]
    assert tab.inner_text(".play") == "Play"
    waits = workbench.Result(data).chosen["simulated"]["deadlock"]["waits"]
    outlined = tab.locator(".locked [data-locked] h4").all_text_contents()
    assert {name.lower() for name in outlined} == {wait["at"].lower() for wait in waits}


def log_of(*events):
    station = {"label": "", "kind": "machine", "machines": 1}
    return {"length": TICKS, "stations": [station] * 3, "home": 0, "events": list(events)}


def test_a_vehicle_stands_still_while_it_is_down_or_off_shift():
    log = log_of(
        "10,0,0,fetch,1,,0",
        "20,0,0,depart,1,,0",
        "21,0,0,fail,1,,0",
        "50,0,0,resume,1,,0",
        "51,,,off_shift,,,0",
        "90,,,on_shift,,,0",
        "92,0,0,drop,2,,0",
    )
    assert list(Tracks(log, 1, 1).vehicles.values()) == [
        [
            (0, "idle", 0, 0, 0, 0),
            (10, "empty", 0, 1, 0, 100),
            (20, "busy", 1, 2, 0, 25),
            (21, "down", 1, 2, 25, 25),
            (50, "busy", 1, 2, 25, 50),
            (51, "off_shift", 1, 2, 50, 50),
            (90, "busy", 1, 2, 50, 100),
            (92, "idle", 2, 2, 0, 0),
        ]
    ]


@settings(max_examples=25)
@given(plants(), st.integers(0, 1000))
def test_the_machines_of_any_plant_do_what_its_gantt_bars_say(plant, seed):
    """Ties, steps that take no time, and shifts that change in the middle of a repair."""
    simulated = {"deadlock": None, "warmup": 30 / plant.period, "periods": math.inf}
    simulated["stations"] = [{"kind": "machine"}] * len(plant.groups)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recording, "_length", lambda *_: 50)
        log = recording.replay(plant, simulated, simulation.Settings(seed=seed), 50)
    events = simulation.trace(plant, seed, 80)
    locks = [event.time for event in events if event.what == "deadlock"]
    tracks, bars = Tracks(log, plant.pallets, plant.pallets), simulation.bars(events, 80)
    for tick in range(10_007, TICKS, 99_991):
        time = log["start"] + log["length"] * (tick + 0.5) / TICKS
        truth = {(b.group, b.unit): b.state for b in bars if b.start <= time < b.end}
        for spot, track in tracks.machines.items():
            if not locks or time < locks[0]:
                assert at_tick(track, tick).state == truth.get(spot[1:], "idle")


@pytest.mark.parametrize("columns", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_the_floor_plan_is_the_best_of_all_for_its_layout(columns, seed):
    draw = random.Random(seed)
    points = [(draw.random(), draw.random()) for _ in range(6)]
    travel = [[math.dist(one, other) for other in points] for one in points]

    def agreement(bays):
        pairs = itertools.combinations(range(6), 2)
        return sum(travel[a][b] * math.dist(bays[a][:2], bays[b][:2]) for a, b in pairs)

    found = arrange(range(6), travel, columns)
    assert len(set(found)) == 6
    assert agreement(found) == pytest.approx(
        max(map(agreement, itertools.permutations(found))), 2e-3
    )


def test_a_one_way_loop_is_drawn_as_a_ring():
    stops = [3, 0, 6, 2, 7, 4, 1, 5]
    travel = [[(stops.index(b) - stops.index(a)) % 8 for b in range(8)] for a in range(8)]
    bays = arrange(range(8), travel, 4)
    assert all(math.dist(bays[a], bays[b]) == 1 for a, b in itertools.pairwise([*stops, 3]))


def test_the_rarest_of_many_parts_share_one_look():
    route = [{"machine": "Mill", "workload": 2}]
    parts = [{"name": f"P{at}", "mix": 1, "route": route} for at in range(70)]
    scenario = cell(part=parts, machine=[{"name": "Mill", "cost": 1}])
    found = workbench.study(scenario, top=1, tune=False, overrides=["demand.parts=900"], **RUN)
    key = re.search(r'(?s)class="key many">(.*?)</div>', as_page(found.data))[1]
    looks = re.findall(r"<i .*?</i>", key)
    assert len(looks) == len(set(looks)) == 61
    assert f">{len(found.data['replay']['parts']) - 60} other parts<" in key


def test_a_result_without_a_log_has_a_page_without_a_replay_or_a_script():
    released = workbench.load_result(Path(__file__).parents[2] / "released/first/study.json")
    for words in ("See it run", "<script", "script-src"):
        assert words in case("conveyor")[2]
        assert words not in as_page(released.data)


def test_a_damaged_log_is_refused_in_words():
    data = copy.deepcopy(case("conveyor")[0])
    data["replay"]["events"][5] = "what?"
    with pytest.raises(workbench.InputError, match="event log is damaged"):
        as_page(data)
