import numpy as np

from tests.analytic.truth import exact_throughput
from tests.workbench.plants import cell, design, gamma
from tests.workbench.tuning.cases import Case


def runs(counts):
    case = Case(cell())
    return {n: case.sampler.sample(case.design(design(n)), 4) for n in counts}


def test_a_sample_does_not_depend_on_the_order_of_trial():
    counts = [3, 17, 70, 120, 600]
    assert runs(counts) == runs(counts[::-1])


def test_similar_designs_share_their_luck():
    case = Case(cell())
    samples = [case.sampler.sample(case.design(design(n)), 20).covers for n in (16, 17)]
    assert np.corrcoef(samples)[0, 1] > 0.95


def test_every_pallet_makes_ten_loops():
    assert runs([600])[600].length.periods * 100 >= 10 * 600


def test_known_luck_narrows_a_samples_interval_around_the_exact_throughput():
    """It fails wrongly for one seed in 1,000."""
    case = Case(cell())
    sample = case.sampler.sample(case.design(design(12)), 48)
    exact = exact_throughput([(18 / 960, 2), (9 / 960, 1), (4 / 960, 1)], 12) / 100
    assert abs(sample.mean - exact) < sample.doubt(0.999)
    assert sample.doubt(0.95) < 1.96 * np.std(sample.covers) / 48**0.5 / 1.5


def test_no_run_is_made_twice():
    case = Case(cell())
    for wanted in (4, 8, 6):
        sample = case.sampler.sample(case.design(design(5)), wanted)
    assert case.sampler.replications == len(sample.covers) == 8


def test_a_steady_designs_sample_is_full_sooner_however_it_is_asked_for():
    def sample(time, *wanted):
        case = Case(cell(time))
        return [case.sampler.sample(case.design(design(5)), runs) for runs in wanted][-1]

    steady = sample(gamma(0.05), 999)
    assert steady.is_full and len(steady.covers) == 16
    assert steady.covers == sample(gamma(0.05), 4, 10, 20).covers
    assert not sample(gamma(2), 16).is_full
