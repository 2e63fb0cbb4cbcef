"""The options that the studies share, checked before any work starts."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal, TypedDict

import simulation
from workbench.errors import InputError

Progress = Callable[[str, float | None], object]
"""Told what is being done, and what share of it is done if that is known."""


class CommonOptions(TypedDict, total=False):
    overrides: Sequence[str]
    progress: Progress | None


class SearchOptions(CommonOptions, total=False):
    method: Literal["bnb", "opt", "h1", "hc"]
    top: int
    batch: int | None
    batch_search: Literal["all", "bisect"]
    time_limit: float | None


class RunOptions(CommonOptions, total=False):
    seed: int
    jobs: int | None
    engine: Literal["simpy", "compiled"]
    scheduler: str | None
    confidence: float
    precision: float
    replications: int | None
    periods: float | None
    warmup: float | None


class StudyOptions(SearchOptions, RunOptions, total=False):
    pass


@dataclass(frozen=True)
class Searching:
    """Stage 1's options. With no `time_limit`, the search takes a minute at most."""

    method: Literal["bnb", "opt", "h1", "hc"] = "bnb"
    top: int = 5
    batch: int | None = None
    batch_search: Literal["all", "bisect"] = "all"
    time_limit: float | None = None

    def __post_init__(self) -> None:
        _one_of("method", self.method, "bnb", "opt", "h1", "hc")
        _one_of("batch_search", self.batch_search, "all", "bisect")
        _whole("top", self.top, 1, 100)
        _whole("batch", self.batch, 1, 100)
        _between("time_limit", self.time_limit, 0, 1e7)

    @property
    def seconds(self) -> float:
        return 60.0 if self.time_limit is None else self.time_limit


@dataclass(frozen=True)
class Running(simulation.Settings):
    """Stage 2's settings, checked as a user's options, and where its runs happen."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        _one_of("engine", self.engine, "simpy", "compiled")
        _whole("seed", self.seed, 0, 2**63 - 1)
        _whole("jobs", self.jobs, 1, 256)
        _whole("replications", self.replications, 1, 20_000)
        _between("confidence", self.confidence, 0.5, 0.999999)
        _between("precision", self.precision, 1e-5, 0.5)
        _between("periods", self.periods, 1e-6, 1e9)
        _between("warmup", self.warmup, 0, 1e9)
        if self.jobs is not None and self.scheduler is not None:
            message = "It has no effect with --scheduler, whose workers do the runs. Leave one out."
            raise InputError.at("--jobs", message)

    @property
    def settings(self) -> simulation.Settings:
        return simulation.Settings(**_taken_by(simulation.Settings, vars(self)))


def split(options: Mapping[str, Any], allowed: Any) -> tuple[Searching, Running, Progress]:
    """Check keyword options against the TypedDict `allowed`, and sort them by stage."""
    if unknown := options.keys() - allowed.__optional_keys__:
        known = ", ".join(sorted(allowed.__optional_keys__))
        raise TypeError(f"unexpected option {min(unknown)!r}; the options are {known}")
    return (
        Searching(**_taken_by(Searching, options)),
        Running(**_taken_by(Running, options)),
        options.get("progress") or (lambda task, share: None),
    )


def _taken_by(cls: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    return {f.name: options[f.name] for f in fields(cls) if options.get(f.name) is not None}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _one_of(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise InputError.at(_flag(name), f"{value!r} is not one of {', '.join(choices)}.")


def _whole(name: str, value: object, least: int, most: int) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        message = f"Give a whole number from {least} to {most:,}, not {value!r}."
        raise InputError.at(_flag(name), message)


def _between(name: str, value: object, least: float, most: float) -> None:
    number = float(value) if isinstance(value, Real) else math.nan
    if value is not None and not least <= number <= most:
        share = " It is a share: 5 % is 0.05." if most < 1 else ""
        message = f"Give a number from {least:g} to {most:g}, not {value!r}.{share}"
        raise InputError.at(_flag(name), message)
