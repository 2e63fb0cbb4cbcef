"""From a shop log to a fitted distribution for each group of its rows."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.errors import InputError
from workbench.fitting import display, selection
from workbench.fitting.cautions import cautions
from workbench.fitting.choice import MOST_VALUES, choose
from workbench.fitting.ledger import Ledger
from workbench.fitting.sample import Floats, Sample
from workbench.fitting.times import Times, from_durations, from_stamps, guess_column
from workbench.tables import read_table
from workbench.tables.cells import quoted
from workbench.tables.durations import SECONDS

_TIME_UNITS = ("s", "min", "h")
_SHORTEST, _LONGEST = 1e-6, 1e9  # seconds; the latter is over 30 years
_MUCH_LEFT_OUT = 0.2

_Group = tuple[str | None, NDArray[np.intp]]


def fit_log(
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
) -> dict[str, Any]:
    """Fit the scenario's distributions to the times in a CSV, TSV or .xlsx log.

    Times come from `column`, or from the stamps in `start` and `end`; they are divided by the
    quantity in `per`, grouped `by` a column, and filtered by "COLUMN=VALUE" texts in `where`.
    `time_unit` is that of the result, and of plain numbers whose heading gives none.

    The result is ready for JSON, with the keys `fits`, `rows`, `source` and `notes`, which
    docs/fitting.md describes. Bad input raises `InputError`.
    """
    where = [where] if isinstance(where, str) else list(where)
    _check_options(column, start, end, time_unit)
    conditions = [selection.parse_condition(text) for text in where]
    named = [column, start, end, per, by, *(condition.column for condition in conditions)]
    wanted = [name for name in named if name is not None]
    table = read_table(path, wanted, sheet, decimal=decimal, date_order=date_order)
    ledger, notes = Ledger(table), list(table.notes)
    ledger.require_rows()
    if column is None and start is None:
        column = guess_column(table)
        notes.append(f"The times are from {quoted(column)}, the only likely column of durations.")

    notes += selection.apply_filters(ledger, conditions)
    notes += selection.drop_duplicates(ledger, stamped=start is not None)
    selected = int(ledger.kept.sum())
    times = _times(ledger, column, start, end, time_unit)
    ledger.drop(times.seconds > _LONGEST, "the time is over 30 years")
    parts, part_notes = _parts(ledger, per, times)
    groups = _groups(ledger, by, times, parts)
    notes += times.notes + part_notes + _notes(ledger, times, parts, selected)

    columns = {"column": column, "start": start, "end": end, "per": per, "by": by}
    return {
        "fits": [_fit(group, times, parts, time_unit) for group in groups],
        "rows": ledger.summary(),
        "source": {
            "file": Path(path).name,
            "sheet": table.origin.sheet,
            **{key: None if name is None else table.find(name) for key, name in columns.items()},
            "where": where,
            "time_unit": time_unit,
            "decimal": decimal,
            "date_order": date_order,
        },
        "notes": notes,
    }


def _check_options(column: str | None, start: str | None, end: str | None, unit: str) -> None:
    if column is not None and (start, end) != (None, None):
        raise InputError.at("", "Give either --column, or --start and --end, but not both.")
    if (start is None) != (end is None):
        raise InputError.at("", "A time needs two stamps. Give both --start and --end.")
    if unit not in _TIME_UNITS:
        raise InputError.at("", f"{quoted(unit)} is not a time unit. Use s, min or h.")


def _times(
    ledger: Ledger, column: str | None, start: str | None, end: str | None, unit: str
) -> Times:
    if start is not None and end is not None:
        return from_stamps(ledger, start, end, unit)
    assert column is not None
    return from_durations(ledger, column, unit)


def _parts(ledger: Ledger, per: str | None, times: Times) -> tuple[Floats, list[str]]:
    if per is None:
        return np.ones(len(ledger.table)), []
    column = ledger.table.numbers(per)
    parts = ledger.figures(column)
    total, partless = (times.seconds[ledger.kept & rows].sum() for rows in (parts >= 0, parts == 0))
    notes = []
    if partless > 0.01 * total:
        notes.append(
            f"Rows with no parts hold {partless / total:.0%} of the time. It is not in the time per"
            " part: if it was set-up or unfinished work, add it to the workload."
        )
    ledger.drop(parts <= 0, f"{quoted(column.name)} is 0 or less")
    ledger.drop((parts < 1e-6) | (parts > 1e12), f"{quoted(column.name)} is not a quantity")
    return parts, notes


def _groups(ledger: Ledger, by: str | None, times: Times, parts: Floats) -> list[_Group]:
    """Each group's name and its usable rows, in the order in which the jobs started."""
    names: Sequence[str | None] = [None]
    codes = np.zeros(len(parts), dtype=np.intp)
    if by is not None:
        names, codes = selection.group_codes(ledger, by)
        selection.check_group_count(len(np.unique(codes[ledger.kept])), ledger.table, by)
    zeros = times.seconds == 0
    for _, rows in _split(ledger, codes):
        if times.seconds[rows].max() < _SHORTEST:
            zeros[rows] = True
        elif _rounding_explains_zeros(times.seconds[rows], times.step):
            zeros[rows] = False
    ledger.drop(zeros, "the time is zero")
    ledger.require_rows()
    groups = [(names[code], rows) for code, rows in _split(ledger, codes)]
    if (starts := times.starts) is not None:
        groups = [(name, rows[np.argsort(starts[rows], kind="stable")]) for name, rows in groups]
    return sorted(groups, key=lambda group: selection.natural_order(group[0] or ""))


