"""The loops for a part's second and later clampings, which follow from those for its first."""

import math
from collections.abc import Callable

import numpy as np

from simulation.model.distributions import Integers
from simulation.model.plant import Plant
from simulation.model.routes import Routes, routes

Parts = Callable[[int], Integers]  # gives the parts of the next so many loops


def with_later_clampings(table: Routes, first_clampings: Parts) -> Parts:
    """Put each later clamping straight after the loop that brings the last of its parts."""
    passed, batch = np.zeros(len(table.share), int), table.batch.astype(int)
    ahead = np.empty(0, int)
    first_share = table.share[~table.follows].sum()

    def take(count: int) -> Integers:
        nonlocal ahead
        while len(ahead) < count:
            firsts = first_clampings(math.ceil((count - len(ahead)) * first_share))
            parts, turns = in_turn(table, firsts, passed, batch.take)
            ahead = np.concatenate([ahead, parts[turns]])
        taken, ahead = ahead[:count], ahead[count:]
        return taken

    return take


def in_turn(
    table: Routes, firsts: Integers, passed: Integers, good_parts: Callable[[Integers], Integers]
) -> tuple[Integers, Integers]:
    """These loops and all that follow from them, a clamping at a time, and their turns.

    `good_parts` tells what each of a clamping's loops passes on, which is added to `passed`.
    """
    batch, parts, causes = table.batch.astype(int), firsts, np.arange(len(firsts))
    found = []
    while len(parts):
        found.append((parts, causes))
        goes_on = ~table.is_last[parts]
        good, parts, causes = good_parts(parts)[goes_on], parts[goes_on], causes[goes_on]
        before = passed[parts] + _earlier_alike(parts, good)
        np.add.at(passed, parts, good)
        filled = (before + good) // batch[parts + 1] - before // batch[parts + 1]
        parts, causes = (parts + 1).repeat(filled), causes.repeat(filled)
    parts, causes = map(np.concatenate, zip(*found, strict=True))
    return parts, causes.argsort(kind="stable")


def _earlier_alike(parts: Integers, amounts: Integers) -> Integers:
    """For each entry, the sum of the amounts of the equal ones before it."""
    by_part = parts.argsort(kind="stable")
    sums, earlier = amounts[by_part].cumsum() - amounts[by_part], np.empty(len(parts), int)
    earlier[by_part] = sums - sums[parts[by_part].searchsorted(parts[by_part])]
    return earlier


def most_unstarted(plant: Plant) -> int:
    """A bound on the loops that the sequence has read and no pallet has started.

    It reads on only when every such loop is open, or follows from one that is open or under way.
    """
    table, most = routes(plant), 0
    for first in range(len(table.share)):
        part, loops, followers = first, 1, 0
        while not table.is_last[part]:
            loops = math.ceil(loops * table.batch[part] / table.batch[part + 1])
            part, followers = part + 1, followers + loops
        most = max(most, followers)
    return plant.open_orders + 1 + (plant.open_orders + plant.pallets + 1) * most
