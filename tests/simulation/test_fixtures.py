"""Fixtures and clampings, against hand-traced logs, plants without them, and exact figures."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulation import (
    Fixture,
    Group,
    Part,
    Plant,
    RunLength,
    Settings,
    Step,
    Transport,
    capacity,
    estimate,
    replicate,
    safe_pallets,
    trace,
)
from simulation.model.loops import loop_stream
from tests.simulation.plants import (
    CONSTANT,
    EXPONENTIAL,
    assert_mean,
    cqn_throughput,
    line,
    long_runs,
    loop,
    pallet_pool,
    weekdays,
)
from tests.simulation.strategies import plants

engines = pytest.mark.parametrize("engine", ["simpy", "compiled"])


def clamped(plant, count, **changes):
    """Every part on one kind of fixture."""
    parts = [replace(part, fixture=0) for part in plant.parts]
    return replace(plant, parts=parts, fixtures=[Fixture("F", count)], **changes)


def log(plant, until, engine, only):
    events = (e for e in trace(plant, 0, until, engine) if e.what in only.split())
    return ", ".join(f"{e.time:g} {e.pallet} {e.what} {e.part}" for e in events)


def twice_clamped(pallets, batches=(1, 1), counts=(1, 1), times=(3, 5)):
    parts = [
        Part(name, 1, [Step(0, time, CONSTANT)], fixture=at, batch=batch, follows=bool(at))
        for at, (name, time, batch) in enumerate(zip("ab", times, batches, strict=True))
    ]
    fixtures = [Fixture(name, count) for name, count in zip("AB", counts, strict=True)]
    return Plant([Group("M", 9)], parts, pallets, 60, fixtures=fixtures, open_orders=2)


@engines
def test_a_second_clamping_waits_for_the_first_and_for_its_fixture(engine):
    # Two orders for a fill the book, so pallet 1 has none until the first a is done. At 9 the
    # third b must wait for its fixture, and one a may pass it. At 12 no second order may.
    assert log(twice_clamped(2), 14, engine, "start leave") == (
        "0 0 start a, 3 0 start a, 3 1 start b, 6 0 start a, 8 1 start b, 9 0 start a, "
        "12 0 leave a, 13 1 start b, 13 0 start a"
    )


@engines
def test_a_fixture_is_freed_when_its_pallet_is_back(engine):
    plant = clamped(line([2, 3], 2, transport=Transport(None, 1, shape=CONSTANT)), 1)
    assert (
        log(plant, 9, engine, "start made") == "0 0 start P, 3 0 start P, 7 0 made P, 7 0 start P"
    )


@pytest.mark.parametrize(
    ("pallets", "batches", "counts", "made"),
    [
        (1, (1, 1), (1, 1), 60 / 8),  # one pallet does both loops
        (9, (1, 1), (1, 1), 60 / 5),  # the second fixture is never free
        (9, (1, 1), (1, 2), 60 / 3),  # and now the first
        (1, (4, 2), (1, 1), 60 * 4 / (3 + 2 * 5)),
        (1, (2, 3), (1, 1), 60 * 6 / (3 * 3 + 2 * 5)),
    ],
)
def test_a_part_is_made_by_its_last_clamping(pallets, batches, counts, made):
    plant = replace(twice_clamped(pallets, batches, counts), open_orders=20)
    [found] = estimate([plant], 1, Settings(engine="compiled"))
    assert (found.low, found.high) == pytest.approx((made, made))
    assert [part.throughput for part in found.parts] == pytest.approx([made])
    assert capacity(plant) >= made * (1 - 1e-9)


@engines
@pytest.mark.parametrize(
    ("pallets", "batches", "counts", "waited"),
    [
        (1, (1, 1), (1, 1), 0),
        (9, (1, 1), (1, 2), 0),  # the second fixture is free whenever a part comes for it
        (1, (4, 2), (1, 1), 5 / 2),  # two of four wait while the others are done
        (1, (1, 3), (1, 1), (6 + 3 + 0) / 3),  # each waits for those that fill its load
        (1, (2, 3), (1, 1), (3 + 3 + 0 + 8 + 0 + 0) / 6),  # the fourth sits out a loop of each
    ],
)
def test_a_lead_time_includes_the_wait_for_a_load(pallets, batches, counts, waited, engine):
    plant = replace(twice_clamped(pallets, batches, counts), open_orders=20)
    [found] = estimate([plant], 1, Settings(engine=engine))
    lead_times = found.lead_time, found.parts[0].lead_time, *found.lead_times
    assert lead_times == pytest.approx([3 + waited + 5] * len(lead_times), rel=2e-3)


@pytest.mark.parametrize("open_orders", [2, 20])
def test_a_lead_time_with_scarce_fixtures_is_that_of_the_parts_in_a_trace(open_orders):
    """Parts pile up before the slow second clamping, as far as the open orders allow."""
    plant = replace(twice_clamped(9), open_orders=open_orders)
    events = list(trace(plant, 0, 1000, "simpy"))
    begun = [e.time for e in events if (e.what, e.part) == ("start", "a")]
    done = [e.time for e in events if (e.what, e.part) == ("made", "b")]
    [found] = estimate([plant], 1, Settings(engine="compiled"))
    mean = sum(done[at] - begun[at] for at in range(120, 180)) / 60
    assert found.lead_time == pytest.approx(mean, rel=5e-3)
    assert mean > 3 + 5 + open_orders


def finite(plant):
    """Buffers that never fill, but with which every plant starts empty."""
    return replace(plant, groups=[replace(g, input_buffer=99) for g in plant.groups])


ONE_VEHICLE = finite(loop([4, 9, 5], [1, 2, 1], 4, transport=Transport(1, 0.5)))
NIGHTS = finite(pallet_pool(weekdays(6, 22), 3, 12))


@engines
@pytest.mark.parametrize(("plant", "until"), [(ONE_VEHICLE, 2000), (NIGHTS, 15000)])
def test_fixtures_for_a_single_part_give_the_history_of_as_many_pallets(plant, until, engine):
    """With one vehicle no pallet overtakes another on its way back, so each gets the same order."""
    with_fixtures = clamped(plant, plant.pallets, pallets=3 * plant.pallets)
    assert trace(with_fixtures, 5, until, engine) == trace(plant, 5, until, engine)


def test_fixtures_for_a_single_part_give_the_exact_throughput_of_as_many_pallets():
    plant = loop([4, 9, 5], [1, 2, 1], 4, transport=Transport(None, 2))
    runs = long_runs(clamped(plant, 4, pallets=30), periods=400)
    assert_mean((run.throughput for run in runs), cqn_throughput(plant))
    [use] = runs[0].fixtures
    assert (use.in_use, use.idle_pallets) == pytest.approx((4, 26))
    assert use.mean_wait == pytest.approx(100 * 60 / use.orders)  # Little: the book is always full


def mixed(counts, shares=(0.9, 0.1), pallets=12):
    """Nothing queues but the orders, and every loop takes 10 on average."""
    steps = [Step(0, 2, EXPONENTIAL), Step(1, 8, EXPONENTIAL)]
    parts = [Part(f"P{at}", share, steps, fixture=at) for at, share in enumerate(shares)]
    fixtures = [Fixture(f"F{at}", count) for at, count in enumerate(counts)]
    return Plant([Group("L", 99), Group("M", 99)], parts, pallets, 60, fixtures=fixtures)


@engines
def test_ample_fixtures_change_nothing(engine):
    plant = finite(replace(mixed((12, 12)), groups=[Group("L", 1), Group("M", 3)]))
    without = replace(plant, parts=[replace(p, fixture=None) for p in plant.parts], fixtures=())
    assert trace(plant, 2, 1500, engine) == trace(without, 2, 1500, engine)
    [run] = replicate([(plant, RunLength(1, 9), 0)], 2, engine)
    assert [(use.mean_wait, use.idle_pallets) for use in run.fixtures] == [(0, 0), (0, 0)]


@pytest.mark.parametrize("shares", [(0.8, 0.2), (0.5, 0.5)])
def test_one_scarce_fixture_holds_back_the_whole_mix(shares):
    """It makes 6 parts a period, where the pallets could make 360 in all."""
    runs = long_runs(mixed((60, 1), shares, pallets=60), periods=2000)
    assert_mean((run.throughput for run in runs), 6 / shares[1])
    assert_mean((run.part_throughputs[0] for run in runs), 6 * shares[0] / shares[1])
    plenty, scarce = runs[0].fixtures
    assert (plenty.idle_pallets, plenty.mean_wait) == (0, 0)
    assert scarce.idle_pallets + scarce.in_use + plenty.in_use == pytest.approx(60)


def test_a_slight_shortage_is_not_hidden_while_the_open_orders_fill():
    """The second fixture allows 48 and the pallets 54. The interval errs once in 10,000 seeds."""
    plant = replace(mixed((9, 4), (0.5, 0.5), pallets=9), open_orders=300)
    [found] = estimate([plant], 48, Settings(engine="compiled", confidence=0.9999, replications=8))
    assert found.low <= 48 <= found.high < 49


def test_later_clampings_are_ordered_alike_however_many_are_asked_for():
    steps = [Step(0, 1)]
    chain = [Part(f"a{n}", 2, steps, batch=n, follows=n != 4) for n in (4, 3, 5)]
    plant = Plant([Group("M", 1)], [*chain, Part("b", 1, steps)], 1, 60)
    at_once, in_bits = loop_stream(plant, 0, 0)(300), loop_stream(plant, 0, 0)
    bits = [in_bits(count) for count in (1, 2, 97, 200)]
    assert [part for bit in bits for part in bit.parts] == list(at_once.parts)
    assert [time for bit in bits for time in bit.times] == list(at_once.times)
    ordered = Counter()
    for part in at_once.parts:
        if part in (0, 3):  # all that could follow from the orders so far has been ordered
            assert (ordered[1], ordered[2]) == (4 * ordered[0] // 3, 3 * ordered[1] // 5)
        ordered[part] += 1


@settings(max_examples=25)
@given(plants(clamped=(True,)), st.integers(0, 1000))
def test_no_loop_starts_without_its_fixture_or_before_its_parts_are_done(plant, seed):
    numbers = {part.name: at for at, part in enumerate(plant.parts)}
    under_way, started, done = {}, Counter(), Counter()
    for event in trace(plant, seed, 300, "compiled"):
        at = numbers.get(event.part)
        if event.what == "made":
            done[under_way.pop(event.pallet)] += plant.parts[at].batch or plant.batch
        elif event.what == "arrive" and event.pallet not in under_way:
            under_way[event.pallet], part = at, plant.parts[at]
            started[at] += part.batch or plant.batch
            assert not part.follows or started[at] <= done[at - 1]
            held = Counter(plant.parts[each].fixture for each in under_way.values())
            assert all(held[kind] <= each.count for kind, each in enumerate(plant.fixtures))


TIGHT = line([1, 2], 2, EXPONENTIAL, groups=[Group(name, 1, 0, 0) for name in "AB"])


@engines
def test_pallets_that_wait_for_a_fixture_neither_cause_nor_hide_a_deadlock(engine):
    def locks(plant):
        return replicate([(plant, RunLength(0, 20), 0)], 0, engine)[0].deadlock

    assert safe_pallets(TIGHT) == 1
    assert locks(clamped(TIGHT, 1, pallets=9)) is None
    plain, found = locks(TIGHT), locks(clamped(TIGHT, 2, pallets=9))
    assert (found.time, found.waits, found.partial) == (plain.time, plain.waits, False)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fixtures": ()}, "names a fixture that the plant does not have"),
        ({"parts": twice_clamped(1).parts[::-1]}, "must follow a part with the same share"),
        ({"open_orders": 0}, "open_orders must be a whole number"),
    ],
)
def test_a_plant_that_makes_no_sense_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        replace(twice_clamped(1), **changes)
