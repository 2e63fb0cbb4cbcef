"""Filling the kernel's arrays from a flat plant."""

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from simulation.kernel import records
from simulation.kernel.alarms import MOST_SORTED
from simulation.kernel.primitives import NOTES_PER_PALLET
from simulation.kernel.records import SERVER_NODES, Records, Shop
from simulation.measurement.week import first_sums, resource_row, station_row
from simulation.model.arrivals import most_clampings, most_open
from simulation.model.clampings import most_unstarted
from simulation.model.codes import AT_GROUPS, FOR_PALLET, IDLE, NOBODY
from simulation.model.flat_plant import FlatPlant, flatten
from simulation.model.initial_state import InitialState
from simulation.model.loops import LOOP_COLUMNS, Loops
from simulation.model.options import options
from simulation.model.orders import Book
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import routes

# Python is needed about once in this many loops, to collect them and to draw random numbers.
LOOPS_PER_CALL = 4096
SPARE_DRAWS = 32  # so that a stream which is seldom used is seldom refilled
_MOST_DRAWS = 1 << 16  # held for one stream
_LOG_ENTRIES = 4096
_NO_ORDERS, _NO_LANES = np.zeros(0, records.ORDER), np.zeros(0, records.LANE)


def new_shop(flat: FlatPlant, first: InitialState, traced: bool) -> Shop:
    """The shop at time zero, with all its streams still empty."""
    template, count = _template(flat.plant), flat.plant.pallets
    rows = count + len(template["entries"])
    shop = Shop(
        **{name: _copy(array) for name, array in template.items()},
        routes=np.zeros((rows, routes(flat.plant).length.max()), records.VISIT),
        loops=first.loops,
        log=np.empty(_LOG_ENTRIES + NOTES_PER_PALLET * count if traced else 0, records.LOG_ENTRY),
        draws=np.empty(template["streams"]["end"][-1]),
        ended=np.empty((LOOPS_PER_CALL + count, LOOP_COLUMNS)),
        empty=flat.empty,
        loaded=flat.loaded,
        hours=flat.hours,
        segments=flat.timetable.edges[:-1],
        options=options(flat.plant),
        closed=flat.closed,
        orders=_NO_ORDERS,
        lanes=_NO_LANES,
        delivered=np.empty(LOOPS_PER_CALL + count if first.orders else 0, int),
        order_waits=np.empty((0, AT_GROUPS - FOR_PALLET + flat.store)),
        pallet_waits=np.empty((count if first.orders else 0, 1 + flat.store)),
        taken=np.zeros((len(options(flat.plant)), 2)),
    )
    shop.floor["traced"] = traced
    shop.pallets["loop_start"] = -1.0 if first.spread else 0.0
    shop.servers["life"] = shop.servers["fails_at"] = first.lives
    if any(station.by_calendar for station in flat.stations):
        _set_first_failures(shop)
    return shop


def _set_first_failures(shop: Shop) -> None:
    """The alarms of the servers that fail by the calendar ring after the pallets' first."""
    failing, count = np.flatnonzero(shop.servers["by_calendar"]), len(shop.pallets)
    times = np.append(np.zeros(count), shop.servers["life"][failing])
    sleepers = np.append(np.arange(count), count + failing)
    turns = times.argsort(kind="stable")[:: 1 if shop.floor["heaped"][0] else -1]
    shop.alarms[: len(turns)] = _table(
        records.ALARM, len(turns), time=times[turns], serial=turns, pallet=sleepers[turns]
    )
    shop.floor["alarms"] = shop.floor["alarms_set"] = len(turns)


def with_loops(shop: Shop, new: Loops) -> Shop:
    """The shop with these loops after those that it has not taken yet."""
    floor = shop.floor[0]
    left = shop.loops.after(floor["loop"], floor["loop_step"])
    floor["loop"] = floor["loop_step"] = 0
    return shop._replace(loops=Loops.joined([left, new]))


def _copy(array: Records) -> Records:
    """Many times faster than `copy`, which goes field by field."""
    return array.view(np.uint8).copy().view(array.dtype)


