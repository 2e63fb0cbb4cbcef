"""A design's purchases at a glance."""

from workbench.results.format import Candidate, Purchase


def with_tools_together(design: Candidate) -> list[Purchase]:
    """All the tools as one row, at their mean price. One by one they would bury the machines."""
    others = [item for item in design["purchases"] if item["kind"] != "tool"]
    tools = [item for item in design["purchases"] if item["kind"] == "tool"]
    if not tools:
        return others
    count, cost = sum(item["count"] for item in tools), sum(item["cost"] for item in tools)
    row: Purchase = {
        "item": "Priced tool",
        "kind": "tool",
        "count": count,
        "unit_cost": cost / count,
        "cost": cost,
    }
    return [*others, row]
