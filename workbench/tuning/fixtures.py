"""Which fixtures to take away or add, by what a design's runs measured of each kind.

With dozens of kinds, to try each alone would take hundreds of samples. So they are ranked, and the
search moves many at once, and fewer each time that fails.
"""

from collections.abc import Sequence

import numpy as np

from analytic.fixtures import gain
from analytic.jit import Floats
from workbench.models.design import Design
from workbench.models.loops import fixture_needs
from workbench.models.resources import PALLETS, fixtures_of


def least_missed(design: Design, in_use: Floats) -> list[int]:
    """The kinds that could do with one fewer, by the pallets left idle for the money saved."""
    kinds, rooms = design.scenario.fixtures, fixture_needs(design.scenario, design.batch).rooms
    losses = {
        at: gain(count - 1, in_use[at], rooms[at]) / kind.cost
        for at, (kind, count) in enumerate(zip(kinds, design.fixtures, strict=True))
        if kind.cost and count > kind.min_count and count - 1 > in_use[at]
    }
    return sorted(losses, key=losses.__getitem__)


def most_wanted(design: Design, idle_pallets: Floats) -> list[int]:
    """The kinds for want of which pallets stood idle that cost more than another would."""
    kinds = design.scenario.fixtures
    savings = idle_pallets * design.price(PALLETS) - [kind.cost for kind in kinds]
    ranked = np.argsort(-savings, kind="stable").tolist()
    return [at for at in ranked if savings[at] > 0 and with_more(design, [at], 1)]


def with_more(design: Design, kinds: Sequence[int], step: int) -> Design | None:
    """The equipment with `step` more of each of these kinds. No count follows the pallets now."""
    equipment = design.with_fixtures(design.fixtures).with_pallets(0)
    return equipment.stepped([fixtures_of(at) for at in kinds], step)


def following_pallets(design: Design) -> Design:
    return design.with_fixtures(None for _ in design.scenario.fixtures)
