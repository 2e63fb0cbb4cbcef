"""Tuning's part in whole steps: which other assignments it tries, and which it starts from."""

import math
from collections.abc import Iterator

import analytic
from analytic.groupings import Duty
from analytic.network import balanced_cell
from analytic.problem import TOLERANCE
from analytic.steps.assignment import assigned, offered
from analytic.steps.moves import Moves
from analytic.steps.packing import leanest
from analytic.steps.relaxation import with_makes

_EXCHANGES = 4
"""Moves and swaps tried for each target. A hundred steps have thousands, nearly all alike."""


def reassigned(moves: Moves, network: analytic.Design, role: int) -> Iterator[analytic.Cell]:
    """Other makes, groups and places, and steps moved or swapped.

    Those go towards the CQN's best loads, and towards equal utilisation, which suits a steady shop.
    """
    cell = network.cells[role]
    free = offered(moves.problem, role, cell.make)
    for target in (
        moves.ideal(network, role, free, cell.machines),
        balanced_cell(free, cell.machines),
    ):
        yield from moves.exchanged(network, role, target.workloads, _EXCHANGES)
    yield from moves.relocated(network, role)
    yield from moves.regrouped(network, role)


def first_make(role: analytic.Role, demand: float) -> analytic.Make:
    """With whole steps, the first whose tools fit and whose limit allows the demand, if any."""
    for make in (each for each in role.makes if each.steps):
        if assignment := leanest(make, demand):
            whole = assigned(make, assignment)
            if Duty(whole, demand, 1 + TOLERANCE).fewest <= (make.max_count or math.inf):
                return whole
    return role.makes[0]


def keeping_steps(problem: analytic.Problem, network: analytic.Design) -> analytic.Problem:
    """The problem with this design's whole steps as they are. Assigning them anew takes seconds."""
    makes = {at: cell.make for at, cell in enumerate(network.cells) if cell.make.assignment}
    return with_makes(problem, makes, {at: make.assignment for at, make in makes.items()})
