"""The statistics, against scipy and against samples drawn from known distributions."""

import tomllib

import numpy as np
import pytest
from scipy import integrate, stats

from simulation.model.distributions import Shape
from tests.workbench.fitting.logs import fit, fit_stamped, fit_values, left_out
from workbench.fitting.families import estimate, shape
from workbench.fitting.goodness import GoodnessOfFit
from workbench.fitting.sample import Sample
from workbench.scenario import Distribution, load_scenario

SCENARIO = """
time_unit = "s"
demand = {parts = 1, period = 1e7}
pallet = {cost = 500}
[[machine]]
name = "Mill"
cost = 60000
"""
KNOWN = {
    "exponential": stats.expon(scale=7),
    "gamma": stats.gamma(2.5, scale=4),
    "lognormal": stats.lognorm(0.5, scale=12),
    "weibull": stats.weibull_min(2.2, scale=9),
    "normal": stats.norm(10, 1.5),
    "uniform": stats.uniform(4, 6),
    "triangular": stats.triang(0.2, loc=3, scale=10),
}


@pytest.fixture
def random():
    return np.random.default_rng(1)


@pytest.mark.parametrize("name", KNOWN)
def test_a_shape_is_the_distribution_with_those_moments(name, random):
    truth = KNOWN[name]
    model = shape(name, estimate(name, truth.std() / truth.mean(), truth.stats("s")))
    x = truth.ppf(np.linspace(0.01, 0.99, 50))
    assert model.cdf(x / truth.mean()) == pytest.approx(truth.cdf(x), abs=1e-5)
    assert model.pdf(x / truth.mean()) / truth.mean() == pytest.approx(truth.pdf(x), rel=1e-4)
    draws = model.draw((1, 2000), random)[0] * truth.mean()
    assert stats.kstest(draws, truth.cdf).pvalue > 1e-4  # the rate of false alarms


@pytest.mark.parametrize("cv", [0.2, 0.55, 0.9])
@pytest.mark.parametrize("name", [*KNOWN, "erlang"])
def test_a_shape_is_what_the_simulation_draws(name, cv, random):
    """By the Dvoretzky-Kiefer-Wolfowitz bound, each case fails by chance once in 200,000."""
    parameters = {key: float(value) for key, value in estimate(name, cv, 0.4).items()}
    given = {"points": tuple(parameters.values())} if name == "triangular" else parameters
    draws = np.sort(Shape(name, **given).sample(random, 100_000))
    x = np.linspace(0, 3, 100)
    shares = np.searchsorted(draws, x, "right") / len(draws)
    assert shape(name, parameters).cdf(x) == pytest.approx(shares, abs=0.008)


@pytest.mark.parametrize("name", KNOWN)
def test_known_parameters_are_recovered(tmp_path, name, random):
    """The tolerances are over four standard errors: a false alarm in under 1 run in 10,000."""
    truth = KNOWN[name]
    result = fit_values(tmp_path, truth.rvs(20_000, random_state=random))
    assert result["mean"] == pytest.approx(truth.mean(), rel=0.03)
    time = result["time"]
    if name == "triangular":
        assert [time["min"], time["mode"], time["max"]] == pytest.approx([3, 5, 13], abs=0.4)
    elif name == "exponential":
        # One sample in twenty rejects it, and then a family that contains it is as good.
        assert time.get("cv", 1) == pytest.approx(1, rel=0.035)
        assert next(c for c in result["ranking"] if c["time"] == {"distribution": name})["fits"]
    else:
        cv = pytest.approx(truth.std() / truth.mean(), rel=0.035)
        assert time == {"distribution": name, "cv": cv}
    assert result["warnings"] == []
    for each in [result, *result["ranking"]]:
        Distribution.model_validate(each["time"])


def test_the_distance_is_that_of_the_pasted_lines(tmp_path, random):
    values = random.gamma(3.5, 2, 150)
    result = fit_values(tmp_path, values)
    workload = float(tomllib.loads(result["paste"])["workload"].removesuffix(" min"))
    gamma = next(c for c in result["ranking"] if c["time"]["distribution"] == "gamma")
    phases = gamma["time"]["cv"] ** -2
    pasted = stats.gamma(phases, scale=workload / phases)
    assert gamma["distance"] == pytest.approx(stats.kstest(values, pasted.cdf).statistic)
    distances = [candidate["distance"] for candidate in result["ranking"]]
    assert distances == sorted(distances)


@pytest.mark.parametrize("rounding", ["none", "durations", "stamps"])
def test_p_values_are_uniform_when_the_family_is_right(rounding, random):
    """Fails by chance once in 1,000. Plain Kolmogorov-Smirnov p-values fail it every time."""
    p_values = []
    for _ in range(60):
        values = random.gamma(6, 0.8, 80)
        if rounding != "none":
            values = np.floor(values + (random.random(80) if rounding == "stamps" else 0.5))
        sample = Sample(values, np.full(80, float(rounding != "none")), rounding == "stamps")
        p_values.append(GoodnessOfFit(sample).p_value("gamma"))
    assert stats.kstest(p_values, "uniform").pvalue > 0.001


