"""Filling the kernel's arrays from a blueprint."""

from functools import lru_cache

import numpy as np

from simulation.blueprint import Blueprint
from simulation.codes import IDLE
from simulation.kernel import records
from simulation.kernel.basics import MARGIN
from simulation.kernel.records import SERVER_NODES, Records, Shop
from simulation.start import Start

# Python is needed about once in this many loops, to collect them and to draw random numbers.
LOOPS_PER_CALL = 4096
_MOST_DRAWS = 1 << 16  # held for one stream
_LOG_ENTRIES = 4096
_LISTS = ("waiting", "queue", "blocking", "idle")


def new_shop(layout: Blueprint, first: Start, traced: bool) -> Shop:
    """The shop at time zero, with all its streams still empty."""
    floor, pallets, servers, places, visits, streams, links, alarms = map(_copy, _template(layout))
    floor["traced"] = traced
    pallets["visit"] = first.visits
    pallets["part"] = visits["part"][first.visits]
    pallets["target"] = visits["group"][first.visits]
    pallets["loop_start"] = -1.0 if first.spread else 0.0
    servers["life"] = first.lives
    log = np.empty(_LOG_ENTRIES if traced else 0, records.LOG_ENTRY)
    draws, loops = np.empty(streams["end"][-1]), np.empty((LOOPS_PER_CALL, 3))
    return Shop(
        floor, pallets, servers, places, visits, streams, links, alarms,
        log, draws, layout.empty, layout.loaded, loops,
    )  # fmt: skip


def _copy(array: Records) -> Records:
    """Many times faster than `copy`, which goes field by field."""
    return array.view(np.uint8).copy().view(array.dtype)


@lru_cache(maxsize=64)
def _template(layout: Blueprint) -> tuple[Records, ...]:
    count = layout.plant.pallets
    pallets = np.zeros(count, records.PALLET)
    pallets["place"] = pallets["counted_at"] = layout.store + 2
    alarms = np.zeros(count, records.ALARM)
    alarms["pallet"] = np.arange(count)[::-1]
    rows = [(v.part, v.group, v.source, v.following, v.branch) for v in layout.visits]
    visits = np.array(rows, records.VISIT)
    servers = _servers(layout)
    places = _places(layout, first_head=SERVER_NODES * count + len(servers))
    links = _links(layout, places)
    floor = _floor(layout, repair_calls=len(links) - 1)
    return floor, pallets, servers, places, visits, _streams(layout), links, alarms


def _floor(layout: Blueprint, repair_calls: int) -> Records:
    floor = np.zeros(1, records.FLOOR)
    floor["store"], floor["fleet"] = layout.store, layout.store + 1
    floor["mix"], floor["legs"] = layout.mix, layout.legs
    floor["transported"] = layout.plant.transport is not None
    floor["handling"], floor["nearest"] = layout.handling, layout.nearest
    floor["repairers"], floor["repair_calls"] = layout.repairers, repair_calls
    floor["alarms"], floor["deadlock_time"] = layout.plant.pallets, -1.0
    return floor


def _servers(layout: Blueprint) -> Records:
    pools = [pool for pool in layout.pools for _ in range(pool.servers)]
    servers = np.zeros(len(pools), records.SERVER)
    servers["state"], servers["position"] = IDLE, layout.home
    servers["up"] = [pool.up for pool in pools]
    servers["repair"] = [pool.repair for pool in pools]
    return servers


def _places(layout: Blueprint, first_head: int) -> Records:
    places = np.zeros(layout.store + 3, records.PLACE)
    groups, pools = places[: layout.store], layout.pools[:-1]
    groups["room"] = [pool.servers + pool.inputs for pool in pools]
    groups["exits"] = [pool.servers + pool.outputs for pool in pools]
    groups["output_room"] = [pool.outputs for pool in pools]
    places["room"][layout.store] = places["exits"][layout.store] = layout.plant.storage
    for index, name in enumerate(_LISTS):
        places[name] = first_head + index * len(places) + np.arange(len(places))
    return places


def _links(layout: Blueprint, places: Records) -> Records:
    """Every list empty, but for those of idle servers. The last head is for repair calls."""
    pallets = layout.plant.pallets
    links = np.zeros(places[_LISTS[-1]][-1] + 2, records.LINK)
    nodes = np.arange(len(links))
    first = SERVER_NODES * pallets
    links["item"] = np.where(nodes < first, nodes % pallets, nodes - first)
    following = nodes.copy()
    heads = np.delete(places["idle"], layout.store).tolist()
    for head, pool in zip(heads, layout.pools, strict=False):
        following[first : first + pool.servers] += 1
        following[head], following[first + pool.servers - 1] = first, head
        first += pool.servers
    links["next"] = following
    links["previous"][following] = nodes
    return links


def _streams(layout: Blueprint) -> Records:
    """Streams get room in proportion to their use, so that they run low at about the same time."""
    sizes = np.minimum(np.array(layout.usage) * LOOPS_PER_CALL, _MOST_DRAWS).astype(int)
    streams = np.zeros(len(sizes), records.STREAM)
    streams["cursor"] = streams["end"] = np.cumsum(sizes + 4 * MARGIN)
    streams["low"] = streams["end"] - MARGIN
    return streams
