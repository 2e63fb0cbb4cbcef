"""The rules for orders, in short histories traced by hand."""

import math
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulation import (
    Book,
    Failures,
    Fixture,
    Group,
    Hours,
    OrderFlow,
    Part,
    Plant,
    RuleError,
    RunLength,
    Settings,
    Step,
    Stream,
    Transport,
    Workers,
    bars,
    estimate,
    replicate,
    trace,
)
from tests.simulation.plants import CONSTANT
from tests.simulation.strategies import plants

A, B = Group("A", 1), Group("B", 1)
ANY_LENGTH = RunLength(0, 1)


def book(*rows, closed=()):
    """Rows of part, quantity, release, due and perhaps priority."""
    return Book(*zip(*rows, strict=True), closed=closed)


def shop(orders, times=(2,), pallets=1, groups=(A,), batch=1, **options):
    """A part for each of these times on the first group."""
    parts = [Part(f"P{n}", 1, [Step(0, time, CONSTANT, batch)]) for n, time in enumerate(times)]
    return Plant(groups, parts, pallets, 60, batch, orders=orders, **options)


@pytest.fixture
def told(engine):
    """An entry reads: time, and then the order."""

    def entries(plant, what="deliver", until=1000):
        events = (e for e in trace(plant, 0, until, engine) if e.what == what)
        return ", ".join(f"{e.time:g} #{e.order}" for e in events)

    return entries


def delivery(plant, engine, **terms):
    settings = Settings(engine=engine, replications=2, periods=1, warmup=1)  # for flat out
    return estimate([plant], 1, settings, **terms)[0].delivery


def test_a_pallet_waits_off_the_floor_for_an_order(log):
    assert log(shop(book((0, 1, 1, 9), (0, 1, 5, 9))), 99, "order start deliver leave") == (
        "1 - order , 1 0 start A, 3 0 deliver A, 3 0 leave A, "
        "5 - order , 5 0 start A, 7 0 deliver A, 7 0 leave A"
    )


def test_the_last_load_is_short_and_the_first_carries_the_set_up(told):
    def finishes(lot):
        part = Part("P", 1, [Step(0, 1, CONSTANT, 4, setup=10, lot=lot)])
        plant = Plant([A], [part], 1, 60, 4, orders=book((0, 9, 0, 1), (0, 2, 0, 1)))
        return told(plant, "finish")

    assert finishes(None) == "14 #0, 18 #0, 19 #0, 31 #1"
    assert finishes(1) == "44 #0, 88 #0, 99 #0, 121 #1"


ROWS = (0, 1, 0, 50, 3), (0, 1, 1, 40, 2), (0, 1, 1, 20, 2), (0, 1, 0.5, 40, 3), (0, 1, 2, 30, 1)


@pytest.mark.parametrize(
    ("rule", "turns"), [("due", "02431"), ("fifo", "03124"), ("priority", "04123")]
)
def test_the_rules_for_release_and_for_queues(told, rule, turns):
    """The last order comes just as the first is done. Only a free pallet is sure to know of it."""
    done = ", ".join(f"{2 * turn} #{order}" for turn, order in enumerate(turns, 1))
    assert told(shop(book(*ROWS), release=rule)) == done
    earlier = book(*ROWS[:-1], (0, 1, 1.5, 30, 1))
    assert told(shop(earlier, pallets=5, release="fifo", queues=rule)) == done


def test_a_place_goes_by_the_rule_for_queues_too(told):
    plant = shop(
        book(*ROWS[:4]), pallets=4, groups=[Group("A", 1, 0)], release="fifo", queues="due"
    )
    assert told(plant) == "2 #0, 4 #2, 6 #3, 8 #1"


def test_the_shortest_visit_goes_first_with_orders_or_without(told, engine):
    rows = (0, 1, 0, 9), (0, 1, 0, 9), (1, 1, 0, 9)
    assert told(shop(book(*rows), (5, 1), 3, queues="shortest")) == "5 #0, 6 #2, 11 #1"
    queue = {}
    for event in trace(shop(None, (5, 1), 4, queues="shortest"), 0, 200, engine):
        if event.what == "arrive":
            queue[event.pallet] = event.part
        elif event.what == "start":
            assert queue.pop(event.pallet) == "P1" or "P1" not in queue.values()


