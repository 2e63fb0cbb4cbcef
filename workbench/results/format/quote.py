"""A quoted design against the one that is needed."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.terms import PurchaseKind
from workbench.results.labels import Label


class QuoteLine(TypedDict):
    """Both counts include the `owned`. What is missing from the quote saves less than nothing.

    `cost` is saved each year, and holds the annuity of the `capital`, which is 0 with no `price`.
    """

    item: Annotated[str, Label("Item", "text")]
    kind: PurchaseKind
    quoted: Annotated[int, Label("Quoted", "count")]
    needed: Annotated[int, Label("Needed", "count")]
    owned: NotRequired[Annotated[int, Label("Owned", "count")]]
    price: NotRequired[float]
    cost: Annotated[float, Label("Saved a year", "money")]
    capital: Annotated[float, Label("Capital saved", "money")]


class Spare(TypedDict):
    """The share by which each design beats one requirement in simulation."""

    requirement: Annotated[str, Label("Requirement", "text")]
    quoted: Annotated[float | None, Label("The quote", "difference")]
    needed: Annotated[float | None, Label("What is needed", "difference")]


class QuoteCheck(TypedDict):
    """`changes` lead from the quote to the tuned design, in what the bill does not show too.

    A quote with `broken_limits` is judged, but is never the tuned design.
    """

    spare: list[Spare]
    changes: list[str]
    broken_limits: list[str]
