"""A design: the makes chosen, how their work is split, and a count of every resource."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import analytic
from analytic.choices import Shares
from analytic.design import Team
from analytic.fixtures import Fixtures, counts_for
from analytic.network import balanced_cell, best_split
from analytic.problem import Assignment
from analytic.steps.annealing import towards
from analytic.steps.assignment import assigned
from analytic.steps.packing import pack
from workbench.errors import InputError
from workbench.models.loops import carried, fixture_mix
from workbench.models.problem import make_of, shift_of, transport_of, week_of, with_steps
from workbench.models.resources import (
    PALLETS,
    STORE,
    VEHICLES,
    Item,
    Kind,
    Resource,
    fixtures_of,
    people_of,
)
from workbench.models.shares import best_shares
from workbench.models.traffic import TrafficSource
from workbench.results.format import PurchaseKind
from workbench.results.phrases import counted, people_in
from workbench.scenario import DesignFile, Make, Scenario, Shift, Transporter
from workbench.scenario.resolved.shop import RoleStep, tools_of
from workbench.tables.cells import quoted


class RoleChoice(NamedTuple):
    """Which of a role's makes fills it, and the work per part of each of its groups.

    Where steps are whole, `assignment` has the group of each, and the workloads follow from it.
    """

    make: int
    workloads: tuple[float, ...]
    assignment: Assignment = ()


@dataclass(frozen=True)
class Design:
    """`transport` indexes the scenario's transports, and `patterns` each crew's shifts.

    A buffer with no count is unlimited, and a priced store with none has a place for every pallet.
    A fixture with none has as many as stage 1 finds that these pallets need in any case.
    Where steps have a choice of types, the `scenario` is the one that its `shares` make.
    """

    scenario: Scenario = field(compare=False, repr=False)
    cells: tuple[RoleChoice, ...]
    transport: int | None
    batch: int
    counts: Mapping[Resource, int]
    patterns: tuple[int, ...] = ()
    shares: Shares = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "shares", self.scenario.shares)

    def __hash__(self) -> int:
        counts = frozenset(self.counts.items())
        return hash((self.cells, self.transport, self.batch, self.patterns, counts))

    @cached_property
    def makes(self) -> tuple[Make, ...]:
        roles = self.scenario.roles
        return tuple(role.makes[cell.make] for role, cell in zip(roles, self.cells, strict=True))

    @property
    def transporter(self) -> Transporter | None:
        return None if self.transport is None else self.scenario.transports[self.transport]

    @property
    def groups(self) -> tuple[int, ...]:
        return tuple(len(cell.workloads) for cell in self.cells)

    @property
    def assignments(self) -> tuple[Assignment, ...]:
        return tuple(cell.assignment for cell in self.cells)

    @property
    def pallets(self) -> int:
        return self.counts[PALLETS]

    @property
    def vehicles(self) -> int:
        return self.counts[VEHICLES] if self.transporter and self.transporter.kind == "agv" else 0

    @property
    def shifts(self) -> tuple[Shift, ...]:
        crews = zip(self.scenario.crews, self.patterns, strict=True)
        return tuple(crew.shifts[pattern] for crew, pattern in crews)

    @cached_property
    def held(self) -> float:
        """The parts on one pallet. Where clampings differ it is their mean over the loops."""
        carries = carried(self.scenario, self.batch)
        return carries[-1][1] if carries else self.batch

    def people(self, crew: int) -> int:
        return self.counts.get(people_of(crew), 0)

    @property
    def can_block(self) -> bool:
        return any(each.kind == Kind.INPUT_BUFFER for each in self.counts)

    @property
    def storage(self) -> int:
        """The places in the store. One that no full buffer could send a pallet to needs none."""
        places = self.scenario.storage_places
        if self.scenario.storage_cost is not None:
            places = min(self.pallets, places or self.pallets) if self.can_block else 0
        return self.counts.get(STORE, places)

    @cached_property
    def fixtures(self) -> tuple[int, ...]:
        """The count of each of the scenario's."""
        given = [self.counts.get(fixtures_of(kind)) for kind in range(len(self.scenario.fixtures))]
        if None not in given:
            return tuple(filter(None, given))
        pallet = self.transporter.pallet if self.transporter else self.scenario.pallets
        mixes = ((fixture_mix(case, self.batch), case.demand.parts) for case in self.scenario.cases)
        sized = counts_for(mixes, self.pallets, pallet.price(self.held))
        return tuple(own or other for own, other in zip(given, sized, strict=True))

    def with_fixtures(self, counts: Iterable[int | None]) -> "Design":
        return self.with_counts({fixtures_of(kind): count for kind, count in enumerate(counts)})

    def machines(self, role: int) -> tuple[int, ...]:
        return tuple(count or 0 for count in self.by_group(Kind.MACHINES, role))

    def steps_at(self, role: int, group: int) -> list[RoleStep]:
        """The whole steps that a group runs. There are none where the work is split."""
        return self.scenario.roles[role].steps_at(group, self.cells[role].assignment)

    def by_group(self, kind: Kind, role: int) -> tuple[int | None, ...]:
        groups = range(len(self.cells[role].workloads))
        return tuple(self.counts.get(Resource(kind, role, group)) for group in groups)

    def matching(self, resource: Resource, other: "Design") -> Resource | None:
        """Its own for the other's resource of a group, if it has that make in as many groups."""
        if resource.role is None:
            return None
        kinds = [*zip((make.name for make in self.makes), self.groups, strict=True)]
        theirs = other.makes[resource.role].name, other.groups[resource.role]
        return resource._replace(role=kinds.index(theirs)) if theirs in kinds else None

    def with_counts(self, counts: Mapping[Resource, int | None]) -> "Design":
        merged = {**self.counts, **counts}.items()
        return replace(self, counts={each: count for each, count in merged if count is not None})

    @property
    def cases(self) -> tuple["Design", ...]:
        """This design in each of the scenario's cases, itself first."""
        return (self, *self._other_cases)

    @cached_property
    def _other_cases(self) -> tuple["Design", ...]:
        return tuple(map(self.in_scenario, self.scenario.cases[1:]))

    def in_scenario(self, scenario: Scenario) -> "Design":
        """In the same shop with another demand or mix.

        Each group keeps its whole steps, or else its share of the work.
        """
        cells, scenario = [], scenario.routed_like(self.scenario)
        for cell, make, role in zip(self.cells, self.makes, scenario.roles, strict=True):
            own = role.makes[cell.make]
            workloads = tuple(own.workload / (make.workload or 1.0) * w for w in cell.workloads)
            if cell.assignment:
                split = make_of(scenario, own, len(workloads))
                workloads = with_steps(scenario, role, own, split, cell.assignment).lows
            cells.append(cell._replace(workloads=workloads))
        return replace(self, scenario=scenario, cells=tuple(cells)).with_fixtures(self.fixtures)

    def with_pallets(self, pallets: int) -> "Design":
        return self.with_counts({PALLETS: pallets})

    def stepped(self, resources: Collection[Resource], step: int) -> "Design | None":
        """With `step` more of each, if it has them. None if that changes nothing or is barred."""
        counts = {each: max(0, self.counts[each] + step) for each in resources}
        moved, items = self.with_counts(counts), {i for each in counts for i in self.items(each)}
        emptied = any(each.kind == Kind.MACHINES and not counts[each] for each in counts)
        allowed = all(item.fewest <= moved.bill.get(item, 0) <= item.most for item in items)
        return moved if allowed and not emptied and moved != self else None

    def items(self, resource: Resource) -> list[Item]:
        """What is bought for a resource. Nothing, if the scenario gives it no price."""
        scenario, fleet = self.scenario, self.transporter
        match resource:
            case (Kind.MACHINES, int(role), int(group)):
                make, most = self.makes[role], self.makes[role].max_count or math.inf
                loads = scenario.roles[role].is_load_unload
                kind: PurchaseKind = "load_unload" if loads else "machine"
                priced = (tool for tool in tools_of(self.steps_at(role, group)) if tool.cost)
                tools = (
                    Item(f"Tool {tool.name}", "tool", tool.cost, quote=tool.quote)
                    for tool in priced
                )
                return [
                    Item(make.name, kind, make.cost, make.min_count, most, quote=make.quote),
                    *tools,
                ]
            case (Kind.VEHICLES, *_) if fleet:
                limits = (fleet.min_count, fleet.max_count or math.inf) if self.vehicles else (1, 1)
                return [Item(fleet.name, fleet.kind, fleet.cost, *limits, quote=fleet.quote)]
            case (Kind.PALLETS, *_):
                pallet = fleet.pallet if fleet else scenario.pallets
                most = pallet.max_count or math.inf
                own = Item("Pallet", "pallet", pallet.cost, 1, most, quote=pallet.quote)
                return [own, self._in_process(pallet.wip_cost)] if pallet.wip_cost else [own]
            case (Kind.FIXTURES, _, int(at)):
                each = scenario.fixtures[at]
                limits = each.min_count, each.max_count or math.inf
                return [
                    Item(f"Fixture {each.name}", "fixture", each.cost, *limits, quote=each.quote)
                ]
            case (Kind.INPUT_BUFFER | Kind.OUTPUT_BUFFER, *_) if scenario.buffer_cost is not None:
                quote = scenario.buffer_quote
                return [Item("Buffer place", "buffer", quote.yearly, quote=quote)]
            case (Kind.STORE, *_) if scenario.storage_cost is not None:
                most, quote = scenario.storage_places or math.inf, scenario.quote(scenario.storage)
                return [Item("Store place", "store", quote.yearly, 0, most, quote=quote)]
            case (Kind.PEOPLE, _, int(crew)):
                shift, name = self.shifts[crew], scenario.crews[crew].name
                name += f" ({shift.name})" if shift.name != name else ""
                return [
                    Item(name, "crew", shift.cost, shift.min_count, shift.max_count or math.inf)
                ]
        return []

    def _in_process(self, cost: float) -> Item:
        if math.isclose(held := self.held, round(held)):
            return Item("Part in process", "wip", cost, per_unit=round(held))
        return Item(f"Parts in process, {held:.3g} on a pallet", "wip", cost * held)

    def price(self, resource: Resource) -> float:
        """The yearly cost of one more, once those that are owned are all in use."""
        items = self.items(resource)
        if resource == PALLETS and self.with_pallets(self.pallets + 1).storage > self.storage:
            items += self.items(STORE)
        return sum(item.unit_cost * item.per_unit for item in items)

    @cached_property
    def bill(self) -> Mapping[Item, int]:
        """Everything that is bought or owned, and how many of each are in use."""
        bill: Counter[Item] = Counter()
        counts = {fixtures_of(kind): count for kind, count in enumerate(self.fixtures)}
        counts |= {**self.counts, STORE: self.storage}
        for resource in sorted(counts, key=lambda r: (list(Kind).index(r.kind), r.role or 0)):
            for item in self.items(resource):
                bill[item] += item.per_unit * counts[resource]
        lines = [line for line in bill.items() if line[1] or line[0].quote.owned]
        return dict(sorted(lines, key=lambda line: line[0].kind == "tool"))

    @cached_property
    def cost(self) -> float:
        return sum(item.cost(count) for item, count in self.bill.items())

    @property
    def equipment(self) -> str:
        """A line for people, such as "3 Mill, 2 AGV, 92 pallets"."""
        listed = ("machine", "load_unload", "agv", "conveyor")
        items = [
            f"{n} {item.name}{item.remark}" for item, n in self.bill.items() if item.kind in listed
        ]
        batch = f" of {self.batch} parts" if self.batch > 1 else ""
        items.append(counted(self.pallets, "pallet") + batch + self.items(PALLETS)[0].remark)
        if self.fixtures:
            owned = [kind.quote.owned for kind in self.scenario.fixtures]
            remark = f" ({sum(owned):,} owned)" if any(owned) else ""
            items.append(counted(sum(map(max, self.fixtures, owned)), "fixture") + remark)
        for item, count in self.bill.items():
            if item.kind == "store":
                items.append(counted(count, "store place") + item.remark)
            elif item.kind == "crew":
                items.append(people_in(count, item.name))
        return ", ".join(items)

    @cached_property
    def network(self) -> analytic.Design:
        """The design as stage 1 sees it."""
        cells = tuple(map(self._network_cell, range(len(self.cells))))
        is_full = 0 < self.scenario.storage_places < self.pallets
        transport = transport_of(
            self.scenario, self.transporter, self.groups, self.assignments, is_full
        )
        network = analytic.Design(cells, transport, self.vehicles, self.pallets, self.batch)
        teams = tuple(
            Team(shift_of(shift), self.people(at), crew.repairs)
            for at, (crew, shift) in enumerate(zip(self.scenario.crews, self.shifts, strict=True))
        )
        if self.fixtures:
            mix = fixture_mix(self.scenario, self.batch)
            network = replace(network, fixtures=Fixtures(mix, self.fixtures))
        return replace(network, teams=teams, week=week_of(self.scenario), shares=self.shares)

    @cached_property
    def refined(self) -> analytic.Design:
        """The design as the refined estimate sees it."""
        buffers = (self.by_group(Kind.INPUT_BUFFER, role) for role in range(len(self.cells)))
        traffic = TrafficSource.of(self.scenario, self.transporter, chain(*buffers))
        return replace(self.network, transport=replace(self.network.transport, traffic=traffic))

    def _network_cell(self, role: int) -> analytic.Cell:
        scenario, own, cell = self.scenario, self.makes[role], self.cells[role]
        make = make_of(scenario, own, len(cell.workloads))
        if cell.assignment:
            make = with_steps(scenario, scenario.roles[role], own, make, cell.assignment)
        return analytic.Cell(make, self.machines(role), cell.workloads)


