"""The tools that steps name, and the steps of each machine type."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from workbench.scenario.keys import resources
from workbench.scenario.keys.money import Finance
from workbench.scenario.resolved.naming import folded
from workbench.scenario.resolved.quotes import quote_of
from workbench.scenario.resolved.shop import Product, RoleStep, Tool


class ToolRoom:
    """Names that differ only in case are one tool. One with no entry takes a slot and is free."""

    def __init__(self, entries: Sequence[resources.Tool], finance: Finance | None) -> None:
        quoted = ((each, quote_of(each, finance)) for each in entries)
        self._known = {folded(t.name): Tool(t.name, t.slots or 1, q.yearly, q) for t, q in quoted}

    def tools(self, names: Iterable[str]) -> tuple[Tool, ...]:
        return tuple(dict.fromkeys(self._known.setdefault(folded(n), Tool(n)) for n in names))


def steps_by_role(products: Sequence[Product]) -> dict[int, list[RoleStep]]:
    steps: dict[int, list[RoleStep]] = defaultdict(list)
    for product, route in ((p, clamping.steps) for p in products for clamping in p.clampings):
        for before, options in zip(((), *route), route, strict=False):
            for step in options:
                chance = sum(each.taken for each in before if each.role == step.role)
                follows = product.share * step.taken * chance
                load = product.share * step.load
                steps[step.role].append(RoleStep(step.name, load, step.tools, follows))
    return steps
