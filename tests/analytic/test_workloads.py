from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytic import Design, evaluate
from analytic.groupings import Duty
from analytic.network import balanced_cell, best_split
from tests.analytic.problems import NO_TRANSPORT, line, make, makes
from tests.analytic.truth import plain_throughput


@given(data=st.data(), pallets=st.integers(1, 25))
def test_no_split_on_a_grid_beats_the_best(data, pallets):
    offered = data.draw(makes("M", 3, limited=False, free=False))
    machines = tuple(data.draw(st.integers(1, 4)) for _ in range(offered.groups))
    cells = (balanced_cell(offered, machines), *line([6], [1], 1).cells)
    design = best_split(Design(cells, NO_TRANSPORT, 0, pallets))
    best = evaluate(design).throughput
    assert sum(design.cells[0].workloads) == pytest.approx(offered.workload)
    axes = [np.linspace(*bounds, 12) for bounds in zip(offered.lows, offered.highs, strict=True)]
    for head in product(*axes[:-1]):
        split = [*head, offered.workload - sum(head)]
        if offered.lows[-1] <= split[-1] <= offered.highs[-1]:
            stations = [(w / offered.available, n) for w, n in zip(split, machines, strict=True)]
            assert plain_throughput([*stations, (6 / 960, 1)], pallets) <= best * (1 + 1e-9)


def test_equal_workloads_give_way_to_bounds():
    bounded = replace(make("M", 12, groups=3), lows=(0, 7, 0), highs=(1, 12, 12))
    assert balanced_cell(bounded, (1, 1, 1)).workloads == pytest.approx((1, 7, 4))


@given(offered=makes("M", 3, limited=False, free=False), spare=st.integers(0, 3))
def test_groupings_are_those_that_can_carry_the_load(offered, spare):
    duty, scale = Duty(offered, 96), offered.available / 96
    bounds = list(zip(offered.lows, offered.highs, strict=True))

    def workable(count):
        return {
            tuple(sorted(zip(bounds, sizes, strict=True)))
            for sizes in product(range(1, count + 1), repeat=offered.groups)
            if sum(sizes) == count
            and all(low < n * scale - 1e-9 for (low, _), n in zip(bounds, sizes, strict=True))
            and sum(min(high, n * scale - 1e-7) for (_, high), n in zip(bounds, sizes, strict=True))
            >= offered.workload - 1e-9
        }

    fewest = sum(duty.smallest)
    assert not workable(fewest - 1)
    found = list(duty.groupings(fewest + spare))
    named = [tuple(sorted(zip(bounds, sizes, strict=True))) for sizes in found]
    assert sorted(named) == sorted(workable(fewest + spare))
    assert duty.even_grouping(fewest + spare) in found


def test_a_load_of_whole_machines_needs_one_more():
    assert Duty(make("M", 20), 96).fewest == 3
