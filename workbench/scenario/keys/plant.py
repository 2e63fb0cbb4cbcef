"""The top of a scenario file, under the file's own key names.

None means that the file leaves a key out. Defaults and inheritance are applied in `resolved`, so
that a saved scenario follows a changed key just as its file would.
"""

from typing import Annotated

from pydantic import Field

from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Keys, key
from workbench.scenario.keys.machines import LoadUnload, Machine
from workbench.scenario.keys.money import Finance
from workbench.scenario.keys.orders import OnTime, Orders
from workbench.scenario.keys.parts import MixFile, Part, RoutingFile
from workbench.scenario.keys.resources import (
    Buffers,
    Crew,
    Fixture,
    Maintenance,
    Pallet,
    Storage,
    Tool,
)
from workbench.scenario.keys.rules import Rules
from workbench.scenario.keys.transport import Transport
from workbench.scenario.keys.values import (
    Mix,
    Name,
    Positive,
    PositiveTime,
    Sentences,
    Text,
    TimeUnit,
    several,
    whole,
)

USUAL = "Usual demand"
"""What reports call `[demand]` itself, beside its cases."""

USUAL_OPEN_ORDERS = 100


class DemandCase(Keys):
    """Another future, which the design must meet too."""

    name: Name = key("A name of its own.", ...)
    parts: Positive | None = key(
        "Parts to make in a period.",
        otherwise="`demand.parts`",
        unit="a period",
        label="parts to make",
    )
    mix: Mix | None = key(
        "Each part's share or count. Parts that are left out divide what is left of 100 %.",
        otherwise="the usual mix",
        hint="Such as Housing = 0.5; Cover = 0.5. Blank: the usual mix.",
    )


class Demand(Keys):
    """What must be made."""

    parts: Positive = key(
        "Parts to make in a period, unless an order book gives them.",
        ...,
        unit="a period",
        label="parts to make",
        example=1,
    )
    period: PositiveTime = key(
        "Working time in a period; or clock time, once anything has `hours`.",
        ...,
        label="in a period of",
        example=1,
    )
    on_time: OnTime | None = key(
        'The share of `[orders]` that must be done by their due time: 0.95 or "95 %".',
        otherwise="none is required",
        label="orders on time",
        example=0.95,
        conditional=True,
    )
    open_orders: Annotated[int, whole(1, limits.OPEN_ORDERS)] | None = key(
        "How many orders, of one pallet load each, a pallet may choose among when fixtures are in"
        " use.",
        otherwise=str(USUAL_OPEN_ORDERS),
        unit="orders",
    )
    max_lead_time: PositiveTime | None = key(
        "A limit on a part's mean time through all its clampings, waits included, in every case.",
        otherwise="unlimited",
        label="mean lead time at most",
        example="8 h",
    )
    case: Annotated[tuple[DemandCase, ...], several(limits.CASES)] = key(
        "Other demands and mixes. The design must meet each, as well as the usual demand.",
        (),
        sheet="Cases",
        example=[{"name": "Good year", "parts": 140}],
    )


class Question(Keys):
    """Something that was read in one way, and could mean another that changes the answer."""

    place: Sentences = key("Where it came up.", ...)
    message: Sentences = key("What is in doubt, and how to settle it.", ...)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class ScenarioKeys(Keys):
    """A plant to design: its demand, and the equipment that could be bought."""

    format: Annotated[int, whole(1, limits.FORMAT)] = key(
        "The version of this file format. A later one is refused.", limits.FORMAT, shown="if used"
    )
    name: Name = key("The title of reports.", "Unnamed plant")
    time_unit: TimeUnit = key("`s`, `min` or `h`: the unit of every time that names none.", "min")
    currency: Text = key("A label for costs and prices.", "$")
    demand: Demand = key(
        "What must be made: parts and period.", ..., example={"parts": 1, "period": 1}
    )
    machine: Annotated[tuple[Machine, ...], several(limits.MACHINE_TYPES), Field(min_length=1)] = (
        key("The machine types, in the order that pallets visit them.", ..., sheet="Machines")
    )
    load_unload: LoadUnload | None = key(
        "Where pallets are unloaded and loaded again. It takes a machine's keys.",
        sheet="Machines",
        example={"workload": 6, "cost": 10000},
    )
    transport: Transport | None = key(
        "The vehicles or the conveyor. Without them, moves take no time.",
        sheet="Transport",
        example={"workload": 4, "cost": 6000},
    )
    pallet: Pallet = key("A pallet costs `cost` + `wip_cost` × the parts on it.", Pallet())
    part: Annotated[tuple[Part, ...], several(limits.PARTS)] = key(
        "Part types with their routes, in place of the machine types' workloads.",
        (),
        otherwise="one average part",
        sheet="Routings",
        example=[{"name": "Housing", "mix": 0.3, "route": [{"machine": "Mill", "workload": 20}]}],
        conditional=True,
    )
    # Loading puts what these two files hold in `part`, and leaves the keys out.
    parts: RoutingFile | None = key(
        "A table with part, machine and workload for each step, such as an ERP export, in"
        " place of `[[part]]`.",
        hint="The name of a file of routings, in place of the Routings sheet.",
        shown="if used",
        example="routings.csv",
        conditional=True,
    )
    mix: MixFile | None = key(
        "A table of each part's quantity, where the routings have no mix.",
        hint="The name of a sheet or a file with each part's quantity, if routings have no mix.",
        example="volumes.csv",
        conditional=True,
    )
    orders: Orders | None = key(
        "The orders that release work: a stream, or a book. Set `demand.on_time` too.",
        otherwise="work is always waiting",
        example={"size": 20, "notice": "240 h"},
        conditional=True,
    )
    tool: Annotated[tuple[Tool, ...], several(limits.TOOLS)] = key(
        "Those of the steps' tools that take more than one slot, or have a price.",
        (),
        sheet="Tools",
        example=[{"name": "T7", "slots": 3, "cost": 120}],
        conditional=True,
    )
    fixture: Annotated[tuple[Fixture, ...], several(limits.FIXTURES)] = key(
        "The kinds of fixture that the parts name, which are then counted and priced.",
        (),
        sheet="Fixtures",
        example=[{"name": "Housing A", "cost": 2500}],
        conditional=True,
    )
    crew: Annotated[tuple[Crew, ...], several(limits.CREWS)] = key(
        "People who work stations or do repairs, with their shift patterns.",
        (),
        sheet="Crews",
        example=[{"name": "Loaders", "hours": ["Mon-Fri 06:00-22:00"], "cost": 125000}],
        conditional=True,
    )
    storage: Storage | None = key(
        "A central store for pallets whose next buffer is full.", example={"places": 20}
    )
    buffers: Buffers | None = key("The price of buffer places.", example={"cost": 800})
    maintenance: Maintenance | None = key("Who repairs what fails.", example={"repairers": 1})
    rules: Rules | None = key(
        "The rules by which the shop is run.", example={"routing": "planned"}, conditional=True
    )
    finance: Finance | None = key(
        "The terms that turn each `price` into a yearly cost, and give payback, NPV and IRR.",
        example={"rate": 0.08, "life": 10, "periods": 250},
        conditional=True,
    )
    question: Annotated[tuple[Question, ...], several(limits.QUESTIONS)] = key(
        "Open questions on the tables that these figures were copied from. Each is reported until"
        " you delete it.",
        (),
        sheet="Questions",
        shown="if used",
        conditional=True,
    )
