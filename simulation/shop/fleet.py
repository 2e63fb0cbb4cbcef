"""The vehicles. A conveyor is a fleet with a carrier for every pallet and no empty travel."""

from collections import deque
from collections.abc import Iterator

from simulation.model.codes import BUSY, DEPART, DROP, EMPTY, FETCH, IDLE, LOAD, NO_LEG
from simulation.model.flat_plant import FlatPlant
from simulation.shop.place import Place, Visitor
from simulation.shop.server import Vehicle


class Fleet(Place):
    def __init__(
        self, number: int, flat: FlatPlant, vehicles: list[Vehicle], factors: Iterator[float]
    ) -> None:
        super().__init__(number)
        self.idle = deque(vehicles)
        self.calls: deque[Visitor] = deque()
        self.factors = factors
        self.empty: list[list[float]] = flat.empty.tolist()
        self.loaded: list[list[float]] = flat.loaded.tolist()
        self.handling = flat.handling
        self.nearest = flat.nearest
        for vehicle in vehicles:
            vehicle.position = flat.home

    def call(self, pallet: Visitor) -> None:
        """Wake the pallet when a vehicle has come free and driven the first leg of its move."""
        if self.idle:
            self._assign(self._take_vehicle(pallet.place.number), pallet)
        else:
            self.calls.append(pallet)

    def drive(self, vehicle: Vehicle, pallet: Visitor) -> None:
        """Start the next leg: fetching, loading, carrying. The first two may not be needed."""
        origin = pallet.place
        if vehicle.leg < FETCH and (mean := self.empty[vehicle.position][origin.number]):
            vehicle.leg, state = FETCH, EMPTY
        elif vehicle.leg < LOAD and (mean := self.handling):
            vehicle.leg, state = LOAD, BUSY
        else:
            origin.hand_over(pallet)
            mean = self.loaded[origin.number][pallet.target.number]
            vehicle.leg, state = DEPART, BUSY
        pallet.note(vehicle.leg, origin, vehicle)
        vehicle.work(pallet.alarm, state, mean * next(self.factors))

    def drop(self, vehicle: Vehicle, pallet: Visitor) -> None:
        pallet.note(DROP, pallet.target, vehicle)
        vehicle.position = pallet.target.number
        self.offer(vehicle)

    def offer(self, vehicle: Vehicle) -> None:
        if self.calls:
            self._assign(vehicle, self._take_call(vehicle.position))
        else:
            vehicle.switch(IDLE)
            self.idle.append(vehicle)

    def _assign(self, vehicle: Vehicle, pallet: Visitor) -> None:
        pallet.vehicle, vehicle.leg = vehicle, NO_LEG
        self.drive(vehicle, pallet)

    def _take_vehicle(self, origin: int) -> Vehicle:
        if not self.nearest:
            return self.idle.popleft()
        vehicle = min(self.idle, key=lambda vehicle: self.empty[vehicle.position][origin])
        self.idle.remove(vehicle)
        return vehicle

    def _take_call(self, position: int) -> Visitor:
        if not self.nearest:
            return self.calls.popleft()
        times = self.empty[position]
        pallet = min(self.calls, key=lambda pallet: times[pallet.place.number])
        self.calls.remove(pallet)
        return pallet
