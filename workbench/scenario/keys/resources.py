"""The keys of what the whole plant shares: pallets, the store, buffer places and repairers."""

from typing import Annotated

from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Keys, key
from workbench.scenario.keys.values import Cost, Limit, Most, whole, whole_or_unlimited


class Pallet(Keys):
    """The pallets, each with its fixture."""

    cost: Cost | None = key("Yearly cost of one pallet.", otherwise="0", example=500)
    wip_cost: Cost | None = key(
        "Yearly cost of holding one part on a pallet.",
        otherwise="0",
        label="cost of a part in process",
        example=100,
    )
    max_batch: Annotated[int, whole(1, limits.BATCH)] | None = key(
        "Most parts on one pallet.", otherwise="1", unit="parts", label="most parts on a pallet"
    )
    max_count: Annotated[Limit, whole_or_unlimited(1, limits.PALLETS)] | None = key(
        "Most pallets to buy.", otherwise="unlimited", label="most allowed", example=60
    )


class Storage(Keys):
    """A central store for pallets whose next buffer is full."""

    places: Annotated[int, whole(0, limits.PLACES)] = key(
        "Pallets that the central store holds.", ..., unit="places"
    )


class Buffers(Keys):
    """The price of buffer places."""

    cost: Cost = key(
        "Yearly cost of one buffer place. Lets tuning size the buffers.", ..., example=0
    )


class Maintenance(Keys):
    """Who repairs machines and vehicles."""

    repairers: Most | None = key(
        "Repairs that can go on at once.",
        otherwise="unlimited",
        unit="people",
        simulation_only="the number of repairers",
    )
