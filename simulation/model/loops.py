"""The work that pallets take on, a loop at a time: a part, the steps taken, and their times.

Everything random about a loop is drawn before it starts. So the n-th loop is the same in every
design, however pallets overtake each other, and steps of different parts can share a stream without
harm to common random numbers. That keeps the cost of a draw apart from the number of parts.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simulation.model.clampings import Parts, in_turn, with_later_clampings
from simulation.model.distributions import Family, Floats, Integers, Mask, Shape
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import Routes, routes
from simulation.model.streams import generator

Generators = Callable[[str], np.random.Generator]  # by the name of a stream

_MOST_DRAWS_AT_ONCE = 1 << 18
_FIRSTS_AT_ONCE = 1024
LOOP_COLUMNS = 5  # of a loop that has ended; see `Engine.take_loops`
_OF_LOOPS = 4
_NO_DETAILS = np.empty(0, int), np.empty(0), np.empty(0)


class Loops(NamedTuple):
    """The first four columns have an entry for each loop, and the others one for each visit.

    With balanced routing a loop has the visits of all its options. The last three columns are
    empty unless the routes are `detailed`.
    """

    parts: Integers
    lengths: Integers  # how many visits it has
    sizes: Floats  # the parts that it starts with
    good: Floats  # and ends with
    groups: Integers
    times: Floats  # for which the group's crew is needed, if it has one
    steps: Integers
    rests: Floats  # the time after that
    means: Floats  # what is known beforehand of the two together

    @classmethod
    def none(cls) -> "Loops":
        whole, real = np.empty(0, int), np.empty(0)
        return cls(whole, whole, real, real, whole, real, *_NO_DETAILS)

    @classmethod
    def joined(cls, some: Sequence["Loops"]) -> "Loops":
        return cls._make(map(np.concatenate, zip(*some, strict=True)))

    def after(self, loops: int, visits: int) -> "Loops":
        own, others = self[:_OF_LOOPS], self[_OF_LOOPS:]
        return Loops._make([*(c[loops:] for c in own), *(c[visits:] for c in others)])

    def take(self, which: Integers) -> "Loops":
        visits = ranges((self.lengths.cumsum() - self.lengths)[which], self.lengths[which])
        own, others = self[:_OF_LOOPS], self[_OF_LOOPS:]
        return Loops._make(
            [*(c[which] for c in own), *(c[visits] if len(c) else c for c in others)]
        )


def ranges(firsts: Integers, lengths: Integers) -> Integers:
    """So many numbers from each of these on, end to end."""
    numbers: Integers = (firsts - (lengths.cumsum() - lengths)).repeat(lengths)
    numbers += np.arange(len(numbers))
    return numbers


def loop_stream(plant: Plant, seed: int, replication: int) -> Callable[[int], Loops]:
    """A function that gives the next so many loops. They do not depend on how many are asked."""
    table, random = routes(plant), cache(partial(generator, seed, replication))
    limits = (table.share * ~table.follows).cumsum()
    limits /= limits[-1]

    def by_mix(count: int) -> Integers:
        return np.asarray(limits.searchsorted(random("mix").random(count), side="right"))

    def draw(parts: Integers) -> Loops:
        return loops_from(plant, random, table.first[parts])

    if table.scraps and table.follows.any():
        return _as_parts_survive(table, by_mix, draw)
    parts = with_later_clampings(table, by_mix) if table.follows.any() else by_mix
    return lambda count: draw(parts(count))


def _as_parts_survive(
    table: Routes, first_clampings: Parts, draw: Callable[[Integers], Loops]
) -> Callable[[int], Loops]:
    """A clamping's loops must be drawn before it is known how many the next one has."""
    passed = np.zeros(len(table.share), int)
    drawn: list[Loops] = []
    ahead: list[Loops] = []

    def good_parts(parts: Integers) -> Integers:
        drawn.append(draw(parts))
        return drawn[-1].good.astype(int)

    def take(count: int) -> Loops:
        while not ahead or sum(len(some.parts) for some in ahead) < count:
            _, turns = in_turn(table, first_clampings(_FIRSTS_AT_ONCE), passed, good_parts)
            ahead.append(Loops.joined(drawn).take(turns))
            drawn.clear()
        loops = Loops.joined(ahead)
        taken = loops.take(np.arange(count))
        ahead[:] = [loops.after(count, len(taken.times))]
        return taken

    return take


def loops_from(
    plant: Plant,
    random: Generators,
    firsts: Integers,
    under_way: bool = False,
    loads: tuple[Floats, Mask] | None = None,
) -> Loops:
    """A loop from each of these steps to its route's end. If `under_way`, that step is taken.

    The `loads` of orders each have a size, and may be the first, which carries the set-ups.
    """
    table = routes(plant)
    parts, (steps, lengths) = table.part[firsts], _steps_taken(table, random, firsts, under_way)
    sizes = good = loads[0] if loads else table.batch[parts]
    is_full = not loads or (sizes == table.batch[parts]).all()
    if is_full and not (table.detailed or table.scraps or table.in_stretches):
        times = np.empty(len(steps))
        for stream, own in _by_stream(plant, steps):
            times[own] = stream.times(random, steps.take(own))
        return Loops(parts, lengths, sizes, good, table.group.take(steps), times, *_NO_DETAILS)

    starts, carried = lengths.cumsum() - lengths, sizes.repeat(lengths)
    if table.scraps:
        carried, good = _survivors(table, random, steps, lengths, sizes)
    # Visits that will not be made get their draws too, so that designs stay in step.
    draws = carried * table.draws[steps] / table.batch[parts].repeat(lengths)
    times, rests = np.empty((2, len(steps)))
    setups = table.order_setup[steps] * (loads[1].repeat(lengths) if loads else 0)
    for stream, own in _by_stream(plant, steps):
        times[own], rests[own] = stream.stretches(random, steps[own], draws[own], setups[own])
    means = draws * (table.mean + (table.setup - table.order_setup) / table.lot)[steps] + setups
    made = carried > 0
    if len(table.heads) and not table.balanced:
        made &= _as_planned(table, random, steps, starts if under_way else starts[:0])
    lengths, steps = np.add.reduceat(made, starts, dtype=int), steps[made]
    details = (steps, rests[made], means[made]) if table.detailed else _NO_DETAILS
    return Loops(parts, lengths, sizes, good, table.group[steps], times[made], *details)


