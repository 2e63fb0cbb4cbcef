"""The shape of a time. Whoever draws from it scales it to the mean that it serves."""

import math
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema, model_validator

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Keys
from workbench.scenario.keys.values import Cv, KeyFault, Time, shown

Family = Literal[
    "exponential",
    "constant",
    "gamma",
    "lognormal",
    "weibull",
    "normal",
    "uniform",
    "erlang",
    "triangular",
    "empirical",
]
FAMILIES: tuple[str, ...] = get_args(Family)

PARAMETERS: dict[str, tuple[str, ...]] = dict.fromkeys(FAMILIES, ("cv",)) | {
    "exponential": (),
    "constant": (),
    "erlang": ("phases",),
    "triangular": ("min", "mode", "max"),
    "empirical": ("values",),
}

_OWN_CV = {"exponential": 1.0, "constant": 0.0}
_WIDEST_UNIFORM = 1 / math.sqrt(3)


def _samples(given: object, info: ValidationInfo) -> tuple[float, ...]:
    return values.each(lambda value: values.duration(value, info), given, limits.SAMPLES)


Samples = Annotated[
    tuple[float, ...], BeforeValidator(_samples), WithJsonSchema(values.TIMES_SCHEMA)
]


class Distribution(Keys):
    """The shape of a time, scaled so that its mean is the workload that it serves."""

    distribution: Annotated[Family, values.one_of(*FAMILIES)] = Field(
        description="The family, such as gamma or lognormal."
    )
    cv: Cv | None = Field(
        default=None,
        description="Standard deviation over mean: gamma, lognormal, weibull, normal, uniform.",
    )
    phases: Annotated[int, values.whole(1, limits.PHASES)] | None = Field(
        default=None, description="The number of exponential phases: erlang."
    )
    min: Time | None = Field(default=None, description="The shortest time: triangular.")
    mode: Time | None = Field(default=None, description="The likeliest time: triangular.")
    max: Time | None = Field(default=None, description="The longest time: triangular.")
    values: Samples | None = Field(
        default=None, description="Measured times: empirical.", repr=False
    )

    @model_validator(mode="before")
    @classmethod
    def _from_a_name(cls, given: Any) -> Any:
        return {"distribution": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_parameters(self)
        _check_spread(self)
        return self


def own_mean(time: Distribution | None) -> float | None:
    """The mean of a distribution that is given by its times: a triangular or empirical one."""
    if time is None:
        return None
    times = time.values or [each for each in (time.min, time.mode, time.max) if each is not None]
    return math.fsum(times) / len(times) if times else None


def mean_of(given: float | None, time: Distribution | None) -> float | None:
    return own_mean(time) if given is None else given


def plain(time: Distribution | None) -> Distribution:
    """The distribution with exactly its family's parameters, and a cv above 0 if it has one."""
    if time is None or time.distribution == "exponential":
        return EXPONENTIAL
    no_spread = time.cv == 0 or (time.distribution == "triangular" and time.min == time.max)
    return CONSTANT if no_spread else time


def _check_parameters(time: Distribution) -> None:
    family, taken = time.distribution, PARAMETERS[time.distribution]
    for key, value in time.given().items():
        if key in ("distribution", *taken) or (key == "cv" and value == _OWN_CV.get(family)):
            continue
        others = " or ".join([name for name in FAMILIES if key in PARAMETERS[name]][:2])
        raise KeyFault(
            key, f"has no effect when the distribution is {family}. Remove it, or use {others}."
        )
    for key in taken:
        if getattr(time, key) is None:
            needs = "values, or file and column" if key == "values" else ", ".join(taken)
            raise KeyFault(key, f"is missing. The {family} distribution needs {needs}.")


def _check_spread(time: Distribution) -> None:
    cv = time.cv or 0.0
    if 0 < cv < limits.SMALLEST_CV:
        raise KeyFault("cv", f"is below the limit of {limits.SMALLEST_CV}. Use 0 for no spread.")
    if time.distribution == "uniform" and cv > _WIDEST_UNIFORM:
        raise KeyFault("cv", _too_wide("at most 0.577", time))
    if time.distribution == "normal" and cv >= 1:
        raise KeyFault("cv", _too_wide("below 1", time))
    if time.min is not None and time.mode is not None and time.max is not None:
        if not time.min <= time.mode <= time.max:
            corners = ", ".join(map(shown, (time.min, time.mode, time.max)))
            raise KeyFault("mode", f"must lie between min and max. The three are {corners}.")
        if time.max == 0:
            raise KeyFault("max", "must be more than 0.")
    if time.values is not None and max(time.values) < limits.SMALLEST:
        raise KeyFault("values", "are all 0. Give at least one time above 0.")


def _too_wide(bound: str, time: Distribution) -> str:
    return (
        f"must be {bound} for a {time.distribution} time that is never negative, not"
        f" {shown(time.cv)}. For a wider spread use gamma or lognormal."
    )


EXPONENTIAL = Distribution(distribution="exponential")
CONSTANT = Distribution(distribution="constant")
