"""A quoted design against what the scenario allows, and as a start for tuning."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.models.design import Design, from_network
from workbench.models.loops import batch_matters
from workbench.scenario import Scenario
from workbench.scenario.resolved.defaults import keeping
from workbench.tables.cells import quoted

_SLACK = 1e-4
"""Of a type's workload: what rounding in a file may put a group beyond its bounds."""


def broken_limits(design: Design, batch: int | None) -> list[str]:
    """Why tuning could not have chosen it, whatever it makes. Each follows the word "it"."""
    return list(_broken(design, batch))


def as_start(design: Design, scenario: Scenario) -> Design:
    """Without the machine types that get no work, which no design of the search has."""
    working = {role.name for role in scenario.routed(design.shares).roles}
    cells = zip(design.scenario.roles, design.network.cells, strict=True)
    kept = tuple(cell for role, cell in cells if role.name in working)
    batch = design.batch if batch_matters(design.scenario) else 1
    if len(kept) == len(design.cells) and batch == design.batch:
        return design
    return from_network(scenario, replace(design.network, cells=kept, batch=batch))


def _broken(design: Design, batch: int | None) -> Iterator[str]:
    scenario, fleet = design.scenario, design.transporter
    for item, count in design.bill.items():
        if count > item.most:
            yield f"has {count:,} of {quoted(item.name)}, and the max_count is {item.most:,.0f}"
        elif count < item.fewest:
            yield f"has {count:,} of {quoted(item.name)}, and the min_count is {item.fewest:,}"
    for role, make, cell in zip(scenario.roles, design.makes, design.cells, strict=True):
        name, groups, slack = quoted(make.name), len(cell.workloads), _SLACK * make.workload
        bounded = zip(cell.workloads, *make.bounds(groups), strict=True)
        if make not in keeping(role.makes):
            yield f"has {name} in place of machines that are owned"
        elif groups < make.fewest_groups:
            yield f"has too few groups of {name} for the tools"
        elif groups not in make.group_counts:
            yield f"has a number of groups of {name} that the scenario does not allow"
        elif not all(low - slack <= work <= high + slack for work, low, high in bounded):
            yield f"has a group of {name} outside its workload bounds"
    if fleet and fleet not in keeping(scenario.transports):
        yield f"has {quoted(fleet.name)} in place of equipment that is owned"
    if batch and design.batch != batch:
        yield f"has a batch size of {design.batch}, and --batch is {batch}"
