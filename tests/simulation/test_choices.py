"""A choice of machines for an operation. Statistical checks fail wrongly once in 10,000 seeds."""

from dataclasses import replace

import pytest

from simulation import (
    Failures,
    Group,
    Hours,
    Part,
    Plant,
    Settings,
    Shape,
    Step,
    Transport,
    capacity,
    estimate,
    safe_pallets,
    trace,
)
from simulation.model.loads import loads
from tests.simulation.plants import CONSTANT, assert_mean, cqn_throughput, long_runs, loop

A, B = Group("A", 1), Group("B", 1)


def either(first, second, pallets, groups=(A, B), shape=CONSTANT, shares=(1, 1), **options):
    steps = [Step(0, first, shape, share=shares[0])]
    steps += [Step(1, second, shape, instead=True, share=shares[1])]
    return Plant(groups, [Part("P", 1, steps)], pallets, 60, **{"routing": "balanced", **options})


def test_a_pallet_goes_where_it_should_finish_soonest(log):
    """The second would end at 4 on A and 5 on B. The third would end at 6 on A."""
    assert log(either(2, 5, 3), 4.5, "arrive") == (
        "0 0 arrive A, 0 1 arrive A, 0 2 arrive B, 2 0 arrive A, 4 1 arrive A"
    )


def test_a_machine_that_is_down_or_closed_is_passed_over(log):
    breaks = replace(A, failures=Failures(1, 20, CONSTANT, CONSTANT, "calendar"))
    assert log(either(2, 3, 2, (breaks, B)), 7, "start") == (
        "0 0 start A, 0 1 start B, 3 1 start B, 6 1 start B"
    )
    opens_late = replace(A, hours=Hours([(7, 24)], 24))
    assert log(either(1, 3, 1, (opens_late, B)), 8.5, "start") == (
        "0 0 start B, 3 0 start B, 6 0 start A, 8 0 start A"
    )


def test_an_option_may_visit_several_groups(log):
    """B and C together take 4. The second pallet would end there at 6, and on A at 5."""
    steps = [Step(0, 5, CONSTANT), Step(1, 2, CONSTANT, instead=True)]
    steps += [Step(2, 2, CONSTANT, continues=True)]
    plant = Plant([A, B, Group("C", 1)], [Part("P", 1, steps)], 2, 60, routing="balanced")
    assert log(plant, 4.5, "start") == "0 0 start B, 0 1 start A, 2 0 start C, 4 0 start B"


def test_balanced_routing_does_not_see_the_times_that_were_drawn(engine):
    events = trace(either(2, 2.1, 1, shape=Shape("gamma", cv=2)), 0, 400, engine)
    assert {e.where for e in events if e.what == "start" and e.time > 0} == {"A"}


def test_planned_shares_make_the_queueing_network_of_their_workloads():
    steps = [Step(2, 2), Step(0, 4, share=3), Step(1, 10, instead=True)]
    plant = Plant([A, B, Group("L", 1)], [Part("P", 1, steps)], 5, 60)
    runs = long_runs(plant, 2000)
    exact = cqn_throughput(loop([3, 2.5, 2], [1, 1, 1], 5))
    assert_mean((run.throughput for run in runs), exact)
    assert_mean((run.options[1] for run in runs), exact / 4)


def test_an_optional_operation_with_a_choice_has_the_moves_counted_by_hand():
    half = {"probability": 0.5}
    steps = [Step(0, 1), Step(1, 1, share=3, **half), Step(2, 1, share=3, continues=True, **half)]
    steps += [Step(3, 1, instead=True, **half), Step(4, 1)]
    groups = [Group(name, 1, 0, 0) for name in "LABCM"]
    plant = Plant(groups, [Part("P", 1, steps)], 1, 60, transport=Transport(1, 1))
    assert (8 * loads(plant).flows).round(9).tolist() == [
        [0, 3, 0, 1, 4],
        [0, 0, 3, 0, 0],
        [0, 0, 0, 0, 3],
        [0, 0, 0, 0, 1],
        [8, 0, 0, 0, 0],
    ]
    assert safe_pallets(plant) == 1
    assert_mean((run.throughput for run in long_runs(plant)), 60 / (2 * 23 / 8))


def test_balanced_routing_may_beat_the_plan_but_not_the_capacity():
    """Half each would make 20 an hour. Together the machines can make 30 + 10."""
    plant = either(2, 6, 12, shape=Shape("gamma", cv=0.3))
    assert capacity(replace(plant, routing="planned")) == pytest.approx(20)
    assert capacity(plant) == pytest.approx(40)
    (found,) = estimate([plant], 35, Settings(engine="compiled"))
    assert found.throughput == pytest.approx(40, rel=0.01)
    assert [(use.step, use.planned) for use in found.options] == [(0, 0.5), (1, 0.5)]
    assert [use.taken for use in found.options] == pytest.approx([0.75, 0.25], abs=0.01)


def test_staying_on_a_machine_does_not_hide_its_queue(engine):
    """Every pallet leaves A's first step on a machine that is quicker at the second. If all stayed
    they would make 60 / 5 = 12 an hour. With the second at B, each machine has 3 min and makes 20.
    """
    steps = [Step(0, 3, CONSTANT), Step(0, 2, CONSTANT), Step(1, 3, CONSTANT, instead=True)]
    plant = Plant([A, B], [Part("P", 1, steps)], 4, 60, routing="balanced")
    ends = [e for e in trace(plant, 0, 600, engine) if e.what == "finish"]
    assert len(ends) / 2 / 10 == pytest.approx(20, abs=0.3)


def test_a_slow_machine_takes_no_more_than_the_plant_can_spare():
    """B alone can do the second step, so it has time for only 1 in 22 of the first."""
    steady = Shape("gamma", cv=0.3)
    steps = [Step(0, 1, steady, share=19), Step(1, 10, steady, instead=True), Step(1, 0.5, steady)]
    plant = Plant([A, B], [Part("P", 1, steps)], 40, 60, routing="balanced")
    assert capacity(plant) == pytest.approx(60 * 11 / 10.5)
    assert long_runs(plant, count=1)[0].throughput > 0.98 * capacity(plant)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Part("P", 1, [Step(0, 1, instead=True)]), "done instead"),
        (lambda: Part("P", 1, [Step(0, 1), Step(1, 1, instead=True, scrap=0.1)]), "and scrap"),
        (lambda: Part("P", 1, [Step(0, 1, share=2), Step(1, 1, continues=True)]), "the share"),
        (lambda: Step(0, 1, share=0), "share must be"),
        (lambda: Step(0, 1, scrap=1), "below 1"),
        (lambda: Step(0, 1, attended=-1), "attended"),
        (lambda: either(1, 1, 1, routing="best"), "'planned' or 'balanced', not 'best'"),
        (lambda: Failures(1, 1, clock="wall"), "'working' or 'calendar'"),
    ],
)
def test_mistakes_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
