"""A station's whole steps against the steps and the magazine of its role."""

from collections import Counter
from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.designs.keys import Station, StationKeys
from workbench.scenario.keys.base import Key
from workbench.scenario.resolved.naming import folded
from workbench.scenario.resolved.shop import Make, Role, slots_of
from workbench.tables.cells import quoted
from workbench.tables.names import listing


def assignment_of(given: StationKeys, role: Role) -> tuple[int, ...]:
    """The group of each of the role's steps. Empty if they are split, or are left open."""
    if given.steps is None:
        return (0,) * len(role.steps) if role.whole_steps and len(given.machines) == 1 else ()
    groups = {folded(name): at for at, names in enumerate(given.steps) for name in names}
    return tuple(groups[folded(step.name)] for step in role.steps)


def step_conflicts(key: Key, given: StationKeys, role: Role, make: Make) -> Iterator[Conflict]:
    name, groups = quoted(role.name), len(given.machines)
    if problems := list(_misplaced(given, role) if given.steps else ()):
        yield from (Conflict((*key, "steps"), problem) for problem in problems)
    elif assignment := assignment_of(given, role):
        for group in range(groups):
            slots = slots_of(role.steps_at(group, assignment))
            if slots > (make.magazine or slots):
                message = (
                    f"The tools of group {group + 1} of {name} take {slots:,} slots, and its"
                    f" magazine has {make.magazine:,}. Move a step to another group, or choose"
                    " equipment with a larger magazine."
                )
                yield Conflict((*key, "steps"), message, near=("equipment",))
    elif given.workloads:
        message = (
            f'{name} runs whole steps, so its workloads follow from its "steps". List those, or'
            " leave out the workloads to have the steps assigned."
        )
        yield Conflict((*key, "workloads"), message)
    elif groups > len(role.steps):
        message = f"Each group of {name} needs a whole step, and there are only {len(role.steps)}."
        yield Conflict((*key, "machines"), f"{message} Use fewer groups.")


def step_notes(given: StationKeys, station: Station, role: Role, slack: float) -> Iterator[str]:
    pairs = zip(given.workloads or (), station.workloads or (), strict=False)
    if any(abs(written - real) > slack for written, real in pairs):
        yield f"The workloads of {quoted(role.name)} are set aside: they follow from its steps."


def _misplaced(given: StationKeys, role: Role) -> Iterator[str]:
    name, known = quoted(role.name), {folded(step.name): step.name for step in role.steps}
    listed = [step for group in given.steps or () for step in group]
    times = Counter(map(folded, listed))
    if not known:
        yield f"No part's route has a step at {name}. Remove its steps."
    elif unknown := [step for step in listed if folded(step) not in known]:
        yield (
            f"{name} has no step {listing(unknown, 5)} that is made. A step is its part and its"
            f" number in the route, from 1. Here they are {listing(known.values(), 8)}."
        )
    if repeated := [step for key, step in known.items() if times[key] > 1]:
        yield f"{name} lists {listing(repeated, 5)} more than once. A step runs at one group."
    if missing := [step for key, step in known.items() if not times[key]]:
        yield f"No group of {name} has {listing(missing, 5)}. Give every step a group."