def from_network(scenario: Scenario, network: analytic.Design) -> Design:
    """A design of stage 1, with the scenario's own counts of what stage 1 does not size."""
    cells, transport, scenario = [], None, scenario.routed(network.shares or scenario.shares)
    counts: dict[Resource, int | None] = {PALLETS: network.pallets}
    for role, cell in enumerate(network.cells):
        makes = scenario.roles[role].makes
        index = [make.name for make in makes].index(cell.make.name)
        whole = cell.make.assignment
        cells.append(RoleChoice(index, cell.make.lows if whole else cell.workloads, whole))
        for group, machines in enumerate(cell.machines):
            counts[Resource(Kind.MACHINES, role, group)] = machines
            counts[Resource(Kind.INPUT_BUFFER, role, group)] = makes[index].input_buffer
            counts[Resource(Kind.OUTPUT_BUFFER, role, group)] = makes[index].output_buffer
    if scenario.transports:
        transport = [each.name for each in scenario.transports].index(network.transport.name)
        counts[VEHICLES] = network.vehicles or 1
    patterns = [0] * len(scenario.crews)
    for at, team in enumerate(network.teams):
        patterns[at] = [shift.name for shift in scenario.crews[at].shifts].index(team.shift.name)
        counts[people_of(at)] = team.people or None
    design = Design(scenario, tuple(cells), transport, network.batch, {}, tuple(patterns))
    return design.with_counts(counts).with_fixtures(
        network.fixtures.counts if network.fixtures else ()
    )


