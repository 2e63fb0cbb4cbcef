"""A plan by years: what the plant is good for against demand, and what is paid."""

import math

from workbench.plots.chart import Chart, Source, drawing, lacking
from workbench.plots.style import AMBER, BLUE, DEMAND, GREY, Look, block
from workbench.results.plan import against_at_once, flaw, has_prices, years_of

_GOOD_FOR: Look = {"color": BLUE}


def plot_plan(result: Source) -> Chart:
    """Each year's demand and what its design is good for, beside its capital and running cost."""
    with drawing(result) as view:
        if not (years := years_of(view)):
            raise lacking("plan", "Use a result of plan that found a design.")
        at, edges = [y["year"] for y in years], [year + 0.5 for year in range(len(years) + 1)]
        key = {"Good for": _GOOD_FOR, "Demand": DEMAND, "Running cost": block(GREY)}
        key |= {"Capital": block(AMBER)} if has_prices(view) else {}
        caption = "The next step falls due when demand passes what the plant is good for."
        subject = flaw(view).removesuffix(".") or "Every year is confirmed by simulation"
        caption = f"{caption} {against_at_once(view)}".rstrip()
        chart = Chart("The plan, year by year", subject, caption, 200, key)
        with chart.panel("Year", view.parts_a.capitalize(), (0, 0.48), whole=True) as axes:
            reach = [year.get("good_for", math.nan) for year in years]
            axes.stairs(reach, edges, baseline=None, lw=1.5, **_GOOD_FOR)
            axes.stairs([year["demand"] for year in years], edges, baseline=None, **DEMAND)
            axes.set_xlim(edges[0], edges[-1])
            axes.margins(y=0.12)
        with chart.panel("Year", view.priced("Paid"), (0.5, 1), whole=True) as axes:
            running = [year["running"] for year in years]
            axes.bar(at, running, 0.6, color=GREY)
            axes.bar(at, [year["capital"] for year in years], 0.6, running, color=AMBER)
            axes.set_xlim(edges[0], edges[-1])
            axes.use_sticky_edges = False
            axes.set_ylim(0)
        return chart
