"""The steps that several machine types can do, and the routes that a design's shares make of them.

With its shares fixed, a plant has fixed routes again, and only the types that are bought.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from workbench.scenario.keys.machines import Machine
from workbench.scenario.resolved.shop import Operation, Product

Shares: TypeAlias = tuple[tuple[float, ...], ...]
"""For each of a scenario's choices, the share of pallets that goes to each of its options."""


class Choice(NamedTuple):
    """A step, the share of its part in the mix, and the operations among which it can choose.

    Each is stated with the whole share. Those that are `barred` are at a type that may not be
    bought, or whose magazine cannot hold the step's tools.
    """

    name: str
    mix: float
    options: tuple[Operation, ...]
    barred: tuple[Operation, ...]


def choices_of(products: Sequence[Product], machines: Sequence[Machine]) -> tuple[Choice, ...]:
    """Where every option is barred, the first stands, and the checks refuse the scenario."""
    found = []
    for product, options in ((p, each) for p in products for each in p.steps if each[1:]):
        whole = [replace(each, share=1.0) for each in options]
        usable = [each for each in whole if can_take(machines[each.role], each)] or whole[:1]
        barred = (each for each in whole if each not in usable)
        found.append(Choice(options[0].name, product.share, tuple(usable), tuple(barred)))
    return tuple(found)


def can_take(machine: Machine, step: Operation) -> bool:
    if machine.max_count == 0:
        return False
    magazines = [each.magazine or machine.magazine for each in (machine, *machine.alternative)]
    return any(not slots or slots >= sum(tool.slots for tool in step.tools) for slots in magazines)


def may_go_unbought(machine: Machine) -> bool:
    is_owned = any(each.owned for each in (machine, *machine.alternative))
    is_wanted = machine.min_count != 0 if machine.max_count != 0 else bool(machine.min_count)
    return not (is_wanted or is_owned)


def evenly(choices: Sequence[Choice]) -> Shares:
    return tuple((1 / len(each.options),) * len(each.options) for each in choices)


def as_shares(amounts: Sequence[float]) -> tuple[float, ...]:
    """Scaled to add up to 1. If all are 0, the first option takes the step."""
    if math.isclose(total := math.fsum(amounts), 1, rel_tol=1e-14):
        return tuple(amounts)
    return tuple(each / total if total else float(not at) for at, each in enumerate(amounts))


def with_shares(
    products: Sequence[Product], choices: Sequence[Choice], shares: Shares
) -> tuple[Product, ...]:
    """Options with no share are left out."""
    chosen = {
        choice.name: [
            option if share == 1 else replace(option, share=share)
            for option, share in zip(choice.options, own, strict=True)
            if share
        ]
        for choice, own in zip(choices, shares, strict=True)
    }
    return _changed(products, lambda options: chosen[options[0].name] if options[1:] else options)


def with_types(products: Sequence[Product], bought: Sequence[int]) -> tuple[Product, ...]:
    """With their steps' roles numbered among the types that are bought."""
    numbers = {role: number for number, role in enumerate(bought)}
    return _changed(products, lambda steps: [replace(s, role=numbers[s.role]) for s in steps])


def _changed(
    products: Sequence[Product], change: Callable[[Sequence[Operation]], Sequence[Operation]]
) -> tuple[Product, ...]:
    return tuple(
        replace(
            product,
            clampings=tuple(
                replace(each, route=tuple(new for step in each.steps for new in change(step)))
                for each in product.clampings
            ),
        )
        for product in products
    )
