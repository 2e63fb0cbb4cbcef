"""A result as a notebook shows it: the answer, and the command's main table."""

from workbench.reports import decision, designs, findings
from workbench.reports.grid import filled
from workbench.reports.markup import render
from workbench.results.format import ResultData
from workbench.results.reading import Reading

_MOST_ROWS = 30


def as_html(result: ResultData) -> str:
    """A fragment that takes its colours and fonts from the notebook."""
    reading = Reading(result)
    grids = [
        *([findings.audit(reading)] if result["command"] == "audit" else []),
        designs.candidates(reading, reading.leading(_MOST_ROWS)),
        findings.points(reading).first(_MOST_ROWS),
        findings.fits(reading).first(_MOST_ROWS),
        findings.loads(reading),
        findings.limits(reading),
    ]
    return render(
        "notebook.html",
        reading,
        summary=result["summary"],
        decision=decision.decide(reading),
        grids=filled(grids)[:1],
        notes=decision.notes(reading),
    )
