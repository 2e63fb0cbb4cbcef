"""What the pallets let a plant make while a station that every loop needs is closed.

In such a gap no pallet gets past that station. So a group can do no more than the work that the
pallets hold for it, however long the gap lasts.
"""

import numpy as np

from simulation.model.distributions import Floats, Integers
from simulation.model.plant import Plant
from simulation.model.routes import Routes, routes
from simulation.model.timetable import timetable


def gap_limit(plant: Plant, work: Floats, rate: float) -> float:
    """Loops per unit of time, at most, given each group's `work` in a loop and a limit so far."""
    table, week = routes(plant), timetable(plant)
    if week.week is None or plant.orders:  # an order's first load holds more than the mean
        return rate
    machines = np.array([group.machines for group in plant.groups])
    machine_time = machines[:, None] * week.running[:-1] * week.lengths
    for gate, is_open in enumerate(week.running):
        if is_open.all() or (between := _work_between_visits(table, gate)) is None:
            continue
        held = plant.pallets * between + _overruns(table, machines, rate * week.week)
        possible = machine_time[:, is_open].sum(axis=1)
        for gap in week.gaps(is_open):
            possible += np.minimum(machine_time[:, gap].sum(axis=1), held)
        rate = float((possible[work > 0] / work[work > 0] / week.week).min(initial=rate))
    return rate


def _work_between_visits(table: Routes, gate: int) -> Floats | None:
    """By group, the most mean work that a pallet can get without passing this station.

    None if some loops avoid it. The transport makes the move that closes every loop.
    """
    steps = np.flatnonzero(table.visits > 0)
    whole = _most_for_a_part(table, steps)
    if gate == table.outside:
        return whole
    certain = (table.group == gate) & (table.probability == 1) & ~table.chosen
    certain &= table.surviving == 1
    visits = np.bincount(table.part, certain)
    if not visits[table.share > 0].all():
        return None
    passed = (certain.cumsum() - (visits.cumsum() - visits)[table.part])[steps]
    head, tail = steps[passed == 0], steps[passed == visits[table.part[steps]]]
    return np.maximum(whole, _most_for_a_part(table, tail) + _most_for_a_part(table, head))


def _most_for_a_part(table: Routes, steps: Integers) -> Floats:
    work = np.zeros((len(table.share), table.outside))
    np.add.at(work, (table.part[steps], table.group[steps]), table.full[steps])
    return np.asarray(work.max(axis=0))


def _overruns(table: Routes, machines: Integers, loops_a_week: float) -> Floats:
    """By group, how far the jobs under way when a gap begins can exceed their means, together.

    Not at all, if a job that has begun never has more left, on average, than a new one. Other jobs
    could be the week's longest, whose excess the Cauchy-Schwarz inequality limits.
    """
    ages = np.array([step.shape.ages and not step.setup for step in table.steps])
    variance = np.where(ages, 0, table.visits * table.squared_cv * table.full**2)
    return np.sqrt(machines * loops_a_week * np.bincount(table.group, variance, table.outside))
