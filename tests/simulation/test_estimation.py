"""Warm-up, stopping and what is reported."""

import math
import time
from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from simulation import (
    Failures,
    Group,
    RunLength,
    Settings,
    Shape,
    estimate,
    plan,
    replicate,
    t_interval,
)
from simulation.statistics import experiment, run_length
from simulation.statistics.intervals import FIRST_LOOK, StoppingRule
from tests.simulation.plants import (
    CONSTANT,
    EXPONENTIAL,
    assert_mean,
    cqn_throughput,
    line,
    loop,
)
from tests.simulation.strategies import plants

PLANT = loop([2, 3], [1, 2], 4)
EXACT = cqn_throughput(PLANT)
FAST = Settings(engine="compiled")


def one(plant=PLANT, demand=EXACT, *, until="verdict", deadline=None, **options):
    return estimate([plant], demand, replace(FAST, **options), until=until, deadline=deadline)[0]


def test_t_interval_is_students():
    samples = [3.0, 5.0, 4.5, 9.0]
    expected = stats.ttest_1samp(samples, 0).confidence_interval(0.9)
    assert t_interval(samples, 0.9) == pytest.approx((5.375, *expected))
    with pytest.raises(ValueError, match="two samples"):
        t_interval([1.0])


@pytest.mark.parametrize("distance", [0, 0.5, 1, 2, 10])
def test_coverage_survives_the_repeated_looks(distance):
    """Normal samples, at some half-widths from demand. The margin is 3.5 standard errors."""
    rule, truth = StoppingRule(100, 0.95, 0.005, early=True), 100 - distance * 0.5
    random, covered, wrong = np.random.default_rng(0), 0, 0
    for _ in range(1500):
        samples, wanted, look = [], FIRST_LOOK, 0
        while wanted > len(samples):
            samples += random.normal(truth, 1.5, wanted - len(samples)).tolist()
            wanted = rule.wanted(samples, look := look + 1)
        mean, half = np.mean(samples), rule.half_width(samples, look)
        covered += abs(mean - truth) <= half
        wrong += mean - half >= 100
    assert covered / 1500 == pytest.approx(0.95, abs=0.02)
    assert wrong / 1500 <= 0.04


def test_the_whole_procedure_covers_the_exact_throughput():
    """At a true 95 %, fewer than 32 of 40 happens about once in 10,000."""
    found = [one(seed=seed, precision=0.01) for seed in range(40)]
    assert sum(each.low <= EXACT <= each.high for each in found) >= 32
    assert_mean((each.throughput for each in found), EXACT, 0.004)


def test_a_clear_verdict_stops_early_and_a_close_one_at_the_precision():
    meets, short = one(demand=0.9 * EXACT), one(demand=1.1 * EXACT)
    assert (meets.verdict, short.verdict) == ("meets", "short")
    assert meets.replications == short.replications == FIRST_LOOK
    assert meets.high - meets.low <= 0.04 * EXACT
    close = one(confidence=0.9999)
    assert close.verdict == "marginal"
    assert close.high - close.low <= 2 * 0.005 * EXACT
    assert close.samples[:FIRST_LOOK] == meets.samples


def test_until_precision_goes_on_after_the_verdict_is_clear():
    found = one(demand=0.9 * EXACT, until="precision", precision=0.002)
    assert found.high - found.low <= 2 * 0.002 * 0.9 * EXACT


def test_a_result_does_not_depend_on_the_other_plants_or_the_engine():
    other = loop([2, 3], [1, 2], 9)
    assert estimate([other, PLANT], EXACT, FAST)[1] == one()
    assert one(demand=10, engine="simpy") == one(demand=10)


def test_plan_and_replicate_repeat_an_estimate():
    found, length = one(seed=3), plan(PLANT, replace(FAST, seed=3))
    assert (length.warmup, length.periods) == (found.warmup, found.periods)
    runs = replicate([(PLANT, length, n) for n in (4, 0)], 3, "compiled")
    assert [run.throughput for run in runs] == [found.samples[4], found.samples[0]]


def test_statistics_are_cut_at_the_warm_up_and_the_horizon():
    """From 9 to 15, A works from 10 to 14 and B the rest of the time; one loop ends, at 10."""
    (run,) = replicate([(line([4, 6], 1, period=1), RunLength(9, 6), 0)], 0, "simpy")
    assert [group.busy for group in run.groups] == pytest.approx([4 / 6, 2 / 6])
    assert (run.throughput, run.operations) == (1 / 6, 3)


def test_mser_cuts_a_transient_and_little_else():
    noise = np.random.default_rng(0).normal(0, 1, 200)
    assert 0.15 <= run_length.mser(noise - 30 * (np.arange(200) < 30)) <= 0.3
    assert run_length.mser(np.arange(200.0)) == 0.5


def test_a_transient_in_the_pilots_lengthens_the_warm_up():
    draft = run_length.first_plan(PLANT, FAST)
    length = draft.pilots[0][1]
    runs = replicate(draft.pilots, 0, "compiled")
    slow = [replace(run, curve=(0,) * 60 + run.curve[60:]) for run in runs]
    assert draft.revise(slow).length.warmup >= 0.3 * (length.warmup + length.periods)


