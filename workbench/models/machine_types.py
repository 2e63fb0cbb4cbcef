"""A plant with a choice of machine types: what only one can do, and the plant without some."""

from collections.abc import Collection
from typing import Any

from analytic.choices import Shares
from workbench.scenario import Scenario

_BARRED: dict[str, Any] = {"min_count": 0, "max_count": 0, "owned": 0, "alternative": ()}


def on_offer(scenario: Scenario) -> list[str]:
    """The types that can do a step with a choice, in file order."""
    able = {option.machine for choice in scenario.choices for option in choice.options}
    return [each.name for each in scenario.machine if each.name in able]


def sole_steps(scenario: Scenario, name: str) -> list[str]:
    """Those that no other type can do."""
    steps = (step for part in scenario.unrouted.products for step in part.route)
    return [step.name for step in steps if step.machine == name and step.share == 1]


def without(scenario: Scenario, types: Collection[str]) -> Scenario:
    """As if these types were neither owned nor on offer. A step with no other keeps its first."""
    machines = (m.model_copy(update=_BARRED) if m.name in types else m for m in scenario.machine)
    keys: dict[str, Any] = scenario.given() | {"machine": tuple(machines)}
    return Scenario.model_construct(**keys)


def rivals_of(scenario: Scenario, name: str) -> set[str]:
    """The other types that can do a step which this one can."""
    steps = ({option.machine for option in choice.options} for choice in scenario.choices)
    return set().union(*(each for each in steps if name in each)) - {name}


def all_at(routed: Scenario, name: str) -> Shares:
    """Its shares, but with every step that this type can do wholly at it."""
    pairs = zip(routed.choices, routed.shares, strict=True)
    found = (
        (tuple(float(o.machine == name) for o in choice.options), own) for choice, own in pairs
    )
    return tuple(whole if any(whole) else own for whole, own in found)
