"""Mistakes in orders, and the notes that they get."""

import math
from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import lru_cache
from itertools import islice
from statistics import median

from workbench.results.phrases import duration
from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.document import Document
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key, given_keys
from workbench.scenario.keys.lines import EPOCH, Lines
from workbench.scenario.keys.orders import Orders, closed_days, days_in
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.keys.values import shown
from workbench.scenario.questions import Answer, ask
from workbench.scenario.resolved.cases import TRACE, shares
from workbench.scenario.resolved.defaults import Resolved
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.orders import limits_of, own_span, totals_of
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion
from workbench.tables.values.durations import SECONDS

_MOST_LISTED = 20
_NOTICE = ("orders", "notice")
_YEAR = 365.25 * SECONDS["d"]
_NEEDS_HOURS = (
    "The orders have dates, so the plant needs its working hours. Give the machines or a crew hours"
    ' such as "Mon-Fri 06:00-22:00", or "always".'
)

Fault = tuple[int, str, str]
"""A line's index, the column at fault, and what is wrong."""


def line_faults(lines: Lines, parts: Sequence[str]) -> Iterator[Fault]:
    """A name that is wrong in a thousand lines is still one mistake."""
    lookup = Lookup(parts)
    unknown = [name for name in lines.counts if lookup.find(name) is None]
    for name in unknown[:_MOST_LISTED]:
        said = f"There is no part {quoted(name)}.{suggestion(name, parts)}"
        said += f" {lines.counts[name]:,} lines name it." if lines.counts[name] > 1 else ""
        if name == unknown[0] and unknown[1:]:
            said += f" {len(unknown):,} parts are unknown in all."
        yield lines.part.index(name), "part", f"{said} Correct the name, or add its route."
    yield from _time_faults(lines)


@lru_cache(maxsize=4)
def _time_faults(lines: Lines) -> list[Fault]:
    pairs = enumerate(zip(lines.release, lines.due, strict=True))
    early = ((row, begin, due) for row, (begin, due) in pairs if begin is not None and due <= begin)
    found = [
        (
            row,
            "due",
            f"This order is due at {lines.written(due, 'due')}, which is not after its release at"
            f" {lines.written(begin, 'release')}. Correct one of them.",
        )
        for row, begin, due in islice(early, _MOST_LISTED)
    ]
    middle, far = median(lines.due), limits.BOOK_YEARS * _YEAR
    for column in ("release", "due") if lines.dated else ():
        times = enumerate(getattr(lines, column))
        strays = ((row, t) for row, t in times if t is not None and abs(t - middle) > far)
        found += [
            (
                row,
                column,
                f"{lines.written(time, column)} is more than {limits.BOOK_YEARS} years from the"
                " book's other dates. Give the real date, or delete the row.",
            )
            for row, time in islice(strays, _MOST_LISTED)
        ]
    return found


def order_conflicts(plant: Resolved) -> Iterator[Conflict]:
    keys, orders = plant.keys, plant.keys.orders
    if orders is None:
        needs: list[Key] = [("demand", "on_time")] if keys.demand.on_time else []
        if keys.rules and keys.rules.queues in ("due", "priority"):
            needs.append(("rules", "queues"))
        for key in needs:
            message = f"{'.'.join(map(str, key))} needs orders. Add a stream or a book of them."
            yield Conflict(key, message, far=("orders",))
        return
    lines = orders.book
    if orders.closed and not (lines and lines.dated):
        message = "Closed days need a book with dates. Remove them, or give the book dates."
        yield Conflict(("orders", "closed"), message, far=("lines",))
    if lines:
        yield from _book_conflicts(lines, keys)
        if lines.dated and not gives_hours(plant.keys):
            yield Conflict(("machine", 0, "hours"), _NEEDS_HOURS, far=("hours", "crew"))
    elif keys.demand.on_time and not orders.notice:
        message = 'Orders cannot be on time with no notice. Give one, as in orders.notice = "10 d".'
        yield Conflict(_NOTICE, message, far=("lines",))
    elif keys.demand.on_time == 1:
        message = "In a stream that never ends, some order is late. Ask for less than 100 %."
        yield Conflict(("demand", "on_time"), message, far=("lines",))


def gives_hours(keys: ScenarioKeys) -> bool:
    """Whether times are known to be clock times: "always" says so too."""
    return any(about.heading == "hours" for about, _ in given_keys(keys))


