"""The two engines give one history, and that history keeps the shop's rules."""

import re
from collections import Counter, defaultdict
from dataclasses import fields, is_dataclass, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulation import (
    Book,
    Failures,
    Group,
    Part,
    Plant,
    RunLength,
    Step,
    Stream,
    Transport,
    bars,
    capacity,
    replicate,
    safe_pallets,
    trace,
)
from simulation.kernel import arrays, driver
from simulation.model import arrivals
from simulation.model.routes import routes
from tests.simulation.plants import CONSTANT, EXPONENTIAL, loop, printed_example
from tests.simulation.strategies import any_plants, plants

seeds = st.integers(0, 1000)
SHORT = RunLength(1, 3)


def one_run(plant, seed, engine="compiled", length=SHORT):
    return replicate([(plant, length, 0)], seed, engine)[0]


def fields_of(thing):
    """Each ("Class.field", value) of a plant and of everything in it."""
    if isinstance(thing, tuple):
        for item in thing:
            yield from fields_of(item)
    elif is_dataclass(thing):
        for field in fields(thing):
            yield f"{type(thing).__name__}.{field.name}", getattr(thing, field.name)
            yield from fields_of(getattr(thing, field.name))


def test_histories_and_statistics_are_identical_even_with_ties():
    seen = defaultdict(set)

    def compare(plant, seed):
        assert trace(plant, seed, 150, "compiled") == trace(plant, seed, 150, "simpy")
        assert one_run(plant, seed, "compiled") == one_run(plant, seed, "simpy")
        for name, value in fields_of(plant):
            seen[name].add(value)

    for kind, count in ((None, 60), (Stream, 25), (Book, 25)):
        settings(max_examples=count)(given(plants(orders=[kind]), seeds)(compare))()
    never_varied = [name for name, values in seen.items() if len(values) == 1]
    assert not never_varied, "give these a range of values in strategies.py"


def test_engines_agree_on_the_choices_made_at_the_start():
    """Each pallet's first choice must see what the pallets before it have begun."""
    steps = (Step(0, 10, CONSTANT, share=0.5), Step(1, 14, CONSTANT, instead=True, share=0.5))
    groups, parts = (Group("A", 3), Group("B", 2)), (Part("P", 1, steps),)
    plant = Plant(groups, parts, pallets=12, period=100, routing="balanced")
    assert trace(plant, 0, 50, "compiled") == trace(plant, 0, 50, "simpy")


@pytest.fixture
def cramped_kernel(monkeypatch):
    """Leave the kernel's arrays hardly more than the room that they keep for one event."""
    for module in (arrays, driver):
        monkeypatch.setattr(module, "LOOPS_PER_CALL", 1)
        monkeypatch.setattr(module, "SPARE_DRAWS", 1)
    monkeypatch.setattr(arrays, "_LOG_ENTRIES", 1)
    monkeypatch.setattr(arrivals, "_LOOPS_IN_A_BLOCK", 1)
    monkeypatch.setattr(arrivals, "_OPEN_IN_A_STREAM", 2)


def test_the_room_that_the_kernel_keeps_for_one_event_is_enough(cramped_kernel):
    @settings(max_examples=25)
    @given(any_plants(), seeds)
    def compare(plant, seed):
        assert trace(plant, seed, 60, "compiled") == trace(plant, seed, 60, "simpy")

    compare()


def test_a_heap_of_alarms_gives_the_same_history(monkeypatch):
    monkeypatch.setattr(arrays, "MOST_SORTED", 0)

    @given(any_plants(), seeds)
    def compare(plant, seed):
        assert trace(plant, seed, 100, "compiled") == trace(plant, seed, 100, "simpy")

    compare()


@pytest.mark.parametrize("shape", [CONSTANT, EXPONENTIAL], ids=["ties", "no ties"])
def test_engines_agree_with_hundreds_of_machines(shape):
    plant = loop([30, 20, 50], [90, 60, 150], 400, shape, transport=Transport(None, 2, shape=shape))
    length = RunLength(1, 9)
    assert one_run(plant, 0, "compiled", length) == one_run(plant, 0, "simpy", length)


