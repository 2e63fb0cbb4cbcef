"""A book's months, as tables and plots state them."""

from workbench.results.delivery import long_unit
from workbench.results.format import Capacity, Month
from workbench.results.phrases import counted, duration, number, percent
from workbench.results.view import ResultView


def is_dated(view: ResultView) -> bool:
    return any("-" in month["month"] for month in view.data.get("months", [])[:1])


def order_unit(view: ResultView) -> tuple[str, float]:
    return long_unit(view.unit, is_dated(view))


def name_of(month: Month) -> str:
    return month["month"] if "-" in month["month"] else f"month {month['month']}"


def month_at(view: ResultView, time: float) -> Month:
    months = view.data["months"]
    return next((month for month in months if time < month["end"]), months[-1])


def on_length(view: ResultView) -> str:
    """Empty where they are the calendar's."""
    if is_dated(view):
        return ""
    first, period = view.data["months"][0], view.scenario["demand"]["period"]
    periods = round((length := first["end"] - first["start"]) / period, 6)
    said = duration(length, view.unit) if periods % 1 else counted(int(periods), "period")
    return f" The book has no dates, so a month is {said}."


def peak(view: ResultView, name: str) -> tuple[float, Month]:
    """The most machines of a type that any month keeps busy."""
    month = max(view.data["months"], key=lambda each: each["busy"][name] or 0.0)
    return month["busy"][name] or 0.0, month


def limits(capacity: Capacity) -> dict[str, int]:
    found = {
        "in the design": capacity.get("machines"),
        "owned": capacity.get("owned"),
        "allowed": capacity.get("allowed"),
    }
    return {name: count for name, count in found.items() if count}


def by_pressure(view: ResultView) -> list[Capacity]:
    """The types with the highest peak for their machines first, and then those with no limit."""

    def pressure(capacity: Capacity) -> tuple[float, float]:
        busy, counts = peak(view, capacity["name"])[0], limits(capacity).values()
        return busy / min(counts) if counts else 0.0, busy

    return sorted(view.data.get("capacity", []), key=pressure, reverse=True)


def on_load(view: ResultView) -> str:
    tightest = by_pressure(view)[0]
    name, (busy, month) = tightest["name"], peak(view, tightest["name"])
    said = f"The peak for {name} is {name_of(month)}, which keeps {number(round(busy, 2))} busy"
    if not limits(tightest):
        return f"{said}."
    what, count = min(limits(tightest).items(), key=lambda pair: pair[1])
    said += f": {percent(busy / count)} of the {count:,} {what}."
    if over := sum((each["busy"][name] or 0.0) > count for each in view.data["months"]):
        said += f" It has more work than that in {counted(over, 'month')}."
    return said
