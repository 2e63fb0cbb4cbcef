"""Ranking the candidate distributions for a sample, and choosing the one to recommend."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize

from workbench.fitting import families
from workbench.fitting.goodness import Judge
from workbench.fitting.sample import Floats, Sample

SIGNIFICANCE = 0.05
CLOSE_ENOUGH = 0.02  # a distance that is accepted however many rows prove it real
MOST_VALUES = 200  # in an empirical distribution that is pasted
FEWEST_FITTED = 5

# How far a family's own cv may be from the sample's, as a share of it.
_NEAR_CV = 0.1
_SAME_CV = 0.02

TimeTable = dict[str, Any]


@dataclass(frozen=True)
class Candidate:
    """A `time` table as it would be pasted, and how well exactly that fits."""

    time: TimeTable
    distance: float
    p_value: float
    fits: bool

    @property
    def name(self) -> str:
        return str(self.time["distribution"])


@dataclass(frozen=True)
class Choice:
    workload: float
    time: TimeTable
    why: str
    ranking: tuple[Candidate, ...] = ()


def choose(sample: Sample) -> Choice:
    workload = significant(sample.mean, _digits(sample))
    if why := _why_constant(sample):
        time = {"distribution": "constant"}
        return Choice(workload, time, why, (Candidate(time, 0.0, 1.0, True),))
    if len(sample) < FEWEST_FITTED:
        why = f"Fewer than {FEWEST_FITTED} times show no shape, so they are used as they are."
        return Choice(workload, _empirical(sample), why)
    judge = Judge(sample)
    candidates = (_candidate(name, judge, sample, workload) for name in _families(judge.cv))
    ranking = tuple(sorted(candidates, key=lambda candidate: candidate.distance))
    time, why = _recommend(ranking, judge.cv) or (
        _empirical(sample),
        "No standard distribution fits, so the measured times themselves are used.",
    )
    if "values" in time and len(sample) > MOST_VALUES:
        why += f" They are condensed to {MOST_VALUES} equally likely values."
    return Choice(workload, time, why, ranking)


def rescaled(choice: Choice, sample: Sample, mean: float) -> Choice:
    """The same shape about another mean."""
    digits = _digits(sample)
    workload = significant(mean, digits)
    if workload == choice.workload:
        return choice

    def scaled(time: float) -> float:
        return significant(time * mean / sample.mean, digits)

    time: TimeTable = {
        k: scaled(v) if k in ("min", "mode", "max") else v for k, v in choice.time.items()
    }
    if "values" in time:
        time["values"] = [scaled(value) for value in choice.time["values"]]
    return replace(choice, workload=workload, time=time)


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _written(time: float, mean: float, digits: int) -> float:
    """A time as it is pasted. One that is as nothing beside the mean becomes 0."""
    return significant(time, digits) if time > 1e-4 * mean else 0.0


def _digits(sample: Sample) -> int:
    """Enough digits that rounding a time is as nothing beside the sample's spread."""
    return 6 if sample.cv < families.MIN_CV else max(4, 3 - math.floor(math.log10(sample.cv)))


def _why_constant(sample: Sample) -> str | None:
    if sample.all_equal:
        return "Every time is the same."
    if sample.cv < families.MIN_CV:
        return f"The times vary by less than {families.MIN_CV:.1%} of their mean."
    if _constant_between_ticks(sample):
        return "The times differ by only one tick of the clock, as a constant time would."
    return None


def _constant_between_ticks(sample: Sample) -> bool:
    """Between stamps in whole minutes, a steady 4.5 min reads as 4 or 5 and never as 3 or 6."""
    if not sample.from_stamps or len(sample) < 30:
        return False
    earliest, latest = (sample.values - sample.steps).max(), (sample.values + sample.steps).min()
    return bool(latest - earliest > 1e-9 * sample.mean)