def test_an_order_whose_fixture_is_taken_is_passed_over(told, engine):
    plant = shop(book((0, 2, 0, 5), (1, 1, 0, 9)), (4, 1), 2, [Group("A", 2)])
    parts = [replace(plant.parts[0], fixture=0), plant.parts[1]]
    plant = replace(plant, parts=parts, fixtures=[Fixture("F", 1)])
    assert told(plant, "start") == "0 #0, 0 #1, 4 #0"
    found = delivery(plant, engine)
    assert found.orders[0] == OrderFlow(1, 0, 8, 3, 1, 3, 0, (0,))
    assert (found.on_time, found.low, found.high, found.tardiness) == (0.5, 0.5, 0.5, 1.5)
    (run,) = replicate([(plant, ANY_LENGTH, 0)], 0, engine)
    assert (run.fixtures[0].mean_wait, run.fixtures[0].idle_pallets) == (1.5, 3 / 8)


def test_a_later_clamping_starts_when_its_own_parts_are_there(log):
    first = Part("a", 1, [Step(0, 1, CONSTANT, 2)], batch=2)
    second = Part("b", 1, [Step(1, 1, CONSTANT, 3)], batch=3, follows=True)
    plant = Plant([A, B], [first, second], 1, 60, orders=book((0, 5, 0, 99)))
    assert log(plant, 99, "finish deliver") == (
        "2 0 finish A, 4 0 finish A, 7 0 finish B, 8 0 finish A, 10 0 finish B, 10 0 deliver B"
    )


def test_scrap_is_made_again_once_it_has_been_lost(engine):
    part = Part("P", 1, [Step(0, 2, CONSTANT, scrap=0.5)])
    plant = Plant([Group("A", 9)], [part], 9, 60, orders=book((0, 1, 0, 4)))
    runs = replicate([(plant, ANY_LENGTH, number) for number in range(200)], 0, engine)
    assert all(run.delivery.flow_time == 2 * run.operations for run in runs)
    tries = Counter(run.operations for run in runs)
    assert 70 < tries[1] < 130 and 25 < tries[2] < 75  # 4 deviations
    assert sum(run.delivery.on_time for run in runs) == tries[1] + tries[2]


def test_what_an_order_waited_for(engine):
    """The second waits 2 for A, and then 3 for B. Each has two moves of 1."""
    part = Part("P", 1, [Step(0, 2, CONSTANT), Step(1, 5, CONSTANT)])
    orders, belt = book(*[(0, 1, 10, 24)] * 3), Transport(None, 1, shape=CONSTANT)
    found = delivery(Plant([A, B], [part], 2, 60, transport=belt, orders=orders), engine)
    assert found.orders == (
        OrderFlow(1, 1, 9, 0, 0, 0, 2, (0, 0)),
        OrderFlow(1, 1, 14, 0, 0, 0, 2, (2, 3)),
        OrderFlow(1, 0, 19, 5, 9, 0, 2, (0, 1)),
    )
    assert found.parts == (OrderFlow(3, 2 / 3, 14, 5 / 3, 3, 0, 2, (2 / 3, 4 / 3)),)
    assert found.notice_needed(2 / 3) <= 1 < found.notice_needed(0.7)
    assert found.notice_needed(1) == pytest.approx(19 / 14)
    for time, open_orders, overdue in found.backlog:
        assert (open_orders, overdue) == (sum(time < t for t in (19, 24, 29)), 24 <= time < 29)


@pytest.mark.parametrize(("hours", "done"), [(None, 37), (Hours([(0, 8)], 24), 51)])
def test_nothing_works_on_closed_dates(told, engine, hours, done):
    """With hours it works 1-4, 30-32 and 48-51, and without them 1-4 and 32-37."""
    closed = [(4, 30)] if hours else [(4, 30), (30.5, 32.5)]
    plant = shop(book((0, 1, 1, 40), closed=closed), (8,), groups=[replace(A, hours=hours)])
    assert told(plant) == f"{done} #0"
    busy = [bar for bar in bars(trace(plant, 0, 99, engine), done) if bar.state == "busy"]
    assert sum(bar.end - bar.start for bar in busy) == 8
    (run,) = replicate([(plant, ANY_LENGTH, 0)], 0, engine)
    assert run.groups[0].busy == pytest.approx(8 / 24 if hours else 1)


def test_a_breakdown_on_a_closed_date_waits_for_the_opening(log):
    fails = replace(A, failures=Failures(9, 2, CONSTANT, CONSTANT, "calendar"))
    plant = shop(book((0, 1, 0, 9), closed=[(3, 20)]), (5,), groups=[fails])
    assert log(plant, 99, "fail resume finish") == "9 - fail A, 22 - resume A, 24 0 finish A"


