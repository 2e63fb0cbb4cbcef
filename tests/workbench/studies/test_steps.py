"""Set-ups and optional steps, from a scenario into both stages."""

from collections import Counter
from itertools import pairwise, product
from math import prod

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import workbench
from tests.workbench.plants import QUICK
from workbench.models.flows import moves, routes


def plant(route, names=("Mill",), **keys):
    return {
        "demand": {"parts": 1, "period": 100},
        "machine": [{"name": name, "cost": 1} for name in names],
        "part": [{"name": "A", "route": route}],
    } | keys


def test_set_ups_give_the_effective_time_of_the_textbook(tmp_path):
    time = {"distribution": "gamma", "cv": 0.25}
    step = {"machine": "Mill", "workload": 1, "setup": 2, "lot": 10, "time": time}
    scenario = plant([step], time_unit="h")
    assert workbench.check(scenario).data["loads"][0]["workload"] == pytest.approx(1.2)
    design = {"pallets": 1, "stations": [{"name": "Mill", "machines": [1]}]}
    trace = tmp_path / "trace.csv"
    workbench.simulate(scenario, design, trace=trace, periods=100, replications=2, **QUICK)
    events = pd.read_csv(trace)
    times = events[events["event"] == "finish"]["time"].diff().dropna()
    # Four standard errors, for a deviation of 0.67 and a kurtosis of 10.
    error = 4 / len(times) ** 0.5
    assert len(times) > 5_000
    assert times.mean() == pytest.approx(1.2, abs=0.67 * error)
    assert times.var() / 1.2**2 == pytest.approx(0.31, rel=3 * error)


@pytest.mark.parametrize("groups", [[1], [1, 1]])
def test_one_pallet_takes_the_mean_time_of_its_route(groups):
    route = [
        {"machine": "Mill", "workload": 4, "setup": 30, "lot": 5},
        {"machine": "Gauge", "workload": 8, "probability": 0.25},
        {"machine": "Mill", "workload": 6, "probability": "50 %"},
    ]
    scenario = plant(route, ("Mill", "Gauge"), transport={"workload": 3, "cost": 1})
    stations = [{"name": "Mill", "machines": groups}, {"name": "Gauge", "machines": [1]}]
    design = {"pallets": 1, "vehicles": 1, "stations": stations}
    [found] = workbench.simulate(scenario, design, **QUICK).candidates
    exact, simulated = 100 / (4 + 30 / 5 + 8 / 4 + 6 / 2 + 3), found["simulated"]
    assert found["analytic"]["throughput"] == pytest.approx(exact)
    # Twice the width of a 95 % interval is four standard errors each way.
    assert abs(simulated["throughput"] - exact) < simulated["high"] - simulated["low"]


STEPS = st.tuples(st.sampled_from("XYZ"), st.sampled_from([1, 0.5, 0.1]))


@given(st.lists(STEPS, min_size=1, max_size=5), st.integers(1, 2))
def test_the_moves_are_those_of_every_way_through_a_route(steps, groups):
    steps = [*steps, ("X", 1)]
    names = sorted({name for name, _ in steps})
    route = [{"machine": name, "workload": 1, "probability": chance} for name, chance in steps]
    scenario = workbench.load_scenario(plant(route, names))
    expected, firsts, lasts = Counter(), Counter(), Counter()
    for taken in product((True, False), repeat=len(steps)):
        pairs = list(zip(steps, taken, strict=True))
        if chance := prod(p if is_taken else 1 - p for (_, p), is_taken in pairs):
            stops = [(names.index(n), g) for (n, _), on in pairs if on for g in range(groups)]
            firsts[stops[0]] += chance
            lasts[stops[-1]] += chance
            for move in pairwise(stops):
                expected[move] += chance * (move[0] != move[1])
    for last, first in product(lasts, firsts):
        expected[last, first] += lasts[last] * firsts[first]
    found = moves(routes(scenario, [groups] * len(names)))
    assert dict(found) == pytest.approx(dict(+expected))
