"""Hours and crews. A traced week has 100 units; a log entry reads: time, pallet, what, where."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import simulation_plants
from simulation import (
    Crew,
    Failures,
    Group,
    Hours,
    Part,
    Plant,
    RunLength,
    Settings,
    Shape,
    Step,
    Transport,
    bars,
    capacity,
    estimate,
    plan,
    replicate,
    t_interval,
    trace,
)
from simulation.model.hours import time_to_finish
from tests.simulation.plants import CONSTANT, assert_mean, line, long_runs, pallet_pool, weekdays
from tests.simulation.strategies import plants

TWO_SHIFTS = weekdays(6, 22)
seeds = st.integers(0, 1000)


@pytest.fixture(params=["simpy", "compiled"])
def engine(request):
    return request.param


@pytest.fixture
def log(engine):
    def entries(plant, until, only="start finish"):
        kept = (e for e in trace(plant, 0, until, engine) if e.what in only.split())
        return ", ".join(f"{e.time:g} {e.pallet} {e.what} {e.where}" for e in kept)

    return entries


def hours(*spans):
    return Hours(spans, 100)


def breakdowns(mtbf, mttr):
    return Failures(mtbf, mttr, CONSTANT, CONSTANT)


def one_machine(time, *spans):
    return line([time], 1, groups=[Group("A", 1, hours=hours(*spans))], period=100)


def test_a_job_that_ends_as_the_shift_does_is_finished_then(log):
    assert log(one_machine(5, (10, 20)), 116, "finish") == (
        "15 0 finish A, 20 0 finish A, 115 0 finish A"
    )


@pytest.mark.parametrize("jobs", [3, 7, 10, 49])
def test_rounding_never_holds_a_job_over_to_the_next_shift(engine, jobs):
    events = trace(one_machine(0.7 / jobs, (0.1, 0.8)), 0, 3000, engine)
    weeks = [event.time // 100 for event in events if event.what == "finish"]
    assert weeks == [week for week in range(30) for _ in range(jobs)]


def test_work_pauses_for_a_break(log):
    assert log(one_machine(4, (0, 6), (7, 20)), 14, "finish") == (
        "4 0 finish A, 9 0 finish A, 13 0 finish A"
    )


def test_work_runs_on_over_the_end_of_the_week(engine):
    events = trace(one_machine(12, (0, 5), (90, 100)), 0, 200, engine)
    assert [(e.time, e.what) for e in events if e.what in ("finish", "off_shift", "on_shift")] == [
        *[(5, "off_shift"), (90, "on_shift"), (97, "finish")],
        *[(105, "off_shift"), (190, "on_shift"), (194, "finish")],
    ]


def test_a_step_that_takes_no_time_still_waits_for_its_crew(log):
    groups, crews = [Group("A", 1, crew=0), Group("B", 1)], [Crew("Day", 1, hours((10, 20)))]
    assert log(line([0, 15], 1, groups=groups, crews=crews), 111, "finish") == (
        "10 0 finish A, 25 0 finish B, 110 0 finish A"
    )


def test_a_vehicle_stops_with_its_pallet(log):
    transport = Transport(1, move=4, shape=CONSTANT, hours=hours((0, 3), (50, 60)))
    assert log(line([1, 1], 1, transport=transport), 54, "depart drop") == (
        "1 0 depart A, 52 0 drop B, 53 0 depart B"
    )


def test_a_machine_that_fails_at_night_waits_for_the_morning(log):
    groups, crews = [Group("A", 1, failures=breakdowns(30, 4))], [Crew("Day", 1, hours((10, 20)))]
    plant = line([35], 1, groups=groups, crews=crews, repair_crew=0)
    assert log(plant, 120, "fail resume finish") == "30 0 fail A, 114 0 resume A, 119 0 finish A"


def test_the_failure_clock_stands_while_work_is_paused(log):
    groups = [Group("A", 1, failures=breakdowns(12, 1), hours=hours((10, 20)))]
    assert log(line([15], 1, groups=groups), 117, "fail resume finish") == (
        "112 0 fail A, 113 0 resume A, 116 0 finish A"
    )


def shared_operator(**options):
    groups = [Group("A", 1, crew=0), Group("B", 1, crew=0)]
    return line([2, 3], 2, groups=groups, crews=[Crew("Day", 1, **options)], period=100)


def test_stations_share_an_operator_in_the_order_of_their_calls(log):
    assert log(shared_operator(), 10.5, "call start") == (
        "0 0 start A, 2 1 start A, 2 0 call B, 4 0 start B, 7 1 start B, 7 0 call A, 10 0 start A"
    )


def test_a_blocked_pallet_lets_its_operator_go(log):
    groups = [Group("A", 1, output_buffer=0, crew=0), Group("B", 1, input_buffer=0)]
    groups.append(Group("C", 1, crew=0))
    plant = line([1, 5, 1], 3, groups=groups, crews=[Crew("Day", 1)])
    (run,) = replicate([(replace(plant, period=1), RunLength(0, 6), 0)], 0, "simpy")
    assert run.groups[0].blocked == pytest.approx(4 / 6)
    assert run.resources[0].in_use == pytest.approx(2 / 6)
    assert log(plant, 7.5, "start") == (
        "0 0 start A, 1 1 start A, 1 0 start B, 6 0 start C, 6 1 start B, 7 2 start A"
    )


def test_an_operator_of_the_repair_crew_repairs_his_own_machine(log):
    groups = [Group("A", 2, failures=breakdowns(3, 2), crew=0)]
    plant = line([4], 2, groups=groups, crews=[Crew("Day", 1)], repair_crew=0)
    assert log(plant, 6.5, "start repair resume finish") == (
        "0 0 start A, 3 0 repair A, 5 0 resume A, 6 0 finish A, 6 1 start A"
    )


def test_a_repair_queues_with_the_visits_for_a_shared_crew(log):
    groups = [Group("A", 1, crew=0), Group("B", 1, failures=breakdowns(1, 3))]
    plant = line([4, 2], 2, groups=groups, crews=[Crew("Day", 1)], repair_crew=0)
    assert log(plant, 11.5, "fail repair resume") == "5 0 fail B, 8 0 repair B, 11 0 resume B"


def test_a_job_paused_by_its_machine_keeps_its_person_and_the_estimate_says_so(log):
    plant = shared_operator()
    plant = replace(plant, groups=[plant.groups[0], Group("B", 1, crew=0, hours=hours((0, 9)))])
    assert log(plant, 102, "start").endswith("7 1 start B, 101 0 start A")
    (found,) = estimate([plant], 1, Settings(engine="compiled"))
    assert [note[:9] for note in found.notes if "keeps its person" in note] == ["B closes "]


def test_states_and_the_crew_s_use_match_the_log_above(engine):
    """Ten units of work a week. B waits for the operator from 2 to 4, and A from 7 to 10."""
    plant = shared_operator(hours=hours((0, 10)))
    (run,) = replicate([(plant, RunLength(0, 1), 0)], 0, engine)
    shares = [(use.busy, use.waiting_for_crew, use.idle, use.off_shift) for use in run.groups]
    assert np.allclose(shares, [(0.04, 0.03, 0.03, 0.9), (0.06, 0.02, 0.02, 0.9)])
    (crew,) = run.resources
    assert (crew.utilization, crew.waiting, crew.requests) == pytest.approx((1, 0.5, 5))
    assert crew.mean_wait == pytest.approx(1)
    first = [bar for bar in bars(trace(plant, 0, 100, engine), 100) if bar.group == 0]
    assert [(bar.state, bar.start, bar.end) for bar in first] == [
        ("busy", 0, 2),
        ("busy", 2, 4),
        ("waiting_for_crew", 7, 10),
        ("off_shift", 10, 100),
    ]


def test_the_typical_week_of_a_pool_traced_by_hand(engine):
    """Loading three pallets fills the shift, from 0 to 3. The machine works from 1 to 32.5."""
    groups, crews = [Group("L", 1, crew=0), Group("M", 1)], [Crew("Day", 1, Hours([(0, 3)], 168))]
    plant = line([1, 10.5], 3, groups=groups, crews=crews, period=168)
    (found,) = estimate([plant], 3, Settings(engine=engine))
    assert (found.low, found.high, found.verdict) == (pytest.approx(3), pytest.approx(3), "meets")
    assert found.week.working[1] == pytest.approx([0] + [1] * 31 + [0.5] + [0] * 135)
    assert found.week.stock == pytest.approx([0, 0, 1] + [2] * 8 + [1.5] + [1] * 10 + [0] * 146)
    assert found.week.staffed == pytest.approx([1] * 3 + [0] * 165)
    assert found.week.staffed_work == pytest.approx((3, 2))
    assert found.week.unmanned_work == pytest.approx((0, 29.5))


def test_pallets_that_wait_to_be_unloaded_are_not_stock():
    groups, crews = [Group("L", 1, crew=0), Group("M", 1)], [Crew("Day", 1, Hours([(0, 8)], 168))]
    steps = [Step(0, 1, CONSTANT), Step(1, 10, CONSTANT), Step(0, 1, CONSTANT)]
    plant = Plant(groups, [Part("P", 1, steps)], 3, 168, crews=crews)
    (run,) = long_runs(plant, 10, count=1)
    assert run.week.stock[10] == pytest.approx(2)
    assert run.week.stock[100] == pytest.approx(0)


@given(st.sets(st.integers(0, 11), min_size=1), st.integers(0, 400), st.integers(1, 400))
def test_the_end_of_a_job_is_that_found_by_counting_open_tenths(open_tenths, now, work):
    spans = Hours([(n / 10, (n + 1) / 10) for n in sorted(open_tenths)], 1.2).spans
    end = [n + 1 for n in range(now, now + 12 * work) if n % 12 in open_tenths][work - 1]
    found = time_to_finish([*np.ravel(spans), np.inf], 1.2, now / 10, work / 10)
    assert found == pytest.approx((end - now) / 10)


def test_an_endless_job_is_no_endless_loop():
    assert time_to_finish([0, 1, np.inf], 10, 0, 1e200) == pytest.approx(1e201)


@pytest.mark.parametrize(
    ("plant", "reference", "half_width"),
    [
        (pallet_pool(TWO_SHIFTS, 4, 6), 224.5, 0.4),
        (pallet_pool(TWO_SHIFTS, 5, 20), 342.5, 0.3),
        (pallet_pool(TWO_SHIFTS, 5, 36), 400.5, 0.3),
        (pallet_pool(TWO_SHIFTS, 5, 36, Failures(3000, 120)), 374.0, 0.4),
        (pallet_pool(weekdays(0, 24), 5, 9), 400.0, 0.3),
    ],
)
def test_pallet_pools_agree_with_an_independent_simulator(plant, reference, half_width):
    """Each fails wrongly once in 10,000 seeds at most, if the reference is in its own interval."""
    mean, low, high = t_interval([run.throughput for run in long_runs(plant, 100)], 0.9999)
    assert low - half_width <= reference <= high + half_width
    assert high - low < 0.01 * mean
    assert mean < capacity(plant)
    job = [(plant, RunLength(1, 2), 0)]
    assert replicate(job, 0, "simpy") == replicate(job, 0, "compiled")


def test_a_pool_s_throughput_and_typical_week_match_its_markov_chain():
    pool = simulation_plants.pallet_pool((6, 22), 3, 12, Failures(1000, 120))
    throughput, working, stock = simulation_plants.exact_week(pool)
    runs = long_runs(pool, 200)
    assert_mean([run.throughput for run in runs], throughput)
    for hour in (6, 23, 26, 120):
        assert_mean([run.week.working[1][hour] for run in runs], working[hour], within=0.1)
        assert_mean([run.week.stock[hour] for run in runs], stock[hour], within=0.15)


@settings(max_examples=25)
@given(plants(weeks=[None]), seeds)
def test_round_the_clock_hours_change_nothing(plant, seed):
    always = Hours([(0, 0.1 + 0.2), (0.3, 7)], 7)
    timed = replace(
        plant,
        groups=[replace(group, hours=always) for group in plant.groups],
        crews=[replace(crew, hours=always) for crew in plant.crews],
        transport=plant.transport and replace(plant.transport, hours=always),
    )
    options = Settings(seed, "compiled", replications=2, periods=2.5, warmup=0.3)
    assert estimate([timed], 1, options) == estimate([plant], 1, options)
    assert trace(timed, seed, 50) == trace(plant, seed, 50)


@given(plants(weeks=[24, 50.3]), seeds)
def test_people_are_never_in_two_places_and_nothing_is_done_off_shift(plant, seed):
    def is_open(hours, time):
        times = (time % hours.week, time % hours.week + hours.week) if hours else ()
        return not hours or any(a - 1e-6 <= t <= b + 1e-6 for a, b in hours.spans for t in times)

    events = [e for e in trace(plant, seed, 200, "compiled") if not e.what.endswith("_shift")]
    began = {}
    jobs = {}  # by server and kind of job, the crew that it holds a person of
    for time, together in groupby(events, attrgetter("time")):
        for event in together:
            group = plant.groups[event.group] if event.machine is not None else None
            server = (event.group, event.machine) if group else event.vehicle
            if event.what == "finish":
                assert is_open(group.hours, time)
            if event.what in ("start", "repair"):
                began[server] = time
                jobs[server, event.what] = (
                    group.crew if event.what == "start" else plant.repair_crew
                )
            elif event.what in ("dismiss", "finish", "resume"):
                crew = jobs.pop((server, "repair" if event.what == "resume" else "start"), None)
                needs_nobody = event.what == "dismiss" and began[server] == time
                assert crew is None or needs_nobody or is_open(plant.crews[crew].hours, time)
        people = Counter(crew for _, crew in {(job[0], crew) for job, crew in jobs.items()})
        assert all(people[at] <= (crew.people or math.inf) for at, crew in enumerate(plant.crews))


def test_capacity_counts_what_the_pallets_hold_for_each_gap():
    """Five machines have 80 staffed hours, four full nights, and 36 pallets for the weekend."""
    assert capacity(pallet_pool(TWO_SHIFTS, 5, 36)) == pytest.approx(5 * (4800 + 1920) / 91 + 36)
    assert capacity(pallet_pool(TWO_SHIFTS, 4, 6)) == pytest.approx(4 * 4800 / 91 + 5 * 6)
    assert capacity(pallet_pool(TWO_SHIFTS, 50, 500)) == pytest.approx(4800 / 10)


def test_capacity_allows_for_long_jobs_that_run_on_into_a_gap():
    """They leave the open hours to the short ones, so the plant beats one job a pallet a gap."""
    groups = [Group("L", 4, hours=hours((0, 10))), Group("M", 4)]
    steps = [Step(0, 0), Step(1, 5, Shape("gamma", cv=3))]
    plant = Plant(groups, [Part("P", 1, steps)], 4, 100)
    _, low, high = t_interval([run.throughput for run in long_runs(plant)], 0.9999)
    assert 4 * 10 / 5 + 4 < low < high < capacity(plant)


def test_a_shared_crew_limits_capacity_with_its_repairs():
    groups = [Group("A", 9, crew=0), Group("B", 9, failures=breakdowns(10, 1))]
    crews = [Crew("Day", 2, hours((0, 40)))]
    plant = line([3, 1], 90, groups=groups, crews=crews, repair_crew=0, period=100)
    assert capacity(plant) == pytest.approx(2 * 40 / 3.1)


@pytest.mark.parametrize("time", [Fraction(7), Fraction(10, 7), Fraction(100_003, 100_000)])
def test_a_plant_without_randomness_has_its_exact_throughput(time):
    (found,) = estimate([one_machine(float(time), (10, 40))], 1, Settings(engine="compiled"))
    assert found.low == found.high == pytest.approx(float(30 / time), rel=1e-9)


def test_a_steady_beat_is_not_called_exact_before_it_has_met_the_gap():
    """The loop takes 10.001, and drifts into the closed spell only after some 4,000 loops."""
    groups = [Group("A", 1, hours=hours((0, 5), (6, 100))), Group("B", 1)]
    plant = line([1, 9.001], 1, groups=groups, period=100)
    (run,) = replicate([(plant, RunLength(1, 20), 0)], 0, "compiled")
    assert not run.exact


def test_runs_cover_whole_weeks():
    plant = replace(pallet_pool(TWO_SHIFTS, 5, 20), period=1440)
    length = plan(plant, Settings(engine="compiled"))
    assert length.warmup % 7 == length.periods % 7 == 0 < length.warmup
    (found,) = estimate([plant], 40, Settings(engine="compiled", warmup=7, periods=30))
    assert (found.warmup, found.periods) == (7, 35)
    assert found.notes == (
        "The measured time was rounded up from 30 to 35 periods, to be whole weeks.",
    )
    assert [time for time, _ in found.curve] == [3.5, 10.5, 17.5, 24.5, 31.5, 38.5]
    short, whole = replicate([(plant, RunLength(n, n), 0) for n in (1, 7)], 0, "compiled")
    assert short == whole


def test_a_week_beyond_the_limit_on_effort_gets_a_note_and_no_verdict():
    (found,) = estimate([one_machine(1e-8, (0, 50))], 1, Settings())
    assert (found.verdict, found.replications) == ("marginal", 0)
    assert "Check the time units" in found.notes[0]


@pytest.mark.parametrize(
    "spans",
    [[], [(5, 5)], [(-1, 5)], [(5, 101)], [(0, 6), (5, 9)], [(7, 9), (1, 2)], [(0, np.nan)]],
)
def test_faulty_spans_are_refused(spans):
    with pytest.raises(ValueError, match="span"):
        hours(*spans)


@pytest.mark.parametrize(
    ("group", "options", "message"),
    [
        (Group("A", 1, crew=0, hours=hours((20, 30))), {}, "A and of its crew Day never overlap"),
        (Group("A", 1, hours=Hours([(0, 1)], 7)), {}, "same week"),
        (Group("A", 1, crew=1), {}, "A names a crew"),
        (Group("A", 1), {"repair_crew": 1}, "repair_crew names a crew"),
        (Group("A", 1), {"repair_crew": 0, "repairers": 1}, "not both"),
    ],
)
def test_faulty_crews_are_refused(group, options, message):
    with pytest.raises(ValueError, match=message):
        line([1], 1, groups=[group], crews=[Crew("Day", 1, hours((10, 20)))], **options)
