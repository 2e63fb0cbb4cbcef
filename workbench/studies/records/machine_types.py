"""Where a design sends the steps that have a choice of machine types, in the keys of a result."""

from collections.abc import Iterator

from workbench.models.design import Design
from workbench.models.machine_types import on_offer, sole_steps
from workbench.results import format as keys
from workbench.scenario.resolved.choices import may_go_unbought


def type_plans(design: Design) -> Iterator[keys.TypePlan]:
    scenario = design.scenario
    roles, offered = [role.name for role in scenario.roles], on_offer(scenario)
    for machine in (m for m in scenario.machine if m.name in offered or m.max_count == 0):
        at = roles.index(name) if (name := machine.name) in roles else None
        yield {
            "name": name,
            "machines": 0 if at is None else sum(design.machines(at)),
            "owned": 0 if at is None else design.makes[at].quote.owned,
            "optional": may_go_unbought(machine),
            "sole": sole_steps(scenario, name),
            "steps": [] if at is None else [*_shared_steps(design, at)],
        }


def _shared_steps(design: Design, role: int) -> Iterator[keys.SharedStep]:
    name, scale = design.scenario.roles[role].name, design.makes[role].scale
    for choice, shares in zip(design.scenario.choices, design.shares, strict=True):
        for option, share in zip(choice.options, shares, strict=True):
            if share and option.machine == name and choice.options[1:]:
                yield {
                    "step": choice.name,
                    "workload": option.workload * scale,
                    "share": share,
                    "quickest": all(option.load <= each.load for each in choice.options),
                }