@per_plant
def _template(plant: Plant) -> dict[str, Records]:
    """The tables that are the same at the start of every replication."""
    flat, count = flatten(plant), plant.pallets
    floor = _table(records.FLOOR, 1, store=flat.store, fleet=flat.store + 1, legs=flat.legs)
    floor["handling"], floor["nearest"] = flat.handling, flat.nearest
    floor["transported"] = plant.transport is not None
    floor["alarms"], floor["alarms_set"], floor["deadlock_time"] = count, count, -1.0
    floor["week"], floor["weekly"] = flat.timetable.week or 0, flat.timetable.week is not None
    floor["repair_hours"] = flat.repair_hours
    floor["detailed"], floor["balanced"] = routes(plant).detailed, routes(plant).balanced
    servers = _servers(flat)
    failing = int(servers["by_calendar"].sum())
    floor["heaped"] = heaped = min(count, len(servers)) + failing > MOST_SORTED
    pallets = np.arange(count)[:: 1 if heaped else -1]  # all wake at time zero, in order
    alarms = _table(records.ALARM, count + failing + 1)  # the last is for the next order
    alarms["serial"][:count] = alarms["pallet"][:count] = pallets
    entries = most_unstarted(plant) if flat.sequenced and not plant.orders else 0
    floor["ordered"], floor["queues"] = (
        plant.orders is not None,
        records.QUEUES.index(str(plant.queues)),
    )
    floor["wanted"], floor["end_time"] = NOBODY, -1.0
    floor["sequenced"], floor["open_orders"] = flat.sequenced, plant.open_orders
    floor["loop_reserve"], floor["granted"] = count + entries, NOBODY
    floor["entry_nodes"] = entry_nodes = SERVER_NODES * count + len(servers)
    heads = itertools.count(entry_nodes + 2 * entries)
    for name in ("idle_list", "waiting_list", "due_list", "spare_list"):
        floor[name] = next(heads)
    places = _places(flat, heads)
    # Streams get room in proportion to their use, so that they run low at about the same time.
    # One event sets each server to work once at most, which makes the reserve.
    sizes = [int(min(source.usage * LOOPS_PER_CALL, _MOST_DRAWS)) for source in flat.sources]
    reserves = [source.servers for source in flat.sources]
    ends = np.cumsum(np.add(sizes, reserves) + SPARE_DRAWS)
    return {
        "floor": floor,
        "pallets": _table(
            records.PALLET, count, place=flat.store + 2, counted_at=flat.store + 2, order=NOBODY
        ),
        "servers": servers,
        "places": places,
        "resources": _resources(flat, heads),
        "entries": _table(records.ENTRY, entries),
        "clampings": _clampings(flat, heads),
        "streams": _table(records.STREAM, len(ends), cursor=ends, end=ends, reserve=reserves),
        "links": _links(flat, floor[0], places, entries, size=next(heads)),
        "alarms": alarms,
        "week_sums": first_sums(flat),
        "desk": _desk(plant),
        "ready": np.full(len(plant.fixtures) + 1, NOBODY),
    }


def _table(record: np.dtype[np.void], rows: int, **columns: ArrayLike) -> Records:
    table = np.zeros(rows, record)
    for name, values in columns.items():
        table[name] = values
    return table


def _desk(plant: Plant) -> Records:
    last = len(book.parts) if isinstance(book := plant.dated_orders, Book) else NOBODY
    return _table(
        records.DESK, 1, width=most_clampings(plant), most_open=most_open(plant), last=last
    )


def _servers(flat: FlatPlant) -> Records:
    stations = np.arange(len(flat.stations)).repeat([each.servers for each in flat.stations])
    servers = _table(
        records.SERVER, len(stations), state=IDLE, position=flat.home, station=stations
    )
    for name in ("up", "repair", "repairers", "crew", "hours", "own_hours", "by_calendar"):
        servers[name] = np.array([getattr(each, name) for each in flat.stations])[stations]
    servers["row"] = [station_row(station) for station in stations.tolist()]
    servers["pallet"] = servers["interrupted"] = NOBODY
    return servers


def _places(flat: FlatPlant, heads: Iterator[int]) -> Records:
    places = _table(records.PLACE, flat.store + 3)
    groups = [(s.room, s.servers + s.outputs, s.outputs) for s in flat.stations[:-1]]
    store = (flat.plant.storage, flat.plant.storage, 0)
    places[["room", "exits", "output_room"]][: flat.store + 1] = [*groups, store]
    counts = np.array([station.servers for station in flat.stations[:-1]])
    places["machines"][: flat.store], places["first_machine"][1 : flat.store + 1] = (
        counts,
        counts.cumsum(),
    )
    places["mttr"][: flat.store] = [station.mttr for station in flat.stations[:-1]]
    for name in ("waiting", "queue", "blocking", "idle"):
        places[name] = list(itertools.islice(heads, len(places)))
    return places


def _resources(flat: FlatPlant, heads: Iterator[int]) -> Records:
    plant, weekly = flat.plant, flat.timetable.week is not None
    unlimited = plant.pallets + sum(station.servers for station in flat.stations)
    rows = [
        (each.units or unlimited, next(heads), resource_row(flat, index), weekly)
        for index, each in enumerate(flat.resources)
    ]
    rows += [(fixture.count, next(heads), 0, False) for fixture in plant.fixtures]
    resources = _table(records.RESOURCE, len(rows))
    resources[["units", "queue", "row", "weekly"]] = rows
    return resources


def _clampings(flat: FlatPlant, heads: Iterator[int]) -> Records:
    """The last row is spare, so that every part has one after it."""
    if not flat.sequenced:
        return _table(records.CLAMPING, 0)
    table = routes(flat.plant)
    clampings = _table(records.CLAMPING, len(table.share) + 1)
    pools = np.where(table.fixture == NOBODY, NOBODY, table.fixture + len(flat.resources))
    clampings["fixture"][:-1], clampings["batch"][:-1] = pools, table.batch
    clampings["follows"][:-1], clampings["heap"][:-1] = table.follows, table.fixture
    clampings["held"] = list(itertools.islice(heads, len(clampings)))
    return clampings


def _links(flat: FlatPlant, floor: Records, places: Records, entries: int, size: int) -> Records:
    """Every list empty, but for those of idle servers and of spare entries."""
    nodes, first = np.arange(size), SERVER_NODES * flat.plant.pallets
    items = np.where(nodes < first, nodes % flat.plant.pallets, nodes - first)
    following = nodes.copy()
    for head, station in zip(np.delete(places["idle"], flat.store), flat.stations, strict=False):
        following[first : first + station.servers] += 1
        following[head], following[first + station.servers - 1] = first, head
        first += station.servers
    items[first : first + 2 * entries] = np.tile(np.arange(entries), 2)
    spare = np.append(np.arange(first, first + entries), floor["spare_list"])
    following[spare] = np.roll(spare, -1)
    return _table(records.LINK, size, next=following, previous=following.argsort(), item=items)