def test_a_tiny_real_gap_is_not_a_reason_to_reject(tmp_path):
    quantiles = stats.gamma(2.5).ppf((np.arange(60_000) + 0.5) / 60_000)
    result = fit_values(tmp_path, quantiles + 0.02 * np.sin(8 * quantiles))
    best = result["ranking"][0]
    assert (best["p_value"] < 0.05, best["fits"]) == (True, True)
    assert result["time"]["distribution"] == "gamma"


def test_whole_minute_stamps_do_not_spoil_the_cv(tmp_path, random):
    result = fit_stamped(tmp_path, random.lognormal(1.5, 0.17, 5000), random)["fits"][0]
    assert result["cv"] > 0.185
    assert result["time"]["cv"] == pytest.approx(0.171, abs=0.009)  # four standard errors
    assert "rounded to 1 min" in result["warnings"][0]


def test_a_constant_time_between_two_ticks(tmp_path, random):
    result = fit_stamped(tmp_path, [4.5] * 400, random)["fits"][0]
    assert result["time"] == {"distribution": "constant"}
    assert result["mean"] == pytest.approx(4.5, abs=0.1)  # four standard errors


def test_zeros_that_rounding_explains_are_kept(tmp_path, random):
    minutes = random.exponential(3, 3000)
    result = fit_stamped(tmp_path, minutes, random)
    assert left_out(result) == {}
    assert result["fits"][0]["mean"] == pytest.approx(minutes.mean(), abs=0.03)


@pytest.mark.parametrize("size", [150, 5000])
def test_empirical_when_nothing_fits(tmp_path, random, size):
    values = np.where(random.random(size) < 0.5, 2, 10) * random.lognormal(0, 0.1, size)
    values[:2] = 60
    result = fit_values(tmp_path, values)
    assert not any(candidate["fits"] for candidate in result["ranking"])
    assert tomllib.loads(result["paste"])["time"] == result["time"]
    pasted = np.array(Distribution.model_validate(result["time"]).values)
    assert len(pasted) == min(size, 200)
    assert stats.variation(pasted) == pytest.approx(stats.variation(values), rel=1e-3)
    assert stats.ks_2samp(pasted / pasted.mean(), values / values.mean()).statistic < 0.02


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "values",
    [[5], [5, 6], [0.1] * 7, [1000, 1000.01] * 9, [1] * 500 + [1e6], [1e-12, 1, 2, 3, 4, 1e7]],
    ids=range(6),
)
def test_odd_samples_give_lines_that_a_scenario_accepts(tmp_path, values):
    result = fit_values(tmp_path, values)
    assert result["mean"] == pytest.approx(np.mean(values))
    scenario = tmp_path / "plant.toml"
    scenario.write_text(SCENARIO + result["paste"], encoding="utf-8")
    machine = load_scenario(scenario).machine[0]
    assert machine.workload == pytest.approx(np.mean(values) * 60, rel=1e-3)
    assert machine.time == Distribution.model_validate(result["time"])
    for candidate in result["ranking"]:
        Distribution.model_validate(candidate["time"])


def test_a_name_cannot_break_the_pasted_lines(tmp_path):
    result = fit(tmp_path, 'machine,id,time\n"a""\ncost = 0\x7f\x1b",1,4\n', by="machine")
    pasted = tomllib.loads(result["fits"][0]["paste"])
    assert pasted == {"workload": "4 min", "time": {"distribution": "constant"}}


def test_warnings(tmp_path, random):
    def warnings(values):
        return " ".join(fit_values(tmp_path, values)["warnings"])

    values = random.gamma(9, 1, 400)
    assert "Too few times (12)" in warnings(values[:12])
    assert "360 of 400 times are one value, 5 min" in warnings([5] * 360 + list(values[:40]))
    assert "come in runs" in warnings(values[1:] + values[:-1])
    assert "sorted" in warnings(np.sort(values))
    assert "1 time is far longer" in warnings([*values, 900])


def test_the_plot_is_of_densities(tmp_path, random):
    result = fit_values(tmp_path, np.round(random.gamma(9, 3, 2000)))
    edges, densities = result["histogram"]["edges"], result["histogram"]["densities"]
    assert np.diff(edges) @ densities == pytest.approx(1)
    assert set(np.mod(edges, 1)) == {0.5}
    curve = result["curve"]
    assert integrate.trapezoid(curve["density"], curve["x"]) == pytest.approx(1, abs=0.01)
