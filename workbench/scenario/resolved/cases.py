"""A demand case as a scenario of its own: the same shop, with another demand and mix."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from workbench.scenario.keys.machines import MachineAlternative
from workbench.scenario.keys.plant import DemandCase, ScenarioKeys
from workbench.scenario.resolved.equipment import scaled
from workbench.scenario.resolved.naming import Lookup

STATED_WORK = ("workload", "min_workload", "max_workload")

TRACE = 1e-12
"""The share of a part that is made only in other cases. It adds no load that could be seen, but
keeps the part's steps, tools and fixtures in the plant, so that one design fits every case."""


def shares(keys: ScenarioKeys, case: DemandCase | None = None) -> list[float]:
    """Each part's share. Those that a case leaves out divide what is left of 1."""
    usual = [1.0 if part.mix is None else part.mix for part in keys.part]
    lookup = Lookup([part.name for part in keys.part])
    mix = case.mix if case and case.mix else {}
    given = {lookup.find(name): share for name, share in mix.items()}
    others = math.fsum(share for at, share in enumerate(usual) if at not in given)
    left = max(round(1 - math.fsum(given.values()), 9), 0.0) / (others or 1.0)
    found = [given.get(at, share * left) for at, share in enumerate(usual)]
    total = math.fsum(found) or 1.0
    return [share / total for share in found]


def with_traces(keys: ScenarioKeys) -> ScenarioKeys:
    """With a trace of each part that only its cases make."""
    if not (keys.demand.case and any(part.mix == 0 for part in keys.part)):
        return keys
    trace = TRACE * math.fsum(part.mix or 0.0 for part in keys.part)
    made = map(any, zip(*(shares(keys, case) for case in keys.demand.case), strict=True))
    parts = (
        part.model_copy(update={"mix": trace}) if is_made and part.mix == 0 else part
        for part, is_made in zip(keys.part, made, strict=True)
    )
    return _changed(keys, {"part": tuple(parts)})


def in_case(keys: ScenarioKeys, case: DemandCase) -> ScenarioKeys:
    """With the case's name, demand and mix. `keys` have their traces."""
    demand = keys.demand.model_copy(update={"parts": case.parts or keys.demand.parts, "case": ()})
    if not case.mix:
        return _changed(keys, {"name": case.name, "demand": demand})
    parts = (
        part if part.mix == 0 else part.model_copy(update={"mix": max(share, TRACE)})
        for part, share in zip(keys.part, shares(keys, case), strict=True)
    )
    return _changed(keys, {"name": case.name, "demand": demand, "part": tuple(parts)})


def with_work_scaled(keys: ScenarioKeys, factors: Sequence[float]) -> ScenarioKeys:
    """The keys that state a machine type's work for the usual mix, restated for another."""
    machines = (
        restated(machine, factor).model_copy(
            update={"alternative": tuple(restated(each, factor) for each in machine.alternative)}
        )
        for machine, factor in zip(keys.machine, factors, strict=False)
    )
    return _changed(keys, {"machine": tuple(machines)})


def restated(make: MachineAlternative, factor: float) -> MachineAlternative:
    """With the keys that state its work, for so many times as much."""
    if factor == 1:
        return make
    stated = {key: getattr(make, key) for key in STATED_WORK}
    return make.model_copy(update={k: scaled(factor, work) for k, work in stated.items() if work})


def _changed(keys: ScenarioKeys, changes: Mapping[str, Any]) -> ScenarioKeys:
    """A copy of a `Scenario` would bring along what that has worked out from its own keys."""
    return ScenarioKeys.model_construct(**{**keys.given(), **changes})
