"""The steps of all routes as one table, which is quick to read with thousands of parts too."""

from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from simulation.model.codes import NOBODY
from simulation.model.distributions import Floats, Integers
from simulation.model.orders import Book
from simulation.model.plant import Plant, per_plant

_SELDOM = 1e-100


class Routes:
    """Each array has an entry for every part or for every step, part after part."""

    def __init__(self, plant: Plant) -> None:
        self.steps = [step for part in plant.parts for step in part.steps]
        self.outside = len(plant.groups)  # where a loop comes from and goes to, in `transitions`

        self.length: Integers = np.array([len(part.steps) for part in plant.parts])
        self.first: Integers = self.length.cumsum() - self.length
        self.part: Integers = np.arange(len(plant.parts)).repeat(self.length)
        self.end: Integers = (self.first + self.length)[self.part]  # of its route
        self.group: Integers = self._column("group").astype(int)
        self.draws: Integers = self._column("draws").astype(int)
        self.mean, self.setup, self.lot = map(self._column, ("mean", "setup", "lot"))
        self.order_setup: Floats = np.where(np.isnan(self.lot), self.setup, 0)  # its lot is None
        self.cv, self.probability = map(self._column, ("shape.variation", "probability"))
        self.attended = np.array([np.inf if s.attended is None else s.attended for s in self.steps])
        has_crew = np.array([group.crew is not None for group in plant.groups])
        self.runs_on = has_crew[self.group] & (self.attended < np.inf)  # without its person

        self.batch: Floats = np.array([part.batch or plant.batch for part in plant.parts], float)
        self.fixture: Integers = np.array(
            [NOBODY if part.fixture is None else part.fixture for part in plant.parts]
        )
        self.follows = np.array([part.follows for part in plant.parts])
        self.is_last = ~np.roll(self.follows, -1)  # of its part's clampings
        self._find_options(plant)
        self._find_losses()
        self._find_shares(plant, self._find_orders(plant))
        self._find_times()
        # Whether an engine needs more of a visit than its group and its time.
        by_time = plant.queues == "shortest" or callable(plant.queues)
        self.in_stretches = bool(self.attended.min() < np.inf or self.order_setup.any())
        self.detailed = bool(self.chosen.any() or self.runs_on.any() or by_time)

    def _find_options(self, plant: Plant) -> None:
        self.continues = self._column("continues").astype(bool)
        self.opens = ~(self.continues | self._column("instead").astype(bool))  # an operation
        self.operation, self.option = self.opens.cumsum() - 1, (~self.continues).cumsum() - 1
        self.operation_end: Integers = np.bincount(self.operation).cumsum()[self.operation]
        self.option_end: Integers = np.bincount(self.option).cumsum()[self.option]
        self.chosen = np.bincount(self.operation, ~self.continues)[self.operation] > 1
        self.heads: Integers = np.flatnonzero(self.chosen & ~self.continues)  # of those options
        self.balanced = plant.routing == "balanced" and len(self.heads) > 0
        # An option is planned for the pallets that draw a number from its `low` to its `high`.
        self.low, self.high = np.zeros(len(self.steps)), np.ones(len(self.steps))
        for first in np.flatnonzero(self.chosen & self.opens).tolist():
            own = slice(first, self.operation_end[first])
            shares = np.array([step.share for step in self.steps[own]])[~self.continues[own]]
            edges = np.append(0, shares.cumsum())
            options = self.option[own] - self.option[first]
            self.low[own], self.high[own] = edges[[options, options + 1]] / edges[-1]
        self.planned: Floats = self.high - self.low

    def _find_losses(self) -> None:
        """With optional steps that lose parts, `reached` is exact only for one part a pallet."""
        self.scrap = self._column("scrap")
        self.scraps = bool(self.scrap.any())
        self.closes = np.roll(self.opens, -1)  # the last step that is listed for an operation
        self.surviving = np.ones(len(self.steps))  # the share of the parts that get to it
        self.passing = np.ones(len(self.first))  # and through a clamping
        for part in np.unique(self.part[self.scrap > 0]).tolist():
            own = slice(self.first[part], self.first[part] + self.length[part])
            kept = (1 - self.scrap[own] * self.probability[own] * self.closes[own]).cumprod()
            self.surviving[own], self.passing[part] = np.append(1, kept[:-1]), kept[-1]
        self.reached = self._any_left(self.surviving, self.part)  # by that share of the pallets
        self.onward = self.passing.copy()  # through this clamping and all later ones
        for part in np.flatnonzero(self.follows)[::-1].tolist():
            self.onward[part - 1] *= self.onward[part]

    def _any_left(self, surviving: Floats, parts: Integers) -> Floats:
        return np.asarray(1 - (1 - surviving) ** self.batch[parts])

    def _find_orders(self, plant: Plant) -> Floats:
        """Each clamping's share of the good parts. An order's set-up is spread over its parts."""
        self.products: Integers = np.flatnonzero(~self.follows)  # by their first clampings
        self.product: Integers = (~self.follows).cumsum() - 1
        mix = np.array([part.share for part in plant.parts], dtype=float)
        self.order_size: Floats = self.batch[self.products]  # the mean, by product
        if isinstance(orders := plant.orders, Book):
            amounts = np.bincount(orders.parts, orders.quantities, len(self.products)).astype(float)
            counts = np.bincount(orders.parts, minlength=len(self.products))
            mix, self.order_size = amounts[self.product], (amounts + (counts == 0)) / counts.clip(1)
        elif orders and orders.sizes:
            pairs = zip(orders.sizes, self.order_size.tolist(), strict=True)
            self.order_size = np.array([size or load for size, load in pairs], float)
        self.order_share: Floats = mix[self.products] / self.order_size
        self.order_share /= self.order_share.sum()
        if orders:
            loads = self.order_size[self.product] / self.onward / self.batch
            self.lot = np.where(np.isnan(self.lot), loads[self.part] * self.draws, self.lot)
        return mix

    def _find_shares(self, plant: Plant, mix: Floats) -> None:
        """A short load counts as that share of a full one."""
        self.share = mix
        self.share *= plant.batch / self.batch / self.onward  # of the loops
        self.share /= self.share.sum()
        good = self.batch * self.onward  # of a loop's parts, those that will be good in the end
        self.made_per_loop, held = map(self._per_loop, (good * self.is_last, good))
        self.clampings_per_part = held / self.made_per_loop
        self.good = good / self._any_left(self.passing, np.arange(len(good)))  # if any is left
        self.visits: Floats = self.share[self.part] * self.probability * self.planned * self.reached

    def _find_times(self) -> None:
        """Of a whole visit, with its set-ups: for a full pallet, and on average."""
        self.full: Floats = (self.mean + self.setup / self.lot) * self.draws
        filled = self.surviving / np.where(self.reached, self.reached, 1)
        self.duration: Floats = self.full * filled
        rest = np.maximum(self.mean * self.draws - self.attended, 0)
        self.tended: Floats = (self.full - rest) * filled  # a person is needed at least so long
        setups = self.setup**2 * (1 + self.cv**2 - 1 / self.lot.clip(1)) / self.lot
        variance = ((self.cv * self.mean) ** 2 + setups) * self.draws
        variance += (self.cv * np.where(rest, self.attended, 0)) ** 2
        self.squared_cv: Floats = variance / np.where(self.full, self.full, 1) ** 2

    def _column(self, name: str) -> Floats:
        return np.fromiter(map(attrgetter(name), self.steps), float, len(self.steps))

    def _per_loop(self, amounts: Floats) -> float:
        """The mean, without rounding if they are all the same."""
        return float(amounts[0] + self.share @ (amounts - amounts[0]))

    def by_fixture(self, amounts: Floats, fixtures: int) -> Floats:
        """The sums of an amount for each part."""
        return np.bincount(self.fixture - NOBODY, amounts, fixtures + 1)[1:].astype(float)

    def transitions(self) -> Iterator[tuple[Integers, Integers, Floats]]:
        """Arrays of (group, the group of the next step that is taken, how often in a loop)."""
        following = np.arange(len(self.steps)) + 1
        within = following < self.option_end
        left = self._any_left(self.surviving * (1 - self.scrap * ~within), self.part)
        going_on = self.visits * (left / np.where(self.reached, self.reached, 1))
        if self.scraps:  # however seldom a pallet loses all its parts, the move is possible
            emptied = np.maximum(self.visits - going_on, self.visits * _SELDOM)
            yield (
                self.group,
                np.full_like(self.group, self.outside),
                emptied * (self.scrap * ~within > 0),
            )
        # Of being taken, if the options before it were not.
        odds = self.probability * self.planned / (1 - self.probability * self.low)
        odds[(self.probability == 1) & (self.high == 1)] = 1
        origin = np.concatenate([np.full(len(self.first), self.outside), self.group])
        often = np.concatenate([self.share, going_on])
        step = np.concatenate([self.first, np.where(within, following, self.operation_end)])
        end = np.concatenate([self.first + self.length, self.end])
        continued = 1.0  # such a step is certain straight after its own start, and else skipped
        while len(step):
            ended = step == end
            step = np.where(ended, 0, step)
            chance = np.where(self.continues[step], continued, odds[step])
            chance[ended], continued = 1.0, 0.0
            yield origin, np.where(ended, self.outside, self.group[step]), often * chance
            skips = chance < 1
            origin, often = origin[skips], (often * (1 - chance))[skips]
            step, end = step[skips] + 1, end[skips]


routes = per_plant(Routes)
