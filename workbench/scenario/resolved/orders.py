"""Orders as the two stages need them. Times are in the scenario's unit.

A book is always scaled to `demand.parts` and the mix. Those are its own unless something changes
them, so a demand case, a sweep and a stress test all scale it by the one rule here.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from workbench.scenario.keys.distribution import Distribution, plain
from workbench.scenario.keys.hours import ALWAYS, DAY, WEEK, Spans, length, spans_of
from workbench.scenario.keys.lines import EPOCH, Lines
from workbench.scenario.keys.orders import closed_days
from workbench.scenario.keys.parts import Part
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.resolved.cases import shares
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.shop import Product
from workbench.tables.values.durations import SECONDS


@dataclass(frozen=True)
class Stream:
    """Orders that come at the rate of the demand, in the parts' mix.

    `sizes` has the parts in an order of each product, or of the one average part. None is a pallet
    load. With no `notice`, orders are never due.
    """

    sizes: tuple[int | None, ...]
    notice: float | None
    gaps: Distribution


@dataclass(frozen=True, eq=False)
class Book:
    """An entry for each order, in the order of the rows. `product` indexes the scenario's products.

    With dates, time 0 is 00:00 on `start`, the Monday of the first week. The lowest `priority` is
    first. `completed` is when an order was really done, where that is known. The `closed` spans are
    in order, and do not touch.
    """

    label: tuple[str, ...]
    product: tuple[int, ...]
    quantity: tuple[int, ...]
    release: tuple[float, ...]
    due: tuple[float, ...]
    priority: tuple[int, ...]
    completed: tuple[float | None, ...]
    start: date | None = None
    closed: tuple[tuple[float, float], ...] = ()

    def __len__(self) -> int:
        return len(self.label)


def stream_of(keys: ScenarioKeys, products: Sequence[Product]) -> Stream | None:
    if not (orders := keys.orders) or orders.lines:
        return None
    own = {part.name: part.order_size for part in keys.part}
    sizes = tuple(own.get(each.name) or orders.size for each in products) or (orders.size,)
    notice = orders.notice and orders.notice * (orders.notice_factor or 1.0)
    return Stream(sizes, notice, plain(orders.gaps))


def book_of(keys: ScenarioKeys, products: Sequence[Product]) -> Book | None:
    if not (keys.orders and (lines := keys.orders.book)):
        return None
    orders, unit, zero, start = keys.orders, 1.0, 0.0, None
    releases = _releases(lines, orders.notice, keys.time_unit)
    if lines.dated:
        first = (EPOCH + timedelta(seconds=min(releases))).date()
        start, unit = first - timedelta(first.weekday()), SECONDS[keys.time_unit]
        zero = (start - EPOCH.date()).total_seconds()
    lookup = Lookup([each.name for each in products])
    index = {name: at for name in lines.totals if (at := lookup.find(name)) is not None}
    parts = _wanted(keys)
    wanted = [parts * each.share for each in products]
    quantities = _scaled(lines, index, wanted)
    rows = [row for row, quantity in enumerate(quantities) if quantity]
    release = tuple((releases[row] - zero) / unit for row in rows)
    due = tuple((lines.due[row] - zero) / unit for row in rows)
    if factor := orders.notice_factor:
        due = tuple(begin + factor * (end - begin) for begin, end in zip(release, due, strict=True))
    last = max((each for each in lines.priority if each is not None), default=0) + 1
    return Book(
        label=tuple(lines.order[row] or str(row + 1) for row in rows),
        product=tuple(index[lines.part[row]] for row in rows),
        quantity=tuple(quantities[row] for row in rows),
        release=release,
        due=due,
        priority=tuple(last if (own := lines.priority[row]) is None else own for row in rows),
        completed=tuple(
            None if (done := lines.completed[row]) is None else (done - zero) / unit for row in rows
        ),
        start=start,
        closed=_closed(orders.closed, start, unit) if start else (),
    )


@lru_cache(maxsize=8)
def limits_of(lines: Lines, notice: float | None, unit: str) -> tuple[float, float]:
    """The first release and the last due time, as the lines have them."""
    return min(_releases(lines, notice, unit)), max(lines.due)


def span_of(lines: Lines, notice: float | None, unit: str, hours: Spans) -> float:
    """With dates it is no less than its working weeks: Monday to Friday may be a whole one.

    Else a short book would ask for a weekly rate that its own orders never need.
    """
    first, last = limits_of(lines, notice, unit)
    if not lines.dated:
        return last - first

    def weeks_worked(time: float) -> float:
        weeks, minute = divmod(time / 60 + EPOCH.weekday() * DAY, WEEK)
        return weeks + sum(max(min(minute, b) - a, 0) for a, b in hours) / 60 / length(hours)

    return max(last - first, (weeks_worked(last) - weeks_worked(first)) * WEEK * 60) / SECONDS[unit]


def working_hours(patterns: Iterable[Sequence[str]]) -> Spans:
    """Those of anything that ever stops."""
    limited = [text for each in patterns if spans_of(each) != ALWAYS for text in each]
    return spans_of(limited)


def own_span(keys: ScenarioKeys) -> float:
    assert keys.orders and keys.orders.book
    owners = (*keys.machine, keys.load_unload, *keys.crew)
    hours = working_hours(each.hours for each in owners if each and each.hours)
    return span_of(keys.orders.book, keys.orders.notice, keys.time_unit, hours)


def totals_of(lines: Lines, names: Sequence[str], counts: bool = False) -> list[int]:
    """The quantity that is ordered of each of these parts, or the `counts` of their orders."""
    lookup, found = Lookup(names), [0] * len(names)
    for name, amount in (lines.counts if counts else lines.totals).items():
        if (at := lookup.find(name)) is not None:
            found[at] += amount
    return found


def mean_sizes(keys: ScenarioKeys) -> dict[str, float]:
    """The parts in an order, by the part's name, unless the design's batch decides that."""
    if not (orders := keys.orders):
        return {}
    if not (lines := orders.book):
        sizes = ((p.name, p.order_size or orders.size or _load(p, keys)) for p in keys.part)
        return {name: float(size) for name, size in sizes if size}
    names, wanted = [part.name for part in keys.part], _wanted(keys)
    found = zip(names, shares(keys), totals_of(lines, names, counts=True), strict=True)
    return {name: max(wanted * share / (count or 1), 1.0) for name, share, count in found}


def _load(part: Part, keys: ScenarioKeys) -> int | None:
    others = keys.transport.alternative if keys.transport else ()
    pallets = [keys.pallet, *(each.pallet for each in others if each.pallet)]
    is_single = all((each.max_batch or 1) == 1 for each in pallets)
    return next(iter(part.clampings.values())).per_pallet or (1 if is_single else None)


def _wanted(keys: ScenarioKeys) -> float:
    """The parts that the demand comes to over the book's span."""
    return keys.demand.parts * own_span(keys) / keys.demand.period


