import math

import numpy as np
import pytest
from scipy import stats

from simulation import Shape

SHAPES = [
    (Shape(), 1),
    (Shape("erlang", phases=4), 0.5),
    (Shape("triangular", points=(0, 3, 3)), 8**-0.5),
    (Shape("empirical", values=(2, 6)), 0.5),
    (Shape("uniform", cv=3**-0.5), 3**-0.5),
    *((Shape("normal", cv=cv), cv) for cv in (0.05, 0.3, 0.6, 0.99)),
    *((Shape(kind, cv=cv), cv) for kind in ("gamma", "lognormal", "weibull") for cv in (0.2, 1.3)),
    (Shape("weibull", cv=1e-6), 1e-6),
]


@pytest.mark.parametrize(("shape", "cv"), SHAPES)
def test_draws_have_mean_one_and_the_cv_asked(shape, cv):
    """Within five standard errors: a false alarm in a million."""
    draws = shape.sample(np.random.default_rng(0), 400_000)
    squares = (draws - 1) ** 2
    assert shape.variation == pytest.approx(cv)
    assert draws.min() >= 0
    assert abs(draws.mean() - 1) <= 5 * stats.sem(draws)
    assert abs(squares.mean() - cv**2) <= 5 * stats.sem(squares) + 1e-15


@pytest.mark.parametrize(
    ("shape", "law"),
    [
        (Shape("gamma", cv=0.5), stats.gamma(4, scale=0.25)),
        (Shape("lognormal", cv=1), stats.lognorm(math.log(2) ** 0.5, scale=2**-0.5)),
        (Shape("weibull", cv=(4 / math.pi - 1) ** 0.5), stats.rayleigh(scale=(2 / math.pi) ** 0.5)),
        (Shape("triangular", points=(1, 2, 6)), stats.triang(0.2, 1 / 3, 5 / 3)),
    ],
)
def test_draws_follow_their_law(shape, law):
    assert stats.kstest(shape.sample(np.random.default_rng(0), 50_000), law.cdf).pvalue > 1e-4


@pytest.mark.parametrize("shape", [shape for shape, _ in SHAPES])
def test_draws_do_not_depend_on_the_block_size(shape):
    random = np.random.default_rng(1)
    pieces = np.concatenate([shape.sample(random, size) for size in (1, 7, 92)])
    assert pieces.tolist() == shape.sample(np.random.default_rng(1), 100).tolist()


@pytest.mark.parametrize(
    "shape",
    [
        Shape("constant"),
        Shape("gamma", cv=0),
        Shape("triangular", points=(2, 2, 2)),
        Shape("empirical", values=(0.1, 0.1, 0.1)),
    ],
)
def test_no_spread_means_constant(shape):
    assert shape.variation == 0
    assert shape.sample(np.random.default_rng(0), 3).tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "pareto"}, "unknown distribution 'pareto'"),
        ({"kind": "gamma"}, "needs cv"),
        ({"kind": "exponential", "cv": 0.5}, "takes no cv"),
        ({"kind": "gamma", "cv": math.nan}, "between 0 and 100"),
        ({"kind": "uniform", "cv": 0.6}, "0.577 or less"),
        ({"kind": "normal", "cv": 1}, "less than 1"),
        ({"kind": "erlang", "phases": 2.5}, "whole number"),
        ({"kind": "triangular", "points": (3, 2, 4)}, "min <= mode <= max"),
        ({"kind": "empirical", "values": ()}, "not all zero"),
        ({"kind": "empirical", "values": (1, -1)}, "not negative"),
    ],
)
def test_impossible_shapes_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        Shape(**options)
