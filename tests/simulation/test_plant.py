import math
import pickle

import pytest

from simulation import Failures, Group, Part, Plant, RunLength, Settings, Step, Transport, capacity
from tests.simulation.plants import line, loop, printed_example


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Group("Mill 2", 0), "Mill 2: machines must be a whole number, 1 or more"),
        (lambda: Group("A", 1, input_buffer=1.5), "input_buffer"),
        (lambda: Step(0, math.nan), "finite"),
        (lambda: Part("P", 1, []), "at least one step"),
        (lambda: Step(0, 1, setup=-1), "setup"),
        (lambda: Step(0, 1, lot=0.5), "lot must be a finite number, 1 or more"),
        (lambda: Step(0, 1, probability=0), "above 0 and at most 1"),
        (lambda: Step(0, 1, probability=math.nan), "above 0 and at most 1"),
        (lambda: Part("P", 1, [Step(0, 1, probability=0.9)]), "P: .* with probability 1"),
        (lambda: Part("P", 1, [Step(0, 1, continues=True)]), "must follow"),
        (
            lambda: Part("P", 1, [Step(0, 1), Step(0, 1, probability=0.5, continues=True)]),
            "the same probability",
        ),
        (lambda: Failures(0, 1), "mtbf must be a finite number, above zero"),
        (lambda: Transport(0), "vehicles"),
        (lambda: Transport(1, dispatch="random"), "'fifo' or 'nearest'"),
        (lambda: Transport(1, move=1, travel=[[0]]), "not both"),
        (lambda: Transport(1, travel=[[0, 1]]), "square"),
        (lambda: line([1, 1], 1, transport=Transport(1, travel=[[0]])), "one row per group"),
        (lambda: line([1, 1], 1, groups=[Group("A", 1)]), "does not have"),
        (lambda: line([0, 0], 1), "no step takes any time"),
        (lambda: line([1], 0), "pallets"),
        (lambda: Plant([Group("A", 1)], [Part("P", 0, [Step(0, 1)])], 1, 1), "share above zero"),
        (lambda: Settings(seed=-1), "seed"),
        (lambda: Settings(engine="fast"), "'simpy' or 'compiled'"),
        (lambda: Settings(confidence=95), "between 0 and 1"),
        (lambda: RunLength(0, 0), "periods"),
    ],
)
def test_impossible_input_is_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_plants_are_values():
    assert {printed_example(): "found"}[pickle.loads(pickle.dumps(printed_example()))] == "found"


@pytest.mark.parametrize(
    ("plant", "limit"),
    [
        (loop([6, 4], [3, 1], 50, batch=2), 2 * 60 / 4),
        (loop([6, 4], [3, 1], 1), 60 / 10),
        (line([1, 1], 50, transport=Transport(1, move=2, handling=0.5)), 60 / 6),
        (line([3], 9, groups=[Group("A", 2, failures=Failures(9, 3))]), 60 * 2 / 4),
        (line([3], 9, groups=[Group("A", 9, failures=Failures(9, 3))], repairers=1), 60),
    ],
    ids=["group", "pallets", "fleet", "availability", "repairers"],
)
def test_capacity_is_the_tightest_limit(plant, limit):
    assert capacity(plant) == pytest.approx(limit)
