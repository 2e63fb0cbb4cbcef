"""A group of identical machines between an input and an output buffer."""

from collections import deque
from functools import partial

from simulation.model.codes import (
    BLOCKED,
    BUSY,
    CALL,
    DISMISS,
    DOWN,
    IDLE,
    RELEASE,
    START,
    UNATTENDED,
    WAITING_FOR_CREW,
)
from simulation.model.flat_plant import Station
from simulation.shop.place import Place, Visitor
from simulation.shop.resource import ResourcePool
from simulation.shop.server import Server

Details = tuple[int, float, float]  # a visit's `steps`, `rests` and `means`, as in `Loops`
Visit = tuple["MachineGroup", float, Details]  # where, and how long at first


class MachineGroup(Place):
    """Its room is its machines and its input buffer together."""

    def __init__(self, number: int, station: Station, machines: list[Server]) -> None:
        super().__init__(number, station.room, station.servers + station.outputs)
        self.machines, self.idle = machines, deque(machines)
        self.queue: deque[Visitor] = deque()
        self.blocking: deque[Visitor] = deque()  # finished, but still on their machines
        self.output_room = station.outputs
        self.crew = crew = machines[0].crew
        self.occupy = partial(self._call_person, crew) if crew else self.start
        self.bound, self.bound_work = 0, 0.0  # for balanced routing: pallets yet to start here

    def admit(self, pallet: Visitor) -> None:
        """Wake the pallet when it has had its turn on a machine."""
        if self.idle:
            self.occupy(pallet, self.idle.popleft())
        else:
            self.queue.append(pallet)

    def _call_person(self, crew: ResourcePool, pallet: Visitor, machine: Server) -> None:
        """The pallet keeps the machine while it waits."""
        if machine.tended or (pallet.rest and not pallet.duration):
            self.start(pallet, machine)
        elif not crew.request(partial(self._attend, pallet, machine)):
            pallet.note(CALL, self, machine)
            machine.switch(WAITING_FOR_CREW)

    def _attend(self, pallet: Visitor, machine: Server) -> None:
        machine.tended = True
        self.start(pallet, machine)

    def start(self, pallet: Visitor, machine: Server) -> None:
        pallet.machine = machine
        if pallet.in_stock:
            pallet.count_as_stock(False)
        pallet.note(START, self, machine)
        if pallet.expected:
            self.bound -= 1
            self.bound_work = self.bound_work - pallet.mean if self.bound else 0.0
            machine.ends_about = machine.env.now + pallet.mean
            machine.always_left = pallet.always_left
        if pallet.rest and not machine.tended:
            self.run_unattended(pallet)
        else:
            machine.work(pallet.alarm, BUSY, pallet.duration)

    def run_unattended(self, pallet: Visitor) -> None:
        rest, pallet.rest = pallet.rest, 0.0
        pallet.note(DISMISS, self, pallet.machine)
        pallet.machine.work(pallet.alarm, UNATTENDED, rest)

    def dismiss(self, machine: Server) -> None:
        if self.crew and machine.tended:
            machine.tended = False
            self.crew.release()

    def put_out(self, pallet: Visitor) -> None:
        """Move a finished pallet to the output buffer, or leave it blocking its machine."""
        if self.crew:
            self.dismiss(pallet.machine)
        if self.output_room:
            self.output_room -= 1
            self._release_machine(pallet)
        else:
            pallet.machine.switch(BLOCKED)
            self.blocking.append(pallet)

    def hand_over(self, pallet: Visitor) -> None:
        if not self.blocking:
            self.output_room += 1
        elif pallet in self.blocking:
            self.blocking.remove(pallet)
            self._release_machine(pallet)
        else:
            self._release_machine(self.blocking.popleft())

    def _release_machine(self, pallet: Visitor) -> None:
        machine = pallet.machine
        pallet.note(RELEASE, self, machine)
        if machine.state == DOWN:
            machine.state_before_failure = IDLE
        else:
            self.offer(machine)
        if pallet.group is not self:  # a pallet that comes straight back keeps its place
            self.free_place()

    def offer(self, machine: Server) -> None:
        if not self.queue:
            machine.switch(IDLE)
            self.idle.append(machine)
        elif self.pick:
            self.queue.remove(pallet := self.pick(self.queue))
            self.occupy(pallet, machine)
        else:
            self.occupy(self.queue.popleft(), machine)
