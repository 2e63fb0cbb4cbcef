"""MTBF and MTTR from a log of stops.

A log runs on the clock, while a scenario's `mtbf` counts only the time that a machine works. The
hours that it works in a week turn the one into the other.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from workbench.errors import InputError
from workbench.fitting import display, selection
from workbench.fitting.cautions import FEW_ROWS
from workbench.fitting.choice import Choice, choose, significant
from workbench.fitting.columns import Columns, is_hour_meter, machine_columns
from workbench.fitting.log import Log
from workbench.fitting.sample import Floats, Sample, are_multiples, rounding_step
from workbench.fitting.times import read_stamps, read_times
from workbench.results.phrases import counted
from workbench.tables.cells import quoted
from workbench.tables.names import listing
from workbench.tables.values.durations import SECONDS
from workbench.tables.values.stamps import DAY

WEEK_HOURS = 168

_SHIFT = 8 * 3600  # a longer stop may well include hours in which nobody worked on it
_EXPONENTIAL = {"distribution": "exponential"}
_CLOCK_TIME = (
    "The MTBF is in clock time, but a scenario's `mtbf` counts only the time that a machine works."
    " As it stands it is too long for a machine that is ever idle or off shift. Give"
    " --working-hours, the hours a week that one machine works, to convert it."
)


@dataclass(frozen=True)
class Stops:
    """One machine's stops in order, in seconds. A length is NaN if the log does not give it."""

    machine: str | None
    starts: Floats
    lengths: Floats

    @property
    def repairs(self) -> Floats:
        return self.lengths[~np.isnan(self.lengths)]

    @property
    def span(self) -> float:
        return float(self.starts[-1] - self.starts[0])

    @property
    def up_time(self) -> float:
        """From the first stop to the last, less the time spent stopped."""
        return self.span - float(np.nansum(self.lengths[:-1]))


def fit_failures(
    log: Log, columns: Columns, unit: str, working_hours: float | None
) -> tuple[list[dict[str, Any]], list[str]]:
    """A fit for each machine, and notes on what was assumed."""
    notes: list[str] = []
    starts, lengths = _read(log, columns, unit, notes)
    groups = selection.group_rows(log, columns.by)
    log.require_rows()
    if columns.by is None or log.table.find(columns.by) not in machine_columns(log.table):
        _check_one_machine_each(log, groups, loosely=columns.by is None)
    if columns.by is None and not machine_columns(log.table, loosely=True):
        notes.append("All stops were taken as one machine's. If they are not, give --by.")
    period = float(np.ptp(starts[log.kept]))
    stamps = log.table.find(columns.start or columns.end or "")
    if metered := is_hour_meter(stamps):
        if working_hours is not None or None not in (columns.start, columns.end):
            message = f"{quoted(stamps)} counts working time. Leave out --working-hours and --end."
            raise InputError.at(log.table.header_place, message)
        notes.append(f"{quoted(stamps)} was taken for an hour meter, which stands during repairs.")
        starts = _with_repairs(starts, lengths, groups)
    elif working_hours is None:
        notes.append(_CLOCK_TIME)
    machines = _repeated(log, groups, starts, lengths, notes)
    basis = "clock" if working_hours is None and not metered else "working"
    return [_fit(stops, unit, working_hours, period, basis) for stops in machines], notes


def _with_repairs(readings: Floats, lengths: Floats, groups: list[selection.Group]) -> Floats:
    """An hour meter's readings on a clock that runs through the repairs too."""
    starts = readings.copy()
    for _, rows in groups:
        rows = rows[np.argsort(readings[rows], kind="stable")]
        starts[rows[1:]] += np.nancumsum(lengths[rows[:-1]])
    return starts


def failure_summary(fits: list[dict[str, Any]], by: str | None, unit: str) -> str:
    """The figures of all machines together, as for a type that they all belong to."""
    gaps, timed = [fit["n"] for fit in fits], [fit for fit in fits if fit["repair"]]
    mtbf = np.average([fit["mtbf"] for fit in fits], weights=gaps) * SECONDS[unit]
    stops = counted(sum(fit["stops"] for fit in fits), "stop")
    whose = f" of the {len(fits):,} machines in {quoted(by)}" if len(fits) > 1 else ""
    said = f"The {stops}{whose} give an MTBF of {_spoken(mtbf)} of {fits[0]['mtbf_basis']} time"
    if not timed:
        return f"{said}. The log gives no repair times."
    mttr = np.average([fit["mttr"] for fit in timed], weights=[f["repair"]["n"] for f in timed])
    return f"{said} and an MTTR of {_spoken(mttr * SECONDS[unit])}."


