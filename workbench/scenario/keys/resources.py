"""The keys of what the whole plant shares: pallets, fixtures, tools, crews, store and buffers."""

from typing import Annotated

from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Keys, key
from workbench.scenario.keys.hours import Hours
from workbench.scenario.keys.money import Ownable, Priced
from workbench.scenario.keys.values import (
    Cost,
    Fewest,
    Limit,
    Most,
    Name,
    ToolName,
    Tools,
    several,
    whole,
    whole_or_unlimited,
)


class Pallet(Ownable):
    """The pallets. Their cost covers any fixtures that are not listed apart."""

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


class Fixture(Ownable):
    """A kind of fixture. Any pallet can carry it."""

    name: Name = key("The fixture, as the parts name it.", ...)
    cost: Cost | None = key("Yearly cost of one fixture.", otherwise="0")
    min_count: Fewest | None = key("Fewest of this kind.", otherwise="1", label="fewest allowed")
    max_count: Most | None = key("Most of this kind.", otherwise="unlimited", label="most allowed")


class Tool(Priced):
    """A tool that takes more than one slot, or has a price."""

    name: ToolName = key("The tool, as the steps name it.", ...)
    slots: Tools | None = key("Slots that it takes in a magazine.", otherwise="1", unit="slots")
    cost: Cost | None = key("Yearly cost, for each machine that holds it.", otherwise="0")


class CrewAlternative(Keys):
    """Another shift pattern for a crew. It inherits every key that it leaves out."""

    name: Name = key("A name of its own.", ...)
    hours: Hours | None = key("The weekly hours in which its people are there.", otherwise="always")
    cost: Cost | None = key("Yearly cost of one person present in all those hours.", otherwise="0")
    min_count: Fewest | None = key(
        "Fewest people at a time.", otherwise="1", label="fewest allowed"
    )
    max_count: Most | None = key(
        "Most people at a time.", otherwise="unlimited", label="most allowed"
    )


class Crew(CrewAlternative):
    """People who work stations or repair them."""

    alternative: Annotated[tuple[CrewAlternative, ...], several(limits.ALTERNATIVES)] = key(
        "Other shift patterns to choose from. Each inherits the keys that it leaves out.", ()
    )


class Storage(Ownable):
    """A central store for pallets whose next buffer is full."""

    places: Annotated[int, whole(0, limits.PLACES)] | None = key(
        "Pallets that the central store holds. With a cost, the most that it may hold.",
        unit="places",
    )
    cost: Cost | None = key("Yearly cost of one place in the store, which is then sized too.")


class Buffers(Priced):
    """The price of buffer places."""

    cost: Cost | None = key(
        "Yearly cost of one buffer place. Lets tuning size the buffers.",
        otherwise="0, if it has a `price`",
    )


class Maintenance(Keys):
    """Who repairs machines and vehicles."""

    repairers: Most | None = key(
        "Repairs that can go on at once.",
        otherwise="unlimited",
        unit="people",
        simulation_only="the number of repairers",
    )
    crew: Name | None = key("The crew that does the repairs, in place of repairers.")