def test_a_book_that_can_never_be_done_is_given_up(engine):
    """The machine is repaired as it closes, and fails again before it opens."""
    never = Group("A", 1, failures=Failures(10, 14, CONSTANT, CONSTANT, "calendar"))
    plant = shop(book((0, 1, 0, 9)), groups=[replace(never, hours=Hours([(12, 20)], 24))])
    assert replicate([(plant, ANY_LENGTH, 0)], 0, engine)[0].delivery.on_time == 0


def test_a_stream_brings_orders_at_the_rate_of_demand(told):
    plant = shop(Stream(12, 5, [3], CONSTANT))
    assert (told(plant, "order", 40), told(plant, until=40)) == ("15 #0, 30 #1", "21 #0, 36 #1")


def test_a_late_trace_tells_which_orders_are_open(engine):
    events = trace(shop(book(*ROWS)), 0, 99, engine, since=5)
    assert [e.order for e in events if e.what == "order"] == [3, 1, 4]


@given(plants(orders=[Book]), st.integers(0, 1000))
def test_a_book_gets_just_its_good_parts_and_each_order_is_done_once(plant, seed):
    plant = replace(plant, flat_out=False)
    (run,) = replicate([(plant, ANY_LENGTH, 0)], seed, "compiled")
    events = trace(plant, seed, 3000, "compiled")
    done = {e.order: e.time for e in events if e.what == "deliver"}
    assert len(done) == sum(e.what == "deliver" for e in events)
    orders = plant.orders
    for event in (e for e in events if e.what == "start"):
        assert orders.releases[event.order] <= event.time <= done.get(event.order, math.inf)
    if len(done) < len(orders.parts):
        return
    first, last = min(orders.releases), max(done.values())
    span = last - first - sum(max(min(b, last) - max(a, first), 0) for a, b in orders.closed)
    assert run.throughput * span / plant.period == pytest.approx(sum(orders.quantities))
    in_time = sum(time <= orders.dues[row] + 1e-9 for row, time in done.items())
    assert run.delivery.on_time == in_time / len(done)


def test_rules_of_ones_own_can_do_what_the_usual_ones_do():
    part = Part("P", 1, [Step(0, 2), Step(1, 3)])
    rows = [(0, 1 + n % 3, n, 40 + 7 * n % 30, n % 4) for n in range(30)]
    usual = Plant([A, B], [part], 4, 60, orders=book(*rows), release="priority", queues="due")
    own = replace(
        usual,
        release=lambda orders, now: min(orders, key=lambda order: order.priority),
        queues=lambda pallets, now: min(pallets, key=lambda pallet: pallet.order.due - now),
    )
    assert trace(own, 0, 999, "compiled") == trace(usual, 0, 999, "compiled")
    settings = Settings(engine="compiled", replications=2, periods=2, warmup=1)
    with Workers(2) as workers:
        mine, theirs = estimate([own, usual], 1, settings, workers)
    assert mine.delivery == theirs.delivery
    assert ["SimPy" in " ".join(each.notes) for each in (mine, theirs)] == [True, False]


@pytest.mark.parametrize("name", ["queues", "release"])
def test_a_rule_must_return_one_of_those_that_it_was_given(name):
    plant = shop(book(*ROWS), pallets=3, **{name: lambda waiting, now: 0})
    with pytest.raises(RuleError, match=f"rule for {name} returned 0 at time .* one of the"):
        trace(plant, 0, 99)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: book((0, 1, 5, 4)), "order 0 needs 0 <= release <= due"),
        (lambda: book((0, 0, 0, 4)), "quantity"),
        (lambda: book((0, 1, 0, 4), closed=[(5, 9), (2, 3)]), "closed spans"),
        (lambda: Book((), (), (), ()), "at least one order"),
        (lambda: Book((0,), (1, 1), (0,), (1,)), "one entry for each order"),
        (lambda: shop(book((1, 1, 0, 4))), "a part that the plant does not have"),
        (lambda: shop(Stream(1, sizes=[1, 1])), "one entry for each part"),
        (lambda: shop(None, queues="due"), "need orders"),
        (lambda: shop(None, queues="longest"), "'priority' or 'shortest', not 'longest'"),
        (lambda: Plant([A], [Part("P", 1, [Step(0, 1, lot=None)])], 1, 60), "needs a lot"),
        (lambda: estimate([shop(Stream(1))], 1, Settings(), on_time=95), "at most 1"),
    ],
)
def test_mistakes_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