def _check_one_machine_each(log: Log, groups: list[selection.Group], loosely: bool) -> None:
    """Taken as one machine's, the stops of ten would give a tenth of the MTBF."""
    for name in machine_columns(log.table, loosely):
        values = list(log.table.values(name))
        if any(len({selection.folded(values[r]) for r in rows} - {""}) > 1 for _, rows in groups):
            raise InputError.at(
                log.table.header_place,
                f"Column {quoted(name)} names several machines, and an MTBF is that of one. Give"
                f" --by {quoted(name)}, or keep one with --where.",
            )


def _read(log: Log, columns: Columns, unit: str, notes: list[str]) -> tuple[Floats, Floats]:
    """Each row's start and length in seconds. A row with no usable length is a stop even so."""
    name = columns.end if columns.start is None else columns.start
    assert name is not None
    numeric: list[str] = []
    stamps = read_stamps(log, name, unit, numeric)
    if not numeric:
        log.drop(np.abs(stamps) < 2 * DAY, f"{quoted(name)} has no date")
    lengths = np.full(len(stamps), np.nan)
    if columns.column is None and None in (columns.start, columns.end):
        notes += numeric
        notes.append(
            "With no repair times, the MTBF runs from one stop to the next and includes the repair."
            " If the log has them, give --start with --end or --column."
        )
        return stamps, lengths
    timed = log.branch()
    times = read_times(timed, columns, unit)
    lengths[timed.kept] = times.seconds[timed.kept]
    notes += dict.fromkeys(numeric + times.notes)
    notes += [
        f"{counted(entry['count'], 'stop')} counted towards the MTBF but not the MTTR:"
        f" {entry['reason']} (first at {entry['places'][0]})."
        for entry in timed.left_out
    ]
    return stamps - (np.nan_to_num(lengths) if columns.start is None else 0), lengths


def _repeated(
    log: Log, groups: list[selection.Group], starts: Floats, lengths: Floats, notes: list[str]
) -> list[Stops]:
    """The stops of the machines that were up between two of them."""
    # Dates alone do not show whether two stops of one day overlap.
    dates_only = any(are_multiples(at[log.kept], DAY) for at in (starts, starts + lengths))
    machines, unfitted = [], []
    continued, alone = np.zeros_like(log.kept), np.zeros_like(log.kept)
    for name, rows in groups:
        rows = rows[np.argsort(starts[rows], kind="stable")]
        stops = Stops(name, starts[rows], lengths[rows])
        if not dates_only:
            stops, first = _joined(stops)
            continued[np.delete(rows, first)] = True
        if stops.up_time > 0:
            machines.append(stops)
        else:
            alone[rows] = True
            unfitted.append(name or "")
    log.drop(continued, "it was joined to an earlier stop that it overlaps")
    log.drop(alone, "its machine has no second stop to measure an MTBF to")
    log.require_rows()
    if unfitted:
        notes.append(
            f"One stop gives no MTBF, so there is none for {listing(unfitted, 10)}. Machines that"
            " stopped once or never may be more reliable than those shown."
        )
    return machines


def _joined(stops: Stops) -> tuple[Stops, NDArray[np.intp]]:
    """Rows that touch or overlap as one stop, such as one booked again by the next shift."""
    ends = np.maximum.accumulate(stops.starts + np.nan_to_num(stops.lengths))
    first = np.flatnonzero(np.append(True, stops.starts[1:] > ends[:-1] + 1e-3))
    lengths = np.round(np.maximum.reduceat(ends, first) - stops.starts[first], 6)
    lengths[np.logical_and.reduceat(np.isnan(stops.lengths), first)] = np.nan
    return Stops(stops.machine, stops.starts[first], lengths), first


