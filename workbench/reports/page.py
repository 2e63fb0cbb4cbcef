"""HTML: the report as a page that stands alone or as a notebook's fragment, and the handouts."""

import base64
import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from workbench.reports.blocks import Medium, shown
from workbench.reports.contents import report_of
from workbench.reports.dates import today
from workbench.reports.handouts.board import for_board
from workbench.reports.handouts.vendor import for_vendor
from workbench.reports.replay.clock import SPEEDS
from workbench.reports.replay.tracks import TICKS
from workbench.reports.sections.fits import MOST_PLOTTED
from workbench.results.format import ResultData
from workbench.results.labels import WORDS
from workbench.results.phrases import open_questions, printable
from workbench.results.states import STATES
from workbench.results.view import ResultView

_COMMAND = re.compile(r"`(fms [a-z]+)`")
_GROUP_ID = re.compile(r'<g id="[^"]*"')
_PATH = re.compile(r'<path d="[^"]*"')
_EXCESS_DIGITS = re.compile(r"(\.\d\d)\d+")


@dataclass(frozen=True)
class _Picture:
    name: str
    title: str
    subject: str
    caption: str
    svg: Markup


def as_page(result: ResultData) -> str:
    from workbench.plots.catalogue import charts  # a notebook's fragment needs no matplotlib

    pictures = defaultdict(list)
    for name, chart in charts(result, MOST_PLOTTED):
        svg = _inline(chart.as_svg(name, heading=False).decode(), name)
        plot = re.sub(r"-\d.*", "", name)  # the plots of one kind are numbered: "fit-1-mill"
        pictures[plot].append(_Picture(name, chart.title, chart.subject, chart.caption, svg))
    values = {"most_rows": 120, "pictures": pictures, **_replay(result)}
    return _render("page.html", result, Medium.PAGE, **values)


def as_fragment(result: ResultData) -> str:
    """It takes its colours and fonts from the notebook."""
    return _render("notebook.html", result, Medium.BRIEF, most_rows=30)


def as_handout(result: ResultData, audience: str) -> str:
    write = {"board": for_board, "vendor": for_vendor}[audience]
    return _TEMPLATES.get_template("handout.html").render(page=write(ResultView(result)))


def templates_with(package: str) -> Environment:
    """Another package's templates, which may use the report's blocks and are escaped as it is."""
    return _TEMPLATES.overlay(loader=ChoiceLoader([PackageLoader(package), _OURS]))


def _render(template: str, result: ResultData, medium: Medium, **values: Any) -> str:
    report = report_of(result, medium)
    in_words = partial(shown, view=report.view)
    return _TEMPLATES.get_template(template).render(report=report, shown=in_words, **values)


def _replay(result: ResultData) -> dict[str, Any]:
    """The page's security policy names its one script by a hash, so that no other can run."""
    from workbench.reports.replay.scene import scene_of  # nor does the fragment need numpy

    script = _TEMPLATES.get_template("replay.js").render()
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return {"scene": scene_of(result), "script": Markup(script), "script_hash": f"sha256-{digest}"}


def _inline(svg: str, name: str) -> Markup:
    # The page gives the size. The ids of groups would repeat from one figure to the next.
    box = svg[svg.index("viewBox=") :].split('"')[1]
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    body = _PATH.sub(lambda path: _compact(path[0]), _GROUP_ID.sub("<g", body))
    opening = Markup('<svg viewBox="{}" role="img" aria-labelledby="{}-title">').format(box, name)
    return opening + Markup(body)


def _compact(path: str) -> str:
    return _EXCESS_DIGITS.sub(r"\1", path).replace(" \n", " ")


def _text(value: object) -> Markup:
    """The one way by which text gets into a template."""
    return value if isinstance(value, Markup) else escape(printable(str(value)))


def _sentence(text: str) -> Markup:
    """Escaped, with our own commands set as code."""
    escaped = str(_text(text)).replace(" %", "\xa0%")
    return Markup(_COMMAND.sub(r"<code>\1</code>", escaped))


_OURS = PackageLoader("workbench.reports")
_TEMPLATES = Environment(
    loader=_OURS,
    autoescape=True,
    finalize=_text,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals.update(SPEEDS=SPEEDS, STATES=STATES, TICKS=TICKS, open_questions=open_questions)
_TEMPLATES.globals["today"] = today
_TEMPLATES.filters["sentence"] = _sentence
_TEMPLATES.filters["align"] = lambda style: "text" if style in WORDS else style
_TEMPLATES.tests["a"] = lambda block, kind: type(block).__name__ == kind
