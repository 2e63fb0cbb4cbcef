"""Long runs against closed forms and small Markov chains. `assert_mean` states the error rate."""

from dataclasses import replace
from math import factorial

import numpy as np
import pytest

from simulation import Failures, Group, Part, Plant, Settings, Shape, Step, Transport, estimate
from tests.simulation.plants import (
    CONSTANT,
    EXPONENTIAL,
    assert_mean,
    cqn_throughput,
    line,
    long_runs,
    loop,
    printed_example,
)


def stationary(rates):
    """The long-run chance of each state of a chain given as {(from, to): rate}."""
    states = sorted({state for pair in rates for state in pair})
    generator = np.zeros((len(states), len(states)))
    for (origin, target), rate in rates.items():
        generator[states.index(origin), states.index(target)] = rate
    generator -= np.diag(generator.sum(axis=1))
    generator[:, 0] = 1
    return dict(zip(states, np.linalg.solve(generator.T, np.eye(len(states))[0]), strict=True))


@pytest.mark.parametrize(
    "plant",
    [
        loop([2, 3, 1], [1, 2, 1], 5),
        loop([2, 3], [1, 2], 6, transport=Transport(1, move=0.8)),
        loop([2, 3], [1, 2], 6, transport=Transport(None, move=3)),
        loop([2], [2], 4, transport=Transport(2, move=1.5)),
    ],
    ids=["no transport", "vehicles", "conveyor", "one group"],
)
def test_exponential_loops_equal_their_cqn(plant):
    assert_mean((run.throughput for run in long_runs(plant, 500)), cqn_throughput(plant), 0.01)


@pytest.mark.parametrize(
    ("cv", "reference", "margin"),
    [(0.25, 219.5, 0.1), (0.5, 215.9, 0.1), (1, 200.23, 0.01), (1.5, 180.5, 0.2)],
)
def test_the_printed_design_of_example_1_gives_the_reference_values(cv, reference, margin):
    settings = Settings(engine="compiled", confidence=0.9999, precision=0.008)
    plant = printed_example(Shape("gamma", cv=cv))
    (found,) = estimate([plant], 200, settings, until="precision")
    assert found.low - margin <= reference <= found.high + margin
    assert found.high - found.low <= 2 * 0.008 * 200


def test_two_machines_with_a_finite_buffer():
    """The state counts pallets past A: in B's buffer, on B, and one blocking A."""
    places, first, second = 2, 1.0, 1.25
    rates = {(n, n + 1): 1 / first for n in range(places + 2)}
    chances = stationary(rates | {(n + 1, n): 1 / second for n in range(places + 2)})
    groups = [Group("A", 1, output_buffer=0), Group("B", 1, input_buffer=places)]
    runs = long_runs(line([first, second], 10, EXPONENTIAL, groups=groups))
    assert_mean((run.throughput for run in runs), 60 * (1 - chances[0]) / second)
    assert_mean((run.groups[0].blocked for run in runs), chances[places + 2], 0.04)
    assert_mean((run.groups[1].idle for run in runs), chances[0], 0.06)


def test_a_store_that_costs_no_time_is_so_many_more_buffer_places():
    rates = {(n, n + 1): 1.0 for n in range(5)} | {(n + 1, n): 0.8 for n in range(5)}
    chances = stationary(rates)
    groups = [Group("A", 1, output_buffer=0), Group("B", 1, input_buffer=0)]
    runs = long_runs(line([1, 1.25], 10, EXPONENTIAL, groups=groups, storage=3))
    assert_mean((run.throughput for run in runs), 60 * 0.8 * (1 - chances[0]))
    stored = sum(chance * min(max(n - 1, 0), 3) for n, chance in chances.items())
    assert_mean((run.storage.pallets for run in runs), stored, 0.03)
    assert {run.storage.peak for run in runs} == {3}


@pytest.mark.parametrize("repairers", [1, None])
def test_machine_interference(repairers):
    machines, mtbf, mttr = 4, 10, 3
    rates = {(n, n + 1): (machines - n) / mtbf for n in range(machines)}
    rates |= {(n, n - 1): min(n, repairers or n) / mttr for n in range(1, machines + 1)}
    down = sum(n * chance for n, chance in stationary(rates).items()) / machines
    groups = [Group("A", machines, failures=Failures(mtbf, mttr))]
    runs = long_runs(line([2], 4, groups=groups, repairers=repairers), 500)
    assert_mean((run.groups[0].down for run in runs), down, 0.03)
    assert_mean((run.throughput for run in runs), 60 * machines * (1 - down) / 2)
    working = sum(min(n, repairers or n) * chance for n, chance in stationary(rates).items())
    uses = [run.resources[0] for run in runs]
    assert {(use.name, use.units) for use in uses} == {("repairers", repairers)}
    assert_mean((use.in_use for use in uses), working, 0.03)
    assert_mean((use.in_use + use.waiting for use in uses), machines * down, 0.03)


