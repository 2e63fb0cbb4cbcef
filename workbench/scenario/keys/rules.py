"""The keys of the rules by which the shop is run."""

from typing import Annotated, Literal

from workbench.scenario.keys.base import Keys, key
from workbench.scenario.keys.values import one_of

Routing = Literal["balanced", "planned"]


class Rules(Keys):
    """How the shop decides what goes where, and what comes first."""

    routing: Annotated[Routing, one_of("balanced", "planned")] | None = key(
        "Where a step has shares on several machine types: `balanced` sends a pallet where it"
        " should finish soonest, and `planned` draws the type by the shares.",
        otherwise="`balanced`",
    )
