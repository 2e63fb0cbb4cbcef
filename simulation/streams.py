"""Named, independent streams of random numbers, from which both engines take the same draws."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat

import numpy as np

from simulation.shapes import Floats, Shape

_BLOCK = 256
_MOST_DRAWS_AT_ONCE = 1 << 18


def generator(seed: int, replication: int, name: str) -> np.random.Generator:
    """The generator that this name has in this replication, whatever else the plant holds."""
    label = f"{seed}/{replication}/{name}".encode(errors="backslashreplace")
    entropy = np.frombuffer(hashlib.blake2b(label, digest_size=16).digest(), dtype="<u4")
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(entropy)))


@dataclass(frozen=True)
class Times:
    """A source of durations, each the sum of `draws` draws with mean `mean`."""

    name: str
    shape: Shape
    mean: float
    draws: int = 1

    @property
    def fixed(self) -> float | None:
        """The only value that this source gives, if it is not random."""
        return None if self.mean and self.shape.variation else float(self.mean * self.draws)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        if self.draws == 1:
            return self.shape.sample(random, size) * self.mean
        sums = np.empty(size)
        for some in _pieces(sums, self.draws):
            some[:] = (
                self.shape.sample(random, len(some) * self.draws).reshape(-1, self.draws).sum(1)
            )
        return sums * self.mean


@dataclass(frozen=True)
class TimesWithSetups:
    """`times` of which each draw carries, with chance 1 / `lot`, a set-up of mean `setup`."""

    times: Times
    setup: float
    lot: float

    @property
    def fixed(self) -> float | None:
        times = self.times
        if self.lot > 1 or times.shape.variation:
            return None
        return float((times.mean + self.setup) * times.draws)

    def sample(
        self,
        random: np.random.Generator,
        for_counts: np.random.Generator,
        for_setups: np.random.Generator,
        size: int,
    ) -> Floats:
        """With one generator for all three, the values would depend on the size of a block."""
        sums = self.times.sample(random, size)
        for some in _pieces(sums, self.times.draws):
            counts = for_counts.binomial(self.times.draws, 1 / self.lot, len(some))
            visits = np.arange(len(some)).repeat(counts)
            setups = self.times.shape.sample(for_setups, len(visits))
            some += np.bincount(visits, setups, len(some)) * self.setup
        return sums


def _pieces(sums: Floats, draws: int) -> Iterator[Floats]:
    """Slices of `sums`, each short enough for its draws to be held in memory."""
    rows = max(1, _MOST_DRAWS_AT_ONCE // draws)
    return (sums[first : first + rows] for first in range(0, len(sums), rows))


@dataclass(frozen=True)
class Choices:
    """A source of `outcomes`, each as likely as its share."""

    name: str
    outcomes: tuple[int, ...]
    shares: tuple[float, ...]

    @property
    def fixed(self) -> float | None:
        return float(self.outcomes[0]) if len(self.outcomes) == 1 else None

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        chosen = np.cumsum(self.shares)[:-1].searchsorted(random.random(size), side="right")
        return np.array(self.outcomes, dtype=float)[chosen]


Source = Times | TimesWithSetups | Choices


def sampler(source: Source, seed: int, replication: int) -> Callable[[int], Floats]:
    """A function that gives the source's next so many values."""
    if (fixed := source.fixed) is not None:
        return lambda size: np.full(size, fixed)
    if isinstance(source, TimesWithSetups):
        names = (f"{use}{source.times.name}" for use in ("", "lots ", "setups "))
        random, for_counts, for_setups = (generator(seed, replication, name) for name in names)
        return partial(source.sample, random, for_counts, for_setups)
    return partial(source.sample, generator(seed, replication, source.name))


def draws(source: Source, seed: int, replication: int) -> Iterator[float]:
    """A source's values one by one. They are made in blocks, which is many times faster."""
    if source.fixed is not None:
        return repeat(source.fixed)
    sample = sampler(source, seed, replication)
    return chain.from_iterable(sample(_BLOCK).tolist() for _ in repeat(None))
