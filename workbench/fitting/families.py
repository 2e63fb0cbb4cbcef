"""The scenario's distributions, scaled to a mean of 1 and chosen by their moments.

Each takes its parameters as arrays, so that many simulated samples are judged in one call.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from workbench.fitting.sample import Floats

MIN_CV, MAX_CV = 0.001, 10.0  # what a scenario accepts
MAX_UNIFORM_CV = 0.577
MAX_NORMAL_CV = 0.99
MAX_PHASES = 100
_MAX_TRIANGULAR_SKEW = 2 * np.sqrt(2) / 5


class Shape(NamedTuple):
    """A scipy distribution with its arguments. Freezing one would take longer than using it."""

    law: Any
    arguments: tuple[Any, ...]

    def cdf(self, x: Floats) -> Floats:
        return np.asarray(self.law.cdf(x, *self.arguments))

    def pdf(self, x: Floats) -> Floats:
        return np.asarray(self.law.pdf(x, *self.arguments))

    def draw(self, size: tuple[int, int], random: np.random.Generator) -> Floats:
        return np.asarray(self.law.rvs(*self.arguments, size=size, random_state=random))


Parameters = dict[str, Any]


def estimate(name: str, cv: Any, skew: Any) -> Parameters:
    """The parameters that come nearest to this coefficient of variation and skewness."""
    cv = np.clip(cv, MIN_CV, MAX_CV)
    match name:
        case "exponential":
            return {}
        case "erlang":
            return {"phases": np.clip(np.round(cv**-2.0), 1, MAX_PHASES)}
        case "uniform":
            return {"cv": np.minimum(cv, MAX_UNIFORM_CV)}
        case "normal":
            return {"cv": np.minimum(cv, MAX_NORMAL_CV)}
        case "triangular":
            return _triangle(cv, skew)
    return {"cv": cv}


def shape(name: str, parameters: Parameters) -> Shape:
    """The distribution that a `time` table with these parameters stands for."""
    if name == "triangular":
        low, mode, high = (parameters[key] for key in ("min", "mode", "max"))
        mean, width = (low + mode + high) / 3, high - low
        return Shape(stats.triang, ((mode - low) / width, low / mean, width / mean))
    if name in ("exponential", "erlang"):
        return _gamma(parameters.get("phases", 1) ** -0.5)
    return _BY_CV[name](parameters["cv"])


def _gamma(cv: Any) -> Shape:
    return Shape(stats.gamma, (cv**-2.0, 0, cv**2))


def _lognormal(cv: Any) -> Shape:
    return Shape(stats.lognorm, (np.sqrt(np.log1p(cv**2)), 0, (1 + cv**2) ** -0.5))


def _uniform(cv: Any) -> Shape:
    return Shape(stats.uniform, (1 - np.sqrt(3) * cv, 2 * np.sqrt(3) * cv))


def _weibull(cv: Any) -> Shape:
    log_cvs, log_ratios = _weibull_table()
    inverse = cv * np.exp(np.interp(np.log(cv), log_cvs, log_ratios))
    return Shape(stats.weibull_min, (1 / inverse, 0, 1 / special.gamma(1 + inverse)))


@cache
def _weibull_table() -> tuple[Floats, Floats]:
    """log cv, against the log of 1 / (shape × cv), which levels out as the cv goes to 0."""
    inverse = np.geomspace(1e-4, 30, 4_000)
    cv = np.sqrt(np.expm1(special.gammaln(1 + 2 * inverse) - 2 * special.gammaln(1 + inverse)))
    return np.log(cv), np.log(inverse / cv)


class _CensoredNormal:
    """A normal distribution whose negative draws count as zero, as they do in the simulation."""

    @staticmethod
    def cdf(x: Floats, centre: Any, spread: Any) -> Any:
        return special.ndtr((x - centre) / spread) * (x >= 0)

    @staticmethod
    def pdf(x: Floats, centre: Any, spread: Any) -> Any:
        return stats.norm.pdf(x, centre, spread) * (x >= 0)

    @staticmethod
    def rvs(centre: Any, spread: Any, size: Any, random_state: np.random.Generator) -> Any:
        return np.maximum(random_state.normal(centre, spread, size), 0)


def _normal(cv: Any) -> Shape:
    """The parent is chosen so that the mean and the cv are right after censoring."""
    cvs, heights = _normal_table()
    height = np.where(cv < cvs[0], 1 / cv, np.interp(cv, cvs, heights))
    spread = 1 / _censored_mean(height)
    return Shape(_CensoredNormal, (height * spread, spread))


@cache
def _normal_table() -> tuple[Floats, Floats]:
    """The cv after censoring, against the parent's mean in standard deviations above zero."""
    heights = np.linspace(8, -1, 4_000)
    means = _censored_mean(heights)
    return np.sqrt(special.ndtr(heights) + heights * means - means**2) / means, heights


def _censored_mean(height: Any) -> Any:
    return height * special.ndtr(height) + np.exp(-(height**2) / 2) / np.sqrt(2 * np.pi)


def _triangle(cv: Any, skew: Any) -> Parameters:
    """The corners with mean 1 and these moments. One that would be below zero is put at zero."""
    # About the mean, the corners are the roots of a cubic, so they follow from one angle.
    angle = np.arccos(np.clip(skew / _MAX_TRIANGULAR_SKEW, -1, 1)) / 3
    high, low, mode = (1 + np.sqrt(8) * cv * np.cos(angle + k * 2 * np.pi / 3) for k in range(3))
    half_gap = np.sqrt(np.clip(6 * cv**2 - 0.75, 0, 2.25))
    high = np.where(low < 0, 1.5 + half_gap, high)
    mode = np.where(low < 0, 1.5 - half_gap, mode)
    low = np.maximum(low, 0)
    return {"min": low, "mode": np.clip(mode, low, high), "max": high}


_BY_CV: dict[str, Callable[[Any], Shape]] = {
    "gamma": _gamma,
    "lognormal": _lognormal,
    "weibull": _weibull,
    "normal": _normal,
    "uniform": _uniform,
}