def _families(cv: float) -> list[str]:
    """Those that can have this cv, and the exponential, which is the default to be checked."""
    phases = round(cv**-2)
    possible = {
        "erlang": 2 <= phases <= families.MAX_PHASES and _near(phases**-0.5, cv),
        "normal": cv <= families.MAX_NORMAL_CV,
        "uniform": cv <= families.MAX_UNIFORM_CV * 1.05,
        "triangular": cv <= 0.5**0.5 * 1.05,
    }
    return ["exponential", "gamma", "lognormal", "weibull", *filter(possible.get, possible)]


def _near(own_cv: float, cv: float, share: float = _NEAR_CV) -> bool:
    return abs(own_cv - cv) <= share * cv


def _keeps_cv(candidate: Candidate, cv: float) -> bool:
    """An Erlang is held to the sample's cv, since the gamma is the same shape with any cv."""
    if candidate.name == "erlang":
        return _near(candidate.time["phases"] ** -0.5, cv, _SAME_CV)
    if candidate.name == "exponential":
        return _near(1, cv)
    return _near(candidate.time.get("cv", cv), cv)


def _candidate(name: str, judge: Judge, sample: Sample, workload: float) -> Candidate:
    parameters: dict[str, float] = {}
    for key, value in families.estimate(name, judge.cv, judge.skew).items():
        if key == "phases":
            parameters[key] = int(value)
        elif key == "cv":
            parameters[key] = significant(float(value), 3)
        else:
            parameters[key] = _written(float(value) * sample.mean, sample.mean, _digits(sample))
    distance = judge.distance(families.shape(name, parameters), workload / sample.mean)
    p_value = judge.p_value(name)
    fits = p_value > SIGNIFICANCE or distance <= CLOSE_ENOUGH
    return Candidate({"distribution": name, **parameters}, distance, p_value, fits)


def _recommend(ranking: tuple[Candidate, ...], cv: float) -> tuple[TimeTable, str] | None:
    """The nearest that fits, with a lean towards fewer parameters.

    Queues depend most on the mean and the cv, so a family that cannot have the sample's cv is not
    recommended merely because the rows are too few to reject it.
    """
    fitting = [c for c in ranking if c.fits and _keeps_cv(c, cv)]
    if not fitting:
        return None
    best = fitting[0]
    simpler = [c for c in fitting if c.name == "exponential" and c.p_value > SIGNIFICANCE]
    if best.name == "triangular":
        simpler += [c for c in fitting[1:] if c.distance < 1.5 * best.distance]
    if simpler and simpler[0] is not best:
        why = f"It fits, and has fewer parameters than the {best.name}, which is a little nearer."
        return simpler[0].time, why
    if best.p_value > SIGNIFICANCE:
        verdict = "Chance explains the gap."
    else:
        verdict = "So many rows show that the gap is real, but it is too small to matter."
    return best.time, f"It is the nearest that fits and has the sample's cv. {verdict}"


def _empirical(sample: Sample) -> TimeTable:
    values = np.sort(sample.values)
    if len(values) > MOST_VALUES:
        values = _condensed(values)
    mean, digits = sample.mean, _digits(sample)
    return {"distribution": "empirical", "values": [_written(v, mean, digits) for v in values]}


def _condensed(ordered: Floats) -> Floats:
    """The means of equally likely slices of the sample, with its cv.

    Averaging loses variance, nearly all of it in the top slice, which is raised to restore it.
    """
    totals = np.concatenate([[0.0], np.cumsum(ordered)])
    cuts = np.linspace(0, len(ordered), MOST_VALUES + 1)
    means = np.sort(np.diff(np.interp(cuts, np.arange(len(totals)), totals)) / cuts[1])
    target = ordered.std() / ordered.mean()

    def excess(top: float) -> float:
        values = np.append(means[:-1], top)
        return float(values.std() / values.mean() - target)

    if excess(means[-1]) < 0:
        top = ordered[-1]
        means[-1] = optimize.brentq(excess, means[-1], top) if excess(top) > 0 else top
    return np.asarray(means)