@pytest.mark.parametrize("vehicles", [1, None])
def test_breakdowns_stretch_moves_by_one_over_availability(vehicles):
    failures = Failures(20, 5, Shape("weibull", cv=0.5), Shape("lognormal", cv=0.5))
    runs = long_runs(line([1, 1], 1, transport=Transport(vehicles, 2, failures=failures)), 1000)
    assert_mean((run.throughput for run in runs), 60 / (2 + 4 * 25 / 20))
    assert_mean((run.fleet.down for run in runs), 1 / 7, 0.03)


def test_empty_travel_when_every_call_is_independent_of_the_last():
    """Many pallets and long stays: the next call comes from any group, whatever the last drop."""
    travel = np.array([[0, 1, 4], [2, 0, 3], [5, 6, 0]]) / 1000
    transport = Transport(1, travel=travel.tolist(), handling=0.0005)
    pallets = 30
    runs = long_runs(loop([30, 30, 30], [pallets] * 3, pallets, transport=transport), 400)
    moves_per_minute = 3 * sum(run.throughput for run in runs) / len(runs) / 60
    others_call = (pallets - 1) / pallets  # the pallet just dropped needs no empty trip
    empty = (run.fleet.empty / moves_per_minute for run in runs)
    assert_mean(empty, others_call * travel.mean(), 0.015)
    assert_mean((run.fleet.loaded / moves_per_minute for run in runs), 0.009 / 3 + 0.001)


def test_a_mix_with_revisits_has_the_product_form():
    """Equal means at a group keep it a BCMP network, with the visits averaged over the mix."""
    groups = [Group("A", 1), Group("B", 1), Group("C", 2)]
    a, b, c = Step(0, 1), Step(1, 1.5), Step(2, 4)
    parts = [Part("Twice", 1, [a, b, c, b]), Part("Once", 3, [a, c])]
    runs = long_runs(Plant(groups, parts, 5, 60), 500)
    exact = cqn_throughput(loop([1, 0.25 * 2 * 1.5, 4], [1, 1, 2], 5))
    assert_mean((run.throughput for run in runs), exact)
    assert_mean((run.part_throughputs[0] for run in runs), exact / 4)


def test_lead_times_of_a_lone_pallet_are_erlang():
    parts = [Part("Two", 1, [Step(0, 3), Step(1, 3)]), Part("One", 1, [Step(0, 3)])]
    plant = Plant([Group("A", 1), Group("B", 1)], parts, 1, 60)
    settings = Settings(engine="compiled", replications=20, periods=2000, warmup=10)
    two, one = estimate([plant], 10, settings)[0].parts
    # With 260,000 loops of each part, these margins are more than five standard errors.
    assert (two.lead_time, one.lead_time) == pytest.approx((6, 3), rel=0.01)
    for part, phases in ((two, 2), (one, 1)):
        x = part.lead_time_p95 / 3
        beyond = sum(np.exp(-x) * x**k / factorial(k) for k in range(phases))
        assert beyond == pytest.approx(0.05, abs=0.0025)


def test_littles_law_with_batches_blocking_and_breakdowns():
    groups = [Group("A", 2), Group("B", 1, 1, 0, Failures(50, 5)), Group("C", 1, 0, 1)]
    plant = line([3, 2, 1], 8, EXPONENTIAL, groups=groups, storage=2, transport=Transport(1, 0.3))
    plant = replace(plant, batch=3)
    (found,) = estimate([plant], 50, Settings(engine="compiled"))
    assert found.throughput / 60 * found.lead_time == pytest.approx(8 * 3, rel=2e-3)


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize(
    ("plant", "exact"),
    [
        (line([30, 30, 30, 30], 12), 2),
        (line([3, 7, 5], 2), 60 * 2 / 15),
        (loop([10, 13 / 3], [3, 1], 9, CONSTANT), 60 * 3 / 13),
        (line([1, 1], 3, transport=Transport(None, 2.7, shape=CONSTANT)), 60 * 3 / 7.4),
        (
            line(
                [3, 1],
                4,
                groups=[Group("A", 1, 0, 0), Group("B", 1)],
                transport=Transport(None, 1, shape=CONSTANT),
            ),
            15,
        ),
        (line([2], 1, groups=[Group("A", 1, failures=Failures(7, 3, CONSTANT, CONSTANT))]), 21),
    ],
    ids=["balanced", "few pallets", "bottleneck", "conveyor", "reserved", "breakdowns"],
)
def test_constant_times_give_the_closed_form_and_meet_exactly_that_demand(plant, exact, engine):
    settings = Settings(engine=engine, periods=3000 / exact)
    (found,) = estimate([plant], exact, settings)
    assert (found.low, found.throughput, found.high) == pytest.approx((exact,) * 3, rel=1e-10)
    assert (found.verdict, found.replications) == ("meets", 1)
    assert estimate([plant], exact * (1 + 1e-8), Settings(engine="compiled"))[0].verdict == "short"
