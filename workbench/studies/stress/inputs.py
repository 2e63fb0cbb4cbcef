"""The inputs of a design that could be wrong, and the same design where one of them is."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from workbench.errors import InputError
from workbench.models.design import Design, from_file
from workbench.results.format import NOTICE
from workbench.scenario import Make, Product, Scenario, Transporter, load_design
from workbench.scenario.keys.machines import MachineAlternative
from workbench.scenario.keys.transport import TransportKeys
from workbench.scenario.resolved.naming import folded
from workbench.studies.records.candidate import design_record

WIDEST = 100.0
"""An input is followed to this many times its value, or to its value over this."""

MOST_PARTS = 8
"""The shares that are tested. In a longer list no other part moves the load by much."""

MOST_STEPS = 4
"""The steps whose scrap is tested, and those whose own attended time is."""

EQUAL_SHARES = "part.*.mix=1"

_Timed = MachineAlternative | TransportKeys


@dataclass(frozen=True)
class Input:
    """`key` is for --set. A part's `share` is of the whole mix, in which its `value` is a weight.

    A change is relative: 0.1 is 10 % more of the value, or for a part 10 % more of its share.
    `plain` is a more familiar key for the same thing, which workload bounds may hold back.
    It cannot be more than `most`.
    """

    key: str
    name: str
    kind: Literal["demand", "share", "time", "mtbf", "scrap", "notice"]
    value: float
    share: float = 0.0
    plain: "Input | None" = None
    most: float = math.inf

    def value_at(self, change: float) -> float:
        others = (1 - self.share) / (1 - self.share * (1 + change))
        return self.value * (1 + change) * others


@dataclass(frozen=True)
class Way:
    """An input going up (1) or down (-1), by a distance on which the work depends in proportion.

    That distance is the size of the change, but for an MTBF the change in the rate of failures,
    and for scrap that in the parts lost for each good one.
    """

    input: Input
    sign: int

    def change(self, distance: float) -> float:
        if self.input.kind == "mtbf":
            return 1 / (1 - self.sign * distance) - 1
        if self.input.kind == "scrap":
            return (1 + self.sign * distance) / (1 + self.sign * distance * self.input.value) - 1
        return self.sign * distance

    @property
    def length(self) -> float:
        """The distance to `WIDEST`, or to the most that the input can be."""
        share, adds_work = self.input.share, (self.sign > 0) != (self.input.kind == "mtbf")
        if share and self.sign > 0:
            return (1 - 1 / WIDEST) * (1 / share - 1)
        return min(WIDEST, self.input.most / self.input.value) - 1 if adds_work else 1 - 1 / WIDEST

    def reach(self, design: Design) -> float:
        """The longest distance: its length, or less where a scenario could not say so."""
        reach = self.length
        while reach > 1 / WIDEST and not can_be(design, self.input, self.change(reach)):
            reach /= 2
        return reach


def ways_of(each: Input, harmful: bool) -> list[Way]:
    """The ways in which an input could do harm, or else help. A share could do either both ways."""
    if each.kind == "share":
        return [Way(each, 1), Way(each, -1)]
    return [Way(each, 1 if harmful != (each.kind in ("mtbf", "notice")) else -1)]


def varied(design: Design, each: Input, change: float) -> Design:
    first = [EQUAL_SHARES] if each.share and lacks_mix(design.scenario) else []
    override = f"{each.key}={each.value_at(change)!r}"
    return moved(design, design.scenario.with_overrides([*first, override]))


def can_be(design: Design, each: Input, change: float) -> bool:
    """Whether a scenario may say so."""
    try:
        return each.share * (1 + change) < 1 and bool(varied(design, each, change))
    except InputError:
        return False


def moved(design: Design, scenario: Scenario) -> Design:
    """The design in another scenario, just as --design reads it there from a saved result."""
    return from_file(scenario, load_design({"design": design_record(design)}, scenario))


def lacks_mix(scenario: Scenario) -> bool:
    return any(part.mix is None for part in scenario.part)


def inputs_of(design: Design) -> list[Input]:
    """Those that usually matter most come first, in case time runs out."""
    scenario = design.scenario
    demands = [Input("demand.parts", "Demand", "demand", scenario.demand.parts)]
    demands += [
        Input(
            f"demand.case.{_spelt(case.name)}.parts", f"Demand in {case.name}", "demand", case.parts
        )
        for case in scenario.demand.case
        if case.parts
    ]
    if scenario.orders and scenario.demand.on_time:
        factor = scenario.orders.notice_factor or 1.0
        demands.append(Input(NOTICE, "Notice", "notice", factor))
    own = [*_of_machines(design), *_of_transport(design), *_of_steps(design)]
    times = [each for each in own if ".failures." not in each.key]
    return [*demands, *times, *_shares(design), *(each for each in own if each not in times)]


def _of_machines(design: Design) -> Iterator[Input]:
    scenario = design.scenario
    has_loads = any(c.load is not None for part in scenario.products for c in part.clampings)
    for at, (role, cell) in enumerate(zip(scenario.roles, design.cells, strict=True)):
        bases = [scenario.load_unload] if role.is_load_unload else scenario.machine
        base = next(each for each in bases if each and each.name == role.name)
        make, own = role.makes[cell.make], (base, *base.alternative)[cell.make]
        is_home = role.is_load_unload and not cell.make
        table = "load_unload" if is_home else f"machine.{_spelt(make.name)}"
        if make.workload:
            is_shared = has_loads if role.is_load_unload else bool(scenario.choices)
            is_all = not (make.attended or is_shared)
            yield _time(table, f"{make.name} time", own, base, make.workload if is_all else None)
            if (given := own.attended or base.attended) and make.attended and make.crew is not None:
                room = min(_visits(scenario, at, make), default=0.0) / make.attended
                yield from _attended(table, make.name, given, room)
            yield from _failures(table, make)


def _visits(scenario: Scenario, role: int, make: Make) -> Iterator[float]:
    """The least time of each kind of visit that takes the make's own attended time."""
    if not scenario.products:
        yield make.workload
    for clamping in (each for part in scenario.products for each in part.clampings):
        parts = clamping.per_pallet or 1
        if scenario.roles[role].is_load_unload:
            yield parts * clamping.loading(make)
        steps = (step for step in clamping.route if step.role == role and step.attended is None)
        yield from (parts * step.workload * make.scale for step in steps)


