"""What a design costs, and what it earns."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.terms import PurchaseKind
from workbench.results.labels import Label


class Purchase(TypedDict):
    """`count` includes the `owned`, which cost only `running` a year and take no capital.

    Where anything has a price, `unit_cost` is `running` plus the annuity of `price`.
    """

    item: Annotated[str, Label("Item", "text")]
    kind: PurchaseKind
    count: Annotated[int, Label("Number", "count")]
    owned: NotRequired[Annotated[int, Label("Owned", "count")]]
    price: NotRequired[Annotated[float, Label("Price each", "money")]]
    capital: NotRequired[Annotated[float, Label("Capital", "money")]]
    life: NotRequired[int]
    rate: NotRequired[float]
    running: NotRequired[float]
    unit_cost: Annotated[float, Label("Each, a year", "money")]
    cost: Annotated[float, Label("Cost a year", "money")]


class Year(TypedDict):
    """Cash at the end of a year. `value_left` counts in `discounted`, and not in `cumulative`."""

    year: Annotated[int, Label("Year", "count")]
    saving: Annotated[float, Label("Saving", "money")]
    spent: Annotated[float, Label("Purchases", "money")]
    cumulative: Annotated[float, Label("Cumulative cash", "money")]
    value_left: Annotated[float, Label("Value left", "money")]
    discounted: Annotated[float, Label("Discounted, cumulative", "money")]


class BaselineItem(TypedDict):
    item: Annotated[str, Label("Item", "text")]
    kind: PurchaseKind
    count: Annotated[int, Label("Number", "count")]
    cost: Annotated[float, Label("Cost a year", "money")]


class Baseline(TypedDict):
    """Going on without capital. `cost` is that of the `items`, and of the parts that are bought in.

    `makes` is in parts a period. If it was simulated, it may be off by the `doubt`. For want of
    what it `lacks`, it makes less than their share of the parts `held_back`.
    """

    makes: float
    doubt: NotRequired[float]
    cost: float
    can_make: bool
    lacks: list[str]
    held_back: list[str]
    items: list[BaselineItem]


class Growth(TypedDict):
    """How far one design and the baseline can follow a growing demand, in parts a period.

    `baseline_demand` is today's demand for the parts that the baseline takes on.
    """

    most: float
    baseline_most: float
    baseline_demand: float


class Investment(TypedDict):
    """If demand is made. `payback` is in years, and null if it never comes; so may `irr` be.

    `saving` and `baseline` are those of the first year.
    """

    saving: float
    payback: float | None
    npv: float
    irr: float | None
    years: list[Year]
    baseline: NotRequired[Baseline]
    growth: NotRequired[Growth]
