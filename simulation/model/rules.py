"""What a rule of one's own is shown, and what it must return."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

Waiting = TypeVar("Waiting")


class RuleError(ValueError):
    """A rule returned something that it was not given."""


@dataclass(frozen=True, slots=True)
class WaitingOrder:
    """`number` is its row in the book, or its place in the stream, from 0."""

    number: int
    part: str
    quantity: int
    release: float
    due: float
    priority: float


@dataclass(frozen=True, slots=True)
class WaitingPallet:
    """It waits for a visit to `group` that takes `mean_time` on average. That is 0 if it only comes
    back to end its loop. It `arrived` then at the place where it stands.
    """

    number: int
    part: str
    group: str
    mean_time: float
    arrived: float
    order: WaitingOrder | None


QueueRule = Callable[[Sequence[WaitingPallet], float], WaitingPallet]
ReleaseRule = Callable[[Sequence[WaitingOrder], float], WaitingOrder]


def ask(
    name: str,
    rule: Callable[[Sequence[Waiting], float], Waiting],
    waiting: Sequence[Waiting],
    now: float,
) -> int:
    """The position of the one that the rule picks."""
    picked = rule(list(waiting), float(now))
    for position, each in enumerate(waiting):
        if each is picked:
            return position
    what = "orders" if name == "release" else "pallets"
    raise RuleError(
        f"The rule for {name} returned {picked!r:.60} at time {now:g}. It must return one of the "
        f"{what} that it is given, as min({what}, key=...) does."
    )
