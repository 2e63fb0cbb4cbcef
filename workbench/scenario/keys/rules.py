"""The keys of the rules by which the shop is run."""

from typing import Annotated, Literal, get_args

from workbench.scenario.keys.base import Keys, key
from workbench.scenario.keys.values import one_of

Routing = Literal["balanced", "planned"]
Release = Literal["due", "fifo", "priority"]
Queues = Literal["fifo", "due", "priority", "shortest"]


class Rules(Keys):
    """How the shop decides what goes where, and what comes first."""

    routing: Annotated[Routing, one_of("balanced", "planned")] | None = key(
        "Where a step has shares on several machine types: `balanced` sends a pallet where it"
        " should finish soonest, and `planned` draws the type by the shares.",
        otherwise="`balanced`",
    )
    release: Annotated[Release, one_of(*get_args(Release))] | None = key(
        "Which order a free pallet takes: the first `due`, the first released (`fifo`), or by"
        " `priority`.",
        otherwise="`due`",
    )
    queues: Annotated[Queues, one_of(*get_args(Queues))] | None = key(
        "Which waiting pallet a free machine takes: `fifo`, the first `due`, by `priority`, or the"
        " `shortest`.",
        otherwise="`fifo`",
        simulation_only="the rule for queues",
    )
