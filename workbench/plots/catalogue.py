"""Every plot that a result has data for, by the name of its file."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from workbench.plots.audit import plot_audit
from workbench.plots.candidates import plot_candidates
from workbench.plots.chart import Chart, NoDataError
from workbench.plots.costs import plot_batches, plot_costs
from workbench.plots.design import plot_design
from workbench.plots.fit import plot_fit
from workbench.plots.history import plot_gantt, plot_warmup
from workbench.plots.pallets import plot_pallets
from workbench.plots.sweep import plot_sweep
from workbench.plots.tuning import plot_tuning
from workbench.plots.utilization import plot_loads, plot_time_shares
from workbench.results.format import ResultData

_PLOTS: dict[str, Callable[[ResultData], Chart]] = {
    "candidates": plot_candidates,
    "pallets": plot_pallets,
    "design": plot_design,
    "time-shares": plot_time_shares,
    "costs": plot_costs,
    "batches": plot_batches,
    "audit": plot_audit,
    "tuning": plot_tuning,
    "sweep": plot_sweep,
    "loads": plot_loads,
    "gantt": plot_gantt,
    "warmup": plot_warmup,
}


def charts(result: ResultData, most_fits: int | None = None) -> Iterator[tuple[str, Chart]]:
    """With `most_fits`, only that many fits are drawn: those with the most times."""
    for name, plot in _PLOTS.items():
        with suppress(NoDataError):
            yield name, plot(result)
    fits = result.get("fits", [])
    largest = sorted(range(len(fits)), key=lambda index: -fits[index]["n"])[:most_fits]
    for index in sorted(largest):
        group = fits[index]["group"]
        words = re.findall("[a-z0-9]+", (group or "").lower())
        name = "-".join(["fit", f"{index + 1:0{len(str(len(fits)))}}", *words])[:48].rstrip("-")
        yield "fit" if group is None else name, plot_fit(result, group)
