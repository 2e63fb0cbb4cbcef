"""The fewest pallets with which given equipment meets every demand."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analytic.covering.split import Networks, is_open, shared_split
from analytic.design import Design
from analytic.estimate import capacity, throughput_curve
from analytic.jit import Floats
from analytic.problem import TOLERANCE


class Demands(NamedTuple):
    """Parts per period for each network, and the longest mean `lead_time`, in periods."""

    parts: Sequence[float]
    lead_time: float = math.inf

    def needed(self, networks: Networks, pallets: float | Floats) -> list[Floats]:
        pairs = zip(self.parts, networks, strict=True)
        return [np.maximum(parts, pallets * each.held / self.lead_time) for parts, each in pairs]


def most_pallets(demands: Demands, held: float) -> float:
    """A pallet fewer than a design needs misses some demand, yet keeps within the lead time."""
    return float(np.ceil(max(demands.parts) * demands.lead_time / held))


def covers(networks: Networks, demands: Demands, pallets: int) -> Floats:
    """Throughput over what is needed, where that is least, with 1, 2, ... `pallets` pallets."""
    needed = demands.needed(networks, np.arange(1.0, pallets + 1))
    pairs = zip(networks, needed, strict=True)
    least: Floats = np.min([throughput_curve(each, pallets) / need for each, need in pairs], axis=0)
    return least


def sized(networks: Networks, demands: Demands, most: int) -> Design | None:
    """The first network with the fewest pallets, up to `most`, and a split that serves them all."""
    pairs = zip(networks, demands.parts, strict=True)
    if most < 1 or any(capacity(each) < parts * (1 - TOLERANCE) for each, parts in pairs):
        return None
    first = networks[0]
    if first.week or not any(map(is_open, first.cells)):
        pallets = _fewest(networks, demands, most)
        return replace(first, pallets=pallets) if pallets else None
    most = int(min(most, most_pallets(demands, min(each.held for each in networks))))
    found, alone = None, Demands(demands.parts)
    pallets = _fewest(networks, alone, most) or most
    while pallets and (split := shared_split(networks, alone.needed(networks, 0), pallets)):
        networks, found = split, _fewest(split, alone, pallets) or pallets
        pallets = found - 1
    if found is None or demands == alone:
        return replace(networks[0], pallets=found) if found else None
    # More pallets lengthen the lead time, but may free the split to shorten it where it is longest.
    for pallets in range(found, most + 1):
        if split := shared_split(networks, demands.needed(networks, pallets), pallets):
            return replace(split[0], pallets=pallets)
        quick = demands._replace(parts=[0.0] * len(networks)).needed(networks, pallets)
        if not shared_split(networks, quick, pallets):
            break
    return None


def _fewest(networks: Networks, demands: Demands, most: int) -> int | None:
    size = 0
    while size < most:
        size = min(4 * size + 64, most)
        if len(enough := np.flatnonzero(covers(networks, demands, size) >= 1 - TOLERANCE)):
            return int(enough[0]) + 1
        if any(size * each.held > demands.lead_time * capacity(each) for each in networks):
            break
    return None
