"""What a planner asks: which orders are late, when and why, and what better would cost."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from workbench.reports.blocks import Block, Grid, Medium, Plot, Row, labelled
from workbench.results import format as keys
from workbench.results.delivery import asked, delivered
from workbench.results.labels import Label, labels
from workbench.results.months import by_pressure, limits, on_length, on_load, order_unit
from workbench.results.phrases import joined, percent
from workbench.results.view import ResultView, measured

_LATEST, _BRIEF_TYPES, _PAGE_TYPES = 10, 3, 4
_SHOWN = Medium.VERBOSE | Medium.PAGE
_SPANS = ("flow_time", "tardiness", "waited")
_ON_WAITS = (
    "An order waits for a pallet until its last load starts, behind other orders and its own loads."
    " More pallets may not shorten that: look at its longest queue on the floor. Waits include"
    " breakdowns and closed hours."
)


def delivery(view: ResultView) -> Iterator[Block]:
    yield from _hopeless(view)
    yield Plot("share-costs")
    yield from _share_costs(view)
    yield Plot("on-time")
    yield Plot("backlog")
    yield Plot("month-loads")
    if "months" in view.data:
        yield from _months(view)
    if view.chosen and (found := delivered(measured(view.chosen))):
        yield _parts(view, found)
    if "orders" in view.data:
        yield from _orders(view)


def _row(view: ResultView, kind: type, record: Mapping[str, Any]) -> Row:
    """With dates as text, and an order's times in days or hours."""
    (unit, size), row = order_unit(view), Row()
    for key, label in labels(kind).items():
        value = record.get(key)
        if key in _SPANS:
            label, value = (
                Label(f"{label.heading} ({unit})", "number"),
                value and round(value / size, 2),
            )
        elif label.style == "time" and isinstance(record["due"], str):
            label = label._replace(style="text")
        elif label.style == "time":
            label, value = (
                Label(f"{label.heading} ({view.unit})", "exact"),
                value and round(value, 1),
            )
        row[label] = value
    return row


def _hopeless(view: ResultView) -> Iterator[Grid]:
    if not (found := view.data.get("hopeless")):
        return
    note = (
        "The earliest is with mean times, a machine for every pallet load, and no moves or set-ups."
        " Release them sooner, or agree a later date: more machines cannot help."
    )
    rows = (_row(view, keys.HopelessOrder, each) for each in found["orders"])
    grid = Grid.of("Orders that cannot be on time", rows, note, sheet="Cannot be on time")
    yield grid
    if view.data["command"] == "check":
        yield replace(grid.first(_LATEST), media=Medium.BRIEF)


def _share_costs(view: ResultView) -> Iterator[Grid]:
    found = view.data["tuning"].get("by_share", []) if "tuning" in view.data else []
    if not (found and (tuned := view.data.get("tuned"))):
        return
    rows = []
    for each in found:
        row, is_own = labelled(keys.ShareCost, each), each["share"] == view.on_time
        row[labels(keys.ShareCost)["share"]] = asked(each["share"])
        row[labels(keys.ShareCost)["equipment"]] = each["equipment"] or "None was found"
        extra = None if each["cost"] is None or is_own else each["cost"] - tuned["cost"]
        sign = "−" if extra and extra < 0 else "+"
        rows.append(row | {Label("Difference", "money"): extra and sign + view.money(abs(extra))})
    note = (
        "Only the design for the share asked is confirmed. To confirm another, set demand.on_time."
    )
    if not view.data["tuning"]["confirmed"]:
        note = "None of these is confirmed."
    if "hopeless" in view.data:
        note += " Each share is asked of the orders that can be on time, and simulated over all."
    marked = [each["share"] for each in found].index(view.on_time or 0.0)
    title = "What each share on time costs"
    yield Grid.of(title, rows, note, marked=marked, sheet="Cost of being on time", media=Medium.ALL)


