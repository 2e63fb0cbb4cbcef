"""A design's fixtures, from both stages together."""

from typing import Any

from workbench.results.format import Candidate, Purchase


def fixture_rows(design: Candidate) -> list[dict[str, Any]]:
    """For each kind, what is ordered, and its use if that was simulated."""
    uses = design["simulated"].get("fixtures", []) if "simulated" in design else []
    by_name = {use["name"]: use for use in uses}
    return [{**each, **by_name.get(each["name"], {})} for each in design.get("fixtures", [])]


def with_fixtures_as_one(purchases: list[Purchase]) -> list[Purchase]:
    """Dozens of kinds would bury the other purchases. The one line has their mean price."""
    kinds = [item for item in purchases if item["kind"] == "fixture"]
    if len(kinds) < 2:
        return purchases
    count, cost = sum(item["count"] for item in kinds), sum(item["cost"] for item in kinds)
    line: Purchase = {
        "item": f"Fixture, of {len(kinds):,} kinds",
        "kind": "fixture",
        "count": count,
        "unit_cost": cost / count,
        "cost": cost,
    }
    kept = (item for item in purchases if item["kind"] != "fixture" or item is kinds[0])
    return [line if item is kinds[0] else item for item in kept]
