"""Which of an operation's options a pallet takes.

With planned routing it has been drawn already, and is only counted here. Balanced routing goes by
mean times and by the state of the groups, and never by a time that was drawn.
"""

import math
from collections.abc import Iterator
from itertools import chain, islice

import simpy

from simulation.model.codes import DOWN, IDLE, WAITING_FOR_CREW
from simulation.model.flat_plant import FlatPlant
from simulation.model.options import options
from simulation.model.routes import routes
from simulation.shop.group import MachineGroup, Visit
from simulation.shop.week import OpenHours


class Router:
    def __init__(self, env: simpy.Environment, flat: FlatPlant, hours: OpenHours) -> None:
        self.env, self.flat, self.open_hours = env, flat, hours
        self.balanced, steps = routes(flat.plant).balanced, options(flat.plant)
        self.pieces, self.offered = steps["pieces"].tolist(), steps["offered"].tolist()
        self.first_hours, self.hours = steps["first_hours"].tolist(), steps["hours"].tolist()
        self.always_left = steps["always_left"].tolist()
        self.taken = [[0.0, 0.0] for _ in steps]  # how often, and with how much mean work

    def choose(
        self, visit: Visit, later: Iterator[Visit], holds: MachineGroup | None
    ) -> tuple[Visit, Iterator[Visit]]:
        """The next visit and those after it, for a pallet that `holds` a machine it could keep."""
        if not (count := self.offered[_step(visit)]):
            return visit, later
        offered, choices = [visit, *islice(later, count - 1)], []
        while offered:
            pieces = self.pieces[_step(offered[0])]
            choices.append(offered[:pieces])
            del offered[:pieces]
        best = choices[0]
        if len(choices) > 1:
            best = min(choices, key=lambda option: self._finish(option, holds))
        for _, _, (step, _, mean) in best:
            self.taken[step][0] += 1
            self.taken[step][1] += mean
        return best[0], chain(best[1:], later)

    def _finish(self, option: list[Visit], holds: MachineGroup | None) -> float:
        time = self.env.now
        for group, _, (step, _, mean) in option:
            time = max(time, self._ready(group, self.first_hours[step], group is holds))
            time += self.open_hours.stretch(self.hours[step], time, mean)
            holds = None
        return time

    def _ready(self, group: MachineGroup, hours: int, is_held: bool) -> float:
        """When a machine should be free, after the pallets that are bound for the group.

        A machine that the pallet holds counts as free, and the others' turn as coming first. Were
        staying reckoned as no wait, it would win however long the queue, and idle the other types.
        """
        start = now = self.env.now
        machines = [machine for machine in group.machines if machine.state != DOWN]
        if not machines:
            machines, mttr = group.machines, self.flat.stations[group.number].mttr
            start += self.open_hours.stretch(self.flat.repair_hours, now, mttr)
        soonest, free = (0.0, 1) if is_held else (math.inf, 0)
        for machine in machines:
            soonest = min(soonest, max(machine.ends_about - now, machine.always_left))
            free += machine.state in (IDLE, WAITING_FOR_CREW)
        wait = 0.0 if group.bound < free else soonest + group.bound_work / len(machines)
        return start + self.open_hours.stretch(hours, start, wait)


def _step(visit: Visit) -> int:
    return visit[2][0]
