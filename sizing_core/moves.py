"""What can change in a design."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeVar

Design = TypeVar("Design")


class MoveKind(Enum):
    COUNT = auto()  # more or fewer of something: machines, vehicles, people, places
    REGROUP = auto()  # other groups, another make or another split of the work
    STEP = auto()  # a whole step at another group
    SHARE = auto()  # other shares of the steps, perhaps for other machines
    TRANSPORT = auto()  # another transport or batch size
    SHIFT = auto()  # a crew on another pattern
    FIXTURE = auto()
    PROPOSAL = auto()  # a whole design from an exact search


class Change(NamedTuple):
    """What a move does, whichever design it is made on. The descent remembers moves by this.

    `target` is what it changes, and `detail` tells apart the moves on one target.
    """

    kind: MoveKind
    target: Hashable = None
    detail: Hashable = None


@dataclass(frozen=True)
class Move(Generic[Design]):
    """`equipment` is the design that it leads to, with the pallets left open."""

    change: Change
    equipment: Design
