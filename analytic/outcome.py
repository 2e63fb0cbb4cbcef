"""What a search of stage 1 found, and why it is no surer of it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from analytic.design import Design
from sizing_core.requirements import Requirement
from sizing_core.stopping import Reason

Doubt = (
    Reason
    | Literal["heuristic", "bisection", "effort"]
    | Literal["hours", "refined", "fixtures", "steps", "shares", "orders"]
)
"""Why there is no proof. With any in the last row, not every design can be ruled out."""

Bound = Literal["network", "capacity"]
"""What the lower bound rests on: the CQN of an easier problem, or the hours that work takes."""


@dataclass(frozen=True)
class BatchCost:
    """The cheapest design found at one batch size; None where none was."""

    batch: int
    design: Design | None
    proven: bool


class Miss(NamedTuple):
    """A design that fails, the requirement that it misses most, and its margin on that at best."""

    design: Design
    requirement: Requirement
    margin: float


@dataclass(frozen=True)
class Outcome:
    """`designs` are the candidates, cheapest first. No design costs less than `lower_bound`.

    `proven` says that the first is the cheapest there is or, with none, that there is none.
    `ranked` says the same of the whole list.
    """

    designs: tuple[Design, ...]
    lower_bound: float
    proven: bool
    ranked: bool
    stopped: Reason | None
    batches: tuple[BatchCost, ...]
    counts: dict[str, int]
    by_shifts: tuple[Design, ...] = ()  # the cheapest found on each choice of the crews' shifts
    doubt: Doubt | None = None
    bound: Bound = "network"
    nearest: Miss | None = None  # where the descent found no design
