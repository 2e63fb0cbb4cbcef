"""Distributions of times, each scaled to a mean of exactly 1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

MAX_CV = 100.0
_WITH_CV = ("gamma", "lognormal", "weibull", "normal", "uniform")
_PARAMETER = {
    "exponential": None,
    "constant": None,
    **dict.fromkeys(_WITH_CV, "cv"),
    "erlang": "phases",
    "triangular": "points",
    "empirical": "values",
}
# Below this cv the spread is lost in the rounding of the clock.
_NEGLIGIBLE_CV = 1e-9


@dataclass(frozen=True)
class Shape:
    """The form of a distribution. Whoever uses it multiplies its draws by a mean.

    Each kind takes one parameter at most: `cv` (gamma, lognormal, weibull, normal, uniform),
    `phases` (erlang), `points` as (min, mode, max) (triangular) or `values` (empirical).
    """

    kind: str = "exponential"
    cv: float | None = None
    phases: int | None = None
    points: tuple[float, float, float] | None = None
    values: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        for name in ("points", "values"):
            if (numbers := getattr(self, name)) is not None:
                object.__setattr__(self, name, tuple(map(float, numbers)))
        _check_parameter_names(self)
        _check_parameter_values(self)

    def __hash__(self) -> int:
        # A measured sample can be long.
        return hash((self.kind, self.cv, self.phases, self.points, (self.values or ())[:8]))

    @cached_property
    def variation(self) -> float:
        """The true coefficient of variation of the draws."""
        if self.cv is not None:
            cv = float(self.cv)
        elif self.phases is not None:
            cv = self.phases**-0.5
        elif self.points is not None:
            low, mode, high = self._scaled
            cv = math.sqrt(((low - mode) ** 2 + (mode - high) ** 2 + (high - low) ** 2) / 36)
        elif self.values is not None:
            cv = float(self._scaled.std())
        else:
            cv = 1.0 if self.kind == "exponential" else 0.0
        return cv if cv >= _NEGLIGIBLE_CV else 0.0

    @property
    def ages(self) -> bool:
        """Whether a time under way is known never to have more left, on average, than a new one."""
        heavy_tailed = self.kind in ("lognormal", "empirical") or self.variation > 1
        return not (self.variation and heavy_tailed)

    def sample(self, generator: np.random.Generator, size: int) -> Floats:
        """Draw `size` values. Two calls give the same values as one call for them all."""
        return self._family.sample(generator, size)

    @cached_property
    def law(self) -> tuple[str, tuple[float, ...]]:
        """How `Family` draws it, and with what parameters."""
        cv = self.variation
        match self.kind if cv else "constant":
            case "gamma" | "erlang":
                return "gamma", (cv**-2, cv**2)
            case "lognormal":
                variance = math.log1p(cv**2)
                return "lognormal", (-variance / 2, math.sqrt(variance))
            case "weibull":
                return "weibull", (self._weibull_power, math.gamma(1 + self._weibull_power))
            case "normal":
                return "normal", self._uncensored_normal
            case "uniform":
                reach = min(cv * math.sqrt(3), 1.0)
                return "uniform", (1 - reach, 1 + reach)
            case "triangular" | "empirical":
                return self.kind, tuple(self._scaled.tolist())
            case kind:
                return kind, ()

    @cached_property
    def _family(self) -> "Family":
        return Family([self])

    @cached_property
    def _scaled(self) -> Floats:
        numbers = np.array(self.points or self.values, dtype=float)
        numbers /= numbers.max()
        numbers /= numbers.mean()
        return numbers

    @cached_property
    def _weibull_power(self) -> float:
        """One over the Weibull's shape parameter."""
        if self.variation < 1e-5:  # the log-gammas below would cancel; this is their limit
            return self.variation * math.sqrt(6) / math.pi
        target = math.log1p(self.variation**2)
        return _root(lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - target, 0, 20)

    @cached_property
    def _uncensored_normal(self) -> tuple[float, float]:
        """The mean and deviation of the normal X for which max(X, 0) has mean 1 and our cv."""
        cv = self.variation
        if cv < 0.1:  # zero is ten deviations away
            return 1.0, cv

        def excess(shift: float) -> float:
            first, second = _censored_moments(shift)
            return 1 + cv**2 - second / first**2

        shift = _root(excess, -1, 11)
        deviation = 1 / _censored_moments(shift)[0]
        return shift * deviation, deviation