def _releases(lines: Lines, notice: float | None, unit: str) -> list[float]:
    """Where a line has none it is the notice before its due time, and never before time 0."""
    ahead = (notice or 0.0) * (SECONDS[unit] if lines.dated else 1.0)
    pairs = zip(lines.release, lines.due, strict=True)
    return [max(due - ahead, 0.0) if release is None else release for release, due in pairs]


def _scaled(lines: Lines, index: dict[str, int], wanted: Sequence[float]) -> list[int]:
    """Each part's quantities in proportion, with the rounding carried to the next one due."""
    ordered: Counter[int] = Counter()
    for name, at in index.items():
        ordered[at] += lines.totals[name]
    # Rounded, so that a case of half the demand is not a hair under half.
    factors = {at: float(f"{wanted[at] / total:.12g}") for at, total in ordered.items()}
    found, so_far, given = [0] * len(lines), [0] * len(wanted), [0] * len(wanted)
    rows = [row for row, part in enumerate(lines.part) if part in index]
    for row in sorted(rows, key=lines.due.__getitem__):
        at = index[lines.part[row]]
        so_far[at] += lines.quantity[row]
        found[row] = math.floor(so_far[at] * factors[at] + 0.5) - given[at]
        given[at] += found[row]
    for row in () if any(found) else rows[:1]:  # a book is never empty
        found[row] = 1
    return found


def _closed(spans: Sequence[str], start: date, unit: float) -> tuple[tuple[float, float], ...]:
    merged: list[tuple[int, int]] = []
    for first, last in sorted(map(closed_days, spans)):
        begin, end = max((first - start).days, 0), (last - start).days + 1
        if merged and begin <= merged[-1][1]:
            begin, end = merged[-1][0], max(merged.pop()[1], end)
        if end > 0:
            merged.append((begin, end))
    day = SECONDS["d"] / unit
    return tuple((begin * day, end * day) for begin, end in merged)
