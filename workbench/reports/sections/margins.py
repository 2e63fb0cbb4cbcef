"""How far each input may be off, and what would widen the tightest margins."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.reports.blocks import Block, Bullets, Figure, Grid, Medium, Plot, Row, labelled
from workbench.results.format import WANTED, Margin
from workbench.results.labels import Label
from workbench.results.phrases import margin_of, percent
from workbench.results.view import ResultView

_BRIEF_ROWS = 8
_AT_A_GLANCE = ("Input", "Change", "Nearest", "Farthest", "Basis")


def tightest(view: ResultView) -> Iterator[Figure]:
    """For the opening. Demand is nearly always the tightest, so the next is named too."""
    if not (stress := view.data.get("stress")):
        return
    first, *rest = view.data["margins"]
    if stress["verdict"] != "meets":
        shown = "none shown" if stress["verdict"] == "marginal" else "none"
        yield Figure("Tightest margin", "text", shown, "by the stress test's long runs")
    elif first["change"] is not None:
        remark = _named(first)
        if rest and (second := rest[0]["change"]) is not None:
            remark += f"; then {_named(rest[0])}, {margin_of(second)}"
        yield Figure("Tightest margin", "difference", first["change"], remark)


def _named(margin: Margin) -> str:
    return margin["name"] + ("" if margin.get("checked") else " (estimate)")


def margins(view: ResultView) -> Iterator[Block]:
    if not (stress := view.data.get("stress")):
        return
    found, holds = view.data["margins"], stress["holds"]
    title = "The margin of each input" if holds else "The change that each input would need"
    start = f"{view.rate(stress['throughput'])} parts a period"
    if "on_time" in stress:
        start = f"{percent(stress['on_time'], 1)} of the orders on time"
    note = (
        f"Each input changes alone, until the design {'no longer' if holds else 'just'}"
        f" {view.aim.does}. It starts from {start}. Nearest and"
        f" farthest bound the {view.confidence} interval for chance in the simulation. A checked"
        " change was simulated in long runs, and an estimate only in short ones."
    )
    if any(map(_is_share, found)):
        note += " A share's change is relative: from 40\xa0% to 42\xa0% of the mix is +5\xa0%."
    if any(each["input"].endswith(".scrap") for each in found):
        note += " A change in scrap is relative: from 4\xa0% to 5\xa0% is +25\xa0%."
    rows = (_row(view, each, "no limit" if holds else "none found") for each in found)
    grid = Grid.of(title, rows, note, sheet="Margins", media=Medium.WORKBOOK)
    figures = [at for at, (heading, _) in enumerate(grid.columns) if heading in _AT_A_GLANCE]
    brief = replace(grid.only(figures).first(_BRIEF_ROWS), media=Medium.BRIEF)
    yield from (Plot("margins"), brief, _purchases(found), grid)
    yield replace(grid.only([*figures, -1]), media=Medium.VERBOSE | Medium.PAGE)
    if stress["summary"] not in view.data["summary"]:  # on the page, it is the plot's caption
        yield Bullets("What the stress test found", [stress["summary"]], Medium.ALL & ~Medium.PAGE)


def _row(view: ResultView, margin: Margin, unlimited: str) -> Row:
    said = f"{margin['input']} = {margin['value']:,.5g}"
    if (breaks_at := margin["breaks_at"]) is None:
        said += f"; tested to {margin_of(margin['tested_to'])}"
    else:
        said += f"; the design just {view.aim.does} at {breaks_at:,.5g}"
    row = labelled(Margin, {**margin, "change": unlimited} if breaks_at is None else margin)
    basis = "checked" if margin.get("checked") else "estimate"
    row[Label("Basis", "text")] = None if breaks_at is None else basis
    if _is_share(margin):
        share = margin["value"] / sum(part.get("mix", 1) for part in view.scenario["part"])
        then = None if margin["change"] is None else share * (1 + margin["change"])
        row |= {
            Label("Share of the mix", "share"): share,
            Label(f"Share that just {view.aim.does}", "share"): then,
        }
        met = "" if then is None else f", and the design just {view.aim.does} at {percent(then, 1)}"
        said = f"It is {percent(share, 1)} of the mix{met}. As a weight, not a percentage: {said}"
    return row | {Label("In words", "prose"): said}


def _is_share(margin: Margin) -> bool:
    return margin["input"].endswith(".mix")


def _purchases(found: list[Margin]) -> Grid:
    rows = []
    for each in (each for each in found if "purchase" in each):
        bought = each["purchase"]
        what = (bought["adds"] or "Nothing") if bought else "None found"
        rows.append([each["name"], bought["extra_cost"] if bought else None, what])
    return Grid(
        f"What buys a margin of {percent(WANTED)}",
        [("Input", "text"), ("Extra cost a year", "money"), ("Purchase", "prose")],
        rows,
        "The cheapest addition found for each input alone, in short runs. It is not confirmed.",
        sheet="Wider margins",
        media=Medium.ALL,
    )