def test_the_kernel_stops_rather_than_overrun_an_array(cramped_kernel, monkeypatch):
    monkeypatch.setattr(arrays, "NOTES_PER_PALLET", 0)
    with pytest.raises(IndexError, match="more rows than the kernel had set aside"):
        trace(printed_example(), 0, 10, "compiled")


def test_the_kernel_stops_rather_than_read_past_its_draws(monkeypatch):
    monkeypatch.setattr(driver.Kernel, "_top_up", lambda *_, **__: None)
    with pytest.raises(IndexError, match="more rows than the kernel had set aside"):
        one_run(printed_example(), 0)


def test_engines_still_agree_after_many_refills_of_the_random_streams():
    plant = printed_example()
    groups = [replace(group, failures=Failures(300, 10)) for group in plant.groups]
    plant, length = replace(plant, groups=groups, repairers=1), RunLength(2, 45)
    assert one_run(plant, 1, "compiled", length) == one_run(plant, 1, "simpy", length)


def test_engines_agree_on_a_log_longer_than_the_kernel_holds():
    events = trace(printed_example(), 1, 960, "compiled")
    assert len(events) > 10_000
    assert events == trace(printed_example(), 1, 960, "simpy")


def replay(events):
    """Yield, at the end of each instant, how many pallets stand in each spot."""
    spots, down = {}, Counter()
    for event, following in zip(events, [*events[1:], None], strict=False):
        spot = {
            "arrive": "store" if event.group is None else ("input", event.group),
            "call": ("machine", event.group, event.machine),
            "start": ("machine", event.group, event.machine),
            "release": ("output", event.group),
            "depart": ("vehicle", event.vehicle),
        }.get(event.what)
        if spot:
            spots[event.pallet] = spot
        elif event.what == "leave":
            del spots[event.pallet]
        elif event.what in ("fail", "resume") and event.machine is not None:
            down[event.group] += 1 if event.what == "fail" else -1
        if following is None or following.time > event.time:
            yield Counter(spots.values()), down


@given(any_plants(), seeds, st.integers(0, 150), st.sampled_from(["simpy", "compiled"]))
def test_a_trace_that_begins_late_tells_the_same_from_then_on(plant, seed, since, engine):
    def from_then_on(events):
        spans = Counter(
            (bar.group, bar.unit, bar.state, max(bar.start, since), bar.end)
            for bar in bars(events, 150)
            if bar.end > since
        )
        places = {e.pallet: e.where for e in events if e.time < since and e.what == "arrive"}
        parked = {e.vehicle: e.where for e in events if e.time < since and e.what == "drop"}
        return [event for event in events if event.time >= since], spans, places, parked

    whole, late = trace(plant, seed, 150, engine), trace(plant, seed, 150, engine, since=since)
    ended = whole and whole[-1].time < since and isinstance(plant.orders, Book)
    if not (ended or any(event.what == "deadlock" and event.time < since for event in whole)):
        assert from_then_on(late) == from_then_on(whole)
    assert sum(e.what == "arrive" and e.time < since for e in late) <= plant.pallets


@given(any_plants(), seeds)
def test_nothing_overflows(plant, seed):
    for counts, down in replay(trace(plant, seed, 200, "compiled")):
        assert counts.total() <= plant.pallets
        assert counts["store"] <= plant.storage
        assert all(n == 1 for spot, n in counts.items() if spot[0] in ("machine", "vehicle"))
        for index, group in enumerate(plant.groups):
            # A machine that failed while idle still has its place, in which a pallet may wait.
            spare = down[index] if group.failures and group.failures.by_calendar else 0
            assert (
                group.input_buffer is None or counts["input", index] <= group.input_buffer + spare
            )
            assert group.output_buffer is None or counts["output", index] <= group.output_buffer


