"""The central store, for pallets whose next group is full."""

from simulation.shop.place import Place


class Store(Place):
    def __init__(self, number: int, places: int) -> None:
        super().__init__(number, room=places, exits=places)
        self.arrivals = 0
        self.peak = 0

    def reserve(self) -> bool:
        reserved = super().reserve()
        self.peak = max(self.peak, self.exits - self.room)
        return reserved