def _attended(table: str, name: str, value: float, room: float) -> Iterator[Input]:
    """It can grow to `room` times its value, and is then all of a visit."""
    if room > 1 + 1 / WIDEST:
        yield Input(f"{table}.attended", f"{name} attended time", "time", value, most=room * value)


def _of_steps(design: Design) -> Iterator[Input]:
    """The scrap that wastes most work, and the attended times that take most of a person's."""
    scrap: dict[Input, float] = defaultdict(float)
    attended: dict[Input, float] = defaultdict(float)
    written = {part.name: [*part.steps.values()] for part in design.scenario.part}
    for part in (each for each in design.scenario.products if each.name in written):
        work = 0.0
        for clamping, step in ((c, step) for c in part.clampings for step in c.route):
            number, work = int(step.name.rpartition(".")[2]), work + part.share * step.load
            table, name = f"part.{_spelt(part.name)}.route.{number}", step.name
            if step.scrap:
                scrap[Input(f"{table}.scrap", f"{name} scrap", "scrap", step.scrap)] += (
                    work * step.taken * step.scrap
                )
            if step.attended and design.makes[step.role].crew is not None:
                for at, also in enumerate(written[part.name][number - 1].also, 1):
                    if also.attended and folded(also.machine) == folded(step.machine):
                        table, name = f"{table}.also.{at}", f"{name} on {step.machine}"
                room = (clamping.per_pallet or 1) * step.workload / step.attended
                for each in _attended(table, name, step.attended, room):
                    attended[each] += part.share * step.taken * step.attended
    for found in (scrap, attended):
        heaviest = sorted(found, key=found.__getitem__, reverse=True)[:MOST_STEPS]
        yield from {each.key: each for each in heaviest}.values()


def _of_transport(design: Design) -> Iterator[Input]:
    base, fleet, at = design.scenario.transport, design.transporter, design.transport or 0
    if base and fleet and design.network.transport.workloads[design.batch - 1]:
        table = f"transport.{_spelt(fleet.name)}" if at else "transport"
        own, work = (base, *base.alternative)[at], None if fleet.layout else fleet.workloads[0]
        yield _time(table, f"{fleet.name} travel time", own, base, work)
        yield from _failures(table, fleet)


def _time(table: str, name: str, own: _Timed, base: _Timed, work: float | None) -> Input:
    """Its `time_factor`, and its `workload` too where that one number is all the `work`."""
    factor, workload = own.time_factor or base.time_factor or 1.0, own.workload or base.workload
    plain = Input(f"{table}.workload", name, "time", work) if work and work == workload else None
    return Input(f"{table}.time_factor", name, "time", factor, plain=plain)


def _failures(table: str, equipment: Make | Transporter) -> Iterator[Input]:
    if failures := equipment.failures:
        yield Input(f"{table}.failures.mtbf", f"{equipment.name} MTBF", "mtbf", failures.mtbf)
        yield Input(f"{table}.failures.mttr", f"{equipment.name} MTTR", "time", failures.mttr)


def _shares(design: Design) -> Iterator[Input]:
    weights = {part.name: part.mix or 1.0 for part in design.scenario.part if part.mix != 0}
    parts = [part for part in design.scenario.products if part.name in weights]
    ranked = sorted(parts, key=lambda part: -_pull(part, design)) if parts[1:] else []
    for part in ranked[:MOST_PARTS]:
        key, name = f"part.{_spelt(part.name)}.mix", f"Share of {part.name}"
        yield Input(key, name, "share", weights[part.name], part.share)


def _pull(part: Product, design: Design) -> float:
    """The most by which a relative change in the part's share moves any type's utilisation."""
    pulls = []
    types = sum(not role.is_load_unload for role in design.scenario.roles)
    for role, cell in enumerate(design.network.cells[:types]):
        own = design.makes[role].scale * math.fsum(s.load for s in part.route if s.role == role)
        pulls.append(abs(own - cell.make.workload) / cell.make.available / cell.count)
    return max(pulls) * part.share / (1 - part.share)


def _spelt(name: str) -> str:
    return f'"{name}"' if {".", "*"} & set(name) and '"' not in name else name
