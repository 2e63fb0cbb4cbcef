"""Keeping what takes long to derive from a scenario."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import finalize

from workbench.scenario import Scenario

Derived = TypeVar("Derived")


def per_scenario(derive: Callable[[Scenario], Derived]) -> Callable[[Scenario], Derived]:
    """Cache by identity, for as long as the scenario lives. To compare two takes too long."""
    known: dict[int, Derived] = {}

    @wraps(derive)
    def cached(scenario: Scenario) -> Derived:
        if id(scenario) not in known:
            known[id(scenario)] = derive(scenario)
            finalize(scenario, known.pop, id(scenario), None)
        return known[id(scenario)]

    return cached
