"""A quote against what is needed: line by line, and in what each has to spare."""

from collections.abc import Iterator

from workbench.reports.blocks import Block, Bullets, Grid, Medium, Row, labelled
from workbench.reports.sections.decision import notes_on
from workbench.results.delivery import delivered
from workbench.results.format import Candidate, QuoteLine, Spare
from workbench.results.labels import Label, labels
from workbench.results.phrases import quantity
from workbench.results.purchases import capital_of
from workbench.results.quote import saving
from workbench.results.view import ResultView, measured

_ADVICE, _LABELS = Label("To do", "text"), labels(QuoteLine)
_SIMULATED = [Label(heading, "rate") for heading in ("Simulated", "Low", "High")]


def quote(view: ResultView) -> Iterator[Block]:
    if not (check := view.data.get("quote")):
        return
    quoted, lines = view.data["quoted"], view.data.get("against", [])
    if lines:
        yield _table(view, lines, Medium.DETAIL)
        yield _table(view, [*filter(_is_notable, lines)], Medium.BRIEF)
    tuned = view.data.get("tuned") if lines else None
    sides = {"The quote": quoted, **({"What is needed": tuned} if tuned else {})}
    yield Grid.of(
        "The quote in simulation",
        (_figures(view, name, design) for name, design in sides.items()),
        f"In {view.parts_a}, against a demand of {quantity(view.demand)}. Low and high bound an"
        f" interval of at least {view.confidence}.",
        sheet="Quote, simulated",
        media=Medium.ALL,
    )
    yield Bullets("Notes on the quote", notes_on(view, quoted), Medium.ALL)
    yield Grid.of(
        "What each has to spare",
        (labelled(Spare, each) for each in check["spare"]),
        "The share by which it beats each requirement in simulation. Below 0 it falls short.",
        sheet="Quote, to spare",
    )
    yield Bullets("From the quote to what is needed", check["changes"])


def _is_notable(line: QuoteLine) -> bool:
    return line["kind"] not in ("fixture", "tool") or line["quoted"] != line["needed"]


def _figures(view: ResultView, name: str, design: Candidate) -> Row:
    run = measured(design)
    figures = (run["throughput"], run["low"], run["high"]) if run else (None, None, None)
    return {
        Label("Design", "text"): name,
        Label("Cost a year", "money"): design["cost"],
        Label("Capital", "money"): capital_of(design) or None,
        **dict(zip(_SIMULATED, figures, strict=True)),
        Label("On time", "share"): found["on_time"] if (found := delivered(run)) else None,
        Label("Verdict", "verdict"): view.verdict(design),
    }


def _table(view: ResultView, lines: list[QuoteLine], media: Medium) -> Grid:
    has_prices = any("price" in line for line in lines)
    total = {"item": "Total", "cost": saving(view, "cost")}
    total |= {"capital": saving(view, "capital")} if has_prices else {}
    note = (
        "Make the changes together: only the whole of what is needed was confirmed. A saving below"
        " 0 is money to be added."
    )
    if any("owned" in line for line in lines):
        note += " What is quoted and needed comes on top of what is owned."
    if has_prices:
        note += " What is saved a year holds the annuity of the capital, so the two are not added."
    rows = [*map(_row, lines), labelled(QuoteLine, total)]
    title = "The quote against what is needed"
    return Grid.of(title, rows, note, total=True, sheet="Quote", media=media)


def _row(line: QuoteLine) -> Row:
    row, extra = labelled(QuoteLine, line), line["quoted"] - line["needed"]
    for key in ("quoted", "needed"):  # as a vendor counts
        row[_LABELS[key]] = line[key] - line.get("owned", 0)
    if not (extra and "price" in line):
        row[_LABELS["capital"]] = None
    if not (extra or line["cost"]):
        row[_LABELS["cost"]] = None
    advice = f"{'strike' if extra > 0 else 'add'} {abs(extra):,}"
    return row | {_ADVICE: advice if extra and line["kind"] != "wip" else None}
