"""The work that pallets take on. An order is one loop: a part, the steps taken, and their times.

Everything random about a loop is drawn before it starts. So the n-th order is the same in every
design, however pallets overtake each other, and steps of different parts can share a stream without
harm to common random numbers. That keeps the cost of a draw apart from the number of parts.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simulation.model.clampings import with_later_clampings
from simulation.model.distributions import Family, Floats, Integers, Shape
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import Routes, routes
from simulation.model.streams import generator

Generators = Callable[[str], np.random.Generator]  # by the name of a stream

_MOST_DRAWS_AT_ONCE = 1 << 18


class Orders(NamedTuple):
    parts: Integers
    lengths: Integers  # how many of the entries below each order has
    groups: Integers
    times: Floats


def order_stream(plant: Plant, seed: int, replication: int) -> Callable[[int], Orders]:
    """A function that gives the next so many orders. They do not depend on how many are asked."""
    table, random = routes(plant), cache(partial(generator, seed, replication))
    limits = (table.share * ~table.follows).cumsum()
    limits /= limits[-1]

    def by_mix(count: int) -> Integers:
        return np.asarray(limits.searchsorted(random("mix").random(count), side="right"))

    parts = with_later_clampings(table, by_mix) if table.follows.any() else by_mix
    return lambda count: orders_from(plant, random, table.first[parts(count)], under_way=False)


def orders_from(plant: Plant, random: Generators, firsts: Integers, under_way: bool) -> Orders:
    """An order from each of these steps to its route's end. If `under_way`, that step is taken."""
    table = routes(plant)
    lengths = table.end[firsts] - firsts
    starts = lengths.cumsum() - lengths
    steps = (firsts - starts).repeat(lengths)
    steps += np.arange(len(steps))
    if table.probability.min() < 1:
        chances, decides = table.probability[steps], ~table.continues[steps]
        if under_way:
            chances[starts], decides[starts] = 1, True
        taken = chances == 1
        doubtful = np.flatnonzero(decides & ~taken)
        taken[doubtful] = random("routes").random(len(doubtful)) < chances[doubtful]
        taken = taken[decides][decides.cumsum() - 1]
        steps, lengths = steps[taken], np.add.reduceat(taken, starts, dtype=int)
    times = _times(plant, random, steps)
    return Orders(table.part[firsts], lengths, table.group.take(steps), times)


class _Stream:
    """The steps that have one name, one kind of distribution and one number of draws."""

    def __init__(self, name: str, table: Routes, steps: list[int], shape_of: Integers) -> None:
        """Notes in `shape_of` where each of the steps' shapes is in this stream's family."""
        shapes: dict[Shape, int] = {}
        shape_of[steps] = [shapes.setdefault(table.steps[s].shape, len(shapes)) for s in steps]
        self._name, self._table, self._family = name, table, Family(list(shapes))
        self._shape_of = shape_of if len(shapes) > 1 else None
        self._has_setups = table.setup[steps].any()
        self.draws = int(table.draws[steps[0]])

    def times(self, random: Generators, steps: Integers) -> Floats:
        table, name = self._table, self._name
        steps = steps.repeat(self.draws) if self.draws > 1 else steps
        times = self._sample(random(f"step {name}"), steps) * table.mean.take(steps)
        if self._has_setups:
            due = random(f"lot {name}").random(len(steps)) * table.lot.take(steps) < 1
            steps = steps[due]
            times[due] += self._sample(random(f"setup {name}"), steps) * table.setup[steps]
        return times.reshape(-1, self.draws).sum(axis=1) if self.draws > 1 else times

    def _sample(self, random: np.random.Generator, steps: Integers) -> Floats:
        which = 0 if self._shape_of is None else self._shape_of.take(steps)
        return self._family.sample(random, len(steps), which)


@per_plant
def _streams(plant: Plant) -> tuple[list[_Stream], Integers]:
    """The streams, and the number of each step's."""
    table = routes(plant)
    members: dict[tuple[str | int, str, int], list[int]] = defaultdict(list)
    for index, step in enumerate(table.steps):
        members[step.stream or step.group, step.shape.law[0], step.draws].append(index)
    numbers = np.empty(len(table.steps), np.min_scalar_type(len(members)))  # sorts in linear time
    shape_of, streams = np.empty(len(table.steps), int), []
    for number, ((name, kind, draws), steps) in enumerate(members.items()):
        numbers[steps] = number
        label = f"'{name}'" if isinstance(name, str) else name
        streams.append(_Stream(f"{label} {kind} {draws}", table, steps, shape_of))
    return streams, numbers


def _times(plant: Plant, random: Generators, steps: Integers) -> Floats:
    """Each stream gives its draws to its steps in the order in which they are listed."""
    streams, numbers = _streams(plant)
    numbers = numbers.take(steps)
    by_stream = numbers.argsort(kind="stable")
    ends = numbers.searchsorted(np.arange(len(streams), dtype=numbers.dtype), "right", by_stream)
    times = np.empty(len(steps))
    for stream, (start, end) in zip(streams, pairwise([0, *ends.tolist()]), strict=True):
        most = max(1, _MOST_DRAWS_AT_ONCE // stream.draws)
        for first in range(start, end, most):
            own = by_stream[first : min(first + most, end)]
            times[own] = stream.times(random, steps.take(own))
    return times
