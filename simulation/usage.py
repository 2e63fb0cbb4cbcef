"""From an engine's totals to the use of the machines, the vehicles, the crews and the fixtures.

Outside a station's hours its servers are off shift, whatever state they were left in, unless
they are running unattended.
"""

import numpy as np

from simulation.engine import Totals
from simulation.measurement.week import CLOCK, STOCK, resource_row, station_row
from simulation.model.codes import BUSY, IDLE, STATES, UNATTENDED
from simulation.model.distributions import Floats
from simulation.model.flat_plant import FlatPlant
from simulation.model.loads import loads, repair_shares
from simulation.model.routes import routes
from simulation.model.timetable import HOURS_A_WEEK
from simulation.results import FixtureUse, ResourceUse, TypicalWeek

OFF_SHIFT = UNATTENDED  # no engine knows this state, which takes the place of one that is busy


def state_shares(flat: FlatPlant, totals: Totals) -> Floats:
    """Of each station's time, by state."""
    times = np.zeros((len(flat.stations), STATES))
    if flat.timetable.week is None:
        times[:] = _over_servers(flat, totals.server_time)
        unattended, times[:, OFF_SHIFT] = times[:, UNATTENDED].copy(), 0
    else:
        every, is_open = _by_station(flat, totals), flat.timetable.stations[:, None]
        by_segment, running = every[:, :UNATTENDED].copy(), flat.timetable.running
        unattended = (every[:, UNATTENDED] * running).sum(axis=1)
        times[:, :UNATTENDED] = (by_segment * is_open).sum(axis=2)
        times[:, OFF_SHIFT] = (by_segment * ~is_open).sum(axis=(1, 2))
        times[:, OFF_SHIFT] += (every[:, UNATTENDED] * ~running).sum(axis=1)
    times[:, BUSY] += unattended
    times = np.maximum(times, 0)
    times[~times.any(axis=1), IDLE] = 1  # no time passed at all
    return np.asarray(times / times.sum(axis=1, keepdims=True))


def luck(flat: FlatPlant, totals: Totals, shares: Floats, periods: float, made: float) -> Floats:
    """For each group: the parts `made` a period, less those that its work and repairs usually make.

    It is positive after short steps, an easy mix or few breakdowns. Its long-run mean is 0, since a
    part takes its mean time on average, however it is held up in between. Work that balanced
    routing gave the group counts as usual at its mean, whatever the shares were.
    """
    plant, load, groups = flat.plant, loads(flat.plant), len(flat.plant.groups)
    table = routes(plant)
    if plant.dated_orders or (table.scraps and table.order_setup.any()):  # the mean is not known
        return np.zeros(groups)
    repairs = _over_servers(flat, totals.repair_time) / periods
    repairs *= [not station.by_calendar for station in flat.stations]
    spent = (shares[:, BUSY] * load.servers * plant.period + repairs)[:groups]
    a_part = load.occupied[:groups] / table.made_per_loop
    if table.balanced:
        planned = table.visits * table.duration * table.chosen * made / table.made_per_loop
        beyond = np.bincount(table.group, totals.option_time[:, 1] / periods - planned, groups)
        spent -= beyond * (1 + repair_shares(plant)[:groups])
    usual: Floats = np.divide(spent, a_part, out=np.full(groups, made), where=a_part > 0)
    return made - usual


def resource_uses(flat: FlatPlant, totals: Totals, duration: float) -> tuple[ResourceUse, ...]:
    uses = []
    for index, resource in enumerate(flat.resources):
        used, waited, requests = totals.resource_time[index].tolist()
        present = duration
        if flat.timetable.week is not None and index < len(flat.plant.crews):
            row, is_open = resource_row(flat, index), flat.timetable.crews[index]
            times = totals.week_time[[row, row + 1, CLOCK]][:, is_open].sum(axis=1)
            used, waited, present = np.maximum(times, 0).tolist()
        means = used / (present or 1.0), waited / (present or 1.0)
        visits = requests * flat.plant.period / duration, waited / requests if requests else 0.0
        uses.append(ResourceUse(resource.name, resource.units, *means, *visits))
    return tuple(uses)


def fixture_uses(flat: FlatPlant, totals: Totals, duration: float) -> tuple[FixtureUse, ...]:
    used, waited, orders, idle = np.maximum(totals.fixture_time, 0).T
    rates = orders * flat.plant.period / duration
    means = np.stack([used / duration, rates, waited / np.maximum(orders, 1), idle / duration], 1)
    rows = zip(flat.plant.fixtures, means.tolist(), strict=True)
    return tuple(FixtureUse(fixture.name, fixture.count, *row) for fixture, row in rows)


def typical_week(flat: FlatPlant, totals: Totals) -> TypicalWeek | None:
    table = flat.timetable
    if table.week is None:
        return None
    clock = totals.week_time[CLOCK]
    states = np.maximum(_by_station(flat, totals)[:-1], 0)
    working = states[:, BUSY] * table.stations[:-1] + states[:, UNATTENDED] * table.running[:-1]
    counts = np.vstack([clock, clock * table.staffed, totals.week_time[STOCK], working])
    hourly = np.maximum(np.add.reduceat(counts, table.hour_starts, axis=1), 0)
    staffed, stock, *machines = map(
        tuple, (hourly[1:] / np.where(hourly[0], hourly[0], 1)).tolist()
    )
    weeks = clock.sum() / table.week or 1.0
    inside, outside = (working[:, when].sum(axis=1) for when in (table.staffed, ~table.staffed))
    work = tuple((inside / weeks).tolist()), tuple((outside / weeks).tolist())
    manned, *groups = (
        tuple(map(tuple, (table.spans(is_open) * HOURS_A_WEEK / table.week).round(9).tolist()))
        for is_open in (table.staffed, *table.stations[:-1])
    )
    return TypicalWeek(tuple(machines), stock, staffed, *work, manned, tuple(groups))


def _over_servers(flat: FlatPlant, times: Floats) -> Floats:
    """Each station's sum of its servers' rows."""
    firsts = np.cumsum([0, *(station.servers for station in flat.stations[:-1])])
    return np.add.reduceat(times, firsts)


def _by_station(flat: FlatPlant, totals: Totals) -> Floats:
    """Server time by station, state and segment."""
    rows = totals.week_time[station_row(0) : station_row(len(flat.stations))]
    return rows.reshape(len(flat.stations), STATES, -1)
