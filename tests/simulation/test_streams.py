"""Independent streams, and common random numbers."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from simulation import Group, Part, Plant, RunLength, Shape, Step, bars, replicate, trace
from simulation.model.loops import loop_stream
from tests.simulation.plants import EXPONENTIAL, assert_mean, loop
from tests.simulation.strategies import plants


def durations(steps, group, seed=0):
    groups = [Group(name, 1, input_buffer=0) for name in "ABC"]
    events = trace(Plant(groups, [Part("P", 1, steps)], 1, 60), seed, 3000)
    return np.array([bar.end - bar.start for bar in bars(events, 3000) if bar.group == group][:200])


def test_a_named_stream_gives_the_same_draws_in_any_plant():
    here = durations([Step(0, 1, stream="Mill"), Step(1, 2)], group=0)
    there = durations([Step(0, 1), Step(1, 1), Step(2, 3, stream="Mill")], group=2)
    assert np.allclose(3 * here, there)


def test_other_steps_and_seeds_are_independent_even_under_one_name():
    """Of 200 independent pairs, the correlation passes 0.3 about twice in 100,000."""
    steps = [Step(0, 1, stream="Mill"), Step(1, 1, stream="Mill"), Step(2, 1)]
    samples = [*(durations(steps, group) for group in range(3)), durations(steps, 0, seed=1)]
    assert np.abs(np.corrcoef(samples) - np.eye(4)).max() < 0.3


def test_a_batch_is_a_sum_of_independent_draws():
    times = np.concatenate([durations([Step(0, 1, draws=4), Step(1, 0)], 0, s) for s in range(10)])
    assert_mean(times, 4, 0.05)
    assert_mean((times - 4) ** 2, 4, 0.2)


def test_replications_differ_and_pairing_them_sharpens_a_comparison():
    def throughputs(pallets):
        plant = loop([2, 3, 1.5], [1, 2, 1], pallets, EXPONENTIAL)
        runs = replicate([(plant, RunLength(2, 100), n) for n in range(30)], 0, "compiled")
        return np.array([run.throughput for run in runs])

    fewer, more = throughputs(8), throughputs(9)
    assert len(set(fewer)) > 20
    assert np.std(more - fewer) < 0.5 * np.std(fewer)  # unpaired, it would be 1.4 times


def many_parts(pallets, split=False):
    """Fifty parts with very different times, set-ups and routes. Milling may be split in two."""
    random, parts = np.random.default_rng(0), []
    for index in range(50):
        load, mill, wash = random.uniform(0.1, 4, 3)
        shape = Shape("gamma", cv=random.uniform(0.5, 1.5))
        milling = Step(1, 2 * mill, shape, stream="Mill/0", setup=6, lot=random.uniform(5, 20))
        rest = [Step(3, 0.1, shape, stream="Mill/1", continues=True)] * split
        washing = Step(2, wash, shape, stream="Wash", probability=0.7)
        parts.append(Part(f"P{index}", 1, [Step(0, load, stream="Load"), milling, *rest, washing]))
    groups = [Group("Load", 1), Group("Mill 1", 2), Group("Wash", 1), Group("Mill 2", 1)]
    return Plant(groups, parts, pallets, 60)


def test_pairing_sharpens_a_comparison_when_many_parts_share_their_streams():
    def throughputs(plant):
        runs = replicate([(plant, RunLength(5, 200), n) for n in range(30)], 0, "compiled")
        return np.array([run.throughput for run in runs])

    fewer = throughputs(many_parts(8))
    for other in (many_parts(9), many_parts(8, split=True)):
        assert np.std(throughputs(other) - fewer) < 0.4 * np.std(fewer)  # unpaired, 1.4 times


def test_designs_get_the_same_orders():
    whole, split = (loop_stream(many_parts(8 + n, split=n), 0, 0)(500) for n in (0, 1))
    assert whole.parts.tolist() == split.parts.tolist()
    assert whole.times.tolist() == split.times[split.groups != 3].tolist()


@given(plants())
def test_orders_do_not_depend_on_how_many_are_asked_for_at_once(plant):
    take = loop_stream(plant, 0, 0)
    pieces = map(np.concatenate, zip(take(1), take(7), take(32), strict=True))
    assert [a.tolist() for a in pieces] == [a.tolist() for a in loop_stream(plant, 0, 0)(40)]


@pytest.mark.parametrize(
    "shapes",
    [
        *(
            (Shape(kind, cv=0.15), Shape(kind, cv=0.55))
            for kind in ("gamma", "lognormal", "weibull", "normal", "uniform")
        ),
        (Shape("erlang", phases=4), Shape("gamma", cv=0.2)),
        (Shape("triangular", points=(4, 5, 6)), Shape("triangular", points=(0, 1, 8))),
        (Shape("empirical", values=(4, 5, 7)), Shape("empirical", values=(0, 1, 1, 2, 9))),
    ],
    ids=lambda shapes: shapes[0].kind,
)
def test_steps_that_share_a_stream_keep_their_own_mean_and_shape(shapes):
    steps = [Step(0, mean, shape, draws=2) for mean, shape in zip((1, 5), shapes, strict=True)]
    parts = [Part(name, 1, [step]) for name, step in zip("AB", steps, strict=True)]
    orders = loop_stream(replace(loop([1], [1], 1), parts=parts), 0, 0)(100_000)
    for index, step in enumerate(steps):
        times = orders.times[orders.parts == index]
        assert_mean(times, 2 * step.mean)
        assert_mean((times - 2 * step.mean) ** 2, 2 * (step.mean * step.shape.variation) ** 2, 0.05)
