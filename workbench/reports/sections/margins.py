"""How far each input may be off, and what would widen the tightest margins."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.reports.blocks import Block, Bullets, Figure, Grid, Medium, Plot, labelled
from workbench.results.format import WANTED, Margin
from workbench.results.labels import Label
from workbench.results.phrases import margin_of, percent
from workbench.results.view import ResultView

_AT_A_GLANCE = 8
_NAME, _RANGE, _KEY = Label("Input", "text"), Label("Range", "text"), Label("Key", "prose")


def tightest(view: ResultView) -> Iterator[Figure]:
    """For the opening. Demand is nearly always the tightest, so the next is named too."""
    if not (stress := view.data.get("stress")):
        return
    first, *rest = view.data["margins"]
    if stress["verdict"] != "meets":
        shown = "none shown" if stress["verdict"] == "marginal" else "none"
        yield Figure("Tightest margin", "text", shown, "see what the inputs would have to be")
    elif first["change"] is not None:
        after = [
            f"; then {each['name']}, {margin_of(each['change'])}"
            for each in rest[:1]
            if each["change"]
        ]
        yield Figure(
            "Tightest margin", "difference", first["change"], first["name"] + "".join(after)
        )


def margins(view: ResultView) -> Iterator[Block]:
    if not (stress := view.data.get("stress")):
        return
    found, holds = view.data["margins"], stress["holds"]
    title = "The margin of each input" if holds else "What each input would have to be"
    note = (
        f"Each input changes alone, until the design {'stops meeting' if holds else 'just meets'}"
        f" demand. It starts from {view.rate(stress['throughput'])} parts a period. The range is"
        f" the {view.confidence} interval for chance in the simulation."
    )
    worded = [_in_words(each, holds) for each in found]
    yield Plot("margins")
    brief = Grid.of(title, worded, note, media=Medium.BRIEF).only(range(3))
    if rest := len(found[_AT_A_GLANCE:]):
        brief = replace(
            brief, rows=brief.rows[:_AT_A_GLANCE], note=f"{note} The details have {rest} more."
        )
    yield brief
    yield _purchases(found)
    yield Grid.of(title, worded, note, media=Medium.VERBOSE | Medium.PAGE)
    rows = (labelled(Margin, each) for each in found)
    yield Grid.of(title, rows, note, sheet="Margins", media=Medium.WORKBOOK)
    if stress["summary"] not in view.data["summary"]:  # on the page, it is the plot's caption
        yield Bullets("What the stress test found", [stress["summary"]], Medium.ALL & ~Medium.PAGE)


def _in_words(margin: Margin, holds: bool) -> dict[Label, str | float | None]:
    change, nearest, farthest = margin["change"], margin["nearest"], margin["farthest"]
    key = f"{margin['input']} = {margin['value']:,.5g}"
    if change is None or nearest is None or farthest is None:
        said = "no limit" if holds else "never"
        span = f"tested to {margin_of(margin['tested_to'])}"
    else:
        ends = dict.fromkeys([margin_of(nearest), margin_of(farthest)])
        said, span = margin_of(change), " to ".join(ends)
        key += f"; just enough at {margin['breaks_at']:,.5g}"
    heading = Label("Margin" if holds else "Change needed", "text")
    return {_NAME: margin["name"], heading: said, _RANGE: span, _KEY: key}


def _purchases(found: list[Margin]) -> Grid:
    rows = []
    for each in (each for each in found if "purchase" in each):
        bought = each["purchase"]
        what = (bought["adds"] or "Nothing") if bought else "None found"
        rows.append([each["name"], bought["extra_cost"] if bought else None, what])
    return Grid(
        f"What buys a margin of {percent(WANTED)}",
        [_NAME, ("Extra cost a year", "money"), ("Purchase", "prose")],
        rows,
        "The cheapest addition found for each input alone, in short runs. It is not confirmed.",
        sheet="Wider margins",
        media=Medium.ALL,
    )
