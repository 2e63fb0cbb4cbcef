"""A design's fixtures, from both stages together."""

from typing import Any

from workbench.results.format import Candidate


def fixture_rows(design: Candidate) -> list[dict[str, Any]]:
    """For each kind, what is ordered, and its use if that was simulated."""
    uses = design["simulated"].get("fixtures", []) if "simulated" in design else []
    by_name = {use["name"]: use for use in uses}
    return [{**each, **by_name.get(each["name"], {})} for each in design.get("fixtures", [])]
