"""Customers' orders, as a stream or a book.

Both number the parts as `Estimate.parts` does: a part counts once, however many clampings it has.
"""

import math
from dataclasses import dataclass
from itertools import chain, pairwise

from simulation.model.checks import check_amount, check_count
from simulation.model.distributions import Shape

_EXPONENTIAL = Shape()


@dataclass(frozen=True)
class Stream:
    """Orders for so many good `parts` a period, in the plant's mix. Each is for one part.

    An order is due `notice` after its release. `sizes` has the quantity of an order for each part.
    It is one pallet load where that is None, or if there are no sizes. `gaps` is the shape of the
    time between two orders.
    """

    parts: float
    notice: float = math.inf
    sizes: tuple[int | None, ...] = ()
    gaps: Shape = _EXPONENTIAL

    def __post_init__(self) -> None:
        object.__setattr__(self, "sizes", tuple(self.sizes))
        check_amount("a stream's parts", self.parts, positive=True)
        check_amount("a stream's notice", None if self.notice == math.inf else self.notice)
        for size in self.sizes:
            check_count("an order's size", size, 1)


@dataclass(frozen=True)
class Book:
    """An entry in each column for each order, which is known by its row, from 0.

    The book gives the mix, in place of the parts' shares. The lowest priority is first, and without
    `priorities` all are equal. Nothing works in the `closed` spans, each a (start, end).
    Time 0 is Monday 00:00.
    """

    parts: tuple[int, ...]
    quantities: tuple[int, ...]
    releases: tuple[float, ...]
    dues: tuple[float, ...]
    priorities: tuple[float, ...] = ()
    closed: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        for name in ("parts", "quantities", "releases", "dues", "priorities"):
            object.__setattr__(self, name, column := tuple(getattr(self, name)))
            if len(column) != len(self.parts) and (column or name != "priorities"):
                raise ValueError(f"a book's {name} need one entry for each order")
        object.__setattr__(self, "closed", tuple((float(a), float(b)) for a, b in self.closed))
        if not self.parts:
            raise ValueError("a book needs at least one order")
        for part in set(self.parts):
            check_count("an order's part", part, 0)
        for quantity in set(self.quantities):
            check_count("an order's quantity", quantity, 1)
        if not all(map(math.isfinite, self.priorities)):
            raise ValueError("an order's priority must be a finite number")
        for row, (release, due) in enumerate(zip(self.releases, self.dues, strict=True)):
            if not 0 <= release <= due < math.inf:
                raise ValueError(
                    f"order {row} needs 0 <= release <= due, both finite, not {release} and {due}"
                )
        edges = [*chain(*self.closed), math.inf]
        if edges[0] < 0 or not all(a < b for a, b in pairwise(edges)):
            raise ValueError("closed spans must be in order, apart, and from time 0 on")
