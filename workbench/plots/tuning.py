"""The designs that tuning tried."""

from workbench.plots.chart import Chart, Source, drawing, lacking
from workbench.plots.style import AMBER, BLUE, DEMAND, FAILED, INK, MUTED, Look, mark
from workbench.results.cases import least_on_time
from workbench.results.format import Simulated, Trial, Tuning
from workbench.results.phrases import counted
from workbench.results.view import ResultView, measured

_TUNED: Look = {**mark("*", AMBER, 14), "mec": INK, "mew": 0.7}


def plot_tuning(result: Source) -> Chart:
    """Cost against simulated throughput, for every design that the search tried."""
    with drawing(result) as view:
        tuning = view.data.get("tuning")
        if not tuning or not tuning["tried"]:
            raise lacking("tuning trials", "Use a result of tune, or of study with tune=True.")
        flowing = [trial for trial in tuning["tried"] if not trial["deadlock"]]
        locked = [trial["cost"] for trial in tuning["tried"] if trial["deadlock"]]
        series = {
            label: (look, [(t["cost"], _height(t)) for t in flowing if t["passed"] == passed])
            for label, look, passed in (
                ("Did not pass", mark("o", MUTED, 4.5, hollow=True), False),
                ("Passed the search", mark("o", BLUE, 4.5), True),
            )
        }
        for design in view.designs:
            is_tuned, run = design is view.data.get("tuned"), measured(design)
            if run and (is_tuned or design["rank"] == tuning["baseline"]):
                look = _TUNED if is_tuned else mark("s", INK, 6.5)
                series[view.name(design)] = (look, [(design["cost"], _confirmed(view, run))])
        key = {label: look for label, (look, points) in series.items() if points}
        line, level, up = "Demand", view.demand, "Parts a period"
        if view.required:
            line, level, up = "Asked", 100 * view.required, "% of the orders on time"
        chart = Chart(
            "The designs that tuning tried",
            "",
            _caption(view, tuning),
            200,
            key | ({"Deadlock": FAILED} if locked else {}) | {line: DEMAND},
        )
        with chart.panel(view.priced("Cost a year"), up) as axes:
            axes.axhline(level, **DEMAND)
            for look, points in series.values():
                xs, ys = [cost for cost, _ in points], [made for _, made in points]
                axes.plot(xs, ys, zorder=3 if look is _TUNED else 2, **look)
            floor = axes.get_xaxis_transform()
            axes.plot(locked, [0] * len(locked), transform=floor, clip_on=False, **FAILED)
            axes.margins(0.06, 0.1)
        return chart


def _height(trial: Trial) -> float:
    return 100 * trial["on_time"] if "on_time" in trial else trial["throughput"]


def _confirmed(view: ResultView, run: Simulated) -> float:
    return 100 * least_on_time(run) if view.required else run["throughput"]


def _caption(view: ResultView, tuning: Tuning) -> str:
    tried, tuned = tuning["tried"], view.data.get("tuned")
    passed = sum(trial["passed"] for trial in tried)
    said = [f"Tuning simulated {counted(len(tried), 'design')}, of which {passed:,} passed."]
    if not tuned:
        return f"{said[0]} None was confirmed to {view.aim.do}."
    cheaper = [trial for trial in tried if trial["cost"] < tuned["cost"]]
    hopeful = sum(trial["passed"] for trial in cheaper)
    if hopeful:
        said.append(
            f"Of the {len(cheaper):,} cheaper than the tuned design, {hopeful:,} passed the search"
            " but went unconfirmed."
        )
    elif cheaper:
        said.append(f"It tried {len(cheaper):,} cheaper than the tuned design, and none passed.")
    if tuning["confirmed"]:
        said.append(
            "The tuned design is the cheapest found, which is not proof that none is cheaper."
        )
    else:
        said.append("The tuned design is not confirmed.")
    return " ".join(said)
