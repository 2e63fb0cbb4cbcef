"""The orders for a part's second and later clampings, which follow from those for its first."""

import math
from collections.abc import Callable

import numpy as np

from simulation.model.distributions import Integers
from simulation.model.plant import Plant
from simulation.model.routes import Routes, routes

Parts = Callable[[int], Integers]  # gives the parts of the next so many orders


def with_later_clampings(table: Routes, first_clampings: Parts) -> Parts:
    """Put each later clamping straight after the order that brings the last of its parts."""
    ordered = np.zeros(len(table.share), int)  # so far, for each clamping
    ahead = np.empty(0, int)
    first_share = table.share[~table.follows].sum()

    def take(count: int) -> Integers:
        nonlocal ahead
        while len(ahead) < count:
            firsts = first_clampings(math.ceil((count - len(ahead)) * first_share))
            ahead = np.concatenate([ahead, _expanded(table, firsts, ordered)])
        taken, ahead = ahead[:count], ahead[count:]
        return taken

    return take


def _expanded(table: Routes, firsts: Integers, ordered: Integers) -> Integers:
    """These orders with all that follow from them, which are added to `ordered`."""
    batch, parts, causes = table.batch.astype(int), firsts, np.arange(len(firsts))
    found = [(parts, causes)]
    while (goes_on := table.made[parts] == 0).any():
        parts, causes = parts[goes_on], causes[goes_on]
        before = (ordered[parts] + _earlier_alike(parts)) * batch[parts]
        ordered += np.bincount(parts, minlength=len(ordered))
        filled = (before + batch[parts]) // batch[parts + 1] - before // batch[parts + 1]
        parts, causes = (parts + 1).repeat(filled), causes.repeat(filled)
        found.append((parts, causes))
    parts, causes = map(np.concatenate, zip(*found, strict=True))
    return parts[causes.argsort(kind="stable")]


def _earlier_alike(parts: Integers) -> Integers:
    """For each entry, how many equal ones come before it."""
    by_part, counts = parts.argsort(kind="stable"), np.bincount(parts)
    earlier = np.empty(len(parts), int)
    earlier[by_part] = np.arange(len(parts)) - (counts.cumsum() - counts).repeat(counts)
    return earlier


def most_unstarted(plant: Plant) -> int:
    """A bound on the orders that the book has read and no pallet has started.

    It reads on only when every such order is open, or follows from one that is open or under way.
    """
    table, most = routes(plant), 0
    for first in range(len(table.share)):
        part, loops, followers = first, 1, 0
        while not table.made[part]:
            loops = math.ceil(loops * table.batch[part] / table.batch[part + 1])
            part, followers = part + 1, followers + loops
        most = max(most, followers)
    return plant.open_orders + 1 + (plant.open_orders + plant.pallets + 1) * most
