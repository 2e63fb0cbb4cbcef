"""The things that a design counts, and the items as which they are bought."""

import math
from enum import StrEnum
from typing import NamedTuple

from workbench.results.format import PurchaseKind


class Kind(StrEnum):
    """In the order of the bill of purchases. Each value is what a report calls the count."""

    MACHINES = "machines"
    VEHICLES = "vehicles"  # a conveyor counts as one
    PALLETS = "pallets"
    FIXTURES = "fixtures"
    INPUT_BUFFER = "input buffer"
    OUTPUT_BUFFER = "output buffer"
    STORE = "store places"
    PEOPLE = "people"


class Resource(NamedTuple):
    """One count of a design. It belongs to a group of a role, or else to the whole plant.

    For people, `group` numbers the crew, and for fixtures their kind.
    """

    kind: Kind
    role: int | None = None
    group: int = 0


VEHICLES, PALLETS, STORE = Resource(Kind.VEHICLES), Resource(Kind.PALLETS), Resource(Kind.STORE)


def people_of(crew: int) -> Resource:
    return Resource(Kind.PEOPLE, None, crew)


def fixtures_of(kind: int) -> Resource:
    return Resource(Kind.FIXTURES, None, kind)


class Item(NamedTuple):
    """A line of the bill. Each unit of a resource takes `per_unit` of it.

    The limits are on the whole line: on all the machines of a type, whatever their groups.
    """

    name: str
    kind: PurchaseKind
    unit_cost: float
    fewest: int = 0
    most: float = math.inf
    per_unit: int = 1
