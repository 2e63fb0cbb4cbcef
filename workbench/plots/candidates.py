"""Analytic against simulated throughput, design by design."""

from collections import Counter

from workbench.plots.chart import Chart, Source, bars, drawing, lacking, pitch_for
from workbench.plots.style import BLUE, DEMAND, MODELS, SIMULATED
from workbench.results.delivery import asked, delivered
from workbench.results.format import Candidate
from workbench.results.phrases import joined, percent, signed
from workbench.results.view import ResultView, measured, on_left_out

MOST_DESIGNS = 20


def plot_candidates(result: Source) -> Chart:
    """Each design's throughput by each model of stage 1 and in simulation, against demand."""
    with drawing(result) as view:
        designs = view.leading(MOST_DESIGNS)
        if not designs:
            raise lacking("designs", "Use a result of study, design, evaluate or simulate.")
        runs = [(row, run) for row, each in enumerate(designs) if (run := measured(each))]
        models = [*view.estimates(designs[0])]
        key = dict(MODELS[model] for model in models)
        if runs:
            key[f"Simulated, {view.confidence} interval"] = SIMULATED
        total = len(view.designs)
        chart = Chart(
            f"Throughput{' flat out' if view.has_orders else ''} against demand",
            f"{len(designs)} of {total:,} designs" if len(designs) < total else "",
            _caption(view),
            pitch_for(len(designs)) * len(designs) + (10 if len(designs) < 3 else 0),
            key | {"Demand": DEMAND},
        )
        labels = [f"{_short_name(view, each)}{view.money(each['cost'])}" for each in designs]
        notes = [_note(view, each) for each in designs if "simulated" in each]
        with chart.rows(labels, notes, "Parts a period") as axes:
            axes.axvline(view.demand, **DEMAND)
            for model in models:
                made = [view.estimates(each)[model] for each in designs]
                axes.plot(made, range(len(designs)), **MODELS[model][1])
            bars(axes, [(row, run["low"], run["high"]) for row, run in runs], BLUE, 1.8)
            axes.plot([run["throughput"] for _, run in runs], [row for row, _ in runs], **SIMULATED)
            # Without some width around demand, a trifling excess would fill the plot.
            axes.update_datalim([(0.99 * view.demand, 0), (1.01 * view.demand, 0)])
            axes.autoscale_view()
        return chart


def _note(view: ResultView, design: Candidate) -> str:
    if not (found := delivered(measured(design))):
        return view.verdict(design)
    return f"{percent(found['on_time'], 1)} on time"


def _short_name(view: ResultView, design: Candidate) -> str:
    if design is view.data.get("tuned"):
        return "Tuned: "
    which = ", refined" if view.is_refined(design) else ""
    return f"No. {design['rank']}{which}: " if "search" in view.data else ""


def _caption(view: ResultView) -> str:
    designs = view.designs
    if not any("simulated" in each for each in designs):
        margins = [100 * (view.predicted(d)["throughput"] / view.demand - 1) for d in designs]
        return (
            f"By {view.model.name}, throughput differs from demand by {_range(margins)}. Nothing"
            f" here has been simulated, so the real shop may make more or less."
            f" {on_left_out(designs, view.model)}"
        ).rstrip()
    if len(designs) == 1:
        said = f"{view.subject(designs[0])}."
    else:
        standings = Counter(view.verdict(each) for each in designs)
        counts = [f"{count:,} {_verb(standing, count)}" for standing, count in standings.items()]
        said = f"Of {len(designs):,} designs, {joined(counts)}."
        if len(counts) == 1:
            said = (
                f"All {counts[0]}." if len(designs) > 2 else f"Both {counts[0].removeprefix('2 ')}."
            )
    if runs := [(run, view.estimates(each)) for each in designs if (run := measured(each))]:
        gaps = [
            f"from {model.name}'s by"
            f" {_range([100 * (run['throughput'] / made[model] - 1) for run, made in runs])}"
            for model in runs[0][1]
        ]
        said += f" Simulated throughput differs {', and '.join(gaps)}."
        said += f" {on_left_out(designs, view.model)}".rstrip()
        said += " To meet demand, the whole interval must lie at or beyond the dashed line."
        said += f" It must also have {asked(view.required)} on time." if view.required else ""
    if "usual" in designs[0]["analytic"]:
        said += " The points are for the usual demand; a verdict is for all that is asked."
    if any(view.standing(each) == "deadlocks" for each in designs):
        said += " A deadlock is beyond stage 1, whose figures do not hold there."
    return said


def _verb(standing: str, count: int) -> str:
    first, space, rest = standing.partition(" ")
    if first.endswith("s"):
        return standing if count == 1 else first[:-1] + space + rest
    return f"{'is' if count == 1 else 'are'} {standing}"


def _range(percentages: list[float]) -> str:
    ends = (
        signed(percent(abs(value) / 100, 1), value)
        for value in (min(percentages), max(percentages))
    )
    return " to ".join(dict.fromkeys(ends))
