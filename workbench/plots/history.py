"""Simulated time as it passed: one shift machine by machine, and the warm-up that was cut."""

from collections import defaultdict

from workbench.plots.chart import Chart, Source, bars, drawing, lacking, pitch_for
from workbench.plots.style import BLUE, DEMAND, INK, RULE, Look, block
from workbench.results.format import Candidate, Gantt, Simulated
from workbench.results.hours import clock
from workbench.results.phrases import IN_HOURS, counted, joined, number, percent
from workbench.results.states import STATES, shown_as
from workbench.results.view import ResultView, measured

_SEAM = 0.0015  # of the chart's length: the gap that sets one job off from the next
_MEAN: Look = {"color": INK, "lw": 1.5}


def plot_gantt(result: Source) -> Chart:
    """What each machine and vehicle did during one shift of one replication."""
    with drawing(result) as view:
        gantt, design = view.data.get("gantt"), view.chosen
        if not gantt or not design or not gantt["rows"] or gantt["length"] <= 0:
            raise lacking("simulated shift", "Use a result of study, simulate, audit or tune.")
        spans = _spans(gantt)
        pitch = min(pitch_for(len(gantt["rows"])), 15.0)
        chart = Chart(
            _gantt_title(view, gantt),
            view.subject(design),
            _gantt_caption(view, design, gantt),
            pitch * len(gantt["rows"]),
            {state.label: block(state.colour) for name, state in STATES.items() if name in spans},
        )
        across = f"Time ({view.unit}), from {view.time(gantt['start'])} into the run"
        if (run := design.get("simulated")) and "week" in run:
            across = f"Time ({view.unit}), from {clock(gantt['start'] * IN_HOURS[view.unit])}"
        with chart.rows([row["label"] for row in gantt["rows"]], [], across) as axes:
            for state, some in spans.items():
                bars(axes, some, STATES[state].colour, 0.7 * pitch)
            axes.set_xlim(0, gantt["length"])
        return chart


def _gantt_title(view: ResultView, gantt: Gantt) -> str:
    """A plant with hours gets a day. A deadlock, or more jobs than can be drawn, shortens it."""
    hours = round(gantt["length"] * IN_HOURS[view.unit], 2)
    whole = {8.0: "One shift on the shop floor", 24.0: "One day on the shop floor"}
    return whole.get(hours, "Part of a shift" if hours < 8 else "Part of a day")


def _spans(gantt: Gantt) -> dict[str, list[tuple[int, float, float]]]:
    seam = _SEAM * gantt["length"]
    spans: dict[str, list[tuple[int, float, float]]] = {}
    for row, unit in enumerate(gantt["rows"]):
        for start, end, state in unit["bars"]:
            shown = end - seam if end - start > 5 * seam else end
            spans.setdefault(shown_as(gantt["states"][int(state)]), []).append((row, start, shown))
    return spans


def _gantt_caption(view: ResultView, design: Candidate, gantt: Gantt) -> str:
    spent: defaultdict[str, float] = defaultdict(float)
    for row in gantt["rows"]:
        for start, end, state in row["bars"]:
            spent[STATES[shown_as(gantt["states"][int(state)])].label.lower()] += end - start
    whole = gantt["length"] * len(gantt["rows"])
    states = sorted(spent, key=lambda state: -spent[state])
    shares = joined([f"{percent(spent[state] / whole)} {state}" for state in states])
    said = [
        f"Over these {view.time(gantt['length'])}, the equipment shown is {shares or 'idle'}."
        " Blank is idle. This is one replication: it illustrates, and proves nothing."
    ]
    if "simulated" in design and design["simulated"]["deadlock"]:
        said.append("The design deadlocks, so a stretch that flows does not mean that it works.")
    if gantt["omitted"]:
        said.append(f"Machines and vehicles left out for space: {gantt['omitted']:,}.")
    return " ".join(said)


def plot_warmup(result: Source) -> Chart:
    """Throughput from the start of a run, with the part that the statistics leave out."""
    with drawing(result) as view:
        design = view.chosen
        run = measured(design) if design else None
        if not design or not run or not run["curve"]:
            raise lacking("finished simulation", "Use a result of study, simulate, audit or tune.")
        if "orders" in view.data:
            raise lacking("warm-up", "A book is run whole, from an empty shop.")
        made = (
            sum(x["throughput"] for x in run["parts"]) if "delivery" in run else run["throughput"]
        )
        curve: Look = {"color": BLUE, "lw": 1}
        key = {"Mean of the replications": curve, "Estimate": _MEAN, "Demand": DEMAND}
        chart = Chart(
            "The warm-up that was cut",
            view.subject(design),
            _warmup_caption(view, run, made),
            150,
            key | ({"Cut": block(RULE)} if run["warmup"] else {}),
        )
        with chart.panel("Periods from the start of the run", "Parts a period") as axes:
            end = run["warmup"] + run["periods"]
            axes.axvspan(0, run["warmup"], color=RULE, lw=0)
            axes.plot(
                [time for time, _ in run["curve"]], [rate for _, rate in run["curve"]], **curve
            )
            axes.axhline(view.demand, **DEMAND)
            axes.plot([run["warmup"], end], [made] * 2, **_MEAN)
            axes.set(xlim=(0, end), ylim=(0, None))
        return chart


def _periods(length: float) -> str:
    figure = f"{length:.3g}" if length < 100 else number(length)
    return f"{figure} period{'' if figure == '1' else 's'}"


def _warmup_caption(view: ResultView, run: Simulated, mean: float) -> str:
    cut, kept = _periods(run["warmup"]), _periods(run["periods"])
    runs = counted(run["replications"], "replication")
    if not run["warmup"]:
        return f"No warm-up was cut: the estimate rests on {runs} of {kept} from the start."
    how = "as set by hand" if view.settings.get("warmup") is not None else "chosen automatically"
    said = (
        f"Each run's warm-up of {cut} is left out ({how}). The"
        f" estimate rests on the next {kept}, in {runs}."
    )
    if early := [made for time, made in run["curve"] if time <= run["warmup"]]:
        said += (
            f" The part cut averages {view.rate(sum(early) / len(early))} parts a period, and"
            f" the part kept {view.rate(mean)}."
        )
    return said
