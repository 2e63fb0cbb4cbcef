"""The margins as a tornado, with the tightest at the top."""

from workbench.plots.chart import Chart, Source, bars, drawing, lacking, pitch_for
from workbench.plots.style import AMBER, INK, MUTED, PALE, SKY, block
from workbench.results.format import WANTED, Margin
from workbench.results.phrases import margin_of, percent

_MOST_ROWS = 24
_EDGE = 0.5
"""A bar is cut off at this change, so that the tight ones can still be seen."""


def plot_margins(result: Source) -> Chart:
    """How far each input may be off before the design stops meeting demand."""
    with drawing(result) as view:
        stress, design = view.data.get("stress"), view.chosen
        if not stress or not design:
            raise lacking("margins", "Use a result of stress, or of study with stress=True.")
        margins, holds = view.data["margins"][:_MOST_ROWS], stress["holds"]
        colours = [_colour(each, holds) for each in margins]
        words = {
            AMBER: f"Under {percent(WANTED)}" if holds else "Change needed",
            SKY: f"{percent(WANTED)} or more",
            PALE: "No limit found",
        }
        key = {said: block(colour) for colour, said in words.items() if colour in colours}
        key[f"{view.confidence} interval"] = {"color": INK, "lw": 1.2}
        rest, pitch = len(view.data["margins"][_MOST_ROWS:]), pitch_for(len(margins))
        chart = Chart(
            "How far each input may be off" if holds else f"What would make it {view.aim.do}",
            view.subject(design),
            stress["summary"] + (f" The {rest} widest margins are not drawn." if rest else ""),
            pitch * len(margins),
            key,
        )
        ends = [m["tested_to"] * holds if m["change"] is None else m["change"] for m in margins]
        unbroken = "no limit" if holds else "none"
        notes = [_note(each) or unbroken for each in margins]
        cut = " (long bars are cut)" if max(map(abs, ends)) > _EDGE else ""
        across = f"Change in the input, %{cut}"
        with chart.rows([each["name"] for each in margins], notes, across) as axes:
            for colour in words:
                spans = [
                    (row, 0.0, _cut(end)) for row, end in enumerate(ends) if colours[row] == colour
                ]
                bars(axes, spans, colour, 0.62 * pitch)
            doubts = [
                (row, _cut(each["nearest"] or 0.0), _cut(each["farthest"] or 0.0))
                for row, each in enumerate(margins)
            ]
            bars(axes, doubts, INK, 1.2)
            axes.axvline(0, color=MUTED, lw=0.8)
        return chart


def _note(margin: Margin) -> str | None:
    if margin["change"] is None:
        return None
    return ("" if margin.get("checked") else "estimate ") + margin_of(margin["change"])


def _colour(margin: Margin, holds: bool) -> str:
    if not holds:
        return AMBER
    if margin["change"] is None:
        return PALE
    return SKY if abs(margin["change"]) >= WANTED else AMBER


def _cut(change: float) -> float:
    return 100 * min(max(change, -_EDGE), _EDGE)
