"""The limits on what a scenario implies, which a time in the wrong unit soon passes."""

from collections.abc import Iterator
from itertools import pairwise

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.keys import limits
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.defaults import Resolved
from workbench.scenario.resolved.shop import Make, Transporter, Travel
from workbench.tables.cells import quoted

_LOAD = ("demand", "time_unit", "part", "parts")
_OWN_LOAD = ("workload", "available", "failures", "layout", "speed", "handling", "pallet")


def past_limits(plant: Resolved) -> Iterator[Conflict]:
    for source in plant.makes:
        make = source.make
        if make.fewest_groups > limits.GROUPS and make.group_counts:
            message = (
                f"The tools of {quoted(make.name)} need {make.fewest_groups:,} groups, past the"
                f" limit of {limits.GROUPS}. Check tools and magazine."
            )
            yield Conflict((*source.key, "tools"), message)
    yield from _frequent_failures(plant)
    # One wrong unit passes all of these limits together, so the first is enough.
    if conflict := next(_too_large(plant), None):
        yield conflict


def load(make: Make, plant: Resolved) -> float:
    """The machines that demand keeps busy or under repair."""
    return plant.keys.demand.parts * make.workload / _capacity(make)


def _capacity(make: Make | Transporter) -> float:
    return make.available * (make.failures.availability if make.failures else 1.0)


def _too_large(plant: Resolved) -> Iterator[Conflict]:
    demand = plant.keys.demand
    needs = [(source.key, source.make.name, load(source.make, plant)) for source in plant.makes]
    for each in plant.transports:
        if (fleet := each.transporter).kind == "agv":
            busy = demand.parts * _moving(fleet, plant) / _capacity(fleet)
            needs.append((each.key, fleet.name, busy))
    key, name, most = max(needs, key=lambda need: need[2])
    if most > limits.LOAD_OF_A_TYPE:
        limit = f"{limits.LOAD_OF_A_TYPE} of one type"
        message = f"Demand needs {most:,.0f} of {quoted(name)}, past the limit of {limit}."
        yield Conflict(key, message + _unit_hint(plant), near=_OWN_LOAD, far=_LOAD)
    for amount, limit_of, what in (
        (sum(_fewest(r.makes, plant) for r in plant.roles), limits.MACHINES, "machines in all"),
        (_pallets_at_work(plant), limits.PALLETS, "pallets"),
    ):
        if amount > limit_of:
            message = f"Demand needs {amount:,.0f} {what}, past the limit of {limit_of:,}."
            yield Conflict(("demand", "period"), message + _unit_hint(plant), far=_LOAD + _OWN_LOAD)
    longest = max(source.make.workload for source in plant.makes)
    if longest and demand.period / longest > limits.PARTS_PER_PERIOD_AND_MACHINE:
        message = (
            f"One machine could make {demand.period / longest:,.0f} parts in a period, past the"
            f" limit of {limits.PARTS_PER_PERIOD_AND_MACHINE:,.0f}."
        )
        yield Conflict(("demand", "period"), message + _unit_hint(plant), far=_LOAD + _OWN_LOAD)


def _fewest(makes: tuple[Make, ...], plant: Resolved) -> float:
    return min(max(load(make, plant), make.min_count) for make in makes)


def _pallets_at_work(plant: Resolved) -> float:
    """Little's law with no waiting at all."""
    work = sum(min(load(make, plant) for make in role.makes) for role in plant.roles)
    fleets = [source.transporter for source in plant.transports]
    moving = min((_moving(fleet, plant) / _capacity(fleet) for fleet in fleets), default=0.0)
    return work + plant.keys.demand.parts * moving


def _moving(fleet: Transporter, plant: Resolved) -> float:
    """Transport time per part at the best batch size; on a layout, roughly."""
    if fleet.layout is not None:
        return _loaded_loop(fleet.layout, fleet.handling, plant) * _loops(
            plant, fleet.pallet.max_batch
        )
    return min((work * _loops(plant, n) for n, work in enumerate(fleet.workloads, 1)), default=0.0)


def _loops(plant: Resolved, batch: int) -> float:
    """For each part made."""
    loops = (
        p.share * c.started / (c.per_pallet or batch) for p in plant.products for c in p.clampings
    )
    return sum(loops) or 1 / batch


def _loaded_loop(travel: Travel, handling: float, plant: Resolved) -> float:
    """The mean time of one loop by way of each type's first group."""
    home = [role.name for role in plant.roles if role.is_load_unload]
    routes = [
        (p.share / len(p.clampings), [*home, *(options[0].machine for options in each.steps)])
        for p in plant.products
        for each in p.clampings
    ]
    total = 0.0
    for share, names in routes or [(1.0, [role.name for role in plant.roles])]:
        stops = [(name, 1) for name in names if travel.covers((name, 1))]
        trips = (trip for trip in pairwise([*stops, *stops[:1]]) if trip[0] != trip[1])
        total += share * sum(travel.time(*trip) + 2 * handling for trip in trips)
    return total


def _frequent_failures(plant: Resolved) -> Iterator[Conflict]:
    work = [(s.key, s.make.name, s.make.failures, s.make.workload) for s in plant.makes]
    for source in plant.transports:
        fleet = source.transporter
        work.append((source.key, fleet.name, fleet.failures, _moving(fleet, plant)))
    for key, name, failures, workload in work:
        if failures and workload / failures.mtbf > limits.FAILURES_PER_PART:
            message = (
                f"{quoted(name)} would fail {workload / failures.mtbf:,.0f} times for each part,"
                f" past the limit of {limits.FAILURES_PER_PART:,}. Check the unit of mtbf."
            )
            yield Conflict((*key, "failures", "mtbf"), message, near=_OWN_LOAD, far=_LOAD)


def _unit_hint(plant: Resolved) -> str:
    demand = plant.keys.demand
    return (
        f" Check the units: demand is {shown(demand.parts)} parts in a period of"
        f" {shown(demand.period)} {plant.keys.time_unit}, and every other time is in"
        f' {plant.keys.time_unit} too. A time may carry its own unit, such as "16 h".'
    )
