"""The steps that several roles can do. A role's work is linear in the shares of those steps."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.jit import Floats

Shares = tuple[tuple[float, ...], ...]
"""For each step with a choice, the share of pallets that goes to each of its options."""

TOKEN = 0.001
"""A share that opens an option to balanced routing, and adds no load to speak of."""

Flags = NDArray[np.bool_]


class Option(NamedTuple):
    """A role that can do a step, its `work` there for each part made, and the tools it needs."""

    role: int
    work: float
    tools: tuple[int, ...] = ()


@dataclass(frozen=True)
class Choices:
    """`fixed` has what each role does whatever the shares. `slots` and `costs` are the tools'.

    Work is in any unit for each role: a make's workload is for equal shares, and in proportion.
    An `optional` role is not bought if it has no work.
    """

    steps: tuple[tuple[Option, ...], ...] = field(hash=False)
    fixed: tuple[Option, ...]
    optional: tuple[bool, ...]
    slots: tuple[int, ...] = field(default=(), hash=False)
    costs: tuple[float, ...] = field(default=(), hash=False)

    @cached_property
    def roles(self) -> NDArray[np.intp]:
        """By step and option. A step with fewer options than another repeats its first."""
        return np.array([[each.role for each in row] for row in self._padded])

    @cached_property
    def work(self) -> Floats:
        return np.array([[each.work for each in row] for row in self._padded])

    @cached_property
    def least(self) -> Floats:
        return np.array([each.work for each in self.fixed])

    @cached_property
    def most(self) -> Floats:
        """Each role's work if it takes every step that it can."""
        return self.loads(tuple((1.0,) * len(options) for options in self.steps))

    @property
    def equal_shares(self) -> Shares:
        return tuple((1 / len(options),) * len(options) for options in self.steps)

    @cached_property
    def even(self) -> Floats:
        return self.loads(self.equal_shares)

    def loads(self, shares: Shares) -> Floats:
        loads = self.least.copy()
        for options, own in zip(self.steps, shares, strict=True):
            for option, share in zip(options, own, strict=True):
                loads[option.role] += share * option.work
        return loads

    def can_do(self, bought: Flags) -> bool:
        return bool(bought[self.roles].any(axis=1).all() and not self.least[~bought].any())

    def cheapest(self, prices: Floats) -> Floats:
        """Each role's work if every step goes where it costs least, at these prices for work."""
        chosen = self._firsts + (prices.take(self.roles) * self.work).argmin(axis=1)
        sent = np.bincount(self.roles.take(chosen), self.work.take(chosen), len(prices))
        return self.least + sent

    @cached_property
    def _padded(self) -> list[tuple[Option, ...]]:
        width = max(map(len, self.steps))
        return [(*options, *options[:1] * (width - len(options))) for options in self.steps]

    @cached_property
    def _firsts(self) -> NDArray[np.intp]:
        return np.arange(0, self.roles.size, self.roles.shape[1])
