"""Distributions from measured times, as a result."""

import os
from collections.abc import Sequence

from workbench.fitting import fit_log
from workbench.fitting.failures import failure_summary
from workbench.reports.result import Result
from workbench.results.format import FORMAT
from workbench.results.phrases import counted
from workbench.version import __version__


def fit(
    path: str | os.PathLike[str],
    *,
    column: str | None = None,
    start: str | None = None,
    end: str | None = None,
    per: str | None = None,
    by: str | None = None,
    where: Sequence[str] = (),
    time_unit: str = "min",
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    failures: bool = False,
    working_hours: float | None = None,
) -> Result:
    """Fit the scenario's distributions to the times in a CSV, TSV or .xlsx log."""
    found = fit_log(
        path,
        column=column,
        start=start,
        end=end,
        per=per,
        by=by,
        where=where,
        time_unit=time_unit,
        sheet=sheet,
        decimal=decimal,
        date_order=date_order,
        failures=failures,
        working_hours=working_hours,
    )
    rows, fits = found["rows"], found["fits"]
    summary = (
        f"Fitted {counted(len(fits), 'distribution')} to {rows['used']:,} of the"
        f" {counted(rows['read'], 'row')} in {found['source']['file']}."
    )
    if failures:
        summary = failure_summary(fits, found["source"]["by"], time_unit)
    return Result(
        {
            "format": FORMAT,
            "version": __version__,
            "command": "fit",
            "summary": summary,
            "notes": found["notes"],
            "fits": fits,
            "rows": rows,
            "source": found["source"],
        }
    )
