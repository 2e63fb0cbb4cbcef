"""Independent streams, and common random numbers."""

import numpy as np

from simulation import Group, Part, Plant, RunLength, Step, bars, replicate, trace
from tests.simulation.plants import EXPONENTIAL, assert_mean, loop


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