def route_pattern(steps):
    """A regular expression for the groups that a loop may visit."""
    operations = []
    for step in steps:
        if not (operations and (step.continues or step.instead)):
            operations.append(["", step])
        operations[-1][0] += f"|{step.group}" if step.instead else str(step.group)
    pattern = ""
    for groups, step in reversed(operations):
        taken = f"({groups})({pattern}){'?' if step.scrap else ''}"
        pattern = taken if step.probability == 1 else f"({taken}|{pattern})"
    return pattern


@given(plants(), seeds)
def test_every_loop_follows_its_route_and_no_job_finishes_twice(plant, seed):
    parts = {part.name: part for part in plant.parts}
    done, working, looped = {}, set(), set()
    for event in trace(plant, seed, 300, "compiled"):
        if event.what == "start":
            assert event.pallet not in working
            working.add(event.pallet)
        elif event.what == "finish":
            working.remove(event.pallet)
            done.setdefault(event.pallet, []).append(event.group)
        elif event.what == "made":
            visited, part = "".join(map(str, done.pop(event.pallet))), parts[event.part]
            # A pallet's first loop may begin at any step.
            firsts = range(1 if event.pallet in looped else len(part.steps))
            assert any(re.fullmatch(route_pattern(part.steps[n:]), visited) for n in firsts)
            looped.add(event.pallet)


@given(plants(), seeds)
def test_shares_add_up_and_match_the_event_log(plant, seed):
    run = one_run(plant, seed, length=RunLength(0, 3))
    until = RunLength(0, 3).in_whole_weeks(plant).periods * plant.period
    end = run.deadlock.time if run.deadlock else until
    time = Counter()
    for bar in bars(trace(plant, seed, until, "compiled"), end):
        time[bar.group, bar.state] += bar.end - bar.start
    pools = [(i, use, plant.groups[i].machines) for i, use in enumerate(run.groups)]
    if plant.transport:
        pools.append((None, run.fleet, plant.transport.vehicles or plant.pallets))
    for index, use, servers in pools:
        own = ("loaded", "empty") if index is None else ("busy", "blocked", "waiting_for_crew")
        states = (*own, "down", "off_shift")
        shares = [getattr(use, state) for state in states]
        assert sum(shares) + use.idle == pytest.approx(1)
        logged = [time[index, state] for state in states]
        assert [share * servers * end for share in shares] == pytest.approx(logged, abs=1e-6)


@given(plants(), seeds)
def test_pallets_are_conserved(plant, seed):
    run = one_run(plant, seed, length=RunLength(3, 3))
    present = sum(use.pallets for use in (*run.groups, run.fleet, run.storage) if use)
    entered = {
        e.pallet for e in trace(plant, seed, 3 * plant.period, "compiled") if e.what == "arrive"
    }
    if not (run.deadlock or plant.keeps_order_book) and len(entered) == plant.pallets:
        assert present == pytest.approx(plant.pallets)
    assert present + sum(use.idle_pallets for use in run.fixtures) <= plant.pallets + 1e-9


@given(plants(), seeds)
def test_throughput_never_beats_capacity_and_only_a_deadlock_stops_it(plant, seed):
    """Over 20,000 loops the noise has a deviation near 1 %, so 6 % is never reached by chance."""
    periods = 20_000 * routes(plant).made_per_loop / capacity(plant)
    run = one_run(plant, seed, length=RunLength(0, periods))
    assert run.throughput <= capacity(plant) * (1 + (1e-9 if run.exact else 0.06))
    if run.deadlock:
        assert plant.pallets > safe_pallets(plant)
        assert len(run.deadlock.waits) >= 2
        for cured in (
            replace(plant, pallets=run.deadlock.safe_pallets),
            replace(plant, storage=run.deadlock.safe_storage),
        ):
            assert not one_run(cured, seed, length=RunLength(0, periods / 10)).deadlock
    else:
        assert run.batches[-1] > 0
