"""From the parts' keys to their routes, with every machine type that could do each step."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from workbench.scenario.keys.distribution import mean_of, plain
from workbench.scenario.keys.machines import Machine
from workbench.scenario.keys.parts import Also, Part, Step
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.resolved.naming import Lookup
from workbench.scenario.resolved.orders import mean_sizes
from workbench.scenario.resolved.shop import Clamping, Fixture, Operation, Product
from workbench.scenario.resolved.tools import ToolRoom

AVERAGE_PART = "Average part"


def products_of(keys: ScenarioKeys, fixtures: Sequence[Fixture]) -> tuple[Product, ...]:
    """Each step is all at the type that it names first. Its other options have a share of 0.

    A plant without routes gets one only if a type also does another's work.
    """
    routes = _Routes(keys, fixtures)
    if not keys.part:
        return routes.average() if any(each.also_does for each in keys.machine) else ()
    mix = [1.0 if part.mix is None else part.mix for part in keys.part]
    total = math.fsum(mix)
    return tuple(
        Product(part.name, share / total, _with_losses([*routes.clampings(part)]))
        for part, share in zip(keys.part, mix, strict=True)
        if share > 0
    )


def own_workload(machine: Machine) -> float | None:
    """In a plant without routes. The times of a type that does another's work are only a shape."""
    return machine.workload if machine.also_does else mean_of(machine.workload, machine.time)


class _Routes:
    def __init__(self, keys: ScenarioKeys, fixtures: Sequence[Fixture]) -> None:
        self._machines, self._room = keys.machine, ToolRoom(keys.tool, keys.finance)
        self._types = Lookup([machine.name for machine in keys.machine])
        self._kinds = Lookup([fixture.name for fixture in fixtures])
        self._sizes = mean_sizes(keys)
        self._stand_ins = [
            (self._types.find(name), role, factor)
            for role, machine in enumerate(keys.machine)
            for name, factor in (machine.also_does or {}).items()
        ]

    def average(self) -> tuple[Product]:
        own = (
            Operation(role, machine.name, workload, None, name=machine.name)
            for role, machine in enumerate(self._machines)
            if (workload := own_workload(machine))
        )
        route = tuple(option for each in own for option in self._with_stand_ins([each]))
        return (Product(AVERAGE_PART, 1.0, (Clamping(route),)),)

    def clampings(self, part: Part) -> Iterator[Clamping]:
        numbers = count(1)
        for each in part.clampings.values():
            route = tuple(
                option
                for step, number in zip(each.route, numbers, strict=False)
                for option in self._options(step, part, f"{part.name}.{number}")
            )
            fixture = self._kinds.find(each.fixture) if each.fixture else None
            yield Clamping(route, fixture, each.per_pallet, each.load)

    def _options(self, step: Step, part: Part, name: str) -> list[Operation]:
        if (role := self._types.find(step.machine)) is None or step.probability == 0:
            return []
        first = Operation(
            role,
            self._machines[role].name,
            mean_of(step.workload, step.time) or 0.0,
            step.time and plain(step.time),
            step.setup or 0.0,
            (step.lot or part.lot or self._sizes.get(part.name, 1.0)) if step.has_setup else 1.0,
            step.probability or 1.0,
            name,
            self._room.tools(step.tools),
            scrap=step.scrap or 0.0,
            attended=step.attended,
            per_order=step.has_setup and part.name in self._sizes and not (step.lot or part.lot),
        )
        others = (self._instead(first, also) for also in step.also)
        return self._with_stand_ins([first, *filter(None, others)])

    def _instead(self, first: Operation, also: Also) -> Operation | None:
        if (role := self._types.find(also.machine)) is None:
            return None
        return replace(
            self._at(role, first),
            workload=first.workload if also.workload is None else also.workload,
            setup=first.setup if also.setup is None else also.setup,
            attended=first.attended if also.attended is None else also.attended,
            tools=self._room.tools(also.tools) or first.tools,
        )

    def _with_stand_ins(self, listed: list[Operation]) -> list[Operation]:
        """And with theirs in turn. A type that the step lists keeps the time given there."""
        options: dict[int, Operation] = {}
        waiting = deque(listed)
        while waiting:
            if options.setdefault((each := waiting.popleft()).role, each) is each:
                waiting += (
                    replace(self._at(role, each), workload=f * each.workload, setup=f * each.setup)
                    for other, role, f in self._stand_ins
                    if other == each.role
                )
        return [*options.values()]

    def _at(self, role: int, step: Operation) -> Operation:
        return replace(step, role=role, machine=self._machines[role].name, share=0.0)


def _with_losses(clampings: list[Clamping]) -> tuple[Clamping, ...]:
    """With the parts that must reach each step, for one to come out good at the end."""
    if not any(step.scrap for each in clampings for step in each.route):
        return tuple(clampings)
    started, found = 1.0, []
    for clamping in reversed(clampings):
        route: list[Operation] = []
        for options in reversed(clamping.steps):
            started /= 1 - options[0].probability * options[0].scrap
            route[:0] = (replace(each, started=started) for each in options)
        found.append(replace(clamping, route=tuple(route)))
    return tuple(reversed(found))