def _fit(
    stops: Stops, unit: str, working_hours: float | None, period: float, basis: str
) -> dict[str, Any]:
    up = _up_times(stops, working_hours)
    up_sample = _sample(up, unit)
    up_choice = _choose(up_sample, "times between failures")
    keys: dict[str, Any] = {"mtbf": display.with_unit(up_choice.workload, unit)}
    shapes, repair = {"up": up_choice.time}, None
    if stops.repairs.any():
        sample = _sample(stops.repairs, unit)
        choice = _choose(sample, "repairs")
        keys["mttr"] = display.with_unit(choice.workload, unit)
        shapes["repair"], repair = choice.time, display.described(sample, choice)
    keys |= {key: shape for key, shape in shapes.items() if shape != _EXPONENTIAL}
    about = "One machine" if stops.machine is None else quoted(stops.machine)
    lines = [f"# {about}: {len(stops.starts):,} stops, MTBF {_spoken(up.mean())} of {basis} time"]
    if basis == "clock":
        lines.append("# Too long unless the machine never idles: see --working-hours.")
    if repair is None:
        lines.append("# Add the mttr, which the log does not give.")
    return {
        "group": stops.machine,
        **display.described(up_sample, up_choice),
        "pooled_mean": up_sample.mean,
        "stops": len(stops.starts),
        "mtbf": up_sample.mean,
        "mtbf_basis": basis,
        "mttr": None if repair is None else repair["mean"],
        "repair": repair,
        "paste": "\n".join([*lines, f"failures = {display.toml(keys)}\n"]),
        "warnings": _cautions(stops, float(up.mean()), period),
    }


def _up_times(stops: Stops, working_hours: float | None) -> Floats:
    """From the end of each stop to the next, scaled to the time that the machine had in all."""
    gaps = np.maximum(np.diff(stops.starts) - np.nan_to_num(stops.lengths[:-1]), 0)
    total = stops.up_time
    if working_hours is not None:
        most = WEEK_HOURS * stops.up_time / stops.span
        if working_hours > most * (1 + 1e-9):
            machine = "The machine" if stops.machine is None else quoted(stops.machine)
            raise InputError.at(
                "--working-hours",
                f"{machine} was up for only {most:.4g} hours a week between its stops. Give the"
                " hours in which it is at work on parts, without repairs and idle time.",
            )
        total = stops.span * working_hours / WEEK_HOURS
    return np.asarray(gaps * (total / gaps.sum()))


def _sample(seconds: Floats, unit: str) -> Sample:
    steps = np.full(len(seconds), rounding_step(seconds))
    return Sample(seconds / SECONDS[unit], steps / SECONDS[unit])


def _choose(sample: Sample, what: str) -> Choice:
    if len(sample) >= FEW_ROWS:
        choice = choose(sample)
        return replace(choice, why=f"This is for the {what}. {choice.why}")
    why = f"It is a scenario's default, and fewer than {FEW_ROWS} {what} show no shape."
    return Choice(significant(sample.mean, 4), dict(_EXPONENTIAL), why)


def _cautions(stops: Stops, mtbf: float, period: float) -> list[str]:
    found = []
    if (gaps := len(stops.starts) - 1) < FEW_ROWS:
        low, high = (mtbf * gaps / stats.gamma.ppf(share, gaps) for share in (0.975, 0.025))
        found.append(
            f"Too few stops ({gaps + 1}): if they come at random, the MTBF may be anything from"
            f" {_spoken(low)} to {_spoken(high)} (95 % confidence)."
        )
    if stops.span < period / 2:
        found.append(
            f"These stops span {stops.span / period:.0%} of the log's period. If the machine ran"
            " before or after them, its MTBF is longer."
        )
    if (long := stops.repairs[stops.repairs > _SHIFT]).size:
        found.append(
            f"{counted(len(long), 'stop')} lasted over {_spoken(_SHIFT)}, up to"
            f" {_spoken(long.max())}. The MTTR includes any nights, weekends and waiting in them."
        )
    return found


def _spoken(seconds: float) -> str:
    unit = "h" if seconds >= 7200 else "min" if seconds >= 120 else "s"
    return f"{significant(seconds / SECONDS[unit], 4):,.15g} {unit}"