def _split(ledger: Ledger, codes: NDArray[np.intp]) -> Iterator[tuple[int, NDArray[np.intp]]]:
    for code in np.unique(codes[ledger.kept]):
        yield int(code), np.flatnonzero(ledger.kept & (codes == code))


def _rounding_explains_zeros(seconds: Floats, step: float) -> bool:
    """Whether zeros are short jobs on a coarse clock, without which the mean would be too high.

    Otherwise they are markers, or jobs that nobody timed.
    """
    if not step or np.median(seconds) > 20 * step:
        return False
    ticks = np.round(seconds / step)
    return bool(np.sum(ticks == 0) <= np.sum(ticks == 1))


def _notes(ledger: Ledger, times: Times, parts: Floats, selected: int) -> list[str]:
    notes, used = [], int(ledger.kept.sum())
    if zeros := np.sum(times.seconds[ledger.kept] == 0):
        notes.append(
            f"Times of zero were kept ({zeros:,}) where rounding to {times.step:g} s explains them:"
            " without these short jobs the mean would be too high."
        )
    if (lot := parts[ledger.kept].mean()) > 1:
        notes.append(
            f"A row covers {lot:,.1f} parts on average, and its time per part is their mean. That"
            " hides the variation from part to part, so single parts may vary more than this cv."
        )
    if used < (1 - _MUCH_LEFT_OUT) * selected:
        notes.append(
            f"{1 - used / selected:.0%} of the selected rows could not be used. Check that the rest"
            " are typical."
        )
    return notes


def _fit(group: _Group, times: Times, parts: Floats, unit: str) -> dict[str, Any]:
    name, rows = group
    totals, counts = times.seconds[rows] / SECONDS[unit], parts[rows]
    sample = Sample(totals / counts, times.step / SECONDS[unit] / counts, times.from_stamps)
    pooled_mean = float(totals.sum() / counts.sum())
    choice = choose(sample)
    why = choice.why
    if "values" in choice.time and len(sample) > MOST_VALUES:
        why += f" They are condensed to {MOST_VALUES} equally likely values."
    histogram = display.histogram(sample)
    return {
        "group": name,
        "n": len(sample),
        "mean": sample.mean,
        "sd": sample.sd,
        "cv": sample.cv,
        "pooled_mean": pooled_mean,
        "time": choice.time,
        "why": why,
        "ranking": [asdict(candidate) for candidate in choice.ranking],
        "paste": display.paste(choice, sample, name, unit),
        "warnings": cautions(sample, unit, pooled_mean),
        "histogram": histogram,
        "curve": display.curve(choice, histogram["edges"]),
    }
