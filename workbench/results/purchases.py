"""A design's purchases at a glance: what is added, what is kept, and what has no price."""

from collections.abc import Callable

from workbench.results.format import Candidate, Purchase, PurchaseKind
from workbench.results.phrases import counted, people_in

_TOGETHER: dict[PurchaseKind, str] = {"fixture": "Fixture", "tool": "Priced tool"}
_NOUNS: dict[PurchaseKind, str] = {
    "pallet": "pallet",
    "fixture": "fixture",
    "tool": "tool",
    "buffer": "buffer place",
    "store": "store place",
}
_PLAIN: dict[PurchaseKind, str] = {
    "pallet": "Pallets",
    "fixture": "Fixtures",
    "tool": "Tools",
    "wip": "Holding the parts in process",
    "buffer": "Pallet places at machines",
    "store": "Pallet places in the store",
}


def condensed(design: Candidate) -> list[Purchase]:
    return in_fewer_rows(design["purchases"])


def in_fewer_rows(lines: list[Purchase]) -> list[Purchase]:
    """All fixtures as one row and all tools as another. One by one they would bury the rest."""
    rows = [item for item in lines if item["kind"] not in _TOGETHER]
    for kind, name in _TOGETHER.items():
        if items := [item for item in lines if item["kind"] == kind]:
            count, cost = sum(item["count"] for item in items), sum(item["cost"] for item in items)
            each = sum(item["unit_cost"] * item["count"] for item in items) / count
            rows.append(
                {"item": name, "kind": kind, "count": count, "unit_cost": each, "cost": cost}
            )
            if any("capital" in item for item in items):
                rows[-1]["capital"] = sum(item.get("capital", 0.0) for item in items)
            if owned := sum(item.get("owned", 0) for item in items):
                rows[-1]["owned"] = owned
    return rows


def is_equipment(line: Purchase) -> bool:
    """People and parts in process cost money too, but nobody orders them."""
    return line["kind"] not in ("crew", "wip")


def kept(line: Purchase) -> int:
    return line.get("owned", 0)


def added(line: Purchase) -> int:
    return line["count"] - kept(line)


def so_many(line: Purchase, count: int) -> str:
    """Such as "2 Mill" or "7 pallets". A user's name takes no plural."""
    if line["kind"] == "crew":
        return people_in(count, line["item"])
    noun = _NOUNS.get(line["kind"])
    return counted(count, noun) if noun else f"{count:,} {line['item']}"


def plain_name(line: Purchase, design: Candidate) -> str:
    """For a reader who does not know our words."""
    if line["kind"] == "pallet" and (batch := design["design"]["batch"]) > 1:
        return f"Pallets for {batch} parts"
    if line["kind"] == "crew":
        return f"People on duty: {line['item']}"
    return _PLAIN.get(line["kind"], line["item"])


def equipment_list(design: Candidate, count: Callable[[Purchase], int]) -> list[str]:
    """What is `added`, or what is `kept`."""
    lines = filter(is_equipment, condensed(design))
    return [so_many(line, count(line)) for line in lines if count(line)]


def people(design: Candidate) -> list[str]:
    return [so_many(line, line["count"]) for line in design["purchases"] if line["kind"] == "crew"]


def unpriced(design: Candidate) -> list[Purchase]:
    """The equipment that is added, and that the capital leaves out."""
    lines = filter(is_equipment, design["purchases"])
    return [line for line in lines if added(line) and "price" not in line]


def capital_of(design: Candidate) -> float | None:
    """None if it is not known: something is added, and nothing has a price. That is not 0."""
    has_prices = any("price" in line for line in design["purchases"])
    return design.get("capital", 0.0) if has_prices or not unpriced(design) else None
