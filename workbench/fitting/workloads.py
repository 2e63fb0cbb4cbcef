"""A workload and its distribution for each group of a log's rows."""

from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.fitting import display, selection
from workbench.fitting.cautions import cautions
from workbench.fitting.choice import choose, rescaled
from workbench.fitting.columns import Columns, refuse_base_quantity
from workbench.fitting.log import Log
from workbench.fitting.sample import Floats, Sample
from workbench.fitting.selection import Group
from workbench.fitting.times import Times, read_times
from workbench.tables.cells import quoted
from workbench.tables.values.durations import SECONDS
from workbench.tables.values.units import PIECES, remarks

_SHORTEST = 1e-6  # seconds
_MUCH_LEFT_OUT = 0.2


def fit_workloads(log: Log, columns: Columns, unit: str) -> tuple[list[dict[str, Any]], list[str]]:
    """The fits, and notes on what was assumed."""
    selected = int(log.kept.sum())
    times = read_times(log, columns, unit)
    parts, part_notes = _parts(log, columns.per, times)
    groups = _groups(log, columns.by, times)
    notes = times.notes + part_notes + _notes(log, times, parts, selected)
    return [_fit(group, times, parts, unit) for group in groups], notes


def _parts(log: Log, per: str | None, times: Times) -> tuple[Floats, list[str]]:
    if per is None:
        refuse_base_quantity(log.table)
        return np.ones(len(log.table)), []
    column = log.table.numbers(per)
    if set(remarks(column.name)) - PIECES - {"per"}:
        message = (
            f"The unit of {quoted(column.name)} would not be applied. Give plain counts of parts."
        )
        raise InputError.at(log.table.header_place, message)
    parts = log.figures(column)
    total, partless = (times.seconds[log.kept & rows].sum() for rows in (parts >= 0, parts == 0))
    notes = []
    if partless > 0.01 * total:
        notes.append(
            f"Rows with no parts hold {partless / total:.0%} of the time. It is not in the time per"
            " part: if it was set-up or unfinished work, add it to the workload."
        )
    log.drop(parts <= 0, f"{quoted(column.name)} is 0 or less")
    log.drop((parts < 1e-6) | (parts > 1e12), f"{quoted(column.name)} is not a quantity")
    return parts, notes


def _groups(log: Log, by: str | None, times: Times) -> list[Group]:
    """Each group's usable rows, in the order in which the jobs started."""
    groups = selection.group_rows(log, by)
    zeros = times.seconds == 0
    for _, rows in groups:
        if times.seconds[rows].max() < _SHORTEST:
            zeros[rows] = True
        elif _rounding_explains_zeros(times.seconds[rows], times.step):
            zeros[rows] = False
    log.drop(zeros, "the time is zero")
    log.require_rows()
    groups = [(name, rows[log.kept[rows]]) for name, rows in groups if log.kept[rows].any()]
    if (starts := times.starts) is not None:
        groups = [(name, rows[np.argsort(starts[rows], kind="stable")]) for name, rows in groups]
    return groups


def _rounding_explains_zeros(seconds: Floats, step: float) -> bool:
    """Whether zeros are short jobs on a coarse clock, without which the mean would be too high.

    Otherwise they are markers, or jobs that nobody timed.
    """
    if not step or np.median(seconds) > 20 * step:
        return False
    ticks = np.round(seconds / step)
    return bool(np.sum(ticks == 0) <= np.sum(ticks == 1))


def _notes(log: Log, times: Times, parts: Floats, selected: int) -> list[str]:
    notes, used = [], int(log.kept.sum())
    if zeros := np.sum(times.seconds[log.kept] == 0):
        notes.append(
            f"Times of zero were kept ({zeros:,}) where rounding to {times.step:g} s explains them:"
            " without these short jobs the mean would be too high."
        )
    if (lot := parts[log.kept].mean()) > 1:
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


def _fit(group: Group, times: Times, parts: Floats, unit: str) -> dict[str, Any]:
    name, rows = group
    totals, counts = times.seconds[rows] / SECONDS[unit], parts[rows]
    sample = Sample(totals / counts, times.step / SECONDS[unit] / counts, times.from_stamps)
    pooled_mean = float(totals.sum() / counts.sum())
    choice = choose(sample)
    # Capacity depends on all time over all parts, however the parts are spread over the rows.
    pasted = rescaled(choice, sample, pooled_mean)
    return {
        "group": name,
        **display.described(sample, choice),
        "pooled_mean": pooled_mean,
        "time": pasted.time,
        "paste": display.workload_lines(pasted, sample, name, unit),
        "warnings": cautions(sample, unit, pooled_mean),
    }
