"""A sweep's staircase."""

import math
from itertools import pairwise

from workbench.plots.chart import Chart, Source, drawing, lacking
from workbench.plots.style import BLUE, DEMAND, FAILED, MODELS, mark
from workbench.results.format import SweepPoint
from workbench.results.phrases import counted
from workbench.results.view import ResultView, on_left_out


def plot_sweep(result: Source) -> Chart:
    """The cheapest design's cost along the input that was varied, and its output by each model."""
    with drawing(result) as view:
        points = sorted(view.data.get("points", []), key=lambda point: point["value"])
        if all(point["cost"] is None for point in points):
            raise lacking("swept costs", "Use a result of sweep that found a design.")
        vary, size = view.data["vary"], 4.5 if len(points) < 60 else 2
        priced = [point for point in points if point["cost"] is not None]
        kinds = [
            ("Proven cheapest", mark("o", BLUE, size), [p for p in priced if p["proven"]]),
            ("Best found", mark("o", BLUE, size, True), [p for p in priced if not p["proven"]]),
        ]
        missing = [point["value"] for point in points if point["cost"] is None]
        key = {label: look for label, look, some in kinds if some}
        judged = [(point, view.estimates(point)) for point in priced if "demand" in point]
        models = [*judged[0][1]] if judged and judged[0][1].keys() - {view.model} else []
        key |= dict(MODELS[model] for model in models)
        chart = Chart(
            f"Cost against {vary}",
            f"By {view.model.name}, not simulated",
            _caption(view, points, len(missing)),
            200,
            key | ({"No design": FAILED} if missing else {}),
        )
        with chart.panel(vary, view.priced("Cost a year"), (0, 0.55 if models else 1)) as axes:
            values = [point["value"] for point in points]
            axes.step(values, [_cost(point) for point in points], where="mid", color=BLUE, lw=1.2)
            for _, look, some in kinds:
                axes.plot([point["value"] for point in some], [_cost(p) for p in some], **look)
            axes.margins(y=0.12)
            floor = axes.get_xaxis_transform()
            axes.plot(missing, [0] * len(missing), transform=floor, clip_on=False, **FAILED)
        if models:
            with chart.panel(vary, "Its output over demand (%)", (0.55, 1)) as axes:
                axes.axhline(0, **DEMAND)
                for model in models:
                    over = [100 * (made[model] / point["demand"] - 1) for point, made in judged]
                    look = MODELS[model][1] | {"ms": MODELS[model][1]["ms"] * size / 4.5}
                    axes.plot([point["value"] for point, _ in judged], over, **look)
                axes.update_datalim([(values[0], -1), (values[-1], 1)])
                axes.margins(y=0.12)
        return chart


def _cost(point: SweepPoint) -> float:
    return math.nan if point["cost"] is None else point["cost"]


def _caption(view: ResultView, points: list[SweepPoint], missing: int) -> str:
    steps = [(_cost(b) - _cost(a), a["value"], b["value"]) for a, b in pairwise(points)]
    steps = [step for step in steps if abs(step[0]) > 0]
    if steps:
        change, before, after = max(steps, key=lambda step: abs(step[0]))
        said = (
            f"The largest step lies between {before:,.10g} and {after:,.10g}, where the cost"
            f" {'rises' if change > 0 else 'falls'} by {view.money(abs(change))} a year. Only"
            " the marked values were solved, so a step may lie anywhere between two of them."
        )
    else:
        said = "The cost does not change between any two neighbouring values that have a design."
    said = f"{said} {on_left_out(points, view.model)}".rstrip()
    return f"{said} No design was found at {counted(missing, 'value')}." if missing else said
