"""A machine or a vehicle that fails by the calendar wakes to fail, and when it is repaired."""

from simulation.kernel import fleet, group, lists
from simulation.kernel.alarms import set_alarm
from simulation.kernel.jit import aside
from simulation.kernel.records import SERVER_NODES, Shop
from simulation.kernel.server import end_repair, fail, resume, switch
from simulation.model.codes import DOWN, IDLE, NOBODY, WAITING_FOR_CREW


@aside
def wake(shop: Shop, number: int) -> None:
    floor, server = shop.floor[0], shop.servers[number]
    if server.state != DOWN:
        lists.remove(shop.links, SERVER_NODES * len(shop.pallets) + number)  # from the idle ones
        fail(shop, number, server.tended != 0 or server.state == WAITING_FOR_CREW)
        return
    end_repair(shop, number)
    server.fails_at = floor.now + server.life
    set_alarm(floor, shop.alarms, len(shop.pallets) + number, server.life)
    switch(shop, server, server.state_before_failure)
    if server.interrupted != NOBODY:
        pallet, server.interrupted = server.interrupted, NOBODY
        resume(shop, pallet, server.state_before_failure, server.left)
    elif server.state == IDLE and server.station < floor.store:
        group.offer(shop, server.station, number)
    elif server.state == IDLE:
        fleet.offer(shop, number)
