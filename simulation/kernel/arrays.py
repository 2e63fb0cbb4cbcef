"""Filling the kernel's arrays from a flat plant."""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from simulation.kernel import records
from simulation.kernel.primitives import NOTES_PER_PALLET
from simulation.kernel.records import SERVER_NODES, Records, Shop
from simulation.model.codes import IDLE
from simulation.model.flat_plant import FlatPlant
from simulation.model.initial_state import InitialState

# Python is needed about once in this many loops, to collect them and to draw random numbers.
LOOPS_PER_CALL = 4096
SPARE_DRAWS = 32  # so that a stream which is seldom used is seldom refilled
_MOST_DRAWS = 1 << 16  # held for one stream
_LOG_ENTRIES = 4096


def new_shop(flat: FlatPlant, first: InitialState, traced: bool) -> Shop:
    """The shop at time zero, with all its streams still empty."""
    template, count = _template(flat), flat.plant.pallets
    shop = Shop(
        **{name: _copy(array) for name, array in template.items()},
        log=np.empty(_LOG_ENTRIES + NOTES_PER_PALLET * count if traced else 0, records.LOG_ENTRY),
        draws=np.empty(template["streams"]["end"][-1]),
        loops=np.empty((LOOPS_PER_CALL + count, 3)),
        empty=flat.empty,
        loaded=flat.loaded,
    )
    pallets, visits = shop.pallets, shop.visits
    shop.floor["traced"] = traced
    pallets["visit"] = first.visits
    pallets["part"] = visits["part"][first.visits]
    pallets["target"] = visits["group"][first.visits]
    pallets["loop_start"] = -1.0 if first.spread else 0.0
    shop.servers["life"] = first.lives
    return shop


def _copy(array: Records) -> Records:
    """Many times faster than `copy`, which goes field by field."""
    return array.view(np.uint8).copy().view(array.dtype)


@lru_cache(maxsize=64)
def _template(flat: FlatPlant) -> dict[str, Records]:
    """The tables that are the same at the start of every replication."""
    plant, count = flat.plant, flat.plant.pallets
    floor = _table(records.FLOOR, 1, store=flat.store, fleet=flat.store + 1, legs=flat.legs)
    floor["handling"], floor["nearest"] = flat.handling, flat.nearest
    floor["transported"] = plant.transport is not None
    floor["alarms"], floor["deadlock_time"] = count, -1.0
    rows = [(s.up, s.repair, s.repairers) for s in flat.stations for _ in range(s.servers)]
    servers = _table(records.SERVER, len(rows), state=IDLE, position=flat.home)
    servers[["up", "repair", "repairers"]] = rows
    heads = itertools.count(SERVER_NODES * count + len(servers))
    places = _places(flat, heads)
    resources = _table(records.RESOURCE, len(flat.resources))
    resources[["units", "queue"]] = [(r.units or count, next(heads)) for r in flat.resources]
    visits = [(v.part, v.group, v.source, v.following, v.branch) for v in flat.visits]
    # Streams get room in proportion to their use, so that they run low at about the same time.
    sizes = np.minimum(np.array(flat.usage) * LOOPS_PER_CALL, _MOST_DRAWS).astype(int)
    ends = np.cumsum(sizes + count + SPARE_DRAWS)
    return {
        "floor": floor,
        "pallets": _table(records.PALLET, count, place=flat.store + 2, counted_at=flat.store + 2),
        "servers": servers,
        "places": places,
        "resources": resources,
        "visits": np.array(visits, records.VISIT),
        "streams": _table(records.STREAM, len(ends), cursor=ends, end=ends),
        "links": _links(flat, places, size=next(heads)),
        "alarms": _table(records.ALARM, count, pallet=np.arange(count)[::-1]),
    }


def _table(record: np.dtype[np.void], rows: int, **columns: ArrayLike) -> Records:
    table = np.zeros(rows, record)
    for name, values in columns.items():
        table[name] = values
    return table


def _places(flat: FlatPlant, heads: Iterator[int]) -> Records:
    places = _table(records.PLACE, flat.store + 3)
    groups = [(s.room, s.servers + s.outputs, s.outputs) for s in flat.stations[:-1]]
    store = (flat.plant.storage, flat.plant.storage, 0)
    places[["room", "exits", "output_room"]][: flat.store + 1] = [*groups, store]
    for name in ("waiting", "queue", "blocking", "idle"):
        places[name] = list(itertools.islice(heads, len(places)))
    return places


def _links(flat: FlatPlant, places: Records, size: int) -> Records:
    """Every list empty, but for those of idle servers."""
    nodes, first = np.arange(size), SERVER_NODES * flat.plant.pallets
    items = np.where(nodes < first, nodes % flat.plant.pallets, nodes - first)
    following = nodes.copy()
    for head, station in zip(np.delete(places["idle"], flat.store), flat.stations, strict=False):
        following[first : first + station.servers] += 1
        following[head], following[first + station.servers - 1] = first, head
        first += station.servers
    return _table(records.LINK, size, next=following, previous=following.argsort(), item=items)
