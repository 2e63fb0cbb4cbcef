"""A simulation's typical week, in the keys of a result."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from simulation import TypicalWeek
from workbench.results import format as keys
from workbench.results.phrases import WEEK

_Spans = Sequence[Sequence[float]]

_DRY = 1.0
"""With fewer loaded pallets than this in stock, a machine that finishes has none to go on to."""

_STALLED = 0.5
"""With fewer machines than this cutting, on average, most weeks have none at work."""

_STRANDED = 0.2
"""Up to this share of a gap's first stock may be left beside failed machines when all run dry."""


def week_record(week: TypicalWeek, stations: Sequence[keys.AnalyticStation]) -> keys.Week:
    machines = [at for at, station in enumerate(stations) if station["kind"] == "machine"]
    cutting = _rounded(np.sum([week.working[at] for at in machines], axis=0).tolist())
    stock = _rounded(week.stock)
    loading = [week.open_spans[at] for at, s in enumerate(stations) if s["kind"] == "load_unload"]
    on_shift = [span for at in machines for span in week.open_spans[at]]
    return {
        "cutting": cutting,
        "stock": stock,
        "staffed": _rounded(week.staffed),
        "staffed_spans": [list(span) for span in week.staffed_spans],
        "spindle_hours": [_spindle_hours(week, at, stations[at]) for at in machines],
        "gaps": list(_gaps(loading[0], on_shift, cutting, stock)) if loading else [],
    }


def _rounded(means: Iterable[float]) -> list[float]:
    return [round(mean, 4) for mean in means]


def _spindle_hours(week: TypicalWeek, at: int, group: keys.AnalyticStation) -> keys.SpindleHours:
    total, work = sum(week.working[at]), week.staffed_work[at] + week.unmanned_work[at]
    unmanned = total * week.unmanned_work[at] / (work or 1.0)
    return {
        "label": group["label"],
        "machines": group["machines"],
        "staffed": total - unmanned,
        "unmanned": unmanned,
        "total": total,
    }


def _gaps(
    loading: _Spans, on_shift: _Spans, cutting: Sequence[float], stock: Sequence[float]
) -> Iterator[keys.Gap]:
    """Each is judged by the whole hours within it, so a short break is left out."""

    def is_dry(hour: int, few: float) -> bool:
        is_empty = stock[hour] < (few if cutting[hour] < _STALLED else _DRY)
        return is_empty and any(a < hour + 1 and hour < b for a, b in on_shift)

    def is_stalled(hour: int, few: float) -> bool:
        could_cut = stock[hour] >= few and any(a <= hour <= b - 1 for a, b in on_shift)
        return could_cut and cutting[hour] < _STALLED

    reopenings = [*(start for start, _ in loading[1:]), loading[0][0] + WEEK]
    for (_, start), end in zip(loading, reopenings, strict=True):
        if hours := range(math.ceil(start), math.floor(end)):
            few = max(_DRY, _STRANDED * stock[hours[0] % WEEK])
            gap: keys.Gap = {
                "start": start,
                "end": end,
                "stock": stock[hours[0] % WEEK],
                "cutting": cutting[hours[-1] % WEEK],
                "dry": next((hour for hour in hours if is_dry(hour % WEEK, few)), None),
            }
            if stalled := [hour for hour in hours if is_stalled(hour % WEEK, few)]:
                gap["stalled"] = stalled[0]
            yield gap