def _steps_taken(
    table: Routes, random: Generators, firsts: Integers, under_way: bool
) -> tuple[Integers, Integers]:
    """Those of every option of the operations that are taken, and how many each loop has."""
    lengths = table.end[firsts] - firsts
    steps = ranges(firsts, lengths)
    if table.probability.min() == 1:
        return steps, lengths
    starts = lengths.cumsum() - lengths
    chances, decides = table.probability[steps], table.opens[steps]
    if under_way:
        chances[starts], decides[starts] = 1, True
    taken = chances == 1
    doubtful = np.flatnonzero(decides & ~taken)
    taken[doubtful] = random("routes").random(len(doubtful)) < chances[doubtful]
    taken = taken[decides][decides.cumsum() - 1]
    return steps[taken], np.add.reduceat(taken, starts, dtype=int)


def _as_planned(table: Routes, random: Generators, steps: Integers, begun: Integers) -> Mask:
    """Every operation has a draw, so that a choice more or less leaves the others as they are."""
    decides = table.opens[steps]
    decides[begun] = True
    operation = decides.cumsum() - 1
    drawn = random("options").random(int(decides.sum()))
    drawn[operation[begun]] = table.low[steps[begun]]
    drawn = drawn[operation]
    return np.asarray((table.low[steps] <= drawn) & (drawn < table.high[steps]))


def _survivors(
    table: Routes, random: Generators, steps: Integers, lengths: Integers, sizes: Floats
) -> tuple[Floats, Floats]:
    """The parts on the pallet at each visit, and at each loop's end.

    Each part draws one number, and is lost when the yield so far falls below that.
    """
    loops, counts = np.arange(len(lengths)), sizes.astype(int)
    numbers = np.sort(loops.repeat(counts) + random("scrap").random(counts.sum()))
    logs = np.append(0, np.log1p(-table.scrap * table.closes)[steps].cumsum())
    ends, earlier = lengths.cumsum(), counts.cumsum() - counts

    def left(loop: Integers, before: Integers) -> Floats:
        so_far = np.exp(logs[before] - logs[(ends - lengths)[loop]])
        return np.asarray(numbers.searchsorted(loop + so_far) - earlier[loop], float)

    return left(loops.repeat(lengths), np.arange(len(steps))), left(loops, ends)


class _Stream:
    """The steps that have one name, one kind of distribution and one number of draws."""

    def __init__(self, name: str, table: Routes, steps: list[int], shape_of: Integers) -> None:
        """Notes in `shape_of` where each of the steps' shapes is in this stream's family."""
        shapes: dict[Shape, int] = {}
        shape_of[steps] = [shapes.setdefault(table.steps[s].shape, len(shapes)) for s in steps]
        self._name, self._table, self._family = name, table, Family(list(shapes))
        self._shape_of = shape_of if len(shapes) > 1 else None
        self._has_setups = (table.setup[steps] > table.order_setup[steps]).any()
        self._has_attended = table.attended[steps].min() < np.inf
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

    def stretches(
        self, random: Generators, steps: Integers, draws: Floats, order_setups: Floats
    ) -> tuple[Floats, Floats]:
        """Each visit's `times` and `rests`, if only so many of its draws count."""
        table, name = self._table, self._name
        each = steps.repeat(self.draws)
        counts = np.clip(draws[:, None] - np.arange(self.draws), 0, 1)
        times = self._sample(random(f"step {name}"), each) * table.mean[each]
        work, first = (times.reshape(counts.shape) * counts).sum(axis=1), np.zeros(len(steps))
        if self._has_setups:
            due = random(f"lot {name}").random(len(each)) * table.lot[each] < 1
            due &= table.order_setup[each] == 0
            setups = np.zeros(len(each))
            setups[due] = self._sample(random(f"setup {name}"), each[due]) * table.setup[each[due]]
            first += (setups.reshape(counts.shape) * counts).sum(axis=1)
        if len(own := np.flatnonzero(order_setups)):
            first[own] += self._sample(random(f"order {name}"), steps[own]) * order_setups[own]
        if self._has_attended:
            whole = table.mean[steps] * draws
            attended = np.where(table.attended[steps] < np.inf, table.attended[steps], 0)
            attended = np.minimum(attended, whole)
            first += self._sample(random(f"attended {name}"), steps) * attended
            work = np.where(attended, work * (whole - attended) / np.where(whole, whole, 1), work)
        rests = work * table.runs_on[steps]
        return first + (work - rests), rests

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


def _by_stream(plant: Plant, steps: Integers) -> Iterator[tuple[_Stream, Integers]]:
    """Each stream with the places of its steps, to which it gives its draws in that order."""
    streams, numbers = _streams(plant)
    numbers = numbers.take(steps)
    by_stream = numbers.argsort(kind="stable")
    ends = numbers.searchsorted(np.arange(len(streams), dtype=numbers.dtype), "right", by_stream)
    for stream, (start, end) in zip(streams, pairwise([0, *ends.tolist()]), strict=True):
        most = max(1, _MOST_DRAWS_AT_ONCE // stream.draws)
        for first in range(start, end, most):
            yield stream, by_stream[first : min(first + most, end)]
