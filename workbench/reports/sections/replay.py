"""The words around the replay: which stretch it is, and how far the picture can be trusted."""

from collections.abc import Iterator

from workbench.reports.blocks import Animation, Block
from workbench.results.format import Candidate, Replay
from workbench.results.months import month_at, name_of
from workbench.results.phrases import IN_HOURS, WEEK, number
from workbench.results.view import ResultView


def replay(view: ResultView) -> Iterator[Block]:
    if (log := view.data.get("replay")) and (design := view.chosen):
        stretch = _stretch(log["length"] * IN_HOURS[view.unit])
        locks = design["simulated"]["deadlock"]
        title = f"The last {stretch} before the deadlock" if locks else f"{stretch} on the floor"
        caption = " ".join(_caption(view, design, log))
        yield Animation(title[0].upper() + title[1:], view.subject(design), caption)


def _stretch(hours: float) -> str:
    if round(hours, 2) == WEEK:
        return "seven days"
    value, unit = (hours, "h") if hours >= 1 else (60 * hours, "min")
    return f"{number(round(value, 1))}\xa0{unit}"


def _caption(view: ResultView, design: Candidate, log: Replay) -> Iterator[str]:
    if design["simulated"]["deadlock"]:
        yield "This is the replication that locked. At its end, the stations that jam are outlined."
    elif "backlog" in view.data:
        month = name_of(month_at(view, log["start"] + log["length"] / 2))
        yield f"This is one run at its busiest, in {month}: it illustrates, and proves nothing."
    else:
        yield "This is one replication, after its warm-up: it illustrates, and proves nothing."
    if design["simulated"].get("cases"):
        yield "It has the usual mix of parts, and not that of another demand case."
    if log["travel"]:
        yield "Stations that are near each other in the layout are drawn so, but not to scale."
    elif design["design"]["vehicles"]:
        yield "With no layout, the stations stand in order and vehicles jump to their next pallet."
    else:
        yield "With no layout, the stations stand in order."
    yield "A long queue is drawn in part, and its number counts all of it."
