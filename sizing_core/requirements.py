"""What must hold of a design, and by how much it does."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

TOLERANCE = 1e-9
"""A requirement that is missed by no more than this share is met: the rest is rounding."""


class Metric(StrEnum):
    THROUGHPUT = "throughput"
    LEAD_TIME = "lead time"
    ON_TIME = "on time"  # the share of orders

    @property
    def is_floor(self) -> bool:
        """Whether its limit is a least value. More pallets help those, and harm the others."""
        return self is not Metric.LEAD_TIME


class Requirement(NamedTuple):
    """`case` numbers the scenario in which it applies. The usual demand is 0."""

    metric: Metric
    limit: float
    case: int = 0

    def margin(self, value: float) -> float:
        """The share by which the value is better than the limit: 0.02 has 2 % to spare."""
        if self.metric.is_floor:
            return value / self.limit - 1
        return self.limit / value - 1 if value else float("inf")


Margins = Mapping[Requirement, float]
"""What a judge says of a design."""


def binding(margins: Margins) -> Requirement:
    """The one with the least to spare."""
    return min(margins, key=margins.__getitem__)


def strictest(requirements: Sequence[Requirement], plants: Sequence[int]) -> list[Requirement]:
    """Less those that another implies. Cases with one number in `plants` make the same figures."""
    kept: dict[tuple[Metric, int], Requirement] = {}
    for each in requirements:
        key = each.metric, plants[each.case]
        if key not in kept or each.margin(kept[key].limit) < 0:
            kept[key] = each
    return list(kept.values())
