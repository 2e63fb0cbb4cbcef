"""Parts that are lost on the way. Statistical checks fail wrongly once in 10,000 seeds."""

import numpy as np
import pytest

from simulation import Fixture, Group, Part, Plant, Settings, Step, capacity, estimate, trace
from simulation.model.loops import Loops, loop_stream
from tests.simulation.plants import CONSTANT, assert_mean, long_runs

GROUPS = [Group("A", 1), Group("B", 1)]


def two_steps(batch, scrap):
    steps = [Step(0, 1, CONSTANT, batch, scrap=scrap), Step(1, 3, CONSTANT, batch, scrap=0.1)]
    return Plant(GROUPS, [Part("P", 1, steps)], 1, 60, batch)


def test_lost_parts_get_no_later_work_and_an_empty_pallet_ends_its_loop(engine):
    ends = [e.time for e in trace(two_steps(2, 0.5), 0, 400, engine) if e.what == "made"]
    assert set(np.diff(ends)) == {2, 2 + 3, 2 + 6}


@pytest.mark.parametrize("batch", [1, 4])
def test_only_good_parts_count(batch):
    """A part that is started takes 1 + 0.6 x 3 minutes, and 0.54 of them are good."""
    plant = two_steps(batch, 0.4)
    runs = long_runs(plant, 1000)
    assert_mean((run.throughput for run in runs), 60 / 2.8 * 0.54)
    assert_mean((run.part_starts[0] for run in runs), 60 / 2.8)
    assert capacity(plant) == pytest.approx(60 / 2.8 * 0.54)


def test_each_part_is_lost_alone():
    good = loop_stream(two_steps(3, 4 / 9), 0, 0)(40_000).good
    shares = np.bincount(good.astype(int)) / len(good)
    assert shares == pytest.approx([1 / 8, 3 / 8, 3 / 8, 1 / 8], abs=0.011)  # 4.5 deviations


def test_lead_time_is_that_of_the_good_parts():
    (found,) = estimate([two_steps(1, 0.4)], 10, Settings(engine="compiled"))
    assert (found.lead_time, found.parts[0].lead_time) == pytest.approx((4, 4))


def clamped():
    parts = [
        Part("a", 1, [Step(0, 1, draws=2, scrap=0.2)], 0, 2),
        Part("b", 1, [Step(1, 1, draws=3, scrap=0.5, probability=0.5), Step(0, 0)], 0, 3, True),
        Part("c", 2, [Step(1, 1)]),
    ]
    return Plant(GROUPS, parts, 4, 60, fixtures=[Fixture("F", 3)])


def test_the_mix_is_of_good_parts_through_all_clampings():
    runs = long_runs(clamped(), 1000)
    assert_mean((run.part_throughputs[2] / run.part_throughputs[1] for run in runs), 2)
    assert_mean((run.part_throughputs[1] / run.part_starts[0] for run in runs), 0.8 * 0.75)


@pytest.mark.parametrize("plant", [two_steps(3, 0.3), clamped()])
def test_loops_do_not_depend_on_how_many_are_asked_for(plant):
    some = loop_stream(plant, 1, 2)
    pieces, whole = Loops.joined([some(n) for n in (1, 2999, 7)]), loop_stream(plant, 1, 2)(3007)
    assert all(map(np.array_equal, pieces, whole))
