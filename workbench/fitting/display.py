"""A fit as lines for a scenario, and as figures for a plot."""

import textwrap
from dataclasses import asdict
from typing import Any

import numpy as np

from workbench.fitting.choice import Choice
from workbench.fitting.families import shape
from workbench.fitting.sample import Floats, Sample
from workbench.tables.cells import quoted

_FEWEST_BINS, _MOST_BINS = 4, 60
_CURVE_POINTS = 200


def described(sample: Sample, choice: Choice) -> dict[str, Any]:
    """What every fit reports of its times and of the distribution chosen for them."""
    histogram = _histogram(sample)
    return {
        "n": len(sample),
        "mean": sample.mean,
        "sd": sample.sd,
        "cv": sample.cv,
        "time": choice.time,
        "why": choice.why,
        "ranking": [asdict(candidate) for candidate in choice.ranking],
        "histogram": histogram,
        "curve": _curve(choice, histogram["edges"]),
    }


def workload_lines(choice: Choice, sample: Sample, group: str | None, unit: str) -> str:
    """Lines for a [[machine]] table. The workload has its unit, so they suit any scenario."""
    about = "" if group is None else f"{quoted(group)}: "
    return (
        f"# {about}n = {len(sample):,}, cv = {sample.cv:.3g}\n"
        f"workload = {toml(with_unit(choice.workload, unit))}\n"
        f"time = {toml(choice.time)}\n"
    )


def with_unit(time: float, unit: str) -> str:
    return f"{_number(time)} {unit}"


def _histogram(sample: Sample) -> dict[str, Any]:
    """Edges and densities. `beyond` counts the times too far out to be shown with the rest."""
    edges = _edges(sample)
    counts = np.histogram(sample.values, edges)[0]
    return {
        "edges": edges.tolist(),
        "densities": (counts / len(sample) / np.diff(edges)).tolist(),
        "beyond": len(sample) - int(counts.sum()),
    }


def _curve(choice: Choice, edges: list[float]) -> dict[str, Any]:
    """The density of the recommended distribution, or of the nearest if that is empirical."""
    times = [choice.time, *(candidate.time for candidate in choice.ranking)]
    smooth = [time for time in times if time["distribution"] not in ("constant", "empirical")]
    if not smooth:
        return {"distribution": None, "x": [], "density": []}
    name = smooth[0]["distribution"]
    # Midpoints avoid zero, where a density can be infinite.
    cuts = np.linspace(max(edges[0], 0), edges[-1], _CURVE_POINTS + 1)
    x = (cuts[1:] + cuts[:-1]) / 2
    density = np.nan_to_num(shape(name, smooth[0]).pdf(x / choice.workload)) / choice.workload
    return {"distribution": name, "x": x.tolist(), "density": density.tolist()}


def _edges(sample: Sample) -> Floats:
    if sample.all_equal:
        return np.array([0.95 * sample.mean, 1.05 * sample.mean])
    low, lower, upper, most, high = np.quantile(sample.values, [0, 0.25, 0.75, 0.99, 1])
    if most > low:
        high = min(high, low + 2 * (most - low))
    width = 2 * (upper - lower) / len(sample) ** (1 / 3) or (high - low) / 10  # Freedman-Diaconis
    width = np.clip(width, (high - low) / _MOST_BINS, (high - low) / _FEWEST_BINS)
    step = sample.steps[0] if np.ptp(sample.steps) == 0 else 0
    if step:
        # Bins that hold unequal numbers of ticks would show a comb that is not in the times.
        width, low = np.ceil(width / step - 1e-9) * step, low - step / 2
    return np.asarray(low + width * np.arange(np.floor((high - low) / width + 1e-9) + 2))


def toml(value: str | float | list[float] | dict[str, Any]) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, str):
        return f'"{value}"'
    if not isinstance(value, list):
        return _number(value)
    numbers = ", ".join(map(_number, value))
    if len(numbers) <= 30:
        return f"[{numbers}]"
    return "[\n" + textwrap.indent(textwrap.fill(numbers, 74, break_on_hyphens=False), "  ") + "\n]"


def _number(value: float) -> str:
    return f"{value:.15g}"
