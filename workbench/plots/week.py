"""A typical week: the machines that are cutting, above the loaded pallets that feed them."""

from matplotlib.axes import Axes

from workbench.plots.chart import Chart, Source, drawing, lacking
from workbench.plots.style import BLUE, DEMAND, INK, RED, block, mark
from workbench.results.format import Week
from workbench.results.hours import DAY, DAYS, on_running_dry, on_spindle_hours, typical_week
from workbench.results.phrases import WEEK

_STAFFED = "#fbe9c0"
_DRY = mark("v", RED)


def plot_week(result: Source) -> Chart:
    """Machines cutting and loaded pallets in stock, hour by hour, with staffed hours shaded."""
    with drawing(result) as view:
        design = view.chosen
        if not design or not (week := typical_week(design)):
            raise lacking("typical week", "Use a result that simulates a plant with hours.")
        machines = sum(group["machines"] for group in week["spindle_hours"])
        dry = [gap["dry"] % WEEK for gap in week["gaps"] if gap["dry"] is not None]
        chart = Chart(
            "A typical week",
            view.subject(design),
            f"{on_spindle_hours(week)} {on_running_dry(week)}",
            230,
            {"Staffed": block(_STAFFED), f"All machines: {machines:,}": DEMAND}
            | ({"Runs dry": _DRY} if dry else {}),
        )
        names = {DAY * at: day for at, day in enumerate(DAYS)}
        titles = ("Machines cutting", "Loaded pallets in stock")
        with chart.stacked(titles, names, WEEK, "Each day from 00:00") as (cutting, stock):
            _hourly(cutting, week, week["cutting"], BLUE, machines)
            cutting.axhline(machines, **DEMAND)
            _hourly(stock, week, week["stock"], INK, max(1.0, *week["stock"]))
            stock.plot(dry, [0.12] * len(dry), transform=stock.get_xaxis_transform(), **_DRY)
        return chart


def _hourly(axes: Axes, week: Week, means: list[float], colour: str, most: float) -> None:
    for start, end in week["staffed_spans"]:
        axes.axvspan(start, end, color=_STAFFED, lw=0, zorder=0)
    axes.stairs(means, range(WEEK + 1), baseline=None, color=colour, lw=1.3, zorder=3)
    axes.set_ylim(0, 1.08 * most)
