from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytic import Pallet, Transport, evaluate
from analytic.groupings import rows_for
from analytic.network import throughput_curve
from analytic.queueing.convolution import LOAD, log_throughput
from tests.analytic.problems import line
from tests.analytic.truth import exact_queue, exact_throughput

solvers = pytest.mark.parametrize("solver", ["convolution", "mva"])
stations = st.lists(st.tuples(st.integers(1, 200), st.integers(1, 30)), min_size=1, max_size=4)


@solvers
@given(stations=stations, pallets=st.integers(1, 40))
def test_matches_exact_arithmetic(solver, stations, pallets):
    figures = evaluate(line(*zip(*stations, strict=True), pallets), solver)
    exact = [(Fraction(workload, 960), servers) for workload, servers in stations]
    throughput = float(exact_throughput(exact, pallets))
    assert figures.throughput == pytest.approx(throughput, rel=1e-11)
    assert figures.lead_time == pytest.approx(pallets / throughput, rel=1e-11)
    for index, (group, (time, servers)) in enumerate(zip(figures.groups, exact, strict=True)):
        assert group.pallets == pytest.approx(float(exact_queue(exact, index, pallets)), rel=1e-9)
        assert group.utilization == pytest.approx(throughput * time / servers, rel=1e-11)


@solvers
@pytest.mark.parametrize(
    ("pallets", "exact"), [(120, 223.42414023651705), (600, 223.99999929146725)]
)
def test_large_groups(solver, pallets, exact):
    figures = evaluate(line((100, 60, 10), (24, 14, 3), pallets), solver)
    assert figures.throughput == pytest.approx(exact, rel=1e-12)


@solvers
@pytest.mark.parametrize("pallets", [1, 300, 2000, 10_000])
def test_balanced_single_machines_follow_their_closed_form(solver, pallets):
    figures = evaluate(line([3] * 30, [1] * 30, pallets), solver)
    assert figures.throughput == pytest.approx(320 * pallets / (pallets + 29), rel=1e-10)
    assert figures.groups[7].pallets == pytest.approx(pallets / 30, rel=1e-9)


@pytest.mark.parametrize("pallets", [1, 400, 2000])
def test_solvers_agree_on_a_huge_plant(pallets):
    design = line((4000, 900, 1e-3, 7, 0), (500, 110, 1, 1, 1), pallets)
    design = replace(design, transport=Transport("Belt", "conveyor", (9000,), 0, 960, Pallet()))
    first, second = evaluate(design), evaluate(design, "mva")
    assert first.throughput == pytest.approx(second.throughput, rel=1e-9)
    for figures in (first, second):
        held = sum(group.pallets for group in figures.groups) + figures.fleet.pallets
        assert held == pytest.approx(pallets, rel=1e-9)
        assert figures.fleet.pallets == pytest.approx(figures.throughput * 9000 / 960, rel=1e-9)


def test_a_batch_is_one_pallet_of_more_work():
    transport = Transport("AGV", "agv", (5, 6, 7), 0, 480, Pallet())
    design = replace(line((4, 9), (1, 2), 7), transport=transport, vehicles=1, batch=3)
    exact = exact_throughput(
        [(Fraction(12, 960), 1), (Fraction(27, 960), 2), (Fraction(7, 480), 1)], 7
    )
    assert evaluate(design).throughput == pytest.approx(3 * float(exact), rel=1e-12)
    assert evaluate(design).lead_time == pytest.approx(7 / float(exact), rel=1e-12)


def test_curve_gives_every_pallet_count():
    exact = [(Fraction(10, 960), 3), (Fraction(4, 960), 1)]
    expected = [float(exact_throughput(exact, n)) for n in range(1, 13)]
    assert throughput_curve(line((10, 4), (3, 1), 1), 12) == pytest.approx(expected, rel=1e-12)


def test_gradient_is_the_change_in_queue_over_the_load():
    exact = [(Fraction(5, 2), 3), (Fraction(7, 10), 1), (Fraction(3, 2), 2)]
    loads = [float(load) for load, _ in exact]
    table, gradient = rows_for([3, 1, 2], loads, loads), np.empty(3)
    log_throughput(table, np.ones(1), 9, gradient)
    growth = [float(exact_queue(exact, i, 9) - exact_queue(exact, i, 8)) for i in range(3)]
    assert gradient == pytest.approx(-np.array(growth) / table[:, LOAD], rel=1e-10)
