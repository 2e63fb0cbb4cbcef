"""A result as one HTML page: the decision, then the evidence, then what it rests on."""

import re
from dataclasses import dataclass

from markupsafe import Markup

from workbench.plots.candidates import MOST_DESIGNS
from workbench.plots.catalogue import charts
from workbench.plots.chart import Chart
from workbench.reports import decision, designs, findings, inputs
from workbench.reports.grid import Grid, filled
from workbench.reports.markup import render
from workbench.results.format import ResultData
from workbench.results.reading import Reading, printable

_MOST_FITS, _MOST_ROWS, _MOST_PLACES = 12, 120, 10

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
    reading = Reading(result)
    pictures = {name: _picture(name, chart) for name, chart in charts(result, _MOST_FITS)}
    tuning = result.get("tuning")
    return render(
        "page.html",
        reading,
        result=result,
        title=decision.title(reading),
        kind=decision.COMMANDS[result["command"]],
        decision=decision.decide(reading),
        figures=decision.key_figures(reading),
        opening=filled([designs.purchases(reading), findings.limits(reading)]),
        changes=tuning["changes"] if tuning else [],
        origin=(tuning and tuning["baseline"]) or 1,
        grounds=decision.grounds(reading),
        notes=decision.notes(reading) + _left_out(reading),
        sections=_sections(reading, pictures),
        pastes=[
            [printable(line) for line in fit["paste"].splitlines()]
            for fit in result.get("fits", [])
        ],
        inputs=[grid.first(_MOST_ROWS) for grid in filled(_inputs(reading))],
        assumptions=inputs.assumptions(reading),
        run=inputs.run(reading),
    )


def _sections(reading: Reading, pictures: dict[str, _Picture]) -> dict[str, list[_Picture | Grid]]:
    """Each heading with its plots and tables. What has no data is left out."""
    own = [reading.chosen] if reading.chosen else []
    plan: dict[str, list[str | Grid]] = {
        "Does it meet demand?": [
            "candidates",
            designs.candidates(reading, reading.leading(MOST_DESIGNS)),
            "pallets",
        ],
        "The design": [
            "design",
            "time-shares",
            designs.stations(reading, own),
            designs.buffers(reading),
            designs.parts(reading),
            designs.headroom(reading),
        ],
        "The cost": ["costs", "batches", findings.batches(reading)],
        "Can the queueing network be trusted here?": ["audit", findings.audit(reading)],
        "Tuning": ["tuning", findings.near_misses(reading)],
        "The sweep": ["sweep", findings.points(reading)],
        "The load": ["loads", findings.loads(reading)],
        "The fits": [
            findings.fits(reading),
            *(name for name in pictures if name.startswith("fit")),
            findings.rows_left_out(reading),
        ],
        "Inside the simulation": ["gantt", "warmup"],
    }
    sections: dict[str, list[_Picture | Grid]] = {}
    for heading, blocks in plan.items():
        for block in blocks:
            if isinstance(block, str) and block in pictures:
                sections.setdefault(heading, []).append(pictures[block])
            elif isinstance(block, Grid) and block.rows:
                sections.setdefault(heading, []).append(block.trimmed().first(_MOST_ROWS))
    return sections


def _inputs(reading: Reading) -> list[Grid]:
    small = [grid for grid in inputs.layouts(reading) if len(grid.rows) <= _MOST_PLACES]
    return [inputs.plant(reading), inputs.equipment(reading), inputs.products(reading), *small]


def _left_out(reading: Reading) -> list[str]:
    said = []
    if len(reading.data.get("fits", [])) > _MOST_FITS:
        said.append(f"The {_MOST_FITS} groups with the most times are plotted. --plots saves all.")
    if any(len(grid.rows) > _MOST_PLACES for grid in inputs.layouts(reading)):
        said.append("The layout is too large for this page. The workbook has it.")
    return said


def _picture(name: str, chart: Chart) -> _Picture:
    svg = chart.as_svg(name, heading=False).decode()
    # The page gives the size. The ids of groups would repeat from one figure to the next.
    box = svg[svg.index("viewBox=") :].split('"')[1]
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    body = _PATH.sub(lambda path: _compact(path[0]), _GROUP_ID.sub("<g", body))
    opening = Markup('<svg viewBox="{}" role="img" aria-labelledby="{}-title">').format(box, name)
    return _Picture(name, chart.title, chart.subject, chart.caption, opening + Markup(body))


def _compact(path: str) -> str:
    return _EXCESS_DIGITS.sub(r"\1", path).replace(" \n", " ")
