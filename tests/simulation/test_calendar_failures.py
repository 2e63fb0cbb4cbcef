"""Breakdowns by the calendar. Statistical checks fail wrongly once in 10,000 seeds."""

import pytest

from simulation import Crew, Failures, Group, Hours, Shape, Transport, capacity
from tests.simulation.plants import CONSTANT, assert_mean, line, long_runs


def every(mtbf, mttr):
    return Failures(mtbf, mttr, CONSTANT, CONSTANT, "calendar")


def test_an_idle_machine_fails_and_takes_no_pallet_until_it_is_repaired(log):
    plant = line([4, 1], 1, groups=[Group("A", 1), Group("B", 1, failures=every(3, 2))])
    assert log(plant, 8.5, "start fail resume") == (
        "0 0 start A, 3 - fail B, 5 - resume B, 5 0 start B, 6 0 start A, 8 - fail B"
    )


def test_work_resumes_and_the_clock_runs_while_the_machine_is_closed(log):
    """It works 0-2, 4-5, and from 7 with 1 left."""
    groups = [Group("A", 1, failures=every(5, 2), hours=Hours([(0, 2), (4, 24)], 24))]
    assert log(line([4], 1, groups=groups), 9, "fail resume finish") == (
        "5 - fail A, 7 - resume A, 8 0 finish A"
    )


def test_an_idle_vehicle_fails_too(log):
    fleet = Transport(1, move=1, shape=CONSTANT, failures=every(3, 2))
    assert log(line([4, 9], 1, transport=fleet), 7, "fail resume depart drop") == (
        "3 - fail A, 5 - resume A, 5 0 depart A, 6 0 drop B"
    )


def test_an_operator_who_was_called_for_the_step_repairs_the_machine_first(log):
    groups = [Group("A", 1, crew=0), Group("B", 1, failures=every(5, 2), crew=0)]
    plant = line([3, 1], 2, groups=groups, crews=[Crew("Operator", 1)], repair_crew=0)
    assert log(plant, 9.5, "call fail repair finish") == (
        "3 0 finish A, 3 0 call B, 5 - fail B, 6 1 finish A, 6 - repair B, 9 0 finish B, 9 0 call A"
    )


def test_a_machine_is_down_for_its_share_of_the_time_however_little_it_works():
    failures = Failures(80, 20, Shape("weibull", cv=0.5), Shape("gamma", cv=0.5), "calendar")
    groups = [Group("A", 1), Group("B", 2, failures=failures)]
    runs = long_runs(line([30, 1], 2, Shape(), groups=groups), 2000)
    assert_mean((run.groups[1].down for run in runs), 0.2)
    busy = line([2], 3, Shape(), groups=groups[1:])
    assert capacity(busy) == pytest.approx(48)
    assert_mean((run.throughput for run in long_runs(busy)), 48)


def test_a_feeder_that_is_seldom_busy_still_starves_the_line():
    """In each 100 minutes the mill gets 80 parts, and the one that the feeder held."""
    groups = [Group("Feeder", 1, None, 0, every(80, 20)), Group("Mill", 1, 0, 0)]
    (run,) = long_runs(line([0.1, 1], 4, groups=groups, period=1000), 10, count=1)
    assert run.throughput == pytest.approx(810)
