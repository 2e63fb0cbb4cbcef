"""The keys of parts and their routes, and of the tables that can hold them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Key, Keys, key
from workbench.scenario.keys.distribution import Distribution, require_mean, shape
from workbench.scenario.keys.values import (
    ColumnUnit,
    KeyFault,
    Lot,
    Name,
    PositiveTime,
    Probability,
    Scrap,
    Share,
    Time,
    ToolNames,
    several,
    whole,
)


class Also(Keys):
    """Another machine type that can do a step. It takes what it leaves out from the step."""

    machine: Name = key("The other machine type.", ...)
    workload: PositiveTime | None = key(
        "Mean time for one part there.", otherwise="the step's", label="work", per_part=True
    )
    setup: Time | None = key("Mean time to set up there.", otherwise="the step's", label="set-up")
    attended: PositiveTime | None = key("The attended time there.", otherwise="the step's")
    tools: ToolNames = key("The tools that it needs there.", (), otherwise="the step's")


class Step(Keys):
    """One operation of a route."""

    machine: Name = key("The machine type that does it, and never load/unload.", ...)
    workload: Time | None = key("Mean time for one part.", label="work", per_part=True, example=1)
    setup: Time | None = key(
        "Mean time to set up, once for each lot.", otherwise="none", label="set-up"
    )
    lot: Lot | None = key("Parts made between set-ups.", otherwise="the part's", unit="parts")
    probability: Probability | None = key(
        "The share of pallets that take the step, as for inspection or rework.", otherwise="all"
    )
    tools: ToolNames = key(
        'The tools that it needs, as a list or as "T1;T7". They keep its machine\'s steps whole.',
        (),
        hint="The tools that the step needs: T1; T7; T9. Each step then runs at one group.",
    )
    scrap: Scrap | None = key(
        'The share of parts lost at the step, and made again: 0.02 or "2 %".', otherwise="none"
    )
    attended: PositiveTime | None = key(
        "The first stretch of a pallet's visit, for which it needs a person.",
        otherwise="the machine's",
        shown="last",
    )
    also: Annotated[tuple[Also, ...], several(limits.OPTIONS)] = key(
        "Other machine types that can do it. The design gives each its share.",
        (),
        shown="if used",
    )
    time: Distribution | None = shape("The shape of its time.", "the machine's")

    @property
    def has_setup(self) -> bool:
        return bool(self.setup) or any(each.setup for each in self.also)

    @model_validator(mode="after")
    def _takes_time(self) -> Self:
        require_mean(self, self.workload, self.time)
        if self.workload == 0 and not self.setup:
            raise KeyFault("workload", "must be more than 0, not 0.")
        return self


Route = Annotated[tuple[Step, ...], several(limits.STEPS), Field(min_length=1)]
OrderSize = Annotated[int, whole(1, int(limits.LARGEST))]
PerPallet = Annotated[int, whole(1, limits.BATCH)]

_A_ROUTE = [{"machine": "?", "workload": 1}]
_FIXTURE = key("The fixture that holds it for this loop.", otherwise="none", shown="last")
_PER_PALLET = key(
    "Parts on the fixture.", otherwise="the design's batch", unit="parts", shown="last"
)
_LOAD = key(
    "Mean time to unload and load one part.",
    otherwise="the workload of load/unload",
    per_part=True,
    shown="last",
)


class Clamping(Keys):
    """One loop of a part, from loading it on a fixture to taking it off."""

    fixture: Name | None = _FIXTURE
    per_pallet: PerPallet | None = _PER_PALLET
    load: Time | None = _LOAD
    route: Route = key("The steps of this loop, in order.", ..., example=_A_ROUTE)


class Part(Keys):
    """A part type and its route."""

    name: Name = key("The part's name.", ..., heading="part", hint="Blank: the part above.")
    mix: Share | None = key(
        'Its share of demand: 0.3, "30 %" or a count.', otherwise="equal shares for all"
    )
    lot: Lot | None = key(
        "Parts made between set-ups, for each step that gives no lot.",
        unit="parts",
        heading="part lot",
        shown="if used",
    )
    order_size: OrderSize | None = key(
        "Parts in each of its orders, in a stream.",
        otherwise="`orders.size`",
        unit="parts",
        shown="if used",
    )
    fixture: Name | None = _FIXTURE
    per_pallet: PerPallet | None = _PER_PALLET
    load: Time | None = _LOAD
    route: Route = key(
        "Its steps in order, without loading and unloading. A type may be revisited.",
        (),
        otherwise="those of its clampings",
        example=_A_ROUTE,
        conditional=True,
    )
    clamping: Annotated[tuple[Clamping, ...], several(limits.CLAMPINGS)] = key(
        "Its loops in order, each with the four keys above, if it is clamped more than once.",
        (),
        otherwise="one",
        shown="if used",
    )

    @model_validator(mode="after")
    def _has_one_route(self) -> Self:
        if not (self.route or self.clamping):
            raise KeyFault("route", "is missing. Add it: its steps in order, or else clampings.")
        for name in Clamping.model_fields if self.clamping else ():
            if name in self.given():
                raise KeyFault(name, "is given beside clampings. Move it into each clamping.")
        return self

    @property
    def clampings(self) -> "dict[Key, Clamping | Part]":
        """Each by its way from the part. A part that is clamped once has those keys itself."""
        return {("clamping", at): each for at, each in enumerate(self.clamping)} or {(): self}

    @property
    def steps(self) -> dict[Key, Step]:
        """Those of all its clampings in order, each by its way from the part."""
        return {
            (*way, "route", at): step
            for way, clamping in self.clampings.items()
            for at, step in enumerate(clamping.route)
        }

    @property
    def machines(self) -> dict[Key, str]:
        """The types that its steps name, each by the way to the table that names it."""
        named = {}
        for way, step in self.steps.items():
            named[way] = step.machine
            named |= {(*way, "also", at): each.machine for at, each in enumerate(step.also)}
        return named


class TableFile(Keys):
    file: str = key("A CSV, TSV or .xlsx file, or a sheet of this workbook.", ..., heading="")
    sheet: str | None = key("The sheet, if the file is a workbook with several.", shown="if used")


def headings_for(name: str, *columns: str) -> type[Keys]:
    fields: dict[str, Any] = {
        column: (Name | None, key(f"The heading of the {column} column.")) for column in columns
    }
    return create_model(name, __base__=Keys, **fields)


MixColumns = headings_for("MixColumns", "part", "mix", "lot")
RoutingColumns = headings_for(
    "RoutingColumns",
    *("part", "mix", "step"),
    *(name for name in Step.model_fields if name not in ("time", "also")),
    *("clamping", "fixture", "per_pallet", "load"),
    *("unit", "per", "setup_unit", "efficiency", "yield", "also", "distribution", "cv"),
)
SKIP = "The statuses, sites or parts whose orders are left out."
COUNT = "The statuses whose orders are counted."
_COLUMNS = key("The heading of each column whose name is not recognised.", shown="if used")


class RoutingUnits(Keys):
    workload: ColumnUnit | None = key('Such as "s", "min/100 pcs" or "pcs/h".')
    setup: ColumnUnit | None = key('Such as "h".')
    scrap: Literal["%", "share"] | None = key("What a column of scrap or yield is in.")


def _listed(given: object) -> tuple[str, ...]:
    listed = [given] if isinstance(given, str | int) else given
    if isinstance(listed, list):  # a route's label may be a number
        listed = [str(each) if type(each) is int else each for each in listed]
    return values.each(values.name, listed, limits.ROUTING_ROWS) if listed != [] else ()


Names = Annotated[tuple[str, ...], BeforeValidator(_listed), Holds("names")]


class Export(TableFile):
    ignore: Names = key(
        "Columns to leave unread, though they could change the answer.", (), shown="if used"
    )
    columns: Keys | None = _COLUMNS


class MixFile(Export):
    """A table with each part's quantity, and perhaps its lot."""

    columns: Annotated[MixColumns, Holds("pairs")] | None = _COLUMNS  # type: ignore[valid-type]
    skip: Names = key(SKIP, (), shown="if used")
    count: Names = key(COUNT, (), shown="if used")


class RoutingFile(Export):
    """A routing table, in place of [[part]]."""

    columns: Annotated[RoutingColumns, Holds("pairs")] | None = _COLUMNS  # type: ignore[valid-type]
    units: Annotated[RoutingUnits, Holds("pairs")] = key(
        "The unit of `workload`, `setup` or `scrap`, whatever the file says.",
        RoutingUnits(),
        shown="if used",
    )
    prefer: Names = key(
        "Which to read where a part has several routes, or a step several machines: labels or"
        ' machines in order of preference, or "first". With "any", each machine stays a choice.',
        (),
        shown="if used",
    )
