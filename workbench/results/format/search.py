"""What stage 1's search found, beside its candidates."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.design import DesignRecord
from workbench.results.format.money import Purchase
from workbench.results.format.terms import Stopped
from workbench.results.labels import Label

Doubt = Literal[
    "time limit",
    "interrupted",
    "heuristic",
    "bisection",
    "effort",
    "hours",
    "refined",
    "fixtures",
    "steps",
    "shares",
    "orders",
    "store",
]


class Search(TypedDict):
    """`proven` is about the first candidate, `ranked` about the whole list. `gap` is a share.

    `doubt` is why there is no proof, and `bound` what the `lower_bound` rests on. `at_limit` names
    the things of which the first candidate has as many as `max_count` allows. A study has
    `left_out` so many of the cheapest designs, as no different in kind from a candidate.
    """

    method: str
    proven: bool
    ranked: bool
    lower_bound: float | None
    gap: float | None
    stopped: Stopped | None
    counts: dict[str, int]
    doubt: NotRequired[Doubt]
    bound: NotRequired[Literal["network", "capacity"]]
    at_limit: NotRequired[list[str]]
    left_out: NotRequired[int]


class Peak(TypedDict):
    """The steady rate that a machine type needs for the orders to be on time, in parts a period."""

    name: str
    parts: float


class BatchCost(TypedDict):
    batch: Annotated[int, Label("Parts on a pallet", "count")]
    cost: Annotated[float | None, Label("Cost a year", "money")]
    proven: bool


class PatternCost(TypedDict):
    """The cheapest design that stage 1 found on one choice of the crews' shift patterns."""

    pattern: Annotated[str, Label("Shift pattern", "text")]
    cost: Annotated[float | None, Label("Cost a year", "money")]
    throughput: NotRequired[Annotated[float, Label("Weekly estimate", "rate")]]
    equipment: Annotated[str, Label("Equipment", "prose")]
    design: NotRequired[DesignRecord]


class CaseAlone(TypedDict):
    """Stage 1's cheapest design for one case, with no limit on lead time."""

    name: Annotated[str, Label("Case", "text")]
    cost: Annotated[float | None, Label("Cost a year", "money")]
    equipment: Annotated[str, Label("Equipment", "prose")]
    proven: bool


class TypeCost(TypedDict):
    """The cheapest design found `without` a type, or with it `only` at every step that it can do.

    With no `cost` there is none, and then some steps may be `unable` to be done. A design that
    `gives_up` types which are owned, or have a `min_count`, cannot be a candidate.
    """

    type: str
    kind: Literal["without", "only"]
    cost: float | None
    proven: bool
    equipment: NotRequired[str]
    design: NotRequired[DesignRecord]
    unable: NotRequired[list[str]]
    gives_up: NotRequired[list[str]]


class Limit(TypedDict):
    name: Annotated[str, Label("Equipment", "text")]
    allowed: Annotated[int, Label("Allowed", "count")]
    needed: Annotated[int | None, Label("Needed, at least", "count")]


class Shortfall(TypedDict):
    limits: list[Limit]
    most: float
    demand: NotRequired[float]  # of the case that is in the way
    hours: NotRequired[list[str]]  # the crews and equipment whose hours are in the way
    lead_time: NotRequired[float]  # the shortest found, where only its limit cannot be met


class Rung(TypedDict):
    pallets: Annotated[int, Label("Pallets", "count")]
    throughput: Annotated[float, Label("Parts a period", "rate")]
    extra_cost: Annotated[float, Label("Extra cost a year", "money")]


class Headroom(TypedDict):
    """For the candidate of this `rank`: by the refined estimate if that sized it, else the CQN."""

    rank: int
    ceiling: float
    rungs: list[Rung]
    next: list[Purchase]
    next_ceiling: float
    summary: str
