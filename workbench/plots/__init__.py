"""The plots of a result. Each takes a `Result` and returns a matplotlib `Figure`.

A figure's `caption` says what to conclude from it. A result with no data for a plot raises
`InputError`.
"""

from workbench.plots.audit import plot_audit
from workbench.plots.candidates import plot_candidates
from workbench.plots.cash import plot_cash
from workbench.plots.costs import plot_batches, plot_costs
from workbench.plots.design import plot_design
from workbench.plots.fit import plot_fit
from workbench.plots.history import plot_gantt, plot_warmup
from workbench.plots.margins import plot_margins
from workbench.plots.orders import (
    plot_backlog,
    plot_month_loads,
    plot_on_time,
    plot_past,
    plot_share_costs,
)
from workbench.plots.pallets import plot_pallets
from workbench.plots.plan import plot_plan
from workbench.plots.sweep import plot_sweep
from workbench.plots.tuning import plot_tuning
from workbench.plots.utilization import plot_loads, plot_time_shares
from workbench.plots.week import plot_week

__all__ = [
    "plot_audit",
    "plot_backlog",
    "plot_batches",
    "plot_candidates",
    "plot_cash",
    "plot_costs",
    "plot_design",
    "plot_fit",
    "plot_gantt",
    "plot_loads",
    "plot_margins",
    "plot_month_loads",
    "plot_on_time",
    "plot_pallets",
    "plot_past",
    "plot_plan",
    "plot_share_costs",
    "plot_sweep",
    "plot_time_shares",
    "plot_tuning",
    "plot_warmup",
    "plot_week",
]
