"""Visits that need a person only at first. Statistical checks fail wrongly once in 10,000 seeds."""

import math

import pytest

from simulation import (
    Crew,
    Failures,
    Group,
    Hours,
    Part,
    Plant,
    RunLength,
    Shape,
    Step,
    bars,
    capacity,
    replicate,
    trace,
)
from tests.simulation.plants import CONSTANT, assert_mean, long_runs


def presses(count, step, hours=None, failures=None, period=480, **options):
    groups, crews = [Group("A", count, failures=failures, crew=0)], [Crew("Operator", 1, hours)]
    return Plant(groups, [Part("P", 1, [step])], count, period, crews=crews, **options)


def test_the_person_goes_on_to_the_next_machine(log):
    assert log(presses(2, Step(0, 5, CONSTANT, attended=2)), 6, "call start dismiss finish") == (
        "0 0 start A, 0 1 call A, 2 1 start A, 2 0 dismiss A, 4 1 dismiss A, "
        "5 0 finish A, 5 0 start A"
    )


def test_it_is_for_the_pallet_and_its_set_ups(log):
    step = Step(0, 2, CONSTANT, draws=3, setup=1, attended=2)
    assert log(presses(1, step, batch=3), 10, "dismiss finish") == "5 0 dismiss A, 9 0 finish A"


def test_with_no_attended_time_nobody_is_called(log):
    plant = presses(2, Step(0, 5, CONSTANT, attended=0), Hours([(8, 16)], 24))
    assert log(plant, 6, "call finish") == "5 0 finish A, 5 1 finish A"


def test_the_rest_goes_on_after_the_crew_has_gone_home(engine):
    """Loaded from 0 to 1 and from 6 to 7. The third load waits for the morning."""
    plant = presses(1, Step(0, 6, CONSTANT, attended=1), Hours([(0, 8)], 24), period=24)
    drawn = [(bar.state, bar.start, bar.end) for bar in bars(trace(plant, 0, 26, engine), 26)]
    assert drawn == [("busy", 0, 6), ("busy", 6, 12), ("off_shift", 12, 24), ("busy", 24, 26)]
    (run,) = replicate([(plant, RunLength(1, 10), 0)], 0, engine)
    assert (run.throughput, run.groups[0].busy, run.groups[0].off_shift) == (2, 0.5, 0.5)
    assert run.resources[0].in_use == pytest.approx(2 / 8)
    assert run.week.unmanned_work == pytest.approx((4,))


def test_a_machine_that_fails_unattended_must_call_for_its_repair(log):
    plant = presses(
        2, Step(0, 9, CONSTANT, attended=4), None, Failures(5, 2, CONSTANT, CONSTANT), repair_crew=0
    )
    assert log(plant, 9.5, "dismiss fail repair") == (
        "4 0 dismiss A, 5 0 fail A, 8 0 repair A, 8 1 dismiss A, 9 1 fail A"
    )


@pytest.mark.parametrize(("count", "made"), [(3, 131.83), (5, 192.22)])
def test_one_operator_makes_what_the_machine_interference_model_says(count, made):
    all_running = 1 / sum(math.perm(count, n) * (2 / 8) ** n for n in range(count + 1))
    assert 480 / 2 * (1 - all_running) == pytest.approx(made, abs=0.005)
    plant = presses(count, Step(0, 10, Shape(), attended=2))
    assert_mean((run.throughput for run in long_runs(plant)), made, within=0.01)
    assert capacity(plant) == pytest.approx(48 * count)
    assert capacity(presses(6, Step(0, 10, attended=2))) == pytest.approx(240)