def _book_conflicts(lines: Lines, keys: ScenarioKeys) -> Iterator[Conflict]:
    names = [part.name for part in keys.part]
    totals = totals_of(lines, names)
    for at, case in enumerate([None, *keys.demand.case]):
        found = zip(names, shares(keys, case), totals, strict=True)
        if extra := [name for name, share, total in found if share > 2 * TRACE and not total]:
            whose = f"The mix of {quoted(case.name)}" if case else "The mix"
            message = (
                f"{whose} has {listing(extra, 5)}, for which the book has no order to scale. Add"
                " orders, or give a share of 0."
            )
            key = ("demand", "case", at - 1, "mix") if case else ("part", names.index(extra[0]))
            yield Conflict(key, message, far=("mix", "name", "part", "parts"))
            break


def ask_about_days(keys: ScenarioKeys, document: Document) -> None:
    """With no hours all time is working time, and nothing says how much of it makes a day."""
    written = document.get(_NOTICE)
    if (days := days_in(written)) and not gives_hours(keys):
        hours = f"{24 * days:g} h"
        ask(
            document,
            document.place(_NOTICE),
            f"The plant has no hours, so a notice of {shown(written)} is read as {hours} of work,"
            " at 24 h a day.",
            Answer("To confirm that, or to put the working hours in its place", _NOTICE, hours),
        )


def order_notes(plant: Resolved) -> Iterator[str]:
    keys, orders = plant.keys, plant.keys.orders
    lines = orders and orders.book
    if (sized := [part.name for part in keys.part if part.order_size]) and (lines or not orders):
        yield f"With no stream of orders, an order_size has no effect: {listing(sized, 5)}."
    if not orders:
        if keys.rules and keys.rules.release:
            yield "With no orders, rules.release has no effect."
        return
    if keys.demand.open_orders:
        yield "With orders, demand.open_orders has no effect."
    if not keys.demand.on_time:
        yield "With no demand.on_time, a design need only keep up with the orders, however late."
    for name in ("release", "queues"):
        rule = getattr(keys.rules, name, None)
        if rule == "priority" and not (lines and lines.has("priority")):
            yield f"No order has a priority, so rules.{name} takes them as they come."
        if rule == "due" and not (lines or orders.notice):
            yield f"With no notice no order is due, so rules.{name} takes them as they come."
    if orders.notice_factor and not (lines or orders.notice):
        yield "With no notice, orders.notice_factor has no effect."
    if lines:
        yield from _book_notes(lines, orders, keys)


def _book_notes(lines: Lines, orders: Orders, keys: ScenarioKeys) -> Iterator[str]:
    unit, demand, total = keys.time_unit, keys.demand, lines.totals.total()
    first, last = limits_of(lines, orders.notice, unit)
    span, tail = own_span(keys), "" if lines.dated else f" {unit}"
    own = total * demand.period / span
    yield (
        f"The book has {len(lines):,} order{'s' if len(lines) > 1 else ''} for {total:,} parts."
        f" From its first release, at {lines.written(first, 'release')}{tail}, to its last due"
        f" time, at {lines.written(last, 'due')}{tail}, that is {own:,.5g} parts in a period of"
        f" {duration(demand.period, unit)}."
    )
    pairs = zip(shares(keys), totals_of(lines, [part.name for part in keys.part]), strict=True)
    if not math.isclose(own, demand.parts):
        yield (
            f"The book is scaled by {demand.parts / own:.4g}, to a demand.parts of"
            f" {demand.parts:,.5g}."
        )
    if not all(math.isclose(share, each / total, abs_tol=1e-9) for share, each in pairs):
        yield "The mix is not the book's own, so each part's orders are scaled to its share."
    if orders.notice and None not in lines.release:
        yield "Every order has its release, so orders.notice has no effect."
    rules = (getattr(keys.rules, name, None) for name in ("release", "queues"))
    if len(set(lines.priority)) > 1 and "priority" not in rules:
        yield 'The orders\' priorities have no effect unless a rule is "priority".'
    done = zip(lines.release, lines.completed, strict=True)
    if early := [end for begin, end in done if begin and end is not None and end < begin]:
        yield f"{len(early):,} orders were completed before their release. Check those dates."
    if lines.dated:
        begin = (EPOCH + timedelta(seconds=first)).date()
        end = (EPOCH + timedelta(seconds=last)).date()
        days = {text: closed_days(text) for text in orders.closed}
        if outside := [text for text, (a, b) in days.items() if b < begin or a > end]:
            yield f"These closed days lie outside the book's dates: {listing(outside, 5)}."