def test_a_saturated_plant_with_many_pallets_has_no_bias():
    plant = loop([1] * 6, [1] * 6, 300)
    length = plan(plant, FAST)
    runs = replicate([(plant, length, n) for n in range(250)], 0, "compiled")
    assert_mean((run.throughput for run in runs), 60 * 300 / 305, 0.003)


def test_rare_long_breakdowns_lengthen_the_run():
    failures = Failures(40_000, 4000, Shape("normal", cv=0.05), CONSTANT)
    found = one(line([2], 1, groups=[Group("A", 1, failures=failures)]), 28, confidence=0.9999)
    assert found.low <= 30 / 1.1 <= found.high < 28


@pytest.mark.parametrize("fixed", [{"replications": 7}, {"periods": 150}, {"warmup": 20}])
def test_each_setting_fixes_its_part_of_the_run(fixed):
    found = one(demand=0.8 * EXACT, **fixed)
    assert found.verdict == "meets"
    assert {name: getattr(found, name) for name in fixed} == fixed


@pytest.mark.parametrize(
    ("fixed", "note"),
    [
        ({"replications": 1}, "at least 2 replications"),
        ({"periods": 0.5}, "too short"),
        ({"periods": 10, "replications": 3}, "too short"),
    ],
)
def test_too_little_simulation_gives_no_verdict(fixed, note):
    found = one(demand=0.5 * EXACT, **fixed)
    assert (found.verdict, found.low) == ("marginal", 0)
    assert found.high >= EXACT
    assert note in found.notes[0]


def test_a_warm_up_that_is_too_short_widens_the_interval():
    groups = [Group(name, 1, input_buffer=500) for name in "ABCDEF"]
    plant, exact = line([1] * 6, 200, EXPONENTIAL, groups=groups), 60 * 200 / 205
    found = one(plant, exact, warmup=0, periods=20, replications=100)
    assert t_interval(found.samples, 0.9999)[2] < exact <= found.high
    assert "widened" in found.notes[0]


def test_the_effort_is_capped(monkeypatch):
    monkeypatch.setattr(experiment, "MOST_EVENTS", 1e6)
    found = one(precision=0.0005, confidence=0.9999)
    assert found.verdict == "marginal"
    assert found.operations < 1.1e6
    assert "limit on effort" in found.notes[0]
    by_hand = one(periods=1e12, warmup=1, replications=5)
    assert by_hand.operations < 1.1e7
    assert "limit on effort" in by_hand.notes[0]


def test_a_wild_time_scale_ends_marginal_with_a_note(monkeypatch):
    monkeypatch.setattr(run_length, "MOST_EVENTS_PER_RUN", 1e4)
    found = one(line([2, 1], 2, groups=[Group("A", 1, failures=Failures(1e9, 1e9)), Group("B", 1)]))
    assert found.verdict == "marginal"
    assert "too short" in found.notes[0]


def test_a_deadline_that_has_passed_gives_only_the_bounds():
    found = one(deadline=time.monotonic())
    assert (found.verdict, found.replications, found.low, found.high) == ("marginal", 0, 0, 30)
    assert "time limit" in found.notes[0]


def test_a_deadline_keeps_the_runs_so_far(monkeypatch):
    calls = []
    monkeypatch.setattr(time, "monotonic", lambda: len(calls))
    (found,) = estimate([PLANT], EXACT, FAST, progress=lambda *now: calls.append(now), deadline=10)
    monkeypatch.undo()
    assert 2 <= found.replications < FIRST_LOOK
    assert found.samples == one().samples[: found.replications]
    assert found.low < t_interval(found.samples)[1]
    assert "time limit" in found.notes[0]


def test_progress_rises_to_its_total():
    calls = []
    estimate([PLANT], EXACT, FAST, progress=lambda done, total: calls.append((done, total)))
    done = [call[0] for call in calls]
    assert done == sorted(done)
    assert all(done <= total for done, total in calls)
    assert calls[-1][0] == calls[-1][1] > 0


def test_the_curve_shows_the_warm_up():
    groups = [Group(name, 1, input_buffer=50) for name in "ABCD"]
    found = one(line([5] * 4, 9, groups=groups), 12, warmup=1, periods=9)
    assert len(found.curve) == 200
    assert found.curve[0] == pytest.approx((0.025, 0))
    assert [value for _, value in found.curve[:6]] == [0] * 6  # the first loop takes 20
    assert np.mean([value for _, value in found.curve[100:]]) == pytest.approx(12)


def numbers(value):
    if isinstance(value, tuple):
        for item in value:
            yield from numbers(item)
    elif not isinstance(value, str | None):
        yield value


@settings(max_examples=20)
@given(plants())
def test_every_number_reported_is_plain_and_finite(plant):
    found = one(plant, 5, precision=0.05)
    assert found.low <= found.throughput <= found.high
    for number in numbers(astuple(found)):
        assert type(number) in (int, float, bool)
        assert math.isfinite(number)
