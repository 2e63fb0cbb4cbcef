"""Explaining a deadlock, and telling whether a plant can have one."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from simulation.model.loads import loads
from simulation.model.plant import Plant

STORE_NAME = "central store"


@dataclass(frozen=True)
class Wait:
    """These pallets stand at one place and wait for room at another."""

    at: str
    wants: str
    pallets: tuple[int, ...]


@dataclass(frozen=True)
class Deadlock:
    replication: int  # which `trace` can replay; pilot runs have negative numbers
    time: float  # since the start of the replication, in the plant's time unit
    waits: tuple[Wait, ...]
    partial: bool  # other pallets could still move at that time
    safe_pallets: int  # with this many pallets or fewer the plant cannot lock
    safe_storage: int  # nor with this many places in the store
    description: str
    cure: str
    flat_out: bool = False  # whether it was the plant flat out that locked


def safe_pallets(plant: Plant) -> int | None:
    """The most pallets that can never lock this plant, or None if no number can.

    A deadlock fills the store and every place of each group on some cycle of moves.
    """
    places = [
        np.inf
        if group.input_buffer is None or group.output_buffer is None
        else group.machines + group.input_buffer + group.output_buffer
        for group in plant.groups
    ]
    fewest = np.where(loads(plant).flows > 0, np.array(places, dtype=float), np.inf)
    np.fill_diagonal(fewest, np.inf)
    for via in np.flatnonzero(np.isfinite(places)):  # Floyd and Warshall
        fewest = np.minimum(fewest, fewest[:, via, None] + fewest[via])
    smallest = fewest.diagonal().min()
    return int(smallest) + plant.storage - 1 if np.isfinite(smallest) else None


def explain(
    plant: Plant, replication: int, time: float, waiting: list[tuple[int, int, int]], idle: int
) -> Deadlock:
    """`waiting` holds (pallet, place, destination) for every pallet that waits for room.

    Another `idle` pallets wait for a fixture or an order.
    """
    names = [*(group.name for group in plant.groups), STORE_NAME]
    locked = _locked_places(plant, waiting)
    pallets: dict[tuple[int, int], list[int]] = defaultdict(list)
    for pallet, place, destination in sorted(waiting):
        if place in locked:
            pallets[place, destination].append(pallet)
    waits = tuple(Wait(names[a], names[b], tuple(pallets[a, b])) for a, b in sorted(pallets))
    held = sum(destination in locked for _, _, destination in waiting)
    queued = sum(plant.groups[g].input_buffer or 0 for g in locked if g < len(plant.groups))
    partial = held + queued + idle < plant.pallets
    safe = safe_pallets(plant) or 0
    storage = plant.storage + plant.pallets - safe
    description = _describe(plant, time, waits, partial)
    cure = _cure(safe, storage)
    return Deadlock(
        replication, time, waits, partial, safe, storage, description, cure, plant.flat_out
    )


def _locked_places(plant: Plant, waiting: list[tuple[int, int, int]]) -> set[int]:
    """The places full of waiting pallets, all of which wait for such places."""
    wanted: dict[int, list[int]] = defaultdict(list)
    for _, place, destination in waiting:
        wanted[place].append(destination)
    exits = [
        None if g.output_buffer is None else g.machines + g.output_buffer for g in plant.groups
    ]
    locked = {i for i, count in enumerate([*exits, plant.storage]) if len(wanted[i]) == count}
    while loose := {place for place in locked if not locked.issuperset(wanted[place])}:
        locked -= loose
    return locked & {len(exits), *(d for place in locked for d in wanted[place])}


def _describe(plant: Plant, time: float, waits: tuple[Wait, ...], partial: bool) -> str:
    clauses = "; ".join(
        f"{counted(len(wait.pallets), 'pallet')} at "
        f"{'the ' if wait.at == STORE_NAME else ''}{wait.at} "
        f"{'waits' if len(wait.pallets) == 1 else 'wait'} for {wait.wants}"
        for wait in waits
    )
    subject = "Part of the shop" if partial else "The shop"
    periods = time / plant.period
    when = f"{periods:,.0f}" if periods >= 100 else f"{periods:.3g}"
    return f"{subject} locked after {when} periods, with no room left: {clauses}."


def _cure(pallets: int, storage: int) -> str:
    return (
        f"It cannot lock with at most {counted(pallets, 'pallet')}, or with a central store of "
        f"{counted(storage, 'place')}. More buffer places at these groups raise the safe number "
        "of pallets too."
    )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