def _months(view: ResultView) -> Iterator[Grid]:
    months, types = view.data["months"], by_pressure(view)
    is_check = view.data["command"] == "check"

    def grid(most: int, media: Medium, left_out: tuple[str, ...] = ()) -> Grid:
        shown = [each for each in view.data["capacity"] if each in types[:most]]
        rows = [
            _row(view, keys.Month, {key: x for key, x in month.items() if key not in left_out})
            | {Label(f"{x['name']} busy", "number"): _busy(month, x["name"]) for x in shown}
            for month in months
        ]
        counts = [
            f"{each['name']} has {joined([f'{n:,} {what}' for what, n in limits(each).items()])}"
            for each in shown
            if limits(each)
        ]
        note = (
            "Busy is the number of machines that the month's work takes, with each order's spread"
            f" over the open hours from its release to its due time.{on_length(view)}"
        )
        if is_check:
            note += "".join(f" {each}." for each in counts)
        else:
            note += f" The design has {joined([_machines(each) for each in shown])}."
        note += f" {on_load(view)}"
        note += " The workbook has every type." if types[most:] else ""
        title = "The load by month" if is_check else "Month by month"
        return Grid.of(title, rows, note, sheet="Months", media=media)

    yield grid(len(types), Medium.WORKBOOK)
    yield grid(_PAGE_TYPES, _SHOWN)
    if view.data["command"] in ("check", "simulate"):
        yield grid(_BRIEF_TYPES, Medium.BRIEF, () if is_check else ("parts", "flow_time"))


def _machines(capacity: keys.Capacity) -> str:
    return f"{capacity['machines']:,} {capacity['name']}"


def _busy(month: keys.Month, name: str) -> float | None:
    busy = month["busy"][name]
    return busy and round(busy, 2)


def _parts(view: ResultView, found: keys.Delivery) -> Grid:
    rows: Iterator[Row] = (
        {
            Label("Part", "text"): part["name"],
            Label("Of the orders", "share"): part["share"],
            **_row(view, keys.OrderFlow, part),
        }
        for part in sorted(found["parts"], key=lambda each: each["on_time"])
    )
    note = f"Times are means over all of a part's orders, on time or not. {_ON_WAITS}"
    return Grid.of("On time by part", rows, note)


def _orders(view: ResultView) -> Iterator[Grid]:
    orders = view.data["orders"]
    note = f"Each is the mean of the runs, and On time is the share of them. {_ON_WAITS}"
    late = sorted((each for each in orders if each["tardiness"]), key=lambda x: -x["tardiness"])
    left_out = ("release", "done", "completed", "flow_time")
    rows = (
        _row(view, keys.Order, {key: value for key, value in each.items() if key not in left_out})
        for each in late[:_LATEST]
    )
    yield Grid.of("The latest orders", rows, f"{note} The workbook has every order.")
    rows = (_row(view, keys.Order, each) for each in orders)
    yield Grid.of("Every order", rows, note, sheet="Orders done", media=Medium.WORKBOOK)


def past(view: ResultView) -> Iterator[Block]:
    if not (found := view.data.get("past")):
        return
    (unit, size), rows = order_unit(view), list[Row]()
    unit = "hours" if unit == "h" else unit
    for month in (*found["months"], found["whole"]):
        share, time = month["on_time"], month["flow_time"]
        off = [name for name, x in (("share", share), ("time", time)) if x["differs"]]
        rows.append(
            {
                Label("Month", "text"): month["month"].capitalize(),
                Label("Orders", "count"): month["orders"],
                Label("On time, real", "share"): share["real"],
                Label("On time, model", "share"): share["simulated"],
                Label(f"{unit.capitalize()}, real", "number"): time["real"] / size,
                Label(f"{unit.capitalize()}, model", "number"): time["simulated"] / size,
                Label("Differs", "text"): "both" if off[1:] else joined(off),
            }
        )
    note = (
        f"The completed orders by the month they were due, and their mean {unit} from release to"
        f" done.{on_length(view)} A figure"
        f" differs if the past stands out from {found['runs']} runs of the whole book, and by more"
        " than 5 points of the share or a tenth of the time. A true model is said to differ"
        f" anywhere with a chance of at most {percent(found['error_rate'])}."
    )
    yield Plot("past")
    title = "The past against the simulation"
    yield Grid.of(title, rows, note, total=True, sheet="The past", media=Medium.ALL)
