import numpy as np
import pytest

from simulation.measurement.lead_times import LeadTimes, LeadTimeTally


def test_each_parts_figures_are_those_of_its_own_times_however_they_arrive():
    random = np.random.default_rng(0)
    parts = random.choice([0, 1, 3], 30_000)
    times = random.exponential(10.0**parts) * (random.random(len(parts)) > 0.01)
    together = LeadTimeTally(4)
    for run in np.array_split(np.arange(len(parts)), 3):
        tally = LeadTimeTally(4)
        for some in np.array_split(run, 7):
            tally.add(parts[some], times[some])
        together.merge(tally.result())
    found = together.result()
    assert (len(found), found[2], found[-1], found[:2]) == (4, LeadTimes(), found[3], (*found,)[:2])
    for part in (0, 1, 3):
        own, summary = times[parts == part], found[part]
        assert (summary.count, summary.shortest, summary.longest) == (len(own), 0, own.max())
        assert summary.mean == pytest.approx(own.mean())
        assert summary.quantile(0.95) == pytest.approx(np.quantile(own, 0.95), rel=0.011)


def test_two_summaries_add_up_to_that_of_all_their_times():
    short, long = np.array([1.0, 2.0, 2.0]), np.array([2.0, 40.0])
    both = LeadTimes.of(short) + LeadTimes.of(long) + LeadTimes.of(np.empty(0))
    assert both == LeadTimes.of(np.concatenate([short, long]))
    assert (both.count, both.total, both.first_bin, both.bins[64]) == (5, 47, 0, 3)
