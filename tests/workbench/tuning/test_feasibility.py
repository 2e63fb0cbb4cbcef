import numpy as np
import pytest

from workbench.tuning.feasibility import FIRST_STAGE, is_feasible, steadied


def decide(draws, tolerance):
    count = FIRST_STAGE
    while (answer := is_feasible(draws[:count].tolist(), 0.0, tolerance)) is None:
        count += count // 2
    return answer, count


@pytest.mark.parametrize("sign", [1, -1])
def test_a_design_one_tolerance_away_is_misjudged_one_time_in_ten_at_most(sign):
    """At that rate, more than 58 errors in 400 have a chance of 0.2 %."""
    draws = np.random.default_rng(1).normal(sign * 0.25, 1, (400, 2000))
    assert sum(decide(row, 0.25)[0] != (sign > 0) for row in draws) <= 58


def test_runs_go_where_the_doubt_is():
    draws = np.random.default_rng(2).normal(0, 1, (50, 20_000))
    near, far = (np.mean([decide(row + shift, 0.1)[1] for row in draws]) for shift in (0, 3))
    assert far < 2 * FIRST_STAGE < near / 4


def test_shared_luck_is_taken_out():
    control = [9.0, 14.0, 7.0, *[10.0] * 6]
    assert steadied([11.0, 16.0, 9.0], control) == [12.0, 12.0, 12.0]
    assert steadied([11.0, 9.0, 16.0], control) == [11.0, 9.0, 16.0]
