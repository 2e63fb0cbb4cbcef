"""Where a design sends the steps that have a choice of machine types, in the keys of a result."""

from collections.abc import Iterator

from analytic.choices import TOKEN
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
    scenario = design.scenario
    scales = {each.name: each.makes[0].scale for each in scenario.unrouted.roles}
    scales |= {r.name: make.scale for r, make in zip(scenario.roles, design.makes, strict=True)}
    name = scenario.roles[role].name
    for choice, shares in zip(scenario.choices, design.shares, strict=True):
        others = [o.load * scales[o.machine] for o in choice.options if o.machine != name]
        for option, share in zip(choice.options, shares, strict=True):
            if share and option.machine == name and others:
                yield {
                    "step": choice.name,
                    "workload": option.workload * scales[name],
                    "setup": option.setup * scales[name],
                    "share": share,
                    "quickest": option.load * scales[name] < min(others),
                    "standby": share <= TOKEN and scenario.routing == "balanced",
                }
