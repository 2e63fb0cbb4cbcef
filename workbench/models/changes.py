"""What differs between two designs, in words."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from workbench.models.design import Design
from workbench.models.resources import Kind
from workbench.results.phrases import number
from workbench.scenario import Shift
from workbench.scenario.keys.hours import length
from workbench.scenario.resolved.choices import Choice
from workbench.tables.names import listing

_VISIBLE = 1e-3
"""The least share of a role's work that must move for its split to count as changed."""

_MOST_LISTED = 8
"""Kinds of fixture, or steps, whose changes are listed one by one."""

Comparison = tuple[str, object, object]


def changes(old: Design, new: Design) -> list[str]:
    return [f"{what}: {was} to {now}" for what, was, now in _comparisons(old, new) if was != now]


def is_resplit(was: Sequence[float], now: Sequence[float]) -> bool:
    return max(abs(a - b) for a, b in zip_longest(was, now, fillvalue=0.0)) > _VISIBLE * sum(now)


def shift_name(shift: Shift) -> str:
    """With its hours, since a crew's first pattern has no name but the crew's own."""
    return f"{shift.name} ({length(shift.hours):.4g} h a week)"


def _comparisons(old: Design, new: Design) -> Iterator[Comparison]:
    before, after = ({r.name: at for at, r in enumerate(d.scenario.roles)} for d in (old, new))
    for name in (each.name for each in new.scenario.unrouted.roles):
        if name in before and name in after:
            yield from _of_a_type(name, old, before[name], new, after[name])
        else:
            pairs = ((old, before), (new, after))
            had, has = (_listed(d.machines(at[name])) if name in at else "0" for d, at in pairs)
            yield f"{name}, machines", had, has
    yield from _shares(old, new)
    if old.transporter and new.transporter:
        yield "Transport", old.transporter.name, new.transporter.name
    yield "Vehicles", old.vehicles, new.vehicles
    yield "Batch size", old.batch, new.batch
    yield "Pallets", old.pallets, new.pallets
    kinds = zip(new.scenario.fixtures, old.fixtures, new.fixtures, strict=True)
    resized = [(f"Fixture {kind.name}", had, has) for kind, had, has in kinds if had != has]
    if len(resized) > _MOST_LISTED and sum(old.fixtures) != sum(new.fixtures):
        yield f"Fixtures, in {len(resized):,} kinds", sum(old.fixtures), sum(new.fixtures)
    else:
        yield from resized
    yield "Store places", old.storage, new.storage
    for at, crew in enumerate(new.scenario.crews):
        yield f"{crew.name}, shift pattern", shift_name(old.shifts[at]), shift_name(new.shifts[at])
        yield f"{crew.name}, people", old.people(at), new.people(at)


def _of_a_type(name: str, old: Design, was: int, new: Design, now: int) -> Iterator[Comparison]:
    """`was` and `now` are its numbers among each design's roles."""
    yield f"{name}, make", old.makes[was].name, new.makes[now].name
    yield f"{name}, machines", _listed(old.machines(was)), _listed(new.machines(now))
    split, resplit = old.cells[was].workloads, new.cells[now].workloads
    has_groups = split[1:] or resplit[1:]  # else its work follows from the make and the shares
    if (has_groups or not new.shares) and is_resplit(split, resplit):
        yield f"{name}, work split", _listed(split), _listed(resplit)
    for group in range(new.groups[now] if has_groups else 0):
        there = {step.name for step in old.steps_at(was, group)}
        if arrived := [step.name for step in new.steps_at(now, group) if step.name not in there]:
            yield f"{name}, {listing(arrived, 5)}", "moved", f"group {group + 1}"
    for kind in (Kind.INPUT_BUFFER, Kind.OUTPUT_BUFFER):
        had, has = old.by_group(kind, was), new.by_group(kind, now)
        if any(had + has):
            yield f"{name}, {kind}", _listed(had), _listed(has)


def _shares(old: Design, new: Design) -> Iterator[Comparison]:
    def worded(choice: Choice, shares: Sequence[float]) -> str:
        pairs = zip(choice.options, shares, strict=True)
        return " and ".join(f"{100 * s:.3g} % on {option.machine}" for option, s in pairs if s)

    steps = zip(new.scenario.choices, old.shares, new.shares, strict=True)
    moved = [(choice, was, now) for choice, was, now in steps if is_resplit(was, now)]
    if len(moved) > _MOST_LISTED:
        yield f"{len(moved):,} steps", "moved", "other shares"
    else:
        yield from ((c.name, worded(c, was), worded(c, now)) for c, was, now in moved)


def _listed(values: Sequence[float | None]) -> str:
    text = ", ".join("unlimited" if value is None else number(round(value, 3)) for value in values)
    return f"({text})" if len(values) > 1 else text
