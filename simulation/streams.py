"""Named, independent streams of random numbers, from which both engines take the same draws."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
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
        rows = max(1, _MOST_DRAWS_AT_ONCE // self.draws)
        for first in range(0, size, rows):
            some = sums[first : first + rows]
            some[:] = (
                self.shape.sample(random, len(some) * self.draws).reshape(-1, self.draws).sum(1)
            )
        return sums * self.mean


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


Source = Times | Choices


def draws(source: Source, seed: int, replication: int) -> Iterator[float]:
    """A source's values one by one. They are made in blocks, which is many times faster."""
    if source.fixed is not None:
        return repeat(source.fixed)
    random = generator(seed, replication, source.name)
    return chain.from_iterable(source.sample(random, _BLOCK).tolist() for _ in repeat(None))
