"""Named, independent streams of random numbers, from which both engines take the same draws."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from simulation.model.distributions import Floats, Shape

BLOCK = 256


def generator(seed: int, replication: int, name: str) -> np.random.Generator:
    """The generator that this name has in this replication, whatever else the plant holds."""
    seeds: Any = _Hashed(f"{seed}/{replication}/{name}")  # NumPy's stubs lack the interface
    return np.random.Generator(np.random.PCG64(seeds))


class _Hashed(ISeedSequence):
    """Seeds from a label. NumPy's `SeedSequence` would take a tenth of a short replication."""

    def __init__(self, label: str) -> None:
        self._hash = hashlib.shake_128(label.encode(errors="backslashreplace"))

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        word = np.dtype(dtype).newbyteorder("<")
        return np.frombuffer(self._hash.digest(n_words * word.itemsize), word).astype(dtype)


@dataclass(frozen=True)
class Source:
    """Durations for the servers of one station: the legs of moves, lives or repairs."""

    name: str
    shape: Shape
    mean: float
    usage: float  # in draws per loop, roughly
    servers: int

    @property
    def random(self) -> bool:
        return bool(self.usage and self.mean and self.shape.variation)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self.shape.sample(random, size) * self.mean

    def sampler(self, seed: int, replication: int) -> Callable[[int], Floats]:
        """A function that gives the next so many values."""
        return partial(self.sample, generator(seed, replication, self.name))

    def draws(self, seed: int, replication: int) -> Iterator[float]:
        """The same values one by one. They are made in blocks, which is many times faster."""
        blocks = map(self.sampler(seed, replication), repeat(BLOCK))
        return chain.from_iterable(block.tolist() for block in blocks)