class Family:
    """Shapes with one `law`, whose draws can be made together in any order."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self._kind, rows = shapes[0].law[0], [shape.law[1] for shape in shapes]
        if self._kind == "empirical":  # all the samples in one array, each with its start and size
            self._values, sizes = np.concatenate(rows), np.array([len(row) for row in rows])
            rows = list(zip(sizes.cumsum() - sizes, sizes, strict=True))
        self._parameters = np.array(rows).T

    def sample(self, random: np.random.Generator, size: int, which: Integers | int = 0) -> Floats:
        """Draws from the shape at position `which`, or each from its own."""
        draws: Floats
        match self._kind, list(self._parameters.take(which, axis=1)):
            case "exponential", _:
                draws = random.standard_exponential(size)
            case "gamma", [phases, scale]:
                draws = random.standard_gamma(phases, size) * scale
            case "lognormal", [mean, deviation]:
                draws = np.exp(random.standard_normal(size) * deviation + mean)
            case "weibull", [power, mean]:
                draws = random.standard_exponential(size) ** power / mean
            case "normal", [mean, deviation]:
                draws = np.maximum(random.standard_normal(size) * deviation + mean, 0.0)
            case "uniform", [low, high]:
                draws = random.random(size) * (high - low) + low
            case "triangular", [low, mode, high]:
                draws = random.triangular(low, mode, high, size)
            case "empirical", [first, count]:
                draws = self._values[first + (random.random(size) * count).astype(int)]
            case _:
                draws = np.ones(size)
        return draws


def _censored_moments(shift: float) -> tuple[float, float]:
    """The first two moments of max(Z + shift, 0) for a standard normal Z."""
    above = math.erfc(-shift / math.sqrt(2)) / 2
    density = math.exp(-(shift**2) / 2) / math.sqrt(2 * math.pi)
    return shift * above + density, (shift**2 + 1) * above + shift * density


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Bisection, written out so that a worker process need not load SciPy."""
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return high


def _check_parameter_names(shape: Shape) -> None:
    if shape.kind not in _PARAMETER:
        raise ValueError(f"unknown distribution {shape.kind!r}; use one of {', '.join(_PARAMETER)}")
    for name in ("cv", "phases", "points", "values"):
        needed, given = name == _PARAMETER[shape.kind], getattr(shape, name) is not None
        if needed != given:
            verb = "needs" if needed else "takes no"
            raise ValueError(f"the {shape.kind} distribution {verb} {name}")


def _check_parameter_values(shape: Shape) -> None:
    if shape.cv is not None:
        _check_cv(shape.kind, shape.cv)
    if shape.phases is not None and not (shape.phases >= 1 and shape.phases % 1 == 0):
        raise ValueError(f"phases must be a whole number, 1 or more, not {shape.phases}")
    numbers = shape.values if shape.points is None else shape.points
    if numbers is not None and not (any(numbers) and all(0 <= x < math.inf for x in numbers)):
        raise ValueError(f"{shape.kind} times must be finite, not negative and not all zero")
    if shape.points is not None and (
        len(shape.points) != 3 or list(shape.points) != sorted(shape.points)
    ):
        raise ValueError("a triangular distribution needs min <= mode <= max")


def _check_cv(kind: str, cv: float) -> None:
    if not 0 <= cv <= MAX_CV:
        raise ValueError(f"cv must be between 0 and {MAX_CV:g}, not {cv}")
    if kind == "uniform" and cv * math.sqrt(3) > 1 + 1e-12:
        raise ValueError(
            f"a uniform time cannot have cv {cv:g} without going negative; "
            "use 0.577 or less, or a gamma distribution"
        )
    if kind == "normal" and cv >= 1:
        raise ValueError(
            f"a normal time cannot have cv {cv:g}; use less than 1, or a gamma distribution"
        )
