"""Named, independent streams of random numbers, from which both engines take the same draws."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat

import numpy as np

from simulation.model.distributions import Floats, Shape

_BLOCK = 256
_MOST_DRAWS_AT_ONCE = 1 << 18


def generator(seed: int, replication: int, name: str) -> np.random.Generator:
    """The generator that this name has in this replication, whatever else the plant holds."""
    label = f"{seed}/{replication}/{name}".encode(errors="backslashreplace")
    entropy = np.frombuffer(hashlib.blake2b(label, digest_size=16).digest(), dtype="<u4")
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(entropy)))


@dataclass(frozen=True)
class Times:
    """A source of durations, each the sum of `draws` draws and their set-ups, as for a `Step`."""

    name: str
    shape: Shape
    mean: float
    draws: int = 1
    setup: float = 0.0
    lot: float = 1.0

    @property
    def fixed(self) -> float | None:
        """The only value that this source gives, if it is not random."""
        if (self.shape.variation and self.mean + self.setup) or (self.setup and self.lot > 1):
            return None
        return float((self.mean + self.setup) * self.draws)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        """Durations without their set-ups."""
        if self.draws == 1:
            return self.shape.sample(random, size) * self.mean
        pieces = (self.shape.sample(random, rows * self.draws) for rows in self._pieces(size))
        sums: Floats = np.concatenate([p.reshape(-1, self.draws).sum(1) for p in pieces])
        return sums * self.mean

    def setups(self, lots: np.random.Generator, times: np.random.Generator, size: int) -> Floats:
        """With one generator for both uses, the values would depend on the size of a block."""
        sums = []
        for rows in self._pieces(size):
            visits = np.arange(rows).repeat(lots.binomial(self.draws, 1 / self.lot, rows))
            sums.append(np.bincount(visits, self.shape.sample(times, len(visits)), rows))
        return np.concatenate(sums, dtype=float) * self.setup

    def _pieces(self, size: int) -> list[int]:
        """Numbers that add up to `size`, of so few durations that their draws fit in memory."""
        most = max(1, _MOST_DRAWS_AT_ONCE // self.draws)
        return [min(most, size - first) for first in range(0, size, most)]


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


def sampler(source: Source, seed: int, replication: int) -> Callable[[int], Floats]:
    """A function that gives the source's next so many values."""
    if (fixed := source.fixed) is not None:
        return lambda size: np.full(size, fixed)
    sample = partial(source.sample, generator(seed, replication, source.name))
    if isinstance(source, Choices) or not source.setup:
        return sample
    lots, times = (generator(seed, replication, use + source.name) for use in ("lots ", "setups "))
    return lambda size: sample(size) + source.setups(lots, times, size)


def draws(source: Source, seed: int, replication: int) -> Iterator[float]:
    """A source's values one by one. They are made in blocks, which is many times faster."""
    if source.fixed is not None:
        return repeat(source.fixed)
    sample = sampler(source, seed, replication)
    return chain.from_iterable(sample(_BLOCK).tolist() for _ in repeat(None))
