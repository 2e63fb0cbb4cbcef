"""From a shop log and the options of `fit` to its result."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from workbench.errors import InputError
from workbench.fitting import selection
from workbench.fitting.columns import Columns, stop_columns, time_columns
from workbench.fitting.failures import WEEK_HOURS, failure_summary, fit_failures
from workbench.fitting.log import Log
from workbench.fitting.workloads import fit_workloads
from workbench.reports.result import Result
from workbench.results.format import FORMAT
from workbench.results.phrases import counted
from workbench.tables import read_table
from workbench.tables.cells import quoted
from workbench.version import __version__

_TIME_UNITS = ("s", "min", "h")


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
    """Fit the scenario's distributions to the times in a CSV, TSV or .xlsx log.

    Times come from `column`, or from the stamps in `start` and `end`; they are divided by the
    quantity in `per`, grouped `by` a column, and filtered by "COLUMN=VALUE" texts in `where`.
    `time_unit` is that of the result, and of plain numbers whose heading gives none.

    With `failures` each row is a stop, and the fits give MTBF and MTTR. `working_hours`, the hours
    a week that a machine works, turns the MTBF from clock time into working time.
    """
    where = [where] if isinstance(where, str) else list(where)
    columns = Columns(column, start, end, per, by)
    if mistake := _misused(columns, time_unit, failures, working_hours):
        raise InputError.at("", mistake)
    conditions = [selection.parse_condition(text) for text in where]
    wanted = [name for name in columns if name is not None] + [each.column for each in conditions]
    table = read_table(path, wanted, sheet, decimal=decimal, date_order=date_order)
    log = Log(table)
    log.require_rows()
    columns, guesses = (stop_columns if failures else time_columns)(table, columns)
    notes = [*table.notes, *guesses, *selection.apply_filters(log, conditions)]
    notes += selection.drop_duplicates(log, stamped=(columns.start, columns.end) != (None, None))
    source = {key: name and table.find(name) for key, name in columns._asdict().items()}
    file = Path(path).name
    if failures:
        fits, assumed = fit_failures(log, columns, time_unit, working_hours)
        summary = failure_summary(fits, source["by"], time_unit)
        source |= {"failures": True, "working_hours": working_hours}
    else:
        fits, assumed = fit_workloads(log, columns, time_unit)
        summary = (
            f"Fitted {counted(len(fits), 'distribution')} to {log.kept.sum():,} of the"
            f" {counted(log.summary()['read'], 'row')} in {file}."
        )
    reading = {"where": where, "time_unit": time_unit, "decimal": decimal, "date_order": date_order}
    return Result(
        {
            "format": FORMAT,
            "version": __version__,
            "command": "fit",
            "summary": summary,
            "notes": notes + assumed,
            "fits": fits,
            "rows": log.summary(),
            "source": {"file": file, "sheet": table.origin.sheet, **source, **reading},
        }
    )


def fit_log(path: str | os.PathLike[str], **options: Any) -> dict[str, Any]:
    """What `fit` finds, as a plain dict."""
    return fit(path, **options).to_dict()


def _misused(columns: Columns, unit: str, failures: bool, hours: float | None) -> str | None:
    """What is wrong with the options, whatever the log holds."""
    stamps = (columns.start is not None) + (columns.end is not None)
    if unit not in _TIME_UNITS:
        return f"{quoted(unit)} is not a time unit. Use s, min or h."
    if failures:
        if columns.per is not None:
            return "A stop has no parts. Leave out --per, or --failures."
        if columns.column is not None and stamps == 2:
            return "Give two of --start, --end and --column, but not all three."
        if hours is not None and not 0 < hours <= WEEK_HOURS:
            return f"--working-hours is for one week: more than 0, and at most {WEEK_HOURS}."
    elif hours is not None:
        return "--working-hours is for a log of stops. Give --failures too."
    elif columns.column is not None and stamps:
        return "Give either --column, or --start and --end, but not both."
    elif stamps == 1:
        return "A time needs two stamps. Give both --start and --end, or for stops, --failures."
    return None
