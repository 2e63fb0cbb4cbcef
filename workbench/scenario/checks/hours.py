"""Mistakes in crews and weekly hours, and the notes that they get."""

import math
from collections.abc import Iterator

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.hours import ALWAYS, WEEK, length, overlap
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.defaults import Resolved, crew_named
from workbench.scenario.resolved.naming import folded
from workbench.scenario.resolved.quotes import is_priced
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion
from workbench.tables.values.durations import SECONDS

_MOST_OF_THE_PERIOD = 0.8
"""Breaks take less than the rest. A load station that loses more is closed for whole shifts."""


def has_hours(plant: Resolved) -> bool:
    patterns = [shift.hours for crew in plant.crews for shift in crew.shifts]
    patterns += [each.make.hours for each in plant.makes]
    patterns += [each.transporter.hours for each in plant.transports]
    return any(hours != ALWAYS for hours in patterns)


def hours_conflicts(plant: Resolved) -> Iterator[Conflict]:
    yield from _unknown_crews(plant)
    yield from _repeated_names(plant)
    for at, crew in enumerate(plant.crews):
        for number, shift in enumerate(crew.shifts):
            key: Key = ("crew", at, "alternative", number - 1) if number else ("crew", at)
            if shift.min_count > (shift.max_count or shift.min_count):
                message = f"{quoted(shift.name)} has a min_count above its max_count. Change one."
                yield Conflict(key, message, near=("min_count", "max_count"))
            for source in (each for each in plant.makes if each.make.crew == at):
                if not overlap(source.make.hours, shift.hours):
                    message = (
                        f"The hours of {quoted(source.make.name)} and those of {quoted(shift.name)}"
                        " never overlap, so it could never work. Change either."
                    )
                    yield Conflict((*source.key, "hours"), message, far=("hours", "crew"))
    if (choices := math.prod(len(crew.shifts) for crew in plant.crews)) > limits.SHIFT_CHOICES:
        message = (
            f"The crews' patterns can be combined in {choices:,} ways, past the limit of"
            f" {limits.SHIFT_CHOICES}. Leave out some alternatives."
        )
        yield Conflict(("crew",), message)
    maintenance, storage = plant.keys.maintenance, plant.keys.storage
    if maintenance and maintenance.crew and maintenance.repairers:
        yield Conflict(("maintenance", "crew"), "There are both repairers and a crew. Keep one.")
    if storage and storage.places is None and not is_priced(storage):
        message = "The store needs its places, or the cost of one so that it can be sized."
        yield Conflict(("storage",), message, far=("storage",))


def hours_notes(plant: Resolved) -> Iterator[str]:
    demand, unit = plant.keys.demand, plant.keys.time_unit
    weeks = demand.period * SECONDS[unit] / (60 * WEEK)
    if has_hours(plant) and not math.isclose(weeks, round(weeks)):
        weekly = shown(round(demand.parts / weeks, 2))
        yield (
            f"With hours, the period is clock time: {shown(demand.parts)} parts in"
            f" {shown(weeks * length(ALWAYS))} h is {weekly} parts in a week of"
            ' 168 h. If that is not meant, give the demand of a week, with a period of "168 h".'
        )
    for source in plant.makes:
        make, name = source.make, quoted(source.make.name)
        shifts = () if make.crew is None else plant.crews[make.crew].shifts
        is_timed = any(hours != ALWAYS for hours in (make.hours, *(s.hours for s in shifts)))
        share = make.available / demand.period
        if is_timed and share < 1:
            yield f"{name} has hours, and available also slows it to {share:.0%} within them."
        elif source.role.is_load_unload and share < _MOST_OF_THE_PERIOD:
            yield (
                f"{name} is available for {share:.0%} of the period, which is taken as working that"
                " much slower round the clock. If it is closed at night or at weekends, give it"
                " hours instead: the machines then run dry, and far more pallets are needed."
            )
    fails = any(s.make.failures for s in plant.makes) or any(
        each.transporter.failures for each in plant.transports
    )
    for at, (crew, keys) in enumerate(zip(plant.crews, plant.keys.crew, strict=True)):
        name = quoted(crew.name)
        if not (crew.repairs and fails) and all(each.make.crew != at for each in plant.makes):
            yield (
                f"Nothing uses the crew {name}, so nobody is hired for it. Name it as the crew of a"
                " machine, of load_unload or of maintenance."
            )
        elif keys.cost is None:
            yield f"The crew {name} has no cost, so its people count as free."
        if unpriced := [own.name for own in keys.alternative if own.hours and own.cost is None]:
            yield f"These patterns of {name} have no cost of their own: {listing(unpriced)}."


def _unknown_crews(plant: Resolved) -> Iterator[Conflict]:
    named: list[tuple[Key, str | None]] = [(each.key, each.own.crew) for each in plant.makes]
    named += [(("maintenance",), plant.keys.maintenance.crew)] if plant.keys.maintenance else []
    names = [crew.name for crew in plant.crews]
    for key, name in named:
        if name and folded(name) != "none" and crew_named(name, plant.keys) is None:
            known = f" The crews are {listing(names)}." if names else " Add a crew of that name."
            message = f"There is no crew {quoted(name)}.{suggestion(name, names) or known}"
            yield Conflict((*key, "crew"), message, far=("crew",))


def _repeated_names(plant: Resolved) -> Iterator[Conflict]:
    for at, crew in enumerate(plant.crews):
        names = [
            folded(each.name) for each in (*(c.shifts[0] for c in plant.crews[:at]), *crew.shifts)
        ]
        if shift := next((s for s in crew.shifts if names.count(folded(s.name)) > 1), None):
            message = f"The name {quoted(shift.name)} is used twice, letter case aside. Rename one."
            yield Conflict(("crew", at, "name"), message)