def from_file(scenario: Scenario, file: DesignFile) -> Design:
    """A design file, with the work split as the CQN finds best wherever the file leaves it open."""
    if file.with_shares:
        file = file.with_shares(best_shares(scenario, file))
    cells, counts, scenario = [], {}, file.scenario or scenario
    for role, station in enumerate(file.stations):
        make = make_of(scenario, scenario.roles[role].makes[station.make], len(station.machines))
        lows, highs = station.workloads or station.lows, station.workloads or station.highs
        make = replace(make, lows=lows, highs=highs)
        if station.assignment or scenario.roles[role].whole_steps:
            own = scenario.roles[role].makes[station.make]
            make = with_steps(scenario, scenario.roles[role], own, make, station.assignment)
        cells.append(balanced_cell(make, station.machines))
        for group in range(make.groups):
            counts[Resource(Kind.INPUT_BUFFER, role, group)] = station.input_buffers[group]
            counts[Resource(Kind.OUTPUT_BUFFER, role, group)] = station.output_buffers[group]
    transporter = None if file.transport is None else scenario.transports[file.transport]
    cells = [_with_assignment(cell, scenario.demand.parts) for cell in cells]
    groups, assignments = [c.make.groups for c in cells], [c.make.assignment for c in cells]
    transport = transport_of(scenario, transporter, groups, assignments)
    network = analytic.Design(tuple(cells), transport, file.vehicles, file.pallets, file.batch)
    network = replace(network, shares=scenario.shares)
    counts[STORE] = file.storage
    counts |= {people_of(at): people or None for at, (_, people) in enumerate(file.crews)}
    design = from_network(scenario, best_split(network)).with_counts(counts)
    design = design.with_fixtures(file.fixtures)
    return replace(design, patterns=tuple(pattern for pattern, _ in file.crews))


def _with_assignment(cell: analytic.Cell, demand: float) -> analytic.Cell:
    """Whole steps that a file leaves open load its groups as evenly as their tools allow."""
    if cell.make.steps is None or cell.make.assignment:
        return cell
    if (start := pack(cell.make).assignment) is None:
        raise InputError.at(
            "--design",
            f"No way was found to fit the steps of {quoted(cell.make.name)} into"
            f" {counted(cell.make.groups, 'group')}, within its magazine and workload bounds. Add a"
            ' group, or list the "steps" of each.',
        )
    return balanced_cell(assigned(cell.make, towards(cell, start, demand)), cell.machines)
