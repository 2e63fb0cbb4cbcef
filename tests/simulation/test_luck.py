"""A run's luck must average 0 under every rule of the shop, or taking it out would mislead."""

import numpy as np
import pytest

from simulation import (
    Crew,
    Failures,
    Fixture,
    Group,
    Part,
    Plant,
    RunLength,
    Settings,
    Shape,
    Step,
    Transport,
    estimate,
    replicate,
    t_interval,
)
from tests.simulation.plants import CONSTANT, line, long_runs, pallet_pool, weekdays

BREAKS = Failures(200, 30, Shape("weibull", cv=0.6), Shape("lognormal", cv=0.8))


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_run_traced_by_hand(engine):
    """In 100 minutes the machine works 0-25, 30-55, 60-85 and 90-100, and is repaired in between.

    That makes 8 parts of 10 minutes. With its repairs a part takes 12, so 100 would make 8 1/3.
    """
    groups = [Group("A", 1, failures=Failures(25, 5, CONSTANT, CONSTANT)), Group("Unused", 1)]
    plant = line([10], 1, groups=groups, period=100)
    (run,) = replicate([(plant, RunLength(0, 1), 0)], 0, engine)
    assert run.luck == pytest.approx((run.throughput - 100 / 12, 0))
    assert run.corrected([1, 1]).throughput == pytest.approx(100 / 12)


def test_a_machine_that_never_rests_is_corrected_to_its_exact_rate():
    for run in long_runs(line([4], 3, Shape("gamma", cv=2)), count=3):
        assert run.throughput != pytest.approx(15)
        assert run.corrected([1]).throughput == pytest.approx(15)


def test_luck_that_does_not_average_zero_is_left_in():
    steps = [Step(0, 1), Step(1, 1, probability=1e-12)]
    plant = Plant([Group("A", 1), Group("Seldom", 1)], [Part("P", 1, steps)], 2, 60)
    settings = Settings(engine="compiled", replications=10)
    plain = estimate([plant], 50, settings)
    assert estimate([plant], 50, settings, weights=[(0, 1)]) == plain
    assert estimate([plant], 50, settings, weights=[(1, 0)])[0].throughput == pytest.approx(60)


def with_everything_in_a_route():
    steps = [Step(0, 2, draws=3, setup=20, lot=15), Step(1, 9, probability=0.3), Step(0, 1)]
    parts = [Part("P", 1, steps), Part("Q", 3, [Step(1, 5, Shape("normal", cv=0.9))])]
    groups = [Group("A", 1, 1, 0, BREAKS), Group("B", 2, 1, 1, BREAKS)]
    fleet = Transport(1, move=1, failures=BREAKS)
    return Plant(groups, parts, 5, 60, batch=3, transport=fleet, storage=5, repairers=1)


def with_clampings_and_an_operator_who_repairs():
    parts = [
        Part("a", 1, [Step(0, 3), Step(1, 6)], fixture=0, batch=2),
        Part("b", 1, [Step(0, 2), Step(1, 9)], fixture=1, batch=3, follows=True),
        Part("c", 2, [Step(0, 1), Step(1, 4)], fixture=1),
    ]
    groups = [Group("L", 2, failures=BREAKS, crew=0), Group("M", 2, failures=BREAKS)]
    fixtures, crews = [Fixture("A", 1), Fixture("B", 3)], [Crew("Operator", 1)]
    return Plant(groups, parts, 6, 60, crews=crews, repair_crew=0, fixtures=fixtures, open_orders=8)


def with_choices_scrap_and_attendance(routing):
    """Balanced routing departs far from these shares."""
    steps = [Step(0, 2, draws=2, scrap=0.2, attended=3), Step(0, 1, draws=2, setup=4, lot=9)]
    steps += [Step(1, 6, draws=2, instead=True, share=3, attended=1)]
    by_calendar = Failures(100, 10, clock="calendar")
    groups = [Group("A", 1, failures=BREAKS, crew=0), Group("B", 2, failures=by_calendar, crew=0)]
    crews = [Crew("Operator", 1)]
    return Plant(groups, [Part("P", 1, steps)], 5, 60, 2, crews=crews, routing=routing)


@pytest.mark.parametrize(
    ("plant", "periods"),
    [
        (with_everything_in_a_route(), 6000),
        (with_clampings_and_an_operator_who_repairs(), 6000),
        (pallet_pool(weekdays(6, 22), 3, 20, Failures(3000, 240)), 100),
        (with_choices_scrap_and_attendance("planned"), 4000),
        (with_choices_scrap_and_attendance("balanced"), 4000),
    ],
    ids=["routes and blocking", "fixtures and crews", "hours", "planned", "balanced"],
)
def test_luck_averages_zero(plant, periods):
    """Each group fails wrongly once in 10,000 seeds."""
    runs = long_runs(plant, periods)
    for luck in np.transpose([run.luck for run in runs]):
        _, low, high = t_interval(luck, 0.9999)
        assert -0.015 < low / runs[0].throughput < 0 < high / runs[0].throughput < 0.015
