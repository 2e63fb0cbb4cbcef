"""The keys of machine types and of load/unload."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Keys, key
from workbench.scenario.keys.distribution import Distribution, shape
from workbench.scenario.keys.hours import Hours
from workbench.scenario.keys.money import Ownable
from workbench.scenario.keys.values import (
    Cost,
    Factors,
    Fewest,
    Flag,
    GroupCount,
    Limit,
    Most,
    Name,
    Places,
    Positive,
    PositiveTime,
    Time,
    TimePerGroup,
    Tools,
    one_of,
    several,
    whole_or_unlimited,
)


class Failures(Keys):
    """Breakdowns of a machine or a vehicle."""

    mtbf: PositiveTime | None = key("Mean time from a repair to the next failure.", label="MTBF")
    mttr: Time | None = key("Mean time to repair. 0 switches failures off.", label="MTTR")
    clock: Annotated[Literal["working", "calendar"], one_of("working", "calendar")] | None = key(
        "The time that counts towards a failure: only `working` time, or all of the `calendar`.",
        otherwise="`working`",
        heading="failure clock",
        shown="last",
    )
    up: Distribution | None = key(
        "The shape of the time between failures.", otherwise="exponential", shown="last"
    )
    repair: Distribution | None = key(
        "The shape of the repair time.", otherwise="exponential", shown="last"
    )


class GroupRange(Keys):
    """Numbers of groups to search."""

    min: GroupCount | None = key("The fewest groups.", otherwise="as the tools need")
    max: GroupCount = key("The most groups.", ...)


def _groups(given: object) -> object:
    if isinstance(given, dict | GroupRange):
        return GroupRange.model_validate(given)
    return values.count(given, 1, limits.GROUPS)


class Shared:
    """The descriptions of keys that vehicles have too."""

    min_count = key("Fewest to buy.", otherwise="1", label="fewest allowed", example=2)
    max_count = key("Most to buy.", otherwise="unlimited", label="most allowed", example=6)
    available = key(
        "Time that one can work in a period.", otherwise="all of `demand.period`", example=900
    )
    time_factor = key(
        "Multiplies all its times of work or travel, wherever they are given: 1.1 is 10 % longer.",
        otherwise="1",
        shown="if used",
    )
    hours = key(
        "The weekly hours in which it can work. With a crew, it works when both are there.",
        otherwise="always",
        example=["Mon-Sat 00:00-24:00"],
        conditional=True,
    )
    failures = key(
        "Breakdowns.", otherwise="none", heading="", example={"mtbf": "40 h", "mttr": "1 h"}
    )


class MachineAlternative(Ownable):
    """Another make for a machine's role. It inherits every key that it leaves out."""

    name: Name = key("A name of its own.", ...)
    workload: Time | None = key(
        "Mean time for one part, over all groups. Left out when parts have routes.",
        per_part=True,
        example=18,
        conditional=True,
    )
    cost: Cost | None = key("Yearly cost of one machine.")
    groups: Annotated[GroupCount | GroupRange, BeforeValidator(_groups), Holds("groups")] | None = (
        key(
            "Groups that share the work, or a range to search.",
            otherwise="`tools` / `magazine` rounded up, else 1; any, if steps list tools",
            hint="Groups that share the work: 3, or 2 to 4. Blank: tools / magazine.",
            example={"min": 2, "max": 3},
        )
    )
    tools: Tools | None = key("Tools that all the work needs.", unit="tools", example=80)
    magazine: Tools | None = key(
        "Tool slots of one machine. If the tools do not all fit, the machines form groups.",
        unit="tools",
        example=50,
    )
    whole_steps: Flag | None = key(
        "Whether each step of the parts' routes runs at one group, and is not split among all.",
        otherwise="true if its steps list tools",
        hint="yes: each step runs at one group. Blank: yes if its steps list tools, else no.",
        example=True,
        conditional=True,
    )
    min_workload: TimePerGroup | None = key(
        "The least time that a group may take for a part, or a list with one for each group.",
        otherwise="0",
        hint="The least that a group may take for a part: 1, or for each group 1; 2; 2.",
        label="least work in a group",
        per_part=True,
    )
    max_workload: TimePerGroup | None = key(
        "The most time that a group may take for a part, or such a list.",
        otherwise="the workload",
        hint="The most that a group may take for a part: 9, or for each group 9; 6; 6.",
        label="most work in a group",
        per_part=True,
    )
    min_count: Fewest | None = Shared.min_count
    max_count: Most | None = Shared.max_count
    available: PositiveTime | None = Shared.available
    time_factor: Positive | None = Shared.time_factor
    crew: Name | None = key(
        'The crew of which a visit takes one person. In an alternative, "none" drops it.',
        otherwise="it works unattended",
        example="Loaders",
        conditional=True,
    )
    attended: PositiveTime | None = key(
        "The first stretch of a pallet's visit, and part of its workload. The crew's person is"
        " needed for that and for a set-up, and is then free.",
        otherwise="all of the visit",
        example="2 min",
        conditional=True,
    )
    hours: Hours | None = Shared.hours
    time: Distribution | None = shape("The shape of its times.", "exponential")
    failures: Failures | None = Shared.failures
    input_buffer: Places | None = key(
        "Places before each group.",
        otherwise="unlimited",
        unit="places",
        example=4,
        simulation_only="buffer limits",
    )
    output_buffer: Places | None = key(
        "Places after each group. With 0 a machine is blocked until its pallet is picked up.",
        otherwise="unlimited",
        unit="places",
        example=2,
        simulation_only="buffer limits",
    )


class Machine(MachineAlternative):
    """A machine type."""

    cost: Cost | None = key("Yearly cost of one machine.", otherwise="0, if it has a `price`")
    min_count: Fewest | None = key(
        "Fewest to buy. With 0 it may go unbought, if other types can do all its work.",
        otherwise="1",
        label="fewest allowed",
        example=2,
    )
    max_count: Annotated[Limit, whole_or_unlimited(0, limits.MACHINES)] | None = Shared.max_count
    also_does: Factors | None = key(
        "Other types whose work it can take, each with a factor on the time: 0.9 is 10 % shorter.",
        hint="Types whose work it can take, with a factor on the time: Old mill = 0.9; Drill = 1.",
        example={"Old mill": 0.9},
        conditional=True,
    )
    alternative: Annotated[tuple[MachineAlternative, ...], several(limits.ALTERNATIVES)] = key(
        "Other makes that could fill this role. Each inherits the keys that it leaves out.",
        (),
        example=[{"name": "Fast mill", "workload": 14, "cost": 75000}],
    )


class LoadUnload(Machine):
    """The stations where pallets are unloaded and loaded again."""

    name: Name = key("A name of its own.", "Load/unload")
    workload: Time | None = key("Mean time to unload and load one part. May be 0.", example=6)
    cost: Cost = key("Yearly cost of one station.", 0.0)
