"""What is estimated of orders. Statistical checks fail wrongly once in 10,000 seeds."""

import tracemalloc
from dataclasses import replace

import pytest

from simulation import (
    Book,
    Group,
    Part,
    Plant,
    RunLength,
    Settings,
    Shape,
    Step,
    Stream,
    capacity,
    estimate,
    plan,
    replicate,
)
from tests.simulation.order_theory import exact_on_time, machines
from tests.simulation.plants import CONSTANT, assert_mean, line, long_runs

COMPILED = Settings(engine="compiled")


@pytest.mark.parametrize(("count", "share"), [(3, 0.8173), (4, 0.9716), (5, 0.9801)])
def test_the_share_on_time_of_an_m_m_c_queue(count, share):
    assert exact_on_time(machines(count)) == pytest.approx(share, abs=5e-5)
    assert_mean((run.delivery.on_time for run in long_runs(machines(count), 4000)), share)


@pytest.mark.parametrize(("pallets", "flow_time"), [(4, 47.14), (6, 42.09), (60, 40.80)])
def test_the_flow_time_of_a_line_with_few_pallets(pallets, flow_time):
    plant = line([8, 7], pallets, Shape(), orders=Stream(5))
    runs = long_runs(plant, 24_000 if pallets == 4 else 12_000)
    assert_mean((run.delivery.flow_time for run in runs), flow_time, 0.03)


def test_runs_go_on_until_the_share_is_settled_and_the_throughput_is_that_flat_out():
    short, enough = estimate([machines(3), machines(4)], 20, COMPILED, on_time=0.95)
    assert (short.delivery.verdict, enough.delivery.verdict) == ("short", "meets")
    assert (short.verdict, short.delivery.keeps_up) == ("meets", "meets")
    assert (short.throughput, enough.throughput) == pytest.approx((24, 32), rel=0.03)
    assert enough.parts[0].throughput == pytest.approx(20, rel=0.03)
    assert enough.groups[0].busy == pytest.approx(2.5 / 4, rel=0.03)
    assert enough.delivery.notice_needed(0.95) < 1 < short.delivery.notice_needed(0.95)
    (close,) = estimate([machines(4)], 20, COMPILED, on_time=0.9716)
    assert close.delivery.high - close.delivery.low <= 2 * 0.005


def test_intervals_cover_the_exact_share():
    """At 95 %, 6 or more of 20 would miss once in 3,000 seeds. benchmarks/ has the long trial."""
    plant, misses = machines(4, notice=150), 0
    for seed in range(20):
        found = estimate([plant], 20, replace(COMPILED, seed=seed), on_time=0.5)[0].delivery
        misses += not found.low <= exact_on_time(plant) <= found.high
    assert misses < 6


def test_runs_that_all_agree_still_leave_some_doubt():
    orders = Book([0] * 20, [1] * 20, range(0, 2000, 100), range(90, 2090, 100))
    plant = line([5], 1, Shape("uniform", cv=0.3), orders=orders)
    found = estimate([plant], 1, replace(COMPILED, replications=10), on_time=1)[0].delivery
    assert set(found.samples) == {1}
    assert (found.high, found.verdict) == (1, "marginal")
    assert found.low == pytest.approx(1 - 3.9 / 10 / 20, abs=1e-3)


def test_set_ups_and_short_loads_count_in_what_it_makes_flat_out():
    """An order of 5 takes a set-up of 10, and two loads that are each attended for 1."""
    steps = [Step(0, 2, CONSTANT, 4, setup=10, lot=None)]
    plant = Plant([Group("A", 1)], [Part("P", 1, steps)], 2, 60, 4, orders=Stream(10, 60, [5]))
    (found,) = estimate([plant], 10, COMPILED)
    assert found.low <= capacity(plant) == pytest.approx(15)
    assert found.throughput == pytest.approx(15, rel=0.002)
    assert found.delivery.verdict is None
    assert found.delivery.flow_time == pytest.approx(20 + 20, rel=0.1)  # M/D/1


def test_a_plant_that_cannot_keep_up_is_reported_as_such():
    (found,) = estimate([machines(2)], 20, COMPILED, on_time=0.5)
    delivery = found.delivery
    assert (found.verdict, delivery.keeps_up, delivery.verdict) == ("short",) * 3
    assert (delivery.high, delivery.flow_time) == (0, None)
    assert "cannot keep up" in found.notes[0]


def test_one_that_only_just_might_is_never_passed():
    plant = machines(3, notice=1e9, parts=24)
    (found,) = estimate([plant], 24, replace(COMPILED, periods=300, warmup=30), on_time=0.5)
    assert (found.delivery.on_time, found.delivery.verdict) == (1, "marginal")


def test_a_backlog_that_runs_away_takes_no_more_memory():
    peaks, plant = [], machines(1, parts=80)
    for periods in (10, 4000, 16_000):
        tracemalloc.start()
        replicate([(plant, RunLength(0, periods), 0)], 0, "compiled")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.3 * peaks[1]


def test_a_busier_plant_gets_longer_runs():
    easy, busy = (plan(machines(3, parts=parts), COMPILED) for parts in (12, 23))
    assert busy.warmup * 23 > 2 / (1 - 23 / 24) ** 2 > easy.warmup * 12
