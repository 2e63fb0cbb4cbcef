"""A design as stage 2 sees it, with any of the shop's real features switched on or off."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from enum import Enum

import simulation
from workbench.models.attendance import is_attended
from workbench.models.design import Design
from workbench.models.flows import (
    Route,
    Stop,
    Visit,
    average_route,
    group_name,
    moves,
    place_of,
    routes,
)
from workbench.models.loops import carried, open_orders, yields
from workbench.models.orders.simulated import orders_of
from workbench.models.problem import availability
from workbench.models.resources import Kind, Resource
from workbench.models.shapes import shape_of
from workbench.scenario import STORAGE, Clamping, Distribution, Make, Transporter
from workbench.scenario.keys.hours import ALWAYS, WEEK, Spans, length, overlap
from workbench.tables.values.durations import SECONDS


class Feature(Enum):
    """A way in which the shop departs from the CQN, in the order that an audit adds them."""

    VARIABILITY = "time variability"
    MIX = "part mix"
    SCRAP = "scrap"
    TRAVEL = "travel"
    BREAKDOWNS = "breakdowns"
    CALENDAR = "failures while idle"
    BUFFERS = "buffers"
    CREWS = "crews"
    ATTENDANCE = "attendance"
    HOURS = "unmanned hours"
    FIXTURES = "fixtures"
    ROUTING = "balanced routing"
    QUEUES = "shortest first"
    ORDERS = "orders"


def plant_of(design: Design, features: Collection[Feature] = tuple(Feature)) -> simulation.Plant:
    """With no features this is exactly the network that the CQN solves."""
    return _Builder(design, features).plant()


class _Builder:
    def __init__(self, design: Design, features: Collection[Feature]) -> None:
        self._design, self._features, self._makes = design, features, design.makes
        self._scenario = scenario = design.scenario
        stops = ((role, group) for role, size in enumerate(design.groups) for group in range(size))
        self._numbers = {stop: number for number, stop in enumerate(stops)}
        self._routes = (
            routes(scenario, design.groups, design.assignments, design.batch)
            if Feature.MIX in features
            else [average_route(scenario, design.groups)]
        )
        crews = range(len(self._scenario.crews) if Feature.CREWS in features else 0)
        self._crews = [at for at in crews if design.people(at)]
        self._scraps = Feature.SCRAP in features
        self._orders = orders_of(scenario) if Feature.ORDERS in features else None
        self._shapes: dict[int, simulation.Shape] = {}  # a measured sample is shared, not copied
        self._typical = [self._typical_time(role) for role in range(len(self._makes))]

    def plant(self) -> simulation.Plant:
        scenario = self._scenario
        groups = tuple(map(self._group, self._numbers))
        parts = tuple(map(self._part, self._routes))
        counts = zip(scenario.fixtures, self._design.fixtures, strict=True)
        fixtures = tuple(simulation.Fixture(kind.name, count) for kind, count in counts)
        transport = self._transport()
        blocks = any(group.input_buffer is not None for group in groups)
        fails = any(group.failures for group in groups) or (transport and transport.failures)
        chooses = any(step.instead for part in parts for step in part.steps)
        is_shortest = scenario.queues == "shortest" and Feature.QUEUES in self._features
        return simulation.Plant(
            groups,
            parts,
            self._design.pallets,
            scenario.demand.period,
            self._design.batch,
            transport,
            self._design.storage if blocks else 0,
            scenario.repairers if fails else None,
            tuple(self._crew(at) for at in self._crews),
            next((n for n, at in enumerate(self._crews) if scenario.crews[at].repairs), None),
            fixtures if any(part.fixture is not None for part in parts) else (),
            open_orders(scenario),
            scenario.routing if chooses and Feature.ROUTING in self._features else "planned",
            self._orders,
            scenario.release if self._orders else "due",
            scenario.queues if self._orders or is_shortest else "fifo",
        )

    def _part(self, route: Route) -> simulation.Part:
        batch, loop = self._design.batch, route.loop
        if loop is None:
            carries = carried(self._scenario, batch)
            made = carries[-1][0] if carries else None
            steps = tuple(self._steps(route, made or batch, None))
            return simulation.Part(route.name, route.share, steps, batch=made)
        clamping = loop.clamping
        steps = tuple(self._steps(route, clamping.per_pallet or batch, clamping))
        fixture = clamping.fixture if Feature.FIXTURES in self._features else None
        share = loop.product.share
        return simulation.Part(route.name, share, steps, fixture, clamping.per_pallet, loop.follows)

    def _crew(self, at: int) -> simulation.Crew:
        hours = self._hours(self._design.shifts[at].hours)
        return simulation.Crew(self._scenario.crews[at].name, self._design.people(at), hours)

    def _hours(self, spans: Spans) -> simulation.Hours | None:
        if spans == ALWAYS or Feature.HOURS not in self._features:
            return None
        minute = 60 / SECONDS[self._scenario.time_unit]
        return simulation.Hours(tuple((a * minute, b * minute) for a, b in spans), WEEK * minute)

    def _working_hours(self, equipment: Make | Transporter) -> Spans:
        crew = equipment.crew if isinstance(equipment, Make) else None
        return overlap(equipment.hours, ALWAYS if crew is None else self._design.shifts[crew].hours)

    def _group(self, stop: Stop) -> simulation.Group:
        role, group = stop
        name, counts = self._scenario.roles[role].name, self._design.counts
        make = self._makes[role]
        buffers = counts if Feature.BUFFERS in self._features else {}
        has_crew = make.crew in self._crews and (
            Feature.ATTENDANCE in self._features or not is_attended(self._scenario, role, make)
        )
        return simulation.Group(
            group_name(name, group + 1, self._design.groups[role]),
            counts[Resource(Kind.MACHINES, *stop)],
            buffers.get(Resource(Kind.INPUT_BUFFER, *stop)),
            buffers.get(Resource(Kind.OUTPUT_BUFFER, *stop)),
            self._failures(make),
            stream=f"{name}/{group}",
            crew=self._crews.index(make.crew) if has_crew and make.crew is not None else None,
            hours=self._hours(make.hours),
        )

    def _steps(
        self, route: Route, parts: float, clamping: Clamping | None
    ) -> Iterator[simulation.Step]:
        for options in route.steps:
            for option, visits in enumerate(options):
                for piece, visit in enumerate(visits):
                    yield self._step(visit, parts, clamping, piece > 0, option > 0 and not piece)

    def _step(
        self, visit: Visit, parts: float, clamping: Clamping | None, continues: bool, instead: bool
    ) -> simulation.Step:
        """Without the scrap, each good part takes the time of all that are started for it."""
        role, group = visit.stop
        make, mean = self._makes[role], self._design.cells[role].workloads[group]
        time, stream = self._typical[role], f"{self._scenario.roles[role].name}/{group}"
        setup, lot, probability, share, scrap, started = 0.0, 1.0, 1.0, 1.0, 0.0, 1.0
        attended = None if make.crew is None else make.attended
        if visit.operation and self._design.cells[role].assignment:
            mean = make.workload
        if operation := visit.operation:
            setup = mean * (operation.setup * make.scale / (make.workload or 1.0))
            mean *= operation.workload * make.scale / (make.workload or 1.0)
            time, attended = operation.time or make.time, operation.attended_on(make)
            lot, probability, share = operation.lot, operation.probability, operation.share
            scrap, started = operation.scrap, operation.started
        elif clamping:
            mean *= clamping.loading(make) / (make.workload or 1.0)
            started = clamping.started
        stretch = self._stretch(make) * (1.0 if self._scraps else started)
        mean, setup = mean * stretch, setup * stretch
        number, draws, shape = self._numbers[visit.stop], math.ceil(parts), self._shape(time)
        mean *= parts / draws  # the average part's loop may finish a fraction
        if Feature.VARIABILITY not in self._features:
            mean, setup, lot, draws = (mean + setup / lot) * draws, 0.0, 1.0, 1
        is_left = attended is not None and Feature.ATTENDANCE in self._features
        attended = (attended or 0.0) * stretch if is_left else None
        is_per_order = self._orders and visit.operation and visit.operation.per_order
        times = mean, shape, draws, stream, setup, None if is_per_order else lot
        route = probability, continues, instead, share, scrap if self._scraps else 0.0
        return simulation.Step(number, *times, *route, attended)

    def _transport(self) -> simulation.Transport | None:
        transporter = self._design.transporter
        if transporter is None:
            return None
        vehicles, stretch = self._design.vehicles or None, self._stretch(transporter)
        shape, failures = self._shape(transporter.time), self._failures(transporter)
        hours = self._hours(transporter.hours)
        if (layout := transporter.layout) and Feature.TRAVEL in self._features:
            places = [place_of(self._scenario, stop) for stop in self._numbers]
            places += [STORAGE] if self._design.storage else []
            travel = tuple(tuple(stretch * layout.time(a, b) for b in places) for a in places)
            handling = stretch * transporter.handling
            return simulation.Transport(
                vehicles, 0.0, travel, handling, shape, transporter.dispatch, failures, hours
            )
        workload = self._design.network.transport.workloads[self._design.batch - 1]
        mix = self._routes
        if not self._scraps and any(route.loop for route in mix):
            mix = [replace(route, loop=None) for route in mix]  # no pallet is emptied
            workload /= (yields(self._scenario, self._design.batch) or [1.0])[-1]
        move = stretch * workload / sum(moves(mix).values())
        return simulation.Transport(vehicles, move, shape=shape, failures=failures, hours=hours)

    def _stretch(self, equipment: Make | Transporter) -> float:
        """Equipment that is available for part of the period works that much slower throughout."""
        lost = 1.0 if Feature.BREAKDOWNS in self._features else availability(equipment)
        if Feature.HOURS not in self._features:
            lost *= length(self._working_hours(equipment)) / length(ALWAYS)
        return self._scenario.demand.period / equipment.available / lost

    def _failures(self, equipment: Make | Transporter) -> simulation.Failures | None:
        failures = equipment.failures
        if failures is None or Feature.BREAKDOWNS not in self._features:
            return None
        stretch = self._stretch(equipment)
        up, repair = shape_of(failures.up), shape_of(failures.repair)
        clock = failures.clock if Feature.CALENDAR in self._features else "working"
        return simulation.Failures(
            failures.mtbf * stretch, failures.mttr * stretch, up, repair, clock
        )

    def _shape(self, time: Distribution) -> simulation.Shape:
        if Feature.VARIABILITY not in self._features:
            return simulation.Shape()
        if id(time) not in self._shapes:
            self._shapes[id(time)] = shape_of(time)
        return self._shapes[id(time)]

    def _typical_time(self, role: int) -> Distribution:
        """The average part's distribution: that of the step which brings the role most work."""
        steps = [
            (product.share * operation.load, operation.time)
            for product in self._scenario.products
            for operation in product.route
            if operation.role == role
        ]
        return max(steps, key=lambda step: step[0], default=(0, None))[1] or self._makes[role].time
