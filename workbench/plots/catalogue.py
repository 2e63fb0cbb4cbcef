"""Every plot that a result has data for, by the name of its file."""

import re
from collections.abc import Iterator
from contextlib import suppress

from workbench import plots
from workbench.plots.chart import Chart, NoDataError
from workbench.results.format import ResultData


def charts(result: ResultData, most_fits: int | None = None) -> Iterator[tuple[str, Chart]]:
    """With `most_fits`, only that many fits are drawn: those with the most times."""
    for function in plots.__all__:
        if function != "plot_fit":
            name = function.removeprefix("plot_").replace("_", "-")
            with suppress(NoDataError):
                yield name, getattr(plots, function)(result)
    fits = result.get("fits", [])
    largest = sorted(range(len(fits)), key=lambda index: -fits[index]["n"])[:most_fits]
    for index in sorted(largest):
        group = fits[index]["group"]
        words = re.findall("[a-z0-9]+", (group or "").lower())
        name = "-".join(["fit", f"{index + 1:0{len(str(len(fits)))}}", *words])[:48].rstrip("-")
        yield "fit" if group is None else name, plots.plot_fit(result, group)
